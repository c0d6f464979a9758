//! The tokens of the language.

use logos::{Lexer, Logos};

use super::words::Section;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
// Documents bring no-break, thin and zero-width spaces; old editors end a file with Ctrl-Z.
#[logos(skip r"[ \t\n\r\x0B\x0C\x1A\u{85}\u{A0}\u{2000}-\u{200B}\u{2028}\u{2029}\u{202F}\u{205F}\u{2060}\u{3000}\u{FEFF}]+")]
pub(crate) enum Token {
    /// The lexer extends a name over the letters of other scripts.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    #[token("∞")]
    Name,
    #[regex("[0-9]+", take_lone_dot)]
    #[regex(r"[0-9]*\.[0-9]+")]
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)[eE][-+−]?[0-9]+")]
    Number,
    #[regex("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")]
    Superscript,
    #[regex(r#"["“][^"”\n]*["”]"#)]
    Text,
    #[token("//", take_line)]
    #[token("#", take_line)]
    #[token("/*", take_block)]
    Comment,

    #[token("+")]
    Plus,
    #[regex("[-−–]")]
    Minus,
    #[regex("[*×·⋅∗]")]
    Star,
    #[regex("[/÷]")]
    Slash,
    #[token("^")]
    #[token("**")]
    Caret,
    #[token("=")]
    #[token("==")]
    Equal,
    #[regex("<>|!=|≠")]
    NotEqual,
    #[token("<")]
    Less,
    #[regex("<=|≤|⩽")]
    LessEqual,
    #[token(">")]
    Greater,
    #[regex(">=|≥|⩾")]
    GreaterEqual,
    #[token("(")]
    OpenRound,
    #[token(")")]
    CloseRound,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenCurly,
    #[token("}")]
    CloseCurly,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token("|")]
    Bar,
    #[token("..")]
    DotDot,

    /// Text that is no token. The patterns keep well-known slips whole, for a better message.
    #[regex(r"\.\.\.+|&&|\|\||=<|=>|:=")]
    Invalid,
    UnclosedComment,

    // The lexer makes the rest out of names.
    Heading(Section),
    /// Stands in for a heading before what is typed at the REPL.
    Prompt,
    // Keywords, from here to the end.
    Use,
    In,
    Int,
    Real,
    Array,
    Range,
    Constraint,
    Solve,
    Minimize,
    Maximize,
    Subject,
    If,
    Then,
    Else,
    And,
    Or,
    Not,
    For,
    Mod,
    Div,
    Sum,
    Prod,
    System,
    All,
    To,
    Start,
    TextType,
    Var,
    Let,
}

impl Token {
    pub fn is_keyword(self) -> bool {
        self >= Self::Use
    }

    pub fn is_opener(self) -> bool {
        matches!(self, Self::OpenRound | Self::OpenSquare | Self::OpenCurly)
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Self::CloseRound | Self::CloseSquare | Self::CloseCurly)
    }

    pub fn begins_operand(self) -> bool {
        self.is_opener() || matches!(self, Self::Name | Self::Number | Self::Sum | Self::Prod)
    }

    pub fn can_begin_statement(self) -> bool {
        use Token::*;
        self.begins_operand()
            || matches!(self, Minus | Plus | If | Not | Use | Range | Int | Real | TextType)
            || matches!(self, Constraint | Solve | Minimize | Maximize)
    }

    pub fn ends_operand(self) -> bool {
        self.is_closer() || matches!(self, Self::Name | Self::Number | Self::Superscript)
    }
}

/// `5.` is a number, but the dots of `5..7` are a range's.
fn take_lone_dot(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    if rest.starts_with('.') && !rest.starts_with("..") {
        lexer.bump(1);
    }
}

fn take_line(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    let ends_line = ['\n', '\r', '\u{2028}', '\u{2029}'];
    lexer.bump(rest.find(ends_line).unwrap_or(rest.len()));
}

fn take_block(lexer: &mut Lexer<Token>) -> Token {
    let rest = lexer.remainder();
    let end = rest.find("*/");
    lexer.bump(end.map_or(rest.len(), |end| end + "*/".len()));
    end.map_or(Token::UnclosedComment, |_| Token::Comment)
}
