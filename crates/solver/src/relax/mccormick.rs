//! McCormick envelopes (McCormick, 1976; Lebbah et al., 6.2), for columns that stand for the product
//! of two others.
//!
//! Each row says that a product of distances to bounds is not negative: McCormick's four, or a
//! square's tangents and secant. Ours are made on demand, from the bounds as they are then.

use pulp::Simd;
use qmod_interval::Interval;
use qmod_linear::lanes::{self, Vector, first, packs};
use qmod_linear::lp::{Cut, Program};

/// Covers the rounding in a row, where every number is at most 4.
const SLOP: f64 = 16.0 * f64::EPSILON;

/// A cut's variant is one of the corners, or after those the place of a tangent, in so many steps
/// across the factor's bounds.
const CORNERS: u32 = 4;
const TANGENT_STEPS: f64 = (1 << 30) as f64;

/// `t[column] = t[left] * t[right]` at every point that must not be lost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Product {
    pub column: usize,
    pub left: usize,
    pub right: usize,
}

impl Product {
    /// Adds the row that `(t[left] - p) * (t[right] - q)` is at least zero, or at most zero.
    #[inline(always)]
    fn add_row(self, program: &mut Program, [p, q]: [f64; 2], is_positive: bool) {
        let reach = program.bounds[self.left].width() * program.bounds[self.right].width();
        let (lo, hi) = if is_positive { (0.0, reach) } else { (-reach, 0.0) };
        let range = Interval::new(lo - p * q - SLOP, hi - p * q + SLOP);
        program.add_small_row([(self.column, 1.0), (self.left, -q), (self.right, -p)], range);
    }

    /// Where a variant touches the product, and whether it bounds it from below.
    fn contact(self, program: &Program, variant: u32) -> ([f64; 2], bool) {
        let (x, y) = (program.bounds[self.left], program.bounds[self.right]);
        match variant {
            1 => ([x.hi, y.hi], true),
            2 => ([x.lo, y.hi], false),
            3 => ([x.hi, y.lo], false),
            CORNERS.. if self.left == self.right => {
                let share = f64::from(variant - CORNERS) / TANGENT_STEPS;
                ([(x.lo + share * x.width()).min(x.hi); 2], true)
            }
            _ => ([x.lo, y.lo], true),
        }
    }

    fn add_variant(self, program: &mut Program, variant: u32) {
        let (contact, is_positive) = self.contact(program, variant);
        self.add_row(program, contact, is_positive);
    }

    /// The variant that `point` violates most, and by how much.
    #[inline]
    fn worst_variant(self, program: &Program, point: &[f64], has_corners: bool) -> (u32, f64) {
        let (w, x, y) = (point[self.column], point[self.left], point[self.right]);
        let (xs, ys) = (program.bounds[self.left], program.bounds[self.right]);
        let (x_up, x_down, y_up, y_down) = (x - xs.lo, xs.hi - x, y - ys.lo, ys.hi - y);
        let deficit = x * y - w;
        let nearer = |a: (u32, f64), b: (u32, f64)| if a.1 <= b.1 { a } else { b };
        // How far beyond the true product the envelope lets the column go.
        let (variant, room) = match (deficit > 0.0, has_corners) {
            (true, true) => nearer((0, x_up * y_up), (1, x_down * y_down)),
            (true, false) => {
                (CORNERS + ((x_up / xs.width()).clamp(0.0, 1.0) * TANGENT_STEPS) as u32, 0.0)
            }
            (false, _) => nearer((2, x_up * y_down), (3, x_down * y_up)),
        };
        (variant, deficit.abs() - room)
    }

    /// Adds the rows of the paper.
    fn add_envelope(self, program: &mut Program) {
        // A square's last two corners give the same secant.
        for variant in 0..CORNERS - u32::from(self.left == self.right) {
            self.add_variant(program, variant);
        }
    }
}

/// Finds the envelope row that a point violates most.
#[derive(Clone)]
pub(super) struct McCormick {
    products: Vec<Product>,
    /// For each product: its value, its factors' values, and their bounds.
    values: [Vector; 3],
    bounds: [Vector; 4],
    /// Zero for a square that may have a tangent anywhere, else one.
    has_corners: Vector,
    /// How much each product matters to the program's own rows, at most one.
    weights: Vector,
    tags: Vector,
}

impl McCormick {
    pub fn new(products: &[Product], has_free_tangents: bool) -> Self {
        let blank = || lanes::zeros(products.len());
        let mut has_corners = blank();
        for (flag, product) in has_corners.iter_mut().zip(products) {
            *flag = f64::from(!has_free_tangents || product.left != product.right);
        }
        Self {
            products: products.to_vec(),
            values: std::array::from_fn(|_| blank()),
            bounds: std::array::from_fn(|_| blank()),
            has_corners,
            weights: blank(),
            tags: lanes::positions(products.len()),
        }
    }

    pub fn add_all(&self, program: &mut Program) {
        for product in &self.products {
            product.add_envelope(program);
        }
    }

