; Where two patterns match one node, the later wins.

(identifier) @variable
(parameters (identifier) @variable.parameter)
(use module: (identifier) @module)
(constraint name: (identifier) @label)
(pragma name: (identifier) @property)
(function_definition name: (identifier) @function)
(call function: (identifier) @function.call)

((call function: (identifier) @function.builtin)
  (#any-of? @function.builtin
    "sqrt" "sqr" "exp" "log" "ln" "log10" "sin" "cos" "tan" "asin" "acos" "atan" "atan2"
    "sinh" "cosh" "tanh" "asinh" "acosh" "atanh" "abs" "min" "max" "sign" "floor" "ceil"
    "diff" "size" "indices" "column" "cbrt" "erf" "erfc" "gamma" "lgamma"
    "digamma" "polygamma" "besselj" "bessely" "besseli" "besselk"))

((identifier) @constant.builtin
  (#any-of? @constant.builtin "pi" "π" "inf" "∞"))

(heading) @keyword.directive

[
  "constraint" "solve" "system" "all" "minimize" "maximize" "subject" "to" "start"
] @keyword
"use" @keyword.import
["int" "real" "text" "array" "range"] @keyword.type
["if" "then" "else"] @keyword.conditional
["for" "Sum" "sum" "Prod" "prod"] @keyword.repeat
["in" "and" "or" "not" "mod" "div"] @keyword.operator

[
  "+" "-" "−" "–" "*" "×" "·" "⋅" "∗" "/" "÷" "^" "**" ".." "|"
  "=" "==" "<>" "!=" "≠" "<" "<=" "≤" "⩽" ">" ">=" "≥" "⩾"
] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" ":"] @punctuation.delimiter

[(number) (exponent)] @number
(string) @string
(comment) @comment
