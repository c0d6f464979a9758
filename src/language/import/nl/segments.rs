//! The body of a file, as data. Numbers stay where they are in the text, to be copied exactly.
//!
//! Nothing is allocated by a count in the file, only for what has been read.

use std::collections::BTreeMap;

use super::completeness::lack;
use super::cursor::heed;
use super::operators::{Operands, Operator, operator};
use super::scanner::Scanner;
use super::{Header, Result};
use crate::language::source::{Patience, Span};

const LINES_BETWEEN_LOOKS: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Number,
    String,
    /// A variable or a definition.
    Reference(usize),
    /// An imported function.
    Call(usize),
    Operator(Operator),
}

/// An expression is a list of these, each before its operands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub node: Node,
    pub operands: usize,
    pub span: Span,
}

/// A variable, and its coefficient.
pub(super) type Term = (usize, Span);

#[derive(Debug, Default)]
pub(super) struct Row {
    pub nonlinear: Vec<Line>,
    pub linear: Vec<Term>,
}

impl Row {
    /// The variables and definitions of the nonlinear part, as often as they occur.
    pub fn references(&self) -> impl Iterator<Item = usize> {
        self.nonlinear.iter().filter_map(|line| match line.node {
            Node::Reference(index) => Some(index),
            _ => None,
        })
    }
}

/// Further numbers for some of the variables.
#[derive(Debug)]
pub(super) struct Suffix {
    name: Span,
    pub values: BTreeMap<usize, Span>,
}

impl Suffix {
    pub fn is_named(&self, name: &str, text: &str) -> bool {
        &text[self.name.bytes()] == name
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Range {
    Between([Option<Span>; 2]),
    /// The row is zero, unless the variable is at one of the bounds that count.
    Complements {
        variable: usize,
        bounds: [bool; 2],
    },
}

#[derive(Debug, Default)]
pub(super) struct Segments {
    /// In the file's order, in which each needs only the earlier ones.
    pub definitions: Vec<(usize, Row)>,
    pub constraints: BTreeMap<usize, Row>,
    pub logical_constraints: BTreeMap<usize, Row>,
    pub objectives: BTreeMap<usize, Row>,
    pub is_maximum: bool,
    pub ranges: Vec<(Range, Span)>,
    pub domains: Vec<([Option<Span>; 2], Span)>,
    pub starts: BTreeMap<usize, Span>,
    pub function_names: BTreeMap<usize, Span>,
    pub suffixes: Vec<Suffix>,
}

struct Reader<'a, S> {
    scanner: &'a mut S,
    header: &'a Header,
    patience: &'a Patience,
    lines: usize,
}

pub(super) fn scan(
    scanner: &mut impl Scanner,
    header: &Header,
    patience: &Patience,
) -> Result<Segments> {
    let (mut reader, mut segments) =
        (Reader { scanner, header, patience, lines: 0 }, Segments::default());
    while let Some(letter) = reader.scanner.letter() {
        reader.segment(letter, &mut segments)?;
    }
    match lack(header, &segments) {
        Some(lack) => scanner.fault(format!("the file is incomplete: it lacks {lack}")),
        None => Ok(segments),
    }
}

impl<S: Scanner> Reader<'_, S> {
    fn segment(&mut self, letter: u8, segments: &mut Segments) -> Result<()> {
        let header = self.header;
        match letter {
            b'C' => {
                let index = self.scanner.index(header.constraints, "constraint")?;
                self.nonlinear_part(segments.constraints.entry(index).or_default())?;
            }
            b'L' => {
                let index = self.scanner.index(header.logical_constraints, "logical constraint")?;
                self.nonlinear_part(segments.logical_constraints.entry(index).or_default())?;
            }
            b'O' => {
                let index = self.scanner.index(header.objectives, "objective")?;
                segments.is_maximum |= self.scanner.count()? != 0 && index == 0;
                self.nonlinear_part(segments.objectives.entry(index).or_default())?;
            }
            b'J' => {
                let index = self.scanner.index(header.constraints, "constraint")?;
                self.linear_part(segments.constraints.entry(index).or_default())?;
            }
            b'G' => {
                let index = self.scanner.index(header.objectives, "objective")?;
                self.linear_part(segments.objectives.entry(index).or_default())?;
            }
            b'V' => {
                let index = self.reference()?;
                let [count, _first_user] = [self.scanner.count()?, self.scanner.count()?];
                let linear = self.values(count, header.variables, "variable")?;
                segments.definitions.push((index, Row { linear, nonlinear: self.expression()? }));
            }
            b'F' => {
                let index = self.scanner.index(header.functions, "imported function")?;
                let _kind_and_arguments = [self.scanner.integer()?, self.scanner.integer()?];
                segments.function_names.insert(index, self.scanner.name()?);
                self.end_line()?;
            }
            b'S' => segments.suffixes.extend(self.suffix()?),
            b'r' if segments.ranges.is_empty() => {
                segments.ranges = self.lines(header.constraints, Self::range)?;
            }
            b'b' if segments.domains.is_empty() => {
                segments.domains = self.lines(header.variables, Self::domain)?;
            }
            b'x' => {
                let count = self.scanner.count()?;
                segments.starts.extend(self.values(count, header.variables, "variable")?);
            }
            // Guesses of multipliers, and the lengths of the Jacobian's columns.
            b'd' => {
                let count = self.scanner.count()?;
                self.values(count, header.constraints, "constraint")?;
            }
            b'k' | b'K' => {
                let count = self.scanner.count()?;
                self.lines(count, |this| this.scanner.count())?;
            }
            b'r' | b'b' => return self.repeated(),
            _ => return self.scanner.fault("expected the letter of a segment"),
        }
        Ok(())
    }

