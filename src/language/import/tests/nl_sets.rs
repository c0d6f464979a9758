//! Special ordered sets in `.nl` files.

use super::nl::refusal;
use super::{Format, translated};

/// Variables in `[lower, 1]`, with these suffixes and no constraints.
fn file(size: usize, lower: i32, suffixes: &[(&str, &[f64])]) -> String {
    let mut text =
        format!("g3 1 1 0\n {size} 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0\n 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n");
    for (name, values) in suffixes {
        let given = values.iter().enumerate().filter(|(_, value)| **value != 0.0);
        text += &format!("S4 {} {name}\n", given.clone().count());
        text.extend(given.map(|(index, value)| format!("{index} {value}\n")));
    }
    text + "b\n" + &format!("0 {lower} 1\n").repeat(size)
}

fn constraints(text: &str) -> Vec<String> {
    let model = translated(Format::Nl, text).text;
    model
        .lines()
        .filter_map(|line| line.trim().split_once(" = 0;"))
        .map(|(left, _)| left.into())
        .collect()
}

/// Whether some product has each of the two variables in a factor of its own.
fn are_exclusive(products: &[String], pair: [usize; 2]) -> bool {
    let has =
        |factor: &str, index| factor.split(['(', ')', ' ']).any(|word| word == format!("v{index}"));
    products.iter().filter_map(|product| product.split_once('*')).any(|(left, right)| {
        (has(left, pair[0]) && has(right, pair[1])) || (has(left, pair[1]) && has(right, pair[0]))
    })
}

#[test]
fn exactly_the_members_that_are_too_far_apart_exclude_each_other() {
    let mut random = fastrand::Rng::with_seed(1970);
    for size in 1..14 {
        let mut weights: Vec<f64> = (0..size).map(|place| place as f64 - 2.0).collect();
        random.shuffle(&mut weights);
        for (names, mark, reach) in [
            (["sosno", "ref"], 3.0, 0.0),
            (["sosno", "ref"], -3.0, 1.0),
            (["sos", "sosref"], 20.0, 0.0),
            (["sos", "sosref"], 37.0, 1.0),
            (["sos", "sosref"], -1.0, 1.0),
        ] {
            let suffixes = [(names[0], &vec![mark; size][..]), (names[1], &weights)];
            let products = constraints(&file(size, 0, &suffixes));
            for (first, second) in (0..size * size).map(|pair| (pair / size, pair % size)) {
                let are_apart = (weights[first] - weights[second]).abs() > reach;
                assert_eq!(are_exclusive(&products, [first, second]), are_apart, "{products:?}");
            }
        }
    }
}

#[test]
fn sets_are_kept_apart_and_their_members_cannot_cancel() {
    let text = file(6, -1, &[("sosno", &[1.0, 2.0, 1.0, 0.0, 1.0, 2.0])]);
    assert_eq!(constraints(&text), ["v0*(abs(v2) + abs(v4))", "v2*v4", "v1*v5"]);
}

#[test]
fn a_set_that_ampl_has_written_out_adds_nothing() {
    let marks = [21.0, 21.0, 21.0, 22.0, 22.0, 37.0, 37.0, 37.0];
    let weights = [1.0, 1.0, 2.0, 0.0, 0.0, 1.0, 2.0, 3.0];
    assert_eq!(constraints(&file(8, 0, &[("sos", &marks), ("sosref", &weights)])), ["v5*v7"]);
}

#[test]
fn a_set_without_one_meaning_is_refused() {
    for (name, mark, words) in [
        ("sosno", -1.0, "the same weight"),
        ("sosno", 1.5, "whole number"),
        ("sos", 1.0, "disagree"),
    ] {
        let fault = refusal(&file(3, 0, &[(name, &[mark; 3])]));
        assert!(fault.message.contains(words), "{fault:?}");
    }
}
