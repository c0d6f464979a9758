//! The sentence that opens a report.

use qmod_interval::Interval;
use qmod_model::answer::{Kind, ResultBox, Status};
use qmod_model::{Goal, Sense, Value};

use super::Report;
use super::decimal::{counted, digits_to_show, enclosure, listed, readable};
use super::far::FarRegion;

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

    /// Leaves out the far boxes, for which the sentence's limit stands.
    fn count(&self, kind: Kind, far: &FarRegion) -> usize {
        let is_counted = |found: &&ResultBox| found.kind == kind && !far.holds(found);
        self.outcome.boxes.iter().filter(is_counted).count()
    }

    #[warn(clippy::wildcard_enum_match_arm)]
    fn stop(&self) -> Option<&'static str> {
        match self.outcome.status {
            Status::FirstSolution => Some("stopped at the first proof"),
            Status::TimeLimit => Some("stopped by the time limit"),
            Status::BoxLimit => Some("stopped by the limit on boxes"),
            Status::Interrupted => Some("interrupted"),
            Status::Complete | Status::Undecided | Status::Unbounded => None,
            _ => Some("stopped"),
        }
    }

    fn solutions(&self) -> String {
        let far = &FarRegion::of(self);
        if let Some(stop) = self.stop() {
            return format!("{stop}, with {}", self.inventory(far));
        }
        let unique = self.count(Kind::Unique, far);
        let others = match far.reach() {
            Some(reach) => format!("there are no others {reach}"),
            None => "there are no others".into(),
        };
        match (self.outcome.boxes.len() - far.count(), far.reach()) {
            (0, Some(reach)) => format!("there is no solution {reach}"),
            (0, None) if matches!(self.model.goal, Goal::Optimize(..)) => {
                format!("the model is proved infeasible: {}", self.why_infeasible())
            }
            (0, None) => "no solution: it is proved that the domain holds none".into(),
            (1, _) if unique == 1 => format!("1 solution, proved unique; {others}"),
            (all, _) if unique == all => {
                format!("{}, each proved unique; {others}", counted(all, "solution", "solutions"))
            }
            (_, Some(reach)) => {
                format!("{}; elsewhere there is no solution {reach}", self.inventory(far))
            }
            (_, None) => format!("{}; there is no solution elsewhere", self.inventory(far)),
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
    fn inventory(&self, far: &FarRegion) -> String {
        let phrases: Vec<String> = [
            (Kind::Unique, "solution proved unique", "solutions proved unique"),
            (Kind::Exists, "box proved to hold a solution", "boxes proved to hold a solution"),
            (Kind::Inner, "box of solutions only", "boxes of solutions only"),
            (Kind::Boundary, "root that may just miss a bound", "roots that may just miss a bound"),
            (Kind::Unknown, "undecided box", "undecided boxes"),
            (Kind::Pending, "box still to search", "boxes still to search"),
        ]
        .into_iter()
        .map(|(kind, one, many)| (self.count(kind, far), one, many))
        .filter(|&(count, ..)| count > 0)
        .map(|(count, one, many)| counted(count, one, many))
        .collect();
        if phrases.is_empty() { "no box left".into() } else { listed(&phrases) }
    }

    fn optimum(&self, sense: Sense, objective: Interval) -> String {
        let (optimum, direction, far_end) = match sense {
            Sense::Minimize => ("minimum", "below", objective.hi),
            Sense::Maximize => ("maximum", "above", objective.lo),
        };
        let bounds = optimum_text(objective);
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

/// Two more digits than its width needs keep the printed enclosure nearly as narrow.
pub(super) fn optimum_text(objective: Interval) -> String {
    /// With more digits, a few ulps around a round number would no longer pass for it.
    const DIGITS_OF_A_ROUND_OPTIMUM: usize = 12;
    match readable(objective, DIGITS_OF_A_ROUND_OPTIMUM) {
        number if !number.starts_with('[') => number,
        _ => enclosure(objective, digits_to_show(0.01 * objective.width() / objective.magnitude())),
    }
}
