// The views "Plan" and "What if": a plan's figures and its map, with the controls beside them.
"use strict";

const liveView = (kind) => (runningJob()?.kind === kind ? viewOf(runningJob().run) ?? null : undefined);
/** The best plan for the study as it is. */
const basePlan = () => liveView("plan") ?? viewOf(study.state.plan);
const hasCost = (view) => view?.cost !== undefined;
const boundOf = (view) => (runningJob()?.run === view.run ? view.lower_bound ?? runningJob().lower_bound : view.lower_bound) || null;
const openNames = (sites) => sites.filter(({ open }) => open).map(({ name }) => name);

function gapFigure(view) {
  if (view.status === "optimal") return figure("Certified gap", "Optimal", "No plan costs less.", "good");
  const bound = boundOf(view);
  if (bound === null) return figure("Certified gap", "no bound", "A much cheaper plan may exist.");
  return figure("Certified gap", percent(Math.max(0, view.cost - bound), view.cost, 2), "The most that any other plan could save.");
}

/** Each optimum lies between its bound and its plan. */
function rangeInWords(view, base) {
  if (view.status === "optimal" && base.status === "optimal") return "Both are proven optimal.";
  const [low, high] = [(boundOf(view) ?? 0) - base.cost, view.cost - (boundOf(base) ?? 0)];
  return boundOf(view) === null ? `It is at most ${moneyChange(high)}.` : `It is truly ${moneyChange(low)} to ${moneyChange(high)}.`;
}

function changeFigure(view, base) {
  const change = view.cost - base.cost;
  return figure("Against the plan", `${moneyChange(change)} (${percent(Math.abs(change), base.cost, 2)})`, rangeInWords(view, base), change > 0 ? "warn" : "good");
}

function savingFigure(view) {
  const today = view.edits.length ? null : viewOf(study.state.today);
  const saving = view.saving_on_today ?? (today?.fully_costed && today.tables === view.tables ? today.cost - view.cost : null);
  return saving !== null && figure("Saving on today", money(saving), `${percent(saving, saving + view.cost)} of today's cost${view.edits.length ? ", under these edits" : ""}.`, saving > 0 ? "good" : "warn");
}

function keyFigures(view, base) {
  const isToday = view.run.startsWith("today");
  return el("div", { class: "figures" },
    el("div", { class: "card", id: "cost", "data-cost": view.cost, "data-run": view.run }, note(isToday ? "Today's cost" : "Cost"), el("strong", {}, money(view.cost)), note(inCurrency(number(view.cost)))),
    hasCost(base) ? changeFigure(view, base) : !isToday && savingFigure(view),
    isToday ? figure("Limits broken", number(view.explanation.length), view.fully_costed ? "All demand is costed." : "The cost leaves goods out.", view.explanation.length ? "warn" : "good") : gapFigure(view),
    figure("Open DCs", number(openNames(view.plan.dcs).length), view.mean_distance != null ? `A delivery goes ${distanceInWords(view.mean_distance)} on average.` : `of ${number(view.plan.dcs.length)}`),
    view.unmet_load > 0 && figure("Unserved", spoken(view.unmet_load), "of the load", "warn"));
}

function jobControls() {
  const job = runningJob();
  const activity = job.is_saving ? "Saving…" : { today: "Costing today…", why: `Explaining… ${job.activity ?? ""}` }[job.kind] ?? `Solving: ${(job.elapsed ?? 0).toFixed(0)} of ${job.seconds} s`;
  return controls(el("progress", job.elapsed && !job.is_saving ? { max: job.seconds, value: job.elapsed } : {}), el("span", {}, activity),
    !job.is_saving && button(job.kind === "today" ? "Stop" : "Stop, and keep the best", () => act("stop")));
}

const jobRegion = () => region(() => ["run", "is_saving", "activity"].map((key) => runningJob()?.[key]).concat(Math.floor(runningJob()?.elapsed)), () => runningJob() && jobControls());

