//! Macaulay matrices, built by the symbolic preprocessing of F4.

use rustc_hash::FxHashMap;

use super::basis::{Basis, Image};
use crate::meter::{Attempt, Meter, require};
use crate::modular::Field;
use crate::monomial::{MAX_DEGREE, Monomial};
use crate::tuning::groebner_matrix::*;

/// An element of the basis times a monomial.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub element: usize,
    /// The column of each term.
    pub columns: Vec<u32>,
}

impl Row {
    pub fn lead(&self) -> usize {
        self.columns[0] as usize
    }

    /// The columns of all terms but the leading one.
    #[inline(always)]
    pub fn tail(&self) -> impl Iterator<Item = usize> {
        self.columns[1..].iter().map(|&column| column as usize)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    /// The monomial of each column, in descending order.
    pub monomials: Vec<Monomial>,
    /// A triangular system: the leading columns ascend.
    pub reducers: Vec<Row>,
    /// The rows to be reduced.
    pub pending: Vec<Row>,
    /// The columns that no reducer leads, in ascending order.
    pub free: Vec<usize>,
}

/// The coefficients of a [`Matrix`] over a field, row by row.
pub(crate) struct RowImages {
    pub reducers: Vec<Image>,
    pub pending: Vec<Image>,
}

impl Matrix {
    fn new(monomials: Vec<Monomial>, mut reducers: Vec<Row>, pending: Vec<Row>) -> Self {
        reducers.sort_unstable_by_key(Row::lead);
        let mut leads = reducers.iter().map(Row::lead).peekable();
        let free =
            (0..monomials.len()).filter(|column| leads.next_if_eq(column).is_none()).collect();
        Self { monomials, reducers, pending, free }
    }

    /// The monomial must have a column.
    pub fn column(&self, monomial: &Monomial) -> usize {
        self.monomials.partition_point(|other| other > monomial)
    }

    /// An element whose monomials all have columns.
    pub(super) fn row(&self, basis: &Basis, element: usize) -> Row {
        let monomials = basis.polynomial(element).monomials.iter();
        Row { element, columns: monomials.map(|monomial| self.column(monomial) as u32).collect() }
    }

    pub fn entries(&self) -> usize {
        self.reducers.iter().chain(&self.pending).map(|row| row.columns.len()).sum()
    }

    /// The matrix with more reducers, which must lead columns that were free.
    pub(super) fn with_reducers(&self, more: Vec<Row>) -> Self {
        Self::new(
            self.monomials.clone(),
            [&self.reducers[..], &more].concat(),
            self.pending.clone(),
        )
    }

    /// Keeps the chosen pending rows, and only the reducers and columns that they need.
    pub(super) fn restricted(mut self, chosen: &[usize]) -> Self {
        let mut pending: Vec<Row> = chosen.iter().map(|&row| self.pending[row].clone()).collect();
        let mut is_used = vec![false; self.monomials.len()];
        for &column in pending.iter().flat_map(|row| &row.columns) {
            is_used[column as usize] = true;
        }
        self.reducers.retain(|row| {
            let is_needed = is_used[row.lead()];
            for column in row.tail() {
                is_used[column] |= is_needed;
            }
            is_needed
        });
        let used: Vec<usize> = (0..is_used.len()).filter(|&column| is_used[column]).collect();
        let monomials =
            renumber(&self.monomials, &used, self.reducers.iter_mut().chain(&mut pending));
        Self::new(monomials, self.reducers, pending)
    }

    /// `None` if one of the field's primes divides the leading coefficient of a row.
    pub async fn images(
        &self,
        basis: &mut Basis,
        field: &Field,
        meter: &Meter,
    ) -> Option<RowImages> {
        let mut reducers = Vec::with_capacity(self.reducers.len() + self.pending.len());
        for row in self.reducers.iter().chain(&self.pending) {
            reducers.push(basis.image(row.element, field, meter).await?);
        }
        meter.spend(20 * reducers.len()).await;
        let pending = reducers.split_off(self.reducers.len());
        Some(RowImages { reducers, pending })
    }
}

/// Moves column `order[k]` to place `k`, and returns the new columns' monomials.
fn renumber<'a>(
    monomials: &[Monomial],
    order: &[usize],
    rows: impl Iterator<Item = &'a mut Row>,
) -> Vec<Monomial> {
    let mut places = vec![0; monomials.len()];
    for (place, &column) in order.iter().enumerate() {
        places[column] = place as u32;
    }
    for row in rows {
        for column in &mut row.columns {
            *column = places[*column as usize];
        }
    }
    order.iter().map(|&column| monomials[column]).collect()
}

