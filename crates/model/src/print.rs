//! The lowered model as qmod text.

use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use qmod_interval::Binary;
use rustc_hash::FxHashMap;

use super::graph::{Condition, Node, NodeId, Relation};
use super::model::{Goal, Model, Sense, Variable};
use super::number::Rational;

/// Variables, then each subexpression that is used twice under a name of its own, then the body.
pub fn model(model: &Model) -> String {
    let objective = match model.goal {
        Goal::Optimize(_, objective) => Some(objective),
        _ => None,
    };
    let bounds = model.variables.iter().flat_map(|one| [one.lower, one.upper]).flatten();
    let conditions = model.constraints.iter().map(|one| one.condition.value);
    let displays = model.displays.iter().map(|one| one.value);
    let roots: Vec<NodeId> = bounds.chain(conditions).chain(objective).chain(displays).collect();
    let shared = shared_nodes(model, &roots);
    let printer =
        Printer { model, names: shared.iter().copied().zip(1..).collect(), limit: usize::MAX };

    let mut lines = vec!["Variable:".to_owned()];
    for variable in &model.variables {
        let kind = if variable.is_integer { "int " } else { "" };
        let start = variable.start.map_or(String::new(), |start| format!(" start {start}"));
        lines.push(format!("  {kind}{} in {}{start};", variable.name, printer.domain(variable)));
    }
    lines.extend((!shared.is_empty()).then(|| "Function:".to_owned()));
    for (number, &id) in (1..).zip(&shared) {
        lines.push(format!("  _{number} = {};", printer.write(printer.parts(id).1)));
    }
    lines.push(match model.goal {
        Goal::AllSolutions => "Body: solve system all".to_owned(),
        Goal::FirstSolution => "Body: solve system".to_owned(),
        Goal::Optimize(sense, objective) => {
            let verb = if sense == Sense::Minimize { "minimize" } else { "maximize" };
            let ending = if model.constraints.is_empty() { ";" } else { " subject to" };
            format!("Body: {verb} {}{ending}", printer.expression(objective))
        }
    });
    for constraint in &model.constraints {
        let name = constraint.name.as_ref().map_or(String::new(), |name| format!(" // {name}"));
        lines.push(format!("  {};{name}", printer.write(printer.relation(constraint.condition))));
    }
    lines.extend((!model.displays.is_empty()).then(|| "Display:".to_owned()));
    for display in &model.displays {
        lines.push(format!("  {}; // {}", printer.expression(display.value), display.label));
    }
    lines.join("\n") + "\n"
}

/// Cut short with `…` when it is too long to read.
pub fn expression(model: &Model, id: NodeId) -> String {
    Printer::brief(model).expression(id)
}

/// Cut short with `…` when it is too long to read.
pub fn condition(model: &Model, condition: Condition) -> String {
    let printer = Printer::brief(model);
    printer.write(printer.relation(condition))
}

pub fn domain(model: &Model, variable: &Variable) -> String {
    Printer::brief(model).domain(variable)
}

/// The compound nodes that would otherwise be written more than once, operands first.
fn shared_nodes(model: &Model, roots: &[NodeId]) -> Vec<NodeId> {
    let graph = &model.graph;
    let mut nodes = graph.reachable(roots.iter().copied());
    let mut uses = vec![0_usize; graph.len()];
    let operands = nodes.iter().flat_map(|&id| graph.node(id).operands());
    for id in operands.chain(roots.iter().copied()) {
        uses[id.index()] += 1;
    }
    let is_leaf = |id: NodeId| graph.node(id).operands().next().is_none();
    nodes.retain(|&id| uses[id.index()] > 1 && !graph.node(id).operands().all(is_leaf));
    nodes
}

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Loose,
    Sum,
    Product,
    Sign,
    Atom,
}

enum Part {
    Text(&'static str),
    Owned(String),
    /// In brackets, unless it binds at least this tightly.
    Operand(NodeId, Binding),
}

struct Printer<'a> {
    model: &'a Model,
    names: FxHashMap<NodeId, usize>,
    limit: usize,
}

impl<'a> Printer<'a> {
    fn brief(model: &'a Model) -> Self {
        Self { model, names: FxHashMap::default(), limit: 240 }
    }

    fn expression(&self, id: NodeId) -> String {
        self.write(vec![Part::Operand(id, Binding::Loose)])
    }

