//! Variables that only name a subexpression, as in `s = x*y`. The search does better with the
//! subexpression in their place, and without splitting them.

use qmod_model::limits::Stop;
use qmod_model::{Model, Node, Number, Relation};

use super::Presolved;
use crate::eval::Definition;
use crate::terms::{Linear, Requirement, Term, TermId, Terms};
use crate::tuning::presolve::definitions::*;

struct Candidate {
    definition: Definition,
    value: Linear,
}

/// Only in a system that has as many equations as unknowns, or more.
pub(super) fn substitute(presolved: &mut Presolved) -> Result<(), Stop> {
    let (problem, constraints) = (presolved.problem().clone(), presolved.constraints().to_vec());
    let equations = constraints.iter().filter(|c| c.relation == Relation::Equal).count();
    let unknowns = problem.model().variables.iter().filter(|v| !v.is_integer && !v.is_fixed());
    if presolved.objective().is_some() || equations < unknowns.count() {
        return Ok(());
    }
    let (definitions, images) = find(problem.model(), &mut presolved.terms, &constraints);
    for (substituted, term) in presolved.substituted.iter_mut().zip(images) {
        substituted.term = term;
    }
    let term = presolved.terms.sum(Linear::constant(Number::ZERO));
    for definition in &definitions {
        presolved.substituted[definition.constraint] =
            Requirement { term, relation: Relation::LessOrEqual };
    }
    presolved.definitions = definitions;
    Ok(())
}

/// The definitions, each after those that it uses, and each constraint with them substituted.
fn find(
    model: &Model,
    terms: &mut Terms,
    constraints: &[Requirement],
) -> (Vec<Definition>, Vec<TermId>) {
    let mut candidates: Vec<Option<Candidate>> = model.variables.iter().map(|_| None).collect();
    let outer = model.outer_box();
    for (index, constraint) in constraints.iter().enumerate() {
        let Term::Sum(sum) = terms.get(constraint.term) else { continue };
        if constraint.relation != Relation::Equal || !(2..=MAX_PARTS).contains(&sum.parts.len()) {
            continue;
        }
        let is_defined_here = |&(term, _): &&(TermId, Number)| {
            let variable = term.index();
            let Some(declared) = model.variables.get(variable) else { return false };
            let is_loose = -outer[variable].lo.max(-outer[variable].hi) >= LOOSE_BOUND;
            let is_named = is_loose && is_left_side(model, index, variable);
            let is_free = !declared.is_integer && !declared.is_fixed();
            is_free && candidates[variable].is_none() && (is_named || names_one_term(terms, sum))
        };
        if let Some(part) = sum.parts.iter().find(is_defined_here)
            && let Some(value) = solved_for(sum, part)
        {
            let variable = part.0.index();
            let definition = Definition { variable, constraint: index };
            candidates[variable] = Some(Candidate { definition, value });
        }
    }
    let order = shallow_order(terms, &candidates);
    let mut images: Vec<_> = terms.ids().map(Linear::of).collect();
    let mut definitions = Vec::new();
    for level in order {
        for candidate in level.into_iter().filter_map(|variable| candidates[variable].as_ref()) {
            images[candidate.definition.variable] = sum_of_images(terms, &candidate.value, &images);
            definitions.push(candidate.definition);
        }
        for id in terms.ids().take(images.len()).skip(terms.variable_count()) {
            images[id.index()] = image(terms, id, &images);
        }
    }
    let substituted = constraints.iter().map(|c| terms.sum(images[c.term.index()].clone()));
    (definitions, substituted.collect())
}

/// What a part's term is where the sum is zero.
fn solved_for(sum: &Linear, (term, weight): &(TermId, Number)) -> Option<Linear> {
    let factor = -&weight.exact().and(weight.reciprocal())?;
    let others = sum.parts.iter().filter(|part| part.0 != *term);
    let parts = others.map(|part| (part.0, &part.1 * &factor)).collect();
    Some(Linear { constant: &sum.constant * &factor, parts })
}

fn is_left_side(model: &Model, constraint: usize, variable: usize) -> bool {
    let graph = &model.graph;
    matches!(graph.node(model.constraints[constraint].condition.value), Node::Sub(left, _)
        if matches!(graph.node(left), Node::Variable(index) if index as usize == variable))
}

