// Step charts over a logarithmic time axis.
"use strict";

function roundTicks(low, high) {
  const rough = (high - low) / 5;
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

/** Series of {name, colour, width, dashed, points: [[seconds, value]]}. Values beyond `low` and `high` are cut off. */
function stepChart(series, { low, high, end, label }) {
  const box = { left: 62, top: 10, width: 520, height: 230 };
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
  return svg("svg", { class: "chart", viewBox: "0 0 600 268", role: "img" },
    svg("g", { transform: `translate(${box.left} ${box.top})` },
      roundTicks(low, high).flatMap((value) => [
        svg("line", { class: "grid", x2: box.width, y1: y(value), y2: y(value) }),
        svg("text", { x: -8, y: y(value) + 4, "text-anchor": "end" }, label(value)),
      ]),
      times.filter((time) => time >= start && time <= end).flatMap((time) => [
        svg("line", { class: "grid", x1: x(time), x2: x(time), y2: box.height }),
        svg("text", { x: x(time), y: box.height + 18, "text-anchor": "middle" }, `${number(time)} s`),
      ]),
      svg("svg", { width: box.width, height: box.height }, series.filter(({ points }) => points.length).map(line))));
}
