//! The commands that read models without solving them: `check`, `fmt` and `convert`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use qmod_solver::{Settings, describe_relaxation};

use super::arguments::{Check, Convert, Emit, Fmt};
use crate::language::load::{ModelText, Problem};
use crate::language::source::render::MessageFormat;
use crate::language::source::{Sources, replace_file};
use crate::language::{check, syntax};
use crate::run::{
    Failure, ModelOptions, STANDARD_INPUT, check_writable, print, read_source, write_keeping_old,
};

pub(super) fn check(arguments: &Check) -> Result<(), Failure> {
    let format = arguments.model.message_format.unwrap_or_default();
    for_each_file(&arguments.files, |path| {
        let compiler = check::Options { allow_module: true, ..arguments.model.for_compiler() };
        let Problem { model, settings, columns, .. } =
            Problem::load(path, compiler, &arguments.model)?;
        let text = match arguments.emit {
            // Programs read the other formats, and take each line for a message.
            None if columns.is_empty() || format != MessageFormat::Human => return Ok(()),
            None => described(&columns),
            Some(Emit::Ir) => qmod_model::print::model(&model),
            Some(Emit::Relaxation) => {
                let quadrify = arguments.quadrify.unwrap_or(settings.quadrify);
                describe_relaxation(
                    &model,
                    &Settings { quadrify, ..settings },
                    &model.outer_box(),
                    &Default::default(),
                )
            }
        };
        print(|out| writeln!(out, "{}", text.trim_end()))
    })
}

/// A column that is read many times is shown once.
fn described(columns: &[check::ColumnRead]) -> String {
    let mut shown = HashSet::new();
    columns
        .iter()
        .map(|column| format!("{column}\n"))
        .filter(|text| shown.insert(text.clone()))
        .collect()
}

pub(super) fn format(arguments: &Fmt) -> Result<(), Failure> {
    let options = ModelOptions::default();
    for_each_file(&arguments.files, |path| {
        let mut sources = Sources::default();
        let file = read_source(&mut sources, path, &options)?;
        let tidy =
            syntax::format(&sources, file).map_err(|errors| options.fail(&sources, &errors))?;
        let is_tidy = *sources.file(file).text == tidy;
        if arguments.check && !is_tidy {
            print(|out| writeln!(out, "{} is not formatted", sources.file(file).name))?;
            Err(Failure::Diagnosed { blames_flags: false })
        } else if !arguments.check && path == Path::new(STANDARD_INPUT) {
            print(|out| out.write_all(tidy.as_bytes()))
        } else if is_tidy {
            Ok(())
        } else {
            replace_file(path, tidy.as_bytes()).map_err(|error| Failure::file("write", path, error))
        }
    })
}

pub(super) fn convert(Convert { file: path, output }: &Convert) -> Result<(), Failure> {
    let (options, mut sources) = (ModelOptions::default(), Sources::default());
    let file = read_source(&mut sources, path, &options)?;
    let text =
        ModelText::new(&mut sources, file).map_err(|errors| options.fail(&sources, &errors))?;
    if !text.is_translated() {
        let cause =
            "it is not a model of IBEX (.bch, .mbx), RealPaver (.rp), PHCpack or AMPL (.nl)";
        return Err(Failure::file("convert", path, cause));
    }
    // What is printed must be a sound model.
    match check::compile(&mut sources, text.file, check::Options::default()) {
        Ok(compiled) => options.show(&sources, &text.located(compiled.warnings)),
        Err(errors) => return Err(options.fail(&sources, &text.located(errors))),
    }
    let model = syntax::format(&sources, text.file)
        .map_err(|errors| options.fail(&sources, &text.located(errors)))?;
    match output {
        Some(output) => {
            check_writable(output, &[path])?;
            write_keeping_old(output, model.as_bytes())
        }
        None => print(|out| out.write_all(model.as_bytes())),
    }
}

/// A faulty file does not keep the later ones from their turn.
fn for_each_file(
    paths: &[PathBuf],
    job: impl Fn(&Path) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let failures: Vec<Failure> =
        paths.iter().filter_map(|path| job(path).inspect_err(Failure::report).err()).collect();
    if failures.is_empty() {
        return Ok(());
    }
    Err(Failure::Diagnosed { blames_flags: failures.iter().all(Failure::blames_flags) })
}