/// A variable against a product of variables, or one function, which a relaxation would name anyway.
fn names_one_term(terms: &Terms, sum: &Linear) -> bool {
    let [_, (term, _)] = sum.parts[..] else { return false };
    sum.constant.is_zero()
        && match terms.get(term) {
            Term::Variable | Term::Sum(_) => false,
            Term::Product(product) => product.atoms().all(|a| a.index() < terms.variable_count()),
            _ => true,
        }
}

/// The defined variables by depth; none if some are too deep. Those on or behind a cycle are left out.
fn shallow_order(terms: &Terms, candidates: &[Option<Candidate>]) -> Vec<Vec<usize>> {
    let mut is_known: Vec<_> = candidates.iter().map(Option::is_none).collect();
    let mut order = Vec::new();
    while order.len() <= MAX_DEPTH {
        is_known.truncate(candidates.len());
        for id in terms.ids().skip(candidates.len()) {
            is_known.push(terms.get(id).operands().iter().all(|operand| is_known[operand.index()]));
        }
        let is_ready = |&variable: &usize| {
            let mut parts = candidates[variable].iter().flat_map(|known| &known.value.parts);
            !is_known[variable] && parts.all(|part| is_known[part.0.index()])
        };
        let level: Vec<_> = (0..candidates.len()).filter(is_ready).collect();
        if level.is_empty() {
            return order;
        }
        for &variable in &level {
            is_known[variable] = true;
        }
        order.push(level);
    }
    Vec::new()
}

/// A sum of several parts stays a term that its users share; a multiple of one term is taken apart.
fn sum_of_images(terms: &mut Terms, sum: &Linear, images: &[Linear]) -> Linear {
    let mut parts = Vec::new();
    for (term, weight) in &sum.parts {
        let (term, factor) = as_multiple(terms, &images[term.index()]);
        parts.push((term, weight * &factor));
    }
    terms.collect(Linear { constant: sum.constant.clone(), parts })
}

fn as_multiple(terms: &mut Terms, image: &Linear) -> (TermId, Number) {
    match &image.parts[..] {
        [multiple] if image.constant.is_zero() => multiple.clone(),
        _ => (terms.sum(image.clone()), Number::ONE),
    }
}

/// A term over the images of its operands.
fn image(terms: &mut Terms, id: TermId, images: &[Linear]) -> Linear {
    let term = terms.get(id).clone();
    if term.operands().iter().all(|&operand| images[operand.index()].is_just(operand)) {
        return Linear::of(id);
    }
    let mut whole = |operand: TermId| terms.sum(images[operand.index()].clone());
    let term = match term {
        Term::Variable => return Linear::of(id),
        Term::Sum(sum) => {
            let sum = sum_of_images(terms, &sum, images);
            return Linear::of(terms.sum(sum));
        }
        Term::Product(product) => {
            let (mut scale, mut factors) = (Number::ONE, Vec::new());
            for &(operand, exponent) in product.factors() {
                let image = &images[operand.index()];
                if exponent > 1 {
                    factors.push((terms.sum(image.clone()), exponent));
                    continue;
                }
                let (factor, weight) = as_multiple(terms, image);
                scale = &scale * &weight;
                match terms.get(factor) {
                    Term::Product(inner) => factors.extend(inner.factors()),
                    _ => factors.push((factor, 1)),
                }
            }
            return Linear::single(terms.power_product(factors), scale);
        }
        Term::Quotient(a, b) => Term::Quotient(whole(a), whole(b)),
        Term::Entropy(a, b) => Term::Entropy(whole(a), whole(b)),
        Term::InversePower(a, exponent) => Term::InversePower(whole(a), exponent),
        Term::Univariate(a, coefficients) => Term::Univariate(whole(a), coefficients),
        Term::Unary(function, a) => Term::Unary(function, whole(a)),
        Term::Binary(function, a, b) => Term::Binary(function, whole(a), whole(b)),
        Term::If { test, relation, then, otherwise } => {
            Term::If { test: whole(test), relation, then: whole(then), otherwise: whole(otherwise) }
        }
    };
    Linear::of(terms.intern(term))
}
