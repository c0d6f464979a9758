//! A compiled model, with what its text says about solving it.

use std::path::{Path, PathBuf};

use super::{Failure, ModelOptions, ModelText, SearchOptions, parse_setting, read_source};
use crate::check::{self, Pragma};
use crate::checkpoint::Recipe;
use crate::ir::Model;
use crate::limits::Stop;
use crate::report::diagnostics::{MessageFormat, render};
use crate::search::Settings;
use crate::source::{Code, Diagnostic, FileId, Patience, Sources};

pub(crate) struct Problem {
    pub model: Model,
    /// The defaults, as changed by pragmas.
    pub settings: Settings,
    pub recipe: Recipe,
    /// The files that the model was read from.
    pub files: Vec<PathBuf>,
    /// Why compiling was cut short. The model then has all its variables but no constraints, and
    /// must not be searched.
    pub stop: Option<Stop>,
}

impl Problem {
    /// Compiles a file, and shows its errors and warnings.
    pub fn load(
        path: &Path,
        compiler: check::Options,
        options: &ModelOptions,
    ) -> Result<Self, Failure> {
        let mut sources = Sources::default();
        let file = read_source(&mut sources, path, options)?;
        let patience = Patience::new(compiler.limits.clone());
        let compiled = Self::compile_within(&mut sources, file, compiler, &patience);
        let (problem, warnings) = compiled.map_err(|errors| match patience.farewell() {
            Some(message) => Failure::Stopped(message.into()),
            None => options.fail(&sources, &errors),
        })?;
        options.show(&sources, &warnings);
        Ok(problem)
    }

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

    fn compile_within(
        sources: &mut Sources,
        file: FileId,
        options: check::Options,
        patience: &Patience,
    ) -> Result<(Self, Vec<Diagnostic>), Vec<Diagnostic>> {
        let domain = options.domain.clone();
        let text = ModelText::within(sources, file, patience)?;
        let compiled = check::compile_within(sources, text.file, options, patience)
            .map_err(|errors| text.located(errors))?;
        let warnings = text.located(compiled.warnings);
        let mut pragmas = SearchOptions::default();
        if let Err(errors) = apply_pragmas(&mut pragmas, &compiled.pragmas) {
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
        let settings = pragmas.over(Settings::default());
        Ok((Self { model: compiled.model, settings, recipe, files, stop: compiled.stop }, warnings))
    }
}

pub(crate) fn apply_pragmas(
    options: &mut SearchOptions,
    pragmas: &[Pragma],
) -> Result<(), Vec<Diagnostic>> {
    let errors: Vec<Diagnostic> = (pragmas.iter())
        .filter_map(|pragma| {
            let message = parse_setting(options, &pragma.name, &pragma.value).err()?;
            Some(Diagnostic::new(Code::InvalidPragma, pragma.span.to(pragma.value_span), message))
        })
        .collect();
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}
