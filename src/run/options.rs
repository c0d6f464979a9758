//! The options of a run, which flags and the REPL's `:set` choose.

use std::path::PathBuf;

use clap::error::ContextKind;
use clap::{Args, Command, FromArgMatches, ValueEnum};

use super::SearchOptions;
use crate::language::load::settings::{Setting, as_flag, refusal, switch, unknown};
use crate::language::source::render::MessageFormat;

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Model", about = None, long_about = None)]
pub(crate) struct ModelOptions {
    /// Give an input its value; LO..HI makes a real input a variable
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE", value_parser = definition)]
    pub inputs: Vec<(String, String)>,
    /// The domain of every variable that has none
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true)]
    pub domain: Option<String>,
    /// The form of errors and warnings [default: human]
    #[arg(long, value_name = "FORM")]
    pub message_format: Option<MessageFormat>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Csv,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum LogAxes {
    X,
    Y,
    #[value(alias = "x,y")]
    Xy,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Results", about = None, long_about = None)]
pub(crate) struct OutputOptions {
    /// The form of the results [default: text, or as the name given to -o ends]
    #[arg(long)]
    pub format: Option<Format>,
    /// Write the results to FILE
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw the boxes in an SVG file
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// What the plot shows [default: the first two variables]
    #[arg(long, value_name = "X,Y")]
    pub axes: Option<String>,
    /// Which axes of the plot are logarithmic
    #[arg(long, value_name = "AXES")]
    pub log: Option<LogAxes>,
    /// In CSV, give each quantity's midpoint and not its two ends
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true, value_parser = switch)]
    pub midpoints: Option<bool>,
    /// Show where the time and the pruning went
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true, value_parser = switch)]
    pub stats: Option<bool>,
}

#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
pub(crate) struct RunOptions {
    #[command(flatten)]
    pub model: ModelOptions,
    #[command(flatten)]
    pub search: SearchOptions,
    #[command(flatten)]
    pub output: OutputOptions,
    /// Save the search to FILE now and then, and when it stops
    #[arg(long, value_name = "FILE", help_heading = "Long searches")]
    pub checkpoint: Option<PathBuf>,
    /// Continue the search saved in FILE, which carries its model
    #[arg(long, value_name = "FILE", help_heading = "Long searches")]
    pub resume: Option<PathBuf>,
    /// Write a line for each node, stage, split and race to standard error
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, help_heading = "Watching")]
    #[arg(default_missing_value = "true", hide_possible_values = true, value_parser = switch)]
    pub trace: Option<bool>,
    /// Name the first step that drops the point in FILE, which has lines such as `x = 1/3`
    #[arg(long, value_name = "FILE", help_heading = "Watching")]
    pub debug_solution: Option<PathBuf>,
}

impl OutputOptions {
    pub fn logarithmic_axes(&self) -> [bool; 2] {
        [LogAxes::X, LogAxes::Y].map(|axis| self.log == Some(axis) || self.log == Some(LogAxes::Xy))
    }
}

impl RunOptions {
    /// Sets the option that the flag `--name` would.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        if let Ok(setting) = Setting::named(name) {
            return self.search.choose(setting, value);
        }
        let command = Self::augment_args_for_update(Command::new("set"));
        let flags: Vec<&str> = command.get_arguments().filter_map(clap::Arg::get_long).collect();
        let flag = as_flag(name);
        if !flags.contains(&flag.as_str()) {
            return Err(unknown(name, flags));
        }
        let argument =
            if value.is_empty() { format!("--{flag}") } else { format!("--{flag}={value}") };
        let parsed = command.try_get_matches_from(["set", &argument]);
        parsed.and_then(|matches| self.update_from_arg_matches(&matches)).map_err(|error| {
            let choices = error.get(ContextKind::ValidValue).map(ToString::to_string);
            match (std::error::Error::source(&error), choices) {
                (Some(cause), _) => refusal(&flag, value, &cause.to_string()),
                (_, Some(choices)) if !choices.is_empty() => {
                    refusal(&flag, value, &format!("expected one of {choices}"))
                }
                _ => format!("`{name}` needs a value"),
            }
        })
    }
}

fn definition(text: &str) -> Result<(String, String), &'static str> {
    let sides = text.split_once('=').map(|(name, value)| (name.trim(), value.trim()));
    let sides = sides.filter(|(name, value)| !name.is_empty() && !value.is_empty());
    sides.map(|(name, value)| (name.into(), value.into())).ok_or("expected NAME=VALUE, such as n=5")
}
