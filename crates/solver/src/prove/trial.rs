//! The model's conditions at one point, in exact arithmetic and closed forms.

use qmod_interval::Interval;
use qmod_model::limits::Limits;
use qmod_model::{
    Basis, ClosedForm, Constraint, Evaluation, Goal, Known, Model, NodeId, Number, Relation, Sense,
    Symbolic, Value,
};

use super::feasibility::Verdict;
use super::guess::Coordinate;
use crate::system::System;

pub(super) struct Trial<'a> {
    model: &'a Model,
    point: Vec<Coordinate>,
    numbers: Vec<Number>,
    /// Each constraint's value.
    values: Vec<Value>,
    /// Each constraint's closed form, once the trial is sharpened.
    forms: Option<Vec<ClosedForm>>,
    /// How far the point lies beyond each of the [`domain_ends`].
    excesses: Vec<Number>,
}

/// An end of a variable's domain.
struct End {
    variable: usize,
    constant: NodeId,
    /// 1 for an upper end, and -1 for a lower one.
    outward: i32,
}

/// Fixed variables aside.
fn domain_ends(model: &Model) -> impl Iterator<Item = End> + '_ {
    let free = model.variables.iter().enumerate().filter(|(_, variable)| !variable.is_fixed());
    free.flat_map(|(variable, domain)| {
        let ends = [(domain.lower, -1), (domain.upper, 1)].into_iter();
        ends.filter_map(move |(end, outward)| Some(End { variable, constant: end?, outward }))
    })
}

fn constraint_roots(model: &Model) -> Vec<NodeId> {
    model.constraints.iter().map(|constraint| constraint.condition.value).collect()
}

impl<'a> Trial<'a> {
    /// In rationals and intervals; `None` if a limit was reached.
    pub fn new(model: &'a Model, point: Vec<Coordinate>, limits: &Limits) -> Option<Self> {
        let graph = &model.graph;
        let numbers: Vec<_> = point.iter().map(|x| x.number(graph)).collect();
        let values = Evaluation::new(graph, constraint_roots(model)).at(&numbers, limits).ok()?;
        let excess = |end: End| {
            let bound: &Number = graph.as_number(end.constant)?;
            let offset = &numbers[end.variable] + &-bound;
            Some(&offset * &end.outward.into())
        };
        let excesses = domain_ends(model).map(excess).collect::<Option<_>>()?;
        Some(Self { model, point, numbers, values, forms: None, excesses })
    }

    /// Evaluates again in closed forms, if the verdict is in doubt and that is not too much work.
    pub fn sharpen(&mut self, limits: &Limits) {
        let is_open = |(value, constraint): (&Value, &Constraint)| {
            value.satisfies(constraint.condition.relation).is_none()
        };
        if self.values.iter().zip(&self.model.constraints).any(is_open)
            || self.excesses.iter().any(|excess| Relation::LessOrEqual.decide(excess).is_none())
        {
            self.evaluate_symbolically(&mut Symbolic::new(&self.model.graph, limits));
        }
    }

    fn evaluate_symbolically(&mut self, symbolic: &mut Symbolic) -> Option<()> {
        let point = (0..self.point.len()).map(|index| self.coordinate(index, symbolic));
        let point: Vec<_> = point.collect::<Option<_>>()?;
        let ends: Vec<_> = domain_ends(self.model).map(|end| end.constant).collect();
        let ends = domain_ends(self.model).zip(symbolic.evaluate(&ends, &[])?);
        for ((end, known), excess) in ends.zip(&mut self.excesses) {
            let form = point[end.variable].form.minus(&known.form).scaled(&end.outward.into());
            let sharp = symbolic.sharpened(Known::new(Value::Defined(excess.clone()), form));
            *excess = sharp.value.number()?.clone();
        }
        let results = symbolic.evaluate(&constraint_roots(self.model), &point)?;
        let (values, forms) = results.into_iter().map(|known| (known.value, known.form)).unzip();
        (self.values, self.forms) = (values, Some(forms));
        Some(())
    }

