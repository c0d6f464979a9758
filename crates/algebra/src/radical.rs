//! Removes multiplicity, by Seidenberg's lemma (1974): if a polynomial in a linear form vanishes at
//! every solution, then so does its square-free part.

use dashu_int::IBig;

use super::groebner::Basis;
use super::integer::height;
use super::krylov::{Finding, examine};
use super::meter::{Attempt, Meter, require};
use super::multiplication::{Multiplication, NormalForm};
use super::polynomial::Polynomial;
use super::univariate::Univariate;
use crate::tuning::multiplication::MAX_DIMENSION;
use crate::tuning::radical::*;

/// Adds an equation that lowers multiplicities, given a form whose minimal polynomial has some.
///
/// An unknown with a shorter minimal polynomial is preferred: its equation swells the basis less.
pub(super) async fn lower_multiplicity(
    mut map: Multiplication,
    mut minimal: Univariate,
    basis: &mut Basis,
    unknowns: usize,
    meter: &Meter,
) -> Attempt<()> {
    for unknown in 0..unknowns {
        let form = vec![(unknown, IBig::ONE)];
        if form == map.form {
            continue;
        }
        let other = Multiplication::new(basis, form, &[], MAX_DIMENSION, meter).await?;
        if let Finding::Repeats(shorter) = examine(&other, basis, 0, MAX_DIMENSION, meter).await?
            && shorter.degree() < minimal.degree()
        {
            (map, minimal) = (other, shorter);
        }
    }
    let equation = simpler_equation(&map, basis, &minimal, meter).await?;
    basis.extend(&[equation], meter).await
}

/// A new equation that holds at every solution, from a guess at the form's minimal polynomial.
async fn simpler_equation(
    map: &Multiplication,
    basis: &Basis,
    minimal: &Univariate,
    meter: &Meter,
) -> Attempt<Polynomial> {
    let (repeated, square_free) = minimal.split_by(&minimal.derivative(), meter).await?;
    let equation = multiplied(map, basis, &square_free, &map.one(), meter).await?;
    // This checks the guess: `minimal` is the product of the two factors.
    let remainder = multiplied(map, basis, &repeated, &equation, meter).await?;
    require(remainder.numerators.iter().all(IBig::is_zero))?;

    let monomials = map.matrix.free.iter().map(|&column| map.matrix.monomials[column]);
    let equation = Polynomial::new(monomials.zip(equation.numerators));
    require(!equation.is_zero())?;
    Ok(equation)
}

/// `factor(form) * value`, where `factor` is not zero.
async fn multiplied(
    map: &Multiplication,
    basis: &Basis,
    factor: &Univariate,
    value: &NormalForm,
    meter: &Meter,
) -> Attempt<NormalForm> {
    let mut product = value.clone();
    product.numerators.fill(IBig::ZERO);
    for coefficient in factor.coefficients().iter().rev() {
        product = map.horner_step(basis, &product, coefficient, value, meter).await;
        require(height(&product.numerators) * map.matrix.monomials.len() <= MAX_BITS)?;
    }
    Ok(product)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{equations, run};

    #[test]
    fn a_wrong_minimal_polynomial_is_rejected() {
        let polynomial = |coefficients: &[i32]| {
            Univariate::new(coefficients.iter().map(|&c| c.into()).collect())
        };
        let (given, expected) = (equations("x", "x^2*(x - 1) = 0"), equations("x", "x^2 - x = 0"));
        run(async |meter| {
            let mut basis = Basis::default();
            basis.extend(&given, meter).await.unwrap();
            let map =
                Multiplication::new(&basis, vec![(0, IBig::ONE)], &[], 3, meter).await.unwrap();
            let right = simpler_equation(&map, &basis, &polynomial(&[0, 0, -1, 1]), meter).await;
            assert_eq!(right.as_ref(), Ok(&expected[0]));
            assert!(simpler_equation(&map, &basis, &polynomial(&[0, 0, 1]), meter).await.is_err());
        });
    }
}
