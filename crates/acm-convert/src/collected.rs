//! What the readers gather and the later stages take over.

use std::path::Path;

use crate::edges::EdgeList;
use crate::ids::Interner;
use crate::job::Job;
use crate::nodes::{NodeTable, Roster};
use crate::{InputSummary, Summary};

/// Everything that the inputs hold, with ids as keys.
pub(crate) struct Collected {
    pub interner: Interner,
    pub edges: EdgeList,
    pub roster: Roster,
    /// The columns of the main input, which options may name as well as those of the node tables.
    pub edge_columns: Vec<String>,
    /// The main input's own table, if it has one, and then the others.
    pub tables: Vec<NodeTable>,
    pub summary: Summary,
}

impl Collected {
    pub(crate) fn new(path: &Path, job: &Job<'_>) -> Self {
        Self {
            interner: Interner::new(&job.budget),
            edges: EdgeList::new(path),
            roster: Roster::default(),
            edge_columns: Vec::new(),
            tables: Vec::new(),
            summary: Summary::default(),
        }
    }

    /// Adds an entry to the summary's inputs for a reader to fill in, and returns its place.
    pub(crate) fn announce(&mut self, path: &Path) -> usize {
        let input =
            InputSummary { path: path.to_owned(), description: String::new(), id_columns: Vec::new() };
        self.summary.inputs.push(input);
        self.summary.inputs.len() - 1
    }
}
