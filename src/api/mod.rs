//! The library's public face. What is `pub` here is promised to every later release.

mod builder;
mod compiler;
mod diagnostic;
mod error;
mod interval;
mod model;
mod outcome;
mod report;
mod search;
mod settings;

pub use builder::{Condition, Expr, ModelBuilder};
pub use compiler::{Compiled, Compiler, compile};
pub use diagnostic::{Diagnostic, Place, Severity};
pub use error::{ArgumentError, CompileError};
pub use interval::Interval;
pub use model::Model;
pub use outcome::{Outcome, Progress, ResultBox, Stats};
pub use report::Report;
pub use search::{Search, solve};
pub use settings::Settings;
