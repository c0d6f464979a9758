//! What the unit tests share.

use qmod_model::Model;

pub(crate) fn compiled(text: &str) -> Model {
    crate::compile(text).unwrap_or_else(|error| panic!("{error}\n{text}")).into()
}
