//! Which sums of rows are rounded, and which of their cuts are taken.

use std::sync::Arc;

use super::CuttingPlanes;
use crate::contract::quad::Quad;
use crate::contract::warm_start::NamedCut;
use crate::eval::Domains;
use crate::relax::{Rounded, Rounding};
use crate::tuning::contract::integer_cuts::*;

impl CuttingPlanes<'_> {
    /// One round, from the rows of the tableau, as Gomory's are, and from short sums of rows.
    pub(super) fn add_integer_cuts(&mut self, domains: &Domains) -> Vec<Arc<NamedCut>> {
        let mut columns: Vec<_> = self.fractional().collect();
        let centrality = |column: &usize| (self.values[*column].rem_euclid(1.0) - 0.5).abs();
        columns.sort_by(|a, b| centrality(a).total_cmp(&centrality(b)));
        columns.truncate(MAX_TABLEAU_ROWS);
        let Quad { frame, program, solver, .. } = &mut self.quad;
        let mut found = Vec::new();
        let limits = domains.meter.limits();
        for column in columns.into_iter().take_while(|_| !limits.is_reached()) {
            let mut weights = solver.tableau_row(column);
            for weight in &mut weights {
                weight.1 *= 0.5 * frame.steps[column];
                self.work += 100 + 20 * program.entries(weight.0).len() as u64;
            }
            found.extend(Rounding { program, frame, point: solver.point() }.round(&weights));
        }
        let (aggregated, work) =
            Rounding { program, frame, point: solver.point() }.aggregate(limits);
        found.extend(aggregated);
        self.work += work;
        let densest = FEW_ENTRIES + DENSITY * program.bounds.len() as f64;
        found.retain(|cut| cut.entries.len() as f64 <= densest && cut.efficacy > LEAST_EFFICACY);
        let mut added = Vec::new();
        for rounded in select(found, program.bounds.len()) {
            let columns = &self.cutting.columns;
            if let Some(cut) = columns.cut(&rounded.in_model(columns, &self.quad.frame), domains) {
                let named = self.name(cut);
                self.add(named.clone());
                added.push(named);
            }
        }
        added
    }
}

/// The deepest cuts that are not nearly parallel.
fn select(mut found: Vec<Rounded>, column_count: usize) -> Vec<Rounded> {
    found.sort_by(|a, b| b.efficacy.total_cmp(&a.efficacy));
    let (mut chosen, mut directions) = (Vec::new(), Vec::<Vec<f64>>::new());
    for cut in found {
        let length = cut.entries.iter().map(|entry| entry.1.midpoint().powi(2)).sum::<f64>().sqrt();
        let unit = cut.entries.iter().map(|&(column, value)| (column, value.midpoint() / length));
        let cosine = |direction: &Vec<f64>| {
            unit.clone().map(|(column, x)| x * direction[column]).sum::<f64>()
        };
        if chosen.len() < MAX_CUTS
            && directions.iter().all(|direction| cosine(direction) < LARGEST_COSINE)
        {
            let mut direction = vec![0.0; column_count];
            unit.for_each(|(column, x)| direction[column] = x);
            directions.push(direction);
            chosen.push(cut);
        }
    }
    chosen
}
