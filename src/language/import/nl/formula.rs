//! From a file's prefix expressions to qmod text, without recursion.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Result;
use super::cursor::{fault, heed, unsupported};
use super::operators::Operator;
use super::segments::{Line, Node, Row};
use crate::language::import::document::{Document, Remark, Section};
use crate::language::import::fragment::Fragment;
use crate::language::source::{Code, Patience, Span};
use crate::language::syntax::FreshNames;

/// A deeper part gets a name. That bounds the brackets, and how often a part's text is copied.
const DEEPEST: usize = 60;
const LINES_BETWEEN_LOOKS: usize = 4096;

pub(super) struct Formulas<'a, 'b> {
    pub text: &'a str,
    pub document: Document<'a>,
    pub names: FreshNames,
    /// The variables, and the definitions so far, by their numbers.
    pub references: FxHashMap<usize, String>,
    pub function_names: &'b BTreeMap<usize, Span>,
    pub patience: &'b Patience,
}

struct Piece {
    text: Fragment,
    is_condition: bool,
    depth: usize,
}

impl Piece {
    fn into_number(self) -> Fragment {
        let span = self.text.span;
        if self.is_condition { indicator(self.text, span) } else { self.text }
    }

    fn into_condition(self) -> Fragment {
        let span = self.text.span;
        if self.is_condition { self.text } else { Fragment::fill("$ <> 0", [self.text], span) }
    }
}

impl Formulas<'_, '_> {
    /// The sum of a row's two parts.
    pub fn row(&mut self, Row { nonlinear, linear }: &Row) -> Result<Fragment> {
        let first = self.expression(nonlinear)?.into_number();
        let span = first.span;
        let mut sum = (first.whole != Some(0)).then_some(first);
        for &(variable, coefficient) in linear {
            let (is_negative, size) = self.sign_and_size(coefficient)?;
            let variable = self.reference(variable, coefficient)?;
            let term = match size.whole {
                Some(0) => continue,
                Some(1) => variable,
                _ => size.apply('*', variable),
            };
            sum = Some(match sum {
                Some(sum) => sum.apply(if is_negative { '-' } else { '+' }, term),
                None if is_negative => term.negated(coefficient),
                None => term,
            });
        }
        Ok(sum.unwrap_or_else(|| Fragment::atom("0", span)))
    }

    pub fn condition(&mut self, lines: &[Line]) -> Result<Fragment> {
        self.expression(lines).map(Piece::into_condition)
    }

    pub fn number(&self, span: Span) -> Result<Fragment> {
        let (is_negative, size) = self.sign_and_size(span)?;
        Ok(if is_negative { size.negated(span) } else { size })
    }

    pub fn reference(&self, index: usize, span: Span) -> Result<Fragment> {
        match self.references.get(&index) {
            Some(name) => Ok(Fragment::atom(name, span)),
            None => fault(Code::ForeignSyntax, span, format!("v{index} is not defined yet")),
        }
    }

    /// Declares a name for an expression.
    pub fn define(&mut self, value: Fragment) -> String {
        let (name, span) = (self.names.numbered("t"), value.span);
        let definition = Fragment::fill(&format!("{name} = $"), [value], span);
        self.document.declare(Section::Function, definition, &mut Remark(None));
        name
    }

    fn sign_and_size(&self, span: Span) -> Result<(bool, Fragment)> {
        let written = &self.text[span.bytes()];
        let size = written.trim_start_matches(['+', '-']);
        if size.starts_with(['i', 'I']) {
            return unsupported(span, "infinity as a number", "only a bound may be infinite");
        }
        Ok((written.starts_with('-'), Fragment::number(size, span)))
    }

    fn expression(&mut self, lines: &[Line]) -> Result<Piece> {
        // An imported function is the likelier cause of whatever else is odd.
        for line in lines {
            if let Node::Call(function) = line.node {
                let name = self.function_names.get(&function).map(|name| &self.text[name.bytes()]);
                let construct = format!("the imported function `{}`", name.unwrap_or("?"));
                return unsupported(
                    line.span,
                    construct,
                    "a proof needs its formula: write it out",
                );
            }
        }
        // Backwards, each operator finds its operands on the stack.
        let mut stack: Vec<Piece> = Vec::new();
        for (position, &Line { node, operands, span }) in lines.iter().enumerate().rev() {
            if position.is_multiple_of(LINES_BETWEEN_LOOKS) {
                heed(self.patience, span)?;
            }
            let leaf = |text| Piece { text, is_condition: false, depth: 0 };
            let piece = match node {
                Node::Number => leaf(self.number(span)?),
                Node::Reference(index) => leaf(self.reference(index, span)?),
                Node::String | Node::Call(_) => {
                    return unsupported(span, "a string", "a model computes with numbers only");
                }
                Node::Operator(operator) => {
                    let operands = stack.drain(stack.len() - operands..).rev().collect();
                    self.operation(operator, operands, span)?
                }
            };
            stack.push(piece);
        }
        Ok(stack.pop().expect("the scanner has read one whole expression"))
    }

    fn operation(&mut self, operator: Operator, operands: Vec<Piece>, span: Span) -> Result<Piece> {
        use Operator::{Compare, Connect, Equivalent, Implies, Not};
        let depth = 1 + operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
        let is_condition = matches!(operator, Compare(_) | Connect(_) | Equivalent | Implies | Not);
        let operands = operands.into_iter().enumerate().map(|(position, operand)| match operator {
            Connect(_) | Equivalent | Implies | Not | Operator::Count => operand.into_condition(),
            Operator::If if position == 0 => operand.into_condition(),
            _ => operand.into_number(),
        });
        let text = self.spell(operator, operands.collect(), span)?;
        if depth < DEEPEST {
            return Ok(Piece { text, is_condition, depth });
        }
        let text = Fragment::atom(self.define(bracketed(text)), span);
        Ok(Piece { text, is_condition, depth: 0 })
    }

