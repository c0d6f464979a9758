//! Turns conditions on expressions into conditions on polynomials.
//!
//! Each reciprocal and each root gets a new unknown: `u * d = 1` for `u = 1/d` (Rabinowitsch's
//! trick), and `s^2 = a` with `s >= 0` for `s = sqrt(a)`. These have one real solution where the
//! expression is defined and none elsewhere, so points correspond one to one.

use qmod_interval::{Binary, Interval, Unary};
use qmod_model::{Condition, Graph, Node, NodeId, Rational, Relation};

use super::meter::{Attempt, GaveUp, Meter, require};
use super::monomial::{MAX_PARAMETERS, MAX_UNKNOWNS, Monomial};
use super::polynomial::{Expansion, Polynomial};
use crate::tuning::system::*;

/// What becomes of irrational constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Constants {
    /// Roots get unknowns, like any other. The rest cannot be expressed.
    Exact,
    /// Each is a parameter, of which only an enclosure is known.
    Parameters,
}

impl Constants {
    /// The enclosure of a node that becomes a parameter. Sums and products are multiplied out.
    fn parameter(self, graph: &Graph, id: NodeId) -> Option<Interval> {
        let is_atom =
            matches!(graph.node(id), Node::Pi | Node::Unary(..) | Node::Binary(..) | Node::If(..));
        let number = graph.as_number(id).filter(|_| is_atom && self == Self::Parameters)?;
        Some(number.enclosure())
    }
}

#[derive(Debug, Default)]
pub(super) struct System {
    /// The model's variables come first, as [`unknown_of`] orders them.
    pub unknowns: usize,
    pub parameters: Vec<Interval>,
    pub equations: Vec<Polynomial>,
    pub inequalities: Vec<(Polynomial, Relation)>,
}

/// The last variable is the least unknown, as is the custom.
pub(super) fn unknown_of(variable: usize, variables: usize) -> usize {
    variables - 1 - variable
}

/// For each node, whether a [`System`] can express it.
pub(super) fn algebraic_nodes(graph: &Graph, constants: Constants) -> Vec<bool> {
    let mut is_algebraic = Vec::with_capacity(graph.len());
    for id in graph.ids() {
        let is_known = match graph.node(id) {
            Node::Pi | Node::If(..) | Node::Binary(Binary::Atan2, ..) => false,
            Node::Unary(function, _) => matches!(function, Unary::Sqrt | Unary::Abs),
            Node::Binary(Binary::Pow, _, exponent) => fraction(graph, exponent).is_some(),
            _ => true,
        };
        let has_known_operands =
            graph.node(id).operands().all(|operand| is_algebraic[operand.index()]);
        is_algebraic
            .push(is_known && has_known_operands || constants.parameter(graph, id).is_some());
    }
    is_algebraic
}

/// The numerator and denominator of a small exponent other than zero.
fn fraction(graph: &Graph, exponent: NodeId) -> Option<(i32, u32)> {
    let exponent = graph.as_rational(exponent)?;
    let numerator = i32::try_from(exponent.numerator()).ok()?;
    let denominator = u32::try_from(exponent.denominator()).ok()?;
    (numerator != 0 && denominator <= MAX_ROOT_DEGREE).then_some((numerator, denominator))
}

impl System {
    /// The conditions must be on [`algebraic_nodes`].
    pub async fn new(
        graph: &Graph,
        variables: usize,
        conditions: &[Condition],
        constants: Constants,
        meter: &Meter,
    ) -> Attempt<Self> {
        let mut uses = vec![0; graph.len()];
        for condition in conditions {
            uses[condition.value.index()] += 1;
        }
        for id in graph.ids().rev() {
            if uses[id.index()] > 0 && constants.parameter(graph, id).is_none() {
                for operand in graph.node(id).operands() {
                    uses[operand.index()] += 1;
                }
            }
        }
        let nodes: Vec<_> = graph.ids().filter(|id| uses[id.index()] > 0).collect();
        let mut lowering = Lowering {
            graph,
            meter,
            variables,
            system: Self { unknowns: variables, ..Self::default() },
            expansions: vec![Expansion::default(); graph.len()],
            uses,
            kept_terms: 0,
            reciprocals: Vec::new(),
        };
        for id in nodes {
            let expansion = match constants.parameter(graph, id) {
                Some(enclosure) => lowering.new_parameter(enclosure)?,
                None => lowering.expand(id).await?,
            };
            lowering.kept_terms += expansion.len();
            require(lowering.kept_terms <= MAX_KEPT_TERMS)?;
            lowering.expansions[id.index()] = expansion;
        }
        for condition in conditions {
            let value = lowering.operand(condition.value).await;
            lowering.impose(value, condition.relation).await?;
        }
        Ok(lowering.system)
    }

    /// The greatest degree of an equation.
    pub fn degree(&self) -> usize {
        let monomials = self.equations.iter().flat_map(|equation| &equation.monomials);
        monomials.map(Monomial::degree).max().unwrap_or(0)
    }
}

