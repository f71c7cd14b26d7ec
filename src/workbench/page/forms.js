// Parts of the page that draw themselves anew, and the controls in them.
"use strict";

const regions = [];
const FOCUSABLE = "button, input, select, a, summary";
const identityOf = (control) => control.tagName + (control.getAttribute("aria-label") ?? control.textContent);

/** The input in which something is half typed. */
let unfinished = null;
document.addEventListener("input", ({ target }) => (unfinished = target.tagName === "INPUT" ? target : null));
for (const end of ["change", "submit", "focusout"]) document.addEventListener(end, () => (unfinished = null), true);

/** It is drawn again, while it is in sight, whenever what `basis` gives has changed. The keyboard's focus stays where it was. */
function region(basis, draw, attributes = {}) {
  const holder = el("div", attributes);
  let drawn;
  regions.push(() => {
    const key = holder.isConnected && !holder.closest("[hidden]") && JSON.stringify([basis()]);
    if (!key || key === drawn || holder.contains(unfinished)) return;
    drawn = key;
    const focus = holder.contains(document.activeElement) && identityOf(document.activeElement);
    holder.replaceChildren();
    filled(holder, {}, [draw()]);
    if (focus) [...holder.querySelectorAll(FOCUSABLE)].find((control) => identityOf(control) === focus)?.focus({ preventScroll: true });
  });
  return holder;
}

const redraw = () => regions.forEach((update) => update());

const button = (label, onclick, attributes = {}) => el("button", { type: "button", onclick, ...attributes }, label);
const mainButton = (label, onclick) => button(label, onclick, { class: "main" });
const controls = (...content) => el("div", { class: "controls" }, content);
const labelled = (label, control) => el("label", {}, el("span", {}, label), filled(control, { "aria-label": label }, []));

/** Choices are texts, or pairs of a value and its text. */
function select(choices, chosen, attributes = {}) {
  const options = choices.map((choice) => (Array.isArray(choice) ? choice : [choice, choice]));
  return Object.assign(el("select", attributes, options.map(([value, text]) => el("option", { value }, text))), { value: chosen ?? options[0]?.[0] });
}

/** Gives the id of a list of words that an input offers. */
function offering(id, words) {
  const list = document.getElementById(id) ?? document.body.appendChild(el("datalist", { id }));
  list.replaceChildren(...words.map((value) => el("option", { value })));
  return id;
}

function form(onSubmit, ...content) {
  const submit = (event) => {
    event.preventDefault();
    onSubmit();
  };
  return el("form", { class: "controls", onsubmit: submit }, content);
}

const submitButton = (label, tone = "") => el("button", { class: tone }, label);
const panel = (title, ...content) => el("section", { class: "card" }, el("h2", {}, title), content);
const sameWord = (a, b) => keyword(a) === keyword(b);
const keyword = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").trim().toLowerCase().replace(/[ -]/g, "_");
const spaced = (name) => name.replaceAll("_", " ").replace(/\bdc/, "DC").replace("co2", "CO₂");

const shellWord = (word) => (/^[\w./=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** `words` follow the instance, which is the study's folder unless it is given. */
function command(verb, words, instance = null) {
  const line = ["echelon", verb, instance ?? ".", ...words, ...(instance ? [] : study.data?.options ?? [])].map(String).map(shellWord).join(" ");
  return el("div", { class: "command" }, note("To repeat it, in the study's folder:"), el("code", {}, line));
}
