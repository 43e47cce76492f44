//! Finds the communities of an attributed network that share the attributes a user cares about, each
//! with the further attributes that define it. The repository's manual gives the definitions and statistics.
//!
//! ```
//! use acm_graph::{Adjacency, Column, Network, NodeNames};
//! use acm_miner::{Method, Miner, Query};
//!
//! // A ring of 40 nodes, of which the first five form a clique and play chess.
//! let ring = (0..40).map(|node| [node, (node + 1) % 40]);
//! let clique = (0..5).flat_map(|u| (0..u).map(move |v| [u, v]));
//! let adjacency = Adjacency::from_edges(40, &ring.chain(clique).collect::<Vec<_>>())?;
//! let mut network = Network::new(NodeNames::Integers((0..40).collect()), adjacency);
//! network.attributes.push(("chess".into(), Column::Binary { holders: vec![0, 1, 2, 3, 4] }));
//!
//! let mut query = Query::new(["chess"]);
//! query.method = Method::Paper;
//! let outcome = Miner::new(network.to_graph()?).mine(&query)?;
//! assert!(outcome.communities[0].nodes.starts_with(&[0, 1, 2, 3, 4]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each module uses only those above it.
#[cfg(feature = "kernels")]
#[doc(hidden)]
pub mod kernels;
#[cfg(not(feature = "kernels"))]
#[allow(unreachable_pub, reason = "public for the benchmarks")]
mod kernels;

mod api;

mod network;
mod parallel;

mod answer;

mod paper;
mod robust;

mod explore;

mod miner;
#[cfg(test)]
mod tests;

pub use api::{
    Community, Concern, Funnel, Method, MineError, Outcome, Query, Scale, SharedAttribute, SharedValue,
};
pub use explore::{Suggestion, Suggestions};
pub use miner::Miner;
