//! A node table between reading and inference: its ids, and its cells as text, column by column.
//!
//! Typed sources are spelled out as text too. One set of rules then decides about every column, which
//! is why a graph gives the same bytes in any format.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use acm_graph::Strings;

use crate::error::{ConvertError, Result};
use crate::field::{Cells, Field};
use crate::ids::Key;
use crate::job::{Blob, Claim, Job};
use crate::stream::utf8;
use crate::{Duplicates, headings};

/// Ends each cell of a [`Segment`], and is never part of one.
pub(crate) const CELL_END: char = '\0';
/// Marks a row in [`NodeTable::rows`] whose node takes its values from another row.
pub(crate) const SUPERSEDED: u32 = 1 << 31;
/// Stands in [`NodeTable::rows`] for a row that is left out.
pub(crate) const DROPPED: u32 = u32::MAX;
/// A [`Repeat`], and the cells of its two rows while they are compared.
const REPEAT_BYTES: usize = 200;
const SEGMENT_BYTES: usize = 1 << 18;

pub(crate) struct NodeTable {
    pub path: PathBuf,
    /// Whether it is part of the main input.
    pub is_own: bool,
    pub join: Join,
    /// Each row's key and, once the nodes are numbered, its node.
    pub rows: Vec<u32>,
    pub columns: Vec<RawColumn>,
    /// The decimal mark that the file as a whole shows.
    pub decimal: Option<char>,
    /// The marks that leave a number such as `1.234` in doubt here.
    pub doubtful_marks: &'static [char],
    /// `(row, line)` wherever a row is not on the line after the previous one; empty without lines.
    pub lines: Vec<(u32, u64)>,
    pub repeats: Vec<Repeat>,
    /// Whether no earlier table lists any of its nodes.
    pub has_only_new_nodes: bool,
    pub memory: Claim,
}

/// What ties a table's rows to the network's nodes.
pub(crate) enum Join {
    /// Ids that the format, the user or the program has fixed.
    Settled,
    /// Their order. Until they are joined, the rows are numbered from 1.
    RowOrder,
    /// A column that was chosen before the edges were known.
    Proposed(IdColumn),
}

/// The column that [`NodeTable::rows`] was made of.
#[derive(Clone)]
pub(crate) struct IdColumn {
    pub name: String,
    pub declared: Declared,
    /// Its place among the columns.
    pub position: usize,
    /// Its table's place in the summary's inputs.
    pub input: usize,
}

impl IdColumn {
    /// The name as the source has it, where an index has none.
    pub(crate) fn given_name(&self) -> String {
        if self.declared == Declared::RowNames && headings::is_by_position(&self.name) {
            String::new()
        } else {
            self.name.clone()
        }
    }
}

/// A row for a node that an earlier row has listed.
pub(crate) struct Repeat {
    pub earlier: u32,
    pub row: u32,
    pub id: String,
}

pub(crate) struct RawColumn {
    pub name: String,
    pub declared: Declared,
    pub segments: Vec<Segment>,
}

/// What the source says about a column's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Declared {
    Nothing,
    /// Text, which may spell numbers as long as that merges no two values.
    Text,
    /// Lists with this between their items.
    Lists(char),
    Numerical(acm_graph::Scaling),
    Categorical,
    Binary,
    /// Each cell is one tag, and a row can have many cells.
    Tags,
    /// The text to show for each node.
    Label,
    /// The index that pandas and R write beside the data.
    RowNames,
}

/// Consecutive cells of one column.
pub(crate) struct Segment {
    pub text: Arc<Blob<u8>>,
    pub span: Range<usize>,
    pub rows: SegmentRows,
    /// If all cells are 0 or 1, `text` may hold a bit for each, and this is their number.
    pub bits: Option<usize>,
}

