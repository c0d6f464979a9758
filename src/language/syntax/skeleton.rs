//! A model to paste, for a file that holds only equations.

use super::lexer::{Lexeme, Lexer};
use super::token::Token;
use super::words::BUILTIN_CONSTANTS;

/// More than these are not repeated.
const MOST_EQUATIONS: usize = 12;
const MOST_NAMES: usize = 100;
const LONGEST_EQUATION: usize = 200;

/// `None` unless the text has relations, and nothing that only a model would have.
pub(super) fn around_equations(source: &str) -> Option<String> {
    use Token::{
        Comment, Equal, Greater, GreaterEqual, Less, LessEqual, Name, OpenRound, Semicolon,
    };
    let lexemes: Vec<Lexeme> = Lexer::new(source).filter(|one| one.token != Comment).collect();
    let is_relation =
        |one: &Lexeme| matches!(one.token, Equal | Less | LessEqual | Greater | GreaterEqual);
    let is_other =
        |one: &Lexeme| matches!(one.token, Token::Heading(_) | Token::OpenSquare | Token::Use);
    if lexemes.iter().any(is_other) || !lexemes.iter().any(is_relation) {
        return None;
    }
    let mut names = Vec::new();
    for (position, lexeme) in lexemes.iter().enumerate() {
        let (name, next) = (lexeme.text(source), lexemes.get(position + 1));
        let is_called =
            next.is_some_and(|next| next.token == OpenRound && next.start == lexeme.end);
        let is_new = names.len() < MOST_NAMES
            && !names.contains(&name)
            && !BUILTIN_CONSTANTS.contains(&name);
        if lexeme.token == Name && !is_called && is_new {
            names.push(name);
        }
    }
    // A line ends an equation, unless an operator carries it on.
    let continues = |a: &Lexeme, b: &Lexeme| {
        let is_new_line = source[a.end as usize..b.start as usize].contains('\n');
        let is_break = is_new_line && a.token.ends_operand();
        !is_break && ![a.token, b.token].contains(&Semicolon)
    };
    let mut equations: Vec<[usize; 2]> = Vec::new();
    let mut has_relation = true;
    for piece in lexemes.chunk_by(continues).filter(|piece| piece[0].token != Semicolon) {
        let ends = [piece[0].start, piece[piece.len() - 1].end].map(|end| end as usize);
        let is_whole = piece.iter().any(is_relation) && !is_relation(&piece[0]);
        match equations.last_mut() {
            Some(last) if !has_relation || !is_whole => last[1] = ends[1],
            _ => {
                equations.push(ends);
                has_relation = false;
            }
        }
        has_relation |= piece.iter().any(is_relation);
    }
    let is_short = equations.len() <= MOST_EQUATIONS
        && equations.iter().all(|[start, end]| end - start <= LONGEST_EQUATION);
    let line =
        |&[start, end]: &[usize; 2]| format!("\n  {};", super::one_line(&source[start..end]));
    let body = match is_short {
        true => equations.iter().map(line).collect(),
        false => "\n  // The equations, each with its `;`.".to_owned(),
    };
    let names = (!names.is_empty()).then(|| names.join(", "))?;
    Some(format!("Variable:\n  {names} in [-10..10];\nBody: solve system all{body}"))
}
