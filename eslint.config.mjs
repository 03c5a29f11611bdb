// The console's scripts are plain ES modules. `make lint` checks them.

import js from "@eslint/js";
import { importX } from "eslint-plugin-import-x";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, L: "readonly", uPlot: "readonly" } },
    plugins: { "import-x": importX },
    rules: {
      "no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "import-x/named": "error",
      "import-x/no-cycle": "error",
      "import-x/no-unresolved": "error",
    },
  },
];
