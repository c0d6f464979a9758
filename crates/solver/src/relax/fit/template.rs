//! Residuals that differ only in their data share one template.

use qmod_interval::{Binary, Interval, Unary};
use rustc_hash::FxHashMap;

use crate::eval::{Op, Slot};
use crate::system::System;
use crate::tuning::relax::fit_template::*;

/// Operands are the numbers of earlier nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    One,
    Variable(Slot),
    /// By its position in each residual's data.
    Datum(usize),
    Add(usize, usize),
    Mul(usize, usize),
    Power(usize, i32),
    Unary(Unary, usize),
    /// The logarithm of a power's base, which may be zero.
    LogOfBase(usize),
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = usize> {
        let operands = match self {
            Self::One | Self::Variable(_) | Self::Datum(_) => [None, None],
            Self::Power(a, _) | Self::Unary(_, a) | Self::LogOfBase(a) => [Some(a), None],
            Self::Add(a, b) | Self::Mul(a, b) => [Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}

pub(super) struct Template {
    pub nodes: Vec<Node>,
    pub root: usize,
    /// For each residual.
    pub data: Vec<Vec<Interval>>,
}

/// Each residual is a slot times a factor. `None` if one is too long, or has no band.
pub(super) fn templates(
    system: &System,
    residuals: impl Iterator<Item = (Interval, Slot)>,
) -> Option<Vec<Template>> {
    let (mut templates, mut known) = (Vec::<Template>::new(), FxHashMap::default());
    for (factor, slot) in residuals {
        let mut writer =
            Writer { system, nodes: Vec::new(), data: Vec::new(), written: FxHashMap::default() };
        let residual = writer.write(slot, MAX_NODES)?;
        let root = writer.scaled(factor, residual);
        let number = *known.entry(writer.nodes).or_insert_with_key(|nodes| {
            templates.push(Template { nodes: nodes.clone(), root, data: Vec::new() });
            templates.len() - 1
        });
        templates[number].data.push(writer.data);
    }
    Some(templates)
}

struct Writer<'a> {
    system: &'a System<'a>,
    nodes: Vec<Node>,
    data: Vec<Interval>,
    written: FxHashMap<Slot, usize>,
}

impl Writer<'_> {
    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn datum(&mut self, value: Interval) -> usize {
        self.data.push(value);
        self.push(Node::Datum(self.data.len() - 1))
    }

    fn scaled(&mut self, factor: Interval, node: usize) -> usize {
        if factor == Interval::ONE {
            return node;
        }
        let factor = self.datum(factor);
        self.push(Node::Mul(factor, node))
    }

    fn write(&mut self, slot: Slot, depth: usize) -> Option<usize> {
        if let Some(&node) = self.written.get(&slot) {
            return Some(node);
        }
        let (system, depth) =
            (self.system, depth.checked_sub(1).filter(|_| self.nodes.len() < MAX_NODES)?);
        let node = match system.tape.ops[slot] {
            Op::Variable if system.model().variables[slot].is_fixed() => {
                return Some(self.datum(system.outer[slot]));
            }
            Op::Variable => Node::Variable(slot),
            Op::Constant(value) => return Some(self.datum(value)),
            Op::Sum(ref sum) => {
                let mut total = (sum.constant != Interval::ZERO).then(|| self.datum(sum.constant));
                for part in &sum.parts {
                    let term = self.write(part.slot, depth)?;
                    let term = self.scaled(part.weight, term);
                    total = Some(total.map_or(term, |total| self.push(Node::Add(total, term))));
                }
                self.written.insert(slot, total?);
                return total;
            }
            Op::Mul(a, b) => Node::Mul(self.write(a, depth)?, self.write(b, depth)?),
            Op::Div(a, b) => {
                let (a, b) = (self.write(a, depth)?, self.write(b, depth)?);
                Node::Mul(a, self.push(Node::Power(b, -1)))
            }
            Op::Power(a, exponent) => Node::Power(self.write(a, depth)?, exponent),
            Op::Unary(function, a) => Node::Unary(function, self.write(a, depth)?),
            Op::Binary(Binary::Pow, a, b) => {
                let (base, exponent) = (self.write(a, depth)?, self.write(b, depth)?);
                let logarithm = self.push(Node::LogOfBase(base));
                Node::Unary(Unary::Exp, self.push(Node::Mul(exponent, logarithm)))
            }
            Op::Binary(..) | Op::If { .. } | Op::Univariate(..) | Op::Entropy(..) => return None,
        };
        let node = self.push(node);
        self.written.insert(slot, node);
        Some(node)
    }
}
