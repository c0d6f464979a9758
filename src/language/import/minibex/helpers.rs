//! The qmod functions that stand in for Minibex's matrix operators.
//!
//! Each is written into the translation before its first use, under a name that the file leaves
//! free. Importing the standard library would bring in names that the file may use.

use rustc_hash::FxHashMap;

use super::Reader;
use crate::language::import::document::Section;
use crate::language::import::fragment::Fragment;
use crate::language::import::names::Names;
use crate::language::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    Dot,
    MatrixTimesVector,
    MatrixProduct,
    Transpose,
    Concatenate,
    Slice,
    Cross,
    Sinc,
}

impl Helper {
    fn definition(self) -> &'static str {
        match self {
            Self::Dot => "dot(a, b) = Sum(i in 1..max(size(a), size(b))) a[i]*b[i]",
            Self::MatrixTimesVector => {
                "matvec(m, v) = [Sum(j in 1..max(size(m[1]), size(v))) m[i, j]*v[j] for i in 1..size(m)]"
            }
            Self::MatrixProduct => {
                "matmul(a, b) = [[Sum(k in 1..max(size(a[1]), size(b))) a[i, k]*b[k, j] for j in 1..size(b[1])] for i in 1..size(a)]"
            }
            Self::Transpose => {
                "transpose(m) = [[m[i, j] for i in 1..size(m)] for j in 1..size(m[1])]"
            }
            Self::Concatenate => {
                "concatenate(a, b) = [if i <= size(a) then a[i] else b[i - size(a)] for i in 1..size(a) + size(b)]"
            }
            Self::Slice => "slice(a, first, last) = [a[i] for i in first..last]",
            Self::Cross => {
                "cross(a, b) = [a[2]*b[3] - a[3]*b[2], a[3]*b[1] - a[1]*b[3], a[1]*b[2] - a[2]*b[1]]"
            }
            Self::Sinc => "sinc(x) = if x = 0 then 1 else sin(x)/x",
        }
    }
}

pub(super) struct Helpers {
    /// Names that are free to serve as a row and a column index.
    pub indices: [String; 2],
    written: FxHashMap<Helper, String>,
}

impl Helpers {
    pub fn new(names: &mut Names) -> Self {
        Self { indices: ["i", "j"].map(|stem| names.fresh(stem)), written: FxHashMap::default() }
    }
}

impl Reader<'_> {
    pub(super) fn call_helper(
        &mut self,
        helper: Helper,
        arguments: impl IntoIterator<Item = Fragment>,
        span: Span,
    ) -> Fragment {
        let name = self.helpers.written.entry(helper).or_insert_with(|| {
            let (stem, rest) =
                helper.definition().split_once('(').expect("a helper has parameters");
            let name = self.names.fresh(stem);
            let definition = Fragment::atom(format!("{name}({rest}"), span);
            self.document.declare(Section::Function, definition, &mut self.cursor);
            name
        });
        Fragment::call(name, arguments, span)
    }
}
