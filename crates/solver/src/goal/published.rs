//! The pipelines of the solvers that Lebbah et al. (2005) compare.

use crate::contract::box_consistency::BOX;
use crate::contract::quad::QUAD_AS_PUBLISHED;
use crate::contract::{Pipeline, Stage};
use crate::settings::Filter;
use crate::tuning::goal::published::*;

/// With the goal's `own` stages after the filter's. `None` for [`Filter::Auto`].
pub(super) fn pipeline(filter: Filter, own: &[&'static Stage]) -> Option<Pipeline> {
    let (name, stages): (_, &[&Stage]) = match filter {
        Filter::Auto => return None,
        Filter::Hull => ("hull", &[]),
        Filter::Box => ("box", &[&BOX]),
        Filter::BoxSimplex => ("box+simplex", &[&BOX, &QUAD_AS_PUBLISHED]),
        Filter::BoxQuad => ("box+quad", &[&BOX, &QUAD_AS_PUBLISHED]),
        Filter::Quad => ("quad", &[&QUAD_AS_PUBLISHED]),
    };
    Some(Pipeline {
        least_gain: LEAST_GAIN,
        propagates: filter != Filter::Quad,
        ..Pipeline::of(name, &[stages, own].concat())
    })
}
