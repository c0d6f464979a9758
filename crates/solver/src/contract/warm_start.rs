//! What a box leaves to its parts, and to a later round on itself.

use std::sync::Arc;

use qmod_linear::lp::Basis;

use crate::relax::Cut;

/// A cut, with the name by which a basis knows it.
pub(super) struct NamedCut {
    pub name: u32,
    pub cut: Cut,
}

/// A split of an integer at the relaxation's optimum, whose parts are still to be relaxed.
#[derive(Clone, Copy)]
pub(super) struct Branched {
    pub column: usize,
    pub value: f64,
    pub cost: f64,
}

/// Its cuts hold at every point of the box that may be an optimiser. All the rest are hints.
#[derive(Clone, Default)]
pub(crate) struct WarmStart {
    /// Whether the box is at the top of a search, where more effort pays.
    pub(super) is_root: bool,
    /// The rounds of integer cuts that the root has had.
    pub(super) rounds: u32,
    pub(super) basis: Option<Arc<Basis>>,
    pub(super) binding: Vec<Arc<NamedCut>>,
    /// Cuts that took work to find, and may come to bind again.
    pub(super) pool: Arc<[Arc<NamedCut>]>,
    /// The least cost over the relaxation.
    pub(super) cost: Option<f64>,
    pub(super) branched: Option<Branched>,
    /// Where a fit's relaxation has its optimum.
    pub(super) point: Option<Vec<f64>>,
}

impl WarmStart {
    pub fn of_root() -> Self {
        Self { is_root: true, ..Self::default() }
    }

    pub fn for_parts(self) -> Self {
        Self { is_root: false, ..self }
    }

    pub fn is_from_integer_split(&self) -> bool {
        self.branched.is_some()
    }

    /// Roughly, without the pool, which is shared.
    pub fn bytes(&self) -> usize {
        let cuts: usize = self.binding.iter().map(|named| 64 + 16 * named.cut.len()).sum();
        let point = self.point.as_deref().map_or(0, size_of_val);
        size_of::<Self>() + self.basis.as_deref().map_or(0, Basis::bytes) + cuts + point
    }

    /// What takes next to no memory.
    pub fn light(&self) -> Self {
        Self { basis: None, binding: Vec::new(), point: None, pool: self.pool.clone(), ..*self }
    }
}
