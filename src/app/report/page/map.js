// The network on a map, with Leaflet.
"use strict";

/** Each is an element of the page. The largest unserved loads get them. */
const MOST_CROSSES = 2000;

/** Names that are placed anew whenever the map has moved. Gives a function that takes the sites, as {at, radius, text} by importance. */
function addLabels({ map, place }) {
  const layer = svg("svg", { class: "labels" });
  map.getContainer().append(layer);
  let sites = [];
  const redraw = () => {
    const pointOf = (at) => map.latLngToContainerPoint(place(at));
    const marks = sites.map((site) => ({ ...site, ...pointOf(site.at) }));
    const labeller = new Labeller(map.getSize().x, map.getSize().y, marks);
    layer.replaceChildren();
    filled(layer, {}, drawLabels(labeller.labelSites(marks, 12), labeller.labelTowns(pointOf, 10, 25)));
  };
  map.on("movestart zoomstart", () => layer.replaceChildren()).on("moveend resize", redraw);
  return (named) => {
    sites = named;
    redraw();
  };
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

/** The land, with these sites in view. `place` gives where on it a site's coordinates lie. */
function baseMap(holder, sites, planar) {
  const projection = planar ? { crs: L.CRS.Simple, minZoom: -20, maxZoom: 20 } : { minZoom: 1, maxZoom: 13 };
  const map = L.map(holder, { preferCanvas: true, zoomSnap: 0.25, scrollWheelZoom: false, ...projection });
  map.once("focus", () => map.scrollWheelZoom.enable());
  map.attributionControl.setPrefix("Leaflet").addAttribution(planar ? "" : "Natural Earth, GeoNames");
  const place = turningFor(sites, planar);
  map.fitBounds(sites.map(({ at }) => place(at)), { padding: [28, 28], maxZoom: planar ? 12 : 10 });
  addLand(map, sites.some(({ at }) => place(at)[1] > 180));
  return { map, place };
}

const explained = (layer, name, ...lines) => layer.bindTooltip(() => explanationOf(name, lines), { sticky: true });
const useOf = (site) => `${number(site.used)} of ${site.capacity === null ? "unlimited capacity" : number(site.capacity)}`;
const sitesOf = (data) => located([...data.suppliers, ...data.plants, ...data.dcs, ...data.customers, ...data.unserved]);

/** One plan after another. `onPick` gets the {kind, name} that was clicked or null, and the place. */
class PlanMap {
  constructor(holder, first, onPick = () => {}) {
    this.base = baseMap(holder, sitesOf(first), first.planar);
    Object.assign(this, { onPick, map: this.base.map, choices: new Map(), controls: el("div", { class: "controls" }) });
    this.layers = L.layerGroup().addTo(this.map);
    this.dots = new Dots(this.base, (dot, at) => onPick(dot && { kind: "customer", name: dot.name }, at));
    this.setLabels = addLabels(this.base);
    holder.before(this.controls);
  }

  /** `openBefore` holds the names of the DCs of a plan that it is compared with. */
  show(data, openBefore = null) {
    this.data = data;
    this.crowded = data.customers.length > 300;
    this.layers.clearLayers();
    this.controls.replaceChildren(...this.choosableLayers(openBefore).map((layer) => this.buttonFor(...layer)));
    this.showCustomers();
    this.showSites(openBefore);
  }

  flows(links, style) {
    // A flow across the map's edge takes the short way, so it is drawn once from each end.
    const route = (from, to) => {
      const turn = this.data.planar ? 0 : 360 * Math.round((to[1] - from[1]) / 360);
      return turn ? [[from, [to[0], to[1] - turn]], [[from[0], from[1] + turn], to]] : [from, to];
    };
    const most = greatest(links.map(({ weight }) => weight)) || 1;
    const { place } = this.base;
    return links.filter(({ from, to }) => from.at && to.at).map(({ from, to, weight, part }) =>
      explained(L.polyline(route(place(from.at), place(to.at)), style(weight / most, from, part)), `${from.name} → ${to.name}`, `Weight ${number(weight)}`));
  }

  marker(site, kind, look, size, ...lines) {
    const html = el("i", { class: `site ${look}`, style: site.colour ? `background:${site.colour}` : "", "data-name": site.name });
    const icon = L.divIcon({ html, className: "", iconSize: [size, size] });
    const marker = L.marker(this.base.place(site.at), { icon, keyboard: false, zIndexOffset: { dc: 500, new: 500, hub: 750, plant: 1000 }[look] ?? 0 });
    return explained(marker, site.name, ...lines).on("click", () => this.onPick({ kind, name: site.name }, marker.getLatLng()));
  }

  /** Each is a label, whether it is shown at first, and its parts. The many lines of a crowded map are the dots' own. */
  choosableLayers(openBefore) {
    const { data, crowded } = this;
    const deliveries = (direct) => data.customers.filter((row) => row.direct === direct).map((row) => ({ from: row.source, to: row, weight: row.load, part: Math.max(0.1, row.share) }));
    const closedDcs = located(data.dcs).filter((dc) => !dc.open && !openBefore?.has(dc.name));
    return [
      ["Supplier flows", !crowded, this.flows(data.supplierLinks, (share) => ({ color: "#a98b5d", weight: 1 + 2 * share, opacity: 0.7, dashArray: "3 5" }))],
      ["Plant flows", data.plantLinks.length <= 40, this.flows(data.plantLinks, (share) => ({ color: "#1b2733", weight: 1 + 4 * share, opacity: 0.35 }))],
      ["Transfers", true, this.flows(data.transferLinks, (share) => ({ color: "#5b3f94", weight: 2 + 4 * share, opacity: 0.75 }))],
      ["Customer flows", data.customers.length <= 6000, crowded ? null :
        this.flows(deliveries(false), (share, dc, part) => ({ color: dc.colour, weight: 1 + 1.5 * share, opacity: 0.65 * part }))],
      ["Direct flows", true, this.flows(deliveries(true), (share) => ({ color: "#1b2733", weight: 1 + 1.5 * share, opacity: 0.7, dashArray: "7 4" }))],
      ["Closed DCs", closedDcs.length <= 200, closedDcs.map((dc) => this.marker(dc, "dc", "closed", crowded ? 8 : 13, "Closed DC"))],
    ].filter(([, , parts]) => !parts || parts.length);
  }

  buttonFor(label, atFirst, parts) {
    const layer = parts && L.layerGroup(parts);
    const choose = (isShown) => {
      this.choices.set(label, isShown);
      button.setAttribute("aria-pressed", isShown);
      if (!layer) this.dots.hasLines = isShown;
      else if (isShown) this.layers.addLayer(layer);
      else this.layers.removeLayer(layer);
    };
    const button = el("button", { onclick: () => {
      choose(!this.choices.get(label));
      this.dots.draw();
    } }, label);
    choose(this.choices.get(label) ?? atFirst);
    return button;
  }

  showCustomers() {
    const { data, crowded } = this;
    const heaviest = greatest(data.customers.map(({ load }) => load)) || 1;
    this.dots.show(located(data.customers).map(({ at, name, load, source, direct }) => ({
      at, name, colour: source.colour ?? "#1b2733", from: crowded && !direct && source.at,
      radius: (crowded ? 1.5 : 2.5) + (crowded ? 2.5 : 4) * Math.sqrt(load / heaviest),
      lines: () => [`Served by ${source.name}`, `Load ${number(load)}`],
    })));
    for (const row of located(data.unserved).slice(0, MOST_CROSSES))
      this.marker(row, "customer", "unserved", crowded ? 7 : 11, `Unserved: ${loadInWords(row.load)}`).addTo(this.layers);
  }

  showSites(openBefore) {
    const { data } = this;
    const add = (...parts) => this.marker(...parts).addTo(this.layers);
    for (const site of located(data.suppliers)) add(site, "supplier", "supplier", 13, "Supplier");
    for (const site of located(data.plants)) add(site, "plant", site.open ? "plant" : "shut", 13, site.open ? `Plant, using ${useOf(site)}` : "Closed plant");
    const open = located(data.dcs).filter((dc) => dc.open).sort((a, b) => b.used - a.used);
    const named = [];
    for (const dc of open) {
      const size = (open.length > 40 ? 7 : 12) + (open.length > 12 ? 7 : 14) * Math.sqrt(dc.used / (open[0].used || 1));
      const isNew = openBefore && !openBefore.has(dc.name);
      add(dc, "dc", dc.passed ? "hub" : isNew ? "new" : "dc", size, `Open ${dc.passed ? "hub" : "DC"}, with a load of ${useOf(dc)}`, plural(dc.customers, "customer"),
        dc.passed && `${number(dc.passed)} of it goes on to other DCs`);
      named.push({ at: dc.at, radius: size / 2 + 1, text: sizedName(dc), kind: isNew ? "new" : undefined });
    }
    for (const dc of located(data.dcs).filter(({ open: isOpen, name }) => !isOpen && openBefore?.has(name))) {
      add(dc, "dc", "gone", 15, "It closes");
      named.push({ at: dc.at, radius: 8, text: dc.name, kind: "gone" });
    }
    for (const plant of located(data.plants).filter((site) => site.open)) named.push({ at: plant.at, radius: 7, text: plant.name, kind: "plant" });
    this.setLabels(named);
  }
}

function drawMap(holder, data) {
  const plans = new PlanMap(holder, data);
  plans.show(data);
  return plans.map;
}

function mapLegend(data, compares = false) {
  const kinds = [["dc", "Open DC"], compares && ["new", "Opens"], compares && ["gone", "Closes"], data.transferLinks.length && ["hub", "Hub, which feeds other DCs"],
    ["closed", "Closed DC"], ["customer", "Customer, in its DC's colour"], data.unserved.length && ["unserved", "Unserved"],
    data.plants.some(({ open }) => !open) && ["shut", "Closed plant"], data.plants.length && ["plant", "Plant"], data.suppliers.length && ["supplier", "Supplier"]];
  return legend(kinds.filter(Boolean).map(([kind, label]) => [el("i", { class: `site ${kind}` }), label]));
}

/** The card, and what to do once it is on the page. */
function networkView(data) {
  const holder = el("div", { class: "map" });
  const missing = [...data.suppliers, ...data.plants, ...data.dcs, ...data.customers].filter(({ at }) => !at).length;
  const about = "Drag to pan, click and scroll to zoom, and point at a site or a flow for its figures." +
    (missing ? ` Not shown for lack of coordinates: ${plural(missing, "site")}.` : "") +
    (data.deliveries.total > data.customers.length ? ` The largest ${number(data.customers.length)} deliveries are shown.` : "");
  return {
    section: card("wide", "The network", about, holder, mapLegend(data)),
    draw: () => drawMap(holder, data),
  };
}