/// A [`Matrix`] whose columns are still in the order in which they were met.
pub(crate) struct Builder<'a> {
    basis: &'a Basis,
    monomials: Vec<Monomial>,
    columns: FxHashMap<Monomial, u32>,
    /// For each column, whether it is settled what reduces it.
    is_settled: Vec<bool>,
    /// The columns before this one are all settled.
    next: usize,
    reducers: Vec<Row>,
    pending: Vec<Row>,
    entries: usize,
}

impl<'a> Builder<'a> {
    pub fn new(basis: &'a Basis) -> Self {
        Self {
            basis,
            monomials: Vec::new(),
            columns: FxHashMap::default(),
            is_settled: Vec::new(),
            next: 0,
            reducers: Vec::new(),
            pending: Vec::new(),
            entries: 0,
        }
    }

    pub fn add_column(&mut self, monomial: Monomial) -> u32 {
        *self.columns.entry(monomial).or_insert_with(|| {
            self.monomials.push(monomial);
            self.is_settled.push(false);
            self.monomials.len() as u32 - 1
        })
    }

    /// Adds an element as a row to be reduced.
    pub(super) async fn add_pending(&mut self, element: usize, meter: &Meter) -> Attempt<()> {
        let row = self.row(element, self.basis.lead(element), meter).await?;
        self.pending.push(row);
        Ok(())
    }

    /// Adds an active element as a row of which only the tail is to be reduced.
    pub(super) async fn add_tail(&mut self, element: usize, meter: &Meter) -> Attempt<()> {
        let lead = self.add_column(self.basis.lead(element));
        self.is_settled[lead as usize] = true;
        self.add_pending(element, meter).await
    }

    /// Adds the multiple of an element that `lead` leads. The first such row reduces the others.
    pub(super) async fn add_multiple(
        &mut self,
        element: usize,
        lead: Monomial,
        meter: &Meter,
    ) -> Attempt<()> {
        let row = self.row(element, lead, meter).await?;
        let was_settled = std::mem::replace(&mut self.is_settled[row.lead()], true);
        if was_settled { &mut self.pending } else { &mut self.reducers }.push(row);
        Ok(())
    }

    /// Adds reducers until it meets a new column that has none, and returns that one's monomial.
    pub async fn next_standard(&mut self, meter: &Meter) -> Attempt<Option<Monomial>> {
        while let Some(&monomial) = self.monomials.get(self.next) {
            self.next += 1;
            if !self.is_settled[self.next - 1] {
                require(monomial.degree() <= MAX_DEGREE)?;
                meter.spend(150 + 2 * self.basis.active().len()).await;
                match self.basis.reducer(&monomial) {
                    Some(element) => self.add_multiple(element, monomial, meter).await?,
                    None => return Ok(Some(monomial)),
                }
            }
        }
        Ok(None)
    }

    pub async fn finish(mut self, meter: &Meter) -> Attempt<Matrix> {
        while self.next_standard(meter).await?.is_some() {}
        let mut order: Vec<usize> = (0..self.monomials.len()).collect();
        order.sort_unstable_by(|&a, &b| self.monomials[b].cmp(&self.monomials[a]));
        let rows = self.reducers.iter_mut().chain(&mut self.pending);
        let monomials = renumber(&self.monomials, &order, rows);
        Ok(Matrix::new(monomials, self.reducers, self.pending))
    }

    async fn row(&mut self, element: usize, lead: Monomial, meter: &Meter) -> Attempt<Row> {
        let terms = &self.basis.polynomial(element).monomials;
        self.entries += terms.len();
        require(self.entries <= MAX_ENTRIES && self.monomials.len() <= MAX_COLUMNS)?;
        require(lead.degree() <= MAX_DEGREE)?;
        meter.spend(50 + ENTRY_WORK * terms.len()).await;
        let multiplier = lead / terms[0];
        let columns = terms.iter().map(|&term| self.add_column(term * multiplier)).collect();
        Ok(Row { element, columns })
    }
}
