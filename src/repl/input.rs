//! Lines from a terminal, with editing and history, or from a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::assistant::Assistant;
use crate::language::source::{MAX_FILE_BYTES, ReadError, decode};
use crate::run::{Failure, stdout_style};

const HISTORY_LENGTH: usize = 2000;

pub(super) enum Line {
    Text(String),
    /// Ctrl-C: forget the entry.
    Cancelled,
    End,
}

pub(super) struct Input {
    terminal: Option<Editor<Assistant, FileHistory>>,
    /// A paste brings many lines at once. They are taken one by one, as if typed.
    waiting: VecDeque<String>,
}

impl Input {
    pub fn open() -> Result<Self, Failure> {
        let terminal = io::stdin().is_terminal().then(open_editor).transpose();
        Ok(Self { terminal: terminal.map_err(unreadable)?, waiting: VecDeque::new() })
    }

    pub fn is_terminal(&self) -> bool {
        self.terminal.is_some()
    }

    /// `names` are offered for completion.
    pub fn read(
        &mut self,
        prompt: &str,
        names: impl FnOnce() -> Vec<String>,
    ) -> Result<Line, Failure> {
        if let Some(line) = self.waiting.pop_front() {
            return Ok(Line::Text(line));
        }
        let text = match &mut self.terminal {
            None => match read_piped().map_err(unreadable)? {
                None => return Ok(Line::End),
                Some(text) => text,
            },
            Some(editor) => {
                editor.set_helper(Some(Assistant::new(names())));
                match editor.readline(prompt) {
                    Ok(text) => remember(editor, text),
                    Err(ReadlineError::Interrupted) => return Ok(Line::Cancelled),
                    Err(ReadlineError::Eof) => return Ok(Line::End),
                    Err(error) => return Err(unreadable(error)),
                }
            }
        };
        self.waiting.extend(text.lines().map(String::from));
        Ok(Line::Text(self.waiting.pop_front().unwrap_or_default()))
    }
}

fn unreadable(cause: impl std::fmt::Display) -> Failure {
    Failure::Input(format!("cannot read standard input: {cause}"))
}

/// Reads no further than a line, since a program at the other end may be waiting for the reply.
fn read_piped() -> Result<Option<String>, ReadError> {
    let mut stdin = io::stdin().lock().take(MAX_FILE_BYTES as u64 + 1);
    let mut bytes = Vec::new();
    if stdin.read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    // UTF-16 cannot be cut at a byte.
    if bytes.contains(&0) || bytes.starts_with(b"\xff\xfe") {
        stdin.read_to_end(&mut bytes)?;
    }
    decode(&bytes).map(Some)
}

fn open_editor() -> rustyline::Result<Editor<Assistant, FileHistory>> {
    let colours = if stdout_style().has_colour { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder().completion_type(CompletionType::List).color_mode(colours);
    let mut editor = Editor::with_config(config.max_history_size(HISTORY_LENGTH)?.build())?;
    // The REPL works as well without a history, so its faults are passed over.
    if let Some(path) = history_path() {
        let _ = path.parent().map(std::fs::create_dir_all);
        let _ = editor.load_history(&path);
    }
    Ok(editor)
}

/// Saves at once, so that a closed window loses nothing.
fn remember(editor: &mut Editor<Assistant, FileHistory>, line: String) -> String {
    if let (Ok(true), Some(path)) = (editor.add_history_entry(&line), history_path()) {
        let _ = editor.append_history(&path);
    }
    line
}

fn history_path() -> Option<PathBuf> {
    let chosen = std::env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty());
    let folder =
        chosen.map(PathBuf::from).or_else(|| Some(std::env::home_dir()?.join(".local/state")))?;
    Some(folder.join("qmod/history"))
}
