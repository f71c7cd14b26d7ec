// report.html: one plan.
"use strict";

/** A customer cannot be split, so a DC is as good as full a little before its limit. */
const BINDS_FROM = 0.995;
const isFull = (site) => site.capacity !== null && site.used >= BINDS_FROM * site.capacity;
const isAtMinimum = (dc) => dc.minimum > 0 && BINDS_FROM * dc.used <= dc.minimum;
const isAtLevel = (level) => level.share > 0 && BINDS_FROM * level.reached <= level.share;

function savingFigure({ saving, cost, feasible }) {
  if (saving === null) return figure("Saving on the baseline", "Not known", "the baseline's cost leaves goods out", "warn");
  return figure(saving >= 0 ? "Saving on the baseline" : "Extra cost over the baseline", number(Math.abs(saving)),
    `${percent(Math.abs(saving), cost)} of ${number(cost)}` + (feasible ? "" : ", which breaks limits"), saving >= 0 ? "good" : "warn");
}

function headline(summary, { plants, totalLoad: lastLoad, limits }) {
  const { cost, gap, status, lower_bound: bound, baseline, instance, open_dcs: open, unmet_load: unmet, co2, periods } = summary;
  const totalLoad = periods ? total(periods.map(({ weight, load }) => weight * load)) : lastLoad;
  const when = periods && !isOfFutures(summary) ? ` in ${periods.at(-1).period}` : "";
  const gapText = gap < 5e-5 ? "under 0.01%" : percent(gap, 1, 2);
  return el("div", { class: "figures" },
    figure("Total cost", number(cost), `for ${plural(instance.customers, "customer")} and ${plural(instance.products, "product")}` +
      (periods ? `, over ${plural(periods.length, "period")} by their weights and discounts` : "")),
    baseline && savingFigure(baseline), meanDesignFigure(summary),
    status === "optimal" ? figure("Certified gap", "Optimal", "proven: no plan costs less") :
      figure("Certified gap", gap === null ? "No bound" : gapText, gap === null ? "this plan comes without one" : `no plan can cost less than ${number(bound)}`),
    figure(`Open DCs${when}`, `${number(open.length)} of ${number(instance.dcs)}`,
      limits.max_open_dcs === null ? "with no limit on their number" : `at most ${limits.max_open_dcs} may open`),
    plants.some((plant) => plant.fixedCost > 0 || !plant.open) && figure(`Open plants${when}`, `${plants.filter((plant) => plant.open).length} of ${plants.length}`,
      `closed: ${nameList(plants.filter((plant) => !plant.open).map(({ name }) => name))}`),
    co2 > 0 && figure("CO₂", number(co2), [periods ? "over all periods, by their weights" : limits.max_co2 === null ? "with no cap" : `at most ${number(limits.max_co2)}`,
      baseline?.saving != null && `the baseline emits ${number(baseline.co2)}`].filter(Boolean).join("; ")),
    unmet > 0 && figure("Unserved", percent(unmet, totalLoad), `a load of ${number(unmet)}, left at its price`, "warn"));
}

function distanceBars({ loadByDistance, totalLoad }, levels) {
  if (!loadByDistance.length) return [];
  const all = total(loadByDistance.map(([, load]) => load));
  const farthest = Math.max(5, loadByDistance.at(-1)[0]);
  const edges = roundTicks(0, farthest).slice(1);
  if (edges.at(-1) < farthest) edges.push(edges.at(-1) + edges[0]);
  const mean = total(loadByDistance.map(([distance, load]) => distance * load)) / (all || 1);
  return [el("h3", {}, "Demand served by distance"), note(`Share of the load, with a mean of ${number(Math.round(mean))} ${distanceUnit()} from its source.`),
    bars(edges.map((edge) => {
      const within = total(loadByDistance.filter(([distance]) => distance <= edge).map(([, load]) => load));
      return { label: `Within ${number(edge)} ${distanceUnit()}`, share: within / (totalLoad || 1), text: percent(within, totalLoad) };
    })),
    ...(levels.length ? [el("h3", {}, "Service levels"), note("A tick marks the share required."), bars(levels.map((level) =>
      ({ label: `Within ${number(level.distance)} ${distanceUnit()}`, share: level.reached, tick: level.share, binds: isAtLevel(level), text: percent(level.reached) })))] : [])];
}

