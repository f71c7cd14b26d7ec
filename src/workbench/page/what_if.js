// The controls of the view "What if". Each question is the rows of a scenario: those on the screen, and one more.
"use strict";

const currentWhatIf = () => (runningJob()?.kind === "what-if" ? runningJob() : viewOf(study.state.steps.at(-1)));
const currentEdits = () => currentWhatIf()?.edits ?? [];

class WhatIfControls {
  constructor(board) {
    Object.assign(this, { board, isPlacing: false, newPlace: null, seconds: el("input", { type: "number", min: 1, max: 86400, value: 10 }) });
    this.steps = panel("What if", region(() => [currentWhatIf()?.run, study.state.steps, study.state.kept, Boolean(basePlan()), runningJob()?.run], () => this.stepList()), jobRegion());
    this.forms = region(() => study.data?.stamp, () => study.data?.network && panel("Ask", this.countForm(), this.placingButton(), this.figureForm(), controls(labelled("Seconds for each answer", this.seconds))));
  }

  /** Adds these rows, in place of those that `isReplaced` picks. */
  ask(rows, isReplaced = () => false, replaces = false) {
    const edits = [...currentEdits().filter((edit) => !isReplaced(edit)), ...rows];
    location.hash = "what-if";
    return edits.length ? act("what-if", { edits, replaces, seconds: Number(this.seconds.value) || 10 }) : act("reset");
  }

  stepList() {
    const current = currentWhatIf();
    if (!current) return basePlan() ? note("Click a DC, or ask below. Each answer starts from the plan on the screen.") : el("p", {}, el("a", { href: "#plan" }, "Solve the plan first"), ", so that there is something to compare with.");
    const keptAs = Object.keys(study.state.kept).find((name) => study.state.kept[name] === current.run);
    const name = el("input", { required: "", maxlength: 100, value: keptAs ?? shortened(current.sentences.at(-1), 60) });
    const keep = () => {
      const replaces = Object.hasOwn(study.state.kept, name.value.trim());
      if (!replaces || keptAs === name.value.trim() || confirm(`Replace the what-if that is kept as ${name.value}?`)) act("keep", { name: name.value, run: current.run, replaces });
    };
    const drop = (at) => this.ask([], (edit) => edit === currentEdits()[at]);
    return [el("ul", { class: "steps" }, current.sentences.map((sentence, at) => el("li", {}, el("span", {}, sentence), button("×", () => drop(at), { class: "link", "aria-label": `Drop: ${sentence}` })))),
      controls(button("Undo", () => act("undo")), button("Back to the plan", () => act("reset")), button("Solve it again", () => this.ask([], () => false, true))),
      form(keep, labelled("Name", name), submitButton(runningJob() === current ? "Stop, and keep" : "Keep", "main"), keptAs !== undefined && el("span", { class: "good" }, "Kept"))];
  }

  siteActions({ kind, name }, site) {
    if (kind === "customer") return site.at && controls(button("Add a DC here", () => this.propose(site.at)));
    if (kind === "supplier") return [];
    const [open, close] = kind === "dc" ? ["open", "close"] : ["open_plant", "close_plant"];
    const isOwn = ({ edit, item }) => item === name && (edit === open || edit === close);
    const force = (label, edit, isMain) => (isMain ? mainButton : button)(label, () => this.ask([{ edit, item: name }], isOwn));
    return controls(force("Force it shut", close, site.open), force("Force it open", open, !site.open), currentEdits().some(isOwn) && button("Leave it free", () => this.ask([], isOwn)));
  }

  countForm() {
    const size = el("input", { type: "number", min: 0, step: 1, required: "" });
    const kind = select(["exactly", "at most", "at least"]);
    const ask = () => {
      const limits = { min_open_dcs: kind.value === "at most" ? null : size.value, max_open_dcs: kind.value === "at least" ? null : size.value };
      this.ask(Object.entries(limits).filter(([, value]) => value !== null).map(([edit, value]) => ({ edit, value })), ({ edit }) => edit in limits);
    };
    return form(ask, labelled("Open", kind), labelled("Number of DCs", size), submitButton("Set"));
  }

  placingButton() {
    const toggle = () => (this.isPlacing ? this.stopPlacing() : this.setPlacing(true));
    this.placing = button("Add a DC on the map", toggle, { "aria-pressed": false });
    return controls(this.placing);
  }

