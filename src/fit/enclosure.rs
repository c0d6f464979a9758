//! The basis functions of one cluster over a box, at every data point.

use super::affine::Affine;
use super::separation::Cluster;
use super::template::{Node, Template};
use crate::eval::Infeasible;
use crate::interval::round::{UNDERFLOW, accumulated};
use crate::interval::{Band, Interval, Unary};

/// An error beyond this leaves its residual out of the relaxation.
pub(super) const HOPELESS: f64 = 1e60;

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
) -> Result<(Vec<Enclosure>, u64), Infeasible> {
    match cluster.parameters.len() {
        0 | 1 => enclose_with::<1>(cluster, templates, bounds),
        2 => enclose_with::<2>(cluster, templates, bounds),
        3 | 4 => enclose_with::<4>(cluster, templates, bounds),
        _ => enclose_with::<{ super::MAX_UNKNOWNS }>(cluster, templates, bounds),
    }
}

fn enclose_with<const N: usize>(
    cluster: &Cluster,
    templates: &[Template],
    bounds: &[Interval],
) -> Result<(Vec<Enclosure>, u64), Infeasible> {
    let len = templates.iter().map(|template| template.data.len()).sum();
    let position = |slot: usize| cluster.parameters.partition_point(|&other| other < slot);
    let blank = |count: usize| (0..count).map(|_| Vec::with_capacity(len)).collect();
    let mut enclosures: Vec<_> = (cluster.bases.iter().map(|basis| basis.parameters.len()))
        .map(|count| Enclosure {
            centres: Vec::with_capacity(len),
            errors: Vec::with_capacity(len),
            ranges: Vec::with_capacity(len),
            slopes: blank(count),
            blames: blank(count),
        })
        .collect();
    let positions: Vec<Vec<_>> = cluster
        .bases
        .iter()
        .map(|basis| basis.parameters.iter().map(|&slot| position(slot)).collect())
        .collect();
    let (zero, mut work) = (Affine::<N>::constant(Interval::ZERO), 0);
    for (number, template) in templates.iter().enumerate() {
        let mut steps =
            template.reachable(cluster.bases.iter().filter_map(|basis| basis.nodes[number]));
        let mut forms = vec![zero; template.nodes.len()];
        for (index, data) in template.data.iter().enumerate() {
            for &at in &steps {
                forms[at] = match template.nodes[at] {
                    Node::One => Affine::constant(Interval::ONE),
                    Node::Variable(slot) => Affine::variable(position(slot), bounds[slot]),
                    Node::Datum(column) => Affine::constant(data[column]),
                    Node::Add(a, b) => forms[a].plus(&forms[b]),
                    Node::Mul(a, b) => forms[a].times(&forms[b]),
                    Node::Power(a, exponent) => apply(&forms[a], |x| Band::of_power(x, exponent))?,
                    Node::Unary(function, a) => {
                        apply(&forms[a], |x| Band::of_function(function, x))?
                    }
                    Node::LogOfBase(a) => apply(&forms[a], |x| {
                        Band::of_function(
                            Unary::Log,
                            if x.hi == 0.0 { Interval::new(0.0, UNDERFLOW) } else { x },
                        )
                    })?,
                };
            }
            for ((enclosure, basis), positions) in
                enclosures.iter_mut().zip(&cluster.bases).zip(&positions)
            {
                enclosure.push(
                    basis.nodes[number].map_or(&zero, |node| &forms[node]),
                    positions,
                    len,
                );
            }
            if index == 0 {
                steps = with_data(template, &steps);
            }
        }
        let price = |&at: &usize| {
            if template.nodes[at].operands().count() == 1 { 60 } else { 8 + 2 * N as u64 }
        };
        work += 300 + template.data.len() as u64 * (10 + steps.iter().map(price).sum::<u64>());
    }
    Ok((enclosures, work))
}

#[inline(always)]
fn apply<const N: usize>(
    argument: &Affine<N>,
    band: impl Fn(Interval) -> Band,
) -> Result<Affine<N>, Infeasible> {
    let band = band(argument.range);
    if band.image.is_empty() { Err(Infeasible) } else { Ok(argument.through(band)) }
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
    #[inline(always)]
    fn push<const N: usize>(&mut self, form: &Affine<N>, positions: &[usize], len: usize) {
        let size = form.centre.abs() + form.radius();
        let is_usable = size < HOPELESS;
        self.centres.push(if is_usable { form.centre } else { 0.0 });
        self.errors.push(if is_usable {
            form.error + accumulated(super::lanes::depth(len) + N) * size
        } else {
            HOPELESS
        });
        self.ranges.push(form.range);
        let share = 1.0 / (form.smears.iter().sum::<f64>() + 1e-300);
        for ((slopes, blames), &at) in self.slopes.iter_mut().zip(&mut self.blames).zip(positions) {
            slopes.push(if is_usable { form.slopes[at] } else { 0.0 });
            blames.push(form.smears[at] * share);
        }
    }

    pub fn bytes(&self) -> usize {
        (4 + 2 * self.slopes.len()) * size_of_val(&*self.centres) + 200
    }
}
