// frontier.html: plans under several values of one limit, beside the map of any one of them.
"use strict";

/** Series of {key, name} over the rows, and today's first as a line. `axis` gives a row's place from 0 to 1, its label, and the ticks. */
function frontierChart(rows, today, series, axis, chosen, choose) {
  const box = { left: 58, top: 10, width: 300, height: 150 };
  const level = today?.[series[0].key];
  const high = 1.05 * greatest([level ?? 0, ...rows.flatMap((row) => series.map(({ key }) => row[key] ?? 0))]) || 1;
  const x = (row) => box.width * axis.place(row);
  const y = (value) => box.height * (1 - value / high);
  const curve = ({ key, name }, at) => {
    const known = rows.filter((row) => typeof row[key] === "number");
    return [svg("path", { d: known.map((row, step) => `${step ? "L" : "M"}${x(row)},${y(row[key])}`).join(""), stroke: colour(at), "stroke-width": 2 }),
      ...known.map((row) => svg("circle", { cx: x(row), cy: y(row[key]), r: row === chosen ? 6 : 3.5, fill: colour(at), onclick: () => choose(row) },
        svg("title", {}, `${name} with ${axis.label(row)}: ${number(row[key])}`)))];
  };
  return [svg("svg", { class: "chart", viewBox: "0 0 370 186", role: "img" }, svg("g", { transform: `translate(${box.left} ${box.top})` },
    roundTicks(0, high).flatMap((value) => [svg("line", { class: "grid", x2: box.width, y1: y(value), y2: y(value) }),
      svg("text", { x: -8, y: y(value) + 4, "text-anchor": "end" }, COMPACT.format(value))]),
    axis.ticks.map(([place, text]) => svg("text", { x: box.width * place, y: box.height + 18, "text-anchor": "middle" }, text)),
    level != null && [svg("line", { class: "today", x2: box.width, y1: y(level), y2: y(level) }),
      svg("text", { x: box.width, y: y(level) - 4, "text-anchor": "end" }, series.length > 1 ? "Today's mean" : "Today")],
    series.flatMap(curve))),
  series.length > 1 && legend(series.map(({ name }, at) => [swatch(colour(at)), name]))];
}

const reportLink = (row, text) => (row.folder ? el("a", { href: `${row.folder}/report.html` }, text) : text);
const withDoubt = (row, key) => (key in row ? el("span", {}, number(row[key]), doubt(row, key)) : "");

const DISTANCES = [{ key: "mean_distance", name: "Mean" }, { key: "distance_of_90_percent", name: "90% of the load" }, { key: "max_distance", name: "Farthest" }];

/** The rows at even steps, each marked with its count. */
function countAxis(rows, key, label) {
  const place = (row) => (rows.indexOf(row) + 0.5) / rows.length;
  return { place, label, ticks: rows.filter((_, at) => at % Math.ceil(rows.length / 12) === 0).map((row) => [place(row), `${row[key]}`]) };
}

/** What the page says of a sweep over the number of DCs. */
function countView(rows, today) {
  const label = (row) => plural(row.dcs, "DC");
  const line = (row) => ("cost" in row ?
    [reportLink(row, label(row)), row.cost, withDoubt(row, "saving"), ...savingOnToday(row), gapInWords(row), ...DISTANCES.map(({ key }) => row[key] ?? ""), nameList(row.open_dcs)] :
    [label(row), row.status === "infeasible" ? "infeasible" : "no plan found", "", ...savingOnToday(row), "", "", "", "", row.explanation.join(" ")]);
  const savingOnToday = (row) => (today ? [row.saving_on_today ?? ""] : []);
  const todaysLine = today ? [[el("b", {}, `Today, ${plural(today.open_dcs.length, "DC")}`), today.cost, "", "", "", ...DISTANCES.map(({ key }) => today[key] ?? ""), nameList(today.open_dcs)]] : [];
  const proven = rows.every(({ status }) => status === "optimal" || status === "infeasible");
  return {
    title: "Greenfield",
    about: `The best places ${proven ? "" : "found "}for ${rows[0].dcs} to ${rows.at(-1).dcs} DCs.`,
    question: ["How many DCs?", "Choose a number to see its map."],
    button: (row) => `${row.dcs}`,
    axis: countAxis(rows, "dcs", label),
    charts: [[withUnit("Cost", WORDS.currency), [{ key: "cost", name: "Cost" }]], [`Distance to the customer, in ${WORDS.distance}`, DISTANCES]],
    tableNote: "The saving is on the plan with one DC fewer, with its range where the gaps leave it in doubt.",
    table: table(["At most", "Cost#", "Saving#", ...(today ? ["Saving on today#"] : []), "Gap#", `Mean ${WORDS.distance}#`, `90% ${WORDS.distance}#`, `Farthest ${WORDS.distance}#`, "Sites"], [...todaysLine, ...rows.map(line)]),
  };
}

