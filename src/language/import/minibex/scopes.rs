//! What each name means at a point of a Minibex file.

use rustc_hash::FxHashMap;

use crate::language::import::value::{Shape, Value};

pub(super) enum Symbol {
    /// A constant, a parameter, an iterator or a temporary.
    Value(Value),
    Variable {
        value: Value,
        declaration: usize,
    },
    Function(Function),
}

#[derive(Clone)]
pub(super) struct Function {
    pub name: String,
    pub parameters: Vec<Shape>,
    pub result: Shape,
}

#[derive(Default)]
pub(super) struct Scopes<'a> {
    global: FxHashMap<&'a str, Symbol>,
    /// Innermost last.
    local: Vec<FxHashMap<&'a str, Symbol>>,
}

impl<'a> Scopes<'a> {
    pub fn open(&mut self) {
        self.local.push(FxHashMap::default());
    }

    pub fn close(&mut self) {
        self.local.pop();
    }

    pub fn insert(&mut self, name: &'a str, symbol: Symbol) {
        self.local.last_mut().unwrap_or(&mut self.global).insert(name, symbol);
    }

    pub fn get(&self, name: &str) -> Option<&Symbol> {
        self.local.iter().rev().chain([&self.global]).find_map(|scope| scope.get(name))
    }

    pub fn is_in_innermost(&self, name: &str) -> bool {
        self.local.last().unwrap_or(&self.global).contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.local.iter().chain([&self.global]).flat_map(|scope| scope.keys().copied())
    }
}
