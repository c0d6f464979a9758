//! The control points of a form over one box.
//!
//! They are computed in doubles and kept in singles. Each is a sum of products of one coefficient
//! and one factor for each axis. All of those are within [`SLOP`] of their true values, relative to
//! their sizes, so the same sum over the sizes bounds the error.

use aligned_vec::AVec;
use pulp::{Arch, Simd, WithSimd};
use qmod_interval::Interval;
use qmod_interval::round::{accumulated, greater};
use qmod_linear::lanes::narrowed;

use super::MAX_ROWS;
use super::axis::{Axis, Span};
use super::form::BernsteinForm;
use crate::eval::{Domains, Slot};

const SLOP: f64 = 16.0 * f64::EPSILON;
/// No coefficient is larger, nor any product of the axes' factors. So nothing overflows, and all
/// that underflows adds up to less than [`UNDERFLOWS`].
pub(super) const LARGEST_FACTOR: f64 = 1e100;
const UNDERFLOWS: f64 = 1e-190;
/// Sizes are taken this much too large, so that one bound on the errors serves many boxes.
const SIZE_SLACK: f64 = 1.6;

/// The values of four rows.
pub(super) type Quartet = [f64; 4];
pub(super) const LANES: usize = 32;
/// The values at so many points.
pub(super) type Lanes = [f32; LANES];

/// A midpoint, and a size that is at least the magnitude and makes the radius at most [`SLOP`].
pub(super) fn centre_and_size(value: Interval) -> (f64, f64) {
    let (centre, radius) = value.centred();
    (centre, value.magnitude().max(radius / SLOP))
}

pub(crate) struct Net<'a> {
    pub(super) form: &'a BernsteinForm,
    pub(super) instructions: Arch,
    /// For each batch of points, each row's values, scaled into [-1, 1]. The last point repeats to
    /// fill its batch.
    pub(super) values: AVec<Lanes>,
    /// For each axis, the points' parameters (Greville's abscissae).
    pub(super) parameters: Vec<AVec<Lanes>>,
    /// For each row, bounds the error of its values before they were rounded to singles.
    pub(super) noise: Vec<f64>,
    spans: Vec<Span>,
    /// For each axis, each basis function's Bernstein coefficients, and its size.
    factors: Vec<Vec<f64>>,
    sizes: Vec<Vec<f64>>,
    /// For each row, the error that follows from those sizes; empty when they have changed.
    errors: Vec<f64>,
    enclosures: Vec<Interval>,
    buffers: [AVec<Quartet>; 2],
}

impl<'a> Net<'a> {
    pub fn new(form: &'a BernsteinForm, instructions: Arch) -> Self {
        Self {
            form,
            instructions,
            values: AVec::new(0),
            parameters: Vec::new(),
            noise: Vec::new(),
            spans: Vec::new(),
            factors: vec![Vec::new(); form.axis_count()],
            sizes: form.axes.iter().map(|axis| vec![0.0; axis.degree + 1]).collect(),
            errors: Vec::new(),
            enclosures: Vec::new(),
            buffers: [AVec::new(0), AVec::new(0)],
        }
    }

    /// False if the box is too wide to have a net.
    pub fn build(&mut self, domains: &mut Domains) -> bool {
        let form = self.form;
        self.spans.clear();
        self.spans.extend(form.axes.iter().map_while(|axis| axis.span(domains.value(axis.slot))));
        if self.spans.len() < form.axis_count() || !self.find_factors() {
            return false;
        }
        if self.parameters.is_empty() {
            self.parameters = parameters(form);
        }
        let work = narrowed(self.instructions).dispatch(FindPoints(self));
        let axis_work = self.factors.iter().map(|factors| 20 * factors.len()).sum::<usize>();
        domains.meter.add((work + axis_work) as u64);
        true
    }

    /// An axis' slot, and its values where the parameter is in `t`.
    pub fn slot_at(&self, axis: usize, t: Interval) -> (Slot, Interval) {
        (self.form.axes[axis].slot, self.spans[axis].at(t))
    }

