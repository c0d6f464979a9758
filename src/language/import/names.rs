//! Choosing names in the translation that clash neither with qmod's nor with the file's.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Result;
use super::cursor::{Cursor, fault};
use super::tokens::{Kind, Token, is_in_name};
use crate::language::source::{Code, Diagnostic, closest_name};
use crate::language::syntax::RESERVED_WORDS;

/// The built-in names that a translation may call. A model that redefined one would capture them.
const CALLED_BUILT_INS: &[&str] = &[
    "abs", "acos", "acosh", "asin", "asinh", "atan", "atan2", "atanh", "ceil", "cos", "cosh",
    "diff", "exp", "floor", "inf", "log", "max", "min", "pi", "sign", "sin", "sinh", "size", "sqr",
    "sqrt", "tan", "tanh",
];

pub(super) struct Names {
    /// Every name in the file, and every name made up so far.
    taken: FxHashSet<String>,
    made_global: FxHashSet<String>,
    /// The next number to try after each stem.
    suffixes: FxHashMap<String, usize>,
}

impl Names {
    pub fn new(cursor: &Cursor) -> Self {
        let names = cursor.rest().iter().filter(|token| token.kind == Kind::Name);
        let distinct: FxHashSet<&str> = names.map(|token| token.text).collect();
        let taken = distinct.into_iter().map(String::from).collect();
        Self { taken, made_global: FxHashSet::default(), suffixes: FxHashMap::default() }
    }

    /// The user's name, unchanged if qmod allows it.
    pub fn translate(&mut self, name: &str) -> String {
        if !name.chars().all(is_in_name) {
            let words: Vec<&str> =
                name.split(|c| !is_in_name(c)).filter(|w| !w.is_empty()).collect();
            self.fresh(&words.join("_"))
        } else if is_claimed(name) {
            self.fresh(name)
        } else {
            name.to_owned()
        }
    }

    /// Like `translate`, for a local name that becomes global and so may be declared only once.
    pub fn unique(&mut self, name: &str) -> String {
        if self.made_global.insert(name.to_owned()) {
            self.translate(name)
        } else {
            self.fresh(name)
        }
    }

    /// A name used nowhere else: the first that is free of `stem`, `stem_`, `stem_2`, `stem_3`, …
    pub fn fresh(&mut self, stem: &str) -> String {
        let suffix = self.suffixes.entry(stem.to_owned()).or_default();
        loop {
            let name = match *suffix {
                0 => stem.to_owned(),
                1 => format!("{stem}_"),
                number => format!("{stem}_{number}"),
            };
            *suffix += 1;
            if !is_claimed(&name) && self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

fn is_claimed(name: &str) -> bool {
    RESERVED_WORDS.contains(&name) || CALLED_BUILT_INS.contains(&name)
}

pub(super) fn unknown_name<'a, T>(name: Token, known: impl Iterator<Item = &'a str>) -> Result<T> {
    let message = format!("unknown name `{}`", name.text);
    let mut diagnostic = Diagnostic::new(Code::UnknownName, name.span, message);
    if let Some(closest) = closest_name(name.text, known) {
        diagnostic = diagnostic.with_help(format!("did you mean `{closest}`?"));
    }
    Err(Box::new(diagnostic))
}

pub(super) fn declared_twice<T>(name: Token) -> Result<T> {
    fault(Code::DeclaredTwice, name.span, format!("the name `{}` is already in use", name.text))
}

/// Checks that the function `name` got as many arguments as it takes.
pub(super) fn check_count(name: Token, takes: usize, given: usize) -> Result<()> {
    if takes == given {
        return Ok(());
    }
    let plural = if takes == 1 { "" } else { "s" };
    let message = format!("`{}` takes {takes} argument{plural}, not {given}", name.text);
    fault(Code::WrongArgumentCount, name.span, message)
}
