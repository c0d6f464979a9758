//! What people type who know another language, and how qmod spells it.

use super::lexer::{Lexeme, Lexer};
use super::token::Token;
use super::words::{BUILTIN_CONSTANTS, BUILTIN_FUNCTIONS};
use crate::language::source::{Code, Diagnostic, FileId, closest_name};

const PREFIXES: [(&str, i32); 14] = [
    ("meg", 6),
    ("Meg", 6),
    ("T", 12),
    ("G", 9),
    ("M", 6),
    ("k", 3),
    ("K", 3),
    ("m", -3),
    ("u", -6),
    ("µ", -6),
    ("μ", -6),
    ("n", -9),
    ("p", -12),
    ("f", -15),
];
const UNITS: &[&str] = &[
    "V", "A", "W", "F", "H", "Hz", "ohm", "Ohm", "Ω", "s", "m", "N", "Pa", "J", "kg", "mol", "rad",
];
const LIBRARIES: &[&str] =
    &["np", "numpy", "math", "Math", "sp", "sympy", "scipy", "special", "pyo", "jnp", "torch"];
/// A longer text is not repeated in a suggestion.
const LONGEST_SUGGESTION: usize = 100;

/// The keyword that a word at the start of a statement may stand for.
pub(crate) fn intended_goal(word: &str) -> Option<&'static str> {
    match word.to_lowercase().as_str() {
        "min" | "minimum" | "minimize" => Some("minimize"),
        "max" | "maximum" | "maximize" => Some("maximize"),
        other => closest_name(other, ["minimize", "maximize"]).filter(|_| other.len() > 6),
    }
}

/// A statement, and its first token that does not fit.
pub(super) struct Slip<'a> {
    pub source: &'a str,
    pub file: FileId,
    pub tokens: &'a [Lexeme],
    pub position: usize,
}

impl Slip<'_> {
    pub fn explain(&self) -> Option<Diagnostic> {
        self.goal()
            .or_else(|| self.subject_to())
            .or_else(|| self.dot())
            .or_else(|| self.number_with_suffix())
            .or_else(|| self.matrix())
            .or_else(|| self.generator())
    }

    fn text(&self, position: usize) -> &str {
        self.tokens.get(position).map_or("", |lexeme| lexeme.text(self.source))
    }

    fn is(&self, position: usize, token: Token) -> bool {
        self.tokens.get(position).is_some_and(|lexeme| lexeme.token == token)
    }

    /// Whether no space stands after the token.
    fn touches_next(&self, position: usize) -> bool {
        self.tokens.get(position + 1).is_some_and(|next| next.start == self.tokens[position].end)
    }

    fn error(&self, code: Code, [first, last]: [usize; 2], what: &str, help: String) -> Diagnostic {
        let span = self.tokens[first].span(self.file).to(self.tokens[last].span(self.file));
        let typed: String = self.source[span.bytes()].chars().take(LONGEST_SUGGESTION).collect();
        let typed = typed.lines().next().unwrap_or_default();
        Diagnostic::new(code, span, format!("`{typed}` {what}")).with_help(help)
    }

    /// `minimise x^2`, or `max: x`.
    fn goal(&self) -> Option<Diagnostic> {
        (self.position == 1 && self.is(0, Token::Name)).then_some(())?;
        (self.tokens.get(1)?.token.begins_operand() || self.is(1, Token::Colon)).then_some(())?;
        let help = format!("write `{}`", intended_goal(self.text(0))?);
        Some(self.error(Code::UnexpectedToken, [0, 0], "is not a word of qmod", help))
    }

    fn subject_to(&self) -> Option<Diagnostic> {
        const SPELLINGS: [&[&str]; 5] = [
            &["s", ".", "t", "."],
            &["s", ".", "t"],
            &["such", "that"],
            &["subject", "to"],
            &["st"],
        ];
        let ends = (self.position.saturating_sub(1)..=self.position).find_map(|first| {
            let is_here = |words: &&&[&str]| {
                let typed = (first..).map(|position| self.text(position));
                self.is(first, Token::Name)
                    && words.iter().zip(typed).all(|(a, b)| a.eq_ignore_ascii_case(b))
            };
            let words = SPELLINGS.iter().find(is_here)?;
            let may_be_name =
                words.len() == 1 && !self.tokens.get(first + 1)?.token.begins_operand();
            (!may_be_name).then_some([first, first + words.len() - 1])
        })?;
        Some(self.error(
            Code::UnexpectedToken,
            ends,
            "is not a word of qmod",
            "write `subject to`".into(),
        ))
    }

    /// `np.sin(x)`, or `x.^2`.
    fn dot(&self) -> Option<Diagnostic> {
        let dot = self.position;
        (self.text(dot) == "." && self.touches_next(dot)).then_some(())?;
        if let sign @ ("^" | "*" | "/") = self.text(dot + 1) {
            let help = format!("write `{sign}`, which works on vectors element by element");
            return Some(self.error(
                Code::InvalidCharacter,
                [dot, dot + 1],
                "is not an operator of qmod",
                help,
            ));
        }
        let first = dot.checked_sub(1).filter(|&first| LIBRARIES.contains(&self.text(first)))?;
        let last = (dot + 1..).step_by(2).find(|&name| self.text(name + 1) != ".")?;
        self.tokens.get(last)?;
        Some(self.error(
            Code::InvalidCharacter,
            [first, last],
            "has a prefix, which qmod needs for nothing",
            own_name(self.text(last)),
        ))
    }

    /// `1_000`, or `4.7k` where there is no `k` to multiply by.
    fn number_with_suffix(&self) -> Option<Diagnostic> {
        let first = self.position.checked_sub(1)?;
        (self.is(first, Token::Number) && self.is(first + 1, Token::Name)).then_some(())?;
        let (number, suffix) = (self.text(first), self.text(first + 1));
        let is_grouping = |letter: char| letter.is_ascii_digit() || "_eE".contains(letter);
        let (last, help) = if suffix.starts_with('_')
            && suffix.chars().all(is_grouping)
            && self.touches_next(first)
        {
            let has_fraction = self.is(first + 2, Token::Number) && self.touches_next(first + 1);
            let last = first + 1 + usize::from(has_fraction);
            let digits: String =
                (first..=last).map(|position| self.text(position).replace('_', "")).collect();
            (last, format!("write `{digits}`"))
        } else if self.is_declared(suffix) {
            return None;
        } else if let Some(exponent) =
            si_exponent(suffix).filter(|_| self.touches_next(first) || suffix.len() > 1)
        {
            let is_plain = !number.contains(['e', 'E']);
            (first + 1, format!("write `{number}{}e{exponent}`", if is_plain { "" } else { "*1" }))
        } else {
            UNITS.contains(&suffix).then_some(())?;
            (first + 1, format!("qmod has no units: write `{number}`"))
        };
        Some(self.error(Code::MalformedNumber, [first, last], "is not a number", help))
    }

    /// Whether the name stands anywhere but behind a number. An entry at the REPL shows too little.
    fn is_declared(&self, name: &str) -> bool {
        let mut previous = Token::Semicolon;
        Lexer::new(self.source).any(|lexeme| {
            std::mem::replace(&mut previous, lexeme.token) != Token::Number
                && lexeme.text(self.source) == name
        })
    }

    /// `[1 2; 3 4]`.
    fn matrix(&self) -> Option<Diagnostic> {
        let mut open = Vec::new();
        for (position, lexeme) in self.tokens[..self.position].iter().enumerate() {
            if lexeme.token.is_opener() {
                open.push(position);
            } else if lexeme.token.is_closer() {
                open.pop();
            }
        }
        let first = open.pop().filter(|&first| self.is(first, Token::OpenSquare))?;
        let is_index = first > 0 && self.tokens[first - 1].token.ends_operand();
        let is_gap = self.tokens.get(self.position)?.token.begins_operand()
            && !self.touches_next(self.position - 1);
        (!is_index && (is_gap || self.is(self.position, Token::Semicolon))).then_some(())?;
        let last =
            (self.position..self.tokens.len()).find(|&last| self.is(last, Token::CloseSquare))?;
        let inside =
            &self.source[self.tokens[first].end as usize..self.tokens[last].start as usize];
        let help = match with_commas(inside) {
            Some(array) => format!("write `{array}`"),
            None => "write commas between elements, and a matrix as `[[a, b], [c, d]]`".into(),
        };
        let span = self.tokens[self.position].span(self.file);
        Some(
            Diagnostic::new(
                Code::UnexpectedToken,
                span,
                "an array's elements are separated by commas",
            )
            .with_help(help),
        )
    }

    /// `sum(x[i] for i in s)`.
    fn generator(&self) -> Option<Diagnostic> {
        let has_total = (0..self.position)
            .any(|position| ["sum", "Sum", "prod", "Prod"].contains(&self.text(position)));
        (self.is(self.position, Token::For) && has_total).then(|| {
            let help = "a sum looks like `Sum(i in 1..n) x[i]`".into();
            self.error(
                Code::UnexpectedToken,
                [self.position; 2],
                "belongs in square brackets",
                help,
            )
        })
    }
}

