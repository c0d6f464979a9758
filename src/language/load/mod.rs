//! From a text in any format to a model and its settings, for the library and the front ends.

mod model_text;
mod problem;
pub(crate) mod settings;

pub(crate) use model_text::{ModelText, read_model, read_model_file};
pub(crate) use problem::{Problem, Recipe, apply_pragmas};
