// report.html: one plan.
"use strict";

function costCard(summary, data) {
  const limits = bindingLimits(summary, data);
  const levels = summary.service_levels.map((level) =>
    ({ label: `Within ${levelInWords(level)}`, share: level.reached, tick: level.share, binds: isAtLevel(level), text: percent(level.reached) }));
  return card("third", "Where the cost goes", `Amount, and share of the total of ${inCurrency(number(summary.cost))}.`, costBars(summary),
    data.loadByDistance.length > 0 && [el("h3", {}, "Load served, by distance"), distanceBars(data)],
    data.loadByDays.length > 0 && [el("h3", {}, "Load served, by days"), dayBars(data)],
    levels.length > 0 && [el("h3", {}, "Service levels"), note("A tick marks the share required."), bars(levels)],
    el("h3", {}, "Limits that are reached"), limits.length ? bullets(limits) : note("No capacity, minimum or other rule is reached."));
}

function breachesCard(subject, violations = []) {
  const most = 40;
  return violations.length > 0 && card("", `${subject} breaks ${plural(violations.length, "limit")}`,
    violations.length > most ? `These are the first ${most}; summary.json has all.` : "", bullets(violations.slice(0, most).map(capitalised)));
}

function areasCard({ plan, today }) {
  const before = new Map(today?.areas.map((row) => [row.area, row]));
  const measures = [["mean_distance", `Mean ${WORDS.distance}`], ["mean_lead_time", "Mean days"], ["max_lead_time", "Most days"]]
    .filter(([key]) => plan.areas.some((row) => row[key] !== null));
  const withToday = (own, todays) => (today ? [own, todays] : [own]);
  const leavesSome = plan.areas.some(({ load, served }) => served < (1 - 1e-9) * load);
  return plan.areas.length > 0 && card("", "Service by area", "A customer without an area counts under its country. Means are over the load that is served.",
    searchableTables([{ name: "Areas", total: plan.areas.length,
      headings: ["Area", `${withUnit("Load", WORDS.load)}#`, ...(leavesSome ? ["Served#"] : []), ...measures.flatMap(([, label]) => withToday(`${label}#`, `${label} today#`))],
      rows: [...plan.areas].sort((a, b) => b.load - a.load).map((row) => [row.area || "(none)", row.load, ...(leavesSome ? [row.served] : []),
        ...measures.flatMap(([key]) => withToday(row[key], before.get(row.area)?.[key] ?? null))]) }]));
}

function costToServeCard({ customers, products }) {
  const tab = (name, ranking, amount, each) => ({ name, headings: [name.slice(0, -1), `${amount}#`, `${withUnit(each, WORDS.currency)}#`], rows: ranking.rows, total: ranking.total, kept: "dearest and cheapest" });
  return customers.rows.length > 0 && card("", "Cost to serve",
    "The whole cost, dearest first. Each unit carries what was spent on it from material to door. A DC shares its own costs by load, and a plant by the capacity used. Idle sites, opening and closing are left out.",
    searchableTables([tab("Customers", customers, withUnit("Load", WORDS.load), "Cost a unit of load"), tab("Products", products, "Units", "Cost a unit")]));
}

const LEG_LABELS = { supplier: "To plants", plant: "Plants to DCs", transfer: "Between DCs", customer: "To customers", direct: "Direct to customers" };

function carbonCard({ co2, co2_breakdown: emitted }) {
  if (!(co2 > 0)) return false;
  const parts = [...Object.entries(LEG_LABELS).flatMap(([leg, label]) =>
    emitted.freight.filter((way) => way.leg === leg).map((way) => [way.mode ? `${label}, by ${way.mode}` : label, way.co2])),
  ["Materials", emitted.materials], ["Production", emitted.production], ["Open plants", emitted.plants], ["Open DCs", emitted.dcs]].filter(([, part]) => part > 0);
  const most = greatest(parts.map(([, part]) => part));
  return card("", "Where the CO₂ comes from", "Freight by leg and mode, and the sites: amount, and share of the total.",
    bars(parts.map(([label, part]) => ({ label, share: part / most, text: `${COMPACT.format(part)} · ${percent(part, co2, 0)}` }))));
}

