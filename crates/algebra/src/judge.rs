//! Decides which real solutions of the equations satisfy the rest of the model.

use std::cmp::Ordering;

use qmod_interval::Interval;
use qmod_model::limits::Limits;
use qmod_model::{Condition, Evaluation, Graph, Model, Relation};

use super::Solution;
use super::meter::{Attempt, GaveUp, Meter};
use super::point::{Factors, Point};
use super::representation::Representation;
use super::system::{System, unknown_of};
use super::univariate::{Univariate, real_roots};

/// A model's constraints and domains, in one form.
pub(super) struct Conditions {
    /// The model's graph, with nodes that compare variables with their bounds.
    pub graph: Graph,
    /// Those that are written as polynomials, and so decided exactly.
    pub exact: Vec<Condition>,
    /// The others, which are judged over each solution's enclosure.
    enclosed: Vec<Condition>,
}

impl Conditions {
    pub fn of(model: &Model) -> Self {
        let mut graph = model.graph.clone();
        let mut enclosed: Vec<_> =
            model.constraints.iter().map(|constraint| constraint.condition).collect();
        for (index, variable) in model.variables.iter().enumerate() {
            let value = graph.variable(index);
            let relation =
                if variable.is_fixed() { Relation::Equal } else { Relation::LessOrEqual };
            enclosed.extend(variable.lower.map(|lower| graph.compare(lower, relation, value)));
            if !variable.is_fixed() {
                enclosed.extend(variable.upper.map(|upper| graph.compare(value, relation, upper)));
            }
        }
        Self { graph, exact: Vec::new(), enclosed }
    }

    /// Returns whether any condition was chosen.
    pub fn make_exact(&mut self, is_chosen: impl Fn(&Condition) -> bool) -> bool {
        let before = self.exact.len();
        self.exact.extend(self.enclosed.extract_if(.., |condition| is_chosen(condition)));
        self.exact.len() > before
    }

    /// The conditions that an enclosure leaves undecided, or `None` if one fails there.
    async fn doubts(&self, enclosure: &[Interval], meter: &Meter) -> Option<Vec<Condition>> {
        let mut doubts = Vec::new();
        if self.enclosed.is_empty() {
            return Some(doubts);
        }
        let roots = self.enclosed.iter().map(|condition| condition.value).collect();
        let mut evaluation = Evaluation::new(&self.graph, roots);
        meter.spend(20 * self.graph.len() + 300 * evaluation.len()).await;
        let Ok(values) = evaluation.over(enclosure, &Limits::default()) else {
            return Some(self.enclosed.clone());
        };
        for (condition, value) in self.enclosed.iter().zip(values) {
            match value.satisfies(condition.relation) {
                Some(true) => {}
                Some(false) => return None,
                None => doubts.push(*condition),
            }
        }
        Some(doubts)
    }
}

/// `numerator / denominator^exponent < 0`, or `<= 0`, in terms of a representation.
struct Inequality {
    numerator: Univariate,
    exponent: usize,
    relation: Relation,
}

/// The solutions of the model, and the conditions that were left undecided at any of them.
///
/// `system` must come from the exact conditions, and `representation` from its equations.
pub(super) async fn real_solutions(
    model: &Model,
    conditions: &Conditions,
    system: &System,
    representation: &Representation,
    meter: &Meter,
) -> Attempt<(Vec<Solution>, Vec<Condition>)> {
    let mut inequalities = Vec::new();
    for (polynomial, relation) in &system.inequalities {
        let values = representation
            .substitute(std::slice::from_ref(polynomial), &Univariate::one(), meter)
            .await?;
        let numerator = values.ok_or(GaveUp)?.remove(0);
        let exponent = representation.denominator_exponent(polynomial);
        inequalities.push(Inequality { numerator, exponent, relation: *relation });
    }

    let (mut solutions, mut undecided, mut factors) = (Vec::new(), Vec::new(), Factors::default());
    let roots = real_roots(&representation.eliminant, meter).await?;
    for root in roots {
        let mut point = Point::new(representation, root, &mut factors, meter).await?;
        if let Some(enclosure) = enclosure(&mut point, model, &inequalities, meter).await?
            && let Some(doubts) = conditions.doubts(&enclosure, meter).await
        {
            solutions.push(Solution { enclosure, is_certain: doubts.is_empty() });
            undecided.extend(doubts);
        }
    }
    Ok((solutions, undecided))
}

/// The model's variables at a point, unless an inequality fails or an integer is not whole.
async fn enclosure(
    point: &mut Point<'_>,
    model: &Model,
    inequalities: &[Inequality],
    meter: &Meter,
) -> Attempt<Option<Vec<Interval>>> {
    for Inequality { numerator, exponent, relation } in inequalities {
        match point.sign(numerator, *exponent, meter).await? {
            Ordering::Less => {}
            Ordering::Equal if *relation != Relation::Less => {}
            _ => return Ok(None),
        }
    }
    let mut enclosure = Vec::new();
    for (index, variable) in model.variables.iter().enumerate() {
        let unknown = unknown_of(index, model.variables.len());
        if variable.is_integer && !point.is_whole(unknown, meter).await? {
            return Ok(None);
        }
        enclosure.push(point.coordinate(unknown, meter).await?);
    }
    Ok(Some(enclosure))
}
