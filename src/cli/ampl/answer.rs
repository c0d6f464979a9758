//! An outcome as a `.sol` file: a message, one point and a result code.

use std::io::{self, Write};

use qmod_model::Goal;
use qmod_model::answer::{Kind, Reason, ResultBox, Status};

use super::SOLVER;
use crate::language::import::NlHeader;
use crate::report::Report;

/// A box of this relative width stands for its middle.
pub(super) const POINT_PRECISION: f64 = 1e-8;

/// AMPL's `solve_result_num`. Its range from 100, "solved?", is not used: Pyomo calls that optimal.
#[derive(Clone, Copy)]
enum ResultCode {
    Solved = 0,
    Infeasible = 200,
    Unbounded = 300,
    StoppedWithPoint = 400,
    UndecidedWithPoint = 420,
    StoppedWithoutPoint = 470,
    UndecidedWithoutPoint = 480,
    Refused = 500,
}

pub(super) struct Answer {
    pub message: String,
    code: ResultCode,
    /// Empty if there is none.
    point: Vec<f64>,
    /// A solution is proved, but only to be somewhere in a wide box.
    pub is_coarse: bool,
}

impl Answer {
    pub fn of(report: &Report) -> Self {
        let outcome = report.outcome;
        let is_system = !matches!(report.model.goal, Goal::Optimize(..));
        let proved = outcome.boxes.iter().filter(|found| found.kind.is_proved());
        let proved = proved.min_by_key(|found| is_coarse(found));
        let code = match (outcome.status, proved) {
            (_, Some(_)) if is_system => ResultCode::Solved,
            (Status::Complete, Some(_)) => ResultCode::Solved,
            (Status::Complete, None) if outcome.boxes.is_empty() => ResultCode::Infeasible,
            (Status::Unbounded, _) => ResultCode::Unbounded,
            (Status::Undecided, Some(_)) => ResultCode::UndecidedWithPoint,
            (Status::Complete | Status::Undecided, None) => ResultCode::UndecidedWithoutPoint,
            (_, Some(_)) => ResultCode::StoppedWithPoint,
            (_, None) => ResultCode::StoppedWithoutPoint,
        };
        let is_candidate = |found: &&ResultBox| {
            found.kind != Kind::Pending && found.reason != Some(Reason::Unbounded)
        };
        let candidate = || outcome.boxes.iter().filter(is_candidate).min_by_key(|found| found.kind);
        let sides = proved.or_else(candidate).into_iter().flat_map(|found| &found.bounds);
        Self {
            message: report.headline(),
            code,
            point: sides.map(|side| side.midpoint()).collect(),
            is_coarse: is_system && proved.is_some_and(is_coarse),
        }
    }

    pub fn stopped_early(message: String) -> Self {
        Self { message, code: ResultCode::StoppedWithoutPoint, point: Vec::new(), is_coarse: false }
    }

    /// An empty line would end the message, so the cause becomes one line.
    pub fn refusal(cause: &str) -> Self {
        let cause = cause.split_whitespace().collect::<Vec<_>>().join(" ");
        let message = format!("The model is refused: {cause}");
        Self { message, code: ResultCode::Refused, point: Vec::new(), is_coarse: false }
    }

    /// Always as text, which AMPL also reads after it has written a binary model.
    pub fn write(&self, out: &mut dyn Write, header: Option<&NlHeader>) -> io::Result<()> {
        writeln!(out, "{SOLVER}: {}\n", self.message)?;
        if let Some(header) = header.filter(|header| !header.options.is_empty()) {
            let count = header.options.len() + 2 * usize::from(header.bound_tolerance.is_some());
            writeln!(out, "Options\n{count}")?;
            header.options.iter().try_for_each(|option| writeln!(out, "{option}"))?;
            // No multipliers follow.
            writeln!(out, "{}\n0\n{}\n{}", header.constraints, header.variables, self.point.len())?;
            header.bound_tolerance.iter().try_for_each(|value| writeln!(out, "{value:?}"))?;
        }
        self.point.iter().try_for_each(|value| writeln!(out, "{value:?}"))?;
        writeln!(out, "objno 0 {}", self.code as u16)
    }
}

fn is_coarse(found: &ResultBox) -> bool {
    found.kind == Kind::Exists
        && found.bounds.iter().any(|side| side.relative_width() > POINT_PRECISION)
}
