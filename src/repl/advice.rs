//! What an entry most likely meant, when it lacks its `var`, its `let` or its colon.

use super::commands::COMMANDS;
use crate::language::source::{Code, Diagnostic};
use crate::language::syntax::{Lexeme, Lexer, Token, one_line};

const LONGEST_REPEATED: usize = 60;

/// `solve`, or `load FILE`. `is_free` tells whether the model has no such name.
pub(super) fn command_without_colon(line: &str, is_free: impl Fn(&str) -> bool) -> Option<String> {
    let line = line.trim().trim_end_matches(';').trim_end_matches("()");
    let (word, rest) = super::commands::first_word(line);
    let command = COMMANDS.iter().find(|command| command.name == word && is_free(word))?;
    let takes_rest = !command.arguments.is_empty()
        && rest.starts_with(|first: char| first.is_alphanumeric() || "\"~#".contains(first))
        && !rest.starts_with("in ");
    (rest.is_empty() || takes_rest).then(|| format!("a command begins with a colon: `:{line}`"))
}

/// Adds advice to the error of an entry that looks like a declaration of a new name.
pub(super) fn suggest_declaration(
    entry: &str,
    errors: &mut Vec<Diagnostic>,
    is_free: impl Fn(&str) -> bool,
) {
    let lexemes: Vec<Lexeme> =
        Lexer::new(entry).filter(|one| one.token != Token::Comment).collect();
    let tokens: Vec<Token> = lexemes.iter().map(|one| one.token).collect();
    let skipped = usize::from(matches!(tokens.first(), Some(Token::Int | Token::Real)));
    let Some(name) = lexemes.get(skipped).filter(|one| one.token == Token::Name) else { return };
    let (name, rest) = (name.text(entry), &tokens[skipped..]);
    let is_in_head = |token: &Token| {
        matches!(token, Token::Name | Token::Comma | Token::OpenRound | Token::CloseRound)
    };
    let keyword = match rest.iter().find(|token| !is_in_head(token)) {
        _ if !is_free(name) => return,
        Some(Token::In | Token::Colon) => Some("var"),
        Some(Token::Equal) => Some("let"),
        _ => None,
    };
    let first = &mut errors[0];
    let whole = one_line(entry);
    let repeated = if whole.len() <= LONGEST_REPEATED { whole } else { format!("{name} …") };
    let advice = match keyword {
        Some("var") => format!("to declare it, write `var {repeated}`"),
        Some(_) => format!("to define it, write `let {repeated}`"),
        None if first.code == Code::UnknownName && rest.get(1) != Some(&Token::OpenRound) => {
            format!(
                "declare a variable with `var {name} in [0..1]`, or a value with `let {name} = 1`"
            )
        }
        None => return,
    };
    let guess = first.help.take().filter(|help| help.starts_with("did you mean"));
    first.help = Some(guess.map_or(advice.clone(), |guess| format!("{guess} Or, {advice}")));
    // The others follow from the missing word.
    if keyword.is_some() {
        errors.truncate(1);
    }
}
