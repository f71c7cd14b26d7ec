// The view "Hand over": the files of each plan, for those who were not in the room.
"use strict";

const fileLink = (label, run, file) => el("a", { class: "button", href: `runs/${run}/${file}`, ...(file.endsWith(".xlsx") ? { download: `${run}.xlsx` } : { target: "_blank" }) }, label);

function explanationPart(view) {
  const why = study.state.explanations[view.run];
  const seconds = 60;
  const instance = view.edits.length ? `workbench/${why}/tables` : null;
  return [el("h3", {}, "Why it is as it is"), note("What each site is worth, what its outage would cost, and what each limit costs. It takes up to a minute."),
    controls(why && [fileLink("The explanation", why, "explanation.html"), fileLink("Its workbook", why, "explanation.xlsx")],
      !isOutOfDate(view) && button(why ? "Explain it again" : "Explain it", () => act("why", { run: view.run, seconds }), { "aria-label": `Explain ${view.run}` })),
    why && command("explain", [`workbench/${view.run}`, "--time-limit", seconds, "--workbook", "--out", `again/${why}`], instance)];
}

function handOverCard(title, view) {
  return panel(title, note(editsInWords(view)), el("p", {}, `${money(view.cost)} with ${plural(openNames(view.plan.dcs).length, "DC")}. All its tables are in workbench/${view.run}.`),
    isOutOfDate(view) && el("p", { class: "banner" }, "The tables have changed since this was solved."),
    controls(filled(fileLink("The two pages", view.run, "report.html"), { class: "button main" }, []),
      view.has_workbook ? fileLink("The workbook", view.run, "plan.xlsx") : note("Solve it again for its workbook.")),
    commandFor(view), !view.run.startsWith("today") && explanationPart(view));
}

function handOverView() {
  const cards = () => {
    const { plan, today, steps, kept } = study.state;
    const onScreen = Object.values(kept).includes(steps.at(-1)) ? [] : [["The what-if on the screen", steps.at(-1)]];
    const solved = [["The plan", plan], ...Object.entries(kept), ...onScreen, ["Today", today]].filter(([, run]) => hasCost(viewOf(run)));
    return solved.length ? solved.map(([title, run]) => handOverCard(title, viewOf(run))) : panel("Nothing is solved yet", el("a", { href: "#plan" }, "Solve the plan first."));
  };
  const basis = () => [["plan", "today", "steps", "kept", "explanations"].map((key) => study.state[key]), study.data?.stamp];
  return el("div", {}, jobRegion(), region(basis, cards, { class: "gallery" }));
}
