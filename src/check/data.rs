//! `column`: a constant array from a table.

use std::path::Path;
use std::sync::Arc;

use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::outside::{DataFile, beside};
use super::value::Value;
use crate::source::{Code, Span};
use crate::syntax::tree::ExprId;
use crate::table::{Column, Table, TableError};

impl Evaluator<'_> {
    pub fn column(&mut self, [file, column]: [ExprId; 2]) -> Checked<Value> {
        let (file_span, column_span) = (self.span(file), self.span(column));
        let path = match self.evaluate(file)? {
            Value::Text(text) => beside(self.sources, text.file, &text.content),
            other => return Err(self.wrong_type("a file's name in quotes", &other, file_span)),
        };
        let column = self.evaluate(column)?;
        let column = match &column {
            Value::Text(text) => Column::Named(&text.content),
            other => Column::Numbered(self.as_integer(other).ok_or_else(|| {
                self.wrong_type("a heading in quotes, or a column's number", other, column_span)
            })?),
        };
        let numbers = self.table(&path, file_span)?.column(column);
        let numbers = numbers.map_err(|error| faulty(&path, error, column_span))?;
        let elements = numbers.iter().map(|number| match number.strip_prefix('-') {
            Some(size) => {
                self.decimal(size, column_span).and_then(|size| self.negate(&size, column_span))
            }
            None => self.decimal(number, column_span),
        });
        let elements = elements.collect::<Checked<_>>()?;
        self.list(elements, column_span)
    }

    /// Each file is read once.
    fn table(&mut self, path: &Path, span: Span) -> Checked<Arc<Table>> {
        if let Some(known) = self.outside.tables.iter().find(|known| known.path == path) {
            return Ok(known.table.clone());
        }
        let text = self.outside.read(path, self.given_files).map_err(|cause| {
            let message = format!("cannot read the table `{}`: {cause}", path.display());
            Fault::new(Code::UnreadableFile, span, message)
        })?;
        let table = Arc::new(Table::parse(&text).map_err(|error| faulty(path, error, span))?);
        let file = DataFile { path: path.into(), text: text.into(), table: table.clone() };
        self.outside.tables.push(file);
        Ok(table)
    }
}

fn faulty(path: &Path, TableError { message, help }: TableError, span: Span) -> Fault {
    let message = format!("cannot read the table `{}`: {message}", path.display());
    help.into_iter().fold(Fault::new(Code::FaultyTable, span, message), Fault::with_help)
}
