//! Every row of a relaxation holds at a planted solution, in exact arithmetic.

use dashu_base::Abs;
use qmod_interval::Interval;
use qmod_linear::lp::{
    Cut, DenseSimplex, Objective, Program, Request, SafeSolver, Separator, SparseSimplex,
};
use qmod_model::limits::Limits;
use qmod_model::{Rational, enclose};
use qmod_testing::{exact, for_seeds, pick, signed_unit};

use super::envelopes::Envelopes;
use super::frame::Frame;
use super::lifting::{Lifting, lift};
use super::mccormick::Product;
use super::relaxation::Relaxation;
use crate::eval::Domains;
use crate::presolve::{Scope, deduce};
use crate::system::System;
use crate::testing::{Case, compiled, holds, lowered};

/// `centre ± radius`. The radius is zero for variables and their products.
#[derive(Clone, Default)]
struct Ball {
    centre: Rational,
    radius: Rational,
}

impl Ball {
    fn times(&self, other: &Self) -> Self {
        let reach = other.centre.clone().abs() + &other.radius;
        let radius = self.centre.clone().abs() * &other.radius + &self.radius * reach;
        Self { centre: &self.centre * &other.centre, radius }
    }

    fn meets(&self, range: Interval) -> bool {
        exact(range.lo) <= &self.centre + &self.radius
            && &self.centre - &self.radius <= exact(range.hi)
    }
}

/// Each column at the solution. `at_solution` encloses the atoms that are not variables.
fn columns(
    relaxation: &Relaxation,
    frame: &Frame,
    case: &Case,
    at_solution: &Domains,
) -> Vec<Ball> {
    let atom = |(column, &slot): (usize, &usize)| {
        let (centre, radius) = (frame.centres[column], frame.radii[column]);
        let (middle, error) = at_solution.value(slot).centred();
        // An atom that is too large has no part in the model's rows.
        if radius.is_nan() || !error.is_finite() {
            return Ball { centre: Rational::ZERO, radius: Rational::ONE };
        }
        let (value, error) = match case.solution.get(slot) {
            Some(x) => (x.clone(), Rational::ZERO),
            None => (exact(middle), exact(error)),
        };
        Ball { centre: (value - exact(centre)) / exact(radius), radius: error / exact(radius) }
    };
    let mut columns: Vec<_> = relaxation.atoms.iter().enumerate().map(atom).collect();
    for &(left, right) in &relaxation.factors {
        columns.push(columns[left].times(&columns[right]));
    }
    columns
}

/// Returns how many rows were judged.
fn assert_rows_hold(
    case: &Case,
    system: &System,
    relaxation: &Relaxation,
    bounds: &[Interval],
) -> usize {
    let tight: Vec<_> = case.solution.iter().map(enclose).collect();
    let [domains, at_solution] = [bounds, &tight].map(|bounds| {
        let mut domains = Domains::new(&system.tape, &Limits::default());
        domains.load(bounds).expect(&case.text);
        domains
    });
    let (mut frame, mut program) = (Frame::default(), Program::default());
    relaxation.build(&domains, f64::INFINITY, &mut frame, &mut program).expect(&case.text);
    relaxation.envelopes.add_all(&mut program);

    let columns = columns(relaxation, &frame, case, &at_solution);
    for (column, &range) in columns.iter().zip(&program.bounds) {
        assert!(column.meets(range), "a column of\n{}\nin {bounds:?}", case.text);
    }
    let rows = program.row_count().min(100);
    for row in 0..rows {
        let mut activity = Ball::default();
        for &(column, value) in program.entries(row) {
            activity.centre += exact(value) * &columns[column].centre;
            activity.radius += exact(value.abs()) * &columns[column].radius;
        }
        assert!(activity.meets(program.range(row)), "row {row} of\n{}\nin {bounds:?}", case.text);
    }
    rows
}

#[test]
fn model_function_and_envelope_rows_hold_at_the_solution() {
    let mut rows_judged = 0;
    for_seeds(400, |random| {
        let case = Case::new(random);
        if let (system, Some(relaxation)) = lowered(&case.model, random) {
            rows_judged += assert_rows_hold(&case, &system, &relaxation, &case.random_box(random));
        }
    });
    assert!(rows_judged > 4000, "only {rows_judged} rows");
}

