//! The range that a plot shows of one quantity, and its ticks.

use qmod_interval::Interval;

/// Farther bounds are drawn at the edge, so that differences cannot overflow.
const FARTHEST: f64 = 1e300;
/// No range is narrower, so that steps between ticks cannot underflow.
const NEAREST: f64 = 1e-290;
const MARGIN: f64 = 0.06;
/// The room of a tick, in characters.
const TICK_WIDTH: usize = 10;

pub(super) struct Axis {
    /// `None` for the unused side of a plot along a line.
    pub label: Option<String>,
    /// The range and the sides are then decimal logarithms.
    pub is_logarithmic: bool,
    lo: f64,
    hi: f64,
    /// The names of the places 1, 2 and so on, which then are the ticks.
    categories: Vec<String>,
}

/// What an axis has to show.
pub(super) struct Extent {
    /// Sides that stay in the picture wherever they are.
    pub landmarks: Vec<Interval>,
    /// Sides of a curve, a region or an unfinished search, which may run off to infinity.
    pub crowd: Vec<Interval>,
    /// The greatest magnitude of the crowd that is worth showing.
    pub reach: f64,
    /// Where the quantity can lie.
    pub domain: Interval,
}

impl Extent {
    /// The hull of the finite bounds, less the part of the crowd that is out of reach.
    fn hull(&self) -> Interval {
        let landmarks = finite_ends(&self.landmarks).fold(Interval::EMPTY, with_point);
        let reach = self.reach.max(landmarks.magnitude());
        finite_ends(&self.crowd).filter(|end| end.abs() <= reach).fold(landmarks, with_point)
    }

    /// Zero has no size of its own, and borrows the domain's.
    fn size(&self, hull: Interval) -> Option<f64> {
        if !hull.contains(0.0) {
            return Some(hull.magnitude());
        }
        finite_ends(&[self.domain]).map(f64::abs).filter(|&size| size > 0.0).reduce(f64::max)
    }
}

fn finite_ends(sides: &[Interval]) -> impl Iterator<Item = f64> {
    sides.iter().flat_map(|side| [side.lo, side.hi]).filter(|end| end.abs() < FARTHEST)
}

fn with_point(hull: Interval, x: f64) -> Interval {
    hull.hull(Interval::point(x))
}

impl Axis {
    /// Shows the extent with a margin, or the domain if there is nothing in it.
    pub fn around(label: Option<&str>, extent: &Extent) -> Self {
        let domain = || finite_ends(&[extent.domain]).fold(Interval::EMPTY, with_point).non_empty();
        let hull = extent.hull().non_empty().or_else(domain).unwrap_or(Interval::ZERO);
        let size = extent.size(hull);
        let sides = extent.landmarks.iter().chain(&extent.crowd);
        let widest = sides.map(|side| side.width()).fold(0.0, f64::max);
        // One narrow box is a point to the reader, not something to fill the picture with.
        let is_one_narrow_box =
            hull.width() < 4.0 * widest && size.is_some_and(|size| hull.width() < 1e-7 * size);
        let margin = if is_one_narrow_box || hull.width() <= 1e-12 * hull.magnitude() + NEAREST {
            // Around a zero that has no domain, one range is as good as another.
            size.map_or(1.0, |size| (0.5 * size).max(NEAREST))
        } else {
            MARGIN * hull.width()
        };
        Self {
            label: label.map(String::from),
            is_logarithmic: false,
            lo: hull.lo - margin,
            hi: hull.hi + margin,
            categories: Vec::new(),
        }
    }

    pub fn of_categories(label: Option<String>, categories: Vec<String>) -> Self {
        Self {
            label,
            is_logarithmic: false,
            lo: 0.5,
            hi: categories.len() as f64 + 0.5,
            categories,
        }
    }

    pub fn meets(&self, side: Interval) -> bool {
        side.overlaps(Interval::new(self.lo, self.hi))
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
        if let Some(widest) = self.categories.iter().map(|name| name.chars().count()).max() {
            let room = most * TICK_WIDTH / (widest + 1).max(TICK_WIDTH);
            let stride = self.categories.len().div_ceil(room.max(2));
            let places = (1..).zip(&self.categories).step_by(stride);
            return places
                .map(|(place, name)| (self.fraction(place.into()), name.clone()))
                .collect();
        }
        let values = if self.is_logarithmic {
            self.powers(most)
        } else {
            round_values(self.lo, self.hi, most)
        };
        let tick = |value: f64| {
            let is_plain = value == 0.0 || (1e-4..1e7).contains(&value.abs());
            let place = if self.is_logarithmic { value.log10() } else { value };
            (self.fraction(place), if is_plain { format!("{value}") } else { format!("{value:e}") })
        };
        values.into_iter().map(tick).collect()
    }

