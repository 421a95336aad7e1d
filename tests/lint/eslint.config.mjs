// ESLint's recommended rules, for the site's own scripts. `make lint-js` runs them.
import { readdirSync, readFileSync } from "node:fs";
import js from "@eslint/js";
import { parse } from "espree";
import globals from "globals";

// These are older than the linter. Take one off the list when you rewrite it.
const NOT_LINTED = [
  "book/_static/decks/deck.js",
  "book/_static/live/areas.js",
  "book/_static/live/class.js",
  "book/_static/live/class_lines.js",
  "book/_static/live/controls.js",
  "book/_static/live/explorer.js",
  "book/_static/live/fleet.js",
  "book/_static/live/fleet_model.js",
  "book/_static/live/fleet_scene.js",
  "book/_static/live/game.js",
  "book/_static/live/game_debrief.js",
  "book/_static/live/game_model.js",
  "book/_static/live/gamma.js",
  "book/_static/live/loop.js",
  "book/_static/live/model.js",
  "book/_static/live/pump.js",
  "book/_static/live/staircase.js",
  "book/_static/page.js",
  "book/_static/questions.js",
  "book/_static/search_order.js",
];

// Libraries, and the scripts that the build writes, define these.
const FROM_ELSEWHERE = ["COURSE", "DOCUMENTATION_OPTIONS", "MathJax", "PYTHON", "Reveal", "TABLES"];

// The scripts are not modules, because a page that is opened from a file cannot load those. So
// each may use the names that another declares at its top level.
function namesDeclaredIn(file) {
  const script = parse(readFileSync(`book/_static/${file}`, "utf8"), { ecmaVersion: "latest" });
  const declarations = script.body.flatMap((statement) => statement.declarations ?? statement);
  return declarations.map((declaration) => declaration.id?.name).filter(Boolean);
}

const scripts = readdirSync("book/_static", { recursive: true }).filter((file) => file.endsWith(".js"));
const shared = [...FROM_ELSEWHERE, ...scripts.flatMap(namesDeclaredIn)];

export default [
  { ignores: NOT_LINTED },
  js.configs.recommended,
  {
    languageOptions: {
      sourceType: "script",
      globals: {
        ...globals.browser,
        ...Object.fromEntries(shared.map((name) => [name, "writable"])),
      },
    },
    rules: {
      "no-nested-ternary": "error",
      "no-redeclare": ["error", { builtinGlobals: false }],
      "no-unused-vars": ["error", { vars: "local" }],
    },
  },
];
