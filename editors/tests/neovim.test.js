import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inEditor } from "./support/engines.js";
import { QMOD, scratchFolder } from "./support/project.js";

test("Neovim starts one language server for all models, and shows its errors", () => {
  const folder = scratchFolder();
  const paths = ["first", "second"].map((name) => {
    const path = join(folder, `${name}.qmod`);
    writeFileSync(path, `Variable: x;\nBody: solve system all\n  x = ${name};\n`);
    return path;
  });
  const commands = [
    `let g:qmod_path = ${JSON.stringify(QMOD)}`,
    "luafile tests/support/attach.lua",
  ];
  const [first, second] = inEditor("nvim", commands, paths);
  assert.match(first.diagnostics[0].message, /first/);
  assert.match(second.diagnostics[0].message, /second/);
  assert.deepEqual(
    [second.clients, second.diagnostics[0].lnum, second.diagnostics[0].col],
    [1, 2, 6],
  );
});
