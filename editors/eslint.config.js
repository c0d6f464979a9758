import js from "@eslint/js";
import globals from "globals";

const TREE_SITTER_RULES = "alias choice field grammar optional prec repeat seq token".split(" ");

export default [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["vscode/**"], languageOptions: { sourceType: "commonjs" } },
  {
    files: ["tree-sitter/grammar.js"],
    languageOptions: {
      globals: Object.fromEntries(TREE_SITTER_RULES.map((name) => [name, "readonly"])),
    },
  },
];
