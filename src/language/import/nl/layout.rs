//! Which variables are integers. A file says so only by the order of its variables: they come in
//! groups, by where they occur nonlinearly, and each group has its integers last.
//!
//! There are two orders. AMPL's is also that of Pyomo, SCIP and today's JuMP. The other was written
//! by JuMP's MathOptInterface before its version 1.3. The header does not tell them apart, so the
//! expressions must.

use super::cursor::fault;
use super::segments::Segments;
use super::{Header, Result};
use crate::language::source::{Code, Diagnostic};

/// Where a variable occurs nonlinearly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Role {
    in_constraints: bool,
    in_objectives: bool,
}

const BOTH: Role = Role { in_constraints: true, in_objectives: true };
const CONSTRAINTS: Role = Role { in_constraints: true, in_objectives: false };
const OBJECTIVES: Role = Role { in_constraints: false, in_objectives: true };
const LINEAR: Role = Role { in_constraints: false, in_objectives: false };

/// What an order says of each variable.
struct Layout {
    roles: Vec<Role>,
    is_integer: Vec<bool>,
}

/// A flag for each variable.
pub(super) fn integers(
    header: &Header,
    segments: &Segments,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<bool>> {
    let roles = roles_in_expressions(header, segments);
    let early_jump = Layout::of_early_jump(header)
        .filter(|layout| layout.roles == roles_for_jump(header, segments, &roles));
    match (Layout::of_ampl(header), early_jump) {
        (None, None) => {
            let message = "the header's counts of variables do not fit together";
            fault(Code::ForeignSyntax, header.variable_counts, message)
        }
        (None, Some(jump)) => Ok(jump.is_integer),
        (Some(ampl), None) => {
            let has_nonlinear_integers = header.nonlinear_integers.iter().any(|&count| count > 0);
            let misplaced = ampl.first_misplaced(&roles).filter(|_| has_nonlinear_integers);
            warnings.extend(misplaced.map(|variable| contradiction(header, variable)));
            Ok(ampl.is_integer)
        }
        (Some(ampl), Some(jump)) => {
            let differs = |&index: &usize| ampl.is_integer[index] != jump.is_integer[index];
            let disputed = (0..header.variables).find(differs);
            match disputed {
                None => Ok(ampl.is_integer),
                Some(_) if ampl.first_misplaced(&roles).is_some() => Ok(jump.is_integer),
                Some(_) if !has_the_form_of_jump(header, segments) => Ok(ampl.is_integer),
                Some(_) if ampl.roles != roles => Ok(jump.is_integer),
                Some(variable) => Err(ambiguity(header, variable).into()),
            }
        }
    }
}

/// Whether [`integers`] takes those of AMPL's order.
pub(super) fn follows_ampl(header: &Header, segments: &Segments) -> bool {
    let taken = integers(header, segments, &mut Vec::new()).ok();
    taken == Layout::of_ampl(header).map(|ampl| ampl.is_integer)
}

impl Layout {
    /// The count for the objectives says where their group ends, unless that group is empty.
    fn of_ampl(header: &Header) -> Option<Self> {
        let [in_both, in_constraints, in_objectives] = header.nonlinear_variables;
        let groups = [
            (BOTH, in_both),
            (CONSTRAINTS, in_constraints.checked_sub(in_both)?),
            (OBJECTIVES, in_objectives.saturating_sub(in_constraints)),
        ];
        Self::of_groups(header, groups)
    }

    /// Each count is a true one, and the smaller group comes first; at a tie, the objective's.
    fn of_early_jump(header: &Header) -> Option<Self> {
        let [in_both, in_constraints, in_objectives] = header.nonlinear_variables;
        let mut groups = [
            (BOTH, in_both),
            (OBJECTIVES, in_objectives.checked_sub(in_both)?),
            (CONSTRAINTS, in_constraints.checked_sub(in_both)?),
        ];
        groups[1..].sort_by_key(|&(_, size)| size);
        Self::of_groups(header, groups)
    }

    /// The linear variables follow these groups. `None` if the header's counts leave no room.
    fn of_groups(header: &Header, groups: [(Role, usize); 3]) -> Option<Self> {
        let linear = header.variables.checked_sub(groups.iter().map(|&(_, size)| size).sum())?;
        let [in_both, in_constraints, in_objectives] = header.nonlinear_integers;
        let mut layout = Self { roles: Vec::new(), is_integer: Vec::new() };
        for (role, size) in groups.into_iter().chain([(LINEAR, linear)]) {
            let reals = size.checked_sub(match role {
                BOTH => in_both,
                CONSTRAINTS => in_constraints,
                OBJECTIVES => in_objectives,
                LINEAR => header.linear_integers,
            })?;
            layout.roles.extend((0..size).map(|_| role));
            layout.is_integer.extend((0..size).map(|place| place >= reals));
        }
        Some(layout)
    }

    /// A variable that occurs nonlinearly where its group does not. The reverse is common.
    fn first_misplaced(&self, roles: &[Role]) -> Option<usize> {
        self.roles.iter().zip(roles).position(|(allowed, found)| {
            (found.in_constraints && !allowed.in_constraints)
                || (found.in_objectives && !allowed.in_objectives)
        })
    }
}

/// Defined variables are not followed: JuMP writes none.
fn roles_in_expressions(header: &Header, segments: &Segments) -> Vec<Role> {
    let mut roles = vec![LINEAR; header.variables];
    let is_variable = |&index: &usize| index < header.variables;
    for row in segments.constraints.values() {
        row.references().filter(is_variable).for_each(|index| roles[index].in_constraints = true);
    }
    for row in segments.objectives.values() {
        row.references().filter(is_variable).for_each(|index| roles[index].in_objectives = true);
    }
    roles
}

/// JuMP also counts the variables of a nonlinear row's linear terms.
fn roles_for_jump(header: &Header, segments: &Segments, in_expressions: &[Role]) -> Vec<Role> {
    let mut roles = in_expressions.to_vec();
    for row in segments.constraints.values().take(header.nonlinear_constraints) {
        row.linear.iter().for_each(|&(index, _)| roles[index].in_constraints = true);
    }
    let [_, _, in_objectives] = header.nonlinear_variables;
    for row in segments.objectives.values().filter(|_| in_objectives > 0) {
        row.linear.iter().for_each(|&(index, _)| roles[index].in_objectives = true);
    }
    roles
}

/// AMPL, Pyomo and SCIP explain the header in comments. JuMP does not, and gives every variable a
/// start.
fn has_the_form_of_jump(header: &Header, segments: &Segments) -> bool {
    !header.has_comments
        && header.objectives == 1
        && header.definitions + header.logical_constraints + segments.suffixes.len() == 0
        && segments.starts.len() == header.variables
}

fn ambiguity(header: &Header, variable: usize) -> Diagnostic {
    let message = format!(
        "the file does not settle whether v{variable} is an integer: its variables fit both \
         AMPL's order and that of JuMP with MathOptInterface before 1.3"
    );
    Diagnostic::new(Code::ForeignSyntax, header.variable_counts, message).with_help(
        "if JuMP wrote it, update JuMP and write it again; \
         for AMPL's order, end the file's second line with a `#` comment, as AMPL does",
    )
}

fn contradiction(header: &Header, variable: usize) -> Diagnostic {
    let message = format!(
        "v{variable} occurs nonlinearly where these counts say that it does not, so the wrong \
         variables may be taken for integers"
    );
    Diagnostic::new(Code::ForeignMeaning, header.variable_counts, message)
        .with_help("`qmod convert` shows which are taken")
}
