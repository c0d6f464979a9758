//! The values that `--sweep` names.

use qmod_interval::Binary;
use qmod_model::{Number, Rational, Value};

use crate::language::check::Builder;
use crate::language::source::Sources;
use crate::report::{SweptValue, split_at_outer_commas};

pub(super) const MOST_VALUES: usize = 100_000;
const FORMS: &str = "expected NAME=LO..HI:COUNT, NAME=LO..HI:COUNT:log or NAME=A,B,C";

#[derive(Clone, Debug)]
pub(in crate::cli) struct Sweep {
    pub name: String,
    pub values: Vec<SweptValue>,
    /// Whether some values are formulas that nobody wrote.
    is_interpolated: bool,
}

impl Sweep {
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, values) = text.split_once('=').ok_or(FORMS)?;
        let list = split_at_outer_commas(values);
        let (values, is_spaced) = match values.split_once("..") {
            _ if name.trim().is_empty() || list.contains(&"") => return Err(FORMS.into()),
            // `../run.csv` is a file's name.
            Some((lo, rest))
                if list.len() == 1 && !rest.starts_with(['/', '\\']) && !lo.starts_with('"') =>
            {
                (spaced(lo, rest)?, true)
            }
            _ => (list.into_iter().map(|text| swept(text.into(), evaluate(text))).collect(), false),
        };
        Ok(Self {
            name: name.trim().into(),
            is_interpolated: is_spaced && values.len() > 2,
            values,
        })
    }

    /// For an input that is text, however much its values look like numbers.
    pub fn make_text(&mut self) -> Result<(), String> {
        let name = &self.name;
        if self.is_interpolated {
            return Err(format!("`{name}` is text, so list its values: --sweep {name}=A,B,C"));
        }
        for value in &mut self.values {
            value.number = None;
        }
        Ok(())
    }
}

fn swept(text: String, number: Option<Number>) -> SweptValue {
    SweptValue { text, number: number.as_ref().map(Number::nearest_double) }
}

/// As formulas, so that each value is exact. `rest` is what follows the two dots.
fn spaced(lo: &str, rest: &str) -> Result<Vec<SweptValue>, String> {
    let (hi, count, is_logarithmic) = match Vec::from_iter(rest.split(':').map(str::trim))[..] {
        [hi, count] => (hi, count, false),
        [hi, count, "log"] => (hi, count, true),
        _ => return Err(FORMS.into()),
    };
    let count = count.parse().ok().filter(|count| (2..=MOST_VALUES).contains(count));
    let steps = count.ok_or(format!("COUNT must be a whole number from 2 to {MOST_VALUES}"))? - 1;
    let [first, last] = [lo, hi].map(|end| evaluate(end).ok_or(format!("`{end}` is not a number")));
    let (first, last) = (first?, last?);
    let is_of_one_sign =
        first.sign() == last.sign() && first.sign().is_some_and(|sign| sign.is_ne());
    if is_logarithmic && !is_of_one_sign {
        return Err("for `log`, LO and HI must have one sign, and not be zero".into());
    }
    // Compiling each formula would take too long for a sweep that is soon stopped.
    let (span, ratio) = (&last + &-&first, Value::quotient(&last, &first));
    let value = |step: usize| {
        let share = Number::Exact(Rational::from(step) / Rational::from(steps));
        match is_logarithmic {
            _ if step == 0 => swept(lo.into(), Some(first.clone())),
            _ if step == steps => swept(hi.into(), Some(last.clone())),
            true => {
                let factor = ratio.then(|ratio| Value::binary(Binary::Pow, ratio, &share));
                let number = factor.number().map(|factor| &first * factor);
                swept(format!("({lo})*(({hi})/({lo}))^({step}/{steps})"), number)
            }
            false => {
                let number = &first + &(&span * &share);
                swept(format!("({lo}) + (({hi}) - ({lo}))*{step}/{steps}"), Some(number))
            }
        }
    };
    Ok((0..=steps).map(value).collect())
}

/// `None` unless the text is one constant number.
fn evaluate(text: &str) -> Option<Number> {
    let (mut sources, mut builder) = (Sources::default(), Builder::default());
    let file = sources.add("", None, &format!("({text}) + 0"));
    let [value] = &builder.enter(&mut sources, file).ok()?.values[..] else { return None };
    builder.model().graph.as_number(value.value).filter(|_| !text.starts_with('[')).cloned()
}
