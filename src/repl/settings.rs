//! What `:set` has chosen. Like flags, it wins over pragmas and outlasts `:reset`.

use clap::{Args, Command};

use super::statement::{Role, Statement};
use crate::language::load::settings::Setting;
use crate::language::source::Span;
use crate::language::syntax::Section;
use crate::run::{ModelOptions, RunOptions};

/// The value that takes a choice back.
const DEFAULT: &str = "default";

pub(super) struct Choices {
    /// From the command line.
    flags: ModelOptions,
    /// Names as pragmas spell them, and values as typed.
    made: Vec<(String, String)>,
    pub options: RunOptions,
}

impl Choices {
    pub fn new(flags: ModelOptions) -> Self {
        let options = RunOptions { model: flags.clone(), ..RunOptions::default() };
        Self { flags, made: Vec::new(), options }
    }

    pub fn names() -> Vec<String> {
        let flags = RunOptions::augment_args(Command::new("set"));
        flags.get_arguments().filter_map(|flag| Some(flag.get_long()?.replace('-', "_"))).collect()
    }

    pub fn made(&self) -> &[(String, String)] {
        &self.made
    }

    /// These choices, and one more.
    pub fn with(&self, name: &str, value: &str) -> Result<Self, String> {
        let name = match name.trim_start_matches('-') {
            "D" => "define".into(),
            "o" => "output".into(),
            name => name.replace('-', "_"),
        };
        let mut made = self.made.clone();
        // `D n=3` replaces only the choice for `n`, and `D n=default` takes only that back.
        let input = input_and_value(value).filter(|_| name == "define");
        made.retain(|(old, old_value)| {
            let old_input = input_and_value(old_value).map(|(old_input, _)| old_input);
            *old != name || input.is_some_and(|(input, _)| old_input != Some(input))
        });
        if input.map_or(value, |(_, value)| value) != DEFAULT || !Self::names().contains(&name) {
            made.push((name, value.into()));
        }
        let mut options = Self::new(self.flags.clone()).options;
        for (name, value) in &made {
            // Inputs add up, whereas clap would replace the list.
            let earlier = std::mem::take(&mut options.model.inputs);
            options.set(name, value)?;
            options.model.inputs.splice(..0, earlier);
        }
        Ok(Self { flags: self.flags.clone(), made, options })
    }

    /// The choices that a model file can hold.
    pub fn as_pragmas(&self) -> impl Iterator<Item = Statement> {
        let is_pragma = |(name, _): &&(String, String)| Setting::named(name).is_ok();
        self.made.iter().filter(is_pragma).map(|(name, value)| {
            let text = match value.parse::<f64>() {
                Ok(number) if number.is_finite() => format!("{name} = {value}"),
                _ if value.is_empty() => format!("{name} = true"),
                _ => format!("{name} = \"{value}\""),
            };
            Statement { role: Role::Declaration(Section::Pragma), text, span: Span::default() }
        })
    }
}

fn input_and_value(definition: &str) -> Option<(&str, &str)> {
    definition.split_once('=').map(|(input, value)| (input.trim(), value.trim()))
}
