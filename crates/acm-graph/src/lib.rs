//! The `.acm` file: an undirected, simple, attributed network that is mapped rather than parsed.
//!
//! [`Graph`] reads one, [`Network`] holds one that is being assembled in memory, and [`GraphWriter`]
//! streams one that does not fit there. The repository's manual specifies the bytes.
//!
//! ```
//! use acm_graph::{Adjacency, Column, Network, NodeNames};
//!
//! let adjacency = Adjacency::from_edges(3, &[[0, 1], [1, 2], [2, 1]])?;
//! let mut network = Network::new(NodeNames::Integers(vec![10, 20, 30]), adjacency);
//! network.attributes.push(("age".into(), Column::numerical(vec![31.0, f64::NAN, 27.0])));
//! let graph = network.to_graph()?;
//! assert_eq!(graph.neighbors(1), [0, 2]);
//! assert_eq!(graph.find_node("30"), Some(2));
//! # Ok::<(), acm_graph::GraphError>(())
//! ```

#[cfg(target_endian = "big")]
compile_error!("`.acm` files are little-endian and are read in place");

mod adjacency;
mod atomic;
mod attribute;
mod directory;
mod error;
mod graph;
mod layout;
mod monitor;
mod names;
mod network;
mod origin;
mod scaling;
mod storage;
mod strings;
mod tags;
mod verify;
mod weights;
mod writer;

pub use adjacency::Adjacency;
pub use atomic::AtomicFile;
pub use attribute::{Attribute, Binary, Categorical, Codes, Kind, Numerical, Value, Values};
pub use error::GraphError;
pub use graph::Graph;
pub use layout::MAGIC;
pub use monitor::{Monitor, Progress};
pub use names::{NodeName, NodeNames};
pub use network::{Column, Network};
pub use scaling::Scaling;
pub use strings::Strings;
pub use tags::Tags;
pub use weights::WeightScale;
pub use writer::GraphWriter;
