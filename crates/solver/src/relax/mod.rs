//! Relaxations, which enclose a model over a box in something easier.
//!
//! The files here build the linear one, for Quad (Lebbah et al., 2005, sections 6 and 7). The folders
//! hold those for models of a special shape.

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

use qmod_model::limits::Stop;

use crate::presolve::{self, Presolved, Scope};
use crate::system::{Exact, System};

/// Deduces what it can of a model, and compiles its tape together with the atoms that its relaxation names.
pub(crate) fn lower(
    mut presolved: Presolved,
    scope: Scope,
    lifting: Option<Lifting>,
) -> Result<(System, Option<Relaxation>), Stop> {
    let lifted = match presolve::deduce(&mut presolved, scope)?.zip(lifting) {
        Some((polynomials, lifting)) => Some(lifting::lift(&mut presolved, polynomials, lifting)?),
        None => None,
    };
    let atoms = lifted.as_ref().map_or(&[][..], |lifted| &lifted.atoms);
    let (mut system, slots) = System::new(&presolved, atoms)?;
    let as_published = scope == Scope::AsPublished;
    let relaxation =
        lifted.and_then(|lifted| Relaxation::new(&lifted, &slots, &system.tape, as_published));
    system.exact = Exact::new(presolved, slots);
    Ok((system, relaxation))
}
