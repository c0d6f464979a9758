//! The sentence that opens a report, and the advice that closes it.

use super::Report;
use super::decimal::{counted, digits_to_show, enclosure};
use crate::interval::Interval;
use crate::ir::{Goal, Sense, Value};
use crate::search::{Kind, Status};

impl Report<'_> {
    /// What was proved, in one sentence.
    pub fn headline(&self) -> String {
        let sentence = match (self.model.goal, self.outcome.objective) {
            (Goal::Optimize(sense, _), Some(objective)) => self.optimum(sense, objective),
            _ => self.solutions(),
        };
        match &self.part {
            Some(part) => format!("In part {part} of the search alone: {sentence}."),
            None => format!("{}{}.", sentence[..1].to_uppercase(), &sentence[1..]),
        }
    }

    /// What the boxes mean, or what to do about a search that fell short.
    pub(super) fn advice(&self) -> Option<&'static str> {
        match self.outcome.status {
            Status::BoxLimit => Some(
                "Raise --max-boxes; if the solutions form a curve or a region, \
                 a coarser --precision needs fewer boxes.",
            ),
            Status::TimeLimit | Status::Interrupted => {
                Some("What was not found yet lies in the pending boxes.")
            }
            Status::Complete if self.outcome.objective.is_some() && !self.settings.all_optima => {
                Some("The box is proved to hold a feasible point whose value is in that enclosure.")
            }
            _ => None,
        }
    }

    fn count(&self, kind: Kind) -> usize {
        self.outcome.boxes.iter().filter(|found| found.kind == kind).count()
    }

    fn stop(&self) -> Option<&'static str> {
        match self.outcome.status {
            Status::FirstSolution => Some("stopped at the first proof"),
            Status::TimeLimit => Some("stopped by the time limit"),
            Status::BoxLimit => Some("stopped by the limit on boxes"),
            Status::Interrupted => Some("interrupted"),
            Status::Complete | Status::Undecided | Status::Unbounded => None,
        }
    }

    fn solutions(&self) -> String {
        if let Some(stop) = self.stop() {
            return format!("{stop}, with {}", self.inventory());
        }
        match (self.count(Kind::Unique), self.outcome.boxes.len()) {
            (0, 0) if matches!(self.model.goal, Goal::Optimize(..)) => {
                format!("the model is proved infeasible: {}", self.why_infeasible())
            }
            (0, 0) => "no solution: it is proved that the domain holds none".into(),
            (1, 1) => "1 solution, proved unique; there are no others".into(),
            (unique, all) if unique == all => {
                let solutions = counted(unique, "solution", "solutions");
                format!("{solutions}, each proved unique; there are no others")
            }
            _ => format!("{}; there is no solution elsewhere", self.inventory()),
        }
    }

    /// A point is feasible only if the objective is defined there too.
    fn why_infeasible(&self) -> &'static str {
        let domain = self.model.outer_box();
        let objective = match self.model.goal {
            _ if domain.iter().any(|bound| bound.is_empty()) => return "its domain is empty",
            Goal::Optimize(_, objective) => Some(self.model.graph.value_over(objective, &domain)),
            _ => None,
        };
        match objective {
            None | Some(Value::Defined(_)) => "no point satisfies its constraints",
            Some(Value::Doubtful(_)) if !self.model.constraints.is_empty() => {
                "no point at which the objective is defined satisfies the constraints"
            }
            Some(_) => "the objective is undefined all over the domain",
        }
    }

    /// `2 solutions proved unique and 1 undecided box`.
    fn inventory(&self) -> String {
        let mut phrases: Vec<String> = [
            (Kind::Unique, "solution proved unique", "solutions proved unique"),
            (Kind::Exists, "box proved to hold a solution", "boxes proved to hold a solution"),
            (Kind::Inner, "box of solutions only", "boxes of solutions only"),
            (Kind::Boundary, "root that may just miss a bound", "roots that may just miss a bound"),
            (Kind::Unknown, "undecided box", "undecided boxes"),
            (Kind::Pending, "box still to search", "boxes still to search"),
        ]
        .into_iter()
        .map(|(kind, one, many)| (self.count(kind), one, many))
        .filter(|&(count, ..)| count > 0)
        .map(|(count, one, many)| counted(count, one, many))
        .collect();
        match phrases.pop() {
            None => "no box left".into(),
            Some(only) if phrases.is_empty() => only,
            Some(last) => format!("{} and {last}", phrases.join(", ")),
        }
    }

    fn optimum(&self, sense: Sense, objective: Interval) -> String {
        let (optimum, direction, far_end) = match sense {
            Sense::Minimize => ("minimum", "below", objective.hi),
            Sense::Maximize => ("maximum", "above", objective.lo),
        };
        // Two more digits than the gap needs keep the printed enclosure nearly as narrow.
        let bounds = enclosure(objective, digits_to_show(0.01 * self.settings.gap.unwrap_or(1.0)));
        let verb = if bounds.starts_with('[') { "lies in" } else { "is" };
        let claim = if far_end.is_finite() {
            format!("the global {optimum} {verb} {bounds}")
        } else {
            format!("no feasible point is proved, and any {optimum} lies in {bounds}")
        };
        match (self.outcome.status, self.stop()) {
            (Status::Unbounded, _) => {
                format!("the objective appears unbounded {direction}: {claim}")
            }
            (Status::Undecided, _) => format!("undecided: {claim}"),
            (_, Some(stop)) => format!("{stop}: {claim}"),
            _ if self.settings.all_optima => {
                let boxes = counted(self.outcome.boxes.len(), "box holds", "boxes hold");
                format!("{claim}, and {boxes} every point that reaches it")
            }
            _ => claim,
        }
    }
}
