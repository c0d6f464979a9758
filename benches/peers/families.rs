//! The benchmark's systems, written out from their formulas in syntax that all the tools read.

/// Equations, each equal to zero, in the variables `x1` to `xn`, which share one domain.
pub struct System {
    pub name: String,
    pub radius: f64,
    pub equations: Vec<String>,
    pub is_polynomial: bool,
}

fn system(name: &str, radius: f64, equations: impl IntoIterator<Item = String>) -> System {
    let equations: Vec<_> = equations.into_iter().map(|text| text.replace("+ -", "- ")).collect();
    let is_polynomial = !equations.iter().any(|text| text.contains("exp") || text.contains("sin"));
    System { name: format!("{name}-{}", equations.len()), radius, equations, is_polynomial }
}

fn sum(terms: impl IntoIterator<Item = String>) -> String {
    terms.into_iter().collect::<Vec<_>>().join(" + ")
}

/// A number of two decimals in `[-size, size]`.
fn coefficient(random: &mut fastrand::Rng, size: i32) -> f64 {
    f64::from(random.i32(-100 * size..=100 * size)) / 100.0
}

pub fn comparison() -> Vec<System> {
    vec![
        katsura(6),
        cyclic(5),
        quadrics(5),
        quadrics(7),
        platform(),
        diodes(12),
        ladder(8),
        oscillators(6),
        harmonics(4),
        bratu(40),
        broyden_banded(100),
    ]
}

/// Katsura's magnetism equations.
pub fn katsura(size: i32) -> System {
    let level = |m: i32| {
        let pairs = (1 - size..size).filter(|l| (m - l).abs() < size);
        let products = pairs.map(|l| format!("x{}*x{}", l.abs() + 1, (m - l).abs() + 1));
        format!("{} - x{}", sum(products), m + 1)
    };
    let total = format!("x1 + {} - 1", sum((2..=size).map(|i| format!("2*x{i}"))));
    system("katsura", 10.0, (0..size - 1).map(level).chain([total]))
}

fn cyclic(size: usize) -> System {
    let run = |start: usize, length: usize| {
        (start..start + length).map(|i| format!("x{}", i % size + 1)).collect::<Vec<_>>().join("*")
    };
    let sums = (1..size).map(|length| sum((0..size).map(|start| run(start, length))));
    system("cyclic", 10.0, sums.chain([format!("{} - 1", run(0, size))]))
}

/// Dense quadrics with random coefficients.
fn quadrics(size: usize) -> System {
    let mut random = fastrand::Rng::with_seed(size as u64);
    let products = (1..=size).flat_map(|i| (i..=size).map(move |j| format!("*x{i}*x{j}")));
    let monomials: Vec<_> =
        products.chain((1..=size).map(|i| format!("*x{i}"))).chain([String::new()]).collect();
    let mut quadric =
        |_| sum(monomials.iter().map(|m| format!("{}{m}", coefficient(&mut random, 1))));
    system("quadrics", 5.0, (0..size).map(&mut quadric))
}

/// A Gough platform with a flat top: its position `x1..x3`, and two axes of its frame.
fn platform() -> System {
    let mut random = fastrand::Rng::with_seed(3);
    let pose = [[0.3, -0.2, 2.0], [0.8, 0.6, 0.0], [-0.48, 0.64, 0.6]];
    let mut leg = |_| {
        let (a, b) = (coefficient(&mut random, 1), coefficient(&mut random, 1));
        let base = [2, 2, 1].map(|size| coefficient(&mut random, size));
        let reach = |k: usize| pose[0][k] + a * pose[1][k] + b * pose[2][k] - base[k];
        let squares = (0..3)
            .map(|k| format!("(x{} + {a}*x{} + {b}*x{} + {})^2", k + 1, k + 4, k + 7, -base[k]));
        format!("{} - {:.4}", sum(squares), (0..3).map(|k| reach(k).powi(2)).sum::<f64>())
    };
    let frame = ["x4^2 + x5^2 + x6^2 - 1", "x7^2 + x8^2 + x9^2 - 1", "x4*x7 + x5*x8 + x6*x9"];
    system("platform", 10.0, (0..6).map(&mut leg).chain(frame.map(String::from)))
}

