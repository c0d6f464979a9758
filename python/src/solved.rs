//! A finished search, as plain data for `qmod.Result`.

use std::fmt::Debug;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use qmod::{ArgumentError, Compiled, Interval, Outcome, Report, Stats};

use crate::faults::{Fields, fields, without_panic};

type Pair = (f64, f64);
/// A kind, bounds, displayed values and a reason.
type BoxFields = (String, Vec<Pair>, Vec<Option<Pair>>, Option<String>);

#[pyclass(frozen, module = "qmod._native")]
pub struct Solved {
    pub compiled: Compiled,
    pub outcome: Outcome,
}

#[pymethods]
impl Solved {
    fn status(&self) -> String {
        as_in_json(self.outcome.status)
    }

    fn variables(&self) -> Vec<&str> {
        self.compiled.model.variable_names().collect()
    }

    fn displayed(&self) -> Vec<&str> {
        self.compiled.model.display_labels().collect()
    }

    fn objective(&self) -> Option<Pair> {
        self.outcome.objective.map(pair)
    }

    fn stats(&self) -> (u64, u64, u64, f64) {
        let Stats { splits, lp_solves, work, seconds, .. } = self.outcome.stats;
        (splits, lp_solves, work, seconds)
    }

    fn boxes(&self) -> Vec<BoxFields> {
        let boxes = self.outcome.boxes.iter().map(|found| {
            let bounds = found.bounds.iter().copied().map(pair).collect();
            let display = found.display.iter().map(|value| value.map(pair)).collect();
            (as_in_json(found.kind), bounds, display, found.reason.map(|why| why.to_string()))
        });
        boxes.collect()
    }

    fn warnings(&self) -> Vec<Fields> {
        self.compiled.diagnostics.iter().map(fields).collect()
    }

    fn model(&self) -> &str {
        &self.compiled.text
    }

    fn headline(&self, py: Python) -> PyResult<String> {
        self.written(py, |report| report.headline())
    }

    fn text(&self, py: Python) -> PyResult<String> {
        self.written(py, |report| report.to_string())
    }

    fn json(&self, py: Python) -> PyResult<String> {
        self.written(py, |report| report.json())
    }
}

impl Solved {
    fn written(&self, py: Python, write: fn(Report) -> String) -> PyResult<String> {
        let Compiled { model, settings, .. } = &self.compiled;
        let text =
            py.detach(|| without_panic(|| Report::new(model, settings, &self.outcome).map(write)));
        text?.map_err(|error: ArgumentError| PyValueError::new_err(error.to_string()))
    }
}

fn pair(interval: Interval) -> Pair {
    (interval.lo(), interval.hi())
}

/// `TimeLimit` is `time-limit`.
fn as_in_json(variant: impl Debug) -> String {
    let mut word = String::new();
    for letter in format!("{variant:?}").chars() {
        word.extend((letter.is_uppercase() && !word.is_empty()).then_some('-'));
        word.push(letter.to_ascii_lowercase());
    }
    word
}
