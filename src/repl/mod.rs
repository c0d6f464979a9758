//! Building a model one entry at a time. `docs/reference/repl.md` is its manual.

mod advice;
mod assistant;
mod commands;
mod conflict;
mod help;
mod history;
mod input;
mod searching;
mod session;
mod settings;
mod statement;
mod workspace;

use std::path::Path;

use crate::run::{Failure, ModelOptions, has_reader_left, interrupt, print};
use input::{Input, Line};
use session::Session;

const PROMPT: &str = "qmod> ";
const CONTINUATION: &str = "  ... ";

pub(crate) fn run(file: Option<&Path>, options: ModelOptions) -> Result<(), Failure> {
    let mut input = Input::open()?;
    let mut session = Session::new(options);
    if input.is_terminal() {
        interrupt::survive_ctrl_c();
        reply(format_args!("qmod {}; type :help for help", env!("CARGO_PKG_VERSION")))?;
    }
    if let Some(path) = file {
        session.load(path)?;
    }
    let mut is_faulty = false;
    let mut note =
        |result: Result<(), Failure>| is_faulty |= result.inspect_err(Failure::report).is_err();
    let mut entry = String::new();
    while !session.has_quit && !has_reader_left() {
        let prompt = if entry.is_empty() { PROMPT } else { CONTINUATION };
        match input.read(prompt, || session.workspace.builder.names())? {
            Line::Cancelled => entry.clear(),
            Line::End => break,
            Line::Text(line) => match commands::command_in(&line, &session) {
                Some(command) => {
                    note(session.enter(&std::mem::take(&mut entry)));
                    note(commands::run(&mut session, command));
                }
                None => {
                    let advice = advice::command_without_colon(&line, |word| session.is_free(word));
                    if let Some(advice) = advice.filter(|_| entry.is_empty()) {
                        note(Err(Failure::Input(advice)));
                        continue;
                    }
                    entry += &line;
                    // A blank line is the way out of an entry that will never be finished.
                    if line.trim().is_empty() || !session.workspace.builder.is_unfinished(&entry) {
                        note(session.enter(&std::mem::take(&mut entry)));
                    } else {
                        entry.push('\n');
                    }
                }
            },
        }
    }
    note(session.enter(&entry));
    if is_faulty && !input.is_terminal() {
        return Err(Failure::Diagnosed { blames_flags: false });
    }
    Ok(())
}

fn reply(text: impl std::fmt::Display) -> Result<(), Failure> {
    print(|out| writeln!(out, "{text}"))
}
