//! A network that is in memory already, as columns whose roles are known.

use std::ops::Range;
use std::path::Path;

use acm_graph::{Column, Strings};
use rayon::prelude::*;

use super::memberships;
use crate::collected::Collected;
use crate::edges::{EdgeList, weight};
use crate::error::{ConvertError, Result, quoted};
use crate::ids::{Batch, Ids, Interner, batches};
use crate::job::Job;
use crate::nodes::{ColumnWriter, Declared, NodeTable, RawColumn};

/// A column of a table. Where an [`acm_graph::Column`] speaks of nodes, it means rows here.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Values of a known kind, which [`Options`](crate::Options) can still override.
    Typed(Column),
    /// One cell per row, read as in a CSV file.
    Text(Strings),
    /// Sets of tags: row `rows[i]` holds `tags[i]`.
    Tags {
        /// One row per tag.
        rows: Vec<u32>,
        /// The tags.
        tags: Strings,
    },
    /// Whole numbers: exact as ids, and numerical as an attribute.
    Integers(Vec<i64>),
    /// The same in digits, for those that are missing (empty) or too large.
    Digits(Strings),
}

/// An edge list and a node table for [`convert_tables`](crate::convert_tables).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tables {
    /// The first end of each edge.
    pub sources: Ids,
    /// The second end of each edge.
    pub targets: Ids,
    /// The weight of each edge.
    pub weights: Option<Vec<f64>>,
    /// Whether the edges are the entries of a matrix. A symmetric one holds each weight twice, which then
    /// counts once. With [`Options::project`](crate::Options::project) they are those of an incidence matrix.
    pub is_matrix: bool,
    /// The id in each row of the node table.
    pub nodes: Option<Ids>,
    /// The text to show for each row.
    pub labels: Option<Strings>,
    /// The node table's other columns, by name.
    pub columns: Vec<(String, Values)>,
}

impl Tables {
    /// Edges without a node table.
    pub fn new(sources: Ids, targets: Ids) -> Self {
        Self {
            sources,
            targets,
            weights: None,
            is_matrix: false,
            nodes: None,
            labels: None,
            columns: Vec::new(),
        }
    }

    pub(crate) fn read(self, collected: &mut Collected, job: &Job<'_>) -> Result<()> {
        let Collected { interner, edges, tables, .. } = collected;
        let Self { sources, targets, weights, is_matrix, nodes, labels, columns } = self;
        if sources.len() != targets.len() {
            let cause = format!("{} sources were given for {} targets", sources.len(), targets.len());
            return Err(ConvertError::options(cause));
        }
        job.monitor.begin("reading the edges", sources.len() as u64);
        edges.is_matrix = is_matrix;
        match job.options.is_projection() {
            true => memberships::read_entries([&sources, &targets], interner, edges, job)?,
            false => read_pairs([&sources, &targets], weights.as_deref(), interner, edges, job)?,
        }

        let Some(nodes) = nodes else {
            return match labels.is_none() && columns.is_empty() {
                true => Ok(()),
                false => Err(ConvertError::options("columns and labels need the ids of their rows")),
            };
        };
        let mut table = NodeTable::new(Path::new("<nodes>"), job);
        (table.rows, table.decimal) = (nodes.keys(interner, job)?, Some('.'));
        let spell = |(name, values): (String, Values)| {
            values.check(&name, nodes.len())?;
            values.spell(name, job)
        };
        table.columns = columns.into_par_iter().map(spell).collect::<Result<_>>()?;
        if let Some(labels) = labels {
            if labels.len() != nodes.len() {
                let cause = format!("{} labels were given for {} rows", labels.len(), nodes.len());
                return Err(ConvertError::options(cause));
            }
            table.columns.insert(0, RawColumn::of_labels(&labels, job)?);
        }
        tables.push(table);
        Ok(())
    }
}

