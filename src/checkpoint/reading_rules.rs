//! A saved search holds only for the model that its files were read as when it was made.

use std::path::Path;

use qmod_model::Model;
use qmod_solver::State;

use super::Checkpoint;
use crate::language::import::departs_from_ampl_order;
use crate::language::load::{Problem, Recipe};
use crate::language::source::{Need, Patience};
use crate::language::table::{Pace, reads_as_under_first_rules};

/// What a checkpoint was made under, if it does not say.
pub(super) const FIRST_READING_RULES: u32 = 1;
/// Raise this whenever a file that was read before comes to mean something else.
pub(crate) const READING_RULES: u32 = 2;

impl Checkpoint {
    /// The paths and texts of the files besides modules, unless today's rules read them.
    pub fn tables_under_other_rules(&self) -> impl Iterator<Item = (&String, &String)> {
        let is_module = |path| Path::new(path).extension().is_some_and(|ending| ending == "qmod");
        let files = self.recipe.modules.iter();
        files.filter(move |&(path, _)| self.reading_rules != READING_RULES && !is_module(path))
    }

    /// What may have been read otherwise than it is today, in words for a message.
    pub fn doubtful_reading(&self, problem: &Problem, patience: &Patience) -> Option<String> {
        let (Recipe { name, text, .. }, is_first) =
            (&self.recipe, self.reading_rules == FIRST_READING_RULES);
        if is_first && departs_from_ampl_order(name, text, patience) {
            return Some(format!("other variables as integers in `{}`", name.escape_debug()));
        }
        if problem.columns.is_empty() {
            return None;
        }
        let must_stop = &mut || patience.is_spent(Need::Optional);
        let pace = &mut Pace::new(must_stop);
        let mut tables = self.tables_under_other_rules();
        let (path, _) =
            tables.find(|(_, text)| !is_first || !reads_as_under_first_rules(text, pace))?;
        Some(format!("other numbers from the table `{}`", path.escape_debug()))
    }

    /// A part becomes a whole search, since nothing says where the other parts lay.
    pub fn restart(&mut self, model: &Model) {
        (self.state, self.status, self.lineage) = (State::start(model), None, Vec::new());
    }
}
