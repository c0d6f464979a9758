//! Interval Newton (Lebbah et al., 4.2), as a contractor and as a proof of uniqueness.
//!
//! Every root in a box lies in the box's Newton image. If the image is interior to the box, there
//! is exactly one. Both facts need the equations to be Lipschitz on the box, and the box bounded.

use super::square::Square;
use super::{Prover, dense};
use crate::interval::{Interval, Regularity};

/// Rounds of inflation before a box is given up on.
const MAX_ATTEMPTS: usize = 5;
const MAX_REFINEMENTS: usize = 60;

/// A root of the chosen equations.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub enclosure: Vec<Interval>,
    /// Holds the enclosure, and no other root.
    pub region: Vec<Interval>,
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

impl Prover<'_> {
    /// Tries to decide the box, and narrows it on the way.
    pub fn isolate(&mut self, bounds: &mut [Interval]) -> Isolation {
        self.is_linearized = false;
        if self.choose_square(bounds) { self.isolate_square(bounds) } else { Isolation::Undecided }
    }

    fn choose_square(&mut self, bounds: &[Interval]) -> bool {
        let system = self.system;
        let formulas = self.jacobian.formulas;
        let is_bounded = bounds.iter().all(|bound| bound.magnitude() < 1e300);
        if system.is_underdetermined()
            || formulas.is_empty()
            || !is_bounded
            || !system.are_integers_fixed(bounds)
        {
            return false;
        }
        if system.equations.len() == system.unknowns.len() {
            if !std::mem::replace(&mut self.is_whole, true) {
                self.square = Square::new(
                    system.equations.clone(),
                    system.unknowns.clone(),
                    formulas,
                    bounds.len(),
                );
            }
            return true;
        }
        let candidates: Vec<_> =
            system.unknowns.iter().map(|&slot| (slot, bounds[slot].magnitude().max(1.0))).collect();
        self.pick_square(bounds, &candidates) && self.square.len() == system.unknowns.len()
    }

    /// Chooses equations and unknowns that look independent over `bounds`.
    pub(super) fn pick_square(&mut self, bounds: &[Interval], candidates: &[(usize, f64)]) -> bool {
        let equations = &self.system.equations;
        self.is_whole = false;
        if self.jacobian.formulas.is_empty() && !equations.is_empty() {
            return false;
        }
        self.evaluator.evaluate(bounds);
        equations.iter().for_each(|&equation| self.jacobian.update(equation, &mut self.evaluator));
        let picked = Square::pick(&self.jacobian, equations, candidates, bounds.len());
        picked.map(|square| self.square = square).is_some()
    }

    pub(super) fn isolate_square(&mut self, bounds: &mut [Interval]) -> Isolation {
        let mut image = bounds.to_vec();
        // A fixed variable's one value is only known to lie in its whole rounded domain.
        for (slot, variable) in self.system.model.variables.iter().enumerate() {
            if variable.is_fixed() {
                image[slot] = self.system.outer[slot];
            }
        }
        for _ in 0..MAX_ATTEMPTS {
            let region = self.inflated(&image);
            match self.step(&region, &mut image) {
                Step::Failed => break,
                Step::NoRoot => return Isolation::NoRoot,
                Step::Image => {}
                Step::Interior if self.refine(&mut image) => {
                    let is_near =
                        image.iter().zip(&*bounds).all(|(root, bound)| root.overlaps(*bound));
                    return if is_near {
                        Isolation::Root(Root { enclosure: image, region })
                    } else {
                        Isolation::NoRoot
                    };
                }
                Step::Interior => {}
            }
            for &slot in &self.square.unknowns {
                bounds[slot] = bounds[slot].intersect(image[slot]);
                if bounds[slot].is_empty() {
                    return Isolation::NoRoot;
                }
            }
            if !self.is_promising(&image, &region) {
                break;
            }
        }
        Isolation::Undecided
    }

    /// Whether the image is inside the box in all the directions in which the box has any width.
    fn is_promising(&self, image: &[Interval], region: &[Interval]) -> bool {
        let relative = |bound: Interval| bound.width() / bound.magnitude().max(1.0);
        let widest = |bounds: &[Interval]| {
            self.square.unknowns.iter().fold(0.0, |most, &slot| relative(bounds[slot]).max(most))
        };
        let (before, after) = (widest(region), widest(image));
        after < 0.8 * before || after < 1e-9
    }

    /// A little larger, so that a root on the edge is inside and rounding has room.
    pub(super) fn inflated(&self, bounds: &[Interval]) -> Vec<Interval> {
        let mut region = bounds.to_vec();
        for &slot in &self.square.unknowns {
            let margin = 0.02 * bounds[slot].width() + 1e-14 * bounds[slot].magnitude() + 1e-100;
            region[slot] = bounds[slot] + Interval::new(-margin, margin);
        }
        region
    }

    /// Narrows a proved root for as long as that helps. False if it stalled before converging.
    fn refine(&mut self, enclosure: &mut [Interval]) -> bool {
        let mut image = enclosure.to_vec();
        for _ in 0..MAX_REFINEMENTS {
            if matches!(self.step(enclosure, &mut image), Step::Failed | Step::NoRoot) {
                break;
            }
            let (mut before, mut after) = (0.0, 0.0);
            for &slot in &self.square.unknowns {
                let scale = enclosure[slot].magnitude().max(1e-3);
                before += enclosure[slot].width() / scale;
                enclosure[slot] = enclosure[slot].intersect(image[slot]);
                after += enclosure[slot].width() / scale;
            }
            let is_sharp = after <= 2e-14 * self.square.len() as f64;
            if is_sharp || after > 0.9 * before {
                return after < 1e-7 * self.square.len() as f64 || self.is_blurred(enclosure);
            }
        }
        false
    }

    /// Whether, at the last step, rounding accounted for most of the box's width.
    pub fn is_blurred(&self, bounds: &[Interval]) -> bool {
        let mut blurs = self.square.unknowns.iter().zip(&self.dense.blur);
        let is_mostly_blur = |(&slot, blur): (&usize, &f64)| {
            16.0 * blur + 1e-12 * bounds[slot].magnitude().max(1.0) >= bounds[slot].width()
        };
        self.dense.blur.len() == self.square.len() && blurs.all(is_mostly_blur)
    }

    /// Evaluates the equations and their slopes over `bounds`, then their values at its centre.
    fn linearize(&mut self, bounds: &[Interval]) -> bool {
        let Self { evaluator, jacobian, square, .. } = self;
        let roots = square.equations.iter().map(|&equation| jacobian.formulas[equation].root);
        if evaluator.meter.is_stopped() {
            return false;
        }
        evaluator.evaluate(bounds);
        let is_regular =
            roots.clone().all(|root| evaluator.regularity(root) == Regularity::Lipschitz);
        if !is_regular || !bounds.iter().all(|bound| bound.is_bounded()) {
            return false;
        }
        square.equations.iter().for_each(|&equation| jacobian.update(equation, evaluator));
        self.is_linearized = self.is_whole;
        self.centre.clear();
        self.centre.extend_from_slice(bounds);
        square
            .unknowns
            .iter()
            .for_each(|&slot| self.centre[slot] = Interval::point(bounds[slot].midpoint()));
        evaluator.evaluate_tightly(&self.centre);
        self.residuals.clear();
        self.residuals.extend(
            square
                .equations
                .iter()
                .map(|&equation| evaluator.value(jacobian.formulas[equation].root)),
        );
        self.residuals.iter().all(|residual| residual.is_bounded())
    }

    /// Writes the Newton image of `bounds`, which is not cut down to it, into `image`.
    fn step(&mut self, bounds: &[Interval], image: &mut [Interval]) -> Step {
        self.dense.blur.clear();
        if !self.linearize(bounds) || !self.solve_linearized(bounds) {
            return Step::Failed;
        }
        let mut step = Step::Interior;
        for (&slot, &offset) in self.square.unknowns.iter().zip(&self.offsets) {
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

    fn solve_linearized(&mut self, bounds: &[Interval]) -> bool {
        let Self { square, jacobian, residuals, offsets, centre, .. } = self;
        let reach = || square.unknowns.iter().map(|&slot| bounds[slot] - centre[slot]);
        offsets.clear();
        offsets.extend(reach());
        let is_solved = self.banded.solve(square, jacobian, residuals, offsets);
        let is_good =
            is_solved && offsets.iter().zip(reach()).all(|(new, old)| new.width() < old.width());
        // On a large system the dense step is only worth its price on a box that is small already.
        let is_small = || {
            square
                .unknowns
                .iter()
                .all(|&slot| bounds[slot].width() < 1e-2 * bounds[slot].magnitude().max(1.0))
        };
        let is_affordable = square.len() <= 100 || square.len() <= dense::MAX_SIZE && is_small();
        let scale = |column: usize| centre[square.unknowns[column]].magnitude().max(1.0);
        let is_dense =
            !is_good && is_affordable && self.dense.precondition(square, jacobian, scale);
        if is_dense {
            offsets.clear();
            offsets.extend(reach());
            self.dense.solve(residuals, offsets);
        }
        self.evaluator
            .meter
            .add(std::mem::take(&mut self.dense.work) + std::mem::take(&mut self.banded.work));
        is_solved || is_dense
    }

    /// Moves the unknowns of `point` towards a root by plain Newton steps: a hint.
    pub(super) fn polish(&mut self, point: &mut [Interval]) -> bool {
        let mut last_size = f64::INFINITY;
        for round in 0..12 {
            let is_ready = self.square.len() <= dense::MAX_SIZE && self.linearize(point);
            if !is_ready || !self.dense.precondition(&self.square, &self.jacobian, |_| 1.0) {
                return false;
            }
            let mut size = 0.0;
            for (column, &slot) in self.square.unknowns.iter().enumerate() {
                let (x, correction) =
                    (point[slot].midpoint(), self.dense.correction(column, &self.residuals));
                if !(x + correction).is_finite() {
                    return false;
                }
                point[slot] = Interval::point(x + correction);
                size += correction.abs() / x.abs().max(1.0);
            }
            if size < 1e-9 || round > 2 && size > last_size {
                return size < 1e-9;
            }
            last_size = size;
        }
        false
    }
}
