//! What a conversion read, decided, merged and dropped.

use std::fmt;
use std::path::{Path, PathBuf};

use acm_graph::Kind;

use crate::wording::{counted, printable, thousands};

/// A run of more columns than this that were all read alike is shown as one line.
const LONGEST_RUN_SHOWN: usize = 24;
const WIDEST_NAME: usize = 36;

/// The account of a conversion. It displays as a short report that leaves out the warnings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The main input, then each node table.
    pub inputs: Vec<InputSummary>,
    /// Nodes in the graph.
    pub nodes: u64,
    /// Nodes without edges.
    pub isolated_nodes: u64,
    /// Nodes that the edges name and no node table lists; 0 if there is no table.
    pub unlisted_nodes: u64,
    /// Edges in the graph.
    pub edges: u64,
    /// Edges in the input: the sum of `edges` and the three counts below.
    pub edges_read: u64,
    /// Edges that were merged with one in the opposite direction.
    pub reciprocal_edges: u64,
    /// Edges that were merged with one in the same direction.
    pub repeated_edges: u64,
    /// Edges from a node to itself, which were dropped.
    pub loops: u64,
    /// Attributes in the graph.
    pub attributes: u64,
    /// What became of each column, in order.
    pub columns: Vec<ColumnSummary>,
    /// Things that were left out or adjusted as expected.
    pub notes: Vec<String>,
    /// Things that the user should check.
    pub warnings: Vec<String>,
}

/// How one file was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputSummary {
    /// The file.
    pub path: PathBuf,
    /// Its format, compression, encoding and choice of columns, in words.
    pub description: String,
    /// The columns of a table that hold ids. An index without a name has an empty one.
    pub id_columns: Vec<String>,
}

/// How one column of a node table was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnSummary {
    /// Its name.
    pub name: String,
    /// What it became.
    pub used_as: Use,
    /// Why, in words.
    pub reason: String,
}

/// What a column became.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Use {
    /// One attribute of this kind.
    Attribute(Kind),
    /// One binary attribute per tag.
    Tags,
    /// One binary attribute per keyword.
    Keywords,
    /// The text to show for each node.
    Label,
    /// Nothing.
    Ignored,
}

impl Use {
    /// The word for it in the report: a kind's name, `tags`, `keywords`, `label` or `ignored`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Attribute(kind) => kind.name(),
            Self::Tags => "tags",
            Self::Keywords => "keywords",
            Self::Label => "label",
            Self::Ignored => "ignored",
        }
    }
}

impl Summary {
    pub(crate) fn note(&mut self, path: &Path, note: impl fmt::Display) {
        self.notes.push(printable(&format!("{}: {note}", path.display())));
    }

    pub(crate) fn warn(&mut self, path: &Path, warning: impl fmt::Display) {
        self.warnings.push(printable(&format!("{}: {warning}", path.display())));
    }

    fn column_lines(&self) -> Vec<(String, &ColumnSummary)> {
        let mut lines = Vec::new();
        for run in self.columns.chunk_by(|a, b| a.used_as == b.used_as && a.reason == b.reason) {
            match run {
                [first, .., last] if run.len() > LONGEST_RUN_SHOWN => {
                    let (count, ends) = (thousands(run.len() as u64), [&first.name, &last.name]);
                    lines.push((printable(&format!("{} ... {} ({count})", ends[0], ends[1])), first));
                }
                _ => lines.extend(run.iter().map(|column| (printable(&column.name), column))),
            }
        }
        lines
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for InputSummary { path, description, .. } in &self.inputs {
            writeln!(out, "read        {}", printable(&format!("{}: {description}", path.display())))?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "note        {note}"))?;
        write!(out, "nodes       {} ({} isolated", thousands(self.nodes), thousands(self.isolated_nodes))?;
        if self.unlisted_nodes > 0 {
            write!(out, ", {} only in the edges", thousands(self.unlisted_nodes))?;
        }
        writeln!(
            out,
            ")\nedges       {} ({} read; {} reciprocal and {} repeated merged, {} dropped)",
            thousands(self.edges),
            thousands(self.edges_read),
            thousands(self.reciprocal_edges),
            thousands(self.repeated_edges),
            counted(self.loops, "loop"),
        )?;
        write!(out, "attributes  {}", thousands(self.attributes))?;
        let lines = self.column_lines();
        let width = lines.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0).min(WIDEST_NAME);
        lines.iter().try_for_each(|(name, column)| {
            write!(out, "\n  {name:width$}  {:11}  {}", column.used_as.name(), printable(&column.reason))
        })
    }
}
