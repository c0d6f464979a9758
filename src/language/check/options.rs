//! What a model takes from outside its text.

use std::path::PathBuf;
use std::sync::Arc;

use qmod_model::limits::Limits;

/// Puts a question to the user; `None` when no answer can be had.
pub(crate) type Prompt = Arc<dyn Fn(&str) -> Option<String> + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Options {
    /// The names and values of `-D`. Of two with one name, the later wins.
    pub inputs: Vec<(String, String)>,
    /// `LO..HI`, for variables that are declared without a domain.
    pub domain: Option<String>,
    /// Asks for inputs that have no value.
    pub prompt: Option<Prompt>,
    /// Texts that `use` takes instead of reading those paths.
    pub files: Vec<(PathBuf, String)>,
    /// Accepts a file of definitions that has no `Body`.
    pub allow_module: bool,
    /// When compiling a whole model must stop.
    pub limits: Limits,
}
