// Runs the packed extension against the real program, with stand-ins for VS Code and its client.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import Module from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { EDITORS, QMOD, scratchFolder } from "./support/project.js";

const folder = scratchFolder();
execFileSync("unzip", ["-q", join(EDITORS, "vscode/qmod.vsix"), "-d", folder]);
const require = Module.createRequire(join(folder, "extension/package.json"));
const manifest = require("./package.json");

const editor = { settings: { path: QMOD }, commands: {}, output: "", servers: [] };
const append = (text) => (editor.output += text);
const standIns = {
  vscode: {
    ProgressLocation: {},
    commands: { registerCommand: (name, action) => (editor.commands[name] = action) },
    workspace: {
      getConfiguration: () => ({ get: (key, fallback) => editor.settings[key] ?? fallback }),
      onDidChangeConfiguration() {},
      openTextDocument: async (uri) => ({ uri }),
    },
    window: {
      createOutputChannel: () => ({
        append,
        appendLine: append,
        clear: () => (editor.output = ""),
        show() {},
      }),
      withProgress: (_options, task) => task({}, { onCancellationRequested() {} }),
    },
  },
  "vscode-languageclient/node": {
    LanguageClient: class {
      constructor(_id, _name, { command, args }) {
        this.start = async () => editor.servers.push([command, ...args]);
      }
    },
  },
};
const load = Module._load;
Module._load = (name, ...rest) => standIns[name] ?? load(name, ...rest);
await require(manifest.main).activate({ subscriptions: [] });

async function solve(name, text) {
  const fsPath = join(folder, name);
  writeFileSync(fsPath, text);
  await editor.commands["qmod.solve"]({ scheme: "file", fsPath });
  return editor.output;
}

test("the package holds every file that it names, and the language client", () => {
  const { languages, grammars, snippets, commands } = manifest.contributes;
  for (const path of [languages[0].configuration, grammars[0].path, snippets[0].path]) {
    assert.equal(typeof require(path), "object");
  }
  assert.ok(require.resolve("vscode-languageclient/node").includes("/extension/node_modules/"));
  assert.deepEqual(
    Object.keys(editor.commands),
    commands.map(({ command }) => command),
  );
});

test("activation starts the language server", () => {
  assert.deepEqual(editor.servers, [[QMOD, "lsp"]]);
});

test("Solve treats the file's name as text", async () => {
  process.chdir(folder);
  const name = "-a \"b\" 'c' $(touch made) `touch made`; touch made ${env:HOME} %PATH%.qmod";
  const output = await solve(name, "Variable: x in [-2..2]; Body: solve system all x^2 = 2;");
  assert.match(output, /^2 solutions/);
  assert.ok(!existsSync("made"));
});

test("Solve shows a model's errors, and says so when the program is missing", async () => {
  assert.match(await solve("faulty.qmod", "Variable: x; Body: solve system all x = typo;"), /typo/);
  editor.settings.path = join(folder, "absent");
  assert.match(await solve("any.qmod", ""), /Could not run .*absent/);
  editor.settings.path = QMOD;
});

test("every snippet is valid with its default text", () => {
  const variables = "Constant: n = 2; Variable: x : array[1..n]; Body: solve system all";
  const models = {
    system: (snippet) => snippet,
    minimize: (snippet) => snippet,
    input: (snippet) => `${snippet} Variable: x; Body: solve system all x = n;`,
    array: (snippet) => `Constant: n = 2; Variable: ${snippet} Body: solve system all x = [1, 2];`,
    constraint: (snippet) => `${variables} ${snippet}`,
    Sum: (snippet) => `${variables} x[1] = ${snippet};`,
    if: (snippet) => `${variables} x[1] = ${snippet};`,
  };
  for (const { prefix, body } of Object.values(require("./snippets.json"))) {
    const input = models[prefix](
      [body]
        .flat()
        .join("\n")
        .replace(/\$\{\d+:([^}]*)\}/g, "$1"),
    );
    assert.doesNotThrow(() => execFileSync(QMOD, ["check", "-"], { input, stdio: "pipe" }));
  }
});
