//! The commands that begin with a colon.

use std::path::{Path, PathBuf};

use super::session::{Session, listed, range_of};
use super::statement::{Role, Statement};
use super::workspace::Workspace;
use super::{help, reply, searching};
use crate::language::source::closest_name;
use crate::run::{Failure, print};

const MOST_PUSHES: usize = 1000;

pub(super) struct Command {
    pub name: &'static str,
    /// Empty if it takes none; in brackets if they may be left out.
    pub arguments: &'static str,
    pub summary: &'static str,
    run: Action,
}

type Action = fn(&mut Session, &str) -> Result<(), Failure>;

const fn command(
    name: &'static str,
    arguments: &'static str,
    summary: &'static str,
    run: Action,
) -> Command {
    Command { name, arguments, summary, run }
}

pub(super) const COMMANDS: &[Command] = &[
    command("solve", "", "find every solution, or the optimum", searching::solve),
    command("show", "[NAME...]", "the current domains", show),
    command("list", "", "the constraints and the objective", list),
    command("retract", "N|NAME...", "remove constraints; domains widen again", retract),
    command("undo", "", "take back the last change", |session, _| session.undo()),
    command("push", "", "remember this state", push),
    command("pop", "", "return to the state last pushed", pop),
    command("why", "", "a minimal set of constraints that conflict", searching::why),
    command("relax", "", "the linear relaxation over the current domains", searching::relax),
    command("plot", "[X Y] [FILE]", "draw the solutions here, or in an SVG file", searching::plot),
    command("load", "FILE", "start from a model file", |session, file| session.load(&path(file))),
    command("save", "FILE", "write a model file", searching::save),
    command("set", "[NAME VALUE]", "choose any flag of `qmod solve`; `default` takes it back", set),
    command("reset", "", "start from nothing", reset),
    command("help", "[NAME]", "this help, or that of a function or module", help::help),
    command("quit", "", "leave; so does Ctrl-D", quit),
];

/// The text after a command's colon. The words that people try first need none.
pub(super) fn command_in<'a>(line: &'a str, session: &Session) -> Option<&'a str> {
    match line.trim() {
        "help" | "?" if session.is_free("help") => Some("help"),
        word @ ("quit" | "exit") if session.is_free(word) => Some("quit"),
        // A declaration may break its line before a colon, and then a space follows.
        line => line.strip_prefix(':').filter(|rest| !rest.starts_with([' ', '\t'])),
    }
}

/// Any beginning of a name will do, if only one command has it.
pub(super) fn find(name: &str) -> Result<&'static Command, Failure> {
    let matches: Vec<&Command> =
        COMMANDS.iter().filter(|command| command.name.starts_with(name)).collect();
    let advice =
        match (&matches[..], closest_name(name, COMMANDS.iter().map(|command| command.name))) {
            ([only], _) => return Ok(only),
            ([first, second, ..], _) => {
                format!("did you mean `:{}` or `:{}`?", first.name, second.name)
            }
            ([], Some(closest)) => format!("did you mean `:{closest}`?"),
            ([], None) => ":help lists the commands".into(),
        };
    Err(Failure::Input(format!("unknown command `:{name}`; {advice}")))
}

pub(super) fn run(session: &mut Session, line: &str) -> Result<(), Failure> {
    let (name, arguments) = first_word(line.trim_end_matches(';'));
    let command = find(name)?;
    let is_optional = command.arguments.starts_with('[');
    if !is_optional && arguments.is_empty() != command.arguments.is_empty() {
        return Err(Failure::Input(format!("usage: {}", help::usage(command))));
    }
    (command.run)(session, arguments)
}

