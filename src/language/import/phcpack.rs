//! PHCpack's files: a count, that many polynomials each ended by `;`, then free text.

use rustc_hash::FxHashMap;

use super::arithmetic::Arithmetic;
use super::cursor::{Cursor, fault, unsupported};
use super::document::{Document, Section};
use super::fragment::Fragment;
use super::names::Names;
use super::tokens::{Kind, Token};
use super::value::Value;
use super::{Format, Result};
use crate::language::source::{Code, FileId, Patience};

struct Reader<'a> {
    cursor: Cursor<'a>,
    document: Document<'a>,
    names: Names,
    /// The unknowns met so far, with their names in qmod.
    unknowns: FxHashMap<&'a str, String>,
    announced_unknowns: usize,
}

pub(super) fn read<'a>(text: &'a str, file: FileId, patience: &Patience) -> Result<Document<'a>> {
    let mut cursor = Cursor::new(Format::Phcpack, without_trailer(text), file, patience)?;
    let document = Document::open(&mut cursor);
    let first = cursor.peek();
    let polynomials = count(&mut cursor, "the number of polynomials")?;
    let rest_of_line = text[first.span.end as usize..].lines().next().unwrap_or_default();
    let announced_unknowns = match rest_of_line.trim().parse::<usize>() {
        Ok(_) => count(&mut cursor, "the number of unknowns")?,
        Err(_) => polynomials,
    };
    let names = Names::new(&cursor);
    let unknowns = FxHashMap::default();
    let mut reader = Reader { cursor, document, names, unknowns, announced_unknowns };
    for found in 0..polynomials {
        if reader.cursor.at_end() {
            let message =
                format!("{polynomials} polynomials are announced, but the file has {found}");
            return fault(Code::ForeignSyntax, first.span, message);
        }
        reader.equation()?;
    }
    if reader.unknowns.is_empty() {
        return fault(Code::ForeignSyntax, first.span, "the polynomials have no unknowns");
    }
    Ok(reader.document)
}

/// Cuts off the title, root counts and solutions that follow the last polynomial.
fn without_trailer(text: &str) -> &str {
    let polynomials = text.split_whitespace().next().and_then(|word| word.parse::<usize>().ok());
    let last = polynomials.and_then(|count| text.match_indices(';').nth(count.checked_sub(1)?));
    last.map_or(text, |(offset, _)| &text[..=offset])
}

fn count(cursor: &mut Cursor, meaning: &str) -> Result<usize> {
    match cursor.peek().text.parse() {
        Ok(0) => fault(Code::ForeignSyntax, cursor.peek().span, format!("{meaning} is 0")),
        Ok(count) => {
            cursor.advance();
            Ok(count)
        }
        Err(_) => cursor.expected(meaning),
    }
}

fn is_imaginary_unit(text: &str) -> bool {
    matches!(text, "i" | "I")
}

impl<'a> Reader<'a> {
    fn equation(&mut self) -> Result<()> {
        let polynomial = self.expression()?.exact()?;
        if !self.cursor.eat(";") {
            return self.cursor.expected("an operator or `;`");
        }
        let span = polynomial.span;
        self.document.constrain(Fragment::fill("$ = 0", [polynomial], span), &mut self.cursor);
        Ok(())
    }

    fn operand(&mut self) -> Result<Fragment> {
        let token = self.cursor.peek();
        match token.kind {
            Kind::Number => Ok(self.coefficient()),
            Kind::Name => self.unknown(),
            _ if token.text == "(" => self.enclosed("(", ")")?.exact(),
            _ => self.cursor.expected("a coefficient, an unknown or `(`"),
        }
    }

    fn coefficient(&mut self) -> Fragment {
        let token = self.cursor.advance();
        // PHCpack prints some real coefficients as `(2.5 + 0.0*i)`.
        let mantissa = token.text.split(['e', 'E']).next().unwrap_or_default();
        let is_zero = mantissa.trim_matches(['0', '.']).is_empty();
        if is_zero && self.cursor.at("*") && is_imaginary_unit(self.cursor.ahead(1)) {
            self.cursor.advance();
            self.cursor.advance();
            return Fragment::atom("0", self.cursor.since(token.span));
        }
        Fragment::number(token.text, token.span)
    }

    fn unknown(&mut self) -> Result<Fragment> {
        let Token { text, span, .. } = self.cursor.advance();
        if is_imaginary_unit(text) {
            let construct = format!("a complex coefficient: `{text}` is the imaginary unit");
            let help = "qmod solves over the reals; write the real and imaginary parts as separate equations";
            return unsupported(span, construct, help);
        }
        if self.cursor.at("(") {
            let message = format!("`{text}` is followed by `(`, but a polynomial has no functions");
            return fault(Code::ForeignSyntax, span, message);
        }
        if !self.unknowns.contains_key(text) {
            if self.unknowns.len() == self.announced_unknowns {
                let announced = self.announced_unknowns;
                let message = format!(
                    "`{text}` is one unknown more than the {announced} that the first line announces"
                );
                return fault(Code::ForeignSyntax, span, message);
            }
            let name = self.names.translate(text);
            self.document.declare(Section::Variable, Fragment::atom(&name, span), &mut self.cursor);
            self.unknowns.insert(text, name);
        }
        Ok(Fragment::atom(&self.unknowns[text], span))
    }

    /// A whole number, which is negative in a Laurent polynomial.
    fn exponent(&mut self) -> Result<Fragment> {
        let start = self.cursor.peek().span;
        let is_bracketed = self.cursor.eat("(");
        let is_negative = !self.cursor.eat("+") && self.cursor.eat("-");
        if self.cursor.peek().text.parse::<u64>().is_err() {
            return fault(Code::ForeignSyntax, start, "an exponent must be a whole number");
        }
        let digits = self.cursor.advance().text;
        if is_bracketed {
            self.cursor.expect(")")?;
        }
        let span = self.cursor.since(start);
        let magnitude = Fragment::atom(digits, span);
        Ok(if is_negative { magnitude.negated(span) } else { magnitude })
    }
}

impl<'a> Arithmetic<'a> for Reader<'a> {
    fn cursor(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }

    fn power(&mut self) -> Result<Value> {
        let base = self.operand()?;
        if self.cursor.eat("^") || self.cursor.eat("**") {
            return Ok(base.apply('^', self.exponent()?).into());
        }
        Ok(base.into())
    }
}
