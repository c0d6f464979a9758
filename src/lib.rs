//! Finds every real solution of a nonlinear system in a box, and proves it.
//!
//! [`compile`] a model from text in the qmod language, then [`solve`] it. Every solution lies in
//! one of the [`Outcome`]'s boxes, and each box's [`Kind`] says what is proved about it.
//!
//! ```
//! use qmod::{Kind, Settings, Status};
//!
//! let model = qmod::compile(
//!     "Variable: x, y in [-10..10];
//!      Body: solve system all
//!        x^2 + y^2 = 25;
//!        y = x + 1;",
//! )?;
//! let outcome = qmod::solve(&model, &Settings::default());
//!
//! assert_eq!(outcome.status, Status::Complete);
//! assert_eq!(outcome.boxes.len(), 2);
//! for (found, x) in outcome.boxes.iter().zip([-4.0, 3.0]) {
//!     assert_eq!(found.kind, Kind::Unique);
//!     assert!(found.bounds[0].contains(x));
//! }
//! # Ok::<(), qmod::CompileError>(())
//! ```
//!
//! With `minimize` or `maximize`, the outcome encloses the global optimum.
//!
//! ```
//! let model = qmod::compile("Variable: x in [-9..9]; Body: minimize x^4 - 8*x^2;")?;
//! let mut settings = qmod::Settings::default();
//! settings.gap = Some(1e-9);
//!
//! let minimum = qmod::solve(&model, &settings).objective.unwrap();
//! assert!(minimum.contains(-16.0) && minimum.width() < 1e-7);
//! # Ok::<(), qmod::CompileError>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Give inputs, a domain or modules, and read warnings | [`Compiler`], [`Diagnostic`] |
//! | Build a model from expressions | [`ModelBuilder`] |
//! | Step, watch or interrupt a search | [`Search`] |
//! | Print or plot an outcome | [`Report`] |
//!
//! The default feature `cli` is the `qmod` program. A library needs none of it.

// The shared folders also serve the front ends. The default build still finds what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
mod checkpoint;
#[cfg(feature = "cli")]
mod cli;
mod language;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(feature = "cli")]
mod repl;
mod report;
#[cfg(feature = "cli")]
mod run;
#[cfg(test)]
mod testing;

pub use api::{
    ArgumentError, CompileError, Compiled, Compiler, Condition, Diagnostic, Expr, Interval, Model,
    ModelBuilder, Outcome, Place, Progress, Report, ResultBox, Search, Settings, Severity, Stats,
    compile, solve,
};
#[cfg(feature = "cli")]
pub use cli::{run_command, run_command_line};
pub use qmod_model::answer::{Kind, Reason, Status};
pub use qmod_model::limits::Interrupt;
pub use qmod_solver::{Filter, LpBackend, Quadrify};

#[cfg(doctest)]
#[doc = include_str!("../docs/reference/library.md")]
struct LibraryManual;
