/**
 * @file The tree-sitter grammar of qmod. It follows lang/grammar.lalrpop, and accepts a little
 * more: every operator takes any expression, and the checker is left to refuse `1 + (a < b)`.
 */

const PRECEDENCE = {
  conditional: 1,
  or: 2,
  and: 3,
  not: 4,
  comparison: 5,
  range: 6,
  sum: 7,
  reduction: 8,
  product: 9,
  sign: 10,
  power: 11,
  postfix: 12,
};

const commaSeparated = (rule) => seq(rule, repeat(seq(",", rule)));

/** A heading in any letter case, singular or plural, with its colon. */
const heading = (pattern) => new RegExp(`${pattern}[ \\t\\u00A0\\u202F]*:`, "i");

/** Items that each end with `;`, which the last may omit, mixed with items that need none. */
function items($, item, ...selfEnding) {
  const any = choice($.use, $.range_definition, ...item);
  return seq(repeat(choice(seq(any, ";"), ";", ...selfEnding)), optional(any));
}

function section($, start, item, ...selfEnding) {
  return seq(alias(start, $.heading), items($, item, ...selfEnding));
}

export default grammar({
  name: "qmod",

  word: ($) => $.identifier,

  extras: ($) => [/[\s\u00A0\u2000-\u200B\u202F\u2060\u3000\uFEFF]/, $.comment],

  // Whether `input :` is a heading or a variable's name shows only when `array` follows.
  conflicts: ($) => [[$.variable_section]],

  rules: {
    source_file: ($) =>
      seq(
        items($, []),
        repeat(
          choice(
            $.input_section,
            $.definition_section,
            $.variable_section,
            $.body_section,
            $.display_section,
            $.pragma_section,
          ),
        ),
      ),

    input_section: ($) => section($, $._input_heading, [$.input]),
    definition_section: ($) =>
      section($, $._definition_heading, [$.definition, $.function_definition]),
    variable_section: ($) => section($, $._variable_heading, [$.variables]),
    body_section: ($) =>
      section(
        $,
        $._body_heading,
        [$.objective, $.constraint],
        $.solve,
        seq(optional($.objective), "subject", "to"),
      ),
    display_section: ($) => section($, $._display_heading, [commaSeparated($._expression)]),
    pragma_section: ($) => section($, $._pragma_heading, [$.pragma]),

    _input_heading: () => heading("Inputs?"),
    _definition_heading: () => heading("(Constant|Range|Set|Function)s?"),
    _variable_heading: () => heading("Variables?"),
    _body_heading: () => heading("(Body|Bodies)"),
    _display_heading: () => heading("Displays?"),
    _pragma_heading: () => heading("Pragmas?"),

    use: ($) => seq("use", field("module", choice($.identifier, $.string))),

    input: ($) =>
      seq(
        choice("int", "real", "text"),
        field("name", $.identifier),
        optional(seq(":", $.dimensions)),
        optional(seq(":", field("prompt", $.string))),
        optional(seq("=", field("default", $._expression))),
      ),

    range_definition: ($) => seq("range", $.definition),

    definition: ($) =>
      seq(
        optional(choice("int", "real")),
        field("name", $.identifier),
        optional($.indices),
        "=",
        field("value", $._expression),
      ),

    function_definition: ($) =>
      seq(field("name", $.identifier), $.parameters, "=", field("value", $._expression)),

    parameters: ($) => seq("(", optional(commaSeparated($.identifier)), ")"),

    variables: ($) =>
      seq(
        optional(choice("int", "real")),
        choice(
          seq(
            commaSeparated(seq(field("name", $.identifier), optional($.indices))),
            optional(seq(":", $.dimensions)),
          ),
          seq(field("name", alias($._name_like_heading, $.identifier)), $.dimensions),
        ),
        optional(seq("in", field("domain", $._expression))),
        optional(seq("start", field("start", $._expression))),
      ),

    _name_like_heading: ($) =>
      choice(
        $._input_heading,
        $._definition_heading,
        $._variable_heading,
        $._body_heading,
        $._display_heading,
        $._pragma_heading,
      ),

    dimensions: ($) => seq("array", "[", commaSeparated($._expression), "]"),

    solve: () => prec.right(seq("solve", "system", optional("all"))),

    objective: ($) => seq(choice("minimize", "maximize"), $._expression),

    constraint: ($) =>
      seq(
        optional(
          choice(
            seq("constraint", optional(field("name", $.identifier)), optional($.indices), ":"),
            seq($.indices, ":"),
          ),
        ),
        $._expression,
      ),

    pragma: ($) =>
      seq(
        field("name", $.identifier),
        optional($.arguments),
        "=",
        field("value", $._expression),
      ),

    indices: ($) => seq("[", binders($), "]"),

    _expression: ($) =>
      choice(
        $.identifier,
        alias("∞", $.identifier),
        $.number,
        $.string,
        $.call,
        $.subscript,
        $.superscript,
        $.parenthesized,
        $.array,
        $.set,
        $.unary,
        $.binary,
        $.reduction,
        $.total,
        $.conditional,
      ),

    call: ($) => prec(PRECEDENCE.postfix, seq(field("function", $.identifier), $.arguments)),

    arguments: ($) => seq("(", optional(commaSeparated($._expression)), ")"),

    subscript: ($) =>
      prec(PRECEDENCE.postfix, seq($._expression, "[", commaSeparated($._expression), "]")),

    superscript: ($) => prec(PRECEDENCE.postfix, seq($._expression, $.exponent)),

    parenthesized: ($) => seq("(", $._expression, ")"),

    array: ($) => seq("[", optional(choice(commaSeparated($._expression), $.comprehension)), "]"),

    set: ($) => seq("{", optional(choice(binders($), $.comprehension)), "}"),

    comprehension: ($) => seq($._expression, "for", binders($)),

    unary: ($) =>
      choice(
        prec(PRECEDENCE.sign, seq(operator("+", "-", "−", "–"), $._expression)),
        prec(PRECEDENCE.not, seq(operator("not"), $._expression)),
      ),

    binary: ($) => {
      const between = (...operators) =>
        seq(field("left", $._expression), operator(...operators), field("right", $._expression));
      return choice(
        prec.left(PRECEDENCE.or, between("or")),
        prec.left(PRECEDENCE.and, between("and")),
        prec.left(PRECEDENCE.comparison, between("in", "=", "==", "<>", "!=", "≠")),
        prec.left(PRECEDENCE.comparison, between("<", "<=", "≤", "⩽", ">", ">=", "≥", "⩾")),
        prec.left(PRECEDENCE.range, between("..")),
        prec.left(PRECEDENCE.sum, between("+", "-", "−", "–")),
        prec.left(PRECEDENCE.product, between("*", "×", "·", "⋅", "∗", "/", "÷", "mod", "div")),
        prec.right(PRECEDENCE.power, between("^", "**")),
      );
    },

    reduction: ($) =>
      prec(PRECEDENCE.reduction, seq(gather(), $._loop_head, field("term", $._expression))),

    // `name in` tells a loop from the total of an array.
    _loop_head: ($) => prec(PRECEDENCE.postfix, seq("(", $.identifier, "in", binders($), ")")),

    total: ($) => seq(gather(), $.parenthesized),

    conditional: ($) =>
      prec(
        PRECEDENCE.conditional,
        seq("if", $._expression, "then", $._expression, "else", $._expression),
      ),

    identifier: () => /[_\p{L}][_\p{L}\p{M}\p{Nd}₀-₉]*/u,

    // The dot of `5.` is a token of its own, so that the longer `..` wins in `5..7`.
    number: () =>
      choice(
        seq(/\d+/, optional(token.immediate("."))),
        /\d*\.\d+/,
        /(\d+\.?\d*|\.\d+)[eE][-+−]?\d+/,
      ),

    exponent: () => /⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+/,

    string: () => /["“][^"”\n]*["”]/,

    comment: () => token(choice(/(\/\/|#)[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});

function gather() {
  return choice("Sum", "sum", "Prod", "prod");
}

function operator(...spellings) {
  return field("operator", spellings.length === 1 ? spellings[0] : choice(...spellings));
}

/** `i in s, j in t | i < j`. Each binder is an `in` expression, as it is up to the `:` of `[i in s]:`. */
function binders($) {
  return seq(commaSeparated($._expression), optional(seq("|", field("filter", $._expression))));
}