function bindingLimits({ open_dcs: open, open_plants: plants, service_levels: levels, co2, mean_distance: mean }, data) {
  const tally = (sites, test, noun, state) => {
    const found = sites.filter(test);
    return found.length > 0 && `${plural(found.length, noun)} ${state}` + (found.length <= 3 ? `: ${nameList(found.map(({ name }) => name))}` : "");
  };
  const dcs = data.dcs.filter((dc) => dc.open);
  const openIn = (group) => dcs.filter((dc) => dc.group === data.groups.indexOf(group)).length;
  const limits = data.flowLimitRows.filter(({ binds }) => binds);
  const limitLine = ({ name, used, least }) => `${name}, at its ${least > 0 && BINDS_FROM * used <= least ? "minimum" : "limit"} of ${number(used)}`;
  const lines = [open.length === data.limits.max_open_dcs && `The limit of ${plural(open.length, "open DC")}`,
    open.length > 0 && open.length === data.limits.min_open_dcs && `The minimum of ${plural(open.length, "open DC")}`,
    plants.length === data.limits.max_open_plants && `The limit of ${plural(plants.length, "open plant")}`,
    tally(data.groups, (group) => openIn(group) === group.most, "group", "at the most DCs allowed"),
    tally(data.groups, (group) => group.least > 0 && openIn(group) === group.least, "group", "at the fewest DCs allowed"),
    ...levels.filter(isAtLevel).map((level) => `The service level of ${percent(level.share)} within ${number(level.distance)} ${distanceUnit()}`),
    isFull({ used: co2, capacity: data.limits.max_co2 }) && `The cap of ${number(data.limits.max_co2)} on CO₂`,
    isFull({ used: mean, capacity: data.limits.max_mean_distance }) && `The limit of ${number(data.limits.max_mean_distance)} ${distanceUnit()} on the mean distance`,
    ...(limits.length <= 4 ? limits.map(limitLine) : [`${plural(limits.length, "flow limit")}; see the details below`]),
    tally(data.productLimits, isFull, "product limit", "reached"),
    tally(dcs, isFull, "DC", "at capacity"), tally(dcs, isAtMinimum, "DC", "at minimum throughput"),
    tally(data.plants, isFull, "plant", "at capacity"), tally(data.supply, isFull, "supply source", "at capacity")].filter(Boolean);
  return [el("h3", {}, "Limits that bind"), lines.length ? bullets(lines) : note("No capacity, minimum or other rule is reached.")];
}

