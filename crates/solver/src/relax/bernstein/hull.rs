//! Linear programs over the convex hull of a net's points, by a primal simplex whose columns are
//! the points.
//!
//! The simplex only suggests multipliers. Whatever they are, the least value of the Lagrangian at a
//! control point bounds the objective at every solution, and pricing computes just that.
//!
//! It stays beside `DenseSimplex` because that one, with the multipliers as columns and the points as
//! cuts, makes this stage 12% to 28% slower and a whole search 6% slower (8% and 10% on the longest two).
//! The 6% is the geometric mean of user CPU time on one thread in the `quick` profile, over three
//! six-joint arms, cyclic5, noon5, tangents2 and caprasse.

use pulp::{Simd, WithSimd};
use qmod_interval::round::greater;
use qmod_interval::{Infeasible, Interval};
use qmod_linear::lanes;

use super::net::{LANES, Lanes, Net};
use super::{MAX_AXES, MAX_ROWS};
use crate::tuning::relax::bernstein_hull::*;

/// What a row's violation costs beside an objective. It limits the multipliers, and so the noise.
const PENALTY: f64 = 2000.0;

type Vector = [f64; MAX_ROWS + 1];

#[derive(Clone, Copy)]
enum Column {
    Point(usize),
    /// Adds this sign to a row.
    Slack(usize, f64),
}

/// The parameter of an axis, times a sign. Without one, a program only seeks feasibility.
type Objective = Option<(usize, f32)>;

#[derive(Default)]
pub(crate) struct Hull {
    /// One for each row, and the last for the sum of the weights.
    basis: Vec<Column>,
    /// The columns of the basis' inverse. The last one holds the weights.
    inverse: Vec<Vector>,
    /// For the current objective. The last one is its value.
    duals: Vector,
    pivots: usize,
}

impl Hull {
    /// Bounds each axis' parameter over the solutions. Also returns its work.
    pub fn narrow(&mut self, net: &Net) -> (Result<[Interval; MAX_AXES], Infeasible>, u64) {
        self.pivots = 0;
        let bounds = net.instructions.dispatch(BoundAll(self, net));
        (bounds, (self.pivots * net.form.pivot_work()) as u64)
    }