class Board {
  constructor() {
    Object.assign(this, { picked: null, showsToday: false, isWhatIf: false, holder: el("div", { class: "map", "aria-label": "A map of the plan" }) });
    this.whatIf = new WhatIfControls(this);
    this.planControls = this.solveControls();
    const shown = () => [viewKey(this.view()?.run), this.view()?.run, viewKey(this.base()?.run), study.data?.stamp, this.isWhatIf];
    this.mapCard = el("section", { class: "card" }, region(() => [shown(), viewKey(this.mapped()?.run)], () => this.drawMap()), this.holder,
      region(shown, () => this.mapped() && !this.holder.hidden && mapLegend(this.mapped().plan, hasCost(this.base()))));
    this.kept = keptPanel();
    this.pickedPart = region(() => [shown(), this.picked, this.whatIf.newPlace], () => this.sitePanel());
    this.element = el("div", {},
      region(() => [shown(), runningJob()?.lower_bound, runningJob()?.run, study.state.today], () => this.headline(), { class: "headline" }),
      el("div", { class: "beside" }, el("div", {}, this.mapCard, this.kept),
        el("div", { class: "side" }, this.planControls, this.whatIf.steps, this.pickedPart,
          this.whatIf.forms, region(shown, () => this.details()))));
  }

  setMode(isWhatIf) {
    this.isWhatIf = isWhatIf;
    this.planControls.hidden = isWhatIf;
    this.whatIf.steps.hidden = this.whatIf.forms.hidden = this.kept.hidden = !isWhatIf;
    this.whatIf.stopPlacing();
  }

  /** It is null while a what-if has no answer yet. */
  view() {
    if (!this.isWhatIf) return (!this.showsToday && basePlan()) || viewOf(study.state.today) || basePlan();
    const live = liveView("what-if");
    return live !== undefined ? live : viewOf(study.state.steps.at(-1)) ?? basePlan();
  }

  /** What the view is compared with. Plans of other tables are not. */
  base() {
    const [view, base] = [this.view(), basePlan()];
    return this.isWhatIf && view !== base && view?.tables === base?.tables ? base : undefined;
  }

  /** While the view has no plan, the map keeps the last that there was. */
  mapped() {
    return [this.view(), this.isWhatIf && viewOf(study.state.steps.at(-1)), basePlan()].find((view) => view && view.plan);
  }

  pick(picked, at = null) {
    if (at && this.whatIf.place(at)) return;
    this.picked = picked;
    redraw();
    if (picked) this.pickedPart.scrollIntoView({ block: "nearest" });
  }

  headline() {
    const view = this.view();
    if (study.data && !study.data.network) return panel("The tables cannot be read yet", el("a", { href: "#data" }, "Settle that under Data."));
    if (!view) return el("div", { class: "figures" }, figure("Cost", "…", runningJob() ? "Looking for a first plan." : "Nothing is solved yet."));
    const warning = isOutOfDate(view) && el("p", { class: "banner" }, "The tables have changed since this was solved, so it is out of date. Solve it again.");
    if (hasCost(view)) return [warning, keyFigures(view, this.base())];
    return [warning, el("section", { class: "card has-errors" }, el("h2", {}, view.status === "infeasible" ? "No plan can do that" : "No plan was found in the time, though one may exist"),
      el("div", { class: "scroll" }, bullets(view.explanation.slice(0, 40).map(asSentence))))];
  }

  drawMap() {
    const view = this.mapped();
    this.holder.hidden = !view || !hasPlaces(view.plan);
    this.holder.classList.toggle("faded", view !== this.view());
    if (this.plans) this.plans.controls.hidden = this.holder.hidden;
    if (!view) return note("The map appears with the first plan.");
    const { plan } = view;
    if (this.holder.hidden) return [note("The sites have no coordinates, so there is no map."), this.siteButtons(plan), this.finder(plan)];
    if (this.tables !== view.tables) {
      this.plans?.controls.remove();
      this.plans?.map.remove();
      this.holder.replaceChildren();
      this.plans = new PlanMap(this.holder, plan, (picked, at) => this.pick(picked, at));
      this.tables = view.tables;
    }
    const base = view === this.view() && this.base()?.plan;
    this.plans.map.invalidateSize();
    this.plans.show(plan, base ? new Set(openNames(base.dcs)) : null);
    return [];
  }

  siteButtons(plan) {
    return controls(plan.dcs.slice(0, 300).map(({ name, open }) => button(name, () => this.pick({ kind: "dc", name }), { class: open ? "chosen" : "" })));
  }

