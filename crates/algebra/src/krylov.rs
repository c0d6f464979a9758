//! Guesses the minimal polynomial of a linear form, and each unknown in terms of the form, by
//! sparse FGLM (Faugère and Mou, "Sparse FGLM algorithms", 2017) modulo primes.
//!
//! For a linear functional `L`, the series with terms `L(x t^k) / T^(k+1)` is a fraction. Its
//! denominator is the minimal polynomial of `t`, and at each root its numerator scales with `x`.

use super::groebner::Basis;
use super::integer::scrambled;
use super::meter::{Attempt, GaveUp, Meter};
use super::modular::dense::{Dense, trimmed};
use super::modular::{Field, Lifter, Residue};
use super::monomial::Monomial;
use super::multiplication::Multiplication;
use super::univariate::Univariate;

/// What a linear form seems to do for the solutions.
pub(super) enum Finding {
    /// It tells them apart. The first is its minimal polynomial `f`, and the others are `x f'`
    /// modulo `f` for each unknown `x`.
    Separates(Vec<Univariate>),
    /// Its minimal polynomial has a multiple root, so some solution is multiple.
    Repeats(Univariate),
    /// It has too few values.
    Confuses,
}

/// Examines a form on a quotient ring of the given dimension.
///
/// The map must express the first `unknowns` unknowns, which are the ones to be written in it.
pub(super) async fn examine(
    map: &Multiplication,
    basis: &mut Basis,
    unknowns: usize,
    dimension: usize,
    meter: &Meter,
) -> Attempt<Finding> {
    let mut lifter = Lifter::default();
    let mut is_square_free = None;
    for field in Field::all() {
        let Some(sequences) = sequences(map, basis, unknowns, &field, meter).await else {
            continue;
        };
        let Some(minimal) = minimal_polynomial(&sequences[0], &field, meter).await else {
            continue;
        };
        if is_square_free.is_none() {
            let common = field.gcd(minimal.clone(), field.derivative(&minimal), meter).await;
            is_square_free = common.map(|common| common.len() == 1);
        }
        let len = minimal.len();
        match is_square_free {
            None => {}
            Some(false) => {
                if let Some(guess) = lifter.push(&field, minimal, meter).await? {
                    return Ok(Finding::Repeats(Univariate::new(guess.numerators).primitive()));
                }
            }
            Some(true) if len <= dimension => return Ok(Finding::Confuses),
            Some(true) => {
                if let Some(image) = parametrize(minimal, &sequences, &field, meter).await
                    && let Some(guess) = lifter.push(&field, image, meter).await?
                {
                    let parts =
                        guess.numerators.chunks(len).map(|part| Univariate::new(part.to_vec()));
                    return Ok(Finding::Separates(parts.collect()));
                }
            }
        }
    }
    Err(GaveUp)
}

/// The values `L(t^k)`, and then `L(x t^k)` for each unknown, for `k` below twice the dimension.
async fn sequences(
    map: &Multiplication,
    basis: &mut Basis,
    unknowns: usize,
    field: &Field,
    meter: &Meter,
) -> Option<Vec<Dense>> {
    let images = map.matrix.images(basis, field, meter).await?;
    let watched = std::iter::once(Monomial::ONE).chain((0..unknowns).map(Monomial::unknown));
    let watched: Vec<usize> = watched.map(|monomial| map.matrix.column(&monomial)).collect();
    let mut sequences = vec![Vec::new(); watched.len()];
    let mut values = vec![Residue::ZERO; map.matrix.monomials.len()];
    let mut functional: Vec<_> = (0..map.dimension()).map(|k| field.small(scrambled(k))).collect();
    for _ in 0..2 * map.dimension() {
        for (&column, value) in map.matrix.free.iter().zip(functional) {
            values[column] = value;
        }
        functional = map.transposed(&mut values, &images, field, meter).await;
        for (sequence, &column) in sequences.iter_mut().zip(&watched) {
            sequence.push(values[column]);
        }
    }
    Some(sequences)
}

/// The least recurrence of a sequence, as the denominator of a Padé approximant.
async fn minimal_polynomial(sequence: &[Residue], field: &Field, meter: &Meter) -> Option<Dense> {
    let mut power = vec![Residue::ZERO; sequence.len()];
    power.push(field.one);
    let series = trimmed(sequence.iter().rev().copied().collect());
    let (_, denominator) = field.euclid(power, series, sequence.len() / 2, meter).await?;
    field.monic(denominator)
}

/// The coefficients of the polynomials of [`Finding::Separates`], padded to one length.
async fn parametrize(
    minimal: Dense,
    sequences: &[Dense],
    field: &Field,
    meter: &Meter,
) -> Option<Dense> {
    let degree = minimal.len() - 1;
    let numerator = |sequence: &Dense| {
        let series: Dense = sequence[..degree].iter().rev().copied().collect();
        trimmed(field.convolution(&minimal, &series, degree..2 * degree))
    };
    let (constant, mut inverse) =
        field.euclid(minimal.clone(), numerator(&sequences[0]), 1, meter).await?;
    field.scale(&mut inverse, &field.inverse(constant.first()?)?);
    let factor =
        field.product_modulo(&inverse, &field.derivative(&minimal), &minimal, meter).await?;

    let mut image = minimal.clone();
    for sequence in &sequences[1..] {
        meter.spend(degree * (degree / 2 + 10)).await;
        let mut part = field.product_modulo(&numerator(sequence), &factor, &minimal, meter).await?;
        part.resize(minimal.len(), Residue::ZERO);
        image.extend(part);
    }
    Some(image)
}
