//! Questions about one box that need no search.

use super::plan::Plan;
use super::settings::{Filter, Settings};
use crate::contract::{Contractor, Quad};
use crate::eval::{Domains, Op, Pruned, Slot, Tape};
use crate::interval::Interval;
use crate::ir::Model;
use crate::limits::Limits;
use crate::prove::{Isolation, Prover};

/// The work that [`narrow`] may spend: some tens of milliseconds.
const NARROWING_BUDGET: u64 = 30_000_000;

/// Narrows `bounds` by propagation alone. False when they hold no solution.
pub(crate) fn narrow(model: &Model, bounds: &mut [Interval], limits: &Limits) -> bool {
    let settings = Settings { precision: Some(0.0), ..Settings::default() };
    let Ok(plan) = Plan::new(model, &settings, limits) else { return true };
    let mut domains = Domains::new(&plan.system.tape, limits);
    let is_feasible = narrow_domains(&plan, &mut domains, bounds).is_ok();
    if is_feasible {
        bounds.copy_from_slice(domains.bounds());
    }
    is_feasible
}

fn narrow_domains(plan: &Plan, domains: &mut Domains, bounds: &[Interval]) -> Pruned {
    let mut quad = plan
        .relaxation
        .as_ref()
        .filter(|relaxation| relaxation.column_count() <= 300)
        .map(|relaxation| Quad::new(relaxation, false));
    let mut prover = Prover::new(&plan.system, &plan.limits);
    domains.sensitivity = 0.001;
    domains.load(bounds)?;
    loop {
        let before = domains.bounds().to_vec();
        domains.propagate()?;
        quad.iter_mut().try_for_each(|quad| quad.contract(domains))?;
        let mut bounds = domains.bounds().to_vec();
        match prover.isolate(&mut bounds) {
            Isolation::NoRoot => return Err(crate::eval::Infeasible),
            Isolation::Root(root) => bounds = root.enclosure,
            Isolation::Undecided => {}
        }
        bounds.iter().enumerate().try_for_each(|(slot, &bound)| domains.narrow(slot, bound))?;
        domains.propagate()?;
        if super::strategy::gain(&before, domains.bounds()) < 0.01
            || domains.meter.work() + prover.evaluator.meter.work() > NARROWING_BUDGET
        {
            break;
        }
    }
    // Propagation only knows the closure of a strict inequality.
    prover.evaluator.evaluate_tightly(domains.bounds());
    let is_refuted = (0..plan.system.tape.constraints.len())
        .any(|index| prover.evaluator.decide(index) == Some(false));
    if is_refuted { Err(crate::eval::Infeasible) } else { Ok(()) }
}

/// The linear relaxation of the model over a box, as text.
pub(crate) fn describe_relaxation(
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
    let Ok(plan) = Plan::new(model, &Settings { filter, ..settings.clone() }, limits) else {
        return "Interrupted.\n".into();
    };
    let tape = &plan.system.tape;
    let mut domains = Domains::new(tape, limits);
    match (&plan.relaxation, domains.load(bounds)) {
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
        Op::Unary(function, a) => format!("{}({})", function.name(), inner(a)),
        Op::Binary(function, a, b) => format!("{}({}, {})", function.name(), inner(a), inner(b)),
        Op::If { then, otherwise, .. } => {
            format!("if … then {} else {}", inner(then), inner(otherwise))
        }
    }
}
