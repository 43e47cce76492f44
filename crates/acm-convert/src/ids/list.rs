//! A column of ids that is in memory.

use std::ops::Range;

use acm_graph::Strings;

use super::interner::{Batch, Interner};
use super::key::{Id, Key};
use crate::error::Result;
use crate::job::Job;
use crate::limits;

/// How many ids or edges are given their keys at a time.
pub(crate) const BATCH_ROWS: usize = 1 << 16;

/// A column of node ids. Text that spells an integer plainly names the same node as that integer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ids {
    /// Integers.
    Integers(Vec<i64>),
    /// Anything else.
    Text(Strings),
}

impl Ids {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Integers(ids) => ids.len(),
            Self::Text(ids) => ids.len(),
        }
    }

    #[inline]
    pub(crate) fn get(&self, row: usize) -> Id<'_> {
        match self {
            Self::Integers(ids) => Id::Integer(ids[row]),
            Self::Text(ids) => Id::parse(ids.get(row).unwrap_or_default()),
        }
    }

    pub(crate) fn keys(&self, interner: &Interner, job: &Job<'_>) -> Result<Vec<Key>> {
        let mut keys = Vec::with_capacity(limits::NODES.check(self.len() as u64)?);
        let work = |rows: Range<usize>| {
            let mut batch = Batch::with_capacity(rows.len());
            rows.for_each(|row| batch.push(self.get(row)));
            interner.keys(batch)
        };
        job.in_order(batches(self.len()), work, |part| part.map(|part| keys.extend(part)))?;
        Ok(keys)
    }
}

pub(crate) fn batches(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(BATCH_ROWS).map(move |start| start..count.min(start + BATCH_ROWS))
}
