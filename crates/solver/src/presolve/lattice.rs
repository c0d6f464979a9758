//! An objective in integer variables with rational coefficients takes only evenly spaced values, so a
//! bound on it may be rounded to the next of them.

use dashu_base::{Gcd, UnsignedAbs};
use qmod_interval::Interval;
use qmod_model::limits::Stop;
use qmod_model::{Rational, enclose};

use super::{Polynomials, Presolved};
use crate::terms::Polynomial;

/// The values `offset + step * k`, for whole `k`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lattice {
    offset: Interval,
    step: Interval,
}

pub(super) fn find(presolved: &mut Presolved, polynomials: &mut Polynomials) -> Result<(), Stop> {
    let objective = presolved.objective().map(|objective| polynomials.expansion.of(objective));
    presolved.lattice = objective.and_then(|objective| Lattice::of(objective, presolved));
    Ok(())
}

impl Lattice {
    fn of(polynomial: &Polynomial, presolved: &Presolved) -> Option<Self> {
        let (mut offset, mut step) = (Interval::ZERO, Rational::ZERO);
        for (monomial, coefficient) in polynomial.terms() {
            if monomial.degree() == 0 {
                offset = coefficient.enclosure();
                continue;
            }
            let value = coefficient
                .exact()
                .filter(|_| monomial.atoms().all(|a| presolved.is_integer(a)))?;
            let numerator = (step.numerator() * value.denominator()).unsigned_abs();
            let other = (value.numerator() * step.denominator()).unsigned_abs();
            step = Rational::from_parts(
                numerator.gcd(other).into(),
                step.denominator() * value.denominator(),
            );
        }
        let step = enclose(&step);
        (step.lo > 0.0 && step.is_bounded() && offset.is_bounded()).then_some(Self { offset, step })
    }

    /// Encloses the lattice's values in `range`.
    pub fn within(self, range: Interval) -> Interval {
        let steps = range.and_then(|range| (range - self.offset).div(self.step).whole_numbers());
        steps.and_then(|steps| (self.offset + steps * self.step).intersect(range))
    }
}
