//! The table of search settings, as flags.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use qmod_solver::{Quadrify, Settings};

use crate::language::load::settings::{Form, QUADRIFICATIONS, SETTINGS, Setting, one_of, words};

/// The settings that the user chose, in order. Each value has been checked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chosen<const IS_AIM_ONLY: bool>(Vec<(&'static Setting, String)>);

pub(crate) type SearchOptions = Chosen<false>;
/// Offers only the settings that are fixed when a search begins.
pub(crate) type AimOptions = Chosen<true>;

impl SearchOptions {
    pub fn choose(&mut self, setting: &'static Setting, value: &str) -> Result<(), String> {
        setting.set(&mut Settings::default(), value)?;
        self.0.push((setting, value.into()));
        Ok(())
    }

    /// `base`, with whatever is chosen here changed.
    pub fn over(&self, mut base: Settings) -> Settings {
        for (setting, value) in &self.0 {
            setting.set(&mut base, value).expect("it was checked when it was chosen");
        }
        base
    }
}

impl From<AimOptions> for SearchOptions {
    fn from(aim: AimOptions) -> Self {
        Self(aim.0)
    }
}

impl<const IS_AIM_ONLY: bool> Chosen<IS_AIM_ONLY> {
    fn on_offer() -> impl Iterator<Item = &'static Setting> {
        SETTINGS.iter().filter(|setting| setting.is_aim || !IS_AIM_ONLY)
    }
}

impl<const IS_AIM_ONLY: bool> Args for Chosen<IS_AIM_ONLY> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::on_offer().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const IS_AIM_ONLY: bool> FromArgMatches for Chosen<IS_AIM_ONLY> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut chosen = Self::default();
        chosen.update_from_arg_matches(matches)?;
        Ok(chosen)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for setting in Self::on_offer() {
            if let Some(value) = matches.get_one::<String>(setting.name) {
                self.0.push((setting, value.clone()));
            }
        }
        Ok(())
    }
}

fn flag(setting: &'static Setting) -> Arg {
    let flag = Arg::new(setting.name).long(setting.name).help(setting.help).help_heading("Search");
    let checked =
        |text: &str| (setting.read)(&mut Settings::default(), text).map(|()| text.to_owned());
    match setting.form {
        Form::Switch => (flag.value_name("BOOL").value_parser(checked))
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true"),
        Form::Number { placeholder } => {
            flag.value_name(placeholder).value_parser(checked).allow_hyphen_values(true)
        }
        Form::Word { placeholder, words } => {
            flag.value_name(placeholder).value_parser(PossibleValuesParser::new(words()))
        }
    }
}

pub(crate) fn quadrification() -> impl TypedValueParser<Value = Quadrify> {
    PossibleValuesParser::new(words(QUADRIFICATIONS)).try_map(|word| one_of(QUADRIFICATIONS, &word))
}
