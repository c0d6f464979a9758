//! The relaxation of a box, written out for people.

use std::fmt::Write;

use qmod_linear::lp::{Program, Separator};

use super::frame::Frame;
use super::relaxation::Relaxation;
use crate::eval::{Domains, Slot};

impl Relaxation {
    /// `name` gives the expression of a slot.
    pub fn describe(&self, domains: &Domains, name: impl Fn(Slot) -> String) -> String {
        let (mut frame, mut program) = (Frame::default(), Program::default());
        let Ok(polynomial_rows) = self.build(domains, f64::INFINITY, &mut frame, &mut program)
        else {
            return "The box holds no solution.\n".into();
        };
        let function_rows = program.row_count();
        self.envelopes.add_all(&mut program);

        let mut text = String::from("Columns, each in [-1, 1]:\n");
        let mut columns: Vec<_> =
            (1..=self.atoms.len()).map(|number| format!("t{number}")).collect();
        for (column, &slot) in self.atoms.iter().enumerate() {
            let _ = match (frame.centres[column], frame.radii[column]) {
                (_, radius) if radius.is_nan() => {
                    writeln!(text, "  {} is unbounded: its rows are left out", name(slot))
                }
                (centre, radius) => writeln!(
                    text,
                    "  {} = {} + {}*{}",
                    name(slot),
                    short(centre),
                    short(radius),
                    columns[column]
                ),
            };
        }
        for (number, &(rest, atom)) in self.factors.iter().enumerate() {
            let _ =
                writeln!(text, "  w{} stands for {}*{}", number + 1, columns[atom], columns[rest]);
            columns.push(format!("w{}", number + 1));
        }
        let sections = [
            ("Rows of the model", 0..polynomial_rows),
            ("Rows of functions", polynomial_rows..function_rows),
            ("Envelope rows", function_rows..program.row_count()),
        ];
        for (title, rows) in sections.into_iter().filter(|section| !section.1.is_empty()) {
            let _ = writeln!(text, "{title}, shown to six digits:");
            for row in rows {
                write_row(&mut text, &program, row, &columns);
            }
        }
        text
    }
}

fn write_row(text: &mut String, program: &Program, row: usize, columns: &[String]) {
    text.push(' ');
    let entries = program.entries(row).iter().filter(|entry| entry.1 != 0.0);
    for (position, &(column, value)) in entries.enumerate() {
        let sign = match (position, value < 0.0) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => "+ ",
            (_, true) => "- ",
        };
        let _ = write!(text, " {sign}{}*{}", short(value.abs()), columns[column]);
    }
    let range = program.range(row);
    let _ = match (short(range.lo), short(range.hi)) {
        _ if range.width() < 1e-12 => writeln!(text, " = {}", short(range.midpoint())),
        (_, hi) if range.lo <= -1.0 => writeln!(text, " <= {hi}"),
        (lo, _) if range.hi >= 1.0 => writeln!(text, " >= {lo}"),
        (lo, hi) => writeln!(text, " in [{lo}, {hi}]"),
    };
}

fn short(x: f64) -> String {
    let rounded: f64 = format!("{x:.5e}").parse().unwrap_or(x);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}