impl Segment {
    /// Hands `work` the cells, each with its [`CELL_END`], and their rows: listed, or else from the number on.
    pub(crate) fn open<T>(
        &self,
        job: &Job<'_>,
        work: impl FnOnce(&str, Option<&[u32]>, u32) -> Result<T>,
    ) -> Result<T> {
        job.check_cancelled()?;
        let mut text = job.store.get(&self.text, self.span.clone())?;
        if let Some(count) = self.bits {
            let mut cells = vec![CELL_END as u8; 2 * count];
            (0..count).for_each(|index| cells[2 * index] = b'0' + (text[index / 8] >> (index % 8) & 1));
            text = Cow::Owned(cells);
        }
        match &self.rows {
            SegmentRows::From(first) => work(utf8(&text)?, None, *first),
            SegmentRows::Listed(rows) => work(utf8(&text)?, Some(&job.store.get(rows, 0..rows.len())?), 0),
        }
    }
}

impl RawColumn {
    /// Visits the cells with their rows, for as long as `visit` returns true.
    pub(crate) fn visit(
        &self,
        job: &Job<'_>,
        mut visit: impl FnMut(u32, &str) -> Result<bool>,
    ) -> Result<()> {
        for segment in &self.segments {
            let goes_on = segment.open(job, |text, listed, first| {
                for (index, cell) in (first..).zip(text.split_terminator(CELL_END)) {
                    if !visit(listed.map_or(index, |rows| rows[index as usize]), cell)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            })?;
            if !goes_on {
                break;
            }
        }
        Ok(())
    }

    /// The labels that a source keeps apart from its columns.
    pub(crate) fn of_labels(labels: &Strings, job: &Job<'_>) -> Result<Self> {
        let mut column = ColumnWriter::new(job);
        (0..).zip(labels.iter()).try_for_each(|(row, label)| column.text(row, label))?;
        column.finish("label".into(), Declared::Label)
    }
}

pub(crate) enum SegmentRows {
    From(u32),
    Listed(Blob<u32>),
}

impl NodeTable {
    pub(crate) fn new(path: &Path, job: &Job<'_>) -> Self {
        Self {
            path: path.to_owned(),
            is_own: false,
            join: Join::Settled,
            rows: Vec::new(),
            columns: Vec::new(),
            decimal: None,
            doubtful_marks: &[','],
            lines: Vec::new(),
            repeats: Vec::new(),
            has_only_new_nodes: true,
            memory: job.budget.open("the node table"),
        }
    }

    /// The keys of the rows that are not left out.
    pub(crate) fn keys(&self) -> impl Iterator<Item = Key> + Clone {
        self.rows.iter().copied().filter(|&key| key != DROPPED)
    }

    pub(crate) fn line_of(&self, row: u32) -> Option<u64> {
        let (first, line) =
            self.lines[self.lines.partition_point(|&(first, _)| first <= row).checked_sub(1)?];
        Some(line + u64::from(row - first))
    }

    /// `line 7`, or `row 6` in a source without lines.
    pub(crate) fn place(&self, row: u32) -> String {
        self.line_of(row).map_or_else(|| format!("row {}", row + 1), |line| format!("line {line}"))
    }

    pub(crate) fn blame(&self, row: u32, error: ConvertError) -> ConvertError {
        self.line_of(row).into_iter().fold(error.in_file(&self.path), ConvertError::at_line)
    }

    /// Finds the rows that repeat a node. Of the `node_count` nodes so far, `known` came before this table.
    pub(crate) fn settle_rows(
        &mut self,
        known: usize,
        node_count: usize,
        duplicates: Duplicates,
        id: impl Fn(u32) -> String,
    ) -> Result<()> {
        if node_count - known == self.rows.len() {
            return Ok(());
        }
        self.has_only_new_nodes = self.rows.iter().all(|&node| node as usize >= known);
        let mut chosen = vec![u32::MAX; node_count];
        for row in 0..self.rows.len() as u32 {
            let node = self.rows[row as usize];
            let Some(&earlier) = chosen.get(node as usize) else { continue };
            if earlier == u32::MAX {
                chosen[node as usize] = row;
                continue;
            }
            self.repeats.push(Repeat { earlier, row, id: id(node) });
            let (kept, dropped) =
                if duplicates == Duplicates::Last { (row, earlier) } else { (earlier, row) };
            chosen[node as usize] = kept;
            self.rows[dropped as usize] |= SUPERSEDED;
            self.memory.grow(REPEAT_BYTES)?;
        }
        Ok(())
    }
}

/// Builds a column from cells that come one at a time, by ascending row.
pub(crate) struct ColumnWriter<'j> {
    job: &'j Job<'j>,
    segments: Vec<Segment>,
    text: String,
    rows: Vec<u32>,
    stored_bytes: usize,
}

