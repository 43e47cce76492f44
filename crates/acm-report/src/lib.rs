//! Mined communities as a table, JSON, CSV, Parquet, GraphML or an HTML page.
//!
//! Every format is the same bytes in every run, and names stay text in all of them.
//!
//! ```
//! use acm_graph::{Adjacency, Column, Network, NodeNames};
//! use acm_miner::{Miner, Query};
//! use acm_report::{Format, Report};
//!
//! // Six cliques of ten nodes, of which the first plays chess.
//! let edges: Vec<_> = (0..60).flat_map(|u| (u / 10 * 10..u).map(move |v| [u, v])).collect();
//! let mut network = Network::new(NodeNames::Integers((0..60).collect()), Adjacency::from_edges(60, &edges)?);
//! network.attributes.push(("chess".into(), Column::Binary { holders: (0..10).collect() }));
//!
//! let miner = Miner::new(network.to_graph()?);
//! let outcome = miner.mine(&Query::new(["chess"]))?;
//! let report = Report::new(miner.graph(), &outcome).title("Clubs");
//! assert_eq!(report.describe(&outcome.communities[0]), "10 nodes · chess: 100% here, 17% overall");
//!
//! let mut page = Vec::new();
//! report.write(Format::Html, &mut page)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod batch;
mod chunks;
mod csv;
mod describe;
mod format;
mod graphml;
mod html;
mod json;
mod memberships;
#[doc(hidden)]
pub mod overview;
mod parquet;
mod report;
mod stress;
#[doc(hidden)]
pub mod suggestions;
mod table;
#[doc(hidden)]
pub mod text;
mod tree;

pub use format::Format;
pub use report::Report;
