//! From node tables and the ends of edges to numbered nodes.
//!
//! Once all inputs are read, [`join`] settles which row describes which node, and [`number`] gives the
//! nodes an order that depends on the input alone.

mod checks;
mod counts;
mod id_column;
mod join;
mod long;
mod network;
mod numbering;
mod table;
mod totals;

pub(crate) use self::counts::{count_values, counted_columns};
pub(crate) use self::numbering::{Numbering, Roster, number};
pub(crate) use self::table::{
    CELL_END, ColumnWriter, DROPPED, Declared, IdColumn, Join, NodeTable, RawColumn, SUPERSEDED, Segment,
    SegmentRows,
};
