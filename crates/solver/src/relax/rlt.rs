//! RLT cuts: the bound-factor products of the reformulation-linearisation technique (Sherali and
//! Tuncbilek, 1992; Lebbah et al., 6.3). In the box's coordinates they are the same for every box.

use qmod_interval::Interval;
use qmod_linear::lp::Program;

use crate::terms::Monomial;

/// One monomial's rows, `constant + Σ coefficient * t[column] >= 0`.
#[derive(Clone)]
pub(super) struct RltCuts {
    /// The monomial's divisors, 1 aside.
    columns: Vec<usize>,
    /// One row after another: the constant, then the coefficients.
    rows: Vec<f64>,
}

impl RltCuts {
    pub fn new(monomial: &Monomial, column: impl Fn(&Monomial) -> usize) -> Self {
        let columns = monomial.divisors().skip(1).map(|divisor| column(&divisor)).collect();
        Self { columns, rows: bound_factor_rows(monomial) }
    }

    pub fn scan_work(&self) -> u64 {
        self.rows.len() as u64
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.rows.chunks_exact(self.columns.len() + 1)
    }

    /// Negative where `point` violates the row.
    pub fn slack(&self, row: &[f64], point: &[f64]) -> f64 {
        let terms = row[1..].iter().zip(&self.columns);
        row[0] + terms.map(|(coefficient, &column)| coefficient * point[column]).sum::<f64>()
    }

    pub fn add(&self, row: &[f64], program: &mut Program) -> bool {
        let entries = self.columns.iter().copied().zip(row[1..].iter().copied());
        let entries: smallvec::SmallVec<[_; 16]> = entries.filter(|entry| entry.1 != 0.0).collect();
        program.add_row(&entries, Interval::new(-row[0], f64::INFINITY))
    }
}

/// Every way to replace each factor `t` of the monomial by `1 + t` or `1 - t`, multiplied out.
/// The coefficients are small whole numbers, so they are exact.
fn bound_factor_rows(monomial: &Monomial) -> Vec<f64> {
    let mut rows = vec![vec![1.0]];
    for &(_, exponent) in monomial.factors() {
        let mut extended = Vec::new();
        for minus in 0..=exponent {
            let mut univariate = vec![1.0];
            for factor in 0..exponent {
                let sign = if factor < minus { -1.0 } else { 1.0 };
                univariate.push(0.0);
                for power in (1..univariate.len()).rev() {
                    univariate[power] += sign * univariate[power - 1];
                }
            }
            let times = |row: &Vec<f64>| {
                univariate.iter().flat_map(|a| row.iter().map(move |b| a * b)).collect()
            };
            extended.extend(rows.iter().map(times));
        }
        rows = extended;
    }
    rows.concat()
}
