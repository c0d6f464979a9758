// Runs each grammar in its real engine, and puts the results in one form: for each text, a list of
// `{ line, text, kind }`, one for each run of characters highlighted as the same kind.

import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { EDITORS, read, scratchFolder } from "./project.js";

const scratch = scratchFolder();

/** Each kind, by its name in TextMate, Vim and tree-sitter. The first that matches counts. */
const KINDS = Object.entries({
  comment: /^(comment|qmodComment|qmodTodo)/,
  string: /^(string|qmodString)/,
  number: /^(constant\.numeric|qmodNumber|number)/,
  heading: /^(keyword\.control\.section|qmodHeading|keyword\.directive)/,
  operator: /^(keyword\.operator\.symbol|qmodOperator|operator)/,
  function: /^(support\.function|qmodBuiltin|function\.builtin)/,
  constant: /^(constant\.language|qmodConstant|constant\.builtin)/,
  keyword: /^(keyword|storage|qmod(?!Label))/,
});

/** `nameAt(line, before)` names the highlight of the character that follows `before` on a line. */
function runs(text, nameAt) {
  const found = [];
  text.split("\n").forEach((characters, line) => {
    let before = "";
    let previous;
    for (const character of characters) {
      const name = nameAt(line, before) ?? "";
      const kind = /\s/.test(character)
        ? undefined
        : KINDS.find(([, names]) => names.test(name))?.[0];
      if (kind && kind === previous) {
        found.at(-1).text += character;
      } else if (kind) {
        found.push({ line: line + 1, text: character, kind });
      }
      previous = kind;
      before += character;
    }
  });
  return found;
}

/** Runs an editor with only our files on its path. Its script reads $TEXTS and writes $RESULTS. */
export function inEditor(program, commands, input) {
  const env = {
    ...process.env,
    TEXTS: join(scratch, "in.json"),
    RESULTS: join(scratch, "out.json"),
  };
  writeFileSync(env.TEXTS, JSON.stringify(input));
  rmSync(env.RESULTS, { force: true });
  const mode = program === "vim" ? ["-N", "-es"] : ["--headless"];
  const setup = ["-u", "NONE", "-i", "NONE", "-n", "--cmd", "set hidden runtimepath^=vim"];
  const script = [...commands, "qall!"].flatMap((command) => ["-c", command]);
  execFileSync(program, [...mode, ...setup, ...script], { cwd: EDITORS, env, input: "" });
  return JSON.parse(readFileSync(env.RESULTS, "utf8"));
}

const vimSyntax = (program) => (texts) =>
  inEditor(program, ["let g:qmod_lsp = 0", "source tests/support/highlight.vim"], texts).map(
    (groups, index) => runs(texts[index], (line, before) => groups[line][[...before].length]),
  );

export const parse = (texts) => inEditor("nvim", ["luafile tests/support/parse.lua"], texts);

const treeSitter = (texts) =>
  parse(texts).map(({ captures }, index) => {
    const lineStarts = [0];
    for (const line of texts[index].split("\n")) {
      lineStarts.push(lineStarts.at(-1) + Buffer.byteLength(line) + 1);
    }
    const names = new Array(lineStarts.at(-1));
    captures.forEach(({ name, from, to }) => names.fill(name, from, to));
    return runs(
      texts[index],
      (line, before) => names[lineStarts[line] + Buffer.byteLength(before)],
    );
  });

await oniguruma.loadWASM(
  readFileSync(join(EDITORS, "node_modules/vscode-oniguruma/release/onig.wasm")),
);
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("vscode/syntaxes/qmod.tmLanguage.json")),
}).loadGrammar("source.qmod");

const textMate = (texts) =>
  texts.map((text) => {
    let state = textmate.INITIAL;
    const lines = text.split("\n").map((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return tokens;
    });
    return runs(text, (line, before) =>
      lines[line].find((token) => before.length < token.endIndex).scopes.at(-1),
    );
  });

export const ENGINES = [
  { name: "TextMate", highlight: textMate, sources: ["vscode/syntaxes/qmod.tmLanguage.json"] },
  { name: "Vim", highlight: vimSyntax("vim"), sources: ["vim/syntax/qmod.vim"] },
  { name: "Neovim", highlight: vimSyntax("nvim"), sources: ["vim/syntax/qmod.vim"] },
  {
    name: "tree-sitter",
    highlight: treeSitter,
    sources: ["tree-sitter/grammar.js", "tree-sitter/queries/highlights.scm"],
  },
];
