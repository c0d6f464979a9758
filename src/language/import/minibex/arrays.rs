//! Building, transposing and multiplying Minibex's vectors and matrices.

use super::Reader;
use super::helpers::Helper;
use crate::language::import::Result;
use crate::language::import::cursor::fault;
use crate::language::import::fragment::Fragment;
use crate::language::import::value::{Layout, Shape, Value, agree};
use crate::language::source::{Code, Span};

impl Reader<'_> {
    /// Applies a rearrangement to a value, or to both bounds if it holds intervals.
    pub(super) fn map_bounds(
        &mut self,
        value: Value,
        mut rearrange: impl FnMut(&mut Self, Fragment) -> Result<Fragment>,
    ) -> Result<Value> {
        let lower = rearrange(self, value.lower)?;
        let upper = value.upper.map(|upper| rearrange(self, upper)).transpose()?;
        Ok(Value { lower, upper, shape: value.shape })
    }

    pub(super) fn transpose(&mut self, mut value: Value) -> Result<Value> {
        let span = value.span();
        value.shape = value.shape.transposed();
        if value.shape.layout() != Layout::Matrix {
            return Ok(value);
        }
        self.map_bounds(value, |reader, matrix| {
            Ok(reader.call_helper(Helper::Transpose, [matrix], span))
        })
    }

    pub(super) fn multiply(&mut self, left: Value, right: Value) -> Result<Value> {
        let (left_shape, right_shape) = (left.shape, right.shape);
        let span = self.cursor.since(left.span());
        let (left, right) = (left.exact()?, right.exact()?);
        if left_shape.is_scalar() || right_shape.is_scalar() {
            let shape = if left_shape.is_scalar() { right_shape } else { left_shape };
            return Ok(Value::new(left.apply('*', right), shape));
        }
        if !agree(left_shape.columns, right_shape.rows) {
            return fault(
                Code::ShapeMismatch,
                span,
                format!("cannot multiply {left_shape} by {right_shape}"),
            );
        }
        let (helper, arguments) = match (left_shape.layout(), right_shape.layout()) {
            (Layout::Row, Layout::Column) => (Helper::Dot, [left, right]),
            (_, Layout::Column) => (Helper::MatrixTimesVector, [left, right]),
            (Layout::Row, _) => (
                Helper::MatrixTimesVector,
                [self.call_helper(Helper::Transpose, [right], span), left],
            ),
            (Layout::Column, _) => {
                let [left, right] =
                    [left, right].map(|vector| Fragment::fill("[$]", [vector], span));
                (Helper::MatrixProduct, [self.call_helper(Helper::Transpose, [left], span), right])
            }
            _ => (Helper::MatrixProduct, [left, right]),
        };
        let shape = Shape { rows: left_shape.rows, columns: right_shape.columns };
        Ok(Value::new(self.call_helper(helper, arguments, span), shape))
    }

    /// `(a, b, …)`
    pub(super) fn side_by_side(&mut self, blocks: Vec<Value>, span: Span) -> Result<Value> {
        check_alignment(&blocks, |shape| shape.transposed(), "beside")?;
        let transposed =
            blocks.into_iter().map(|block| self.transpose(block)).collect::<Result<_>>()?;
        let stacked = self.stack(transposed, span)?;
        self.transpose(stacked)
    }

    /// `(a; b; …)`, of two or more blocks.
    pub(super) fn stack(&mut self, blocks: Vec<Value>, span: Span) -> Result<Value> {
        check_alignment(&blocks, |shape| shape, "under")?;
        let rows = blocks.iter().try_fold(0i64, |rows, block| rows.checked_add(block.shape.rows?));
        let shape = Shape { rows, columns: blocks[0].shape.columns };
        let has_intervals = blocks.iter().any(|block| block.upper.is_some());
        let (mut lowers, mut uppers) = (Vec::new(), Vec::new());
        for block in blocks {
            let is_one_row = block.shape.rows == Some(1);
            if has_intervals {
                let [lower, upper] = block.bounds(&mut self.cursor)?;
                lowers.push((lower, is_one_row));
                uppers.push((upper, is_one_row));
            } else {
                lowers.push((block.lower, is_one_row));
            }
        }
        let lower = self.concatenate(lowers, span);
        let upper = has_intervals.then(|| self.concatenate(uppers, span));
        Ok(Value { lower, upper, shape })
    }

    /// One array from pieces that are each a single element (`true`) or an array of them.
    fn concatenate(&mut self, mut pieces: Vec<(Fragment, bool)>, span: Span) -> Fragment {
        if pieces.iter().all(|&(_, is_element)| is_element) {
            let elements =
                Fragment::join(pieces.into_iter().map(|(element, _)| element), ", ", span);
            return Fragment::fill("[$]", [elements], span);
        }
        if pieces.len() == 1 {
            return pieces.remove(0).0;
        }
        // Halving keeps the calls shallow however many pieces there are.
        let second_half = pieces.split_off(pieces.len() / 2);
        let halves = [pieces, second_half].map(|half| self.concatenate(half, span));
        self.call_helper(Helper::Concatenate, halves, span)
    }
}

/// Checks that all blocks have as many columns as the first, once `turned`.
fn check_alignment(blocks: &[Value], turned: fn(Shape) -> Shape, place: &str) -> Result<()> {
    let first = blocks[0].shape;
    match blocks.iter().find(|block| !agree(turned(block.shape).columns, turned(first).columns)) {
        Some(odd) => fault(
            Code::ShapeMismatch,
            odd.span(),
            format!("{} does not fit {place} {first}", odd.shape),
        ),
        None => Ok(()),
    }
}
