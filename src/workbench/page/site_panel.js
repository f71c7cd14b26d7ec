// What a click on a site or a customer tells.
"use strict";

const facts = (rows) => el("dl", {}, rows.filter((row) => row && row[1]).map(([label, text]) => [el("dt", {}, label), el("dd", {}, text)]));
const namesOnLinks = (links, end, other, site) => andList(links.filter((link) => link[end] === site).map((link) => link[other].name), 4);

function dcFacts(dc, plan) {
  const fixed = ["Fixed cost", money(dc.fixedCost)];
  if (!dc.open) return [["Status", dc.forced ? "Closed, as it must be" : "Closed"], fixed, ["Capacity", dc.capacity === null ? "unlimited" : loadInWords(dc.capacity)]];
  const freight = total(plan.customers.filter(({ source }) => source === dc).map((row) => row.freight));
  return [["Status", `Open${dc.size ? ` at ${dc.size}` : ""}${dc.forced ? ", as it must be" : ""}`], ["Load", useOf(dc)], ["Serves", plural(dc.customers, "customer")],
    ["Supplied by", namesOnLinks([...plan.plantLinks, ...plan.transferLinks], "to", "from", dc)], fixed,
    dc.handlingCost > 0 && ["Handling", money(dc.handlingCost * dc.used)], dc.stock > 0 && ["Stock", money(dc.stock)],
    plan.deliveries.total === plan.customers.length && ["Freight to customers", money(freight)]];
}

function customerFacts(name, view) {
  const rows = view.plan.customers.filter((row) => row.name === name);
  const unserved = total(view.plan.unserved.filter((row) => row.name === name).map(({ load }) => load));
  const sources = new Map(rows.map(({ source, distance }) => [source.name, distance === null ? source.name : `${source.name} (${distanceInWords(distance)})`]));
  const cost = view.costs_to_serve?.find(([customer]) => customer === name)?.[1];
  return [["Load", number(unserved + total(rows.map(({ load }) => load)))], ["Served by", andList([...sources.values()], 4) || "nobody"], unserved > 0 && ["Unserved", number(unserved)],
    ["Freight to it", money(total(rows.map(({ freight }) => freight)))], cost !== undefined && ["Cost to serve", money(cost)]];
}

const plantFacts = (plant, plan) => [["Status", plant.open ? "Open" : "Closed"], ["Load", useOf(plant)], ["Fixed cost", money(plant.fixedCost)],
  ["Supplies", namesOnLinks(plan.plantLinks, "from", "to", plant)]];

/** Undefined if the plan has no such site. */
function siteIn(plan, { kind, name }) {
  const sites = { dc: plan.dcs, plant: plan.plants, supplier: plan.suppliers, customer: [...plan.customers, ...plan.unserved] }[kind];
  return sites.find((site) => site.name === name);
}

function siteFacts(view, picked) {
  const site = siteIn(view.plan, picked);
  return facts({
    dc: () => dcFacts(site, view.plan),
    plant: () => plantFacts(site, view.plan),
    customer: () => customerFacts(site.name, view),
    supplier: () => [["Supplies", namesOnLinks(view.plan.supplierLinks, "from", "to", site) || "nobody"]],
  }[picked.kind]());
}
