//! Ranges, sets, and everything that repeats over them.

use std::sync::Arc;

use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::limits::{MAX_ELEMENTS, STEPS_PER_ELEMENT, exceeded};
use super::value::{Set, Value};
use crate::language::source::Span;
use crate::language::syntax::tree::{Binder, ExprId, Gather, Indices, Operator};

/// What to do at each value of some indices, which it is given.
pub(super) type Visit<'v, 'a, T> = &'v mut dyn FnMut(&mut Evaluator<'a>, &[i64]) -> Checked<T>;

impl<'a> Evaluator<'a> {
    pub fn range(&mut self, first: ExprId, last: ExprId) -> Checked<Value> {
        let ends = [self.evaluate(first)?, self.evaluate(last)?];
        if let [Some(first), Some(last)] = ends.each_ref().map(|end| self.as_integer(end))
            && ends.iter().all(Value::is_constant)
        {
            return Ok(Value::Set(Arc::new(Set::Range { first, last })));
        }
        for (end, id) in ends.iter().zip([first, last]) {
            if !end.is_scalar() && !matches!(end, Value::Infinity { .. }) {
                return Err(self.wrong_type("a number", end, self.span(id)));
            }
        }
        Ok(Value::Bounds(Arc::new(ends)))
    }

    /// The ends of a range, or of a domain that is written `[a, b]`.
    pub fn ends(&mut self, value: &Value, span: Span) -> Checked<[Value; 2]> {
        match value {
            Value::Set(set) => match set.ends() {
                Some(ends) => Ok(ends.map(Value::Integer)),
                None => Err(self.wrong_type("a range without gaps", value, span)),
            },
            Value::Bounds(ends) => Ok((**ends).clone()),
            Value::Array(array) if array.elements.len() == 2 && array.dimensions == 1 => {
                Ok([0, 1].map(|end| self.open(&array.elements[end]).clone()))
            }
            _ => Err(self.wrong_type("a domain such as `[0..1]`", value, span)),
        }
    }

    pub fn listed_set(&mut self, members: &[ExprId]) -> Checked<Value> {
        let members = members.iter().map(|&id| self.evaluate_integer(id, "a member of a set"));
        Ok(Value::Set(Arc::new(Set::from_members(members.collect::<Checked<_>>()?))))
    }

    /// A set, or a range whose ends fold to whole numbers.
    pub fn as_set(&self, value: &Value) -> Option<Arc<Set>> {
        match value {
            Value::Set(set) => Some(set.clone()),
            Value::Bounds(ends) => {
                let [first, last] = ends.each_ref().map(|end| self.as_integer(end));
                Some(Arc::new(Set::Range { first: first?, last: last? }))
            }
            _ => None,
        }
    }

    /// A set that is small enough to loop over.
    pub fn evaluate_set(&mut self, id: ExprId) -> Checked<Arc<Set>> {
        let value = self.evaluate(id)?;
        match self.as_set(&value) {
            Some(set) if set.len() <= MAX_ELEMENTS => Ok(set),
            Some(_) => {
                Err(exceeded(self.span(id), "this range is longer than", MAX_ELEMENTS, "elements"))
            }
            None => Err(self.not_a_set(&value, self.span(id))),
        }
    }

    #[cold]
    pub fn not_a_set(&self, value: &Value, span: Span) -> Fault {
        if let Value::Bounds(ends) = value
            && let Some(end) = ends.iter().find(|end| self.as_integer(end).is_none())
        {
            return self.not_integer(end, "the end of a range of indices", span);
        }
        let fault = self.wrong_type("a range or a set", value, span);
        match value {
            Value::Array(_) => {
                fault.with_help("write a range `1..n`, a set `{1, 3}`, or `indices(a)`")
            }
            Value::Integer(last) => fault.with_help(format!("write the range `1..{last}`")),
            _ => fault,
        }
    }

    pub fn for_each(&mut self, indices: &Indices, visit: Visit<'_, 'a, ()>) -> Checked<()> {
        self.repeat(&indices.binders, indices.filter, &mut Vec::new(), visit)
    }

