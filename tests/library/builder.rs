//! A built model means what its expressions do, whatever their shape and their names.

use fastrand::Rng;
use qmod::{Condition, Expr, Kind, ModelBuilder, Outcome, Status};

fn solve(builder: &ModelBuilder) -> Outcome {
    let compiled =
        builder.compile().unwrap_or_else(|error| panic!("{error}\n{}", builder.text().unwrap()));
    let outcome = qmod::solve(&compiled.model, &compiled.settings);
    assert_eq!(outcome.status, Status::Complete);
    outcome
}

/// A condition on some of the expressions, and whether it holds.
fn random_condition(pool: &[(Expr, f64)], depth: u32, random: &mut Rng) -> (Condition, bool) {
    if depth == 0 {
        let (expression, value) = random.choice(pool).unwrap();
        // No value is near the threshold, so plain doubles decide as exact numbers would.
        let threshold = value.round() + f64::from(random.i8(-1..=0)) * 2.0 + 1.0;
        return match random.u8(0..5) {
            0 => (expression.at_most(threshold), *value < threshold),
            1 => (expression.less_than(threshold), *value < threshold),
            2 => (expression.at_least(threshold), *value > threshold),
            3 => (expression.greater_than(threshold), *value > threshold),
            _ => (expression.equals(threshold), false),
        };
    }
    let [(p, a), (q, b)] = [(); 2].map(|()| random_condition(pool, random.u32(0..depth), random));
    match random.u8(0..4) {
        0 => (p & q, a && b),
        1 => (p | q, a || b),
        2 => (!p, !a),
        _ => (p.clone() & q | !p, b || !a),
    }
}

#[test]
fn random_expressions_have_the_values_of_plain_doubles() {
    for seed in 0..300 {
        let (random, mut builder) = (&mut Rng::with_seed(seed), ModelBuilder::new());
        let x = builder.variable("x", 0.75, 0.75);
        let mut pool = vec![(x, 0.75), (Expr::from(-2), -2.0), (Expr::from(0.3), 0.3)];
        while pool.len() < 14 {
            let (p, a) = &pool[pool.len() - 1 - random.usize(0..2)];
            let (q, b) = random.choice(&pool).unwrap();
            let ((p, a), (q, b)) = if random.bool() { ((p, a), (q, b)) } else { ((q, b), (p, a)) };
            let (expression, value) = match random.u8(0..10) {
                0 => (p + q, a + b),
                1 => (p - q, a - b),
                2 => (p * q, a * b),
                3 => (p / q, a / b),
                4 => (-p, -a),
                5 => (p.pow(2), a * a),
                6 => (p.pow(-1), 1.0 / a),
                7 => (Expr::pi().pow(p), std::f64::consts::PI.powf(*a)),
                8 => (Expr::call("max", [p, q]), a.max(*b)),
                _ => {
                    let (condition, holds) = random_condition(&pool, 3, random);
                    (condition.select(p, q), if holds { *a } else { *b })
                }
            };
            if (0.05..20.0).contains(&value.abs()) {
                pool.push((expression, value));
            }
        }
        let (expression, value) = pool.pop().unwrap();
        let y = builder.variable("y", -99, 99);
        builder.constrain(y.equals(expression));
        let outcome = solve(&builder);
        let is_right = |found: &qmod::ResultBox| (found.bounds[1].midpoint() - value).abs() < 1e-6;
        assert!(
            !outcome.boxes.is_empty() && outcome.boxes.iter().all(is_right),
            "{value} in\n{}",
            builder.text().unwrap()
        );
    }
}

#[test]
fn numbers_are_read_as_decimals() {
    let mut builder = ModelBuilder::new();
    let x = builder.variable("x", Expr::number("-5."), Expr::number("+.5"));
    let huge = Expr::number("100000000000000000001");
    builder.constrain(x.equals((Expr::from(0.1) + 0.2 - 0.3) * 1e30 + 1e20 - huge));
    let outcome = solve(&builder);
    assert!(outcome.boxes[0].kind == Kind::Unique && outcome.boxes[0].bounds[0].contains(-1.0));
}

