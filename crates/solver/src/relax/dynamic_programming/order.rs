//! The order in which choices are minimised away, by the least fill or as they were written.

use std::collections::BTreeSet;

use qmod_model::limits::Limits;

use super::problem::Problem;
use crate::tuning::relax::dynamic_programming_order::*;

pub(super) struct Order {
    /// Step by step, and the step of each choice.
    pub choices: Vec<usize>,
    pub steps: Vec<usize>,
    pub work: u64,
}

#[derive(Clone)]
struct Graph<'a> {
    sizes: &'a [f64],
    neighbours: Vec<BTreeSet<usize>>,
}

impl Order {
    pub fn new(problem: &Problem, limits: &Limits) -> Option<Self> {
        let sizes: Vec<_> = problem.choices.iter().map(|choice| choice.len() as f64).collect();
        let mut graph = Graph { sizes: &sizes, neighbours: vec![BTreeSet::new(); sizes.len()] };
        for table in &problem.tables {
            graph.connect(&table.scope);
        }
        let mut best = graph.clone().eliminate(|_, choice| choice as f64);
        let mut random = fastrand::Rng::with_seed(0);
        for tries in 0..MAX_TRIES as u64 {
            let spent = tries * WORK_PER_TRY_AND_CHOICE * sizes.len() as u64;
            if best.as_ref().map_or(tries > 1, |best| best.work < 4 * spent) || limits.is_reached()
            {
                break;
            }
            let order = graph.clone().eliminate(|graph, choice| graph.fill(choice) + random.f64());
            best = best.into_iter().chain(order).min_by_key(|order| order.work);
        }
        best
    }
}

impl Graph<'_> {
    fn connect(&mut self, choices: &[usize]) {
        for &choice in choices {
            self.neighbours[choice].extend(choices.iter().filter(|&&other| other != choice));
        }
    }

    /// Of the table in which a choice would be minimised away now.
    fn entries(&self, choice: usize) -> f64 {
        self.neighbours[choice]
            .iter()
            .fold(self.sizes[choice], |product, &other| product * self.sizes[other])
    }

    /// How many of its neighbours are not yet one another's.
    fn fill(&self, choice: usize) -> f64 {
        let own = &self.neighbours[choice];
        match self.entries(choice) > MAX_ENTRIES {
            true => f64::INFINITY,
            false => own
                .iter()
                .map(|&other| own.difference(&self.neighbours[other]).count() - 1)
                .sum::<usize>() as f64,
        }
    }

    /// Always takes the choice of least score. `None` if the tables grow too large.
    fn eliminate(mut self, mut score: impl FnMut(&Self, usize) -> f64) -> Option<Order> {
        let count = self.sizes.len();
        let mut scores: Vec<_> = (0..count).map(|choice| score(&self, choice)).collect();
        let (mut choices, mut steps, mut total) = (Vec::new(), vec![count; count], 0.0);
        while let Some(choice) = (0..count)
            .filter(|&at| steps[at] == count)
            .min_by(|&a, &b| scores[a].total_cmp(&scores[b]))
        {
            total += self.entries(choice);
            (self.entries(choice) <= MAX_ENTRIES && total <= MAX_TOTAL_ENTRIES).then_some(())?;
            steps[choice] = choices.len();
            choices.push(choice);
            let clique: Vec<_> = std::mem::take(&mut self.neighbours[choice]).into_iter().collect();
            self.connect(&clique);
            for &other in &clique {
                self.neighbours[other].remove(&choice);
            }
            for &other in &clique {
                scores[other] = score(&self, other);
            }
        }
        Some(Order { choices, steps, work: (WORK_PER_ENTRY * total) as u64 })
    }
}
