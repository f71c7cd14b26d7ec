// The network as a flow diagram, for instances without coordinates.
"use strict";

function networkView(data) {
  const open = data.dcs.filter((dc) => dc.open);
  const groups = open.map((dc) => ({ name: plural(dc.customers, "customer"), colour: dc.colour }));
  const stages = [data.supplierLinks, data.plantLinks, open.map((dc, at) => ({ from: dc, to: groups[at], weight: dc.used }))];
  // Direct deliveries and unmet demand pass the DCs' column under their own names.
  const direct = data.plants.filter((plant) => plant.direct > 0);
  const bypass = (name, customers, weight) => {
    open.push({ name, colour: "#76828f" });
    groups.push({ name: plural(new Set(customers.map((row) => row.name)).size, "customer"), colour: "#76828f" });
    stages[2].push({ from: open.at(-1), to: groups.at(-1), weight });
  };
  if (direct.length) {
    bypass("Direct", data.customers.filter((row) => row.direct), total(direct.map((plant) => plant.direct)));
    stages[1] = [...stages[1], ...direct.map((plant) => ({ from: plant, to: open.at(-1), weight: plant.direct }))];
  }
  if (data.unserved.length) bypass("Unserved", data.unserved, total(data.unserved.map(({ load }) => load)));
  const columns = [["Suppliers", data.suppliers], ["Plants", data.plants.filter((plant) => plant.open)], ["Open DCs", open], ["Customers", groups]]
    .map(([title, sites], at) => ({ title, sites, leaving: stages[at] ?? [], entering: stages[at - 1] ?? [] }))
    .filter(({ leaving, entering }) => leaving.length + entering.length);
  const rows = greatest([1, ...columns.map(({ sites }) => sites.length)]);
  const height = Math.max(420, 20 * rows);
  const gap = 13;
  const nodes = new Map();
  columns.forEach(({ sites, leaving, entering }, column) => {
    const weights = new Map(sites.map((site) => [site, 0]));
    for (const link of leaving.length ? leaving : entering) {
      const site = leaving.length ? link.from : link.to;
      weights.set(site, weights.get(site) + link.weight);
    }
    const scale = (height - gap * rows) / (total([...weights.values()]) || 1);
    let y = 30 + (gap * (rows - sites.length)) / 2;
    for (const [site, weight] of weights) {
      nodes.set(site, { x: 10 + (680 * column) / (columns.length - 1), y, size: weight * scale, entered: 0, left: 0 });
      y += weight * scale + gap;
    }
  });
  const ribbons = stages.flatMap((links) => {
    const sums = { from: new Map(), to: new Map() };
    for (const link of links) for (const end of ["from", "to"]) sums[end].set(link[end], (sums[end].get(link[end]) ?? 0) + link.weight);
    return links.map(({ from, to, weight }) => {
      const [a, b] = [nodes.get(from), nodes.get(to)];
      const [aSize, bSize] = [(a.size * weight) / (sums.from.get(from) || 1), (b.size * weight) / (sums.to.get(to) || 1)];
      const [aY, bY, middle] = [a.y + a.left, b.y + b.entered, (a.x + b.x) / 2];
      a.left += aSize;
      b.entered += bSize;
      const d = `M${a.x + 10},${aY}C${middle},${aY} ${middle},${bY} ${b.x},${bY}v${bSize}` +
        `C${middle},${bY + bSize} ${middle},${aY + aSize} ${a.x + 10},${aY + aSize}z`;
      return svg("path", { d, style: `fill:${to.colour ?? "#76828f"};opacity:0.25` }, svg("title", {}, `${from.name} → ${to.name}: ${number(weight)}`));
    });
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
