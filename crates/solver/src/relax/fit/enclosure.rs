//! The basis functions of one cluster over a box, at every data point.

use qmod_interval::round::{UNDERFLOW, accumulated};
use qmod_interval::{Band, Infeasible, Interval, Unary};
use qmod_model::limits::Limits;
use smallvec::SmallVec;

use super::affine::AffineForm;
use super::separation::Cluster;
use super::template::{Node, Template};
use crate::eval::Slot;

/// Each operation runs over so many residuals at a time, which the processor can overlap.
const LANES: usize = 32;
/// An error beyond this leaves its residual out of the relaxation.
pub(super) const HOPELESS: f64 = 1e60;
/// What is smaller goes into the error, since products that underflow are slow.
const NEGLIGIBLE: f64 = 1e-70;

/// A basis function is in `range`, and unless its error is [`HOPELESS`], within that of
/// `centre + Σ slope * t`. Each list has an entry for each residual.
pub(super) struct Enclosure {
    pub centres: Vec<f64>,
    /// With room for the rounding of a sum of products over all the residuals.
    pub errors: Vec<f64>,
    pub ranges: Vec<Interval>,
    /// For each of its parameters.
    pub slopes: Vec<Vec<f64>>,
    /// The share of the error that each of them is to blame for: a hint.
    pub blames: Vec<Vec<f64>>,
}

/// One for each basis function, and the work that they took.
pub(super) fn enclose(
    cluster: &Cluster,
    templates: &[Template],
    bounds: &[Interval],
    limits: &Limits,
) -> Result<(Vec<Enclosure>, u64), Infeasible> {
    match cluster.parameters.len() {
        0 | 1 => enclose_with::<1>(cluster, templates, bounds, limits),
        2 => enclose_with::<2>(cluster, templates, bounds, limits),
        3 | 4 => enclose_with::<4>(cluster, templates, bounds, limits),
        _ => enclose_with::<{ super::MAX_UNKNOWNS }>(cluster, templates, bounds, limits),
    }
}

fn enclose_with<const N: usize>(
    cluster: &Cluster,
    templates: &[Template],
    bounds: &[Interval],
    limits: &Limits,
) -> Result<(Vec<Enclosure>, u64), Infeasible> {
    let len = templates.iter().map(|template| template.data.len()).sum();
    let position = |slot: usize| cluster.parameters.partition_point(|&other| other < slot);
    let mut enclosures: Vec<_> =
        cluster.bases.iter().map(|basis| Enclosure::blank(len, basis.parameters.len())).collect();
    let positions: Vec<Vec<_>> = cluster
        .bases
        .iter()
        .map(|basis| basis.parameters.iter().map(|&slot| position(slot)).collect())
        .collect();
    let (zero, mut work) = (AffineForm::<N>::constant(Interval::ZERO), 0);
    for (number, template) in templates.iter().enumerate() {
        let all = template.reachable(cluster.bases.iter().filter_map(|basis| basis.nodes[number]));
        let (steps, width) = (with_data(template, &all), template.data.len().min(LANES));
        let mut forms = vec![zero; template.nodes.len() * width];
        let variable = |slot: usize| AffineForm::variable(position(slot), bounds[slot]);
        for &at in all.iter().filter(|at| !steps.contains(at)) {
            evaluate(template, at, &template.data[..1], &mut forms, width, variable, limits)?;
            let form = forms[at * width];
            forms[at * width..][..width].fill(form);
        }
        for data in template.data.chunks(width) {
            for &at in &steps {
                evaluate(template, at, data, &mut forms, width, variable, limits)?;
            }
            for ((enclosure, basis), positions) in
                enclosures.iter_mut().zip(&cluster.bases).zip(&positions)
            {
                for lane in 0..data.len() {
                    enclosure.push(
                        basis.nodes[number].map_or(&zero, |node| &forms[node * width + lane]),
                        positions,
                        len,
                    );
                }
            }
        }
        let price = |&at: &usize| {
            if template.nodes[at].operands().count() == 1 { 60 } else { 8 + 2 * N as u64 }
        };
        work += 300 + template.data.len() as u64 * (10 + steps.iter().map(price).sum::<u64>());
    }
    Ok((enclosures, work))
}

