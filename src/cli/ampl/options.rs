//! Search settings as AMPL's solvers take them: `name=value` or `name value`, first from the
//! environment and then from the command line.

use std::ffi::OsString;
use std::io::{self, Write};

use crate::language::load::settings::{Form, SETTINGS, Setting, switch};
use crate::run::SearchOptions;

const VARIABLE: &str = "qmod_options";
/// What scripts for other solvers call our settings.
const ALIASES: [(&str, &str); 3] =
    [("timelimit", "time_limit"), ("timelim", "time_limit"), ("maxtime", "time_limit")];
/// Every such solver takes these. qmod always writes the `.sol` file, and one line of output.
const IGNORED: [&str; 2] = ["wantsol", "outlev"];

pub(super) fn read(words: &[OsString]) -> Result<SearchOptions, String> {
    let mut options = SearchOptions::default();
    for text in [std::env::var_os(VARIABLE).unwrap_or_default(), words.join(" ".as_ref())] {
        choose_all(&mut options, &text.to_string_lossy())?;
    }
    Ok(options)
}

fn choose_all(options: &mut SearchOptions, text: &str) -> Result<(), String> {
    let spaced = text.replace('=', " = ").replace(['"', '\''], " ");
    let mut words = spaced.split_whitespace().peekable();
    while let Some(name) = words.next() {
        let name = name.to_lowercase();
        let has_sign = words.next_if_eq(&"=").is_some();
        if IGNORED.contains(&name.as_str()) {
            words.next();
            continue;
        }
        let alias = ALIASES.iter().find(|alias| alias.0 == name);
        let setting = Setting::named(alias.map_or(&name, |alias| alias.1))?;
        let may_stand_alone = matches!(setting.form, Form::Switch) && !has_sign;
        let value = words.next_if(|value| !may_stand_alone || switch(value).is_ok());
        options.choose(setting, value.unwrap_or_default())?;
    }
    Ok(())
}

pub(super) fn write_list(out: &mut dyn Write) -> io::Result<()> {
    SETTINGS.iter().try_for_each(|setting| {
        writeln!(out, "{:12}{}", setting.name.replace('-', "_"), setting.help)
    })
}
