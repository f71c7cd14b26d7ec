// One plan against another.
"use strict";

function editsInWords({ sentences, assumptions = [] }) {
  const mostSaid = 6;
  const said = sentences.length > mostSaid ? [...sentences.slice(0, mostSaid - 1), `${sentences.length - mostSaid + 1} more edits follow`] : sentences;
  return [...said.map((sentence) => `${sentence}.`), ...assumptions.map(asSentence)].join(" ");
}

/** What each kind of cost differs from the base's by. Totals would hide that, since most of them never change. */
function differenceBars(row, base) {
  const changes = Object.keys(COST_LABELS).map((key) => ({ label: COST_LABELS[key], to: row.cost_breakdown[key] - base.cost_breakdown[key] }))
    .filter(({ to }) => Math.abs(to) > 1e-6 * base.cost);
  if (!changes.length) return note("It costs the same as the base.");
  const rows = [...changes.map((one) => ({ ...one, tone: toneOfChange(one.to) })), { label: "In all", to: row.cost - base.cost, tone: "sum" }];
  const ends = [0, ...rows.map(({ to }) => to)];
  return spans(rows.map((one) => ({ ...one, from: 0, text: moneyChange(one.to) })), least(ends), greatest(ends));
}

function siteChangesInWords(row) {
  const changes = [["Opens", opened(row)], ["Closes", closed(row)], ["Runs", row.resizes ?? []]].filter(([, names]) => names.length);
  return changes.map(([verb, names]) => `${verb} ${andList(names)}.`).join(" ") || "The sites are the base's.";
}
