//! What qmod claims of the special functions, a line for each claim. `special.py` judges them.

use qmod_interval::{Family, Interval, Regularity, Unary};

use crate::samples::{Sampler, edge_numbers};

pub const SPECIAL: [Unary; 5] = [Unary::Cbrt, Unary::Erf, Unary::Erfc, Unary::Gamma, Unary::Lgamma];

/// The values that the enclosures start from.
type Estimate = (&'static str, u16, fn(f64) -> f64);
const ESTIMATES: [Estimate; 13] = [
    ("cbrt", 0, pxfm::f_cbrt),
    ("erf", 0, pxfm::f_erf),
    ("erfc", 0, pxfm::f_erfc),
    ("gamma", 0, pxfm::f_tgamma),
    ("lgamma", 0, pxfm::f_lgamma),
    ("besselj", 0, pxfm::f_j0),
    ("besselj", 1, pxfm::f_j1),
    ("bessely", 0, pxfm::f_y0),
    ("bessely", 1, pxfm::f_y1),
    ("scaled_besseli", 0, pxfm::f_i0e),
    ("scaled_besseli", 1, pxfm::f_i1e),
    ("scaled_besselk", 0, pxfm::f_k0e),
    ("scaled_besselk", 1, pxfm::f_k1e),
];
const ORDERS: [u16; 8] = [0, 1, 2, 3, 10, 50, 201, 1000];
const ESTIMATES_PER_ROUND: usize = 20;

pub fn print_claims(rounds: usize) {
    let (mut sampler, mut random) = (Sampler::new(1824), fastrand::Rng::with_seed(1824));
    // Evenly over each binade and each stretch that the library may treat in its own way.
    let mut number = |sampler: &mut Sampler, scale: f64| match random.u8(..6) {
        0 => sampler.number(),
        1 => 2.0_f64.powf(-70.0 + 140.0 * random.f64()),
        2 => (random.f64() - 0.5) * 400.0,
        3 => (random.f64() - 0.5) * 30.0,
        _ => random.f64() * 2.0 * scale,
    };
    for (name, order, estimate) in ESTIMATES {
        let count = rounds * ESTIMATES_PER_ROUND;
        let mut points: Vec<f64> = (0..count).map(|_| number(&mut sampler, 40.0)).collect();
        let zeros: Vec<f64> =
            points[..rounds].iter().filter_map(|&x| zero_near(estimate, x)).collect();
        points.extend(zeros.into_iter().chain(edge_numbers()));
        for x in points {
            println!("estimate {name} {order} {x:e} {:e}", estimate(x));
        }
    }
    let members = Family::ALL.into_iter().flat_map(|family| {
        let orders = ORDERS.into_iter().filter(move |&order| order <= family.highest_order());
        orders.map(move |order| (Unary::Ordered(family, order), order))
    });
    for (function, order) in SPECIAL.map(|function| (function, 0)).into_iter().chain(members) {
        for round in 0..rounds / (1 + usize::from(order) / 50) {
            let x = number(&mut sampler, 4.0 + f64::from(order));
            let beside_zero = (round % 4 == 0).then(|| zero_near(|x| function.approximate(x).0, x));
            let turning = (round % 4 == 1).then(|| zero_near(|x| function.approximate(x).1, x));
            let x = beside_zero.or(turning).flatten().unwrap_or(x);
            let around = sampler.around(Interval::point(x));
            print!("enclosures {} {order} {x:e}", function.name());
            for argument in [Interval::point(x), around] {
                let image = function.image(argument);
                let slopes = match function.regularity(argument) {
                    Regularity::Lipschitz => function.derivative(argument, image),
                    _ => Interval::ENTIRE,
                };
                print!(" {:e} {:e} {:e} {:e}", image.lo, image.hi, slopes.lo, slopes.hi);
            }
            println!();
        }
    }
    println!("end");
}

/// The double at which the function changes sign shortly after `start`, if it does.
fn zero_near(function: impl Fn(f64) -> f64, start: f64) -> Option<f64> {
    let (mut lo, mut hi, first) = (start, start + 2.0, function(start));
    (first * function(hi) < 0.0).then_some(())?;
    for _ in 0..70 {
        let middle = lo.midpoint(hi);
        *(if function(middle) * first > 0.0 { &mut lo } else { &mut hi }) = middle;
    }
    Some(lo)
}
