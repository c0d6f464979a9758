//! The `qmod` program, run as people run it.

mod ampl;
mod commands;
mod earlier_readings;
mod examples;
mod harness;
mod headlines;
mod kept_files;
mod language_server;
mod long_searches;
mod parameters;
mod plots;
mod repl;
mod reports;
#[cfg(unix)]
mod terminal;
mod watching;
