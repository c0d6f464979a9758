//! Tests of the whole front end, from text to the IR.

mod arrays;
mod definedness;
mod derivatives;
mod entries;
mod formatting;
mod fuzz;
mod limits;
mod meaning;
mod messages;
mod modules;
mod slips;
mod standard_library;
mod stopping;

use std::path::{Path, PathBuf};

use qmod_model::{Model, NodeId, Number, Rational, print};

use super::{Compiled, Options, compile};
use crate::language::source::Sources;
use crate::language::source::render::{MessageFormat, render};

/// The model, or its errors in the short format.
fn compile_with(text: &str, options: Options) -> Result<Compiled, String> {
    let mut sources = Sources::default();
    let file = sources.add("m.qmod", None, text);
    compile(&mut sources, file, options)
        .map_err(|errors| render(&sources, &errors, MessageFormat::Short, false))
}

fn model(text: &str) -> Model {
    compile_with(text, Options::default()).unwrap_or_else(|errors| panic!("{errors}")).model
}

fn errors(text: &str) -> String {
    compile_with(text, Options::default()).err().expect("the model should be faulty")
}

/// A model of `x` and `y` with some declarations and constraints.
fn over_x_and_y(declarations: &str, constraints: &str) -> String {
    format!("Variable: x, y; {declarations} Body: solve system all {constraints}")
}

/// The lowered constraints, with `; ` between them.
fn constraints_of(model: &Model) -> String {
    let printed = model.constraints.iter().map(|one| print::condition(model, one.condition));
    printed.collect::<Vec<_>>().join("; ")
}

fn lowered(declarations: &str, constraints: &str) -> String {
    constraints_of(&model(&over_x_and_y(declarations, constraints)))
}

/// Coordinates are fractions, such as `-1/2`.
fn value_at(model: &Model, node: NodeId, point: &[&str]) -> qmod_model::Value {
    let point = point.iter().map(|text| Number::Exact(text.parse::<Rational>().unwrap()));
    let mut evaluation = qmod_model::Evaluation::new(&model.graph, vec![node]);
    evaluation.at(&point.collect::<Vec<_>>(), &Default::default()).unwrap().remove(0)
}

fn is_solution(model: &Model, point: &[&str]) -> bool {
    model.constraints.iter().all(|one| {
        let value = value_at(model, one.condition.value, point);
        value.satisfies(one.condition.relation).expect("the point should be decided")
    })
}

/// The text of every model in the repository, and in the folder `QMOD_TEST_MODELS` if it is set.
fn sample_models() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut pending: Vec<PathBuf> =
        ["stdlib", "examples", "benches", "tests/lang"].map(|folder| root.join(folder)).into();
    pending.extend(std::env::var_os("QMOD_TEST_MODELS").map(PathBuf::from));
    let mut models = Vec::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "qmod") {
            let text = crate::language::source::read_file(&path).unwrap();
            models.push((path, text));
        }
    }
    for page in ["lang/reference.md", "lang/errors.md"].map(|page| root.join(page)) {
        let text = crate::language::source::read_file(&page).unwrap();
        let blocks = text.split("```qmod\n").skip(1).filter_map(|rest| rest.split("```").next());
        models.extend(blocks.map(|block| (page.clone(), block.to_owned())));
    }
    models.sort();
    models
}
