//! Seeded numbers and intervals that favour the places where arithmetic goes wrong.
//! `tests/oracle` compiles this file too.

use std::f64::consts::{E, FRAC_PI_2, PI, TAU};

use super::Interval;

/// Zeros, poles, domain edges, and the thresholds of underflow and overflow.
const LANDMARKS: [f64; 24] = [
    0.0,
    5e-324,
    1e-310,
    f64::MIN_POSITIVE,
    1e-300,
    1.491_668_146_240_041_3e-154,
    f64::EPSILON,
    0.5,
    1.0,
    FRAC_PI_2,
    2.0,
    E,
    PI,
    TAU,
    10.0,
    708.396_418_532_264_1,
    709.782_712_893_384,
    710.475_860_073_943_9,
    745.133_219_101_941_1,
    9_007_199_254_740_992.0,
    1e22,
    1.340_780_792_994_259_7e154,
    1e300,
    f64::MAX,
];

/// Each landmark, its two neighbours and their negations, in increasing order.
pub fn edge_numbers() -> Vec<f64> {
    let mut numbers: Vec<f64> = LANDMARKS
        .into_iter()
        .flat_map(|x| [x.next_down(), x, x.next_up()])
        .flat_map(|x| [x, -x])
        .filter(|x| x.is_finite())
        .collect();
    numbers.sort_by(f64::total_cmp);
    numbers.dedup_by_key(|x| x.to_bits());
    numbers
}

pub struct Sampler {
    random: fastrand::Rng,
    edges: Vec<f64>,
}

impl Sampler {
    pub fn new(seed: u64) -> Self {
        Self { random: fastrand::Rng::with_seed(seed), edges: edge_numbers() }
    }

    /// A finite number of any size.
    pub fn number(&mut self) -> f64 {
        let random = &mut self.random;
        let size = match random.u8(..10) {
            0 | 1 => self.edges[random.usize(..self.edges.len())],
            2 => f64::from_bits(random.u64(..f64::INFINITY.to_bits())),
            3 => f64::from(random.u8(..40)) / 4.0,
            4 => f64::from(random.u32(..) >> random.u8(..32)) * FRAC_PI_2,
            5 => 1.0 + (random.f64() - 0.5) * 0.5_f64.powi(random.i32(0..53)),
            6 => (1.0 + random.f64()) * 2.0_f64.powi(random.i32(-60..60)),
            7 => random.f64() * 800.0,
            _ => random.f64() * 4.0,
        };
        if random.bool() { size } else { -size }
    }

    /// A non-empty interval: a point, narrow, wide or unbounded.
    pub fn interval(&mut self) -> Interval {
        let x = self.number();
        self.around(Interval::point(x))
    }

    /// An interval that holds `core`, and often shares a bound with it.
    pub fn around(&mut self, core: Interval) -> Interval {
        Interval::new(-self.at_least(-core.lo), self.at_least(core.hi))
    }

    fn at_least(&mut self, x: f64) -> f64 {
        match self.random.u8(..12) {
            0..4 => x,
            4 => x.next_up(),
            5 | 6 => x + x.abs() * self.random.f64() * 0.5_f64.powi(self.random.i32(0..50)),
            7 | 8 => x + self.random.f64() * 4.0,
            9 => f64::INFINITY,
            _ => self.number().max(x),
        }
    }

    /// A finite point of `x`, often one of its bounds.
    pub fn point_in(&mut self, x: Interval) -> f64 {
        let (lo, hi) = (x.lo.max(f64::MIN), x.hi.min(f64::MAX));
        let share = self.random.f64();
        let point =
            if self.random.bool() { self.number() } else { lo * share + hi * (1.0 - share) };
        point.clamp(lo, hi)
    }

    /// A whole exponent, usually small.
    pub fn exponent(&mut self) -> i32 {
        match self.random.u8(..20) {
            0 => self.random.i32(..) >> self.random.u8(..24),
            1 => [i32::MIN, i32::MAX][self.random.usize(..2)],
            2..6 => self.random.i32(-40..=40),
            _ => self.random.i32(-4..=9),
        }
    }
}
