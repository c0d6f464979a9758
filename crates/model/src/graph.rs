//! The shared expression graph.
//!
//! Equal subexpressions are one node, and operands come before their users, so a pass is a loop
//! over the nodes and never a recursion. An irrational constant stays a formula: two of them can
//! share an enclosure and still differ.

use qmod_interval::{Binary, Interval, Unary};
use rustc_hash::FxHashMap;

use super::number::{Number, Rational};
use super::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a value compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    LessOrEqual,
    Less,
}

impl Relation {
    /// The closure of the values that satisfy the relation.
    pub fn closure(self) -> Interval {
        if self == Self::Equal { Interval::ZERO } else { Interval::NON_POSITIVE }
    }

    /// The closure of the values that do not.
    pub fn complement_closure(self) -> Interval {
        if self == Self::Equal { Interval::ENTIRE } else { Interval::NON_NEGATIVE }
    }

    /// Whether all of `values` satisfy the relation, or none does.
    pub fn decide_over(self, values: Interval) -> Option<bool> {
        let (always, never) = match self {
            Self::Equal => (values == Interval::ZERO, !values.contains(0.0)),
            Self::LessOrEqual => (values.hi <= 0.0, values.lo > 0.0),
            Self::Less => (values.hi < 0.0, values.lo >= 0.0),
        };
        (always || never).then_some(!never)
    }

    pub fn decide(self, number: &Number) -> Option<bool> {
        match number.sign() {
            Some(sign) => self.decide_over(Interval::point(f64::from(sign as i8))),
            None => self.decide_over(number.enclosure()),
        }
    }
}

