//! The settings of a run. Flags, pragmas and the REPL's `:set` are all read by this one table.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, Command, ValueEnum};

use crate::report::diagnostics::MessageFormat;
use crate::search::{Filter, LpBackend, Quadrify, Settings};
use crate::source::closest_name;

const MOST_THREADS: usize = 4096;
/// About thirty years: as good as no limit, and still a time that a clock can add.
const LONGEST_TIME_LIMIT: f64 = 1e9;

const FILTERS: &[(&str, Filter)] = &[
    ("auto", Filter::Auto),
    ("hull", Filter::Hull),
    ("box", Filter::Box),
    ("box+simplex", Filter::BoxSimplex),
    ("box+quad", Filter::BoxQuad),
    ("quad", Filter::Quad),
];
const SIMPLEXES: &[(&str, LpBackend)] =
    &[("builtin", LpBackend::Builtin), ("minilp", LpBackend::Minilp)];

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Model", about = None, long_about = None)]
pub(crate) struct ModelOptions {
    /// Give an input its value
    #[arg(short = 'D', long = "define", value_name = "NAME=VALUE", value_parser = definition)]
    pub inputs: Vec<(String, String)>,
    /// The domain of every variable that has none
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true)]
    pub domain: Option<String>,
    /// The form of errors and warnings [default: human]
    #[arg(long, value_name = "FORM")]
    pub message_format: Option<MessageFormat>,
}

/// What is fixed when a search begins.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Search", about = None, long_about = None)]
pub(crate) struct AimOptions {
    /// Narrow boxes to P * max(1, magnitude) [default: 1e-8, coarser for curves and regions]
    #[arg(long, value_name = "P", value_parser = positive, allow_hyphen_values = true)]
    pub precision: Option<f64>,
    /// Enclose the optimum within G * max(1, magnitude) [default: 1e-6]
    #[arg(long, value_name = "G", value_parser = positive, allow_hyphen_values = true)]
    pub gap: Option<f64>,
    /// Enclose every global optimiser
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true, value_parser = BoolishValueParser::new())]
    pub all_optima: Option<bool>,
}

/// What a pragma may set. Nothing here names a file, so a model cannot write one.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Search", about = None, long_about = None)]
pub(crate) struct SearchOptions {
    #[command(flatten)]
    pub aim: AimOptions,
    /// Stop at the first proved solution
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true, value_parser = BoolishValueParser::new())]
    pub first: Option<bool>,
    /// Stop after S seconds, and still report
    #[arg(long, value_name = "S", value_parser = seconds, allow_hyphen_values = true)]
    pub time_limit: Option<Duration>,
    /// Stop after N boxes, and still report [default: 250000, fewer for large models]
    #[arg(long, value_name = "N", value_parser = count, allow_hyphen_values = true)]
    pub max_boxes: Option<NonZeroUsize>,
    /// Search on N threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = threads, allow_hyphen_values = true)]
    pub threads: Option<NonZeroUsize>,
    /// How boxes are narrowed between splits [default: auto]
    #[arg(long, value_name = "F", value_parser = one_of(FILTERS))]
    pub filter: Option<Filter>,
    /// How Quad cuts a product into pairs [default: mid]
    #[arg(long, value_name = "HOW", value_parser = quadrification())]
    pub quadrify: Option<Quadrify>,
    /// The simplex behind Quad [default: builtin]
    #[arg(long, value_name = "SIMPLEX", value_parser = one_of(SIMPLEXES))]
    pub lp: Option<LpBackend>,
}

