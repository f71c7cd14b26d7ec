// The network as a flow diagram, for instances without coordinates.
"use strict";

/** The open DCs by how many transfers lie before them. On a circle, the first that is met counts as the earlier. */
function dcStages(open, transfers) {
  const depths = new Map();
  const depthOf = (dc) => {
    if (!depths.has(dc)) {
      depths.set(dc, -1);
      depths.set(dc, 1 + greatest([-1, ...transfers.filter(({ to }) => to === dc).map(({ from }) => depthOf(from))]));
    }
    return depths.get(dc);
  };
  return Array.from({ length: 1 + greatest([0, ...open.map(depthOf)]) }, (_, depth) => open.filter((dc) => depths.get(dc) === depth));
}

function networkView(data) {
  const open = data.dcs.filter((dc) => dc.open);
  const stages = dcStages(open, data.transferLinks);
  const groups = [];
  const links = [...data.supplierLinks, ...data.plantLinks, ...data.transferLinks];
  const deliver = (from, customers, weight) => {
    groups.push({ name: plural(customers, "customer"), colour: from.colour });
    links.push({ from, to: groups.at(-1), weight });
  };
  for (const dc of stages.flat().filter(({ customers, passed }) => customers > 0 || !passed)) deliver(dc, dc.customers, dc.used - (dc.passed ?? 0));
  // Direct deliveries and unmet demand pass the DCs' column under their own names.
  const direct = data.plants.filter((plant) => plant.direct > 0);
  const bypass = (name, customers, weight) => {
    stages.at(-1).push({ name, colour: "#76828f" });
    deliver(stages.at(-1).at(-1), new Set(customers.map((row) => row.name)).size, weight);
  };
  if (direct.length) {
    bypass("Direct", data.customers.filter((row) => row.direct), total(direct.map((plant) => plant.direct)));
    links.push(...direct.map((plant) => ({ from: plant, to: stages.at(-1).at(-1), weight: plant.direct })));
  }
  if (data.unserved.length) bypass("Unserved", data.unserved, total(data.unserved.map(({ load }) => load)));
  const sums = { from: new Map(), to: new Map() };
  for (const link of links) for (const end of ["from", "to"]) sums[end].set(link[end], (sums[end].get(link[end]) ?? 0) + link.weight);
  const columns = [["Suppliers", data.suppliers], ["Plants", data.plants.filter((plant) => plant.open)],
    ...stages.map((sites, at) => [at + 1 < stages.length ? "Hubs" : "Open DCs", sites]), ["Customers", groups]]
    .map(([title, sites]) => ({ title, sites })).filter(({ sites }) => sites.some((site) => sums.from.has(site) || sums.to.has(site)));
  const rows = greatest([1, ...columns.map(({ sites }) => sites.length)]);
  const height = Math.max(420, 20 * rows);
  const gap = 13;
  const nodes = new Map();
  const delivered = total(groups.map((group) => sums.to.get(group)));
  columns.forEach(({ title, sites }, column) => {
    const weights = new Map(sites.map((site) => [site, sums.from.get(site) ?? sums.to.get(site) ?? 0]));
    // Goods can bypass the hubs, so their column may be less than full.
    const whole = Math.max(total([...weights.values()]), title === "Hubs" ? delivered : 0);
    const scale = (height - gap * rows) / (whole || 1);
    let y = 30 + (gap * (rows - sites.length)) / 2;
    for (const [site, weight] of weights) {
      nodes.set(site, { x: 10 + (680 * column) / (columns.length - 1), y, size: weight * scale, entered: 0, left: 0 });
      y += weight * scale + gap;
    }
  });
  const ribbons = links.map(({ from, to, weight }) => {
    const [a, b] = [nodes.get(from), nodes.get(to)];
    const [aSize, bSize] = [(a.size * weight) / (sums.from.get(from) || 1), (b.size * weight) / (sums.to.get(to) || 1)];
    const [aY, bY, middle] = [a.y + a.left, b.y + b.entered, (a.x + b.x) / 2];
    a.left += aSize;
    b.entered += bSize;
    const d = `M${a.x + 10},${aY}C${middle},${aY} ${middle},${bY} ${b.x},${bY}v${bSize}` +
      `C${middle},${bY + bSize} ${middle},${aY + aSize} ${a.x + 10},${aY + aSize}z`;
    return svg("path", { d, style: `fill:${to.colour ?? "#76828f"};opacity:0.25` }, svg("title", {}, `${from.name} → ${to.name}: ${number(weight)}`));
  });
  const boxes = [...nodes].flatMap(([site, { x, y, size }]) => [
    svg("rect", { x, y, width: 10, height: Math.max(1, size), fill: site.colour ?? "#1b2733" }, svg("title", {}, site.name)),
    svg("text", { x: x + 15, y: y + size / 2 + 4, style: "fill:#1b2733" }, site.name.length > 28 ? `${site.name.slice(0, 27)}…` : site.name),
  ]);
  const titles = columns.map(({ title, sites }) => svg("text", { x: nodes.get(sites[0]).x, y: 14, "font-weight": 650 }, title));
  const diagram = svg("svg", { class: "chart diagram", viewBox: `0 0 810 ${height + 30}`, role: "img" }, ribbons, boxes, titles);
  return {
    section: card("wide", "The network", "The width of a band is its share of the weight moved. Point at one for its figures.", el("div", { class: "scroll" }, diagram)),
    draw: () => {},
  };
}
