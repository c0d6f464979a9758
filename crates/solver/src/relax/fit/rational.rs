//! Fits of a quotient of affine functions, such as a rational function of the data. Each residual is
//! then `P / D`, and its square is at least that of `P / max |D|`: a linear fit. What that loses is a
//! share of the sum itself, and not of the data, so it excludes wide boxes.
//!
//! About an estimate `e` of the residual the loss is of second order. With `Q = P - e D` and `z = 1 / D`,
//! and for any `c` and any `w² < z²`,
//! `(e + z Q)² >= (c + w Q)² - (c² - e² + (e z - c w)² / (z² - w²))`.

use qmod_interval::Interval;
use qmod_model::limits::Limits;

use super::enclosure::{Enclosure, enclose};
use super::separation::{Basis, linear_in, separate};
use super::template::{Node, Template};
use crate::eval::Slot;
use crate::tuning::relax::fit_rational::*;

/// `w` is this share of the least `z`, and it is used where `D` varies by less than this share.
const WEIGHT_SHARE: f64 = 0.85;

/// A constant, and then a column for each unknown.
type Affine = Vec<(Basis, Vec<Interval>)>;

pub(super) struct Rational {
    numerators: Affine,
    divisors: Affine,
}

/// A linear fit whose sum of squares is at most `offset` above the true one.
pub(super) struct Cleared<'a> {
    pub terms: Vec<(&'a Basis, Enclosure)>,
    pub offset: f64,
}

impl Rational {
    pub fn new(templates: &[Template], unknowns: &[Slot], limits: &Limits) -> Option<Self> {
        let (numerators, divisors): (Vec<_>, Vec<_>) = templates.iter().map(as_quotient).unzip();
        let (numerators, divisors) =
            (affine(numerators, unknowns, limits)?, affine(divisors, unknowns, limits)?);
        divisors[1..]
            .iter()
            .any(|term| is_present(&term.0))
            .then_some(Self { numerators, divisors })
    }

    /// The estimates are the residuals at `point`, or zero without one.
    pub fn over(&self, bounds: &[Interval], point: Option<&[f64]>) -> Cleared<'_> {
        let divisors = sums(&self.divisors, |slot| bounds[slot]);
        let estimates: Vec<_> = match point {
            Some(point) => {
                let [p, d] = [&self.numerators, &self.divisors]
                    .map(|side| sums(side, |slot| Interval::point(point[slot])));
                p.iter().zip(d).map(|(p, d)| p.midpoint() / d.midpoint()).collect()
            }
            None => vec![0.0; divisors.len()],
        };
        let mut offset = Interval::ZERO;
        let mut shift = |(divisor, e): (&Interval, f64)| {
            let (z, plain) = (
                Interval::ONE.div(*divisor),
                Interval::ONE.div(Interval::point(divisor.magnitude().clamp(1e-30, f64::MAX))).lo,
            );
            let is_steady = divisor.width() < STEADY * divisor.mignitude()
                && (1e-30..1e30).contains(&divisor.mignitude());
            if !is_steady || !(1e-100..1e100).contains(&e.abs()) {
                return [0.0, if divisor.is_bounded() { plain } else { 0.0 }, 0.0];
            }
            let w = WEIGHT_SHARE * z.mignitude();
            let c = e * z.midpoint() / w;
            let square = |x: f64| Interval::point(x).square();
            let miss =
                (z.scaled(e) - Interval::point(c).scaled(w)).square().div(z.square() - square(w));
            offset = offset + square(c) - square(e) + miss;
            [e, w, c]
        };
        let shifts: Vec<_> = divisors.iter().zip(estimates).map(&mut shift).collect();
        let terms = self.numerators.iter().zip(&self.divisors).map(|((basis, p), (_, d))| {
            let entry = |((&p, d), &[e, w, c]): ((&Interval, &Interval), &[f64; 3])| {
                (p - d.scaled(e)).scaled(w)
                    + Interval::point(if basis.coefficient.is_none() { c } else { 0.0 })
            };
            (basis, Enclosure::of_constants(p.iter().zip(d).zip(&shifts).map(entry).collect()))
        });
        Cleared { terms: terms.collect(), offset: offset.hi }
    }

    /// For each variable, the mean share by which it moves the divisors: a hint.
    pub fn spreads(&self, bounds: &[Interval]) -> Vec<f64> {
        let (divisors, mut spreads) =
            (sums(&self.divisors, |slot| bounds[slot]), vec![0.0; bounds.len()]);
        for (slot, column) in
            self.divisors.iter().filter_map(|(basis, column)| Some((basis.coefficient?, column)))
        {
            let width = bounds[slot].width().min(1e100);
            let shares = column.iter().zip(&divisors).map(|(entry, divisor)| {
                width * entry.magnitude() / divisor.magnitude().clamp(1e-100, 1e100)
            });
            spreads[slot] = shares.sum::<f64>() / divisors.len() as f64;
        }
        spreads
    }
}

fn is_present(basis: &Basis) -> bool {
    basis.nodes.iter().any(Option::is_some)
}

fn sums(side: &Affine, value: impl Fn(Slot) -> Interval) -> Vec<Interval> {
    let mut sums = vec![Interval::ZERO; side[0].1.len()];
    for (basis, column) in side.iter().filter(|term| is_present(&term.0)) {
        let value = basis.coefficient.map_or(Interval::ONE, &value);
        sums.iter_mut().zip(column).for_each(|(sum, &entry)| *sum = *sum + entry * value);
    }
    sums
}

/// `None` unless the templates are affine in all the unknowns.
fn affine(mut templates: Vec<Template>, unknowns: &[Slot], limits: &Limits) -> Option<Affine> {
    linear_in(&templates, unknowns).then_some(())?;
    let clusters = separate(&mut templates, unknowns);
    let enclosed = |mut cluster| {
        let (mut columns, _) = enclose(&cluster, &templates, &[], limits).ok()?;
        Some((cluster.bases.pop()?, columns.pop()?.ranges))
    };
    clusters.into_iter().map(enclosed).collect()
}

/// A numerator and a divisor, by the rules for fractions. A divisor that two terms share is kept once.
fn as_quotient(template: &Template) -> (Template, Template) {
    let mut nodes = template.nodes.clone();
    let mut push = |node| {
        nodes.push(node);
        nodes.len() - 1
    };
    let one = push(Node::One);
    let mut fractions: Vec<(usize, usize)> = Vec::new();
    for (at, &node) in template.nodes.iter().enumerate() {
        let mut times = |a, b| {
            if a == one {
                b
            } else if b == one {
                a
            } else {
                push(Node::Mul(a, b))
            }
        };
        fractions.push(match node {
            Node::Power(a, -1) => (fractions[a].1, fractions[a].0),
            Node::Mul(a, b) => {
                (times(fractions[a].0, fractions[b].0), times(fractions[a].1, fractions[b].1))
            }
            Node::Add(a, b) => {
                let ((p, q), (r, s)) = (fractions[a], fractions[b]);
                let (left, right, divisor) =
                    if q == s { (p, r, q) } else { (times(p, s), times(r, q), times(q, s)) };
                (push(Node::Add(left, right)), divisor)
            }
            _ => (at, one),
        });
    }
    let (numerator, divisor) = fractions[template.root];
    let with_root = |root| Template { nodes: nodes.clone(), root, data: template.data.clone() };
    (with_root(numerator), with_root(divisor))
}
