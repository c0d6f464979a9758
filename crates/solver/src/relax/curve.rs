//! Rows between a function's value and its arguments: a secant and tangents where it is convex or
//! concave, and otherwise a band around a line.
//!
//! The lines' slopes are mere doubles. Each row's range is then found by interval arithmetic for that slope.

use qmod_interval::{Binary, Curvature, Interval, Regularity, Unary, entropy};
use qmod_linear::lp::Program;
use qmod_model::limits::Limits;

use super::frame::Frame;
use crate::eval::{Domains, Op, Slot, Tape};
use crate::tuning::relax::curve::*;

/// A function of one argument.
#[derive(Clone, Copy)]
pub(super) enum Curve {
    Function(Unary),
    Power(i32),
    RealPower(Interval),
    /// Of a positive base.
    Exponential(Interval),
    /// `x * log(x / y)`, for this `y`.
    Entropy(Interval),
}

impl Curve {
    /// The curve, and the position of its argument among the operands.
    pub fn of(tape: &Tape, slot: Slot) -> Option<(Self, usize)> {
        let constant = |slot: Slot| match tape.ops[slot] {
            Op::Constant(value) => Some(value),
            _ => None,
        };
        let positive = |slot: Slot| constant(slot).filter(|value| value.lo > 0.0);
        match tape.ops[slot] {
            Op::Unary(function, _) => Some((Self::Function(function), 0)),
            Op::Power(_, exponent) => Some((Self::Power(exponent), 0)),
            Op::Binary(Binary::Pow, a, b) => match constant(b) {
                Some(exponent) => Some((Self::RealPower(exponent), 0)),
                None => Some((Self::Exponential(positive(a)?), 1)),
            },
            Op::Entropy(_, b) => Some((Self::Entropy(positive(b)?), 0)),
            _ => None,
        }
    }

    /// Whether its rows should be left out, because a limit has been reached.
    pub fn is_cut_short(self, limits: &Limits) -> bool {
        let function = if let Self::Function(function) = self { function } else { Unary::Exp };
        limits.is_reached_before(3 * PIECES as u64 * u64::from(function.work()))
    }

    /// Narrows `x` to where the curve may lie in `y`.
    pub fn preimage(self, x: Interval, y: Interval) -> Interval {
        match self {
            Self::Function(function) => function.preimage(x, y),
            Self::Power(exponent) => x.narrow_base(exponent, y),
            Self::RealPower(exponent) => Binary::Pow.preimage(x, exponent, y).0,
            Self::Exponential(base) => Binary::Pow.preimage(base, x, y).1,
            Self::Entropy(_) => x,
        }
    }

    pub fn image(self, x: Interval) -> Interval {
        match self {
            Self::Function(function) => function.image(x),
            Self::Power(exponent) => x.powi(exponent),
            Self::RealPower(exponent) => Binary::Pow.image(x, exponent),
            Self::Exponential(base) => Binary::Pow.image(base, x),
            Self::Entropy(y) => entropy::image(x, y),
        }
    }

    fn regularity(self, x: Interval) -> Regularity {
        match self {
            Self::Function(function) => function.regularity(x),
            Self::Power(..0) if x.contains(0.0) => Regularity::Partial,
            Self::Entropy(_) if x.lo < 0.0 => Regularity::Partial,
            Self::Entropy(_) if x.lo == 0.0 => Regularity::Defined,
            Self::Power(_) | Self::Exponential(_) | Self::Entropy(_) => Regularity::Lipschitz,
            Self::RealPower(exponent) => Binary::Pow.regularity(x, exponent),
        }
    }

    /// The image and the derivatives, where the curve is Lipschitz and not at a steep point.
    pub fn differentiate(self, x: Interval) -> Option<(Interval, Interval)> {
        let y = (self.regularity(x) == Regularity::Lipschitz).then(|| self.image(x))?;
        let derivatives = match self {
            Self::Function(function) => function.derivative(x, y),
            Self::Power(exponent) => x.powi(exponent - 1).scaled(exponent.into()),
            Self::RealPower(exponent) => Binary::Pow.derivatives(x, exponent, y).0,
            Self::Exponential(base) => Binary::Pow.derivatives(base, x, y).1,
            Self::Entropy(bottom) => entropy::derivatives(x, bottom).0,
        };
        (derivatives.is_bounded() || !x.is_point()).then_some((y, derivatives))
    }

