// Charts over the time of a run.
"use strict";

function roundTicks(low, high) {
  const rough = (high - low) / 5;
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

const CHART_BOX = { left: 62, top: 10, width: 520, height: 230 };

/** `levels` are pairs of a height and its label, and `times` of a position and its seconds. */
function chartFrame(levels, times, marks) {
  const box = CHART_BOX;
  return svg("svg", { class: "chart", viewBox: "0 0 600 268", role: "img" },
    svg("g", { transform: `translate(${box.left} ${box.top})` },
      levels.flatMap(([y, label]) => [
        svg("line", { class: "grid", x2: box.width, y1: y, y2: y }),
        svg("text", { x: -8, y: y + 4, "text-anchor": "end" }, label),
      ]),
      times.flatMap(([x, seconds]) => [
        svg("line", { class: "grid", x1: x, x2: x, y2: box.height }),
        svg("text", { x, y: box.height + 18, "text-anchor": "middle" }, `${number(seconds)} s`),
      ]),
      marks));
}

/** Layers of {name, colour, values}, with a value for each `span` of seconds. */
function stackedChart(layers, { span, high, end }) {
  const x = (seconds) => (CHART_BOX.width * Math.min(seconds, end)) / end;
  const y = (value) => CHART_BOX.height * (1 - Math.min(1, value / high));
  const stacked = [];
  const marks = layers.map((layer) => svg("g", { fill: layer.colour, "shape-rendering": "crispEdges" }, svg("title", {}, layer.name),
    layer.values.map((value, at) => {
      const below = stacked[at] ?? 0;
      stacked[at] = below + value;
      return value > 0 && svg("rect", { x: x(at * span), width: x((at + 1) * span) - x(at * span), y: y(below + value), height: y(below) - y(below + value) });
    })));
  return chartFrame(roundTicks(0, high).map((value) => [y(value), number(value)]), roundTicks(0, end).map((time) => [x(time), time]), marks);
}

/**
 * Over a logarithmic time. Series are {name, colour, width, dashed, points: [[seconds, value]]}, and dots {name, colour, seconds, value}.
 * Values beyond `low` and `high` are cut off.
 */
function stepChart(series, { low, high, end, label }, dots = []) {
  const box = CHART_BOX;
  const start = Math.min(end / 4, Math.max(1e-4, least(series.flatMap(({ points }) => points.slice(0, 1).map(([seconds]) => seconds)))));
  const x = (seconds) => (box.width * Math.log(Math.max(seconds, start) / start)) / Math.log(end / start);
  const y = (value) => Math.max(-9, Math.min(box.height + 9, (box.height * (high - value)) / (high - low)));
  const line = (one) => svg("path", {
    d: one.points.map(([seconds, value], at) => (at ? `H${x(seconds)}V` : `M${x(seconds)},`) + y(value)).join("") + `H${box.width}`,
    stroke: one.colour,
    "stroke-width": one.width ?? 1.2,
    "stroke-dasharray": one.dashed ? "6 4" : "none",
  }, svg("title", {}, one.name));
  const times = Array.from({ length: 12 }, (_, power) => 10 ** (power - 4)).flatMap((time) => (end / start < 200 ? [time, 2 * time, 5 * time] : [time]));
  const dot = (one) => svg("circle", { cx: x(one.seconds), cy: Math.max(0, y(one.value)), r: 4.5, fill: one.colour, stroke: "#fff" }, svg("title", {}, one.name));
  return chartFrame(roundTicks(low, high).map((value) => [y(value), label(value)]),
    times.filter((time) => time >= start && time <= end).map((time) => [x(time), time]),
    [svg("svg", { width: box.width, height: box.height }, series.filter(({ points }) => points.length).map(line)), dots.map(dot)]);
}