    #[inline(always)]
    fn bound_all<S: Simd>(
        &mut self,
        simd: S,
        net: &Net,
    ) -> Result<[Interval; MAX_AXES], Infeasible> {
        let axes = net.form.axis_count();
        self.start(net);
        if self.minimize(simd, net, None) > 0.0 {
            return Err(Infeasible);
        }
        let mut bounds = [Interval::UNIT; MAX_AXES];
        let mut waiting: Vec<_> = (0..axes).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]).collect();
        loop {
            let point = self.point(net);
            let room = |&(axis, sign): &(usize, f32)| 1.0 + f64::from(sign) * point[axis];
            waiting.retain(|objective| room(objective) > REACH);
            let rooms = waiting.iter().map(room).enumerate();
            let Some((nearest, _)) = rooms.min_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            let (axis, sign) = waiting.swap_remove(nearest);
            let allowed =
                Interval::new(self.minimize(simd, net, Some((axis, sign))), f64::INFINITY);
            bounds[axis] = bounds[axis].intersect(if sign > 0.0 { allowed } else { -allowed });
            if bounds[axis].is_empty() {
                return Err(Infeasible);
            }
        }
        Ok(bounds)
    }

    /// From the middle point, with slacks for all its violations.
    #[inline(always)]
    fn start(&mut self, net: &Net) {
        let (rows, middle) = (net.form.row_count(), Column::Point(net.form.point_count() / 2));
        let mut weights = entries(net, middle);
        self.basis.clear();
        self.inverse.clear();
        for (row, weight) in weights[..rows].iter_mut().enumerate() {
            let sign = if *weight > 0.0 { -1.0 } else { 1.0 };
            *weight = weight.abs();
            self.basis.push(Column::Slack(row, sign));
            self.inverse.push(entries(net, Column::Slack(row, sign)));
        }
        self.basis.push(middle);
        self.inverse.push(weights);
    }

    fn weights(&self) -> &Vector {
        &self.inverse[self.basis.len() - 1]
    }

    /// The parameters of the current combination.
    #[inline(always)]
    fn point(&self, net: &Net) -> [f64; MAX_AXES] {
        let mut mean = [0.0; MAX_AXES];
        for (column, weight) in self.basis.iter().zip(self.weights()) {
            if let Column::Point(point) = column {
                for (mean, parameters) in mean.iter_mut().zip(&net.parameters) {
                    *mean += weight * f64::from(parameters[point / LANES][point % LANES]);
                }
            }
        }
        mean
    }

    /// A proved lower bound on the objective at the solutions.
    #[inline(always)]
    fn minimize<S: Simd>(&mut self, simd: S, net: &Net, objective: Objective) -> f64 {
        let rows = net.form.row_count();
        let mut proved = -1.0;
        self.find_duals(simd, net, objective);
        for _ in 0..PIVOTS_PER_ROW * (rows + 1) {
            self.pivots += 1;
            let (duals, value) = (&self.duals, self.duals[rows]);
            if value < objective.map_or(FEASIBLE, |_| REACH - 1.0) {
                break;
            }
            let reduced = |row: usize| {
                let slack = Column::Slack(row, 1.0_f64.copysign(duals[row]));
                (slack, cost(net, slack, objective) - duals[row].abs())
            };
            let (entering, reduced_cost) = match (0..rows).map(reduced).find(|s| s.1 < -FEASIBLE) {
                Some(slack) => slack,
                None => {
                    let (cheapest, least, error) = price(simd, net, objective, duals);
                    proved = (least - error).max(proved);
                    let (enough, gap) = objective.map_or((0.0, 0.0), |_| (1.0, GAP));
                    if proved > enough || value - least <= gap * (1.0 - proved) + error {
                        break;
                    }
                    (Column::Point(cheapest), least - value)
                }
            };
            if !self.pivot(simd, net, entering, reduced_cost) {
                break;
            }
        }
        proved
    }

    #[inline(always)]
    fn find_duals<S: Simd>(&mut self, simd: S, net: &Net, objective: Objective) {
        let mut costs = Vector::default();
        for (entry, &column) in costs.iter_mut().zip(&self.basis) {
            *entry = cost(net, column, objective);
        }
        for (dual, column) in self.duals.iter_mut().zip(&self.inverse) {
            *dual = lanes::dot(simd, &costs, column);
        }
    }

    #[inline(always)]
    fn pivot<S: Simd>(&mut self, simd: S, net: &Net, entering: Column, reduced_cost: f64) -> bool {
        let mut direction = Vector::default();
        for (column, entry) in self.inverse.iter().zip(entries(net, entering)) {
            lanes::add_multiple(simd, &mut direction, entry, column);
        }
        // A slight allowance prefers large pivots among the near ties.
        let (mut leaving, mut steepest) = (0, 0.0);
        let rates = self.weights().iter().zip(&direction).take(self.basis.len());
        for (row, (&weight, &rate)) in rates.enumerate() {
            let slope = rate / (greater(weight, 0.0) + LEAST_PIVOT);
            leaving = std::hint::select_unpredictable(slope > steepest, row, leaving);
            steepest = greater(steepest, slope);
        }
        if !(LEAST_PIVOT..).contains(&direction[leaving]) {
            return false;
        }
        let reciprocal = 1.0 / direction[leaving];
        for (column, dual) in self.inverse.iter_mut().zip(&mut self.duals) {
            let step = column[leaving] * reciprocal;
            lanes::add_multiple(simd, column, -step, &direction);
            column[leaving] = step;
            *dual += reduced_cost * step;
        }
        self.basis[leaving] = entering;
        true
    }
}

struct BoundAll<'h, 'a>(&'h mut Hull, &'h Net<'a>);

impl WithSimd for BoundAll<'_, '_> {
    type Output = Result<[Interval; MAX_AXES], Infeasible>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        self.0.bound_all(simd, self.1)
    }
}

#[inline(always)]
fn entries(net: &Net, column: Column) -> Vector {
    let (rows, mut entries) = (net.form.row_count(), Vector::default());
    match column {
        Column::Slack(row, sign) => entries[row] = sign,
        Column::Point(point) => {
            for (entry, lanes) in
                entries.iter_mut().zip(&net.values[point / LANES * rows..][..rows])
            {
                *entry = lanes[point % LANES].into();
            }
            entries[rows] = 1.0;
        }
    }
    entries
}

#[inline(always)]
fn cost(net: &Net, column: Column, objective: Objective) -> f64 {
    match (column, objective) {
        (Column::Slack(row, 1.0), _) if net.form.is_inequality[row] => 0.0,
        (Column::Slack(..), None) => 1.0,
        (Column::Slack(..), Some(_)) => PENALTY,
        (Column::Point(_), None) => 0.0,
        (Column::Point(point), Some((axis, sign))) => {
            (sign * net.parameters[axis][point / LANES][point % LANES]).into()
        }
    }
}

