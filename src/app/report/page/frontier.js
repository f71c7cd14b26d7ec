// frontier.html: cost and service against the number of DCs, beside the map of any one of them.
"use strict";

/** Series of {key, name} over the rows. A click on a point calls `choose` with its row. */
function frontierChart(rows, series, chosen, choose) {
  const box = { left: 58, top: 10, width: 300, height: 150 };
  const high = 1.05 * greatest(rows.flatMap((row) => series.map(({ key }) => row[key] ?? 0))) || 1;
  const x = (row) => (box.width * (rows.indexOf(row) + 0.5)) / rows.length;
  const y = (value) => box.height * (1 - value / high);
  const curve = ({ key, name }, at) => {
    const known = rows.filter((row) => typeof row[key] === "number");
    return [svg("path", { d: known.map((row, step) => `${step ? "L" : "M"}${x(row)},${y(row[key])}`).join(""), stroke: colour(at), "stroke-width": 2 }),
      ...known.map((row) => svg("circle", { cx: x(row), cy: y(row[key]), r: row === chosen ? 6 : 3.5, fill: colour(at), onclick: () => choose(row) },
        svg("title", {}, `${name} with ${plural(row.dcs, "DC")}: ${number(row[key])}`)))];
  };
  return [svg("svg", { class: "chart", viewBox: "0 0 370 186", role: "img" }, svg("g", { transform: `translate(${box.left} ${box.top})` },
    roundTicks(0, high).flatMap((value) => [svg("line", { class: "grid", x2: box.width, y1: y(value), y2: y(value) }),
      svg("text", { x: -8, y: y(value) + 4, "text-anchor": "end" }, COMPACT.format(value))]),
    rows.filter((_, at) => at % Math.ceil(rows.length / 12) === 0).map((row) => svg("text", { x: x(row), y: box.height + 18, "text-anchor": "middle" }, `${row.dcs}`)),
    series.flatMap(curve))),
  legend(series.map(({ name }, at) => [swatch(colour(at)), name]))];
}

const DISTANCES = [{ key: "mean_distance", name: "Mean" }, { key: "distance_of_90_percent", name: "90% of the load" }, { key: "max_distance", name: "Farthest" }];

function frontierTable(rows) {
  const line = (row) => (row.folder ?
    [el("a", { href: `${row.folder}/report.html` }, plural(row.dcs, "DC")), row.cost, "saving" in row ? el("span", {}, number(row.saving), doubt(row, "saving")) : "",
      row.status === "optimal" ? "optimal" : "gap" in row ? percent(row.gap, 1, 2) : "no bound", ...DISTANCES.map(({ key }) => row[key] ?? ""), nameList(row.open_dcs)] :
    [plural(row.dcs, "DC"), row.status === "infeasible" ? "infeasible" : "no plan found", "", "", "", "", "", row.explanation.join(" ")]);
  return card("", "All plans", "The saving is on the plan with one DC fewer, with its range where the gaps leave it in doubt. A link leads to that plan's own report.",
    el("div", { class: "scroll whole" }, table(["At most", "Cost#", "Saving#", "Gap#", "Mean km#", "90% km#", "Farthest km#", "Sites"], rows.map(line))));
}

function showFrontier({ instance, rows, maps, echelon_version: version }) {
  const solved = rows.filter((row) => row.folder);
  const charts = el("div");
  let shown = el("section");
  let map;
  const choose = (row) => buttons[solved.indexOf(row)].click();
  const show = (at) => {
    const view = networkView(linked(maps[rows.indexOf(solved[at])]));
    map?.remove();
    shown.replaceWith(view.section);
    shown = view.section;
    map = view.draw();
    charts.replaceChildren(el("h3", {}, "Cost"), ...frontierChart(rows, [{ key: "cost", name: "Cost" }], solved[at], choose),
      el("h3", {}, "Distance to the customer, in km"), ...frontierChart(rows, DISTANCES, solved[at], choose));
  };
  const controls = el("div", { class: "controls" });
  const proven = rows.every(({ status }) => status === "optimal" || status === "infeasible");
  showPage(`Greenfield: ${baseName(instance)}`, `The best places ${proven ? "" : "found "}for ${rows[0].dcs} to ${rows.at(-1).dcs} DCs.`,
    solved.length > 0 && [shown, card("third", "How many DCs?", "Choose a number to see its map.", controls, charts)],
    frontierTable(rows), el("footer", {}, `Made with Echelon ${version}.`));
  const buttons = solved.length ? switcher(solved.map((row) => `${row.dcs}`), show) : [];
  controls.append(...buttons);
}

showFrontier(embedded("data"));
