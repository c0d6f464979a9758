//! `qmod._native`: the library, as the Python package needs it. `qmod/_native.pyi` has its types.

mod building;
mod faults;
mod searching;
mod solved;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `qmod` program, and returns its exit code.
#[pyfunction]
fn run_command(py: Python, words: Vec<OsString>) -> PyResult<u8> {
    py.detach(|| faults::without_panic(|| qmod::run_command(words)))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::building::{Builder, Condition, Expr};
    #[pymodule_export]
    use super::run_command;
    #[pymodule_export]
    use super::searching::{Job, search};
    #[pymodule_export]
    use super::solved::Solved;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
