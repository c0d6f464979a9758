//! The graph's constructors, which fold constants exactly as they go.
//!
//! No rule here widens the set where an expression is defined: an operand is dropped only when
//! it is total, so `0/x`, `0*sqrt(x)` and `log(x) - log(x)` keep their conditions.

use qmod_interval::{Binary, Unary};

use super::graph::{Condition, Graph, Node, NodeId, Relation};
use super::number::Rational;

impl Graph {
    pub fn integer(&mut self, value: i64) -> NodeId {
        self.rational(value.into())
    }

    pub fn pi(&mut self) -> NodeId {
        self.intern(Node::Pi)
    }

    pub fn variable(&mut self, index: usize) -> NodeId {
        self.intern(Node::Variable(index as u32))
    }

    pub fn is_zero(&self, id: NodeId) -> bool {
        self.as_rational(id).is_some_and(Rational::is_zero)
    }

    pub fn is_one(&self, id: NodeId) -> bool {
        self.as_rational(id).is_some_and(Rational::is_one)
    }

    pub fn neg(&mut self, a: NodeId) -> NodeId {
        match self.node(a) {
            Node::Neg(inner) => inner,
            _ => self.intern(Node::Neg(a)),
        }
    }

    pub fn add(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match (a, b) {
            (zero, rest) | (rest, zero) if self.is_zero(zero) => rest,
            _ => self.intern(Node::Add(a, b)),
        }
    }

    pub fn sub(&mut self, a: NodeId, b: NodeId) -> NodeId {
        if self.is_zero(b) {
            a
        } else if self.is_zero(a) {
            self.neg(b)
        } else if a == b && self.is_total(a) {
            self.integer(0)
        } else {
            self.intern(Node::Sub(a, b))
        }
    }

    pub fn mul(&mut self, a: NodeId, b: NodeId) -> NodeId {
        match (a, b) {
            (one, rest) | (rest, one) if self.is_one(one) => rest,
            (zero, rest) | (rest, zero) if self.is_zero(zero) && self.is_total(rest) => zero,
            _ if a == b => self.power(a, 2),
            _ => self.intern(Node::Mul(a, b)),
        }
    }

    pub fn div(&mut self, a: NodeId, b: NodeId) -> NodeId {
        if self.is_one(b) { a } else { self.intern(Node::Div(a, b)) }
    }

    /// A whole power, defined for negative bases too.
    pub fn power(&mut self, base: NodeId, exponent: i32) -> NodeId {
        match exponent {
            0 => {
                let one = self.integer(1);
                self.where_defined(one, base)
            }
            1 => base,
            _ => self.intern(Node::Power(base, exponent)),
        }
    }

    /// `value`, but defined only where `guard` is too.
    pub fn where_defined(&mut self, value: NodeId, guard: NodeId) -> NodeId {
        let zero = self.integer(0);
        let nothing = self.mul(zero, guard);
        self.add(value, nothing)
    }

    pub fn unary(&mut self, function: Unary, a: NodeId) -> NodeId {
        self.intern(Node::Unary(function, a))
    }

    /// [`Binary::Pow`] needs a base of at least zero: for `a^b` as written, use [`Graph::raise`].
    pub fn binary(&mut self, function: Binary, a: NodeId, b: NodeId) -> NodeId {
        self.intern(Node::Binary(function, a, b))
    }

    /// `base^exponent` as the language means it; `None` for a whole exponent beyond ±2^30.
    pub fn raise(&mut self, base: NodeId, exponent: NodeId) -> Option<NodeId> {
        match self.as_rational(exponent).filter(|value| value.is_int()) {
            Some(whole) => {
                let whole = i32::try_from(whole.numerator()).ok()?;
                (whole.unsigned_abs() <= 1 << 30).then(|| self.power(base, whole))
            }
            None => Some(self.binary(Binary::Pow, base, exponent)),
        }
    }

    pub fn choose(&mut self, condition: Condition, then: NodeId, otherwise: NodeId) -> NodeId {
        match self.decide(condition) {
            Some(true) => then,
            Some(false) => otherwise,
            None => self.intern(Node::If(condition, then, otherwise)),
        }
    }

