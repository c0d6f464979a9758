//! Hover, definitions, completion, symbols and formatting.

use std::collections::BTreeMap;

use lsp_types::{
    CompletionItem, CompletionItemKind, Documentation, Hover, HoverContents, Location,
    MarkupContent, MarkupKind, Position, Range, SymbolKind, TextEdit,
};
use serde_json::json;

use super::analysis::{Analysis, FILE};
use crate::language::check::{Explanation, STANDARD_MODULES};
use crate::language::source::Span;
use crate::language::syntax::{
    CONTEXTUAL_WORDS, Lexeme, Lexer, RESERVED_WORDS, SECTION_HEADINGS, Section, Token, format,
    leading_comment,
};

impl Analysis {
    fn explain(&self, offset: usize) -> Option<(Span, Explanation)> {
        let is_under_cursor = |one: &Lexeme| {
            matches!(one.token, Token::Name | Token::Text) && offset <= one.end as usize
        };
        let span = self.lexemes_up_to(offset).find(is_under_cursor)?.span(FILE);
        Some((span, self.builder.explain(&self.sources, span)?))
    }

    fn lexemes_up_to(&self, offset: usize) -> impl Iterator<Item = Lexeme> {
        Lexer::new(self.text()).take_while(move |lexeme| lexeme.start as usize <= offset)
    }

    pub fn hover(&self, offset: usize) -> Option<Hover> {
        let (span, found) = self.explain(offset)?;
        let value =
            format!("```qmod\n{}\n```\n{}", found.summary, escape_markdown(&found.documentation));
        Some(Hover {
            contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
            range: Some(self.lines.range(span)),
        })
    }

    pub fn definition(&self, offset: usize) -> Option<Location> {
        self.location(self.explain(offset)?.1.declared?.0)
    }

    pub fn completions(&self, offset: usize) -> Vec<CompletionItem> {
        let before: Vec<Lexeme> =
            self.lexemes_up_to(offset).filter(|one| (one.start as usize) < offset).collect();
        let is_being_typed = |last: &Lexeme| {
            offset <= last.end as usize && (last.token == Token::Name || last.token.is_keyword())
        };
        let before = match before.split_last() {
            Some((last, _)) if last.token == Token::Comment && offset <= last.end as usize => {
                return Vec::new();
            }
            Some((last, earlier)) if is_being_typed(last) => earlier,
            _ => &before,
        };
        if before.last().is_some_and(|last| last.token == Token::Use) {
            let module = |(name, text)| {
                described(name, CompletionItemKind::MODULE, None, leading_comment(text))
            };
            return STANDARD_MODULES.map(module).into();
        }
        // The statement's own names stand in for its parameters and indices, since it may not parse yet.
        let statement = before.iter().rev().take_while(|one| one.token != Token::Semicolon);
        let locals = statement
            .filter(|one| one.token == Token::Name)
            .map(|one| plain(one.text(self.text()), CompletionItemKind::VARIABLE));
        let keywords = RESERVED_WORDS
            .iter()
            .chain(CONTEXTUAL_WORDS)
            .filter(|word| !["var", "let"].contains(word));
        let keywords = keywords.map(|word| plain(word, CompletionItemKind::KEYWORD));
        let headings = SECTION_HEADINGS
            .iter()
            .map(|word| plain(&format!("{word}:"), CompletionItemKind::KEYWORD));
        let names = self
            .builder
            .names()
            .into_iter()
            .filter_map(|name| self.builder.explain_name(&self.sources, &name));
        let names = names.map(|found| {
            described(&found.name, kinds(&found).0, Some(found.summary), found.documentation)
        });
        let all = locals.chain(keywords).chain(headings).chain(names);
        let by_label: BTreeMap<_, _> = all.map(|item| (item.label.clone(), item)).collect();
        by_label.into_values().collect()
    }

    pub fn symbols(&self) -> Vec<serde_json::Value> {
        let symbol = |found: Explanation| {
            let (name, statement) = found.declared?;
            Some(json!({
                "name": found.name,
                "detail": found.summary,
                "kind": kinds(&found).1,
                "range": self.lines.range(statement),
                "selectionRange": self.lines.range(name),
            }))
        };
        self.builder.outline(&self.sources, FILE).into_iter().filter_map(symbol).collect()
    }

    /// Text with a syntax error is left alone.
    pub fn formatting(&self) -> Option<Vec<TextEdit>> {
        let tidy = format(&self.sources, FILE).ok()?;
        if tidy == self.text() {
            return Some(Vec::new());
        }
        let everything = Range::new(Position::new(0, 0), self.lines.position(self.text().len()));
        let tidy = if self.text.has_crlf { tidy.replace('\n', "\r\n") } else { tidy };
        Some(vec![TextEdit::new(everything, tidy)])
    }
}

fn kinds(found: &Explanation) -> (CompletionItemKind, SymbolKind) {
    match found.section {
        _ if found.takes_arguments => (CompletionItemKind::FUNCTION, SymbolKind::FUNCTION),
        Some(Section::Variable | Section::Function) => {
            (CompletionItemKind::VARIABLE, SymbolKind::VARIABLE)
        }
        Some(Section::Range | Section::Set) => (CompletionItemKind::ENUM, SymbolKind::ENUM),
        _ => (CompletionItemKind::CONSTANT, SymbolKind::CONSTANT),
    }
}

fn plain(label: &str, kind: CompletionItemKind) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), ..CompletionItem::default() }
}

fn described(
    label: &str,
    kind: CompletionItemKind,
    detail: Option<String>,
    documentation: String,
) -> CompletionItem {
    let documentation = (!documentation.is_empty()).then_some(Documentation::String(documentation));
    CompletionItem { detail, documentation, ..plain(label, kind) }
}

/// A comment is plain text: `a*b*c` is no emphasis, and nothing in it becomes a link or a tag.
fn escape_markdown(text: &str) -> String {
    let escaped =
        |letter| "\\*_`[<&#~".contains(letter).then_some('\\').into_iter().chain([letter]);
    text.chars().flat_map(escaped).collect()
}
