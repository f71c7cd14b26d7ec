// The two pages of report.html that print. Every list here has a most, so that they stay legible.
"use strict";

/** A customer cannot be split, so a DC is as good as full a little before its limit. */
const BINDS_FROM = 0.995;
const isFull = (site) => site.capacity !== null && site.used >= BINDS_FROM * site.capacity;
const isAtMinimum = (dc) => dc.minimum > 0 && BINDS_FROM * dc.used <= dc.minimum;
const isAtLevel = (level) => level.share > 0 && BINDS_FROM * level.reached <= level.share;

function bindingLimits({ open_dcs: open, open_plants: plants, service_levels: levels, co2, mean_distance: mean }, data) {
  const tally = (sites, test, noun, state) => {
    const found = sites.filter(test);
    return found.length > 0 && `${plural(found.length, noun)} ${state}` + (found.length <= 3 ? `: ${nameList(found.map(({ name }) => name))}` : "");
  };
  const dcs = data.dcs.filter((dc) => dc.open);
  const openIn = (group) => dcs.filter((dc) => dc.group === data.groups.indexOf(group)).length;
  const limits = data.flowLimitRows.filter(({ binds }) => binds);
  const limitLine = ({ name, used, least }) => `${name}, at its ${least > 0 && BINDS_FROM * used <= least ? "minimum" : "limit"} of ${number(used)}`;
  return [open.length === data.limits.max_open_dcs && `The limit of ${plural(open.length, "open DC")}`,
    open.length > 0 && open.length === data.limits.min_open_dcs && `The minimum of ${plural(open.length, "open DC")}`,
    plants.length === data.limits.max_open_plants && `The limit of ${plural(plants.length, "open plant")}`,
    isFull(data.changes) && `The limit of ${plural(data.changes.capacity, "change")}`,
    isFull(data.investment) && `The budget of ${money(data.investment.capacity)}`,
    tally(data.groups, (group) => openIn(group) === group.most, "group", "at the most DCs allowed"),
    tally(data.groups, (group) => group.least > 0 && openIn(group) === group.least, "group", "at the fewest DCs allowed"),
    ...levels.filter(isAtLevel).map((level) => `The service level of ${percent(level.share)} within ${levelInWords(level)}`),
    isFull({ used: co2, capacity: data.limits.max_co2 }) && `The cap of ${number(data.limits.max_co2)} on CO₂`,
    isFull({ used: mean, capacity: data.limits.max_mean_distance }) && `The limit of ${number(data.limits.max_mean_distance)} ${WORDS.distance} on the mean distance`,
    ...(limits.length <= 4 ? limits.map(limitLine) : [`${plural(limits.length, "flow limit")}; see the details below`]),
    tally(data.productLimits, isFull, "product limit", "reached"),
    tally(dcs, isFull, "DC", "at capacity"), tally(dcs, ({ volume }) => volume && isFull(volume), "DC", "at volume capacity"), data.stores.some(isFull) && "The room in storage",
    tally(dcs, isAtMinimum, "DC", "at minimum throughput"),
    tally(data.plants, isFull, "plant", "at capacity"), data.lines.some(isFull) && "The capacity of lines", tally(data.supply, isFull, "supply source", "at capacity")].filter(Boolean);
}

const part = (width, title, ...content) => el("section", { class: width }, el("h2", {}, title), ...content);

