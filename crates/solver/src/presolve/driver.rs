//! The passes of the presolve, in order, and the one place that runs them.
//!
//! To add a pass, write a function of one of the kinds of [`Pass`], and give it a line in [`PASSES`].

use qmod_model::Model;
use qmod_model::limits::{Limits, Stop};

use super::problem::{Draft, Rewritten};
use super::{
    Polynomials, Presolved, definitions, difference_form, elimination, equilibrate, lattice,
    nested_forms, pythagorean, ranges, reduce, reformulate, roots, shared_sum,
};

/// It gives a new form of the model, or `None` if it has nothing to change.
type Rewrite = fn(&Draft, &Limits) -> Result<Option<Rewritten>, Stop>;

/// What a pass preserves decides when it may run, and what it may touch.
enum Pass {
    /// The new model has the same optimum, and the way back takes its optimisers to all the old one's.
    KeepsAnOptimum(Rewrite),
    /// The way back takes the new model's solutions to the old one's, one for one.
    Equivalent(Rewrite),
    /// What it adds holds at every solution. It cannot change the model, so there is nothing to undo.
    Consequence(fn(&mut Presolved) -> Result<(), Stop>),
    /// The same, from the constraints multiplied out.
    OfPolynomials(fn(&mut Presolved, &mut Polynomials) -> Result<(), Stop>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// All that pays.
    Full,
    /// The constraints are relaxed as they are written, as in the paper.
    AsPublished,
}

const ALWAYS: &[Scope] = &[Scope::Full, Scope::AsPublished];
const FULL: &[Scope] = &[Scope::Full];

const PASSES: &[(Pass, &[Scope])] = &[
    (Pass::KeepsAnOptimum(elimination::take_out_singletons), ALWAYS),
    (Pass::Equivalent(roots::take_roots), FULL),
    (Pass::Equivalent(equilibrate::choose_units), ALWAYS),
    (Pass::Consequence(definitions::substitute), FULL),
    (Pass::Consequence(shared_sum::name), FULL),
    (Pass::Consequence(ranges::propagate), FULL),
    (Pass::OfPolynomials(pythagorean::simplify_rows), FULL),
    (Pass::OfPolynomials(reduce::lower_degrees), FULL),
    (Pass::OfPolynomials(reduce::find_implied), &[Scope::AsPublished]),
    (Pass::OfPolynomials(nested_forms::of_constraints), FULL),
    (Pass::OfPolynomials(difference_form::add), FULL),
    (Pass::OfPolynomials(nested_forms::of_objective), FULL),
    (Pass::OfPolynomials(lattice::find), FULL),
    (Pass::OfPolynomials(reformulate::for_optimum), FULL),
];

fn passes(scope: Scope) -> impl Iterator<Item = &'static Pass> {
    PASSES.iter().filter(move |(_, scopes)| scopes.contains(&scope)).map(|(pass, _)| pass)
}

/// Runs the passes that change the model.
pub(crate) fn rewrite<'m>(
    model: &'m Model,
    scope: Scope,
    limits: &Limits,
) -> Result<Presolved<'m>, Stop> {
    let mut draft = Draft::new(model);
    for pass in passes(scope) {
        let rewritten = match pass {
            Pass::KeepsAnOptimum(run) if model.is_optimizing() => run(&draft, limits)?,
            Pass::Equivalent(run) => run(&draft, limits)?,
            _ => None,
        };
        if let Some(rewritten) = rewritten {
            draft = draft.replaced_by(rewritten);
        }
    }
    Presolved::of(draft, limits)
}

/// Runs the others. A model that is too large is left as it is, and has no polynomials.
pub(crate) fn deduce(presolved: &mut Presolved, scope: Scope) -> Result<Option<Polynomials>, Stop> {
    for pass in passes(scope) {
        if let Pass::Consequence(run) = pass
            && presolved.is_small()
        {
            run(presolved)?;
        }
    }
    if !presolved.is_small() {
        return Ok(None);
    }
    let mut polynomials = Polynomials::new(presolved);
    for pass in passes(scope) {
        if let Pass::OfPolynomials(run) = pass {
            run(presolved, &mut polynomials)?;
        }
    }
    Ok(Some(polynomials))
}
