//! Random models, written around known solutions.

use fastrand::Rng;
use qmod_interval::Interval;
use qmod_model::{Rational, enclose};
use qmod_testing::planted::Planted;
use qmod_testing::{exact, for_seeds, fraction, is_between, pick};

use super::{Report, compiled, equations, model, run};
use crate::bounds::magnitude;
use crate::groebner::Basis;
use crate::modular::Field;
use crate::representation::Representation;
use crate::univariate::Univariate;

fn holds(bound: Interval, value: &Rational) -> bool {
    is_between(bound.lo, bound.hi, value)
}

/// A system with known real solutions, all rational, and some complex ones.
struct Known {
    variables: String,
    body: String,
    solutions: Vec<Vec<Rational>>,
}

impl Known {
    /// Each of some sheared coordinates has its own equation. Then the equations are mixed.
    fn new(random: &mut Rng) -> Self {
        let count = random.usize(1..=3);
        let (mut sides, mut solutions) = (Vec::<String>::new(), vec![Vec::<Rational>::new()]);
        for index in 0..count {
            let (earlier, power) = (random.usize(..index.max(1)), random.usize(1..=2));
            let shear = if index == 0 { 0 } else { random.i32(-2..=2) };
            let coordinate = format!("(x{index} - ({shear})*x{earlier}^{power})");
            let scale = pick(random, &[1, 1, 8, 1_000_000_007]);
            let mut roots: Vec<_> =
                (0..random.usize(1..=3)).map(|_| fraction(random.i64(-3..=3), scale)).collect();
            let mut factors: Vec<_> =
                roots.iter().map(|root| format!("({coordinate} - ({root}))")).collect();
            if random.u8(..4) == 0 {
                factors.push(format!("({coordinate}^2 + 1e-40)"));
            }
            sides.push(factors.join("*"));

            roots.sort();
            roots.dedup();
            let extended = |(point, root): (&Vec<Rational>, &Rational)| {
                let offset = point
                    .get(earlier)
                    .map_or(Rational::ZERO, |x| x.pow(power as isize) * Rational::from(shear));
                [&point[..], &[root + offset]].concat()
            };
            solutions = solutions
                .iter()
                .flat_map(|point| roots.iter().map(move |root| (point, root)))
                .map(extended)
                .collect();
        }
        for _ in 1..count {
            let (target, offset) = (random.usize(..count), random.usize(1..count));
            sides[target] = format!(
                "{} + (x{} + 3)*({})",
                sides[target],
                random.usize(..count),
                sides[(target + offset) % count]
            );
        }
        let variables = (0..count).map(|index| format!("x{index}")).collect::<Vec<_>>().join(", ");
        Self { variables, body: sides.join(" = 0; ") + " = 0", solutions }
    }

    fn basis(&self) -> Basis {
        let mut basis = Basis::default();
        run(async |meter| basis.extend(&equations(&self.variables, &self.body), meter).await)
            .unwrap();
        basis
    }
}

#[test]
fn known_solutions_are_found_exactly() {
    for_seeds(25, |random| {
        let known = Known::new(random);
        let mut found = Report::of(&known.variables, &known.body).solutions.expect(&known.body);
        assert_eq!(found.len(), known.solutions.len(), "{}", known.body);
        for point in &known.solutions {
            let tightest: Vec<_> = point.iter().map(enclose).collect();
            let place = found.iter().position(|solution| solution.enclosure == tightest);
            assert!(found.remove(place.expect(&known.body)).is_certain);
        }
    });
}

#[test]
fn bounds_hold_the_known_solutions() {
    for_seeds(100, |random| {
        let known = Known::new(random);
        let basis = known.basis();
        for point in &known.solutions {
            for (unknown, x) in point.iter().rev().enumerate() {
                let reach = run(async |meter| magnitude(&basis, unknown, 1000, meter).await);
                assert!(
                    reach.is_finite() && holds(Interval::new(-reach, reach), x),
                    "{}",
                    known.body
                );
            }
        }
    });
}

