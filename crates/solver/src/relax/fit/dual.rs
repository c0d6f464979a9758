//! What a dual vector proves. For any `u`, the residuals have `‖r‖ >= u·r / ‖u‖`, and `u·r` is
//! `Σ b * (u·φ)`: within its errors it is bilinear in `b` and `t`, so it is least at a corner.

use qmod_interval::round::{UNDERFLOW, accumulated};
use qmod_interval::{Interval, Unary};
use qmod_linear::vector::{depth, dot};

use super::Term;
use super::enclosure::HOPELESS;
use crate::eval::Slot;
use crate::tuning::relax::fit_dual::*;

/// `u·φ` for one term.
pub(super) struct Projection {
    /// With the error, and with the parameters that no other term has.
    pub value: Interval,
    /// By each of its parameters.
    pub slopes: Vec<f64>,
    pub error: f64,
}

pub(super) struct Dual {
    pub projections: Vec<Projection>,
    /// At least `‖u‖`.
    pub norm: f64,
    /// For each corner of each cluster's shared parameters, each of its terms' `u·φ`.
    corners: Vec<Vec<Vec<(usize, Interval)>>>,
}

impl Dual {
    /// Any `u` will do: what cannot be used of it is set to zero.
    #[inline(always)]
    pub fn new(u: &mut [f64], terms: &[Term]) -> Self {
        for term in terms {
            for (u, &error) in u.iter_mut().zip(&term.enclosure.errors) {
                *u = if error < HOPELESS && u.abs() < HOPELESS { *u } else { 0.0 };
            }
        }
        let sizes: Vec<_> = u.iter().map(|u| u.abs()).collect();
        // Each product may underflow.
        let (slop, floor) = (accumulated(depth(u.len())), (20 * u.len()) as f64 * UNDERFLOW);
        let mut projections = Vec::with_capacity(terms.len());
        for Term { enclosure, .. } in terms {
            let error = dot(&sizes, &enclosure.errors) * (1.0 + slop) + floor;
            let mut slopes = Vec::with_capacity(enclosure.slopes.len());
            for own in &enclosure.slopes {
                slopes.push(dot(u, own));
            }
            projections.push(Projection {
                value: Interval::around(dot(u, &enclosure.centres), error),
                slopes,
                error,
            });
        }
        let norm = Unary::Sqrt.image(Interval::point(dot(u, u) * (1.0 + slop) + floor)).hi;
        let indices: Vec<_> = (0..terms.len()).collect();
        let clusters = indices.chunk_by(|&a, &b| terms[a].cluster == terms[b].cluster);
        Self {
            corners: clusters.map(|cluster| corners(cluster, terms, &projections)).collect(),
            projections,
            norm,
        }
    }

    /// For each cluster, the least of its part of `u·r`.
    fn least(&self, terms: &[Term]) -> impl Iterator<Item = f64> {
        self.corners.iter().map(|corners| {
            corners.iter().map(|corner| sum(corner, terms, None)).fold(f64::INFINITY, f64::min)
        })
    }

    /// On the sum of squares.
    pub fn lower_bound(&self, terms: &[Term]) -> f64 {
        let least = self.least(terms).fold(Interval::ZERO, |total, least| total + at_least(least));
        least
            .div(Interval::point(self.norm))
            .intersect(Interval::NON_NEGATIVE)
            .and_then(Interval::square)
            .lo
            .min(f64::MAX)
    }

    /// Encloses a term's `b` at the points where the sum of squares is at most `most`.
    pub fn coefficient(&self, index: usize, terms: &[Term], most: f64) -> Interval {
        let mut room = Unary::Sqrt.image(Interval::new(0.0, most.max(0.0))).scaled(self.norm);
        let mut own = &[][..];
        for (corners, least) in self.corners.iter().zip(self.least(terms)) {
            match corners[0].iter().any(|term| term.0 == index) {
                true => own = corners,
                false => room = room - at_least(least),
            }
        }
        own.iter().fold(Interval::EMPTY, |hull, corner| {
            let product = Interval::new(
                f64::NEG_INFINITY,
                (room - at_least(sum(corner, terms, Some(index)))).hi,
            );
            let factor =
                corner.iter().find(|term| term.0 == index).map_or(Interval::ENTIRE, |term| term.1);
            hull.hull(terms[index].range.narrow_factor(factor, product))
        })
    }

    /// Encloses a term's `u·φ`.
    pub fn range(&self, index: usize) -> Interval {
        let Projection { value, slopes, .. } = &self.projections[index];
        slopes.iter().fold(*value, |range, slope| range.widened(slope.abs()))
    }
}

fn at_least(least: f64) -> Interval {
    Interval::new(least, f64::INFINITY)
}

/// From below.
fn sum(corner: &[(usize, Interval)], terms: &[Term], without: Option<usize>) -> f64 {
    let others = corner.iter().filter(|term| Some(term.0) != without);
    others.fold(Interval::ZERO, |sum, &(index, value)| sum + terms[index].range * value).lo
}

fn corners(
    cluster: &[usize],
    terms: &[Term],
    projections: &[Projection],
) -> Vec<Vec<(usize, Interval)>> {
    let parameters = |index: &usize| &terms[*index].basis.parameters;
    let mut shared: Vec<Slot> = Vec::new();
    for slot in cluster.iter().flat_map(parameters) {
        let users = cluster.iter().filter(|index| parameters(index).contains(slot)).count();
        if users > 1 && shared.len() < MAX_SHARED && !shared.contains(slot) {
            shared.push(*slot);
        }
    }
    let at_corner = |corner: usize, index: &usize| {
        let Projection { value, slopes, .. } = &projections[*index];
        let moved = |value: Interval, (slot, &slope): (&Slot, &f64)| match shared
            .iter()
            .position(|other| other == slot)
        {
            Some(bit) => {
                value + Interval::point(if corner >> bit & 1 == 1 { slope } else { -slope })
            }
            None => value.widened(slope.abs()),
        };
        (*index, parameters(index).iter().zip(slopes).fold(*value, moved))
    };
    (0..1 << shared.len())
        .map(|corner| cluster.iter().map(|index| at_corner(corner, index)).collect())
        .collect()
}