    fn coordinate(&self, index: usize, symbolic: &mut Symbolic) -> Option<Known> {
        let form = match &self.point[index] {
            Coordinate::Rational(value) => ClosedForm::constant(value.clone()),
            Coordinate::Constant(id) => return symbolic.evaluate(&[*id], &[])?.pop(),
            Coordinate::TimesPi(factor) => symbolic.atoms.pi().scaled(factor),
            Coordinate::SignedRoot(square) => {
                let sign = square.signum();
                symbolic.atoms.sqrt(&ClosedForm::constant(square * &sign)).scaled(&sign)
            }
            Coordinate::Within(range) => return Some(symbolic.variable(index, *range)),
        };
        Some(Known::new(Value::Defined(self.numbers[index].clone()), form))
    }

    /// The objective, negated for `maximize`; `None` unless it is certainly defined.
    pub fn cost(&self, limits: &Limits) -> Option<Interval> {
        let Goal::Optimize(sense, objective) = self.model.goal else { return Some(Interval::ZERO) };
        let graph = &self.model.graph;
        let mut value =
            Evaluation::new(graph, vec![objective]).at(&self.numbers, limits).ok()?.pop()?;
        if value.number().and_then(Number::exact).is_none() {
            let symbolic = &mut Symbolic::new(graph, limits);
            let point = (0..self.point.len()).map(|index| self.coordinate(index, symbolic));
            let known = point
                .collect::<Option<Vec<_>>>()
                .and_then(|point| symbolic.evaluate(&[objective], &point)?.pop());
            value = known.map_or(value, |known| known.value);
        }
        let value = value.number()?.enclosure();
        Some(if sense == Sense::Maximize { -value } else { value })
    }

    /// The point, in the solver's units.
    pub fn enclosure(&self, system: &System) -> Vec<Interval> {
        let sides = self.numbers.iter().zip(&system.scaling().variables);
        sides.map(|(x, unit)| unit.inverse().apply_outward(x.enclosure())).collect()
    }

    pub fn is_zero(&self, constraint: usize) -> bool {
        self.values[constraint].number().is_some_and(Number::is_zero)
    }

    pub fn is_violated(&self, equation: usize) -> bool {
        self.values[equation].satisfies(Relation::Equal) == Some(false)
    }

    /// The equations that are left without those that vanish, or are combinations of earlier ones.
    pub fn independent(&self, equations: &[usize]) -> Vec<usize> {
        let mut basis = Basis::default();
        let is_new = |&equation: &usize| match &self.forms {
            Some(forms) => basis.insert(equation, &forms[equation]).is_none(),
            None => !self.is_zero(equation),
        };
        equations.iter().copied().filter(is_new).collect()
    }

    /// Narrows the trial to a point of its intervals where these equations are known to hold.
    pub fn assume(&mut self, equations: &[usize]) {
        let mut basis = Basis::default();
        for &equation in equations {
            self.values[equation] = Value::Defined(Number::ZERO);
            if let Some(forms) = &self.forms {
                basis.insert(equation, &forms[equation]);
            }
        }
        for (value, form) in self.values.iter_mut().zip(self.forms.iter().flatten()) {
            *value = Known::new(value.clone(), basis.reduce(form).0).value;
        }
    }

    /// A `granted` constraint holds if it is defined.
    pub fn verdict(&self, granted: &[bool]) -> Verdict {
        let mut verdict = Verdict::Solution;
        for excess in &self.excesses {
            verdict = verdict.and(Relation::LessOrEqual.decide(excess), Verdict::NearEdge);
        }
        let constraints = self.model.constraints.iter().zip(&self.values);
        for ((constraint, value), &is_granted) in constraints.zip(granted) {
            let relation = constraint.condition.relation;
            let by_grant = (is_granted && value.number().is_some()).then_some(true);
            verdict =
                verdict.and(value.satisfies(relation).or(by_grant), Verdict::doubting(relation));
        }
        verdict
    }
}
