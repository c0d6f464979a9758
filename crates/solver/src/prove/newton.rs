//! The interval Newton method with epsilon-inflation (Neumaier, "Interval methods for systems of
//! equations", 1990; Lebbah et al., 4.2), as a contractor and as a proof of uniqueness.
//!
//! Every root in a box lies in the box's Newton image. If the image is interior to the box, there
//! is exactly one. Both facts need the equations to be Lipschitz on the box, and the box bounded.

use std::sync::Arc;

use qmod_interval::{Interval, Regularity, boxes};
use qmod_model::limits::Limits;

use super::banded::Banded;
use super::dense::Dense;
use super::square::Square;
use crate::eval::{Evaluator, Jacobian, Slot};
use crate::system::System;
use crate::tuning::prove::dense;
use crate::tuning::prove::newton::*;

/// A box beyond this would overflow when inflated.
const LARGEST_MAGNITUDE: f64 = 1e300;

/// A root of some of the equations.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub enclosure: Vec<Interval>,
    /// Holds the enclosure, and no other root.
    pub uniqueness_box: Vec<Interval>,
    /// The equations that it is a root of.
    pub(super) square: Arc<Square>,
}

pub(crate) enum Isolation {
    NoRoot,
    /// The box holds no root but this one, which may also lie just outside.
    Root(Root),
    Undecided,
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Failed,
    NoRoot,
    Image,
    Interior,
}

/// Interval Newton, with its working memory.
pub(crate) struct Prover<'a> {
    pub system: &'a System<'a>,
    pub evaluator: Evaluator<'a>,
    pub jacobian: Jacobian<'a>,
    /// Whether the last [`Prover::isolate`] left the gradients of all equations in `jacobian`.
    pub is_linearized: bool,
    /// The whole system, if it is square and has been needed.
    whole: Option<Arc<Square>>,
    dense: Dense,
    /// What the dense steps have cost so far.
    dense_work: u64,
    banded: Banded,
    /// The point that the last step expanded about, and the equations' values there.
    centre: Vec<Interval>,
    residuals: Vec<Interval>,
    /// For each unknown, the last step's offset from the centre.
    offsets: Vec<Interval>,
    /// How far rounding alone moved each unknown in the last step, if that was a dense one.
    rounding_radii: Vec<(Slot, f64)>,
}

impl<'a> Prover<'a> {
    pub fn new(system: &'a System<'a>, limits: &Limits) -> Self {
        Self {
            system,
            evaluator: Evaluator::new(&system.tape, limits),
            jacobian: Jacobian::new(&system.tape),
            is_linearized: false,
            whole: None,
            dense: Dense::new(limits),
            dense_work: 0,
            banded: Banded::new(limits),
            centre: Vec::new(),
            residuals: Vec::new(),
            offsets: Vec::new(),
            rounding_radii: Vec::new(),
        }
    }

    /// Forgets what the last step showed, which was about another box.
    pub fn start_anew(&mut self) {
        self.is_linearized = false;
        self.rounding_radii.clear();
    }

    pub fn limits(&self) -> &Limits {
        self.evaluator.meter.limits()
    }

    /// Tries to decide the box, and narrows it on the way.
    pub fn isolate(&mut self, bounds: &mut [Interval]) -> Isolation {
        self.is_linearized = false;
        match self.choose_square(bounds) {
            Some(square) => self.isolate_square(square, bounds),
            None => Isolation::Undecided,
        }
    }

    fn choose_square(&mut self, bounds: &[Interval]) -> Option<Arc<Square>> {
        let (system, formulas) = (self.system, self.jacobian.formulas);
        if system.is_underdetermined()
            || formulas.is_empty()
            || bounds.iter().any(|bound| bound.magnitude() >= LARGEST_MAGNITUDE)
            || !system.are_integers_fixed(bounds)
        {
            return None;
        }
        if system.equations.len() == system.unknowns.len() {
            let (equations, unknowns) = (&system.equations, &system.unknowns);
            let whole = || {
                Arc::new(Square::new(equations.clone(), unknowns.clone(), formulas, bounds.len()))
            };
            return Some(self.whole.get_or_insert_with(whole).clone());
        }
        let candidates: Vec<_> =
            system.unknowns.iter().map(|&slot| (slot, bounds[slot].magnitude().max(1.0))).collect();
        self.pick_square(bounds, &candidates).filter(|square| square.len() == system.unknowns.len())
    }

