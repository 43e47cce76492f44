//! Attributed LFR benchmarks with known communities, and scores of a result against them.
//!
//! The edges follow Lancichinetti, Fortunato and Radicchi's model; the attributes follow Wu and Pan
//! (arXiv 1705.03592). The same [`Parameters`] give the same bytes at any thread count.
//! [`Parameters`] describes the model, [`GroupFile`] the ground truth, and [`Score`] the scores.
//!
//! ```
//! use acm_graph::Monitor;
//! use acm_synth::{AttributeKind, Parameters, evaluate, generate};
//!
//! let mut parameters = Parameters::default();
//! parameters.nodes = 1000;
//! parameters.kind = AttributeKind::Categorical;
//! let benchmark = generate(&parameters, &Monitor::default())?;
//! assert_eq!(benchmark.network.to_graph()?.node_count(), 1000);
//!
//! // A method that finds every planted community, whether or not it shares `a0`.
//! let truth = benchmark.truth();
//! let score = evaluate(&truth, &truth, &["a0"]);
//! assert_eq!(score.q, Some(1.0));
//! assert!(score.precision < Some(1.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attributes;
mod benchmark;
mod error;
mod files;
mod groups;
mod inner;
mod outer;
mod parameters;
mod plan;
mod random;
mod score;
mod urn;

pub use benchmark::{Benchmark, Planted, generate};
pub use error::SynthError;
pub use groups::{Group, GroupFile};
pub use parameters::{AttributeKind, Parameters};
pub use score::{Score, evaluate};
