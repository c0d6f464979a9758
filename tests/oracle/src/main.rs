//! Judges qmod's interval arithmetic by inari, which computes the tightest bounds with MPFR,
//! and by the ITF1788 test vectors.
//!
//! From this folder: `cargo run --example oracle --`, then `random [ROUNDS]` or `vectors FOLDER`.
//! `special [ROUNDS]` prints claims about the special functions, for `special.py` to judge.

mod circular;
mod generated;
mod judge;
mod operation;
#[path = "../../../crates/interval/src/tests/samples.rs"]
mod samples;
mod special;
mod vectors;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use qmod_interval::Interval;

use judge::Tally;

const DEFAULT_ROUNDS: u64 = 50_000;

fn run(arguments: &[&str]) -> Result<Tally, Box<dyn Error>> {
    match arguments {
        ["random"] => Ok(generated::check(DEFAULT_ROUNDS)),
        ["random", rounds] => {
            Ok(generated::check(rounds.parse().map_err(|_| "ROUNDS must be a whole number")?))
        }
        ["vectors", folder] => vectors::check(Path::new(folder)),
        _ => Err("usage: qmod-oracle random [ROUNDS] | special [ROUNDS] | vectors FOLDER".into()),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [command, rounds @ ..] = &arguments[..]
        && command == "special"
    {
        special::print_claims(rounds.first().and_then(|text| text.parse().ok()).unwrap_or(400));
        return ExitCode::SUCCESS;
    }
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(tally) => {
            println!("{tally}");
            if tally.passed() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
