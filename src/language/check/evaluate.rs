//! Runs expressions at compile time.

use std::path::PathBuf;
use std::sync::Arc;

use qmod_model::{Model, NodeId};
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::calls::{Call, Remembered};
use super::fault::{Checked, Fault};
use super::limits::*;
use super::modules::Module;
use super::outside::Outside;
use super::pairs::Pairs;
use super::resolve::Meaning;
use super::scope::{Content, Declaration};
use super::value::{Array, Set, Value};
use crate::language::source::{Code, Sources, Span};
use crate::language::syntax::tree::{ExprId, ExprKind, Operator, Tree};

/// The state of evaluating one statement.
pub(super) struct Evaluator<'a> {
    pub tree: &'a Tree,
    pub meanings: &'a [Meaning],
    pub declarations: &'a [Declaration],
    pub sources: &'a Sources,
    pub given_files: &'a [(PathBuf, String)],
    pub outside: &'a mut Outside,
    pub model: &'a mut Model,
    pub budget: &'a mut Budget,
    /// The module `complex` is in use, so a pair may be a complex number.
    pub has_complex: bool,
    pub pairs: &'a mut Pairs,
    /// The parameters and indices of all calls in progress; the current one's begin at `frame`.
    pub locals: Vec<Value>,
    pub frame: usize,
    depth: usize,
    pub call_depth: usize,
    /// Operations that wait for their left operand.
    pub pending: Vec<ExprId>,
    /// How many `if`s that only the solver can decide surround the current expression.
    pub undecided_branches: usize,
    /// An error will only excuse the right side of an `and` or an `or`.
    pub is_attempting: bool,
    pub remembered: FxHashMap<Call, Remembered>,
    /// See `definedness.rs`.
    pub obligations: Vec<NodeId>,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        builder: &'a mut Builder,
        sources: &'a Sources,
        budget: &'a mut Budget,
        pairs: &'a mut Pairs,
    ) -> Self {
        Self {
            tree: &builder.tree,
            meanings: &builder.meanings,
            declarations: &builder.declarations,
            sources,
            given_files: &builder.options.files,
            outside: &mut builder.outside,
            model: &mut builder.model,
            budget,
            has_complex: builder.modules.iter().any(Module::is_complex),
            pairs,
            locals: Vec::new(),
            frame: 0,
            depth: 0,
            call_depth: 0,
            pending: Vec::new(),
            undecided_branches: 0,
            is_attempting: false,
            remembered: FxHashMap::default(),
            obligations: Vec::new(),
        }
    }

    #[inline]
    pub fn evaluate(&mut self, id: ExprId) -> Checked<Value> {
        let span = self.span(id);
        self.spend(1, span)?;
        match self.tree[id].kind {
            ExprKind::Integer(value) => Ok(Value::Integer(value)),
            ExprKind::Name(_) => self.named(id),
            _ => self.deeper(span, |this| this.compound(id, span)),
        }
    }

    fn compound(&mut self, id: ExprId, span: Span) -> Checked<Value> {
        match self.tree[id].kind {
            ExprKind::Integer(_) | ExprKind::Name(_) => self.evaluate(id),
            ExprKind::Decimal(digits) => self.decimal(&self.tree[digits], span),
            ExprKind::Text(text) => Ok(Value::text(&self.tree[text], span.file)),
            ExprKind::Call(function, ref arguments) => self.call(function, arguments, span),
            ExprKind::Index(array, ref indices) => self.element(array, indices),
            ExprKind::Negate(operand) => {
                let operand = self.evaluate(operand)?;
                let result = self.negate(&operand, span)?;
                self.note_origin(&result, &operand, span);
                Ok(result)
            }
            ExprKind::Not(operand) => self.not(operand),
            ExprKind::Binary(..) => self.operations(id),
            ExprKind::Chain(first, ref rest) => self.chain(first, rest),
            ExprKind::In(member, set) => self.membership(member, set),
            ExprKind::If(test, yes, no) => self.conditional(test, yes, no, span),
            ExprKind::Range(first, last) => self.range(first, last),
            ExprKind::Array(ref elements) => {
                let elements = elements.iter().map(|&element| self.evaluate_sealed(element));
                let elements = elements.collect::<Checked<_>>()?;
                self.list(elements, span)
            }
            ExprKind::Set(ref members) => self.listed_set(members),
            ExprKind::Loop(gather, ref indices, body) => self.gather(gather, indices, body, span),
        }
    }

    pub fn evaluate_all(&mut self, ids: &[ExprId]) -> Checked<Vec<Value>> {
        ids.iter().map(|&id| self.evaluate(id)).collect()
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.tree[id].span
    }

    /// Counts work, and stops when there has been too much, or the graph is too large, or time is up.
    #[inline]
    pub fn spend(&mut self, steps: usize, span: Span) -> Checked<()> {
        self.budget.steps = self.budget.steps.saturating_add(steps);
        if self.budget.steps > MAX_STEPS {
            return Err(exceeded(span, "unrolling the model goes past", MAX_STEPS, "steps"));
        }
        if self.model.graph.len() > MAX_NODES {
            return Err(exceeded(span, "the model grows past", MAX_NODES, "expression nodes"));
        }
        if self.budget.must_stop() { Err(Fault::Stopped) } else { Ok(()) }
    }

    pub fn is_model_full(&self) -> bool {
        self.model.graph.len() > MAX_NODES
            || self.model.variables.len() >= MAX_VARIABLES
            || self.model.constraints.len() >= MAX_CONSTRAINTS
    }

    /// Every recursion that the text can drive passes through here.
    pub fn deeper<T>(
        &mut self,
        span: Span,
        run: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        if self.depth >= SHALLOW_DEPTH && !self.budget.is_on_large_stack {
            return Err(Fault::NeedsLargeStack);
        }
        if self.depth >= MAX_DEPTH {
            return Err(exceeded(span, "this expression is nested past", MAX_DEPTH, "levels"));
        }
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    fn named(&mut self, id: ExprId) -> Checked<Value> {
        match self.meanings[id.index()] {
            Meaning::Local { slot, .. } => Ok(self.locals[self.frame + usize::from(slot)].clone()),
            Meaning::Declared(declaration) => {
                let declarations = self.declarations;
                match &declarations[declaration as usize].content {
                    Content::Value(value) => Ok(self.open(value).clone()),
                    _ => Err(Fault::AlreadyReported),
                }
            }
            Meaning::Builtin(builtin) => self.builtin(builtin, &[], self.span(id)),
            Meaning::None => Err(Fault::AlreadyReported),
        }
    }

    /// `a + b - c + …` leans left as far as it is long, so it is a loop and no recursion.
    fn operations(&mut self, id: ExprId) -> Checked<Value> {
        let floor = self.pending.len();
        let mut leftmost = id;
        while let ExprKind::Binary(_, left, _) = self.tree[leftmost].kind {
            self.pending.push(leftmost);
            leftmost = left;
        }
        let mut value = self.evaluate(leftmost)?;
        while self.pending.len() > floor
            && let Some(operation) = self.pending.pop()
            && let ExprKind::Binary(operator, left, right) = self.tree[operation].kind
        {
            value = match operator {
                Operator::And | Operator::Or => self.connect(operator, value, left, right)?,
                _ => {
                    let (other, span) = (self.evaluate(right)?, self.span(operation));
                    let result = self.operate(operator, &value, &other, span)?;
                    if self.has_complex {
                        self.note_operation(
                            operator,
                            [(&value, left), (&other, right)],
                            &result,
                            span,
                        );
                    }
                    result
                }
            };
        }
        Ok(value)
    }

    fn element(&mut self, array: ExprId, indices: &[ExprId]) -> Checked<Value> {
        let mut value = self.evaluate(array)?;
        self.require_defined(&value, self.span(array))?;
        for (dimension, &index) in indices.iter().enumerate() {
            let Value::Array(row) = &value else {
                return Err(self.not_indexable(array, index, dimension, &value));
            };
            if self.has_complex && matches!(self.meanings[index.index()], Meaning::Local { .. }) {
                self.note_list(&value, self.span(index));
            }
            let number = self.evaluate_integer(index, "an index")?;
            let Some(position) = row.indices.position(number) else {
                let name = self.quote(self.span(array));
                let message =
                    format!("the index {number} is outside {}, the range of {name}", row.indices);
                return Err(Fault::new(Code::IndexOutOfRange, self.span(index), message));
            };
            value = self.open(&row.elements[position]).clone();
        }
        Ok(value)
    }

    #[cold]
    fn not_indexable(
        &self,
        array: ExprId,
        index: ExprId,
        dimension: usize,
        value: &Value,
    ) -> Fault {
        let name = self.quote(self.span(array));
        if dimension == 0 {
            let message =
                format!("{name} is {}, and only an array has elements", value.type_name());
            return Fault::new(Code::WrongType, self.span(array), message);
        }
        let plural = if dimension == 1 { "index" } else { "indices" };
        let message = format!("{name} takes only {dimension} {plural}");
        Fault::new(Code::ShapeMismatch, self.span(index), message)
    }

    /// An array that counts from 1.
    pub fn list(&mut self, elements: Vec<Value>, span: Span) -> Checked<Value> {
        self.array(Arc::new(Set::from_one(elements.len())), elements, span)
    }

    pub fn array(&mut self, indices: Arc<Set>, elements: Vec<Value>, span: Span) -> Checked<Value> {
        let array = Array::new(indices, elements);
        if array.total_size > MAX_ELEMENTS {
            return Err(exceeded(span, "this array is larger than", MAX_ELEMENTS, "elements"));
        }
        if array.dimensions > MAX_DIMENSIONS {
            return Err(exceeded(span, "this array has more than", MAX_DIMENSIONS, "dimensions"));
        }
        // An array's own records take the room of several elements.
        self.spend((array.elements.len() + 8) * STEPS_PER_ELEMENT, span)?;
        Ok(Value::Array(Arc::new(array)))
    }

    /// The source text in backquotes if it is short, for a message.
    pub fn quote(&self, span: Span) -> String {
        match self.sources.snippet(span) {
            text if text.len() <= 40 && !text.contains('\n') => format!("`{text}`"),
            _ => "this expression".to_owned(),
        }
    }

    #[cold]
    pub fn wrong_type(&self, expected: &str, found: &Value, span: Span) -> Fault {
        let message = format!("expected {expected}, found {}", found.type_name());
        let fault = Fault::new(Code::WrongType, span, message);
        match found {
            Value::Infinity { .. } => fault.with_help("`inf` can only be the bound of a domain"),
            _ => fault,
        }
    }
}
