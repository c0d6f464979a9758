//! Sums of a few rows that are likely to round well (Marchand and Wolsey, 2001): continuous columns
//! that are far from their bounds are cancelled by further tight rows. They are only hints.

use qmod_model::limits::Limits;

use super::rounding::{Rounded, Rounding};
use crate::tuning::relax::aggregation::*;

impl Rounding<'_> {
    /// The first cut from each tight row, and the work that they took.
    pub fn aggregate(&self, limits: &Limits) -> (Vec<Rounded>, u64) {
        let Self { program, point, .. } = *self;
        let slacks: Vec<_> =
            (0..program.row_count()).map(|row| program.slack(row, point)).collect();
        let mut tight: Vec<_> = (0..slacks.len())
            .filter(|&row| slacks[row] < MOST_SLACK && program.entries(row).len() <= MAX_ENTRIES)
            .collect();
        let badness = |row: usize| slacks[row] + 1e-4 * program.entries(row).len() as f64;
        tight.sort_by(|&a, &b| badness(a).total_cmp(&badness(b)));
        let mut by_column = vec![Vec::new(); program.bounds.len()];
        for &row in &tight {
            for &(column, value) in program.entries(row).iter().filter(|entry| entry.1.abs() > 1e-6)
            {
                by_column[column].push((row, value));
            }
        }
        let (mut found, mut work) = (Vec::new(), 30 * slacks.len() as u64);
        let firsts = tight.iter().filter(|&&row| slacks[row] < NEAR);
        for &first in firsts.take_while(|_| !limits.is_reached()) {
            let mut weights = vec![(first, 1.0)];
            loop {
                let sum = self.sum(&weights);
                work += 200 + 60 * sum.len() as u64;
                if let Some(cut) = self.round_best(&weights, &sum) {
                    found.push(cut);
                    break;
                }
                let inside = |&(column, value): &(usize, f64)| {
                    let room = (point[column] - program.bounds[column].lo)
                        .min(program.bounds[column].hi - point[column]);
                    let is_continuous = self.frame.steps[column] == 0.0
                        && value.abs() * room > NEAR * NEAR
                        && room > NEAR;
                    let mut unused = by_column[column]
                        .iter()
                        .filter(|entry| weights.iter().all(|used| used.0 != entry.0));
                    let &(row, entry) = unused.next().filter(|_| is_continuous)?;
                    Some((value.abs() * room, (row, -value / entry)))
                };
                match sum.iter().filter_map(inside).max_by(|a, b| a.0.total_cmp(&b.0)) {
                    Some((_, next)) if weights.len() < MAX_ROWS && sum.len() <= MAX_ENTRIES => {
                        weights.push(next)
                    }
                    _ => break,
                }
            }
        }
        (found, work)
    }
}