function keyFigures(summary, { plants, limits }) {
  const { cost, gap, status, baseline, open_dcs: open, co2, mean_distance: mean } = summary;
  const today = (value, words) => (baseline && value != null ? `today ${words(value)}` : "");
  const saving = baseline?.saving;
  const shutPlants = plants.filter((plant) => !plant.open).map(({ name }) => shortened(name, 20));
  const figures = [
    figure("Total cost", briefMoney(cost), today(baseline?.cost, briefMoney)),
    saving != null && figure(saving >= 0 ? "Saving" : "Extra cost", briefMoney(Math.abs(saving)), percent(Math.abs(saving), baseline.cost), saving >= 0 ? "good" : "warn"),
    figure("Open DCs", number(open.length), today(baseline?.open_dcs.length, number) || (limits.max_open_dcs === null ? `of ${number(summary.instance.dcs)}` : `at most ${limits.max_open_dcs}`)),
    !isGiven(summary) && figure("Gap to the best", status === "optimal" ? "Optimal" : gap === null ? "No bound" : percent(Math.max(gap, 1e-4), 1, 2), gap === null ? "" : gap > 0 ? "at most" : "proven"),
    co2 > 0 && figure("CO₂", COMPACT.format(co2), today(baseline?.co2, COMPACT.format)),
    shutPlants.length > 0 && figure("Open plants", `${plants.length - shutPlants.length} of ${plants.length}`, `closed: ${andList(shutPlants, 2)}`),
    mean !== null && figure("Mean distance", distanceInWords(mean), today(baseline?.mean_distance, distanceInWords)),
  ];
  return el("div", { class: "figures full" }, figures.filter(Boolean).slice(0, 5));
}

function paybackInWords({ one_off_cost: oneOff, yearly_saving: yearly, payback_years: years, payback_period: period }) {
  if (oneOff <= 0) return "At once";
  if (yearly === null) return period === null ? "Not in these periods" : `In ${shortened(period, 20)}`;
  if (years === null) return "Never";
  return years < 2 ? plural(Math.ceil(12 * years), "month") : `${years.toFixed(1)} years`;
}

/** What it costs to get from today to the plan, and when that is paid back. Without a cost or several years, the saving says it all. */
function businessCase(summary, { investment }) {
  const figures = summary.baseline?.business_case;
  if (!figures || (figures.one_off_cost <= 0 && summary.instance.years === 1)) return false;
  const { one_off_cost: oneOff, yearly_saving: yearly, present_value: value } = figures;
  const tone = (amount) => (amount >= 0 ? "good" : "warn");
  const hasOneBudget = investment.capacity !== null && yearly !== null;
  return part("full", "The business case", el("div", { class: "figures" },
    figure("One-off cost", briefMoney(oneOff), hasOneBudget ? `of a budget of ${briefMoney(investment.capacity)}` : "to open, close and resize"),
    yearly !== null && figure("Yearly saving", briefMoney(yearly), "in running costs", tone(yearly)),
    figure("Payback", paybackInWords(figures), "before discounting"),
    figure("Present value", briefMoney(value), spanInWords(summary).trim() || "of the first year alone", tone(value))));
}

/** Today beside the plan; without a today, the first period beside the last; or else the plan alone. */
function beforeAndAfter(summary, periods, today) {
  const plan = periods.at(-1);
  if (!hasPlaces(plan)) return false;
  const names = summary.periods?.length > 1 ? summary.periods.map(({ period }) => shortened(period, 40)) : null;
  const before = today ?? (names && periods[0]);
  const plans = [before, plan].filter(Boolean);
  const frame = before || innerWidth < 700 ? mapFrame(plans, 440, 400) : mapFrame(plans, 880, 500);
  const title = `${isGiven(summary) ? "This network" : "The plan"}${names ? ` in ${names.at(-1)}` : ""}`;
  return [
    before && part("maps", today ? "Today" : `The plan in ${names[0]}`, stillMap(before, frame)),
    part(before ? "maps" : "maps full", title, stillMap(plan, frame, before)),
    el("div", { class: "full" }, stillLegend(plans, Boolean(before))),
  ];
}

/** The largest few of {label, change}, the savings first, with all others as one. */
function mainChanges(steps, most) {
  const bySize = steps.filter(({ change }) => change !== 0).sort((a, b) => Math.abs(b.change) - Math.abs(a.change));
  const rest = bySize.length > most ? bySize.splice(most - 1) : [];
  bySize.sort((a, b) => a.change - b.change);
  return rest.length ? [...bySize, { label: "All else", change: total(rest.map(({ change }) => change)) }] : bySize;
}

