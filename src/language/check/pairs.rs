//! Warns where a pair that stands for a complex number is worked on element by element.
//!
//! Nothing in a pair tells a complex number from a point in the plane. So each operation that differs
//! from the complex one is noted, and judged at the end by what else was done with its pairs.

use qmod_interval::{Binary, Unary};
use qmod_model::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builtins::Builtin;
use super::evaluate::Evaluator;
use super::modules::standard_module_of;
use super::scope::Declaration;
use super::value::Value;
use crate::language::source::{Code, Diagnostic, Span};
use crate::language::syntax::tree::{ExprId, Operator};

/// Pairs with equal elements are one pair.
type Pair = [Part; 2];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Whole(i64),
    Node(NodeId),
}

fn pair(value: &Value) -> Option<Pair> {
    let part = |value: &Value| match value.unsealed() {
        Value::Integer(whole) => Some(Part::Whole(*whole)),
        other => other.node().map(Part::Node),
    };
    match value.unsealed() {
        Value::Array(array) if array.elements.len() == 2 => {
            Some([part(&array.elements[0])?, part(&array.elements[1])?])
        }
        _ => None,
    }
}

/// The first row of an array of pairs, which stands for them all.
fn first_row(value: &Value) -> Option<Pair> {
    let Value::Array(array) = value.unsealed() else { return None };
    pair(array.elements.first()?)
}

fn pair_or_row(value: &Value) -> Option<Pair> {
    pair(value).or_else(|| first_row(value))
}

/// An operation that differs from the complex one.
struct Slip {
    span: Span,
    operand: Pair,
    result: Option<Pair>,
    /// A matrix may have two columns by chance, so its rows must be shown to be complex.
    is_on_rows: bool,
}

/// What one entry has done with pairs.
#[derive(Default)]
pub(super) struct Pairs {
    slips: Vec<Slip>,
    warnings: FxHashMap<Span, Diagnostic>,
    /// A pair, and one that it was made from.
    origins: Vec<(Pair, Pair)>,
    equated: Vec<(Pair, Pair)>,
    complex: Vec<Pair>,
    /// Points, vectors and short lists.
    plain: Vec<Pair>,
    /// Their elements were added up, or the like, so they were meant to be taken one by one.
    reduced: Vec<Pair>,
}

impl Pairs {
    pub fn into_warnings(mut self) -> Vec<Diagnostic> {
        if self.slips.is_empty() {
            return Vec::new();
        }
        let links = self.origins.iter().chain(&self.equated);
        let kin = neighbours(links.flat_map(|&(a, b)| [(a, b), (b, a)]));
        let (complex, plain) = (reached(self.complex, &kin), reached(self.plain, &kin));
        let reduced = reached(self.reduced, &neighbours(self.origins.into_iter()));
        let is_wrong = |slip: &&Slip| {
            let may_be_complex = !slip.is_on_rows && !plain.contains(&slip.operand);
            (may_be_complex || complex.contains(&slip.operand))
                && !slip.result.is_some_and(|result| reduced.contains(&result))
        };
        self.slips
            .iter()
            .filter(is_wrong)
            .filter_map(|slip| self.warnings.remove(&slip.span))
            .collect()
    }
}

fn neighbours(links: impl Iterator<Item = (Pair, Pair)>) -> FxHashMap<Pair, Vec<Pair>> {
    let mut neighbours = FxHashMap::<_, Vec<_>>::default();
    links.for_each(|(from, to)| neighbours.entry(from).or_default().push(to));
    neighbours
}

fn reached(mut pending: Vec<Pair>, neighbours: &FxHashMap<Pair, Vec<Pair>>) -> FxHashSet<Pair> {
    let mut reached = FxHashSet::default();
    while let Some(pair) = pending.pop() {
        if reached.insert(pair) {
            pending.extend(neighbours.get(&pair).into_iter().flatten());
        }
    }
    reached
}

/// A value, and where it is written.
pub(super) type Operand<'v> = (&'v Value, ExprId);

