//! Groups boxes that touch, with a bounding volume hierarchy.

use std::ops::Deref;

use qmod_interval::Interval;
use qmod_interval::boxes::{hull_into, overlap};

use crate::limits::{Limits, Stop};
use crate::tuning::groups::*;

/// A tree of hulls, for finding the boxes that meet a given one.
struct Tree {
    hull: Vec<Interval>,
    /// The boxes of a leaf that have not been taken yet.
    members: Vec<usize>,
    children: Vec<Tree>,
}

impl Tree {
    fn new(
        boxes: &[impl Deref<Target = [Interval]>],
        members: &mut [usize],
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let mut tree = Self { hull: Vec::new(), members: Vec::new(), children: Vec::new() };
        let Some(axis) = (members.len() > LEAF_SIZE).then(|| best_axis(boxes, members)).flatten()
        else {
            tree.members = members.to_vec();
            tree.fit_hull(boxes);
            return Ok(tree);
        };
        limits.check()?;
        let middle = members.len() / 2;
        members.select_nth_unstable_by(middle, |&a, &b| {
            let (a, b) = (boxes[a][axis], boxes[b][axis]);
            a.lo.total_cmp(&b.lo).then(a.hi.total_cmp(&b.hi))
        });
        let (lower, upper) = members.split_at_mut(middle);
        tree.children = vec![Self::new(boxes, lower, limits)?, Self::new(boxes, upper, limits)?];
        tree.fit_hull(boxes);
        Ok(tree)
    }

    fn fit_hull(&mut self, boxes: &[impl Deref<Target = [Interval]>]) {
        self.hull.clear();
        self.hull.resize(boxes[0].len(), Interval::EMPTY);
        let members = self.members.iter().map(|&member| &*boxes[member]);
        for part in members.chain(self.children.iter().map(|child| &*child.hull)) {
            hull_into(&mut self.hull, part);
        }
    }

    /// Moves the boxes that meet `query` out of the tree. Returns whether any are left in it.
    fn take(
        &mut self,
        boxes: &[impl Deref<Target = [Interval]>],
        query: &[Interval],
        taken: &mut Vec<usize>,
    ) -> bool {
        let before = taken.len();
        if overlap(&self.hull, query) {
            taken.extend(self.members.extract_if(.., |member| overlap(&boxes[*member], query)));
            self.children.retain_mut(|child| child.take(boxes, query, taken));
        }
        // A hull that outlived its boxes would draw in every later query nearby.
        if taken.len() > before {
            self.fit_hull(boxes);
        }
        !self.members.is_empty() || !self.children.is_empty()
    }
}

/// The axis along which most pairs of a sample lie apart. Distances would mislead: a few boxes
/// that are far out, or a variable in other units, would outweigh all the rest.
fn best_axis(boxes: &[impl Deref<Target = [Interval]>], members: &[usize]) -> Option<usize> {
    let sample: [&[Interval]; LEAF_SIZE] = std::array::from_fn(|index| {
        &*boxes[members[index * (members.len() - 1) / (LEAF_SIZE - 1)]]
    });
    let pairs_apart = |axis: usize| {
        let before = |a: &[Interval]| sample.iter().filter(|b| a[axis].hi < b[axis].lo).count();
        sample.into_iter().map(before).sum::<usize>()
    };
    (0..sample[0].len()).max_by_key(|&axis| pairs_apart(axis))
}

/// The connected groups of `boxes`, as lists of positions. No box may be empty.
pub fn groups(
    boxes: &[impl Deref<Target = [Interval]>],
    limits: &Limits,
) -> Result<Vec<Vec<usize>>, Stop> {
    if boxes.is_empty() {
        return Ok(Vec::new());
    }
    let mut tree = Tree::new(boxes, &mut Vec::from_iter(0..boxes.len()), limits)?;
    let mut is_grouped = vec![false; boxes.len()];
    let mut groups = Vec::new();
    for first in 0..boxes.len() {
        if is_grouped[first] {
            continue;
        }
        let (mut group, mut next) = (Vec::new(), 0);
        tree.take(boxes, &boxes[first], &mut group);
        while let Some(&member) = group.get(next) {
            limits.check()?;
            is_grouped[member] = true;
            tree.take(boxes, &boxes[member], &mut group);
            next += 1;
        }
        group.sort_unstable();
        groups.push(group);
    }
    Ok(groups)
}

#[cfg(test)]
mod tests {
    use qmod_interval::boxes;
    use qmod_testing::{for_seeds, pick, signed_unit};

    use super::*;

    #[test]
    fn groups_are_the_connected_components() {
        for_seeds(60, |random| {
            let (dimension, reach) = (random.usize(1..=3), pick(random, &[0.001, 0.02, 0.1]));
            let side = |random: &mut fastrand::Rng| {
                let lo = signed_unit(random);
                Interval::new(lo, if random.u8(..50) == 0 { f64::INFINITY } else { lo + reach })
            };
            let all: Vec<Vec<_>> =
                (0..150).map(|_| (0..dimension).map(|_| side(random)).collect()).collect();
            // Each box takes the least label among those that it touches, until none changes.
            let mut labels: Vec<_> = (0..all.len()).collect();
            let pairs = (0..all.len()).flat_map(|a| (0..all.len()).map(move |b| (a, b)));
            let touching: Vec<_> =
                pairs.filter(|&(a, b)| boxes::overlap(&all[a], &all[b])).collect();
            while let Some(&(a, b)) = touching.iter().find(|&&(a, b)| labels[a] < labels[b]) {
                labels[b] = labels[a];
            }
            let found = groups(&all, &Limits::default()).unwrap();
            for group in &found {
                assert_eq!(
                    *group,
                    Vec::from_iter((0..all.len()).filter(|&member| labels[member] == group[0]))
                );
            }
            assert_eq!(found.iter().map(Vec::len).sum::<usize>(), all.len());
        });
    }
}