impl<'j> ColumnWriter<'j> {
    pub(crate) fn new(job: &'j Job<'j>) -> Self {
        Self { job, segments: Vec::new(), text: String::new(), rows: Vec::new(), stored_bytes: 0 }
    }

    pub(crate) fn text(&mut self, row: u32, cell: &str) -> Result<()> {
        match cell.contains(CELL_END) {
            true => self.text.push_str(cell.replace(CELL_END, " ").trim()),
            false => self.text.push_str(cell.trim()),
        }
        self.end_cell(row)
    }

    fn end_cell(&mut self, row: u32) -> Result<()> {
        self.text.push(CELL_END);
        self.rows.push(row);
        if self.text.len() >= SEGMENT_BYTES { self.flush() } else { Ok(()) }
    }

    pub(crate) fn integer(&mut self, row: u32, cell: i64) -> Result<()> {
        self.text.push_str(itoa::Buffer::new().format(cell));
        self.end_cell(row)
    }

    /// The spelling reads back as the same double.
    pub(crate) fn real(&mut self, row: u32, cell: f64) -> Result<()> {
        self.text(row, ryu::Buffer::new().format(cell))
    }

    /// Adds a field whose rows are counted from `first`.
    pub(crate) fn field(&mut self, first: u32, field: &Field) -> Result<()> {
        let mut rows = field.rows.iter().map(|row| first + row);
        match &field.cells {
            Cells::Text(cells) | Cells::Tags(cells) => {
                rows.zip(cells.iter()).try_for_each(|(row, cell)| self.text(row, cell))
            }
            Cells::Integers(cells) | Cells::Codes(cells) => {
                rows.zip(cells).try_for_each(|(row, &cell)| self.integer(row, cell))
            }
            Cells::Reals(cells) => rows.zip(cells).try_for_each(|(row, &cell)| self.real(row, cell)),
            Cells::Held => rows.try_for_each(|row| self.text(row, "1")),
        }
    }

    /// The size of what has been stored.
    pub(crate) fn stored_bytes(&self) -> usize {
        self.stored_bytes
    }

    fn flush(&mut self) -> Result<()> {
        self.job.check_cancelled()?;
        let (text, rows) = (std::mem::take(&mut self.text), std::mem::take(&mut self.rows));
        let rows = match rows.first() {
            None => return Ok(()),
            Some(&first) if rows.is_sorted_by(|a, b| a + 1 == *b) => SegmentRows::From(first),
            Some(_) => SegmentRows::Listed(self.job.store.put(rows)?),
        };
        let (cells, rest) = text.as_bytes().as_chunks::<2>();
        let is_bit = |cell: &[u8; 2]| matches!(cell, [b'0' | b'1', 0]);
        let bits = (rest.is_empty() && cells.iter().all(is_bit)).then_some(cells.len());
        let pack = |cells: &[[u8; 2]]| cells.iter().rfold(0, |byte, cell| byte << 1 | (cell[0] & 1));
        let bytes = if bits.is_some() { cells.chunks(8).map(pack).collect() } else { text.into_bytes() };
        let span = 0..bytes.len();
        self.stored_bytes +=
            bytes.len() + if let SegmentRows::Listed(rows) = &rows { 4 * rows.len() } else { 0 };
        self.segments.push(Segment { text: Arc::new(self.job.store.put(bytes)?), span, rows, bits });
        Ok(())
    }

    pub(crate) fn finish(mut self, name: String, declared: Declared) -> Result<RawColumn> {
        self.flush()?;
        Ok(RawColumn { name, declared, segments: self.segments })
    }
}
