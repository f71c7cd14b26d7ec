// The scripts of a page share their top-level names, so each may use those of the others.
"use strict";

const fs = require("node:fs");
const js = require("@eslint/js");
const globals = require("globals");

function namesIn(folder) {
  const scripts = fs.readdirSync(folder).filter((name) => name.endsWith(".js"));
  const code = scripts.map((name) => fs.readFileSync(`${folder}/${name}`, "utf8")).join("\n");
  return [...code.matchAll(/^(?:const|let|class|function|async function) (\w+)/gm)].map(([, name]) => name);
}

function page(folder, names) {
  return {
    files: [`${folder}/*.js`],
    languageOptions: { sourceType: "script", globals: { ...globals.browser, L: "readonly", ...Object.fromEntries(names.map((name) => [name, "writable"])) } },
    rules: { "no-redeclare": ["error", { builtinGlobals: false }], "no-unused-vars": ["error", { vars: "local" }] },
  };
}

const [report, workbench] = ["src/app/report/page", "src/workbench/page"];

module.exports = [
  js.configs.recommended,
  page(report, namesIn(report)),
  page(workbench, [...namesIn(report), ...namesIn(workbench)]),
  { files: ["eslint.config.js"], languageOptions: { sourceType: "commonjs" } },
];
