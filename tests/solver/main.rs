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
mod planted_solutions;
mod special_functions;
mod strict_inequalities;
mod verdicts;
mod whole_language;