/** The same for a trade-off, whose rows go from the cheapest plan to the cleanest or nearest. */
function tradeoffView(rows, ofCo2, isCutShort) {
  const [key, name, unit] = ofCo2 ? ["co2", "CO₂", "unit of CO₂"] : ["mean_distance", "mean distance", WORDS.distance === "mi" ? "mile" : "kilometre"];
  const [first, last] = [rows[0], rows.at(-1)];
  const cut = (row) => (first[key] > 0 ? 1 - (row[key] ?? 0) / first[key] : 0);
  const widest = cut(last) || 0.01;
  const spot = (share) => 0.03 + (0.94 * share) / widest;
  const label = (row) => `${percent(cut(row))} less ${name}`;
  return {
    title: `Cost against ${name}`,
    about: [isCutShort && "The search was cut short, so other plans may exist.",
      rows.length === 1 && !isCutShort && `The cheapest plan also has the least ${name} that was found.`,
      rows.length > 1 && `The ${ofCo2 ? "cleanest" : "nearest"} plan found has ${label(last)} than the cheapest, and costs ${percent(last.extra_cost, first.cost)} more.`,
    ].filter(Boolean).join(" "),
    question: [`What does less ${name} cost?`, `Choose a point to see its map. The charts run over the cut in ${name}.`],
    button: (row) => `${rows.indexOf(row) + 1}`,
    axis: { place: (row) => spot(cut(row)), label, ticks: roundTicks(0, widest).map((share) => [spot(share), `${number(100 * share)}%`]) },
    charts: [["Extra cost", [{ key: "extra_cost", name: "Extra cost" }]], [`Price of each further ${unit}`, [{ key: "price", name: "Price" }]]],
    tableNote: `The price is that of each ${unit} saved since the point before, with its range where the gaps leave it in doubt.`,
    table: table(["Point", ofCo2 ? "CO₂#" : `Mean ${WORDS.distance}#`, "Cut#", "Cost#", "Extra cost#", "Price#", "Gap#", "Sites"], rows.map((row, at) =>
      [reportLink(row, `Point\u00a0${at + 1}`), row[key] ?? "", percent(cut(row)), row.cost, row.extra_cost, withDoubt(row, "price"), gapInWords(row), nameList(row.open_dcs)])),
  };
}

const changesInWords = (row) => ["opens", "closes", "resizes"].filter((word) => row[word].length).map((word) => `${word} ${andList(row[word], 12)}`).join("; ");

/** Which few changes bring most of the saving, and whether they can be made one after another. */
function wordsOnSteps(steps) {
  const MOST_OF_SAVING = 0.8;
  const [first, last] = [steps[0], steps.at(-1)];
  if (!("share_of_saving" in last)) return `No ${first.limit > 0 ? "further " : ""}change of a DC was found that saves anything.`;
  const few = steps.find((row) => row.share_of_saving >= MOST_OF_SAVING);
  const before = steps.at(-2);
  const breaks = steps.filter((row) => row.keeps_step_before === 0).map((row) => number(row.limit));
  return [`The cheapest plan makes ${plural(last.changes, "change")}, and saves ${money(first.cost - last.cost)} on the best with ${first.limit > 0 ? number(first.limit) : "none"}.`,
    few !== last && `With ${number(few.changes)}, ${percent(few.share_of_saving, 1, 0)} of that is saved: that plan ${changesInWords(few)}.`,
    few === last && before.share_of_saving > 0 && `With ${number(before.changes)}, only ${percent(before.share_of_saving, 1, 0)} of that is saved.`,
    breaks.length ? `Not every step keeps the one before: the ${breaks.length > 1 ? "plans" : "plan"} with ${andList(breaks)} would undo a change.` :
      "Each step keeps the one before, so the changes can be made in this order."].filter(Boolean).join(" ");
}