fn read_pairs(
    [sources, targets]: [&Ids; 2],
    weights: Option<&[f64]>,
    interner: &Interner,
    edges: &mut EdgeList,
    job: &Job<'_>,
) -> Result<()> {
    let given = weights.map_or(0, <[f64]>::len);
    if (weights.is_some() || job.options.weight.is_some()) && given != sources.len() {
        return Err(ConvertError::options(format!("{given} weights were given for {} edges", sources.len())));
    }
    let weight_of = |row: usize, weight: f64| {
        weight::checked(weight, || {
            let [source, target] = [sources, targets].map(|ends| quoted(&ends.get(row).to_string()));
            format!("it is that from {source} to {target}: {}", weight::correct_it())
        })
    };
    let work = |rows: Range<usize>| {
        job.monitor.advance(rows.len() as u64);
        let mut batch = Batch::with_capacity(2 * rows.len());
        rows.clone().for_each(|row| batch.push_edge(sources.get(row), targets.get(row)));
        let own = weights.map_or(&[][..], |weights| &weights[rows.clone()]);
        Ok((
            interner.keys(batch)?,
            rows.zip(own).map(|(row, &weight)| weight_of(row, weight)).collect::<Result<_>>()?,
        ))
    };
    job.in_order(batches(sources.len()), work, |chunk: Result<_>| {
        chunk.and_then(|(ends, weights)| edges.push(ends, weights, job))
    })
}

impl Values {
    pub(super) fn check(&self, name: &str, row_count: usize) -> Result<()> {
        let exist = |rows: &[u32]| rows.iter().all(|&row| (row as usize) < row_count);
        let fits = match self {
            Self::Typed(Column::Numerical { values, .. }) => values.len() == row_count,
            Self::Typed(Column::Categorical { codes, labels }) => {
                codes.len() == row_count && codes.iter().all(|&code| code as usize <= labels.len())
            }
            Self::Typed(Column::Binary { holders }) => exist(holders),
            Self::Typed(_) => false,
            Self::Text(cells) | Self::Digits(cells) => cells.len() == row_count,
            Self::Integers(values) => values.len() == row_count,
            Self::Tags { rows, tags } => rows.len() == tags.len() && exist(rows),
        };
        let misfit = || format!("column {} does not fit its table's {row_count} rows", quoted(name));
        fits.then_some(()).ok_or_else(|| ConvertError::options(misfit()))
    }

    pub(super) fn declared(&self) -> Declared {
        match self {
            Self::Typed(Column::Numerical { scaling, .. }) => Declared::Numerical(*scaling),
            Self::Integers(_) | Self::Digits(_) => Declared::Numerical(Default::default()),
            Self::Typed(Column::Categorical { .. }) => Declared::Categorical,
            Self::Typed(Column::Binary { .. }) => Declared::Binary,
            Self::Tags { .. } => Declared::Tags,
            Self::Typed(_) | Self::Text(_) => Declared::Nothing,
        }
    }

    pub(super) fn spell(&self, name: String, job: &Job<'_>) -> Result<RawColumn> {
        let mut column = ColumnWriter::new(job);
        match self {
            Self::Typed(Column::Numerical { values, .. }) => {
                (0..).zip(values).try_for_each(|(row, &value)| column.real(row, value))
            }
            Self::Typed(Column::Categorical { codes, labels }) => {
                (0..).zip(codes).try_for_each(|(row, &code)| column.text(row, label(labels, code)))
            }
            Self::Typed(Column::Binary { holders }) => {
                holders.iter().try_for_each(|&row| column.text(row, "1"))
            }
            Self::Typed(_) => Ok(()),
            Self::Integers(values) => {
                (0..).zip(values).try_for_each(|(row, &value)| column.integer(row, value))
            }
            Self::Text(cells) | Self::Digits(cells) => {
                (0..).zip(cells.iter()).try_for_each(|(row, cell)| column.text(row, cell))
            }
            Self::Tags { rows, tags } => {
                rows.iter().zip(tags.iter()).try_for_each(|(&row, tag)| column.text(row, tag))
            }
        }?;
        column.finish(name, self.declared())
    }
}

/// The label of a categorical code; empty for a missing value.
pub(super) fn label(labels: &Strings, code: u32) -> &str {
    code.checked_sub(1).and_then(|index| labels.get(index as usize)).unwrap_or_default()
}
