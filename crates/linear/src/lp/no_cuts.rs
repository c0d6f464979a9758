//! The separator of a program that has all its rows from the start.

use pulp::Simd;

use super::{Cut, Program, Separator};

pub struct NoCuts;

impl Separator for NoCuts {
    fn add_all(&self, _: &mut Program) {}

    fn start(&mut self, _: &Program) {}

    fn follow_bounds(&mut self, _: &Program) {}

    fn scan<S: Simd>(&mut self, _: S, _: &[f64]) -> f64 {
        0.0
    }

    fn add_scanned(&self, _: f64, _: &mut Program) -> bool {
        false
    }

    fn add_other(&mut self, _: &mut Program, _: &[f64], _: f64) -> bool {
        false
    }

    fn find_all(&mut self, _: &Program, _: &[f64], _: f64) -> Vec<Cut> {
        Vec::new()
    }

    fn add(&self, _: Cut, _: &mut Program) -> bool {
        false
    }

    fn scan_work(&self) -> u64 {
        0
    }

    fn other_work(&self) -> u64 {
        0
    }
}