pub(super) fn first_word(text: &str) -> (&str, &str) {
    let (first, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (first, rest.trim())
}

/// A file's name may be quoted, and may start at `~`.
pub(super) fn path(text: &str) -> PathBuf {
    let path = Path::new(text.trim_matches(['"', '\'']));
    let at_home =
        path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    at_home.unwrap_or_else(|| path.into())
}

fn show(session: &mut Session, wanted: &str) -> Result<(), Failure> {
    let workspace = &session.workspace;
    let names: Vec<&str> = workspace.model().variable_names().collect();
    let wanted: Vec<&str> =
        wanted.split_whitespace().map(|word| word.trim_end_matches(',')).collect();
    let is_meant = |word: &str, name: &str| name == word || name.split('[').next() == Some(word);
    if let Some(unknown) = wanted.iter().find(|word| !names.iter().any(|name| is_meant(word, name)))
    {
        return Err(Failure::Input(format!("there is no variable `{unknown}`")));
    }
    if workspace.is_infeasible {
        return reply("there is no solution; :why says why");
    }
    if names.is_empty() {
        return reply("no variables yet; declare some with `var x, y in [0..1]`");
    }
    let mut shown = (names.iter().zip(&workspace.bounds))
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| is_meant(word, name)));
    print(|out| shown.try_for_each(|(name, &range)| writeln!(out, "  {}", range_of(name, range))))
}

fn list(session: &mut Session, _: &str) -> Result<(), Failure> {
    let workspace = &session.workspace;
    let goal = workspace.statements.iter().filter(|statement| statement.role == Role::Goal);
    let statements: Vec<&Statement> = goal.chain(workspace.constraints()).collect();
    if statements.is_empty() {
        reply("no constraints yet")
    } else {
        reply_with_statements(&statements)
    }
}

pub(super) fn reply_with_statements(statements: &[&Statement]) -> Result<(), Failure> {
    print(|out| {
        statements.iter().try_for_each(|statement| match statement.number() {
            Some(number) => writeln!(out, "#{number}  {}", statement.text),
            None => writeln!(out, "{}", statement.text),
        })
    })
}

fn retract(session: &mut Session, which: &str) -> Result<(), Failure> {
    let before = session.workspace.clone();
    let mut numbers = Vec::new();
    for word in which.split([' ', ',']).filter(|word| !word.is_empty()) {
        let number = word.trim_start_matches('#').parse().ok();
        let named = |name| before.constraints().filter(move |posted| posted.name() == Some(name));
        let numbered = before.constraints().filter(|posted| posted.number() == number);
        let found: Vec<usize> = named(word).chain(numbered).filter_map(Statement::number).collect();
        if found.is_empty() {
            let family = word.split('[').next().filter(|family| named(family).next().is_some());
            return Err(Failure::Input(match family {
                Some(family) => {
                    format!("`{family}` was posted as a whole, and can only be retracted so")
                }
                None => format!("there is no constraint `{word}`; :list shows them"),
            }));
        }
        numbers.extend(found);
    }
    let mut next = Workspace::clone(&before);
    next.retract(&numbers);
    session.commit(next);
    session.reply_with_changes(&format!("{} retracted", listed(&numbers)), &before)
}

fn push(session: &mut Session, _: &str) -> Result<(), Failure> {
    if session.workspace.pushed.len() >= MOST_PUSHES {
        return Err(Failure::Input(format!("at most {MOST_PUSHES} states can be pushed")));
    }
    let mut next = Workspace::clone(&session.workspace);
    next.pushed.push(session.workspace.clone());
    session.commit(next);
    reply(format_args!("pushed, depth {}", session.workspace.pushed.len()))
}

fn pop(session: &mut Session, _: &str) -> Result<(), Failure> {
    let before = session.workspace.clone();
    let pushed =
        before.pushed.last().ok_or(Failure::Input("there is no :push to return to".into()))?;
    let pushed = session.updated(pushed.clone())?;
    session.commit(pushed.clone());
    session.reply_with_changes(&format!("popped, depth {}", pushed.pushed.len()), &before)
}

fn set(session: &mut Session, arguments: &str) -> Result<(), Failure> {
    if arguments.is_empty() {
        return match session.choices.made() {
            [] => reply("every setting has its default; :help set lists them"),
            made => {
                made.iter().try_for_each(|(name, value)| reply(format_args!("  {name} {value}")))
            }
        };
    }
    let (name, value) = arguments.split_once([' ', '\t', '=']).unwrap_or((arguments, ""));
    let value = value.trim_start_matches([' ', '\t', '=']).trim_matches('"');
    session.set(name, value)
}

fn reset(session: &mut Session, _: &str) -> Result<(), Failure> {
    session.commit(session.empty_workspace());
    reply("reset; :undo brings the model back")
}

fn quit(session: &mut Session, _: &str) -> Result<(), Failure> {
    session.has_quit = true;
    Ok(())
}
