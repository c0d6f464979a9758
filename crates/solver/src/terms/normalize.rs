//! From the graph's binary operations to flat sums and products.
//!
//! A subexpression with one user is moved into it, so a sum of any length costs linear time.
//! One with several users becomes a term that they share.

use qmod_interval::Unary;
use qmod_model::limits::{Limits, Stop};
use qmod_model::{Goal, Graph, Model, Node, NodeId, Number, Sense};

use super::polynomial::Monomial;
use super::scaling::{Scaling, Unit};
use super::{Linear, Requirement, Term, TermId, Terms};
use crate::tuning::terms::normalize::*;

/// Exponents above this are nested instead of combined, so that they cannot overflow.
const MAX_COMBINED_EXPONENT: u32 = 1024;

/// An expression that its user may still take apart.
#[derive(Clone)]
enum Operand {
    Sum(Linear),
    Product(Number, Vec<(TermId, u32)>),
}

impl Operand {
    fn of(term: TermId) -> Self {
        Self::Product(Number::ONE, vec![(term, 1)])
    }

    fn scaled(self, factor: &Number) -> Self {
        match self {
            _ if factor.is_one() => self,
            Self::Product(scale, factors) => Self::Product(&scale * factor, factors),
            Self::Sum(mut sum) => {
                sum.constant = &sum.constant * factor;
                for part in &mut sum.parts {
                    part.1 = &part.1 * factor;
                }
                Self::Sum(sum)
            }
        }
    }
}

struct Normalizer<'a> {
    graph: &'a Graph,
    units: &'a [Unit],
    terms: Terms,
    users: Vec<u32>,
    pending: Vec<Option<Operand>>,
}

/// A model's constraints and objective as terms.
pub(crate) struct Normalized {
    pub terms: Terms,
    pub constraints: Vec<Requirement>,
    /// Negated for `maximize`.
    pub objective: Option<TermId>,
}

impl Normalized {
    /// With the variables and the objective in the given units.
    pub fn new(model: &Model, scaling: &Scaling, limits: &Limits) -> Result<Self, Stop> {
        let conditions = model.constraints.iter().map(|constraint| constraint.condition);
        let mut roots: Vec<_> = conditions.clone().map(|c| (c.value, Number::ONE)).collect();
        if let Goal::Optimize(sense, objective) = model.goal {
            let factor = scaling.objective.inverse().exactly();
            roots.push((objective, if sense == Sense::Maximize { -&factor } else { factor }));
        }
        let (terms, ids) = normalize(&model.graph, &scaling.variables, &roots, limits)?;
        let constraints =
            conditions.zip(&ids).map(|(c, &term)| Requirement { term, relation: c.relation });
        let objective = ids.get(model.constraints.len()).copied();
        Ok(Self { terms, constraints: constraints.collect(), objective })
    }
}

/// The term for each root, times its factor, with the variables in the given units.
fn normalize(
    graph: &Graph,
    units: &[Unit],
    roots: &[(NodeId, Number)],
    limits: &Limits,
) -> Result<(Terms, Vec<TermId>), Stop> {
    let nodes = graph.reachable(roots.iter().map(|root| root.0));
    let mut users = vec![0; graph.len()];
    let operands = nodes.iter().flat_map(|&id| graph.node(id).operands());
    for id in operands.chain(roots.iter().map(|root| root.0)) {
        users[id.index()] += 1;
    }

    let terms = Terms::new(units.len());
    let mut normalizer =
        Normalizer { graph, units, terms, users, pending: vec![None; graph.len()] };
    for id in nodes.into_iter().filter(|&id| graph.as_number(id).is_none()) {
        limits.check()?;
        let mut form = normalizer.build(graph.node(id));
        if normalizer.users[id.index()] > 1 {
            form = normalizer.shared(form);
        }
        normalizer.pending[id.index()] = Some(form);
    }
    let root_term = |(id, factor): &(NodeId, Number)| {
        let form = normalizer.take(*id).scaled(factor);
        limits.check().map(|()| normalizer.term(form))
    };
    let ids = roots.iter().map(root_term).collect::<Result<_, _>>()?;
    Ok((normalizer.terms, ids))
}

