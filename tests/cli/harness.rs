//! A scratch folder to run `qmod` in.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// Two roots: (-4, -3) and (3, 4).
pub const CIRCLE: &str = "Variable: x, y in [-10..10];
Body: solve system all x^2 + y^2 = 25; y = x + 1;\n";

/// Flags for a search that would run for years.
pub const ENDLESS: &str = "katsura.qmod -D n=20 --filter hull --threads 1";

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// Holds a copy of each example.
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        for name in example_names() {
            fs::copy(repository("examples").join(&name), folder.path(&name)).unwrap();
        }
        folder
    }

    /// Also holds `m.qmod`.
    pub fn with_model(text: &str) -> Self {
        let folder = Self::new();
        folder.write("m.qmod", text);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_qmod"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env("XDG_STATE_HOME", self.0.path()).env("TERM", "xterm");
        for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let mut command = self.command(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { code: output.status.code().unwrap(), stdout, stderr }
    }

    /// The JSON report of a command that must exit 0.
    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --format json")).exits(0).json()
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

pub fn example_names() -> Vec<String> {
    let entries = fs::read_dir(repository("examples")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.ends_with(".qmod")).collect()
}

pub fn interval(value: &Value) -> [f64; 2] {
    [0, 1].map(|end| {
        value[end].as_f64().unwrap_or_else(|| value[end].as_str().unwrap().parse().unwrap())
    })
}

/// The bounds of the report's boxes whose kind begins with `kind`.
pub fn boxes(report: &Value, kind: &str) -> Vec<Vec<[f64; 2]>> {
    let all = report["boxes"].as_array().unwrap().iter();
    all.filter(|found| found["kind"].as_str().unwrap().starts_with(kind))
        .map(|found| found["bounds"].as_array().unwrap().iter().map(interval).collect())
        .collect()
}

/// Whether the box's first sides hold the point, give or take `slack`.
pub fn holds(bounds: &[[f64; 2]], point: &[f64], slack: f64) -> bool {
    bounds.iter().zip(point).all(|([lo, hi], x)| lo - slack <= *x && *x <= hi + slack)
}

/// Both reports are complete, and prove the same roots.
#[track_caller]
pub fn assert_same_roots(report: &Value, expected: &Value) {
    assert_eq!([&report["status"], &expected["status"]], ["complete"; 2]);
    let (found, wanted) = (boxes(report, "unique"), boxes(expected, "unique"));
    assert!(!wanted.is_empty());
    assert_eq!([found.len(), boxes(report, "").len()], [wanted.len(); 2]);
    for root in &wanted {
        let corner: Vec<f64> = root.iter().map(|[lo, _]| *lo).collect();
        assert_eq!(found.iter().filter(|bounds| holds(bounds, &corner, 1e-7)).count(), 1);
    }
}
