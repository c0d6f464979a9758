//! The lines that close a text: reasons, what was left out, and advice.

use qmod_model::Relation;
use qmod_model::answer::{DEFAULT_PRECISION, Kind, Reason, ResultBox, Status};

use super::Report;
use super::decimal::counted;
use super::far::FarRegion;
use super::rows::Row;

/// A reason names no more rows than this.
const MOST_NUMBERS: usize = 5;
const WAYS_TO_SEE_ALL: &str = "-o FILE, --format csv or --format json gives all";

/// What a text shows of an outcome.
pub(super) struct Shown<'a> {
    /// The boxes that would be in a row if the text were not cut short.
    pub boxes: Vec<&'a ResultBox>,
    pub rows: Vec<Row<'a>>,
    /// Positions among the variables and displayed expressions.
    pub columns: Vec<usize>,
}

impl Report<'_> {
    pub(super) fn notes(&self, shown: &Shown, far: &FarRegion) -> Vec<String> {
        let mut notes = shown.reasons();
        if !shown.rows.is_empty() {
            notes.extend(shown.omissions(self.labels().count()));
            let precision = self.outcome.precision;
            if self.settings.precision.is_none() && precision > DEFAULT_PRECISION {
                notes.push(format!("The precision was {precision}; --precision sets another."));
            }
        }
        notes.extend(far.advice());
        if self.outcome.boxes.len() == far.count() {
            notes.extend(self.advice_on_extra_equations());
        }
        notes.extend(self.advice_on_status().map(String::from));
        notes
    }

    /// What the boxes mean, or what to do about a search that fell short.
    fn advice_on_status(&self) -> Option<&'static str> {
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

    /// For a search that found nothing.
    fn advice_on_extra_equations(&self) -> Option<String> {
        let relations = self.model.constraints.iter().map(|one| one.condition.relation);
        let equations = relations.filter(|&relation| relation == Relation::Equal).count();
        let unknowns = self.model.variables.iter().filter(|variable| !variable.is_fixed()).count();
        let is_final = self.outcome.status == Status::Complete && self.part.is_none();
        (is_final && (1..equations).contains(&unknowns)).then(|| {
            format!(
                "There are more equations ({equations}) than unknowns ({unknowns}), so rounded data \
                 may be the cause.\n\
                 Drop an equation, allow a tolerance such as `abs(a - b) <= 0.001`, or minimise \
                 the squares."
            )
        })
    }
}

impl Shown<'_> {
    /// One line for each reason, with the boxes that it concerns.
    fn reasons(&self) -> Vec<String> {
        let mut reasons: Vec<Reason> = Vec::new();
        let in_rows = self.rows.iter().flat_map(|row| &row.boxes);
        for reason in in_rows.chain(&self.boxes).filter_map(|found| found.reason) {
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
        reasons
            .into_iter()
            .map(|reason| format!("{}: {reason}.", self.boxes_with(reason)))
            .collect()
    }

    /// `#1, #2`, `20 boxes in #3`, or `20 boxes`.
    fn boxes_with(&self, reason: Reason) -> String {
        let count = |boxes: &[&ResultBox]| {
            boxes.iter().filter(|found| found.reason == Some(reason)).count()
        };
        let numbered = self.rows.iter().zip(1..).filter(|(row, _)| count(&row.boxes) > 0);
        let (rows, numbers): (Vec<_>, Vec<usize>) = numbered.unzip();
        let total = count(&self.boxes);
        let boxes = counted(total, "box", "boxes");
        if rows.len() > MOST_NUMBERS || total > rows.iter().map(|row| count(&row.boxes)).sum() {
            return boxes;
        }
        let numbers = Vec::from_iter(numbers.iter().map(|number| format!("#{number}"))).join(", ");
        let fills_the_rows = total == rows.iter().map(|row| row.boxes.len()).sum::<usize>();
        if fills_the_rows { numbers } else { format!("{boxes} in {numbers}") }
    }

    fn omissions(&self, quantities: usize) -> Vec<String> {
        let mut notes = Vec::new();
        let in_rows: usize = self.rows.iter().map(|row| row.boxes.len()).sum();
        if in_rows > self.rows.len() {
            notes.push(format!("A row of several boxes shows their hull; {WAYS_TO_SEE_ALL}."));
        }
        for (row, number) in self.rows.iter().zip(1..) {
            if !row.is_one_piece && row.kind != Kind::Pending {
                notes.push(format!("#{number} was too large to sort into connected pieces."));
            }
        }
        for (count, one, many) in [
            (self.boxes.len() - in_rows, "more box", "more boxes"),
            (quantities - self.columns.len(), "more variable", "more variables"),
        ] {
            if count > 0 {
                notes.push(format!("{} not shown; {WAYS_TO_SEE_ALL}.", counted(count, one, many)));
            }
        }
        notes
    }
}