impl Normalizer<'_> {
    fn take(&mut self, id: NodeId) -> Operand {
        let form = &mut self.pending[id.index()];
        let form = if self.users[id.index()] > 1 { form.clone() } else { form.take() };
        form.unwrap_or_else(|| {
            let number = self.graph.as_number(id).expect("only numbers have no form");
            Operand::Sum(Linear::constant(number.clone()))
        })
    }

    fn operand(&mut self, id: NodeId) -> TermId {
        let form = self.take(id);
        self.term(form)
    }

    fn build(&mut self, node: Node) -> Operand {
        let term = match node {
            Node::Rational | Node::Pi => unreachable!("numbers are not built"),
            Node::Variable(index) => {
                return Operand::of(TermId(index)).scaled(&self.units[index as usize].exactly());
            }
            Node::Neg(a) => return self.take(a).scaled(&Number::from(-1)),
            Node::Add(a, b) => return self.add(a, b, 1),
            Node::Sub(a, b) => return self.add(a, b, -1),
            Node::Mul(a, b) => return self.multiply(a, b),
            Node::Div(a, b) => return self.divide(a, b),
            Node::Power(a, exponent) if exponent > 0 => return self.power(a, exponent),
            Node::Power(a, exponent) => Term::InversePower(self.operand(a), exponent),
            Node::Unary(function, a) => return self.apply(function, a),
            Node::Binary(function, a, b) => {
                Term::Binary(function, self.operand(a), self.operand(b))
            }
            Node::If(condition, then, otherwise) => Term::If {
                test: self.operand(condition.value),
                relation: condition.relation,
                then: self.operand(then),
                otherwise: self.operand(otherwise),
            },
        };
        Operand::of(self.terms.intern(term))
    }

    /// Takes the sign out of an even or odd function, so that `sin(a - b)` and `sin(b - a)` meet.
    fn apply(&mut self, function: Unary, argument: NodeId) -> Operand {
        use Unary::*;
        let argument = self.take(argument);
        let argument = self.as_sum(argument);
        let argument = self.terms.collect(argument);
        let sign = leading_sign(&argument);
        let (inner, outer) = match function {
            Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh | Sign | Cbrt | Erf => {
                (sign.clone(), sign)
            }
            Cos | Cosh | Abs => (sign, Number::ONE),
            Sqrt | Exp | Log | Log10 | Acos | Acosh | Floor | Ceil | Erfc | Gamma | Lgamma
            | Ordered(..) => (Number::ONE, Number::ONE),
        };
        let argument = self.term(Operand::Sum(argument).scaled(&inner));
        Operand::of(self.terms.intern(Term::Unary(function, argument))).scaled(&outer)
    }

    fn add(&mut self, a: NodeId, b: NodeId, sign: i32) -> Operand {
        let (a, b) = (self.take(a), self.take(b).scaled(&sign.into()));
        let (a, b) = (self.as_sum(a), self.as_sum(b));
        Operand::Sum(Linear { constant: &a.constant + &b.constant, parts: join(a.parts, b.parts) })
    }

    fn multiply(&mut self, a: NodeId, b: NodeId) -> Operand {
        for (constant, rest) in [(a, b), (b, a)] {
            if let Some(factor) = self.graph.as_number(constant) {
                return self.take(rest).scaled(factor);
            }
        }
        let (a, b) = (self.take(a), self.take(b));
        let (a, b) = (self.as_product(a), self.as_product(b));
        Operand::Product(&a.0 * &b.0, join(a.1, b.1))
    }

    fn divide(&mut self, a: NodeId, b: NodeId) -> Operand {
        if let Some(factor) = self.graph.as_number(b).and_then(Number::reciprocal) {
            return self.take(a).scaled(&factor);
        }
        let (numerator, divisor) = (self.take(a), self.operand(b));
        let (scale, factors) = self.as_product(numerator);
        let quotient = if factors.is_empty() {
            Term::InversePower(divisor, -1)
        } else {
            Term::Quotient(self.terms.power_product(factors), divisor)
        };
        Operand::of(self.terms.intern(quotient)).scaled(&scale)
    }

    fn power(&mut self, base: NodeId, exponent: i32) -> Operand {
        let base = self.take(base);
        let (scale, mut factors) = self.as_product(base);
        let size = exponent.unsigned_abs();
        if factors.iter().any(|factor| factor.1.saturating_mul(size) > MAX_COMBINED_EXPONENT) {
            let base = self.term(Operand::Product(scale, factors));
            return Operand::of(self.terms.product(Monomial::power(base, size)));
        }
        for factor in factors.iter_mut() {
            factor.1 *= size;
        }
        Operand::Product(scale.power(exponent).expect("the exponent is positive"), factors)
    }

    /// A form that is cheap to copy.
    fn shared(&mut self, form: Operand) -> Operand {
        match self.as_product(form) {
            (scale, factors) if factors.len() > MAX_COPIED_FACTORS => {
                Operand::of(self.terms.power_product(factors)).scaled(&scale)
            }
            (scale, factors) => Operand::Product(scale, factors),
        }
    }

    fn as_sum(&mut self, form: Operand) -> Linear {
        match form {
            Operand::Sum(sum) => sum,
            Operand::Product(scale, factors) if factors.is_empty() => Linear::constant(scale),
            Operand::Product(scale, factors) => {
                Linear::single(self.terms.power_product(factors), scale)
            }
        }
    }

    fn as_product(&mut self, form: Operand) -> (Number, Vec<(TermId, u32)>) {
        let mut sum = match form {
            Operand::Product(scale, factors) => return (scale, factors),
            Operand::Sum(sum) => self.terms.collect(sum),
        };
        match sum.parts.len() {
            0 => (sum.constant, Vec::new()),
            1 if sum.constant.is_zero() => {
                let (term, scale) = sum.parts.remove(0);
                (scale, vec![(term, 1)])
            }
            _ => {
                let sign = leading_sign(&sum);
                let term = self.term(Operand::Sum(sum).scaled(&sign));
                (sign, vec![(term, 1)])
            }
        }
    }

    fn term(&mut self, form: Operand) -> TermId {
        let sum = self.as_sum(form);
        self.terms.sum(sum)
    }
}

/// -1 when the first coefficient is negative, else 1.
fn leading_sign(sum: &Linear) -> Number {
    let is_negative =
        sum.parts.first().and_then(|part| part.1.sign()).is_some_and(|sign| sign.is_lt());
    Number::from(if is_negative { -1 } else { 1 })
}

/// Concatenates in any order, at the cost of the shorter list.
fn join<T>(a: Vec<T>, b: Vec<T>) -> Vec<T> {
    let (mut longer, shorter) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    longer.extend(shorter);
    longer
}
