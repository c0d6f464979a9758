//! Special ordered sets, which a file declares by suffixes on its variables. At most one member of
//! a set of type 1 is not zero; of type 2, at most two that are neighbours by their weights.
//!
//! Users number their sets by `sosno`, negative for type 2, and give the weights by `ref`. AMPL
//! marks those that it makes itself, for piecewise-linear terms and for `in` domains, by `sos` and
//! `sosref`. The meanings are those of `suf_sos.c` in the AMPL solver library.

use std::collections::{BTreeMap, BTreeSet};

use super::Result;
use super::cursor::fault;
use super::segments::{Segments, Suffix};
use crate::language::source::{Code, Span};

/// The parts of a value of `sos`.
const IS_OF_TYPE_2: i64 = 1;
const IS_AUXILIARY: i64 = 2;
const FLAG_BITS: u32 = 4;

pub(super) struct OrderedSet {
    /// Variables, in the order of their weights.
    members: Vec<usize>,
    is_of_type_2: bool,
    pub span: Span,
}

/// The sets that the file's constraints do not already enforce.
pub(super) fn declared(text: &str, segments: &Segments) -> Result<Vec<OrderedSet>> {
    let suffix = |name| segments.suffixes.iter().find(|suffix| suffix.is_named(name, text));
    let mut sets = Vec::new();
    if let Some(numbers) = suffix("sosno") {
        sets.extend(weighed(of_users(numbers, text)?, suffix("ref"), text)?);
    }
    if let Some(marks) = suffix("sos") {
        sets.extend(weighed(of_ampl(marks, text)?, suffix("sosref"), text)?);
    }
    Ok(sets)
}

impl OrderedSet {
    /// Pairs of runs of members. The set holds if, in each pair, one run is all zero. As in Beale
    /// and Tomlin's branching, the set is cut in the middle, and so is each half.
    pub fn exclusions(&self) -> Vec<[&[usize]; 2]> {
        let shared = usize::from(self.is_of_type_2);
        let (mut runs, mut pairs) = (vec![&self.members[..]], Vec::new());
        while let Some(run) = runs.pop() {
            if run.len() > 1 + shared {
                let middle = run.len() / 2;
                pairs.push([&run[..middle], &run[middle + shared..]]);
                runs.extend([&run[middle..], &run[..middle + shared]]);
            }
        }
        pairs
    }
}

type Numbered = BTreeMap<i64, OrderedSet>;

fn enrol(sets: &mut Numbered, number: i64, is_of_type_2: bool, variable: usize, span: Span) {
    let set = sets.entry(number).or_insert(OrderedSet { members: Vec::new(), is_of_type_2, span });
    set.members.push(variable);
}

fn of_users(numbers: &Suffix, text: &str) -> Result<Numbered> {
    let mut sets = Numbered::new();
    for (&variable, &span) in &numbers.values {
        match whole_number(span, text)? {
            0 => {}
            number => enrol(&mut sets, number, number < 0, variable, span),
        }
    }
    Ok(sets)
}

/// AMPL also writes such a set out with auxiliary binary variables, for solvers that know no sets.
/// Those stay in the model, and then the set adds nothing.
fn of_ampl(marks: &Suffix, text: &str) -> Result<Numbered> {
    let (mut sets, mut written_out) = (Numbered::new(), BTreeSet::new());
    for (&variable, &span) in &marks.values {
        let mark = whole_number(span, text)?;
        match mark >> FLAG_BITS {
            _ if mark == 0 => {}
            // Not AMPL's own form, but the one that its MP library documents.
            ..0 => enrol(&mut sets, mark, true, variable, span),
            0 => {
                let message = format!(
                    "AMPL's libraries disagree on what the suffix `sos` means by {mark}; \
                     declare the special ordered set with `sosno` and `ref`"
                );
                return fault(Code::UnsupportedConstruct, span, message);
            }
            number if mark & IS_AUXILIARY != 0 => _ = written_out.insert(number),
            number => enrol(&mut sets, number, mark & IS_OF_TYPE_2 != 0, variable, span),
        }
    }
    sets.retain(|number, _| !written_out.contains(number));
    Ok(sets)
}

fn weighed(sets: Numbered, weights: Option<&Suffix>, text: &str) -> Result<Vec<OrderedSet>> {
    // A file leaves out the values that are zero.
    let weight = |variable: &usize| {
        let given = weights.and_then(|weights| weights.values.get(variable));
        given.map_or(0.0, |&span| number(span, text))
    };
    let sorted = |mut set: OrderedSet| {
        set.members.sort_by(|left, right| weight(left).total_cmp(&weight(right)));
        let needs_order = set.is_of_type_2 && set.members.len() > 2;
        match set.members.windows(2).find(|pair| weight(&pair[0]) == weight(&pair[1])) {
            Some([first, second]) if needs_order => {
                let message = format!(
                    "v{first} and v{second} have the same weight in a special ordered set of \
                     type 2, so its order is not settled"
                );
                fault(Code::ForeignSyntax, set.span, message)
            }
            _ => Ok(set),
        }
    };
    sets.into_values().map(sorted).collect()
}

fn number(span: Span, text: &str) -> f64 {
    text[span.bytes()].parse().expect("the scanner has read a number")
}

fn whole_number(span: Span, text: &str) -> Result<i64> {
    match number(span, text) {
        value if value.fract() == 0.0 && value.abs() <= f64::from(i32::MAX) => Ok(value as i64),
        _ => fault(Code::ForeignSyntax, span, "a special ordered set needs a small whole number"),
    }
}
