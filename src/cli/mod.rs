//! The command line. `docs/reference/command-line.md` is its manual.

mod ampl;
mod arguments;
mod parts;
mod solve;
mod sweep;
mod texts;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use qmod_model::answer::{Status, is_cut_short};

use crate::run::{Failure, print};
use arguments::{Arguments, Command, with_implied_solve};

const FAULTY_INPUT: u8 = 1;
const FAULTY_USAGE: u8 = 2;
const CUT_SHORT: u8 = 3;

/// The whole of the `qmod` program. It is public only so that the binary can call it.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    run_command(std::env::args_os().collect()).into()
}

/// The same with given words, the program's name first, for the command in the Python package.
#[doc(hidden)]
pub fn run_command(words: Vec<OsString>) -> u8 {
    let result = match ampl::serve(&words) {
        Some(served) => served.map(|()| None),
        None => {
            let arguments = Arguments::parse_from(with_implied_solve(words));
            run(arguments.command.unwrap_or_else(|| Command::Repl(Default::default())))
        }
    };
    match result {
        Ok(Some(status)) if is_cut_short(status) => CUT_SHORT,
        Ok(_) => 0,
        Err(failure) => {
            failure.report();
            match failure {
                Failure::Stopped(_) => CUT_SHORT,
                _ if failure.blames_flags() => FAULTY_USAGE,
                _ => FAULTY_INPUT,
            }
        }
    }
}

/// Returns the status of the search, if the command reports one.
fn run(command: Command) -> Result<Option<Status>, Failure> {
    match command {
        Command::Solve(arguments) => return solve::solve(&arguments).map(Some),
        Command::Merge(arguments) => return parts::merge(&arguments).map(Some),
        Command::Split(arguments) => parts::split(&arguments)?,
        Command::Check(arguments) => texts::check(&arguments)?,
        Command::Fmt(arguments) => texts::format(&arguments)?,
        Command::Convert(arguments) => texts::convert(&arguments)?,
        Command::Repl(arguments) => crate::repl::run(arguments.file.as_deref(), arguments.model)?,
        Command::Lsp { .. } => {
            crate::lsp::run().map_err(|error| Failure::Input(error.to_string()))?;
        }
        Command::Completions { shell } => {
            // The generator panics on a failed write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "qmod", &mut script);
            print(|out| out.write_all(&script))?;
        }
    }
    Ok(None)
}
