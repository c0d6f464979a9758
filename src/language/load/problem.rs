//! A compiled model, with what its text says about solving it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use qmod_model::Model;
use qmod_model::limits::Stop;
use qmod_solver::Settings;

use super::ModelText;
use super::settings::Setting;
use crate::language::check::{self, ColumnRead, Pragma};
use crate::language::source::render::{MessageFormat, render};
use crate::language::source::{Code, Diagnostic, FileId, Patience, Sources};

pub(crate) struct Problem {
    pub model: Model,
    /// The defaults, as changed by pragmas.
    pub settings: Settings,
    pub recipe: Recipe,
    /// The text in qmod that was compiled.
    pub text: Arc<str>,
    /// The files that the model was read from.
    pub files: Vec<PathBuf>,
    /// What each call of `column` took from its table.
    pub columns: Vec<ColumnRead>,
    /// Why compiling was cut short. The model then has all its variables but no constraints, and
    /// must not be searched.
    pub stop: Option<Stop>,
}

/// All that it takes to compile a model again, with no other file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Recipe {
    /// What messages call the model; its ending tells a peer's format.
    pub name: String,
    pub text: String,
    /// The text of each input's value.
    pub inputs: BTreeMap<String, String>,
    /// `LO..HI`, for variables that have no domain.
    pub domain: Option<String>,
    /// The texts of the files that the model uses, by path.
    pub modules: BTreeMap<String, String>,
}

impl Recipe {
    /// `katsura.qmod -D n=5`.
    pub fn summary(&self) -> String {
        let inputs = self.inputs.iter().map(|(name, value)| format!(" -D {name}={value}"));
        let domain = self.domain.iter().map(|domain| format!(" --domain {domain}"));
        std::iter::once(self.name.clone()).chain(inputs).chain(domain).collect()
    }
}

impl Problem {
    /// Its warnings were shown when it was first compiled. Errors come as lines of text.
    pub fn from_recipe(recipe: &Recipe, patience: &Patience) -> Result<Self, String> {
        let Recipe { name, text, inputs, domain, modules } = recipe.clone();
        let mut sources = Sources::default();
        let file = sources.add(&name, Some(PathBuf::from(&name)), &text);
        let options = check::Options {
            inputs: inputs.into_iter().collect(),
            domain,
            files: modules.into_iter().map(|(path, text)| (path.into(), text)).collect(),
            ..check::Options::default()
        };
        match Self::compile_within(&mut sources, file, options, patience) {
            Ok((problem, _)) => Ok(problem),
            Err(errors) => {
                Err(render(&sources, &errors, MessageFormat::Short, false).trim_end().into())
            }
        }
    }

    /// The problem and its warnings. `sources` must hold no other model.
    pub fn compile(
        sources: &mut Sources,
        file: FileId,
        options: check::Options,
    ) -> Result<(Self, Vec<Diagnostic>), Vec<Diagnostic>> {
        let patience = Patience::new(options.limits.clone());
        Self::compile_within(sources, file, options, &patience)
    }

    /// As [`Problem::compile`], on a clock that earlier work may have started.
    pub fn compile_within(
        sources: &mut Sources,
        file: FileId,
        options: check::Options,
        patience: &Patience,
    ) -> Result<(Self, Vec<Diagnostic>), Vec<Diagnostic>> {
        let domain = options.domain.clone();
        let text = ModelText::within(sources, file, &options.files, patience)?;
        let mut compiled = check::compile_within(sources, text.file, options, patience)
            .map_err(|errors| text.located(errors))?;
        compiled.model.rename_variables(text.variable_names());
        let warnings = text.located(compiled.warnings);
        let mut settings = Settings::default();
        if let Err(errors) = apply_pragmas(&mut settings, &compiled.pragmas) {
            return Err([errors, warnings].concat());
        }
        let main = sources.file(file);
        let on_disk =
            sources.files().iter().filter_map(|source| Some((source.path.clone()?, &source.text)));
        let modules = on_disk.clone().filter(|(path, _)| Some(path) != main.path.as_ref());
        let recipe = Recipe {
            name: main.name.clone(),
            text: main.text.to_string(),
            inputs: compiled.inputs.into_iter().collect(),
            domain,
            modules: modules
                .map(|(path, text)| (path.display().to_string(), text.to_string()))
                .collect(),
        };
        let files = on_disk.map(|(path, _)| path).collect();
        let (model, text) = (compiled.model, sources.file(text.file).text.clone());
        let (columns, stop) = (compiled.columns, compiled.stop);
        Ok((Self { model, settings, recipe, text, files, columns, stop }, warnings))
    }
}

pub(crate) fn apply_pragmas(
    settings: &mut Settings,
    pragmas: &[Pragma],
) -> Result<(), Vec<Diagnostic>> {
    let mut errors = Vec::new();
    for Pragma { name, value, span, value_span } in pragmas {
        if let Err(message) = Setting::named(name).and_then(|found| found.set(settings, value)) {
            errors.push(Diagnostic::new(Code::InvalidPragma, span.to(*value_span), message));
        }
    }
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}
