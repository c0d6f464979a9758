// What the tests read from the rest of the repository.

import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const EDITORS = resolve(import.meta.dirname, "../..");
export const QMOD = resolve(process.env.QMOD ?? join(EDITORS, "../target/debug/qmod"));

/** A file as an editor shows it: no byte-order mark, and plain line ends. */
export function read(path) {
  return readFileSync(resolve(EDITORS, path), "utf8")
    .replace(/^\uFEFF/, "")
    .replaceAll("\r\n", "\n");
}

export function modelsUnder(folder) {
  const names = readdirSync(resolve(EDITORS, folder), { recursive: true });
  const models = names.filter((name) => name.endsWith(".qmod")).map((name) => join(folder, name));
  if (models.length === 0) {
    throw new Error(`no models under ${folder}`);
  }
  return models;
}

/** A new folder that is removed when the tests end. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "qmod-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}

/** The strings of the compiler's list that opens with `opening`. */
function compilerWords(opening) {
  const list = read("../src/language/syntax/words.rs").match(new RegExp(`^${opening}([^]*?)(\\];|^})`, "m"));
  return [...list[1].matchAll(/"([^"]+)"/g)].map((match) => match[1]);
}

const constant = (name) => compilerWords(`pub\\(crate\\) const ${name}:`);

export const WORDS = {
  reserved: compilerWords("reserved_words! \\{"),
  contextual: constant("CONTEXTUAL_WORDS"),
  headings: constant("SECTION_HEADINGS"),
  functions: constant("BUILTIN_FUNCTIONS"),
  constants: constant("BUILTIN_CONSTANTS"),
};
