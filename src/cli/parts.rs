//! `qmod split` and `qmod merge`.

use std::fs;
use std::path::{Path, PathBuf};

use qmod_model::Model;
use qmod_model::answer::{Outcome, Status};
use qmod_model::limits::Limits;
use qmod_solver::{Pending, Search, Settings};

use super::arguments::{Merge, Split};
use super::solve::job;
use crate::checkpoint::{Checkpoint, Joined, MOST_CUTS, is_checkpoint, is_same_model, join};
use crate::language::load::Problem;
use crate::report::Report;
use crate::run::{Failure, Output, Results, Saved, SearchOptions, print, say};

const EXTENSION: &str = "ckpt";
/// Several boxes for each part even out their difficulty.
const BOXES_PER_PART: usize = 8;

pub(super) fn split(arguments: &Split) -> Result<(), Failure> {
    let (file, folder) = (arguments.file.as_path(), &arguments.output);
    let (model, resumed) =
        if is_checkpoint(file) { (None, Some(file)) } else { (Some(file), None) };
    let options = SearchOptions::from(arguments.aim.clone());
    let job = job(model, resumed, &arguments.model, &options, &Limits::default())?;
    let paths: Vec<PathBuf> = (1..=arguments.parts)
        .map(|number| folder.join(format!("part-{number}.{EXTENSION}")))
        .collect();
    if let Some(taken) = paths.iter().find(|path| path.exists()) {
        return Err(Failure::file("write", taken, "it exists; choose another folder with -o"));
    }
    fs::create_dir_all(folder).map_err(|error| Failure::file("create", folder, error))?;

    let mut search = job.search(&Limits::default());
    search.fan_out(BOXES_PER_PART * paths.len());
    let whole = job.checkpoint(search.state());
    if whole.lineage.len() >= MOST_CUTS {
        return Err(Failure::file(
            "split",
            file,
            format_args!("it has been cut {MOST_CUTS} times, the limit"),
        ));
    }
    for (part, path) in whole.split(arguments.parts).iter().zip(&paths) {
        part.write(path).map_err(|error| Failure::file("write", path, error))?;
    }
    print(|out| paths.iter().try_for_each(|path| writeln!(out, "{}", path.display())))
}

pub(super) fn merge(arguments: &Merge) -> Result<Status, Failure> {
    let paths = checkpoints_among(&arguments.files)?;
    let (files, problem) = read_parts(&paths)?;
    let in_use: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
    let output = Output::prepare(&arguments.output, &problem.model, &in_use)?;
    let joined = join(&files);
    for name in &joined.missing {
        say(format_args!("warning: part {name} is missing, so the whole domain counts as pending"));
    }
    for &index in &joined.unfinished {
        say(format_args!("warning: `{}` is not finished", paths[index].display()));
    }
    let no_limit = Settings { max_boxes: Some(usize::MAX), ..Settings::default() };
    let settings = files[0].aim.applied_to(no_limit);
    let outcome = conclude(&problem.model, &settings, joined);
    output.write(Results::Search(&Report {
        model: &problem.model,
        settings: &settings,
        outcome: &outcome,
        part: None,
    }))?;
    Ok(outcome.status)
}

/// Replaces each folder with the checkpoints below it. The list is never empty.
fn checkpoints_among(arguments: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut paths = Vec::new();
    for argument in arguments {
        if !argument.is_dir() {
            paths.push(argument.clone());
            continue;
        }
        let before = paths.len();
        for entry in walkdir::WalkDir::new(argument).sort_by_file_name() {
            let path = entry.map_err(|error| Failure::file("read", argument, error))?.into_path();
            if path.is_file() && path.extension().is_some_and(|extension| extension == EXTENSION) {
                paths.push(path);
            }
        }
        if paths.len() == before {
            return Err(Failure::file(
                "merge",
                argument,
                format_args!("it holds no .{EXTENSION} file"),
            ));
        }
    }
    Ok(paths)
}

/// Reads checkpoints that must all belong to one search.
fn read_parts(paths: &[PathBuf]) -> Result<(Vec<Checkpoint>, Problem), Failure> {
    let Saved { checkpoint: first, problem, .. } = Saved::read(&paths[0], &Limits::default())?;
    let mut files = vec![first];
    for path in &paths[1..] {
        let Saved { checkpoint: file, problem: other, .. } = Saved::read(path, &Limits::default())?;
        let first = paths[0].display();
        if !is_same_model(&problem.model, &other.model) {
            let cause = format!(
                "it is a search of another model than `{first}`: {}",
                file.recipe.summary()
            );
            return Err(Failure::file("merge", path, cause));
        }
        if file.aim != files[0].aim {
            let cause =
                format!("its --precision, --gap or --all-optima differs from that of `{first}`");
            return Err(Failure::file("merge", path, cause));
        }
        files.push(file);
    }
    Ok((files, problem))
}

fn conclude(model: &Model, settings: &Settings, mut joined: Joined) -> Outcome {
    if !joined.missing.is_empty() {
        // Nothing says where a missing part lay, and every solution must be in a reported box.
        joined
            .state
            .pending
            .push(Pending { bounds: model.outer_box(), lower_bound: f64::NEG_INFINITY });
    }
    let status = if joined.statuses.contains(&Status::Unbounded) {
        Status::Unbounded
    } else if joined.state.pending.is_empty() {
        Status::Complete
    } else if joined.statuses.contains(&Status::FirstSolution) {
        Status::FirstSolution
    } else {
        Status::Interrupted
    };
    Search::resume(model, settings, joined.state, &Limits::default()).finish_as(status)
}