    fn repeat(
        &mut self,
        binders: &[Binder],
        filter: Option<ExprId>,
        path: &mut Vec<i64>,
        visit: Visit<'_, 'a, ()>,
    ) -> Checked<()> {
        match binders.split_first() {
            Some((binder, rest)) => {
                self.bind(binder, path, |this, path| this.repeat(rest, filter, path, visit))
            }
            None if self.passes(filter)? => visit(self, path),
            None => Ok(()),
        }
    }

    /// An array with one dimension for each binder. The filter leaves gaps in the last.
    pub fn tabulate(&mut self, indices: &Indices, visit: Visit<'_, 'a, Value>) -> Checked<Value> {
        self.tabulate_rows(&indices.binders, indices.filter, &mut Vec::new(), visit)
    }

    fn tabulate_rows(
        &mut self,
        binders: &[Binder],
        filter: Option<ExprId>,
        path: &mut Vec<i64>,
        visit: Visit<'_, 'a, Value>,
    ) -> Checked<Value> {
        let Some((binder, rest)) = binders.split_first() else {
            return visit(self, path);
        };
        let (mut members, mut elements) = (Vec::new(), Vec::new());
        self.bind(binder, path, |this, path| {
            if !rest.is_empty() || this.passes(filter)? {
                members.extend(path.last());
                elements.push(this.tabulate_rows(rest, filter, path, visit)?);
            }
            Ok(())
        })?;
        self.array(Arc::new(Set::from_members(members)), elements, binder.name.span)
    }

    fn passes(&mut self, filter: Option<ExprId>) -> Checked<bool> {
        filter.map_or(Ok(true), |filter| self.evaluate_truth(filter))
    }

    /// Runs `body` with the binder's index at each member of its set.
    fn bind(
        &mut self,
        binder: &Binder,
        path: &mut Vec<i64>,
        mut body: impl FnMut(&mut Self, &mut Vec<i64>) -> Checked<()>,
    ) -> Checked<()> {
        let set = self.evaluate_set(binder.set)?;
        let (tree, span) = (self.tree, self.span(binder.set));
        self.spend(set.len(), span)?;
        self.deeper(span, |this| {
            for member in set.members() {
                this.locals.push(Value::Integer(member));
                path.push(member);
                body(this, path)
                    .map_err(|fault| fault.inside_loop(&tree[binder.name.symbol], member))?;
                path.pop();
                this.locals.pop();
            }
            Ok(())
        })
    }

    pub fn gather(
        &mut self,
        gather: Gather,
        indices: &Indices,
        body: ExprId,
        span: Span,
    ) -> Checked<Value> {
        match gather {
            Gather::Sum => self.fold(Operator::Add, 0, indices, body, span),
            Gather::Product => self.fold(Operator::Multiply, 1, indices, body, span),
            Gather::Array => {
                let mut elements = Vec::new();
                self.for_each(indices, &mut |this, _| {
                    elements.push(this.evaluate_sealed(body)?);
                    within_limit(elements.len(), span)
                })?;
                self.list(elements, span)
            }
            Gather::Set => {
                let mut members = Vec::new();
                self.for_each(indices, &mut |this, _| {
                    members.push(this.evaluate_integer(body, "a member of a set")?);
                    within_limit(members.len(), span)
                })?;
                self.spend(members.len() * STEPS_PER_ELEMENT, span)?;
                Ok(Value::Set(Arc::new(Set::from_members(members))))
            }
        }
    }

    fn fold(
        &mut self,
        operator: Operator,
        empty: i64,
        indices: &Indices,
        body: ExprId,
        span: Span,
    ) -> Checked<Value> {
        let mut total = None;
        self.for_each(indices, &mut |this, _| {
            let term = this.evaluate(body)?;
            total = Some(match &total {
                Some(total) => {
                    let result = this.operate(operator, total, &term, span)?;
                    this.note_fold(operator, [total, &term], &result, span);
                    result
                }
                None if term.is_scalar() || matches!(term, Value::Array(_)) => term,
                None => {
                    return Err(this.wrong_type(
                        "a number or an expression",
                        &term,
                        this.span(body),
                    ));
                }
            });
            Ok(())
        })?;
        Ok(total.unwrap_or(Value::Integer(empty)))
    }
}

fn within_limit(length: usize, span: Span) -> Checked<()> {
    match length {
        0..=MAX_ELEMENTS => Ok(()),
        _ => Err(exceeded(span, "this list is longer than", MAX_ELEMENTS, "elements")),
    }
}