/// One node for some residuals. Each node has `width` forms, of which it fills as many as `data` has rows.
fn evaluate<const N: usize>(
    template: &Template,
    at: usize,
    data: &[Vec<Interval>],
    forms: &mut [AffineForm<N>],
    width: usize,
    variable: impl Fn(Slot) -> AffineForm<N>,
    limits: &Limits,
) -> Result<(), Infeasible> {
    let (earlier, results) = forms.split_at_mut(at * width);
    let (results, of) = (&mut results[..data.len()], |node: usize| earlier[node * width..].iter());
    let pairs = |a, b| of(a).zip(of(b));
    let band = |function: Unary, x| match limits.is_reached_before(function.work().into()) {
        true => Band { image: Interval::ENTIRE, slope: 0.0, offset: Interval::ENTIRE },
        false => Band::of_function(function, x),
    };
    match template.nodes[at] {
        Node::One => results.fill(AffineForm::constant(Interval::ONE)),
        Node::Variable(slot) => results.fill(variable(slot)),
        Node::Datum(column) => {
            store(results, data.iter().map(|row| AffineForm::constant(row[column])))
        }
        Node::Add(a, b) => store(results, pairs(a, b).map(|(a, b)| a.plus(b))),
        Node::Mul(a, b) if matches!(template.nodes[a], Node::Datum(_)) => {
            store(results, pairs(a, b).map(|(a, b)| b.scaled(a)))
        }
        Node::Mul(a, b) => store(results, pairs(a, b).map(|(a, b)| a.times(b))),
        Node::Power(a, exponent) => apply(results, of(a), |x| Band::of_power(x, exponent))?,
        Node::Unary(function, a) => apply(results, of(a), |x| band(function, x))?,
        Node::LogOfBase(a) => apply(results, of(a), |x| {
            Band::of_function(
                Unary::Log,
                if x.hi == 0.0 { Interval::new(0.0, UNDERFLOW) } else { x },
            )
        })?,
    }
    Ok(())
}

#[inline(always)]
fn store<T>(results: &mut [T], values: impl Iterator<Item = T>) {
    results.iter_mut().zip(values).for_each(|(result, value)| *result = value);
}

fn apply<'a, const N: usize>(
    results: &mut [AffineForm<N>],
    arguments: impl Iterator<Item = &'a AffineForm<N>> + Clone,
    band: impl Fn(Interval) -> Band,
) -> Result<(), Infeasible> {
    let bands: SmallVec<[_; LANES]> =
        arguments.clone().take(results.len()).map(|argument| band(argument.range)).collect();
    if bands.iter().any(|band| band.image.is_empty()) {
        return Err(Infeasible);
    }
    store(results, arguments.zip(bands).map(|(argument, band)| argument.through(band)));
    Ok(())
}

/// The steps that differ from one residual to the next.
fn with_data(template: &Template, steps: &[usize]) -> Vec<usize> {
    let mut varies = vec![false; template.nodes.len()];
    for &at in steps {
        let node = template.nodes[at];
        varies[at] =
            matches!(node, Node::Datum(_)) || node.operands().any(|operand| varies[operand]);
    }
    steps.iter().copied().filter(|&at| varies[at]).collect()
}

impl Enclosure {
    pub fn of_constants(values: Vec<Interval>) -> Self {
        let mut enclosure = Self::blank(values.len(), 0);
        for &value in &values {
            enclosure.push(&AffineForm::<0>::constant(value), &[], values.len());
        }
        enclosure
    }

    fn blank(len: usize, parameters: usize) -> Self {
        let (list, lists) = (
            || Vec::with_capacity(len),
            || (0..parameters).map(|_| Vec::with_capacity(len)).collect(),
        );
        Self {
            centres: list(),
            errors: list(),
            ranges: Vec::with_capacity(len),
            slopes: lists(),
            blames: lists(),
        }
    }

    #[inline(always)]
    fn push<const N: usize>(&mut self, form: &AffineForm<N>, positions: &[usize], len: usize) {
        let size = form.centre.abs() + form.radius();
        let is_usable = size < HOPELESS;
        let kept = |x: f64| if is_usable && x.abs() > NEGLIGIBLE { x } else { 0.0 };
        self.centres.push(kept(form.centre));
        self.errors.push(if is_usable {
            form.error
                + accumulated(qmod_linear::vector::depth(len) + N) * size
                + (N + 1) as f64 * NEGLIGIBLE
        } else {
            HOPELESS
        });
        self.ranges.push(form.range);
        let share = 1.0 / (form.smears.iter().sum::<f64>() + 1e-300);
        for ((slopes, blames), &at) in self.slopes.iter_mut().zip(&mut self.blames).zip(positions) {
            slopes.push(kept(form.slopes[at]));
            blames.push(form.smears[at] * share);
        }
    }

    pub fn bytes(&self) -> usize {
        (4 + 2 * self.slopes.len()) * size_of_val(&*self.centres) + 200
    }
}
