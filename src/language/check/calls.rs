//! Expands calls of the model's functions.
//!
//! A costly call is remembered until its statement ends. Otherwise a recurrence such as
//! `t(n) = 2*x*t(n - 1) - t(n - 2)` would take exponential time to build a small graph.

use std::sync::Arc;

use qmod_model::NodeId;

use super::describe::show;
use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::limits::{MAX_CALL_DEPTH, STEPS_PER_ELEMENT, exceeded};
use super::resolve::Meaning;
use super::scope::{Content, Declaration, DeclarationId};
use super::value::{Set, Value, abridged};
use crate::language::source::Span;
use crate::language::syntax::tree::ExprId;

/// A cheaper call is expanded again, which takes no memory.
const STEPS_WORTH_REMEMBERING: usize = 200;
const LONGEST_SET_COMPARED: usize = 32;

/// All that the outcome of a call depends on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Call {
    function: DeclarationId,
    arguments: Vec<Identity>,
    /// An undefined constant is an error only outside such a branch.
    is_in_undecided_branch: bool,
}

/// Values with one identity are equal. Large ones go by their address.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Integer(i64),
    Constant(NodeId),
    Expression(NodeId),
    Infinity(bool),
    Truth(bool),
    Set(Arc<Set>),
    Address(usize),
}

pub(super) struct Remembered {
    result: Value,
    obligations: Vec<NodeId>,
    /// Kept alive, so that no other value takes the address of one.
    _arguments: Vec<Value>,
}

impl Identity {
    fn of(value: &Value) -> Self {
        match value {
            Value::Integer(integer) => Self::Integer(*integer),
            Value::Constant(node) => Self::Constant(*node),
            Value::Expression(node) => Self::Expression(*node),
            Value::Infinity { is_negative } => Self::Infinity(*is_negative),
            Value::Text(text) => Self::Address(Arc::as_ptr(text).addr()),
            Value::Truth(holds) => Self::Truth(*holds),
            Value::Set(set) if set.len() <= LONGEST_SET_COMPARED => Self::Set(set.clone()),
            Value::Set(set) => Self::Address(Arc::as_ptr(set).addr()),
            Value::Conditions(all) => Self::Address(Arc::as_ptr(all).addr()),
            Value::Bounds(ends) => Self::Address(Arc::as_ptr(ends).addr()),
            Value::Array(array) => Self::Address(Arc::as_ptr(array).addr()),
            Value::Sealed(sealed) => Self::Address(Arc::as_ptr(sealed).addr()),
        }
    }
}

impl Evaluator<'_> {
    pub fn call(&mut self, function: ExprId, arguments: &[ExprId], span: Span) -> Checked<Value> {
        let function = match self.meanings[function.index()] {
            Meaning::Builtin(builtin) => return self.builtin(builtin, arguments, span),
            Meaning::Declared(declaration) => declaration,
            _ => return Err(Fault::AlreadyReported),
        };
        let values = self.evaluate_all(arguments)?;
        for (&argument, value) in arguments.iter().zip(&values) {
            self.require_defined(value, self.span(argument))?;
        }
        let call = Call {
            function,
            arguments: values.iter().map(Identity::of).collect(),
            is_in_undecided_branch: self.undecided_branches > 0,
        };
        if let Some(known) = self.remembered.get(&call) {
            let (result, count) = (known.result.clone(), known.obligations.len());
            self.obligations.extend(&known.obligations);
            self.spend(count, span)?;
            return Ok(result);
        }
        let (steps, earlier) = (self.budget.steps, self.obligations.len());
        let result = self.expand(function, &values, span)?;
        self.note_call(&self.declarations[function as usize], &values, &result, span);
        if self.budget.steps - steps >= STEPS_WORTH_REMEMBERING {
            let obligations = self.take_obligations(earlier);
            self.obligations.extend(&obligations);
            self.spend((values.len() + 8) * STEPS_PER_ELEMENT + obligations.len(), span)?;
            let known = Remembered { result: result.clone(), obligations, _arguments: values };
            self.remembered.insert(call, known);
        }
        Ok(result)
    }

    fn expand(
        &mut self,
        function: DeclarationId,
        arguments: &[Value],
        span: Span,
    ) -> Checked<Value> {
        let declaration = &self.declarations[function as usize];
        let Content::Function { body, .. } = declaration.content else {
            return Err(Fault::AlreadyReported);
        };
        if self.call_depth >= MAX_CALL_DEPTH {
            let fault = exceeded(span, "this recursion goes past", MAX_CALL_DEPTH, "nested calls");
            return Err(
                fault.with_help("a function that calls itself must stop on a constant condition")
            );
        }
        let callers_frame = std::mem::replace(&mut self.frame, self.locals.len());
        self.locals.extend(arguments.iter().map(Value::named));
        self.call_depth += 1;
        let result = self.evaluate(body);
        self.call_depth -= 1;
        self.locals.truncate(self.frame);
        self.frame = callers_frame;
        result.map_err(|fault| self.leave_call(fault, declaration, arguments, span))
    }

    #[cold]
    fn leave_call(
        &self,
        fault: Fault,
        function: &Declaration,
        arguments: &[Value],
        span: Span,
    ) -> Fault {
        let brief = |value: &Value| match value {
            Value::Integer(_) | Value::Set(_) => show(self.model, value),
            Value::Array(array) => format!("[{}]", array.shape()),
            _ => "…".to_owned(),
        };
        let name = &self.tree[function.name.symbol];
        let description = match function.is_standard {
            true => format!("`{name}`"),
            false => format!("`{name}({})`", abridged(arguments, brief)),
        };
        fault.inside_call(span, description, function.is_standard)
    }
}
