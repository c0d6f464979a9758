//! The range that a plot shows of one quantity, and its ticks.

use crate::interval::Interval;

/// Farther bounds are drawn at the edge, so that differences cannot overflow.
const FARTHEST: f64 = 1e300;
const MARGIN: f64 = 0.06;

pub(super) struct Axis {
    /// `None` for the unused side of a plot along a line.
    pub label: Option<String>,
    lo: f64,
    hi: f64,
}

impl Axis {
    /// Shows every finite bound, with a margin.
    pub fn around(label: Option<&str>, intervals: impl Iterator<Item = Interval>) -> Self {
        let mut hull = Interval::EMPTY;
        let mut widest: f64 = 0.0;
        for interval in intervals {
            let ends = [interval.lo, interval.hi].into_iter().filter(|end| end.abs() < FARTHEST);
            hull = ends.map(Interval::point).fold(hull, Interval::hull);
            widest = widest.max(interval.width());
        }
        let hull = if hull.is_empty() { Interval::ZERO } else { hull };
        // One narrow box is a point to the reader, not something to fill the picture with.
        let is_one_narrow_box =
            hull.width() < 4.0 * widest && hull.width() < 1e-7 * hull.magnitude().max(1.0);
        let margin = if is_one_narrow_box || hull.width() <= 1e-12 * hull.magnitude() + 1e-290 {
            (0.5 * hull.magnitude()).max(1.0)
        } else {
            MARGIN * hull.width()
        };
        Self { label: label.map(String::from), lo: hull.lo - margin, hi: hull.hi + margin }
    }

    /// Where `value` lies, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        ((value - self.lo) / (self.hi - self.lo)).clamp(0.0, 1.0)
    }

    /// At most `most` round values, each with its fraction and its text.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        if self.label.is_none() {
            return Vec::new();
        }
        let least_step = (self.hi - self.lo) / most as f64;
        let exponent = least_step.log10().floor() as i32;
        let unit = 10f64.powi(exponent);
        let multiple = [1, 2, 5].into_iter().find(|&m| m as f64 * unit >= least_step).unwrap_or(10);
        let step = multiple as f64 * unit;
        let tick = |index: i64| {
            // Read as a decimal, the value prints as the round number that it stands for.
            let value: f64 = format!("{}e{exponent}", index * multiple).parse().ok()?;
            let is_plain = value == 0.0 || (1e-4..1e7).contains(&value.abs());
            Some((
                self.fraction(value),
                if is_plain { format!("{value}") } else { format!("{value:e}") },
            ))
        };
        ((self.lo / step).ceil() as i64..=(self.hi / step).floor() as i64)
            .filter_map(tick)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(intervals: &[(f64, f64)]) -> String {
        let intervals = intervals.iter().map(|&(lo, hi)| Interval::new(lo, hi));
        let ticks = Axis::around(Some("x"), intervals).ticks(5);
        assert!(ticks.iter().all(|(fraction, _)| (0.0..=1.0).contains(fraction)));
        ticks.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_at_every_scale() {
        assert_eq!(ticks(&[(0.1, 0.4)]), "0.1 0.2 0.3 0.4");
        assert_eq!(ticks(&[(1e-9, 1e-9), (4e-9, 4e-9)]), "1e-9 2e-9 3e-9 4e-9");
        assert_eq!(ticks(&[(-1e200, 1e200)]), "-1e200 -5e199 0 5e199 1e200");
    }

    #[test]
    fn a_point_an_unbounded_box_and_no_box_all_get_a_range() {
        assert_eq!(ticks(&[(-1e-17, 1e-17)]), "-1 -0.5 0 0.5 1");
        assert_eq!(ticks(&[(f64::NEG_INFINITY, f64::MAX)]), "-1 -0.5 0 0.5 1");
        assert_eq!(ticks(&[]), "-1 -0.5 0 0.5 1");
    }
}