/** The same for the best network with no change of a DC, with one, and so on. */
function changesView(rows, isCutShort) {
  const label = (row) => plural(row.limit, "change").replace(" ", "\u00a0");
  const steps = rows.filter((row) => "cost" in row);
  for (const row of steps) row.saved = steps[0].cost - row.cost;
  const line = (row) => ("cost" in row ?
    [reportLink(row, label(row)), row.cost, withDoubt(row, "saving"), "share_of_saving" in row ? percent(row.share_of_saving, 1, 0) : "", row.one_off_cost,
      gapInWords(row), ["no", "yes"][row.keeps_step_before] ?? "", capitalised(changesInWords(row) || "none")] :
    [label(row), row.status === "infeasible" ? "infeasible" : "no plan found", "", "", "", "", "", row.explanation.join(" ")]);
  return {
    title: "Cost against changes",
    about: (isCutShort ? "The search was cut short. " : "") + wordsOnSteps(steps),
    question: ["How many changes?", "A change opens, closes or resizes one DC. Choose a number to see its map."],
    button: (row) => `${row.limit}`,
    axis: countAxis(rows, "limit", label),
    charts: [[withUnit("Saving so far", WORDS.currency), [{ key: "saved", name: "Saving" }]], [withUnit("One-off cost", WORDS.currency), [{ key: "one_off_cost", name: "One-off cost" }]]],
    tableNote: "The saving is on the step before, after the one-off cost, with its range where the gaps leave it in doubt.",
    table: table(["At most", "Cost#", "Saving#", "So far#", "One-off cost#", "Gap#", "Keeps the step before", "Changes"], rows.map(line)),
  };
}

function wordsOnToday(today, rows) {
  if (!today) return "";
  const reassigning = rows.find((row) => row.saving_by_reassigning != null)?.saving_by_reassigning;
  return ` Today's network costs ${money(today.cost)} with ${plural(today.open_dcs.length, "DC")}` +
    (today.limits_broken ? `, and breaks ${plural(today.limits_broken, "limit")}.` : ".") +
    (reassigning > 0 ? ` Reassigning its customers would save ${money(reassigning)}.` : "");
}

function showFrontier({ instance, axis, rows, maps, today, assumptions, is_cut_short: isCutShort, echelon_version: version }) {
  const sweep = axis === "dcs" ? countView(rows, today) : axis === "changes" ? changesView(rows, isCutShort) : tradeoffView(rows, axis === "co2", isCutShort);
  const solved = rows.filter((row) => row.folder);
  const plans = linkedPlans([...solved.map((row) => maps[rows.indexOf(row)]), today?.map]);
  const charts = el("div", { class: "charts" });
  let shown = el("section");
  let map;
  const choose = (row) => buttons[solved.indexOf(row)].click();
  const show = (at) => {
    const view = networkView(plans[at]);
    // A map that pans is laid out for the screen, so paper gets a still one.
    if (hasPlaces(plans[at])) view.section.append(el("div", { class: "for-paper" }, stillMap(plans[at], mapFrame([plans[at]], 760, 460))));
    map?.remove();
    shown.replaceWith(view.section);
    shown = view.section;
    map = view.draw();
    charts.replaceChildren(...sweep.charts.map(([title, series]) =>
      el("div", {}, el("h3", {}, title), frontierChart(rows, today, series, sweep.axis, solved[at], choose))));
  };
  const controls = el("div", { class: "controls" });
  showPage(pageHeader(`${sweep.title}: ${studyName(instance)}`, sweep.about + wordsOnToday(today, rows)),
    solved.length > 0 && [shown, card("third", ...sweep.question, controls, charts)],
    card("plans stacked", "All plans", `${sweep.tableNote} A link leads to that plan's own report.`, scrolling(sweep.table)),
    assumptionsCard(assumptions), pageFooter(version));
  const buttons = solved.length ? switcher([...solved.map(sweep.button), ...(today ? ["Today"] : [])], show) : [];
  controls.append(...buttons);
}

showFrontier(embedded("data"));
