//! Linear relaxations of a model over a box, for Quad (Lebbah et al., 2005, sections 6 and 7).

mod curve;
mod describe;
mod dual_weighted;
mod envelopes;
mod frame;
mod lifting;
mod mccormick;
mod relaxation;
mod rlt;
#[cfg(test)]
mod tests;

pub(crate) use dual_weighted::DualWeightedScores;
pub(crate) use frame::Frame;
pub(crate) use lifting::Lifting;
pub(crate) use relaxation::Relaxation;

use crate::eval::System;
use crate::ir::Model;
use crate::limits::Stop;
use crate::presolve::Presolved;

/// Finishes the presolve of a model, and compiles its tape together with the atoms that its relaxation names.
/// With `rewrite` false the model is taken as written, and relaxed as in the paper.
pub(crate) fn lower<'a>(
    model: &'a Model,
    mut presolved: Presolved,
    rewrite: bool,
    lifting: Option<Lifting>,
) -> Result<(System<'a>, Option<Relaxation>), Stop> {
    if rewrite {
        presolved.restate(model);
    }
    let lifted = match presolved.deduce(rewrite)?.zip(lifting) {
        Some((form, lifting)) => Some(lifting::lift(&mut presolved, form, lifting)?),
        None => None,
    };
    let atoms = lifted.as_ref().map_or(&[][..], |lifted| &lifted.atoms);
    let (system, slots) = System::new(model, &presolved, atoms, &presolved.limits)?;
    let relaxation =
        lifted.and_then(|lifted| Relaxation::new(&lifted, &slots, &system.tape, !rewrite));
    Ok((system, relaxation))
}
