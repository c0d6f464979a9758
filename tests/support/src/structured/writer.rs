//! Writes random declarations and expressions that are sure to compile.

use fastrand::Rng;

use super::expression::Expression::{self, *};
use super::plain::Evaluator;
use super::term::Term;
use crate::seeded::pick;

/// Larger terms are drawn again: writing out can take exponential room.
const LARGEST_TERM: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Number,
    Condition,
    Vector,
    Matrix,
}

/// Vectors and numbers are the commonest.
const TYPES: [Type; 7] = {
    use Type::{Condition, Matrix, Number, Vector};
    [Number, Number, Vector, Vector, Vector, Matrix, Condition]
};

/// A name or a function in scope.
#[derive(Clone)]
struct Known {
    name: String,
    parameters: Vec<Type>,
    result: Type,
    is_smooth: bool,
}

pub struct Writer<'a> {
    random: &'a mut Rng,
    evaluator: Evaluator,
    known: Vec<Known>,
    indices: Vec<String>,
    names_made: usize,
    /// What `diff` is applied to has no kinks and no jumps.
    must_be_smooth: bool,
}

impl<'a> Writer<'a> {
    pub fn new(random: &'a mut Rng) -> Self {
        let known = |name: &str, parameters: &[Type], result| Known {
            name: name.into(),
            parameters: parameters.into(),
            result,
            is_smooth: name != "abs",
        };
        let known = vec![
            known("x", &[], Type::Vector),
            known("abs", &[Type::Number], Type::Number),
            known("size", &[Type::Vector], Type::Number),
            known("re", &[Type::Vector], Type::Number),
            known("dot", &[Type::Vector, Type::Vector], Type::Number),
            known("matvec", &[Type::Matrix, Type::Vector], Type::Vector),
        ];
        let evaluator = Evaluator::new();
        Self { random, evaluator, known, indices: Vec::new(), names_made: 0, must_be_smooth: false }
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        pick(self.random, choices)
    }

    /// A line of a `Function` section.
    pub fn declaration(&mut self) -> String {
        let (name, result) = (self.new_name("d"), self.pick(&TYPES));
        let is_smooth = result != Type::Condition && self.random.u8(..3) == 0;
        self.must_be_smooth = is_smooth;
        let mut declared = Known { name, parameters: Vec::new(), result, is_smooth };
        let text = match self.random.u8(..3) {
            0 => self.function(&mut declared),
            _ => self.named_value(&declared),
        };
        self.known.push(declared);
        self.must_be_smooth = false;
        format!("  {text};\n")
    }

    /// Its body is as likely to ignore a parameter as to use it.
    fn function(&mut self, function: &mut Known) -> String {
        let (outside, mut names) = (self.known.len(), Vec::new());
        for _ in 0..self.random.usize(1..=2) {
            let (name, result) = (self.new_name("p"), self.any_type());
            function.parameters.push(result);
            names.push(name.clone());
            self.known.push(Known { name, parameters: Vec::new(), result, ..*function });
        }
        let body = self.expression(function.result, 2);
        self.known.truncate(outside);
        let text = format!("{}({}) = {body}", function.name, names.join(", "));
        self.evaluator.functions.insert(function.name.clone(), (names, body));
        text
    }

    fn named_value(&mut self, Known { name, result, .. }: &Known) -> String {
        loop {
            let body = self.expression(*result, 3);
            let value = self.evaluator.evaluate(&body, &Vec::new());
            if value.needed().size <= LARGEST_TERM {
                self.evaluator.names.insert(name.clone(), value.named());
                return match body {
                    Each { index, over, body } if self.random.bool() => {
                        format!("{name}[{index} in indices({over})] = {body}")
                    }
                    _ => format!("{name} = {body}"),
                };
            }
        }
    }

    pub fn constraint(&mut self, kind: Type) -> (Expression, Term) {
        loop {
            let expression = self.expression(kind, 2);
            let term = self.evaluator.evaluate(&expression, &Vec::new()).term().clone();
            if term.size <= LARGEST_TERM {
                return (expression, term);
            }
        }
    }

    fn new_name(&mut self, prefix: &str) -> String {
        self.names_made += 1;
        format!("{prefix}{}", self.names_made)
    }

    fn any_type(&mut self) -> Type {
        let kind = self.pick(&TYPES);
        if kind == Type::Condition && self.must_be_smooth { Type::Number } else { kind }
    }

    fn part(&mut self, kind: Type, depth: usize) -> Box<Expression> {
        self.expression(kind, depth.saturating_sub(1)).into()
    }

    fn expression(&mut self, kind: Type, depth: usize) -> Expression {
        if self.random.u8(..5) < if depth == 0 { 3 } else { 1 }
            && let Some(used) = self.use_of_known(kind, depth)
        {
            return used;
        }
        match kind {
            _ if depth > 0 && !self.must_be_smooth && self.random.u8(..10) == 0 => If(
                self.part(Type::Condition, depth),
                self.part(kind, depth),
                self.part(kind, depth),
            ),
            Type::Number => self.number(depth),
            Type::Condition => self.condition(depth),
            Type::Vector => self.array(kind, Type::Number, depth),
            Type::Matrix => self.array(kind, Type::Vector, depth),
        }
    }

