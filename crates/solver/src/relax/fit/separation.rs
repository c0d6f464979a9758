//! Takes the residuals apart as `Σ b * φ(θ)`, as variable projection does (Golub and Pereyra, 1973).
//! The linear parameters `b` then need no branching.

use std::collections::{BTreeMap, BTreeSet};

use super::template::{Node, Template};
use crate::eval::Slot;

/// One `φ`.
pub(super) struct Basis {
    /// Its `b`. One basis function has none, and stands by itself.
    pub coefficient: Option<Slot>,
    /// For each template, its node there, unless it is zero.
    pub nodes: Vec<Option<usize>>,
    /// The parameters that it depends on.
    pub parameters: Vec<Slot>,
}

/// Basis functions that share parameters with one another, and with no others.
pub(super) struct Cluster {
    pub bases: Vec<Basis>,
    pub parameters: Vec<Slot>,
}

/// Adds the basis functions' nodes to the templates.
pub(super) fn separate(templates: &mut [Template], variables: &[Slot]) -> Vec<Cluster> {
    let mut linear = Vec::new();
    for &variable in variables {
        linear.push(variable);
        if !linear_in(templates, &linear) {
            linear.pop();
        }
    }
    let parts: Vec<_> =
        templates.iter_mut().map(|template| take_apart(template, &linear)).collect();
    let mut clusters: Vec<Cluster> = Vec::new();
    for coefficient in [None].into_iter().chain(linear.into_iter().map(Some)) {
        let nodes: Vec<_> = parts.iter().map(|parts| parts.get(&coefficient).copied()).collect();
        let mut parameters = BTreeSet::new();
        for (template, node) in templates.iter().zip(&nodes) {
            parameters.extend(template.reachable(node.iter().copied()).into_iter().filter_map(
                |at| match template.nodes[at] {
                    Node::Variable(slot) => Some(slot),
                    _ => None,
                },
            ));
        }
        let mut bases =
            vec![Basis { coefficient, nodes, parameters: parameters.iter().copied().collect() }];
        let own = parameters.clone();
        for joined in clusters
            .extract_if(.., |cluster| cluster.parameters.iter().any(|slot| own.contains(slot)))
        {
            parameters.extend(joined.parameters);
            bases.extend(joined.bases);
        }
        clusters.push(Cluster { bases, parameters: parameters.into_iter().collect() });
    }
    clusters
}

impl Template {
    /// The nodes that `roots` are made of, operands first.
    pub fn reachable(&self, roots: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut is_reached = vec![false; self.nodes.len()];
        roots.for_each(|root| is_reached[root] = true);
        for (at, node) in self.nodes.iter().enumerate().rev() {
            if is_reached[at] {
                node.operands().for_each(|operand| is_reached[operand] = true);
            }
        }
        (0..self.nodes.len()).filter(|&at| is_reached[at]).collect()
    }
}

/// Whether the residuals are affine in all these variables together.
pub(super) fn linear_in(templates: &[Template], variables: &[Slot]) -> bool {
    templates.iter().all(|template| degrees(template, variables)[template.root] <= 1)
}

/// Each node's degree in the variables: 0, 1, or 2 for anything else.
fn degrees(template: &Template, variables: &[Slot]) -> Vec<u8> {
    let mut degrees: Vec<u8> = Vec::new();
    for &node in &template.nodes {
        degrees.push(match node {
            Node::Variable(slot) => variables.contains(&slot).into(),
            Node::Add(a, b) => degrees[a].max(degrees[b]),
            Node::Mul(a, b) => (degrees[a] + degrees[b]).min(2),
            _ => 2 * u8::from(node.operands().any(|operand| degrees[operand] > 0)),
        });
    }
    degrees
}

/// The node that multiplies each linear parameter in the root, and the one that multiplies none.
fn take_apart(template: &mut Template, linear: &[Slot]) -> BTreeMap<Option<Slot>, usize> {
    let degrees = degrees(template, linear);
    let mut push = |node| {
        template.nodes.push(node);
        template.nodes.len() - 1
    };
    let one = push(Node::One);
    let mut parts: Vec<BTreeMap<Option<Slot>, usize>> = Vec::new();
    for at in 0..degrees.len() {
        let node = template.nodes[at];
        let mut push = |node| {
            template.nodes.push(node);
            template.nodes.len() - 1
        };
        parts.push(match node {
            Node::Variable(slot) if degrees[at] > 0 => BTreeMap::from([(Some(slot), one)]),
            Node::Add(a, b) if degrees[at] > 0 => {
                let mut sum = parts[a].clone();
                for (&coefficient, &part) in &parts[b] {
                    sum.entry(coefficient)
                        .and_modify(|total| *total = push(Node::Add(*total, part)))
                        .or_insert(part);
                }
                sum
            }
            Node::Mul(a, b) if degrees[at] > 0 => {
                let (varying, factor) = if degrees[a] > 0 { (a, b) } else { (b, a) };
                let mut times =
                    |part: usize| if part == one { factor } else { push(Node::Mul(factor, part)) };
                parts[varying]
                    .iter()
                    .map(|(&coefficient, &part)| (coefficient, times(part)))
                    .collect()
            }
            _ => BTreeMap::from([(None, at)]),
        });
    }
    parts.swap_remove(template.root)
}
