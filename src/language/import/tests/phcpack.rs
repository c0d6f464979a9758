use super::{Format, last_item, translated};

#[test]
fn unknowns_come_in_order_of_appearance_and_the_trailer_is_ignored() {
    let text = " 2 3\n y**2 + x[1];\n 1.50E+00\n*x[1]*in - 1;\n\nTITLE : /* 3*i; (";
    let expected = "// Converted from PHCpack.
Variable:
  y;
  x_1;
  in_;
Body: solve system all
  y^2 + x_1 = 0;
  1.5E+00*x_1*in_ - 1 = 0;
";
    assert_eq!(translated(Format::Phcpack, text).text, expected);
}

#[test]
fn coefficients_and_exponents_keep_their_meaning() {
    for (polynomial, qmod) in [
        ("1/2*x - 1E9/-8.E-6*x", "1/2*x - 1E9/(-8E-6)*x = 0"),
        ("-x^2*x**-1 + (x - 1)^(3)", "-x^2*x^(-1) + (x - 1)^3 = 0"),
        ("(2.5 + 0.00E+00*i)*x", "(2.5 + 0)*x = 0"),
        ("2 + x^0*x", "2 + x^0*x = 0"),
    ] {
        assert_eq!(last_item(Format::Phcpack, &format!("1\n{polynomial};")), qmod);
    }
}
