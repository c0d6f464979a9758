//! Polynomials in the basis functions of the axes, with intervals for coefficients.

use qmod_interval::Interval;

use super::MAX_AXES;
use crate::terms::{self, Coefficient};

/// For each axis, the number of a basis function. Along a plain axis, function `j` is `x^j`. Along
/// an angle, `2i` is `cos^i` and `2i + 1` is `sin * cos^i`.
pub(super) type Monomial = [u8; MAX_AXES];

/// A coefficient may vary within its interval from point to point.
pub(super) type Polynomial = terms::Polynomial<Monomial, Interval>;

impl Coefficient for Interval {
    fn is_exactly_zero(&self) -> bool {
        *self == Self::ZERO
    }

    fn plus(&self, other: &Self) -> Self {
        self.add_tightly(*other)
    }

    /// Exact where a factor is 1 or -1, so that terms can still cancel.
    fn times(&self, other: &Self) -> Self {
        let signed = |unit: Self, other: Self| {
            (unit.is_point() && unit.lo.abs() == 1.0)
                .then(|| if unit.lo > 0.0 { other } else { -other })
        };
        signed(*self, *other).or_else(|| signed(*other, *self)).unwrap_or_else(|| *self * *other)
    }
}

impl Polynomial {
    pub(super) fn basis_function(axis: usize, number: u8) -> Self {
        let mut monomial = Monomial::default();
        monomial[axis] = number;
        Self::new([(monomial, Interval::ONE)])
    }

    pub(super) fn weighted_sum<'a>(parts: impl IntoIterator<Item = (&'a Self, Interval)>) -> Self {
        Self::new(parts.into_iter().flat_map(|(part, weight)| part.scaled(&weight).into_terms()))
    }

    pub(super) fn is_linear(&self) -> bool {
        self.monomials()
            .all(|numbers| numbers.iter().map(|&number| u32::from(number)).sum::<u32>() <= 1)
    }

    /// The highest number of a basis function along any axis.
    pub(super) fn highest(&self) -> u8 {
        self.monomials().flatten().copied().max().unwrap_or(0)
    }

    /// Along the `angles`, `sin²` becomes `1 - cos²`.
    pub(super) fn times(&self, other: &Self, angles: &[usize]) -> Self {
        let mut terms = Vec::with_capacity(self.len() * other.len());
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let first = terms.len();
                let monomial: Monomial = std::array::from_fn(|axis| left[axis] + right[axis]);
                terms.push((monomial, a.times(b)));
                for &axis in angles.iter().filter(|&&axis| left[axis] & right[axis] & 1 == 1) {
                    for index in first..terms.len() {
                        let (mut with_square, coefficient) = terms[index];
                        with_square[axis] += 2;
                        terms[index].0[axis] -= 2;
                        terms.push((with_square, -coefficient));
                    }
                }
            }
        }
        Self::new(terms)
    }
}
