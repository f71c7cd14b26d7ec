// A plan as a still map, which prints sharp and fits any width.
"use strict";

const hasPlaces = (plan) => located(plan.dcs.length ? plan.dcs : plan.plants).length > 0;

/** The ends of the values, less a few far ones that would shrink all the rest, such as those of distant islands. */
function usualRange(values) {
  const sorted = [...values].sort((a, b) => a - b);
  const few = Math.floor(sorted.length / 100);
  const [low, high] = [sorted[few], sorted.at(-1 - few)];
  const near = sorted.filter((value) => value >= low - 0.2 * (high - low) && value <= high + 0.2 * (high - low));
  return [near[0], near.at(-1)];
}

/** One view for several plans, on Mercator's projection. It is `width` wide, and at most `tallest` high. */
function mapFrame(plans, width, tallest) {
  const { planar } = plans[0];
  const customers = plans.flatMap((plan) => located([...plan.customers, ...plan.unserved]));
  let sites = plans.flatMap((plan) => located(plan.dcs.filter(({ open }) => open)));
  if (!sites.length) sites = located([...plans[0].dcs, ...plans[0].plants]);
  const turned = turningFor([...customers, ...sites], planar);
  const flat = ([north, east]) => [east, planar ? -north : (-180 / Math.PI) * Math.asinh(Math.tan((Math.max(-85, Math.min(85, north)) * Math.PI) / 180))];
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
    const along = ({ at }) => flat(turned(at))[axis];
    const values = [...sites.map(along), ...(customers.length ? usualRange(customers.map(along)) : [])];
    return [least(values), greatest(values)];
  });
  const margin = 20;
  const leastSpan = planar ? 1e-6 : 1;
  const scale = Math.min((width - 2 * margin) / Math.max(leastSpan, right - left), (tallest - 2 * margin) / Math.max(leastSpan, bottom - top));
  const height = Math.round(Math.min(tallest, Math.max(0.55 * width, scale * (bottom - top) + 2 * margin)));
  const project = (at) => {
    const [x, y] = flat(at);
    return { x: width / 2 + scale * (x - (left + right) / 2), y: height / 2 + scale * (y - (top + bottom) / 2) };
  };
  const frame = { width, height, project, pointOf: (at) => project(turned(at)) };
  return { ...frame, countries: outlines(land().countries.flat(), frame), borders: outlines(land().borders, frame) };
}

