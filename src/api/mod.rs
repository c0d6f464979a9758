//! The library's public face. What is `pub` here is promised to every later release.

mod builder;
mod compiler;
mod diagnostic;
mod error;
mod report;
mod search;
mod settings;
#[cfg(all(test, debug_assertions))]
mod stopping;

pub use builder::{Condition, Expr, ModelBuilder};
pub use compiler::{Compiled, Compiler, compile};
pub use diagnostic::{Diagnostic, Place, Severity};
pub use error::{ArgumentError, CompileError};
pub use report::Report;
pub use search::{Search, solve};
