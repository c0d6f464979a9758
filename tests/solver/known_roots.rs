//! Systems whose roots are all known, so that every proof can be checked.
//!
//! A triangular change of variables `u` hides a grid of roots `(u - a)(u - b)… = 0`, and each
//! equation is then mixed with the one before it.

use dashu_ratio::RBig;
use fastrand::Rng;
use qmod::{Kind, Outcome, Status};
use qmod_testing::{for_seeds, fraction, pick};

use crate::harness::{every_method, holds, kinds, kinds_at, settings, solve, solve_briefly};

/// Each is zero exactly where `E` is.
const DISGUISES: [&str; 7] =
    ["E", "E", "E", "atan(E)", "(E)/(2 + cos(x1))", "asinh(E)", "max(E, 2*(E))"];

struct Grid {
    /// The ends of each variable's domain.
    domains: Vec<[String; 2]>,
    constraints: String,
    roots: Vec<Vec<RBig>>,
}

impl Grid {
    /// With `is_hard`, roots may repeat, crowd, or lie on an edge, a pole or a jump.
    fn new(random: &mut Rng, is_hard: bool) -> Self {
        Self::disguised(random, is_hard, &DISGUISES[..if is_hard { 7 } else { 6 }])
    }

    fn disguised(random: &mut Rng, is_hard: bool, disguises: &[&str]) -> Self {
        let size = random.usize(1..=3);
        let (mut roots, mut constraints, mut previous) =
            (vec![Vec::new()], String::new(), "0".to_owned());
        for index in 1..=size {
            let weights: Vec<_> = (1..index).map(|_| fraction(random.i64(-2..=2), 2)).collect();
            let terms: String = weights
                .iter()
                .zip(1..)
                .map(|(weight, other)| format!(" + ({weight})*x{other}"))
                .collect();
            let mut levels = levels(random, is_hard);
            let factors: Vec<_> =
                levels.iter().map(|level| format!("(x{index}{terms} - ({level}))")).collect();
            let zero = pick(random, disguises).replace('E', &factors.join("*"));
            constraints += &format!("  {zero} + {}*({previous}) = 0;\n", random.u8(0..3));
            previous = zero;
            levels.sort();
            levels.dedup();
            let extend = |root: &Vec<RBig>, level: &RBig| {
                let x = weights
                    .iter()
                    .zip(root)
                    .fold(level.clone(), |rest, (weight, x)| rest - weight * x);
                [root.clone(), vec![x]].concat()
            };
            roots = roots
                .iter()
                .flat_map(|root| levels.iter().map(|level| extend(root, level)))
                .collect();
        }
        let mut domains = vec![["-20", "21"].map(String::from); size];
        if is_hard {
            let axis = random.usize(..size);
            let edge = pick(random, &roots)[axis].clone()
                + fraction(pick(random, &[0, 0, 1, -1]), 1) * tiny(25);
            let x = format!("x{}", axis + 1);
            let (restriction, is_allowed): (_, fn(&RBig, &RBig) -> bool) = match random.u8(..7) {
                0 => (format!("{x} < {edge};"), |x, edge| x < edge),
                1 => (format!("{x} <= {edge};"), |x, edge| x <= edge),
                2 => (format!("0/({x} - ({edge})) = 0;"), |x, edge| x != edge),
                3 => (format!("sqrt({x} - ({edge})) >= 0;"), |x, edge| x >= edge),
                4 => (format!("(if {x} > {edge} then 0 else 1) = 0;"), |x, edge| x > edge),
                5 => (format!("{x}^3 = ({edge})^3;"), |x, edge| x == edge),
                _ => {
                    domains[axis][0] = edge.to_string();
                    (String::new(), |x, edge| x >= edge)
                }
            };
            constraints += &restriction;
            roots.retain(|root| is_allowed(&root[axis], &edge));
        }
        Self { domains, constraints, roots }
    }

    /// An edge that decides which roots there are stays.
    fn without_bounds(mut self) -> Self {
        for [lo, hi] in &mut self.domains {
            (*lo, *hi) = (if lo == "-20" { "-inf".into() } else { lo.clone() }, "inf".into());
        }
        self
    }

    fn in_other_units(mut self, random: &mut Rng) -> Self {
        for (axis, domain) in self.domains.iter_mut().enumerate() {
            let unit = tiny(random.usize(0..=21)) / tiny(9);
            let x = format!("x{}", axis + 1);
            self.constraints = self.constraints.replace(&x, &format!("({x}/({unit}))"));
            for end in domain.iter_mut().filter(|end| !end.ends_with("inf")) {
                *end = format!("({end})*{unit}");
            }
            self.roots.iter_mut().for_each(|root| root[axis] *= &unit);
        }
        self
    }

