//! `qmod STUB -AMPL`: how AMPL, Pyomo and JuMP call a solver. See D. M. Gay, "Hooking Your Solver
//! to AMPL". The model is in `STUB.nl`, and the answer goes to `STUB.sol`.

mod answer;
mod options;

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};

use qmod_model::Goal;
use qmod_model::limits::Limits;
use qmod_solver::Settings;

use crate::language::check;
use crate::language::import::NlHeader;
use crate::language::load::Problem;
use crate::language::source::{Patience, Sources, decode, read_bytes};
use crate::run::interrupt::Guard;
use crate::run::{Failure, Job, ModelOptions, check_writable, print, read_source, write_file};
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

/// A limit is no failure here: callers read the `.sol` file only after the exit code 0. A refusal
/// is one, since only then does Pyomo show what the solver has said.
fn solve(stub: &Path, words: &[OsString]) -> Result<(), Failure> {
    let interrupt = Guard::new();
    let search = options::read(words).map_err(Failure::Usage)?;
    let limits = interrupt.limits(search.over(Settings::default()).time_limit);
    let path = model_path(stub);
    let solution_path = path.with_extension("sol");
    let header = read_header(&path)?;
    check_writable(&solution_path, &[&path])?;

    let (answer, ending) = match load(&path, &limits) {
        Ok(problem) => (answer(Job::new(problem, &search), &limits), Ok(())),
        Err(NoModel::Stopped(message)) => (Answer::stopped_early(message), Ok(())),
        Err(NoModel::Refused(cause, failure)) => (Answer::refusal(&cause), Err(failure)),
    };
    print(|out| writeln!(out, "{SOLVER}: {}", answer.message))?;
    write_file(&solution_path, |out| answer.write(out, header.as_ref()))?;
    ending
}

enum NoModel {
    Stopped(String),
    /// The cause in a sentence, and how the program is to end.
    Refused(String, Failure),
}

/// As `Problem::load`, but keeps the cause of a refusal for the caller.
fn load(path: &Path, limits: &Limits) -> Result<Problem, NoModel> {
    let (mut sources, options) = (Sources::default(), ModelOptions::default());
    let file = read_source(&mut sources, path, &options).map_err(|failure| {
        let cause =
            if let Failure::Input(message) = &failure { message.clone() } else { String::new() };
        NoModel::Refused(cause, failure)
    })?;
    let compiler = check::Options { limits: limits.clone(), ..options.for_compiler() };
    let patience = Patience::new(limits.clone());
    let compiled = Problem::compile_within(&mut sources, file, compiler, &patience);
    let (problem, warnings) = compiled.map_err(|faults| match patience.farewell() {
        Some(message) => NoModel::Stopped(message.into()),
        None => {
            let first = faults.iter().find(|fault| fault.is_error());
            let words = first.iter().flat_map(|fault| [Some(&fault.message), fault.help.as_ref()]);
            let cause = words.flatten().cloned().collect::<Vec<_>>().join("; ");
            NoModel::Refused(cause, options.fail(&sources, &faults))
        }
    })?;
    options.show(&sources, &warnings);
    Ok(problem)
}

/// AMPL leaves out the ending, and Pyomo does not.
fn model_path(stub: &Path) -> PathBuf {
    let mut completed = stub.as_os_str().to_owned();
    completed.push(".nl");
    let has_ending = stub.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("nl"));
    if has_ending && !Path::new(&completed).exists() { stub.into() } else { completed.into() }
}

/// `None` if it is faulty, and then the reader says why.
fn read_header(path: &Path) -> Result<Option<NlHeader>, Failure> {
    let bytes = File::open(path).map_err(Into::into).and_then(read_bytes);
    let bytes = bytes.map_err(|error| Failure::file("read", path, error))?;
    Ok(NlHeader::of(&bytes).or_else(|| NlHeader::of(decode(&bytes).ok()?.as_bytes())))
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
