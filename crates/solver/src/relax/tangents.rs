//! Gradient cuts (Kelley, 1960): a convex function lies above each of its tangents, and at whole
//! numbers also above the line through any two that are neighbours.
//!
//! The place of a tangent is only a hint. Its value and its slopes are found by interval arithmetic.

use qmod_interval::{Binary, Curvature, Interval, Unary, entropy};
use rustc_hash::FxHashMap;

use super::curve::{Curve, Function};
use super::cut::{Columns, Cut, Row};
use super::frame::Frame;
use super::lifting::Lifted;
use crate::eval::Domains;
use crate::presolve::Shape;
use crate::terms::{Monomial, TermId};
use crate::tuning::relax::tangents::*;

/// Up to here, a whole number's neighbour is a double.
const LARGEST_WHOLE: f64 = 1e15;

/// A column that is a function of one other.
struct Bend {
    column: usize,
    argument: usize,
    curve: Curve,
}

/// A column that is a function of several.
struct Surface {
    column: usize,
    arguments: Vec<usize>,
    shape: Shape,
}

pub(crate) struct Tangents {
    bends: Vec<Bend>,
    surfaces: Vec<Surface>,
}

/// Where cuts are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Site<'s, 'a> {
    pub columns: &'s Columns,
    pub domains: &'s Domains<'a>,
    pub frame: &'s Frame,
    /// For each column, in the model's coordinates.
    pub values: &'s [f64],
    /// The least violation of a cut that is wanted; `None` for those that touch the point.
    pub tolerance: Option<f64>,
}

impl Site<'_, '_> {
    fn is_beyond(&self, column: usize, value: Interval, curvature: Curvature) -> bool {
        let (above, below) = (self.values[column] - value.hi, value.lo - self.values[column]);
        let miss = if curvature == Curvature::Convex { below } else { above };
        self.tolerance.is_none_or(|tolerance| miss > tolerance * self.frame.radii[column])
    }

    /// A column's domain and the nearest point in it; `None` if it is unbounded.
    fn locate(&self, column: usize) -> Option<(Interval, f64)> {
        let domain = self.columns.range(column, self.domains);
        let x = self.values[column];
        (domain.is_bounded() && x.is_finite()).then(|| (domain, x.max(domain.lo).min(domain.hi)))
    }

    fn plane(
        &self,
        (column, curvature): (usize, Curvature),
        value: Interval,
        slopes: impl IntoIterator<Item = (usize, f64, Interval)>,
    ) -> Option<Cut> {
        let row = plane((column, curvature), value, slopes)?;
        self.columns.cut(&row, self.domains).filter(|cut| cut.entries[0].0 == column)
    }
}

/// That `column` is on one side of `value + Σ slope * (argument - place)`.
fn plane(
    (column, curvature): (usize, Curvature),
    value: Interval,
    slopes: impl IntoIterator<Item = (usize, f64, Interval)>,
) -> Option<Row> {
    let side = if curvature == Curvature::Convex {
        Interval::NON_NEGATIVE
    } else {
        Interval::NON_POSITIVE
    };
    let mut row = Row { entries: vec![(column, Interval::ONE)], range: value.non_empty()? + side };
    for (argument, place, slope) in slopes {
        row.range = row.range - slope.non_empty()?.scaled(place);
        row.entries.push((argument, -slope));
    }
    Some(row)
}

impl Tangents {
    pub(super) fn new(
        lifted: &Lifted,
        columns: &FxHashMap<Monomial, usize>,
        functions: &[Function],
    ) -> Self {
        let column = |atom: &TermId| columns[&Monomial::power(*atom, 1)];
        let curves = functions.iter().filter_map(|function| {
            function.curve.map(|(curve, argument)| Bend {
                column: function.column,
                argument,
                curve,
            })
        });
        let mut is_in_row = vec![false; columns.len()];
        for monomial in lifted.rows.iter().flat_map(|row| row.0.monomials()) {
            is_in_row[columns[monomial]] = true;
        }
        let powers =
            lifted.monomials.iter().enumerate().filter_map(|(at, monomial)| {
                match *monomial.factors() {
                    [(atom, exponent @ 2..)] if is_in_row[at] => Some(Bend {
                        column: at,
                        argument: column(&atom),
                        curve: Curve::Power(exponent as i32),
                    }),
                    _ => None,
                }
            });
        let surfaces = lifted.surfaces.iter().map(|(atom, shape, arguments)| Surface {
            column: column(atom),
            arguments: arguments.iter().map(column).collect(),
            shape: shape.clone(),
        });
        Self { bends: curves.chain(powers).collect(), surfaces: surfaces.collect() }
    }

    fn bends_in_time(&self, domains: &Domains) -> impl Iterator<Item = &Bend> {
        self.bends.iter().take_while(|bend| !bend.curve.is_cut_short(domains.meter.limits()))
    }

    /// Tangents far out along the unbounded arguments, whose steep slopes show how the columns grow.
    pub fn far_out(&self, columns: &Columns, domains: &Domains) -> Vec<Row> {
        let mut rows = Vec::new();
        for &Bend { column, argument, curve } in self.bends_in_time(domains) {
            let domain = columns.range(argument, domains);
            let curvature =
                if domain.is_bounded() { Curvature::Mixed } else { curve.curvature(domain) };
            for x in FAR_OUT.map(|x| x * domain.mignitude().max(1.0)) {
                if curvature != Curvature::Mixed
                    && domain.contains(x)
                    && let Some((value, slope)) = curve.differentiate(Interval::point(x))
                    && value.magnitude() < 1e3 * x * x
                {
                    rows.extend(plane((column, curvature), value, [(argument, x, slope)]));
                }
            }
        }
        rows
    }