#[test]
fn bounds_with_parameters_hold_the_known_solutions() {
    let mut bounded = 0;
    for_seeds(40, |random| {
        let known = Known::new(random);
        // Both constants are 1, which their enclosures do not show.
        let body = known.body.replacen("x0", "x0*tan(pi/4)", 2).replace("+ 3)", "+ 3*log(exp(1)))");
        let report = Report::within(&model(&known.variables, &body), 1_000_000, 20_000_000);
        assert_eq!(report.solutions, None);
        if let Some(bounds) = report.bounds {
            bounded += 1;
            assert!(
                known
                    .solutions
                    .iter()
                    .all(|point| bounds.iter().zip(point).all(|(&side, x)| holds(side, x))),
                "{body}"
            );
        }
    });
    assert!(bounded > 20, "{bounded}");
}

#[test]
fn irrational_roots_lie_between_neighbouring_doubles() {
    for_seeds(40, |random| {
        let square = Rational::from(10).pow(2 * random.isize(-60..60))
            * Rational::from(pick(random, &[2, 3, 5, 7]));
        let body = format!("(x^2 - {square})^{} = 0; y*x = {square}", random.u8(1..=3));
        let solutions = Report::of("x, y", &body).solutions.unwrap();
        assert_eq!(solutions.len(), 2);
        for side in solutions.iter().flat_map(|solution| &solution.enclosure) {
            assert_eq!(side.hi, side.lo.next_up());
            assert!(
                exact(side.mignitude()).sqr() < square && square < exact(side.magnitude()).sqr()
            );
        }
    });
}

#[test]
fn no_planted_solution_is_lost() {
    let mut claims = 0;
    for_seeds(500, |random| {
        let case = Planted::new(random, None);
        let model = compiled(&case.text);
        let report = Report::within(&model, 1_000_000, 2_000_000);
        if let Some(bounds) = &report.bounds {
            claims += 1;
            let is_kept = bounds.iter().zip(&case.solution).all(|(&side, x)| holds(side, x));
            assert!(is_kept, "{}\nlost to {bounds:?}", case.text);
        }
        if let Some(solutions) = &report.solutions {
            claims += 1;
            let tightest: Vec<_> = case.solution.iter().map(enclose).collect();
            assert!(
                solutions.iter().any(|solution| solution.enclosure == tightest),
                "{}",
                case.text
            );
        }
    });
    assert!(claims > 20, "{claims}");
}

#[test]
fn a_wrong_representation_is_rejected() {
    let equations = equations("x, y", "x^2 + y^2 = 5; x*y = 2");
    run(async |meter| {
        let mut basis = Basis::default();
        basis.extend(&equations, meter).await.unwrap();
        let right = Representation::find(&equations, &mut basis, 2, meter).await.unwrap();
        assert_eq!(right.is_complete(&equations, 4, meter).await, Ok(true));
        assert_eq!(right.is_complete(&equations, 5, meter).await, Ok(false));

        // This one is right modulo the first primes.
        let mut shifted = right.clone();
        let modulus = &Field::all().next().unwrap().modulus;
        shifted.numerators[1].add_multiple(modulus, 0, &Univariate::one(), meter).await;
        assert_eq!(shifted.is_complete(&equations, 4, meter).await, Ok(false));

        // These solve the equations four times over, but at one point only.
        let mut constant =
            Representation { form: vec![(0, 1.into()), (1, 2.into())], ..right.clone() };
        for (numerator, value) in constant.numerators.iter_mut().zip([1, 2]) {
            *numerator = Univariate::default();
            numerator.add_multiple(&value.into(), 0, &right.denominator, meter).await;
        }
        assert!(
            constant.substitute(&equations, &constant.eliminant, meter).await.unwrap().is_some()
        );
        assert_eq!(constant.is_complete(&equations, 4, meter).await, Ok(false));
    });
}
