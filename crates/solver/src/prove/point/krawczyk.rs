//! The nonlinear part of a proof of feasibility: Krawczyk's test (1969), in as many of the free
//! variables as there are equations left. The others keep their values.
//!
//! If `z - C f(z) + (I - C f'(Z)) (Z - z)` lies in the interior of `Z`, for any matrix `C`, then `Z`
//! holds a zero of `f`. It needs `f` to be Lipschitz there.

use qmod_interval::{Interval, Regularity};
use qmod_linear::elimination::{Inverse, RowBasis};

use super::linear::Elimination;
use crate::eval::Slot;
use crate::prove::Prover;
use crate::terms::Polynomial;
use crate::tuning::prove::point_krawczyk::*;

/// A constraint's value is to be `target`.
#[derive(Clone, Copy)]
pub(super) struct Equation {
    pub constraint: usize,
    pub target: f64,
    /// Whether it may be left out, if it looks dependent on the others.
    pub is_optional: bool,
}

/// Each variable as an affine function of the free ones.
pub(super) struct Parametrisation(Vec<(Interval, Vec<(Slot, Interval)>)>);

impl Parametrisation {
    pub fn new(elimination: &Elimination) -> Self {
        let affine = |(variable, value): (Slot, &Option<Polynomial>)| {
            let Some(value) = value else {
                return (Interval::ZERO, vec![(variable, Interval::ONE)]);
            };
            let (mut constant, mut parts) = (Interval::ZERO, Vec::new());
            for (monomial, coefficient) in value.terms() {
                match monomial.atoms().next() {
                    Some(free) => parts.push((free.index(), coefficient.enclosure())),
                    None => constant = coefficient.enclosure(),
                }
            }
            (constant, parts)
        };
        Self(elimination.values.iter().enumerate().map(affine).collect())
    }

    /// Only the free variables' sides of `free` are read.
    pub fn over(&self, free: &[Interval]) -> Vec<Interval> {
        let part = |&(slot, weight): &(Slot, Interval)| {
            if weight == Interval::ONE { free[slot] } else { weight * free[slot] }
        };
        self.0
            .iter()
            .map(|(constant, parts)| parts.iter().map(part).fold(*constant, Interval::add_tightly))
            .collect()
    }
}

pub(super) struct Krawczyk<'k, 'a> {
    pub prover: &'k mut Prover<'a>,
    pub parametrisation: &'k Parametrisation,
    /// Those that are left out are taken off the list.
    pub equations: Vec<Equation>,
}

impl Krawczyk<'_, '_> {
    /// Moves the `unknowns` to a box that is proved to hold a solution of the equations.
    pub fn solve(&mut self, free: &mut [Interval], unknowns: &[Slot]) -> Option<()> {
        if self.equations.is_empty() {
            return Some(());
        }
        let mut last = f64::INFINITY;
        for _ in 0..MAX_STEPS {
            let rows = self.jacobian(free)?;
            let midpoints =
                rows.iter().map(|row| unknowns.iter().map(|&slot| row[slot].midpoint()));
            let (inverse, _) = Inverse::of(midpoints, self.prover.limits())?;
            self.prover.evaluator.meter.add((unknowns.len() as u64).pow(3));
            let mut size = 0.0_f64;
            for (&slot, step) in unknowns.iter().zip(self.newton_step(free, &inverse)?) {
                let x = free[slot].lo + step.midpoint();
                size = size.max(step.mignitude() / (x.abs() + 1e-3));
                free[slot] = Interval::point(Some(x).filter(|x| x.is_finite())?);
            }
            if size < CONVERGED {
                return self.enclose(free, unknowns, &inverse);
            }
            last = Some(size).filter(|&size| size < last)?;
        }
        None
    }

