//! A long sum that many constraints have written out, each with a few parts missing or changed, and
//! perhaps times a factor. Named once, it is one column of a relaxation, and can be shaved.

use qmod_model::limits::Stop;
use qmod_model::{Number, Rational};
use rustc_hash::FxHashMap;

use super::Presolved;
use crate::terms::{Linear, Monomial, Requirement, Term, TermId, Terms};
use crate::tuning::presolve::shared_sum::*;

/// The parts of a constraint that are `weight * factor * member`.
struct Share {
    constraint: usize,
    /// All of the constraint.
    sum: Linear,
    factor: Monomial,
    weight: Number,
    members: Vec<Monomial>,
}

pub(super) fn name(presolved: &mut Presolved) -> Result<(), Stop> {
    let Some((shared, rewritten)) = extract(&mut presolved.terms, &presolved.substituted) else {
        return Ok(());
    };
    presolved.shared_sum = Some(shared);
    let is_long = presolved.terms.get(shared).operands().len() > MAX_PARTS_WRITTEN_OUT;
    for (index, term) in rewritten {
        let old = std::mem::replace(&mut presolved.substituted[index].term, term);
        if is_long && presolved.constraints()[index].term == old {
            presolved.respell(index, term);
        }
    }
    Ok(())
}

/// The shared sum, and for each constraint that it shortens an equal term that uses it.
fn extract(
    terms: &mut Terms,
    constraints: &[Requirement],
) -> Option<(TermId, Vec<(usize, TermId)>)> {
    let mut budget = BUDGET;
    let mut shares = Vec::new();
    // Adding and subtracting a member must not bring a condition of its own.
    for (index, constraint) in constraints.iter().enumerate().filter(|c| terms.is_total(c.1.term)) {
        shares.extend(share(terms, index, flattened(terms, constraint.term, &mut budget)?));
    }
    let mut users = FxHashMap::<&Monomial, usize>::default();
    for member in shares.iter().flat_map(|share| &share.members) {
        *users.entry(member).or_default() += 1;
    }
    users.retain(|_, count| 2 * *count > shares.len() && *count >= LEAST_USERS);
    let mut members: Vec<_> = users.keys().copied().collect();
    members.sort_unstable();
    if members.len() < LEAST_PARTS {
        return None;
    }
    let parts =
        members.iter().map(|&member| (terms.product(member.clone()), Number::ONE)).collect();
    let shared = terms.sum(Linear { constant: Number::ZERO, parts });

    let mut rewritten = Vec::new();
    for Share { constraint, sum, factor, weight, members: own } in &shares {
        let present = own.iter().filter(|member| users.contains_key(member)).count();
        if 4 * present >= 3 * members.len() {
            let mut sum = sum.clone();
            let mut add = |member: &Monomial, weight: Number| {
                let factors = [factor.factors(), member.factors()].concat();
                sum.parts.push((terms.power_product(factors), weight));
            };
            add(&Monomial::power(shared, 1), weight.clone());
            for member in &members {
                add(member, -weight);
            }
            rewritten.push((*constraint, terms.sum(sum)));
        }
    }
    (rewritten.len() >= LEAST_USERS).then_some((shared, rewritten))
}

/// With no sum among its parts. Sums that begin alike share that beginning, which hides the rest.
fn flattened(terms: &Terms, root: TermId, budget: &mut u64) -> Option<Linear> {
    let (mut flat, mut open) = (Linear::constant(Number::ZERO), vec![(root, Number::ONE)]);
    while let Some((term, factor)) = open.pop() {
        let Term::Sum(sum) = terms.get(term) else {
            flat.parts.push((term, factor));
            continue;
        };
        *budget = budget.checked_sub(sum.parts.len() as u64 * factor.work())?;
        let scaled =
            |weight: &Number| if factor.is_one() { weight.clone() } else { weight * &factor };
        flat.constant = &flat.constant + &scaled(&sum.constant);
        open.extend(sum.parts.iter().map(|(part, weight)| (*part, scaled(weight))));
    }
    Some(terms.collect(flat))
}

/// The most parts of a sum that have one weight, with a factor that most parts have taken out.
fn share(terms: &Terms, constraint: usize, sum: Linear) -> Option<Share> {
    if sum.parts.len() < LEAST_PARTS {
        return None;
    }
    let monomial = |term: TermId| match terms.get(term) {
        Term::Product(product) => product.clone(),
        _ => Monomial::power(term, 1),
    };
    let monomials: Vec<_> = sum.parts.iter().map(|part| monomial(part.0)).collect();
    let (atom, count) = commonest(monomials.iter().flat_map(Monomial::atoms))?;
    let factor = Monomial::power(atom, (2 * count > monomials.len()).into());
    let weights = sum.parts.iter().map(|part| part.1.exact());
    let (weight, _): (&Rational, _) = commonest(weights.clone().flatten())?;
    let members = monomials.iter().zip(weights).filter(|part| part.1 == Some(weight));
    let members = members.filter_map(|part| part.0.over(&factor));
    let members: Vec<_> = members.filter(|member| member.degree() > 0).collect();
    let weight = Number::Exact(weight.clone());
    (members.len() + 1 >= LEAST_PARTS).then_some(Share { constraint, sum, factor, weight, members })
}

fn commonest<T: Ord + std::hash::Hash>(items: impl Iterator<Item = T>) -> Option<(T, usize)> {
    let mut counts = FxHashMap::<T, usize>::default();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }
    counts.into_iter().max_by(|a, b| (a.1, &a.0).cmp(&(b.1, &b.0)))
}
