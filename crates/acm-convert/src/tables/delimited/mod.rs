//! Tables as text: CSV, TSV and columns separated by spaces.
//!
//! The first rows settle the dialect. The rest is cut into blocks of whole rows, which are parsed in parallel.

mod blocks;
mod detect;
mod dialect;
mod head;
mod plain;
mod rows;

pub(super) use self::blocks::Delimited;
pub(super) use self::head::open;
pub(super) use self::rows::Rows;
