//! From text to a model. Each module uses only those above it.
//!
//! | Module | Job |
//! |---|---|
//! | `source` | Files, their encodings, and diagnostics |
//! | `syntax` | The lexer, the parser and the formatter |
//! | `table` | Tables of numbers |
//! | `check` | Names, types, modules and unrolling |
//! | `import` | Other solvers' formats, translated to qmod text |
//! | `load` | From a text in any format to a model and its settings |

pub(crate) mod check;
pub(crate) mod import;
pub(crate) mod load;
pub(crate) mod source;
pub(crate) mod syntax;
pub(crate) mod table;
