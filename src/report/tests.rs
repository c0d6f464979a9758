//! Texts of outcomes that are built by hand.

use qmod_interval::Interval;
use qmod_model::answer::{Kind, Outcome, Reason, ResultBox, Stats, Status};
use qmod_model::limits::Limits;
use qmod_solver::Settings;

use super::{Axes, Plot, Report, TextStyle, rows};
use crate::testing::compiled;

const INF: f64 = f64::INFINITY;
const ANY: (f64, f64) = (-INF, INF);

fn found(kind: Kind, sides: &[(f64, f64)]) -> ResultBox {
    let bounds = sides.iter().map(|&(lo, hi)| Interval::new(lo, hi)).collect();
    ResultBox { kind, bounds, reason: None, display: Vec::new() }
}

fn far(sides: &[(f64, f64)]) -> ResultBox {
    ResultBox { reason: Some(Reason::Unbounded), ..found(Kind::Unknown, sides) }
}

fn root(x: f64, c: f64) -> ResultBox {
    found(Kind::Unique, &[(x, x), (c, c)])
}

fn complete(boxes: &[ResultBox]) -> Outcome {
    let (status, stats) = (Status::Complete, Stats::default());
    Outcome { status, boxes: boxes.to_vec(), objective: None, precision: 1e-8, stats }
}

fn written(
    variables: &str,
    outcome: &Outcome,
    write: impl FnOnce(&Report, &mut Vec<u8>) -> std::io::Result<()>,
) -> String {
    let model = &compiled(&format!("Variable: {variables}; Body: solve system all x >= c;"));
    let mut bytes = Vec::new();
    write(&Report { model, settings: &Settings::default(), outcome, part: None }, &mut bytes)
        .unwrap();
    String::from_utf8(bytes).unwrap()
}

fn text(variables: &str, boxes: &[ResultBox]) -> String {
    written(variables, &complete(boxes), |report, out| report.write_text(out, TextStyle::default()))
}

fn headline(variables: &str, boxes: &[ResultBox]) -> String {
    text(variables, boxes).lines().next().unwrap().into()
}

#[test]
fn the_far_limit_is_the_least_of_all_boxes_and_rounded_down() {
    let beyond = [far(&[(-INF, -1.99e12), ANY]), far(&[(3e12, INF), (0.0, 1.0)])];
    let unknown = found(Kind::Unknown, &[(5.0, 6.0), (0.0, 1.0)]);
    for (near, sentence) in [
        (vec![], "There is no solution smaller than 1e12."),
        (vec![root(1.0, 2.0)], "1 solution, proved unique; there are no others smaller than 1e12."),
        (
            vec![root(1.0, 2.0), root(3.0, 4.0)],
            "2 solutions, each proved unique; there are no others smaller than 1e12.",
        ),
        (vec![unknown], "1 undecided box; elsewhere there is no solution smaller than 1e12."),
    ] {
        assert_eq!(headline("x, c", &[&near, &beyond[..]].concat()), sentence);
    }
}

#[test]
fn a_far_side_is_one_that_the_domain_leaves_open() {
    for (variables, sides, limit) in [
        ("x, c", [(2e20, 3e20), (0.0025, INF)], "0.002"),
        ("x, c", [(2e20, INF), (0.0025, INF)], "2e20"),
        ("x, c", [(5.9e8, INF), ANY], "5e8"),
        ("x in [-inf..1e30]; c", [(2e20, 3e20), (-5.0, -4.0)], "4"),
    ] {
        let sentence = format!("There is no solution smaller than {limit}.");
        assert_eq!(headline(variables, &[far(&sides)]), sentence);
    }
    let ordinary = "1 undecided box; there is no solution elsewhere.";
    assert_eq!(headline("x, c", &[far(&[(0.0, INF), ANY])]), ordinary);
    assert_eq!(headline("x in [1..9]; c", &[far(&[(2.0, 3.0), ANY])]), ordinary);
}

