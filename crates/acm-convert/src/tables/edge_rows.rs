//! Turns a block of the main table's rows into edges.

use std::borrow::Cow;

use acm_graph::Strings;

use super::filter::Filter;
use super::missing_ends::MissingEnds;
use super::roles::{EdgeLayout, Ends, Entry, Matrix, Shape, items};
use super::sample::{used_width, wrong_width};
use super::table::Block;
use super::ties::Tally;
use super::weights::Weights;
use crate::edges::weight;
use crate::error::{ConvertError, Result, quoted};
use crate::headings;
use crate::ids::{Batch, Id};
use crate::wording::Skipped;

pub(super) struct Parser<'s> {
    pub layout: &'s EdgeLayout,
    /// The first row as it stands, if it is a header that may recur.
    pub header: Option<Vec<String>>,
    /// Beyond a header's columns, a cell means that a delimiter inside an id has shifted the row.
    pub widest: usize,
    pub filter: Filter,
    pub weights: Weights,
    /// Cells that stand for no node, or for no entry of a matrix.
    pub markers: MissingEnds,
    /// The columns to tally.
    pub watched: Vec<usize>,
}

/// What a block holds.
#[derive(Default)]
pub(super) struct Parsed {
    /// Both ends of each edge. In a matrix without ids down its side, the first is the row within the block.
    /// With two rows for each edge, there is one end for each of `edge_keys`.
    pub ends: Batch,
    pub edge_keys: Strings,
    /// One for each edge, if they are asked for.
    pub weights: Vec<f64>,
    /// The nodes that have a row of their own.
    pub listed: Batch,
    /// The nodes that name no neighbour.
    pub mentioned: Batch,
    pub counts: Counts,
}

#[derive(Default)]
pub(super) struct Counts {
    pub matrix_rows: usize,
    pub missing_entries: u64,
    /// Whether a matrix has entries other than 0 and 1 that went unused.
    pub has_unused_values: bool,
    pub filtered: u64,
    pub comments: Skipped,
    pub headers: Skipped,
    pub incomplete: Skipped,
    /// The latest cell that was taken for a missing end though it is not empty.
    pub marker: Option<String>,
    /// One for each watched column.
    pub tallies: Vec<Tally>,
}

impl Counts {
    #[cold]
    fn note_marker(&mut self, cell: &str) {
        cell.clone_into(self.marker.get_or_insert_default());
    }

    /// Adds those of a block that follows `lines` lines.
    pub(super) fn merge(&mut self, block: Self, lines: u64) {
        self.matrix_rows += block.matrix_rows;
        self.missing_entries += block.missing_entries;
        self.has_unused_values |= block.has_unused_values;
        self.filtered += block.filtered;
        self.comments.merge(block.comments, lines);
        self.headers.merge(block.headers, lines);
        self.incomplete.merge(block.incomplete, lines);
        self.marker = block.marker.or(self.marker.take());
        self.tallies.resize(block.tallies.len(), Tally::default());
        self.tallies.iter_mut().zip(block.tallies).for_each(|(total, tally)| total.merge(tally));
    }
}

