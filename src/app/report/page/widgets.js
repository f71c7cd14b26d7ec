// The building blocks of both pages. Text enters the page only through `append`, so a name can never become markup.
"use strict";

const PALETTE = ["#1f6fb2", "#e0752d", "#2a9468", "#c2455b", "#7f5fb5", "#1aa0b0", "#b08a1a", "#cf68ab", "#66803a", "#8a5a44"];
const COST_LABELS = {
  dc_fixed: "DC fixed cost",
  dc_handling: "DC handling",
  production: "Production",
  materials: "Materials",
  supplier_freight: "Freight to plants",
  plant_freight: "Freight to DCs",
  customer_freight: "Freight to customers",
  plant_fixed: "Plant fixed cost",
  direct_freight: "Direct freight",
  unmet_demand: "Unmet demand",
  transfer_freight: "Freight between DCs",
  carbon: "Price of CO₂",
  stock: "Stock",
  opening: "Opening sites",
  closing: "Closing sites",
};

const embedded = (id) => JSON.parse(document.getElementById(id).textContent);
/** "km" or "mi". */
const distanceUnit = () => embedded("words").distance;
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const greatest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);
const least = (values) => -greatest(values.map((value) => -value));
const colour = (index) => PALETTE[index % PALETTE.length];
const baseName = (path) => path.split("/").filter(Boolean).pop() ?? path;

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const number = (value) => (Math.abs(value) >= 1000 ? WHOLE : SMALL).format(value);
const signed = (value) => (value > 0 ? "+" : "") + number(value).replace("-", "−");
const percent = (part, whole = 1, digits = 1) => `${(whole > 0 ? (100 * part) / whole : 0).toFixed(digits)}%`;
const plural = (size, noun) => `${number(size)} ${noun}${size === 1 ? "" : "s"}`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const nameList = (names) => names.join(", ") || "none";

/** Replaces the positions in a plan's data by the things that they stand for. A DC keeps its colour in all `periods`. */
function linked(data, periods = [data]) {
  data.dcs.filter((_, at) => periods.some(({ dcs }) => dcs[at].open)).forEach((dc, at) => (dc.colour = dc.open ? colour(at) : undefined));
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
/** What a plan opens and closes against another, with the plants marked as such. */
const opened = (plan) => [...plan.opens ?? [], ...(plan.opens_plants ?? []).map((name) => `plant ${name}`)];
const closed = (plan) => [...plan.closes ?? [], ...(plan.closes_plants ?? []).map((name) => `plant ${name}`)];

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child != null && child !== false));
  return node;
}

const el = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const note = (text) => el("p", { class: "note" }, text);
const bullets = (lines) => el("ul", {}, lines.map((line) => el("li", {}, line)));
const card = (width, title, about, ...content) =>
  el("section", { class: `card ${width}` }, el("h2", {}, title), note(about), ...content);
const figure = (label, value, about, tone = "") =>
  el("div", { class: "card" }, note(label), el("strong", { class: tone }, value), note(about));
const swatch = (background) => el("i", { class: "swatch", style: `background:${background}` });
const legend = (entries) => el("div", { class: "legend" }, entries.map((entry) => el("span", {}, entry)));

function showPage(title, about, ...sections) {
  document.title = title;
  filled(document.getElementById("page"), {}, [el("header", {}, el("h1", {}, title), note(about)), ...sections]);
}

/** Rows of {label, text} with either {share, tick, binds} or {parts: [{share, colour, title}]}. */
function bars(rows) {
  const width = (share) => `${100 * Math.min(1, share)}%`;
  const track = (row) => el("div", { class: "track" },
    row.parts?.map((part) => el("div", { style: `width:${width(part.share)};background:${part.colour}`, title: part.title })) ??
      el("div", { class: row.binds ? "fill binds" : "fill", style: `width:${width(row.share)}` }),
    row.tick > 0 && el("div", { class: "tick", style: `left:${width(row.tick)}` }));
  return el("div", { class: "bars" }, rows.flatMap((row) => [
    el("div", { class: "label", title: row.label }, row.label),
    track(row),
    el("div", { class: row.binds ? "value warn" : "value" }, row.text),
  ]));
}

/** A heading that ends in # is that of a column of numbers. */
function table(headings, rows, onHeading = null) {
  const style = (column) => (headings[column].endsWith("#") ? { class: "number" } : {});
  const head = headings.map((heading, column) =>
    el("th", { ...style(column), onclick: onHeading && (() => onHeading(column)) }, heading.replace(/#$/, "")));
  const line = (row) => el("tr", {}, row.map((cell, column) => el("td", style(column), typeof cell === "number" ? number(cell) : cell)));
  return el("table", onHeading ? { class: "sortable" } : {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, rows.map(line)));
}

/** Buttons of which one is pressed. It calls `choose` for the first at once. */
function switcher(labels, choose) {
  const press = (chosen) => {
    buttons.forEach((button, at) => button.setAttribute("aria-pressed", at === chosen));
    choose(chosen);
  };
  const buttons = labels.map((label, at) => el("button", { onclick: () => press(at) }, label));
  press(0);
  return buttons;
}

/** Tabs of {name, headings, rows, total}. Only the first matches are drawn, which keeps long tables quick. */
function searchableTables(tabs) {
  const mostDrawn = 200;
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const holder = el("div", { class: "scroll" });
  const status = note("");
  const search = el("input", { type: "search", placeholder: "Search", "aria-label": "Search", oninput: () => draw() });
  let tab;
  const sortBy = (column) => {
    tab.direction = tab.sortedBy === column ? -tab.direction : 1;
    tab.sortedBy = column;
    const compare = (a, b) => (typeof a === "string" ? a.localeCompare(b, "en", { numeric: true }) : b - a);
    tab.indexed.sort((a, b) => tab.direction * compare(a.row[column], b.row[column]));
    draw();
  };
  function draw() {
    tab.indexed ??= tab.rows.map((row) => ({ row, text: plain(row.filter((cell) => typeof cell === "string").join("\n")) }));
    const words = plain(search.value).split(/\s+/);
    const found = tab.indexed.filter(({ text }) => words.every((word) => text.includes(word)));
    holder.replaceChildren(table(tab.headings, found.slice(0, mostDrawn).map(({ row }) => row), sortBy));
    status.textContent = plural(found.length, "row") + (found.length > mostDrawn ? `, of which the first ${mostDrawn} are shown.` : ".") +
      (tab.total > tab.rows.length ? ` This page holds the largest ${number(tab.rows.length)} of ${number(tab.total)}; the CSV file has all.` : "");
  }
  const buttons = switcher(tabs.map(({ name }) => name), (at) => {
    tab = tabs[at];
    draw();
  });
  return [el("div", { class: "controls" }, buttons, search), status, holder];
}

/** Under a difference of two costs: between what it truly lies, if the gaps leave it in doubt by more than 1%. */
function doubt(row, key) {
  const [low, high] = [row[`least_${key}`], row[`most_${key}`]];
  return high - low > 0.01 * Math.abs(row[key]) && note(`truly ${number(low)} to ${number(high)}`);
}
