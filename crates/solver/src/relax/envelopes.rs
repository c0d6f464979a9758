//! The cuts that tie each monomial's column to the columns of its factors.

use pulp::Simd;
use qmod_linear::lp::{Cut, Program, Separator};
use rustc_hash::FxHashMap;

use super::mccormick::{McCormick, Product};
use super::rlt::RltCuts;
use crate::terms::Monomial;
use crate::tuning::relax::envelopes::*;

#[derive(Clone)]
pub(crate) struct Envelopes {
    mccormick: McCormick,
    rlt: Vec<RltCuts>,
    full_weight: f64,
    work: u64,
}

impl Envelopes {
    /// `as_published` gives a power its RLT cuts, and a square tangents at its bounds only.
    /// Otherwise a monomial is one product: a square if it can be, else an atom times the rest.
    pub(super) fn new(
        monomials: &[Monomial],
        columns: &FxHashMap<Monomial, usize>,
        as_published: bool,
    ) -> Self {
        let (mut products, mut rlt) = (Vec::new(), Vec::new());
        for (column, monomial) in
            monomials.iter().enumerate().filter(|(_, monomial)| monomial.degree() > 1)
        {
            if monomial.degree() > 2 && as_published {
                rlt.push(RltCuts::new(monomial, |divisor| columns[divisor]));
                continue;
            }
            let root = Monomial::new(
                monomial.factors().iter().map(|&(atom, exponent)| (atom, exponent / 2)),
            );
            let odd = monomial.factors().iter().find(|factor| factor.1 % 2 == 1);
            let part = odd.map_or(root, |factor| Monomial::power(factor.0, 1));
            if let Some(rest) = monomial.over(&part) {
                products.push(Product { column, left: columns[&part], right: columns[&rest] });
            }
        }
        Self { rlt, ..Self::of_products(&products, as_published) }
    }

    pub(super) fn of_products(products: &[Product], as_published: bool) -> Self {
        Self {
            mccormick: McCormick::new(products, !as_published),
            rlt: Vec::new(),
            full_weight: if as_published { 0.0 } else { FULL_WEIGHT },
            work: 0,
        }
    }
}

impl Separator for Envelopes {
    fn add_all(&self, program: &mut Program) {
        self.mccormick.add_all(program);
        for cuts in &self.rlt {
            for row in cuts.rows() {
                cuts.add(row, program);
            }
        }
    }

    fn start(&mut self, program: &Program) {
        self.mccormick.weigh(program, self.full_weight);
    }

    #[inline(always)]
    fn follow_bounds(&mut self, program: &Program) {
        self.mccormick.follow_bounds(program);
    }

    #[inline(always)]
    fn scan<S: Simd>(&mut self, simd: S, point: &[f64]) -> f64 {
        self.mccormick.worst(simd, point)
    }

    #[inline(always)]
    fn add_scanned(&self, violation: f64, program: &mut Program) -> bool {
        self.mccormick.add_row(violation, program)
    }

    fn add_other(&mut self, program: &mut Program, point: &[f64], tolerance: f64) -> bool {
        let (mut least, mut found) = (-tolerance, None);
        for cuts in &self.rlt {
            self.work += cuts.scan_work();
            for row in cuts.rows() {
                let slack = cuts.slack(row, point);
                if slack < least {
                    (least, found) = (slack, Some((cuts, row)));
                }
            }
        }
        found.is_some_and(|(cuts, row)| cuts.add(row, program))
    }

    /// The products are the first terms, and the monomials with RLT cuts follow.
    fn find_all(&mut self, program: &Program, point: &[f64], tolerance: f64) -> Vec<Cut> {
        let mut cuts = self.mccormick.find_all(program, point, tolerance);
        self.work += 10 * self.scan_work();
        for (rlt, term) in self.rlt.iter().zip(self.mccormick.len() as u32..) {
            self.work += rlt.scan_work();
            let slacks = rlt.rows().map(|row| rlt.slack(row, point)).zip(0..);
            let worst = slacks.filter(|row| row.0 < -tolerance).min_by(|a, b| a.0.total_cmp(&b.0));
            cuts.extend(worst.map(|(_, variant)| Cut { term, variant }));
        }
        cuts
    }

    fn add(&self, cut: Cut, program: &mut Program) -> bool {
        let Some(index) = (cut.term as usize).checked_sub(self.mccormick.len()) else {
            self.mccormick.add(cut, program);
            return true;
        };
        let Some(rlt) = self.rlt.get(index) else { return false };
        rlt.rows().nth(cut.variant as usize).is_some_and(|row| rlt.add(row, program))
    }

    #[inline(always)]
    fn scan_work(&self) -> u64 {
        self.mccormick.len() as u64
    }

    fn other_work(&self) -> u64 {
        self.work
    }
}
