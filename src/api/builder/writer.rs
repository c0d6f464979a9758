//! Writes a built model as qmod text, in linear time and without recursion.

use qmod_model::Sense;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::{Expr, Node, Operation};
use super::names::check_names;
use super::{CompileError, ModelBuilder, Variable, fault};
use crate::language::source::{Code, closest_name};
use crate::language::syntax::{BUILTIN_FUNCTIONS, FreshNames};

/// A longer piece gets a name. That bounds the copying, the nesting and the length of a line.
const LONGEST_PIECE: usize = 160;

/// How tightly a piece holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Signed,
    Power,
    Atom,
}

struct Piece {
    text: String,
    binding: Binding,
}

impl Piece {
    fn atom(text: impl Into<String>) -> Self {
        Self { text: text.into(), binding: Binding::Atom }
    }

    /// The text, in brackets if it binds more loosely than `needed`.
    fn at_least(&self, needed: Binding) -> String {
        if self.binding >= needed { self.text.clone() } else { format!("({})", self.text) }
    }
}

struct Writer {
    names: FreshNames,
    uses: FxHashMap<*const Node, usize>,
    named: FxHashMap<*const Node, String>,
    /// Named expressions. Domains may use the constant ones, so those come before the variables.
    constants: String,
    definitions: String,
}

pub(super) fn write(model: &ModelBuilder) -> Result<String, CompileError> {
    check_names(&model.variables)?;
    let constraints = conjuncts(&model.constraints);
    let mut writer = Writer {
        names: FreshNames::avoiding(model.variables.iter().map(|variable| variable.name.as_str())),
        uses: count_uses(model, &constraints),
        named: FxHashMap::default(),
        constants: String::new(),
        definitions: String::new(),
    };
    let mut variables = String::new();
    for variable in &model.variables {
        variables += &writer.declaration(variable)?;
    }
    let mut body = match &model.objective {
        None => "solve system all\n".into(),
        Some((sense, objective)) => {
            let verb = if *sense == Sense::Minimize { "minimize" } else { "maximize" };
            let end = if constraints.is_empty() { ";" } else { " subject to" };
            format!("{verb} {}{end}\n", writer.expression(objective)?)
        }
    };
    for constraint in constraints {
        body += &format!("  {};\n", writer.expression(constraint)?);
    }

    let mut text = String::new();
    let Writer { constants, definitions, .. } = writer;
    for (heading, lines) in
        [("Function", constants), ("Variable", variables), ("Function", definitions)]
    {
        if !lines.is_empty() {
            text += &format!("{heading}:\n{lines}");
        }
    }
    Ok(format!("{text}Body: {body}"))
}

/// Each part of a conjunction once, in order. The compiler would copy a named one at every use.
fn conjuncts(constraints: &[Expr]) -> Vec<&Expr> {
    let mut pending: Vec<&Expr> = constraints.iter().rev().collect();
    let (mut seen, mut conjuncts) = (FxHashSet::default(), Vec::new());
    while let Some(condition) = pending.pop() {
        if !seen.insert(condition.identity()) {
            continue;
        }
        match condition.0.operation {
            Operation::And => pending.extend(condition.0.operands.iter().rev()),
            _ => conjuncts.push(condition),
        }
    }
    conjuncts
}

fn count_uses(model: &ModelBuilder, constraints: &[&Expr]) -> FxHashMap<*const Node, usize> {
    let mut pending = constraints.to_vec();
    pending.extend(model.objective.iter().map(|(_, objective)| objective));
    pending.extend(model.variables.iter().flat_map(|variable| &variable.bounds));
    let mut uses = FxHashMap::default();
    while let Some(expression) = pending.pop() {
        let count = uses.entry(expression.identity()).or_default();
        *count += 1;
        if *count == 1 {
            pending.extend(&expression.0.operands);
        }
    }
    uses
}

impl Writer {
    fn declaration(&mut self, variable: &Variable) -> Result<String, CompileError> {
        let Variable { name, expression, bounds: [lo, hi], is_integer } = variable;
        if !lo.0.is_constant || !hi.0.is_constant {
            let message =
                format!("a bound of `{name}` depends on a variable; make it a constraint");
            return Err(fault(Code::NotConstant, message));
        }
        let (lo, hi) = (self.expression(lo)?, self.expression(hi)?);
        let written = self.names.resembling(name);
        let kind = if *is_integer { "int " } else { "" };
        let comment = if written == *name { String::new() } else { format!(" // {name}") };
        let line = format!("  {kind}{written} in [{lo}..{hi}];{comment}\n");
        self.named.insert(expression.identity(), written);
        Ok(line)
    }

