//! Proves a feasible point beside a nearly feasible one, also where more constraints are active than
//! there are variables, or depend on one another.
//!
//! Bounds and inequalities that look active are taken for equations, which is a mere guess. What is
//! linear is then solved exactly, and the rest by Krawczyk's test. Last, every constraint is checked.

mod krawczyk;
mod linear;

use qmod_interval::{Interval, Regularity};
use qmod_model::{Number, Relation};

use self::krawczyk::{Equation, Krawczyk, Parametrisation};
use self::linear::{Elimination, Tight};
use super::guess::plain_fraction;
use super::newton::Prover;
use crate::eval::{Sampler, Slot};
use crate::system::Exact;
use crate::tuning::prove::point::*;

/// How a proof is attempted. Distances are relative.
#[derive(Clone, Copy)]
pub(crate) struct Attempt {
    /// A bound or an inequality that is nearer than this is taken to be active.
    pub nearness: f64,
    /// How far inside the active nonlinear inequalities to go. With none they are met exactly.
    pub margin: f64,
    /// Whether a coordinate that is as near to a simple fraction is taken for it.
    pub guesses_fractions: bool,
}

/// A box that is proved to hold a feasible point.
pub(crate) struct FeasiblePoint {
    pub bounds: Vec<Interval>,
    /// The objective is defined, and at most this, there; zero without one.
    pub objective: f64,
}

/// What is taken to be active.
struct Active {
    /// For each variable, the end of its domain that it is at.
    ends: Vec<Option<usize>>,
    constraints: Vec<bool>,
}

struct Proof<'p, 'a> {
    prover: &'p mut Prover<'a>,
    exact: &'a Exact,
    attempt: Attempt,
    point: &'p [f64],
    /// For each constraint, the size of its terms.
    sizes: Vec<f64>,
    active: Active,
}

/// The integer variables of `point` must be whole.
pub(crate) fn feasible_point_near(
    prover: &mut Prover,
    point: &[f64],
    attempt: Attempt,
) -> Option<FeasiblePoint> {
    let system = prover.system;
    let (exact, formulas) = (system.exact.as_ref()?, system.tape.formulas()?);
    let is_valid = |(slot, x): (Slot, &f64)| {
        x.is_finite() && (!system.tape.is_integer(slot) || x.fract() == 0.0)
    };
    point.iter().enumerate().all(is_valid).then_some(())?;
    let mut sampler = Sampler::new(&system.tape, prover.limits());
    sampler.evaluate_at(point);
    let (mut sizes, mut constraints) = (Vec::new(), Vec::new());
    for (formula, &(slot, relation)) in formulas.iter().zip(&system.tape.constraints) {
        let mut size = 0.0;
        sampler.gradient(formula, |slot, slope| {
            size += if slope.is_finite() { slope.abs() * (point[slot].abs() + 0.1) } else { 0.0 }
        });
        constraints
            .push(relation == Relation::Equal || sampler.value(slot) >= -attempt.nearness * size);
        sizes.push(size);
    }
    prover.evaluator.meter.add(sampler.meter.work());
    let near_end = |(&x, domain): (&f64, &Interval)| {
        let distances = [x - domain.lo, domain.hi - x];
        let end = usize::from(distances[1] < distances[0]);
        (distances[end] <= attempt.nearness * (x.abs() + 0.1).min(domain.width())).then_some(end)
    };
    let ends = point.iter().zip(&system.outer).map(near_end).collect();
    let mut proof =
        Proof { prover, exact, attempt, point, sizes, active: Active { ends, constraints } };
    (0..MAX_TRIES).map_while(|_| proof.try_once()).flatten().next()
}

impl Proof<'_, '_> {
    /// `Some(None)` if another try may succeed.
    fn try_once(&mut self) -> Option<Option<FeasiblePoint>> {
        let system = self.prover.system;
        let room = |(&x, domain): (&f64, &Interval)| {
            (x - domain.lo).min(domain.hi - x).min(1.0 + x.abs()).max(1e-30)
        };
        let room: Vec<_> = self.point.iter().zip(&system.outer).map(room).collect();
        let mut elimination = self.eliminate(&room)?;
        let is_inside = self.attempt.margin > 0.0;
        let equation = |tight: &Tight| {
            let is_optional = tight.relation != Relation::Equal && !tight.is_relied_on;
            let target = if is_optional && is_inside {
                -self.attempt.margin * self.sizes[tight.constraint]
            } else {
                0.0
            };
            Equation { constraint: tight.constraint, target, is_optional }
        };
        // A strict inequality can only be met with a margin.
        let is_strict = |&index: &usize| {
            self.active.constraints[index] && system.tape.constraints[index].1 == Relation::Less
        };
        let strict = (0..self.sizes.len()).filter(is_strict).map(|constraint| {
            equation(&Tight { constraint, relation: Relation::Less, is_relied_on: false })
        });
        let strict: Vec<_> = strict.filter(|equation| equation.target < 0.0).collect();
        let mut free: Vec<_> = self.point.iter().copied().map(Interval::point).collect();
        for _ in 0..MAX_HOLDS {
            let equations =
                elimination.open.iter().map(equation).chain(strict.iter().copied()).collect();
            let parametrisation = Parametrisation::new(&elimination);
            let mut krawczyk =
                Krawczyk { prover: self.prover, parametrisation: &parametrisation, equations };
            let unknowns = krawczyk.choose_unknowns(&free, &room)?;
            if unknowns.len() == krawczyk.equations.len() {
                krawczyk.solve(&mut free, &unknowns)?;
                for equation in krawczyk.equations {
                    elimination.is_settled[equation.constraint] = true;
                }
                return self.check(&elimination, parametrisation.over(&free));
            }
            // With the spare factors of products held, dependent equations may come out linear.
            let products = elimination.products();
            let weights: Vec<_> = room
                .iter()
                .zip(&products)
                .map(|(room, count)| room.sqrt() / (1.0 + 30.0 * count))
                .collect();
            let unknowns = krawczyk.choose_unknowns(&free, &weights)?;
            let mut spare: Vec<_> = (0..free.len())
                .filter(|slot| products[*slot] > 0.0 && !unknowns.contains(slot))
                .collect();
            let most = spare.iter().map(|&slot| products[slot]).reduce(f64::max)?;
            spare.retain(|&slot| products[slot] > 0.7 * most);
            for slot in spare {
                elimination.pin(slot, Number::from_double(self.point[slot]))?;
            }
            elimination.settle(&mut self.prover.evaluator.meter)?;
        }
        None
    }

