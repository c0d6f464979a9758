//! What the columns hold, and so which rows are data.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::cells::{Kind, is_unit};
use super::grid::Row;

#[derive(Debug)]
pub(super) struct Shape {
    /// What a full row of data holds. `Empty` leaves the column open.
    columns: Vec<Kind>,
    /// The first column that holds anything.
    pub key: usize,
    /// All the data begin with `#`, which then marks no comment.
    has_hash_labels: bool,
}

impl Shape {
    /// `None` if no row holds a value.
    pub fn of(rows: &[Row]) -> Option<Self> {
        let with_numbers = || rows.iter().filter(|row| row.has(Kind::Number));
        let has_hash_labels = with_numbers().all(Row::begins_with_hash);
        let is_data = |row: &&Row| match row.begins_with_hash() {
            true => has_hash_labels && is_hash_label(row),
            false => row.kinds().any(Kind::is_value),
        };
        let mut seen = FxHashMap::default();
        for row in rows.iter().filter(is_data) {
            let kinds =
                row.kinds().map(|kind| if kind == Kind::Missing { Kind::Empty } else { kind });
            seen.entry(Vec::from_iter(kinds)).or_insert((0, row.number)).0 += 1;
        }
        // The lines above a table may outnumber its rows, but they hold fewer values.
        let (columns, _) = seen.into_iter().max_by_key(|(kinds, (count, first))| {
            let values = kinds.iter().filter(|kind| kind.is_value()).count();
            let begins_with_value = kinds[key_of(kinds)].is_value();
            let has_number = kinds.contains(&Kind::Number);
            (
                has_number,
                *count > 1,
                begins_with_value && values > 1,
                values,
                *count,
                Reverse(*first),
            )
        })?;
        Some(Self { key: key_of(&columns), columns, has_hash_labels })
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn column(&self, position: usize) -> Kind {
        self.columns.get(position).copied().unwrap_or(Kind::Empty)
    }

    /// How many columns there are up to the last one of numbers.
    pub fn numbers_end(&self) -> usize {
        self.columns.iter().rposition(|&kind| kind == Kind::Number).map_or(0, |last| last + 1)
    }

    pub fn has_labels(&self) -> bool {
        self.column(self.key) == Kind::Word
    }

    /// The marks of other languages count where they cannot be part of a label.
    pub fn is_comment(&self, row: &Row) -> bool {
        match row.begins_with_hash() {
            true => !(self.has_hash_labels && is_hash_label(row)),
            false => {
                !self.has_labels()
                    && (row.line.starts_with(['%', '!']) || row.line.starts_with("//"))
            }
        }
    }

    /// Each cell's kind, with its column's.
    fn pairs<'a>(&'a self, row: &Row<'a>) -> impl Iterator<Item = (Kind, Kind)> + 'a {
        row.kinds().zip(self.columns.iter().copied())
    }

    pub fn has_word_for_value(&self, row: &Row) -> bool {
        self.pairs(row).any(|(cell, column)| cell == Kind::Word && column.is_value())
    }

    /// Whether it has a word where the rows of data begin with a value.
    pub fn has_odd_label(&self, row: &Row) -> bool {
        !self.has_labels() && row.kind(self.key) == Kind::Word
    }

    /// Whether it is data beyond doubt.
    pub fn fits(&self, row: &Row) -> bool {
        let values = self.columns.iter().filter(|kind| kind.is_value()).take(2).count();
        let alike = self.pairs(row).filter(|&(cell, column)| cell == column && cell.is_value());
        alike.count() >= values && !self.has_word_for_value(row) && !self.is_comment(row)
    }

    pub fn first_fitting(&self, rows: &[Row]) -> usize {
        rows.iter().position(|row| self.fits(row)).unwrap_or(0)
    }

    /// Whether it has a value, or shows that one is missing.
    pub fn holds_data(&self, row: &Row) -> bool {
        let stands_for_value = |(cell, column): (Kind, Kind)| {
            matches!(cell, Kind::Figure | Kind::Missing) && column.is_value()
        };
        row.has(Kind::Number)
            || self.pairs(row).any(|pair| pair == (Kind::Figure, Kind::Figure))
            || (self.pairs(row).any(stands_for_value) && !self.has_word_for_value(row))
    }

    /// Whether a row just below the header only describes the columns. One with a label of its own,
    /// or with no other cell, could be data whose numbers are missing, and must show a unit.
    pub fn is_description(&self, row: &Row) -> bool {
        let is_labelled = self.pairs(row).any(|pair| pair == (Kind::Word, Kind::Word))
            && (self.has_labels()
                || self.columns.iter().filter(|kind| kind.is_value()).count() == 1);
        let could_be_data = is_labelled || self.width() == 1;
        !self.holds_data(row) && (!could_be_data || self.shows_unit(row))
    }

    pub fn shows_unit(&self, row: &Row) -> bool {
        row.cells().zip(&self.columns).any(|(cell, column)| column.is_value() && is_unit(cell))
    }
}

fn key_of(kinds: &[Kind]) -> usize {
    kinds.iter().position(|&kind| kind != Kind::Empty).unwrap_or(0)
}

fn is_hash_label(row: &Row) -> bool {
    row.has(Kind::Number) && row.cell(0)[1..].starts_with(char::is_alphanumeric)
}
