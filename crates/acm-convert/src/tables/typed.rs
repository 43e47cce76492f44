//! Tables that keep their values by column and with types: Parquet, and frames in memory.

use std::borrow::Cow;

use super::sample::{ITEM_END, SAMPLE_CELLS, SAMPLE_ROWS, Sample};
use crate::error::Result;
use crate::field::{Cells, Field};
use crate::job::Job;
use crate::nodes::{Declared, RawColumn};

pub(super) trait Columns: Sync {
    /// Those of the index come first, and one that has no name is empty.
    fn names(&self) -> Vec<String>;

    /// How many columns are the index.
    fn index_columns(&self) -> usize;

    fn row_count(&self) -> u64;

    fn declared(&self, column: usize) -> Declared;

    /// Some columns, at most `rows` rows at a time.
    fn batches<'c>(
        &'c self,
        columns: &'c [usize],
        rows: usize,
    ) -> Box<dyn Iterator<Item = Pending<'c>> + Send + 'c>;

    /// A whole column as the cells of a node table.
    fn spell(&self, column: usize, job: &Job<'_>) -> Result<RawColumn>;

    /// What was passed over, in words.
    fn note(&self) -> Option<String> {
        None
    }
}

/// What is left to do for a batch, which any thread can take on.
pub(super) type Pending<'c> = Box<dyn FnOnce() -> Result<Batch> + Send + 'c>;

/// Consecutive rows of some columns.
pub(super) struct Batch {
    pub rows: usize,
    /// Their rows count from the batch's first.
    pub fields: Vec<Field>,
}

/// A batch, row by row.
pub(super) struct TypedRows<'b> {
    batch: &'b Batch,
    /// The column of each field.
    columns: &'b [usize],
    /// Each field's next cell.
    cursors: Vec<usize>,
    row: usize,
}

impl<'b> TypedRows<'b> {
    pub(super) fn new(batch: &'b Batch, columns: &'b [usize]) -> Self {
        Self { batch, columns, cursors: vec![0; columns.len()], row: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.batch.rows
    }

    pub(super) fn field(&self, column: usize) -> Option<&'b Field> {
        Some(&self.batch.fields[self.columns.iter().position(|&other| other == column)?])
    }

    /// A column's values, if each row has an integer.
    pub(super) fn integers(&self, column: usize) -> Option<&'b [i64]> {
        match &self.field(column)?.cells {
            Cells::Integers(values) if values.len() == self.batch.rows => Some(values),
            _ => None,
        }
    }

    /// Spells the next row, and returns its number from 1. Columns outside the batch are empty.
    #[inline]
    pub(super) fn next(&mut self, cells: &mut Vec<Cow<'b, str>>) -> Option<u64> {
        if self.row == self.batch.rows {
            return None;
        }
        for ((field, &column), cursor) in self.batch.fields.iter().zip(self.columns).zip(&mut self.cursors) {
            let first = *cursor;
            while field.rows.get(*cursor) == Some(&(self.row as u32)) {
                *cursor += 1;
            }
            if cells.len() <= column {
                cells.resize(column + 1, "".into());
            }
            cells[column] = match field.cells {
                _ if first == *cursor => "".into(),
                Cells::Tags(_) => (first..*cursor)
                    .fold(String::new(), |mut list, item| {
                        list.push_str(&field.cells.spell(item));
                        list.push(ITEM_END);
                        list
                    })
                    .into(),
                _ => field.cells.spell(first),
            };
        }
        self.row += 1;
        Some(self.row as u64)
    }
}

pub(super) fn sample(table: &dyn Columns) -> Result<Sample> {
    const LEAST_ROWS: usize = 8;
    let header = table.names();
    let wanted = (SAMPLE_CELLS / header.len().max(1)).clamp(LEAST_ROWS, SAMPLE_ROWS - 1);
    let count = table.row_count().min(wanted as u64) as usize;
    let mut rows = vec![Vec::new(); count];
    // One column at a time, since each holds a page while it is open.
    for column in 0..header.len() {
        let (columns, mut done) = ([column], 0);
        let mut batches = table.batches(&columns, wanted);
        while done < count
            && let Some(pending) = batches.next()
        {
            let batch = pending()?;
            let (mut typed, mut cells) = (TypedRows::new(&batch, &[0]), Vec::new());
            while done < count && typed.next(&mut cells).is_some() {
                rows[done].push(cells[0].to_string());
                done += 1;
            }
        }
    }
    rows.insert(0, header.clone());
    rows.retain(|row| !row.is_empty());
    let is_whole = table.row_count() == count as u64;
    Ok(Sample {
        rows,
        header,
        is_whole,
        is_typed: true,
        index_columns: table.index_columns(),
        ..Sample::default()
    })
}
