//! Results and diagnostics, for people and for programs.

pub(crate) mod diagnostics;