impl Evaluator<'_> {
    /// The standard library knows what it does.
    fn watches(&self, span: Span) -> bool {
        self.has_complex && standard_module_of(self.sources, span.file).is_none()
    }

    fn is_whole(&self, value: &Value, whole: i64) -> bool {
        self.as_integer(value) == Some(whole)
    }

    /// An operand's text, if it is short.
    fn written(&self, id: ExprId, otherwise: &'static str) -> &str {
        let text = self.sources.snippet(self.span(id));
        if text.len() <= 30 && !text.contains('\n') { text } else { otherwise }
    }

    /// `describe` gives what is wrong, and the right form.
    fn note_slip(
        &mut self,
        span: Span,
        operand: &Value,
        result: &Value,
        describe: impl FnOnce(&Self) -> (String, String),
    ) {
        let Some(first) = pair_or_row(operand) else { return };
        let (result, is_on_rows) = (pair_or_row(result), pair(operand).is_none());
        self.pairs.slips.push(Slip { span, operand: first, result, is_on_rows });
        if !self.pairs.warnings.contains_key(&span) {
            let (message, help) = describe(self);
            let warning = Diagnostic::new(Code::ElementwisePair, span, message).with_help(help);
            let note = "if each element is meant, write them out, as in `[f(z[1]), f(z[2])]`";
            self.pairs.warnings.insert(span, warning.with_note(note));
        }
    }

    pub fn note_origin(&mut self, result: &Value, operand: &Value, span: Span) {
        if self.watches(span) {
            self.pairs.origins.extend(pair_or_row(result).zip(pair_or_row(operand)));
        }
    }

    pub fn note_operation(
        &mut self,
        operator: Operator,
        [left, right]: [Operand; 2],
        result: &Value,
        span: Span,
    ) {
        if !matches!(result, Value::Array(_)) || !self.watches(span) {
            return;
        }
        self.note_origin(result, left.0, span);
        self.note_origin(result, right.0, span);
        let (is_left_real, is_right_real) = (left.0.is_scalar(), right.0.is_scalar());
        let (array, other) = if is_left_real { (right, left) } else { (left, right) };
        let differs = match operator {
            Operator::Add | Operator::Subtract => other.0.is_scalar() && !self.is_whole(other.0, 0),
            // With a matrix it is the matrix product.
            Operator::Multiply => pair(left.0).and(pair(right.0)).is_some(),
            Operator::Divide => !is_right_real,
            Operator::Power => !self.is_whole(right.0, 1),
            _ => false,
        };
        if !differs {
            return;
        }
        self.note_slip(span, array.0, result, |this| {
            let [z, w] =
                [(left, "z"), (right, "w")].map(|((value, id), name)| match value.is_scalar() {
                    true => format!("[{}, 0]", this.written(id, "a")),
                    false => this.written(id, name).to_owned(),
                });
            let exponent = || this.written(right.1, "a");
            let (sign, form) = match operator {
                Operator::Add | Operator::Subtract => {
                    let real = this.written(other.1, "a");
                    let message = format!(
                        "{} goes with both parts of the pair",
                        this.quote(this.span(other.1))
                    );
                    return (message, format!("for a complex number, write it as `[{real}, 0]`"));
                }
                Operator::Multiply => ('*', format!("product({z}, {w})")),
                Operator::Divide => ('/', format!("quotient({z}, {w})")),
                _ if this.as_integer(right.0).is_some() => {
                    ('^', format!("power({z}, {})", exponent()))
                }
                _ if is_right_real => {
                    ('^', format!("exponential(({})*logarithm({z}))", exponent()))
                }
                _ => ('^', format!("exponential(product({w}, logarithm({z})))")),
            };
            acts_on_each(&sign.to_string(), &form)
        });
    }

    /// One step of `Prod`, or of `Sum`.
    pub fn note_fold(
        &mut self,
        operator: Operator,
        [total, term]: [&Value; 2],
        result: &Value,
        span: Span,
    ) {
        if !matches!(result, Value::Array(_)) || !self.watches(span) {
            return;
        }
        self.note_origin(result, total, span);
        self.note_origin(result, term, span);
        if operator == Operator::Multiply && pair(total).and(pair(term)).is_some() {
            self.note_slip(span, term, result, |_| {
                acts_on_each("Prod", "product(z, product(v, w))")
            });
        }
    }

    pub fn note_equation(&mut self, [left, right]: [Operand; 2], span: Span) {
        if !self.watches(span) {
            return;
        }
        let (array, other) = if left.0.is_scalar() { (right, left) } else { (left, right) };
        if other.0.is_scalar() && !self.is_whole(other.0, 0) {
            self.note_slip(span, array.0, other.0, |this| {
                let real = this.written(other.1, "a");
                let message =
                    format!("both parts of the pair must equal {}", this.quote(this.span(other.1)));
                (message, format!("for a complex number, write it as `[{real}, 0]`"))
            });
        } else if let Some(pairs) = pair_or_row(left.0).zip(pair_or_row(right.0))
            && !(left.0.is_constant() || right.0.is_constant())
        {
            self.pairs.equated.push(pairs);
        }
    }

    pub fn note_builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Value],
        ids: &[ExprId],
        result: &Value,
        span: Span,
    ) {
        let (Some(argument), Some(&id)) = (arguments.last(), ids.last()) else { return };
        if !self.watches(span) {
            return;
        }
        arguments.iter().for_each(|argument| self.note_origin(result, argument, span));
        let name = self.sources.snippet(span).split('(').next().unwrap_or_default().trim();
        match builtin {
            Builtin::Total(_) | Builtin::Binary(Binary::Min | Binary::Max)
                if arguments.len() == 1 =>
            {
                self.pairs.reduced.extend(pair_or_row(argument));
                if first_row(argument).is_some() && matches!(builtin, Builtin::Total(_)) {
                    self.note_slip(span, argument, result, |_| {
                        let message = format!("`{name}` mixes the real and the imaginary parts of these pairs");
                        (message, "add complex numbers with `Sum(i in s) z[i]`, and multiply them with `product(z, w)`".into())
                    });
                }
            }
            Builtin::Unary(Unary::Floor | Unary::Ceil) => {}
            Builtin::Unary(_) | Builtin::Ordered(_) | Builtin::Square => {
                self.note_slip(span, argument, result, |this| {
                    match complex_counterpart(name, this.written(id, "z")) {
                        Some(form) => acts_on_each(name, &form),
                        None => lacks_counterpart(name),
                    }
                });
            }
            _ => {}
        }
    }

    /// The standard library's functions show what their pairs are.
    pub fn note_call(
        &mut self,
        function: &Declaration,
        arguments: &[Value],
        result: &Value,
        span: Span,
    ) {
        if !function.is_standard || !self.watches(span) {
            return;
        }
        let pairs = arguments.iter().chain([result]).filter_map(pair_or_row);
        match (standard_module_of(self.sources, function.name.span.file), arguments.last()) {
            (Some("complex"), _) => self.pairs.complex.extend(pairs),
            (Some("polynomial"), Some(point)) => {
                let name = &self.tree[function.name.symbol];
                self.note_origin(result, point, span);
                self.note_slip(span, point, result, |_| lacks_counterpart(name));
            }
            _ => self.pairs.plain.extend(pairs),
        }
    }

    /// An array that a loop runs through is a list, though it may have just two elements.
    pub fn note_list(&mut self, array: &Value, span: Span) {
        if self.watches(span) {
            self.pairs.plain.extend(pair(array));
        }
    }
}

