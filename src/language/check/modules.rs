//! `use`: the standard library and the user's own files.
//!
//! A module is checked once, in a scope of its own. Its names, and those that it uses in turn,
//! then join the scope that used it, except for names that begin with `_`.

use std::path::{Component, Path, PathBuf};

use super::checker::Checker;
use super::fault::{Checked, Fault};
use super::limits::{MAX_MODULE_DEPTH, exceeded};
use super::outside::{Unreadable, beside};
use super::scope::Scope;
use crate::language::source::{Code, FileId, Sources, Span, closest_name};
use crate::language::syntax::tree::Name;

/// The names and texts of the standard modules.
pub(crate) const STANDARD_MODULES: [(&str, &str); 5] = [
    ("linear", include_str!("../../../stdlib/linear.qmod")),
    ("geometry", include_str!("../../../stdlib/geometry.qmod")),
    ("kinematics", include_str!("../../../stdlib/kinematics.qmod")),
    ("complex", include_str!("../../../stdlib/complex.qmod")),
    ("polynomial", include_str!("../../../stdlib/polynomial.qmod")),
];

/// What tells one module from another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum ModuleKey {
    /// The text that was handed to the builder.
    Entry,
    Standard(&'static str),
    File(PathBuf),
}

#[derive(Clone, Debug)]
pub(super) struct Module {
    key: ModuleKey,
    pub file: FileId,
    scope: Scope,
}

/// Finds a function by the look of its definition, so that no module need be parsed.
pub(super) fn standard_module_defining(function: &str) -> Option<&'static str> {
    let definition = format!("\n  {function}(");
    let found = STANDARD_MODULES.iter().find(|(_, text)| text.contains(&definition));
    found.map(|(name, _)| *name).filter(|_| !function.starts_with('_'))
}

/// The standard module that a file is, if any.
pub(super) fn standard_module_of(sources: &Sources, file: FileId) -> Option<&str> {
    sources.file(file).name.strip_prefix("<stdlib>/")?.strip_suffix(".qmod")
}

impl Module {
    pub fn is_complex(&self) -> bool {
        matches!(self.key, ModuleKey::Standard("complex"))
    }
}

impl Checker<'_> {
    pub fn use_standard(&mut self, name: Name) -> Checked<()> {
        let wanted = &self.builder.tree[name.symbol];
        let Some(&(module, text)) = STANDARD_MODULES.iter().find(|module| module.0 == wanted)
        else {
            let names = STANDARD_MODULES.map(|module| module.0);
            let help = match closest_name(wanted, names) {
                Some(closest) => format!("did you mean `{closest}`?"),
                None => format!(
                    "the standard modules are {}; a file is `use \"{wanted}.qmod\";`",
                    names.join(", ")
                ),
            };
            let message = format!("unknown module `{wanted}`");
            return Err(Fault::new(Code::UnknownModule, name.span, message).with_help(help));
        };
        self.import(ModuleKey::Standard(module), name.span, |this| {
            Ok(this.sources.add(format!("<stdlib>/{module}.qmod"), None, text))
        })
    }

    /// The path is relative to the file that names it.
    pub fn use_file(&mut self, written: Name) -> Checked<()> {
        let path = beside(self.sources, written.span.file, &self.builder.tree[written.symbol]);
        let identity = identity_of(&path);
        let is_it = |(_, file): &(_, FileId)| {
            self.sources
                .file(*file)
                .path
                .as_deref()
                .is_some_and(|open| identity_of(open) == identity)
        };
        if let Some(first) = self.open_files.iter().position(is_it) {
            let cycle = self.open_files[first..].iter().chain([&self.open_files[first]]);
            let names: Vec<&str> =
                cycle.map(|(_, file)| self.sources.file(*file).name.as_str()).collect();
            let message = format!("modules use each other in a cycle: {}", names.join(" -> "));
            return Err(Fault::new(Code::ModuleCycle, written.span, message));
        }
        self.import(ModuleKey::File(identity), written.span, |this| {
            this.read_module(path, written.span)
        })
    }

    fn read_module(&mut self, path: PathBuf, span: Span) -> Checked<FileId> {
        let name = path.display().to_string();
        let text =
            self.builder.outside.read(&path, &self.builder.options.files, &mut || false).map_err(
                |cause| {
                    let is_there = matches!(cause, Unreadable::Other(_));
                    let code = if is_there { Code::UnreadableFile } else { Code::UnknownModule };
                    Fault::new(code, span, format!("cannot read the module `{name}`: {cause}"))
                },
            )?;
        Ok(self.sources.add(name, Some(path), &text))
    }

    fn import(
        &mut self,
        key: ModuleKey,
        span: Span,
        read: impl FnOnce(&mut Self) -> Checked<FileId>,
    ) -> Checked<()> {
        let known = self.builder.modules.iter().position(|module| module.key == key);
        let position = match known {
            Some(position) => position,
            None if self.open_files.len() > MAX_MODULE_DEPTH => {
                return Err(exceeded(
                    span,
                    "modules use each other past",
                    MAX_MODULE_DEPTH,
                    "levels",
                ));
            }
            None => {
                let file = read(self)?;
                let outer = std::mem::take(&mut self.builder.scope);
                self.check_file(key.clone(), file);
                let scope = std::mem::replace(&mut self.builder.scope, outer);
                self.builder.modules.push(Module { key, file, scope });
                self.builder.modules.len() - 1
            }
        };
        self.builder.uses.push((span, self.builder.modules[position].file));
        let bindings: Vec<_> = self.builder.modules[position].scope.bindings().collect();
        self.evaluator().spend(bindings.len(), span)?;
        for (symbol, id) in bindings {
            let (imported, present) =
                (&self.builder.declarations[id as usize], self.builder.scope.get(symbol));
            let yields = present.is_some() && imported.is_standard;
            if yields || present == Some(id) || self.builder.tree[symbol].starts_with('_') {
                continue;
            }
            let declared = imported.name.span;
            self.ensure_new(Name { symbol, span })
                .map_err(|fault| fault.with_related(declared, "the module declares it here"))?;
            self.builder.scope.bind(symbol, id);
        }
        Ok(())
    }
}

/// The same for all paths to one file.
fn identity_of(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| without_dots(path))
}

/// Removes `.` and `..` from a path without looking at the disk.
pub(crate) fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            _ => plain.push(component),
        }
    }
    plain
}
