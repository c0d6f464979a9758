//! The constants that may be tuned: no proof rests on their values, as long as counts stay above zero
//! and margins stay positive and finite. Every other constant of this crate carries a proof, or
//! fixes a layout that its code relies on.

pub(crate) mod branch;
pub(crate) mod contract;
pub(crate) mod entry;
pub(crate) mod eval;
pub(crate) mod goal;
pub(crate) mod postsolve;
pub(crate) mod presolve;
pub(crate) mod primal;
pub(crate) mod prove;
pub(crate) mod relax;
pub(crate) mod search;
pub(crate) mod system;
pub(crate) mod terms;
