//! What ties each monomial's column to the columns of its factors (Lebbah et al., 6.2 and 6.3).

use rustc_hash::FxHashMap;

use crate::lp::{Cuts, Family, Product};
use crate::presolve::Monomial;

pub(super) fn binomial(n: u32, k: u32) -> f64 {
    (0..k).fold(1.0, |ways, i| ways * f64::from(n - i) / f64::from(i + 1))
}

/// `as_published` gives a power its bound-factor rows, and a square tangents at its bounds only.
/// Otherwise a monomial is one product: a square if it can be, else an atom times the rest.
pub(super) fn cuts(
    monomials: &[Monomial],
    columns: &FxHashMap<Monomial, usize>,
    as_published: bool,
) -> Cuts {
    let full_weight = if as_published { 0.0 } else { 0.1 };
    let mut cuts = Cuts { has_free_tangents: !as_published, full_weight, ..Cuts::default() };
    for (column, monomial) in
        monomials.iter().enumerate().filter(|(_, monomial)| monomial.degree() > 1)
    {
        if monomial.degree() > 2 && as_published {
            let columns = monomial.divisors().skip(1).map(|divisor| columns[&divisor]).collect();
            cuts.families.push(Family { columns, rows: bound_factor_rows(monomial) });
            continue;
        }
        let root =
            Monomial::new(monomial.factors().iter().map(|&(atom, exponent)| (atom, exponent / 2)));
        let odd = monomial.factors().iter().find(|factor| factor.1 % 2 == 1);
        let part = odd.map_or(root, |factor| Monomial::power(factor.0, 1));
        let rest = monomial.over(&part);
        cuts.products.extend(rest.map(|rest| Product {
            column,
            left: columns[&part],
            right: columns[&rest],
        }));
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
                (1..univariate.len())
                    .rev()
                    .for_each(|power| univariate[power] += sign * univariate[power - 1]);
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
