// comparison.html: scenarios side by side.
"use strict";

function overviewCard(scenarios, today) {
  const base = scenarios[0];
  const levels = base.service_levels ?? [];
  const levelOf = (row, wanted) => row.service_levels?.find((level) => levelInWords(level) === levelInWords(wanted));
  const change = (row) => row !== base && "change" in row && el("span", { class: row.change > 0 ? "warn" : "good" },
    `${moneyChange(row.change)} (${percent(Math.abs(row.change), base.cost)})`, doubt(row, "change"));
  const cost = (row) => ("cost" in row ? el("span", { title: number(row.cost) }, briefMoney(row.cost)) :
    el("span", { class: "warn" }, row.status === "infeasible" ? "infeasible" : "no plan found"));
  const distance = (key) => (row) => row[key] != null && ROUND.format(row[key]);
  const columns = [
    ["Scenario", (row) => [row.folder ? el("a", { href: `${row.folder}/report.html` }, row.scenario) : row.scenario, note(editsInWords(row))]],
    ["Cost#", cost],
    ["Against the base#", change],
    ["Saving on today#", (row) => row.saving_on_today != null && briefMoney(row.saving_on_today), Boolean(today)],
    ["DCs#", (row) => row.open_dcs?.length],
    [`Mean ${WORDS.distance}#`, distance("mean_distance"), "mean_distance" in base],
    [`90% within ${WORDS.distance}#`, distance("distance_of_90_percent"), "mean_distance" in base],
    ...levels.slice(0, 2).map((level) => [`Within ${levelInWords(level)}#`, (row) => levelOf(row, level) && percent(levelOf(row, level).reached)]),
    ["Unserved#", (row) => row.unmet_load > 0 && spoken(row.unmet_load), scenarios.some((row) => row.unmet_load > 0)],
    ["Gap#", (row) => "status" in row && "cost" in row && gapInWords(row)],
  ].filter(([, , wanted]) => wanted ?? true);
  const rows = [...(today ? [{ ...today, scenario: "Today", sentences: today.limits_broken ? [`It breaks ${plural(today.limits_broken, "limit")}`] : [] }] : []), ...scenarios];
  return card("overview stacked", "Scenarios", "A name leads to that scenario's own report." + (today ? " The saving is on today's network under that scenario's own edits." : ""),
    scrolling(table(columns.map(([heading]) => heading), rows.map((row) => columns.map(([, cell]) => cell(row))))));
}

/** A card for today and for each scenario with a plan, with their maps on one scale. */
function scenarioCards(scenarios, maps, today) {
  const [todaysPlan, ...plans] = linkedPlans([today?.map, ...maps]);
  const drawn = [todaysPlan, ...plans].filter(Boolean).filter(hasPlaces);
  const frame = drawn.length > 0 && mapFrame(drawn, 440, 400);
  const base = scenarios[0];
  const cardOf = (row, at) => {
    const isCompared = at > 0 && "cost" in base;
    return card("", row.scenario, editsInWords(row) || "The network as the tables have it.", frame && plans[at] && stillMap(plans[at], frame, isCompared ? plans[0] : null),
      el("p", {}, isCompared ? siteChangesInWords(row) : `${money(row.cost)} with ${plural(row.open_dc_count, "DC")}.`), isCompared && differenceBars(row, base));
  };
  return [
    el("h2", { class: "chapter" }, "Each scenario against the base"), frame && stillLegend(drawn, true),
    el("div", { class: "gallery" },
      today && frame && card("", "Today", "Who serves whom now.", stillMap(todaysPlan, frame), el("p", {}, `${money(today.cost)} with ${plural(today.open_dcs.length, "DC")}.`)),
      scenarios.map((row, at) => "cost" in row && cardOf(row, at))),
  ];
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

function showComparison({ instance, scenarios, maps, today, always_open: core, open_in_solved: common, assumptions, echelon_version: version }) {
  const solved = scenarios.filter((row) => "cost" in row);
  const allSolved = solved.length === scenarios.length;
  const costs = solved.map(({ cost }) => cost);
  const extreme = (label, cost) => figure(label, money(cost), solved[costs.indexOf(cost)].scenario);
  showPage(pageHeader(`Scenarios: ${studyName(instance)}`, `The base and ${plural(scenarios.length - 1, "scenario")}.${allSolved ? "" : ` No plan was found for ${scenarios.length - solved.length} of them.`}`),
    solved.length > 0 && el("div", { class: "figures" },
      figure(allSolved ? "Chosen in every scenario" : "Chosen in those with a plan", plural(common.length, "DC"), nameList(common)),
      extreme("Lowest cost", least(costs)), extreme("Highest cost", greatest(costs))),
    overviewCard(scenarios, today), assumptionsCard(assumptions),
    scenarios.filter((row) => !("cost" in row)).slice(0, 20).map((row) => card("", `No plan for ${row.scenario}`,
      row.status === "infeasible" ? "It is proven infeasible:" : "None was found in the time given, though one may exist:", bullets(row.explanation.slice(0, 40)))),
    solved.length > 0 && [scenarioCards(scenarios, maps, today), matrixCard(solved, core, allSolved)],
    pageFooter(version));
}

showComparison(embedded("data"));
