//! The library's public face.

mod search;

pub use search::{Search, solve};