impl SearchOptions {
    /// `base`, with whatever is set here changed.
    pub fn over(&self, base: Settings) -> Settings {
        Settings {
            precision: self.aim.precision.or(base.precision),
            gap: self.aim.gap.or(base.gap),
            all_optima: self.aim.all_optima.unwrap_or(base.all_optima),
            first: self.first.unwrap_or(base.first),
            time_limit: self.time_limit.or(base.time_limit),
            max_boxes: self.max_boxes.map(usize::from).or(base.max_boxes),
            threads: self.threads.or(base.threads),
            filter: self.filter.unwrap_or(base.filter),
            quadrify: self.quadrify.unwrap_or(base.quadrify),
            lp: self.lp.unwrap_or(base.lp),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Csv,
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
    /// Show where the time and the pruning went
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true, value_parser = BoolishValueParser::new())]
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
    #[arg(default_missing_value = "true", hide_possible_values = true, value_parser = BoolishValueParser::new())]
    pub trace: Option<bool>,
    /// Name the first step that drops the point in FILE, which has lines such as `x = 1/3`
    #[arg(long, value_name = "FILE", help_heading = "Watching")]
    pub debug_solution: Option<PathBuf>,
}

/// Sets the option that the flag `--name` would.
pub(crate) fn parse_setting<T: Args>(
    options: &mut T,
    name: &str,
    value: &str,
) -> Result<(), String> {
    let command = T::augment_args_for_update(Command::new("set"));
    let names: Vec<&str> = command.get_arguments().filter_map(clap::Arg::get_long).collect();
    let flag = name.trim_start_matches('-').replace('_', "-");
    if !names.contains(&flag.as_str()) {
        return Err(match closest_name(&flag, names.iter().copied()) {
            Some(close) => {
                format!("unknown setting `{name}`; did you mean `{}`?", close.replace('-', "_"))
            }
            None => format!(
                "unknown setting `{name}`; there are {}",
                names.join(", ").replace('-', "_")
            ),
        });
    }
    let argument = if value.is_empty() { format!("--{flag}") } else { format!("--{flag}={value}") };
    let parsed = command.try_get_matches_from(["set", &argument]);
    parsed.and_then(|matches| options.update_from_arg_matches(&matches)).map_err(|error| {
        let choices = error.get(clap::error::ContextKind::ValidValue).map(ToString::to_string);
        match (error.kind(), std::error::Error::source(&error), choices) {
            (ErrorKind::ValueValidation, Some(cause), _) => {
                format!("`{name}` cannot be `{value}`: {cause}")
            }
            (.., Some(choices)) if !choices.is_empty() => {
                format!("`{name}` must be one of {choices}")
            }
            _ => format!("`{name}` needs a value"),
        }
    })
}

pub(crate) fn quadrification() -> impl TypedValueParser<Value = Quadrify> {
    one_of(&[("mid", Quadrify::Mid), ("rai", Quadrify::Rai)])
}

fn one_of<T>(table: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Default + Send + Sync + 'static,
{
    PossibleValuesParser::new(table.iter().map(|(name, _)| name)).map(|chosen| {
        table.iter().find(|(name, _)| *name == chosen).map(|&(_, value)| value).unwrap_or_default()
    })
}

fn definition(text: &str) -> Result<(String, String), &'static str> {
    let sides = text.split_once('=').map(|(name, value)| (name.trim(), value.trim()));
    let sides = sides.filter(|(name, value)| !name.is_empty() && !value.is_empty());
    sides.map(|(name, value)| (name.into(), value.into())).ok_or("expected NAME=VALUE, such as n=5")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().parse().ok().filter(|&x: &f64| x > 0.0 && x.is_finite());
    number.ok_or("expected a positive number, such as 1e-6")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.trim().parse().ok().filter(|&x: &f64| x >= 0.0);
    let seconds = number.ok_or("expected a number of seconds, such as 2.5")?;
    Ok(Duration::from_secs_f64(seconds.abs().min(LONGEST_TIME_LIMIT)))
}

fn count(text: &str) -> Result<NonZeroUsize, &'static str> {
    let whole = positive(text).ok().filter(|x| x.fract() == 0.0);
    whole.and_then(|x| NonZeroUsize::new(x as usize)).ok_or("expected a whole number, 1 or more")
}

fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let threads = count(text).ok().filter(|threads| threads.get() <= MOST_THREADS);
    threads.ok_or_else(|| format!("expected a whole number from 1 to {MOST_THREADS}"))
}
