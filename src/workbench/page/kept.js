// The what-ifs that were kept, side by side with the plan.
"use strict";

const keptViews = () => Object.entries(study.state.kept).map(([name, run]) => ({ name, view: viewOf(run) })).filter(({ view }) => view);
const isComparable = (view, base) => hasCost(view) && hasCost(base) && view.tables === base.tables;

function keptTable(kept, base) {
  const cost = (view) => (hasCost(view) ? briefMoney(view.cost) : el("span", { class: "warn" }, view.status === "infeasible" ? "infeasible" : "no plan found"));
  const gap = (view) => hasCost(view) && gapInWords({ status: view.status, ...(boundOf(view) !== null && { gap: (view.cost - boundOf(view)) / (view.cost || 1) }) });
  const figures = (view) => [gap(view), view.plan && openNames(view.plan.dcs).length, view.mean_distance != null && ROUND.format(view.mean_distance)];
  const row = ({ name, view }) => [[name, note(editsInWords(view)), isOutOfDate(view) && el("span", { class: "warn" }, "Out of date: show it, and solve it again.")], cost(view),
    isComparable(view, base) && [el("span", { class: view.cost > base.cost ? "warn" : "good" }, moneyChange(view.cost - base.cost)), note(rangeInWords(view, base))], ...figures(view),
    controls(button("Show", () => act("show", { name }), { "aria-label": `Show ${name}` }),
      button("Forget", () => confirm(`Forget ${name}, and remove its run?`) && act("forget", { name }), { "aria-label": `Forget ${name}` }))];
  return scrolling(table(["What if", "Cost#", "Against the plan#", "Gap#", "DCs#", `Mean ${WORDS.distance}#`, ""],
    [...(base ? [["The plan", cost(base), false, ...figures(base), false]] : []), ...kept.map(row)]));
}

function keptMaps(kept, base) {
  const drawn = [{ name: "The plan", view: base }, ...kept].filter(({ view }) => view?.plan && hasPlaces(view.plan));
  if (!drawn.length) return [];
  const frame = mapFrame(drawn.map(({ view }) => view.plan), 440, 400);
  const one = ({ name, view }) => {
    const isCompared = view !== base && isComparable(view, base);
    return el("div", {}, el("h3", {}, name), stillMap(view.plan, frame, isCompared ? base.plan : null),
      isCompared && [el("p", {}, siteChangesInWords(changesBetween(view.plan, base.plan))), differenceBars(view, base)]);
  };
  return el("div", { class: "gallery" }, drawn.map(one));
}

function keptPanel() {
  return region(() => [study.state.kept, study.state.plan, study.data?.stamp], () => {
    const [kept, base] = [keptViews(), viewOf(study.state.plan)];
    const seconds = total([base, ...kept.map(({ view }) => view)].map((view) => view?.seconds ?? 0));
    return kept.length > 0 && panel("Kept, side by side", keptTable(kept, base), keptMaps(kept, base),
      command("scenarios", ["workbench/scenarios.csv", ...startWords(), "--time-limit", seconds, "--workbook", "--out", "again/kept"]));
  }, { class: "kept" });
}