    fn find_factors(&mut self) -> bool {
        let mut largest_product = 1.0;
        for (index, axis) in self.form.axes.iter().enumerate() {
            self.enclosures.clear();
            axis.push_coefficients(self.spans[index], &mut self.enclosures);
            let (factors, sizes) = (&mut self.factors[index], &mut self.sizes[index]);
            factors.clear();
            let size_of = |factors: &[Interval]| {
                factors.iter().map(|&factor| centre_and_size(factor).1).fold(0.0, f64::max)
            };
            // An angle's functions are all of about one size, which hardly depends on the box.
            let common = axis.frequency.map(|_| size_of(&self.enclosures));
            for (function, kept) in self.enclosures.chunks_exact(axis.degree + 1).zip(&mut *sizes) {
                factors.extend(function.iter().map(|factor| factor.midpoint()));
                let size = common.unwrap_or_else(|| size_of(function));
                if size > *kept || *kept > SIZE_SLACK * SIZE_SLACK * size {
                    *kept = SIZE_SLACK * size;
                    self.errors.clear();
                }
            }
            largest_product *= sizes.iter().copied().fold(1.0, f64::max);
        }
        largest_product <= LARGEST_FACTOR
    }

    /// Returns its work.
    #[inline(always)]
    fn find_points<S: Simd>(&mut self, simd: S) -> usize {
        let Self { form, buffers, values, noise, errors, .. } = self;
        let (rows, quartets) = (form.row_count(), form.row_count().div_ceil(4));
        // Along an axis, a term is rounded once as a product and in at most `degree` sums. That is
        // without fused multiply-add, which only saves the first.
        let roundings = form.axes.iter().map(|axis| axis.degree + 2).sum();
        let slop = 2.0 * (form.axis_count() + 1) as f64 * SLOP + accumulated(roundings);
        let mut work = 0;
        if errors.is_empty() {
            work += combine(simd, form, &form.sizes, &self.sizes, buffers);
            let sizes = &buffers[0].as_flattened()[..rows];
            errors.extend(sizes.iter().map(|size| slop * size + UNDERFLOWS));
        }
        noise.clone_from(errors);

        work += combine(simd, form, &form.coefficients, &self.factors, buffers);
        let points = &buffers[0][..form.point_count() * quartets];
        values.resize(form.point_count().div_ceil(LANES) * rows, Lanes::default());
        let mut scales = [Quartet::default(); MAX_ROWS.div_ceil(4)];
        for (first, scales) in scales.iter_mut().enumerate().take(quartets) {
            let mut largest = Quartet::default();
            for point in points[first..].iter().step_by(quartets) {
                largest = std::array::from_fn(|lane| greater(largest[lane], point[lane].abs()));
            }
            *scales = largest;
        }
        for (scale, noise) in scales.as_flattened_mut().iter_mut().zip(noise) {
            *scale = 1.0 / greater(*scale, *noise);
            *noise *= *scale;
        }
        for (batch, points) in values.chunks_exact_mut(rows).zip(points.chunks(LANES * quartets)) {
            let count = points.len() / quartets;
            for ((rows, scales), first) in batch.chunks_mut(4).zip(&scales).zip(0..) {
                let mut scaled = [[0.0; 4]; LANES];
                for (index, scaled) in scaled.iter_mut().enumerate() {
                    let point = points[index.min(count - 1) * quartets + first];
                    *scaled = std::array::from_fn(|lane| (point[lane] * scales[lane]) as f32);
                }
                for (lane, row) in rows.iter_mut().enumerate().take(4) {
                    for (value, scaled) in row.iter_mut().zip(&scaled) {
                        *value = scaled[lane];
                    }
                }
            }
        }
        work + 2 * points.len()
    }
}

struct FindPoints<'n, 'a>(&'n mut Net<'a>);

impl WithSimd for FindPoints<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        self.0.find_points(simd)
    }
}

/// Replaces the basis functions by their `factors`, from the last axis to the first, and leaves the
/// result at the start of the first buffer. Returns its work.
#[inline(always)]
fn combine<S: Simd>(
    simd: S,
    form: &BernsteinForm,
    coefficients: &[Quartet],
    factors: &[Vec<f64>],
    [from, to]: &mut [AVec<Quartet>; 2],
) -> usize {
    let longest = form.point_count() * form.row_count().div_ceil(4);
    from.resize(longest, Quartet::default());
    to.resize(longest, Quartet::default());
    from[..coefficients.len()].copy_from_slice(coefficients);
    let (mut len, mut work) = (form.row_count().div_ceil(4), 0);
    for ((axis, groups), factors) in form.axes.iter().zip(&form.groups).zip(factors).rev() {
        let count = factors.len() / (axis.degree + 1);
        let level = Level { groups, factors, count, len };
        match count {
            _ if count % 3 == 0 => level.combine::<S, 3>(simd, from, to),
            _ if count % 2 == 0 => level.combine::<S, 2>(simd, from, to),
            _ => level.combine::<S, 1>(simd, from, to),
        }
        work += groups.len() * (4 + count * len);
        len *= count;
        std::mem::swap(from, to);
    }
    work
}

