//! A model's file, in qmod or in a peer's format, on its way to the compiler.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::language::import::{Format, Labels, Translation, binary_as_text, translate};
use crate::language::source::{
    Diagnostic, FileId, Patience, ReadError, Sources, decode, read_bytes, read_file,
};

pub(crate) fn read_model_file(path: &Path) -> Result<String, ReadError> {
    read_model(File::open(path)?)
}

/// A binary `.nl` file comes in its text form.
pub(crate) fn read_model(reader: impl Read) -> Result<String, ReadError> {
    let bytes = read_bytes(reader)?;
    match binary_as_text(&bytes) {
        Some(text) => decode(text.map_err(ReadError::DamagedNl)?.as_bytes()),
        None => decode(&bytes),
    }
}

pub(crate) struct ModelText {
    /// The text in qmod: the user's file, or its translation.
    pub file: FileId,
    translation: Option<Translation>,
}

impl ModelText {
    pub fn new(sources: &mut Sources, original: FileId) -> Result<Self, Vec<Diagnostic>> {
        Self::within(sources, original, &[], &Patience::default())
    }

    /// The `given` texts are taken instead of reading those paths.
    pub fn within(
        sources: &mut Sources,
        original: FileId,
        given: &[(PathBuf, String)],
        patience: &Patience,
    ) -> Result<Self, Vec<Diagnostic>> {
        let source = sources.file(original).clone();
        let Some(format) = Format::detect(&source.name, &source.text) else {
            return Ok(Self { file: original, translation: None });
        };
        let stub = source.path.filter(|_| format == Format::Nl);
        let [columns, rows] = ["col", "row"]
            .map(|ending| add_if_present(sources, stub.as_ref()?.with_extension(ending), given));
        let labels = Labels { columns: columns.as_deref(), rows: rows.as_deref() };
        let translation = translate(format, &source.text, original, &labels, patience)
            .map_err(|error| vec![*error])?;
        let file = sources.add(format!("{} (as qmod)", source.name), None, &translation.text);
        Ok(Self { file, translation: Some(translation) })
    }

    pub fn is_translated(&self) -> bool {
        self.translation.is_some()
    }

    /// What results call the variables, if not what the text does.
    pub fn variable_names(&self) -> impl Iterator<Item = &String> {
        self.translation.iter().flat_map(|translation| &translation.variable_names)
    }

    /// The compiler's diagnostics moved to the user's own text, and the translator's after them.
    pub fn located(&self, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let Some(translation) = &self.translation else {
            return diagnostics;
        };
        let moved =
            diagnostics.into_iter().map(|diagnostic| translation.relocate(self.file, diagnostic));
        moved.chain(translation.warnings.iter().cloned()).collect()
    }
}

/// Among the sources, a file is saved with a checkpoint and safe from being overwritten.
fn add_if_present(
    sources: &mut Sources,
    path: PathBuf,
    given: &[(PathBuf, String)],
) -> Option<Arc<str>> {
    let text = match given.iter().find(|given| given.0 == path) {
        Some((_, text)) => text.clone(),
        None => path.is_file().then(|| read_file(&path).ok())??,
    };
    let file = sources.add(path.display().to_string(), Some(path), &text);
    Some(sources.file(file).text.clone())
}
