//! Decimals rounded outward, so that what a reader sees is still an enclosure.

use qmod_interval::Interval;

/// Significant digits, unless the precision or close boxes call for more.
pub(crate) const USUAL_DIGITS: usize = 8;
/// Enough to tell any two doubles apart.
pub(super) const MOST_DIGITS: usize = 17;
/// A double is written out in full if that takes no more. Most take over fifty.
const MOST_DIGITS_IN_FULL: usize = 24;
/// So many digits agree, at least, with a number that is marked `≈`.
const LEAST_AGREEING_DIGITS: usize = 12;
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
    let ends = |digits| {
        (rounded(interval.lo, digits, Toward::Below), rounded(interval.hi, digits, Toward::Above))
    };
    if interval.is_point()
        && let (lo, hi) = ends(MOST_DIGITS_IN_FULL)
        && lo == hi
    {
        return lo;
    }
    let (lo, hi) = ends(digits);
    format!("[{lo}, {hi}]")
}

/// As [`enclosure`], but `≈0.1` where that is what the interval looks like with `digits`, and more.
pub(super) fn readable(interval: Interval, digits: usize) -> String {
    let text = enclosure(interval, digits);
    if !text.starts_with('[') {
        return text;
    }
    match short_decimal_in(interval, (digits + 2).max(LEAST_AGREEING_DIGITS)) {
        Some(decimal) => format!("≈{decimal}"),
        None => text,
    }
}

/// A decimal of few figures in the interval, to which all of it rounds at `digits` digits.
fn short_decimal_in(interval: Interval, digits: usize) -> Option<String> {
    if !interval.is_bounded() || interval.width() > 1e-10 * interval.mignitude() {
        return None;
    }
    let decimal = nearest(interval.lo, USUAL_DIGITS);
    let agrees = [interval.lo, interval.hi].iter().all(|&end| nearest(end, digits) == decimal);
    (agrees && interval.contains(decimal.parse().ok()?)).then_some(decimal)
}

/// `0 ± 3.5e-30`, for a side whose ends are rounding noise.
pub(super) fn around_zero(interval: Interval) -> String {
    format!("0 ± {}", rounded(interval.magnitude(), 2, Toward::Above))
}

/// The shortest rounding of `x` that lies strictly inside the interval.
pub(super) fn rounded_within(x: f64, interval: Interval) -> Option<String> {
    // Reading a decimal keeps order, so it is inside if its nearest double is.
    let is_inside =
        |text: &String| text.parse().is_ok_and(|value| interval.lo < value && value < interval.hi);
    (1..=MOST_DIGITS).map(|digits| nearest(x, digits)).find(is_inside)
}

/// One significant digit, and no more than `x`.
pub(super) fn roughly_at_most(x: f64) -> String {
    let text = rounded(x, 1, Toward::Below);
    // Nobody wants to count zeros.
    if (1e5..1e9).contains(&x) { format!("{}e{}", &text[..1], text.len() - 1) } else { text }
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

/// `a, b and c`.
pub(super) fn listed(phrases: &[String]) -> String {
    match phrases {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => phrases.concat(),
    }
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
    let (mantissa, exponent) = split_exponent(&exact);
    let mut figures = mantissa.bytes().filter(u8::is_ascii_digit).map(|byte| byte - b'0');
    let mut kept = figures.by_ref().take(digits).fold(0, |sum, next| 10 * sum + u128::from(next));
    let is_away_from_zero = (x > 0.0) == (toward == Toward::Above);
    if is_away_from_zero && figures.any(|figure| figure != 0) {
        kept += 1;
    }
    let kept = kept.to_string();
    let carry = (kept.len() - digits) as i32;
    let sign = if x < 0.0 { "-" } else { "" };
    format!("{sign}{}", place_point(kept.trim_end_matches('0'), exponent + carry))
}

fn nearest(x: f64, digits: usize) -> String {
    if x == 0.0 || !x.is_finite() {
        return (x + 0.0).to_string();
    }
    let text = format!("{:.*e}", digits - 1, x.abs());
    let (mantissa, exponent) = split_exponent(&text);
    let sign = if x < 0.0 { "-" } else { "" };
    format!("{sign}{}", place_point(mantissa.replace('.', "").trim_end_matches('0'), exponent))
}

fn split_exponent(scientific: &str) -> (&str, i32) {
    let (mantissa, exponent) = scientific.split_once('e').expect("`{:e}` writes an exponent");
    (mantissa, exponent.parse().expect("the exponent is a whole number"))
}

/// Writes the number whose first figure stands for `10^exponent`.
fn place_point(figures: &str, exponent: i32) -> String {
    let is_plain = exponent < 9 || exponent < figures.len() as i32;
    match exponent {
        -4..0 => format!("0.{}{figures}", "0".repeat((-exponent - 1) as usize)),
        0.. if is_plain => match figures.split_at_checked(exponent as usize + 1) {
            Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
            _ => format!("{figures:0<width$}", width = exponent as usize + 1),
        },
        _ => format!("{}e{exponent}", place_point(figures, 0)),
    }
}

#[cfg(test)]
mod tests {
    use qmod_model::Rational;

    use super::*;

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
            (-1.234_567_89e-17, 5.678_912_34e-17, "[-1.2345679e-17, 5.6789124e-17]"),
            (123_456_789_012.0, 123_456_789_012.0, "123456789012"),
            (1.0 / 1_048_576.0, 1.0 / 1_048_576.0, "9.5367431640625e-7"),
            (0.000_123_456_789, 1.5e12, "[0.00012345678, 1.5e12]"),
            (f64::NEG_INFINITY, f64::MAX, "[-inf, 1.7976932e308]"),
        ] {
            assert_eq!(enclosure(Interval::new(lo, hi), USUAL_DIGITS), text);
        }
    }

    #[test]
    fn only_a_tight_enclosure_of_a_short_decimal_is_marked_as_near_it() {
        let beside = |x: f64| (x.next_down(), x.next_up());
        for ((lo, hi), digits, text) in [
            (beside(1.0), 8, "≈1"),
            (beside(-0.1), 8, "≈-0.1"),
            (beside(4.7e-12), 8, "≈4.7e-12"),
            ((1e-9, 1e-9), 8, "≈1e-9"),
            ((2.5, 2.5), 8, "2.5"),
            (beside(1.0), 16, "[0.9999999999999998, 1.000000000000001]"),
            ((1.0 - 1e-11, 1.0), 8, "[0.99999999, 1]"),
            (beside(1.0 + 1e-14), 8, "[1, 1.0000001]"),
            (beside(1.0 / 3.0), 8, "[0.33333333, 0.33333334]"),
        ] {
            assert_eq!(readable(Interval::new(lo, hi), digits), text);
        }
        assert_eq!(around_zero(Interval::new(-3.41e-30, 1e-31)), "0 ± 3.5e-30");
    }

    #[test]
    fn a_number_within_an_interval_is_short_and_never_on_its_edge() {
        let within = |x, lo, hi| rounded_within(x, Interval::new(lo, hi));
        assert_eq!(within(0.337, 0.2, 0.5).unwrap(), "0.3");
        // The double 0.1 lies above one tenth.
        assert_eq!(within(0.123, 0.1, 0.15).unwrap(), "0.12");
        assert_eq!(within(0.1, 0.1, 0.1), None);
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
