import js from "@eslint/js";
import globals from "globals";

// A forgotten import must not fall back on one of the browser's own loose names.
const confusable = ["close", "name", "open", "print", "status", "stop", "top"];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, Plotly: "readonly" } },
    rules: { "no-restricted-globals": ["error", ...confusable] },
  },
];
