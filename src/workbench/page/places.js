// Where the sites were placed, and moving one.
"use strict";

const PLACE_LOOKS = { customers: ["#1f6fb2", 2], dcs: ["#2a9468", 5], plants: ["#1b2733", 5], suppliers: ["#a98b5d", 4] };
const MOVED_SITES_HEADER = ["kind", "site", "latitude", "longitude"];

const placements = () => study.data.placements.map(([tableName, name, at, by, place, remark]) =>
  ({ kind: tableName.slice(0, -1), tableName, name, at, by, place, remark, isDoubtful: Boolean(remark) || !at || by === "region" || by === "country" }));
const placeInWords = ({ at, by, place, remark }) => remark || (!at ? "It has no place." : by === "coordinates" ? "By its coordinates." : `By its ${by}: ${place}.`);

async function moveSite({ kind, name }, [north, east]) {
  const sheet = study.data.sheets.find((one) => tablesOf(one).includes("moved_sites"));
  const page = sheet && await attempt(() => fetchRows(sheet.source));
  if (sheet && !page?.can_be_edited) return attempt(() => Promise.reject(new Error(`${sheet.source} is too long to be changed here.`)));
  const rows = page?.rows.map(({ cells }) => cells) ?? [MOVED_SITES_HEADER];
  const positions = MOVED_SITES_HEADER.map((column) => rows[0].findIndex((header) => sameWord(header, column)));
  const row = [];
  [kind, name, north.toFixed(5), (east - 360 * Math.round(east / 360)).toFixed(5)].forEach((text, at) => (row[positions[at]] = text));
  const others = rows.filter((cells) => cells[positions[0]] !== kind || cells[positions[1]] !== name);
  return changeFiles("sheet", { source: sheet?.source ?? "moved_sites.csv", rows: [...others, Array.from(row, (text) => text ?? "")] });
}

class PlacesView {
  constructor() {
    this.holder = el("div", { class: "map", "aria-label": "A map of the sites" });
    this.picked = null;
    this.element = el("div", { class: "beside" }, el("div", {}, this.holder,
      legend([...Object.entries(PLACE_LOOKS), ["doubtful", ["#e0752d"]]].map(([name, [look]]) => [el("i", { class: "dot", style: `background:${look}` }), spaced(name)]))),
    el("div", {}, region(() => [study.data.stamp, this.picked], () => this.mover()), region(() => study.data.stamp, () => this.doubts())));
  }

  site() {
    return placements().find(({ kind, name }) => kind === this.picked?.kind && name === this.picked.name);
  }

  pick({ kind, name, at }, pans) {
    this.picked = { kind, name };
    if (pans && at) this.base.map.panTo(this.base.place(at), { animate: false });
    redraw();
  }

  showDots(sites) {
    this.holder.hidden = !sites.length;
    if (!sites.length) return;
    const key = [least, greatest].flatMap((edge) => [0, 1].map((axis) => Math.round(edge(sites.map(({ at }) => at[axis])) / 10))).join();
    if (key !== this.extent) {
      this.base?.map.remove();
      this.holder.replaceChildren();
      this.base = baseMap(this.holder, sites, false);
      this.dots = new Dots(this.base, (dot, { lat, lng }) => (dot ? this.pick(dot) : this.site() && !this.site().at && moveSite(this.site(), [lat, lng])));
      addLabels(this.base)([]);
      this.extent = key;
    }
    const dots = sites.map((site) => ({ ...site, colour: site.isDoubtful ? "#e0752d" : PLACE_LOOKS[site.tableName][0],
      radius: site.isDoubtful ? 6 : PLACE_LOOKS[site.tableName][1], lines: () => [placeInWords(site)] }));
    this.dots.show(dots.sort((a, b) => a.radius - b.radius));
  }

  doubts() {
    const mostListed = 100;
    const all = placements();
    const doubtful = all.filter(({ isDoubtful }) => isDoubtful);
    const search = el("input", { type: "search", list: offering("placed-sites", all.slice(0, 20000).map(({ name }) => name)) });
    const find = () => all.filter(({ name }) => sameWord(name, search.value)).slice(0, 1).forEach((site) => this.pick(site, true));
    return [form(find, labelled("Find a site", search), submitButton("Show")),
      el("h3", {}, all.length ? `${plural(all.length, "site")}, of which ${doubtful.length ? number(doubtful.length) : "none"} ${doubtful.length === 1 ? "is" : "are"} in doubt` : "No site has a place on the globe yet."),
      el("div", { class: "scroll" }, doubtful.slice(0, mostListed).map((site) =>
        el("div", { class: "doubt" }, button(site.name, () => this.pick(site, true), { class: "link" }), note(placeInWords(site)))))];
  }

  mover() {
    if (this.stamp !== study.data.stamp) this.showDots(located(placements()));
    this.stamp = study.data.stamp;
    this.pin?.remove();
    const site = this.site();
    if (!site) return note("Click a site to see how it was placed, and to move it.");
    if (site.at) {
      const icon = L.divIcon({ html: el("i", { class: "site pin" }), className: "", iconSize: [22, 22] });
      this.pin = L.marker(this.base.place(site.at), { icon, draggable: true, keyboard: false }).addTo(this.base.map);
      this.pin.on("dragend", () => moveSite(site, [this.pin.getLatLng().lat, this.pin.getLatLng().lng]));
    }
    const degrees = [90, 180].map((most, at) => el("input", { type: "number", step: "any", min: -most, max: most, required: "", value: site.at?.[at] ?? "" }));
    return [el("h3", {}, `${site.name} (${spaced(site.kind)})`), note(`${placeInWords(site)} ${site.at ? "Drag its ring" : "Click the map"}, or type where it is.`),
      form(() => moveSite(site, degrees.map(({ value }) => Number(value))), labelled("Latitude", degrees[0]), labelled("Longitude", degrees[1]), submitButton("Move it"))];
  }
}
