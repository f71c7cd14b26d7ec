// The parts of report.html about time: what opens and closes when, and what each period costs.
"use strict";

/** Its periods are seasons, or possible futures. */
const hasFixedDesign = ({ instance, periods }) => instance.design === "fixed" && periods?.length > 1;

const storedLoad = ({ stores }) => total(stores.map(({ used }) => used));

/** Goods are kept from one period for the next, or the periods are parts of one year. */
const hasSeasons = (summary, plans) => plans.some(storedLoad) || (hasFixedDesign(summary) && summary.periods.every(({ weight }) => weight === 1));

/** Demand and output as lines, over bars of what is in storage at the end of each period. */
function seasonsChart({ periods }, plans) {
  const box = { left: 48, top: 8, width: 700, height: 120 };
  const [demand, output, stock] = [periods.map(({ load }) => load), plans.map(({ loadMade }) => loadMade), plans.map(storedLoad)];
  const high = 1.05 * greatest([...demand, ...output, ...stock]) || 1;
  const step = box.width / periods.length;
  const x = (at) => step * (at + 0.5);
  const y = (value) => box.height * (1 - value / high);
  const lines = [["Demand", demand, colour(0)], ["Output", output, colour(1)]].filter(([, values]) => greatest(values) > 0);
  const stockColour = "#a9d3bf";
  const title = (name, value, at) => svg("title", {}, `${name} in ${periods[at].period}: ${loadInWords(value)}`);
  const line = ([name, values, stroke]) => [svg("path", { d: values.map((value, at) => `${at ? "L" : "M"}${x(at)},${y(value)}`).join(""), stroke, "stroke-width": 2 }),
    values.map((value, at) => svg("circle", { cx: x(at), cy: y(value), r: Math.min(3, step / 5), fill: stroke }, title(name, value, at)))];
  const labelEvery = Math.ceil(periods.length / 13);
  return [svg("svg", { class: "chart", viewBox: `0 0 756 ${box.height + 30}`, role: "img" }, svg("g", { transform: `translate(${box.left} ${box.top})` },
    roundTicks(0, high).map((value) => [svg("line", { class: "grid", x2: box.width, y1: y(value), y2: y(value) }),
      svg("text", { x: -8, y: y(value) + 4, "text-anchor": "end" }, COMPACT.format(value))]),
    stock.map((value, at) => svg("rect", { x: x(at) - 0.3 * step, width: 0.6 * step, y: y(value), height: box.height - y(value), fill: stockColour }, title("Stock", value, at))),
    lines.map(line),
    periods.map(({ period }, at) => at % labelEvery === 0 &&
      svg("text", { x: x(at), y: box.height + 16, "text-anchor": "middle" }, shortened(period, Math.floor((labelEvery * step) / 6.5)))))),
  legend([...lines.map(([name, , stroke]) => [swatch(stroke), name]), greatest(stock) > 0 && [swatch(stockColour), "In storage at the end"], `In ${WORDS.load || "units of load"}`].filter(Boolean))];
}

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

function periodCostCard(summary, plans) {
  const { periods, mean_design: mean } = summary;
  if (!periods) return false;
  const isFixed = hasFixedDesign(summary);
  const keeps = plans.some(storedLoad);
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
    ["Output#", (_, at) => plans[at].loadMade, keeps], ["In storage#", (_, at) => storedLoad(plans[at]), keeps],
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
