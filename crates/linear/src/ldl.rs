//! Sparse `L D Lᵀ` factors of a symmetric matrix, without pivoting: for quasi-definite matrices any
//! order will do (Vanderbei, 1995), so it is chosen once, by least degree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use qmod_interval::audit;
use qmod_model::limits::Limits;

pub struct Ldl {
    /// The step at which each row is eliminated.
    steps: Vec<usize>,
    /// By step: where each column begins, with its diagonal, in `rows` and `values`.
    starts: Vec<usize>,
    rows: Vec<usize>,
    /// For each step, the earlier columns that have an entry in its row, with that entry's place.
    earlier: Vec<Vec<(usize, usize)>>,
    /// The matrix, and its factors.
    pub values: Vec<f64>,
    factors: Vec<f64>,
    scratch: Vec<f64>,
    /// Of one factorisation.
    pub work: u64,
}

impl Ldl {
    /// For the diagonal and the given entries. `None` if a factorisation would take more work,
    /// or a limit is reached.
    pub fn new(
        size: usize,
        entries: &[(usize, usize)],
        most_work: u64,
        limits: &Limits,
    ) -> Option<Self> {
        let mut neighbours = vec![Vec::new(); size];
        for &(a, b) in entries.iter().filter(|entry| entry.0 != entry.1) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        let mut queue: BinaryHeap<_> =
            (0..size).map(|row| Reverse((neighbours[row].len(), row))).collect();
        let (mut steps, mut order, mut work) = (vec![usize::MAX; size], Vec::new(), 0);
        while let Some(Reverse((degree, row))) = queue.pop() {
            if steps[row] != usize::MAX || degree != neighbours[row].len() {
                continue;
            }
            steps[row] = order.len();
            let clique = std::mem::take(&mut neighbours[row]);
            work = Some(work + 20 + (degree * (degree + 8) / 2) as u64).filter(|&work| {
                work <= most_work && !limits.is_reached_before(10 * (degree * degree) as u64)
            })?;
            for &other in &clique {
                let list = &mut neighbours[other];
                list.extend(&clique);
                list.retain(|&next| next != row && next != other);
                list.sort();
                list.dedup();
                queue.push(Reverse((list.len(), other)));
            }
            order.push(clique);
        }
        let (mut starts, mut rows, mut earlier) = (vec![0], Vec::new(), vec![Vec::new(); size]);
        for (step, clique) in order.into_iter().enumerate() {
            rows.push(step);
            rows.extend(clique.into_iter().map(|row| steps[row]));
            rows[starts[step]..].sort_unstable();
            for place in starts[step] + 1..rows.len() {
                earlier[rows[place]].push((step, place));
            }
            starts.push(rows.len());
        }
        let values = vec![0.0; rows.len()];
        Some(Self {
            steps,
            starts,
            rows,
            earlier,
            factors: values.clone(),
            values,
            scratch: vec![0.0; size],
            work,
        })
    }

    /// Where an entry is in `values`.
    pub fn place(&self, a: usize, b: usize) -> usize {
        let (column, row) = (self.steps[a].min(self.steps[b]), self.steps[a].max(self.steps[b]));
        let start = self.starts[column];
        start + self.rows[start..self.starts[column + 1]].partition_point(|&other| other < row)
    }

    /// Returns how many pivots are negative; `None` if one is zero or not finite.
    pub fn factorise(&mut self) -> Option<usize> {
        let Self { starts, rows, factors, scratch, .. } = self;
        let mut negative = 0;
        audit::spend(|| self.work);
        for (step, earlier) in self.earlier.iter().enumerate() {
            let own = starts[step]..starts[step + 1];
            for place in own.clone() {
                scratch[rows[place]] = self.values[place];
            }
            for &(column, place) in earlier {
                let (weight, rest) =
                    (factors[place] * factors[starts[column]], place..starts[column + 1]);
                for (&row, factor) in rows[rest.clone()].iter().zip(&factors[rest]) {
                    scratch[row] -= weight * factor;
                }
            }
            let pivot = Some(scratch[step]).filter(|pivot| pivot.is_normal())?;
            negative += usize::from(pivot < 0.0);
            for place in own {
                factors[place] = scratch[rows[place]] / pivot;
            }
            factors[starts[step]] = pivot;
        }
        Some(negative)
    }

    /// With one round of iterative refinement.
    pub fn solve(&self, side: &mut [f64]) {
        let mut residual = vec![0.0; side.len()];
        for (&step, &value) in self.steps.iter().zip(&*side) {
            residual[step] = value;
        }
        let mut solution = residual.clone();
        self.substitute(&mut solution);
        for (step, ends) in self.starts.windows(2).enumerate() {
            residual[step] -= self.values[ends[0]] * solution[step];
            for place in ends[0] + 1..ends[1] {
                residual[step] -= self.values[place] * solution[self.rows[place]];
                residual[self.rows[place]] -= self.values[place] * solution[step];
            }
        }
        self.substitute(&mut residual);
        for (&step, value) in self.steps.iter().zip(side) {
            *value = solution[step] + residual[step];
        }
    }

    fn substitute(&self, x: &mut [f64]) {
        for (step, ends) in self.starts.windows(2).enumerate() {
            for place in ends[0] + 1..ends[1] {
                x[self.rows[place]] -= self.factors[place] * x[step];
            }
        }
        for (step, ends) in self.starts.windows(2).enumerate().rev() {
            let later: f64 =
                (ends[0] + 1..ends[1]).map(|place| self.factors[place] * x[self.rows[place]]).sum();
            x[step] = x[step] / self.factors[ends[0]] - later;
        }
    }
}
