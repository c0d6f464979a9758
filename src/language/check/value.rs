//! What an expression comes to at compile time.

use std::fmt;
use std::sync::Arc;

use qmod_model::{Condition, NodeId};

use crate::language::source::FileId;

#[derive(Clone, Debug)]
pub(super) enum Value {
    /// A whole constant that is kept out of the graph, since most are only indices.
    Integer(i64),
    Constant(NodeId),
    /// Written with a variable, even if folding has since removed it.
    Expression(NodeId),
    Infinity {
        is_negative: bool,
    },
    Text(Arc<Text>),
    /// A constant condition that is decided.
    Truth(bool),
    /// A condition that is written with a variable, or that enclosures cannot decide.
    Conditions(Arc<Conjunction>),
    Set(Arc<Set>),
    /// A range whose ends are not both whole. It can be a domain, but has no members to list.
    Bounds(Arc<[Value; 2]>),
    Array(Arc<Array>),
    /// Only kept values are sealed: elements, names and branches. See `definedness.rs`.
    Sealed(Arc<Sealed>),
}

#[derive(Debug)]
pub(super) struct Text {
    pub content: String,
    /// Where it was written, which a path is relative to.
    pub file: FileId,
}

/// Conditions that must all hold. With none open, folding has decided the whole.
#[derive(Clone, Debug, Default)]
pub(super) struct Conjunction {
    /// For the solver to test.
    pub open: Vec<Condition>,
    pub is_false: bool,
    /// As it is written, even if folding has since removed it.
    pub has_variable: bool,
}

/// A value, and what else must be defined wherever it is used.
#[derive(Debug)]
pub(super) struct Sealed {
    pub value: Value,
    pub obligations: Vec<NodeId>,
}

/// Whole numbers, in rising order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Set {
    Range { first: i64, last: i64 },
    Listed(Vec<i64>),
}

/// One element for each index. A matrix is an array of rows.
#[derive(Debug)]
pub(super) struct Array {
    pub indices: Arc<Set>,
    pub elements: Vec<Value>,
    pub dimensions: usize,
    /// The elements of its rows count too, each time that they appear.
    pub total_size: usize,
    /// It is a family of definitions, each of which counts only where it is used.
    pub is_named: bool,
}

impl Value {
    pub fn text(content: &str, file: FileId) -> Self {
        Self::Text(Arc::new(Text { content: content.into(), file }))
    }

    pub fn decided(holds: bool, has_variable: bool) -> Self {
        if !has_variable {
            return Self::Truth(holds);
        }
        Self::Conditions(Arc::new(Conjunction { open: Vec::new(), is_false: !holds, has_variable }))
    }

    /// The truth of a condition that is decided, be it only by folding.
    pub fn as_truth(&self) -> Option<bool> {
        match self {
            Self::Truth(holds) => Some(*holds),
            Self::Conditions(all) if all.open.is_empty() => Some(!all.is_false),
            _ => None,
        }
    }

    pub fn is_condition(&self) -> bool {
        matches!(self, Self::Truth(_) | Self::Conditions(_))
    }

    /// For looking at a kept value. To use one, open it.
    pub fn unsealed(&self) -> &Self {
        if let Self::Sealed(sealed) = self { &sealed.value } else { self }
    }

    pub fn obligations(&self) -> &[NodeId] {
        if let Self::Sealed(sealed) = self { &sealed.obligations } else { &[] }
    }

    /// The value as a name or a parameter holds it.
    pub fn named(&self) -> Self {
        match self {
            Self::Array(array) if !array.is_named => {
                array.named_with(array.elements.iter().map(Self::named).collect())
            }
            Self::Sealed(sealed) if matches!(sealed.value, Self::Array(_)) => {
                let (value, obligations) = (sealed.value.named(), sealed.obligations.clone());
                Self::Sealed(Arc::new(Sealed { value, obligations }))
            }
            _ => self.clone(),
        }
    }

