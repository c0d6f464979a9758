//! What hull consistency shows of each term, such as the signs on which a reformulation rests.

use qmod_interval::Interval;
use qmod_model::limits::Stop;

use super::Presolved;
use crate::eval::Domains;

/// Only an optimum is reformulated. It notes nothing if it finds that there is no solution.
pub(super) fn propagate(presolved: &mut Presolved) -> Result<(), Stop> {
    if presolved.objective().is_none() {
        return Ok(());
    }
    let ((tape, slots), problem) = (presolved.compile(&[])?, presolved.problem());
    let outer = problem.way_back().scaling.inverse().apply_outward(&problem.model().outer_box());
    let mut domains = Domains::new(&tape, &presolved.limits);
    if domains.load(&outer).and_then(|()| domains.propagate()).is_ok() {
        let range =
            |&slot| if slot < tape.ops.len() { domains.value(slot) } else { Interval::ENTIRE };
        presolved.ranges = slots.iter().map(range).collect();
    }
    Ok(())
}
