//! One value of a swept input, as each format shows it.

use serde_json::Value;

use crate::report::csv::field;

#[derive(Clone, Debug)]
pub(crate) struct SweptValue {
    /// As `-D` would give it.
    pub text: String,
    /// The nearest double, unless it is an array, a range or text.
    pub number: Option<f64>,
}

impl SweptValue {
    /// As `-D` reads it, without the quotes that it may have.
    fn unquoted(&self) -> &str {
        let inside = self.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside.unwrap_or(&self.text)
    }

    /// On one line, and with nothing that a terminal would obey.
    pub(super) fn shown(&self) -> String {
        let Some(number) = self.number else {
            let visible = |character: char| match character.is_control() {
                true => character.escape_default().to_string(),
                false => character.to_string(),
            };
            return self.unquoted().chars().map(visible).collect();
        };
        let (whole, rounded) =
            (format!("{number:?}"), format!("{number:.7e}").parse().unwrap_or(number));
        let text = if whole.len() <= 12 { whole } else { format!("≈{rounded:?}") };
        text.trim_end_matches(".0").into()
    }

    pub(super) fn for_json(&self) -> Value {
        let finite = self.number.filter(|number| number.is_finite());
        finite.map_or_else(|| self.unquoted().into(), Value::from)
    }

    pub(super) fn for_csv(&self) -> String {
        self.number.map_or_else(|| field(self.unquoted()), |number| format!("{number:?}"))
    }
}
