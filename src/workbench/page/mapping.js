// What the sheets and their columns mean. Each choice is a line of the mapping: table, column, source, scale and value.
"use strict";

const DIRECTIVES = ["where", "where_year", "skip", "keep", "ignore", "layout", "hidden_rows", "period_by", "date_order"];
const NO_COLUMN = "-";

const isRemark = ([tableName]) => tableName.startsWith("#");
const namesSheet = (source, sheet) => sameWord(source, sheet.source) || sameWord(source, sheet.name);
const sourceLines = () => study.data.mapping.filter((line) => !isRemark(line) && !line[1]);
const tableNames = () => Object.entries(VOCABULARY.tables).flatMap(([name, { distances }]) => (distances ? [name, distances] : [name]));
const schemaOf = (name) => VOCABULARY.tables[name] ?? VOCABULARY.tables[Object.keys(VOCABULARY.tables).findLast((own) => name.startsWith(`${own}_`) || name === VOCABULARY.tables[own].distances)];

const saveMapping = (lines) => changeFiles("mapping", { lines });
const isSameLine = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const withoutLines = (...gone) => study.data.mapping.filter((line) => !gone.flat().some((one) => isSameLine(one, line)));

/** With the draft's remarks on them. */
function linesOf(tableName) {
  let isOwn = false;
  return study.data.mapping.filter((line) => (isOwn = isRemark(line) ? isOwn : sameWord(line[0], tableName)));
}

const isIgnored = (sheet) => sourceLines().some(([name, , source]) => sameWord(name, "ignore") && namesSheet(source, sheet));

function tablesOf(sheet) {
  const mapped = sourceLines().filter(([name, , source]) => !sameWord(name, "ignore") && namesSheet(source, sheet)).map(([name]) => keyword(name));
  const isByName = sheet.table && !isIgnored(sheet) && !mapped.length && !sourceLines().some(([name]) => sameWord(name, sheet.table));
  return isByName ? [sheet.table] : mapped;
}

/** A column of names or quantities means the same in each table that a sheet is. */
function namesChosenFor(tables, next, lines) {
  const isShared = ([, column, header]) => header && ["dc", "customer", "plant", "supplier", "product", "line", "quantity"].includes(column) &&
    schemaOf(next).columns.includes(column) && !lines.some((line) => line[0] === next && line[1] === column);
  return [...new Map(tables.flatMap(linesOf).filter(isShared).map(([, column, header, scale]) => [column, [next, column, header, scale, ""]])).values()];
}

/** Makes the sheet the table `next` in place of `before`. Either may be empty. */
function chooseTable(sheet, before, next) {
  const isOfSheet = (line) => !line[1] && namesSheet(line[2], sheet);
  const replaced = next ? sourceLines().filter((line) => sameWord(line[0], next)) : [];
  // The lines of another source would not suit this one, unless the draft had left that open.
  const unsuited = replaced.some((line) => line[2] !== "?") ? linesOf(next) : replaced;
  const lines = withoutLines(before ? linesOf(before) : [], unsuited, sourceLines().filter((line) => sameWord(line[0], "ignore") && isOfSheet(line)));
  const others = tablesOf(sheet).filter((name) => name !== before && name !== next);
  const stated = [...others, next].filter((name) => name && !lines.some((line) => sameWord(line[0], name) && isOfSheet(line)));
  const sources = (others.length || next ? stated : ["ignore"]).map((name) => [name, "", sheet.source, "", ""]);
  return saveMapping([...lines, ...sources, ...(next ? namesChosenFor(tablesOf(sheet), next, lines) : [])]);
}

const columnLine = (tableName, header) => linesOf(tableName).find((line) =>
  header && sameWord(line[2], header) && (line[1] === "ignore" || line[1] === "period_by" || schemaOf(tableName).columns.includes(keyword(line[1]))));

function meaningOf(tableName, header, plainHeader) {
  const line = columnLine(tableName, header);
  if (line) return { ignore: NO_COLUMN, period_by: `period_by ${line[4]}` }[line[1]] ?? keyword(line[1]);
  const isTaken = linesOf(tableName).some(([, column]) => sameWord(column, plainHeader));
  return schemaOf(tableName).columns.includes(plainHeader) && !isTaken ? plainHeader : "";
}

/** `choice` is a column, or a directive and its value. */
function chooseColumn(tableName, header, choice) {
  const [column, value = ""] = choice.split(" ");
  const rivals = linesOf(tableName).filter((line) => column && !isRemark(line) && sameWord(line[1], column));
  const line = [tableName, column === NO_COLUMN ? "ignore" : column, header, "", value];
  return saveMapping([...withoutLines([columnLine(tableName, header)], rivals, rivals.flatMap(candidatesOf)), ...(column ? [line] : [])]);
}

/** The draft's remarks that follow a line which it has left open. */
function candidatesOf(line) {
  const following = study.data.mapping.slice(study.data.mapping.findIndex((one) => isSameLine(one, line)) + 1);
  const end = following.findIndex(([text]) => !text.startsWith("# candidate"));
  return end < 0 ? following : following.slice(0, end);
}

