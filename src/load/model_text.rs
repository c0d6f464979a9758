//! A model's file, in qmod or in a peer's format, on its way to the compiler.

use crate::import::{Format, Translation, translate};
use crate::source::{Diagnostic, FileId, Patience, Sources};

pub(crate) struct ModelText {
    /// The text in qmod: the user's file, or its translation.
    pub file: FileId,
    translation: Option<Translation>,
}

impl ModelText {
    pub fn new(sources: &mut Sources, original: FileId) -> Result<Self, Vec<Diagnostic>> {
        Self::within(sources, original, &Patience::default())
    }

    pub fn within(
        sources: &mut Sources,
        original: FileId,
        patience: &Patience,
    ) -> Result<Self, Vec<Diagnostic>> {
        let source = sources.file(original);
        let Some(format) = Format::detect(&source.name, &source.text) else {
            return Ok(Self { file: original, translation: None });
        };
        let translation =
            translate(format, &source.text, original, patience).map_err(|error| vec![*error])?;
        let file = sources.add(format!("{} (as qmod)", source.name), None, &translation.text);
        Ok(Self { file, translation: Some(translation) })
    }

    pub fn is_translated(&self) -> bool {
        self.translation.is_some()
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
