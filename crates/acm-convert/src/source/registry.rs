//! The formats that are read, and how each is recognised. What none of them claims is delimited text.

use crate::Format;
use crate::graphs::{
    Reader, gexf, gml, graphml, json, matlab, matrix_market, metis, node_link, numpy, pajek,
};
use crate::stream::Archive;
use crate::tables::{parquet, workbook};

#[derive(Clone, Copy)]
pub(super) enum Handler {
    /// A graph file that is read as bytes.
    Binary(&'static Reader),
    /// A graph file that is read as decoded text.
    Text(&'static Reader),
    Parquet,
    /// An archive of files, or a workbook or arrays that are packed as one.
    Zip,
    LegacyWorkbook,
}

/// In the order in which they are tried, each with the name that `--input-format` has for it.
static FORMATS: &[(Option<Format>, Handler)] = &[
    (Some(Format::Matlab), Handler::Binary(&matlab::READER)),
    (Some(Format::Parquet), Handler::Parquet),
    (Some(Format::NumPy), Handler::Binary(&numpy::READER)),
    (None, Handler::Zip),
    (None, Handler::LegacyWorkbook),
    (Some(Format::Gexf), Handler::Text(&gexf::READER)),
    (Some(Format::GraphMl), Handler::Text(&graphml::READER)),
    (Some(Format::MatrixMarket), Handler::Text(&matrix_market::READER)),
    (Some(Format::NodeLink), Handler::Text(&node_link::READER)),
    (None, Handler::Text(&json::READER)),
    (Some(Format::Gml), Handler::Text(&gml::READER)),
    (Some(Format::Pajek), Handler::Text(&pajek::READER)),
    (Some(Format::Metis), Handler::Text(&metis::READER)),
];

/// `None` for a layout of tables.
pub(super) fn named(format: Format) -> Option<Handler> {
    FORMATS.iter().find(|(name, _)| *name == Some(format)).map(|&(_, handler)| handler)
}

/// By a file's first bytes, after decompression.
pub(super) fn of_bytes(head: &[u8], is_whole: bool) -> Option<Handler> {
    FORMATS.iter().map(|&(_, handler)| handler).find(|handler| match handler {
        Handler::Binary(reader) => (reader.recognises)(head, is_whole),
        Handler::Parquet => parquet::recognises(head),
        Handler::Zip => Archive::recognises(head),
        Handler::LegacyWorkbook => workbook::recognises_legacy(head),
        Handler::Text(_) => false,
    })
}

/// By the start of a text in UTF-8.
pub(super) fn of_text(head: &[u8], is_whole: bool) -> Option<&'static Reader> {
    FORMATS.iter().find_map(|&(_, handler)| match handler {
        Handler::Text(reader) if (reader.recognises)(head, is_whole) => Some(reader),
        _ => None,
    })
}
