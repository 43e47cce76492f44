//! The one place that gives a table's columns their roles, from its sample and the options.
//!
//! A guess needs evidence: the columns' names, the ids that they share, or the ids that the node tables list.
//! Where the evidence points two ways, the error names the flag that settles it.

mod doubts;
mod edge_layout;
mod ends;
mod evidence;
mod header;
mod hints;
mod lists;
mod matrix;
mod node_layout;
mod nominations;
mod resemblance;
mod sideways;
mod two_mode;

pub(super) use self::edge_layout::{EdgeLayout, Shape};
pub(super) use self::ends::Ends;
pub(super) use self::evidence::Listed;
pub(crate) use self::hints::EdgeHints;
pub(super) use self::lists::items;
pub(super) use self::matrix::{Entry, Matrix};
pub(super) use self::node_layout::NodeLayout;
pub(super) use self::sideways::sideways;
pub(super) use self::two_mode::{Incidence, LinkedLayout, TwoModeLayout, TwoModeShape};
