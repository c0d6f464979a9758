//! Roots and optima with special functions. The reference values are mpmath's.

use qmod::{Kind, Status};

use crate::harness::{every_method, kinds, settings, solve};

#[test]
fn every_root_is_proved_also_beside_poles_and_at_high_orders() {
    let cases: &[(&str, &str, &[f64])] = &[
        (
            "-3..5",
            "gamma(x) = 5",
            &[-1.8869222104501562, -1.1938931176794765, 0.18448727558143962, 3.852355458031728],
        ),
        (
            "-2..1",
            "lgamma(x) = 1.5",
            &[
                -1.8713068612198231,
                -1.2170609993778743,
                -0.7212967890469226,
                -0.2842074787757579,
                0.2046015736219124,
            ],
        ),
        (
            "-2..inf",
            "digamma(x) = 0",
            &[-1.5734984731623904, -0.5040830082644554, 1.4616321449683622],
        ),
        ("0..inf", "diff(digamma(x), x) = 2", &[0.8766640774642602]),
        (
            "1..125",
            "besselj(100, x) = 0.01",
            &[92.88526445766952, 108.62906829343996, 115.92961791306148, 121.39197479388712],
        ),
        ("1..12", "diff(bessely(3, x), x) = 0", &[6.253633208459814, 9.69878798414877]),
        ("-inf..inf", "besseli(3, x) = -1e100", &[-233.92368787971165]),
        ("-1..inf", "besselk(2, x) = 1e-50", &[113.00783602715636]),
        (
            "-inf..inf",
            "erf(x) = x/2 + 0.1",
            &[-2.19620603887883, 0.16164816388905273, 1.775962268014543],
        ),
    ];
    for (domain, equation, roots) in cases {
        let text = format!("Variable: x in [{domain}]; Body: solve system all {equation};");
        for settings in every_method() {
            let outcome = solve(&text, &settings);
            assert_eq!(kinds(&outcome), vec![Kind::Unique; roots.len()], "{equation} {settings:?}");
            for (found, root) in outcome.boxes.iter().zip(*roots) {
                assert!(
                    (found.bounds[0].midpoint() / root - 1.0).abs() < 1e-10,
                    "{equation}: {found:?}"
                );
            }
        }
    }
}

#[test]
fn optima_are_enclosed() {
    for (objective, domain, optimum) in [
        ("gamma(x)", "0..inf", 0.885_603_194_410_888_7),
        ("besselj(0, x)", "-inf..inf", -0.402_759_395_702_553),
        ("-bessely(2, x)", "0..1000", -0.36766391312822233),
    ] {
        let outcome =
            solve(&format!("Variable: x in [{domain}]; Body: minimize {objective};"), &settings());
        let found = outcome.objective.unwrap();
        assert_eq!(outcome.status, Status::Complete, "{objective}");
        assert!(
            found.lo() - 1e-15 <= optimum && optimum <= found.hi() + 1e-15,
            "{objective}: {found:?}"
        );
    }
}

#[test]
fn endless_poles_are_given_up_and_the_near_roots_proved() {
    for (equation, root) in [("gamma(x) = 2", 3.0), ("digamma(x) = 0", 1.461_632_144_968_362_2)] {
        let outcome =
            solve(&format!("Variable: x; Body: solve system all {equation};"), &settings());
        assert_eq!(outcome.status, Status::Complete, "{equation}");
        assert!(outcome.stats.splits < 5_000, "{equation}: {:?}", outcome.stats);
        let proved = outcome.boxes.iter().filter(|found| found.kind == Kind::Unique);
        let largest = proved.map(|found| found.bounds[0].midpoint()).fold(f64::MIN, f64::max);
        assert!((largest - root).abs() < 1e-10, "{equation}: {largest}");
        assert!(outcome.boxes.iter().any(|found| found.bounds[0].lo() == f64::NEG_INFINITY));
    }
}
