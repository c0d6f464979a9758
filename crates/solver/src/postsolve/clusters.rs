//! Joins neighbouring undecided boxes. That is presentation: a hull of such boxes claims nothing.

use qmod_interval::{Interval, boxes};
use qmod_model::answer::{Kind, Reason, Status};
use qmod_model::groups::groups;
use qmod_model::limits::Limits;

use crate::search::{Finding, Plan};
use crate::tuning::postsolve::clusters::*;

pub(crate) struct Clustering<'a> {
    pub plan: &'a Plan<'a>,
    /// Whether noise may have smeared a multiple root over many boxes.
    pub expects_smears: bool,
    /// A cluster that is no more than so many times the precision wide is taken for one point.
    pub precisions_of_a_point: f64,
    /// Whether the boxes along a pole may become their hull.
    pub joins_poles: bool,
}

impl Clustering<'_> {
    /// Joins neighbouring boxes where their hull adds little, so that a curve stays a curve.
    pub fn merge(
        &self,
        mut findings: Vec<Finding>,
        status: Status,
        limits: &Limits,
    ) -> Vec<Finding> {
        // Merged clusters reach further, and may then meet one another.
        for _ in 0..3 {
            let is_debris =
                findings.len() > DEBRIS_BOXES && status == Status::Complete && self.expects_smears;
            let least_reach = if is_debris { DEBRIS_REACH } else { 0.0 };
            let reaches: Vec<_> = findings
                .iter()
                .map(|finding| self.with_reach(&finding.bounds, least_reach))
                .collect();
            let Ok(groups) = groups(&reaches, limits) else { break };
            let count = findings.len();
            let mut left: Vec<_> = findings.into_iter().map(Some).collect();
            findings = Vec::new();
            for group in groups {
                let members: Vec<_> =
                    group.iter().filter_map(|&member| left[member].take()).collect();
                findings.extend(self.merge_group(members, status));
            }
            if findings.len() == count || findings.len() > CURVE_BOXES {
                break;
            }
        }
        findings
    }

    /// The box, grown to bridge the gaps that pruning leaves within a cluster.
    pub fn with_reach(&self, bounds: &[Interval], least: f64) -> Vec<Interval> {
        let widest =
            bounds.iter().fold(self.plan.precision.general.min(POINT_WIDTH), |most, &bound| {
                most.max(bound.relative_width())
            });
        let grown = bounds.iter().enumerate().map(|(slot, &bound)| {
            let margin = if self.plan.system.tape.is_integer(slot) {
                0.0
            } else {
                ((4.0 * widest).min(POINT_WIDTH) * bound.mignitude().max(1.0)).max(least)
            };
            bound.widened(margin)
        });
        grown.collect()
    }

    fn merge_group(&self, mut members: Vec<Finding>, status: Status) -> Vec<Finding> {
        let mut hull = members[0].bounds.clone();
        for member in &members {
            boxes::hull_into(&mut hull, &member.bounds);
        }
        let is_cut_short = status != Status::Complete && members.len() > CURVE_BOXES;
        let may_be_smeared =
            (status == Status::Complete || members.len() <= SMEAR_BOXES) && self.expects_smears;
        let point_width = (if may_be_smeared { SMEAR_WIDTH } else { POINT_WIDTH })
            .max(self.precisions_of_a_point * self.plan.precision.general);
        let is_point =
            hull.iter().all(|&bound| bound.relative_width() <= point_width) && !is_cut_short;
        let share_of_hull = |member: &Finding| -> f64 {
            let sides = member
                .bounds
                .iter()
                .zip(&hull)
                .filter(|(_, side)| side.relative_width() > point_width);
            sides
                .map(|(bound, side)| {
                    if bound == side {
                        1.0
                    } else {
                        bound.width().min(f64::MAX) / side.width().min(f64::MAX)
                    }
                })
                .product()
        };
        let wide_sides = hull.iter().filter(|&&side| side.relative_width() > point_width).count();
        // The shape of a pole, or of where values overflow, is of no interest.
        let is_featureless =
            |member: &Finding| matches!(member.reason, Some(Reason::Irregular | Reason::Overflow));
        let is_filled = self.joins_poles && members.iter().all(is_featureless)
            || wide_sides == 1 && members.len() <= CURVE_BOXES
            || members.iter().map(share_of_hull).sum::<f64>() >= 0.5;
        let is_continuum = is_cut_short || !is_point && !is_filled;
        for member in members
            .iter_mut()
            .filter(|member| is_continuum && member.reason == Some(Reason::MultipleRoot))
        {
            member.reason = Some(Reason::Continuum);
        }
        if !is_point && !is_filled {
            return members;
        }
        let reasons = members.iter().filter_map(|member| member.reason);
        let reason = reasons
            .clone()
            .find(|&reason| reason != Reason::MultipleRoot)
            .or(reasons.clone().next());
        let lower_bound =
            members.iter().map(|member| member.lower_bound).fold(f64::INFINITY, f64::min);
        vec![Finding {
            kind: Kind::Unknown,
            bounds: hull,
            reason,
            uniqueness_box: None,
            lower_bound,
        }]
    }
}
