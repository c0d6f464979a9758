//! Runs each solver on a system, as a whole process.

use std::error::Error;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use crate::families::System;

pub type Fallible<T> = Result<T, Box<dyn Error>>;

pub const TIME_LIMIT: Duration = Duration::from_secs(30);

pub struct Run {
    pub seconds: f64,
    /// The solutions proved or, for PHCpack, the real ones found anywhere. `None` if unfinished.
    pub solutions: Option<usize>,
}

fn write(name: &str, text: &str) -> Fallible<PathBuf> {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, text)?;
    Ok(path)
}

/// The best time of up to five runs within a second, and the output. `None` if not installed.
fn time(mut command: impl FnMut() -> Fallible<Command>) -> Fallible<Option<(f64, String)>> {
    let output = write("output.txt", "")?;
    let mut times = Vec::new();
    while times.len() < 5 && times.iter().sum::<f64>() < 1.0 {
        let mut command = command()?;
        command.stdin(Stdio::null()).stdout(File::create(&output)?).stderr(Stdio::piped());
        let started = Instant::now();
        let mut child = match command.spawn() {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            child => child?,
        };
        // The pipe closes when the process ends, which makes a wait that can time out.
        let (mut errors, (ended, ending)) =
            (child.stderr.take().ok_or("no pipe")?, mpsc::channel());
        std::thread::spawn(move || ended.send(std::io::copy(&mut errors, &mut std::io::sink())));
        if ending.recv_timeout(TIME_LIMIT).is_err() {
            child.kill()?;
        }
        child.wait()?;
        times.push(started.elapsed().as_secs_f64());
    }
    Ok(Some((times.into_iter().fold(f64::INFINITY, f64::min), fs::read_to_string(output)?)))
}

fn declarations(system: &System) -> String {
    let radius = system.radius;
    (1..=system.equations.len()).map(|i| format!("x{i} in [-{radius}, {radius}];\n")).collect()
}

fn equations(system: &System, ending: &str) -> String {
    system.equations.iter().map(|equation| format!("{equation}{ending};\n")).collect()
}

pub fn qmod(system: &System, threads: usize) -> Fallible<Run> {
    let text = format!(
        "Variable:\n{}Body: solve system all\n{}",
        declarations(system),
        equations(system, " = 0")
    );
    let path = write(&format!("{}.qmod", system.name), &text)?;
    let (seconds, output) = time(|| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_qmod"));
        command.arg("solve").arg(&path).args([
            "--format",
            "json",
            "--threads",
            &threads.to_string(),
        ]);
        Ok(command)
    })?
    .ok_or("qmod is not built")?;
    let result: serde_json::Value = serde_json::from_str(&output).unwrap_or_default();
    let boxes = result["boxes"].as_array().filter(|_| result["status"] == "complete");
    let solutions =
        boxes.map(|boxes| boxes.iter().filter(|found| found["kind"] == "unique").count());
    Ok(Run { seconds, solutions })
}

pub fn ibex(system: &System) -> Fallible<Option<Run>> {
    let text = format!(
        "variables\n{}constraints\n{}end\n",
        declarations(system),
        equations(system, " = 0")
    );
    let path = write("model.bch", &text)?;
    let run = time(|| {
        let mut command = Command::new("ibexsolve");
        command.args(["-e", "1e-8"]).arg(&path);
        Ok(command)
    })?;
    let solutions = |output: &str| {
        number_after(output, "number of solution boxes:")
            .or(output.contains("cpu time").then_some(0))
    };
    Ok(run.map(|(seconds, output)| Run { seconds, solutions: solutions(&output) }))
}

pub fn phc(system: &System) -> Fallible<Option<Run>> {
    if !system.is_polynomial {
        return Ok(None);
    }
    let report = write("report.phc", "")?;
    // It appends to its input, and asks before it overwrites its report.
    let run = time(|| {
        let path =
            write("model.phc", &format!("{}\n{}", system.equations.len(), equations(system, "")))?;
        fs::remove_file(&report)?;
        let mut command = Command::new("phc");
        command.arg("-b").arg(path).arg(&report);
        Ok(command)
    })?;
    let solutions =
        number_after(&fs::read_to_string(&report).unwrap_or_default(), "Number of real solutions");
    Ok(run.map(|(seconds, _)| Run { seconds, solutions }))
}

fn number_after(text: &str, label: &str) -> Option<usize> {
    let line = text.rsplit_once(label)?.1.lines().next()?;
    line.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}
