//! Reads the files that networks come in and makes `.acm` graphs of them.
//!
//! Formats, compression, encodings, delimiters, headers and attribute kinds are recognised by content,
//! and the [`Summary`] says what was decided. The repository's manual has the rules.
//!
//! ```
//! use acm_convert::{Input, Options, convert};
//! use acm_graph::{Kind, Monitor};
//!
//! let edges = Input::Bytes(b"from,to\nann,bob\nbob,cy\n".to_vec());
//! let mut options = Options::default();
//! options.nodes.push(Input::Bytes(b"id;age\nann;31\nbob;27,5\n".to_vec()));
//! let (graph, summary) = convert(&edges, &options, &Monitor::default())?;
//! assert_eq!((graph.node_count(), graph.edge_count()), (3, 2));
//! assert_eq!(graph.find_attribute("age").map(|age| age.kind()), Some(Kind::Numerical));
//! assert_eq!(summary.unlisted_nodes, 1);
//! # Ok::<(), acm_convert::ConvertError>(())
//! ```

mod collected;
mod columns;
mod dictionary;
mod edges;
mod error;
mod field;
mod graphs;
mod headings;
mod ids;
mod input;
mod job;
mod limits;
mod nodes;
mod options;
mod pipeline;
mod source;
mod stream;
mod summary;
mod tables;
mod values;
mod wording;

pub use error::{ConvertError, ErrorKind};
pub use ids::Ids;
pub use input::Input;
pub use options::{DateOrder, Duplicates, Format, Options};
pub use pipeline::{convert, convert_frames, convert_tables, convert_to_file};
pub use summary::{ColumnSummary, InputSummary, Summary, Use};
pub use tables::{Frame, Tables, Values};
