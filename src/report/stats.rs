//! Where the time and the pruning went.

use std::io::{self, Write};

use qmod_model::answer::Stats;

use super::decimal::grouped;
use super::table::{Cell, aligned};

pub(crate) fn write_stats(out: &mut dyn Write, stats: &Stats) -> io::Result<()> {
    let [splits, programs, pivots] = [stats.splits, stats.lp_solves, stats.pivots].map(grouped);
    let seconds = stats.seconds;
    writeln!(
        out,
        "\ntime {seconds:.4} s; splits {splits}; linear programs {programs}; pivots {pivots}"
    )?;
    let heading = ["stage", "calls", "excluded", "narrowed", "seconds"].map(Cell::new).into();
    let mut rows = vec![heading];
    for stage in stats.stages.iter().filter(|stage| stage.calls > 0) {
        let mut row = vec![Cell::new(stage.name)];
        row.extend([stage.calls, stage.excluded, stage.narrowed].map(grouped).map(Cell::new));
        row.push(Cell::new(format!("{:.4}", stage.seconds)));
        rows.push(row);
    }
    if rows.len() > 1 { writeln!(out, "{}", aligned(&rows).join("\n")) } else { Ok(()) }
}