/// Tunnel diodes that share one load.
fn diodes(size: usize) -> System {
    let total = sum((1..=size).map(|i| format!("0.8*x{i}")));
    let diode =
        |i| format!("2*x{i}^3 - 9*x{i}^2 + 11*x{i} + {total} - {:.1}", 5.0 + 0.7 * i as f64);
    system("diodes", 10.0, (1..=size).map(diode))
}

/// A resistor ladder with a junction diode and a negative conductance at each node.
fn ladder(size: usize) -> System {
    let node = |i: usize| {
        let neighbours = [i - 1, i + 1].into_iter().filter(|j| (1..=size).contains(j));
        let currents = sum(neighbours.map(|j| format!("0.2*(x{i} - x{j})")));
        format!("{currents} + 0.001*(exp(8*x{i}) - exp(-8*x{i})) - 0.5*x{i} - 0.0{i}")
    };
    system("ladder", 5.0, (1..=size).map(node))
}

/// Kuramoto's coupled oscillators at rest, as in power flow; one more has phase zero.
fn oscillators(size: usize) -> System {
    let mut random = fastrand::Rng::with_seed(5);
    let mut balance = |i: usize| {
        let others = (1..=size).filter(|&j| j != i && !(i + j).is_multiple_of(3));
        let couplings = sum(others.map(|j| format!("sin(x{i} - x{j})")));
        format!("sin(x{i}) + {couplings} + {}", coefficient(&mut random, 1))
    };
    system("oscillators", 3.15, (1..=size).map(&mut balance))
}

/// Switching angles that cancel the low harmonics of an inverter; `x` is the angle less 0.8.
fn harmonics(size: usize) -> System {
    let harmonic = |order: i32| {
        let signs = [1, -1].into_iter().cycle();
        let terms = (1..=size)
            .zip(signs)
            .map(|(i, sign)| format!("{sign}*sin({order}*(x{i} + 0.8) + 1.5708)"));
        format!("{} - {}", sum(terms), if order == 1 { 0.6 } else { 0.0 })
    };
    system("harmonics", 0.77, [1, 5, 7, 11, 13].into_iter().take(size).map(harmonic))
}

fn second_difference(i: usize, size: usize) -> String {
    let neighbours = [i - 1, i + 1].into_iter().filter(|j| (1..=size).contains(j));
    neighbours.fold(format!("2*x{i}"), |text, j| format!("{text} - x{j}"))
}

/// Bratu's problem, `u'' + 2 exp(u) = 0`, which has two solutions.
pub fn bratu(size: usize) -> System {
    let node = |i| format!("{} - 2*exp(x{i})/{}", second_difference(i, size), (size + 1).pow(2));
    system("bratu", 10.0, (1..=size).map(node))
}

/// `u'' = (u + t + 1)^3 / 2` with zero at both ends.
pub fn boundary_value(size: usize) -> System {
    let steps = size + 1;
    let node = |i| {
        format!("{} + (x{i} + {i}/{steps} + 1)^3/{}", second_difference(i, size), 2 * steps * steps)
    };
    System { is_polynomial: false, ..system("boundary-value", 100.0, (1..=size).map(node)) }
}

/// Broyden's banded system. It is polynomial, but of far too high a degree for a homotopy.
pub fn broyden_banded(size: usize) -> System {
    let row = |i: usize| {
        let band = (i.saturating_sub(5).max(1)..=size.min(i + 1)).filter(|&j| j != i);
        format!("x{i}*(2 + 5*x{i}^2) + 1 - ({})", sum(band.map(|j| format!("x{j}*(1 + x{j})"))))
    };
    System { is_polynomial: false, ..system("broyden-banded", 100.0, (1..=size).map(row)) }
}
