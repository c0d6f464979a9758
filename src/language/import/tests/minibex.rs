use super::{Format, last_item, translated, warned_of};

fn model(constraint: &str) -> String {
    format!("variables a, b, c, v[3], r[1][3], m[2][3]; constraints {constraint}; end")
}

fn assert_translations(cases: &[(&str, &str)]) {
    for (minibex, qmod) in cases {
        assert_eq!(last_item(Format::Minibex, &model(minibex)), *qmod);
    }
}

#[test]
fn operators_group_as_in_ibex() {
    assert_translations(&[
        ("a^b^c = -a^2", "(a^b)^c = -a^2"),
        ("a^-2*b = a/-b*c + 1", "a^(-2*b) = a/(-b*c) + 1"),
        ("a - (b - c) = a/(b*c)", "a - (b - c) = a/(b*c)"),
        ("(-a)^2 = - -a*b", "(-a)^2 = -(-a*b)"),
        ("((a*b))*c = pow(a + 1, b - 1)", "a*b*c = (a + 1)^(b - 1)"),
        ("sum(k=1:3, v(k) + 1)*a = 0", "(Sum(k in 1..3) (v[k] + 1))*a = 0"),
        ("((a <= b))", "a <= b"),
    ]);
}

#[test]
fn a_sign_that_takes_in_factors_is_warned_of() {
    let text = model("a^-2*b + a/-b*c + a^-2 + a*-b*c + a^(-2)*b = 0");
    assert_eq!(warned_of(Format::Minibex, &text), ["-2*b", "-b*c"]);
}

#[test]
fn round_indices_count_from_one_and_square_ones_from_zero() {
    assert_translations(&[
        ("v(1) + r(2) = v[0] + r[2]", "v[1] + r[2] = v[1] + r[3]"),
        ("m(2,3) = m[1][2] + a(1)", "m[2, 3] = m[2][3] + a"),
        ("for k=0:2; v[k] = v(3-k); end", "[k in 0..2]: v[k + 1] = v[3 - k]"),
        ("m(:,2) = v(2:3)", "transpose(m)[2] = slice(v, 2, 3)"),
    ]);
}

#[test]
fn numbers_keep_their_exact_value() {
    assert_translations(&[
        ("a in [1., 1.e8]", "1 <= a <= 1e8"),
        ("a in [.50, +oo]", "a >= 0.5"),
        ("a = [2, 2.0]", "a = 2"),
        ("a in -<1, 0.1>", "-(1 + 0.1) <= a <= -(1 - 0.1)"),
        ("a = #3fb999999999999a", "a = 3602879701896397/2^55"),
        ("#c008000000000000 = #1", "-3 = 1/2^1074"),
    ]);
}

#[test]
fn a_whole_file_keeps_its_structure_and_comments() {
    let text = "/* A title\n   in two lines */
        Constants n = 3; D in [0, 2*pi]; z[2][2] in [0, 0];
        Variables
          x[n] in D; // angles
          range, size in [-oo, 1];
          y[2] in ([0, 1]; 5);
        function f(p, q[2]) s = p*q(1); return s + ln(s); end
        Minimize f(range, y);
        CONSTRAINTS
          integer(size);
          // the chain
          for i=2:n; t = x(i) - x(i-1); t >= 0; end
          t = 1; range < t
        End";
    let expected = "// Converted from Minibex.
// A title
// in two lines
Constant:
  n = 3;
  z[i_ in 1..2, j in 1..2] = 0;
Variable:
  x : array[1..n] in [0..2*pi]; // angles
  range_;
  int size_ in [-inf..1];
  y[i_ in 1..2] in [[0, 5][i_]..[1, 5][i_]];
Function:
  f_s(p, q) = p*q[1];
  f(p, q) = f_s(p, q) + log(f_s(p, q));
  // the chain
  t(i) = x[i] - x[i - 1];
  t_ = 1;
Body:
  minimize f(range_, y)
  subject to
  [i in 2..n]: t(i) >= 0;
  range_ < t_;
";
    assert_eq!(translated(Format::Minibex, text).text, expected);
}

#[test]
fn a_parameter_does_not_capture_a_name_in_an_interval_constant() {
    let text = "constants a = 5; D in [0, a]; variables x;
        function f(a) return a + sup(D); end minimize f(x)";
    assert!(translated(Format::Minibex, text).text.contains("f(a_) = a_ + a;"));
}
