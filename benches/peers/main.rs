//! `cargo bench`: times qmod beside `ibexsolve` and `phc -b`, where those are on the path, then its
//! growth with size and its gain from a second thread. It prints Markdown tables.

mod families;
mod tools;

use families::System;
use tools::{Fallible, Run};

fn main() -> Fallible<()> {
    compare()?;
    grow()?;
    share()
}

fn peer_cell(peer: Option<Run>, own: &Run) -> String {
    let Some(Run { seconds, solutions }) = peer else { return "–".into() };
    let ratio = seconds / own.seconds;
    match solutions {
        Some(solutions) => format!("{seconds:.3} s, {solutions} ({ratio:.1}×)"),
        None => format!("unfinished at {seconds:.0} s (over {ratio:.0}×)"),
    }
}

/// Collections number a family's members in different ways, so the size is spelled out.
fn title(system: &System) -> String {
    let family = system.name.rsplit_once('-').map_or(&*system.name, |(family, _)| family);
    format!("{family}, {} unknowns", system.equations.len())
}

fn count(run: &Run) -> String {
    run.solutions.map_or("unfinished".into(), |solutions| solutions.to_string())
}

fn compare() -> Fallible<()> {
    println!("| System | qmod: time, solutions | `ibexsolve` | `phc -b` |\n|---|---|---|---|");
    for system in families::comparison() {
        let own = tools::qmod(&system, 1)?;
        let (ibex, phc) =
            (peer_cell(tools::ibex(&system)?, &own), peer_cell(tools::phc(&system)?, &own));
        println!("| {} | {:.4} s, {} | {ibex} | {phc} |", title(&system), own.seconds, count(&own));
    }
    Ok(())
}

fn grow() -> Fallible<()> {
    println!(
        "\n| System | Time | Solutions | Growth from a tenth of the size |\n|---|---|---|---|"
    );
    for family in [families::broyden_banded, families::boundary_value, families::bratu] {
        let (small, large) = (tools::qmod(&family(200), 1)?, tools::qmod(&family(2000), 1)?);
        let growth = large.seconds / small.seconds;
        println!(
            "| {} | {:.3} s | {} | {growth:.1}× |",
            title(&family(2000)),
            large.seconds,
            count(&large)
        );
    }
    Ok(())
}

fn share() -> Fallible<()> {
    let system = families::katsura(9);
    let (one, two) = (tools::qmod(&system, 1)?, tools::qmod(&system, 2)?);
    println!("\n| System | One thread | Two threads | Gain |\n|---|---|---|---|");
    let cell = |run: &Run| format!("{:.2} s, {}", run.seconds, count(run));
    println!(
        "| {} | {} | {} | {:.2}× |",
        title(&system),
        cell(&one),
        cell(&two),
        one.seconds / two.seconds
    );
    Ok(())
}
