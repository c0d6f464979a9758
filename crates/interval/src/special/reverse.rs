//! The reverse of a function that has no inverse in closed form: bisection and interval Newton,
//! from each end inward.

use crate::tuning::reverse::*;
use crate::{Interval, Regularity, Unary};

pub(crate) fn preimage(function: Unary, x: Interval, y: Interval) -> Interval {
    let Some(lo) = outermost(function, x, y, false) else { return Interval::EMPTY };
    let rest = Interval::new(lo, x.hi);
    outermost(function, rest, y, true).map_or(Interval::EMPTY, |hi| Interval::new(lo, hi))
}

/// A bound on the points of `x` whose value is in `y`; `None` if there are none.
fn outermost(function: Unary, x: Interval, y: Interval, is_upper: bool) -> Option<f64> {
    let outer_end = |piece: Interval| if is_upper { piece.hi } else { piece.lo };
    // The outermost piece is last.
    let mut pieces = vec![x];
    for _ in 0..MOST_STEPS {
        let mut piece = pieces.pop()?;
        let image = function.image(piece);
        if !image.overlaps(y) {
            continue;
        }
        let end = outer_end(piece);
        let start = end.is_finite().then_some(Interval::point(end));
        let value = start.map_or(Interval::EMPTY, |start| function.image(start));
        if value.overlaps(y) || image.is_subset_of(y) {
            return Some(end);
        }
        if let Some(start) = start
            && function.regularity(piece) == Regularity::Lipschitz
        {
            let step = (piece - start).narrow_factor(function.derivative(piece, image), y - value);
            piece = step.and_then(|step| piece.intersect(start + step));
        }
        if piece.is_empty() {
            continue;
        }
        let Some(cut) = cut(piece) else { return Some(outer_end(piece)) };
        let halves = [Interval::new(piece.lo, cut), Interval::new(cut, piece.hi)];
        pieces.extend([halves[usize::from(!is_upper)], halves[usize::from(is_upper)]]);
    }
    pieces.pop().map(outer_end)
}

/// `None` once the piece is too narrow. Poles lie at whole numbers, and are excluded only by a cut
/// right on them.
fn cut(piece: Interval) -> Option<f64> {
    const FARTHEST: f64 = 1e100;
    let (near, far) = (piece.mignitude(), piece.magnitude());
    let middle = match piece.lo < 0.0 && piece.hi > 0.0 {
        true => 0.0,
        false if far > 1e3 * (near + 1.0) && near < FARTHEST => {
            (8.0 * (near + 1.0).powi(2)).min(far / 2.0).copysign(piece.lo + piece.hi)
        }
        false => piece.midpoint(),
    };
    let is_inside = |cut: &f64| piece.lo < *cut && *cut < piece.hi;
    let is_wide = piece.width() > NARROWEST * near;
    Some(middle.round()).filter(is_inside).or(Some(middle).filter(|cut| is_wide && is_inside(cut)))
}
