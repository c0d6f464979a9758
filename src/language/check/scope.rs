//! Declarations, and the names by which a file knows them.

use rustc_hash::FxHashMap;

use super::value::Value;
use crate::language::source::Span;
use crate::language::syntax::Section;
use crate::language::syntax::tree::{ExprId, Name, Symbol};

/// A position in the builder's declarations.
pub(super) type DeclarationId = u32;

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub name: Name,
    /// The whole statement.
    pub statement: Span,
    pub section: Section,
    pub content: Content,
    /// It comes from the standard library, and a model may reuse its name.
    pub is_standard: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Value(Value),
    Function {
        parameters: Vec<Name>,
        body: ExprId,
    },
    /// Its statement had an error.
    Broken,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    bindings: FxHashMap<Symbol, DeclarationId>,
    /// Each binding in order, with the one that it hid.
    history: Vec<(Symbol, Option<DeclarationId>)>,
}

impl Scope {
    pub fn get(&self, symbol: Symbol) -> Option<DeclarationId> {
        self.bindings.get(&symbol).copied()
    }

    pub fn bind(&mut self, symbol: Symbol, declaration: DeclarationId) {
        let hidden = self.bindings.insert(symbol, declaration);
        self.history.push((symbol, hidden));
    }

    /// In the order of their names' first binding.
    pub fn bindings(&self) -> impl Iterator<Item = (Symbol, DeclarationId)> {
        let first_bindings = self.history.iter().filter(|(_, hidden)| hidden.is_none());
        first_bindings.map(|(symbol, _)| (*symbol, self.bindings[symbol]))
    }

    pub fn len(&self) -> usize {
        self.history.len()
    }

    /// Undoes all but the first `len` bindings.
    pub fn truncate(&mut self, len: usize) {
        for (symbol, hidden) in self.history.drain(len..).rev() {
            match hidden {
                Some(declaration) => self.bindings.insert(symbol, declaration),
                None => self.bindings.remove(&symbol),
            };
        }
    }
}
