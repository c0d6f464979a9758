//! From syntax to the IR: names, types, modules and unrolling.
//!
//! Checking a statement has two steps. `resolve` ties each name to its declaration, in every
//! branch and function body. Then the `Evaluator` runs the statement at compile time: loops unroll,
//! calls expand, and arithmetic on variables leaves nodes in the graph.

mod arithmetic;
mod arrays;
mod body;
mod branches;
mod builder;
mod builtins;
mod calls;
mod checker;
mod conditions;
mod data;
mod declare;
mod definedness;
mod describe;
mod evaluate;
mod fault;
mod inputs;
mod limits;
mod loops;
mod modules;
mod navigate;
mod options;
mod outside;
mod pairs;
mod parameters;
mod resolve;
mod scope;
#[cfg(test)]
mod tests;
mod value;
mod variables;
mod warnings;
mod whole_indices;

pub(crate) use builder::{Builder, Entry, EntryItem, Pragma};
pub(crate) use modules::{STANDARD_MODULES, without_dots};
pub(crate) use navigate::{Explanation, Mention};
pub(crate) use options::{Options, Prompt};
pub(crate) use outside::ColumnRead;

use qmod_model::limits::Stop;
use qmod_model::{Goal, Model};

use crate::language::source::{Diagnostic, FileId, Patience, Sources};

pub(crate) struct Compiled {
    pub model: Model,
    pub warnings: Vec<Diagnostic>,
    pub pragmas: Vec<Pragma>,
    /// The inputs that were given or asked for, as text.
    pub inputs: Vec<(String, String)>,
    pub columns: Vec<ColumnRead>,
    /// Why compiling was cut short. The model then has all its variables, and no constraints.
    pub stop: Option<Stop>,
}

/// Compiles a whole model. On failure, errors come before warnings.
pub(crate) fn compile(
    sources: &mut Sources,
    file: FileId,
    options: Options,
) -> Result<Compiled, Vec<Diagnostic>> {
    let patience = Patience::new(options.limits.clone());
    compile_within(sources, file, options, &patience)
}

/// As [`compile`], on a clock that earlier work may have started.
pub(crate) fn compile_within(
    sources: &mut Sources,
    file: FileId,
    options: Options,
    patience: &Patience,
) -> Result<Compiled, Vec<Diagnostic>> {
    let mut builder = Builder { patience: patience.clone(), ..Builder::new(options) };
    let entry = builder.add(sources, file, builder::Role::Model)?;
    parameters::move_parameters_last(&mut builder.model);
    // Among the sources, a table is saved with a checkpoint and safe from being overwritten.
    for outside::DataFile { path, text, .. } in builder.outside.tables {
        sources.add(path.display().to_string(), Some(path), &text);
    }
    let stop = patience.stop();
    if stop.is_some() {
        builder.model.constraints.clear();
        if builder.model.goal == Goal::FirstSolution {
            builder.model.goal = Goal::AllSolutions;
        }
    }
    Ok(Compiled {
        model: builder.model,
        warnings: entry.warnings,
        pragmas: entry.pragmas,
        inputs: builder.options.inputs,
        columns: builder.outside.columns,
        stop,
    })
}