fn acts_on_each(operation: &str, form: &str) -> (String, String) {
    let message =
        format!("`{operation}` acts on each element of the pair, and not on a complex number");
    (message, format!("for a complex number, write `{form}`"))
}

fn lacks_counterpart(function: &str) -> (String, String) {
    let help =
        "it has no complex form; build one from `product`, `power`, `exponential` and `logarithm`";
    (acts_on_each(function, "").0, help.into())
}

/// The real functions that the module `complex` has under longer names.
pub(super) const COUNTERPARTS: [(&str, &str); 10] = [
    ("sin", "sine"),
    ("cos", "cosine"),
    ("tan", "tangent"),
    ("sinh", "hyperbolic_sine"),
    ("cosh", "hyperbolic_cosine"),
    ("tanh", "hyperbolic_tangent"),
    ("exp", "exponential"),
    ("log", "logarithm"),
    ("ln", "logarithm"),
    ("sqrt", "square_root"),
];

fn complex_counterpart(function: &str, z: &str) -> Option<String> {
    Some(match function {
        "abs" => format!("modulus({z})"),
        "sqr" => format!("power({z}, 2)"),
        "cbrt" => format!("nth_root({z}, 3)"),
        "log10" => format!("logarithm({z})/log(10)"),
        "sign" => format!("({z})/modulus({z})"),
        _ => format!("{}({z})", COUNTERPARTS.iter().find(|names| names.0 == function)?.1),
    })
}