    /// Chooses equations and unknowns that look independent over `bounds`.
    pub(super) fn pick_square(
        &mut self,
        bounds: &[Interval],
        candidates: &[(Slot, f64)],
    ) -> Option<Arc<Square>> {
        let equations = &self.system.equations;
        if self.jacobian.formulas.is_empty() && !equations.is_empty() {
            return None;
        }
        let mut evaluated = self.evaluator.evaluate(bounds);
        for &equation in equations {
            self.jacobian.update(equation, &mut evaluated);
        }
        Square::pick(&self.jacobian, equations, candidates, bounds.len(), self.limits())
            .map(Arc::new)
    }

    pub(super) fn isolate_square(
        &mut self,
        square: Arc<Square>,
        bounds: &mut [Interval],
    ) -> Isolation {
        let mut image = bounds.to_vec();
        // A fixed variable's one value is only known to lie in its whole rounded domain.
        for (slot, variable) in self.system.model().variables.iter().enumerate() {
            if variable.is_fixed() {
                image[slot] = self.system.outer[slot];
            }
        }
        for _ in 0..MAX_INFLATIONS {
            let uniqueness_box = epsilon_inflated(&square, &image);
            match self.step(&square, &uniqueness_box, &mut image) {
                Step::Failed => break,
                Step::NoRoot => return Isolation::NoRoot,
                Step::Image => {}
                Step::Interior => {
                    if self.refine(&square, &mut image) {
                        return match boxes::overlap(&image, bounds) {
                            true => {
                                Isolation::Root(Root { enclosure: image, uniqueness_box, square })
                            }
                            false => Isolation::NoRoot,
                        };
                    }
                }
            }
            for &slot in &square.unknowns {
                bounds[slot] = bounds[slot].intersect(image[slot]);
                if bounds[slot].is_empty() {
                    return Isolation::NoRoot;
                }
            }
            if !is_promising(&square, &image, &uniqueness_box) {
                break;
            }
        }
        Isolation::Undecided
    }

    /// Narrows a proved root for as long as that helps. False if it stalled before converging.
    fn refine(&mut self, square: &Square, enclosure: &mut [Interval]) -> bool {
        let mut image = enclosure.to_vec();
        let size = square.len() as f64;
        for _ in 0..MAX_REFINEMENTS {
            if matches!(self.step(square, enclosure, &mut image), Step::Failed | Step::NoRoot) {
                break;
            }
            let (mut before, mut after) = (0.0, 0.0);
            for &slot in &square.unknowns {
                let scale = enclosure[slot].magnitude().max(LEAST_MAGNITUDE);
                before += enclosure[slot].width() / scale;
                enclosure[slot] = enclosure[slot].intersect(image[slot]);
                after += enclosure[slot].width() / scale;
            }
            if after <= SHARP_WIDTH * size || after > STALLING_RATIO * before {
                return after < CONVERGED_WIDTH * size || self.is_mostly_rounding(enclosure);
            }
        }
        false
    }

    /// Whether, at the last step, rounding accounted for most of the box's width.
    pub fn is_mostly_rounding(&self, bounds: &[Interval]) -> bool {
        let is_explained = |&(slot, radius): &(Slot, f64)| {
            let floor = ROUNDING_WIDTH * bounds[slot].magnitude().max(1.0);
            ROUNDING_RADII * radius + floor >= bounds[slot].width()
        };
        self.rounding_radii.len() == self.offsets.len()
            && !self.offsets.is_empty()
            && self.rounding_radii.iter().all(is_explained)
    }

    /// Evaluates the equations and their gradients over `bounds`, then their values at its centre.
    fn linearize(&mut self, square: &Square, bounds: &[Interval]) -> bool {
        let Self { evaluator, jacobian, .. } = self;
        if evaluator.meter.is_stopped() {
            return false;
        }
        let formulas = jacobian.formulas;
        let roots = square.equations.iter().map(|&equation| formulas[equation].root);
        let mut evaluated = evaluator.evaluate(bounds);
        let is_regular =
            roots.clone().all(|root| evaluated.regularity(root) == Regularity::Lipschitz);
        if !is_regular || !boxes::is_bounded(bounds) {
            return false;
        }
        for &equation in &square.equations {
            jacobian.update(equation, &mut evaluated);
        }
        self.is_linearized = self.whole.as_deref().is_some_and(|whole| std::ptr::eq(whole, square));
        self.centre.clear();
        self.centre.extend_from_slice(bounds);
        for &slot in &square.unknowns {
            self.centre[slot] = Interval::point(bounds[slot].midpoint());
        }
        let at_centre = evaluator.evaluate_tightly(&self.centre);
        self.residuals.clear();
        self.residuals.extend(roots.map(|root| at_centre.value(root)));
        boxes::is_bounded(&self.residuals)
    }

