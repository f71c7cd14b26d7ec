// The parts of report.html about time: what opens and closes when, and what each period costs.
"use strict";

/** Its periods are seasons, or possible futures. */
const hasFixedDesign = ({ instance, periods }) => instance.design === "fixed" && periods?.length > 1;

/** A row for each site that is ever open, with a cell for today and for each period in which the design may change. */
function timelineCard(summary, periods) {
  if (!summary.site_changes) return false;
  const stages = summary.periods && !hasFixedDesign(summary) ? periods : periods.slice(0, 1);
  const headings = stages.length > 1 ? summary.periods.map(({ period }) => period) : ["Plan"];
  const changesPlants = summary.site_changes.some(({ kind }) => kind === "plant");
  const stateOf = (site) => (site.open ? site.size ?? "" : null);
  const plantsAreAsToday = !summary.site_changes.some(({ kind, period }) => kind === "plant" && period === (summary.periods?.[0].period ?? null));
  const today = (kind, site) => {
    if (kind === "plants" && plantsAreAsToday) return stateOf(site);
    return site.existing ? site.sizeBefore ?? "" : null;
  };
  const rows = [["dcs", ""], ...(changesPlants ? [["plants", "Plant "]] : [])].flatMap(([kind, prefix]) => periods[0][kind].map((site, at) => ({
    name: prefix + site.name,
    states: [today(kind, site), ...stages.map((data) => stateOf(data[kind][at]))],
  }))).filter(({ states }) => states.some((state) => state !== null));
  const firstOpen = ({ states }) => states.findIndex((state) => state !== null);
  const lastOpen = ({ states }) => states.findLastIndex((state) => state !== null);
  rows.sort((a, b) => firstOpen(a) - firstOpen(b) || lastOpen(b) - lastOpen(a));
  const cell = (state, at, states) => {
    const before = at === 0 ? state : states[at - 1];
    if (state === null) return el("td", {}, before !== null && el("span", { class: "span closes" }, "closes"));
    if (before === null) return el("td", {}, el("span", { class: "span opens" }, state ? `opens, ${state}` : "opens"));
    return el("td", {}, el("span", { class: before === state ? "span" : "span resizes" }, before === state && at > 0 ? "" : state));
  };
  const spent = total(summary.site_changes.map(({ cost }) => cost));
  return card("", stages.length > 1 ? "What opens and closes when" : "What opens and closes",
    `${plural(summary.site_changes.length, "change")}, which cost ${number(spent)}` + (stages.length > 1 ? " before discounting." : "."),
    el("div", { class: "scroll" }, el("table", { class: "timeline" },
      el("thead", {}, el("tr", {}, ["Site", "Today", ...headings].map((heading) => el("th", {}, heading)))),
      el("tbody", {}, rows.map(({ name, states }) => el("tr", {}, el("td", {}, name), states.map(cell)))))));
}

function periodCostCard(summary) {
  const { periods, mean_design: mean } = summary;
  if (!periods) return false;
  const isFixed = hasFixedDesign(summary);
  const shown = ([key]) => !(isFixed && ["opening", "closing"].includes(key));
  const partsOf = (period) => Object.entries(period.cost_breakdown).filter(shown);
  const keys = partsOf(periods[0]).map(([key]) => key).filter((key) => periods.some((period) => period.cost_breakdown[key] > 0));
  const costOf = (period) => total(partsOf(period).map(([, cost]) => cost));
  const most = greatest(periods.map(costOf)) || 1;
  const columns = [
    ["Period", (period) => period.period],
    ["Weight#", (period) => period.weight, periods.some(({ weight }) => weight !== 1)],
    ["Discount#", (period) => period.discount, periods.some(({ discount }) => discount !== 1)],
    ["Load#", (period) => period.load],
    ["Unserved#", (period) => period.unmet_load, summary.unmet_load > 0],
    ["DCs#", (period) => period.open_dcs.length, !isFixed],
    ["Running cost#", (period) => period.running_cost],
    ["Changes#", (period) => period.change_cost, !isFixed],
    ["If planned for the mean#", (_, at) => mean.running_costs[at], mean?.cost != null],
  ].filter(([, , wanted]) => wanted ?? true);
  return card("", "Cost by period", "As it is paid in the period, before its weight and discount.",
    bars(periods.map((period) => ({ label: period.period, text: briefMoney(costOf(period)),
      parts: keys.map((key, at) => ({ share: period.cost_breakdown[key] / most, colour: colour(at), title: `${COST_LABELS[key]}: ${number(period.cost_breakdown[key])}` })) }))),
    legend(keys.map((key, at) => [swatch(colour(at)), COST_LABELS[key]])),
    el("div", { class: "scroll" }, table(columns.map(([heading]) => heading), periods.map((period, at) => columns.map(([, value]) => value(period, at))))));
}

/** What the design is worth against the one that would be best if the demand were sure to be its mean. */
function meanDesignFigure({ mean_design: mean }) {
  if (!mean) return false;
  const label = "Against planning for the mean";
  if (mean.cost === null) return figure(label, "That fails", `the design for the mean demand has no plan: ${mean.explanation[0] ?? "it breaks a limit"}`, "good");
  const differences = [...opened(mean).map((name) => `uses ${name}`), ...closed(mean).map((name) => `leaves out ${name}`), ...mean.resizes.map((name) => `has ${name}`)];
  if (!differences.length) return figure(label, "Same design", "planning for the mean demand gives these very sites");
  return figure(label, `Saves ${money(Math.max(0, mean.saving))}`, `${percent(Math.max(0, mean.saving), mean.cost, 2)} of ${money(mean.cost)}. This design ` +
    differences.slice(0, 3).join(", ") + (differences.length > 3 ? `, and differs in ${differences.length - 3} more.` : "."), "good");
}
