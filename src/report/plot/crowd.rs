//! How much a plot shows of a curve, a region or an unfinished search that runs off to infinity.

use qmod_interval::Interval;

/// A crowd has its shape in the nearest twentieth of its boxes, and in no more than so many.
const MOST_NEAR_BOXES: usize = 500;
/// Boxes so many times farther out than those would leave nothing of them to see.
const SWAMPING_RATIO: f64 = 1e6;

/// The greatest magnitude worth showing along each axis. A bounded domain is shown whole.
pub(super) fn reach(crowd: &[[Interval; 2]], domains: [Interval; 2]) -> [f64; 2] {
    if domains.iter().all(|domain| domain.is_bounded()) {
        return [f64::INFINITY; 2];
    }
    let sizes = [0, 1].map(|axis| {
        let mut sizes: Vec<f64> = crowd.iter().map(|sides| sides[axis].magnitude()).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        sizes
    });
    // The axes have units of their own, so ranks stand for distances.
    let rank = |sides: &[Interval; 2], axis: usize| match domains[axis].is_bounded() {
        true => 0,
        false => sizes[axis].partition_point(|&size| size < sides[axis].magnitude()),
    };
    let mut nearest = crowd.to_vec();
    nearest.sort_by_cached_key(|sides| rank(sides, 0).max(rank(sides, 1)));
    nearest.truncate((crowd.len() / 20 + 1).min(MOST_NEAR_BOXES));
    [0, 1].map(|axis| {
        let magnitudes = nearest.iter().map(|sides| sides[axis].magnitude());
        let near = magnitudes.filter(|size| size.is_finite()).fold(0.0, f64::max);
        let farthest = sizes[axis].iter().rfind(|size| size.is_finite()).copied().unwrap_or(0.0);
        let is_swamped = near > 0.0 && farthest > SWAMPING_RATIO * near;
        if is_swamped && !domains[axis].is_bounded() { 5.0 * near } else { f64::INFINITY }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hyperbola(powers: std::ops::Range<i32>) -> Vec<[Interval; 2]> {
        let octave = |power| Interval::new(2f64.powi(power), 2f64.powi(power + 1));
        powers.map(|power| [octave(power), octave(-power - 1)]).collect()
    }

    #[test]
    fn an_endless_curve_is_shown_where_it_is_near_along_both_axes() {
        assert_eq!(reach(&hyperbola(-35..35), [Interval::ENTIRE; 2]), [20.0; 2]);
    }

    #[test]
    fn a_short_curve_and_a_bounded_domain_are_shown_whole() {
        let whole = [f64::INFINITY; 2];
        assert_eq!(reach(&hyperbola(-9..9), [Interval::ENTIRE; 2]), whole);
        assert_eq!(reach(&hyperbola(-35..35), [Interval::new(0.0, 1e12); 2]), whole);
        assert_eq!(reach(&[], [Interval::ENTIRE; 2]), whole);
    }
}
