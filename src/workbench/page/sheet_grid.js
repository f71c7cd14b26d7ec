// One sheet as a grid of cells. A small one can be typed in.
"use strict";

/** Gives the rows from that number on, or all of a small sheet. */
const fetchRows = (source, from = 0) => ask(`rows?${new URLSearchParams({ source, from })}`);

class SheetGrid {
  /** `page` is from the server. `topRows` gives the rows above the cells for a number of columns, and `marked` is the number of a row at fault. */
  constructor(sheet, page, { topRows = () => [], marked = null, onPage, onSaved }) {
    Object.assign(this, { sheet, page, topRows, marked, onPage, onSaved, isChanged: Boolean(sheet.isNew) });
    this.rows = page.rows.map(({ number: at, cells }) => ({ at, cells: [...cells] }));
    this.element = el("div", {});
    this.draw();
  }

  get width() {
    return greatest([1, ...this.rows.map(({ cells }) => cells.length)]);
  }

  wordsFor(row, column) {
    if (row.at === this.sheet.header_row) return VOCABULARY.tables[this.sheet.table]?.columns;
    const header = this.rows.find(({ at }) => at === this.sheet.header_row)?.cells[column] ?? "";
    return Object.hasOwn(VOCABULARY.words, keyword(header)) && VOCABULARY.words[keyword(header)];
  }

  cell(row, column) {
    const text = row.cells[column] ?? "";
    if (!this.page.can_be_edited) return el("td", { title: text }, text);
    const input = el("input", { value: text, size: Math.min(28, Math.max(8, text.length + 1)), "aria-label": `Row ${row.at}, column ${column + 1}` });
    input.onfocus = () => input.setAttribute("list", offering("cell-words", this.wordsFor(row, column) || []));
    input.oninput = () => {
      row.cells[column] = input.value;
      this.isChanged = true;
      this.saving.hidden = false;
    };
    input.onpaste = (event) => this.paste(event, this.rows.indexOf(row), column);
    return el("td", {}, input);
  }

  /** Cells that were copied in a spreadsheet fill the grid from this one on. */
  paste(event, firstRow, firstColumn) {
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    this.isChanged = true;
    this.grow(() => text.split(/\r?\n/).forEach((line, down) => {
      const row = (this.rows[firstRow + down] ??= { at: this.rows.at(-1).at + 1, cells: [] });
      line.split("\t").forEach((cell, across) => (row.cells[firstColumn + across] = cell));
    }), () => `Row ${this.rows[firstRow].at}, column ${firstColumn + 1}`);
  }

  line(row) {
    const kind = row.at === this.marked ? "faulty" : row.at === this.sheet.header_row ? "header" : "";
    return el("tr", { class: kind }, el("th", { scope: "row" }, String(row.at)), Array.from({ length: this.width }, (_, column) => this.cell(row, column)));
  }

  grow(change, label) {
    change();
    this.draw();
    this.element.querySelector(`input[aria-label="${label()}"]`)?.focus();
  }

  async save() {
    const rows = this.rows.map(({ cells }) => Array.from(cells, (text) => text ?? "")).filter((cells) => cells.some(Boolean));
    const answer = await changeFiles("sheet", { source: this.sheet.source, rows });
    if (!answer) return;
    this.isChanged = false;
    this.onSaved(answer.source);
  }

  editing() {
    const addRow = () => this.grow(() => this.rows.push({ at: (this.rows.at(-1)?.at ?? 0) + 1, cells: [] }), () => `Row ${this.rows.at(-1).at}, column 1`);
    const addColumn = () => this.grow(() => (this.rows[0].cells[this.width] = ""), () => `Row ${this.sheet.header_row}, column ${this.width}`);
    const isOwn = this.sheet.origin === "typed" || this.sheet.isNew;
    this.saving = el("span", { class: "controls" }, submitButton(isOwn ? "Save the table" : "Save as a copy", "main"), !isOwn && note("Your file stays as it is."));
    this.saving.hidden = !this.isChanged;
    return [button("Add a row", addRow), button("Add a column", addColumn), this.saving];
  }

  paging() {
    const first = this.rows[0]?.at ?? 1;
    const row = el("input", { type: "number", min: 1, value: first, onchange: () => this.onPage(Number(row.value)) });
    return [first > 1 && button("Earlier rows", () => this.onPage(Math.max(1, first - 50))),
      this.page.has_more && button("Later rows", () => this.onPage(this.rows.at(-1).at + 1)), labelled("From row", row)];
  }

  draw() {
    const grid = el("div", { class: "scroll grid" }, el("table", {}, el("thead", {}, this.topRows(this.width)), el("tbody", {}, this.rows.map((row) => this.line(row)))));
    const whole = form(() => this.page.can_be_edited && this.save(), grid, controls(this.page.can_be_edited ? this.editing() : this.paging()));
    whole.className = "";
    this.element.replaceChildren(whole);
  }
}

/** A table that is not saved yet. */
function newSheet(tableName) {
  const rows = [{ number: 1, cells: VOCABULARY.tables[tableName].usual }, { number: 2, cells: [] }];
  return { sheet: { source: `${tableName}.csv`, table: tableName, header_row: 1, headers: [], isNew: true }, page: { rows, can_be_edited: true } };
}
