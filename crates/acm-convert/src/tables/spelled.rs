//! Tables that are spelled as comma-separated text, to be read by the same rules as a file.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use super::table::Table;
use crate::Options;
use crate::error::Result;
use crate::stream::{Decoder, Peek};

pub(super) fn cell(text: &str) -> Cow<'_, str> {
    // Quotes also keep a cell from starting a comment.
    if text.contains([',', '"', '\n', '#', '%', '`']) {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text.into()
    }
}

pub(super) fn table(text: String, kind: String) -> Result<Table<'static>> {
    let bytes: Box<dyn Read + Send> = Box::new(Cursor::new(text));
    let text = Peek::new(Decoder::new(Peek::new(bytes)?, Some("utf-8"), None)?)?;
    Ok(Table { kind, ..Table::delimited(text, &Options { delimiter: Some(','), ..Options::default() })? })
}
