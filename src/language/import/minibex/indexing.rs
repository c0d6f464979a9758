//! Minibex's indices: `x(1)` counts from 1 and `x[0]` from 0; `a:b` is a slice and `:` is everything.

use super::Reader;
use super::helpers::Helper;
use crate::language::import::Result;
use crate::language::import::cursor::fault;
use crate::language::import::fragment::{Binding, Fragment};
use crate::language::import::value::{Extent, Layout, Shape, Value};
use crate::language::source::{Code, Span};

/// A choice of rows or of columns, counted from 1.
enum Selection {
    All,
    One(Fragment),
    Range(Fragment, Fragment),
}

impl Reader<'_> {
    /// Applies the indices that follow a value, if any do.
    pub(super) fn indices(&mut self, mut value: Value) -> Result<Value> {
        let (start, mut nested) = (value.span(), 0);
        while self.cursor.at("(") || self.cursor.at("[") {
            self.cursor.enter()?;
            nested += 1;
            let is_from_zero = self.cursor.advance().text == "[";
            let first = self.selection(is_from_zero)?;
            let second = if !is_from_zero && self.cursor.eat(",") {
                Some(self.selection(false)?)
            } else {
                None
            };
            self.cursor.expect(if is_from_zero { "]" } else { ")" })?;
            let [rows, columns] = match second {
                Some(second) => [first, second],
                None if value.shape.layout() == Layout::Row => [Selection::All, first],
                None => [first, Selection::All],
            };
            value = self.select(value, &rows, &columns, self.cursor.since(start))?;
        }
        self.cursor.leave(nested);
        Ok(value)
    }

    fn selection(&mut self, is_from_zero: bool) -> Result<Selection> {
        if self.cursor.eat(":") {
            return Ok(Selection::All);
        }
        let first = self.index(is_from_zero)?;
        if !self.cursor.eat(":") {
            return Ok(Selection::One(first));
        }
        let last = self.index(is_from_zero)?;
        match first.whole.zip(last.whole) {
            Some((from, to)) if from > to => {
                fault(Code::IndexOutOfRange, self.cursor.since(first.span), "this slice is empty")
            }
            Some((from, to)) if from == to => Ok(Selection::One(first)),
            _ => Ok(Selection::Range(first, last)),
        }
    }

    fn index(&mut self, is_from_zero: bool) -> Result<Fragment> {
        let index = self.expression()?.scalar()?;
        let span = index.span;
        Ok(match index.text().parse::<u32>() {
            _ if !is_from_zero => index,
            Ok(literal) => Fragment::atom((u64::from(literal) + 1).to_string(), span),
            Err(_) => index.apply('+', Fragment::atom("1", span)),
        })
    }

    fn select(
        &mut self,
        value: Value,
        rows: &Selection,
        columns: &Selection,
        span: Span,
    ) -> Result<Value> {
        if value.shape.is_scalar() && rows.is_past(1) {
            return fault(
                Code::WrongType,
                span,
                "a number cannot be indexed; a product needs a `*`",
            );
        }
        if let (Layout::Matrix, Selection::One(row), Selection::One(column)) =
            (value.shape.layout(), rows, columns)
        {
            let element = self.map_bounds(value, |reader, matrix| {
                let (row, column) =
                    (reader.cursor.copy(row, row.span)?, reader.cursor.copy(column, column.span)?);
                Ok(Fragment::fill("$[$, $]", [matrix.at_least(Binding::Atom), row, column], span))
            })?;
            return Ok(Value { shape: Shape::SCALAR, ..element });
        }
        let value = self.select_rows(value, rows, span)?;
        if let Selection::All = columns {
            return Ok(value);
        }
        let transposed = self.transpose(value)?;
        let selected = self.select_rows(transposed, columns, span)?;
        self.transpose(selected)
    }

    fn select_rows(&mut self, value: Value, rows: &Selection, span: Span) -> Result<Value> {
        let (is_one_row, shape) = (value.shape.rows == Some(1), value.shape);
        let selected = self.map_bounds(value.at(span), |reader, mut array| {
            match rows {
                Selection::All => return Ok(array),
                Selection::One(index) if is_one_row && index.whole == Some(1) => return Ok(array),
                // The only row has no index in qmod. It gets one, which the compiler checks.
                _ if is_one_row => array = Fragment::fill("[$]", [array], span),
                _ => {}
            }
            let mut copy = |index: &Fragment| reader.cursor.copy(index, index.span);
            Ok(match rows {
                Selection::All => array,
                Selection::One(index) => {
                    Fragment::fill("$[$]", [array.at_least(Binding::Atom), copy(index)?], span)
                }
                Selection::Range(first, last) => {
                    let arguments = [array, copy(first)?, copy(last)?];
                    reader.call_helper(Helper::Slice, arguments, span)
                }
            })
        })?;
        Ok(Value { shape: Shape { rows: rows.count(shape.rows), ..shape }, ..selected })
    }
}

impl Selection {
    /// How many it takes out of `all`.
    fn count(&self, all: Extent) -> Extent {
        match self {
            Self::All => all,
            Self::One(_) => Some(1),
            Self::Range(first, last) => last.whole?.checked_sub(first.whole?)?.checked_add(1),
        }
    }

    fn is_past(&self, count: i64) -> bool {
        matches!(self, Self::One(index) if index.whole.is_some_and(|index| index > count))
    }
}
