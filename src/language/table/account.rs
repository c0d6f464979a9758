//! What was made of a table, as `qmod check` shows it.

use std::fmt;
use std::ops::Range;

use super::numbers::DecimalMark;
use super::separator::Separator;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Title,
    Header,
    Units,
    Data,
    Comment,
    Rule,
    Empty,
    Note,
    /// Outside the rows that `column` was told.
    Unwanted,
}

/// The role of each line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Ledger {
    header: Option<usize>,
    taken: usize,
    /// From the first row of data to the last.
    span: Range<usize>,
    /// The first few runs of lines that were passed over.
    skipped: Vec<(Range<usize>, Role)>,
    unlisted: usize,
    lines: usize,
}

impl Ledger {
    /// In order. The lines that are not entered are empty.
    pub fn enter(&mut self, lines: Range<usize>, role: Role) {
        const MOST_RUNS: usize = 8;
        if self.lines + 1 < lines.start {
            self.enter(self.lines + 1..lines.start, Role::Empty);
        }
        self.lines = lines.end - 1;
        let has_room = self.skipped.len() < MOST_RUNS;
        match (role, self.skipped.last_mut()) {
            (Role::Header, _) => self.header = Some(lines.start),
            (Role::Data, _) => {
                self.span = if self.taken == 0 { lines } else { self.span.start..lines.end };
                self.taken += 1;
            }
            (_, Some((run, same))) if *same == role && run.end == lines.start => {
                run.end = lines.end
            }
            _ if has_room => self.skipped.push((lines, role)),
            _ => self.unlisted += lines.len(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Account {
    pub(super) separator: Separator,
    /// `None` if the numbers are the same with either.
    pub(super) mark: Option<DecimalMark>,
    /// From 1.
    pub(super) column: usize,
    pub(super) ledger: Ledger,
}

fn shown(lines: &Range<usize>) -> String {
    match lines.len() {
        1 => lines.start.to_string(),
        _ => format!("{} to {}", lines.start, lines.end - 1),
    }
}

impl fmt::Display for Account {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { separator, mark, column, ledger } = self;
        let header = ledger.header.map_or("none".into(), |line| format!("row {line}"));
        let mark = match mark {
            Some(DecimalMark::Point) => "`.`",
            Some(DecimalMark::Comma) => "`,`",
            None => "not needed",
        };
        let runs = ledger.skipped.iter().map(|(lines, role)| {
            let reason = match role {
                Role::Unwanted => "outside `rows`".into(),
                _ => format!("{role:?}").to_lowercase(),
            };
            format!("{} ({reason})", shown(lines))
        });
        let more = (ledger.unlisted > 0).then(|| format!("and {} more", ledger.unlisted));
        let skipped = Vec::from_iter(runs.chain(more)).join(", ");
        writeln!(
            formatter,
            "  separator: {separator}, position: {column}, header: {header}, decimal mark: {mark}"
        )?;
        writeln!(formatter, "  rows taken: {} ({})", ledger.taken, shown(&ledger.span))?;
        write!(formatter, "  rows skipped: {}", if skipped.is_empty() { "none" } else { &skipped })
    }
}
