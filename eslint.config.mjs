import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", ".*_cache/", "dist/"] },
  js.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: {
      sourceType: "script",
      globals: { ...globals.browser, epifan: "readonly", Plotly: "readonly", dash_clientside: "readonly" },
    },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", "no-implicit-globals": "error" },
  },
];
