//! A compiled model, with its insides hidden.

/// A compiled model, ready to be solved.
#[derive(Clone, Debug, Default)]
pub struct Model(pub(super) qmod_model::Model);

impl Model {
    /// The names of the scalar variables, in the order of a box's bounds.
    pub fn variable_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.variable_names()
    }

    /// The labels of the `Display` expressions, in the order of a box's `display`.
    pub fn display_labels(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.display_labels()
    }
}

/// The tests of the inner crates compile their models with this one. Its users cannot name the target.
#[doc(hidden)]
impl From<Model> for qmod_model::Model {
    fn from(model: Model) -> Self {
        model.0
    }
}
