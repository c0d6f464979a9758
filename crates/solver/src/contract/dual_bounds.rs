//! Dual bound strengthening (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020). A variable that costs
//! something, and is only a linear term of inequalities, goes no further than one of them can ask. That
//! bounds the variables which stand for a maximum or an absolute value.
//!
//! It keeps every optimiser, but not every solution.

use qmod_interval::{Interval, Pruned};
use qmod_model::Relation;

use super::{Contractor, Parts, Stage, Workspace};
use crate::eval::{Domains, Op, Slot};

pub(crate) static DUAL_BOUNDS: Stage = Stage { name: "dual bounds", build };

struct Costly {
    variable: Slot,
    /// 1 if the objective rises with it, and -1 if it falls.
    sign: f64,
    /// The end of its domain that the objective prefers, rounded inward, times the sign.
    best: f64,
    /// The inequalities that moving it that way may break.
    locks: Vec<Slot>,
}

struct DualBounds(Vec<Costly>);

fn build<'a>(&Parts { system, .. }: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let (tape, objective) = (&system.tape, system.tape.objective?);
    // Whether each slot is used in no other way than as an inequality or as the objective.
    let mut is_plain = vec![false; tape.model_len];
    for &(slot, relation) in &tape.constraints {
        is_plain[slot] |= relation == Relation::LessOrEqual && slot != objective;
    }
    is_plain[objective] = tape.constraints.iter().all(|constraint| constraint.0 != objective);
    for &(slot, relation) in &tape.constraints {
        is_plain[slot] &= relation == Relation::LessOrEqual;
    }
    let mut users = vec![Vec::new(); tape.model_len];
    for (slot, op) in tape.ops[..tape.model_len].iter().enumerate() {
        op.for_each_operand(|operand| users[operand].push(slot));
    }
    let weight = |user: Slot, variable: Slot| match &tape.ops[user] {
        Op::Sum(sum) if is_plain[user] && users[user].is_empty() => {
            sum.parts.iter().find(|part| part.slot == variable).map(|part| part.factor)
        }
        _ => None,
    };
    let costly = |variable: Slot| {
        let is_constraint = tape.constraints.iter().any(|constraint| constraint.0 == variable);
        let sign = if variable == objective { 1.0 } else { weight(objective, variable)?.signum() };
        let mut locks = Vec::new();
        for &user in users[variable].iter().filter(|&&user| user != objective) {
            if sign * weight(user, variable)? < 0.0 {
                locks.push(user);
            }
        }
        let domain = system.inner[variable].non_empty().filter(|_| !is_constraint)?;
        Some(Costly {
            variable,
            sign,
            best: if sign > 0.0 { domain.lo } else { -domain.hi },
            locks,
        })
    };
    let is_in_objective =
        |&variable: &Slot| variable == objective || users[variable].contains(&objective);
    let all: Vec<_> = (0..tape.variable_count).filter(is_in_objective).filter_map(costly).collect();
    (!all.is_empty()).then(|| Box::new(DualBounds(all)) as _)
}

impl Costly {
    /// The most that an inequality can ask of the variable times the sign.
    fn need(&self, lock: Slot, domains: &Domains) -> f64 {
        let Op::Sum(sum) = &domains.tape.ops[lock] else { return f64::INFINITY };
        let (mut rest, mut own) = (sum.constant, Interval::ZERO);
        for part in &sum.parts {
            if part.slot == self.variable {
                own = part.weight;
            } else {
                rest = rest + part.weight * domains.value(part.slot);
            }
        }
        rest.div(if self.sign > 0.0 { -own } else { own }).hi
    }
}

impl Contractor for DualBounds {
    fn contract(&mut self, Workspace { domains, .. }: &mut Workspace) -> Pruned {
        for costly in &self.0 {
            let needs = costly.locks.iter().map(|&lock| costly.need(lock, domains));
            let mut most = needs.fold(costly.best, f64::max);
            domains.meter.add(30 * costly.locks.len() as u64);
            if domains.tape.is_integer(costly.variable) {
                most = most.ceil();
            }
            if most.is_finite() {
                let allowed = Interval::new(f64::NEG_INFINITY, most);
                domains
                    .learn(costly.variable, if costly.sign > 0.0 { allowed } else { -allowed })?;
            }
        }
        Ok(())
    }
}
