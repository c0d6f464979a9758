//! A saved search holds only for the numbers that its tables gave when it was made.

use std::path::Path;

use qmod_model::Model;
use qmod_solver::State;

use super::Checkpoint;
use crate::language::table::{Pace, reads_as_under_first_rules};

/// What a checkpoint was made under, if it does not say.
pub(super) const FIRST_TABLE_RULES: u32 = 1;
/// Raise this whenever a table that was read before comes to give other numbers.
pub(crate) const TABLE_RULES: u32 = 2;

impl Checkpoint {
    /// The paths and texts of the files besides modules, unless today's rules read them.
    pub fn tables_under_other_rules(&self) -> impl Iterator<Item = (&String, &String)> {
        let is_module = |path| Path::new(path).extension().is_some_and(|ending| ending == "qmod");
        let files = self.recipe.modules.iter();
        files.filter(move |&(path, _)| self.table_rules != TABLE_RULES && !is_module(path))
    }

    /// The path of a table that may have given other numbers than it does today.
    pub fn doubtful_table(&self, pace: &mut Pace) -> Option<String> {
        let mut tables = self.tables_under_other_rules();
        let doubtful = tables.find(|(_, text)| {
            self.table_rules != FIRST_TABLE_RULES || !reads_as_under_first_rules(text, pace)
        });
        doubtful.map(|(path, _)| path.clone())
    }

    /// A part becomes a whole search, since nothing says where the other parts lay.
    pub fn restart(&mut self, model: &Model) {
        (self.state, self.status, self.lineage) = (State::start(model), None, Vec::new());
    }
}
