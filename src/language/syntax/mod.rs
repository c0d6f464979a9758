//! From text to a syntax tree, and back to tidy text.

mod actions;
mod comments;
mod explain;
mod foreign;
mod format;
mod fresh_names;
mod headings;
mod lexer;
mod parser;
mod reader;
mod skeleton;
mod statements;
mod token;
pub(crate) mod tree;
mod words;

lalrpop_util::lalrpop_mod!(grammar);

pub(crate) use comments::{doc_comment, leading_comment, one_line};
pub(crate) use foreign::intended_goal;
pub(crate) use format::format;
pub(crate) use fresh_names::FreshNames;
pub(crate) use lexer::{Lexeme, Lexer, continues_name, starts_name};
pub(crate) use reader::{Context, MAX_ERRORS, Reader, declared_names, parse_expression, skim};
pub(crate) use token::Token;
pub(crate) use words::{
    BUILTIN_CONSTANTS, BUILTIN_FUNCTIONS, CONTEXTUAL_WORDS, RESERVED_WORDS, SECTION_HEADINGS,
    Section,
};
