//! Tables of every source, behind one type.
//!
//! A [`Table`] is a sample of its first rows and a body that is read in blocks. [`roles`] decides from the
//! sample what each column is, and [`read_edges`] and [`read_nodes`] then read the body accordingly.

mod delimited;
mod edge_rows;
mod edges;
mod filter;
mod frame;
mod items;
mod linked;
mod lookalikes;
mod memberships;
mod memory;
mod missing_ends;
mod nodes;
pub(crate) mod parquet;
mod roles;
mod sample;
mod spelled;
mod table;
mod ties;
mod typed;
mod weights;
pub(crate) mod workbook;

pub(crate) use self::edges::read_edges;
pub use self::frame::Frame;
pub(crate) use self::linked::read_linked;
pub(crate) use self::memberships::read_memberships;
pub use self::memory::{Tables, Values};
pub(crate) use self::nodes::read_nodes;
pub(crate) use self::roles::EdgeHints;
pub(crate) use self::table::Table;
