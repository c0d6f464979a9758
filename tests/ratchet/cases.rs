//! The models that the ratchet watches.

use crate::families;

/// A file of `examples/`, and its flags.
const EXAMPLES: [&str; 20] = [
    "bounded_error_fit",
    "bratu -D n=30",
    "chemical_equilibrium",
    "complex_roots",
    "diode_circuit",
    "gauss_quadrature",
    "gibbs_energy",
    "gough_platform",
    "inverse_kinematics",
    "least_squares",
    "least_squares --all-optima",
    "pooling",
    "positioning",
    "pressure_vessel",
    "robot_workspace",
    "katsura --filter box",
    "katsura --filter box+simplex",
    "katsura --filter box+quad",
    "katsura --filter box+quad --lp minilp -D n=2",
    "katsura --filter quad",
];

const OTHERS: [(&str, &str); 9] = [
    (
        "camel",
        "Variable: x, y in [-5..5];
         Body: minimize 4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4;",
    ),
    (
        "ripples",
        "Variable: x : array[1..4] in [-3..4];
         Body: minimize Sum(i in 1..4) (x[i]^2/9 + sin(3*x[i] + x[i mod 4 + 1]));",
    ),
    (
        "packing",
        "Variable: x, y : array[1..4] in [0..1]; d in [0..2];
         Body: maximize d subject to
           [i in 1..4, j in 1..4 | i < j]: (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d;
           [i in 1..3]: x[i] <= x[i + 1];",
    ),
    (
        "gears",
        "Variable: int a, b, c, d in [12..25];
         Body: minimize (1000*a*b/(c*d) - 1000/pi)^2;",
    ),
    (
        "plants",
        "Variable: int open : array[1..9] in [0..1]; flow : array[1..9, 1..6] in [0..inf];
         Body: minimize Sum(i in 1..9) ((20 + 7*(i mod 4))*open[i] + (Sum(j in 1..6) flow[i, j])^2/50
                 + Sum(j in 1..6) (1 + (i*j + i) mod 7)*flow[i, j]/2) subject to
           [i in 1..9]: Sum(j in 1..6) flow[i, j] <= (14 + 3*(i mod 5))*open[i];
           [j in 1..6]: Sum(i in 1..9) flow[i, j] = 8 + j;",
    ),
    (
        "spins",
        "Variable: int s : array[0..35] in [0..1];
         Body: minimize Sum(i in 0..35) (2*s[i] - 1)*(2*s[(i + 1) mod 36] - 1)*(i mod 3 - 0.8)
           + Sum(i in 0..35) s[i]*s[(i + 6) mod 36]*(i mod 5 - 2);",
    ),
    (
        "ringing",
        "Variable: a, k, w in [0..10]; phase in [-pi..pi];
         Body: minimize Sum(i in 0..39)
           (a*exp(-k*i/5)*cos(w*i/5 + phase) - 2*exp(-i/10)*cos(0.6*i + 0.4) + sin(i^2)/30)^2;",
    ),
    (
        "rational",
        "Variable: a, b, c in [-50..50]; d, e in [0..9];
         Body: minimize Sum(i in 1..30) ((a + b*i + c*i^2)/(1 + d*i + e*i^2) - 9*atan(i/7))^2;",
    ),
    (
        "cancelling",
        "Variable: x in [-9..9];
         Body: solve system all
           Sum(k in 0..6) (-1)^k*[1, 6, 15, 20, 15, 6, 1][k + 1]*x^k = 1e-15*sin(x);",
    ),
];

pub struct Case {
    pub name: String,
    pub text: String,
    pub flags: &'static str,
}

pub fn all() -> Vec<Case> {
    let examples = EXAMPLES.map(|line| {
        let (file, flags) = line.split_once(' ').unwrap_or((line, ""));
        let path = format!("{}/examples/{file}.qmod", env!("CARGO_MANIFEST_DIR"));
        Case { name: line.into(), text: std::fs::read_to_string(path).unwrap(), flags }
    });
    let others =
        OTHERS.map(|(name, text)| Case { name: name.into(), text: text.into(), flags: "" });
    let families = families::comparison().into_iter().map(|system| {
        let names: Vec<_> = (1..=system.equations.len()).map(|i| format!("x{i}")).collect();
        let text = format!(
            "Variable: {} in [-{radius}..{radius}]; Body: solve system all {} = 0;",
            names.join(", "),
            system.equations.join(" = 0; "),
            radius = system.radius,
        );
        Case { name: system.name, text, flags: "" }
    });
    examples.into_iter().chain(others).chain(families).collect()
}
