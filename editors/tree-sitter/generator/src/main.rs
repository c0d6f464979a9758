//! Writes `src/parser.c` and its headers from `grammar.js`, which it runs with Node.js.

use std::path::Path;
use std::process::ExitCode;

use tree_sitter_generate::{OptLevel, generate_parser_in_directory};

/// Old enough for Neovim 0.7, and still read by today's editors.
const ABI_VERSION: usize = 14;

fn main() -> ExitCode {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let default_path = None::<&Path>;
    let outcome = generate_parser_in_directory(
        folder,
        default_path,
        default_path,
        ABI_VERSION,
        None,
        None,
        true,
        OptLevel::default(),
    );
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
