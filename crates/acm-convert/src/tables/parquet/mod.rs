//! Parquet tables, decoded by the `parquet` crate one page at a time.
//!
//! That crate believes the sizes that a file declares, so [`footer`] and [`pages`] check them first. Catching
//! its panics is not enough: each would still print, and a huge allocation ends the process instead.

mod codec;
mod column;
mod dataset;
mod encodings;
mod folder;
mod footer;
mod pages;
mod pandas;
mod part;
mod source;
mod values;

use std::path::Path;

use self::dataset::Dataset;
use self::part::Part;
use super::table::Table;
use crate::error::Result;
use crate::stream::Storage;
use crate::wording::counted;

/// `PARE` starts a file whose footer is encrypted. A Thrift field follows, where text would go on as text.
pub(crate) fn recognises(head: &[u8]) -> bool {
    (head.starts_with(b"PAR1") || head.starts_with(b"PARE"))
        && head.iter().take(16).any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace())
}

/// Of a plain file, only a few pages are in memory at a time.
pub(crate) fn from_storage(storage: Storage) -> Result<Table<'static>> {
    Table::typed("Parquet", Dataset::new(vec![Part::new(storage, Vec::new())?])?)
}

/// Opens the parts in a folder as one table.
pub(crate) fn from_folder(path: &Path) -> Result<Table<'static>> {
    let parts = folder::parts(path)?;
    Table::typed(&format!("Parquet ({})", counted(parts.len(), "part")), Dataset::new(parts)?)
}
