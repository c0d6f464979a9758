//! The file of `--debug-solution`: a value for each variable, as `x = 1/3`.

use std::path::Path;

use qmod_interval::Interval;
use qmod_model::Model;
use rustc_hash::FxHashMap;

use super::Failure;
use crate::language::source::{closest_name, read_file};

/// A decimal with so many significant digits is taken to be rounded in its last.
const ROUNDED_DIGITS: usize = 8;

/// Encloses the point.
pub(super) fn read_point(path: &Path, model: &Model) -> Result<Vec<Interval>, Failure> {
    let text = read_file(path).map_err(|error| Failure::file("read", path, error))?;
    parse(&text, model).map_err(|cause| Failure::file("read", path, cause))
}

fn parse(text: &str, model: &Model) -> Result<Vec<Interval>, String> {
    let slots: FxHashMap<&str, usize> = model.variable_names().zip(0..).collect();
    let mut point = vec![None; slots.len()];
    for (line, number) in text.lines().zip(1..) {
        let code = line.split('#').next().and_then(|code| code.split("//").next()).unwrap_or("");
        for entry in code.split(';').filter(|entry| !entry.trim().is_empty()) {
            let (name, value) = entry
                .split_once('=')
                .ok_or(format!("line {number} is not of the form `x = 1/3`"))?;
            let name: String = name.split_whitespace().collect();
            let &slot = slots.get(name.as_str()).ok_or_else(|| {
                let close = closest_name(&name, model.variable_names());
                let advice = close.map(|close| format!("; did you mean `{close}`?"));
                format!(
                    "line {number}: there is no variable `{name}`{}",
                    advice.unwrap_or_default()
                )
            })?;
            let value = enclose(value.trim())
                .ok_or(format!("line {number}: the value of `{name}` is not a constant"))?;
            if point[slot].replace(value).is_some() {
                return Err(format!("line {number} gives `{name}` a second value"));
            }
        }
    }
    let values = point.into_iter().zip(model.variable_names());
    values.map(|(value, name)| value.ok_or(format!("it gives `{name}` no value"))).collect()
}

fn enclose(constant: &str) -> Option<Interval> {
    let text = format!("Constant: c = {constant}; Variable: x in [c..c]; Body: solve system all");
    let value = *Model::from(crate::compile(&text).ok()?).outer_box().first()?;
    let mantissa = constant.split(['e', 'E']).next()?;
    let digits =
        mantissa.chars().filter(char::is_ascii_digit).skip_while(|&digit| digit == '0').count();
    let is_rounded =
        constant.parse::<f64>().is_ok() && mantissa.contains('.') && digits >= ROUNDED_DIGITS;
    Some(if is_rounded {
        value.widened(value.magnitude() * 0.1_f64.powf(digits as f64 - 1.0))
    } else {
        value
    })
}
