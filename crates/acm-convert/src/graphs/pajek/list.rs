//! Partitions and vectors: one number for each vertex.

use crate::error::Result;
use crate::graphs::lines::{expect, real, words};
use crate::graphs::{Cells, Field, damaged};

/// Pajek's mark for a missing value is this number or any above it.
const MISSING: f64 = 999_999_997.0;

pub(super) struct List {
    /// Empty in a file of its own.
    pub name: String,
    pub length: u64,
    is_vector: bool,
    values: Vec<f64>,
}

impl List {
    pub(super) fn new(name: &str, is_vector: bool, length: u64) -> Self {
        let name = name.strip_suffix(".clu").or(name.strip_suffix(".vec")).unwrap_or(name);
        Self { name: name.to_owned(), length, is_vector, values: Vec::new() }
    }

    pub(super) fn read(&mut self, line: &[u8]) -> Result<()> {
        for word in words(line) {
            // A file of its own does not say which it is, but a partition has only whole numbers.
            self.is_vector |= !word.iter().all(|&byte| byte.is_ascii_digit() || byte == b'-');
            self.values.push(expect(Some(word), "a number", real)?);
        }
        Ok(())
    }

    pub(super) fn check_length(&self) -> Result<()> {
        match self.values.len() as u64 {
            found if found == self.length => Ok(()),
            found => Err(damaged(format!("there are {found} values for {} vertices", self.length))),
        }
    }

    pub(super) fn into_field(self) -> Field {
        let (rows, values): (Vec<u32>, Vec<f64>) =
            (0..).zip(self.values).filter(|&(_, value)| value < MISSING).unzip();
        let (kind, cells) = if self.is_vector {
            ("vector", Cells::Reals(values))
        } else {
            ("partition", Cells::Codes(values.iter().map(|&value| value as i64).collect()))
        };
        Field { name: if self.name.is_empty() { kind.into() } else { self.name }, rows, cells }
    }
}
