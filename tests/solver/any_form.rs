//! However a system is written, it has the same solutions.

use dashu_ratio::RBig;
use fastrand::Rng;
use qmod::{Filter, Kind, Outcome, Status};
use qmod_testing::{for_seeds, fraction, pick};

use crate::harness::{kinds, kinds_at, settings, solve, solve_briefly};

fn proved(outcome: &Outcome) -> usize {
    assert_eq!(outcome.status, Status::Complete);
    assert!(kinds(outcome).iter().all(|&kind| kind == Kind::Unique), "{:?}", kinds(outcome));
    outcome.boxes.len()
}

/// Returns whether the search got as far as the solution, which it need not if that lies on a curve.
fn assert_is_kept(text: &str, solution: &[RBig]) -> usize {
    let mut settings = settings();
    settings.max_boxes = Some(50);
    let kinds = kinds_at(&solve_briefly(text, &settings, 200), solution);
    let unique = kinds.iter().filter(|&&kind| kind == Kind::Unique).count();
    assert!(!kinds.is_empty() && unique <= 1, "{text}\n{solution:?} is in {kinds:?}");
    kinds.iter().any(|&kind| kind != Kind::Pending).into()
}

fn coordinates(random: &mut Rng, count: usize) -> Vec<RBig> {
    (0..count).map(|_| fraction(random.i64(-12..=12), 7)).collect()
}

/// An expression in two of the first `values.len()` variables, and its value.
fn subexpression(random: &mut Rng, values: &[RBig]) -> (String, RBig) {
    let [i, j] = [(); 2].map(|()| random.usize(..values.len()));
    let (a, b) = (&values[i], &values[j]);
    match random.u8(..7) {
        0 => (format!("x{i}*x{j}"), a * b),
        1 => (format!("-3*x{i}^2*x{j}"), a * a * b * fraction(-3, 1)),
        2 => (format!("x{i} - 2*x{j} + 1"), a - b - b + RBig::ONE),
        3 => (format!("x{i}/3"), a * fraction(1, 3)),
        4 => (format!("x{i}/(1 + x{j}^2)"), a / (RBig::ONE + b * b)),
        5 => (format!("max(x{i}, x{j})"), a.max(b).clone()),
        _ if a > b => (format!("(if x{i} > x{j} then x{i} else 1/(x{i} - ({a})))"), a.clone()),
        _ => (format!("x{i}^3 - x{j}"), a * a * a - b),
    }
}

#[test]
fn a_solution_is_kept_when_variables_name_subexpressions() {
    let mut reached = 0;
    for_seeds(300, |random| {
        let count = random.usize(1..=3);
        let mut values = coordinates(random, count);
        let mut variables: String = (0..count).map(|i| format!("x{i} in [-2..2];")).collect();
        let mut constraints = Vec::new();
        for index in count..count + random.usize(1..=5) {
            let (text, value) = subexpression(random, &values);
            let domains =
                [String::new(), " in [-1e40..1e40]".into(), format!(" in [{value}..inf]")];
            variables += &format!("x{index}{};", pick(random, &domains));
            constraints.push(format!("x{index} = {text};\n"));
            values.push(value);
        }
        for index in 0..count + random.usize(..2) {
            let [(a, first), (b, second)] = [(); 2].map(|()| subexpression(random, &values));
            let relation = if index < count { "=" } else { pick(random, &["=", "<=", ">="]) };
            constraints.push(format!("{a} + 5*({b}) {relation} {first} + 5*({second});\n"));
        }
        random.shuffle(&mut constraints);
        let text = format!("Variable: {variables} Body: solve system all {}", constraints.concat());
        reached += assert_is_kept(&text, &values);
    });
    assert!(reached > 250, "only {reached} solutions were reached");
}

#[test]
fn a_solution_is_kept_when_a_shared_sum_is_written_out() {
    let mut reached = 0;
    for_seeds(60, |random| {
        let count = pick(random, &[8, 9, 40]);
        let values = coordinates(random, count);
        let (power, has_factor) = (random.usize(1..=2), random.bool());
        let mut constraint = |i: usize| {
            let (factor, scale) = match has_factor {
                true => (format!("{}*x{i}", i + 1), &values[i] * RBig::from(i + 1)),
                false => ("1".into(), RBig::ONE),
            };
            let (mut text, mut value) = (format!("x{i}^5 - x{i}"), values[i].pow(5) - &values[i]);
            for j in (0..count).filter(|&j| j != i && random.u8(..20) > 0) {
                text += &format!(" + {factor}*x{j}^{power}");
                value += &scale * values[j].pow(power as _);
            }
            format!("{text} = {value};\n")
        };
        let constraints: String = (0..count).map(&mut constraint).collect();
        let near = |(i, x): (usize, &RBig)| format!("x{i} in [{x} - 0.3..{x} + 0.{}];", i % 3);
        let variables: String = values.iter().enumerate().map(near).collect();
        reached += assert_is_kept(
            &format!("Variable: {variables} Body: solve system all {constraints}"),
            &values,
        );
    });
    assert!(reached > 45, "only {reached} solutions were reached");
}

#[test]
fn a_circuit_has_the_same_solutions_in_each_form() {
    let diode = "2.5*x[i]^3 - 10.5*x[i]^2 + 11.8*x[i]";
    let circuit = |variables: &str, constraints: &str| {
        format!(
            "Variable: x : array[1..12] in [-99..99]; {variables} Body: solve system all {constraints}"
        )
    };
    let written_out = circuit("", &format!("[i in 1..12]: {diode} + Sum(j in 1..12) x[j] = i;"));
    let named = circuit(
        "v in [-1e4..1e4];",
        &format!("[i in 1..12]: {diode} + v = i; (Sum(j in 1..12) x[j]) = v;"),
    );
    let mut published = settings();
    published.filter = Filter::BoxQuad;
    let expected = proved(&solve(&written_out, &published));
    assert!(expected > 1);
    for text in [written_out, named] {
        assert_eq!(proved(&solve(&text, &settings())), expected, "{text}");
    }
}

#[test]
fn an_arm_finds_the_posture_that_its_target_was_made_from() {
    let text = "use kinematics;
        Constant: links = [[0.2, 0.5, 0.9], [0.1, 0.4, -0.3], [0.3, 0.3, 1.2]];
        Variable: q : array[1..3] in [-pi..pi];
        Function:
          link(angles, i) = dh_link(angles[i], links[i, 1], links[i, 2], links[i, 3]);
          hand(angles) = matmul(link(angles, 1), matmul(link(angles, 2), link(angles, 3)));
        Body: solve system all
          transform_position(hand(q)) = transform_position(hand([1/2, -2, 3]));";
    let outcome = solve(text, &settings());
    assert_eq!(
        kinds_at(&outcome, &[fraction(1, 2), fraction(-2, 1), fraction(3, 1)]),
        [Kind::Unique]
    );
    let mut published = settings();
    published.filter = Filter::Box;
    assert_eq!(proved(&outcome), proved(&solve(text, &published)));
}
