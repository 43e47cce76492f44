//! What comes of reading one column.

use acm_graph::Column;

use crate::Use;
use crate::job::Claim;

pub(super) struct Reading {
    pub outcome: Outcome,
    pub reason: String,
    pub warnings: Vec<String>,
}

pub(super) enum Outcome {
    Attribute(Column),
    /// Binary attributes by name, each with its holders.
    Many(Use, Vec<(String, Vec<u32>)>, Claim),
    Nothing(Use),
}

impl Reading {
    pub(super) fn new(outcome: Outcome, reason: impl Into<String>) -> Self {
        Self { outcome, reason: reason.into(), warnings: Vec::new() }
    }

    pub(super) fn attribute(column: Column, reason: impl Into<String>) -> Self {
        Self::new(Outcome::Attribute(column), reason)
    }

    pub(super) fn ignored(reason: impl Into<String>) -> Self {
        Self::new(Outcome::Nothing(Use::Ignored), reason)
    }
}
