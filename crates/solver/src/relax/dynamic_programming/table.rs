//! Costs for every combination of some choices.

/// An option's number must fit a byte, or [`Table::without_first`] would miss the least cost.
pub(super) const MAX_OPTIONS: usize = u8::MAX as usize + 1;

/// The first choice varies slowest. A cost is finite, or infinite for what is infeasible.
#[derive(Clone)]
pub(super) struct Table {
    pub scope: Vec<usize>,
    pub costs: Vec<f64>,
}

impl Table {
    /// The largest finite cost, without its sign.
    pub fn magnitude(&self) -> f64 {
        self.costs
            .iter()
            .filter(|cost| cost.is_finite())
            .fold(0.0, |most, cost| cost.abs().max(most))
    }

    /// With new numbers for its choices, in rising order. `sizes` goes by those.
    pub fn renumbered(&self, numbers: &[usize], sizes: &[usize]) -> Self {
        let mut stride = self.costs.len();
        let with_stride = |&choice: &usize| {
            stride /= sizes[numbers[choice]];
            (numbers[choice], stride)
        };
        let mut axes: Vec<_> = self.scope.iter().map(with_stride).collect();
        axes.sort_unstable();
        let cost = |mut rest: usize| {
            let digit = |&(choice, stride): &(usize, usize)| {
                let digit = rest % sizes[choice];
                rest /= sizes[choice];
                digit * stride
            };
            self.costs[axes.iter().rev().map(digit).sum::<usize>()]
        };
        Self {
            costs: (0..self.costs.len()).map(cost).collect(),
            scope: axes.iter().map(|axis| axis.0).collect(),
        }
    }

    /// Both scopes must be in rising order.
    pub fn plus(self, other: Self, sizes: &[usize]) -> Self {
        let mut scope = [&self.scope[..], &other.scope].concat();
        scope.sort_unstable();
        scope.dedup();
        let (mut sum, parts) = match (self, other) {
            (whole, part) | (part, whole) if whole.scope == scope => (whole, vec![part]),
            (a, b) => {
                let costs = vec![0.0; scope.iter().map(|&choice| sizes[choice]).product()];
                (Self { scope, costs }, vec![a, b])
            }
        };
        for part in parts {
            let has = |choice: &usize| part.scope.contains(choice);
            let runs = sum.scope.chunk_by(|a, b| has(a) == has(b));
            let runs: Vec<_> = runs
                .map(|run| (run.iter().map(|&choice| sizes[choice]).product(), has(&run[0])))
                .collect();
            add(&mut sum.costs, &part.costs, &runs);
        }
        sum
    }

    /// The least cost over the first choice, and the option that has it.
    pub fn without_first(mut self, sizes: &[usize]) -> (Self, Vec<u8>) {
        let len = self.costs.len() / sizes[self.scope.remove(0)];
        let (least, others) = self.costs.split_at_mut(len);
        let mut options = vec![0; len];
        for (costs, option) in others.chunks_exact(len).zip(1..=u8::MAX) {
            for ((least, best), &cost) in least.iter_mut().zip(&mut options).zip(costs) {
                (*least, *best) = if cost < *least { (cost, option) } else { (*least, *best) };
            }
        }
        self.costs.truncate(len);
        self.costs.shrink_to_fit();
        (self, options)
    }
}

/// Each run of axes has its length, and whether `part` varies along it.
fn add(sum: &mut [f64], part: &[f64], runs: &[(usize, bool)]) {
    match *runs {
        [] | [(_, false)] => sum.iter_mut().for_each(|cost| *cost += part[0]),
        [(_, true)] => sum.iter_mut().zip(part).for_each(|(cost, more)| *cost += more),
        [(len, varies), ref inner @ ..] => {
            let stride = if varies { part.len() / len } else { 0 };
            for (index, slice) in sum.chunks_exact_mut(sum.len() / len).enumerate() {
                add(slice, if varies { &part[index * stride..][..stride] } else { part }, inner);
            }
        }
    }
}
