//! SVG files.

use roxmltree::Document;

use crate::harness::{CIRCLE, Folder, boxes};

fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap().into()).collect()
}

#[test]
fn roots_are_dots_in_their_places() {
    let folder = Folder::with_model(CIRCLE);
    folder.run("m.qmod --plot p.svg").exits(0);
    let svg = folder.read("p.svg");
    // Each axis spans the roots and 6% more at either end, over 600 by 480 pixels.
    assert!(svg.contains(r#"d="M32.1 454.3h0M567.9 25.7h0""#), "{svg}");
    assert!(
        ["x", "y", "-4", "unique (2)"].iter().all(|text| texts(&svg).contains(&text.to_string()))
    );
}

#[test]
fn labels_stay_text_and_may_hold_commas() {
    let folder = Folder::with_model(
        "Variable: m : array[1..1, 1..1] in [0..1]; Body: solve system all 2*m[1, 1] = 1;
         Display: (if m[1, 1] < 1 then 1 else 2);",
    );
    folder.run("m.qmod --plot p.svg").exits(0);
    assert!(texts(&folder.read("p.svg")).iter().any(|text| text.contains("m[1, 1] < 1")));
    folder.run("m.qmod --plot p.svg --axes m[1,1],m[1,1]").exits(0);
    assert_eq!(texts(&folder.read("p.svg")).iter().filter(|text| *text == "m[1,1]").count(), 2);
}

#[test]
fn no_solution_one_variable_and_unbounded_boxes_can_all_be_drawn() {
    for (constraint, legend) in [("x^2 = -1", "no boxes"), ("x = 1", "unique"), ("x >= 1", "inner")]
    {
        let folder =
            Folder::with_model(&format!("Variable: x; Body: solve system all {constraint};"));
        folder.run("m.qmod --plot p.svg").exits(0);
        let svg = folder.read("p.svg");
        assert!(texts(&svg).iter().any(|text| text.starts_with(legend)));
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}

#[test]
fn a_hundred_thousand_boxes_make_a_small_file() {
    let folder =
        Folder::with_model("Variable: x, y in [-2..2]; Body: solve system all x^2 + y^2 <= 1;");
    let run = folder.run("m.qmod --precision 1e-5 --max-boxes 1e5 --plot p.svg --format json");
    assert!(boxes(&run.json(), "").len() >= 90_000);
    assert!(folder.read("p.svg").len() < 200_000);
}

#[test]
fn picofarads_get_an_axis_of_their_own_size() {
    let folder = Folder::with_model("Variable: c in [0..1e-9]; Body: solve system all c = 47e-12;");
    folder.run("m.qmod --plot p.svg").exits(0);
    assert!(texts(&folder.read("p.svg")).contains(&"5e-11".into()));
}
