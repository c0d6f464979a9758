//! Gaussian elimination over the rationals, which finds the forms that are combinations of others.

use std::collections::BTreeMap;

use super::form::{ClosedForm, accumulate};
use crate::tuning::symbolic_basis::*;
use crate::{Rational, bits};

/// A weight for each of some numbered forms.
pub type Weights = BTreeMap<usize, Rational>;

#[derive(Default)]
pub struct Basis {
    /// Monic combinations, none of which holds the leading monomial of an earlier one.
    rows: Vec<(ClosedForm, Weights)>,
    pub work: usize,
}

impl Basis {
    /// Adds the form with this number, or else returns a combination with it that is zero.
    pub fn insert(&mut self, number: usize, form: &ClosedForm) -> Option<Weights> {
        let (rest, mut weights) = self.reduce(form);
        accumulate(&mut weights, number, Rational::ONE);
        if rest.is_zero() {
            return Some(weights);
        }
        let leading = rest.leading();
        let weights = weights.into_iter().map(|(number, weight)| (number, weight / &leading));
        self.rows.push((rest.monic(), weights.collect()));
        None
    }

    /// What is left of `form` after adding multiples of the basis's forms, and their weights.
    pub fn reduce(&mut self, form: &ClosedForm) -> (ClosedForm, Weights) {
        let (mut rest, mut weights) = (form.clone(), Weights::new());
        for (row, row_weights) in &self.rows {
            self.work += 1;
            if self.work > MAX_WORK {
                break;
            }
            let pivot = row.0.last_key_value().and_then(|leading| rest.0.get(leading.0));
            let Some(factor) = pivot.map(|coefficient| -coefficient) else { continue };
            self.work += (row.len() + row_weights.len()) * (1 + bits(&factor) / 64);
            rest = rest.plus_multiple(row, &factor);
            for (&number, weight) in row_weights {
                accumulate(&mut weights, number, weight * &factor);
            }
        }
        (rest, weights)
    }
}
