//! `column`: a constant array from a table.

use std::path::Path;
use std::sync::Arc;

use super::evaluate::Evaluator;
use super::fault::{Checked, Fault};
use super::outside::{ColumnRead, DataFile, Unreadable, beside};
use super::value::Value;
use crate::language::source::{Code, Diagnostic, ReadError, Span, closest_name};
use crate::language::syntax::tree::{Comparison, ExprId, ExprKind, Tree};
use crate::language::table::{
    Assumption, Column, DecimalMark, Pace, Separator, Table, Told, Unread,
};

const OPTIONS: [&str; 4] = ["header", "decimal", "separator", "rows"];

/// The name and the value of an argument such as `header = 3`.
pub(super) fn as_option(tree: &Tree, argument: ExprId) -> Option<(&str, ExprId)> {
    let ExprKind::Chain(name, ref rest) = tree[argument].kind else { return None };
    match (&tree[name].kind, &rest[..]) {
        (&ExprKind::Name(name), &[(Comparison::Equal, value)]) => Some((&tree[name], value)),
        _ => None,
    }
}

impl Evaluator<'_> {
    pub fn column(&mut self, [file, column]: [ExprId; 2], options: &[ExprId]) -> Checked<Value> {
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
        let told = self.told(options)?;
        let table = self.table(&path, told, file_span)?;
        let reading = table.column(column, &mut Pace::new(&mut self.budget.lookout()));
        let reading = reading.map_err(|error| faulty(&path, error, column_span))?;
        let elements = reading.numbers.lines().map(|number| match number.strip_prefix('-') {
            Some(size) => {
                self.decimal(size, column_span).and_then(|size| self.negate(&size, column_span))
            }
            None => self.decimal(number, column_span),
        });
        let elements = elements.collect::<Checked<_>>()?;
        for Assumption { message, help } in reading.assumptions {
            let message = format!("the table `{}` leaves a doubt: {message}", path.display());
            if self.outside.warnings.iter().all(|known| known.message != message) {
                let warning = Diagnostic::new(Code::DoubtfulTable, column_span, message);
                self.outside.warnings.push(warning.with_help(help));
            }
        }
        let (column, account) = (column.to_string(), reading.account);
        self.outside.columns.push(ColumnRead { path, column, account });
        self.list(elements, column_span)
    }

    fn told(&mut self, options: &[ExprId]) -> Checked<Told> {
        let mut told = Told::default();
        for &option in options {
            let span = self.span(option);
            let fault = |message: String| Fault::new(Code::WrongType, span, message);
            let Some((name, value)) = as_option(self.tree, option) else {
                return Err(fault("expected an option of `column`".into())
                    .with_help("write its name, as in `header = 3` or `decimal = \",\"`"));
            };
            if !OPTIONS.contains(&name) {
                let help = match closest_name(name, OPTIONS) {
                    Some(closest) => format!("did you mean `{closest}`?"),
                    None => format!("its options are `{}`", OPTIONS.join("`, `")),
                };
                return Err(fault(format!("`column` has no option `{name}`")).with_help(help));
            }
            let value = self.evaluate(value)?;
            match self.tell(&mut told, name, &value) {
                Ok(false) => {}
                Ok(true) => return Err(fault(format!("`{name}` is given twice"))),
                Err(expected) => return Err(fault(format!("`{name}` must be {expected}"))),
            }
        }
        Ok(told)
    }

    /// Returns whether the option had a value already, or else what its value must be.
    fn tell(&self, told: &mut Told, name: &str, value: &Value) -> Result<bool, &'static str> {
        let text = if let Value::Text(text) = value { Some(&*text.content) } else { None };
        let line =
            |value: &Value| u32::try_from(self.as_integer(value)?).ok().map(|line| line as usize);
        Ok(match name {
            "header" => {
                told.header.replace(line(value).ok_or("a row's number, or 0 for none")?).is_some()
            }
            "decimal" => {
                let mark = text.and_then(DecimalMark::written).ok_or("\".\" or \",\"")?;
                told.decimal.replace(mark).is_some()
            }
            "separator" => {
                let expected =
                    "a sign such as \";\", or \"tab\", or \" \" for blanks, or \"\" for none";
                told.separator.replace(text.and_then(Separator::written).ok_or(expected)?).is_some()
            }
            _ => {
                let ends = match value {
                    Value::Set(set) => set.ends().map(|ends| ends.map(Value::Integer)),
                    Value::Bounds(ends) => Some((**ends).clone()),
                    _ => None,
                };
                let lines = ends.and_then(|[first, last]| match last {
                    Value::Infinity { is_negative: false } => Some(line(&first)?..usize::MAX),
                    _ => Some(line(&first)?..line(&last)? + 1),
                });
                let lines = lines.filter(|lines| lines.start > 0 && !lines.is_empty());
                told.rows
                    .replace(lines.ok_or("a range of rows such as [2..50] or [2..inf]")?)
                    .is_some()
            }
        })
    }

    /// Each file is read once, and cut into cells once for each set of options.
    fn table(&mut self, path: &Path, told: Told, span: Span) -> Checked<Arc<Table>> {
        let lookout = &mut self.budget.lookout();
        let known = self.outside.tables.iter().position(|known| known.path == path);
        if known.is_none() {
            let text = self.outside.read(path, self.given_files, lookout).map_err(|cause| {
                if matches!(cause, Unreadable::Other(ReadError::Stopped)) {
                    return Fault::Stopped;
                }
                let message = format!("cannot read the table `{}`: {cause}", path.display());
                Fault::new(Code::UnreadableFile, span, message)
            })?;
            let file = DataFile { path: path.into(), text: text.into(), tables: Vec::new() };
            self.outside.tables.push(file);
        }
        let position = known.unwrap_or(self.outside.tables.len() - 1);
        let DataFile { text, tables, .. } = &mut self.outside.tables[position];
        if let Some(table) = tables.iter().find(|table| table.told == told) {
            return Ok(table.clone());
        }
        let table = Table::parse(text, told, &mut Pace::new(lookout));
        let table = Arc::new(table.map_err(|error| faulty(path, error, span))?);
        // A loop may go through many options.
        tables.truncate(1);
        tables.push(table.clone());
        Ok(table)
    }
}

fn faulty(path: &Path, error: Unread, span: Span) -> Fault {
    let Unread::Faulty { message, help } = error else { return Fault::Stopped };
    let message = format!("cannot read the table `{}`: {message}", path.display());
    help.into_iter().fold(Fault::new(Code::FaultyTable, span, message), Fault::with_help)
}