    /// The cuts, and the work that they took.
    pub fn find(&self, site: &Site) -> (Vec<Cut>, u64) {
        let bends = self.bends_in_time(site.domains).filter_map(|bend| bend.cut(site));
        let cuts = bends.chain(self.surfaces.iter().filter_map(|surface| surface.cut(site)));
        let is_wanted = |cut: &Cut| {
            site.tolerance.is_none_or(|least| cut.violation(site.values, site.frame) > 0.1 * least)
        };
        let cuts: Vec<_> = cuts.filter(is_wanted).collect();
        let arguments: usize = self.surfaces.iter().map(|surface| surface.arguments.len()).sum();
        let work = 60 * (self.bends.len() + arguments) + 400 * cuts.len();
        (cuts, work as u64)
    }
}

impl Bend {
    fn cut(&self, site: &Site) -> Option<Cut> {
        let (domain, x) = site.locate(self.argument).filter(|(domain, _)| !domain.is_point())?;
        let curvature =
            Some(self.curve.curvature(domain)).filter(|&bend| bend != Curvature::Mixed)?;
        if site.columns.is_integer[self.argument] && domain.magnitude() < LARGEST_WHOLE {
            return self.secant(site, domain.whole_numbers(), x, curvature);
        }
        let inside = |x: f64| match self.curve.differentiate(Interval::point(x)) {
            Some(found) => Some((x, found)),
            None => {
                let x = x + (domain.midpoint() - x) * INSET;
                self.curve
                    .differentiate(Interval::point(x))
                    .filter(|_| domain.contains(x))
                    .map(|found| (x, found))
            }
        };
        let tangent = |(x, (value, slope))| {
            site.plane((self.column, curvature), value, [(self.argument, x, slope)])
        };
        let here =
            inside(x).filter(|(_, (value, _))| site.is_beyond(self.column, *value, curvature))?;
        // Where the curve is steep, the nearest of its points is the one of equal value.
        let radii = &site.frame.radii;
        if site.tolerance.is_some()
            && here.1.1.mignitude() * radii[self.argument] > 2.0 * radii[self.column]
        {
            let level = self.curve.preimage(domain, Interval::point(site.values[self.column]));
            if !level.is_empty() && level.width() < 0.01 * domain.width() {
                let cuts = [tangent(here), inside(level.midpoint()).and_then(tangent)]
                    .into_iter()
                    .flatten();
                let violation = |cut: &Cut| cut.violation(site.values, site.frame);
                return cuts.max_by(|a, b| violation(a).total_cmp(&violation(b)));
            }
        }
        tangent(here)
    }

    /// Through the whole numbers on both sides of `x`.
    fn secant(&self, site: &Site, domain: Interval, x: f64, curvature: Curvature) -> Option<Cut> {
        let left =
            (domain.width() >= 1.0).then(|| x.floor().max(domain.lo).min(domain.hi - 1.0))?;
        let [value, next] =
            [left, left + 1.0].map(|x| self.curve.image(Interval::point(x)).non_empty());
        let (value, slope) = (value?, next? - value?);
        let is_wanted = site.is_beyond(self.column, value + slope.scaled(x - left), curvature);
        is_wanted
            .then(|| site.plane((self.column, curvature), value, [(self.argument, left, slope)]))?
    }
}

impl Surface {
    fn cut(&self, site: &Site) -> Option<Cut> {
        let is_positive = !matches!(self.shape, Shape::Norm { .. });
        let place = |&argument: &usize| {
            let (domain, x) = site.locate(argument)?;
            let x = if is_positive { x.max(INSET * domain.hi) } else { x };
            (!is_positive || x > 0.0).then_some(x)
        };
        let place: Vec<_> = self.arguments.iter().map(place).collect::<Option<_>>()?;
        let (value, slopes, curvature) = linearise(&self.shape, &place)?;
        let slopes = self
            .arguments
            .iter()
            .zip(place)
            .zip(slopes)
            .map(|((&column, x), slope)| (column, x, slope));
        site.is_beyond(self.column, value, curvature)
            .then(|| site.plane((self.column, curvature), value, slopes))?
    }
}

/// The value and the gradient at a point that is inside the shape's domain.
fn linearise(shape: &Shape, place: &[f64]) -> Option<(Interval, Vec<Interval>, Curvature)> {
    let place = || place.iter().copied().map(Interval::point);
    match shape {
        Shape::Norm { constant, weights } => {
            let square =
                place().zip(weights).fold(*constant, |sum, (x, &weight)| sum + weight * x.square());
            let norm = Unary::Sqrt.image(square);
            let slopes =
                || place().zip(weights).map(|(x, &weight)| (weight * x).div(norm)).collect();
            (norm.lo > 0.0 && norm.is_bounded()).then(|| (norm, slopes(), Curvature::Convex))
        }
        Shape::Entropy => {
            let (x, y) = (place().next()?, place().nth(1)?);
            let (by_x, by_y) = entropy::derivatives(x, y);
            Some((entropy::image(x, y), vec![by_x, by_y], Curvature::Convex))
        }
        Shape::Signomial { factor, exponents, curvature } => {
            let powers =
                place().zip(exponents).map(|(x, &exponent)| Binary::Pow.image(x, exponent));
            let value = powers.fold(*factor, |product, power| product * power);
            let slopes = place().zip(exponents).map(|(x, &exponent)| (exponent * value).div(x));
            Some((value, slopes.collect(), *curvature))
        }
    }
}
