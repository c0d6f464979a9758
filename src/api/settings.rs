//! Settings by name.

use std::fmt::Display;

use super::ArgumentError;
use crate::load::settings::Setting;
use crate::search::Settings;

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
        setting.set(self, &value.to_string()).map_err(ArgumentError)
    }
}
