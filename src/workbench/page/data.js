// The view "Data": the files, what they mean, and what is wrong with them.
"use strict";

const ALL_LINES = { special: "lines" };
const MAP_OF_SITES = { special: "places" };

class DataView {
  constructor() {
    this.chosen = null;
    this.places = new PlacesView();
    this.placesCard = Object.assign(panel("The sites on the map", this.places.element), { hidden: true });
    this.sheetCard = region(() => [study.data?.stamp, this.chosen, this.loads], () => this.sheetPanel());
    this.chosenPart = el("div", {}, this.sheetCard, this.placesCard);
    this.element = el("div", { class: "with-list" },
      el("div", {}, this.dropZone(), region(() => [study.data?.stamp, this.chosen], () => this.fileList())),
      el("div", {}, region(() => [study.data?.stamp, study.isReading], () => this.verdict(), { "aria-live": "polite", class: "verdict" }), this.chosenPart));
  }

  /** `chosen` is {source, from, marked}, {table} for a new one, or one of the two special views. */
  choose(chosen) {
    if (this.grid?.isChanged && chosen.source !== this.chosen?.source && !confirm("Leave this table without saving what you typed?")) return;
    this.chosen = chosen;
    this.grid = null;
    this.chosenPart.scrollTop = 0;
    this.placesCard.hidden = chosen !== MAP_OF_SITES;
    redraw();
  }

  dropZone() {
    const input = el("input", { type: "file", multiple: "", onchange: async () => {
      await upload([...input.files]);
      input.value = "";
    } });
    return el("label", { class: "card drop" }, el("b", {}, "Drop CSV files and workbooks here"), note(`or click to choose them. They are copied into the study, and may have ${number(MOST_BYTES_IN_FILE / 1e6)} MB each.`), input);
  }

  fileList() {
    if (!study.data) return [];
    const { sheets, errors, reading } = study.data;
    const entry = (label, about, chosen, isCurrent, isFaulty) => el("button", { class: "entry", "aria-pressed": isCurrent, onclick: () => this.choose(chosen) },
      el("span", { class: isFaulty ? "warn" : "" }, label), note(about));
    const meaning = (sheet) => tablesOf(sheet).join(", ") || (isIgnored(sheet) ? "left out" : "not used");
    const inWords = (sheet) => (meaning(sheet) === sheet.name ? "" : meaning(sheet));
    const untyped = Object.keys(VOCABULARY.tables).filter((name) => !sheets.some((sheet) => tablesOf(sheet).includes(name) || sheet.source === `${name}.csv`));
    const encoding = select([["", "UTF-8 or UTF-16"], ...new Set(["windows-1252", "windows-1250", "windows-1251", "shift_jis", "gb18030", reading.encoding].filter(Boolean))], reading.encoding ?? "");
    const decimal = select([["", "as the data shows"], "point", "comma"], reading.decimal ?? "");
    encoding.onchange = decimal.onchange = () => changeFiles("reading", { encoding: encoding.value, decimal: decimal.value });
    return el("section", { class: "card files" },
      sheets.map((sheet) => entry(sheet.source, inWords(sheet), { source: sheet.source }, this.chosen?.source === sheet.source, errors.some((error) => this.sheetOf(error) === sheet))),
      entry("The sites on the map", `${number(placements().filter(({ isDoubtful }) => isDoubtful).length)} in doubt`, MAP_OF_SITES, this.chosen === MAP_OF_SITES),
      entry("The whole mapping", plural(study.data.mapping.filter((line) => !isRemark(line)).length, "line"), ALL_LINES, this.chosen === ALL_LINES),
      labelled("Type a table in", select([["", "…"], ...untyped], "", { onchange: ({ target }) => this.choose({ table: target.value }) })),
      labelled("Other text is in", encoding), labelled("The decimal mark", decimal), !study.data.is_draft && command("check", []));
  }

  sheetOf(message) {
    return study.data.sheets.find(({ place }) => message.startsWith(`${place},`) || message.startsWith(`${place}:`));
  }

  message(text) {
    const sheet = this.sheetOf(text);
    const row = Number(sheet && text.slice(sheet.place.length).match(/^, row (\d+)/)?.[1]) || null;
    const line = advisedLine(text);
    const isOfMapping = /^(the draft|(workbench\/)?mapping\.\w+)[,:]/.test(text);
    const addLine = () => saveMapping([...study.data.mapping, line]).then(() => sheet && this.choose({ source: sheet.source }));
    return el("li", {}, text, " ", sheet && button(row ? `Show row ${row}` : "Show the file", () => this.choose({ source: sheet.source, from: row - 3, marked: row }), { class: "link" }),
      text.includes("needs --encoding windows-1252") &&
        button("Read it so", () => changeFiles("reading", { ...study.data.reading, encoding: "windows-1252" }), { class: "link" }),
      isOfMapping && button("Show the mapping", () => this.choose(ALL_LINES), { class: "link" }),
      line && !line.includes("FILE") && button("Add that line", addLine, { class: "link" }));
  }

