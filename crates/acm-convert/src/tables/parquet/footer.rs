//! Reads the metadata at a file's end, once its schema is known to be shallow enough to build recursively.

use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::{ChunkReader, Length};

use super::source::{Source, guarded};
use crate::error::damaged;
use crate::error::{ConvertError, Result};
use crate::limits::{ATTRIBUTES, NESTING};

/// The footer's length and the closing signature.
const TAIL_BYTES: u64 = 8;

// Types of Thrift's compact protocol, and fields of parquet.thrift.
const LIST: u8 = 9;
const STRUCT: u8 = 12;
const SCHEMA_FIELD: i64 = 2;
const CHILD_COUNT_FIELD: i64 = 5;

pub(super) fn read(source: &Source) -> Result<ParquetMetaData> {
    let missing = || damaged("the Parquet footer is missing");
    let end = source.len().checked_sub(TAIL_BYTES).ok_or_else(missing)?;
    let length = match *guarded(|| source.get_bytes(end, TAIL_BYTES as usize))? {
        [a, b, c, d, b'P', b'A', b'R', b'1'] => u32::from_le_bytes([a, b, c, d]),
        [.., b'P', b'A', b'R', b'E'] => {
            return Err(
                ConvertError::malformed("the Parquet file is encrypted").remedy("save it unencrypted")
            );
        }
        _ => return Err(missing()),
    };
    let start = end.checked_sub(length.into()).ok_or_else(missing)?;
    let footer = guarded(|| source.get_bytes(start, length as usize))?;
    let children =
        Compact(&footer).child_counts().ok_or_else(|| damaged("the Parquet schema is unreadable"))?;
    check_schema(&children)?;

    let metadata = guarded(|| ParquetMetaDataReader::decode_metadata(&footer))?;
    let leaves = metadata.file_metadata().schema_descr().num_columns();
    let is_sound = metadata.row_groups().iter().all(|group| {
        let mut places = group.columns().iter().map(|chunk| {
            let offset = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            u64::try_from(offset).ok().zip(u64::try_from(chunk.compressed_size()).ok())
        });
        group.num_rows() >= 0
            && group.num_columns() == leaves
            && places.all(|place| place.is_some_and(|(offset, bytes)| offset + bytes <= start))
    });
    if is_sound { Ok(metadata) } else { Err(damaged("the Parquet footer describes data that is not there")) }
}

/// The schema is a tree in depth-first order, given by each element's number of children.
fn check_schema(child_counts: &[i64]) -> Result<()> {
    ATTRIBUTES.check(child_counts.len() as u64)?;
    let mut awaited: Vec<i64> = Vec::new();
    for &children in child_counts {
        awaited.last_mut().into_iter().for_each(|count| *count -= 1);
        awaited.push(children);
        NESTING.check(awaited.len() as u64)?;
        while awaited.pop_if(|count| *count == 0).is_some() {}
    }
    if awaited.is_empty() { Ok(()) } else { Err(damaged("the Parquet schema is incomplete")) }
}

/// Bytes in Thrift's compact protocol, whose integers the delta encodings share. `None` means malformed.
pub(super) struct Compact<'b>(pub &'b [u8]);

impl<'b> Compact<'b> {
    pub(super) fn take(&mut self, length: u64) -> Option<&'b [u8]> {
        self.0.split_off(..length as usize)
    }

    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    pub(super) fn unsigned(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    pub(super) fn signed(&mut self) -> Option<i64> {
        self.unsigned().map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    /// A list's length and the type of its items.
    fn list(&mut self) -> Option<(u64, u8)> {
        let byte = self.byte()?;
        Some((if byte >> 4 == 0xF { self.unsigned()? } else { u64::from(byte >> 4) }, byte & 0xF))
    }

    /// Has `read` consume each field of a struct, given its id and type.
    fn fields(&mut self, mut read: impl FnMut(&mut Self, i64, u8) -> Option<()>) -> Option<()> {
        let mut id = 0i64;
        loop {
            let byte = self.byte()?;
            if byte & 0xF == 0 {
                return Some(());
            }
            id = if byte >> 4 == 0 { self.signed()? } else { id.checked_add(i64::from(byte >> 4))? };
            read(self, id, byte & 0xF)?;
        }
    }

    fn skip(&mut self, kind: u8, depth: u64) -> Option<()> {
        match kind {
            _ if depth > NESTING.max => None,
            1 | 2 => Some(()),
            3 => self.take(1).map(drop),
            4..=6 => self.unsigned().map(drop),
            7 => self.take(8).map(drop),
            8 => self.unsigned().and_then(|length| self.take(length).map(drop)),
            LIST => match self.list()? {
                // Unlike a field, an item that is a boolean takes a byte.
                (length, 1 | 2) => self.take(length).map(drop),
                (length, item) => (0..length).try_for_each(|_| self.skip(item, depth + 1)),
            },
            STRUCT => self.fields(|this, _, kind| this.skip(kind, depth + 1)),
            _ => None,
        }
    }

    /// How many children each element of the schema has.
    fn child_counts(&mut self) -> Option<Vec<i64>> {
        let mut counts = Vec::new();
        self.fields(|this, id, kind| {
            if id != SCHEMA_FIELD {
                return this.skip(kind, 0);
            }
            for _ in 0..this.list()?.0 {
                let mut children = 0;
                this.fields(|this, id, kind| match id {
                    CHILD_COUNT_FIELD => {
                        this.signed().filter(|&count| count >= 0).map(|count| children = count)
                    }
                    _ => this.skip(kind, 0),
                })?;
                counts.push(children);
            }
            Some(())
        })?;
        Some(counts)
    }
}
