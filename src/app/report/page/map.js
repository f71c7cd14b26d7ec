// The network on a map, with Leaflet.
"use strict";

/** The TopoJSON's countries as rings of [latitude, longitude], kept in one piece across the date line. */
function countryRings({ arcs, transform: { scale, translate }, objects }) {
  const lines = arcs.map((steps) => {
    let [x, y] = [0, 0];
    return steps.map(([dx, dy]) => [(y += dy) * scale[1] + translate[1], (x += dx) * scale[0] + translate[0]]);
  });
  const ring = (parts) => {
    let previous = null;
    return parts.flatMap((part) => (part < 0 ? [...lines[~part]].reverse() : lines[part])).map(([north, east]) => {
      previous = east - 360 * Math.round((east - (previous ?? east)) / 360);
      return [north, previous];
    });
  };
  const land = objects.countries.geometries.filter(({ properties }) => properties.name !== "Antarctica");
  return land.flatMap((country) => (country.type === "Polygon" ? [country.arcs] : country.arcs)).map((rings) => rings.map(ring));
}

/** The longitude at which to cut the globe: the date line, unless the sites leave a clearly wider gap elsewhere. */
function westernEdge(longitudes) {
  const sorted = longitudes.map((east) => east - 360 * Math.round(east / 360)).sort((a, b) => a - b);
  let [edge, widest] = [-180, 1.5 * (sorted[0] + 360 - sorted.at(-1))];
  sorted.slice(1).forEach((east, before) => {
    if (east - sorted[before] > widest) [edge, widest] = [(east + sorted[before]) / 2, east - sorted[before]];
  });
  return edge;
}

function drawMap(holder, data) {
  const projection = data.planar ? { crs: L.CRS.Simple, minZoom: -20, maxZoom: 20 } : { minZoom: 1, maxZoom: 13 };
  const map = L.map(holder, { preferCanvas: true, zoomSnap: 0.25, scrollWheelZoom: false, ...projection });
  map.once("focus", () => map.scrollWheelZoom.enable());
  map.attributionControl.setPrefix("Leaflet").addAttribution(data.planar ? "" : "Outlines: Natural Earth");
  const everywhere = [...data.suppliers, ...data.plants, ...data.dcs, ...data.customers, ...data.unserved].filter(({ at }) => at);
  const edge = westernEdge(everywhere.map(({ at }) => at[1]));
  const place = ([north, east]) => [north, data.planar ? east : east - 360 * Math.floor((east - edge) / 360)];
  // A flow across the map's edge takes the short way, so it is drawn once from each end.
  const route = (from, to) => {
    const turn = data.planar ? 0 : 360 * Math.round((to[1] - from[1]) / 360);
    return turn ? [[from, [to[0], to[1] - turn]], [[from[0], from[1] + turn], to]] : [from, to];
  };
  map.fitBounds(everywhere.map(({ at }) => place(at)), { padding: [28, 28], maxZoom: data.planar ? 12 : 10 });
  map.createPane("land").style.zIndex = 300;
  const land = { renderer: L.canvas({ pane: "land" }), color: "#b9c2cb", weight: 1, fillColor: "#fbfaf6", fillOpacity: 1, interactive: false };
  for (const polygon of data.planar ? [] : countryRings(embedded("countries"))) {
    L.polygon(polygon, land).addTo(map);
    if (edge > -180) L.polygon(polygon.map((ring) => ring.map(([north, east]) => [north, east + 360])), land).addTo(map);
  }

  const explained = (layer, name, ...lines) =>
    layer.bindTooltip(() => el("div", {}, el("b", {}, name), lines.map((line) => el("div", {}, line))), { sticky: true });
  const flows = (links, style) => {
    const most = greatest(links.map(({ weight }) => weight)) || 1;
    return L.layerGroup(links.filter(({ from, to }) => from.at && to.at).map(({ from, to, weight }) =>
      explained(L.polyline(route(place(from.at), place(to.at)), style(weight / most, from)), `${from.name} → ${to.name}`, `Weight ${number(weight)}`)));
  };
  const marker = (site, kind, size, ...lines) => {
    const html = el("i", { class: `site ${kind}`, style: site.colour ? `background:${site.colour}` : "" });
    const icon = L.divIcon({ html, className: "", iconSize: [size, size] });
    return explained(L.marker(place(site.at), { icon, zIndexOffset: { dc: 500, hub: 750, plant: 1000 }[kind] ?? 0 }), site.name, ...lines);
  };
  const located = (sites) => sites.filter(({ at }) => at);
  const open = located(data.dcs).filter((dc) => dc.open);
  const crowded = data.customers.length > 300;
  const heaviest = greatest(data.customers.map(({ load }) => load)) || 1;
  const busiest = greatest(open.map(({ used }) => used)) || 1;
  const useOf = (site) => `${number(site.used)} of ${site.capacity === null ? "unlimited capacity" : number(site.capacity)}`;

  const deliveries = (direct) => data.customers.filter((row) => row.direct === direct).map((row) => ({ from: row.source, to: row, weight: row.load }));
  const closedDcs = located(data.dcs).filter((dc) => !dc.open);

  const layers = [
    ["Supplier flows", !crowded, flows(data.supplierLinks, (share) => ({ color: "#a98b5d", weight: 1 + 2 * share, opacity: 0.7, dashArray: "3 5" }))],
    ["Plant flows", data.plantLinks.length <= 40, flows(data.plantLinks, (share) => ({ color: "#1b2733", weight: 1 + 4 * share, opacity: 0.35 }))],
    ["Transfers", true, flows(data.transferLinks, (share) => ({ color: "#5b3f94", weight: 2 + 4 * share, opacity: 0.75 }))],
    ["Customer flows", true, flows(deliveries(false),
      (share, dc) => ({ color: dc.colour, weight: (crowded ? 0.6 : 1) + 1.5 * share, opacity: crowded ? 0.4 : 0.65 }))],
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
  for (const row of located(data.unserved)) {
    explained(L.circleMarker(place(row.at), { radius: crowded ? 3 : 6, color: "#c2455b", weight: 2, fillOpacity: 0 }), row.name,
      `Unserved: a load of ${number(row.load)}`).addTo(map);
  }
  for (const site of located(data.suppliers)) marker(site, "supplier", 13, "Supplier").addTo(map);
  for (const site of located(data.plants)) marker(site, site.open ? "plant" : "shut", 13, site.open ? `Plant, using ${useOf(site)}` : "Closed plant").addTo(map);
  for (const dc of open) {
    const size = (open.length > 40 ? 7 : 12) + (open.length > 12 ? 7 : 14) * Math.sqrt(dc.used / busiest);
    marker(dc, dc.passed ? "hub" : "dc", size, `Open ${dc.passed ? "hub" : "DC"}, with a load of ${useOf(dc)}`, plural(dc.customers, "customer"),
      dc.passed && `${number(dc.passed)} of it goes on to other DCs`).addTo(map);
    if (open.length > 12 && !(dc.passed && open.filter(({ passed }) => passed).length <= 12)) continue;
    L.tooltip({ permanent: true, direction: "right", offset: [size / 2 - 2, 0], className: "place" })
      .setLatLng(place(dc.at)).setContent(el("span", {}, sizedName(dc))).addTo(map);
  }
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
