//! Where a name is used, and renaming it: in its file, its modules, and the files that use it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types::{Location, Range, TextEdit, Uri};
use serde_json::{Value, json};

use super::analysis::{Analysis, FILE, Surroundings, Text};
use super::places::{Lines, uri_of_path};
use crate::language::check::{Mention, without_dots};
use crate::language::source::{FileId, Span, read_file};
use crate::language::syntax::{Lexer, RESERVED_WORDS, Section, Token};

/// The search for a module's users looks at no more files and folders than this.
const MOST_ENTRIES: usize = 50_000;

/// A declaration, as all analyses know it: by its file's name, and its offset there.
type Identity = (PathBuf, u32);

impl Analysis {
    pub fn references(
        &self,
        offset: usize,
        with_declaration: bool,
        surroundings: &Surroundings,
    ) -> Option<Vec<Location>> {
        let mention = self.mention_at(offset)?;
        let (target, users) = (self.identity(mention.declared?), self.users(mention, surroundings));
        let places = places(users.iter().chain([self]), &target, with_declaration, surroundings);
        let locations = places.into_values().flat_map(|(uri, ranges)| {
            ranges.into_iter().map(move |range| Location::new(uri.clone(), range))
        });
        Some(locations.collect())
    }

    pub fn renameable(&self, offset: usize) -> Result<Range, String> {
        self.own_name_at(offset).map(|(mention, _)| self.lines.range(mention.span))
    }

    /// Refuses whatever might change a model's meaning.
    pub fn rename(
        &self,
        offset: usize,
        name: &str,
        surroundings: &Surroundings,
    ) -> Result<Value, String> {
        let (mention, target) = self.own_name_at(offset)?;
        let is_one_name =
            Lexer::new(name).map(|one| (one.token, one.text(name))).eq([(Token::Name, name)]);
        if !is_one_name || RESERVED_WORDS.contains(&name) {
            return Err(format!("`{name}` cannot be a name"));
        }
        let users = self.users(mention, surroundings);
        let files = || users.iter().chain([self]);
        if name != self.sources.snippet(mention.span) {
            files().try_for_each(|file| file.check_free(name, &target, mention.is_local))?;
        }
        let places = places(files(), &target, true, surroundings);
        if name.starts_with('_') && places.len() > 1 {
            return Err(format!("`{name}` would be hidden from the files that use it"));
        }
        let edits = places.into_iter().map(|(uri, (_, ranges))| {
            (uri, Vec::from_iter(ranges.into_iter().map(|range| TextEdit::new(range, name.into()))))
        });
        Ok(json!({ "changes": BTreeMap::from_iter(edits) }))
    }

    fn mention_at(&self, offset: usize) -> Option<Mention> {
        let is_here =
            |span: Span| span.file == FILE && (span.start..=span.end).contains(&(offset as u32));
        self.builder.mentions().into_iter().find(|mention| is_here(mention.span))
    }

    fn own_name_at(&self, offset: usize) -> Result<(Mention, Identity), String> {
        let mention = self.mention_at(offset).ok_or("there is no declared name here")?;
        let is_own = |span: &Span| span.file == FILE || self.sources.file(span.file).path.is_some();
        let declared = mention.declared.filter(is_own).ok_or("this name belongs to qmod itself")?;
        Ok((mention, self.identity(declared)))
    }

    fn identity(&self, declared: Span) -> Identity {
        (without_dots(Path::new(&self.sources.file(declared.file).name)), declared.start)
    }

    fn mentions_of(&self, target: &Identity) -> Vec<Mention> {
        let mut mentions = self.builder.mentions();
        let is_target =
            |declared: Span| declared.start == target.1 && self.identity(declared) == *target;
        mentions.retain(|mention| mention.declared.is_some_and(is_target));
        mentions
    }

