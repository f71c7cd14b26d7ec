// The network on a map, with Leaflet.
"use strict";

/** Each is an element of the page. The largest unserved loads get them. */
const MOST_CROSSES = 2000;

/** Names that are placed anew whenever the map has moved. `sites` are {at, radius, text}, by importance. */
function addLabels(map, holder, sites, place) {
  const layer = svg("svg", { class: "labels" });
  holder.append(layer);
  const redraw = () => {
    const pointOf = (at) => map.latLngToContainerPoint(place(at));
    const marks = sites.map((site) => ({ ...site, ...pointOf(site.at) }));
    const labeller = new Labeller(map.getSize().x, map.getSize().y, marks);
    layer.replaceChildren();
    filled(layer, {}, drawLabels(labeller.labelSites(marks, 12), labeller.labelTowns(pointOf, 10, 25)));
  };
  map.on("movestart zoomstart", () => layer.replaceChildren()).on("moveend resize", redraw);
  redraw();
}

function addLand(map, isCutElsewhere) {
  map.createPane("land").style.zIndex = 300;
  const style = { renderer: L.canvas({ pane: "land" }), color: "#aab4bf", weight: 1, fillColor: "#fbfaf6", fillOpacity: 1, interactive: false };
  for (const turn of isCutElsewhere ? [0, 360] : [0]) {
    const moved = (lines) => lines.map((line) => line.map(([north, east]) => [north, east + turn]));
    for (const polygon of land().countries) L.polygon(moved(polygon), style).addTo(map);
    L.polyline(moved(land().borders), { ...style, color: "#d3d8de" }).addTo(map);
  }
}

