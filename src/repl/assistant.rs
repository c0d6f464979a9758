//! Completion and highlighting while a line is typed.

use std::borrow::Cow;

use anstyle::{AnsiColor, Style};
use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::commands::COMMANDS;
use super::settings::Choices;
use crate::language::syntax::{
    BUILTIN_FUNCTIONS, CONTEXTUAL_WORDS, Lexer, RESERVED_WORDS, Token, continues_name,
};

pub(super) struct Assistant {
    names: Vec<String>,
}

impl Assistant {
    pub fn new(names: Vec<String>) -> Self {
        Self { names }
    }

    /// What may follow `before`.
    fn vocabulary(&self, before: &str) -> Vec<String> {
        match before.trim() {
            ":" => COMMANDS.iter().map(|command| command.name.into()).collect(),
            ":set" => Choices::names(),
            _ => {
                let words = RESERVED_WORDS.iter().chain(CONTEXTUAL_WORDS).chain(BUILTIN_FUNCTIONS);
                words.map(|&word| word.into()).chain(self.names.iter().cloned()).collect()
            }
        }
    }
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        if line.starts_with(":load ") || line.starts_with(":save ") {
            let (start, paths) = FilenameCompleter::new().complete_path(line, cursor)?;
            return Ok((start, paths.into_iter().map(|path| path.replacement).collect()));
        }
        let before = line[..cursor].trim_end_matches(continues_name);
        let mut words = self.vocabulary(before);
        words.retain(|word| word.starts_with(&line[before.len()..cursor]));
        words.sort_unstable();
        words.dedup();
        Ok((before.len(), words))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        if line.starts_with(':') {
            let (command, rest) = line.split_at(line.find(' ').unwrap_or(line.len()));
            let bold = Style::new().bold();
            return format!("{bold}{command}{bold:#}{rest}").into();
        }
        let mut painted = String::new();
        let mut done = 0;
        for lexeme in Lexer::new(line) {
            let text = lexeme.text(line);
            let colour = match lexeme.token {
                Token::Number => AnsiColor::Cyan,
                Token::Comment => AnsiColor::BrightBlack,
                Token::Heading(_) => AnsiColor::Magenta,
                token if token.is_keyword() => AnsiColor::Magenta,
                _ if BUILTIN_FUNCTIONS.contains(&text) => AnsiColor::Blue,
                _ => continue,
            };
            let style = colour.on_default();
            painted += &format!("{}{style}{text}{style:#}", &line[done..lexeme.start as usize]);
            done = lexeme.end as usize;
        }
        (painted + &line[done..]).into()
    }

    /// Any edit can change what a word is.
    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind == CmdKind::Other
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {}

impl Helper for Assistant {}