    /// Writes the Newton image of `bounds`, which is not cut down to it, into `image`.
    fn step(&mut self, square: &Square, bounds: &[Interval], image: &mut [Interval]) -> Step {
        self.rounding_radii.clear();
        if !self.linearize(square, bounds) || !self.solve_linearized(square, bounds) {
            return Step::Failed;
        }
        let mut step = Step::Interior;
        for (&slot, &offset) in square.unknowns.iter().zip(&self.offsets) {
            if offset.is_empty() || !(self.centre[slot] + offset).overlaps(bounds[slot]) {
                return Step::NoRoot;
            }
            image[slot] = self.centre[slot] + offset;
            if !image[slot].is_interior_to(bounds[slot]) {
                step = Step::Image;
            }
        }
        step
    }

    fn solve_linearized(&mut self, square: &Square, bounds: &[Interval]) -> bool {
        let Self { jacobian, residuals, offsets, centre, .. } = self;
        let reach = || square.unknowns.iter().map(|&slot| bounds[slot] - centre[slot]);
        offsets.clear();
        offsets.extend(reach());
        let is_solved = self.banded.solve(square, jacobian, residuals, offsets);
        let is_good =
            is_solved && offsets.iter().zip(reach()).all(|(new, old)| new.width() < old.width());
        let least_work = DENSE_WORK_PER_ENTRY * (square.len() as u64).pow(2);
        let is_due =
            square.band.is_none() || 2 * self.dense_work + least_work < self.evaluator.meter.work();
        let is_small = || widest(square, bounds) < if is_due { SMALL_WIDTH } else { TINY_WIDTH };
        let is_affordable =
            square.len() <= CHEAP_DENSE_SIZE || square.len() <= dense::MAX_SIZE && is_small();
        let scale = |column: usize| centre[square.unknowns[column]].magnitude().max(1.0);
        let is_dense =
            !is_good && is_affordable && self.dense.precondition(square, jacobian, scale);
        if is_dense {
            offsets.clear();
            offsets.extend(reach());
            self.dense.solve(residuals, offsets);
            let radii = self.dense.rounding_radii.iter().copied();
            self.rounding_radii.extend(square.unknowns.iter().copied().zip(radii));
        }
        self.dense_work += self.dense.work;
        let work = std::mem::take(&mut self.dense.work) + std::mem::take(&mut self.banded.work);
        self.evaluator.meter.add(work);
        is_solved || is_dense
    }

    /// Moves the unknowns of `point` towards a root by plain Newton steps: a hint.
    pub(super) fn polish(&mut self, square: &Square, point: &mut [Interval]) -> bool {
        let mut last_size = f64::INFINITY;
        for round in 0..MAX_POLISHING_STEPS {
            let is_ready = square.len() <= dense::MAX_SIZE && self.linearize(square, point);
            if !is_ready || !self.dense.precondition(square, &self.jacobian, |_| 1.0) {
                return false;
            }
            let mut size = 0.0;
            for (column, &slot) in square.unknowns.iter().enumerate() {
                let (x, correction) =
                    (point[slot].midpoint(), self.dense.correction(column, &self.residuals));
                if !(x + correction).is_finite() {
                    return false;
                }
                point[slot] = Interval::point(x + correction);
                size += correction.abs() / x.abs().max(1.0);
            }
            if size < POLISHED_STEP || round > 2 && size > last_size {
                return size < POLISHED_STEP;
            }
            last_size = size;
        }
        false
    }
}

pub(super) fn epsilon_inflated(square: &Square, bounds: &[Interval]) -> Vec<Interval> {
    let mut inflated = bounds.to_vec();
    for &slot in &square.unknowns {
        inflated[slot] = bounds[slot].inflated(EPSILON_INFLATION);
    }
    inflated
}

/// The greatest width of an unknown, relative to its far end so that a wide side counts little.
fn widest(square: &Square, bounds: &[Interval]) -> f64 {
    let relative = |&slot: &Slot| bounds[slot].width() / bounds[slot].magnitude().max(1.0);
    square.unknowns.iter().map(relative).fold(0.0, f64::max)
}

/// Whether the image is inside the box in all the directions in which the box has any width.
fn is_promising(square: &Square, image: &[Interval], bounds: &[Interval]) -> bool {
    let after = widest(square, image);
    after < PROMISING_RATIO * widest(square, bounds) || after < PROMISING_WIDTH
}