  verdict() {
    if (!study.data) return panel("Reading the files…");
    const { sheets, errors, warnings, network, is_draft: isDraft } = study.data;
    if (!sheets.length && !errors.some((error) => !/table is missing/.test(error)))
      return panel("This study has no files yet", el("p", {}, "It needs your sites, the demand, and what freight costs. Drop in the exports that you have, or type small tables in."));
    const counts = network && [[network.dcs.length, "DC"], [network.customers, "customer"], [network.products, "product"], [network.plants, "plant"], [network.periods.length, "period"]]
      .filter(([size]) => size > 0).map(([size, noun]) => plural(size, noun));
    const faults = errors.filter((error) => !error.includes("the draft leaves this open"));
    const title = errors.length ? `${plural(errors.length, "thing")} to settle` : isDraft ? "The draft reads well" : `Ready: ${counts.join(", ")}`;
    const section = panel(study.isReading ? "Reading the files…" : title,
      isDraft && controls(el("span", {}, "This is Echelon's draft of what your files mean. Look at each file, and correct it."), mainButton("Use the draft", () => saveMapping(study.data.mapping))),
      el("div", { class: "errors scroll" }, openQuestions(), faults.length > 0 && el("ul", {}, faults.map((error) => this.message(error)))),
      warnings.length > 0 && el("details", {}, el("summary", {}, `${plural(warnings.length, "thing")} assumed or left out`), el("ul", { class: "errors scroll" }, warnings.map((warning) => this.message(warning)))),
      network && mainButton("Go on to the plan", () => (location.hash = "plan")));
    section.classList.add(errors.length ? "has-errors" : "is-sound");
    return section;
  }

  totals(sheet) {
    const accounts = study.data.accounts.filter(([, text]) => text.startsWith(`${sheet.place}:`));
    return el("div", { class: "totals" }, accounts.map(([name, text]) => el("div", {}, el("h3", {}, `As ${name}`), bullets(text.slice(sheet.place.length + 2).split("\n")))));
  }

  /** It is drawn again once the rows have come. What is being typed stays. */
  gridOf(sheet) {
    const key = JSON.stringify([study.data.stamp, this.chosen]);
    const options = { topRows: (width) => meaningRows(sheet, width), marked: this.chosen.marked,
      onPage: (from) => this.choose({ source: sheet.source, from }), onSaved: (source) => this.choose({ source }) };
    if (this.grid?.isChanged || (this.grid && this.fetchedFor === key)) return this.grid.element;
    if (sheet.isNew) return (this.grid = new SheetGrid(sheet, newSheet(sheet.table).page, { ...options, topRows: () => [] })).element;
    this.fetchedFor = key;
    fetchRows(sheet.source, Math.max(0, this.chosen.from ?? 0)).then((page) => new SheetGrid(sheet, page, options), (error) => ({ element: note(error.message) })).then((grid) => {
      if (this.fetchedFor !== key) return;
      this.grid = grid;
      this.loads = (this.loads ?? 0) + 1;
      redraw();
      grid.element.querySelector(".faulty")?.scrollIntoView({ block: "center" });
    });
    return this.grid?.element;
  }

  sheetPanel() {
    if (!study.data || this.chosen === MAP_OF_SITES) return [];
    if (this.chosen === ALL_LINES) return panel("The whole mapping", lineEditor("Each line says what a file or a column means", study.data.mapping, ""));
    if (this.chosen?.table) return panel(`A new table: ${this.chosen.table}`, note("Empty cells take the defaults. You can paste cells from a spreadsheet."), this.gridOf(newSheet(this.chosen.table).sheet));
    const sheet = study.data.sheets.find(({ source }) => source === this.chosen?.source);
    if (!sheet && !this.chosen && study.data.sheets.length) queueMicrotask(() => this.choose({ source: study.data.sheets[0].source }));
    if (!sheet) return [];
    const remove = () => changeFiles("remove", { file: sheet.file }).then(() => this.choose(ALL_LINES));
    return panel(sheet.source, tableChoices(sheet), sheet.fault ? el("p", { class: "warn" }, sheet.fault) : this.gridOf(sheet), this.totals(sheet),
      tablesOf(sheet).map((name) => lineEditor(`Scales, values and filters for ${name}`, linesOf(name).filter((line) => isRemark(line) || line[1]), name, sheet)),
      sheet.origin && controls(button("Remove this file from the study", remove)));
  }
}
