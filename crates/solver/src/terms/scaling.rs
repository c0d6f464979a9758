//! The units that the solver works in. Each is a power of two, so that changing units rounds nothing
//! unless it overflows or underflows.

use qmod_interval::Interval;
use qmod_model::Number;

/// A model's quantity is the solver's times `2^exponent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Unit(i32);

impl Unit {
    /// Keeps the factor, and its powers in a relaxation, well inside the doubles.
    const LARGEST_EXPONENT: f64 = 500.0;

    pub fn nearest(log_size: f64) -> Self {
        Self(log_size.clamp(-Self::LARGEST_EXPONENT, Self::LARGEST_EXPONENT).round() as i32)
    }

    pub fn inverse(self) -> Self {
        Self(-self.0)
    }

    pub fn size(self) -> f64 {
        f64::from_bits(((self.0 + 1023) as u64) << 52)
    }

    pub fn exactly(self) -> Number {
        Number::from_double(self.size())
    }

    /// The nearest power of ten, which is what people change units by.
    pub fn decade(self) -> i32 {
        self.size().log10().round() as i32
    }

    /// A lower bound on `x` times the unit, and the product itself if that is a double.
    pub fn apply_down(self, x: f64) -> f64 {
        let product = x * self.size();
        // Undoing the product is exact unless it rounded, and then errs to the same side.
        if product * self.inverse().size() > x { product.next_down() } else { product }
    }

    pub fn apply_up(self, x: f64) -> f64 {
        -self.apply_down(-x)
    }

    pub fn apply_outward(self, bound: Interval) -> Interval {
        bound.and_then(|bound| Interval::new(self.apply_down(bound.lo), self.apply_up(bound.hi)))
    }

    /// May be empty.
    pub fn apply_inward(self, bound: Interval) -> Interval {
        let (lo, hi) = (self.apply_up(bound.lo), self.apply_down(bound.hi));
        if lo == f64::INFINITY || hi == f64::NEG_INFINITY {
            Interval::EMPTY
        } else {
            Interval::new(lo, hi)
        }
    }
}

/// Takes the solver's numbers to the model's; its [`Scaling::inverse`] takes them back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Scaling {
    pub variables: Vec<Unit>,
    pub objective: Unit,
}

impl Scaling {
    pub fn identity(variable_count: usize) -> Self {
        Self { variables: vec![Unit::default(); variable_count], objective: Unit::default() }
    }

    pub fn is_identity(&self) -> bool {
        self.variables.iter().chain([&self.objective]).all(|&unit| unit == Unit::default())
    }

    pub fn inverse(&self) -> Self {
        let variables = self.variables.iter().map(|unit| unit.inverse()).collect();
        Self { variables, objective: self.objective.inverse() }
    }

    pub fn apply_outward(&self, bounds: &[Interval]) -> Vec<Interval> {
        self.variables.iter().zip(bounds).map(|(unit, &bound)| unit.apply_outward(bound)).collect()
    }

    pub fn apply_inward(&self, bounds: &[Interval]) -> Vec<Interval> {
        self.variables.iter().zip(bounds).map(|(unit, &bound)| unit.apply_inward(bound)).collect()
    }
}

#[cfg(test)]
mod tests {
    use qmod_testing::{exact, for_seeds};

    use super::*;
    use crate::testing::holds;

    #[test]
    fn a_change_of_unit_is_exact_or_rounds_the_right_way() {
        for_seeds(5000, |random| {
            let unit = Unit::nearest(f64::from(random.i32(-600..600)));
            let x = f64::from_bits(random.u64(..));
            if x.is_finite() {
                let product = exact(x) * exact(unit.size());
                let (outward, inward) =
                    (unit.apply_outward(Interval::point(x)), unit.apply_inward(Interval::point(x)));
                assert_eq!(outward, qmod_model::enclose(&product), "{x:e} by {unit:?}");
                assert!(
                    inward.is_empty() || inward.is_point() && holds(inward, &product),
                    "{x:e} by {unit:?}"
                );
            }
        });
    }
}
