//! The exact optimum of a discrete problem whose variables meet only in small groups, by non-serial
//! dynamic programming (Bertelè and Brioschi, 1972), also called bucket elimination.
//!
//! Each term of the objective and each constraint becomes a table of lower bounds. The variables are
//! then minimised away one by one. The work is exponential only in the problem's treewidth.

mod order;
mod problem;
mod table;

use std::sync::OnceLock;

use qmod_interval::Interval;
use qmod_interval::round::accumulated;
use qmod_model::limits::{Limits, Meter};

use self::order::Order;
use self::problem::Problem;
use self::table::Table;
use crate::system::System;

pub(crate) struct DynamicProgram {
    problem: Problem,
    order: Order,
    /// Shared by the threads. `None` if a limit was reached.
    optimum: OnceLock<Option<Optimum>>,
}

pub(crate) struct Optimum {
    /// Proved, for the whole domain. It is infinite if no point is feasible.
    pub lower_bound: f64,
    /// Where it is reached: a hint.
    pub point: Vec<f64>,
}

impl DynamicProgram {
    /// `None` unless the problem is discrete, and narrow enough.
    pub fn new(system: &System, limits: &Limits) -> Option<Self> {
        let problem = Problem::new(system, limits)?;
        Some(Self { order: Order::new(&problem, limits)?, problem, optimum: OnceLock::new() })
    }

    pub fn expected_work(&self) -> u64 {
        self.order.work
    }

    pub fn optimum(&self, meter: &mut Meter) -> Option<&Optimum> {
        self.optimum.get_or_init(|| self.solve(meter)).as_ref()
    }

    fn solve(&self, meter: &mut Meter) -> Option<Optimum> {
        let Self { problem, order, .. } = self;
        let sizes: Vec<_> =
            order.choices.iter().map(|&choice| problem.choices[choice].len()).collect();
        // A table waits for the first of its choices, and one that has none for the end.
        let mut buckets = vec![Vec::new(); sizes.len() + 1];
        let bucket = |table: &Table| table.scope.first().copied().unwrap_or(sizes.len());
        for table in problem.tables.iter().map(|table| table.renumbered(&order.steps, &sizes)) {
            buckets[bucket(&table)].push(table);
        }
        let mut best_options = Vec::new();
        for step in 0..sizes.len() {
            let mut tables = std::mem::take(&mut buckets[step]);
            tables.sort_by_key(|table| table.costs.len());
            let mut sum = Table { scope: vec![step], costs: vec![0.0; sizes[step]] };
            for table in tables {
                sum = sum.plus(table, &sizes);
                meter.add(2 * sum.costs.len() as u64);
                (!meter.is_stopped()).then_some(())?;
            }
            let (least, options) = sum.without_first(&sizes);
            best_options.push((least.scope.clone(), options));
            buckets[bucket(&least)].push(least);
        }
        let mut chosen = vec![0; sizes.len()];
        for (step, (scope, options)) in best_options.iter().enumerate().rev() {
            chosen[step] = options
                [scope.iter().fold(0, |at, &later| at * sizes[later] + chosen[later])]
            .into();
        }
        let least: f64 = buckets.pop()?.iter().map(|table| table.costs[0]).sum();
        // Every finite cost is a rounded sum of one entry from each of some tables.
        let size: f64 = problem.tables.iter().map(Table::magnitude).sum();
        let lower_bound = match least {
            f64::INFINITY if size < f64::MAX / 4.0 => least,
            _ => Interval::around(least, accumulated(problem.tables.len()) * size).lo,
        };
        Some(Optimum { lower_bound, point: problem.point(|choice| chosen[order.steps[choice]]) })
    }
}