function savingCharts({ baseline, cost, cost_breakdown: costs, instance }) {
  const today = { label: "Today", cost: baseline.cost };
  const changeIn = (key) => costs[key] - baseline.cost_breakdown[key];
  const byPart = Object.keys(costs).filter((key) => Math.abs(changeIn(key)) > 1e-9 * cost).map((key) => ({ label: COST_LABELS[key], change: changeIn(key) }));
  const isSplit = baseline.saving_by_reassigning !== null;
  return [
    part(isSplit ? "" : "full", "From today's cost to the plan's", waterfall(today, mainChanges(byPart, 6), "The plan")),
    isSplit && part("", "What it takes",
      waterfall(today, [{ label: "Reassign customers", change: -baseline.saving_by_reassigning }, { label: "Change sites", change: -baseline.saving_by_other_sites }], "The plan"),
      note(`${plural(baseline.customers_moved, "customer")} of ${number(instance.customers)} get another source.`)),
  ];
}

function costBars({ cost_breakdown: costs, cost }, most = Infinity) {
  const parts = mainChanges(Object.entries(costs).map(([key, amount]) => ({ label: COST_LABELS[key], change: -amount })), most);
  const largest = least(parts.map(({ change }) => change));
  return bars(parts.map(({ label, change }) => ({ label, share: change / largest, text: `${briefMoney(-change)} · ${percent(-change, cost, 0)}` })));
}

/** Those of the last period. How full each gets is that of its fullest. */
function sitesPart(summary, plans, today) {
  const most = 30;
  const shareOf = (limit) => (limit?.capacity > 0 ? limit.used / limit.capacity : 0);
  const useOf = (dc) => (dc.open ? Math.max(shareOf(dc), shareOf(dc.volume)) : 0);
  const open = plans.at(-1).dcs.map((dc, at) => ({ ...dc, isNew: today && !today.dcs[at].open, fullest: greatest(plans.map(({ dcs }) => useOf(dcs[at]))) }))
    .filter((dc) => dc.open).sort((a, b) => b.used - a.used);
  if (!open.length) return false;
  const line = (dc) => [[el("i", { class: "dot", style: `background:${dc.colour}` }), dc.isNew && el("b", { class: "good" }, "new "), sizedName(dc)],
    dc.customers, spoken(dc.used), (dc.capacity ?? dc.volume?.capacity ?? null) === null ? "" : percent(dc.fullest, 1, 0)];
  const shown = open.slice(0, most);
  const halves = [shown.slice(0, Math.ceil(shown.length / 2)), shown.slice(Math.ceil(shown.length / 2))].filter((half) => half.length);
  const hasPeriods = plans.length > 1;
  return part("full", `The DCs${hasPeriods ? ` in ${shortened(summary.periods.at(-1).period, 40)}` : ""}`,
    el("div", { class: "pair" }, halves.map((half) =>
      table(["DC", "Customers#", `${capitalised(WORDS.load || "load")}#`, hasPeriods ? "Fullest#" : "Full#"], half.map(line)))),
    hasPeriods && note("Fullest is the most of its capacity that a DC uses in any period."),
    open.length > most && note(`These are the busiest ${most} of ${number(open.length)}.`));
}

function costPart({ baseline, cost, cost_breakdown: costs }) {
  const keys = Object.keys(costs).filter((key) => costs[key] + (baseline?.cost_breakdown[key] ?? 0) > 0);
  const amount = (value) => el("span", { title: number(value) }, briefMoney(value));
  const change = (value) => (baseline.saving === null ? "" : moneyChange(Math.abs(value) > 1e-9 * cost ? value : 0));
  const line = (label, before, after) => (baseline ? [label, amount(before), amount(after), change(after - before)] : [label, amount(after), percent(after, cost, 0)]);
  return part("", "The costs", table(baseline ? ["", "Today#", "Plan#", "Change#"] : ["", "Plan#", "Share#"],
    [...keys.map((key) => line(COST_LABELS[key], baseline?.cost_breakdown[key], costs[key])), line(el("b", {}, "Total"), baseline?.cost, cost)]));
}

