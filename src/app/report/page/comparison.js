// comparison.html: scenarios side by side.
"use strict";

function overviewCard(scenarios) {
  const base = scenarios[0];
  const title = (row) => [row.folder ? el("a", { href: `${row.folder}/report.html` }, row.scenario) : row.scenario, note(row.edits.join("; "))];
  const change = (row) => row !== base && "change" in row && el("span", { class: row.change > 0 ? "warn" : "good" },
    `${signed(row.change)} (${percent(Math.abs(row.change), base.cost)})`, doubt(row, "change"));
  const quality = (row) => (row.status === "optimal" ? "optimal" : "gap" in row ? percent(row.gap, 1, 2) : "no bound");
  const names = (list = []) => (list.length > 6 ? el("span", { title: nameList(list) }, plural(list.length, "site")) : list.join(", "));
  return card("", "Scenarios", "Each is compared with the base. A name leads to that scenario's own report.", el("div", { class: "scroll whole" },
    table(["Scenario", "Cost#", "Change#", "Gap#", "DCs#", "Opens", "Closes"], scenarios.map((row) => ("cost" in row ?
      [title(row), row.cost, change(row), quality(row), row.open_dc_count, names(opened(row)), names(closed(row))] :
      [title(row), el("span", { class: "warn" }, row.status === "infeasible" ? "infeasible" : "no plan found"), "", "", "", "", ""])))));
}

function costsCard(solved) {
  const most = greatest(solved.map(({ cost }) => cost)) || 1;
  const keys = Object.keys(COST_LABELS).filter((key) => solved.some((row) => row.cost_breakdown[key] > 0));
  return card("", "Cost by scenario", "Point at a part for its amount.",
    bars(solved.map((row) => ({
      label: row.scenario,
      text: number(row.cost),
      parts: keys.map((key, at) => ({ share: row.cost_breakdown[key] / most, colour: colour(at), title: `${COST_LABELS[key]}: ${number(row.cost_breakdown[key])}` })),
    }))),
    legend(keys.map((key, at) => [swatch(colour(at)), COST_LABELS[key]])));
}

function matrixCard(solved, core, allSolved) {
  const timesOpen = new Map();
  for (const dc of solved.flatMap((row) => row.open_dcs)) timesOpen.set(dc, (timesOpen.get(dc) ?? 0) + 1);
  const rows = [...timesOpen].sort((a, b) => b[1] - a[1]).map(([dc, times]) => {
    const always = core.includes(dc);
    return [always ? el("b", { class: "good" }, dc) : dc, always ? "all" : `${times} of ${solved.length}`,
      ...solved.map((row) => row.open_dcs.includes(dc) && el("span", { class: always ? "good" : "" }, "●"))];
  });
  const about = allSolved ? "A DC that every scenario opens, without being forced to, is safe to commit to." :
    "Some scenario has no plan, so no DC is known to suit them all.";
  // The space keeps a name that ends in # from being taken for a column of numbers.
  return card("matrix", "Open DCs", `${about} DCs that never open are left out.`,
    el("div", { class: "scroll" }, table(["DC", "Open in", ...solved.map((row) => `${row.scenario} `)], rows)));
}

function showComparison({ instance, scenarios, always_open: core, open_in_solved: common, echelon_version: version }) {
  const solved = scenarios.filter((row) => "cost" in row);
  const allSolved = solved.length === scenarios.length;
  const costs = solved.map(({ cost }) => cost);
  const extreme = (label, cost) => figure(label, number(cost), solved[costs.indexOf(cost)].scenario);
  showPage(`Scenarios: ${baseName(instance)}`, `The base and ${plural(scenarios.length - 1, "scenario")}, of which ${solved.length} in all have a plan.`,
    solved.length > 0 && el("div", { class: "figures" },
      figure(allSolved ? "Chosen in every scenario" : "Chosen in those with a plan", plural(common.length, "DC"), nameList(common)),
      extreme("Lowest cost", least(costs)), extreme("Highest cost", greatest(costs))),
    overviewCard(scenarios),
    scenarios.filter((row) => !("cost" in row)).map((row) => card("", `No plan for ${row.scenario}`,
      row.status === "infeasible" ? "It is proven infeasible:" : "None was found in the time given, though one may exist:", bullets(row.explanation.slice(0, 40)))),
    solved.length > 0 && [costsCard(solved), matrixCard(solved, core, allSolved)],
    el("footer", {}, `Made with Echelon ${version}.`));
}

showComparison(embedded("data"));
