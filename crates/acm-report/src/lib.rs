//! Mined communities as a table, JSON, CSV, Parquet, GraphML or an HTML page.
//!
//! Every format is the same bytes in every run, and names stay text in all of them.
//!
//! ```no_run
//! use acm_graph::Graph;
//! use acm_miner::{Miner, Query};
//! use acm_report::{Format, Report};
//!
//! let miner = Miner::new(Graph::open("students.acm")?);
//! let outcome = miner.mine(&Query::new(["major", "dorm"]))?;
//! let mut page = Vec::new();
//! Report::new(miner.graph(), &outcome).title("Students").write(Format::Html, &mut page)?;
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