const shareWithin = (plan, profile, edge) => total(plan[profile].filter(([reach]) => reach <= edge).map(([, load]) => load)) / (plan.totalLoad || 1);

function reachBars(profile, edges, inWords, plan, before) {
  return bars(edges.map((edge) => {
    const [share, tick] = [plan, before].map((one) => one && shareWithin(one, profile, edge));
    return { label: `Within ${inWords(edge)}`, share, tick, text: percent(share, 1, 0) + (before ? ` · today ${percent(tick, 1, 0)}` : "") };
  }));
}

/** The share of the load within a few round distances. A tick marks that of the plan `before`. */
function distanceBars(plan, before = null) {
  if (!plan.loadByDistance.length) return false;
  const served = shareWithin(plan, "loadByDistance", Infinity);
  let sum = 0;
  const usual = Math.max(5, plan.loadByDistance.find(([, load]) => (sum += load) >= 0.97 * served * plan.totalLoad)?.[0] ?? 0);
  const edges = roundTicks(0, usual).slice(1);
  if (edges.at(-1) < usual) edges.push(edges.at(-1) + edges[0]);
  return reachBars("loadByDistance", edges, (edge) => `${number(edge)} ${WORDS.distance}`, plan, before);
}

/** The same by whole days: the first few, and the last. */
function dayBars(plan, before = null) {
  const days = plan.loadByDays.map(([day]) => day);
  const edges = days.length > 5 ? [...days.slice(0, 4), days.at(-1)] : days;
  return reachBars("loadByDays", edges, (edge) => plural(edge, "day"), plan, before?.loadByDays.length ? before : null);
}

/** "July to August and November", for these positions among the periods. */
function periodsInWords(positions, periods) {
  if (positions.length === periods.length) return "every period";
  const spans = [];
  for (const at of positions) {
    if (spans.at(-1)?.last === at - 1) spans.at(-1).last = at;
    else spans.push({ first: at, last: at });
  }
  const name = (at) => shortened(periods[at].period, 20);
  return andList(spans.map(({ first, last }) => (first === last ? name(first) : `${name(first)} to ${name(last)}`)), 3);
}

/** Those of every period, each once, with the periods in which it is reached. */
function limitsEverReached(summary, plans) {
  const when = new Map();
  plans.forEach((plan, at) => bindingLimits(summaryIn(summary, at), plan).forEach((line) => when.set(line, [...when.get(line) ?? [], at])));
  return [...when].map(([line, positions]) => shortened(line, 110) + (plans.length > 1 ? ` (${periodsInWords(positions, summary.periods)})` : ""));
}

function servicePart(summary, plans, service) {
  const most = plans.length > 1 ? 8 : 4;
  const limits = limitsEverReached(summary, plans);
  // The page has room for one of the two, and shows that in which service is promised.
  const isInDays = service.plan.loadByDays.length > 0 &&
    (summary.service_levels.some((level) => level.lead_time != null) || !service.plan.loadByDistance.length);
  const shown = limits.length > most ? [...limits.slice(0, most - 1), `and ${limits.length - most + 1} more`] : limits;
  return el("section", {},
    (isInDays || service.plan.loadByDistance.length > 0) && [
      el("h2", {}, `Load served, by ${isInDays ? "days" : "distance"}${plans.length > 1 ? ", over all periods" : ""}`),
      (isInDays ? dayBars : distanceBars)(service.plan, service.today)],
    el("h2", {}, "Limits that are reached"), shown.length ? bullets(shown) : note("None."));
}