/// The point where the Lagrangian is least, its value there, and a bound on the error of any value.
#[inline(always)]
fn price<S: Simd>(simd: S, net: &Net, objective: Objective, duals: &Vector) -> (usize, f64, f64) {
    let rows = net.form.row_count();
    // A term is rounded to a single, as a product unless the multiply-add is fused, and in at most
    // `rows` sums. This covers that twice over.
    let rounding = (rows + 3) as f64 * f64::from(f32::EPSILON);
    let (mut multipliers, mut error) = ([0.0; MAX_ROWS], rounding);
    for (row, multiplier) in multipliers[..rows].iter_mut().enumerate() {
        let least = if net.form.is_inequality[row] { 0.0 } else { -PENALTY };
        // In this order a NaN becomes the least.
        *multiplier = (-duals[row]).max(least).min(PENALTY) as f32;
        error += f64::from(multiplier.abs()) * (net.noise[row] + rounding);
    }
    let (axis, sign) = objective.unwrap_or((0, 0.0));
    // Each lane keeps its least value, and the number of the batch that had it.
    let (mut least, mut batches) = ([f32::INFINITY; LANES], Lanes::default());
    let points = net.values.chunks_exact(rows).zip(net.parameters[axis].iter());
    for ((values, parameters), batch) in points.zip(0_u16..) {
        let mut sums = Lanes::default();
        add_multiple(simd, &mut sums, sign, parameters);
        for (values, &multiplier) in values.iter().zip(&multipliers) {
            add_multiple(simd, &mut sums, multiplier, values);
        }
        let kept = S::as_mut_simd_f32s(&mut least).0.iter_mut();
        let kept = kept.zip(S::as_mut_simd_f32s(&mut batches).0);
        for ((least, best), &sum) in kept.zip(S::as_simd_f32s(&sums).0) {
            let is_less = simd.less_than_f32s(sum, *least);
            *best = simd.select_f32s(is_less, simd.splat_f32s(batch.into()), *best);
            *least = simd.min_f32s(sum, *least);
        }
    }
    let packs = S::as_simd_f32s(&least).0;
    let lowest = packs.iter().fold(packs[0], |lowest, &pack| simd.min_f32s(lowest, pack));
    let lowest = simd.reduce_min_f32s(lowest);
    let lane = least.iter().position(|&value| value == lowest).unwrap_or(0);
    (batches[lane] as usize * LANES + lane, lowest.into(), error)
}

/// `target += factor * source`. Every instruction set's width divides [`LANES`].
#[inline(always)]
fn add_multiple<S: Simd>(simd: S, target: &mut Lanes, factor: f32, source: &Lanes) {
    let factor = simd.splat_f32s(factor);
    for (target, &source) in S::as_mut_simd_f32s(target).0.iter_mut().zip(S::as_simd_f32s(source).0)
    {
        *target = simd.mul_add_e_f32s(factor, source, *target);
    }
}

#[cfg(test)]
mod tests {
    use qmod_model::Rational;
    use qmod_model::limits::Limits;
    use qmod_testing::{exact, for_seeds, pick, signed_unit};

    use super::*;
    use crate::eval::Domains;
    use crate::relax::bernstein::BernsteinForm;
    use crate::testing::{self, compiled};

    struct Price<'a>(&'a Net<'a>, Objective, Vector);

    impl WithSimd for Price<'_> {
        type Output = (usize, f64, f64);

        fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
            price(simd, self.0, self.1, &self.2)
        }
    }

    #[test]
    fn pricing_keeps_its_error_bound_whether_or_not_products_are_fused() {
        let model = compiled(
            "Variable: x, y in [-2..2]; Body: solve system all
             x^3*y - y^2/3 = 0.1; x*y^3 + x^2/7 = 0.2; x^2*y^2 - x/9 = 0.3;",
        );
        let system = testing::system(&testing::presolved(&model));
        let form = BernsteinForm::new(&system).unwrap();
        let rows = form.row_count();
        let mut inexact = 0;
        for_seeds(300, |random| {
            let mut net = Net::new(&form, pick(random, &lanes::every_instruction_set()));
            let mut domains = Domains::new(&system.tape, &Limits::default());
            domains.load(&[(); 2].map(|()| Interval::around(0.0, 1.0 + random.f64()))).unwrap();
            assert!(net.build(&mut domains));
            let duals: Vector =
                std::array::from_fn(|_| f64::from((PENALTY * signed_unit(random)) as f32));

            let (_, least, error) = net.instructions.dispatch(Price(&net, Some((0, 1.0)), duals));
            let lagrangian = |point: usize| -> Rational {
                let values = entries(&net, Column::Point(point));
                let cost = exact(cost(&net, Column::Point(point), Some((0, 1.0))));
                (0..rows).fold(cost, |sum, row| sum - exact(duals[row]) * exact(values[row]))
            };
            let truth = (0..form.point_count()).map(lagrangian).min().unwrap();
            assert!(testing::holds(Interval::around(least, error / 2.0), &truth));
            inexact += usize::from(exact(least) != truth);
        });
        assert!(inexact > 200, "only {inexact} prices were rounded");
    }
}