    pub fn node(&self) -> Option<NodeId> {
        match *self {
            Self::Constant(node) | Self::Expression(node) => Some(node),
            _ => None,
        }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::Constant(_) | Self::Expression(_))
    }

    pub fn is_constant(&self) -> bool {
        match self {
            Self::Expression(_) => false,
            Self::Conditions(all) => !all.has_variable,
            Self::Sealed(sealed) => sealed.value.is_constant(),
            Self::Array(array) => array.elements.iter().all(Self::is_constant),
            Self::Bounds(ends) => ends.iter().all(Self::is_constant),
            _ => true,
        }
    }

    /// Visits what an array holds, row by row, with the indices that lead there.
    pub fn for_each_element<E>(
        &self,
        visit: &mut impl FnMut(&[i64], &Value) -> Result<(), E>,
    ) -> Result<(), E> {
        self.walk(&mut Vec::new(), visit)
    }

    fn walk<E>(
        &self,
        path: &mut Vec<i64>,
        visit: &mut impl FnMut(&[i64], &Value) -> Result<(), E>,
    ) -> Result<(), E> {
        let Self::Array(array) = self.unsealed() else {
            return visit(path, self.unsealed());
        };
        for (index, element) in array.indices.members().zip(&array.elements) {
            path.push(index);
            element.walk(path, visit)?;
            path.pop();
        }
        Ok(())
    }

    /// The value's type, as messages name it.
    pub fn type_name(&self) -> String {
        let name = match self {
            Self::Integer(_) | Self::Constant(_) => "a number",
            Self::Expression(_) => "an expression with variables",
            Self::Infinity { .. } => "infinity",
            Self::Text(_) => "text",
            Self::Truth(_) | Self::Conditions(_) => "a condition",
            Self::Set(set) if matches!(**set, Set::Range { .. }) => "a range",
            Self::Set(_) => "a set",
            Self::Bounds(_) => "a range whose ends are not whole constants",
            Self::Array(array) => return format!("an array of {}", array.shape()),
            Self::Sealed(sealed) => return sealed.value.type_name(),
        };
        name.to_owned()
    }
}

impl Set {
    pub fn from_one(length: usize) -> Self {
        let last = length as i64;
        Self::Range { first: 1, last }
    }

    pub fn from_members(mut members: Vec<i64>) -> Self {
        members.sort_unstable();
        members.dedup();
        match members[..] {
            [first, .., last] if last.abs_diff(first) == members.len() as u64 - 1 => {
                Self::Range { first, last }
            }
            [only] => Self::Range { first: only, last: only },
            _ => Self::Listed(members),
        }
    }

    pub fn len(&self) -> usize {
        match *self {
            Self::Range { first, last } if last < first => 0,
            Self::Range { first, last } => usize::try_from(last.abs_diff(first))
                .map_or(usize::MAX, |gap| gap.saturating_add(1)),
            Self::Listed(ref members) => members.len(),
        }
    }

    /// `None` if it has gaps.
    pub fn ends(&self) -> Option<[i64; 2]> {
        if let Self::Range { first, last } = *self { Some([first, last]) } else { None }
    }

    pub fn position(&self, member: i64) -> Option<usize> {
        match *self {
            Self::Range { first, last } => {
                (first..=last).contains(&member).then(|| member.abs_diff(first) as usize)
            }
            Self::Listed(ref members) => members.binary_search(&member).ok(),
        }
    }

    pub fn members(&self) -> impl Iterator<Item = i64> {
        (0..self.len()).map(move |position| match self {
            Self::Range { first, .. } => first + position as i64,
            Self::Listed(members) => members[position],
        })
    }
}

impl fmt::Display for Set {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range { first, last } => write!(formatter, "{first}..{last}"),
            Self::Listed(members) => write!(formatter, "{{{}}}", abridged(members, i64::to_string)),
        }
    }
}

impl Array {
    pub fn new(indices: Arc<Set>, elements: Vec<Value>) -> Self {
        let (mut dimensions, mut total_size) = (1, elements.len());
        for element in &elements {
            if let Value::Array(row) = element.unsealed() {
                dimensions = dimensions.max(row.dimensions + 1);
                total_size = total_size.saturating_add(row.total_size);
            }
        }
        Self { indices, elements, dimensions, total_size, is_named: false }
    }

    /// A named array of the same shape.
    pub fn named_with(&self, elements: Vec<Value>) -> Value {
        let indices = self.indices.clone();
        Value::Array(Arc::new(Self { indices, elements, is_named: true, ..*self }))
    }

    /// `3`, or `2 by 3`, going by the first row.
    pub fn shape(&self) -> String {
        match self.elements.first().map(Value::unsealed) {
            Some(Value::Array(row)) => format!("{} by {}", self.elements.len(), row.shape()),
            _ => self.elements.len().to_string(),
        }
    }
}

/// The first few items of a list, with commas between.
pub(super) fn abridged<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    const SHOWN: usize = 8;
    let mut shown: Vec<String> = items.iter().take(SHOWN).map(show).collect();
    if items.len() > SHOWN {
        shown.push("…".to_owned());
    }
    shown.join(", ")
}

/// `x`, or `m[1,2]`.
pub(super) fn element_name(name: &str, path: &[i64]) -> String {
    use fmt::Write;
    let mut text = String::with_capacity(name.len() + 8 * path.len());
    text.push_str(name);
    for (position, index) in path.iter().enumerate() {
        let separator = if position == 0 { '[' } else { ',' };
        // Writing to a string cannot fail.
        let _ = write!(text, "{separator}{index}");
    }
    if !path.is_empty() {
        text.push(']');
    }
    text
}