    fn spell(
        &mut self,
        operator: Operator,
        operands: Vec<Fragment>,
        span: Span,
    ) -> Result<Fragment> {
        let fill = |template: &str, parts| Fragment::fill(template, exactly::<2>(parts), span);
        Ok(match operator {
            Operator::Infix(sign) => {
                let [left, right] = exactly(operands);
                let [base, exponent] = [&left, &right].map(|one| one.text().parse::<f64>().ok());
                // The language would find it undefined everywhere, and the model infeasible.
                if sign == '^' && base.is_some_and(|base| base < 0.0) && exponent.is_none() {
                    let help = "for `(-1)^k` write `cos(pi*k)`";
                    return unsupported(span, "a negative base with a variable exponent", help);
                }
                left.apply(sign, right)
            }
            Operator::Negate => sum(operands).negated(span),
            Operator::Square => sum(operands).apply('^', Fragment::atom("2", span)),
            Operator::Sum => sum(operands),
            Operator::Function(name) => Fragment::call(name, operands, span),
            Operator::Extreme(name) => Fragment::extreme(name, operands, span),
            Operator::Excess => {
                let [left, right] = exactly(operands);
                positive_part(left.apply('-', right))
            }
            Operator::Quotient => {
                let [dividend, divisor] = exactly(operands);
                self.quotient(dividend, divisor)
            }
            Operator::Remainder => {
                let [dividend, divisor] = exactly(operands).map(|one| self.shared(one));
                let quotient = self.quotient(dividend(), divisor());
                dividend().apply('-', divisor().apply('*', quotient))
            }
            Operator::PiecewiseLinear => self.piecewise_linear(operands),
            Operator::If => Fragment::fill("(if $ then $ else $)", exactly::<3>(operands), span),
            Operator::Implies => {
                Fragment::fill("(if $ then ($) else ($))", exactly::<3>(operands), span)
            }
            Operator::Compare(sign) => fill(&format!("$ {sign} $"), operands),
            Operator::Connect(word) => {
                Fragment::join(operands.into_iter().map(bracketed), &format!(" {word} "), span)
            }
            Operator::Not => Fragment::fill("not ($)", exactly::<1>(operands), span),
            Operator::Equivalent => {
                fill("$ = $", operands.into_iter().map(|one| indicator(one, span)).collect())
            }
            Operator::Count => sum(operands.into_iter().map(|one| indicator(one, span))),
            Operator::NumberOf => {
                let mut operands = operands.into_iter();
                let value = self.shared(sum(operands.next()));
                let tests = operands.map(|one| indicator(fill("$ = $", vec![one, value()]), span));
                sum([Fragment::atom("0", span)].into_iter().chain(tests))
            }
            Operator::Refused(name) => {
                let help = "write it with the operators of the language, such as `floor` or `<>`";
                return unsupported(span, format!("AMPL's `{name}`"), help);
            }
        })
    }

    /// A way to repeat a value, whose text is written only once if it is long.
    fn shared(&mut self, value: Fragment) -> impl Fn() -> Fragment + use<> {
        const LONGEST_REPEATED: usize = 30;
        let span = value.span;
        let short = match value.text().len() {
            ..=LONGEST_REPEATED => value,
            _ => Fragment::atom(self.define(value), span),
        };
        move || short.repeated_at(span)
    }

    fn quotient(&mut self, dividend: Fragment, divisor: Fragment) -> Fragment {
        let span = dividend.span;
        let ratio = self.shared(dividend.apply('/', divisor));
        Fragment::fill("(sign($)*floor(abs($)))", [ratio(), ratio()], span)
    }

    /// It is zero at zero. Each breakpoint adds a hinge, by as much as the slope changes there.
    fn piecewise_linear(&mut self, mut operands: Vec<Fragment>) -> Fragment {
        let argument = self.shared(sum(operands.pop()));
        let numbers: Vec<_> = operands.into_iter().map(|number| self.shared(number)).collect();
        let hinges = numbers.windows(3).step_by(2).map(|window| {
            let (before, breakpoint, after) = (&window[0], &window[1], &window[2]);
            let at_zero = positive_part(breakpoint().negated(breakpoint().span));
            let hinge = positive_part(argument().apply('-', breakpoint())).apply('-', at_zero);
            after().apply('-', before()).apply('*', hinge)
        });
        sum([numbers[0]().apply('*', argument())].into_iter().chain(hinges))
    }
}

fn exactly<const N: usize>(operands: Vec<Fragment>) -> [Fragment; N] {
    operands.try_into().expect("the table of operators gives their number")
}

pub(super) fn sum(terms: impl IntoIterator<Item = Fragment>) -> Fragment {
    let total = terms.into_iter().reduce(|sum, term| sum.apply('+', term));
    total.expect("an operator has an operand")
}

fn bracketed(inner: Fragment) -> Fragment {
    let span = inner.span;
    Fragment::fill("($)", [inner], span)
}

fn indicator(condition: Fragment, span: Span) -> Fragment {
    Fragment::fill("(if $ then 1 else 0)", [condition], span)
}

fn positive_part(value: Fragment) -> Fragment {
    let span = value.span;
    Fragment::fill("max($, 0)", [value], span)
}
