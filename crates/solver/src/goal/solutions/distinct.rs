//! One box for each root. This is a proof: `unique` promises that no other such box holds the root.

use qmod_interval::{Interval, boxes};
use qmod_model::answer::{Kind, Reason};
use qmod_model::groups::groups;
use qmod_model::limits::Limits;

use crate::prove::{Isolation, Prover, Verdict, check_simplest_point};
use crate::search::Finding;

/// Whether every solution in `finding` is the root of `root`.
pub(super) fn is_covered_by(finding: &Finding, root: &Finding) -> bool {
    root.uniqueness_box.as_ref().is_some_and(|outer| boxes::is_inside(&finding.bounds, outer))
}

/// A root near a split point is found from both sides. Enclosures that are apart hold different
/// roots; those that overlap are one only if that is proved, and otherwise lose their claim.
pub(super) fn distinct(
    mut roots: Vec<Finding>,
    mut prover: Option<&mut Prover>,
    limits: &Limits,
) -> Vec<Finding> {
    // The strongest claim in each group comes first.
    roots.sort_by_key(|root| root.kind);
    let enclosures: Vec<_> = roots.iter().map(|root| root.bounds.clone()).collect();
    let Ok(groups) = groups(&enclosures, limits) else {
        for root in roots.iter_mut().filter(|root| root.kind == Kind::Unique) {
            root.kind = Kind::Exists;
        }
        return roots;
    };
    let merge = |group: Vec<usize>| {
        let members: Vec<_> = group.iter().map(|&member| &roots[member]).collect();
        merge(members[0], &members[1..], prover.as_deref_mut())
    };
    groups.into_iter().map(merge).collect()
}

fn merge(best: &Finding, others: &[&Finding], prover: Option<&mut Prover>) -> Finding {
    let is_same = |other: &&Finding| {
        is_covered_by(other, best) || is_covered_by(best, other) && other.kind != Kind::Unknown
    };
    if others.iter().all(is_same) {
        return best.clone();
    }
    let mut hull = best.bounds.clone();
    for other in others {
        boxes::hull_into(&mut hull, &other.bounds);
    }
    let has_one_root = prover
        .is_some_and(|prover| matches!(prover.isolate(&mut hull.clone()), Isolation::Root(_)));
    match (has_one_root, best.kind.is_proved()) {
        (true, true) => best.clone(),
        (true, false) => Finding { kind: Kind::Unknown, bounds: hull, ..best.clone() },
        (false, true) => Finding::new(Kind::Exists, hull, Some(Reason::MultipleRoot)),
        (false, false) => Finding::new(Kind::Unknown, hull, Some(Reason::MultipleRoot)),
    }
}

/// Proves that an undecided box holds a solution, if its simplest point is one.
pub(super) fn try_simplest_point(prover: &Prover, finding: &mut Finding) {
    if let Some((Verdict::Solution, point)) = check_simplest_point(prover, &finding.bounds) {
        boxes::hull_into(&mut finding.bounds, &point);
        finding.kind = Kind::Exists;
    }
}

/// Adds a solution that fills its box. It is unique there, unless a root's box has the claim.
pub(super) fn add_point(roots: &mut Vec<Finding>, point: Vec<Interval>, reason: Option<Reason>) {
    if roots.iter().any(|root| root.kind == Kind::Unique && root.bounds == point) {
        return;
    }
    let finding = match roots.iter().any(|root| boxes::overlap(&root.bounds, &point)) {
        true => Finding::new(Kind::Exists, point, reason),
        false => Finding::new(Kind::Unique, point, None),
    };
    roots.push(finding);
}