    fn eliminate<'r>(&mut self, room: &'r [f64]) -> Option<Elimination<'r>>
    where
        Self: 'r,
    {
        let system = self.prover.system;
        let mut elimination = Elimination::new(self.exact, room, self.prover.limits());
        for (slot, variable) in system.model().variables.iter().enumerate() {
            let end = if variable.is_fixed() { Some(0) } else { self.active.ends[slot] };
            if variable.is_integer {
                elimination.pin(slot, Number::from_double(self.point[slot]))?;
            } else if let Some(end) = end {
                elimination.pin(slot, self.exact.ends[slot][end].clone()?)?;
            } else if self.attempt.guesses_fractions {
                let x = self.point[slot];
                let around = Interval::around(x, self.attempt.nearness * (x.abs() + 0.1));
                if let Some(fraction) = plain_fraction(around, system.scaling().variables[slot]) {
                    elimination.pin(slot, fraction)?;
                }
            }
        }
        let active = system
            .tape
            .constraints
            .iter()
            .enumerate()
            .filter(|(index, _)| self.active.constraints[*index]);
        let tight = active.map(|(constraint, &(_, relation))| Tight {
            constraint,
            relation,
            is_relied_on: false,
        });
        elimination.open = tight.filter(|tight| tight.relation != Relation::Less).collect();
        elimination.open.sort_by_key(|tight| tight.relation != Relation::Equal);
        elimination.settle(&mut self.prover.evaluator.meter)?;
        Some(elimination)
    }

    /// Judges the point in `bounds`, at which the settled constraints hold if they are defined.
    fn check(
        &mut self,
        elimination: &Elimination,
        bounds: Vec<Interval>,
    ) -> Option<Option<FeasiblePoint>> {
        let system = self.prover.system;
        let number =
            |slot: Slot| elimination.constant(slot).unwrap_or_else(|| Number::within(bounds[slot]));
        let mut is_feasible = true;
        for (slot, variable) in system.model().variables.iter().enumerate() {
            if variable.is_fixed() || bounds[slot].is_subset_of(system.inner[slot]) {
                continue;
            }
            for (side, end) in self.exact.ends[slot]
                .iter()
                .enumerate()
                .filter_map(|(side, end)| Some((side, end.as_ref()?)))
            {
                let is_pinned = !variable.is_integer && self.active.ends[slot] == Some(side);
                let excess = if side == 0 { end + &-&number(slot) } else { &number(slot) + &-end };
                if !is_pinned && Relation::LessOrEqual.decide(&excess) != Some(true) {
                    (!variable.is_integer && self.active.ends[slot].replace(side).is_none())
                        .then_some(())?;
                    is_feasible = false;
                }
            }
        }
        let evaluated = self.prover.evaluator.evaluate_tightly(&bounds);
        let is_in_doubt = |&index: &usize| {
            evaluated.decide(index) != Some(true)
                && !(elimination.is_settled[index] && evaluated.is_defined(index))
        };
        let doubtful: Vec<_> = (0..system.tape.constraints.len()).filter(is_in_doubt).collect();
        let rounded = system.tape.objective.map_or(Some(Interval::ZERO), |slot| {
            Some(evaluated.value(slot))
                .filter(|_| evaluated.regularity(slot) >= Regularity::Defined)
        });
        let is_sharp = rounded.is_some_and(|value| value.width() <= 1e-13 * value.mignitude());
        let roots = doubtful.iter().map(|&index| self.exact.constraints[index]);
        let roots: Vec<_> = roots.chain(self.exact.objective.filter(|_| !is_sharp)).collect();
        let mut values = if roots.is_empty() {
            Vec::new()
        } else {
            self.exact.values(&roots, number, self.prover.limits())
        }
        .into_iter();
        self.prover.evaluator.meter.add(if roots.is_empty() {
            0
        } else {
            10 * system.tape.pass_work()
        });
        let mut can_retry = !is_feasible;
        for (index, value) in doubtful.into_iter().zip(&mut values) {
            let is_granted = elimination.is_settled[index] && value.number().is_some();
            if !is_granted && value.satisfies(system.tape.constraints[index].1) != Some(true) {
                can_retry |= !std::mem::replace(&mut self.active.constraints[index], true);
                is_feasible = false;
            }
        }
        if !is_feasible {
            return can_retry.then_some(None);
        }
        let exact = values.next().and_then(|value| value.number().map(Number::enclosure));
        let objective = rounded
            .into_iter()
            .chain(exact)
            .map(Interval::hi)
            .reduce(f64::min)
            .filter(|x| x.is_finite())?;
        Some(Some(FeasiblePoint { bounds, objective }))
    }
}