    /// Powers of ten. Over few decades their doubles and fivefolds join them, and within one the
    /// ticks are those of a linear axis.
    fn powers(&self, most: usize) -> Vec<f64> {
        let (lo, hi) = (self.lo.max(-307.0), self.hi.min(308.0));
        if hi - lo < 1.0 {
            return round_values(10f64.powf(lo), 10f64.powf(hi), most);
        }
        let stride = ((hi - lo) / most as f64).ceil() as i32;
        let multiples: &[u8] = if 3.0 * (hi - lo) <= most as f64 { &[1, 2, 5] } else { &[1] };
        let exponents = (lo.floor() as i32..=hi as i32).filter(|exponent| exponent % stride == 0);
        let values = exponents.flat_map(|exponent| {
            multiples.iter().map(move |multiple| format!("{multiple}e{exponent}"))
        });
        values
            .filter_map(|text| text.parse().ok())
            .filter(|value: &f64| (lo..=hi).contains(&value.log10()))
            .collect()
    }
}

fn round_values(lo: f64, hi: f64, most: usize) -> Vec<f64> {
    let least_step = (hi - lo) / most as f64;
    if least_step <= 1e-15 * hi.abs() {
        return Vec::new();
    }
    let exponent = least_step.log10().floor() as i32;
    let unit = 10f64.powi(exponent);
    let multiple = [1, 2, 5].into_iter().find(|&m| m as f64 * unit >= least_step).unwrap_or(10);
    let step = multiple as f64 * unit;
    // Read as a decimal, a value prints as the round number that it stands for.
    let value = |index: i64| format!("{}e{exponent}", index * multiple).parse().ok();
    ((lo / step).ceil() as i64..=(hi / step).floor() as i64).filter_map(value).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(sides: &[(f64, f64)]) -> String {
        ticks_in(Interval::ENTIRE, sides, &[])
    }

    fn ticks_in(domain: Interval, landmarks: &[(f64, f64)], crowd: &[(f64, f64)]) -> String {
        let [landmarks, crowd] = [landmarks, crowd]
            .map(|sides| sides.iter().map(|&(lo, hi)| Interval::new(lo, hi)).collect());
        let ticks =
            Axis::around(Some("x"), &Extent { landmarks, crowd, reach: 40.0, domain }).ticks(5);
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
    fn a_logarithmic_axis_has_round_ticks_over_any_range() {
        let ticks = |lo, hi| {
            let axis = Axis {
                label: Some("x".into()),
                is_logarithmic: true,
                lo,
                hi,
                categories: Vec::new(),
            };
            Vec::from_iter(axis.ticks(6).into_iter().map(|(_, text)| text)).join(" ")
        };
        assert_eq!(ticks(-12.3, 0.2), "1e-12 1e-9 1e-6 0.001 1");
        assert_eq!(ticks(-0.1, 1.4), "1 2 5 10 20");
        assert_eq!(ticks(0.25, 0.65), "2 2.5 3 3.5 4");
    }

    #[test]
    fn a_small_quantity_is_drawn_at_its_own_size() {
        let domain = Interval::new(-2e-12, 2e-12);
        assert_eq!(ticks(&[(5.2e-12, 5.2e-12)]), "4e-12 6e-12");
        assert_eq!(ticks_in(domain, &[(-1e-29, 1e-29)], &[]), "-1e-12 -5e-13 0 5e-13 1e-12");
        assert_eq!(ticks_in(domain, &[], &[]), "-2e-12 -1e-12 0 1e-12 2e-12");
    }

    #[test]
    fn a_crowd_is_cut_off_at_its_reach_but_never_before_a_landmark() {
        let ray: Vec<_> = (0..40).map(|power| (2f64.powi(power), 2f64.powi(power + 1))).collect();
        assert_eq!(ticks_in(Interval::ENTIRE, &[], &ray), "0 10 20 30");
        assert_eq!(ticks_in(Interval::ENTIRE, &[(300.0, 300.0)], &ray), "0 100 200 300");
    }

    #[test]
    fn a_point_an_unbounded_box_and_no_box_all_get_a_range() {
        assert_eq!(ticks(&[(0.0, 0.0)]), "-1 -0.5 0 0.5 1");
        assert_eq!(ticks(&[(f64::NEG_INFINITY, f64::MAX)]), "-1 -0.5 0 0.5 1");
        assert_eq!(ticks(&[]), "-1 -0.5 0 0.5 1");
    }
}
