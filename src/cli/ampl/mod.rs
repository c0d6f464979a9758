//! `qmod STUB -AMPL`: how AMPL, Pyomo and JuMP call a solver. See D. M. Gay, "Hooking Your Solver
//! to AMPL". The model is in `STUB.nl`, and the answer goes to `STUB.sol`.

mod answer;
mod options;

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::solve::job;
use crate::import::NlHeader;
use crate::ir::Goal;
use crate::limits::Limits;
use crate::run::interrupt::Guard;
use crate::run::{Failure, Job, ModelOptions, check_writable, print, write_file};
use crate::search::Settings;
use crate::source::{decode, read_bytes};
use answer::{Answer, POINT_PRECISION};

const SOLVER: &str = concat!("qmod ", env!("CARGO_PKG_VERSION"));

/// `None` if the words, which begin with the program's name, are no call of this protocol.
pub(super) fn serve(words: &[OsString]) -> Option<Result<(), Failure>> {
    Some(match words.get(1..)? {
        [flag] if flag == "-v" => print(|out| writeln!(out, "{SOLVER}")),
        [flag] if flag == "-=" => print(options::write_list),
        [stub, flag, options @ ..] if flag == "-AMPL" => solve(stub.as_ref(), options),
        all if all.iter().any(|word| word == "-AMPL") => {
            Err(Failure::Usage("write `qmod STUB -AMPL`, and any options after it".into()))
        }
        _ => return None,
    })
}

/// A limit is no failure here: callers read the `.sol` file only after the exit code 0.
fn solve(stub: &Path, words: &[OsString]) -> Result<(), Failure> {
    let interrupt = Guard::new();
    let search = options::read(words).map_err(Failure::Usage)?;
    let limits = interrupt.limits(search.over(Settings::default()).time_limit);
    let path = model_path(stub);
    let solution_path = path.with_extension("sol");
    let header = read_header(&path)?;
    check_writable(&solution_path, &[&path])?;

    let answer = match job(Some(&path), None, &ModelOptions::default(), &search, &limits) {
        Ok(job) => answer(job, &limits),
        Err(Failure::Stopped(message)) => Answer::stopped_early(message),
        Err(failure) => return Err(failure),
    };
    print(|out| writeln!(out, "{SOLVER}: {}", answer.message))?;
    write_file(&solution_path, |out| answer.write(out, &header))
}

/// AMPL leaves out the ending, and Pyomo does not.
fn model_path(stub: &Path) -> PathBuf {
    let mut completed = stub.as_os_str().to_owned();
    completed.push(".nl");
    let has_ending = stub.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("nl"));
    if has_ending && !Path::new(&completed).exists() { stub.into() } else { completed.into() }
}

fn read_header(path: &Path) -> Result<NlHeader, Failure> {
    let bytes = File::open(path).map_err(Into::into).and_then(read_bytes);
    let bytes = bytes.map_err(|error| Failure::file("read", path, error))?;
    NlHeader::of(&bytes)
        .or_else(|| NlHeader::of(decode(&bytes).ok()?.as_bytes()))
        .ok_or_else(|| Failure::file("read", path, "it lacks the header of an .nl file"))
}

fn answer(mut job: Job, limits: &Limits) -> Answer {
    job.settings.first = !matches!(job.problem.model.goal, Goal::Optimize(..));
    let first = Answer::of(&job.report(&job.solve_within(limits)));
    if !first.is_coarse || job.settings.precision.is_some() {
        return first;
    }
    // By default a curve or a surface is covered coarsely, and a box's middle is not on it.
    job.settings.precision = Some(POINT_PRECISION);
    Answer::of(&job.report(&job.solve_within(limits)))
}
