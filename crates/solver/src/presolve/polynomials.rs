//! The constraints as polynomials, which is how a relaxation takes them.

use qmod_model::Relation;

use super::{Depth, Expansion, Presolved};
use crate::terms::{Polynomial, Requirement};

pub(crate) struct Polynomials {
    pub expansion: Expansion,
    /// For each constraint, a simpler polynomial that can take its place.
    pub(super) rewritten: Vec<Option<Polynomial>>,
    /// Polynomials that are zero at every point.
    pub identities: Vec<Polynomial>,
    /// What replaces the constraints that are rewritten to zero, and perhaps the objective's own row.
    pub further_rows: Vec<(Polynomial, Relation)>,
    pub defines_objective: bool,
}

impl Polynomials {
    pub(super) fn new(presolved: &Presolved) -> Self {
        Self {
            expansion: Expansion::new(presolved, Depth::Squares),
            rewritten: vec![None; presolved.constraints().len()],
            identities: Vec::new(),
            further_rows: Vec::new(),
            defines_objective: false,
        }
    }

    /// Each constraint's rewritten form if it has one, and otherwise its `expansion`.
    pub fn rows<'a>(
        &'a self,
        constraints: &[Requirement],
        expansion: &'a Expansion,
    ) -> Vec<(&'a Polynomial, Relation)> {
        let rows = constraints.iter().zip(&self.rewritten);
        rows.map(|(c, rewritten)| (rewritten.as_ref().unwrap_or(expansion.of(c.term)), c.relation))
            .collect()
    }
}
