//! One Parquet file, which may be all of a table.

use parquet::file::metadata::ParquetMetaData;
use parquet::file::reader::Length;

use super::column::Column;
use super::footer;
use super::source::Source;
use crate::error::{ConvertError, Result};
use crate::limits::ATTRIBUTES;
use crate::stream::Storage;
use crate::wording::Mentions;

pub(super) struct Part {
    /// A file is opened only while it is read, and by each reader for itself.
    pub storage: Storage,
    pub bytes: u64,
    pub metadata: ParquetMetaData,
    pub columns: Vec<Column>,
    pub unreadable: Mentions,
    /// The values that its folders give all its rows, as `year=2024` does.
    pub partitions: Vec<(String, String)>,
}

impl Part {
    pub(super) fn new(storage: Storage, partitions: Vec<(String, String)>) -> Result<Self> {
        let source = Source::open(&storage)?;
        let (metadata, mut unreadable) = (footer::read(&source)?, Mentions::default());
        let schema = metadata.file_metadata().schema_descr();
        ATTRIBUTES.check(schema.num_columns() as u64)?;
        let columns = Column::all(schema, &mut unreadable);
        Ok(Self { storage, bytes: source.len(), metadata, columns, unreadable, partitions })
    }

    pub(super) fn blame(&self, error: ConvertError) -> ConvertError {
        match &self.storage {
            Storage::File(path) => error.in_file(path),
            Storage::Memory(_) => error,
        }
    }

    pub(super) fn rows(&self) -> u64 {
        self.metadata.row_groups().iter().map(|group| group.num_rows() as u64).fold(0, u64::saturating_add)
    }
}
