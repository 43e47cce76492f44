//! A matrix with a row for each node, as attributes. Entries that it does not store are 0, not missing.

use super::contents::check_implied;
use super::{Cells, Field};
use crate::error::Result;
use crate::limits::{ATTRIBUTES, DECLARED_NODES};

pub(super) struct AttributeMatrix {
    row_count: usize,
    /// The rows and values of each column that are not zero.
    columns: Vec<Vec<(u32, f64)>>,
}

impl AttributeMatrix {
    pub(super) fn new(rows: u64, columns: u64) -> Result<Self> {
        Ok(Self {
            row_count: DECLARED_NODES.check(rows)?,
            columns: vec![Vec::new(); ATTRIBUTES.check(columns)?],
        })
    }

    /// Rows and columns count from 1 and must be in range.
    pub(super) fn set(&mut self, row: u64, column: u64, value: f64) {
        if value != 0.0 {
            self.columns[column as usize - 1].push((row as u32 - 1, value));
        }
    }

    /// One field for each column, named from its number: binary if it holds only ones, else numbers.
    pub(super) fn into_fields(mut self, name: impl Fn(usize) -> String) -> Result<Vec<Field>> {
        self.columns.iter_mut().for_each(add_up);
        let is_binary = |entries: &[(u32, f64)]| entries.iter().all(|&(_, value)| value == 1.0);
        let dense_columns = self.columns.iter().filter(|entries| !is_binary(entries)).count();
        check_implied(
            dense_columns as u64 * self.row_count as u64,
            self.columns.iter().map(|entries| entries.len() as u64).sum(),
            "numerical values",
            "write every entry as 1, to have binary attributes",
        )?;
        let mut fields = Vec::with_capacity(self.columns.len());
        for (number, entries) in (1..).zip(self.columns) {
            let (rows, cells) = if is_binary(&entries) {
                (entries.iter().map(|&(row, _)| row).collect(), Cells::Held)
            } else {
                let mut values = vec![0.0; self.row_count];
                entries.iter().for_each(|&(row, value)| values[row as usize] = value);
                ((0..self.row_count as u32).collect(), Cells::Reals(values))
            };
            fields.push(Field { name: name(number), rows, cells });
        }
        Ok(fields)
    }
}

/// Sorts entries by their place, adds up those that share one, as SciPy does, and drops those that are 0.
pub(super) fn add_up<P: Copy + Ord>(entries: &mut Vec<(P, f64)>) {
    entries.sort_by_key(|&(place, _)| place);
    entries.dedup_by(|later, first| {
        first.1 += if later.0 == first.0 { later.1 } else { 0.0 };
        later.0 == first.0
    });
    entries.retain(|&(_, value)| value != 0.0);
}
