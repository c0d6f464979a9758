//! What an editor asks about a checked file.

use super::builder::Builder;
use super::builtins::Builtin;
use super::describe::describe_builtin;
use super::resolve::Meaning;
use super::scope::{Content, Declaration, DeclarationId};
use crate::language::source::{FileId, Sources, Span};
use crate::language::syntax::{Section, leading_comment};

/// A name, explained.
pub(crate) struct Explanation {
    pub name: String,
    /// One line, in the language's own notation.
    pub summary: String,
    pub documentation: String,
    /// `None` for a built-in name, a parameter or an index.
    pub section: Option<Section>,
    pub takes_arguments: bool,
    /// The name where it is declared, and the statement that declares it.
    pub declared: Option<(Span, Span)>,
}

/// A name in a text, where it is declared or used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mention {
    pub span: Span,
    /// `None` for a built-in name.
    pub declared: Option<Span>,
    /// It is a parameter or an index.
    pub is_local: bool,
}

impl Builder {
    /// In all the files of a draft, in order. A local name that is never used has none.
    pub fn mentions(&self) -> Vec<Mention> {
        let of = |span, declared, is_local| Mention { span, declared, is_local };
        let declarations = self.declarations.iter().map(|one| one.name.span);
        let mut mentions: Vec<_> = declarations.map(|span| of(span, Some(span), false)).collect();
        for (id, meaning) in self.tree.ids().zip(&self.meanings) {
            let span = self.tree[id].span;
            match *meaning {
                Meaning::None => {}
                Meaning::Builtin(_) => mentions.push(of(span, None, false)),
                Meaning::Declared(id) => {
                    mentions.push(of(span, Some(self.declarations[id as usize].name.span), false));
                }
                Meaning::Local { declared_at: start, .. } => {
                    let declared = Span { start, end: start + (span.end - span.start), ..span };
                    mentions.extend([span, declared].map(|span| of(span, Some(declared), true)));
                }
            }
        }
        mentions.sort_by_key(|mention| (mention.span.file, mention.span.start));
        mentions.dedup();
        mentions
    }

    /// Explains the name, or the module's name or path, that is written at `span`.
    pub fn explain(&self, sources: &Sources, span: Span) -> Option<Explanation> {
        let name = sources.snippet(span);
        if let Some(&(_, module)) = self.uses.iter().find(|(written, _)| *written == span) {
            let start = Span::new(module, 0..0);
            let documentation = leading_comment(&sources.file(module).text);
            return Some(Explanation::plain(
                name,
                (format!("use {name}"), documentation),
                Some(start),
            ));
        }
        if let Some(declaration) = self.declarations.iter().find(|one| one.name.span == span) {
            return Some(self.explain_declaration(sources, declaration));
        }
        let written_here = self.tree.ids().filter(|&id| self.tree[id].span == span);
        let mut meanings = written_here.filter_map(|id| self.meanings.get(id.index()));
        match meanings.find(|meaning| !matches!(meaning, Meaning::None)) {
            Some(&Meaning::Local { declared_at, .. }) => {
                let start = declared_at as usize;
                let declared = Span::new(span.file, start..start + name.len());
                let words = (name.to_owned(), "A parameter or an index.".to_owned());
                Some(Explanation::plain(name, words, Some(declared)))
            }
            Some(&Meaning::Declared(id)) => Some(self.explain_id(sources, id)),
            Some(Meaning::Builtin(_)) => Explanation::builtin(name),
            // A statement with a syntax error has no tree, but its names are likely the file's.
            _ => self.explain_name(sources, name),
        }
    }

    /// Explains a name as it stands at the end of the file.
    pub fn explain_name(&self, sources: &Sources, name: &str) -> Option<Explanation> {
        match self.tree.symbol(name).and_then(|symbol| self.scope.get(symbol)) {
            Some(id) => Some(self.explain_id(sources, id)),
            None => Explanation::builtin(name),
        }
    }

    /// What one file declares, in order.
    pub fn outline(&self, sources: &Sources, file: FileId) -> Vec<Explanation> {
        let own = self.declarations.iter().filter(|one| one.name.span.file == file);
        own.map(|one| self.explain_declaration(sources, one)).collect()
    }

    /// The first `use` of a module.
    pub fn use_of(&self, module: FileId) -> Option<Span> {
        self.uses.iter().find(|(_, used)| *used == module).map(|(written, _)| *written)
    }

    fn explain_id(&self, sources: &Sources, id: DeclarationId) -> Explanation {
        self.explain_declaration(sources, &self.declarations[id as usize])
    }

    fn explain_declaration(&self, sources: &Sources, declaration: &Declaration) -> Explanation {
        let (summary, documentation) = self.describe_declaration(sources, declaration);
        Explanation {
            name: self.tree[declaration.name.symbol].to_owned(),
            summary,
            documentation,
            section: Some(declaration.section),
            takes_arguments: matches!(declaration.content, Content::Function { .. }),
            declared: Some((declaration.name.span, declaration.statement)),
        }
    }
}

impl Explanation {
    fn plain(
        name: &str,
        (summary, documentation): (String, String),
        declared: Option<Span>,
    ) -> Self {
        Self {
            name: name.to_owned(),
            summary,
            documentation,
            section: None,
            takes_arguments: false,
            declared: declared.map(|span| (span, span)),
        }
    }

    fn builtin(name: &str) -> Option<Self> {
        let builtin = Builtin::named(name)?;
        let plain = Self::plain(name, describe_builtin(name, builtin), None);
        Some(Self { takes_arguments: builtin.arity().is_some(), ..plain })
    }
}
