//! The primal simplex method, with the ratio test of Harris (1973): every variable stays in its
//! range, while the objective falls.
//!
//! A new objective's optimum is often a few edges from the last one's, where flipping bounds for the
//! dual method would land far away.

use qmod_interval::round::lesser;

use super::devex::Devex;
use super::variable::Variable;
use super::vectors::Entry;
use super::vertex::Vertex;
use crate::tuning::sparse_primal::*;
use crate::tuning::sparse_variable::TOLERANCE;

#[derive(Default)]
pub(super) struct Primal {
    devex: Devex,
    /// How fast each basic variable changes as the entering one leaves its end.
    edge: Vec<Entry>,
    stalls: usize,
    work: usize,
}

impl Primal {
    pub fn work(&self) -> u64 {
        self.work as u64 + self.devex.work()
    }

    pub fn start(&mut self, vertex: &Vertex) {
        self.stalls = 0;
        self.devex.forget_weights();
        self.devex.survey(&vertex.variables, Variable::attraction);
    }

    /// Follows one edge, and returns whether to go on.
    pub fn iterate(&mut self, vertex: &mut Vertex) -> bool {
        let Some(entering) = self.devex.best(&vertex.variables, Variable::attraction) else {
            return false;
        };
        let Variable { side, range, .. } = vertex.variables[entering];
        let Some((leaving, rate)) = self.ratio_test(vertex, entering) else {
            self.advance(vertex, range.width());
            vertex.variables[entering].move_to(-side);
            return true;
        };
        vertex.express(leaving);
        if vertex.exchange(entering, leaving, side * rate).is_err() {
            return false;
        }
        let length = vertex.variables[leaving].room(rate) / rate.abs();
        self.advance(vertex, length);
        vertex.variables[entering].value += side * length;
        vertex.variables[leaving].move_to(-rate.signum());
        self.reprice(vertex, leaving, rate);
        self.stalls = if length > TOLERANCE { 0 } else { self.stalls + 1 };
        self.stalls < MAX_STALLS
    }

    /// Finds the edge, and on it the fastest of the variables that are about the first to reach a
    /// bound. `None` if the entering one reaches its own other end before them.
    fn ratio_test(&mut self, vertex: &mut Vertex, entering: usize) -> Option<Entry> {
        let Variable { side, range, .. } = vertex.variables[entering];
        let mut reach = range.width();
        self.edge.clear();
        vertex.displace(&[(entering, side)], |index, variable, rate| {
            self.edge.push((index, rate));
            reach = lesser(reach, (variable.room(rate) + 0.5 * TOLERANCE) / rate.abs());
        });
        self.work += 6 * self.edge.len();
        if reach == range.width() {
            return None;
        }
        let blocks =
            |&(index, rate): &Entry| vertex.variables[index].room(rate) <= reach * rate.abs();
        self.edge.iter().copied().filter(blocks).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }

    fn advance(&self, vertex: &mut Vertex, length: f64) {
        for &(index, rate) in &self.edge {
            vertex.variables[index].value += length * rate;
        }
    }

    fn reprice(&mut self, vertex: &Vertex, leaving: usize, rate: f64) {
        let length: f64 = self.edge.iter().map(|entry| entry.1 * entry.1).sum();
        let weight = (1.0 + length) / (rate * rate);
        for &(index, coefficient) in &vertex.row {
            self.devex.raise_weight(index, coefficient * coefficient * weight);
            self.devex.watch(index, vertex.variables[index].attraction());
        }
        self.devex.reset_weight(leaving);
        self.devex.raise_weight(leaving, weight);
        self.work += 3 * vertex.row.len();
    }
}
