//! Tearing (Kron, 1963): a few variables from which the equations give all the others in turn, as the
//! first point of a boundary value problem does, or the total current of a circuit.
//!
//! It goes by structure alone, and only guides the search.

use super::tape::{Formula, Slot};
use crate::tuning::eval::tearing::*;

/// A variable, and the number of the equation that gives its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub variable: usize,
    pub constraint: usize,
}

pub(crate) struct Tearing {
    pub tears: Vec<Slot>,
    /// Each other unknown with its equation, after those that it needs.
    pub sequence: Vec<Definition>,
}

#[derive(Clone)]
struct Progress<'a> {
    formulas: &'a [Formula],
    /// For each variable, the equations that have it.
    users: &'a [Vec<usize>],
    is_open: Vec<bool>,
    /// For each formula, how many of its variables are open.
    open_counts: Vec<usize>,
    sequence: Vec<Definition>,
}

impl Tearing {
    /// Greedily; `None` if it takes too many tears.
    pub fn new(
        formulas: &[Formula],
        equations: &[usize],
        unknowns: &[Slot],
        variable_count: usize,
    ) -> Option<Self> {
        let mut is_open = vec![false; variable_count];
        for &unknown in unknowns {
            is_open[unknown] = true;
        }
        let mut users = vec![Vec::new(); variable_count];
        let mut open_counts = vec![0; formulas.len()];
        for &equation in equations {
            for &variable in formulas.get(equation)?.variables.iter().filter(|&&v| is_open[v]) {
                users[variable].push(equation);
                open_counts[equation] += 1;
            }
        }
        let mut progress =
            Progress { formulas, users: &users, is_open, open_counts, sequence: Vec::new() };
        progress.follow(equations.to_vec());
        let mut tears = Vec::new();
        while tears.len() + progress.sequence.len() < unknowns.len() {
            let trials = progress.candidates(equations).into_iter().map(|tear| {
                let mut trial = progress.clone();
                let woken = trial.close(tear);
                trial.follow(woken);
                (tear, trial)
            });
            let best =
                trials.rev().max_by_key(|(tear, trial)| (trial.sequence.len(), users[*tear].len()));
            let (tear, next) = best.filter(|_| tears.len() < MAX_TEARS)?;
            tears.push(tear);
            progress = next;
        }
        Some(Self { tears, sequence: progress.sequence })
    }
}

impl Progress<'_> {
    fn open_variables(&self, equation: usize) -> impl Iterator<Item = Slot> {
        self.formulas[equation].variables.iter().copied().filter(|&slot| self.is_open[slot])
    }

    /// From the equations that are nearest to being solved.
    fn candidates(&self, equations: &[usize]) -> Vec<Slot> {
        let mut unsolved: Vec<_> = equations.iter().filter(|&&e| self.open_counts[e] > 1).collect();
        unsolved.sort_by_key(|&&equation| self.open_counts[equation]);
        let mut candidates = Vec::new();
        for slot in unsolved.into_iter().flat_map(|&equation| self.open_variables(equation)) {
            if candidates.len() == MAX_CANDIDATES {
                break;
            } else if !candidates.contains(&slot) {
                candidates.push(slot);
            }
        }
        candidates
    }

    /// Returns the equations that are left with one open variable.
    fn close(&mut self, variable: Slot) -> Vec<usize> {
        self.is_open[variable] = false;
        for &equation in &self.users[variable] {
            self.open_counts[equation] -= 1;
        }
        self.users[variable].iter().copied().filter(|&e| self.open_counts[e] == 1).collect()
    }

    /// Solves equations for their one open variable, breadth first, for as long as there are any.
    fn follow(&mut self, mut queue: Vec<usize>) {
        let mut next = 0;
        while let Some(&constraint) = queue.get(next) {
            next += 1;
            let variable = self.open_variables(constraint).next();
            if let Some(variable) = variable.filter(|_| self.open_counts[constraint] == 1) {
                self.sequence.push(Definition { variable, constraint });
                queue.extend(self.close(variable));
            }
        }
    }
}
