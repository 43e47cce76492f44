//! Readers of files that describe a whole graph or a matrix.
//!
//! Each is a [`Reader`], which streams edges to an [`EdgeSink`] and returns the rest as [`Contents`].

mod binary;
mod collect;
mod contents;
mod edges;
mod entities;
pub(crate) mod gexf;
pub(crate) mod gml;
pub(crate) mod graphml;
pub(crate) mod json;
pub(crate) mod konect;
mod lines;
pub(crate) mod matlab;
mod matrix;
pub(crate) mod matrix_market;
mod metered;
pub(crate) mod metis;
pub(crate) mod node_link;
mod nodes;
pub(crate) mod numpy;
pub(crate) mod pajek;
mod reader;
mod rename;
mod xml;

pub(crate) use self::collect::collect;
use self::contents::{Contents, numbered_ids};
use self::edges::{EdgeSink, Edges};
use self::reader::Naming;
pub(crate) use self::reader::Reader;
pub(crate) use self::xml::declared_encoding;
use crate::Ids;
use crate::error::{damaged, malformed};
use crate::field::{Cells, Field};
