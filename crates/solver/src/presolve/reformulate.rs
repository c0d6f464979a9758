//! The rows that an optimisation problem is relaxed by: its constraints and its objective, with their
//! entropies and convex quadratic forms brought out, and the powers of binary variables dropped.

use qmod_interval::Interval;
use qmod_model::Relation;
use qmod_model::limits::Stop;

use super::convex_quadratic::{Underestimate, underestimate};
use super::expand::Expansion;
use super::{Polynomials, Presolved, entropy, fractions};
use crate::terms::{Monomial, Polynomial, Requirement, TermId, horner};

type Row = (Polynomial, Relation);

pub(super) fn for_optimum(
    presolved: &mut Presolved,
    polynomials: &mut Polynomials,
) -> Result<(), Stop> {
    let Some(objective) = presolved.objective() else { return Ok(()) };
    let rows = polynomials.rows(&presolved.substituted, &polynomials.expansion).into_iter();
    let rows: Vec<_> = rows.map(|(row, relation)| (row.clone(), relation)).collect();
    for (index, row) in rows.into_iter().enumerate() {
        presolved.limits.check()?;
        if let Some(rows) = presolved.replace(row, &polynomials.expansion, false) {
            polynomials.rewritten[index] = Some(Polynomial::default());
            polynomials.further_rows.extend(rows);
        }
    }
    let definition = polynomials.expansion.of(objective).minus(&Polynomial::atom(objective));
    if let Some(rows) =
        presolved.replace((definition, Relation::Equal), &polynomials.expansion, true)
    {
        polynomials.further_rows.extend(rows);
        polynomials.defines_objective = true;
    }
    Ok(())
}

impl Presolved<'_> {
    /// Rows to relax in place of one, if there are better. With `is_minimised`, it matters only that
    /// the row is at most zero.
    fn replace(
        &mut self,
        (mut row, relation): Row,
        expansion: &Expansion,
        is_minimised: bool,
    ) -> Option<Vec<Row>> {
        let mut has_changed = false;
        for rewrite in [entropy::rewrite, fractions::rewrite] {
            if let Some(better) = rewrite(self, expansion, &row) {
                (row, has_changed) = (better, true);
            }
        }
        if has_changed {
            self.propagate_too(&row, relation);
        }
        let is_one_sided = is_minimised || relation != Relation::Equal;
        let mut convex = underestimate(self, &row);
        if convex.is_none() && !is_one_sided {
            convex = underestimate(self, &Polynomial::default().minus(&row));
        }
        let mut rows = vec![(row, relation)];
        if let Some(Underestimate { polynomial, is_sparse }) = convex {
            self.propagate_too(&polynomial, Relation::LessOrEqual);
            if is_one_sided && !is_sparse {
                rows.clear();
            }
            rows.push((polynomial, Relation::LessOrEqual));
            has_changed = true;
        }
        for (row, _) in &mut rows {
            if let Some(lower) = self.without_binary_powers(row) {
                (*row, has_changed) = (lower, true);
            }
        }
        has_changed.then_some(rows)
    }

    fn propagate_too(&mut self, row: &Polynomial, relation: Relation) {
        let term = horner::nest_separately(&mut self.terms, &row.rescaled());
        self.consequences.push(Requirement { term, relation });
    }

    fn without_binary_powers(&self, row: &Polynomial) -> Option<Polynomial> {
        let is_idle = |&(atom, exponent): &(TermId, u32)| {
            exponent > 1
                && self.is_integer(atom)
                && self.range(atom).is_subset_of(Interval::new(0.0, 1.0))
        };
        let lowered = |monomial: &Monomial| {
            Monomial::new(
                monomial
                    .factors()
                    .iter()
                    .map(|factor| if is_idle(factor) { (factor.0, 1) } else { *factor }),
            )
        };
        let has_one = row.monomials().flat_map(Monomial::factors).any(is_idle);
        has_one.then(|| {
            Polynomial::new(row.terms().iter().map(|term| (lowered(&term.0), term.1.clone())))
        })
    }
}