    /// The new name must not capture another, nor be captured.
    fn check_free(&self, name: &str, target: &Identity, is_local: bool) -> Result<(), String> {
        let (own, file) = (self.mentions_of(target), &self.sources.file(FILE).name);
        if !own.is_empty() && self.has_unread_statements {
            return Err(format!("mend the errors in {file} first, or some uses would be missed"));
        }
        let shares_statement = |other: Span| {
            own.iter().filter(|one| one.span.file == other.file).any(|one| {
                let between = one.span.start.min(other.start)..one.span.start.max(other.start);
                let text =
                    self.sources.snippet(Span { start: between.start, end: between.end, ..other });
                !Lexer::new(text).any(|lexeme| lexeme.token == Token::Semicolon)
            })
        };
        let clashes = |other: &Mention| {
            let is_own_file =
                other.span.file == FILE || self.sources.file(other.span.file).path.is_some();
            let is_global = !is_local && !other.is_local && !own.is_empty();
            is_own_file
                && self.sources.snippet(other.span) == name
                && (is_global || shares_statement(other.span))
        };
        match self.builder.mentions().iter().any(clashes) {
            true => Err(format!("`{name}` is already in use in {file}")),
            false => Ok(()),
        }
    }

    /// The other files that may see the name, open or not. Only a module has any.
    fn users(&self, mention: Mention, surroundings: &Surroundings) -> Vec<Self> {
        let declaring = mention.declared.filter(|_| !mention.is_local);
        let Some(file) = declaring.map(|span| self.sources.file(span.file)) else {
            return Vec::new();
        };
        let is_model = Lexer::new(&file.text).any(|one| one.token == Token::Heading(Section::Body));
        let Some(folder) = file.path.as_deref().filter(|_| !is_model).and_then(Path::parent) else {
            return Vec::new();
        };
        let folders = surroundings.folders.iter().map(AsRef::as_ref).chain([folder]);
        let is_hidden = |entry: &walkdir::DirEntry| {
            entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let entries = folders.flat_map(|folder| {
            walkdir::WalkDir::new(folder)
                .into_iter()
                .filter_entry(|entry| !is_hidden(entry))
                .take(MOST_ENTRIES)
        });
        let on_disk = entries.flatten().map(walkdir::DirEntry::into_path);
        let on_disk = on_disk.filter(|path| {
            path.extension().is_some_and(|ending| ending == "qmod") && path.is_file()
        });
        let open = surroundings.open.iter().filter_map(|text| text.path.clone());
        let paths: BTreeSet<PathBuf> =
            on_disk.chain(open).map(|path| without_dots(&path)).collect();
        let wanted = paths.into_iter().take_while(|_| !surroundings.interrupt.is_raised());
        let texts =
            wanted.filter(|path| Some(path) != self.text.path.as_ref()).filter_map(|path| {
                match surroundings.open_at(&path) {
                    Some(open) => Some(open.clone()),
                    None => Some(Text::new(uri_of_path(&path)?, None, &read_file(&path).ok()?)),
                }
            });
        let name = self.sources.snippet(mention.span);
        let texts =
            texts.filter(|text| text.content().contains(name) && text.content().contains("use"));
        texts.map(|text| Self::of(text, surroundings)).collect()
    }
}

/// The ranges in each file, by its URI. A file that several models use is counted once.
fn places<'a>(
    analyses: impl Iterator<Item = &'a Analysis>,
    target: &Identity,
    with_declaration: bool,
    surroundings: &Surroundings,
) -> BTreeMap<String, (Uri, Vec<Range>)> {
    let mut places = BTreeMap::new();
    for analysis in analyses {
        let mut by_file: BTreeMap<FileId, Vec<Span>> = BTreeMap::new();
        for Mention { span, declared, .. } in analysis.mentions_of(target) {
            if with_declaration || declared != Some(span) {
                by_file.entry(span.file).or_default().push(span);
            }
        }
        for (file, spans) in by_file {
            let source = analysis.sources.file(file);
            // An editor knows an open file by its own spelling of the URI.
            let open =
                source.path.as_ref().and_then(|path| surroundings.open_at(&without_dots(path)));
            let uri = open
                .map(|open| open.uri.clone())
                .or_else(|| Some(analysis.location(spans[0])?.uri));
            let Some(uri) = uri else { continue };
            let lines = Lines::new(&source.text);
            let ranges = spans.into_iter().map(|span| lines.range(span)).collect();
            places.insert(uri.to_string(), (uri, ranges));
        }
    }
    places
}