    pub fn curvature(self, x: Interval) -> Curvature {
        match self {
            _ if self.regularity(x) == Regularity::Partial => Curvature::Mixed,
            Self::Function(function) => function.curvature(x, function.image(x)),
            Self::Exponential(_) | Self::Entropy(_) => Curvature::Convex,
            Self::Power(exponent) if exponent % 2 == 0 || x.lo >= 0.0 => Curvature::Convex,
            Self::Power(_) if x.hi <= 0.0 => Curvature::Concave,
            Self::RealPower(exponent) if exponent.lo >= 1.0 || exponent.hi <= 0.0 => {
                Curvature::Convex
            }
            Self::RealPower(exponent) if exponent.is_subset_of(Interval::new(0.0, 1.0)) => {
                Curvature::Concave
            }
            Self::Power(_) | Self::RealPower(_) => Curvature::Mixed,
        }
    }

    /// Encloses `curve(x) - slope * x` over `x`.
    fn band(self, x: Interval, slope: f64) -> Option<Interval> {
        (0..PIECES).try_fold(Interval::EMPTY, |band, index| {
            let piece = x.slices(index, index + 1, PIECES);
            let (image, derivatives) = self.differentiate(piece)?;
            let centre = Interval::point(piece.midpoint());
            let mean_value = self.image(centre) - centre.scaled(slope)
                + (derivatives - Interval::point(slope)) * (piece - centre);
            Some(band.hull(mean_value.intersect(image - piece.scaled(slope))))
        })
    }
}

/// Roughly the share of the function's range that its rows leave open.
pub(super) fn looseness(domains: &Domains, function: &Function, atoms: &[Slot]) -> f64 {
    let curve = function.curve.filter(|(curve, _)| !curve.is_cut_short(domains.meter.limits()));
    let Some((curve, argument)) = curve else { return 1.0 };
    let (slot, x) = (atoms[function.column], domains.value(atoms[argument]));
    match curve.differentiate(x) {
        Some((_, derivatives)) => (0.25 * derivatives.width() * x.width()
            / (domains.value(slot).width() + 1e-300))
            .min(1.0),
        None => 1.0,
    }
}

/// The columns of a function's value and of its arguments.
pub(super) struct Function {
    pub column: usize,
    pub arguments: Vec<usize>,
    /// If only one argument varies: the function of that one, and its column.
    pub curve: Option<(Curve, usize)>,
}

pub(super) fn relax(
    domains: &Domains,
    frame: &Frame,
    function: &Function,
    atoms: &[Slot],
    program: &mut Program,
) {
    let mut rows = Rows { frame, column: function.column, program };
    let value = |column: usize| domains.value(atoms[column]);
    match (function.curve, &domains.tape.ops[atoms[function.column]], &function.arguments[..]) {
        (Some((curve, _)), ..) if curve.is_cut_short(domains.meter.limits()) => {}
        (Some((curve, argument)), ..) => rows.add_curve(curve, argument, value(argument)),
        (_, &Op::Binary(kind, ..), &[a, b]) => rows.add_surface(kind, [a, b], value(a), value(b)),
        (_, Op::Entropy(..), &[a, b]) => rows.add_entropy_roof([a, b], value(a), value(b)),
        _ => {}
    }
}

/// The rows of the function whose value is `column`.
struct Rows<'a> {
    frame: &'a Frame,
    column: usize,
    program: &'a mut Program,
}

