// Numbers and lists in words, in the study's own units.
"use strict";

const embedded = (id) => JSON.parse(document.getElementById(id).textContent);
const WORDS = embedded("words");
const COST_LABELS = WORDS.costs;

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const greatest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);
const least = (values) => -greatest(values.map((value) => -value));

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const ROUND = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const SPOKEN = new Intl.NumberFormat("en", { notation: "compact", compactDisplay: "long", maximumSignificantDigits: 3 });

const number = (value) => (Math.abs(value) >= 1000 ? WHOLE : SMALL).format(value);
/** "4.34 million", or "11,500". */
const spoken = (value) => (Math.abs(value) >= 999500 ? SPOKEN : ROUND).format(value);
const signOf = (value) => (value > 0 ? "+" : value < 0 ? "−" : "");
const signed = (value) => signOf(value) + number(Math.abs(value));
const percent = (part, whole = 1, digits = 1) => `${(whole > 0 ? (100 * part) / whole : 0).toFixed(digits)}%`;

/** A sign such as $ or R$ goes before the amount, and a word such as EUR after it. */
function inCurrency(amount) {
  if (!WORDS.currency) return amount;
  return /\p{Sc}$/u.test(WORDS.currency) ? WORDS.currency + amount : `${amount}\u00a0${WORDS.currency}`;
}
const money = (value) => (value < 0 ? "−" : "") + inCurrency(spoken(Math.abs(value)));
/** "$4.34M", for charts. */
const briefMoney = (value) => (value < 0 ? "−" : "") + inCurrency(COMPACT.format(Math.abs(value)));
const moneyChange = (value) => signOf(value) + briefMoney(Math.abs(value));
const loadInWords = (value) => (WORDS.load ? `${spoken(value)} ${WORDS.load}` : `a load of ${spoken(value)}`);
const distanceInWords = (value) => `${ROUND.format(value)}\u00a0${WORDS.distance}`;
/** "400 km and 2 days in DE". */
const levelInWords = ({ distance, lead_time: days, area, period }) =>
  [distance !== null && `${number(distance)}\u00a0${WORDS.distance}`, days != null && plural(days, "day")].filter(Boolean).join(" and ") +
  [area, period].filter(Boolean).map((name) => ` in ${shortened(name, 30)}`).join("");
/** For a heading. */
const withUnit = (label, unit) => (unit ? `${label} (${unit})` : label);

const plural = (size, noun) => `${number(size)} ${noun}${size === 1 ? "" : "s"}`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const shortened = (text, most) => (text.length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);
const nameList = (names) => names.join(", ") || "none";

/** "A, B and C", or "A, B and 7 more". Where a name holds a comma, semicolons part them. */
function andList(names, most = 8) {
  const shown = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  const comma = shown.some((name) => name.includes(",")) ? "; " : ", ";
  return shown.length > 1 ? `${shown.slice(0, -1).join(comma)} and ${shown.at(-1)}` : shown.join("");
}

/** The study's title, or else the name of its folder. */
const studyName = (path) => WORDS.title || (path.split("/").filter((part) => /[^.]/.test(part)).pop() ?? "this network");
const gapInWords = (row) => (row.status === "optimal" ? "optimal" : "gap" in row ? percent(row.gap, 1, 2) : "no bound");

/** What a plan opens and closes against another, with the plants marked as such. */
const opened = (plan) => [...plan.opens ?? [], ...(plan.opens_plants ?? []).map((name) => `plant ${name}`)];
const closed = (plan) => [...plan.closes ?? [], ...(plan.closes_plants ?? []).map((name) => `plant ${name}`)];
