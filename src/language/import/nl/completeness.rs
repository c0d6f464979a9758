//! Whether a file has all that its header promises. One that was cut between two segments would
//! otherwise pass for another model.

use std::collections::{BTreeMap, BTreeSet};

use super::Header;
use super::segments::{Row, Segments};

pub(super) fn lack(header: &Header, segments: &Segments) -> Option<&'static str> {
    let lacks_rows = |rows: &BTreeMap<usize, Row>, count| {
        rows.values().filter(|row| !row.nonlinear.is_empty()).count() < count
    };
    let terms = |rows: &BTreeMap<usize, Row>| rows.values().map(|row| row.linear.len()).sum();
    let [in_constraints, in_objectives]: [usize; 2] =
        [&segments.constraints, &segments.objectives].map(terms);
    let in_constraints = in_constraints + terms_that_scip_omits(header, segments);
    let lacks = [
        (lacks_rows(&segments.constraints, header.constraints), "a constraint"),
        (lacks_rows(&segments.logical_constraints, header.logical_constraints), "a constraint"),
        (lacks_rows(&segments.objectives, header.objectives), "an objective"),
        (segments.ranges.len() < header.constraints, "the constraints' bounds"),
        (segments.domains.len() < header.variables, "the variables' bounds"),
        (in_constraints < header.linear_terms[0], "linear terms of the constraints"),
        (in_objectives < header.linear_terms[1], "linear terms of the objective"),
    ];
    lacks.into_iter().find(|lack| lack.0).map(|lack| lack.1)
}

/// SCIP counts a term for each variable of a nonlinear constraint, and writes none of them. Its
/// header is like no other: it has variables of nonlinear objectives, but no such objective.
fn terms_that_scip_omits(header: &Header, segments: &Segments) -> usize {
    let [in_both, in_constraints, in_objectives] = header.nonlinear_variables;
    let is_by_scip =
        header.nonlinear_objectives == 0 && in_both == 0 && in_objectives == in_constraints;
    let nonlinear = segments.constraints.values().take(header.nonlinear_constraints);
    let omitted = nonlinear.filter(|row| is_by_scip && in_objectives > 0 && row.linear.is_empty());
    omitted.map(|row| row.references().collect::<BTreeSet<_>>().len()).sum()
}
