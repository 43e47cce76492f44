//! Hands pages to the `parquet` crate's decoders once they are checked and their size is bounded.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytes::Bytes;
use parquet::basic::{CompressionCodec, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;

use super::codec;
use super::encodings::{check_values, levels_at, prefixed};
use super::source::{Source, guarded};
use crate::error::damaged;
use crate::error::{ConvertError, Result};
use crate::limits::check_expansion;

/// A page is gone once it is decoded, so it counts by the work that it takes: a byte for each value, since
/// runs of equal ones take next to nothing in the file, or for this many of its bytes if that is more.
const BYTES_PER_VALUE: u64 = 8;

/// How much has been decoded from a file, against its size.
pub(super) struct Budget {
    file_bytes: u64,
    decoded_bytes: AtomicU64,
}

impl Budget {
    pub(super) fn new(file_bytes: u64) -> Arc<Self> {
        Arc::new(Self { file_bytes, decoded_bytes: AtomicU64::new(0) })
    }

    pub(super) fn spend(&self, bytes: u64) -> Result<()> {
        check_expansion(self.file_bytes, self.decoded_bytes.fetch_add(bytes, Relaxed) + bytes)
            .map_err(|error| error.remedy("if the file is genuine, save it as CSV"))
    }
}

pub(super) struct CheckedPages {
    /// Told that the pages are not compressed, so that it passes them on as they are stored.
    stored: SerializedPageReader<Source>,
    codec: CompressionCodec,
    column: ColumnDescPtr,
    has_dictionary: bool,
    budget: Arc<Budget>,
}

impl CheckedPages {
    pub(super) fn new(
        source: &Arc<Source>,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        budget: &Arc<Budget>,
    ) -> Result<Self> {
        let stored = guarded(|| {
            let plain = chunk.clone().into_builder().set_compression_codec(CompressionCodec::UNCOMPRESSED);
            SerializedPageReader::new(Arc::clone(source), &plain.build()?, rows, None)
        })?;
        let (codec, column) = (chunk.compression_codec(), chunk.column_descr_ptr());
        Ok(Self { stored, codec, column, has_dictionary: false, budget: Arc::clone(budget) })
    }

    fn check(&mut self, page: &mut Page) -> Result<()> {
        let is_indexed = matches!(page.encoding(), Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY);
        self.has_dictionary |= page.is_dictionary_page();
        if is_indexed && !self.has_dictionary {
            return Err(damaged("a Parquet page refers to a dictionary that is missing"));
        }
        match page {
            Page::DictionaryPage { buf, .. } => self.decompress(buf, 0)?,
            Page::DataPage { buf, rep_level_encoding, def_level_encoding, .. } => {
                let mut encodings =
                    [*rep_level_encoding, *def_level_encoding].into_iter().zip(self.top_levels());
                if encodings.any(|(encoding, top)| top > 0 && encoding != Encoding::RLE) {
                    return Err(ConvertError::malformed("Parquet levels are read only in the RLE encoding")
                        .remedy("save the file again with a current program"));
                }
                self.decompress(buf, 0)?;
            }
            Page::DataPageV2 { is_compressed: false, .. } => {}
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                self.decompress(buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)?;
            }
        }
        self.budget.spend((page.buffer().len() as u64 / BYTES_PER_VALUE).max(page.num_values().into()))?;
        if self.column.max_rep_level() > 0 {
            // One row of lists is decoded whole, however long it is.
            self.budget.spend(BYTES_PER_VALUE * u64::from(page.num_values()))?;
        }
        self.check_contents(page).ok_or_else(|| damaged("a Parquet page declares more values than it holds"))
    }

    /// The highest levels of repetition and of definition. A page has no levels of a kind whose highest is 0.
    fn top_levels(&self) -> [i16; 2] {
        [self.column.max_rep_level(), self.column.max_def_level()]
    }

    fn check_contents(&self, page: &Page) -> Option<()> {
        let (count, mut values, tops) = (u64::from(page.num_values()), &page.buffer()[..], self.top_levels());
        let [repetition, definition] = match *page {
            Page::DictionaryPage { .. } => {
                let entries = Some(values).filter(|entries| count <= entries.len() as u64)?;
                return check_values(&self.column, Encoding::PLAIN, entries, [count; 2]);
            }
            Page::DataPage { .. } => {
                tops.map(|top| if top > 0 { prefixed(&mut values) } else { Some(&[][..]) })
            }
            Page::DataPageV2 { rep_levels_byte_len, def_levels_byte_len, .. } => {
                [rep_levels_byte_len, def_levels_byte_len].map(|length| values.split_off(..length as usize))
            }
        };
        levels_at(tops[0], repetition?, count)?;
        check_values(&self.column, page.encoding(), values, [levels_at(tops[1], definition?, count)?, count])
    }

    /// Decompresses all but the first `kept` bytes.
    fn decompress(&self, page: &mut Bytes, kept: usize) -> Result<()> {
        if self.codec != CompressionCodec::UNCOMPRESSED && kept < page.len() {
            let mut output = page[..kept].to_vec();
            codec::decompress(self.codec, &page[kept..], &mut output)?;
            *page = output.into();
        }
        Ok(())
    }
}

impl Iterator for CheckedPages {
    type Item = Result<Page, ParquetError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>, ParquetError> {
        while let Some(mut page) = self.stored.get_next_page()? {
            // The decoders would take a page without values for the column's end.
            if page.num_values() > 0 || page.is_dictionary_page() {
                self.check(&mut page).map_err(|error| ParquetError::External(Box::new(error)))?;
                return Ok(Some(page));
            }
        }
        Ok(None)
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>, ParquetError> {
        self.stored.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<(), ParquetError> {
        self.stored.skip_next_page()
    }
}
