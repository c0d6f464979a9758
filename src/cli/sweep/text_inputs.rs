//! Which inputs are text. A value such as `2024-01-05` does not tell.

use crate::language::source::{FileId, Patience, Sources};
use crate::language::syntax::tree::{InputKind, ItemKind, Tree};
use crate::language::syntax::{Context, Reader};

/// The names of those that a compiled model and its modules declare.
pub(super) fn text_inputs(sources: &Sources, patience: &Patience) -> Vec<String> {
    let mut names = Vec::new();
    // Long tables are among the sources too, and few of them have the word.
    for (file, source) in (0..).map(FileId).zip(sources.files()) {
        let (mut tree, mut reader) =
            (Tree::default(), Reader::new(file, &source.text, Context::File));
        reader.patience = patience.clone();
        let may_have_one = source.text.contains("text");
        while may_have_one && reader.parsed.errors.is_empty() && reader.advance(&mut tree) {
            for item in reader.parsed.items.drain(..) {
                if let ItemKind::Input(input) = item.kind
                    && matches!(input.kind, InputKind::Text)
                {
                    names.push(tree[input.name.symbol].to_owned());
                }
            }
            tree.truncate(0);
        }
    }
    names
}
