//! The one list of the language's words. The lexer, the checker, completion and the tests of the
//! editors' grammars all read it.

use super::token::Token;

macro_rules! reserved_words {
    ($($word:literal => $token:ident,)*) => {
        /// Words that can never be names.
        pub(crate) const RESERVED_WORDS: &[&str] = &[$($word,)*];

        pub(super) fn reserved_token(word: &str) -> Option<Token> {
            match word {
                $($word => Some(Token::$token),)*
                _ => None,
            }
        }
    };
}

reserved_words! {
    "use" => Use,
    "in" => In,
    "int" => Int,
    "real" => Real,
    "array" => Array,
    "range" => Range,
    "constraint" => Constraint,
    "solve" => Solve,
    "minimize" => Minimize,
    "maximize" => Maximize,
    "subject" => Subject,
    "if" => If,
    "then" => Then,
    "else" => Else,
    "and" => And,
    "or" => Or,
    "not" => Not,
    "for" => For,
    "mod" => Mod,
    "div" => Div,
    "sum" => Sum,
    "Sum" => Sum,
    "prod" => Prod,
    "Prod" => Prod,
}

/// Words that are special only in their place, and names elsewhere.
pub(crate) const CONTEXTUAL_WORDS: &[&str] =
    &["system", "all", "to", "start", "text", "var", "let"];

/// Each is a heading when a colon follows it, in any letter case, singular or plural.
/// They are in the order of [`Section`]'s variants.
pub(crate) const SECTION_HEADINGS: &[&str] =
    &["Input", "Constant", "Range", "Set", "Variable", "Function", "Body", "Display", "Pragma"];

/// Ordinary names that every model starts with, and may redefine.
pub(crate) const BUILTIN_FUNCTIONS: &[&str] = &[
    "sqrt",
    "sqr",
    "exp",
    "log",
    "ln",
    "log10",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "atan2",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "acosh",
    "atanh",
    "abs",
    "min",
    "max",
    "sign",
    "floor",
    "ceil",
    "diff",
    "size",
    "indices",
    "column",
    "cbrt",
    "erf",
    "erfc",
    "gamma",
    "lgamma",
    "digamma",
    "polygamma",
    "besselj",
    "bessely",
    "besseli",
    "besselk",
];

pub(crate) const BUILTIN_CONSTANTS: &[&str] = &["pi", "π", "inf", "∞"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Section {
    Input,
    Constant,
    Range,
    Set,
    Variable,
    Function,
    Body,
    Display,
    Pragma,
}

impl Section {
    const ALL: [Section; 9] = [
        Self::Input,
        Self::Constant,
        Self::Range,
        Self::Set,
        Self::Variable,
        Self::Function,
        Self::Body,
        Self::Display,
        Self::Pragma,
    ];

    pub fn from_word(word: &str) -> Option<Self> {
        if word.eq_ignore_ascii_case("bodies") {
            return Some(Self::Body);
        }
        let singular = word.strip_suffix(['s', 'S']).unwrap_or(word);
        Self::ALL.into_iter().find(|section| section.heading().eq_ignore_ascii_case(singular))
    }

    pub fn heading(self) -> &'static str {
        SECTION_HEADINGS[self as usize]
    }
}
