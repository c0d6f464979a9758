//! Rows of values as a table if they fit the line, and otherwise as paragraphs.

use std::io::{self, Write};

use super::headings::Headings;
use super::table::{Cell, aligned, width};

const LINE_WIDTH: usize = 100;

/// A row as it is printed.
pub(super) struct Entry {
    /// `None` for one that belongs to the entry above.
    pub number: Option<usize>,
    pub title: Cell,
    pub values: Vec<String>,
}

pub(super) fn write_entries(
    out: &mut dyn Write,
    headings: Headings,
    entries: Vec<Entry>,
) -> io::Result<()> {
    let labels = headings.for_text();
    let labels = &Vec::from_iter(labels.iter().map(String::as_str));
    let widest = |(column, label): (usize, &&str)| {
        entries.iter().map(|entry| width(&entry.values[column])).fold(width(label), usize::max)
    };
    let widths: Vec<usize> = labels.iter().enumerate().map(widest).collect();
    let Some(title_width) = entries.iter().map(|entry| entry.title.width()).max() else {
        return Ok(());
    };
    let values_width: usize = widths.iter().map(|width| width + 2).sum();
    if labels.is_empty() || "99  ".len() + title_width + values_width <= LINE_WIDTH {
        return write_table(out, labels, entries);
    }
    let pair_widths = labels.iter().zip(widths).map(|(label, value)| width(label) + value + 4);
    write_paragraphs(out, labels, &entries, (LINE_WIDTH / pair_widths.max().unwrap_or(1)).max(1))
}

fn write_table(out: &mut dyn Write, labels: &[&str], entries: Vec<Entry>) -> io::Result<()> {
    let mut table: Vec<Vec<_>> = vec![["#", "kind"].iter().chain(labels).map(Cell::new).collect()];
    for Entry { number, title, values } in entries {
        let number = number.map_or(Cell::new(""), Cell::new);
        table.push([number, title].into_iter().chain(values.iter().map(Cell::new)).collect());
    }
    writeln!(out, "\n{}", aligned(&table).join("\n"))
}

fn write_paragraphs(
    out: &mut dyn Write,
    labels: &[&str],
    entries: &[Entry],
    per_line: usize,
) -> io::Result<()> {
    let mut table = Vec::new();
    for entry in entries {
        for (labels, values) in labels.chunks(per_line).zip(entry.values.chunks(per_line)) {
            let pairs = labels.iter().zip(values);
            table.push(
                pairs.flat_map(|(label, value)| [Cell::new(label), Cell::new(value)]).collect(),
            );
        }
    }
    for (entry, lines) in entries.iter().zip(aligned(&table).chunks(table.len() / entries.len())) {
        if let Some(number) = entry.number {
            write!(out, "\n#{number} ")?;
        }
        writeln!(out, "{}\n  {}", entry.title, lines.join("\n  "))?;
    }
    Ok(())
}
