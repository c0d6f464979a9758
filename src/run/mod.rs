//! From a file to its report: what the command line, the REPL and the library share.

mod backup;
mod console;
mod failure;
pub(crate) mod interrupt;
mod job;
mod model_text;
mod options;
mod output;
mod point;
mod problem;
mod progress;
mod saver;

pub(crate) use backup::write_keeping_old;
pub(crate) use console::{has_reader_left, print, say, stdout_style};
pub(crate) use failure::Failure;
pub(crate) use job::{Job, is_cut_short, read_checkpoint};
pub(crate) use model_text::{ModelText, STANDARD_INPUT, read_source};
pub(crate) use options::{
    AimOptions, ModelOptions, OutputOptions, RunOptions, SearchOptions, parse_setting,
    quadrification,
};
pub(crate) use output::{Output, check_plot_file, check_writable};
pub(crate) use problem::{Problem, apply_pragmas};
