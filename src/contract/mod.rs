//! Ways to narrow a box without losing a solution.

mod box_consistency;
mod quad;
mod shaving;
#[cfg(test)]
mod tests;

pub(crate) use box_consistency::BoxConsistency;
pub(crate) use quad::{Effort, Quad, Relaxation};
pub(crate) use shaving::Shaving;

use crate::eval::{Domains, Pruned};

pub(crate) trait Contractor {
    /// Narrows the domains, or finds that they hold no solution.
    ///
    /// An implementation removes a point only when interval arithmetic proves that it is no
    /// solution, adds its effort to `domains.meter`, and ends in bounded time.
    fn contract(&mut self, domains: &mut Domains) -> Pruned;
}
