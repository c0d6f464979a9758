//! The settings of a search by name. Flags, pragmas, the REPL's `:set` and the library all read
//! this one table. Nothing in it names a file, so a model cannot write one.

use std::num::NonZeroUsize;
use std::time::Duration;

use qmod_solver::{Filter, LpBackend, Quadrify, Settings};

use crate::language::source::closest_name;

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
pub(crate) const QUADRIFICATIONS: &[(&str, Quadrify)] =
    &[("mid", Quadrify::Mid), ("rai", Quadrify::Rai)];
const SIMPLEXES: &[(&str, LpBackend)] = &[
    ("builtin", LpBackend::Builtin),
    ("sparse", LpBackend::Sparse),
    ("minilp", LpBackend::Minilp),
];

#[derive(Debug)]
pub(crate) struct Setting {
    /// As the flag spells it. A pragma has `_` for `-`.
    pub name: &'static str,
    pub help: &'static str,
    pub form: Form,
    /// It decides which boxes are finished or discarded, so it is fixed when a search begins.
    pub is_aim: bool,
    /// An error says what was expected.
    pub read: fn(&mut Settings, &str) -> Result<(), String>,
}

/// What a value looks like. A placeholder stands for it in `--help`.
#[derive(Debug)]
pub(crate) enum Form {
    /// Its name alone turns it on.
    Switch,
    Number {
        placeholder: &'static str,
    },
    Word {
        placeholder: &'static str,
        words: fn() -> Vec<&'static str>,
    },
}

pub(crate) static SETTINGS: &[Setting] = &[
    Setting {
        name: "precision",
        help: "Narrow boxes to P * max(1, magnitude) [default: 1e-8, coarser for curves and regions]",
        form: Form::Number { placeholder: "P" },
        is_aim: true,
        read: |settings, text| positive(text).map(|value| settings.precision = Some(value)),
    },
    Setting {
        name: "gap",
        help: "Enclose the optimum within G * max(1, magnitude) [default: 1e-6]",
        form: Form::Number { placeholder: "G" },
        is_aim: true,
        read: |settings, text| positive(text).map(|value| settings.gap = Some(value)),
    },
    Setting {
        name: "all-optima",
        help: "Enclose every global optimiser",
        form: Form::Switch,
        is_aim: true,
        read: |settings, text| switch(text).map(|value| settings.all_optima = value),
    },
    Setting {
        name: "first",
        help: "Stop at the first proved solution",
        form: Form::Switch,
        is_aim: false,
        read: |settings, text| switch(text).map(|value| settings.first = value),
    },
    Setting {
        name: "time-limit",
        help: "Stop after S seconds, and still report",
        form: Form::Number { placeholder: "S" },
        is_aim: false,
        read: |settings, text| seconds(text).map(|value| settings.time_limit = Some(value)),
    },
    Setting {
        name: "max-boxes",
        help: "Stop after N boxes, and still report [default: 250000, fewer for large models]",
        form: Form::Number { placeholder: "N" },
        is_aim: false,
        read: |settings, text| count(text).map(|value| settings.max_boxes = Some(value.get())),
    },
    Setting {
        name: "threads",
        help: "Search on N threads [default: one for each core]",
        form: Form::Number { placeholder: "N" },
        is_aim: false,
        read: |settings, text| threads(text).map(|value| settings.threads = Some(value)),
    },
    Setting {
        name: "filter",
        help: "How boxes are narrowed between splits [default: auto]",
        form: Form::Word { placeholder: "F", words: || words(FILTERS) },
        is_aim: false,
        read: |settings, text| one_of(FILTERS, text).map(|value| settings.filter = value),
    },
    Setting {
        name: "quadrify",
        help: "How Quad factorises a product into pairs [default: mid]",
        form: Form::Word { placeholder: "HOW", words: || words(QUADRIFICATIONS) },
        is_aim: false,
        read: |settings, text| one_of(QUADRIFICATIONS, text).map(|value| settings.quadrify = value),
    },
    Setting {
        name: "lp",
        help: "The simplex behind Quad [default: builtin]",
        form: Form::Word { placeholder: "SIMPLEX", words: || words(SIMPLEXES) },
        is_aim: false,
        read: |settings, text| one_of(SIMPLEXES, text).map(|value| settings.lp = value),
    },
];

impl Setting {
    /// By the name of its flag or its pragma.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        let flag = as_flag(name);
        let found = SETTINGS.iter().find(|setting| setting.name == flag);
        found.ok_or_else(|| unknown(name, SETTINGS.iter().map(|setting| setting.name).collect()))
    }

    /// An error is a whole message, and leaves `settings` as they were.
    pub fn set(&self, settings: &mut Settings, value: &str) -> Result<(), String> {
        (self.read)(settings, value).map_err(|expected| refusal(self.name, value, &expected))
    }
}

pub(crate) fn as_flag(name: &str) -> String {
    name.trim_start_matches('-').replace('_', "-")
}

/// The message for a name that is none of the `flags`.
pub(crate) fn unknown(name: &str, flags: Vec<&str>) -> String {
    let hint = match closest_name(&as_flag(name), flags.iter().copied()) {
        Some(close) => format!("did you mean `{close}`?"),
        None => format!("there are {}", flags.join(", ")),
    };
    format!("unknown setting `{name}`; {}", hint.replace('-', "_"))
}

/// The message for a value that a flag does not take.
pub(crate) fn refusal(flag: &str, value: &str, expected: &str) -> String {
    let name = flag.replace('-', "_");
    match value {
        "" => format!("`{name}` needs a value: {expected}"),
        _ => format!("`{name}` cannot be `{value}`: {expected}"),
    }
}

pub(crate) fn words<T>(table: &[(&'static str, T)]) -> Vec<&'static str> {
    table.iter().map(|&(word, _)| word).collect()
}

pub(crate) fn one_of<T: Copy>(table: &[(&'static str, T)], text: &str) -> Result<T, String> {
    let found = table.iter().find(|&&(word, _)| word == text).map(|&(_, value)| value);
    found.ok_or_else(|| format!("expected one of {}", words(table).join(", ")))
}

pub(crate) fn switch(text: &str) -> Result<bool, String> {
    match text.to_lowercase().as_str() {
        "" | "true" | "t" | "yes" | "y" | "on" | "1" => Ok(true),
        "false" | "f" | "no" | "n" | "off" | "0" => Ok(false),
        _ => Err("expected true or false".into()),
    }
}

fn positive(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|&x: &f64| x > 0.0 && x.is_finite());
    number.ok_or_else(|| "expected a positive number, such as 1e-6".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let number = text.trim().parse().ok().filter(|&x: &f64| x >= 0.0);
    let seconds = number.ok_or("expected a number of seconds, such as 2.5")?;
    Ok(Duration::from_secs_f64(seconds.abs().min(LONGEST_TIME_LIMIT)))
}

fn count(text: &str) -> Result<NonZeroUsize, String> {
    let whole = positive(text).ok().filter(|x| x.fract() == 0.0);
    let count = whole.and_then(|x| NonZeroUsize::new(x as usize));
    count.ok_or_else(|| "expected a whole number, 1 or more".into())
}

fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let threads = count(text).ok().filter(|threads| threads.get() <= MOST_THREADS);
    threads.ok_or_else(|| format!("expected a whole number from 1 to {MOST_THREADS}"))
}