    fn use_of_known(&mut self, kind: Type, depth: usize) -> Option<Expression> {
        let fits = |known: &&Known| {
            known.result == kind
                && (known.is_smooth || !self.must_be_smooth)
                && (depth > 0 || known.parameters.is_empty())
        };
        let fitting: Vec<&Known> = self.known.iter().filter(fits).collect();
        let last = fitting.len().checked_sub(1)?;
        // Later names build on the earlier, so they are preferred.
        let known = fitting[self.random.usize(..=last).max(self.random.usize(..=last))].clone();
        if known.parameters.is_empty() {
            return Some(Name(known.name));
        }
        // A smooth function of the model's own may differentiate its arguments.
        let must_be_smooth = known.is_smooth && self.evaluator.functions.contains_key(&known.name);
        let arguments = self.smoothly_if(must_be_smooth, |this| {
            known.parameters.iter().map(|&kind| *this.part(kind, depth)).collect()
        });
        Some(Call(known.name, arguments))
    }

    fn smoothly_if<T>(&mut self, must_be_smooth: bool, write: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.must_be_smooth;
        self.must_be_smooth |= must_be_smooth;
        let written = write(self);
        self.must_be_smooth = before;
        written
    }

    fn number(&mut self, depth: usize) -> Expression {
        match self.random.u8(..if depth == 0 { 6 } else { 12 }) {
            0 => Number(self.random.i8(-1..=2)),
            1 => Reciprocal(self.shifted_variable(depth)),
            2 => NoughtIfPositive(self.shifted_variable(depth)),
            3..=5 if depth == 0 => {
                let array = self.use_of_known(Type::Vector, 0).expect("`x` is a vector");
                Element(array.into(), self.index())
            }
            3..=6 => Element(self.part(Type::Vector, depth), self.index()),
            _ => self.operation(Type::Number, depth),
        }
    }

    fn array(&mut self, kind: Type, element: Type, depth: usize) -> Expression {
        match if depth == 0 { 0 } else { self.random.u8(..8) } {
            0..=2 => Pair(self.part(element, depth), self.part(element, depth)),
            3 | 4 => {
                let (index, over, body) = self.repeated(element, depth);
                Each { index, over, body }
            }
            5 if kind == Type::Vector => Element(self.part(Type::Matrix, depth), self.index()),
            _ => self.operation(kind, depth),
        }
    }

    /// What works on numbers and on arrays alike.
    fn operation(&mut self, kind: Type, depth: usize) -> Expression {
        match self.random.u8(..6) {
            0 => {
                Diff(self.smoothly_if(true, |this| this.part(kind, depth)), self.random.usize(..2))
            }
            1 => {
                let (index, over, body) = self.repeated(kind, depth);
                Sum { index, over, body }
            }
            2 | 3 => Infix(self.part(Type::Number, depth), "*", self.part(kind, depth)),
            _ => Infix(self.part(kind, depth), self.pick(&["+", "-"]), self.part(kind, depth)),
        }
    }

    fn condition(&mut self, depth: usize) -> Expression {
        let relation = self.pick(&["=", "<>", "<", ">="]);
        match self.random.u8(..if depth == 0 { 4 } else { 10 }) {
            0 => Infix(self.index(), relation, self.index()),
            // Folding decides this one.
            1 => Infix(
                Infix(Number(0).into(), "*", self.variable()).into(),
                relation,
                Number(0).into(),
            ),
            2..=4 => {
                Infix(self.part(Type::Number, depth), relation, self.part(Type::Number, depth))
            }
            5 => Not(self.part(Type::Condition, depth)),
            _ => {
                let connective = self.pick(&["and", "or"]);
                Infix(
                    self.part(Type::Condition, depth),
                    connective,
                    self.part(Type::Condition, depth),
                )
            }
        }
    }

    fn repeated(&mut self, kind: Type, depth: usize) -> (String, Box<Expression>, Box<Expression>) {
        let (index, over) = (self.new_name("i"), self.part(Type::Vector, 0));
        self.indices.push(index.clone());
        let body = self.part(kind, depth);
        self.indices.pop();
        (index, over, body)
    }

    fn index(&mut self) -> Box<Expression> {
        match self.indices.last() {
            Some(index) if self.random.u8(..4) > 0 => Name(index.clone()).into(),
            _ => Number(self.random.i8(1..=2)).into(),
        }
    }

    fn variable(&mut self) -> Box<Expression> {
        Element(Name("x".into()).into(), self.index()).into()
    }

    /// Never a constant, since an undefined constant is an error.
    fn shifted_variable(&mut self, depth: usize) -> Box<Expression> {
        let shift = match depth {
            0 => Number(self.random.i8(0..=2)).into(),
            _ => self.part(Type::Number, depth),
        };
        Infix(self.variable(), "+", shift).into()
    }
}
