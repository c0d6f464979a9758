//! One direction of the box, as a parameter `t` in [-1, 1], and its basis functions in `t`.
//!
//! A plain axis is linear in `t`. An angle is `centre + 2 atan(slope * t)`, whose sine and cosine
//! are quadratics over the positive quadratic `1 + (slope * t)²`. Multiplying a constraint by a
//! power of that leaves its sign alone, and makes it a polynomial.

use qmod_interval::{Interval, Unary};
use smallvec::{SmallVec, smallvec};

use crate::eval::Slot;

/// The slope grows without bound as an arc's half nears pi; the form is useless before that.
const MAX_HALF_ARC: f64 = 2.0;

#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub slot: Slot,
    /// For an angle, what the slot is multiplied by.
    pub frequency: Option<f64>,
    /// In `t`; also the highest number of a basis function. Even for an angle.
    pub degree: usize,
}

/// How `t` maps to an axis' slot over one box.
#[derive(Clone, Copy, Debug)]
pub(super) enum Span {
    Segment(Interval),
    Arc { centre: f64, slope: f64, frequency: f64 },
}

/// Coefficients of `((1 - t)/2)^(n - i) * ((1 + t)/2)^i`. In that basis a product is a convolution.
type Coefficients = SmallVec<[Interval; 7]>;

impl Axis {
    /// `None` if the domain is too wide.
    pub fn span(&self, domain: Interval) -> Option<Span> {
        let Some(frequency) = self.frequency else {
            return domain.is_bounded().then_some(Span::Segment(domain));
        };
        let (centre, half) = domain.scaled(frequency).centred();
        let slope = || Unary::Tan.image(Interval::point(half).scaled(0.5)).hi;
        (half <= MAX_HALF_ARC).then(|| Span::Arc { centre, slope: slope(), frequency })
    }

    /// Appends the Bernstein coefficients of each basis function in turn.
    pub fn push_coefficients(&self, span: Span, out: &mut Vec<Interval>) {
        let degree = self.degree;
        let mut push = |function: Coefficients| {
            let mut binomial = 1.0;
            for (index, coefficient) in function.into_iter().enumerate() {
                out.push(match binomial {
                    1.0 => coefficient,
                    _ => coefficient.div(Interval::point(binomial)),
                });
                // Exact: the degree is small.
                binomial = binomial * (degree - index) as f64 / (index + 1) as f64;
            }
        };
        match span {
            Span::Segment(domain) => {
                let (x, one) = ([domain.lo, domain.hi].map(Interval::point), [Interval::ONE; 2]);
                for number in 0..=degree {
                    push(product([(&x, number), (&one, degree - number)]));
                }
            }
            Span::Arc { centre, slope, .. } => {
                let [cosine, sine, one] = quadratics(centre, slope);
                for number in 0..=degree {
                    let rest = degree / 2 - number.div_ceil(2);
                    push(product([(&cosine, number / 2), (&sine, number % 2), (&one, rest)]));
                }
            }
        }
    }
}

impl Span {
    /// Encloses the slot's values at the given parameters.
    pub fn at(self, t: Interval) -> Interval {
        match self {
            Self::Segment(domain) => {
                let [lo, hi] = [domain.lo, domain.hi].map(Interval::point);
                lo + (hi - lo) * (t + Interval::ONE).scaled(0.5)
            }
            Self::Arc { centre, slope, frequency } => {
                let offset = Unary::Atan.image(t.scaled(slope)).scaled(2.0);
                (Interval::point(centre) + offset).div(Interval::point(frequency))
            }
        }
    }
}

/// The cosine, the sine and 1, each times `1 + (slope * t)²`.
fn quadratics(centre: f64, slope: f64) -> [[Interval; 3]; 3] {
    let (square, twice) = (Interval::point(slope).square(), Interval::point(2.0 * slope));
    let (plus, minus) = (Interval::ONE + square, Interval::ONE - square);
    let [c, s] = [Unary::Cos, Unary::Sin].map(|f| f.image(Interval::point(centre)));
    [
        [c * minus + s * twice, c * plus.scaled(2.0), c * minus - s * twice],
        [s * minus - c * twice, s * plus.scaled(2.0), s * minus + c * twice],
        [plus, minus.scaled(2.0), plus],
    ]
}

/// The product of the given powers, of which there is at least one.
fn product<const N: usize, const M: usize>(powers: [(&[Interval; N], usize); M]) -> Coefficients {
    let mut factors =
        powers.into_iter().flat_map(|(factor, exponent)| std::iter::repeat_n(factor, exponent));
    let first = factors.next().map_or(smallvec![Interval::ONE], |factor| factor[..].into());
    factors.fold(first, |left: Coefficients, factor| {
        let mut result: Coefficients = smallvec![Interval::ZERO; left.len() + N - 1];
        for (i, &a) in left.iter().enumerate() {
            for (total, &b) in result[i..].iter_mut().zip(factor) {
                *total = *total + a * b;
            }
        }
        result
    })
}
