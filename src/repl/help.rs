//! `:help`.

use super::commands::{COMMANDS, Command, find};
use super::reply;
use super::session::Session;
use super::settings::Choices;
use crate::language::source::closest_name;
use crate::run::Failure;

const ENTRIES: &str = "\
Entries:
  var x, y in [-10..10]   declare variables
  let f(a) = a^2 - 1      name a function or an expression, or redefine one
  range idx = 1..5        name a range
  use linear              also geometry, kinematics, complex, polynomial, or \"FILE\"
  x*y = 0.2               post a constraint, and see what narrows
  x + y                   enclose an expression
  minimize x + y          set an objective, or maximize
  Variable: ...           paste sections of a model file
Commands:";

pub(super) fn usage(command: &Command) -> String {
    format!(":{} {}", command.name, command.arguments).trim_end().into()
}

fn explain(command: &Command) -> Result<(), Failure> {
    reply(format_args!("  {:22}  {}", usage(command), command.summary))
}

pub(super) fn help(session: &mut Session, topic: &str) -> Result<(), Failure> {
    if topic.is_empty() {
        reply(ENTRIES)?;
        return COMMANDS.iter().try_for_each(explain);
    }
    let builder = &session.workspace.builder;
    if let Some(description) = builder.describe(&session.sources, topic) {
        return reply(description.trim_end());
    }
    let name = topic.trim_start_matches(':');
    if let Some(command) = find(name).ok().filter(|command| command.name == name || name != topic) {
        explain(command)?;
        if command.name == "set" {
            reply(format_args!("  The settings are {}.", Choices::names().join(", ")))?;
        }
        return Ok(());
    }
    if let Some(line) = ENTRIES.lines().find(|line| line.starts_with(&format!("  {topic} "))) {
        return reply(line);
    }
    let names = builder.names();
    Err(Failure::Input(match closest_name(topic, names.iter().map(String::as_str)) {
        Some(closest) => format!("there is no help on `{topic}`; did you mean `{closest}`?"),
        None => format!("there is no help on `{topic}`"),
    }))
}
