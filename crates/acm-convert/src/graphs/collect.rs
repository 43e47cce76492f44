//! Connects a graph file's reader to the pipeline.

use std::collections::VecDeque;
use std::io::{BufReader, Read};
use std::path::Path;

use rayon::prelude::*;

use super::contents::Contents;
use super::edges::EdgeSink;
use super::reader::{Naming, Reader};
use crate::collected::Collected;
use crate::edges::{EdgeList, Memberships, Side};
use crate::error::{ConvertError, Result};
use crate::field::{Cells, Field};
use crate::ids::{BATCH_ROWS, Batch, Id, Interner};
use crate::job::Job;
use crate::nodes::{ColumnWriter, Declared, Join, NodeTable, RawColumn};
use crate::stream::HEAD_BYTES;
use crate::{Ids, headings};

/// The formats whose readers follow [`Edges::side`](super::Edges::side).
const INCIDENCE_FORMATS: [&str; 3] = ["Matrix Market", "NumPy array", "NumPy archive"];

/// Reads the main input, or else a file of node attributes, into `collected`.
pub(crate) fn collect(
    reader: &Reader,
    input: &mut dyn Read,
    path: &Path,
    is_main: bool,
    collected: &mut Collected,
    job: &Job<'_>,
) -> Result<()> {
    if is_main && (!job.options.r#where.is_empty() || job.options.two_mode) {
        let cause = format!("--where and --two-mode apply to a table of edges, but this is {}", reader.name);
        return Err(ConvertError::options(cause).remedy("export its edges as a table"));
    }
    let side = Side::of(job.options).filter(|_| INCIDENCE_FORMATS.contains(&reader.name));
    if is_main && job.options.is_projection() && (side.is_none() || !job.options.link_by.is_empty()) {
        let cause = format!("--project and --link-by name columns of a table, but this is {}", reader.name);
        return Err(ConvertError::options(cause).remedy(match INCIDENCE_FORMATS.contains(&reader.name) {
            true => "say which side holds the nodes with --project rows or --project columns",
            false => "export its edges as a table",
        }));
    }
    let Collected { interner, edges, roster, tables, summary, .. } = collected;
    let mut sink = Sink {
        batch: Batch::default(),
        weights: VecDeque::new(),
        memberships: side.map(|side| (side, Memberships::default())).filter(|_| is_main),
        interner,
        edges,
        job,
    };
    let contents = reader.run(
        &mut BufReader::with_capacity(HEAD_BYTES, input),
        is_main.then_some(&mut sink),
        job.options,
    )?;
    sink.flush()?;
    contents.notes.iter().for_each(|note| summary.note(path, note));
    let mut table = NodeTable { is_own: is_main, ..table_of(contents, path, interner, job)? };
    if is_main {
        roster.is_numbered = reader.naming == Naming::Places && !table.rows.is_empty();
        tables.splice(..0, Some(table).filter(|table| !table.rows.is_empty()));
    } else {
        if reader.naming == Naming::Places || job.options.row_order {
            table.join = Join::RowOrder;
        }
        tables.push(table);
    }
    Ok(())
}

struct Sink<'s> {
    batch: Batch,
    /// Those of the batch, and perhaps of later edges.
    weights: VecDeque<f64>,
    /// In place of the batch, if the edges are the entries of an incidence matrix.
    memberships: Option<(Side, Memberships)>,
    interner: &'s Interner,
    edges: &'s mut EdgeList,
    job: &'s Job<'s>,
}

impl Sink<'_> {
    fn push(&mut self, source: Id<'_>, target: Id<'_>) -> Result<()> {
        if let Some((side, memberships)) = &mut self.memberships {
            let [member, group] = side.orient(source, target);
            memberships.push(member, group);
            return if memberships.len() >= BATCH_ROWS { self.flush() } else { Ok(()) };
        }
        self.batch.push_edge(source, target);
        if self.batch.len() >= 2 * BATCH_ROWS { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        let keys = self.interner.keys(std::mem::take(&mut self.batch))?;
        let weighted = if self.job.options.weight.is_some() { keys.len() / 2 } else { 0 };
        if self.weights.len() < weighted {
            return Err(ConvertError::options("its edges have no weights").remedy("do without --weight"));
        }
        self.edges.push(keys, self.weights.drain(..weighted).collect(), self.job)?;
        if let Some((_, memberships)) = &mut self.memberships {
            self.edges.push_memberships(std::mem::take(memberships), self.interner, self.job)?;
        }
        self.job.check_cancelled()
    }
}

impl EdgeSink for Sink<'_> {
    fn integers(&mut self, edges: &[[i64; 2]]) -> Result<()> {
        edges.iter().try_for_each(|&[source, target]| self.push(Id::Integer(source), Id::Integer(target)))
    }

    fn text(&mut self, source: &str, target: &str) -> Result<()> {
        self.push(Id::parse(source), Id::parse(target))
    }

    fn weight(&mut self, weight: f64, is_entry: bool) {
        self.weights.push_back(weight);
        self.edges.is_matrix |= is_entry;
    }
}

fn table_of(contents: Contents, path: &Path, interner: &Interner, job: &Job<'_>) -> Result<NodeTable> {
    let Contents { ids, lines, labels, fields, .. } = contents;
    let text_bytes = if let Ids::Text(ids) = &ids { ids.text_bytes() } else { 0 };
    let bytes = 16 * ids.len() + text_bytes + fields.iter().map(bytes_of).sum::<usize>();
    let _whole = job.budget.claim(bytes, "a node table that is not delimited text")?;

    let mut table = NodeTable::new(path, job);
    table.memory.grow(4 * ids.len() + 16 * lines.len())?;
    table.rows = ids.keys(interner, job)?;
    table.lines = (0..).zip(lines).collect();
    table.columns = fields.into_par_iter().map(|field| spell(field, job)).collect::<Result<_>>()?;
    table.columns.splice(..0, labels.map(|labels| RawColumn::of_labels(&labels, job)).transpose()?);
    Ok(table)
}

fn bytes_of(field: &Field) -> usize {
    match &field.cells {
        Cells::Text(cells) | Cells::Tags(cells) => 12 * field.rows.len() + cells.text_bytes(),
        Cells::Integers(_) | Cells::Reals(_) | Cells::Codes(_) => 12 * field.rows.len(),
        Cells::Held => 4 * field.rows.len(),
    }
}

fn spell(field: Field, job: &Job<'_>) -> Result<RawColumn> {
    let mut column = ColumnWriter::new(job);
    column.field(0, &field)?;
    let declared = match field.cells {
        Cells::Codes(_) => Declared::Categorical,
        Cells::Held => Declared::Binary,
        Cells::Tags(_) => Declared::Tags,
        _ if headings::is_unnamed(&field.name) => Declared::RowNames,
        Cells::Text(_) => Declared::Text,
        Cells::Integers(_) | Cells::Reals(_) => Declared::Nothing,
    };
    column.finish(field.name, declared)
}