#[test]
fn a_shared_expression_need_be_defined_only_where_it_is_used() {
    let mut builder = ModelBuilder::new();
    let x = builder.variable("x", -9, 9);
    let root = Expr::call("sqrt", [&x]);
    builder.constrain(x.greater_than(0).select(&root + &root, -&x).equals(4));
    let boxes = solve(&builder).boxes;
    assert!(boxes.len() == 2 && boxes[0].bounds[0].contains(-4.0));
}

#[test]
fn any_line_is_a_name() {
    let names = [
        "x[0]",
        "x_0",
        "x 0",
        "t1",
        "sin",
        "pi",
        "π",
        "xπ",
        "πx",
        "inf",
        "if",
        "all",
        "start",
        "Body",
        "θ₁",
        "x²",
        "2",
        "_",
        "·",
        "a; a = 9; //",
        "/*",
        "\"",
        "<b>",
        "x\u{a0}y",
    ];
    let mut builder = ModelBuilder::new();
    let shared_bound = 20 * Expr::pi();
    for (value, name) in (0..).zip(names) {
        let shifted = builder.variable(name, -&shared_bound, &shared_bound) - value;
        builder.constrain((&shifted + &shifted + Expr::call("sin", [&shifted])).equals(0));
    }
    assert!(builder.compile().unwrap().model.variable_names().eq(names));
    let outcome = solve(&builder);
    assert_eq!(outcome.boxes.len(), 1);
    assert!((0..).zip(&outcome.boxes[0].bounds).all(|(value, x)| x.contains(f64::from(value))));
}

#[test]
fn sharing_length_and_depth_take_linear_space() {
    const STEPS: usize = 30_000;
    let steps: [fn(Expr, &Expr) -> Expr; 4] = [
        |e, _| Expr::call("sin", [&e]) + e,
        |e, x| e + x,
        |e, x| x * (1 - e),
        |e, x| x.less_than(0.5).select(e, 1),
    ];
    for step in steps {
        let mut builder = ModelBuilder::new();
        let x = builder.variable("x", 0, 1);
        builder.maximize((0..STEPS).fold(x.clone(), |e, _| step(e, &x)));
        assert!(builder.text().unwrap().len() < 40 * STEPS);
        assert!(builder.compile().unwrap().warnings.is_empty());
    }
}

#[test]
fn a_shared_conjunction_gives_each_constraint_once() {
    let mut builder = ModelBuilder::new();
    let x = builder.variable("x", 0, 999);
    let all = (1..=200).fold(x.at_least(0.5), |all, k| all.clone() & x.at_least(k) & all);
    builder.constrain(all);
    builder.minimize(x);
    assert_eq!(builder.text().unwrap().matches(">=").count(), 201);
    assert!(solve(&builder).objective.unwrap().contains(200.0));
}

#[test]
fn each_fault_is_an_error_that_names_its_cause() {
    type Slip = fn(&mut ModelBuilder, Expr) -> Expr;
    let slips: [(Slip, &str); 13] = [
        (|_, x| x + f64::NAN, "\"NaN\" is not a decimal number"),
        (|_, x| x + Expr::number("1; x = 2"), "is not a decimal number"),
        (|_, x| x + Expr::number(""), "is not a decimal number"),
        (|_, x| x + f64::INFINITY, "inf"),
        (|_, x| x + Expr::from(1) / 0, "division by zero"),
        (|_, x| Expr::call("sine", [x]), "unknown function `sine`; did you mean"),
        (|_, x| Expr::call("atan2", [x]), "takes 2 arguments"),
        (|_, _| ModelBuilder::new().variable("x", 0, 1), "`x` belongs to another model"),
        (|builder, _| builder.variable("x", 0, 1), "two variables are named `x`"),
        (|builder, _| builder.variable("y\nz", 0, 1), "one line of text"),
        (|builder, _| builder.variable("y\u{2028}z", 0, 1), "one line of text"),
        (|builder, x| builder.variable("y", 0, x), "a bound of `y` depends on a variable"),
        (|builder, _| builder.integer_variable("k", 0.2, 0.8), "the domain is empty"),
    ];
    for (slip, cause) in slips {
        let mut builder = ModelBuilder::new();
        let x = builder.variable("x", 0, 1);
        let objective = slip(&mut builder, x);
        builder.minimize(objective);
        let error = builder.compile().unwrap_err();
        assert!(error.diagnostics()[0].message.contains(cause), "{error}");
    }
    assert!(ModelBuilder::new().compile().unwrap_err().to_string().contains("variable"));
}