/// The step of [`combine`] for one axis.
struct Level<'a> {
    groups: &'a [Vec<usize>],
    /// So many for each basis function.
    factors: &'a [f64],
    count: usize,
    /// The length of each group's values before this step.
    len: usize,
}

impl Level<'_> {
    /// `N` of the axis' points at a time, whose sums stay in registers.
    #[inline(always)]
    fn combine<S: Simd, const N: usize>(&self, simd: S, mut from: &[Quartet], to: &mut [Quartet]) {
        let Self { groups, factors, count, len } = *self;
        for (numbers, to) in groups.iter().zip(to.chunks_exact_mut(count * len)) {
            let sources;
            (sources, from) = from.split_at(numbers.len() * len);
            for first in (0..count).step_by(N) {
                let targets = &mut to[first * len..][..N * len];
                // Three members are as many as most groups have.
                for (turn, members) in numbers.chunks(3).enumerate() {
                    let sources = &sources[3 * turn * len..];
                    let weights = |member: usize| -> [f64; N] {
                        std::array::from_fn(|index| {
                            factors[members[member] * count + first + index]
                        })
                    };
                    match members.len() {
                        1 => add(simd, targets, sources, [weights(0)], turn == 0),
                        2 => add(simd, targets, sources, [weights(0), weights(1)], turn == 0),
                        _ => add(
                            simd,
                            targets,
                            sources,
                            [weights(0), weights(1), weights(2)],
                            turn == 0,
                        ),
                    }
                }
            }
        }
    }
}

/// Adds weighted sums of `M` runs of `sources` to the `N` runs of `targets`, or overwrites those.
#[inline(always)]
fn add<S: Simd, const N: usize, const M: usize>(
    simd: S,
    targets: &mut [Quartet],
    sources: &[Quartet],
    weights: [[f64; N]; M],
    overwrites: bool,
) {
    let len = targets.len() / N;
    let sources: [&[Quartet]; M] = std::array::from_fn(|run| &sources[run * len..][..len]);
    for position in 0..len {
        let values: [Quartet; M] = std::array::from_fn(|run| sources[run][position]);
        for run in 0..N {
            let target = &mut targets[run * len + position];
            let mut sum = if overwrites { Quartet::default() } else { *target };
            for (value, weights) in values.iter().zip(&weights) {
                add_multiple(simd, &mut sum, weights[run], value);
            }
            *target = sum;
        }
    }
}

/// `target += factor * source`. Left to itself, the compiler may vectorise across quartets, which is
/// twice as slow.
#[inline(always)]
fn add_multiple<S: Simd>(simd: S, target: &mut Quartet, factor: f64, source: &Quartet) {
    let (targets, other_targets) = S::as_mut_simd_f64s(target);
    let (sources, other_sources) = S::as_simd_f64s(source);
    for (target, &source) in targets.iter_mut().zip(sources) {
        *target = simd.mul_add_e_f64s(simd.splat_f64s(factor), source, *target);
    }
    for (target, source) in other_targets.iter_mut().zip(other_sources) {
        *target += factor * source;
    }
}

/// The first axis varies slowest.
fn parameters(form: &BernsteinForm) -> Vec<AVec<Lanes>> {
    let count = form.point_count();
    let mut stride = count;
    let along = |axis: &Axis| {
        stride /= axis.degree + 1;
        let parameter = |point: usize| {
            let index = point.min(count - 1) / stride % (axis.degree + 1);
            (2.0 * index as f64 / axis.degree as f64 - 1.0) as f32
        };
        let batches = (0..count).step_by(LANES);
        AVec::from_iter(0, batches.map(|first| std::array::from_fn(|lane| parameter(first + lane))))
    };
    form.axes.iter().map(along).collect()
}
