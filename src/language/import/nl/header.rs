//! The ten lines that open a file. They are text in both forms.

use super::Result;
use super::scanner::{Scanner, TextScanner};
use crate::language::source::{FileId, Span};

const MOST_OPTIONS: usize = 9;

#[derive(Debug)]
pub(crate) struct Header {
    pub is_binary: bool,
    /// AMPL's own options, which a `.sol` file must repeat.
    pub options: Vec<i64>,
    /// It follows the options when the second of them is 3.
    pub bound_tolerance: Option<f64>,
    pub variables: usize,
    pub constraints: usize,
    pub objectives: usize,
    pub(super) logical_constraints: usize,
    pub(super) functions: usize,
    /// Common subexpressions, which are numbered after the variables.
    pub(super) definitions: usize,
    pub(super) is_big_endian: bool,
    /// The entries of all `J` segments, and of all `G` segments.
    pub(super) linear_terms: [usize; 2],
    pub(super) nonlinear_constraints: usize,
    pub(super) nonlinear_objectives: usize,
    /// In both constraints and objectives, in constraints, and in objectives. Writers differ in
    /// how they count these: see `layout`.
    pub(super) nonlinear_variables: [usize; 3],
    /// In both, in constraints alone, and in objectives alone.
    pub(super) nonlinear_integers: [usize; 3],
    pub(super) linear_integers: usize,
    /// Whether a comment explains the first line of counts.
    pub(super) has_comments: bool,
    /// Where the counts of nonlinear variables are.
    pub(super) variable_counts: Span,
    pub(super) span: Span,
}

impl Header {
    /// `None` if the bytes do not begin as an `.nl` file does.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        matches!(bytes.first(), Some(b'g' | b'b')).then_some(())?;
        Self::scan(&mut TextScanner::new(bytes, FileId::default())).ok()
    }

    pub(super) fn scan(scanner: &mut TextScanner) -> Result<Self> {
        let is_binary = match scanner.letter() {
            Some(letter @ (b'g' | b'b')) => letter == b'b',
            _ => return scanner.fault("an .nl file begins with `g` or `b`"),
        };
        let span = scanner.span();
        let count = if scanner.is_line_over() { 0 } else { scanner.count()? };
        if count > MOST_OPTIONS {
            return scanner.fault(format!("a header has at most {MOST_OPTIONS} options"));
        }
        let options: Vec<i64> = (0..count).map(|_| scanner.integer()).collect::<Result<_>>()?;
        let bound_tolerance =
            (options.get(1) == Some(&3)).then(|| scanner.word().parse().unwrap_or_default());
        scanner.pass_line();

        let mut line = scanner.rest().iter().take_while(|&&byte| byte != b'\n');
        let has_comments = line.any(|&byte| byte == b'#');
        let [variables, constraints, objectives, _, _, logical_constraints] = counts(scanner, 3)?;
        let [nonlinear_constraints, nonlinear_objectives] = counts(scanner, 2)?;
        let _network_rows: [_; 2] = counts(scanner, 2)?;
        let in_constraints = scanner.count()?;
        let first_count = scanner.span();
        let [in_objectives, in_both] = counts(scanner, 1)?;
        let variable_counts = first_count.to(scanner.span());
        let [_, functions, arithmetic] = counts(scanner, 2)?;
        let [binary, integer, whole_in_both, whole_in_constraints, whole_in_objectives] =
            counts(scanner, 2)?;
        let linear_terms = counts(scanner, 2)?;
        let _longest_names: [_; 2] = counts(scanner, 2)?;
        let definitions = counts::<5>(scanner, 5)?.iter().sum();
        Ok(Self {
            is_binary,
            options,
            bound_tolerance,
            variables,
            constraints,
            objectives,
            logical_constraints,
            functions,
            definitions,
            is_big_endian: arithmetic == 2,
            linear_terms,
            nonlinear_constraints,
            nonlinear_objectives,
            nonlinear_variables: [in_both, in_constraints, in_objectives],
            nonlinear_integers: [whole_in_both, whole_in_constraints, whole_in_objectives],
            linear_integers: binary + integer,
            has_comments,
            variable_counts,
            span,
        })
    }
}

/// The first counts of a line. Those after the `required` ones are zero if they are left out.
fn counts<const N: usize>(scanner: &mut TextScanner, required: usize) -> Result<[usize; N]> {
    let mut counts = [0; N];
    for (position, count) in counts.iter_mut().enumerate() {
        if position < required || !scanner.is_line_over() {
            *count = scanner.count()?;
        }
    }
    scanner.pass_line();
    Ok(counts)
}