function usageCards(data) {
  const kinds = [["Use of DCs", "Load against capacity; a tick marks the minimum.", data.dcs.filter((dc) => dc.open)],
    ["Volume at DCs", "The volume that is sent, against its capacity.", data.dcs.filter((dc) => dc.open && dc.volume).map((dc) => ({ name: dc.name, ...dc.volume }))],
    ["Use of storage", "The load that is kept at the end of the period, against the storage.", data.stores],
    ["Use of plants", "Output against capacity.", data.plants.filter((plant) => plant.open)],
    ["Use of lines", "Use against capacity, of the lines that run.", data.lines.filter((line) => line.open)],
    ["Use of suppliers", "Purchases against capacity.", data.supply]].filter(([, , sites]) => sites.length);
  return kinds.map(([title, about, sites]) => {
    const most = greatest(sites.map(({ used }) => used));
    const rows = sites.map((site) => {
      const whole = (site.capacity ?? most) || 1;
      const use = site.capacity === null ? `${number(site.used)}, no limit` : percent(site.used, whole, 0);
      const text = isFull(site) ? `full · ${use}` : isAtMinimum(site) ? `minimum · ${use}` : use;
      return { label: sizedName(site), share: site.used / whole, tick: site.minimum / whole, binds: isFull(site) || isAtMinimum(site), text };
    });
    return card(kinds.length === 1 ? "" : kinds.length % 3 === 0 ? "third" : "half", title, about, bars(rows.sort((a, b) => b.share - a.share)));
  });
}

const truckRoom = (lane) => lane.trucks * lane.truckCapacity;

/** The lanes with most trucks. The details have them all. */
function trucksCard({ chargedLanes: { rows, total } }) {
  const MOST_SHOWN = 20;
  const lanes = rows.filter((lane) => truckRoom(lane) > 0).sort((a, b) => b.trucks - a.trucks);
  const sumOf = (figure) => lanes.reduce((sum, lane) => sum + figure(lane), 0);
  const about = `${plural(sumOf((lane) => lane.trucks), "truck")} on ${rows.length < total ? "the dearest " : ""}${plural(lanes.length, "lane")}, ` +
    `${percent(sumOf((lane) => lane.weight), sumOf(truckRoom), 0)} full in all.${lanes.length > MOST_SHOWN ? ` These are the ${MOST_SHOWN} busiest.` : ""}`;
  return lanes.length > 0 && card("", "Trucks by lane", about, bars(lanes.slice(0, MOST_SHOWN).map((lane) => ({
    label: `${lane.from} → ${lane.to}${lane.mode && `, ${lane.mode}`}`,
    share: lane.weight / truckRoom(lane),
    text: `${plural(lane.trucks, "truck")} · ${percent(lane.weight, truckRoom(lane), 0)} full`,
  }))));
}

function alternativesCard({ alternatives, cost }) {
  return alternatives?.length > 0 && card("", "Other good sets of DCs", "The best plans found with other DCs open, each against this plan.",
    scrolling(table(["Opens", "Closes", "Resizes", "Cost#", "Extra cost#", "Extra#"],
      alternatives.map((plan) => [nameList(opened(plan)), nameList(closed(plan)), nameList(plan.resizes), plan.cost, signed(plan.extra_cost), percent(plan.extra_cost, cost, 3)]))));
}

function tablesCard(summary, data) {
  const carbon = (value) => (summary.co2 > 0 ? [value] : []);
  const flows = (name, headings, { rows, total }, ...lists) => ({ name, headings: [...headings, "Quantity#", "Mode", `${WORDS.distance}#`, ...carbon("CO₂#")], total,
    rows: rows.map((row) => [...lists.map((list, at) => list[row[at]].name ?? list[row[at]]), row[3], data.modes[row[4]], row[5], ...carbon(row[6])]) });
  const stock = (value) => (summary.cost_breakdown.stock > 0 ? [value] : []);
  const before = (value) => (summary.baseline ? [value] : []);
  const byProduct = [...data.customers, ...data.unserved].some(({ product }) => product);
  const product = (value) => (byProduct ? [value ?? "all"] : []);
  const state = (site) => (site.passed ? "open hub" : site.open ? "open" : "closed") + (site.forced ? " (forced)" : "");
  return card("", "Details", "Search by name, and click a heading to sort.", searchableTables([
    { name: "Customers", total: data.deliveries.total,
      headings: ["Customer", ...product("Product"), "DC", ...before("DC today"), "Share#", "Load#", "Freight#", "Mode", `${WORDS.distance}#`, "Days#"],
      rows: data.customers.map((row) => [row.name, ...product(row.product), row.direct ? `direct from ${row.source.name}` : row.source.name,
        ...before(row.before?.name ?? ""), row.share, row.load, row.freight, row.mode, row.distance, row.days]) },
    { name: "Unserved", total: data.unmet.total, headings: ["Customer", ...product("Product"), "Share#", "Load#", "Cost#"],
      rows: data.unserved.map((row) => [row.name, ...product(row.product), row.share, row.load, row.cost]) },
    { name: "DCs", headings: ["DC", "State", "Customers#", "Load#", "Minimum#", "Capacity#", "Fixed cost#", ...stock("Stock cost#")],
      rows: [...data.dcs].sort((a, b) => b.open - a.open).map((dc) =>
        [sizedName(dc), state(dc), dc.customers, dc.used, dc.minimum, dc.capacity, dc.fixedCost, ...stock(dc.stock)]) },
    { name: "Plants", headings: ["Plant", "State", "Use#", "Capacity#", "Direct load#", "Fixed cost#"],
      rows: data.plants.map((plant) => [plant.name, state(plant), plant.used, plant.capacity, plant.direct, plant.fixedCost]) },
    { name: "Lines", headings: ["Line", "State", "Use#", "Capacity#", "Fixed cost#"],
      rows: data.lines.map((line) => [line.name, line.open ? "runs" : "idle", line.used, line.capacity, line.fixedCost]) },
    { name: "Lanes with charges", total: data.chargedLanes.total, headings: ["From", "To", "Mode", "Weight#", "Minimum#", "Trucks#", "Full#", "Charges#"],
      rows: data.chargedLanes.rows.map((lane) => [lane.from, lane.to, lane.mode, lane.weight, lane.minFlow || null, lane.trucks || null,
        truckRoom(lane) > 0 ? percent(lane.weight, truckRoom(lane), 0) : null, lane.cost]) },
    flows("Plant flows", ["Plant", "DC", "Product"], data.plantFlows, data.plants, data.dcs, data.products),
    flows("Transfers", ["From", "To", "Product"], data.transferFlows, data.dcs, data.dcs, data.products),
    { name: "Flow limits", total: data.flowLimits.total, headings: ["Limit", "Flow#", "Minimum#", "Maximum#", "Binds"],
      rows: data.flowLimitRows.map(({ name, used, least, most, binds }) => [name, used, least || null, most, binds ? "yes" : ""]) },
    flows("Material flows", ["Supplier", "Plant", "Material"], data.materialFlows, data.suppliers, data.plants, data.materials),
  ].filter(({ rows }) => rows.length)));
}