/** For each line that the draft has left open. */
function openQuestions() {
  return study.data.mapping.filter((line) => !isRemark(line) && line.includes("?")).map((line) => {
    const [tableName, column] = line;
    const answer = (text) => saveMapping(withoutLines(candidatesOf(line)).map((one) => (isSameLine(one, line) ? line.with(line.indexOf("?"), text) : one)));
    const candidate = ([remark]) => {
      const [, name, about] = remark.match(/'(.*?)'(?:, (.*))?$/);
      return button(name, () => answer(name), { title: about ?? "" });
    };
    const question = column === "layout" ? `Some rows of ${tableName} are the same. How are they read?` : `Which is ${column ? `the ${column} of` : "the table"} ${tableName}?`;
    return controls(el("b", {}, question), candidatesOf(line).map(candidate), button("None", () => saveMapping(withoutLines([line], candidatesOf(line)))));
  });
}

/** For each table that the sheet is, a row with a choice above each column. */
function meaningRows(sheet, width) {
  return tablesOf(sheet).filter(schemaOf).map((tableName) => {
    const { columns, required } = schemaOf(tableName);
    const choices = [["", "…"], ...columns.map((column) => [column, required.includes(column) ? `${column} *` : column]), ...(columns.includes("period") ? ["month", "quarter", "year"] : []).map((grain) => [`period_by ${grain}`, `a date, by ${grain}`]), [NO_COLUMN, "leave it out"]];
    const choice = (header, at) => {
      const meaning = meaningOf(tableName, header, sheet.plain_headers[at]);
      return select(choices, meaning, { "aria-label": `${header} in ${tableName}`, class: meaning && meaning !== NO_COLUMN ? "chosen" : "",
        onchange: ({ target }) => chooseColumn(tableName, header, target.value) });
    };
    return el("tr", {}, el("th", { scope: "row" }, tableName), Array.from({ length: width }, (_, at) => el("th", {}, sheet.headers[at] && choice(sheet.headers[at], at))));
  });
}

function tableChoices(sheet) {
  const choice = (current, label, none) => labelled(label, select([["", none], ...new Set([...tableNames(), current].filter(Boolean))], current,
    { onchange: ({ target }) => chooseTable(sheet, current, target.value) }));
  const tables = tablesOf(sheet);
  if (!tables.length) return controls(choice("", "This is the table", "none"), !isIgnored(sheet) && button("Leave this file out", () => chooseTable(sheet, "", "")));
  return controls(tables.map((name, at) => choice(name, at ? `And table ${at + 1}` : "This is the table", "none")), choice("", "And also", "…"));
}

/** The lines themselves, for what a choice cannot say: scales, values for every row, and filters. */
function lineEditor(title, lines, tableName, sheet = null) {
  const headings = ["Table", "Column", "From your column", "Times", "Or this value"];
  const lists = [offering("tables", tableNames()), offering(`columns-${tableName}`, [...schemaOf(tableName)?.columns ?? [], ...DIRECTIVES]),
    offering("headers", sheet?.headers ?? study.data.sheets.map(({ source }) => source))];
  const row = (line, label, onChange) => line.map((text, at) => (at > 0 || !tableName) && el("td", {}, el("input", { value: text, "aria-label": `${headings[at]} of ${label}`,
    class: text === "?" || text === "MEANING" ? "open" : "", ...(lists[at] && { list: lists[at] }), onchange: ({ target }) => onChange(line.with(at, target.value)) })));
  const saved = (line) => (isRemark(line) ? el("tr", {}, el("td", { colspan: 6 }, note(line.join(" ").slice(1)))) :
    el("tr", {}, row(line, `${line[0]} ${line[1]}`, (changed) => saveMapping(study.data.mapping.map((one) => (isSameLine(one, line) ? changed : one)))),
      el("td", {}, button("Remove", () => saveMapping(withoutLines([line])), { "aria-label": `Remove ${line[0]} ${line[1]}` }))));
  const fresh = el("tr", {}, row([tableName, "", "", "", ""], `a new line for ${tableName || "any table"}`, () => {}), el("td", {}, submitButton("Add")));
  const add = () => saveMapping([...study.data.mapping, [...(tableName ? [tableName] : []), ...[...fresh.querySelectorAll("input")].map(({ value }) => value)]]);
  return [el("h3", {}, title), form(add, el("table", { class: "lines" },
    el("thead", {}, el("tr", {}, headings.slice(tableName ? 1 : 0).map((heading) => el("th", {}, heading)))), el("tbody", {}, lines.map(saved), fresh)))];
}

/** The line of mapping that ends an error, or null. */
function advisedLine(message) {
  const text = message.match(/value\) the line (.*?)(; to leave out such rows, the line .*)?$/)?.[1];
  const cells = text && [...`${text},`.matchAll(/"((?:[^"]|"")*)",|([^,]*),/g)].map(([, quoted, plain]) => (quoted?.replaceAll('""', '"') ?? plain).replace(/^'(?=[=+@-])/, ""));
  return cells?.length === 5 ? cells : null;
}
