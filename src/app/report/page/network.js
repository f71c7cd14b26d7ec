// A plan's data as sites and links, and the colours of its DCs.
"use strict";

const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
/** By two positions in the palette: 1 for the same colour, and near 0 for two that nobody would confuse. */
const LIKENESS = PALETTE.map((a) => PALETTE.map((b) =>
  Math.exp(-((Math.hypot(...channels(a).map((value, at) => value - channels(b)[at])) / 65) ** 2))));

/** By DC's name: a colour for each that some plan opens, the same in all, and as unlike those of its neighbours as can be. */
function dcColours(plans) {
  const mostCompared = 1500;
  const byName = new Map();
  plans.forEach((plan, position) => plan.dcs.filter(({ open }) => open).forEach(({ name, at }) => {
    if (!byName.has(name)) byName.set(name, { name, at, open: [] });
    byName.get(name).open[position] = true;
  }));
  const dcs = [...byName.values()];
  dcs.forEach((dc, at) => (dc.choice = at % PALETTE.length));
  const placed = dcs.length <= mostCompared ? dcs.filter(({ at }) => at) : [];
  const nearness = (a, b) => {
    const squeeze = plans[0].planar ? 1 : Math.cos((a.at[0] * Math.PI) / 180);
    const areSeenTogether = a.open.some((open, at) => open && b.open[at]);
    return (areSeenTogether ? 1 : 0.05) / (1e-9 + Math.hypot(a.at[0] - b.at[0], squeeze * (a.at[1] - b.at[1])) ** 2);
  };
  for (let pass = 0; pass < 3; ++pass) {
    for (const dc of placed) {
      const around = PALETTE.map(() => 0);
      for (const other of placed) if (other !== dc) around[other.choice] += nearness(dc, other);
      const clashes = LIKENESS.map((likeness) => total(likeness.map((alike, at) => alike * around[at])));
      dc.choice = clashes.indexOf(least(clashes));
    }
  }
  return new Map(dcs.map(({ name, choice }) => [name, colour(choice)]));
}

/** Replaces the positions in a plan's data by the things that they stand for. */
function linked(data, colours) {
  data.dcs.forEach((dc) => (dc.colour = dc.open ? colours.get(dc.name) : undefined));
  const links = (rows, origins, destinations) => rows.map(([from, to, weight]) => ({ from: origins[from], to: destinations[to], weight }));
  for (const [hub, , weight] of data.transferLinks) data.dcs[hub].passed = (data.dcs[hub].passed ?? 0) + weight;
  const source = (dc, plant) => data.dcs[dc] ?? data.plants[plant];
  return {
    ...data,
    supplierLinks: links(data.supplierLinks, data.suppliers, data.plants),
    plantLinks: links(data.plantLinks, data.plants, data.dcs),
    transferLinks: links(data.transferLinks, data.dcs, data.dcs),
    flowLimitRows: data.flowLimits?.rows.map(([name, used, least, most, binds]) => ({ name: capitalised(name), used, least, most, binds })),
    supply: data.supply.map(([supplier, material, used, capacity]) =>
      ({ name: `${data.materials[material]} from ${data.suppliers[supplier].name}`, used, capacity })),
    customers: data.deliveries.rows.map(([name, at, dc, share, load, freight, mode, distance, days, dcBefore, product, plant, plantBefore]) =>
      ({ name, at, source: source(dc, plant), direct: dc < 0, product: data.products[product], share, load, freight, mode: data.modes[mode], distance, days,
        before: source(dcBefore, plantBefore) })),
    unserved: data.unmet.rows.map(([name, at, product, share, load, cost]) => ({ name, at, product: data.products[product], share, load, cost })),
  };
}

const sizedName = (dc) => (dc.open && dc.size ? `${dc.name} (${dc.size})` : dc.name);
/** The plans of one page. A missing one stays missing. */
function linkedPlans(plans) {
  const colours = plans.some(Boolean) && dcColours(plans.filter(Boolean));
  return plans.map((plan) => plan && linked(plan, colours));
}

const located = (sites) => sites.filter(({ at }) => at);
