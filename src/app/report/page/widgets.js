// The building blocks of all pages. Text enters the page only through `append`, so a name can never become markup.
"use strict";

const PALETTE = ["#1f6fb2", "#e0752d", "#2a9468", "#c2455b", "#7f5fb5", "#1aa0b0", "#b08a1a", "#cf68ab", "#66803a", "#8a5a44"];
const colour = (index) => PALETTE[index % PALETTE.length];

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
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

function pageHeader(title, about) {
  document.title = title;
  return el("header", {}, el("h1", {}, title), note(about));
}

const showPage = (...sections) => filled(document.getElementById("page"), {}, sections);
const scrolling = (content) => el("div", { class: "scroll whole" }, content);

function pageFooter(version) {
  const notices = [...document.querySelectorAll("script.notice")].map(({ textContent }) => el("pre", {}, textContent));
  return el("footer", {}, `Made with Echelon ${version}.`, window.L && " The map that moves is by Leaflet.",
    document.getElementById("atlas") && " Borders from Natural Earth, and towns from GeoNames (CC BY 4.0).",
    notices.length > 0 && el("details", { class: "notices" }, el("summary", {}, "Licences"), notices));
}

/** A file's name keeps its case. */
const asSentence = (text) => (/^\p{Ll}+ /u.test(text) ? capitalised(text) : text) + (/[.?]$/.test(text) ? "" : ".");

function assumptionsCard(assumptions = []) {
  return assumptions.length > 0 &&
    card("assumptions", "What was assumed", "The figures rest on this reading of the tables.", bullets(assumptions.map(asSentence)));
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

/** Rows of {label, text, from, to, tone}: bars that float between two values, on an axis from `low` to `high`. */
function spans(rows, low, high) {
  const share = (value) => (100 * (Math.max(low, value) - low)) / (high - low || 1);
  const bar = ({ from, to, tone }) => el("div", { class: `float ${tone}`, style: `left:${share(Math.min(from, to))}%;width:${Math.abs(share(to) - share(from))}%` });
  return el("div", { class: "bars spans" }, rows.map((row) => [
    el("div", { class: `label ${row.tone}-label`, title: row.label }, row.label),
    el("div", { class: "track open" }, low <= 0 && el("div", { class: "zero", style: `left:${share(0)}%` }), bar(row)),
    el("div", { class: `value ${row.tone}-label` }, row.text),
  ]));
}

const toneOfChange = (change) => (change > 0 ? "dearer" : "cheaper");

/** From one total to another by steps of {label, change}. The totals would dwarf the steps, so their bars are cut off. */
function waterfall(first, steps, lastLabel) {
  let level = first.cost;
  const rows = steps.map(({ label, change }) => ({ label, from: level, to: (level += change), tone: toneOfChange(change), text: moneyChange(change) }));
  const levels = [first.cost, ...rows.map(({ to }) => to)];
  const low = Math.max(0, least(levels) - 0.3 * (greatest(levels) - least(levels) || first.cost));
  const whole = (label, cost) => ({ label, from: low, to: cost, tone: low > 0 ? "cut" : "sum", text: briefMoney(cost) });
  return spans([whole(first.label, first.cost), ...rows, whole(lastLabel, level)], low, greatest(levels));
}

/** A heading that ends in # is that of a column of numbers. */
function table(headings, rows, onHeading = null) {
  const style = (column) => (headings[column].endsWith("#") ? { class: "number" } : {});
  const head = headings.map((heading, column) =>
    el("th", { ...style(column), onclick: onHeading && (() => onHeading(column)) }, heading.replace(/#$/, "")));
  const line = (row) => el("tr", {}, row.map((cell, column) => el("td", { ...style(column), "data-label": headings[column].replace(/#$/, "") },
    typeof cell === "number" ? number(cell) : cell)));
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

/** Tabs of {name, headings, rows, total, kept}. Only the first matches are drawn, which keeps long tables quick. */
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
      (tab.total > tab.rows.length ? ` This page holds the ${tab.kept ?? "largest"} ${number(tab.rows.length)} of ${number(tab.total)}; the CSV file has all.` : "");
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
