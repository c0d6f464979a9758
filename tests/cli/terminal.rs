//! What only happens on a terminal, in a real pseudo-terminal.

use rexpect::process::{Signal, WaitStatus};
use rexpect::session::{PtySession, spawn_command};

use crate::harness::{CIRCLE, ENDLESS, Folder};

/// Only a test that has already failed waits this long.
const PATIENCE_MS: u64 = 120_000;

struct Terminal(PtySession);

impl Terminal {
    fn open(folder: &Folder, arguments: &str) -> Self {
        Self(spawn_command(folder.command(arguments), Some(PATIENCE_MS)).unwrap())
    }

    /// Returns what came before `text`.
    #[track_caller]
    fn sees(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    fn presses(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// The editor turns bracketed paste on when it begins to read a line.
    #[track_caller]
    fn types(&mut self, keys: &str) {
        self.sees("\x1b[?2004h");
        self.presses(keys);
    }

    #[track_caller]
    fn exits(mut self, code: i32) {
        self.0.exp_eof().unwrap();
        let status = self.0.process().wait().unwrap();
        assert!(matches!(status, WaitStatus::Exited(_, found) if found == code), "{status:?}");
    }
}

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";

#[test]
fn the_repl_completes_highlights_and_remembers_between_runs() {
    let folder = Folder::new();
    let mut first = Terminal::open(&folder, "");
    first.types("var altitude in [0..9]\r");
    first.sees("\x1b[35mvar\x1b[0m");
    first.types("alti\t <= 4\r");
    first.sees("altitude in [0, 4]");
    first.types(":li\t\r");
    first.sees("#1  altitude <= 4");
    first.types("a faulty entry\r");
    first.types("6*7\r");
    first.types(CTRL_D);
    first.exits(0);

    let mut second = Terminal::open(&folder, "");
    second.types(&format!("{UP}\r"));
    second.sees("42");
}

#[test]
fn ctrl_c_drops_an_entry_or_stops_a_search_but_not_the_repl() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, "repl katsura.qmod -D n=20");
    terminal.types("1 +\r");
    terminal.sees("...");
    terminal.presses(CTRL_C);
    terminal.types(":set filter hull\r");
    terminal.types(":solve\r");
    terminal.sees("% searched");
    terminal.presses(CTRL_C);
    terminal.sees("Interrupted");
    terminal.types(":reset\r");
    terminal.types(&format!("\x1b[200~{CIRCLE}\x1b[201~\r"));
    terminal.types(":solve\r");
    terminal.sees("2 solutions");
    terminal.types(":quit\r");
    terminal.exits(0);
}

#[test]
fn ctrl_c_reports_the_rest_as_pending() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, ENDLESS);
    terminal.sees("% searched");
    terminal.presses(CTRL_C);
    terminal.sees("still to search");
    terminal.exits(3);
}

#[test]
fn progress_shows_both_bounds_of_an_optimum() {
    let folder = Folder::with_model(
        "Variable: x : array[1..60] in [-9..9];
         Body: minimize Sum(i in 1..60, j in 1..60 | i < j) sin(i*x[i] + j*x[j]^2);",
    );
    let mut terminal = Terminal::open(&folder, "m.qmod --threads 1");
    terminal.sees("optimum in [-");
    terminal.presses(CTRL_C);
    terminal.sees("Interrupted: ");
    terminal.exits(3);
}

#[test]
fn a_missing_input_is_asked_for() {
    let folder = Folder::with_model(
        "Input: int n : \"how many\"; Variable: x; Body: solve system all x = 6*n;",
    );
    let mut terminal = Terminal::open(&folder, "m.qmod");
    terminal.sees("how many (n): ");
    terminal.presses("7\r");
    terminal.sees("42");
    terminal.exits(0);
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let folder = Folder::with_model(CIRCLE);
    assert!(Terminal::open(&folder, "m.qmod").0.exp_eof().unwrap().contains("\x1b[32munique"));
    let mut command = folder.command("m.qmod");
    command.env("NO_COLOR", "1");
    let plain = spawn_command(command, Some(PATIENCE_MS)).unwrap().exp_eof().unwrap();
    assert_eq!(plain.replace('\r', ""), folder.run("m.qmod").stdout);
    assert!(!plain.contains('\x1b'));
}

#[test]
fn sigterm_saves_the_search() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &format!("{ENDLESS} --checkpoint c.ckpt"));
    terminal.sees("% searched");
    terminal.0.process_mut().signal(Signal::SIGTERM).unwrap();
    terminal.exits(3);
    assert!(folder.read("c.ckpt").contains("\"status\":\"interrupted\""));
}
