//! Polynomials in the basis functions of the axes, with intervals for coefficients.

use qmod_interval::Interval;

use super::MAX_AXES;

/// For each axis, the number of a basis function. Along a plain axis, function `j` is `x^j`. Along
/// an angle, `2i` is `cos^i` and `2i + 1` is `sin * cos^i`.
pub(super) type Monomial = [u8; MAX_AXES];

/// Sorted by monomial. A coefficient may vary within its interval from point to point.
#[derive(Clone, Debug, Default)]
pub(super) struct Polynomial(pub Vec<(Monomial, Interval)>);

impl Polynomial {
    fn new(mut terms: Vec<(Monomial, Interval)>) -> Self {
        terms.sort_by_key(|term| u128::from_be_bytes(term.0));
        terms.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            if is_like {
                kept.1 = kept.1.add_tightly(next.1);
            }
            is_like
        });
        terms.retain(|term| term.1 != Interval::ZERO);
        Self(terms)
    }

    pub fn constant(value: Interval) -> Self {
        Self::new(vec![(Monomial::default(), value)])
    }

    pub fn basis_function(axis: usize, number: u8) -> Self {
        let mut monomial = Monomial::default();
        monomial[axis] = number;
        Self(vec![(monomial, Interval::ONE)])
    }

    pub fn weighted_sum<'a>(parts: impl IntoIterator<Item = (&'a Self, Interval)>) -> Self {
        let weighted = |(part, weight): (&'a Self, Interval)| {
            part.0.iter().map(move |term| (term.0, product(term.1, weight)))
        };
        Self::new(parts.into_iter().flat_map(weighted).collect())
    }

    pub fn is_linear(&self) -> bool {
        self.0.iter().all(|term| term.0.iter().map(|&number| u32::from(number)).sum::<u32>() <= 1)
    }

    /// The highest number of a basis function along any axis.
    pub fn highest(&self) -> u8 {
        self.0.iter().flat_map(|term| term.0).max().unwrap_or(0)
    }

    /// Along the `angles`, `sin²` becomes `1 - cos²`.
    pub fn times(&self, other: &Self, angles: &[usize]) -> Self {
        let mut terms = Vec::with_capacity(self.0.len() * other.0.len());
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let first = terms.len();
                let monomial: Monomial = std::array::from_fn(|axis| left[axis] + right[axis]);
                terms.push((monomial, product(*a, *b)));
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

/// Exact where a factor is 1 or -1, so that terms can still cancel.
fn product(a: Interval, b: Interval) -> Interval {
    let signed = |unit: Interval, other: Interval| {
        (unit.is_point() && unit.lo.abs() == 1.0)
            .then(|| if unit.lo > 0.0 { other } else { -other })
    };
    signed(a, b).or_else(|| signed(b, a)).unwrap_or_else(|| a * b)
}
