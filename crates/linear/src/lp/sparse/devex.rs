//! Devex pricing (Harris, 1973; Forrest and Goldfarb, 1992): the variable with the greatest excess,
//! for the length of its row or column in the tableau. The excess is the dual method's violation, or
//! the primal method's attraction.

use qmod_interval::round::{greater, lesser};

use super::variable::Variable;
use crate::tuning::sparse_devex::*;
use crate::tuning::sparse_variable::TOLERANCE;

#[derive(Default)]
pub(super) struct Devex {
    /// For each variable, an estimate of that length, squared.
    weights: Vec<f64>,
    /// Every variable with an excess is among these.
    suspects: Vec<usize>,
    is_suspect: Vec<bool>,
    work: usize,
}

impl Devex {
    pub fn work(&self) -> u64 {
        self.work as u64
    }

    pub fn forget_weights(&mut self) {
        self.weights.clear();
    }

    /// Looks at every variable, new ones too.
    pub fn survey(&mut self, variables: &[Variable], excess: impl Fn(&Variable) -> f64) {
        self.weights.resize(variables.len(), 1.0);
        self.is_suspect.clear();
        self.is_suspect.extend(variables.iter().map(|variable| excess(variable) > TOLERANCE));
        self.suspects.clear();
        self.suspects.extend((0..variables.len()).filter(|&index| self.is_suspect[index]));
        self.work += 2 * variables.len();
    }

    /// Takes note of a variable's new excess.
    #[inline]
    pub fn watch(&mut self, index: usize, excess: f64) {
        if (excess > TOLERANCE) & !self.is_suspect[index] {
            self.is_suspect[index] = true;
            self.suspects.push(index);
        }
    }

    #[inline]
    pub fn raise_weight(&mut self, index: usize, weight: f64) {
        self.weights[index] = greater(self.weights[index], lesser(weight, MAX_WEIGHT));
    }

    pub fn reset_weight(&mut self, index: usize) {
        self.weights[index] = 1.0;
    }

    pub fn best(
        &mut self,
        variables: &[Variable],
        excess: impl Fn(&Variable) -> f64,
    ) -> Option<usize> {
        self.work += 4 * self.suspects.len();
        let (mut best_score, mut best) = (0.0, None);
        self.suspects.retain(|&index| {
            let (excess, weight) = (excess(&variables[index]), self.weights[index]);
            self.is_suspect[index] = excess > TOLERANCE;
            if self.is_suspect[index] && excess * excess > best_score * weight {
                (best_score, best) = (excess * excess / weight, Some(index));
            }
            self.is_suspect[index]
        });
        best
    }
}
