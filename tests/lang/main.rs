//! Runs the code blocks of the pages in `lang/`, and of the how-to pages.
//!
//! A block is saved under the file name on the line before it, or else as `model.qmod`. A `console`
//! block is a command and its output, in which `…` matches any text. A model with no such block
//! after it must pass `qmod check` in silence.

use std::path::Path;
use std::process::Command;

struct Block<'a> {
    language: &'a str,
    file_name: &'a str,
    text: &'a str,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let pieces: Vec<&str> = page.split("```").collect();
    let mut blocks = Vec::new();
    for pair in pieces.chunks_exact(2) {
        let caption = pair[0].trim_end().lines().last().unwrap_or("");
        let named = caption.strip_prefix('`').and_then(|rest| rest.strip_suffix("`:"));
        let (language, text) = pair[1].split_once('\n').unwrap();
        blocks.push(Block { language, file_name: named.unwrap_or("model.qmod"), text });
    }
    blocks
}

/// Standard error, then standard output.
fn run(folder: &Path, command: &str) -> String {
    let arguments = command.strip_prefix("$ qmod ").unwrap().split(' ');
    let output = Command::new(env!("CARGO_BIN_EXE_qmod"))
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap();
    String::from_utf8([output.stderr, output.stdout].concat()).unwrap()
}

/// The width of a table's columns depends on digits that the pages leave out.
fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((literal, rest)) = pattern.split_once('…') else {
        return pattern == text;
    };
    text.strip_prefix(literal).is_some_and(|text| {
        (0..=text.len()).filter_map(|skip| text.get(skip..)).any(|text| matches(rest, text))
    })
}

fn run_page(name: &str) {
    let page = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap();
    let page = page.replace("\r\n", "\n");
    let (blocks, folder) = (blocks(&page), tempfile::tempdir().unwrap());
    assert!(blocks.len() > 1);
    for (position, block) in blocks.iter().enumerate() {
        if block.language == "console" {
            let (command, expected) = block.text.split_once('\n').unwrap();
            let output = run(folder.path(), command);
            assert!(
                matches(&words(expected), &words(&output)),
                "{command} printed\n{output}\ninstead of\n{expected}"
            );
            continue;
        }
        std::fs::write(folder.path().join(block.file_name), block.text).unwrap();
        let is_shown_running =
            blocks.get(position + 1).is_some_and(|next| next.language == "console");
        if block.language == "qmod" && !is_shown_running {
            let output = run(folder.path(), &format!("$ qmod check {}", block.file_name));
            assert_eq!(output, "", "{}", block.text);
        }
    }
}

#[test]
fn the_reference_is_true() {
    run_page("lang/reference.md");
}

#[test]
fn the_tutorial_is_true() {
    run_page("lang/tutorial.md");
}

#[test]
fn the_error_index_is_true() {
    run_page("lang/errors.md");
}

#[test]
fn the_how_to_pages_are_true() {
    for page in [
        "docs/reference/data.md",
        "docs/guides/fitting.md",
        "docs/guides/sweeps.md",
        "docs/guides/kinematics.md",
    ] {
        run_page(page);
    }
}
