//! What is legal but probably not meant, and what only the whole model shows.

use qmod_model::{Goal, Node, Relation};

use super::body::Posted;
use super::builder::Role;
use super::checker::Checker;
use super::scope::Content;
use crate::language::source::{Code, Diagnostic, FileId, Span, closest_name};
use crate::language::syntax::Section;
use crate::language::syntax::tree::{Comparison, ExprId, ExprKind, Indices};

impl Checker<'_> {
    pub fn warn_about_constraint(
        &mut self,
        condition: ExprId,
        indices: &Indices,
        span: Span,
        posted: &Posted,
    ) {
        if let Some(path) = &posted.always_false {
            let names = indices.binders.iter().map(|binder| &self.builder.tree[binder.name.symbol]);
            let values: Vec<_> =
                names.zip(path).map(|(name, value)| format!("{name} = {value}")).collect();
            let place = if values.is_empty() {
                String::new()
            } else {
                format!(" where {}", values.join(", "))
            };
            let message =
                format!("this constraint is always false{place}, so the model has no solution");
            self.entry.warnings.push(Diagnostic::new(Code::AlwaysFalse, span, message));
        } else if posted.open == 0 && posted.always_true > 0 {
            let message = "this constraint is always true";
            self.entry.warnings.push(Diagnostic::new(Code::AlwaysTrue, span, message));
        }
        self.warn_about_run_on_lines(condition);
    }

    /// Without its `;`, `x = 1` and then `-y = 0` on the next line are the chain `x = 1 - y = 0`.
    fn warn_about_run_on_lines(&mut self, condition: ExprId) {
        let tree = &self.builder.tree;
        let ExprKind::Chain(_, links) = &tree[condition].kind else {
            return;
        };
        for pair in links.windows(2) {
            let middle = tree[pair[0].1].span;
            let is_equation = pair.iter().any(|link| link.0 == Comparison::Equal);
            if is_equation && self.sources.snippet(middle).contains('\n') {
                let message = "these lines are read as one chain of relations";
                let warning = Diagnostic::new(Code::RunOnLines, middle, message);
                return self.entry.warnings.push(
                    warning.with_help("if they are two constraints, end the first with `;`"),
                );
            }
        }
    }

    pub fn check_whole(&mut self, file: FileId) {
        self.check_given_inputs();
        let end = self.sources.file(file).text.trim_end().len();
        let has_variables = !self.builder.model.variables.is_empty();
        let is_module = self.builder.options.allow_module
            && !has_variables
            && !self.builder.declarations.is_empty();
        let error = |span, message| Diagnostic::new(Code::MisplacedItem, span, message);
        let error = match (self.body, self.goal) {
            (None, _) if self.role != Role::Model || is_module => return,
            (None, _) if end == 0 => error(Span::new(file, 0..0), "the file is empty"),
            (None, _) => error(Span::new(file, end..end), "the model has no `Body`")
                .with_help("add `Body: solve system all`, and then the constraints"),
            (Some(body), None) => error(body, "the `Body` does not say what to do")
                .with_help("begin it with `solve system all`, `minimize` or `maximize`"),
            (Some(body), Some(_)) if !has_variables => error(body, "the model has no variables")
                .with_help("declare them under `Variable:`, as in `x in [0..1];`"),
            (Some(_), Some(goal)) => {
                self.warn_about_unused_variables();
                return self.warn_about_missing_equations(goal);
            }
        };
        self.errors.push(error);
    }

    /// A `-D` that sets nothing is most likely misspelt.
    fn check_given_inputs(&mut self) {
        let builder = &*self.builder;
        let inputs = builder.declarations.iter().filter(|one| one.section == Section::Input);
        let inputs: Vec<&str> = inputs.map(|input| &builder.tree[input.name.symbol]).collect();
        let mut given = builder.options.inputs.iter();
        let Some((name, value)) = given.find(|given| !inputs.contains(&given.0.as_str())) else {
            return;
        };
        let is_constant = |one: &super::scope::Declaration| {
            one.section == Section::Constant
                && matches!(one.content, Content::Value(_))
                && builder.tree[one.name.symbol] == **name
        };
        let help = match closest_name(name, inputs.iter().copied()) {
            _ if builder.declarations.iter().any(is_constant) => {
                format!("`{name}` is a constant: move it under `Input:`")
            }
            Some(closest) => format!("did you mean `{closest}`?"),
            None if inputs.is_empty() => "it has no `Input` section".to_owned(),
            None => format!(
                "its inputs are {}",
                super::value::abridged(&inputs, |name| format!("`{name}`"))
            ),
        };
        let flag = format!("-D {name}={value}");
        let span = Span::new(self.sources.add("<command line>", None, &flag), 0..flag.len());
        let message = format!("the model has no input `{name}`");
        self.errors.push(Diagnostic::new(Code::InvalidInput, span, message).with_help(help));
    }

    fn warn_about_unused_variables(&mut self) {
        let model = &self.builder.model;
        let objective = match model.goal {
            Goal::Optimize(_, objective) => Some(objective),
            _ => None,
        };
        let roots = model.constraints.iter().map(|one| one.condition.value).chain(objective);
        let mut is_used = vec![false; model.variables.len()];
        for id in model.graph.reachable(roots) {
            if let Node::Variable(index) = model.graph.node(id) {
                is_used[index as usize] = true;
            }
        }
        let unused = model.variables.iter().zip(is_used).filter(|(_, is_used)| !is_used);
        let unused: Vec<_> = unused.map(|(variable, _)| variable).collect();
        let place = if objective.is_some() {
            "neither the objective nor a constraint"
        } else {
            "no constraint"
        };
        for group in
            unused.chunk_by(|a, b| a.span == b.span).take(crate::language::syntax::MAX_ERRORS)
        {
            let message = match (&group[0].name, group.len() - 1) {
                (name, 0) => format!("{place} depends on `{name}`"),
                (name, others) => {
                    format!("{place} depends on `{name}`, nor on {others} more of its array")
                }
            };
            self.entry.warnings.push(Diagnostic::new(Code::UnusedVariable, group[0].span, message));
        }
    }

    /// A model of inequalities alone describes a region on purpose, and gets no warning.
    fn warn_about_missing_equations(&mut self, goal: Span) {
        let model = &self.builder.model;
        let equations = model
            .constraints
            .iter()
            .filter(|one| one.condition.relation == Relation::Equal)
            .count();
        let is_free = |one: &&qmod_model::Variable| {
            !one.is_integer && !one.is_parameter && (one.lower.is_none() || one.lower != one.upper)
        };
        let unknowns = model.variables.iter().filter(is_free).count();
        if !matches!(model.goal, Goal::Optimize(..)) && (1..unknowns).contains(&equations) {
            let message =
                format!("there are fewer equations ({equations}) than real variables ({unknowns})");
            let warning = Diagnostic::new(Code::FewerEquations, goal, message);
            self.entry.warnings.push(
                warning.with_help("expect curves or surfaces of solutions, not single points"),
            );
        }
    }
}
