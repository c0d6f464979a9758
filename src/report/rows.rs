//! Which boxes a text shows, in which order, and which of them share a row.

use std::cmp::Reverse;
use std::time::Duration;

use qmod_interval::{Interval, boxes};
use qmod_model::answer::{Kind, ResultBox};
use qmod_model::groups::groups;
use qmod_model::limits::{Limits, Stop};

use super::Report;
use super::verdict::Verdict;

/// Connected pieces are looked for so long. After that, one row stands for them all.
pub(super) const TIME_FOR_PIECES: Duration = Duration::from_millis(250);
/// A few rows stand for all of a kind that would not fit, unless they are proved unique.
const MOST_ROWS_OF_A_CROWD: usize = 5;

/// One box, or several that are shown by their hull.
pub(super) struct Row<'a> {
    /// At least one.
    pub boxes: Vec<&'a ResultBox>,
    /// The strongest among them.
    pub kind: Kind,
    /// Whether the boxes are known to be connected.
    pub is_one_piece: bool,
}

impl<'a> Row<'a> {
    fn piece(boxes: Vec<&'a ResultBox>) -> Option<Self> {
        let kind = boxes.iter().map(|found| found.kind).min()?;
        Some(Self { boxes, kind, is_one_piece: true })
    }

    fn scattered(boxes: Vec<&'a ResultBox>) -> Option<Self> {
        Some(Self { is_one_piece: false, ..Self::piece(boxes)? })
    }

    pub fn only_box(&self) -> Option<&'a ResultBox> {
        (self.boxes.len() == 1).then(|| self.boxes[0])
    }

    /// `None` where a displayed expression is undefined in every box.
    pub fn hull(&self, quantity: usize) -> Option<Interval> {
        let sides = self.boxes.iter().filter_map(|found| Report::quantity(found, quantity));
        sides.reduce(Interval::hull)
    }

    /// How many boxes there are of each kind, the strongest first.
    pub fn census(&self) -> impl Iterator<Item = (Verdict, usize)> {
        let count = |kind| self.boxes.iter().filter(|found| found.kind == kind).count();
        let counts = Verdict::ALL.map(|verdict| (verdict, count(verdict.kind)));
        counts.into_iter().filter(|&(_, count)| count > 0)
    }

    /// The box that best shows a solution: a roomy inner box, or else a tight and near proved one.
    pub fn witness(&self) -> Option<&'a ResultBox> {
        let mut hull = self.boxes[0].bounds.clone();
        for found in &self.boxes {
            boxes::hull_into(&mut hull, &found.bounds);
        }
        let of_kind = |kind| self.boxes.iter().copied().filter(move |found| found.kind == kind);
        let inner = of_kind(Kind::Inner).map(|found| (room(&found.bounds, &hull), found));
        let roomiest = inner.max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, found)| found);
        let looseness = |found: &&ResultBox| {
            let wide_sides = found.bounds.iter().filter(|side| !side.is_point()).count();
            let size = found.bounds.iter().map(|side| side.magnitude()).fold(0.0, f64::max);
            // The bits of a positive double are in its order.
            (wide_sides, size.to_bits())
        };
        roomiest.or_else(|| of_kind(Kind::Exists).min_by_key(looseness))
    }
}

/// The logarithm of a box's volume. Where its piece has no end, being near and not thin counts.
fn room(bounds: &[Interval], piece: &[Interval]) -> f64 {
    let of_side = |(side, piece): (&Interval, &Interval)| match piece.is_bounded() {
        _ if side.is_point() => 0.0,
        _ if !side.is_bounded() => f64::NEG_INFINITY,
        true => side.width().ln(),
        false => 2.0 * (side.width() / side.magnitude()).ln() - side.magnitude().ln(),
    };
    bounds.iter().zip(piece).map(of_side).sum()
}

/// A row for each box, the strongest verdicts first.
pub(super) fn one_for_each<'a>(boxes: &[&'a ResultBox]) -> Vec<Row<'a>> {
    let mut rows: Vec<_> = boxes.iter().filter_map(|&found| Row::piece(vec![found])).collect();
    rows.sort_by_key(|row| row.kind);
    rows
}

/// A row for each root, one for each connected piece of the other boxes, and one for all that are
/// pending. The strongest verdicts come first, and of those the largest pieces.
pub(super) fn summed_up<'a>(boxes: &[&'a ResultBox], limits: &Limits) -> Vec<Row<'a>> {
    let of_kinds = |kinds: &[Kind]| -> Vec<&'a ResultBox> {
        boxes.iter().copied().filter(|found| kinds.contains(&found.kind)).collect()
    };
    let mut rows = one_for_each(&of_kinds(&[Kind::Unique, Kind::Boundary]));
    let paving = of_kinds(&[Kind::Exists, Kind::Inner, Kind::Unknown]);
    match pieces(&paving, limits) {
        Ok(pieces) => {
            for piece in pieces {
                rows.extend(Row::piece(piece.into_iter().map(|member| paving[member]).collect()));
            }
        }
        Err(_) => rows.extend(Row::scattered(paving)),
    }
    rows.extend(Row::scattered(of_kinds(&[Kind::Pending])));
    rows.sort_by_key(|row| (row.kind, Reverse(row.boxes.len())));
    rows
}

fn pieces(paving: &[&ResultBox], limits: &Limits) -> Result<Vec<Vec<usize>>, Stop> {
    // Side by side in memory, the boxes are grouped much sooner.
    let sides: Vec<Interval> = paving.iter().flat_map(|found| &found.bounds).copied().collect();
    let dimension = paving.first().map_or(0, |found| found.bounds.len());
    let bounds = (0..paving.len()).map(|index| &sides[index * dimension..][..dimension]);
    groups(&Vec::from_iter(bounds), limits)
}

/// At most `most` of the rows, which are in the order of their kinds.
pub(super) fn cut_short(mut rows: Vec<Row>, most: usize) -> Vec<Row> {
    let mut shown = Vec::new();
    for Verdict { kind, .. } in Verdict::ALL {
        let count = rows.partition_point(|row| row.kind == kind);
        let is_crowd = kind != Kind::Unique && count > most;
        shown.extend(rows.drain(..count).take(if is_crowd { MOST_ROWS_OF_A_CROWD } else { most }));
    }
    shown.truncate(most);
    shown
}
