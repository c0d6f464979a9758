use super::{Format, last_item, translated, warned_of};

fn model(constraint: &str) -> String {
    format!("Variables x in [0, 9], y in [0, 9], k integer in [0, 9]; Constraints {constraint};")
}

#[test]
fn constraints_keep_their_meaning() {
    for (realpaver, qmod) in [
        ("x^y^2 == -x^2", "x^(y^2) = -x^2"),
        ("x^-2*y <= x/-y*2", "x^(-2)*y <= x/(-y)*2"),
        ("||x| - sgn(y)| >= MAX(x, PI)", "abs(abs(x) - sign(y)) >= max(x, pi)"),
        ("pow(x + 1, 2) in [-inf, 3]", "(x + 1)^2 <= 3"),
        ("x in [1, 2] -> y == x + 1", "(if 1 <= x <= 2 then y - (x + 1) else 0) = 0"),
        ("k == 1 -> x >= y", "(if k = 1 then y - x else -1) <= 0"),
        ("table({x}, {1, -2})", "(x - 1)*(x - (-2)) = 0"),
        (
            "table({x, k}, {[1, 2], 3, 4, 5})",
            "min(max(max(1 - x, x - 2), abs(k - 3)), max(abs(x - 4), abs(k - 5))) <= 0",
        ),
        (
            "piecewise(x, {[0, 1]: y == x, [1, +inf]: y == 1})",
            "(if 0 <= x <= 1 then y - x else 1)*(if x >= 1 then y - 1 else 1) = 0",
        ),
    ] {
        assert_eq!(last_item(Format::RealPaver, &model(realpaver)), qmod);
    }
}

#[test]
fn a_negative_whole_exponent_is_warned_of() {
    let text = model("x^-2 + 10^-3 + x^-0.5 + pow(y, 1 - 4) == 0");
    assert_eq!(warned_of(Format::RealPaver, &text), ["-2", "1 - 4"]);
}

#[test]
fn a_typographic_minus_is_a_minus_and_is_warned_of() {
    let text = model("−x == 1 - y");
    assert_eq!(last_item(Format::RealPaver, &text), "-x = 1 - y");
    assert_eq!(warned_of(Format::RealPaver, &text), ["−"]);
}

#[test]
fn a_whole_file_keeps_its_structure_and_comments() {
    let text = "# A title
        Constants g = 9.81, # gravity
                  h = g/2;
        Variables x real in [-inf, +inf] tol(0., 1e-3), b binary, k integer in {1, 4},
                  y in [0, 1] tol 1.0e-2A;
        Functions sum(x, int) = x + int*g;
        Aliases a = sum(x, b);
        Constraints a == k;
        Objectives MAX a;";
    let expected = "// Converted from RealPaver.
// A title
Constant:
  g = 9.81; // gravity
  h = g/2;
Variable:
  x in [-inf..inf];
  int b in [0..1];
  int k in [min(1, 4)..max(1, 4)];
  y in [0..1];
Pragma:
  precision(x) = 1e-3;
  precision(y) = 1e-2;
Function:
  sum_(x, int_) = x + int_*g;
  a = sum_(x, b);
Body:
  maximize a
  subject to
  min(abs(k - 1), abs(k - 4)) <= 0;
  a = k;
";
    assert_eq!(translated(Format::RealPaver, text).text, expected);
}
