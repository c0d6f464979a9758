//! The syntax tree.
//!
//! Expressions live in one flat [`Tree`] and refer to each other by number, so a sum of a million
//! terms costs no allocation for each, and no recursion to drop.

use std::cmp::Ordering;
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::words::Section;
use crate::language::source::Span;

/// A piece of text, stored once: two symbols are equal when their texts are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ExprId(u32);

impl ExprId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The expressions and symbols of all the files of a model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    exprs: Vec<Expr>,
    texts: Vec<Arc<str>>,
    symbols: FxHashMap<Arc<str>, Symbol>,
}

impl Tree {
    pub fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.exprs.push(Expr { kind, span });
        ExprId(self.exprs.len() as u32 - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = ExprId> {
        (0..self.exprs.len() as u32).map(ExprId)
    }

    pub fn expression_count(&self) -> usize {
        self.exprs.len()
    }

    /// Forgets the expressions that were added last.
    pub fn truncate(&mut self, expression_count: usize) {
        self.exprs.truncate(expression_count);
    }

    pub fn intern(&mut self, text: &str) -> Symbol {
        self.symbol(text).unwrap_or_else(|| {
            let symbol = Symbol(self.texts.len() as u32);
            let text = Arc::<str>::from(text);
            self.texts.push(text.clone());
            self.symbols.insert(text, symbol);
            symbol
        })
    }

    pub fn symbol(&self, text: &str) -> Option<Symbol> {
        self.symbols.get(text).copied()
    }
}

impl Index<ExprId> for Tree {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.index()]
    }
}

impl Index<Symbol> for Tree {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Integer(i64),
    /// Any other number, as it was written.
    Decimal(Symbol),
    /// What stands between quotation marks.
    Text(Symbol),
    Name(Symbol),
    /// The first expression is the function's name.
    Call(ExprId, Box<[ExprId]>),
    Index(ExprId, Box<[ExprId]>),
    Negate(ExprId),
    Not(ExprId),
    Binary(Operator, ExprId, ExprId),
    /// `a < b <= c`: the first operand, then each relation with the operand after it.
    Chain(ExprId, Box<[(Comparison, ExprId)]>),
    In(ExprId, ExprId),
    If(ExprId, ExprId, ExprId),
    Range(ExprId, ExprId),
    Array(Box<[ExprId]>),
    Set(Box<[ExprId]>),
    /// An expression, repeated for each value of some indices, and gathered.
    Loop(Gather, Box<Indices>, ExprId),
}

impl ExprKind {
    /// Whether its form alone shows that it is true or false.
    pub fn is_condition(&self) -> bool {
        matches!(self, Self::Chain(..) | Self::In(..) | Self::Not(_))
            || matches!(self, Self::Binary(Operator::And | Operator::Or, ..))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Mod,
    Div,
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Comparison {
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterEqual => order.is_ge(),
        }
    }

    /// The same comparison, with its operands exchanged.
    pub fn reversed(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gather {
    Sum,
    Product,
    Array,
    Set,
}

/// `i in s, j in t | condition`. With no binders, what it governs happens once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Indices {
    pub binders: Vec<Binder>,
    pub filter: Option<ExprId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Binder {
    pub name: Name,
    pub set: ExprId,
}

/// One statement of a file, without its `;`.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

impl Item {
    pub fn may_declare_functions(&self) -> bool {
        match &self.kind {
            ItemKind::Definition(definition) => definition.parameters.is_some(),
            kind => matches!(kind, ItemKind::UseStandard(_) | ItemKind::UseFile(_)),
        }
    }

    pub fn declared_names(&self) -> Vec<Name> {
        match &self.kind {
            ItemKind::Input(Input { name, .. }) | ItemKind::Definition(Definition { name, .. }) => {
                vec![*name]
            }
            ItemKind::Variables(variables) => {
                variables.names.iter().map(|named| named.name).collect()
            }
            ItemKind::Broken { names, .. } => names.clone(),
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum ItemKind {
    Heading(Section),
    UseStandard(Name),
    UseFile(Name),
    Input(Input),
    Definition(Definition),
    Variables(Variables),
    Solve {
        all: bool,
    },
    Objective {
        maximize: bool,
        value: ExprId,
    },
    SubjectTo,
    Constraint(Constraint),
    /// At the REPL: a constraint if it is a condition, else something to show.
    Bare(ExprId),
    Display(Vec<ExprId>),
    Pragma(Pragma),
    /// A statement with a syntax error, and the names it seems to declare.
    Broken {
        names: Vec<Name>,
        is_use: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberType {
    Int,
    Real,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputKind {
    Number(NumberType),
    Text,
}

#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub kind: InputKind,
    pub name: Name,
    /// The sets in `array[…]`. With none, the value may have any shape.
    pub dimensions: Vec<ExprId>,
    pub prompt: Option<Symbol>,
    pub default: Option<ExprId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    /// The section whose rules apply: `range r = …` is a `Range` wherever it stands.
    pub section: Section,
    pub number_type: Option<NumberType>,
    pub name: Name,
    pub parameters: Option<Vec<Name>>,
    pub indices: Indices,
    pub value: ExprId,
}

#[derive(Clone, Debug)]
pub(crate) struct Variables {
    pub number_type: NumberType,
    pub names: Vec<VariableName>,
    /// The sets in `array[…]`.
    pub dimensions: Vec<ExprId>,
    pub domain: Option<ExprId>,
    pub start: Option<ExprId>,
}

/// `x`, or `t[i in s]`.
#[derive(Clone, Debug)]
pub(crate) struct VariableName {
    pub name: Name,
    pub indices: Box<Indices>,
}

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub name: Option<Name>,
    pub indices: Indices,
    pub condition: ExprId,
}

#[derive(Clone, Debug)]
pub(crate) struct Pragma {
    pub name: Name,
    pub variables: Vec<ExprId>,
    pub value: ExprId,
}