  setPlacing(isPlacing) {
    this.isPlacing = isPlacing;
    this.placing?.setAttribute("aria-pressed", isPlacing);
    this.board.holder.classList.toggle("placing", isPlacing);
  }

  stopPlacing() {
    this.setPlacing(false);
    this.newPlace = null;
    this.pin?.remove();
    redraw();
  }

  /** Whether the click on the map was for a new DC. */
  place({ lat, lng }) {
    if (this.isPlacing) this.propose([lat, WORDS.planar ? lng : lng - 360 * Math.round(lng / 360)].map((degrees) => Number(degrees.toFixed(4))));
    return this.isPlacing;
  }

  propose(at) {
    const { map, base } = this.board.plans;
    this.pin?.remove();
    this.pin = L.marker(base.place(at), { icon: L.divIcon({ html: el("i", { class: "site pin" }), className: "", iconSize: [22, 22] }), interactive: false, keyboard: false }).addTo(map);
    this.newPlace = at;
    redraw();
    this.board.element.querySelector("[aria-label='Its name']").focus();
  }

  newDcPanel(plan) {
    const at = this.newPlace;
    const gap = (site) => Math.hypot(site.at[0] - at[0], (site.at[1] - at[1]) * (plan.planar ? 1 : Math.cos((at[0] * Math.PI) / 180)));
    const nearestFirst = (sites) => located(sites).sort((a, b) => gap(a) - gap(b));
    const town = nearestFirst(land().towns).slice(0, 1).find((one) => gap(one) < 1)?.name;
    let usualName = town ? `Near ${town}` : "New DC";
    while (plan.dcs.some(({ name }) => name === usualName)) usualName += " 2";
    const name = el("input", { required: "", value: usualName });
    const like = select(nearestFirst(plan.dcs).map((dc) => dc.name).filter((own) => study.data.network.dcs.includes(own)));
    const status = select([["open", "must be open"], ["", "may open, if that pays"]]);
    const add = async () => {
      const added = await act("new-dc", { name: name.value.trim(), like: like.value, at });
      if (added && await this.ask([...added.edits, ...(status.value ? [{ edit: "open", item: name.value.trim() }] : [])])) this.stopPlacing();
    };
    return panel("A new DC", note("It gets the costs, sizes, group, area and country of the DC that it is like."),
      form(add, labelled("Its name", name), labelled("It is like", like), labelled("It", status), submitButton("Add it", "main"), button("Cancel", () => this.stopPlacing())));
  }

  figureForm() {
    const { tables, periods, conditions } = study.data.network;
    const figures = ["demand.quantity", ...tables.flatMap((name) => VOCABULARY.tables[name].figures.map((column) => `${name}.${column}`))].filter((one) => !one.startsWith("today."));
    const which = select([["scale_freight", "all freight"], ...[...new Set(figures)].map((one) => [one, spaced(one).replace(".", ": ")])], "demand.quantity");
    const how = select([["percent", "changes by %"], ["set", "becomes"], ["add", "changes by"]]);
    const amount = el("input", { type: "number", step: "any", required: "" });
    const where = el("input", { list: offering("conditions", conditions), placeholder: conditions[0] ? `everywhere, or such as ${conditions[0]}` : "everywhere" });
    const period = el("input", { list: offering("periods", periods), placeholder: `all, or such as ${periods.at(-1)}` });
    const ask = () => {
      const [tableName, column] = which.value.split(".");
      // 1.234 gets a fourth decimal, since the study may be read with a decimal comma.
      const digits = String(amount.valueAsNumber).replace(/\.\d{3}$/, "$&0");
      const value = how.value === "percent" ? `${amount.valueAsNumber < 0 ? "" : "+"}${digits}%` : digits;
      const edit = how.value === "percent" ? "scale" : how.value;
      this.ask([{ ...(column ? { edit, table: tableName, column } : { edit: tableName }), value, where: where.value, period: period.value }]);
    };
    which.onchange = () => {
      how.disabled = !which.value.includes(".");
      if (how.disabled) how.value = "percent";
    };
    return form(ask, labelled("The figure", which), labelled("How", how), labelled("Amount", amount), labelled("Where", where), periods.length > 0 && labelled("When", period), submitButton("Change it"));
  }
}