    fn enclose(
        &mut self,
        free: &mut [Interval],
        unknowns: &[Slot],
        inverse: &Inverse,
    ) -> Option<()> {
        let step = self.newton_step(free, inverse)?;
        let mut image = step.clone();
        for _ in 0..MAX_INFLATIONS {
            let mut around = free.to_vec();
            for (&slot, offset) in unknowns.iter().zip(&image) {
                around[slot] = free[slot]
                    .widened(4.0 * offset.magnitude() + 1e-14 * free[slot].magnitude() + 1e-100);
            }
            let offsets: Vec<_> = unknowns.iter().map(|&slot| around[slot] - free[slot]).collect();
            let rows = self.jacobian(&around)?;
            let entries = |row: &Vec<Interval>| {
                let all = unknowns.iter().map(|&slot| row[slot]).enumerate();
                all.filter(|entry| entry.1 != Interval::ZERO).collect::<Vec<_>>()
            };
            let rows: Vec<_> = rows.iter().map(entries).collect();
            for (index, line) in inverse.rows().enumerate() {
                (!self.prover.evaluator.meter.is_stopped()).then_some(())?;
                let mut residual = vec![Interval::ZERO; unknowns.len()];
                residual[index] = Interval::ONE;
                for (&factor, row) in line.iter().zip(&rows).filter(|(factor, _)| **factor != 0.0) {
                    self.prover.evaluator.meter.add(5 * row.len() as u64);
                    for &(column, entry) in row {
                        residual[column] = residual[column] - entry.scaled(factor);
                    }
                }
                image[index] =
                    residual.iter().zip(&offsets).fold(step[index], |sum, (&a, &b)| sum + a * b);
            }
            let moved = |(&slot, &offset): (&Slot, &Interval)| free[slot] + offset;
            let moved: Vec<_> = unknowns.iter().zip(&image).map(moved).collect();
            if unknowns
                .iter()
                .zip(&moved)
                .all(|(&slot, side)| side.is_interior_to(around[slot]) && around[slot].is_bounded())
            {
                unknowns.iter().zip(moved).for_each(|(&slot, side)| free[slot] = side);
                return Some(());
            }
        }
        None
    }

    fn newton_step(&mut self, free: &[Interval], inverse: &Inverse) -> Option<Vec<Interval>> {
        let constraints = &self.prover.system.tape.constraints;
        let evaluated = self.prover.evaluator.evaluate_tightly(&self.parametrisation.over(free));
        let residual = |equation: &Equation| {
            let value = Some(evaluated.value(constraints[equation.constraint].0))
                .filter(|x| x.is_bounded())?;
            Some(Interval::point(equation.target).add_tightly(-value))
        };
        let residuals: Vec<_> = self.equations.iter().map(residual).collect::<Option<_>>()?;
        let times = |line: &[f64]| {
            line.iter().zip(&residuals).fold(Interval::ZERO, |sum, (&a, b)| sum + b.scaled(a))
        };
        Some(inverse.rows().map(times).collect())
    }

    /// By the free variables. `None` unless the equations are Lipschitz.
    fn jacobian(&mut self, free: &[Interval]) -> Option<Vec<Vec<Interval>>> {
        let Prover { evaluator, jacobian, .. } = &mut *self.prover;
        evaluator.meter.add((self.equations.len() * free.len()) as u64);
        (!evaluator.meter.is_stopped()).then_some(())?;
        let mut evaluated = evaluator.evaluate(&self.parametrisation.over(free));
        let row = |&Equation { constraint, .. }: &Equation| {
            (evaluated.regularity(jacobian.formulas.get(constraint)?.root)
                == Regularity::Lipschitz)
                .then_some(())?;
            jacobian.update(constraint, &mut evaluated);
            let mut row = vec![Interval::ZERO; free.len()];
            for (variable, derivative) in jacobian.row(constraint) {
                for &(slot, weight) in &self.parametrisation.0[variable].1 {
                    row[slot] = row[slot] + derivative * weight;
                }
            }
            Some(row)
        };
        self.equations.iter().map(row).collect()
    }

    /// One for each equation in turn, by elimination, those with most room first. If an equation that
    /// is not optional looks dependent, there are fewer of them than equations.
    pub fn choose_unknowns(&mut self, free: &[Interval], room: &[f64]) -> Option<Vec<Slot>> {
        if self.equations.is_empty() {
            return Some(Vec::new());
        }
        (self.equations.len() * free.len() <= MAX_ENTRIES).then_some(())?;
        self.equations.sort_by_key(|equation| equation.is_optional);
        let rows = self.jacobian(free)?;
        let (mut basis, mut unknowns, mut kept) = (RowBasis::default(), Vec::new(), Vec::new());
        for (&equation, row) in self.equations.iter().zip(rows) {
            let own = basis.insert(
                row.iter().zip(room).map(|(entry, room)| entry.midpoint() * room).collect(),
            );
            unknowns.extend(own);
            kept.extend((own.is_some() || !equation.is_optional).then_some(equation));
            self.prover.evaluator.meter.add(std::mem::take(&mut basis.work));
            (!self.prover.evaluator.meter.is_stopped()).then_some(())?;
        }
        self.equations = kept;
        Some(unknowns)
    }
}
