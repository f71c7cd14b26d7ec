// The report's section on how the plan was found.
"use strict";

/** Subsolvers by the activities that they record. The bounds are grey, so that the searches stand out. */
const SUBSOLVERS = [
  ["Tabu walks", colour(0), "walk", "design_walk", "flow_walk", "median_walk", "realise"],
  ["Lanes and lines", colour(5), "lane_walk"],
  ["Sub-MIP", colour(1), "sub_mip"],
  ["Regions and patches", colour(2), "region", "mosaic", "settle"],
  ["Crossover", colour(3), "crossover"],
  ["Designs from the bound", colour(4), "adopt"],
  ["Construction", colour(6), "round", "coarsen"],
  ["Bounds", "#8b97a3", "root", "dive", "joint_tree", "lp_tree"],
  ["A start, or another rank", "#1b2733", "none"],
].map(([name, shade, ...activities]) => ({ name, colour: shade, activities }));

const subsolverOf = (activity) => SUBSOLVERS.find(({ activities }) => activities.includes(activity));
const subsolverLegend = (subsolvers) => subsolvers.map((one) => [swatch(one.colour), one.name]);
const isListUsed = (size) => size !== null && size >= 0;
const tenureText = (sizes) => (sizes.some(isListUsed) ? sizes.map((size) => (isListUsed(size) ? size : "–")).join("/") : "");
const gainText = ({ gain }, cost) => (gain === null ? "first plan" : percent(gain, cost, 3));

function convergenceCard(summary, data, end) {
  const relative = (points, column) => points.filter((point) => point[column] !== null).map((point) => [point[0], point[column] / summary.cost - 1]);
  const best = relative(data.incumbents, 1);
  const reach = Math.max(0.002, 2 * summary.gap, Math.min(0.05, best[Math.floor(best.length / 4)]?.[1] ?? 0));
  const dots = data.gains.map((gain) => ({ colour: subsolverOf(gain.activity).colour, seconds: gain.seconds, value: gain.cost / summary.cost - 1,
    name: [subsolverOf(gain.activity).name, gainText(gain, summary.cost), tenureText(gain.tenures)].filter(Boolean).join(" · ") }));
  const chart = stepChart([...data.searches.map((points, at) => ({ name: `Search ${at}`, colour: "#8b97a355", points: relative(points, 1) })),
    { name: "Best plan", colour: "#1b2733", width: 2.2, points: best },
    { name: "Lower bound", colour: "#17784f", width: 2.2, dashed: true, points: relative(data.incumbents, 2) }],
  { low: summary.gap === null ? -reach / 10 : -reach, high: 1.5 * reach, end, label: (value) => `${signed(100 * value)}%` }, dots.reverse());
  const gainers = SUBSOLVERS.filter((one) => data.gains.some(({ activity }) => subsolverOf(activity) === one));
  return card("half", "Convergence", "Cost against that of the final plan. Each dot is a new best plan, and each thin line one search's best.", chart,
    legend([...subsolverLegend(gainers), [swatch("#17784f"), "Lower bound"]]));
}

function gainsCard(summary, { gains }) {
  const shown = gains.slice(0, 8).sort((a, b) => a.seconds - b.seconds);
  return card("half", "The largest gains", "As shares of the final cost. The tenures are those of closed DCs, opened DCs and arcs, where the list had a part.",
    scrolling(table(["Seconds#", "Subsolver", "Search#", "Tenures", "Gain#"], shown.map((gain) =>
      [gain.seconds.toFixed(2), [swatch(subsolverOf(gain.activity).colour), subsolverOf(gain.activity).name], gain.search >= 0 ? gain.search : "",
        tenureText(gain.tenures), gainText(gain, summary.cost)]))));
}

function coresCard(summary, { busy }, end) {
  const layers = SUBSOLVERS.map((one) => {
    const own = one.activities.map((activity) => busy.activities[activity] ?? []);
    const length = greatest(own.map((spans) => spans.length));
    return { ...one, values: Array.from({ length }, (_, at) => own.reduce((total, spans) => total + (spans[at] ?? 0), 0) / busy.span) };
  }).filter(({ values }) => values.length);
  const cores = summary.options.simulate_cores ?? summary.threads;
  const seconds = layers.flatMap(({ values }) => values).reduce((total, value) => total + value * busy.span, 0);
  return layers.length > 0 && card("half", "Busy cores",
    `The ${summary.options.simulate_cores ? "simulated " : ""}cores worked for ${percent(Math.min(seconds, cores * end), cores * end, 0)} of the run.`,
    stackedChart(layers, { span: busy.span, high: cores, end }), legend(subsolverLegend(layers)));
}

function tenuresCard(summary, data, end) {
  const chart = el("div");
  const lists = switcher(["Closed DCs", "Opened DCs", "Arcs"], (list) => {
    const series = data.searches.map((points, at) => ({ name: `Search ${at}`, colour: `${colour(at)}99`, points: points.map((point) => [point[0], point[2 + list]]) }));
    const high = 1.1 * greatest([5, ...series.flatMap(({ points }) => points.map(([, size]) => size))]);
    chart.replaceChildren(stepChart(series, { low: 0, high, end, label: number }));
  });
  const { closed, opened, arcs } = summary.tuning.learnt.tabu_sizes;
  const sizes = tenureText([closed, opened, arcs]);
  const verdict = sizes ? `${summary.tuning.online ? "Online tuning came to favour" : "They were fixed at"} ${sizes}.` : "The run ended before tuning had a result.";
  return card("half", "Tabu tenures", `Each search's list sizes. ${verdict}`, chart, el("div", { class: "controls" }, lists));
}

function searchCards(summary, data) {
  if (!data.searches.some((points) => points.length) || !(summary.cost > 0)) return [];
  const end = greatest([summary.seconds, ...data.searches.flat().map(([seconds]) => seconds)]);
  return [convergenceCard(summary, data, end), gainsCard(summary, data), coresCard(summary, data, end), tenuresCard(summary, data, end)];
}
