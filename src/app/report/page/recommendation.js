// What the report says first, in plain sentences.
"use strict";

const isGiven = (summary) => summary.stop_reason === "evaluated";
const fewNames = (names) => andList(names.map((name) => shortened(name, 40)), 7);

/** Of the changes that a plan makes to today's sites, where the tables say which those are. */
function siteChanges({ baseline, site_changes: changes = [], periods }, plan) {
  if (baseline) return [opened(baseline), closed(baseline), baseline.resizes.map((name) => name.replace(/^(.*) at /, "$1 to "))];
  if (!plan.dcs.some(({ existing }) => existing)) return null;
  const named = ({ kind, site, period, change, to_size: size }) =>
    (kind === "plant" ? `plant ${site}` : site) + (change === "resizes" ? ` to ${size}` : "") + (periods?.length > 1 ? ` (${period})` : "");
  return ["opens", "closes", "resizes"].map((word) => changes.filter(({ change }) => change === word).map(named));
}

function adviceOnSites(summary, plan) {
  const dcs = summary.open_dcs;
  const when = summary.periods?.length > 1 && !hasFixedDesign(summary) ? ` by ${summary.periods.at(-1).period}` : "";
  const changes = siteChanges(summary, plan);
  if (!changes) {
    if (!dcs.length) return "No DC is open.";
    return `${isGiven(summary) ? "This network runs" : "Run"} ${plural(dcs.length, "DC")}${when}: ${fewNames(dcs)}.`;
  }
  const verbs = isGiven(summary) ? ["It opens", "It closes", "It resizes"] : ["Open", "Close", "Resize"];
  const mostLetters = 90;
  const namedOrCounted = (names) => (andList(names, Infinity).length <= mostLetters ? andList(names, Infinity) : plural(names.length, "site"));
  const steps = changes.map((names, at) => names.length > 0 && `${verbs[at]} ${namedOrCounted(names)}.`).filter(Boolean);
  if (steps.length) return `${steps.join(" ")} That makes ${plural(dcs.length, "DC")}${when}.`;
  const moved = summary.baseline?.customers_moved;
  return `${isGiven(summary) ? "This plan keeps" : "Keep"} today's sites` + (moved ? `, with ${plural(moved, "customer")} reassigned.` : ".");
}

function splitOfSaving({ saving, saving_by_reassigning: reassigning, most_saving_by_reassigning: most, saving_by_other_sites: others }) {
  if (reassigning === null || others === 0 || saving <= 0) return "";
  if (others > 0 && most - reassigning > 0.05 * saving) {
    return ` Reassigning customers among today's sites gives between ${money(Math.max(0, reassigning))} and ${money(Math.min(saving, most))} of that; a longer run narrows this.`;
  }
  if (reassigning <= 0) return " Reassigning customers among today's sites saves next to nothing, so all of it needs the change of sites.";
  if (others < 0) return ` Reassigning alone would save ${money(reassigning)}, but only within the limits that today keeps.`;
  return ` Reassigning customers among today's sites gives ${money(reassigning)} of that, and ${money(others)} needs the change of sites.`;
}

/** What the total cost is of, unless that is simply the tables' one period. */
function spanInWords({ periods, instance: { years, discount_rate: rate } }) {
  if (years > 1) return ` over ${plural(years, "year")}${rate > 0 ? `, discounted at ${number(100 * rate)}%` : ""}`;
  if (!(periods?.length > 1)) return "";
  const counting = [periods.some(({ weight }) => weight !== 1) && "weighted", periods.some(({ discount }) => discount !== 1) && "discounted"].filter(Boolean);
  return ` over ${plural(periods.length, "period")}${counting.length ? `, ${andList(counting)}` : ""}`;
}

/** Production and materials are much the same under any network, so they dilute a saving. */
function shareOfNetworkCost({ cost, business_case: { network_cost: own, share_of_network_cost: share } }) {
  return share !== null && own < 0.95 * cost ? ` That is ${percent(Math.abs(share))} of the costs that the network can change, which leave out production and materials.` : "";
}

function wordsOnCost(summary) {
  const { cost, baseline } = summary;
  const costs = `It costs ${money(cost)}${spanInWords(summary)}`;
  if (!baseline) return `${costs}.`;
  if (baseline.saving === null) return `${costs}. No saving can be stated, since today's cost leaves goods out.`;
  if (Math.abs(baseline.saving) <= 1e-9 * cost) return `${costs}, the same as today's network.`;
  return `${costs}: ${money(Math.abs(baseline.saving))} ${baseline.saving > 0 ? "less" : "more"} than today's network, ` +
    `or ${percent(Math.abs(baseline.saving), baseline.cost)}.${shareOfNetworkCost(baseline)}${splitOfSaving(baseline)}`;
}

function wordsOnService({ mean_distance: mean, service_levels: levels, unmet_load: unmet, baseline }) {
  const today = (text) => (text ? ` (today ${text})` : "");
  const level = (own, at) =>
    `${percent(own.reached, 1, 0)} of the load is served within ${levelInWords(own)}${today(baseline && percent(baseline.service_levels[at].reached, 1, 0))}.`;
  return [
    mean !== null && `Goods travel ${distanceInWords(mean)} to a customer on average${today(baseline?.mean_distance != null && distanceInWords(baseline.mean_distance))}.`,
    ...levels.slice(0, 2).map(level),
    unmet > 0 && `It leaves ${loadInWords(unmet)} unserved, at its price.`,
  ].filter(Boolean).join(" ");
}

function wordsOnProof({ status, cost, lower_bound: bound }) {
  if (status === "optimal") return "No plan costs less: that is proven.";
  return bound === null ? "" : `No other plan can save more than a further ${money(cost - bound)}: that is proven.`;
}

/** Cut and not rounded, so that a share which misses its target never reads as equal to it. */
const withShortPercentages = (sentence) => sentence.replace(/(\.\d)\d+%/g, "$1%");

function wordsOnBreaches(subject, violations = []) {
  if (!violations.length) return false;
  const others = violations.length > 1 ? `${plural(violations.length, "limit")}, such as this` : "a limit";
  return el("p", { class: "warn" }, `${subject} breaks ${others}: ${shortened(withShortPercentages(violations[0]), 220)}.`);
}

function recommendation(summary, plan) {
  return el("div", { class: "recommendation full" },
    wordsOnBreaches("Not feasible. This plan", summary.violations),
    el("p", { class: "lead" }, adviceOnSites(summary, plan)),
    el("p", {}, wordsOnCost(summary)),
    el("p", {}, `${wordsOnService(summary)} ${wordsOnProof(summary)}`),
    wordsOnBreaches("Today's network", summary.baseline?.violations),
    [...summary.warnings, ...summary.notes].slice(0, 2).map((text) => note(`${capitalised(text)}.`)));
}
