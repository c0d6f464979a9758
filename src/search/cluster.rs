//! Groups boxes that touch.

use super::leaf::hull_into;
use crate::interval::Interval;

/// A subtree with no more boxes than this is searched one by one.
const LEAF_SIZE: usize = 8;

pub(super) fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.overlaps(*b))
}

/// A tree of hulls, for finding the boxes that meet a given one.
struct Tree {
    hull: Vec<Interval>,
    /// The boxes of a leaf that have not been taken yet.
    members: Vec<usize>,
    children: Vec<Tree>,
}

impl Tree {
    fn new(boxes: &[Vec<Interval>], mut members: Vec<usize>) -> Self {
        let mut hull = boxes[members[0]].clone();
        members.iter().for_each(|&member| hull_into(&mut hull, &boxes[member]));
        let centres = |axis: usize| {
            let centres = members
                .iter()
                .map(|&member| Interval::point(boxes[member][axis].midpoint().asinh()));
            centres.fold(Interval::EMPTY, Interval::hull).width()
        };
        let axes = (0..hull.len()).filter(|_| members.len() > LEAF_SIZE);
        let Some((axis, _)) =
            axes.map(|axis| (axis, centres(axis))).max_by(|a, b| a.1.total_cmp(&b.1))
        else {
            return Self { hull, members, children: Vec::new() };
        };
        let middle = members.len() / 2;
        members.select_nth_unstable_by(middle, |&a, &b| {
            boxes[a][axis].midpoint().total_cmp(&boxes[b][axis].midpoint())
        });
        let upper = members.split_off(middle);
        Self {
            hull,
            members: Vec::new(),
            children: vec![Self::new(boxes, members), Self::new(boxes, upper)],
        }
    }

    /// Moves the boxes that meet `probe` out of the tree. Returns whether any are left in it.
    fn take(
        &mut self,
        boxes: &[Vec<Interval>],
        probe: &[Interval],
        taken: &mut Vec<usize>,
    ) -> bool {
        if overlap(&self.hull, probe) {
            taken.extend(self.members.extract_if(.., |member| overlap(&boxes[*member], probe)));
            self.children.retain_mut(|child| child.take(boxes, probe, taken));
        }
        !self.members.is_empty() || !self.children.is_empty()
    }
}

/// The connected groups of `boxes`, as lists of positions. No box may be empty.
pub(super) fn groups(boxes: &[Vec<Interval>]) -> Vec<Vec<usize>> {
    if boxes.is_empty() {
        return Vec::new();
    }
    let mut tree = Tree::new(boxes, (0..boxes.len()).collect());
    let mut is_grouped = vec![false; boxes.len()];
    let mut groups = Vec::new();
    for first in 0..boxes.len() {
        if is_grouped[first] {
            continue;
        }
        let (mut group, mut next) = (Vec::new(), 0);
        tree.take(boxes, &boxes[first], &mut group);
        while let Some(&member) = group.get(next) {
            is_grouped[member] = true;
            tree.take(boxes, &boxes[member], &mut group);
            next += 1;
        }
        group.sort_unstable();
        groups.push(group);
    }
    groups
}
