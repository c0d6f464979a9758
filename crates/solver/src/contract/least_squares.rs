//! Bounds a sum of squares as one, and narrows its linear parameters; `relax/fit/` does the work.

use qmod_interval::{Interval, Pruned, boxes};

use super::{Advice, Contractor, Parts, Stage, Workspace};
use crate::eval::Domains;
use crate::relax::fit::{Bounder, Fit, Verdict};
use crate::tuning::contract::least_squares::*;

pub(crate) static LEAST_SQUARES: Stage = Stage { name: "least squares", build };

struct LeastSquares<'a> {
    fit: &'a Fit,
    bounder: Bounder<'a>,
    /// Whether nothing else has a say in the search.
    is_alone: bool,
    last: Option<Verdict>,
}

fn build<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let fit = parts.relaxations.fit.as_ref()?;
    Some(Box::new(LeastSquares {
        fit,
        bounder: Bounder::new(fit),
        is_alone: fit.is_all_of(parts.system),
        last: None,
    }))
}

impl Contractor for LeastSquares<'_> {
    fn contract(&mut self, Workspace { domains, warm_start, .. }: &mut Workspace) -> Pruned {
        let Fit { sum, constant, others, unknowns, .. } = self.fit;
        let rest = others
            .iter()
            .fold(*constant, |rest, &(weight, slot)| rest + weight * domains.value(slot));
        let (bounds, most) = (domains.bounds().to_vec(), (domains.value(*sum) - rest).hi);
        let start = warm_start.point.take().unwrap_or_else(|| boxes::midpoint(&bounds));
        self.last = None;
        let verdict =
            self.last.insert(self.bounder.bound(&bounds, most, start, &mut domains.meter)?);
        warm_start.point = Some(verdict.point.clone());
        domains.narrow(*sum, rest + Interval::new(verdict.lower_bound, f64::INFINITY))?;
        unknowns.iter().try_for_each(|&slot| domains.learn(slot, verdict.bounds[slot]))
    }

    fn branching_scores(&self, _: &Domains) -> Option<Vec<f64>> {
        let scores = &self.last.as_ref()?.scores;
        let total: f64 = scores.iter().sum();
        (total > 0.0).then(|| scores.iter().map(|score| 10.0 * score / total).collect())
    }

    fn advise(&mut self, Workspace { domains, .. }: &mut Workspace) -> Option<Advice> {
        let scores = &self.last.as_ref().filter(|_| self.is_alone)?.scores;
        let variable = (0..scores.len())
            .filter(|&slot| scores[slot] > 0.0)
            .max_by(|&a, &b| scores[a].total_cmp(&scores[b]))?;
        let domain = Some(domains.value(variable)).filter(|domain| domain.magnitude() < 1e30)?;
        let (near, far) = (domain.mignitude(), domain.magnitude());
        let point = match domain {
            Interval { lo, hi } if lo < -0.1 * far && hi > 0.1 * far => 0.0,
            _ if near > 0.0 && far > WIDE_RATIO * near => {
                (near.max(1e-6 * far) * far).sqrt().copysign(domain.lo)
            }
            _ => domain.midpoint(),
        };
        Some(Advice { variable, point, lower_bounds: [f64::NEG_INFINITY; 2], prefers_upper: false })
    }

    fn relaxed_optimum(&self) -> Option<&[f64]> {
        self.last.as_ref().filter(|_| self.is_alone).map(|verdict| &verdict.point[..])
    }
}
