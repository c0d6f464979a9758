//! The names in the `.col` and `.row` files beside a model.

use rustc_hash::FxHashSet;

use super::Header;
use crate::language::source::{Code, Diagnostic};

/// The texts of those files, if there are any.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Labels<'a> {
    pub columns: Option<&'a str>,
    pub rows: Option<&'a str>,
}

impl<'a> Labels<'a> {
    pub(super) fn of_variables(
        &self,
        header: &Header,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<Vec<&'a str>> {
        fitting(self.columns?, header.variables, header.definitions)
            .map_err(|cause| warnings.push(ignored(".col", &cause, header)))
            .ok()
    }

    /// The logical constraints follow the others.
    pub(super) fn of_constraints(
        &self,
        header: &Header,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<Vec<&'a str>> {
        fitting(self.rows?, header.constraints + header.logical_constraints, header.objectives)
            .map_err(|cause| warnings.push(ignored(".row", &cause, header)))
            .ok()
    }
}

/// The names that are `wanted`, after which `others` may stand. A file that is left over from
/// another model would mislabel the results.
fn fitting<'a>(text: &'a str, wanted: usize, others: usize) -> Result<Vec<&'a str>, String> {
    let mut names: Vec<&str> = text.trim_end().lines().map(str::trim).collect();
    if ![wanted, wanted + others].contains(&names.len()) {
        return Err(format!("it has {} names, where the model has {wanted}", names.len()));
    }
    names.truncate(wanted);
    let mut seen = FxHashSet::default();
    let is_unfit =
        |name: &&'a str| name.is_empty() || name.contains(char::is_control) || !seen.insert(*name);
    match names.iter().position(is_unfit) {
        Some(line) => Err(format!("its line {} is no new name", line + 1)),
        None => Ok(names),
    }
}

fn ignored(extension: &str, cause: &str, header: &Header) -> Diagnostic {
    let message = format!("the {extension} file beside this one is ignored: {cause}");
    Diagnostic::new(Code::ForeignMeaning, header.span, message)
}