impl Rows<'_> {
    /// Adds `value - Σ slope * argument ∈ range`, given in the model's coordinates.
    fn add<const N: usize>(&mut self, arguments: [(usize, f64); N], mut range: Interval) {
        let mut entries = smallvec::SmallVec::<[(usize, f64); 3]>::new();
        for (column, weight) in arguments
            .map(|(column, slope)| (column, -slope))
            .into_iter()
            .chain([(self.column, 1.0)])
        {
            let radius = self.frame.radii[column];
            if !(radius * weight).is_finite() || range.is_empty() {
                return;
            }
            let (coefficient, error) = Interval::point(radius).scaled(weight).centred();
            range = range - Interval::point(self.frame.centres[column]).scaled(weight)
                + Interval::new(-error, error);
            entries.push((column, coefficient));
        }
        self.program.add_row(&entries, range);
    }

    fn add_curve(&mut self, curve: Curve, argument: usize, x: Interval) {
        if !x.width().is_finite() || x.is_point() {
            return;
        }
        let curvature = curve.curvature(x);
        let ends = [x.lo, x.hi].map(Interval::point);
        let [left, right] = ends.map(|end| curve.image(end));
        let secant = (right.midpoint() - left.midpoint()) / x.width();
        if left.is_empty() || right.is_empty() || !secant.is_finite() {
            return;
        }
        let (above, below) = match curvature {
            Curvature::Convex => (Interval::NON_NEGATIVE, Interval::NON_POSITIVE),
            Curvature::Concave => (Interval::NON_POSITIVE, Interval::NON_NEGATIVE),
            Curvature::Mixed => {
                if let Some(band) = curve.band(x, secant) {
                    self.add([(argument, secant)], band);
                }
                return;
            }
        };
        // A convex curve less a line is greatest at an end, and lies above each of its tangents.
        let at_ends = (left - ends[0].scaled(secant)).hull(right - ends[1].scaled(secant));
        self.add([(argument, secant)], at_ends + below);
        for share in [0.5, 0.1, 0.9] {
            let point = Interval::point((x.lo + share * x.width()).min(x.hi));
            if let Some((value, derivatives)) = curve.differentiate(point) {
                let slope = derivatives.midpoint();
                let tangent = value - point.scaled(slope)
                    + (derivatives - Interval::point(slope)) * (x - point);
                self.add([(argument, slope)], tangent + above);
            }
        }
    }

    /// A convex function less a plane is greatest at a corner. The planes go through three corners.
    fn add_entropy_roof(&mut self, columns: [usize; 2], x: Interval, y: Interval) {
        if !(x.is_bounded() && y.is_bounded() && x.lo >= 0.0 && y.lo > 0.0) {
            return;
        }
        let corners = [(x.lo, y.lo), (x.hi, y.lo), (x.lo, y.hi), (x.hi, y.hi)];
        let corners = corners.map(|(a, b)| [a, b].map(Interval::point));
        let heights = corners.map(|[a, b]| entropy::image(a, b));
        let [low, right, back, far] = heights.map(Interval::midpoint);
        for rises in [(right - low, back - low), (far - back, far - right)] {
            let slope = |rise: f64, run: f64| if run > 0.0 { rise / run } else { 0.0 };
            let (first, second) = (slope(rises.0, x.width()), slope(rises.1, y.width()));
            if (first + second).is_finite() {
                let above = corners.iter().zip(heights);
                let above =
                    above.map(|([a, b], height)| height - a.scaled(first) - b.scaled(second));
                let roof = above.fold(Interval::EMPTY, Interval::hull) + Interval::NON_POSITIVE;
                self.add([(columns[0], first), (columns[1], second)], roof);
            }
        }
    }

    /// The mean-value form of a function of two arguments.
    fn add_surface(&mut self, function: Binary, columns: [usize; 2], a: Interval, b: Interval) {
        if !a.is_bounded() || !b.is_bounded() || function.regularity(a, b) < Regularity::Lipschitz {
            return;
        }
        let derivatives = function.derivatives(a, b, function.image(a, b));
        let (p, q) = (Interval::point(a.midpoint()), Interval::point(b.midpoint()));
        let (first, second) = (derivatives.0.midpoint(), derivatives.1.midpoint());
        let band = function.image(p, q) - p.scaled(first) - q.scaled(second)
            + (derivatives.0 - Interval::point(first)) * (a - p)
            + (derivatives.1 - Interval::point(second)) * (b - q);
        self.add([(columns[0], first), (columns[1], second)], band);
    }
}