function drawMap(holder, data) {
  const projection = data.planar ? { crs: L.CRS.Simple, minZoom: -20, maxZoom: 20 } : { minZoom: 1, maxZoom: 13 };
  const map = L.map(holder, { preferCanvas: true, zoomSnap: 0.25, scrollWheelZoom: false, ...projection });
  map.once("focus", () => map.scrollWheelZoom.enable());
  map.attributionControl.setPrefix("Leaflet").addAttribution(data.planar ? "" : "Natural Earth, GeoNames");
  const everywhere = located([...data.suppliers, ...data.plants, ...data.dcs, ...data.customers, ...data.unserved]);
  const place = turningFor(everywhere, data.planar);
  // A flow across the map's edge takes the short way, so it is drawn once from each end.
  const route = (from, to) => {
    const turn = data.planar ? 0 : 360 * Math.round((to[1] - from[1]) / 360);
    return turn ? [[from, [to[0], to[1] - turn]], [[from[0], from[1] + turn], to]] : [from, to];
  };
  map.fitBounds(everywhere.map(({ at }) => place(at)), { padding: [28, 28], maxZoom: data.planar ? 12 : 10 });
  addLand(map, everywhere.some(({ at }) => place(at)[1] > 180));

  const explained = (layer, name, ...lines) =>
    layer.bindTooltip(() => el("div", {}, el("b", {}, name), lines.map((line) => el("div", {}, line))), { sticky: true });
  const flows = (links, style) => {
    const most = greatest(links.map(({ weight }) => weight)) || 1;
    return L.layerGroup(links.filter(({ from, to }) => from.at && to.at).map(({ from, to, weight, part }) =>
      explained(L.polyline(route(place(from.at), place(to.at)), style(weight / most, from, part)), `${from.name} → ${to.name}`, `Weight ${number(weight)}`)));
  };
  const marker = (site, kind, size, ...lines) => {
    const html = el("i", { class: `site ${kind}`, style: site.colour ? `background:${site.colour}` : "" });
    const icon = L.divIcon({ html, className: "", iconSize: [size, size] });
    return explained(L.marker(place(site.at), { icon, zIndexOffset: { dc: 500, hub: 750, plant: 1000 }[kind] ?? 0 }), site.name, ...lines);
  };
  const open = located(data.dcs).filter((dc) => dc.open);
  const crowded = data.customers.length > 300;
  const heaviest = greatest(data.customers.map(({ load }) => load)) || 1;
  const busiest = greatest(open.map(({ used }) => used)) || 1;
  const useOf = (site) => `${number(site.used)} of ${site.capacity === null ? "unlimited capacity" : number(site.capacity)}`;

  const deliveries = (direct) => data.customers.filter((row) => row.direct === direct).map((row) => ({ from: row.source, to: row, weight: row.load, part: Math.max(0.1, row.share) }));
  const closedDcs = located(data.dcs).filter((dc) => !dc.open);

  const layers = [
    ["Supplier flows", !crowded, flows(data.supplierLinks, (share) => ({ color: "#a98b5d", weight: 1 + 2 * share, opacity: 0.7, dashArray: "3 5" }))],
    ["Plant flows", data.plantLinks.length <= 40, flows(data.plantLinks, (share) => ({ color: "#1b2733", weight: 1 + 4 * share, opacity: 0.35 }))],
    ["Transfers", true, flows(data.transferLinks, (share) => ({ color: "#5b3f94", weight: 2 + 4 * share, opacity: 0.75 }))],
    ["Customer flows", true, flows(deliveries(false),
      (share, dc, part) => ({ color: dc.colour, weight: (crowded ? 0.6 : 1) + 1.5 * share, opacity: part * (crowded ? 0.4 : 0.65) }))],
    ["Direct flows", true, flows(deliveries(true), (share) => ({ color: "#1b2733", weight: 1 + 1.5 * share, opacity: 0.7, dashArray: "7 4" }))],
    ["Closed DCs", closedDcs.length <= 200, L.layerGroup(closedDcs.map((dc) => marker(dc, "closed", crowded ? 8 : 13, "Closed DC")))],
  ].filter(([, , layer]) => layer.getLayers().length);
  const buttons = layers.map(([label, shown, layer]) => {
    if (shown) layer.addTo(map);
    const button = el("button", { "aria-pressed": shown }, label);
    button.onclick = () => button.setAttribute("aria-pressed", (map.hasLayer(layer) ? map.removeLayer(layer) : map.addLayer(layer)).hasLayer(layer));
    return button;
  });
  holder.before(el("div", { class: "controls" }, buttons));

  for (const row of located(data.customers)) {
    const radius = (crowded ? 1.5 : 2.5) + (crowded ? 2.5 : 4) * Math.sqrt(row.load / heaviest);
    explained(L.circleMarker(place(row.at), { radius, stroke: false, fillColor: row.source.colour ?? "#1b2733", fillOpacity: 0.9 }), row.name,
      `Served by ${row.source.name}`, `Load ${number(row.load)}`).addTo(map);
  }
  for (const row of located(data.unserved).slice(0, MOST_CROSSES)) marker(row, "unserved", crowded ? 7 : 11, `Unserved: ${loadInWords(row.load)}`).addTo(map);
  for (const site of located(data.suppliers)) marker(site, "supplier", 13, "Supplier").addTo(map);
  for (const site of located(data.plants)) marker(site, site.open ? "plant" : "shut", 13, site.open ? `Plant, using ${useOf(site)}` : "Closed plant").addTo(map);
  const named = [];
  for (const dc of [...open].sort((a, b) => b.used - a.used)) {
    const size = (open.length > 40 ? 7 : 12) + (open.length > 12 ? 7 : 14) * Math.sqrt(dc.used / busiest);
    marker(dc, dc.passed ? "hub" : "dc", size, `Open ${dc.passed ? "hub" : "DC"}, with a load of ${useOf(dc)}`, plural(dc.customers, "customer"),
      dc.passed && `${number(dc.passed)} of it goes on to other DCs`).addTo(map);
    named.push({ at: dc.at, radius: size / 2 + 1, text: sizedName(dc) });
  }
  for (const plant of located(data.plants).filter((site) => site.open)) named.push({ at: plant.at, radius: 7, text: plant.name, kind: "plant" });
  addLabels(map, holder, named, place);
  return map;
}

/** The card, and what to do once it is on the page. */
function networkView(data) {
  const holder = el("div", { class: "map" });
  const kinds = [["dc", "Open DC"], ...(data.transferLinks.length ? [["hub", "Hub, which feeds other DCs"]] : []), ["closed", "Closed DC"], ["customer", "Customer, in its DC's colour"],
    ...(data.unserved.length ? [["unserved", "Unserved"]] : []), ...(data.plants.some(({ open }) => !open) ? [["shut", "Closed plant"]] : []),
    ...(data.plants.length ? [["plant", "Plant"]] : []), ...(data.suppliers.length ? [["supplier", "Supplier"]] : [])];
  const missing = [...data.suppliers, ...data.plants, ...data.dcs, ...data.customers].filter(({ at }) => !at).length;
  const about = "Drag to pan, click and scroll to zoom, and point at a site or a flow for its figures." +
    (missing ? ` Not shown for lack of coordinates: ${plural(missing, "site")}.` : "") +
    (data.deliveries.total > data.customers.length ? ` The largest ${number(data.customers.length)} deliveries are shown.` : "");
  return {
    section: card("wide", "The network", about, holder, legend(kinds.map(([kind, label]) => [el("i", { class: `site ${kind}` }), label]))),
    draw: () => drawMap(holder, data),
  };
}
