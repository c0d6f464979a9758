//! The hull of a net keeps planted solutions, and sees what interval evaluation cannot.

use fastrand::Rng;
use pulp::Arch;
use qmod_interval::Interval;
use qmod_linear::lanes::every_instruction_set;
use qmod_model::limits::Limits;
use qmod_testing::{exact, for_seeds, pick, signed_unit};

use super::{BernsteinForm, Hull, Net};
use crate::eval::Domains;
use crate::testing::{self, compiled};

/// What is left of the box; `None` if nothing is.
fn narrowed(text: &str, bounds: &[Interval], instructions: Arch) -> Option<Vec<Interval>> {
    let model = compiled(text);
    let system = testing::system(&testing::presolved(&model));
    let form = BernsteinForm::new(&system).unwrap_or_else(|| panic!("no form for {text}"));
    let (mut net, mut domains) =
        (Net::new(&form, instructions), Domains::new(&system.tape, &Limits::default()));
    domains.load(bounds).expect("evaluation alone does not exclude the box");
    if net.build(&mut domains) {
        let parameters = Hull::default().narrow(&net).0.ok()?;
        for (axis, t) in parameters.into_iter().enumerate().take(form.axis_count()) {
            let (slot, bound) = net.slot_at(axis, t);
            domains.narrow(slot, bound).ok()?;
        }
    }
    Some(domains.bounds().to_vec())
}

fn random_sum(random: &mut Rng, factors: &[&str]) -> String {
    let term = |_| {
        let weight = pick(random, &["1", "-1", "0.3", "-7/3", "pi", "1e-7", "4e6"]);
        format!("{weight}*{}*{}", pick(random, factors), pick(random, factors))
    };
    (0..4).map(term).collect::<Vec<_>>().join(" + ")
}

#[test]
fn a_planted_solution_is_kept_in_every_instruction_set() {
    let powers = ["1", "X", "Y", "Z", "X^2", "(Y - Z)", "(Z - 100)^3"];
    let angles =
        ["sin(X)", "cos(X)", "sin(X - Y)", "cos(2*Y + 1)", "sin(Z*pi/180)", "cos(Z*pi/90)"];
    let mut narrowings = 0;
    for_seeds(1500, |random| {
        let factors = pick(random, &[&powers[..], &angles, &["Z", "exp(X)", "cos(X*Y)", "sin(Y)"]]);
        let point = [(); 3].map(|()| signed_unit(random) * pick(random, &[0.0, 1.0, 1.0, 100.0]));
        let [x, y, z] = point.map(|value| format!("({})", exact(value)));
        let mut constraint = |relation| {
            let sum = format!("{}/1000 + {}", factors[1], random_sum(random, factors));
            let value = sum.replace('X', &x).replace('Y', &y).replace('Z', &z);
            format!("{sum} {relation} {value};\n")
        };
        let constraints = ["=", "=", "<=", "="].map(&mut constraint).concat();
        let text =
            format!("Variable: X, Y, Z in [-200..200]; Body: solve system all {constraints}");
        let size = pick(random, &[1e-14, 1e-9, 1e-4, 0.1, 1.0, 1.9]);
        let bounds = point.map(|x| {
            let mut reach = || size * pick(random, &[0.0, 1e-7, 0.5, 1.0]);
            Interval::new(x - reach(), x + reach())
        });
        let instructions = pick(random, &every_instruction_set());
        let after =
            narrowed(&text, &bounds, instructions).unwrap_or_else(|| panic!("{text}\n{bounds:?}"));
        let is_kept = after.iter().zip(point).all(|(bound, x)| bound.contains(x));
        assert!(is_kept, "{text}\nlost {point:?} in {bounds:?}");
        narrowings +=
            usize::from(after.iter().zip(bounds).any(|(new, old)| new.width() < old.width() / 2.0));
    });
    assert!(narrowings > 500, "only {narrowings} boxes were narrowed");
}

#[test]
fn constraints_that_only_contradict_one_another_exclude_a_box() {
    let wide = [Interval::new(-1.0, 1.0); 2];
    for constraints in [
        "x*y*(x + y) = 0.1; x^2*y + x*y^2 = 0.11;",
        "sin(x + y) = 0.5; sin(x)*cos(y) + cos(x)*sin(y) <= 0.49;",
    ] {
        let text = format!("Variable: x, y in [-1..1]; Body: solve system all {constraints}");
        assert_eq!(narrowed(&text, &wide, Arch::new()), None, "{constraints}");
    }
}

#[test]
fn an_angle_is_narrowed_to_its_solution() {
    let text = "Variable: x in [-9..9]; Body: solve system all cos(x) = sin(x);";
    let after = narrowed(text, &[Interval::new(0.7, 0.9)], Arch::new()).unwrap()[0];
    assert!(after.contains(std::f64::consts::FRAC_PI_4) && after.width() < 0.01, "{after:?}");
}