    fn expression(&mut self, root: &Expr) -> Result<String, CompileError> {
        // An expression is visited twice: before its operands, and when their pieces are ready.
        let mut pending = vec![(root, false)];
        let mut pieces = Vec::new();
        while let Some((expression, is_ready)) = pending.pop() {
            let Node { operation, operands, .. } = &*expression.0;
            if let Some(name) = self.named.get(&expression.identity()) {
                pieces.push(Piece::atom(name));
            } else if is_ready {
                let piece = combine(operation, &pieces.split_off(pieces.len() - operands.len()))?;
                let is_shared = self.uses[&expression.identity()] > 1 && !operands.is_empty();
                let is_long = piece.text.len() > LONGEST_PIECE && !pending.is_empty();
                pieces.push(if is_shared || is_long {
                    self.name(expression, &piece)
                } else {
                    piece
                });
            } else {
                pending.push((expression, true));
                pending.extend(operands.iter().rev().map(|operand| (operand, false)));
            }
        }
        Ok(pieces.swap_remove(0).text)
    }

    fn name(&mut self, expression: &Expr, piece: &Piece) -> Piece {
        let name = self.names.numbered("t");
        let section =
            if expression.0.is_constant { &mut self.constants } else { &mut self.definitions };
        // Brackets keep a named equation from looking like a chain.
        *section += &format!("  {name} = {};\n", piece.at_least(Binding::Sum));
        self.named.insert(expression.identity(), name.clone());
        Piece::atom(name)
    }
}

fn combine(operation: &Operation, operands: &[Piece]) -> Result<Piece, CompileError> {
    use Binding::{And, Atom, Comparison, Or, Power, Product, Signed, Sum};
    let infix = |sign: &str, binding, [left, right]: [Binding; 2]| Piece {
        text: format!("{}{sign}{}", operands[0].at_least(left), operands[1].at_least(right)),
        binding,
    };
    let prefix = |sign: &str, binding, needed| Piece {
        text: format!("{sign}{}", operands[0].at_least(needed)),
        binding,
    };
    Ok(match operation {
        Operation::Number(text) => number(text)?,
        Operation::Pi => Piece::atom("pi"),
        // The model's own variables have their names already.
        Operation::Variable(name) => {
            let message = format!("the variable `{name}` belongs to another model");
            return Err(fault(Code::UnknownName, message));
        }
        Operation::Call(function) => call(function, operands)?,
        Operation::Negate => prefix("-", Signed, Power),
        Operation::Add => infix(" + ", Sum, [Sum, Product]),
        Operation::Subtract => infix(" - ", Sum, [Sum, Product]),
        Operation::Multiply => infix("*", Product, [Product, Power]),
        Operation::Divide => infix("/", Product, [Product, Power]),
        Operation::Power => infix("^", Power, [Atom, Atom]),
        Operation::Compare(sign) => infix(&format!(" {sign} "), Comparison, [Sum, Sum]),
        Operation::Not => prefix("not ", Comparison, Atom),
        Operation::And => infix(" and ", And, [And, Comparison]),
        Operation::Or => infix(" or ", Or, [Or, And]),
        Operation::If => {
            let [test, a, b] = [0, 1, 2].map(|index| &operands[index].text);
            Piece::atom(format!("(if {test} then {a} else {b})"))
        }
    })
}

fn number(text: &str) -> Result<Piece, CompileError> {
    let size = text.strip_prefix(['-', '+']).unwrap_or(text);
    let is_decimal = size.starts_with(|first: char| first.is_ascii_digit() || first == '.')
        && size.parse::<f64>().is_ok();
    if !is_decimal && size != "inf" {
        return Err(fault(Code::MalformedNumber, format!("{text:?} is not a decimal number")));
    }
    // A dot at either end would run into the `..` of a domain.
    let zero = if size.starts_with('.') { "0" } else { "" };
    let size = format!("{zero}{}", size.trim_end_matches('.'));
    Ok(match text.starts_with('-') {
        true => Piece { text: format!("-{size}"), binding: Binding::Signed },
        false => Piece::atom(size),
    })
}

fn call(function: &str, arguments: &[Piece]) -> Result<Piece, CompileError> {
    if !BUILTIN_FUNCTIONS.contains(&function) {
        let closest = closest_name(function, BUILTIN_FUNCTIONS.iter().copied());
        let hint = closest.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default();
        let message = format!("unknown function `{}`{hint}", function.escape_debug());
        return Err(fault(Code::UnknownName, message));
    }
    let arguments: Vec<&str> = arguments.iter().map(|piece| piece.text.as_str()).collect();
    Ok(Piece::atom(format!("{function}({})", arguments.join(", "))))
}
