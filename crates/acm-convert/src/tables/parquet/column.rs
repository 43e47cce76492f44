//! Finds the columns that can be attributes, and reads one of them from a row group.

use std::sync::Arc;

use acm_graph::Strings;
use parquet::basic::Type as Physical;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::file::metadata::RowGroupMetaData;
use parquet::schema::types::SchemaDescriptor;

use super::pages::{Budget, CheckedPages};
use super::source::{Source, guarded};
use super::values::{Meaning, push_reals};
use crate::error::{Result, damaged, quoted};
use crate::field::{Cells, Field, as_written};
use crate::limits::LINE_BYTES;
use crate::nodes::Declared;
use crate::wording::Mentions;

/// Few, because one string can be long and its length is known only once it is decoded.
const STRINGS_PER_STEP: usize = 64;

pub(super) struct Column {
    pub name: String,
    leaf: usize,
    meaning: Meaning,
    is_list: bool,
    /// The definition level of a value that is there.
    defined: i16,
}

impl Column {
    /// Every single value and every list of text or integers. The names of the rest go to `unreadable`.
    pub(super) fn all(schema: &SchemaDescriptor, unreadable: &mut Mentions) -> Vec<Self> {
        let root = |leaf: usize| (leaf < schema.num_columns()).then(|| schema.get_column_root_idx(leaf));
        let mut columns = Vec::new();
        for (leaf, column) in schema.columns().iter().enumerate() {
            let (meaning, root_name) = (Meaning::of(column), schema.get_column_root(leaf).name());
            let is_alone = root(leaf) != root(leaf + 1) && root(leaf) != leaf.checked_sub(1).and_then(root);
            let name = match column.max_rep_level() {
                _ if column.physical_type() == Physical::FIXED_LEN_BYTE_ARRAY
                    && column.type_length() <= 0 =>
                {
                    None
                }
                0 => Some(column.path().string()),
                1 if is_alone && meaning.can_be_tag() => Some(root_name.to_owned()),
                _ => None,
            };
            let (is_list, defined) = (column.max_rep_level() > 0, column.max_def_level());
            match name {
                Some(name) => {
                    columns.push(Self { name: name.trim().to_owned(), leaf, meaning, is_list, defined })
                }
                None => unreadable.add(root_name),
            }
        }
        columns
    }

    pub(super) fn declared(&self) -> Declared {
        if self.is_list { Declared::Tags } else { self.meaning.declared() }
    }

    pub(super) fn empty_field(&self) -> Field {
        let cells = if self.is_list { Cells::Tags(Strings::default()) } else { self.meaning.no_cells() };
        Field { name: self.name.clone(), rows: Vec::new(), cells }
    }
}

/// A position in one column of one row group.
pub(super) struct Cursor<'c> {
    reader: ColumnReader,
    levels: Levels<'c>,
    budget: Arc<Budget>,
}

impl<'c> Cursor<'c> {
    pub(super) fn new(
        source: &Arc<Source>,
        group: &RowGroupMetaData,
        column: &'c Column,
        budget: &Arc<Budget>,
    ) -> Result<Self> {
        let (chunk, rows) = (group.column(column.leaf), group.num_rows() as usize);
        let pages = CheckedPages::new(source, chunk, rows, budget)?;
        let reader = get_column_reader(chunk.column_descr_ptr(), Box::new(pages));
        let levels = Levels { column, definition: Vec::new(), repetition: Vec::new() };
        Ok(Self { reader, levels, budget: Arc::clone(budget) })
    }

    pub(super) fn column(&self) -> &'c Column {
        self.levels.column
    }

    /// Appends the next `count` rows to `field`, numbered from `first`.
    pub(super) fn read(&mut self, count: usize, first: u32, field: &mut Field) -> Result<()> {
        let (meaning, levels, Field { rows, cells, .. }) =
            (self.levels.column.meaning, &mut self.levels, field);
        let steps = (0..count)
            .step_by(STRINGS_PER_STEP)
            .map(|done| ((count - done).min(STRINGS_PER_STEP), first + done as u32));
        let push_bytes = |cells: &mut Cells, values: &mut dyn Iterator<Item = &[u8]>| {
            for bytes in values {
                self.budget.spend(LINE_BYTES.check(bytes.len() as u64)? as u64)?;
                meaning.push_bytes(bytes, cells)?;
            }
            Ok::<_, crate::error::ConvertError>(())
        };
        match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => {
                meaning.push_integers(
                    levels.read(reader, count, first, rows)?.into_iter().map(i64::from).collect(),
                    cells,
                );
            }
            ColumnReader::Int32ColumnReader(reader) => {
                let widen = |value: i32| {
                    if meaning == Meaning::Unsigned { (value as u32).into() } else { value.into() }
                };
                meaning.push_integers(
                    levels.read(reader, count, first, rows)?.into_iter().map(widen).collect(),
                    cells,
                );
            }
            ColumnReader::Int64ColumnReader(reader) => {
                meaning.push_integers(levels.read(reader, count, first, rows)?, cells);
            }
            ColumnReader::Int96ColumnReader(reader) => {
                let moments = levels.read(reader, count, first, rows)?;
                meaning.push_integers(moments.iter().map(|moment| moment.to_millis()).collect(), cells);
            }
            ColumnReader::FloatColumnReader(reader) => {
                push_reals(levels.read(reader, count, first, rows)?.into_iter().map(as_written), cells);
            }
            ColumnReader::DoubleColumnReader(reader) => {
                push_reals(levels.read(reader, count, first, rows)?, cells)
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                for (count, first) in steps {
                    push_bytes(
                        cells,
                        &mut levels.read(reader, count, first, rows)?.iter().map(|value| value.data()),
                    )?;
                }
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                for (count, first) in steps {
                    push_bytes(
                        cells,
                        &mut levels.read(reader, count, first, rows)?.iter().map(|value| value.data()),
                    )?;
                }
            }
        }
        Ok(())
    }
}

/// The levels that say which rows a column's values belong to.
struct Levels<'c> {
    column: &'c Column,
    definition: Vec<i16>,
    repetition: Vec<i16>,
}

impl Levels<'_> {
    /// Returns the values in the next `count` rows and appends the row of each, from `first`, to `rows`.
    fn read<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        count: usize,
        first: u32,
        rows: &mut Vec<u32>,
    ) -> Result<Vec<T::T>> {
        let (mut values, before) = (Vec::with_capacity(count), rows.len());
        self.definition.clear();
        self.repetition.clear();
        let (records, ..) = guarded(|| {
            reader.read_records(count, Some(&mut self.definition), Some(&mut self.repetition), &mut values)
        })?;
        let mut end = first + count as u32;
        if values.len() == count && !self.column.is_list {
            rows.extend(first..end);
        } else {
            end = first;
            for (index, &level) in self.definition.iter().enumerate() {
                end += u32::from(index == 0 || self.repetition.get(index).is_none_or(|&level| level == 0));
                rows.extend((level == self.column.defined).then(|| end - 1));
            }
        }
        if records != count || end != first + count as u32 || rows.len() - before != values.len() {
            return Err(damaged(format!(
                "column {} does not have the rows that are declared",
                quoted(&self.column.name)
            )));
        }
        Ok(values)
    }
}