    fn repeated<T>(&self) -> Result<T> {
        self.scanner.fault("this segment has been given before")
    }

    fn end_line(&mut self) -> Result<()> {
        if self.lines.is_multiple_of(LINES_BETWEEN_LOOKS) {
            heed(self.patience, self.scanner.span())?;
        }
        self.lines += 1;
        self.scanner.end_line()
    }

    /// Ends a segment's first line, and reads so many more.
    fn lines<T>(&mut self, count: usize, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.end_line()?;
        let mut items = Vec::new();
        for _ in 0..count {
            items.push(read(self)?);
            self.end_line()?;
        }
        Ok(items)
    }

    /// Lines that each give a number to one of so many `things`.
    fn values(&mut self, count: usize, things: usize, thing: &str) -> Result<Vec<Term>> {
        self.lines(count, |this| Ok((this.scanner.index(things, thing)?, this.scanner.real()?)))
    }

    fn reference(&mut self) -> Result<usize> {
        self.scanner.index(self.header.variables + self.header.definitions, "variable")
    }

    fn nonlinear_part(&mut self, row: &mut Row) -> Result<()> {
        if !row.nonlinear.is_empty() {
            return self.repeated();
        }
        self.end_line()?;
        row.nonlinear = self.expression()?;
        Ok(())
    }

    fn linear_part(&mut self, row: &mut Row) -> Result<()> {
        if !row.linear.is_empty() {
            return self.repeated();
        }
        let count = self.scanner.count()?;
        row.linear = self.values(count, self.header.variables, "variable")?;
        Ok(())
    }

    /// `None` for a suffix of anything but variables. Those are only hints.
    fn suffix(&mut self) -> Result<Option<Suffix>> {
        const OWNER: usize = 3;
        const HAS_REALS: usize = 4;
        let (kind, count) = (self.scanner.count()?, self.scanner.count()?);
        let (name, is_of_variables) = (self.scanner.name()?, kind & OWNER == 0);
        let values = self.lines(count, |this| {
            let index = match is_of_variables {
                true => this.scanner.index(this.header.variables, "variable")?,
                false => this.scanner.count()?,
            };
            match kind & HAS_REALS {
                0 => this.scanner.integer().map(drop)?,
                _ => this.scanner.real().map(drop)?,
            }
            Ok((index, this.scanner.span()))
        })?;
        Ok(is_of_variables.then(|| Suffix { name, values: values.into_iter().collect() }))
    }

    fn range(&mut self) -> Result<(Range, Span)> {
        let (kind, start) = (self.scanner.letter(), self.scanner.span());
        let mut bound = || self.scanner.real().map(Some);
        let range = match kind {
            Some(b'0') => Range::Between([bound()?, bound()?]),
            Some(b'1') => Range::Between([None, bound()?]),
            Some(b'2') => Range::Between([bound()?, None]),
            Some(b'3') => Range::Between([None, None]),
            Some(b'4') => Range::Between([bound()?; 2]),
            Some(b'5') => {
                let flags = self.scanner.count()?;
                // Here alone, variables count from 1.
                let number = self.scanner.count()?;
                if !(1..=self.header.variables).contains(&number) {
                    return self.scanner.fault("there is no such variable to complement");
                }
                Range::Complements {
                    variable: number - 1,
                    bounds: [flags & 1 != 0, flags & 2 != 0],
                }
            }
            Some(_) => return self.scanner.fault("expected a kind of bound, from 0 to 5"),
            None => return self.scanner.fault("the file ends among the bounds"),
        };
        Ok((range, start.to(self.scanner.span())))
    }

    fn domain(&mut self) -> Result<([Option<Span>; 2], Span)> {
        match self.range()? {
            (Range::Between(bounds), span) => Ok((bounds, span)),
            _ => self.scanner.fault("only a constraint can complement a variable"),
        }
    }

    fn expression(&mut self) -> Result<Vec<Line>> {
        let (mut lines, mut missing) = (Vec::new(), 1_usize);
        while missing > 0 {
            let line = self.line()?;
            self.end_line()?;
            missing = (missing - 1).saturating_add(line.operands);
            lines.push(line);
        }
        Ok(lines)
    }

    fn line(&mut self) -> Result<Line> {
        let node = match self.scanner.letter() {
            Some(b'n') => self.scanner.real().map(|_| Node::Number)?,
            Some(b'l') => self.scanner.integer().map(|_| Node::Number)?,
            Some(b's') => self.scanner.short().map(|_| Node::Number)?,
            Some(b'h') => self.scanner.string().map(|()| Node::String)?,
            Some(b'v') => Node::Reference(self.reference()?),
            Some(b'f') => {
                let function = self.scanner.index(self.header.functions, "imported function")?;
                let (span, operands) = (self.scanner.span(), self.scanner.count()?);
                return Ok(Line { node: Node::Call(function), operands, span });
            }
            Some(b'o') => return self.operation(),
            Some(_) => return self.scanner.fault("expected an operator, a number or a variable"),
            None => return self.scanner.fault("the file ends in the middle of an expression"),
        };
        Ok(Line { node, operands: 0, span: self.scanner.span() })
    }

    fn operation(&mut self) -> Result<Line> {
        let (code, span) = (self.scanner.count()?, self.scanner.span());
        let Some((operator, operands)) = operator(code) else {
            return self.scanner.fault(format!("there is no operator {code}"));
        };
        let operands = match operands {
            Operands::Exactly(count) => count,
            Operands::Counted => self.end_line().and_then(|()| self.scanner.count())?,
            Operands::Pairs => self.end_line().and_then(|()| self.scanner.count())? * 2,
        };
        if operands == 0 {
            return self.scanner.fault("an operator needs an operand");
        }
        Ok(Line { node: Node::Operator(operator), operands, span })
    }
}