/** What the summary says of one period, as if that were the whole plan. */
function summaryIn(summary, at) {
  const period = summary.periods?.[at];
  return period ? { ...summary, ...period, cost: period.running_cost + period.change_cost } : summary;
}

/** The cards that show one period, by their places on the page. */
function periodCards(summary, data) {
  const view = networkView(data);
  return { draw: view.draw, upper: [view.section, costCard(summary, data), carbonCard(summary)].filter(Boolean),
    usage: [...usageCards(data), trucksCard(data)].filter(Boolean), details: [tablesCard(summary, data)] };
}

function showReport(summary, data) {
  const { instance } = summary;
  const [today, ...periods] = linkedPlans([data.today, ...data.periods]);
  const markers = { upper: new Comment(), usage: new Comment(), details: new Comment() };
  const choice = el("div", { class: "controls period-choice" }, "Map, costs, use and details of ");
  let shown = { upper: [], usage: [], details: [] };
  let map;
  const showPeriod = (at) => {
    const next = periodCards(summaryIn(summary, at), periods[at]);
    map?.remove();
    for (const part of ["upper", "usage", "details"]) {
      markers[part].after(...next[part]);
      shown[part].forEach((node) => node.remove());
    }
    shown = next;
    map = next.draw();
  };
  const origin = summary.stop_reason === "evaluated" ? "A given plan, costed and checked" :
    summary.stop_reason === "checkpoint" ? `A checkpoint of an unfinished run, after ${number(summary.seconds)} s` :
      `Solved in ${summary.seconds.toFixed(2)} s on ${plural(summary.threads * summary.ranks, summary.options.simulate_cores ? "simulated core" : "thread")}`;
  const header = pageHeader((WORDS.title ? "" : "Network plan: ") + studyName(instance.path) + (instance.scenario ? ` · ${instance.scenario}` : ""),
    `${plural(instance.customers, "customer")} and ${plural(instance.products, "product")}, with ${instance.sourcing} sourcing.` +
    (summary.stop_reason === "checkpoint" ? " The run has not finished." : ""));
  const search = searchCards(summary, data);
  const mean = meanDesignFigure(summary);
  showPage(boardSheets(header, summary, periods, today, data),
    el("h2", { class: "chapter" }, "The plan in detail"),
    breachesCard("This plan", summary.violations), breachesCard("Today's network", summary.baseline?.violations), assumptionsCard(summary.assumptions),
    mean && el("div", { class: "figures" }, mean),
    summary.periods && [timelineCard(summary, periods), periodCostCard(summary, periods), choice], markers.upper,
    !summary.periods && timelineCard(summary, periods), markers.usage, areasCard(data.service), alternativesCard(summary), markers.details, costToServeCard(data.costToServe),
    el("details", {}, el("summary", {}, "How the plan was found"),
      note(`${origin}.` + (summary.merge ? ` The best of ${plural(summary.merge.runs, "run")}.` : "")),
      [...summary.warnings, ...summary.notes].map((text) => note(`${capitalised(text)}.`)), el("div", { class: "pair" }, search)),
    pageFooter(summary.echelon_version));
  choice.append(...switcher(summary.periods?.map(({ period }) => period) ?? [""], showPeriod));
}

showReport(embedded("summary"), embedded("data"));
