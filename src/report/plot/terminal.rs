//! A plot drawn with characters.

use std::io::{self, Write};

use super::{Layer, Plot};
use crate::report::TextStyle;
use crate::report::decimal::grouped;

const COLUMNS: usize = 64;
const ROWS: usize = 24;

impl Plot {
    pub fn write_characters(&self, out: &mut dyn Write, style: TextStyle) -> io::Result<()> {
        let rows = if self.up.label.is_some() { ROWS } else { 1 };
        let glyph = |layer: &Layer| {
            let colour = style.paint(layer.verdict.style);
            format!("{colour}{}{colour:#}", layer.verdict.glyph)
        };
        let painted: Vec<_> = (self.layers.iter())
            .map(|layer| (glyph(layer), self.raster(&layer.boxes, [COLUMNS, rows])))
            .collect();
        let cell =
            |fraction: f64, count: usize| ((fraction * count as f64) as usize).min(count - 1);

        let ticks = self.up.ticks(6);
        let margin = ticks.iter().map(|(_, text)| text.len()).max().unwrap_or(0);
        if let Some(label) = &self.up.label {
            writeln!(out, "{:margin$} {label}", "")?;
        }
        for row in 0..rows {
            let mut line =
                match ticks.iter().find(|(fraction, _)| cell(1.0 - fraction, rows) == row) {
                    Some((_, text)) => format!("{text:>margin$} ┤"),
                    None => format!("{:margin$} │", ""),
                };
            for column in 0..COLUMNS {
                let strongest = painted.iter().find(|(_, grid)| grid[row][column]);
                line += strongest.map_or(" ", |(glyph, _)| glyph);
            }
            writeln!(out, "{}", line.trim_end())?;
        }

        let mut rule = vec!['─'; COLUMNS];
        let mut numbers = String::new();
        for (fraction, text) in self.across.ticks(6) {
            let column = cell(fraction, COLUMNS);
            let start = (margin + 2 + column).saturating_sub(text.len() / 2);
            if numbers.is_empty() || start > numbers.len() {
                rule[column] = '┬';
                numbers = format!("{numbers:start$}{text}");
            }
        }
        let label = self.across.label.as_deref().unwrap_or_default();
        writeln!(out, "{:margin$} └{} {label}\n{numbers}", "", String::from_iter(rule))?;
        let entry = |layer: &Layer| {
            format!("{} {} ({})", glyph(layer), layer.verdict.name, grouped(layer.count as u64))
        };
        let legend: Vec<_> = self.layers.iter().map(entry).chain(self.omissions()).collect();
        writeln!(out, "{}", legend.join("   "))
    }
}
