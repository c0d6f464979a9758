//! Rows between a function's value and its arguments: a secant and tangents where it is convex or
//! concave, and otherwise a band around a line.
//!
//! The lines' slopes are mere doubles. Each row's range is then found by interval arithmetic for that slope.

use super::frame::Frame;
use crate::eval::{Domains, Op, Slot};
use crate::interval::{Binary, Curvature, Interval, Regularity, Unary};
use crate::lp::Program;

/// A band is the hull of mean-value forms over this many pieces.
const PIECES: usize = 6;

/// A function of one argument.
#[derive(Clone, Copy)]
enum Curve {
    Function(Unary),
    Power(i32),
    RealPower(Interval),
}

impl Curve {
    fn of(domains: &Domains, slot: Slot) -> Option<(Self, Slot)> {
        let ops = &domains.tape.ops;
        match ops[slot] {
            Op::Unary(function, a) => Some((Self::Function(function), a)),
            Op::Power(a, exponent) => Some((Self::Power(exponent), a)),
            Op::Binary(Binary::Pow, a, b) => match ops[b] {
                Op::Constant(exponent) => Some((Self::RealPower(exponent), a)),
                _ => None,
            },
            _ => None,
        }
    }

    fn image(self, x: Interval) -> Interval {
        match self {
            Self::Function(function) => function.image(x),
            Self::Power(exponent) => x.powi(exponent),
            Self::RealPower(exponent) => Binary::Pow.image(x, exponent),
        }
    }

    fn regularity(self, x: Interval) -> Regularity {
        match self {
            Self::Function(function) => function.regularity(x),
            Self::Power(..0) if x.contains(0.0) => Regularity::Partial,
            Self::Power(_) => Regularity::Lipschitz,
            Self::RealPower(exponent) => Binary::Pow.regularity(x, exponent),
        }
    }

    /// The image and the derivatives, where the curve is Lipschitz.
    fn differentiate(self, x: Interval) -> Option<(Interval, Interval)> {
        let y = (self.regularity(x) == Regularity::Lipschitz).then(|| self.image(x))?;
        let derivatives = match self {
            Self::Function(function) => function.derivative(x, y),
            Self::Power(exponent) => x.powi(exponent - 1).scaled(exponent.into()),
            Self::RealPower(exponent) => Binary::Pow.derivatives(x, exponent, y).0,
        };
        Some((y, derivatives))
    }

    fn curvature(self, x: Interval) -> Curvature {
        match self {
            _ if self.regularity(x) == Regularity::Partial => Curvature::Mixed,
            Self::Function(function) => function.curvature(x, function.image(x)),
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
pub(super) fn looseness(domains: &Domains, slot: Slot) -> f64 {
    let Some((curve, argument)) = Curve::of(domains, slot) else { return 1.0 };
    let x = domains.value(argument);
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
}

pub(super) fn relax(
    domains: &Domains,
    frame: &Frame,
    function: &Function,
    slot: Slot,
    program: &mut Program,
) {
    let mut rows = Rows { frame, column: function.column, program };
    if let Some((curve, argument)) = Curve::of(domains, slot) {
        rows.add_curve(curve, function.arguments[0], domains.value(argument));
    } else if let Op::Binary(kind, a, b) = domains.tape.ops[slot]
        && let [first, second] = function.arguments[..]
    {
        rows.add_surface(kind, [first, second], domains.value(a), domains.value(b));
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
