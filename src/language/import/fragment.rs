//! Pieces of qmod text that remember where they came from.
//!
//! The readers build text directly. With no tree, a sum of a million terms needs no recursion to
//! print or to drop.

use crate::language::source::Span;

/// How tightly a fragment holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Sum,
    /// A product or anything tighter, behind a minus sign.
    Signed,
    /// `Sum(i in s) e`, which would swallow a factor written after it.
    Reduction,
    Product,
    Power,
    Atom,
}

/// The bytes `start..end` of the generated text stand for `origin`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub start: usize,
    pub end: usize,
    pub origin: Span,
}

#[derive(Debug)]
pub(super) struct Fragment {
    text: String,
    marks: Vec<Mark>,
    binding: Binding,
    pub span: Span,
    /// The value, if it is plainly a small whole number. Sizes and slices need it.
    pub whole: Option<i64>,
}

impl Fragment {
    pub fn atom(text: impl Into<String>, span: Span) -> Self {
        let text = text.into();
        let whole = text.parse().ok();
        Self { text, marks: Vec::new(), binding: Binding::Atom, span, whole }
    }

    /// A decimal number, with a digit on each side of its dot so that `..` may follow.
    pub fn number(text: &str, span: Span) -> Self {
        let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
        let (units, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let units = if units.is_empty() { "0" } else { units };
        match decimals.trim_end_matches('0') {
            "" => Self::atom(format!("{units}{exponent}"), span),
            decimals => Self::atom(format!("{units}.{decimals}{exponent}"), span),
        }
    }

    /// The template with each `$` replaced by the next part. It counts as an atom.
    pub fn fill<const N: usize>(template: &str, parts: [Self; N], span: Span) -> Self {
        debug_assert_eq!(template.matches('$').count(), N);
        let mut pieces = template.split('$');
        let mut filled = Self::atom(pieces.next().unwrap_or_default(), span);
        for (part, piece) in parts.into_iter().zip(pieces) {
            filled.append(part);
            filled.push(piece);
        }
        filled
    }

    pub fn join(parts: impl IntoIterator<Item = Self>, separator: &str, span: Span) -> Self {
        let mut joined = Self::atom("", span);
        for (index, part) in parts.into_iter().enumerate() {
            joined.push(if index == 0 { "" } else { separator });
            joined.append(part);
        }
        joined
    }

    pub fn call(function: &str, arguments: impl IntoIterator<Item = Self>, span: Span) -> Self {
        Self::fill(&format!("{function}($)"), [Self::join(arguments, ", ", span)], span)
    }

    /// The `min` or `max` of one or more values.
    pub fn extreme(function: &str, values: Vec<Self>, span: Span) -> Self {
        match <[Self; 1]>::try_from(values) {
            Ok([only]) => only,
            Err(several) => Self::call(function, several, span),
        }
    }

    /// `self + right`, or the same with `-`, `*`, `/` or `^`, bracketed as qmod needs.
    pub fn apply(self, operator: char, right: Self) -> Self {
        let span = Span { end: self.span.end.max(right.span.end), ..self.span };
        let whole = self.whole.zip(right.whole).and_then(|(a, b)| match operator {
            '+' => a.checked_add(b),
            '-' => a.checked_sub(b),
            '*' => a.checked_mul(b),
            '/' => a.checked_div(b).filter(|quotient| quotient * b == a),
            _ => a.checked_pow(b.try_into().ok()?),
        });
        let (template, binding, needed_left, needed_right) = match operator {
            '+' => ("$ + $", Binding::Sum, Binding::Sum, Binding::Reduction),
            '-' => ("$ - $", Binding::Sum, Binding::Sum, Binding::Reduction),
            '*' => ("$*$", Binding::Product, Binding::Product, Binding::Power),
            '/' => ("$/$", Binding::Product, Binding::Product, Binding::Power),
            _ => ("$^$", Binding::Power, Binding::Atom, Binding::Atom),
        };
        // A sign can stay in front of a product: (-a)*b is -(a*b).
        let (left, binding) = if binding == Binding::Product && self.binding == Binding::Signed {
            (self, Binding::Signed)
        } else {
            (self.at_least(needed_left), binding)
        };
        let text = Self::fill(template, [left, right.at_least(needed_right)], span);
        Self { binding, whole, ..text }
    }

    pub fn negated(self, span: Span) -> Self {
        let whole = self.whole.and_then(i64::checked_neg);
        let text = Self::fill("-$", [self.at_least(Binding::Product)], span);
        Self { binding: Binding::Signed, whole, ..text }
    }

    pub fn bound(self, binding: Binding) -> Self {
        Self { binding, ..self }
    }

    /// Adds brackets if the fragment binds more loosely than `needed`.
    pub fn at_least(self, needed: Binding) -> Self {
        if self.binding >= needed {
            return self;
        }
        let (span, whole) = (self.span, self.whole);
        Self { whole, ..Self::fill("($)", [self], span) }
    }

    /// For `Cursor::copy`, which keeps count.
    pub fn repeated_at(&self, span: Span) -> Self {
        Self { text: self.text.clone(), marks: Vec::new(), span, ..*self }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn append(&mut self, part: Self) {
        let (start, origin) = (self.text.len(), part.span);
        if start == 0 {
            // Taking over the buffers keeps a long chain `a + b + c + …` linear in time.
            (self.text, self.marks) = (part.text, part.marks);
        } else {
            self.text.push_str(&part.text);
            let shifted =
                |mark: Mark| Mark { start: mark.start + start, end: mark.end + start, ..mark };
            self.marks.extend(part.marks.into_iter().map(shifted));
        }
        self.marks.push(Mark { start, end: self.text.len(), origin });
        self.whole = None;
    }

    /// Breaks the text after a `+` or `-` wherever a line would grow past `width`.
    pub fn wrapped(mut self, width: usize, line_break: &str) -> Self {
        let spaces = self.text.match_indices(' ').map(|(offset, _)| offset);
        let candidates = spaces.filter(|&offset| self.text[..offset].ends_with(['+', '-']));
        let (mut breaks, mut line_start, mut previous) = (Vec::new(), 0, None);
        for offset in candidates.chain([self.text.len()]) {
            if let Some(previous) = previous.filter(|_| offset - line_start > width) {
                breaks.push(previous);
                line_start = previous + 1;
            }
            previous = Some(offset);
        }
        // Each break replaces one space.
        for mark in &mut self.marks {
            for end in [&mut mark.start, &mut mark.end] {
                *end += breaks.partition_point(|space| space < end) * (line_break.len() - 1);
            }
        }
        let starts = [0].into_iter().chain(breaks.iter().map(|space| space + 1));
        let ends = breaks.iter().copied().chain([self.text.len()]);
        let lines: Vec<&str> =
            starts.zip(ends).map(|(start, end)| &self.text[start..end]).collect();
        Self { text: lines.join(line_break), ..self }
    }

    pub fn into_parts(self) -> (String, Vec<Mark>) {
        (self.text, self.marks)
    }
}