impl Parser<'_> {
    pub(super) fn parse(&self, mut block: Block<'_, '_>) -> Result<Parsed> {
        let room = match &block {
            Block::Text(rows) => rows.text.len() / 6,
            Block::Typed(rows) => 2 * rows.len(),
        };
        let mut parsed = Parsed { ends: Batch::with_capacity(room), ..Parsed::default() };
        parsed.counts.tallies = vec![Tally::default(); self.watched.len()];
        let plain = self.plain_ends();
        if let (Block::Typed(rows), Some(ends)) = (&block, plain)
            && let [Some(sources), Some(targets)] = ends.map(|end| rows.integers(end))
            && let Some(weights) = self.weights.of_batch(rows)
        {
            parsed.weights = weights;
            sources
                .iter()
                .zip(targets)
                .for_each(|(&u, &v)| parsed.ends.push_edge(Id::Integer(u), Id::Integer(v)));
            for (tally, &column) in parsed.counts.tallies.iter_mut().zip(&self.watched) {
                rows.field(column).into_iter().for_each(|field| tally.add_field(field, rows.len()));
            }
            return Ok(parsed);
        }
        let mut cells = Vec::new();
        loop {
            if let (Block::Text(rows), Some([0, 1])) = (&mut block, plain) {
                while let Some(([source, target], rest)) = rows.next_plain(self.widest) {
                    parsed.ends.push_edge(Id::Integer(source), Id::Integer(target));
                    if let Some(column) = self.weights.column() {
                        let cell = String::from_utf8_lossy(rows.further_cell(rest, column.index - 2));
                        parsed
                            .weights
                            .push(column.parse(cell.trim()).map_err(|error| error.at_line(rows.lines))?);
                    }
                    for (tally, column) in parsed.counts.tallies.iter_mut().zip(&self.watched) {
                        tally.add(rows.further_cell(rest, column - 2));
                    }
                }
            }
            let Some(line) = block.next(&mut cells)? else { break };
            self.row(&cells, line, &mut parsed).map_err(|error| error.at_line(line))?;
        }
        if let Block::Text(rows) = block {
            parsed.counts.comments = rows.comments;
        }
        Ok(parsed)
    }

    /// The columns of the ends, if two integers there are an edge without further ado.
    fn plain_ends(&self) -> Option<[usize; 2]> {
        let Shape::Pairs { ends, separator: None, prefix: None } = &self.layout.shape else { return None };
        let has_numeric_marker =
            self.markers.cells.iter().any(|marker| matches!(Id::parse(marker), Id::Integer(_)));
        (ends.targets.len() == 1
            && self.filter.is_empty()
            && !has_numeric_marker
            && !matches!(self.weights, Weights::Keyed(_)))
        .then(|| [ends.source, ends.targets[0]])
    }

    #[inline]
    fn row(&self, cells: &[Cow<'_, str>], line: u64, parsed: &mut Parsed) -> Result<()> {
        if self.header.as_ref().is_some_and(|header| header == cells) {
            parsed.counts.headers.add(line);
            return Ok(());
        }
        if used_width(cells) > self.widest {
            return Err(wrong_width(used_width(cells), self.widest));
        }
        if !self.filter.keeps(cells)? {
            parsed.counts.filtered += 1;
            return Ok(());
        }
        match &self.layout.shape {
            Shape::Pairs { ends, separator, prefix } => {
                self.pairs(ends, *separator, prefix.as_deref(), cells, line, parsed)
            }
            Shape::Matrix(matrix) => self.matrix_row(matrix, cells, parsed),
            Shape::Sif => self.list(cells, 2, parsed),
            Shape::AdjacencyList | Shape::NodeTable => self.list(cells, 1, parsed),
            Shape::PairedRows { key, node } => {
                let [key, node] = [key, node].map(|&column| cells.get(column).map_or("", AsRef::as_ref));
                if key.is_empty() || self.is_missing(node, &mut parsed.counts) {
                    parsed.counts.incomplete.add(line);
                } else {
                    parsed.edge_keys.push(key);
                    parsed.ends.push(Id::parse(node));
                }
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn is_missing(&self, cell: &str, counts: &mut Counts) -> bool {
        let is_marker = self.markers.contains(cell);
        if is_marker {
            counts.note_marker(cell);
        }
        is_marker || cell.is_empty()
    }

    #[inline]
    fn pairs(
        &self,
        ends: &Ends,
        separator: Option<char>,
        prefix: Option<&str>,
        cells: &[Cow<'_, str>],
        line: u64,
        parsed: &mut Parsed,
    ) -> Result<()> {
        let is_single = ends.targets.len() == 1 && separator.is_none();
        if is_single && cells.len() <= ends.source.max(ends.targets[0]) {
            let remedy =
                "complete or remove it; if rows list a node's neighbours, pass --input-format adjacency-list";
            let cause = format!("the row {} lacks an end of its edge", quoted(&cells.join(" ")));
            return Err(ConvertError::malformed(cause).remedy(remedy));
        }
        let cell = |column: usize| cells.get(column).map_or("", AsRef::as_ref);
        if self.is_missing(cell(ends.source), &mut parsed.counts) {
            parsed.counts.incomplete.add(line);
            return Ok(());
        }
        let (source, before) = (Id::parse(cell(ends.source)), parsed.ends.len());
        let mut tie = |target: &str| match prefix {
            _ if self.is_missing(target, &mut parsed.counts) => {}
            Some(prefix) => parsed.ends.push_edge(source, Id::Text(&format!("{prefix}{target}"))),
            None => parsed.ends.push_edge(source, Id::parse(target)),
        };
        for &column in &ends.targets {
            match separator {
                Some(separator) => items(cell(column), separator).for_each(&mut tie),
                None => tie(cell(column)),
            }
        }
        if parsed.ends.len() > before {
            if let Some(weight) = self.weights.of_row(cells)? {
                parsed.weights.resize(parsed.ends.len() / 2, weight);
            }
            let tallies = parsed.counts.tallies.iter_mut().zip(&self.watched);
            tallies.for_each(|(tally, &column)| tally.add(cell(column).as_bytes()));
        } else if is_single {
            parsed.counts.incomplete.add(line);
        } else {
            parsed.mentioned.push(source);
        }
        Ok(())
    }

    /// A node, and its neighbours from column `first` on.
    fn list(&self, cells: &[Cow<'_, str>], first: usize, parsed: &mut Parsed) -> Result<()> {
        let node = match row_node(cells)? {
            // As in `ann: bo cy`.
            Id::Text(id) if first == 1 && id.len() > 1 => Id::parse(id.strip_suffix(':').unwrap_or(id)),
            node => node,
        };
        if first == 1 { &mut parsed.listed } else { &mut parsed.mentioned }.push(node);
        for neighbor in cells.iter().skip(first) {
            if !self.is_missing(neighbor, &mut parsed.counts) {
                parsed.ends.push_edge(node, Id::parse(neighbor));
            }
        }
        Ok(())
    }

    fn matrix_row(&self, matrix: &Matrix, cells: &[Cow<'_, str>], parsed: &mut Parsed) -> Result<()> {
        let mut node = Id::Integer(parsed.counts.matrix_rows as i64);
        if matrix.has_totals && headings::is_total(&cells[0]) {
            return Ok(());
        }
        if matrix.has_side {
            node = row_node(cells)?;
            parsed.listed.push(node);
        }
        parsed.counts.matrix_rows += 1;
        for (id, cell) in matrix.ids.iter().zip(cells.iter().skip(matrix.start)) {
            let is_marked = self.markers.contains(cell);
            match if is_marked { Some(Entry::Missing) } else { Entry::parse(cell) } {
                Some(Entry::Value(0.0)) => {}
                Some(Entry::Value(value)) => {
                    parsed.ends.push_edge(node, Id::parse(id));
                    match self.weights {
                        Weights::Entries => parsed.weights.push(weight::checked(value, weight::correct_it)?),
                        _ => parsed.counts.has_unused_values |= value != 1.0,
                    }
                }
                Some(Entry::Missing) => parsed.counts.missing_entries += u64::from(!cell.is_empty()),
                None => {
                    let cause = format!("the matrix entry {} is not a number", quoted(cell));
                    return Err(ConvertError::malformed(cause)
                        .remedy("write 0 where there is no edge, or name it with --missing"));
                }
            }
        }
        Ok(())
    }
}

fn row_node<'c>(cells: &'c [Cow<'_, str>]) -> Result<Id<'c>> {
    match cells.first().filter(|cell| !cell.is_empty()) {
        Some(cell) => Ok(Id::parse(cell)),
        None => Err(ConvertError::malformed("the row does not start with a node").remedy("give it an id")),
    }
}