    fn domain(&self, variable: &Variable) -> String {
        let bound = |bound: Option<NodeId>, none: &'static str| {
            bound.map_or(Part::Text(none), |id| Part::Operand(id, Binding::Sum))
        };
        let (lower, upper) = (bound(variable.lower, "-inf"), bound(variable.upper, "inf"));
        self.write(vec![Part::Text("["), lower, Part::Text(".."), upper, Part::Text("]")])
    }

    /// A loop with its own stack, since a long sum is a very deep expression.
    fn write(&self, mut pending: Vec<Part>) -> String {
        let mut text = String::new();
        pending.reverse();
        while let Some(part) = pending.pop() {
            match part {
                Part::Text(words) => text += words,
                Part::Owned(words) => text += &words,
                Part::Operand(id, _) if self.names.contains_key(&id) => {
                    text += &format!("_{}", self.names[&id])
                }
                Part::Operand(id, needed) => {
                    let (binding, parts) = self.parts(id);
                    if binding < needed {
                        text.push('(');
                        pending.push(Part::Text(")"));
                    }
                    pending.extend(parts.into_iter().rev());
                }
            }
            if let Some((end, _)) =
                (text.len() > self.limit).then(|| text.char_indices().nth(self.limit)).flatten()
            {
                return format!("{}…", &text[..end]);
            }
        }
        text
    }

    fn relation(&self, condition: Condition) -> Vec<Part> {
        let (sign, reversed) = match condition.relation {
            Relation::Equal => (" = ", " = "),
            Relation::LessOrEqual => (" <= ", " >= "),
            Relation::Less => (" < ", " > "),
        };
        let side = |id| Part::Operand(id, Binding::Sum);
        match self.model.graph.node(condition.value) {
            _ if self.names.contains_key(&condition.value) => {
                vec![side(condition.value), Part::Text(sign), Part::Text("0")]
            }
            Node::Sub(left, right) => vec![side(left), Part::Text(sign), side(right)],
            Node::Neg(negated) => vec![side(negated), Part::Text(reversed), Part::Text("0")],
            _ => vec![side(condition.value), Part::Text(sign), Part::Text("0")],
        }
    }

    fn parts(&self, id: NodeId) -> (Binding, Vec<Part>) {
        use Binding::*;
        use Part::{Operand, Owned, Text};
        let infix = |binding, a, sign, b, right| {
            (binding, vec![Operand(a, binding), Text(sign), Operand(b, right)])
        };
        match self.model.graph.node(id) {
            Node::Rational => {
                let text = self.model.graph.as_rational(id).map(rational).unwrap_or_default();
                let binding = if text.contains('/') {
                    Product
                } else if text.starts_with('-') {
                    Sign
                } else {
                    Atom
                };
                (binding, vec![Owned(text)])
            }
            Node::Pi => (Atom, vec![Text("pi")]),
            Node::Variable(index) => {
                (Atom, vec![Owned(self.model.variables[index as usize].name.clone())])
            }
            Node::Neg(a) => (Sign, vec![Text("-"), Operand(a, Sign)]),
            Node::Add(a, b) => infix(Sum, a, " + ", b, Product),
            Node::Sub(a, b) => infix(Sum, a, " - ", b, Product),
            Node::Mul(a, b) => infix(Product, a, "*", b, Sign),
            Node::Div(a, b) => infix(Product, a, "/", b, Sign),
            Node::Power(a, exponent) => {
                (Sign, vec![Operand(a, Atom), Owned(format!("^{exponent}"))])
            }
            Node::Binary(Binary::Pow, a, b) => {
                (Sign, vec![Operand(a, Atom), Text("^"), Operand(b, Atom)])
            }
            Node::Unary(function, a) => {
                (Atom, vec![Owned(function.opening()), Operand(a, Loose), Text(")")])
            }
            Node::Binary(function, a, b) => {
                let (a, b) = (Operand(a, Loose), Operand(b, Loose));
                (Atom, vec![Text(function.name()), Text("("), a, Text(", "), b, Text(")")])
            }
            Node::If(condition, then, otherwise) => {
                let mut parts = vec![Text("if ")];
                parts.extend(self.relation(condition));
                parts.extend([
                    Text(" then "),
                    Operand(then, Sum),
                    Text(" else "),
                    Operand(otherwise, Loose),
                ]);
                (Loose, parts)
            }
        }
    }
}

/// A decimal where one is exact, else a fraction.
fn rational(value: &Rational) -> String {
    const LONGEST_RUN_OF_ZEROS: usize = 6;
    let denominator = value.denominator();
    let twos = denominator.trailing_zeros().unwrap_or(0);
    let mut rest = denominator >> twos;
    let fives = rest.remove(&UBig::from(5_u8)).unwrap_or(0);
    if !rest.is_one() {
        return value.to_string();
    }
    let places = twos.max(fives);
    let digits = (value.numerator().unsigned_abs() * UBig::from(10_u8).pow(places) / denominator)
        .to_string();
    let sign = if *value < Rational::ZERO { "-" } else { "" };
    let significant = digits.trim_end_matches('0');
    match (places, digits.len() - significant.len()) {
        (0, zeros) if zeros > LONGEST_RUN_OF_ZEROS => format!("{sign}{significant}e{zeros}"),
        (0, _) => format!("{sign}{digits}"),
        _ if places >= digits.len() + LONGEST_RUN_OF_ZEROS => format!("{sign}{digits}e-{places}"),
        _ => {
            let padded = format!("{digits:0>width$}", width = places + 1);
            let (whole, fraction) = padded.split_at(padded.len() - places);
            format!("{sign}{whole}.{fraction}")
        }
    }
}
