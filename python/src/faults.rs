//! The library's faults, as Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use qmod::{CompileError, Diagnostic, Severity};

pyo3::import_exception!(qmod._errors, ModelError);

/// The arguments of `qmod.Diagnostic`.
pub type Fields =
    (&'static str, &'static str, String, Option<String>, String, usize, usize, String);

pub fn fields(diagnostic: &Diagnostic) -> Fields {
    let Diagnostic { severity, code, message, help, place, rendered, .. } = diagnostic.clone();
    let severity = if severity == Severity::Error { "error" } else { "warning" };
    (severity, code, message, help, place.file, place.line, place.column, rendered)
}

pub fn model_error(error: &CompileError) -> PyErr {
    ModelError::new_err((error.diagnostics().iter().map(fields).collect::<Vec<_>>(),))
}

/// PyO3 would raise a panic as an exception that `except Exception` lets through.
pub fn without_panic<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
        PyRuntimeError::new_err(format!(
            "qmod has met a fault of its own; please report it: {cause}"
        ))
    })
}
