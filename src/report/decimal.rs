//! Decimals rounded outward, so that what a reader sees is still an enclosure.

use crate::interval::Interval;

/// Significant digits, unless the precision or close boxes call for more.
pub(crate) const USUAL_DIGITS: usize = 8;
/// Enough to tell any two doubles apart.
pub(super) const MOST_DIGITS: usize = 17;
/// No double has more significant digits when written out in full.
const EXACT_DIGITS: usize = 767;
const GUARD_DIGITS: &str = "0000";

#[derive(Clone, Copy, PartialEq)]
enum Toward {
    Below,
    Above,
}

/// `[lo, hi]` with at most `digits` significant digits, or one number when that is exact.
pub(crate) fn enclosure(interval: Interval, digits: usize) -> String {
    let is_noise_around_zero = interval.contains(0.0) && interval.magnitude() < 1e-9;
    let digits = if is_noise_around_zero { 2 } else { digits };
    let lo = rounded(interval.lo, digits, Toward::Below);
    let hi = rounded(interval.hi, digits, Toward::Above);
    if lo == hi { lo } else { format!("[{lo}, {hi}]") }
}

/// The digits that show a difference of `relative` times a number's size.
pub(super) fn digits_to_show(relative: f64) -> usize {
    ((-relative.log10()).ceil() as usize).clamp(USUAL_DIGITS, MOST_DIGITS)
}

/// `1,234,567`.
pub(crate) fn grouped(count: u64) -> String {
    let mut text = count.to_string();
    for position in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(position, ',');
    }
    text
}

/// `1 box`, `2 boxes`.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count as u64), if count == 1 { one } else { many })
}

fn rounded(x: f64, digits: usize, toward: Toward) -> String {
    if x == 0.0 || !x.is_finite() {
        return (x + 0.0).to_string();
    }
    // Cutting the full expansion rounds toward zero. So does cutting a short one, which is far
    // quicker to get, unless its rounding may have carried into the figures that are kept.
    let mut exact = format!("{:.*e}", digits - 1 + GUARD_DIGITS.len(), x.abs());
    if exact[digits + 1..].starts_with(GUARD_DIGITS) {
        exact = format!("{:.*e}", EXACT_DIGITS, x.abs());
    }
    let (mantissa, exponent) = exact.split_once('e').expect("`{:e}` writes an exponent");
    let exponent: i32 = exponent.parse().expect("the exponent is a whole number");
    let mut figures = mantissa.bytes().filter(u8::is_ascii_digit).map(|byte| byte - b'0');
    let mut kept = figures.by_ref().take(digits).fold(0, |sum, next| 10 * sum + u64::from(next));
    let is_away_from_zero = (x > 0.0) == (toward == Toward::Above);
    if is_away_from_zero && figures.any(|figure| figure != 0) {
        kept += 1;
    }
    let kept = kept.to_string();
    let carry = (kept.len() - digits) as i32;
    let sign = if x < 0.0 { "-" } else { "" };
    format!("{sign}{}", place_point(kept.trim_end_matches('0'), exponent + carry))
}

/// Writes the number whose first figure stands for `10^exponent`.
fn place_point(figures: &str, exponent: i32) -> String {
    match exponent {
        -4..0 => format!("0.{}{figures}", "0".repeat((-exponent - 1) as usize)),
        0..9 => match figures.split_at_checked(exponent as usize + 1) {
            Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
            _ => format!("{figures:0<width$}", width = exponent as usize + 1),
        },
        _ => format!("{}e{exponent}", place_point(figures, 0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::Rational;

    #[test]
    fn bounds_are_rounded_outward_and_written_plainly() {
        for (lo, hi, text) in [
            (1.0 / 3.0, 1.0 / 3.0, "[0.33333333, 0.33333334]"),
            // The double nearest to 0.1 lies above it, and the one nearest to 0.6 below.
            (0.1, 0.1, "[0.1, 0.10000001]"),
            (-0.6, -0.6, "[-0.6, -0.59999999]"),
            (0.999_999_999, 9.999_999_999, "[0.99999999, 10]"),
            (-0.0, 0.0, "0"),
            (1200.0, 1200.0, "1200"),
            (-1.234e-17, 5.678e-17, "[-1.3e-17, 5.7e-17]"),
            (0.000_123_456_789, 1.5e12, "[0.00012345678, 1.5e12]"),
            (f64::NEG_INFINITY, f64::MAX, "[-inf, 1.7976932e308]"),
        ] {
            assert_eq!(enclosure(Interval::new(lo, hi), USUAL_DIGITS), text);
        }
    }

    #[test]
    fn every_printed_bound_lies_on_its_side_of_the_double() {
        let value = |text: String| Rational::from_str_decimal(&text).unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        let doubles = std::iter::repeat_with(|| match random.bool() {
            true => f64::from_bits(random.u64(..)),
            false => f64::from(random.i32(-9999..9999)) / 1000.0,
        });
        for (index, x) in doubles.filter(|x| x.is_finite()).take(4000).enumerate() {
            let digits = 1 + index % MOST_DIGITS;
            let exact = Rational::try_from(x).unwrap();
            assert!(value(rounded(x, digits, Toward::Below)) <= exact, "{x:e}");
            assert!(value(rounded(x, digits, Toward::Above)) >= exact, "{x:e}");
        }
    }

    #[test]
    fn counts_are_grouped_by_thousands() {
        let texts = [0, 999, 1000, 123_456, 1_234_567].map(grouped);
        assert_eq!(texts, ["0", "999", "1,000", "123,456", "1,234,567"]);
    }
}
