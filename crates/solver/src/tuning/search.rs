//! For the folder `search/`.

/// `search/dive.rs`
pub(crate) mod dive {
    /// A node that shows no undecided box in so many steps is not given up, and its parts are asked anew.
    pub const MAX_PROBED_NODES: usize = 1000;
}

/// `search/engine.rs`
pub(crate) mod engine {
    use std::time::Duration;

    /// Most small models are solved in this time, which is about what starting threads would cost.
    pub const SOLO_TIME: Duration = Duration::from_millis(2);
    pub const MAX_THREADS: usize = 1024;
}

/// `search/plan.rs`
pub(crate) mod plan {
    pub const DEFAULT_MAX_BOXES: usize = 250_000;
    /// What the found boxes may take by default, and what the pending ones may take.
    pub const FOUND_BYTES: usize = 64 << 20;
    pub const PENDING_BYTES: usize = 192 << 20;
}

/// `search/pruner.rs`
pub(crate) mod pruner {
    /// What a node is charged besides its contractors.
    pub const NODE_WORK: u64 = 200;
}

/// `search/queue.rs`
pub(crate) mod queue {
    /// No box that comes nearer than this to the origin counts as far out.
    pub const NEAR: f64 = 1e3;
    /// Beyond this, boxes wait without their bases.
    pub const MAX_WARM_START_BYTES: usize = 256 << 20;
}

/// `search/races.rs`
pub(crate) mod races {
    /// A race is about one part in so many of the work so far, and never longer than this.
    pub const RACE_SHARE: u64 = 10;
    pub const MAX_RACE_WORK: u64 = 30_000_000;
    /// A subtree is fit for a race if it has so many splits, and its work is within this factor of
    /// the race's length.
    pub const LEAST_SPLITS: u64 = 2;
    pub const LENGTH_FACTOR: u64 = 4;
    /// The wait for the next race, in lengths of the last: at least, for each of its rival's losses,
    /// and at most.
    pub const LEAST_WAIT: u64 = 8;
    pub const WAIT_PER_LOSS: u64 = 12;
    pub const LONGEST_WAIT: u64 = 60;
}

/// `search/trace.rs`
pub(crate) mod trace {
    /// A line names no more variables than this.
    pub const MOST_SIDES: usize = 8;
}
