//! What a caller may choose about a search.

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::time::Duration;

use qmod_solver::{Filter, LpBackend, Quadrify};

use super::ArgumentError;
use crate::language::load::settings::Setting;

/// How to search. Start from [`Settings::default`] and set the fields that matter.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// A box is at most this times `max(1, least magnitude)` wide. By default 1e-8, and coarser
    /// when there are fewer equations than variables; [`Outcome`](super::Outcome) says which.
    pub precision: Option<f64>,
    /// The objective's enclosure is at most this times `max(1, least magnitude)` wide.
    /// By default 1e-6.
    pub gap: Option<f64>,
    /// Enclose every global optimiser, not just one.
    pub all_optima: bool,
    /// Stop at the first proved solution.
    pub first: bool,
    /// Stop after this long.
    pub time_limit: Option<Duration>,
    /// Stop after finding this many boxes. By default 250,000, and fewer for large models.
    pub max_boxes: Option<usize>,
    /// By default, one for each core.
    pub threads: Option<NonZeroUsize>,
    /// How boxes are narrowed between splits.
    pub filter: Filter,
    /// How Quad factorises a product into pairs.
    pub quadrify: Quadrify,
    /// The simplex behind Quad.
    pub lp: LpBackend,
}

impl Settings {
    /// Sets a field as the pragma `name = value` does. An error changes nothing.
    ///
    /// ```
    /// let mut settings = qmod::Settings::default();
    /// settings.set("time_limit", 2.5)?;
    /// settings.set("filter", "box+quad")?;
    /// assert_eq!(settings.time_limit, Some(std::time::Duration::from_millis(2500)));
    /// assert_eq!(settings.filter, qmod::Filter::BoxQuad);
    /// assert!(settings.set("threads", 0).is_err());
    /// # Ok::<(), qmod::ArgumentError>(())
    /// ```
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<(), ArgumentError> {
        let setting = Setting::named(name).map_err(ArgumentError)?;
        let mut inner = self.to_inner();
        setting.set(&mut inner, &value.to_string()).map_err(ArgumentError)?;
        *self = Self::of(inner);
        Ok(())
    }

    pub(super) fn of(settings: qmod_solver::Settings) -> Self {
        let qmod_solver::Settings {
            precision,
            gap,
            all_optima,
            first,
            time_limit,
            max_boxes,
            threads,
            filter,
            quadrify,
            lp,
        } = settings;
        Self {
            precision,
            gap,
            all_optima,
            first,
            time_limit,
            max_boxes,
            threads,
            filter,
            quadrify,
            lp,
        }
    }

    pub(super) fn to_inner(&self) -> qmod_solver::Settings {
        let Self {
            precision,
            gap,
            all_optima,
            first,
            time_limit,
            max_boxes,
            threads,
            filter,
            quadrify,
            lp,
        } = *self;
        qmod_solver::Settings {
            precision,
            gap,
            all_optima,
            first,
            time_limit,
            max_boxes,
            threads,
            filter,
            quadrify,
            lp,
        }
    }
}
