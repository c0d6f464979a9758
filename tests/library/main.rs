//! The public API, as bindings use it. All of this works without the feature `cli`.

mod builder;
mod compiler;
mod reports;
mod search;

use std::panic::{RefUnwindSafe, UnwindSafe};

/// Losing one of these traits would break callers, so it must break this build first.
const _: () = {
    const fn is_plain_data<
        T: Clone + std::fmt::Debug + Send + Sync + UnwindSafe + RefUnwindSafe,
    >() {
    }
    is_plain_data::<qmod::ArgumentError>();
    is_plain_data::<qmod::CompileError>();
    is_plain_data::<qmod::Compiled>();
    is_plain_data::<qmod::Compiler>();
    is_plain_data::<qmod::Condition>();
    is_plain_data::<qmod::Expr>();
    is_plain_data::<qmod::ModelBuilder>();
    is_plain_data::<qmod::Outcome>();
    is_plain_data::<qmod::Report>();
};