/// Of a prefix, alone or before a unit.
fn si_exponent(suffix: &str) -> Option<i32> {
    let fits = |prefix: &str| {
        suffix.strip_prefix(prefix).is_some_and(|unit| unit.is_empty() || UNITS.contains(&unit))
    };
    PREFIXES.iter().find(|(prefix, _)| fits(prefix)).map(|&(_, exponent)| exponent)
}

/// Advice on what NumPy or `math` calls `name`.
fn own_name(name: &str) -> String {
    let inverse = name.strip_prefix("arc").map(|direct| format!("a{direct}"));
    let own = match inverse.as_deref().unwrap_or(name) {
        "power" | "pow" => "a^b",
        "e" => "exp(1)",
        "fabs" | "absolute" => "abs",
        "minimum" => "min",
        "maximum" => "max",
        "square" => "sqr",
        "gammaln" => "lgamma",
        "array" => "[a, b, c]",
        own @ ("sum" | "prod") => own,
        own if BUILTIN_FUNCTIONS.contains(&own) || BUILTIN_CONSTANTS.contains(&own) => own,
        _ => {
            return format!(
                "leave out the prefix; `{name}` is not built in, but a module may have it"
            );
        }
    };
    format!("write `{own}`")
}

/// A short array of plain elements, as qmod writes it.
fn with_commas(inside: &str) -> Option<String> {
    let mut rows = Vec::new();
    for row in inside.split([';', '\n']).filter(|row| !row.trim().is_empty()) {
        let elements: Vec<&str> =
            row.split([' ', '\t', ',']).filter(|one| !one.is_empty()).collect();
        let is_plain = |element: &&str| {
            element.ends_with(|last: char| last.is_alphanumeric() || last == '.')
                && !element.contains(['(', '['])
        };
        elements.iter().all(is_plain).then_some(())?;
        rows.push(elements.join(", "));
    }
    let is_matrix = rows.len() > 1 && rows.iter().any(|row| row.contains(','));
    let array = if is_matrix {
        format!("[[{}]]", rows.join("], ["))
    } else {
        format!("[{}]", rows.join(", "))
    };
    (array.len() <= LONGEST_SUGGESTION).then_some(array)
}