#[test]
fn up_to_three_different_limits_are_named() {
    let beyond = [far(&[(1.1e12, INF), ANY]), far(&[ANY, (-INF, -0.0015)])];
    assert_eq!(headline("x, c", &beyond), "There is no solution with |x| < 1e12 and |c| < 0.001.");
    let along = |axis: usize| {
        let mut sides = [ANY; 4];
        sides[axis] = (500.0 * (axis + 1) as f64, INF);
        far(&sides)
    };
    let sentence = "There is no solution smaller than 500.";
    assert_eq!(headline("x, c, u, v", &[0, 1, 2, 3].map(along)), sentence);
}

#[test]
fn far_boxes_are_rows_only_of_a_whole_text_or_a_stopped_search() {
    let boxes = [far(&[(1e12, INF), ANY]), root(1.0, 2.0)];
    let short = text("x, c", &boxes);
    assert!(!short.contains("unknown") && short.contains("--domain"), "{short}");
    let half_bounded = text("x in [0..inf]; c", &boxes);
    assert!(half_bounded.contains("domain of `x`") && !half_bounded.contains("--domain"));

    let style = TextStyle { is_whole: true, ..TextStyle::default() };
    let whole = written("x, c", &complete(&boxes), |report, out| report.write_text(out, style));
    assert!(whole.contains("2  unknown  [1e12, inf]") && whole.contains("\n#2: "), "{whole}");

    let outcome = Outcome { status: Status::TimeLimit, ..complete(&boxes) };
    let cut = written("x, c", &outcome, |report, out| report.write_text(out, TextStyle::default()));
    assert!(cut.contains("and 1 undecided box.") && !cut.contains("smaller"), "{cut}");
}

#[test]
fn far_boxes_stay_out_of_a_plot() {
    let plot = |boxes: &[ResultBox]| {
        written("x, c", &complete(boxes), |report, out| {
            let axes = Axes::choose(report.model, None).unwrap();
            Plot::new(report, &axes).write_characters(out, TextStyle::default())
        })
    };
    let roots = [root(1.0, 2.0), root(3.0, 4.0)];
    let with_far = plot(&[&roots[..], &[far(&[(1e12, INF), ANY])]].concat());
    assert_eq!(with_far, format!("{}   too far (1)\n", plot(&roots).trim_end()));
}

fn paving() -> [ResultBox; 7] {
    let edge = |sides| ResultBox { reason: Some(Reason::Edge), ..found(Kind::Unknown, sides) };
    [
        edge(&[(-9.0, -8.0), (0.0, 1.0)]),
        edge(&[(0.0, 0.25), (1.0, 4.0)]),
        found(Kind::Inner, &[(0.25, 0.5), (1.0, 4.0)]),
        found(Kind::Inner, &[(0.5, 1.0), (1.0, 4.0)]),
        found(Kind::Pending, &[(1.0, 2.0), (0.0, 1.0)]),
        found(Kind::Pending, &[(5.0, 6.0), (0.0, 1.0)]),
        found(Kind::Unique, &[(7.0f64.next_down(), 7.0), (-1.01e-30, 0.0)]),
    ]
}

#[test]
fn proofs_come_first_and_a_piece_is_a_hull_with_a_solution() {
    let table = "
#  kind                x         c
1  unique              ≈7        0 ± 1.1e-30
2  2 inner, 1 unknown  [0, 1]    [1, 4]
   a solution          0.8       2
3  unknown             [-9, -8]  [0, 1]
4  2 pending           [1, 6]    [0, 1]
";
    let text = text("x; int c", &paving());
    assert!(text.contains(table), "{text}");
    assert!(text.contains("\n2 boxes in #2, #3: "), "{text}");
}

#[test]
fn the_largest_piece_is_not_lost_among_crumbs() {
    let at = |x: f64| found(Kind::Exists, &[(x, x + 1.0), (0.0, 1.0)]);
    let crumbs = (0..60).map(|index| at(2.0 * f64::from(index)));
    let text = text("x, c", &Vec::from_iter(crumbs.chain([at(200.0), at(201.0)])));
    assert!(text.contains("1  2 exists    [200, 202]"), "{text}");
    assert!(text.contains("56 more boxes not shown"), "{text}");
}

#[test]
fn without_time_for_pieces_one_row_stands_for_them_all() {
    let boxes = paving();
    let rows = rows::summed_up(&Vec::from_iter(&boxes), &Limits::stopped());
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.boxes.len())), [1, 4, 2]);
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.is_one_piece)), [true, false, false]);
}
