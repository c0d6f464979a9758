//! The commands and their flags.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum};
use qmod_solver::Quadrify;

use super::sweep::Sweep;
use crate::language::source::closest_name;
use crate::run::{AimOptions, ModelOptions, OutputOptions, RunOptions, quadrification};

const EXIT_CODES: &str = "\
Exit codes: 0 done, 1 a fault in a model or a file, 2 a fault in the command line,
3 stopped by a limit or an interrupt.";

/// Finds every real solution of a nonlinear system, and proves it.
///
/// `qmod FILE` is short for `qmod solve FILE`, and `qmod` alone opens the REPL. `qmod STUB -AMPL`
/// serves AMPL, Pyomo and JuMP.
#[derive(Parser)]
#[command(name = "qmod", version, args_override_self = true, after_help = EXIT_CODES)]
#[command(override_usage = "qmod FILE [OPTIONS]\n       qmod [COMMAND]")]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Solve or optimise a model
    #[command(after_help = EXIT_CODES)]
    Solve(Solve),
    /// Report a model's errors and warnings
    Check(Check),
    /// Build a model one constraint at a time
    Repl(Repl),
    /// Format models, keeping their comments
    Fmt(Fmt),
    /// Print a model of IBEX, RealPaver, PHCpack or AMPL as qmod
    Convert(Convert),
    /// Cut a search into parts that can be solved anywhere
    Split(Split),
    /// Join the results of a search's parts
    Merge(Merge),
    /// Serve an editor by the Language Server Protocol
    Lsp {
        /// Accepted because editors pass it; there is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Solve {
    /// The model, or - for standard input
    #[arg(required_unless_present = "resume")]
    pub file: Option<PathBuf>,
    /// Solve for each value of an input: LO..HI:COUNT, the same with :log, or A,B,C
    #[arg(long, value_name = "NAME=VALUES", value_parser = Sweep::parse, help_heading = "Model")]
    #[arg(conflicts_with_all = ["checkpoint", "resume", "trace", "debug_solution", "stats"])]
    pub sweep: Vec<Sweep>,
    #[command(flatten)]
    pub run: RunOptions,
}

#[derive(Args)]
pub(super) struct Check {
    /// The models, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print what the model is lowered to
    #[arg(long, value_name = "WHAT")]
    pub emit: Option<Emit>,
    #[command(flatten)]
    pub model: ModelOptions,
    /// How the relaxation factorises a product into pairs [default: mid]
    #[arg(long, value_name = "HOW", value_parser = quadrification(), help_heading = None)]
    pub quadrify: Option<Quadrify>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Emit {
    /// Scalar variables and constraints
    Ir,
    /// The linear relaxation over the whole domain
    Relaxation,
}

#[derive(Args, Default)]
pub(super) struct Repl {
    /// A model to start from
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub model: ModelOptions,
}

#[derive(Args)]
pub(super) struct Fmt {
    /// The models to rewrite, or - to filter standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Change nothing, and exit 1 if a file is not formatted
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub(super) struct Convert {
    /// The peer's model, or - for standard input
    pub file: PathBuf,
    /// Write the qmod model to FILE
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Split {
    /// A model, or a checkpoint of its search
    pub file: PathBuf,
    /// How many parts to make
    #[arg(short = 'n', long, value_name = "N", default_value_t = 2)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=10_000))]
    pub parts: u16,
    /// The folder for part-1.ckpt, part-2.ckpt and so on
    #[arg(short, long, value_name = "FOLDER", default_value = "parts")]
    pub output: PathBuf,
    #[command(flatten)]
    pub model: ModelOptions,
    #[command(flatten)]
    pub aim: AimOptions,
}

#[derive(Args)]
pub(super) struct Merge {
    /// The parts' checkpoints, or folders of .ckpt files
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub output: OutputOptions,
}

/// Puts in the `solve` that `qmod FILE` leaves out. A mistyped command is left for clap to correct.
pub(super) fn with_implied_solve(mut words: Vec<OsString>) -> Vec<OsString> {
    const COMMANDS: [&str; 10] = [
        "solve",
        "check",
        "repl",
        "fmt",
        "convert",
        "split",
        "merge",
        "lsp",
        "completions",
        "help",
    ];
    let is_command = |word: &str| {
        COMMANDS.contains(&word)
            || ["-h", "--help", "-V", "--version"].contains(&word)
            || (closest_name(word, COMMANDS).is_some() && !Path::new(word).exists())
    };
    if words.get(1).is_some_and(|first| !first.to_str().is_some_and(is_command)) {
        words.insert(1, "solve".into());
    }
    words
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn no_command_is_taken_for_a_file() {
        Arguments::command().debug_assert();
        for command in Arguments::command().get_subcommands() {
            let words = vec!["qmod".into(), command.get_name().into()];
            assert_eq!(with_implied_solve(words.clone()), words);
        }
    }
}