/// `value = 0`, `value <= 0` or `value < 0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    pub value: NodeId,
    pub relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// [`Graph::as_rational`] gives its value.
    Rational,
    Pi,
    /// By position in the model's variables.
    Variable(u32),
    Neg(NodeId),
    Add(NodeId, NodeId),
    Sub(NodeId, NodeId),
    Mul(NodeId, NodeId),
    Div(NodeId, NodeId),
    /// A whole power other than 0 and 1.
    Power(NodeId, i32),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    /// Only the branch that is taken need be defined.
    If(Condition, NodeId, NodeId),
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = NodeId> {
        let operands = match self {
            Self::Rational | Self::Pi | Self::Variable(_) => [None; 3],
            Self::Neg(a) | Self::Power(a, _) | Self::Unary(_, a) => [Some(a), None, None],
            Self::Add(a, b)
            | Self::Sub(a, b)
            | Self::Mul(a, b)
            | Self::Div(a, b)
            | Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::If(condition, a, b) => [Some(condition.value), Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}

#[derive(Clone, Debug)]
struct Entry {
    node: Node,
    /// Present when no variable lies below.
    constant: Option<Box<Value>>,
    /// Present when a variable lies below, but has a say only in where the node is defined.
    fixed: Option<Box<Value>>,
    is_total: bool,
}

/// Expressions are added by the folding constructors of `fold.rs`.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    entries: Vec<Entry>,
    operations: FxHashMap<Node, NodeId>,
    rationals: FxHashMap<Rational, NodeId>,
}

impl Graph {
    #[expect(clippy::len_without_is_empty, reason = "only the size is ever asked for")]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Every node, operands first.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    pub fn node(&self, id: NodeId) -> Node {
        self.entries[id.index()].node
    }

    /// The value of an expression that has no variable.
    pub fn as_constant(&self, id: NodeId) -> Option<&Value> {
        self.entries[id.index()].constant.as_deref()
    }

    /// The value of an expression that has no variable and is certainly defined.
    pub fn as_number(&self, id: NodeId) -> Option<&Number> {
        self.as_constant(id)?.number()
    }

    pub fn as_rational(&self, id: NodeId) -> Option<&Rational> {
        self.as_number(id)?.exact()
    }

    /// The one value that an expression is known to have wherever it is defined, as `0/x` has.
    pub(super) fn fixed_value(&self, id: NodeId) -> Option<&Number> {
        self.constant_or_fixed(id)?.number()
    }

    fn constant_or_fixed(&self, id: NodeId) -> Option<&Value> {
        let Entry { constant, fixed, .. } = &self.entries[id.index()];
        constant.as_deref().or(fixed.as_deref())
    }

    /// Whether the expression is certainly defined for all values of the variables.
    pub fn is_total(&self, id: NodeId) -> bool {
        self.entries[id.index()].is_total
    }

    /// Forgets the nodes added since the graph had `len` of them.
    pub fn truncate(&mut self, len: usize) {
        for entry in self.entries.split_off(len.min(self.len())) {
            match entry.constant.as_deref() {
                Some(Value::Defined(Number::Exact(value))) => self.rationals.remove(value),
                _ => self.operations.remove(&entry.node),
            };
        }
    }

    /// Gives each variable the number at its old one in `places`, which is a permutation.
    pub fn renumber_variables(&mut self, places: &[u32]) {
        self.operations.retain(|node, _| !matches!(node, Node::Variable(_)));
        for (id, entry) in (0..).map(NodeId).zip(&mut self.entries) {
            if let Node::Variable(index) = &mut entry.node {
                *index = places[*index as usize];
                self.operations.insert(entry.node, id);
            }
        }
    }

    /// The nodes that `roots` are made of, operands first.
    pub fn reachable(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        let mut is_reached = vec![false; self.len()];
        for root in roots {
            is_reached[root.index()] = true;
        }
        for id in self.ids().rev() {
            if is_reached[id.index()] {
                for operand in self.node(id).operands() {
                    is_reached[operand.index()] = true;
                }
            }
        }
        self.ids().filter(|id| is_reached[id.index()]).collect()
    }

    pub fn rational(&mut self, value: Rational) -> NodeId {
        let next = NodeId(self.len() as u32);
        *self.rationals.entry(value).or_insert_with_key(|value| {
            let constant = Some(Box::new(Value::Defined(Number::Exact(value.clone()))));
            self.entries.push(Entry {
                node: Node::Rational,
                constant,
                fixed: None,
                is_total: true,
            });
            next
        })
    }

    /// The one node for an operation, or for its result when that is a known rational.
    pub(super) fn intern(&mut self, node: Node) -> NodeId {
        let has_variable = matches!(node, Node::Variable(_))
            || node.operands().any(|operand| self.as_constant(operand).is_none());
        let operand_value = |operand| self.as_constant(operand).unwrap_or(&Value::Undefined);
        let constant = match (!has_variable).then(|| Value::of(node, operand_value)) {
            Some(Value::Defined(Number::Exact(value))) => return self.rational(value),
            constant => constant.map(Box::new),
        };
        let is_total = match &constant {
            Some(value) => value.number().is_some(),
            None => self.is_total_operation(node) && node.operands().all(|id| self.is_total(id)),
        };
        let fixed = has_variable.then(|| self.fixed_result(node)).flatten().map(Box::new);
        let next = NodeId(self.len() as u32);
        *self.operations.entry(node).or_insert_with(|| {
            self.entries.push(Entry { node, constant, fixed, is_total });
            next
        })
    }

    fn fixed_result(&self, node: Node) -> Option<Value> {
        let is_zero = |id| self.fixed_value(id).is_some_and(Number::is_zero);
        let is_one = |id| self.fixed_value(id).is_some_and(Number::is_one);
        let value = match node {
            Node::Variable(_) => return None,
            Node::Mul(a, b) if is_zero(a) || is_zero(b) => Value::Defined(Number::ZERO),
            Node::Div(a, _) | Node::Binary(Binary::Pow, a, _) if is_zero(a) => {
                Value::Defined(Number::ZERO)
            }
            Node::Binary(Binary::Pow, a, b) if is_one(a) || is_zero(b) => {
                Value::Defined(Number::ONE)
            }
            _ if node.operands().any(|id| self.fixed_value(id).is_none()) => return None,
            _ => Value::of(node, |id| self.constant_or_fixed(id).unwrap_or(&Value::Undefined)),
        };
        value.number().is_some().then_some(value)
    }

    fn is_total_operation(&self, node: Node) -> bool {
        match node {
            Node::Div(_, divisor) => {
                self.as_number(divisor).and_then(Number::sign).is_some_and(|sign| sign.is_ne())
            }
            Node::Power(_, exponent) => exponent >= 0,
            Node::Unary(function, _) => function.is_total(),
            Node::Binary(function, ..) => function.is_total(),
            _ => true,
        }
    }
}