    fn text(&self) -> String {
        let variables: String = (1..)
            .zip(&self.domains)
            .map(|(i, [lo, hi])| format!("x{i} in [{lo}..{hi}]; "))
            .collect();
        format!("Variable: {variables}\nBody: solve system all\n{}", self.constraints)
    }

    fn assert_true(&self, outcome: &Outcome, context: &str) {
        for root in &self.roots {
            let kinds = kinds_at(outcome, root);
            let unique = kinds.iter().filter(|&&kind| kind == Kind::Unique).count();
            assert!(!kinds.is_empty() && unique <= 1, "{root:?} is in {kinds:?}\n{context}");
        }
        for found in &outcome.boxes {
            let count = self.roots.iter().filter(|root| holds(found, root)).count();
            let is_true = match found.kind {
                Kind::Unique => count == 1,
                Kind::Exists => count >= 1,
                Kind::Boundary => count <= 1,
                Kind::Inner => false,
                _ => true,
            };
            assert!(is_true, "{count} roots are in {found:?}\n{context}");
        }
    }
}

fn tiny(digits: usize) -> RBig {
    (0..digits).fold(RBig::ONE, |size, _| size * fraction(1, 10))
}

/// The roots in one coordinate of the grid.
fn levels(random: &mut Rng, is_hard: bool) -> Vec<RBig> {
    let mut levels: Vec<_> = (-6..=6).map(|numerator| fraction(numerator, 3)).collect();
    random.shuffle(&mut levels);
    levels.truncate(random.usize(1..=2));
    if is_hard && random.u8(..3) == 0 {
        levels.push(&levels[0] + pick(random, &[RBig::ZERO, tiny(5), tiny(9), tiny(13), tiny(20)]));
    }
    levels
}

#[test]
fn every_method_proves_the_same_simple_roots() {
    for_seeds(12, |random| {
        let grid = Grid::new(random, false);
        for settings in every_method() {
            let (outcome, context) =
                (solve(&grid.text(), &settings), format!("{}{settings:?}", grid.text()));
            grid.assert_true(&outcome, &context);
            assert_eq!(outcome.status, Status::Complete, "{context}");
            assert_eq!(kinds(&outcome), vec![Kind::Unique; grid.roots.len()], "{context}");
        }
    });
}

#[test]
fn no_proof_is_false_among_hard_roots() {
    for_seeds(300, |random| {
        let mut grid = Grid::new(random, true);
        if random.bool() {
            grid = grid.without_bounds();
        }
        if random.bool() {
            grid = grid.in_other_units(random);
        }
        let mut settings = pick(random, &every_method());
        settings.precision = pick(random, &[None, None, Some(1e-3), Some(1e-14)]);
        settings.max_boxes = Some(2000);
        grid.assert_true(
            &solve_briefly(&grid.text(), &settings, 200),
            &format!("{}\n{settings:?}", grid.text()),
        );
    });
}

#[test]
fn units_change_no_verdict() {
    for_seeds(100, |random| {
        let grid = Grid::new(random, false).in_other_units(random);
        let outcome = solve(&grid.text(), &settings());
        grid.assert_true(&outcome, &grid.text());
        assert_eq!(kinds(&outcome), vec![Kind::Unique; grid.roots.len()], "{}", grid.text());
    });
}

#[test]
fn polynomials_need_no_bounds() {
    for_seeds(100, |random| {
        let disguises = ["E", "E", "(E)^2", "(E)/(1 + x1^2)"];
        let grid = Grid::disguised(random, false, &disguises).without_bounds();
        let grid = if random.bool() { grid.in_other_units(random) } else { grid };
        let mut settings = settings();
        settings.threads = std::num::NonZeroUsize::new(random.usize(1..=2));
        let outcome = solve(&grid.text(), &settings);
        grid.assert_true(&outcome, &grid.text());
        assert_eq!(outcome.status, Status::Complete, "{}", grid.text());
        assert_eq!(kinds(&outcome), vec![Kind::Unique; grid.roots.len()], "{}", grid.text());
    });
}

#[test]
fn one_thread_repeats_exactly() {
    for_seeds(20, |random| {
        let text = Grid::new(random, false).text();
        let [first, second] = [(); 2].map(|()| solve(&text, &settings()));
        assert_eq!(
            (first.boxes, first.stats.splits),
            (second.boxes, second.stats.splits),
            "{text}"
        );
    });
}
