//! One or more Parquet files as the columns of one table.

use std::collections::HashSet;
use std::sync::Arc;

use parquet::file::metadata::RowGroupMetaData;

use super::column::Cursor;
use super::pages::Budget;
use super::pandas::Pandas;
use super::part::Part;
use super::source::Source;
use crate::error::{ConvertError, Result};
use crate::field::{Cells, Field};
use crate::ids::BATCH_ROWS;
use crate::job::Job;
use crate::nodes::{ColumnWriter, Declared, RawColumn};
use crate::tables::typed::{Batch, Columns, Pending};
use crate::wording::examples;

/// What a value takes once it is an end of an edge or a node's id.
const KEPT_BYTES: u64 = 8;

/// Where a column's values are.
#[derive(Clone, Copy)]
enum Origin {
    Stored(usize),
    Partition(usize),
    Range { start: i64, step: i64 },
}

pub(super) struct Dataset {
    /// At least one, and all with the same columns in the same order.
    parts: Vec<Part>,
    columns: Vec<(String, Origin, Declared)>,
    index_columns: usize,
    rows: u64,
    bytes: u64,
    /// For all the columns of a node table together.
    budget: Arc<Budget>,
}

impl Dataset {
    pub(super) fn new(mut parts: Vec<Part>) -> Result<Self> {
        align(&mut parts)?;
        let (first, rows) = (&parts[0], parts.iter().map(Part::rows).fold(0, u64::saturating_add));
        let pandas = Pandas::of(first.metadata.file_metadata(), rows).unwrap_or_default();
        let [index, categoricals] = [&pandas.index, &pandas.categoricals].map(HashSet::<&String>::from_iter);
        // Partitions put the rows in another order.
        let range = pandas.range.as_ref().filter(|_| first.partitions.is_empty());
        let range = range.map(|range| {
            (range.name.clone(), Origin::Range { start: range.start, step: range.step }, Declared::Nothing)
        });
        let (mut columns, mut others) = (Vec::from_iter(range), Vec::new());
        for (place, column) in first.columns.iter().enumerate() {
            let declared =
                if categoricals.contains(&column.name) { Declared::Categorical } else { column.declared() };
            match column.name.as_str() {
                "__index_level_0__" | "__null_dask_index__" => {
                    columns.push((String::new(), Origin::Stored(place), declared))
                }
                name if index.contains(&column.name) => {
                    columns.push((name.to_owned(), Origin::Stored(place), declared))
                }
                name => others.push((name.to_owned(), Origin::Stored(place), declared)),
            }
        }
        let (index_columns, bytes) = (columns.len(), parts.iter().map(|part| part.bytes).sum());
        columns.extend(others);
        for (place, (name, _)) in first.partitions.iter().enumerate() {
            if !columns.iter().any(|column| column.0 == *name) {
                columns.push((name.clone(), Origin::Partition(place), Declared::Nothing));
            }
        }
        Ok(Self { parts, columns, index_columns, rows, bytes, budget: Budget::new(bytes) })
    }

