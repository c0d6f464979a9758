//! The bound-flipping ratio test (Fourer, 1994; Koberstein, 2005): which nonbasic variable enters the
//! basis, and which only go to their other ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::variable::Variable;
use super::vectors::Entry;
use crate::tuning::sparse_variable::TOLERANCE;

/// A variable that can do less than this for the violated one is left alone.
const LEAST_GAIN: f64 = 1e-3 * TOLERANCE;
/// Among reduced costs that rounding has used up, this lets the largest pivot come first.
const COST_FLOOR: f64 = 1e-18;
/// A shorter step is taken where the longest has a pivot below this share of an earlier one.
const PIVOT_SHARE: f64 = 1e-3;

#[derive(Default)]
pub(super) struct RatioTest {
    /// The bits of a ratio, which order as it does, and its place in the row.
    breakpoints: BinaryHeap<Reverse<(u64, usize)>>,
    /// The entries of the row whose variables are to flip.
    pub flips: Vec<Entry>,
    work: u64,
}

impl RatioTest {
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Flips variables, cheapest first, until one can make up what is left of `shortfall` in the
    /// direction `sign`. Returns that one's entry of `row`, or what all together leave.
    pub fn choose(
        &mut self,
        variables: &[Variable],
        row: &[Entry],
        sign: f64,
        mut shortfall: f64,
    ) -> Result<Entry, f64> {
        let gain = |(index, coefficient): Entry| {
            let variable = &variables[index];
            sign * coefficient * variable.side * variable.range.width()
        };
        self.breakpoints.clear();
        self.breakpoints.extend(row.iter().enumerate().filter_map(|(at, &entry)| {
            let variable = &variables[entry.0];
            (gain(entry) > LEAST_GAIN && !variable.is_fixed()).then(|| {
                let cost = (variable.reduced_cost * variable.side).max(COST_FLOOR);
                Reverse(((cost / entry.1.abs()).to_bits(), at))
            })
        }));
        self.work += (5 * row.len() + 10 * self.breakpoints.len()) as u64;
        self.flips.clear();
        loop {
            let Reverse((_, at)) = self.breakpoints.pop().ok_or(shortfall)?;
            self.work += 30;
            self.flips.push(row[at]);
            shortfall -= gain(row[at]);
            if shortfall <= 0.5 * TOLERANCE {
                return self.back_off().ok_or(shortfall);
            }
        }
    }

    /// The last of the breakpoints passed that has a sound pivot.
    fn back_off(&mut self) -> Option<Entry> {
        let largest = self.flips.iter().fold(0.0, |most, entry| entry.1.abs().max(most));
        std::iter::from_fn(|| self.flips.pop()).find(|entry| entry.1.abs() >= PIVOT_SHARE * largest)
    }
}
