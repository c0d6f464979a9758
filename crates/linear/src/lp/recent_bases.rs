//! The bases of recent boxes, so that a box can set out from its parent's in whatever order the search
//! takes them.

use std::collections::VecDeque;

use qmod_interval::Interval;

use super::Basis;
use crate::tuning::recent_bases::*;

struct Known {
    bounds: Vec<Interval>,
    basis: Basis,
}

impl Known {
    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.bounds) + self.basis.bytes()
    }
}

#[derive(Default)]
pub struct RecentBases {
    /// Newest first.
    known: VecDeque<Known>,
    bytes: usize,
}

impl RecentBases {
    pub fn remember(&mut self, bounds: &[Interval], basis: Basis) {
        let known = Known { bounds: bounds.to_vec(), basis };
        self.bytes += known.bytes();
        while self.bytes > MAX_BYTES
            && let Some(oldest) = self.known.pop_back()
        {
            self.bytes -= oldest.bytes();
        }
        self.known.push_front(known);
    }

    /// The basis of the newest box that holds this one, or failing that, of the newest of all.
    pub fn nearest(&self, bounds: &[Interval]) -> Option<&Basis> {
        // The variable that rules out one box is likely to rule out its neighbours.
        let mut witness = 0;
        let is_ancestor = |known: &&Known| {
            let mut variables = (witness..bounds.len()).chain(0..witness);
            let outside = variables.find(|&at| !bounds[at].is_subset_of(known.bounds[at]));
            witness = outside.unwrap_or(witness);
            outside.is_none()
        };
        self.known.iter().find(is_ancestor).or(self.known.front()).map(|known| &known.basis)
    }
}
