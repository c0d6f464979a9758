//! Dual pricing: which violated bound, row or cut the simplex brings into its range next.

use pulp::Simd;
use qmod_interval::round::greater;

use super::Separator;
use super::program::Program;
use super::simplex::Variable;
use crate::lanes::{self, Vector, first, packs};
use crate::tuning::pricing::*;

pub(super) struct Pricing<C> {
    cuts: C,
    lower: Vector,
    upper: Vector,
    tags: Vector,
    /// The program's own rows: equations that wait to become nonbasic, and the others.
    equations: Vec<usize>,
    inequalities: Vec<usize>,
    /// The inequalities that were violated when all were last read.
    suspects: Vec<usize>,
    rounds_to_wait: u32,
    /// How many rows the program had when it was last seen.
    pub known_rows: usize,
    /// Cuts that are violated by less are left out.
    pub cut_tolerance: f64,
    work: u64,
}

impl<C: Separator> Pricing<C> {
    pub fn new(columns: usize, cuts: C) -> Self {
        Self {
            cuts,
            lower: lanes::zeros(columns),
            upper: lanes::zeros(columns),
            tags: lanes::positions(columns),
            equations: Vec::new(),
            inequalities: Vec::new(),
            suspects: Vec::new(),
            rounds_to_wait: 0,
            known_rows: 0,
            cut_tolerance: TOLERANCE,
            work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.cuts.other_work()
    }

    pub fn start(&mut self, program: &Program) {
        self.equations.clear();
        self.inequalities.clear();
        self.suspects.clear();
        self.cuts.start(program);
        self.known_rows = program.row_count();
        for row in (0..program.row_count()).rev() {
            let is_equation = program.range(row).width() < TOLERANCE;
            if is_equation { &mut self.equations } else { &mut self.inequalities }.push(row);
        }
    }

    #[inline(always)]
    pub fn follow_bounds(&mut self, program: &Program) {
        for ((bounds, lower), upper) in
            program.bounds.iter().zip(self.lower.iter_mut()).zip(self.upper.iter_mut())
        {
            (*lower, *upper) = (bounds.lo, bounds.hi);
        }
        self.inequalities.extend(self.known_rows..program.row_count());
        self.cuts.follow_bounds(program);
        self.rounds_to_wait = 0;
    }

    /// The worst offender, which may be a row that is added for the purpose.
    #[inline(always)]
    pub fn violated<S: Simd>(
        &mut self,
        simd: S,
        program: &mut Program,
        point: &[f64],
    ) -> Option<Variable> {
        if let Some(row) = self.equations.pop() {
            return Some(Variable::Logical(row));
        }
        let column = self.worst_column(simd, point);
        let cut = if self.cut_tolerance.is_finite() { self.cuts.scan(simd, point) } else { 0.0 };
        self.work += self.cuts.scan_work();
        let cut_score = if cut > self.cut_tolerance { cut } else { 0.0 };
        let best = greater(greater(column, cut_score), 10.0 * TOLERANCE);
        if let Some(row) = self.worst_row(program, point, best, best != column && best != cut_score)
        {
            return Some(Variable::Logical(row));
        }
        if best == column {
            return Some(Variable::Structural(lanes::position_of(column)));
        }
        let is_added = if best == cut_score {
            self.cuts.add_scanned(cut, program)
        } else {
            self.cut_tolerance.is_finite()
                && self.cuts.add_other(program, point, self.cut_tolerance)
        };
        is_added.then(|| Variable::Logical(program.row_count() - 1))
    }

    #[inline(always)]
    fn worst_column<S: Simd>(&self, simd: S, point: &[f64]) -> f64 {
        let tags = packs::<S>(&self.tags);
        let len = tags.len();
        let (point, lower, upper) =
            (first::<S>(point, len), first::<S>(&self.lower, len), first::<S>(&self.upper, len));
        let mut worst = simd.splat_f64s(0.0);
        for (at, &tag) in tags.iter().enumerate() {
            let excess = simd
                .max_f64s(simd.sub_f64s(lower[at], point[at]), simd.sub_f64s(point[at], upper[at]));
            worst = simd.max_f64s(worst, lanes::tagged(simd, excess, tag));
        }
        simd.reduce_max_f64s(worst)
    }

    /// An inequality that scores above `rival`. All are read only now and then, or as a last resort.
    #[inline(always)]
    fn worst_row(
        &mut self,
        program: &Program,
        point: &[f64],
        rival: f64,
        is_last_resort: bool,
    ) -> Option<usize> {
        if self.inequalities.is_empty() {
            return None;
        }
        if is_last_resort || self.rounds_to_wait == 0 {
            self.suspects.clone_from(&self.inequalities);
            self.rounds_to_wait = ROUNDS_BETWEEN_SCANS;
        }
        self.rounds_to_wait -= 1;
        self.work += 4 * self.suspects.len() as u64;
        let (mut worst, mut found) = (rival, None);
        self.suspects.retain(|&row| {
            let (value, range) = (program.activity(row, point), program.range(row));
            let score = ROW_WEIGHT * greater(range.lo - value, value - range.hi);
            if score > worst {
                (worst, found) = (score, Some(row));
            }
            score > TOLERANCE
        });
        found
    }
}
