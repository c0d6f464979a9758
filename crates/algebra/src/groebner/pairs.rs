//! Critical pairs, pruned by the criteria of Gebauer and Möller ("On an installation of
//! Buchberger's algorithm", 1988).

use super::basis::Basis;
use crate::meter::{Attempt, require};
use crate::monomial::Monomial;
use crate::tuning::groebner_pairs::*;

/// Two elements of the basis, and the least common multiple of their leading monomials.
struct Pair {
    elements: [usize; 2],
    lcm: Monomial,
}

#[derive(Default)]
pub(super) struct Pairs(Vec<Pair>);

impl Pairs {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn least_degree(&self) -> Option<usize> {
        self.0.iter().map(|pair| pair.lcm.degree()).min()
    }

    /// Removes the pairs of one degree. Returns their halves, each as a lead and an element.
    pub fn take_degree(&mut self, degree: usize) -> Vec<(Monomial, usize)> {
        let pairs = self.0.extract_if(.., |pair| pair.lcm.degree() == degree);
        let mut halves: Vec<_> =
            pairs.flat_map(|pair| pair.elements.map(|element| (pair.lcm, element))).collect();
        halves.sort_unstable();
        halves.dedup();
        halves
    }

    /// Pairs `new` with the active elements, and drops the pairs that it makes needless.
    pub fn update(&mut self, basis: &Basis, new: usize) -> Attempt<()> {
        let lead = basis.lead(new);
        self.0.retain(|pair| {
            !lead.divides(&pair.lcm)
                || pair.elements.iter().any(|&old| basis.lead(old).lcm(&lead) == pair.lcm)
        });

        let mut candidates = Vec::new();
        for &(old_lead, old) in basis.active() {
            let lcm = old_lead.lcm(&lead);
            let is_coprime = lcm.degree() == old_lead.degree() + lead.degree();
            candidates.push((Pair { elements: [old, new], lcm }, is_coprime));
        }
        // A coprime pair reduces to zero, and so stands in for any other with its multiple.
        candidates.sort_by_key(|(pair, is_coprime)| (pair.lcm.degree(), !is_coprime));
        let mut minimal: Vec<Monomial> = Vec::new();
        for (pair, is_coprime) in candidates {
            if !minimal.iter().any(|lcm| lcm.divides(&pair.lcm)) {
                minimal.push(pair.lcm);
                if !is_coprime {
                    self.0.push(pair);
                }
            }
        }
        require(self.0.len() <= MAX_PAIRS)
    }
}
