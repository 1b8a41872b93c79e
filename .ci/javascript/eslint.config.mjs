import js from "@eslint/js";
import compat from "eslint-plugin-compat";
import esx from "eslint-plugin-es-x";
import globals from "globals";

// The oldest browsers that the README names. Safari 15.4 has ES2021, less lookbehind in patterns.
const browsers = ["safari >= 15.4", "ios_saf >= 15.4", "chrome >= 105", "firefox >= 121"];
const fromDash = { dash_clientside: "readonly", dash_component_api: "readonly", DashRenderer: "readonly" };

export default [
  js.configs.recommended,
  compat.configs["flat/recommended"],
  esx.configs["flat/restrict-to-es2021"],
  {
    languageOptions: { ecmaVersion: 2021, globals: { ...globals.browser, ...fromDash, Plotly: "readonly" } },
    settings: { browsers, lintAllEsApis: true },
    rules: { eqeqeq: "error", "es-x/no-regexp-lookbehind-assertions": "error", "max-len": ["error", 125] },
  },
  { files: ["**/startup.js"], languageOptions: { ecmaVersion: 5, sourceType: "script" } },
];
