//! Values and declarations in words, for messages, `:help` and editors.

use qmod_interval::{Binary, Unary};
use qmod_model::{Model, Node, print};

use super::builder::Builder;
use super::builtins::Builtin;
use super::modules::{STANDARD_MODULES, standard_module_defining};
use super::navigate::Explanation;
use super::scope::{Content, Declaration};
use super::value::{Value, abridged};
use crate::language::source::Sources;
use crate::language::syntax::tree::Operator;
use crate::language::syntax::{
    BUILTIN_CONSTANTS, BUILTIN_FUNCTIONS, Section, doc_comment, leading_comment,
};

impl Builder {
    /// Every name in scope, the built-in ones included, sorted.
    pub fn names(&self) -> Vec<String> {
        let declared = self.scope.bindings().map(|(symbol, _)| &self.tree[symbol]);
        let builtin = BUILTIN_FUNCTIONS.iter().chain(BUILTIN_CONSTANTS).copied();
        let mut names: Vec<String> = declared.chain(builtin).map(str::to_owned).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// What a name is, on one line, then its documentation. It knows the standard library too.
    pub fn describe(&self, sources: &Sources, name: &str) -> Option<String> {
        let Some(Explanation { summary, documentation, .. }) = self.explain_name(sources, name)
        else {
            return describe_standard(name);
        };
        Some(format!("{summary}\n{documentation}").trim_end().to_owned())
    }

    /// A summary in the language's own notation, and the declaration's comment.
    pub(super) fn describe_declaration(
        &self,
        sources: &Sources,
        declaration: &Declaration,
    ) -> (String, String) {
        let name = &self.tree[declaration.name.symbol];
        let summary = match (&declaration.content, declaration.section) {
            (Content::Function { parameters, .. }, _) => {
                let parameters: Vec<&str> =
                    parameters.iter().map(|one| &self.tree[one.symbol]).collect();
                format!("{name}({})", parameters.join(", "))
            }
            (Content::Broken, _) => {
                crate::language::syntax::one_line(sources.snippet(declaration.statement))
            }
            (Content::Value(value), Section::Variable) => self.describe_variable(name, value),
            (Content::Value(value), section) => {
                let kind = match section {
                    Section::Function => "expression".to_owned(),
                    _ => section.heading().to_lowercase(),
                };
                format!("{kind} {name} = {}", show(&self.model, value))
            }
        };
        let text = &sources.file(declaration.statement.file).text;
        (summary, doc_comment(text, declaration.statement.bytes()))
    }

    fn describe_variable(&self, name: &str, value: &Value) -> String {
        let (mut dimensions, mut row) = (Vec::new(), Some(value));
        while let Some(Value::Array(array)) = row {
            dimensions.push(array.indices.to_string());
            row = array.elements.first();
        }
        let shape = match dimensions.is_empty() {
            true => String::new(),
            false => format!(" : array[{}]", dimensions.join(", ")),
        };
        let variable = |element: &Value| match self.model.graph.node(element.node()?) {
            Node::Variable(index) => self.model.variables.get(index as usize),
            _ => None,
        };
        let Some(first) = row.and_then(variable) else {
            return format!("variable {name}{shape}");
        };
        let has_one_domain = value.for_each_element(&mut |_, element| {
            let same = variable(element)
                .filter(|one| (one.lower, one.upper) == (first.lower, first.upper));
            same.map(|_| ()).ok_or(())
        });
        let kind = if first.is_integer { "integer variable" } else { "variable" };
        match has_one_domain {
            Ok(()) => format!("{kind} {name}{shape} in {}", print::domain(&self.model, first)),
            Err(()) => format!("{kind} {name}{shape}"),
        }
    }
}

/// A module with its functions, or a function that no `use` has brought in yet.
fn describe_standard(name: &str) -> Option<String> {
    let module = STANDARD_MODULES.iter().find(|module| module.0 == name);
    let needed = module.map(|module| module.0).or_else(|| standard_module_defining(name))?;
    let (mut builder, mut sources) = (Builder::default(), Sources::default());
    let file = sources.add("", None, &format!("use {needed}"));
    builder.load(&mut sources, file).ok()?;
    let Some((_, text)) = module else {
        return Some(format!("{}\nNeeds `use {needed};`.", builder.describe(&sources, name)?));
    };
    let own = builder
        .declarations
        .iter()
        .filter(|one| standard_module_defining(&builder.tree[one.name.symbol]) == Some(needed));
    let functions = own.map(|one| format!("\n  {}", builder.describe_declaration(&sources, one).0));
    Some(format!("use {name}\n{}{}", leading_comment(text), functions.collect::<String>()))
}

pub(super) fn describe_builtin(name: &str, builtin: Builtin) -> (String, String) {
    let (parameters, documentation) = match builtin {
        Builtin::Pi => ("", "The ratio of a circle's circumference to its diameter."),
        Builtin::Infinity => ("", "No bound, in a domain."),
        Builtin::Square => ("(x)", "The square of x."),
        Builtin::Diff => (
            "(e, x)",
            "The derivative of e by the variable x; with arrays, a gradient or a Jacobian.\nUndefined where e is, and at its kinks and jumps.",
        ),
        Builtin::Size => {
            ("(a)", "The number of elements of an array or a set; of rows, for a matrix.")
        }
        Builtin::Indices => ("(a)", "The range of an array's indices."),
        Builtin::Binary(Binary::Min) => {
            ("(a, b, …)", "The least of its arguments, or of an array's elements.")
        }
        Builtin::Binary(Binary::Max) => {
            ("(a, b, …)", "The greatest of its arguments, or of an array's elements.")
        }
        Builtin::Binary(_) => (
            "(y, x)",
            "The angle of the point (x, y), above -pi and at most pi. Undefined at the origin.",
        ),
        Builtin::Unary(Unary::DIGAMMA) => {
            ("(x)", "The derivative of lgamma. Undefined at 0, -1, -2, …")
        }
        Builtin::Unary(function) => ("(x)", function.description()),
        Builtin::Ordered(family) => ("(n, x)", family.description()),
        Builtin::Total(Operator::Add) => ("(a)", "The sum of all the numbers in an array."),
        Builtin::Total(_) => ("(a)", "The product of all the numbers in an array."),
        Builtin::Column => (
            "(file, heading)",
            "The numbers in a column of a CSV file, which may also be given by its number. \
             Options may follow: `header = 3`, `decimal = \",\"`, `separator = \";\"` and `rows = [4..20]`.",
        ),
    };
    (format!("{name}{parameters}"), documentation.to_owned())
}

/// A value as the language would write it, cut short if it is long.
pub(super) fn show(model: &Model, value: &Value) -> String {
    match value {
        Value::Integer(integer) => integer.to_string(),
        Value::Constant(node) | Value::Expression(node) => print::expression(model, *node),
        Value::Infinity { is_negative } => if *is_negative { "-inf" } else { "inf" }.to_owned(),
        Value::Text(text) => format!("\"{}\"", text.content),
        Value::Truth(holds) => holds.to_string(),
        Value::Conditions(all) if all.open.is_empty() => (!all.is_false).to_string(),
        Value::Conditions(all) => abridged(&all.open, |one| print::condition(model, *one)),
        Value::Sealed(sealed) => show(model, &sealed.value),
        Value::Set(set) => set.to_string(),
        Value::Bounds(ends) => format!("[{}..{}]", show(model, &ends[0]), show(model, &ends[1])),
        Value::Array(array) if array.dimensions > 2 => value.type_name(),
        Value::Array(array) => {
            format!("[{}]", abridged(&array.elements, |element| show(model, element)))
        }
    }
}