    pub fn find_all(&self, program: &Program, point: &[f64], tolerance: f64) -> Vec<Cut> {
        let violated = |(term, product): (usize, &Product)| {
            let has_corners = self.has_corners[term] != 0.0;
            let (variant, violation) = product.worst_variant(program, point, has_corners);
            (self.weights[term] * violation > tolerance)
                .then_some(Cut { term: term as u32, variant })
        };
        self.products.iter().enumerate().filter_map(violated).collect()
    }

    pub fn add(&self, cut: Cut, program: &mut Program) {
        self.products[cut.term as usize].add_variant(program, cut.variant);
    }

    pub fn len(&self) -> usize {
        self.products.len()
    }

    /// A product counts in full when its coefficients add up to `full_weight`.
    pub fn weigh(&mut self, program: &Program, full_weight: f64) {
        let mut by_column = vec![f64::MIN_POSITIVE; program.bounds.len()];
        for row in 0..program.row_count() {
            for &(column, value) in program.entries(row) {
                by_column[column] += value.abs();
            }
        }
        for (weight, product) in self.weights.iter_mut().zip(&self.products) {
            *weight = (by_column[product.column] / full_weight).min(1.0);
        }
    }

    #[inline(always)]
    pub fn follow_bounds(&mut self, program: &Program) {
        let [x_lo, x_hi, y_lo, y_hi] = &mut self.bounds;
        for (index, product) in self.products.iter().enumerate() {
            let (x, y) = (program.bounds[product.left], program.bounds[product.right]);
            (x_lo[index], x_hi[index], y_lo[index], y_hi[index]) = (x.lo, x.hi, y.lo, y.hi);
        }
    }

    /// The worst violation, tagged with its product's position.
    #[inline(always)]
    pub fn worst<S: Simd>(&mut self, simd: S, point: &[f64]) -> f64 {
        let [w, x, y] = &mut self.values;
        for (((product, w), x), y) in
            self.products.iter().zip(w.iter_mut()).zip(x.iter_mut()).zip(y.iter_mut())
        {
            (*w, *x, *y) = (point[product.column], point[product.left], point[product.right]);
        }
        let tags = packs::<S>(&self.tags);
        let len = tags.len();
        let [x_lo, x_hi, y_lo, y_hi] = &self.bounds;
        let (w, x, y) = (first::<S>(w, len), first::<S>(x, len), first::<S>(y, len));
        let (x_lo, x_hi) = (first::<S>(x_lo, len), first::<S>(x_hi, len));
        let (y_lo, y_hi) = (first::<S>(y_lo, len), first::<S>(y_hi, len));
        let (has_corners, weights) =
            (first::<S>(&self.has_corners, len), first::<S>(&self.weights, len));
        let mut worst = simd.splat_f64s(0.0);
        for (at, &tag) in tags.iter().enumerate() {
            let (x_up, x_down) = (simd.sub_f64s(x[at], x_lo[at]), simd.sub_f64s(x_hi[at], x[at]));
            let (y_up, y_down) = (simd.sub_f64s(y[at], y_lo[at]), simd.sub_f64s(y_hi[at], y[at]));
            // How far below and above the true product the envelope lets the column go.
            let below = simd.min_f64s(simd.mul_f64s(x_up, y_up), simd.mul_f64s(x_down, y_down));
            let above = simd.min_f64s(simd.mul_f64s(x_up, y_down), simd.mul_f64s(x_down, y_up));
            let deficit = simd.sub_f64s(simd.mul_f64s(x[at], y[at]), w[at]);
            let too_low = simd.sub_f64s(deficit, simd.mul_f64s(below, has_corners[at]));
            let too_high = simd.neg_f64s(simd.add_f64s(deficit, above));
            worst = simd.max_f64s(
                worst,
                lanes::tagged(
                    simd,
                    simd.mul_f64s(weights[at], simd.max_f64s(too_low, too_high)),
                    tag,
                ),
            );
        }
        simd.reduce_max_f64s(worst)
    }

    /// Adds the row behind a result of [`McCormick::worst`].
    #[inline(always)]
    pub fn add_row(&self, worst: f64, program: &mut Program) -> bool {
        let index = lanes::position_of(worst);
        let Some(&product) = self.products.get(index) else { return false };
        let (w, x, y) = (self.values[0][index], self.values[1][index], self.values[2][index]);
        let (xs, ys) = (program.bounds[product.left], program.bounds[product.right]);
        let (is_low, is_high) = (
            (x - xs.lo) * (y - ys.lo) < (xs.hi - x) * (ys.hi - y),
            (x - xs.lo) * (ys.hi - y) < (xs.hi - x) * (y - ys.lo),
        );
        let is_tangent = self.has_corners[index] == 0.0;
        let pick = |is_first: bool, a: f64, b: f64| std::hint::select_unpredictable(is_first, a, b);
        let touch = x.max(xs.lo).min(xs.hi);
        let corner = |bounds: Interval| pick(is_tangent, touch, pick(is_low, bounds.lo, bounds.hi));
        let under = [corner(xs), corner(ys)];
        let over = [pick(is_high, xs.lo, xs.hi), pick(is_high, ys.hi, ys.lo)];
        let shortfall = |[p, q]: [f64; 2]| q * x + p * y - p * q - w;
        let is_under = shortfall(under) > -shortfall(over);
        product.add_row(program, std::hint::select_unpredictable(is_under, under, over), is_under);
        true
    }
}