  finder(plan) {
    const search = el("input", { type: "search", onfocus: () => search.setAttribute("list", offering("sites", [...new Set([...plan.dcs, ...plan.plants, ...plan.customers].map(({ name }) => name))])) });
    const find = () => {
      const found = ["dc", "plant", "customer", "supplier"].map((kind) => ({ kind, name: search.value.trim() })).find((picked) => siteIn(plan, picked));
      search.setCustomValidity(found ? "" : "The plan has no site or customer of that name.");
      if (search.reportValidity()) this.pick(found);
    };
    search.oninput = () => search.setCustomValidity("");
    return form(find, labelled("Find a site or customer", search), submitButton("Show"));
  }

  sitePanel() {
    const view = this.mapped();
    if (!view) return [];
    if (this.whatIf.newPlace) return this.whatIf.newDcPanel(view.plan);
    const site = this.picked && siteIn(view.plan, this.picked);
    const period = study.data?.network?.periods.at(-1);
    if (!site) return panel("Sites", note(`Click a site or a customer on the map${this.isWhatIf ? ". A DC can be forced open or shut" : ""}.`), !this.holder.hidden && this.finder(view.plan));
    return panel(site.name, period && note(`In ${period}, which the map shows.`), siteFacts(view, this.picked), this.whatIf.siteActions(this.picked, site), !this.holder.hidden && this.finder(view.plan));
  }

  solveControls() {
    const seconds = el("input", { type: "number", min: 1, max: 86400, value: 20, required: "" });
    const start = (kind) => act(kind, { seconds: Number(seconds.value) }).then(() => this.showToday(kind === "today"));
    const buttons = () => [study.data?.network?.has_today && button("Cost today", () => start("today")), submitButton(study.state.plan ? "Solve again" : "Solve", "main")];
    const choice = () => study.state.today && study.state.plan && controls([["Today", true], ["The plan", false]].map(([label, isToday]) =>
      button(label, () => this.showToday(isToday), { "aria-pressed": this.showsToday === isToday })));
    return panel("The plan", form(() => start("plan"), labelled("Seconds", seconds), region(() => [study.data?.stamp, study.state.plan], buttons, { class: "controls" })),
      jobRegion(), region(() => [study.state.today, study.state.plan, this.showsToday], choice));
  }

  showToday(showsToday) {
    this.showsToday = showsToday;
    redraw();
  }

  details() {
    const view = this.view();
    if (!view || runningJob()?.run === view.run && !hasCost(view)) return [];
    const base = this.base();
    const remarks = [...view.warnings ?? [], ...view.assumptions ?? [], ...(hasCost(view) ? view.explanation ?? [] : [])];
    const costs = () => bars(Object.entries(view.cost_breakdown).filter(([, cost]) => cost > 0).map(([part, cost]) => ({ label: COST_LABELS[part], share: cost / view.cost, text: briefMoney(cost) })));
    const isCompared = hasCost(view) && hasCost(base);
    return panel(isCompared ? "What differs from the plan" : hasCost(view) ? "The costs" : "The question",
      isCompared ? [el("p", {}, siteChangesInWords(changesBetween(view.plan, base.plan))), differenceBars(view, base)] : hasCost(view) && costs(),
      remarks.length > 0 && el("div", { class: "scroll remarks" }, bullets(remarks.slice(0, 40).map(asSentence))), commandFor(view));
  }
}

function changesBetween(plan, base) {
  const onlyIn = (sites, others) => openNames(sites).filter((name) => !openNames(others).includes(name));
  const sizes = new Map(base.dcs.filter(({ open }) => open).map(({ name, size }) => [name, size]));
  return { opens: onlyIn(plan.dcs, base.dcs), closes: onlyIn(base.dcs, plan.dcs), opens_plants: onlyIn(plan.plants, base.plants), closes_plants: onlyIn(base.plants, plan.plants),
    resizes: plan.dcs.filter(({ open, name, size }) => open && sizes.has(name) && sizes.get(name) !== size).map(({ name, size }) => `${name} at ${size}`) };
}

const startWords = () => (hasCost(viewOf(study.state.plan)) ? ["--start", `workbench/${study.state.plan}`] : []);

function commandFor({ run, seconds }) {
  if (run.startsWith("today")) return command("evaluate", ["--workbook", "--out", `again/${run}`]);
  if (run.startsWith("plan")) return command("solve", ["--time-limit", seconds, "--workbook", "--out", `again/${run}`]);
  return command("scenarios", [`workbench/${run}.csv`, ...startWords(), "--time-limit", 2 * seconds, "--workbook", "--out", `again/${run}`]);
}
