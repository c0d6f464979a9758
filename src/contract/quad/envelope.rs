//! The rows that tie a monomial's column to its factors (Lebbah et al., 6.2 and 6.3).
//!
//! Each says that a product of distances to bounds is not negative. For two factors these are
//! McCormick's rows, or a square's tangents and secant; they follow the bounds as those move.
//! For more they are the bound-factor rows on `[-1, 1]`, whose coefficients are whole numbers.

use rustc_hash::FxHashMap;

use crate::interval::Interval;
use crate::interval::round::{greater, lesser};
use crate::lp::{Program, Separator};
use crate::presolve::Monomial;

/// Covers rounding in a row of two factors, where every number is at most 4.
const SLOP: f64 = 16.0 * f64::EPSILON;

pub(super) fn binomial(n: u32, k: u32) -> f64 {
    (0..k).fold(1.0, |ways, i| ways * f64::from(n - i) / f64::from(i + 1))
}

/// The nonlinear columns, by kind.
#[derive(Default)]
pub(super) struct Shapes {
    /// The column, and its factors' columns.
    squares: Vec<[usize; 2]>,
    pairs: Vec<[usize; 3]>,
    higher: Vec<Higher>,
}

struct Higher {
    /// The columns of the monomial's divisors, after 1.
    divisors: Vec<usize>,
    /// The rows, one after another: a constant, then a coefficient for each divisor.
    rows: Vec<f64>,
}

impl Shapes {
    pub fn new(monomials: &[Monomial], columns: &FxHashMap<Monomial, usize>) -> Self {
        let mut shapes = Self::default();
        let atom = |atom| columns[&Monomial::power(atom, 1)];
        for (column, monomial) in monomials.iter().enumerate() {
            match *monomial.factors() {
                [(_, 1)] => {}
                [(a, 2)] => shapes.squares.push([column, atom(a)]),
                [(a, 1), (b, 1)] => shapes.pairs.push([column, atom(a), atom(b)]),
                _ => shapes.higher.push(Higher {
                    divisors: monomial.divisors().skip(1).map(|divisor| columns[&divisor]).collect(),
                    rows: bound_factor_rows(monomial),
                }),
            }
        }
        shapes
    }
}

/// Every way to replace each factor `t` of the monomial by `1 + t` or `1 - t`, multiplied out.
fn bound_factor_rows(monomial: &Monomial) -> Vec<f64> {
    let mut rows = vec![vec![1.0]];
    for &(_, exponent) in monomial.factors() {
        let univariate = (0..=exponent).map(|minus| {
            let coefficient = move |power: u32| {
                let terms = (power.saturating_sub(exponent - minus)..=power.min(minus))
                    .map(|k| binomial(minus, k) * binomial(exponent - minus, power - k) * (-1.0_f64).powi(k as i32));
                terms.sum::<f64>()
            };
            (0..=exponent).map(coefficient).collect::<Vec<_>>()
        });
        let times = |outer: &[f64], inner: &[f64]| outer.iter().flat_map(|a| inner.iter().map(move |b| a * b)).collect();
        rows = univariate.flat_map(|outer| rows.iter().map(|inner| times(&outer, inner)).collect::<Vec<Vec<f64>>>()).collect();
    }
    rows.concat()
}

pub(super) struct Envelopes<'a> {
    shapes: &'a Shapes,
    tangents_at_bounds_only: bool,
    /// Smaller violations are left alone.
    pub tolerance: f64,
    is_complete: bool,
    entries: Vec<(usize, f64)>,
    values: Vec<f64>,
}

impl<'a> Envelopes<'a> {
    pub fn new(shapes: &'a Shapes, as_published: bool) -> Self {
        Self {
            shapes,
            tangents_at_bounds_only: as_published,
            tolerance: if as_published { 1e-5 } else { knob!(CTOL, 0.02) },
            is_complete: false,
            entries: Vec::new(),
            values: Vec::new(),
        }
    }

    pub fn start(&mut self) {
        self.is_complete = false;
    }

    /// Where to draw a square's tangent for the point `t`.
    #[inline(always)]
    fn tangent_point(&self, t: f64, bounds: Interval) -> f64 {
        match self.tangents_at_bounds_only {
            true if t < bounds.midpoint() => bounds.lo,
            true => bounds.hi,
            false => lesser(greater(t, bounds.lo), bounds.hi),
        }
    }

