import { createRequire } from "node:module";

// scripts/test installs the tools there, and not into a node_modules at the root.
const require = createRequire(new URL(".venv-js/", import.meta.url));
const js = require("@eslint/js");
const globals = require("globals");

const MARKUP = "Users' text stays text: build elements with dom.js.";

export default [
  { ignores: [".venv*", "dist", "mqtt_agent/web/console/composer"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
  {
    rules: {
      "eqeqeq": "error",
      "max-len": ["error", { code: 100 }],
      "no-eval": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: MARKUP,
        })),
      ],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