/// A power of the tiny variable underflows, though its product with the huge one does not. Only the
/// floor on centres and radii keeps the error of that product relative.
#[test]
fn rows_hold_where_a_partial_product_would_underflow() {
    for_seeds(200, |random| {
        let tiny = exact(signed_unit(random) * pick(random, &[1e-104, 1e-107, 1e-110]));
        let huge = exact(signed_unit(random) * 1e29);
        let product = tiny.pow(3) * huge.pow(2);
        let (names, solution) = match random.bool() {
            true => ("tiny, huge", vec![tiny, huge, product]),
            false => ("huge, tiny", vec![huge, tiny, product]),
        };
        let text = format!("Variable: {names}, z; Body: solve system all z = tiny^3*huge^2;");
        let case = Case { model: compiled(&text), solution, text };
        let (system, Some(relaxation)) = lowered(&case.model, random) else {
            panic!("no relaxation")
        };
        let reach = pick(random, &[Interval::new(0.9, 1.2), Interval::new(-1.5, 1.5)]);
        let bounds: Vec<_> = case.solution.iter().map(|x| enclose(x) * reach).collect();
        assert_rows_hold(&case, &system, &relaxation, &bounds);
    });
}

#[test]
fn envelope_rows_keep_the_true_product() {
    for_seeds(1000, |random| {
        let [x, y] = [signed_unit(random), signed_unit(random)];
        let mut around = |t: f64| {
            let (below, above) = (t - random.f64() * (t + 1.0), t + random.f64() * (1.0 - t));
            Interval::new(pick(random, &[t, below]), pick(random, &[t, above]))
                .intersect(Interval::UNIT)
        };
        let bounds = [around(x), around(y), Interval::UNIT, Interval::UNIT];
        let point = [exact(x), exact(y), exact(x) * exact(y), exact(x) * exact(x)];
        let products =
            [Product { column: 2, left: 0, right: 1 }, Product { column: 3, left: 0, right: 0 }];
        let envelopes = Envelopes::of_products(&products, random.bool());
        let mut program = Program::default();
        program.reset(&bounds);
        // The simplex adds rows of its own choice, tangents among them.
        let mut solver = SafeSolver::new(match random.bool() {
            true => Box::new(DenseSimplex::new(bounds.len(), envelopes.clone())),
            false => Box::new(SparseSimplex::new(envelopes.clone())),
        });
        solver.start(&mut program);
        for (column, sign) in (0..bounds.len()).flat_map(|column| [(column, 1.0), (column, -1.0)]) {
            let objective = Objective { column, sign };
            let request = Request { objective, cut_tolerance: 1e-9, limits: &Limits::default() };
            solver.tighten(&mut program, request, bounds.len()).expect("the program is feasible");
        }
        envelopes.add_all(&mut program);
        // Any name gives a valid cut, or none.
        for variant in [random.u32(..4), random.u32(..1 << 30), random.u32(..)] {
            envelopes.add(Cut { term: random.u32(..3), variant }, &mut program);
        }
        assert!(program.bounds.iter().zip(&point).all(|(&bound, t)| holds(bound, t)));
        for row in 0..program.row_count() {
            let parts = program.entries(row).iter().map(|&(column, x)| exact(x) * &point[column]);
            let activity = parts.fold(Rational::ZERO, |sum, part| sum + part);
            assert!(holds(program.range(row), &activity), "{program:?} lost {point:?}");
        }
    });
}

#[test]
fn the_papers_liftings_leave_only_pairs() {
    let model = compiled("Variable: x, y, z in [-9..9]; Body: solve system all x*y*z = 1;");
    for lifting in [Lifting::Middle, Lifting::LastFactor] {
        let mut presolved = crate::testing::presolved(&model);
        let form = deduce(&mut presolved, Scope::AsPublished).unwrap().unwrap();
        let lifted = lift(&mut presolved, form, lifting).unwrap();
        assert_eq!(lifted.rows.iter().map(|row| row.0.degree()).collect::<Vec<_>>(), [2, 2]);
    }
}