    #[inline(always)]
    fn separate_quadratic(&self, point: &[f64], program: &mut Program) -> bool {
        let (mut worst, mut found) = (self.tolerance, None);
        for &[column, a, b] in &self.shapes.pairs {
            let (x, y, error) = (point[a], point[b], point[column] - point[a] * point[b]);
            let (xs, ys) = (program.bounds[a], program.bounds[b]);
            let below = lesser((x - xs.lo) * (y - ys.lo), (xs.hi - x) * (ys.hi - y));
            let above = lesser((x - xs.lo) * (ys.hi - y), (xs.hi - x) * (y - ys.lo));
            let violation = greater(-error - below, error - above);
            if violation > worst {
                (worst, found) = (violation, Some([column, a, b]));
            }
        }
        for &[column, a] in &self.shapes.squares {
            let (x, xs, error) = (point[a], program.bounds[a], point[column] - point[a] * point[a]);
            let offset = x - self.tangent_point(x, xs);
            let violation = greater(-error - offset * offset, error - (x - xs.lo) * (xs.hi - x));
            if violation > worst {
                (worst, found) = (violation, Some([column, a, a]));
            }
        }
        let Some([column, a, b]) = found else { return false };
        let (x, y, xs, ys) = (point[a], point[b], program.bounds[a], program.bounds[b]);
        let is_too_low = point[column] < x * y;
        let corner = match is_too_low {
            true if a == b => [self.tangent_point(x, xs); 2],
            true if (x - xs.lo) * (y - ys.lo) < (xs.hi - x) * (ys.hi - y) => [xs.lo, ys.lo],
            true => [xs.hi, ys.hi],
            false if (x - xs.lo) * (ys.hi - y) < (xs.hi - x) * (y - ys.lo) => [xs.lo, ys.hi],
            false => [xs.hi, ys.lo],
        };
        add_corner_row(program, [column, a, b], corner, is_too_low)
    }

    #[inline(always)]
    fn separate_higher(&mut self, point: &[f64], program: &mut Program) -> bool {
        let (mut worst, mut found) = (-knob!(HTOL, 2.0) * self.tolerance, None);
        for shape in &self.shapes.higher {
            self.values.clear();
            self.values.push(1.0);
            self.values.extend(shape.divisors.iter().map(|&column| point[column]));
            for row in shape.rows.chunks_exact(self.values.len()) {
                let value: f64 = row.iter().zip(&self.values).map(|(a, b)| a * b).sum();
                if value < worst {
                    (worst, found) = (value, Some((shape, row)));
                }
            }
        }
        found.is_some_and(|(shape, row)| self.add_higher_row(program, shape, row))
    }

    fn add_higher_row(&mut self, program: &mut Program, shape: &Higher, row: &[f64]) -> bool {
        self.entries.clear();
        self.entries.extend(shape.divisors.iter().copied().zip(row[1..].iter().copied()).filter(|entry| entry.1 != 0.0));
        program.add_row(&self.entries, Interval::new(-row[0], f64::INFINITY))
    }
}

/// `(t[a] - p) * (t[b] - q)` is at least zero, or at most zero.
#[inline(always)]
fn add_corner_row(program: &mut Program, [column, a, b]: [usize; 3], [p, q]: [f64; 2], is_positive: bool) -> bool {
    let reach = program.bounds[a].width() * program.bounds[b].width();
    let (lo, hi) = if is_positive { (0.0, reach) } else { (-reach, 0.0) };
    let range = Interval::new(lo - p * q - SLOP, hi - p * q + SLOP);
    if a == b {
        program.add_row(&[(column, 1.0), (a, -p - q)], range)
    } else {
        program.add_row(&[(column, 1.0), (a, -q), (b, -p)], range)
    }
}

impl Separator for Envelopes<'_> {
    #[inline(always)]
    fn separate(&mut self, point: &[f64], program: &mut Program) -> bool {
        self.separate_quadratic(point, program) || self.separate_higher(point, program)
    }

    fn add_all(&mut self, program: &mut Program) {
        if std::mem::replace(&mut self.is_complete, true) {
            return;
        }
        let shapes = self.shapes;
        let squares = shapes.squares.iter().map(|&[column, a]| [column, a, a]);
        for columns @ [_, a, b] in squares.chain(shapes.pairs.iter().copied()) {
            let (xs, ys) = (program.bounds[a], program.bounds[b]);
            add_corner_row(program, columns, [xs.lo, ys.lo], true);
            add_corner_row(program, columns, [xs.hi, ys.hi], true);
            add_corner_row(program, columns, [xs.lo, ys.hi], false);
            if a != b {
                add_corner_row(program, columns, [xs.hi, ys.lo], false);
            }
        }
        for shape in &shapes.higher {
            for row in shape.rows.chunks_exact(shape.divisors.len() + 1) {
                self.add_higher_row(program, shape, row);
            }
        }
    }
}
