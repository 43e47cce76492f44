//! A table that is in memory already, and whose columns have no roles yet.

use std::ops::Range;

use acm_graph::Column;

use super::memory::{Values, label};
use super::table::Table;
use super::typed::{Batch, Columns, Pending};
use crate::error::Result;
use crate::field::{Cells, Field};
use crate::job::Job;
use crate::nodes::{Declared, RawColumn};

/// A table for [`convert_frames`](crate::convert_frames).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// How many rows it has.
    pub rows: usize,
    /// The levels of an index such as that of pandas, by name; an empty name stands for none.
    pub index: Vec<(String, Values)>,
    /// Its columns, by name.
    pub columns: Vec<(String, Values)>,
}

impl Frame {
    /// A table without an index.
    pub fn new(rows: usize, columns: Vec<(String, Values)>) -> Self {
        Self { rows, index: Vec::new(), columns }
    }

    pub(crate) fn into_table(mut self) -> Result<Table<'static>> {
        for (name, values) in self.index.iter_mut().chain(&mut self.columns) {
            values.check(name, self.rows)?;
            match values {
                Values::Typed(Column::Binary { holders }) => holders.sort_unstable(),
                Values::Tags { rows, tags } if !rows.is_sorted() => {
                    let mut pairs: Vec<_> = rows.iter().copied().zip(tags.iter()).collect();
                    pairs.sort_by_key(|&(row, _)| row);
                    (*rows, *tags) = (
                        pairs.iter().map(|pair| pair.0).collect(),
                        pairs.iter().map(|pair| pair.1).collect(),
                    );
                }
                _ => {}
            }
        }
        Table::typed("in-memory", self)
    }

    fn column(&self, column: usize) -> &(String, Values) {
        self.index.get(column).unwrap_or_else(|| &self.columns[column - self.index.len()])
    }
}

impl Columns for Frame {
    fn names(&self) -> Vec<String> {
        self.index.iter().chain(&self.columns).map(|(name, _)| name.clone()).collect()
    }

    fn index_columns(&self) -> usize {
        self.index.len()
    }

    fn row_count(&self) -> u64 {
        self.rows as u64
    }

    fn declared(&self, column: usize) -> Declared {
        self.column(column).1.declared()
    }

    fn batches<'c>(
        &'c self,
        columns: &'c [usize],
        rows: usize,
    ) -> Box<dyn Iterator<Item = Pending<'c>> + Send + 'c> {
        Box::new((0..self.rows).step_by(rows).map(move |start| -> Pending<'c> {
            let rows = start..self.rows.min(start + rows);
            Box::new(move || {
                let fields =
                    columns.iter().map(|&column| slice(&self.column(column).1, rows.clone())).collect();
                Ok(Batch { rows: rows.len(), fields })
            })
        }))
    }

    fn spell(&self, column: usize, job: &Job<'_>) -> Result<RawColumn> {
        let (name, values) = self.column(column);
        values.spell(name.clone(), job)
    }
}

fn slice(values: &Values, span: Range<usize>) -> Field {
    let within = |rows: &[u32]| {
        let place = |bound: usize| rows.partition_point(|&row| (row as usize) < bound);
        place(span.start)..place(span.end)
    };
    let mut rows: Vec<u32> = (0..span.len() as u32).collect();
    let cells = match values {
        Values::Integers(values) => Cells::Integers(values[span].to_vec()),
        Values::Typed(Column::Numerical { values, .. }) => Cells::Reals(values[span].to_vec()),
        Values::Typed(Column::Categorical { codes, labels }) => {
            Cells::Text(codes[span].iter().map(|&code| label(labels, code)).collect())
        }
        Values::Typed(Column::Binary { holders }) => {
            let mut flags = vec![0; span.len()];
            holders[within(holders)].iter().for_each(|&row| flags[row as usize - span.start] = 1);
            Cells::Integers(flags)
        }
        Values::Typed(_) => Cells::Reals(vec![f64::NAN; span.len()]),
        Values::Text(cells) | Values::Digits(cells) => {
            Cells::Text(span.filter_map(|row| cells.get(row)).collect())
        }
        Values::Tags { rows: owners, tags } => {
            rows = owners[within(owners)].iter().map(|&row| row - span.start as u32).collect();
            Cells::Tags(within(owners).filter_map(|item| tags.get(item)).collect())
        }
    };
    Field { name: String::new(), rows, cells }
}
