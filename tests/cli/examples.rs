//! Every example gives its known answer, and the README shows real output.
//!
//! The answers come from closed forms, the literature, or local solvers started from many points.

use std::f64::consts::PI;
use std::fs;

use crate::harness::{Folder, boxes, example_names, holds, interval, repository};

/// The number of roots, and the first coordinates of one of them.
const SYSTEMS: &[(&str, usize, &[f64])] = &[
    ("bratu", 2, &[0.804_150_103]),
    ("chemical_equilibrium", 1, &[5.597_287_71]),
    ("circle_and_parabola", 4, &[1.902_113_033, 0.618_033_989]),
    ("complex_roots", 6, &[0.318_131_505, 1.337_235_701]),
    ("cyclic", 10, &[1.0, 1.0, 1.0, -0.381_966_011, -2.618_033_989]),
    ("diode_circuit", 3, &[0.640_509_379, 0.294_507_538]),
    ("drum_modes", 3, &[5.135_622_302]),
    ("gauss_quadrature", 5, &[0.906_179_846]),
    ("gough_platform", 4, &[0.818_742_801, 0.101_418_147, 10.886_926_599]),
    ("inverse_kinematics", 4, &[0.643_501_109 - PI, 2.113_221_883, 1.496_654_345]),
    ("katsura", 12, &[1.0, 0.0, 0.0, 0.0, 0.0]),
    ("six_joint_arm", 8, &[]),
    ("stirred_reactor", 3, &[0.100_483_365]),
    ("positioning", 2, &[10.0, 20.0, 30.0, 2.5]),
];

/// A point well inside the region, and one outside it.
const REGIONS: &[(&str, [f64; 2], [f64; 2])] =
    &[("bounded_error_fit", [10.0, 0.3], [10.0, 0.4]), ("robot_workspace", [5.0, 3.0], [0.0, 0.0])];

const OPTIMA: &[(&str, f64)] = &[
    ("gibbs_energy", 17.522_512_071_045),
    ("least_squares", 0.009_300_700_541),
    ("pooling", 400.0),
    ("pressure_vessel", 6_059.714_335_048),
];

#[test]
fn no_example_goes_untested_unlisted_or_unformatted() {
    let folder = Folder::new();
    let names = example_names();
    assert_eq!(names.len(), SYSTEMS.len() + REGIONS.len() + OPTIMA.len());
    let index = fs::read_to_string(repository("examples/README.md")).unwrap();
    assert!(names.iter().all(|name| index.contains(name)));
    assert_eq!(folder.run(&format!("check {}", names.join(" "))).exits(0).stderr, "");
    folder.run(&format!("fmt --check {}", names.join(" "))).exits(0);
}

#[test]
fn systems_have_their_roots_proved() {
    let folder = Folder::new();
    for &(name, count, root) in SYSTEMS {
        let report = folder.json(&format!("{name}.qmod"));
        let unique = boxes(&report, "unique");
        assert_eq!([unique.len(), boxes(&report, "").len()], [count; 2], "{name}");
        assert!(unique.iter().any(|bounds| holds(bounds, root, 1e-8)), "{name}");
    }
}

#[test]
fn regions_are_paved() {
    let folder = Folder::new();
    for (name, inside, outside) in REGIONS {
        let report = folder.json(&format!("{name}.qmod"));
        assert!(boxes(&report, "inner").iter().any(|bounds| holds(bounds, inside, 0.0)), "{name}");
        assert!(!boxes(&report, "").iter().any(|bounds| holds(bounds, outside, 0.0)), "{name}");
    }
}

#[test]
fn optima_are_enclosed() {
    let folder = Folder::new();
    for &(name, optimum) in OPTIMA {
        let report = folder.json(&format!("{name}.qmod"));
        let [lo, hi] = interval(&report["objective"]);
        assert_eq!(report["status"], "complete", "{name}");
        assert!(holds(&[[lo, hi]], &[optimum], 1e-9), "{name}");
        assert!(hi - lo <= 1.01e-6 * optimum.max(1.0), "{name}");
    }
}

#[test]
fn the_readme_shows_a_real_model_and_its_real_output() {
    let folder = Folder::new();
    let readme = fs::read_to_string(repository("README.md")).unwrap();
    let output = folder.run("circle_and_parabola.qmod").exits(0).stdout;
    assert!(readme.contains(&folder.read("circle_and_parabola.qmod")));
    assert!(readme.contains(&output), "{output}");
}