/** The last ones come first, since those are about the study as a whole, and the first about single files. */
function assumptionsPart({ assumptions = [] }) {
  const most = 16;
  return assumptions.length > 0 && part("full assumptions", "What was assumed",
    bullets([...assumptions].reverse().slice(0, most).map((text) => shortened(asSentence(text), 260))),
    assumptions.length > most && note(`These are ${most} of ${assumptions.length}; the page on screen and summary.json have all.`));
}

function costToServeParts({ customers, products, mean }) {
  const most = 6;
  const ranked = (ranking, rows) => bars(rows.map(([label, , cost]) => ({ label, share: cost / (ranking.rows[0][2] || 1), text: money(cost) })));
  if (!customers.rows.length) return false;
  const hasProducts = products.rows.length > 1;
  return [
    part("", "Dearest customers to serve", ranked(customers, customers.rows.slice(0, most)),
      note(`The whole cost for each unit of load${WORDS.load ? `, in ${WORDS.load}` : ""}. The mean is ${money(mean)}.`)),
    hasProducts && part("", "Dearest products", ranked(products, products.rows.slice(0, most)), note("The whole cost of one unit, from material to door.")),
    !hasProducts && customers.rows.length >= 2 * most && part("", "Cheapest customers to serve", ranked(customers, customers.rows.slice(-most))),
  ];
}

function periodsPart(summary, plans) {
  const most = 12;
  const { periods, site_changes: changes } = summary;
  if (!(periods?.length > 1)) return false;
  const seasons = hasSeasons(summary, plans) && part("full seasons", "Through the seasons", seasonsChart(summary, plans));
  if (seasons && hasFixedDesign(summary)) return seasons;
  const sites = (period, word) => andList(changes.filter((one) => one.period === period && one.change === word).map(({ site }) => site), 3);
  const line = (one) => [one.period, sites(one.period, "opens"), sites(one.period, "closes"), one.open_dcs.length, briefMoney(one.running_cost), briefMoney(one.change_cost)];
  return [seasons, part("full periods", "Period by period",
    scrolling(table(["Period", "Opens", "Closes", "DCs#", "Running cost#", "Changes#"], periods.slice(0, most).map(line))),
    periods.length > most && note(`These are the first ${most} of ${periods.length}.`))];
}

function boardSheets(header, summary, periods, today, { costToServe, service }) {
  const plan = periods.at(-1);
  return [
    el("article", { class: "sheet" }, header, recommendation(summary, plan), keyFigures(summary, plan), businessCase(summary, periods[0]), beforeAndAfter(summary, periods, today),
      summary.baseline?.saving != null ? savingCharts(summary) : part("full", "Where the cost goes", costBars(summary, 7))),
    el("article", { class: "sheet" }, sitesPart(summary, periods, today), periodsPart(summary, periods), costPart(summary), servicePart(summary, periods, service),
      costToServeParts(costToServe), assumptionsPart(summary),
      el("footer", { class: "full" }, `Made with Echelon ${summary.echelon_version}.`, document.getElementById("atlas") && " Maps: Natural Earth, and GeoNames (CC BY 4.0).")),
  ];
}

/** Scales a sheet to the largest size at which it fits one page, whether that is A4 or Letter. */
function fitToPaper(sheet) {
  const paper = { width: 700, height: 960 };
  sheet.classList.add("paper");
  let zoom = 1.25;
  do {
    zoom *= 0.96;
    sheet.style.width = `${paper.width / zoom}px`;
  } while (zoom * sheet.offsetHeight > paper.height && zoom > 0.3);
  sheet.style.zoom = zoom;
}

function takeOffPaper(sheet) {
  sheet.classList.remove("paper");
  sheet.removeAttribute("style");
}

addEventListener("afterprint", () => document.querySelectorAll(".sheet").forEach(takeOffPaper));
addEventListener("beforeprint", () => document.querySelectorAll(".sheet").forEach((sheet) => {
  takeOffPaper(sheet);
  fitToPaper(sheet);
}));
