//! What ties each monomial's column to the columns of its factors (Lebbah et al., 6.2 and 6.3).

use rustc_hash::FxHashMap;

use crate::lp::{Cuts, Family, Product};
use crate::presolve::Monomial;

pub(super) fn binomial(n: u32, k: u32) -> f64 {
    (0..k).fold(1.0, |ways, i| ways * f64::from(n - i) / f64::from(i + 1))
}

/// `as_published` gives a power its bound-factor rows, and a square tangents at its bounds only.
/// Otherwise a monomial is tied to each way of taking one factor, or half of them, off it.
pub(super) fn cuts(monomials: &[Monomial], columns: &FxHashMap<Monomial, usize>, as_published: bool) -> Cuts {
    let mut cuts = Cuts { has_free_tangents: !as_published, ..Cuts::default() };
    let higher = knob!(HIGHER, 1.0) as u32;
    for (column, monomial) in monomials.iter().enumerate().filter(|(_, monomial)| monomial.degree() > 1) {
        if monomial.degree() > 2 && (as_published || higher == 0 || higher == 4 && monomial.factors().len() == 1) {
            let columns = monomial.divisors().skip(1).map(|divisor| columns[&divisor]).collect();
            cuts.families.push(Family { columns, rows: bound_factor_rows(monomial) });
            continue;
        }
        let first = cuts.products.len();
        let root = Monomial::new(monomial.factors().iter().map(|&(atom, exponent)| (atom, exponent / 2)));
        let root = Some(root).filter(|root| root.times(root) == *monomial);
        for part in root.into_iter().chain(monomial.atoms().map(|atom| Monomial::power(atom, 1))) {
            let Some(rest) = monomial.over(&part) else { continue };
            let (left, right) = (columns[&part].min(columns[&rest]), columns[&part].max(columns[&rest]));
            if cuts.products[first..].iter().all(|known| known.left != left) && (higher != 3 || monomial.degree() == 2) && (higher != 2 || cuts.products.len() == first) {
                cuts.products.push(Product { column, left, right });
            }
        }
    }
    cuts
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
                (1..univariate.len()).rev().for_each(|power| univariate[power] += sign * univariate[power - 1]);
            }
            let times = |row: &Vec<f64>| univariate.iter().flat_map(|a| row.iter().map(move |b| a * b)).collect();
            extended.extend(rows.iter().map(times));
        }
        rows = extended;
    }
    rows.concat()
}
