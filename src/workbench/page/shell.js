// The page as a whole: its four views, and what stands above all of them.
"use strict";

const VIEW_NAMES = { data: "Data", plan: "Plan", "what-if": "What if", "hand-over": "Hand over" };

function welcome() {
  const choice = (title, about, label, tutorial) => panel(title, el("p", {}, about), controls(mainButton(label, () => act("study", { tutorial }))));
  return [el("p", { class: "lead" }, "Echelon finds which distribution centres should be open, and who should serve each customer. A study is a folder, which is made where you started the workbench."),
    el("div", { class: "pair" },
      choice("The tutorial's study", "A year of order lines, some warehouses and a rate card. The places are real, and the figures are synthetic.", "Open the tutorial's study", true),
      choice("An empty study", "Drop in your own CSV files and workbooks, as they were exported.", "Begin an empty study", false))];
}

function banners() {
  return [study.isLost && el("p", { class: "banner" }, "The workbench has ended, or cannot be reached. All that was kept is in the study's folder. Run echelon open again, and use the address that it prints."),
    study.failure && !study.isLost && el("div", { class: "banner" }, el("div", {}, study.failure.split("\n").map((line) => el("div", {}, asSentence(line.replace(/^workbench\/[^:]*: /, ""))))),
      button("Dismiss", () => attempt(() => {})))];
}

function takeDroppedFiles() {
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    event.preventDefault();
    if (!event.dataTransfer.files.length) return;
    location.hash = "data";
    upload([...event.dataTransfer.files]);
  };
}

function openStudy(links, holder) {
  const [data, board, handOver] = [new DataView(), new Board(), handOverView()];
  const elements = { data: data.element, plan: board.element, "what-if": board.element, "hand-over": handOver };
  const show = () => {
    const chosen = location.hash.slice(1) in VIEW_NAMES ? location.hash.slice(1) : study.state.plan ? "plan" : "data";
    for (const element of Object.values(elements)) element.hidden = element !== elements[chosen];
    links.replaceChildren(...Object.entries(VIEW_NAMES).map(([name, label]) => el("a", { href: `#${name}`, ...(name === chosen && { "aria-current": "page" }) }, label)));
    if (links.dataset.hasFocus) links.querySelector("[aria-current]").focus();
    board.setMode(chosen === "what-if");
  };
  links.onclick = () => (links.dataset.hasFocus = "yes");
  holder.replaceChildren(data.element, board.element, handOver);
  window.onhashchange = () => {
    show();
    delete links.dataset.hasFocus;
  };
  document.addEventListener("keydown", ({ key }) => key === "Escape" && board.whatIf.stopPlacing());
  window.onbeforeunload = (event) => (data.grid?.isChanged ? event.preventDefault() : undefined);
  takeDroppedFiles();
  show();
}

function showWorkbench() {
  const links = el("nav", { "aria-label": "Views" });
  const holder = el("div", {});
  const title = () => (document.title = WORDS.title || study.state?.study || "Echelon");
  showPage(el("header", { class: "bar" }, region(() => [study.state?.study, WORDS.title], () => el("h1", {}, title())), links),
    region(() => [study.isLost, study.failure], banners, { role: "alert", class: "banners" }),
    region(() => [Boolean(study.state), study.state?.study], () => {
      if (study.state?.study) queueMicrotask(() => openStudy(links, holder));
      return study.state && !study.state.study && welcome();
    }), holder);
  keepRefreshing();
}

showWorkbench();
