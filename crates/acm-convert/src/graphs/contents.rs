//! What a reader hands over besides edges.

use acm_graph::Strings;

use crate::Ids;
use crate::error::{ConvertError, Result};
use crate::field::Field;
use crate::limits::DECLARED_NODES;

/// A node table. Edges may name nodes that it lacks.
#[derive(Debug)]
pub(crate) struct Contents {
    /// One id per row, in the file's order, and repeated if the file repeats it.
    pub ids: Ids,
    /// The line on which each row starts; empty where rows have no line.
    pub lines: Vec<u64>,
    /// Text to show for each row; empty text means none.
    pub labels: Option<Strings>,
    pub fields: Vec<Field>,
    /// What was passed over, in sentences for the summary.
    pub notes: Vec<String>,
}

impl Contents {
    pub(super) fn new(ids: Ids, fields: Vec<Field>, notes: Vec<String>) -> Self {
        Self { ids, lines: Vec::new(), labels: None, fields, notes }
    }
}

/// The ids 1 to `count`, for a file that declares so many nodes and gives `entries` about them.
pub(super) fn numbered_ids(count: u64, entries: u64) -> Result<Ids> {
    DECLARED_NODES.check(count)?;
    check_implied(count, entries, "nodes", "check the size that the file declares")?;
    Ok(Ids::Integers((1..=count as i64).collect()))
}

/// Refuses a small file that implies a huge table, since what is implied takes memory like what is given.
pub(super) fn check_implied(implied: u64, given: u64, what: &str, remedy: &str) -> Result<()> {
    const ALWAYS_ALLOWED: u64 = 1 << 22;
    const RATIO: u64 = 1000;
    if implied <= ALWAYS_ALLOWED.max(given.saturating_mul(RATIO)) {
        return Ok(());
    }
    let cause =
        format!("{given} entries stand for {implied} {what}, more than the limit of {RATIO} for each");
    Err(ConvertError::limit(cause).remedy(remedy))
}