struct Lowering<'a> {
    graph: &'a Graph,
    meter: &'a Meter,
    variables: usize,
    system: System,
    /// By node. An expansion is moved out at its last use.
    expansions: Vec<Expansion>,
    uses: Vec<u32>,
    kept_terms: usize,
    /// Each denominator, and the unknown that is its reciprocal.
    reciprocals: Vec<(Expansion, Expansion)>,
}

impl Lowering<'_> {
    async fn expand(&mut self, id: NodeId) -> Attempt<Expansion> {
        let (node, meter) = (self.graph.node(id), self.meter);
        let mut operands = [Expansion::default(), Expansion::default()];
        for (expansion, operand) in operands.iter_mut().zip(node.operands()) {
            *expansion = self.operand(operand).await;
        }
        let [a, b] = operands;
        match node {
            Node::Rational => {
                Ok(Expansion::constant(self.graph.as_rational(id).ok_or(GaveUp)?.clone()))
            }
            Node::Variable(index) => Ok(Expansion::monomial(Monomial::unknown(unknown_of(
                index as usize,
                self.variables,
            )))),
            Node::Neg(_) => Ok(a.negated()),
            Node::Add(..) => a.plus(b, meter).await,
            Node::Sub(..) => a.plus(b.negated(), meter).await,
            Node::Mul(..) => a.times(&b, meter).await,
            Node::Div(..) => a.times(&self.reciprocal(b).await?, meter).await,
            Node::Power(_, exponent) => self.power(a, exponent).await,
            Node::Unary(Unary::Sqrt, _) => self.root(a, 2).await,
            Node::Unary(Unary::Abs, _) => self.abs(a).await,
            Node::Binary(Binary::Pow, _, exponent) => {
                let (numerator, denominator) = fraction(self.graph, exponent).ok_or(GaveUp)?;
                let root = self.root(a, denominator).await?;
                self.power(root, numerator).await
            }
            Node::Binary(function @ (Binary::Min | Binary::Max), ..) => {
                let gap = self.abs(a.clone().plus(b.clone().negated(), meter).await?).await?;
                let gap = if function == Binary::Max { gap } else { gap.negated() };
                let half = Expansion::constant(Rational::ONE / Rational::from(2));
                a.plus(b, meter).await?.plus(gap, meter).await?.times(&half, meter).await
            }
            _ => Err(GaveUp),
        }
    }

    async fn operand(&mut self, id: NodeId) -> Expansion {
        self.uses[id.index()] -= 1;
        let expansion = &mut self.expansions[id.index()];
        if self.uses[id.index()] == 0 {
            self.kept_terms -= expansion.len();
            return std::mem::take(expansion);
        }
        self.meter.spend(50 + 30 * expansion.len()).await;
        expansion.clone()
    }

    async fn power(&mut self, base: Expansion, exponent: i32) -> Attempt<Expansion> {
        let base = if exponent < 0 { self.reciprocal(base).await? } else { base };
        base.power(exponent.unsigned_abs(), self.meter).await
    }

    async fn reciprocal(&mut self, denominator: Expansion) -> Attempt<Expansion> {
        if let Some(constant) = denominator.as_constant() {
            return Ok(Expansion::constant(Rational::ONE / constant));
        }
        if let Some((_, known)) = self.reciprocals.iter().find(|(other, _)| *other == denominator) {
            return Ok(known.clone());
        }
        let unknown = self.new_unknown()?;
        let product = unknown.times(&denominator, self.meter).await?;
        self.equate(product, Expansion::constant(Rational::ONE)).await?;
        self.reciprocals.push((denominator, unknown.clone()));
        Ok(unknown)
    }

    async fn abs(&mut self, value: Expansion) -> Attempt<Expansion> {
        self.root(value.power(2, self.meter).await?, 2).await
    }

    /// The root that is not negative.
    async fn root(&mut self, radicand: Expansion, degree: u32) -> Attempt<Expansion> {
        let unknown = self.new_unknown()?;
        self.equate(unknown.power(degree, self.meter).await?, radicand).await?;
        self.impose(unknown.clone().negated(), Relation::LessOrEqual).await?;
        Ok(unknown)
    }

    fn new_unknown(&mut self) -> Attempt<Expansion> {
        require(self.system.unknowns < MAX_UNKNOWNS)?;
        self.system.unknowns += 1;
        Ok(Expansion::monomial(Monomial::unknown(self.system.unknowns - 1)))
    }

    fn new_parameter(&mut self, enclosure: Interval) -> Attempt<Expansion> {
        require(self.system.parameters.len() < MAX_PARAMETERS)?;
        self.system.parameters.push(enclosure);
        Ok(Expansion::monomial(Monomial::parameter(self.system.parameters.len() - 1)))
    }

    async fn equate(&mut self, left: Expansion, right: Expansion) -> Attempt<()> {
        self.impose(left.plus(right.negated(), self.meter).await?, Relation::Equal).await
    }

    async fn impose(&mut self, value: Expansion, relation: Relation) -> Attempt<()> {
        let polynomial = value.cleared(self.meter).await?;
        self.kept_terms += value.len();
        match relation {
            Relation::Equal => self.system.equations.push(polynomial),
            _ => self.system.inequalities.push((polynomial, relation)),
        }
        require(self.kept_terms <= MAX_KEPT_TERMS)
    }
}
