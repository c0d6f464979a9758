import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { ENGINES, parse } from "./support/engines.js";
import { modelsUnder, read, WORDS } from "./support/project.js";

const SAMPLE = read("tests/sample.qmod");
const OPTIMISATIONS = ["minimize", "maximize"].map((word) => `Body: ${word} x subject to x > 0;`);
const MODELS = ["tests/sample.qmod", ...modelsUnder("../examples"), ...modelsUnder("../stdlib")];

const sorted = (words) => [...new Set(words)].sort();
const textsOf = (runs, kind) => runs.filter((run) => run.kind === kind).map((run) => run.text);

const REPL_ONLY = ["var", "let"];
const KEYWORDS = sorted([...WORDS.reserved, ...WORDS.contextual]).filter(
  (word) => !REPL_ONLY.includes(word),
);

for (const { name, highlight, sources } of ENGINES) {
  describe(name, () => {
    // Trying the grammar's own words too catches one that the language has dropped.
    const ownWords = sources.flatMap((path) => read(path).match(/[A-Za-z][A-Za-z0-9]+/g));
    const candidates = sorted([...Object.values(WORDS).flat(), ...ownWords]);

    /** The candidates that are highlighted as `kind` where `place` puts them. */
    function highlightedAs(kind, place) {
      const results = highlight(candidates.map(place));
      const isHighlighted = (word, index) =>
        textsOf(results[index], kind).some((text) => text.replace(":", "") === word);
      return candidates.filter(isHighlighted);
    }

    test("knows the compiler's built-in functions, and no others", () => {
      const found = highlightedAs("function", (word) => `Display: ${word}(1);`);
      assert.deepEqual(found, sorted(WORDS.functions));
    });

    test("knows the compiler's built-in constants, and no others", () => {
      const found = highlightedAs("constant", (word) => `Display: 1 + ${word};`);
      assert.deepEqual(found, sorted(WORDS.constants));
    });

    test("knows the compiler's headings, and no others", () => {
      const found = highlightedAs("heading", (word) => `${word}:`);
      const singular = (word) => word.toLowerCase().replace(/ies$/, "y").replace(/s$/, "");
      assert.deepEqual(sorted(found.map(singular)), sorted(WORDS.headings.map(singular)));
    });

    test("knows the compiler's keywords, and no others", () => {
      const inPlace = highlight([SAMPLE, ...OPTIMISATIONS]).flatMap((runs) =>
        textsOf(runs, "keyword"),
      );
      const anywhere = highlightedAs("keyword", (word) => `Display: 1 + ${word};`);
      assert.deepEqual(sorted(inPlace), KEYWORDS);
      assert.deepEqual(
        anywhere.filter((word) => !WORDS.reserved.includes(word)),
        [],
      );
    });

    test("tells the dots of numbers from those of ranges, and names from keywords", () => {
      const [runs] = highlight([
        "Variable:\n  input : array[1..5] in [.5..5.];\n  all, x1 in [1.e3..inf];",
      ]);
      assert.deepEqual(
        runs.map(({ kind, text }) => `${kind} ${text}`),
        [
          ...["heading Variable:", "keyword array", "number 1", "operator ..", "number 5"],
          ...["keyword in", "number .5", "operator ..", "number 5."],
          ...["keyword in", "number 1.e3", "operator ..", "constant inf"],
        ],
      );
    });
  });
}

test("the grammars highlight every example and standard module alike", () => {
  const [reference, ...others] = ENGINES.map(({ highlight }) => highlight(MODELS.map(read)));
  others.forEach((results, engine) => {
    MODELS.forEach((path, model) => {
      const label = (runs) =>
        runs.map(({ line, kind, text }) => `${path}:${line}: ${kind} ${text}`);
      const name = ENGINES[engine + 1].name;
      assert.deepEqual({ [name]: label(results[model]) }, { [name]: label(reference[model]) });
    });
  });
});

describe("the tree-sitter parser", () => {
  test("reads every valid model without an error", () => {
    const suites = process.env.SHARED ? ["language", "traps", "regions", "optima", "paper", "features"] : [];
    const paths = [
      ...MODELS,
      ...suites.flatMap((suite) => modelsUnder(`${process.env.SHARED}/suites/${suite}`)),
    ];
    const results = parse(paths.map(read));
    assert.deepEqual(
      paths.filter((_, index) => results[index].isBroken),
      [],
    );
  });

  test("has the compiler's keywords, and no others", () => {
    const nodes = JSON.parse(read("tree-sitter/src/node-types.json"));
    const keywords = nodes.filter(({ named, type }) => !named && /^\w+$/.test(type));
    assert.deepEqual(sorted(keywords.map(({ type }) => type)), KEYWORDS);
  });

  test("marks faulty text", () => {
    const faulty = ["Body: 2 x = 1;", "Variable: x in [0..1;", "x = 1;", "Body: x = 1 y = 2;"];
    assert.deepEqual(
      parse(faulty).map((result) => result.isBroken),
      faulty.map(() => true),
    );
  });

  test("groups operators as the compiler does", () => {
    const groupings = {
      "-a^b": "(unary (binary x x))",
      "a^b^c": "(binary x (binary x x))",
      "a^-b*c": "(binary (binary x (unary x)) x)",
      "a - b - c": "(binary (binary x x) x)",
      "Sum(i in s) a*b + c": "(binary (reduction x x (binary x x)) x)",
      "sum(v) - a": "(binary (total (parenthesized x)) x)",
      "if a then b else c + d": "(conditional x x (binary x x))",
    };
    const trees = parse(Object.keys(groupings).map((text) => `Display: ${text};`)).map(
      ({ tree }) =>
        tree
          .replace(/\w+: /g, "")
          .replaceAll("(identifier)", "x")
          .match(/\(heading\) (.*)\)\)$/)[1],
    );
    assert.deepEqual(trees, Object.values(groupings));
  });
});
