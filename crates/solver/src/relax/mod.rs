//! Linear relaxations of a model over a box, for Quad (Lebbah et al., 2005, sections 6 and 7).

mod aggregation;
pub(crate) mod bernstein;
mod curve;
mod cut;
mod describe;
mod dual_weighted;
pub(crate) mod dynamic_programming;
mod envelopes;
pub(crate) mod fit;
mod frame;
mod lifting;
mod mccormick;
mod relaxation;
mod rlt;
mod rounding;
mod tangents;
#[cfg(test)]
mod tests;

pub(crate) use cut::{Cut, Row};
pub(crate) use dual_weighted::DualWeightedScores;
pub(crate) use frame::Frame;
pub(crate) use lifting::Lifting;
pub(crate) use relaxation::{Cutting, Relaxation};
pub(crate) use rounding::{Rounded, Rounding};
pub(crate) use tangents::Site;

use std::borrow::Cow;

use qmod_interval::Interval;
use qmod_model::Model;
use qmod_model::limits::Stop;

use crate::eval::{Domains, Exact, System, Tape};
use crate::presolve::Presolved;

/// Finishes the presolve of a model, and compiles its tape together with the atoms that its relaxation names.
/// With `rewrite` false the model is taken as written, and relaxed as in the paper.
pub(crate) fn lower<'a>(
    model: Cow<'a, Model>,
    mut presolved: Presolved,
    rewrite: bool,
    lifting: Option<Lifting>,
) -> Result<(System<'a>, Option<Relaxation>), Stop> {
    if rewrite {
        presolved.restate(&model);
        if presolved.objective.is_some() && presolved.is_small() {
            presolved.ranges = ranges(&model, &presolved)?;
        }
    }
    let lifted = match presolved.deduce(rewrite)?.zip(lifting) {
        Some((form, lifting)) => Some(lifting::lift(&mut presolved, form, lifting)?),
        None => None,
    };
    let atoms = lifted.as_ref().map_or(&[][..], |lifted| &lifted.atoms);
    let (mut system, slots) = System::new(model, &presolved, atoms, &presolved.limits)?;
    let relaxation =
        lifted.and_then(|lifted| Relaxation::new(&lifted, &slots, &system.tape, !rewrite));
    system.exact = system.is_optimizing().then(|| Exact::new(&system.model, presolved, slots));
    Ok((system, relaxation))
}

/// What hull consistency shows of each term; nothing if it finds that there is no solution.
fn ranges(model: &Model, presolved: &Presolved) -> Result<Vec<Interval>, Stop> {
    let (tape, slots) = Tape::compile(model, presolved, &[], &presolved.limits)?;
    let mut domains = Domains::new(&tape, &presolved.limits);
    let outer = presolved.scaling.inverse().apply_outward(&model.outer_box());
    if domains.load(&outer).and_then(|()| domains.propagate()).is_err() {
        return Ok(Vec::new());
    }
    let range = |&slot| if slot < tape.ops.len() { domains.value(slot) } else { Interval::ENTIRE };
    Ok(slots.iter().map(range).collect())
}
