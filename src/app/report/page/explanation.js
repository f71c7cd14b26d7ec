// explanation.html: what each site, outage and limit of a plan is worth.
"use strict";

const siteLabel = (row) => (row.kind === "plant" ? `Plant ${row.site}` : row.site) + (row.period ? ` in ${row.period}` : "") + (row.forced ? " (forced)" : "");
const byFalling = (value) => (a, b) => (value(a) === value(b) ? 0 : value(b) - value(a));
const extraOf = (row) => row.extra_cost ?? (row.status === "infeasible" ? Infinity : -Infinity);

/** With its bound, unless that is as good as the figure. No bound is shown below `floor`. */
function extraCost(row, floor = -Infinity) {
  if (!("extra_cost" in row)) return el("span", { class: "warn" }, row.status === "infeasible" ? "impossible" : "not known");
  const isSure = row.extra_cost - row.lower_bound <= 0.01 * Math.abs(row.extra_cost);
  return el("span", { title: number(row.extra_cost) }, money(row.extra_cost),
    !isSure && note(row.lower_bound > floor ? `at least ${money(row.lower_bound)}` : "with no bound"));
}

/** A bar for a cell of a table, against the largest of the rows. */
function costBar(row, rows) {
  const most = greatest(rows.map((one) => one.extra_cost ?? 0)) || 1;
  return el("div", { class: "track" }, el("div", { class: "fill", style: `width:${(100 * Math.max(0, row.extra_cost ?? 0)) / most}%` }));
}

function otherWayInWords(row) {
  if (!("extra_cost" in row)) return row.explanation.slice(0, 2).map((sentence) => `${capitalised(sentence)}`).join(" ");
  const own = row.kind === "plant" ? `plant ${row.site}` : row.site;
  const others = (names) => names.filter((name) => name !== own && !name.startsWith(`${own} (`));
  const parts = [["It would open", others(opened(row))], ["It would close", others(closed(row))], ["The load goes to", row.load_goes_to], ["The load comes from", row.load_comes_from]];
  return parts.filter(([, names]) => names.length).map(([words, names]) => `${words} ${andList(names, 5)}.`).join(" ");
}

function sitesCard(title, about, rows) {
  return rows.length > 0 && card("stacked", title, about, el("div", { class: "scroll" },
    table(["Site", "Extra cost#", "", "The best plan then"], rows.map((row) => [siteLabel(row), extraCost(row), costBar(row, rows), otherWayInWords(row)]))));
}

function outagesCard(rows) {
  // Load that is lost saves freight, which is no saving.
  const line = (row) => [siteLabel(row), row.extra_cost < 0 ? "none" : extraCost(row, 0), costBar(row, rows),
    row.unserved_load > 0 && el("span", { class: "warn" }, spoken(row.unserved_load)), andList(row.load_goes_to ?? [], 5)];
  return rows.length > 0 && card("stacked", "What an outage costs",
    "The site sends nothing for a whole period and is still paid for, and no other site changes. A customer keeps the products that can still be supplied. Minimums and service targets do not apply. Unserved load costs only its unmet_cost, so lost sales may come on top.",
    el("div", { class: "scroll" }, table(["Site", "Extra cost#", "", `${withUnit("Unserved", WORDS.load)}#`, "The load goes to"], rows.map(line))));
}

/** For each kind of limit: its name, and what easing it by one means. */
function limitInWords({ limit, site, item, unit }) {
  const one = unit === "load" ? `one unit of load${WORDS.load ? ` (${WORDS.load})` : ""}` : "one unit";
  return {
    dc_capacity: [`The capacity of ${site}`, `${one} more`],
    min_throughput: [`The minimum throughput of ${site}`, `${one} less`],
    dc_product_capacity: [`The capacity of ${site} for ${item}`, `${one} more`],
    plant_capacity: [`The capacity of plant ${site}`, `${one} more`],
    production_capacity: [`The capacity of plant ${site} for ${item}`, `${one} more`],
    line_capacity: [`The capacity of line ${item} at ${site}`, `${one} more`],
    supply_capacity: [`The supply of ${item} from ${site}`, `${one} more`],
    volume_capacity: [`The volume capacity of ${site}`, "one unit of volume more"],
    storage: [`The storage of ${site}`, `${one} more`],
    service_level: [`The percentage served within ${item}`, "one point less"],
    max_mean_distance: ["The mean distance", `one ${unit} more`],
    max_co2: ["The cap on CO₂", `${one} more`],
    flow_max: [`The limit on ${site}`, `${one} more`],
    flow_min: [`The minimum of ${site}`, `${one} less`],
    max_open_dcs: ["The most DCs", "one more"],
    min_open_dcs: ["The fewest DCs", "one fewer"],
    max_open_plants: ["The most plants", "one more"],
    max_changes: ["The most changes of DCs", "one more"],
    max_investment: ["The budget", "having none"],
    group_max_open: [`The most DCs in ${site}`, "one more"],
    group_min_open: [`The fewest DCs in ${site}`, "one fewer"],
  }[limit];
}

function limitsCard(rows) {
  const saving = ({ value, upper_bound: most }) => [value == null ? "not known" : money(value),
    most != null && (value == null || most - value > 0.01 * value) && note(`at most ${money(most)}`)];
  const line = (row) => [limitInWords(row)[0] + (row.period ? ` in ${row.period}` : ""), row.at, limitInWords(row)[1], saving(row)];
  return card("stacked", "What easing a limit saves", rows.length ?
    "For a count of sites and the budget, all is decided anew. For any other limit the sites, lines and lanes with charges stay, and customers may be split. Later units are worth the same or less." :
    "Nothing, while these sites stay. A limit may still have decided which sites they are: a scenario without it shows that.",
  rows.length > 0 && el("div", { class: "scroll" }, table(["Limit", "Stands at#", "Eased by", "Saves#"], rows.map(line))));
}

function showExplanation({ instance, cost, site_values: sites, outages, limit_values: limits, warnings, assumptions, echelon_version: version }) {
  const open = sites.filter((row) => row.open).sort(byFalling(extraOf));
  const shut = sites.filter((row) => !row.open).sort(byFalling((row) => -(row.extra_cost ?? Infinity)));
  const worst = [...outages].sort((a, b) => byFalling((row) => row.unserved_load ?? 0)(a, b) || byFalling(extraOf)(a, b));
  const known = (rows) => rows.filter((row) => "extra_cost" in row);
  const [weakest, nextBest, [worstOutage]] = [known(open).at(-1), known(shut)[0], known(worst)];
  showPage(pageHeader(`Why this plan: ${studyName(instance)}`, `Each figure comes on top of the plan's cost of ${money(cost)}.`),
    warnings.map((text) => el("p", { class: "warn" }, `${capitalised(text)}.`)),
    el("div", { class: "figures" },
      weakest && figure("The open site that matters least", siteLabel(weakest), `doing without it costs ${money(weakest.extra_cost)}`),
      nextBest && figure("The best closed site", siteLabel(nextBest), `having it costs ${money(nextBest.extra_cost)}`),
      worstOutage && figure("The worst outage", siteLabel(worstOutage),
        worstOutage.unserved_load > 0 ? `leaves ${loadInWords(worstOutage.unserved_load)} unserved` : `costs ${money(Math.max(0, worstOutage.extra_cost))}`)),
    sitesCard("Why each site is open", "What the best plan without it costs more, with all else decided anew.", open),
    outagesCard(worst),
    sitesCard("Why the others are closed", "What the best plan with it costs more, with all else decided anew.", shut),
    limitsCard(limits), assumptionsCard(assumptions), pageFooter(version));
}

showExplanation(embedded("data"));
