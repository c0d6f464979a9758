//! Queries: questions about one box that need no search.

mod simple_bounds;

use qmod_interval::{Infeasible, Interval, Pruned, boxes};
use qmod_model::Model;
use qmod_model::limits::{Limits, Stop};

use crate::contract::newton::NEWTON;
use crate::contract::quad::QUAD;
use crate::contract::shaving::SHAVING;
use crate::contract::{Contractors, Discovery, Parts, Pipeline, Pruning, Relaxations, Workspace};
use crate::eval::{Domains, Op, Slot, Tape};
use crate::presolve::Presolved;
use crate::relax::{self, Relaxation};
use crate::settings::{Filter, LpBackend, Settings};
use crate::system::{Precision, System};
use crate::tuning::entry::query::*;

fn lower<'m>(
    model: &'m Model,
    settings: &Settings,
    limits: &Limits,
) -> Result<(System<'m>, Option<Relaxation>), Stop> {
    relax::lower(Presolved::as_written(model, limits)?, settings.scope(), settings.lifting())
}

/// Narrows `bounds` without splitting them. False when they hold no solution.
pub fn narrow(model: &Model, bounds: &mut [Interval], limits: &Limits) -> bool {
    let Ok((system, linear)) = lower(model, &Settings::default(), limits) else { return true };
    let linear = linear.filter(|linear| linear.column_count() <= MOST_COLUMNS);
    let relaxations = &Relaxations::new(linear, LpBackend::Builtin);
    prune(model, &Parts { system: &system, relaxations, limits }, bounds).is_ok()
}

fn prune(model: &Model, parts: &Parts, bounds: &mut [Interval]) -> Pruned {
    let Parts { system, limits, .. } = *parts;
    let pipeline = Pipeline {
        last: vec![&NEWTON],
        least_gain: LEAST_GAIN,
        most_work: MOST_WORK,
        ..Pipeline::of("query", &[&NEWTON, &SHAVING, &QUAD])
    };
    let mut workspace = Workspace::new(system, limits);
    let mut contractors = Contractors::new(std::slice::from_ref(&pipeline), parts);
    workspace.domains.sensitivity = SENSITIVITY;
    contractors.load(&mut workspace, bounds)?;
    let precision = Precision::new(system, 0.0, false);
    let pruning = contractors.prune(&pipeline, &mut workspace, &precision, &|_, _, _| {})?;
    let mut narrowed = workspace.domains.bounds().to_vec();
    if let Pruning::Found(Discovery::Root(root)) = pruning {
        boxes::intersect_into(&mut narrowed, &root.enclosure);
        workspace.domains.load(&narrowed)?;
    }
    simple_bounds::tighten(model, &mut narrowed, limits);
    // Propagation only knows the closure of a strict inequality.
    let evaluated = workspace.prover.evaluator.evaluate_tightly(&narrowed);
    if (0..system.tape.constraints.len()).any(|index| evaluated.decide(index) == Some(false)) {
        return Err(Infeasible);
    }
    bounds.copy_from_slice(&narrowed);
    Ok(())
}

/// The linear relaxation of the model over a box, as text.
pub fn describe_relaxation(
    model: &Model,
    settings: &Settings,
    bounds: &[Interval],
    limits: &Limits,
) -> String {
    let filter = if matches!(settings.filter, Filter::Hull | Filter::Box) {
        Filter::Quad
    } else {
        settings.filter
    };
    let Ok((system, relaxation)) = lower(model, &Settings { filter, ..settings.clone() }, limits)
    else {
        return "Interrupted.\n".into();
    };
    let tape = &system.tape;
    let mut domains = Domains::new(tape, limits);
    match (&relaxation, domains.load(bounds)) {
        (_, Err(_)) => "The box holds no solution.\n".into(),
        (None, _) => "The model has no relaxation: it has no constraint, or is too large.\n".into(),
        (Some(relaxation), _) => {
            relaxation.describe(&domains, |slot| formula(model, tape, slot, 4))
        }
    }
}

/// A slot's expression, cut short below `depth` levels.
fn formula(model: &Model, tape: &Tape, slot: Slot, depth: usize) -> String {
    let inner = |slot: Slot| formula(model, tape, slot, depth - 1);
    let operand = |slot: Slot| match tape.ops[slot] {
        Op::Sum(_) | Op::Div(..) | Op::If { .. } => format!("({})", inner(slot)),
        _ => inner(slot),
    };
    let number = |value: Interval| (value.midpoint() as f32).to_string();
    match tape.ops[slot] {
        Op::Variable => model.variables[slot].name.clone(),
        Op::Constant(value) => number(value),
        _ if depth == 0 => "…".into(),
        Op::Sum(ref sum) => {
            let parts = sum.parts.iter().take(8).map(|part| match number(part.weight).as_str() {
                "1" => operand(part.slot),
                "-1" => format!("-{}", operand(part.slot)),
                weight => format!("{weight}*{}", operand(part.slot)),
            });
            let rest = (sum.parts.len() > 8).then(|| "…".into());
            let constant = (sum.constant != Interval::ZERO).then(|| number(sum.constant));
            parts.chain(rest).chain(constant).collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
        }
        Op::Mul(a, b) => format!("{}*{}", operand(a), operand(b)),
        Op::Div(a, b) => format!("{}/({})", operand(a), inner(b)),
        Op::Power(a, exponent) if a < tape.variable_count => format!("{}^{exponent}", inner(a)),
        Op::Power(a, exponent) => format!("({})^{exponent}", inner(a)),
        Op::Univariate(_, a) => format!("polynomial({})", inner(a)),
        Op::Entropy(a, b) => format!("{0}*log({0}/{1})", operand(a), operand(b)),
        Op::Unary(function, a) => format!("{}{})", function.opening(), inner(a)),
        Op::Binary(function, a, b) => format!("{}({}, {})", function.name(), inner(a), inner(b)),
        Op::If { then, otherwise, .. } => {
            format!("if … then {} else {}", inner(then), inner(otherwise))
        }
    }
}
