//! From a file to its report: what the command line and the REPL share.

mod backup;
mod console;
mod failure;
mod files;
pub(crate) mod interrupt;
mod job;
mod options;
mod output;
mod point;
mod progress;
mod reading;
mod saved;
mod saver;
mod search_options;

pub(crate) use backup::write_keeping_old;
pub(crate) use console::{has_reader_left, print, say, stdout_style};
pub(crate) use failure::Failure;
pub(crate) use files::{check_writable, write_file};
pub(crate) use job::Job;
pub(crate) use options::{ModelOptions, OutputOptions, RunOptions};
pub(crate) use output::{Output, Results, check_plot_file};
pub(crate) use progress::ProgressLine;
pub(crate) use reading::{STANDARD_INPUT, read_source};
pub(crate) use saved::Saved;
pub(crate) use search_options::{AimOptions, SearchOptions, quadrification};
