//! The polynomials that are known to vanish at every solution, and their images modulo primes.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::integer::height;
use crate::meter::{Attempt, Meter, require};
use crate::modular::{Field, Residue};
use crate::monomial::Monomial;
use crate::polynomial::Polynomial;
use crate::tuning::groebner_basis::*;

/// The coefficients of a polynomial over a field, divided by the leading one.
pub(crate) type Image = Arc<[Residue]>;

pub(super) struct Element {
    pub polynomial: Polynomial,
    /// Every coefficient is below `2^height`.
    pub height: usize,
    /// Elements that were found together, and so have much the same leading coefficient.
    pub generation: usize,
}

#[derive(Default)]
pub(crate) struct Basis {
    pub(super) elements: Vec<Element>,
    /// The elements that serve as reducers, with their leading monomials. None divides another.
    active: Vec<(Monomial, usize)>,
    stored_bytes: usize,
    /// By element and field.
    images: FxHashMap<(usize, usize), Image>,
    cached_residues: usize,
}

impl Basis {
    pub fn polynomial(&self, element: usize) -> &Polynomial {
        &self.elements[element].polynomial
    }

    pub fn lead(&self, element: usize) -> Monomial {
        self.polynomial(element).monomials[0]
    }

    pub fn active(&self) -> &[(Monomial, usize)] {
        &self.active
    }

    /// The oldest active element whose leading monomial divides `monomial`.
    pub fn reducer(&self, monomial: &Monomial) -> Option<usize> {
        self.active.iter().find(|(lead, _)| lead.divides(monomial)).map(|&(_, element)| element)
    }

    /// Whether 1 = 0 is a consequence.
    pub fn is_inconsistent(&self) -> bool {
        self.reducer(&Monomial::ONE).is_some()
    }

    /// Whether some power of `unknown` can be reduced.
    pub fn reduces_power(&self, unknown: usize) -> bool {
        self.active.iter().any(|(lead, _)| lead.exponent(unknown) == lead.degree())
    }

    /// Whether all but finitely many monomials can be reduced.
    pub fn is_finite(&self, unknowns: usize) -> bool {
        (0..unknowns).all(|unknown| self.reduces_power(unknown))
    }

    /// How many monomials no active element reduces, unless there are more than `limit`.
    ///
    /// They span the quotient ring, so there are no more complex solutions than this.
    pub async fn count_standard(
        &self,
        unknowns: usize,
        limit: usize,
        meter: &Meter,
    ) -> Option<usize> {
        if !self.is_finite(unknowns) {
            return None;
        }
        let (mut standard, mut unvisited) = (FxHashSet::default(), vec![Monomial::ONE]);
        while let Some(monomial) = unvisited.pop() {
            meter.spend(20 + self.active.len()).await;
            if !standard.contains(&monomial) && self.reducer(&monomial).is_none() {
                standard.insert(monomial);
                unvisited
                    .extend((0..unknowns).map(|unknown| monomial * Monomial::unknown(unknown)));
            }
            if standard.len() > limit {
                return None;
            }
        }
        Some(standard.len())
    }

    /// Stores a generation of polynomials other than zero. They are not yet active.
    pub(super) fn store(&mut self, polynomials: Vec<Polynomial>) -> Attempt<Vec<usize>> {
        let generation = self.elements.len();
        for polynomial in polynomials {
            let height = height(&polynomial.coefficients);
            self.stored_bytes += polynomial.monomials.len() * (100 + height / 8);
            self.elements.push(Element { polynomial, height, generation });
        }
        require(self.stored_bytes <= MAX_STORED_BYTES)?;
        Ok((generation..self.elements.len()).collect())
    }

    /// Takes a polynomial as a reducer, on trust, unless another already does its work.
    pub fn adopt(&mut self, polynomial: Polynomial) -> Attempt<()> {
        if self.reducer(&polynomial.monomials[0]).is_none() {
            let elements = self.store(vec![polynomial])?;
            self.activate(elements[0]);
        }
        Ok(())
    }

    pub(super) fn activate(&mut self, element: usize) {
        let lead = self.lead(element);
        self.active.retain(|(other, _)| !lead.divides(other));
        self.active.push((lead, element));
    }

    /// `None` if one of the field's primes divides the leading coefficient.
    pub(super) async fn image(
        &mut self,
        element: usize,
        field: &Field,
        meter: &Meter,
    ) -> Option<Image> {
        if let Some(image) = self.images.get(&(element, field.index)) {
            return Some(Arc::clone(image));
        }
        let Element { polynomial, height, .. } = &self.elements[element];
        let mut residues = field.integers(&polynomial.coefficients);
        meter.spend(Field::INVERSE_WORK + residues.len() * Field::integer_work(*height)).await;
        let inverse = field.inverse(&residues[0])?;
        field.scale(&mut residues, &inverse);

        if self.cached_residues > MAX_CACHED_RESIDUES {
            self.images.clear();
            self.cached_residues = 0;
        }
        self.cached_residues += residues.len() + 1;
        Some(Arc::clone(self.images.entry((element, field.index)).or_insert(residues.into())))
    }
}
