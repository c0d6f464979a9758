//! Bounds each variable over the convex hull of the constraints' Bernstein control points.
//! `relax/bernstein/` has the method.

use qmod_interval::{Interval, Pruned};
use qmod_linear::lanes::instruction_set;

use super::{Contractor, Parts, Stage, Workspace};
use crate::relax::bernstein::{BernsteinForm, Hull, Net};

pub(crate) static BERNSTEIN: Stage = Stage { name: "bernstein", build };

fn build<'a>(parts: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let form = parts.relaxations.bernstein.as_ref()?;
    Some(Box::new(Bernstein {
        form,
        net: Net::new(form, instruction_set()),
        hull: Hull::default(),
    }))
}

struct Bernstein<'a> {
    form: &'a BernsteinForm,
    net: Net<'a>,
    hull: Hull,
}

impl Contractor for Bernstein<'_> {
    fn contract(&mut self, Workspace { domains, .. }: &mut Workspace) -> Pruned {
        if !self.net.build(domains) {
            return Ok(());
        }
        let (parameters, work) = self.hull.narrow(&self.net);
        domains.meter.add(work);
        for (axis, t) in parameters?.into_iter().enumerate().take(self.form.axis_count()) {
            if t != Interval::UNIT {
                let (slot, bound) = self.net.slot_at(axis, t);
                domains.learn(slot, bound)?;
            }
        }
        Ok(())
    }
}
