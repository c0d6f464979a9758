//! Turns the parser's "this token does not fit" into a message about the likely slip.

use super::actions::{Actions, ParseError};
use super::foreign::Slip;
use super::lexer::Lexeme;
use super::token::Token;
use super::words::{RESERVED_WORDS, SECTION_HEADINGS, Section};
use crate::language::source::{Code, Diagnostic, FileId, Span};

/// A statement that did not parse.
pub(super) struct Failure<'a> {
    source: &'a str,
    file: FileId,
    tokens: &'a [Lexeme],
    section: Option<Section>,
    error: ParseError,
    /// The first token that does not fit; the number of tokens if more were needed.
    pub position: usize,
}

impl<'a> Failure<'a> {
    pub fn new<'source: 'a>(
        actions: &Actions<'source>,
        tokens: &'a [Lexeme],
        error: ParseError,
        section: Option<Section>,
    ) -> Self {
        let offset = match &error {
            ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token } => {
                token.0
            }
            ParseError::InvalidToken { location } => *location,
            ParseError::UnrecognizedEof { .. } => u32::MAX,
            ParseError::User { error } => error.span.start,
        };
        Self {
            source: actions.source,
            file: actions.file,
            tokens,
            section,
            error,
            position: tokens.partition_point(|lexeme| lexeme.start < offset),
        }
    }

    pub fn is_unfinished(&self) -> bool {
        self.found().is_none_or(|found| found.token == Token::UnclosedComment)
    }

    /// Where the slip is a habit from another language.
    pub fn foreign_spelling(&self) -> Option<Diagnostic> {
        let Self { source, file, tokens, position, .. } = *self;
        Slip { source, file, tokens, position }.explain()
    }

    pub fn explain(&self) -> Diagnostic {
        if let ParseError::User { error } = self.error {
            return Diagnostic::new(Code::UnexpectedToken, error.span, error.message);
        }
        self.invalid_text()
            .or_else(|| self.missing_heading())
            .or_else(|| self.reserved_word())
            .or_else(|| self.decimal_comma())
            .or_else(|| self.unbalanced_bracket())
            .or_else(|| self.missing_operator())
            .unwrap_or_else(|| self.unexpected())
    }

    fn found(&self) -> Option<Lexeme> {
        self.tokens.get(self.position).copied()
    }

    fn previous(&self) -> Option<Lexeme> {
        Some(self.tokens[self.position.checked_sub(1)?])
    }

    fn next(&self) -> Option<Lexeme> {
        self.tokens.get(self.position + 1).copied()
    }

    fn text(&self, lexeme: Lexeme) -> &'a str {
        const LONGEST: usize = 40;
        let text = lexeme.text(self.source);
        text.char_indices().nth(LONGEST).map_or(text, |(end, _)| &text[..end])
    }

    fn span(&self, lexeme: Lexeme) -> Span {
        lexeme.span(self.file)
    }

    /// The terminals of the grammar that would have fitted.
    fn expected(&self) -> impl Iterator<Item = &str> {
        let quoted = match &self.error {
            ParseError::UnrecognizedToken { expected, .. }
            | ParseError::UnrecognizedEof { expected, .. } => &expected[..],
            _ => &[],
        };
        quoted.iter().map(|terminal| terminal.trim_matches('"'))
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected().any(|expected| expected == terminal)
    }

    fn invalid_text(&self) -> Option<Diagnostic> {
        let found = self.found()?;
        let (text, span) = (self.text(found), self.span(found));
        if found.token == Token::UnclosedComment {
            let opener = Span::new(self.file, span.bytes().start..span.bytes().start + 2);
            let error = Diagnostic::new(Code::Unclosed, opener, "this comment is never closed");
            return Some(error.with_help("end it with `*/`"));
        }
        if found.token != Token::Invalid {
            return None;
        }
        if text.starts_with(['"', '“']) {
            let error = Diagnostic::new(Code::Unclosed, span, "this text is never closed");
            return Some(error.with_help("end it with `\"` on the same line"));
        }
        let message = match text.chars().find(|letter| !letter.is_ascii_graphic()) {
            Some(letter) => format!(
                "the character `{}` (U+{:04X}) has no meaning here",
                letter.escape_debug(),
                u32::from(letter)
            ),
            None => format!("`{text}` has no meaning here"),
        };
        let mut error = Diagnostic::new(Code::InvalidCharacter, span, message);
        error.help = replacement(text).map(str::to_owned);
        Some(error)
    }

    /// A statement before any section, or a word and a colon that are no heading.
    fn missing_heading(&self) -> Option<Diagnostic> {
        let first = self.tokens[0];
        let word = self.text(first);
        let error =
            |message: String| Diagnostic::new(Code::UnexpectedToken, self.span(first), message);
        let has_colon = self.found().is_some_and(|found| found.token == Token::Colon);
        if has_colon && first.token == Token::Name && self.position == 1 {
            let help = match self.section {
                Some(Section::Body) | None => {
                    format!("name a constraint with `constraint {word}:`")
                }
                _ => format!("the sections are {}", SECTION_HEADINGS.join(", ")),
            };
            return Some(
                error(format!("`{word}` is not the heading of a section")).with_help(help),
            );
        }
        self.expects("Variable:").then(|| match super::skeleton::around_equations(self.source) {
            Some(model) => error("equations need a model around them".into())
                .with_help(format!("paste what follows, and adjust the bounds:\n{model}")),
            None => error(format!("expected the heading of a section, found `{word}`"))
                .with_help("a model begins with a section such as `Variable:`"),
        })
    }

    fn reserved_word(&self) -> Option<Diagnostic> {
        let is_reserved = |lexeme: &Lexeme| RESERVED_WORDS.contains(&self.text(*lexeme));
        // `sum = 3` fails after the word, since `sum(…)` might have followed.
        let misread = self.previous().filter(|previous| {
            use Token::{Array, Int, Prod, Range, Real, Sum};
            let is_name_like = matches!(previous.token, Sum | Prod | Range | Int | Real | Array);
            is_name_like && self.found().is_some_and(|found| !found.token.begins_operand())
        });
        let found = self.found().filter(is_reserved).filter(|_| {
            let is_operand = self.next().is_none_or(|next| !next.token.begins_operand());
            self.expects("name") && (!self.expects("number") || is_operand)
        });
        let word = found.or(misread)?;
        let message = format!("`{}` is a reserved word, and cannot be a name", self.text(word));
        let error = Diagnostic::new(Code::ReservedWord, self.span(word), message);
        Some(error.with_help("choose another name"))
    }

    fn decimal_comma(&self) -> Option<Diagnostic> {
        let (whole, comma, fraction) = (self.previous()?, self.found()?, self.next()?);
        let is_one_number = (whole.token, comma.token, fraction.token)
            == (Token::Number, Token::Comma, Token::Number)
            && whole.end + 1 == fraction.start;
        is_one_number.then(|| {
            let span = self.span(whole).to(self.span(fraction));
            let (whole, fraction) = (self.text(whole), self.text(fraction));
            let mut help = format!("write `{whole}.{fraction}`");
            if fraction.len() == 3 && whole != "0" {
                help += &format!(", or `{whole}{fraction}` if it separates thousands");
            }
            Diagnostic::new(Code::MalformedNumber, span, "a number cannot hold a comma")
                .with_help(help)
        })
    }

    fn unbalanced_bracket(&self) -> Option<Diagnostic> {
        let mut open = Vec::new();
        for &lexeme in &self.tokens[..self.position] {
            if lexeme.token.is_opener() {
                open.push(lexeme);
            } else if lexeme.token.is_closer() {
                open.pop();
            }
        }
        let found = self.found();
        if found.is_some_and(|found| !found.token.is_closer()) {
            return None;
        }
        let Some(&opener) = open.last() else {
            let message = format!("this `{}` closes no bracket", self.text(found?));
            return Some(Diagnostic::new(Code::UnexpectedToken, self.span(found?), message));
        };
        let closer = match opener.token {
            Token::OpenRound => ")",
            Token::OpenSquare => "]",
            _ => "}",
        };
        self.expects(closer).then(|| {
            let message =
                format!("this `{}` is never closed: expected `{closer}`", self.text(opener));
            let last = found.or(self.previous()).unwrap_or(opener);
            Diagnostic::new(Code::Unclosed, self.span(opener), message)
                .with_label("opened here")
                .with_related(self.span(last), "still open here")
        })
    }

    fn missing_operator(&self) -> Option<Diagnostic> {
        let (previous, found) = (self.previous()?, self.found()?);
        let awaits_keyword = ["then", "else"].iter().any(|word| self.expects(word));
        if !self.expects("*") || !found.token.begins_operand() || awaits_keyword {
            return None;
        }
        let (left, right) = (self.text(previous), self.text(found));
        let span = self.span(previous).to(self.span(found));
        if previous.token == Token::Number && right.starts_with('.') {
            let message = format!("`{left}{right}` is not a number");
            return Some(Diagnostic::new(Code::MalformedNumber, span, message));
        }
        let help = if super::BUILTIN_FUNCTIONS.contains(&left) {
            format!("a function's argument goes in brackets: `{left}({right})`")
        } else if let Some(word) =
            RESERVED_WORDS.iter().find(|word| right.eq_ignore_ascii_case(word) && right != **word)
        {
            format!("did you mean `{word}`?")
        } else if (self.tokens[0].token, previous.token) == (Token::OpenSquare, Token::CloseSquare)
        {
            "the indices of a constraint end with a colon: `[i in 1..n]: …`".to_owned()
        } else if previous.token.is_closer() || found.token.is_opener() {
            "a product needs its `*`".to_owned()
        } else {
            format!("write a product with `*`: `{left}*{right}`")
        };
        let message = format!("expected an operator between `{left}` and `{right}`");
        Some(Diagnostic::new(Code::MissingOperator, span, message).with_help(help))
    }

    fn unexpected(&self) -> Diagnostic {
        let expected = self.describe_expected();
        let (place, message) = match self.found() {
            Some(found) => (found, format!("expected {expected}, found `{}`", self.text(found))),
            None => {
                let last = self.tokens[self.position - 1];
                (last, format!("expected {expected} after `{}`", self.text(last)))
            }
        };
        let mut error = Diagnostic::new(Code::UnexpectedToken, self.span(place), message);
        error.help = self.advice().map(str::to_owned);
        error
    }

    /// An example of what was probably meant.
    fn advice(&self) -> Option<&'static str> {
        let found = self.found().map(|found| found.token);
        let just_before = &self.tokens[self.position.saturating_sub(3)..self.position];
        let is_in_sum = just_before.iter().any(|one| matches!(one.token, Token::Sum | Token::Prod));
        Some(match (self.tokens[0].token, self.section) {
            _ if is_in_sum && !self.expects("*") => "a sum looks like `Sum(i in 1..n) x[i]`",
            (Token::Use, _) => "write `use linear;` or `use \"file.qmod\";`, one for each module",
            (Token::For, _) => "repeat a constraint with `[i in 1..n]: …`",
            (Token::Var | Token::Let, Some(_)) => {
                "`var` and `let` are for the REPL; a file has `Variable:` and `Function:`"
            }
            (_, Some(Section::Pragma)) => "a pragma looks like `time_limit = 60;`",
            (_, Some(Section::Input)) => {
                "an input looks like `int n = 3;` or `real k : \"prompt\";`"
            }
            (_, Some(Section::Variable)) if found == Some(Token::Equal) => {
                "constraints go under `Body:`, and named values under `Constant:`"
            }
            (_, Some(Section::Variable)) => {
                "a variable looks like `x in [0..1];` or `v : array[1..3] in [0..1];`"
            }
            _ => return None,
        })
    }

    fn describe_expected(&self) -> String {
        if self.expects("number") {
            return "an expression".to_owned();
        }
        let after_operand = self.expects("*") || self.expects("and");
        let mut words: Vec<String> = self
            .expected()
            .filter(|word| !after_operand || [")", "]", "}", "then", "else"].contains(word))
            .filter(|word| !["use", "range"].contains(word))
            .map(|word| match word {
                "name" => "a name".to_owned(),
                "quoted" => "text in quotes".to_owned(),
                _ => format!("`{word}`"),
            })
            .collect();
        if words.is_empty() {
            words.push("`;`".to_owned());
        }
        if after_operand {
            words.insert(0, "an operator".to_owned());
        }
        match words.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} or {last}", others.join(", "))
            }
            _ => words.concat(),
        }
    }
}

/// What to write instead of another language's sign.
fn replacement(sign: &str) -> Option<&'static str> {
    Some(match sign {
        "&&" | "&" => "write `and`",
        "||" => "write `or`",
        "!" | "~" => "write `not`, or `<>` for \"differs from\"",
        "%" => "write `mod` for a remainder, or `//` to begin a comment",
        "=<" => "write `<=`",
        "=>" => "write `>=`",
        ":=" => "write `=`",
        "∈" => "write `in`",
        "√" => "write `sqrt(…)`",
        "°" => "angles are in radians: multiply by `pi/180`",
        "'" | "′" => "write `diff(e, x)` for a derivative, and text in double quotes",
        "—" | "‐" | "‑" => "write `-`",
        "…" => "a range has two dots: `1..n`",
        _ if sign.starts_with("...") => "a range has two dots: `1..5`, or `1.0..5`, or `1..0.5`",
        _ => return None,
    })
}
