//! Whole searches through the library: no solution is lost, and no proof is false.

mod any_form;
mod as_written;
mod closed_forms;
mod derivatives;
mod fits;
mod harness;
mod integers;
mod known_roots;
mod modelled;
mod optima;
#[path = "../support/planted.rs"]
mod planted;
#[path = "../support/planted_optima.rs"]
mod planted_optima;
mod planted_solutions;
#[path = "../support/seeded.rs"]
mod seeded;
mod special_functions;
mod strict_inequalities;
#[path = "../support/structured/mod.rs"]
mod structured;
mod verdicts;
mod whole_language;
