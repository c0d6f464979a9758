//! What a model's strict inequalities rule out beyond their closures: the sets where they are
//! equalities, and the combinations of the equations that hold all over such a set.

use dashu_base::Sign;
use qmod_interval::{Interval, Unary};
use qmod_model::limits::Limits;
use qmod_model::{
    Basis, ClosedForm, Graph, Known, Model, Node, NodeId, Number, Relation, Symbolic, Value,
    Weights,
};
use rustc_hash::FxHashSet;

/// A hyperplane that holds no solution, `variable = constant + Σ weight * other`, in the model's units.
pub(crate) struct Hyperplane {
    pub variable: usize,
    pub constant: Interval,
    pub others: Vec<(usize, Interval)>,
    /// Combinations of equations, by constraint, that are zero on it wherever they are defined.
    pub vanishing: Vec<Weights>,
}

#[derive(Default)]
pub(crate) struct Strictness {
    /// The other constraints make some strict inequality an equality, so there is no solution.
    pub is_contradictory: bool,
    pub hyperplanes: Vec<Hyperplane>,
}

impl Strictness {
    /// Finds what it can within a budget and the limits.
    pub fn of(model: &Model, limits: &Limits) -> Self {
        let mut found = Self::default();
        if model.constraints.iter().any(|c| c.condition.relation == Relation::Less) {
            Finder::new(model, limits).find(&mut found);
        }
        found
    }
}

struct Finder<'a> {
    model: &'a Model,
    symbolic: Symbolic<'a>,
    /// They range over all the reals, since a hyperplane may leave the domains.
    variables: Vec<Known>,
}

impl<'a> Finder<'a> {
    fn new(model: &'a Model, limits: &'a Limits) -> Self {
        let mut symbolic = Symbolic::new(&model.graph, limits);
        let indices = 0..model.variables.len();
        let variables = indices.map(|index| symbolic.variable(index, Interval::ENTIRE)).collect();
        Self { model, symbolic, variables }
    }

    /// The numbers and the expressions of the constraints with this relation.
    fn constraints(&self, relation: Relation) -> (Vec<usize>, Vec<NodeId>) {
        let conditions = self.model.constraints.iter().map(|c| c.condition).enumerate();
        let chosen = conditions.filter(|(_, condition)| condition.relation == relation);
        chosen.map(|(number, condition)| (number, condition.value)).unzip()
    }

    fn forms(&mut self, roots: &[NodeId]) -> Option<Vec<ClosedForm>> {
        let results = self.symbolic.evaluate(roots, &self.variables)?;
        Some(results.into_iter().map(|known| known.form).collect())
    }

    /// A basis of the equations, and the combinations of them that vanish.
    fn eliminate(&mut self) -> Option<(Basis, Vec<Weights>)> {
        let (numbers, roots) = self.constraints(Relation::Equal);
        let (forms, mut basis) = (self.forms(&roots)?, Basis::default());
        let rows = numbers.into_iter().zip(&forms);
        let vanishing = rows.filter_map(|(number, form)| basis.insert(number, form)).collect();
        self.symbolic.charge(basis.work);
        Some((basis, vanishing))
    }

    /// `None` if it was cut short.
    fn find(&mut self, found: &mut Strictness) -> Option<()> {
        let strict = self.constraints(Relation::Less).1;
        let nonzero = self.forms(&factors(&self.model.graph, &strict))?;
        let (mut equations, identities) = self.eliminate()?;
        found.is_contradictory = nonzero.iter().any(|form| equations.reduce(form).0.is_zero())
            || self.has_opposite_inequalities(&strict, &mut equations)?;
        for form in &nonzero {
            let Some((mut hyperplane, value)) = self.solve(form) else { continue };
            let on_it = Known::new(Value::Defined(Number::Enclosed(Interval::ENTIRE)), value);
            let free = std::mem::replace(&mut self.variables[hyperplane.variable], on_it);
            hyperplane.vanishing = self.eliminate()?.1;
            self.variables[hyperplane.variable] = free;
            hyperplane.vanishing.retain(|weights| !identities.contains(weights));
            if !hyperplane.vanishing.is_empty() {
                found.hyperplanes.push(hyperplane);
            }
        }
        Some(())
    }

    /// Whether, given the equations, a strict inequality is a negative multiple of any inequality.
    fn has_opposite_inequalities(&mut self, strict: &[NodeId], basis: &mut Basis) -> Option<bool> {
        let all = [strict, &self.constraints(Relation::LessOrEqual).1].concat();
        let direction = |form: &ClosedForm| {
            let rest = basis.reduce(form).0;
            (rest.monic(), rest.leading().sign() == Sign::Positive)
        };
        let directions: Vec<_> = self.forms(&all)?.iter().map(direction).collect();
        let stated: FxHashSet<_> = directions.iter().map(|(form, sign)| (form, *sign)).collect();
        Some(directions[..strict.len()].iter().any(|(form, sign)| stated.contains(&(form, !sign))))
    }

    /// Solves `form = 0`, if it is linear, for a real unknown; also gives that one's value.
    fn solve(&mut self, form: &ClosedForm) -> Option<(Hyperplane, ClosedForm)> {
        let atoms = &mut self.symbolic.atoms;
        let mut coefficients = atoms.as_linear(form)?;
        let variable = coefficients.iter().find_map(|(&index, coefficient)| {
            let variable = &self.model.variables[index?];
            let is_unknown = !variable.is_integer && !variable.is_fixed();
            index.filter(|_| is_unknown && !atoms.enclosure(coefficient).contains(0.0))
        })?;
        let divisor = coefficients.remove(&Some(variable))?.negated();
        let (mut constant, mut others, mut value) =
            (Interval::ZERO, Vec::new(), ClosedForm::default());
        for (index, coefficient) in coefficients {
            let mut part = atoms.over(&coefficient, &divisor);
            match index {
                None => constant = atoms.enclosure(&part),
                Some(index) => {
                    others.push((index, atoms.enclosure(&part)));
                    part = atoms.times(&part, &self.variables[index].form);
                }
            }
            value = value.plus(&part);
        }
        Some((Hyperplane { variable, constant, others, vanishing: Vec::new() }, value))
    }
}

/// Expressions that cannot be zero where none of the `products` is: their factors.
fn factors(graph: &Graph, products: &[NodeId]) -> Vec<NodeId> {
    let (mut pending, mut seen, mut factors) =
        (products.to_vec(), FxHashSet::default(), Vec::new());
    while let Some(id) = pending.pop() {
        if graph.as_constant(id).is_some() || !seen.insert(id) {
            continue;
        }
        match graph.node(id) {
            Node::Mul(a, b) | Node::Div(a, b) => pending.extend([a, b]),
            Node::Neg(a) | Node::Power(a, _) | Node::Unary(Unary::Abs | Unary::Sqrt, a) => {
                pending.push(a);
            }
            _ => factors.push(id),
        }
    }
    factors
}