    /// The `roots`, with each variable that has a replacement replaced.
    pub fn substitute(&mut self, roots: &[NodeId], replacements: &[Option<NodeId>]) -> Vec<NodeId> {
        let mut images: Vec<_> = self.ids().collect();
        for id in self.reachable(roots.iter().copied()) {
            let image = |operand: NodeId| images[operand.index()];
            images[id.index()] = match self.node(id) {
                Node::Variable(index) => replacements[index as usize].unwrap_or(id),
                node if node.operands().all(|operand| image(operand) == operand) => id,
                Node::Rational | Node::Pi => id,
                Node::Neg(a) => self.neg(image(a)),
                Node::Add(a, b) => self.add(image(a), image(b)),
                Node::Sub(a, b) => self.sub(image(a), image(b)),
                Node::Mul(a, b) => self.mul(image(a), image(b)),
                Node::Div(a, b) => self.div(image(a), image(b)),
                Node::Power(a, exponent) => self.power(image(a), exponent),
                Node::Unary(function, a) => self.unary(function, image(a)),
                Node::Binary(function, a, b) => self.binary(function, image(a), image(b)),
                Node::If(test, a, b) => {
                    self.choose(Condition { value: image(test.value), ..test }, image(a), image(b))
                }
            };
        }
        roots.iter().map(|root| images[root.index()]).collect()
    }

    /// The truth of a condition on constants, when it is defined and certain.
    pub fn decide(&self, condition: Condition) -> Option<bool> {
        condition.relation.decide(self.as_number(condition.value)?)
    }

    pub fn compare(&mut self, left: NodeId, relation: Relation, right: NodeId) -> Condition {
        Condition { value: self.sub(left, right), relation }
    }

    pub fn not(&mut self, condition: Condition) -> Condition {
        let (value, relation) = match condition.relation {
            Relation::Equal => (self.unary(Unary::Abs, condition.value), Relation::Less),
            Relation::LessOrEqual => (condition.value, Relation::Less),
            Relation::Less => (condition.value, Relation::LessOrEqual),
        };
        Condition { value: self.neg(value), relation }
    }

    /// Defined only where both conditions are.
    pub fn and(&mut self, a: Condition, b: Condition) -> Condition {
        self.join(Binary::Max, a, b)
    }

    /// Defined only where both conditions are.
    pub fn or(&mut self, a: Condition, b: Condition) -> Condition {
        self.join(Binary::Min, a, b)
    }

    /// Joins two conditions as numbers that are -1 when true and 1 when false.
    fn join(&mut self, function: Binary, a: Condition, b: Condition) -> Condition {
        let (yes, no) = (self.integer(-1), self.integer(1));
        let (a, b) = (self.choose(a, yes, no), self.choose(b, yes, no));
        Condition { value: self.binary(function, a, b), relation: Relation::Less }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tenths_add_exactly() {
        let mut graph = Graph::default();
        let [one, two, three] =
            [1, 2, 3].map(|n| graph.rational(Rational::from(n) / Rational::from(10)));
        assert_eq!(graph.add(one, two), three);
    }

    #[test]
    fn only_total_operands_are_dropped() {
        let mut graph = Graph::default();
        let (x, zero) = (graph.variable(0), graph.integer(0));
        let log = graph.unary(Unary::Log, x);
        assert_eq!([graph.mul(zero, x), graph.sub(x, x)], [zero, zero]);
        for kept in
            [graph.mul(zero, log), graph.sub(log, log), graph.div(zero, x), graph.power(log, 0)]
        {
            assert!(!graph.is_total(kept));
        }
    }

    #[test]
    fn truncation_forgets_shared_nodes() {
        let mut graph = Graph::default();
        let x = graph.variable(0);
        let seven = graph.integer(7);
        graph.add(x, seven);
        graph.truncate(1);
        let pi = graph.pi();
        assert_ne!(graph.integer(7), pi);
        assert_eq!(graph.len(), 3);
    }
}