function costCard(summary, data) {
  const parts = Object.entries(summary.cost_breakdown).filter(([, cost]) => cost > 0);
  const most = greatest(parts.map(([, cost]) => cost));
  return card("third", "Where the cost goes", "Amount, and share of the total.",
    bars(parts.map(([key, cost]) => ({ label: COST_LABELS[key], share: cost / most, text: `${COMPACT.format(cost)} · ${percent(cost, summary.cost, 0)}` }))),
    distanceBars(data, summary.service_levels), bindingLimits(summary, data));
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

function baselineCard({ baseline, cost_breakdown: costs, cost }) {
  const row = (label, before, after) => [label, before, after, baseline.saving === null ? "" : signed(after - before)];
  const rows = Object.keys(costs).filter((key) => costs[key] + baseline.cost_breakdown[key] > 0)
    .map((key) => row(COST_LABELS[key], baseline.cost_breakdown[key], costs[key]));
  return [
    card("half", "Against the baseline", "The baseline's assignments are costed with the cheapest upstream flows.",
      table(["Cost", "Baseline#", "This plan#", "Change#"], [...rows, row(el("b", {}, "Total"), baseline.cost, cost)])),
    card("half", "What changes", "The table of customers below shows each one's DC before and after.",
      el("h3", {}, "DCs opened"), nameList(baseline.opens), el("h3", {}, "DCs closed"), nameList(baseline.closes),
      [["DCs resized", baseline.resizes], ["Plants opened", baseline.opens_plants], ["Plants closed", baseline.closes_plants]]
        .flatMap(([title, names]) => (names.length ? [el("h3", {}, title), nameList(names)] : [])),
      el("h3", {}, "Customers moved"), number(baseline.customers_moved),
      !baseline.feasible && [el("h3", { class: "warn" }, `The baseline breaks ${plural(baseline.violations.length, "limit")}`),
        bullets(baseline.violations.slice(0, 8))]),
  ];
}

function usageCards(data) {
  const kinds = [["Use of DCs", "Load against capacity; a tick marks the minimum.", data.dcs.filter((dc) => dc.open)],
    ["Use of plants", "Output against capacity.", data.plants.filter((plant) => plant.open)],
    ["Use of suppliers", "Purchases against capacity.", data.supply]].filter(([, , sites]) => sites.length);
  return kinds.map(([title, about, sites]) => {
    const most = greatest(sites.map(({ used }) => used));
    const rows = sites.map((site) => {
      const whole = (site.capacity ?? most) || 1;
      const use = site.capacity === null ? `${number(site.used)}, no limit` : percent(site.used, whole, 0);
      const text = isFull(site) ? `full · ${use}` : isAtMinimum(site) ? `minimum · ${use}` : use;
      return { label: sizedName(site), share: site.used / whole, tick: site.minimum / whole, binds: isFull(site) || isAtMinimum(site), text };
    });
    return card(["", "half", "third"][kinds.length - 1], title, about, bars(rows.sort((a, b) => b.share - a.share)));
  });
}

function alternativesCard({ alternatives, cost }) {
  return alternatives?.length > 0 && card("", "Other good sets of DCs", "The best plans found with other DCs open, each against this plan.",
    table(["Opens", "Closes", "Resizes", "Cost#", "Extra cost#", "Extra#"],
      alternatives.map((plan) => [nameList(opened(plan)), nameList(closed(plan)), nameList(plan.resizes), plan.cost, signed(plan.extra_cost), percent(plan.extra_cost, cost, 3)])));
}

function searchCards(summary, data) {
  if (!data.searches.some((points) => points.length) || !(summary.cost > 0)) return [];
  const end = greatest([summary.seconds, ...data.searches.flat().map(([seconds]) => seconds)]);
  const relative = (points, column) => points.filter((point) => point[column] !== null).map((point) => [point[0], point[column] / summary.cost - 1]);
  const searches = (pointsOf) => data.searches.map((points, at) => ({ name: `Search ${at}`, colour: `${colour(at)}99`, points: pointsOf(points) }));
  const best = relative(data.incumbents, 1);
  const reach = Math.max(0.002, 2 * summary.gap, Math.min(0.05, best[Math.floor(best.length / 4)]?.[1] ?? 0));
  const convergence = stepChart([...searches((points) => relative(points, 1)),
    { name: "Best plan", colour: "#1b2733", width: 2.2, points: best },
    { name: "Lower bound", colour: "#17784f", width: 2.2, dashed: true, points: relative(data.incumbents, 2) }],
  { low: summary.gap === null ? -reach / 10 : -reach, high: 1.5 * reach, end, label: (value) => `${signed(100 * value)}%` });
  const tenures = el("div");
  const lists = switcher(["Closed DCs", "Opened DCs", "Arcs"], (list) => {
    const series = searches((points) => points.map((point) => [point[0], point[2 + list]]));
    const high = 1.1 * greatest([5, ...series.flatMap(({ points }) => points.map(([, size]) => size))]);
    tenures.replaceChildren(stepChart(series, { low: 0, high, end, label: number }));
  });
  const { closed, opened, arcs } = summary.tuning.learnt.tabu_sizes;
  return [
    card("half", "Convergence", "Cost against that of the final plan, over the time of the run.", convergence,
      legend([[swatch("#1b2733"), "Best plan"], [swatch("#17784f"), "Lower bound"], [swatch(`${colour(0)}99`), "Thin lines: each search's best"]])),
    card("half", "Tabu tenures", `Each search's list sizes. ${summary.tuning.online ? "Online tuning came to favour" : "They were fixed at"} ${closed}/${opened}/${arcs}.`,
      tenures, el("div", { class: "controls" }, lists)),
  ];
}

function tablesCard(summary, data) {
  const carbon = (value) => (summary.co2 > 0 ? [value] : []);
  const flows = (name, headings, { rows, total }, ...lists) => ({ name, headings: [...headings, "Quantity#", "Mode", `${distanceUnit()}#`, ...carbon("CO₂#")], total,
    rows: rows.map((row) => [...lists.map((list, at) => list[row[at]].name ?? list[row[at]]), row[3], data.modes[row[4]], row[5], ...carbon(row[6])]) });
  const stock = (value) => (summary.cost_breakdown.stock > 0 ? [value] : []);
  const before = (value) => (summary.baseline ? [value] : []);
  const byProduct = [...data.customers, ...data.unserved].some(({ product }) => product);
  const product = (value) => (byProduct ? [value ?? "all"] : []);
  const state = (site) => (site.passed ? "open hub" : site.open ? "open" : "closed") + (site.forced ? " (forced)" : "");
  return card("", "Details", "Search by name, and click a heading to sort.", searchableTables([
    { name: "Customers", total: data.deliveries.total,
      headings: ["Customer", ...product("Product"), "DC", ...before("DC in the baseline"), "Share#", "Load#", "Freight#", "Mode", `${distanceUnit()}#`, "Days#"],
      rows: data.customers.map((row) => [row.name, ...product(row.product), row.direct ? `direct from ${row.source.name}` : row.source.name,
        ...before(row.before?.name ?? ""), row.share, row.load, row.freight, row.mode, row.distance, row.days]) },
    { name: "Unserved", total: data.unmet.total, headings: ["Customer", ...product("Product"), "Share#", "Load#", "Cost#"],
      rows: data.unserved.map((row) => [row.name, ...product(row.product), row.share, row.load, row.cost]) },
    { name: "DCs", headings: ["DC", "State", "Customers#", "Load#", "Minimum#", "Capacity#", "Fixed cost#", ...stock("Stock cost#")],
      rows: [...data.dcs].sort((a, b) => b.open - a.open).map((dc) =>
        [sizedName(dc), state(dc), dc.customers, dc.used, dc.minimum, dc.capacity, dc.fixedCost, ...stock(dc.stock)]) },
    { name: "Plants", headings: ["Plant", "State", "Use#", "Capacity#", "Direct load#", "Fixed cost#"],
      rows: data.plants.map((plant) => [plant.name, state(plant), plant.used, plant.capacity, plant.direct, plant.fixedCost]) },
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
    usage: usageCards(data), details: [tablesCard(summary, data)] };
}

function showReport(summary, data) {
  const { instance } = summary;
  const periods = data.periods.map((period) => linked(period, data.periods));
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
      `Solved in ${summary.seconds.toFixed(2)} s on ${plural(summary.threads * summary.ranks, "thread")}`;
  showPage(`Network plan: ${baseName(instance.path)}` + (instance.scenario ? ` · ${instance.scenario}` : ""),
    `${origin}, with ${instance.sourcing} sourcing.` + (summary.merge ? ` The best of ${plural(summary.merge.runs, "run")}.` : ""),
    [...summary.warnings, ...summary.notes].map(note), headline(summary, periods.at(-1)),
    summary.periods && [timelineCard(summary, periods), periodCostCard(summary), choice], markers.upper,
    !summary.periods && timelineCard(summary, periods), summary.baseline && baselineCard(summary), markers.usage,
    alternativesCard(summary), searchCards(summary, data), markers.details,
    el("footer", {}, `Made with Echelon ${summary.echelon_version}.`,
      window.L && " Map by Leaflet (BSD 2-clause licence). Country outlines from Natural Earth (public domain), by way of world-atlas (ISC licence)."));
  choice.append(...switcher(summary.periods?.map(({ period }) => period) ?? [""], showPeriod));
}

showReport(embedded("summary"), embedded("data"));