    fn read<'c>(
        &'c self,
        columns: &'c [usize],
        rows: usize,
        budget: Arc<Budget>,
    ) -> impl Iterator<Item = Result<Batch>> + Send + 'c {
        let groups = self
            .parts
            .iter()
            .flat_map(|part| part.metadata.row_groups().iter().map(move |group| (part, group)));
        let mut done = 0usize;
        groups.flat_map(move |(part, group)| {
            let (first, count, mut cursors) = (done, group.num_rows() as usize, None);
            let budget = Arc::clone(&budget);
            done = first.wrapping_add(count);
            (0..count).step_by(rows).map(move |start| {
                let mut read = || {
                    let cursors = match &mut cursors {
                        Some(cursors) => cursors,
                        None => cursors.insert(self.open(part, group, columns, &budget)?),
                    };
                    self.batch(part, cursors, columns, first.wrapping_add(start), rows.min(count - start))
                };
                read().map_err(|error| part.blame(error))
            })
        })
    }

    fn open<'c>(
        &'c self,
        part: &'c Part,
        group: &RowGroupMetaData,
        columns: &[usize],
        budget: &Arc<Budget>,
    ) -> Result<Vec<Option<Cursor<'c>>>> {
        let source = Arc::new(Source::open(&part.storage)?);
        let open = |&column: &usize| match self.columns[column].1 {
            Origin::Stored(place) => Cursor::new(&source, group, &part.columns[place], budget).map(Some),
            _ => Ok(None),
        };
        columns.iter().map(open).collect()
    }

    fn batch(
        &self,
        part: &Part,
        cursors: &mut [Option<Cursor<'_>>],
        columns: &[usize],
        first: usize,
        rows: usize,
    ) -> Result<Batch> {
        let mut fields = Vec::new();
        for (cursor, &column) in cursors.iter_mut().zip(columns) {
            if let Some(cursor) = cursor {
                let mut field = cursor.column().empty_field();
                cursor.read(rows, 0, &mut field)?;
                fields.push(field);
                continue;
            }
            let cells = match self.columns[column].1 {
                Origin::Range { start, step } => {
                    let id =
                        |row: usize| start.wrapping_add((first.wrapping_add(row) as i64).wrapping_mul(step));
                    Cells::Integers((0..rows).map(id).collect())
                }
                Origin::Partition(place) | Origin::Stored(place) => {
                    Cells::Text(std::iter::repeat_n(&part.partitions[place].1, rows).collect())
                }
            };
            fields.push(Field { name: String::new(), rows: (0..rows as u32).collect(), cells });
        }
        Ok(Batch { rows, fields })
    }
}

/// Puts the columns of every part in the order of the first.
fn align(parts: &mut [Part]) -> Result<()> {
    let names = |part: &Part| -> Vec<String> {
        let partitions = part.partitions.iter().map(|(name, _)| format!("{name}="));
        part.columns.iter().map(|column| column.name.clone()).chain(partitions).collect()
    };
    let expected = names(&parts[0]);
    for part in parts.iter_mut().filter(|part| names(part) != expected) {
        part.columns.sort_by_cached_key(|column| expected.iter().position(|name| *name == column.name));
        if names(part) != expected {
            let cause = format!(
                "its columns ({}) are not those of the first part ({})",
                examples(names(part)),
                examples(&expected)
            );
            let error = ConvertError::malformed(cause)
                .remedy("give each table a folder of its own, or name one file");
            return Err(part.blame(error));
        }
    }
    Ok(())
}

impl Columns for Dataset {
    fn names(&self) -> Vec<String> {
        self.columns.iter().map(|(name, ..)| name.clone()).collect()
    }

    fn index_columns(&self) -> usize {
        self.index_columns
    }

    fn row_count(&self) -> u64 {
        self.rows
    }

    fn declared(&self, column: usize) -> Declared {
        self.columns[column].2
    }

    fn batches<'c>(
        &'c self,
        columns: &'c [usize],
        rows: usize,
    ) -> Box<dyn Iterator<Item = Pending<'c>> + Send + 'c> {
        let budget = Budget::new(self.bytes);
        Box::new(self.read(columns, rows, Arc::clone(&budget)).map(move |batch| -> Pending<'c> {
            let kept = |batch: Batch| budget.spend(2 * KEPT_BYTES * batch.rows as u64).map(|()| batch);
            let batch = batch.and_then(kept);
            Box::new(move || batch)
        }))
    }

    fn spell(&self, column: usize, job: &Job<'_>) -> Result<RawColumn> {
        let (mut writer, mut done) = (ColumnWriter::new(job), 0);
        for batch in self.read(&[column], BATCH_ROWS, Arc::clone(&self.budget)) {
            let (batch, before) = (batch?, writer.stored_bytes());
            job.check_cancelled()?;
            writer.field(done, &batch.fields[0])?;
            self.budget.spend((writer.stored_bytes() - before) as u64)?;
            done += batch.rows as u32;
        }
        writer.finish(self.columns[column].0.clone(), self.declared(column))
    }

    fn note(&self) -> Option<String> {
        self.parts[0].unreadable.note("columns of maps, vectors or nested lists are ignored")
    }
}