const coordinates = ({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`;

/** Those lines that reach into the frame, as one path. Each is also tried a turn of the globe away. */
function outlines(lines, { width, height, project }) {
  const reaches = (points) => points.some(({ x }) => x > 0) && points.some(({ x }) => x < width) && points.some(({ y }) => y > 0) && points.some(({ y }) => y < height);
  return lines.flatMap((line) => [-360, 0, 360].map((turn) => line.map(([north, east]) => project([north, east + turn]))))
    .filter(reaches).map((points) => `M${points.map(coordinates).join("L")}`).join("");
}

/**
 * A few paths of lines and one of dots for each source, since thousands of elements would slow the page. A line is as
 * strong as its share of the customer's load, and a dot has the colour of the largest share.
 */
function drawDeliveries(plan, pointOf, dotSize) {
  const strengths = 20;
  const rows = located(plan.customers);
  const customers = new Map();
  for (const row of rows) {
    if (!customers.has(row.name)) customers.set(row.name, { at: row.at, loads: new Map() });
    const { loads } = customers.get(row.name);
    loads.set(row.source, (loads.get(row.source) ?? 0) + row.load + Number.MIN_VALUE);
  }
  const drawn = new Map();
  for (const { at, loads } of customers.values()) {
    const place = coordinates(pointOf(at));
    const main = [...loads].sort((a, b) => b[1] - a[1])[0][0];
    for (const [source, load] of loads) {
      if (!drawn.has(source)) drawn.set(source, { lines: [], dots: "" });
      const own = drawn.get(source);
      const strength = Math.max(1, Math.round((strengths * load) / total([...loads.values()])));
      if (source.at) own.lines[strength] = `${own.lines[strength] ?? ""}M${coordinates(pointOf(source.at))}L${place}`;
      if (source === main) own.dots += `M${place}h0`;
    }
  }
  const faintness = Math.min(0.6, 5 / Math.sqrt(customers.size));
  const path = (source, d, width, opacity) => svg("path", { class: "stroke", d, stroke: source.colour ?? "#1b2733", "stroke-width": width, opacity });
  return [
    [...drawn].map(([source, { lines }]) => lines.map((d, strength) => path(source, d, 0.6, (faintness * strength) / strengths))),
    [...drawn].map(([source, { dots }]) => dots !== "" && path(source, dots, dotSize, 0.75)),
  ];
}

/** The sites that get a mark, by importance. Against the plan `before`, a DC may be new or gone. */
function siteMarks(plan, before, pointOf) {
  const busiest = greatest(plan.dcs.map(({ used }) => used)) || 1;
  const many = plan.dcs.filter(({ open }) => open).length > MOST_SITE_LABELS;
  const mark = (site, kind, radius) => site.at && { ...pointOf(site.at), site, kind, radius, text: site.name };
  const openBefore = new Map(before?.dcs.filter(({ open }) => open).map((dc) => [dc.name, dc]));
  const names = new Set(plan.dcs.map(({ name }) => name));
  const removed = [...openBefore.values()].filter(({ name }) => !names.has(name)).map((dc) => ({ name: dc.name, at: dc.at, used: 0 }));
  const dcs = [...plan.dcs, ...removed].map((dc) => {
    const wasOpen = openBefore.has(dc.name);
    if (!dc.open) return wasOpen && mark(dc, "gone", 4);
    return mark(dc, before && !wasOpen ? "new" : "", (many ? 2.5 : 3.5) + (many ? 2 : 3) * Math.sqrt(dc.used / busiest));
  }).filter(Boolean).sort((a, b) => b.site.used - a.site.used);
  const plants = plan.plants.map((plant) => plant.open && mark(plant, "plant", 3.5)).filter(Boolean);
  return [...dcs.filter(({ kind }) => kind !== "gone"), ...plants, ...dcs.filter(({ kind }) => kind === "gone")];
}

function drawMark({ x, y, radius, kind, site }) {
  const title = svg("title", {}, site.name);
  if (kind === "plant") return svg("rect", { class: "mark plant", x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius }, title);
  return svg("circle", { class: `mark ${kind} ${site.passed ? "hub" : ""}`, cx: x, cy: y, r: radius, fill: site.colour ?? "#fff" }, title);
}

function stillMap(plan, frame, before = null) {
  const { width, height, pointOf } = frame;
  const marks = siteMarks(plan, before, pointOf);
  const labeller = new Labeller(width, height, marks);
  const siteLabels = labeller.labelSites(marks, 10);
  const townLabels = labeller.labelTowns(pointOf, 8, Math.round((width * height) / 12000));
  const crowded = plan.customers.length > 300;
  const arm = crowded ? 1.8 : 3;
  const cross = ({ x, y }) => `M${x - arm},${y - arm}l${2 * arm},${2 * arm}m0,${-2 * arm}l${-2 * arm},${2 * arm}`;
  const transfers = plan.transferLinks.filter(({ from, to }) => from.at && to.at);
  return svg("svg", { class: `still ${plan.planar ? "plane" : ""}`, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "A map of the network" },
    svg("path", { class: "country", d: frame.countries }), svg("path", { class: "border", d: frame.borders }),
    drawDeliveries(plan, pointOf, crowded ? (plan.customers.length > 2000 ? 1.7 : 2.4) : 4),
    svg("path", { class: "transfer", d: transfers.map(({ from, to }) => `M${coordinates(pointOf(from.at))}L${coordinates(pointOf(to.at))}`).join("") }),
    svg("path", { class: "unserved", d: located(plan.unserved).map(({ at }) => cross(pointOf(at))).join("") }),
    [...marks].reverse().map(drawMark), drawLabels(siteLabels, townLabels));
}

/** For all still maps of a page. `compares` if some show what is new and gone. */
function stillLegend(plans, compares) {
  const some = (test) => plans.some(test);
  const kinds = [["dc", "DC"], compares && ["new", "New DC"], compares && ["closed", "DC that closes"],
    some((plan) => plan.transferLinks.length) && ["hub", "Hub, which feeds other DCs"], some((plan) => located(plan.plants).length) && ["plant", "Plant"],
    ["customer", "Customer, in its DC's colour"], some((plan) => plan.unserved.length) && ["unserved", "Unserved"]];
  return legend(kinds.filter(Boolean).map(([kind, label]) => [el("i", { class: `site ${kind}` }), label]));
}
