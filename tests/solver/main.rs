//! Whole searches through the library: no solution is lost, and no proof is false.

mod any_form;
mod as_written;
mod closed_forms;
mod harness;
mod known_roots;
mod optima;
#[path = "../support/planted.rs"]
mod planted;
mod planted_solutions;
#[path = "../support/seeded.rs"]
mod seeded;
mod strict_inequalities;
#[path = "../support/structured/mod.rs"]
mod structured;
mod verdicts;
mod whole_language;
