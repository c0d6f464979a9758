//! The values that `--sweep` names.

use crate::check::Builder;
use crate::report::{SweptValue, split_at_outer_commas};
use crate::source::Sources;

pub(super) const MOST_VALUES: usize = 100_000;
const FORMS: &str = "expected NAME=LO..HI:COUNT, NAME=LO..HI:COUNT:log or NAME=A,B,C";

#[derive(Clone, Debug)]
pub(in crate::cli) struct Sweep {
    pub name: String,
    pub values: Vec<SweptValue>,
}

impl Sweep {
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, values) = text.split_once('=').ok_or(FORMS)?;
        let list = split_at_outer_commas(values);
        let texts = match values.split_once("..") {
            _ if name.trim().is_empty() || list.contains(&"") => return Err(FORMS.into()),
            // `../run.csv` is a file's name.
            Some((lo, rest)) if list.len() == 1 && !rest.starts_with(['/', '\\']) => {
                spaced(lo, rest)?
            }
            _ => list.into_iter().map(String::from).collect(),
        };
        let values = texts.into_iter().map(|text| SweptValue { number: evaluate(&text), text });
        Ok(Self { name: name.trim().into(), values: values.collect() })
    }
}

/// As formulas, so that each value is exact. `rest` is what follows the two dots.
fn spaced(lo: &str, rest: &str) -> Result<Vec<String>, String> {
    let (hi, count, is_logarithmic) = match Vec::from_iter(rest.split(':').map(str::trim))[..] {
        [hi, count] => (hi, count, false),
        [hi, count, "log"] => (hi, count, true),
        _ => return Err(FORMS.into()),
    };
    let count = count.parse().ok().filter(|count| (2..=MOST_VALUES).contains(count));
    let steps = count.ok_or(format!("COUNT must be a whole number from 2 to {MOST_VALUES}"))? - 1;
    let [first, last] = [lo, hi].map(|end| evaluate(end).ok_or(format!("`{end}` is not a number")));
    let (first, last) = (first?, last?);
    if is_logarithmic && !(first.min(last) > 0.0 || first.max(last) < 0.0) {
        return Err("for `log`, LO and HI must have one sign, and not be zero".into());
    }
    let value = |step| match is_logarithmic {
        _ if step == 0 => lo.into(),
        _ if step == steps => hi.into(),
        true => format!("({lo})*(({hi})/({lo}))^({step}/{steps})"),
        false => format!("({lo}) + (({hi}) - ({lo}))*{step}/{steps}"),
    };
    Ok((0..=steps).map(value).collect())
}

/// `None` unless the text is one constant number.
fn evaluate(text: &str) -> Option<f64> {
    let (mut sources, mut builder) = (Sources::default(), Builder::default());
    let file = sources.add("", None, &format!("({text}) + 0"));
    let [value] = &builder.enter(&mut sources, file).ok()?.values[..] else { return None };
    let number = builder.model().graph.as_number(value.value).filter(|_| !text.starts_with('['))?;
    Some(number.nearest_double())
}
