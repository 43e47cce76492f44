//! Passes over the cells of one column.

use std::path::Path;

use rayon::prelude::*;

use crate::dictionary::hash;
use crate::error::{ConvertError, Result, quoted};
use crate::job::Job;
use crate::nodes::{CELL_END, DROPPED, Declared, NodeTable, RawColumn, SUPERSEDED, Segment};
use crate::values::Markers;

const SAMPLE_CELLS: usize = 500;
/// In fewer cells than this, values that all differ may still be categories.
const LEAST_UNIQUE_CELLS: usize = 8;

/// A column as one table has it.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub table: &'a NodeTable,
    pub column: &'a RawColumn,
}

pub(super) struct Cells<'a> {
    pub name: String,
    /// At least one.
    pub parts: Vec<Part<'a>>,
    pub markers: Markers,
    /// Whether all rows of a node count, rather than one.
    pub unites_rows: bool,
    pub node_count: usize,
    pub job: &'a Job<'a>,
}

/// A cell that is not missing.
#[derive(Clone, Copy)]
pub(super) struct Cell<'t> {
    pub text: &'t str,
    pub node: u32,
    pub row: u32,
}

/// A cell that is remembered for a message.
#[derive(Clone)]
pub(super) struct Witness<'a> {
    pub text: String,
    table: &'a NodeTable,
    row: u32,
}

impl Witness<'_> {
    /// `"abc" on line 7`.
    pub(super) fn describe(&self) -> String {
        format!("{} on {}", quoted(&self.text), self.table.place(self.row))
    }

    pub(super) fn blame(&self, error: ConvertError) -> ConvertError {
        self.table.blame(self.row, error)
    }
}

/// The cells of one segment.
pub(super) struct Scan<'t, 'a> {
    table: &'a NodeTable,
    rest: &'t str,
    /// The rows, unless they are consecutive.
    listed: Option<&'t [u32]>,
    /// The next row, or its index in `listed`.
    next: u32,
    markers: &'t Markers,
    unites_rows: bool,
    /// Whether `NA` has been passed over.
    pub has_na: bool,
}

impl<'a> Scan<'_, 'a> {
    pub(super) fn witness(&self, cell: Cell<'_>) -> Witness<'a> {
        Witness { text: cell.text.to_owned(), table: self.table, row: cell.row }
    }
}

impl<'t> Iterator for Scan<'t, '_> {
    type Item = Cell<'t>;

    #[inline]
    fn next(&mut self) -> Option<Cell<'t>> {
        loop {
            let length = self.rest.bytes().position(|byte| byte == CELL_END as u8)?;
            let text = &self.rest[..length];
            let row = self.listed.map_or(self.next, |rows| rows[self.next as usize]);
            (self.rest, self.next) = (&self.rest[length + 1..], self.next + 1);
            let node = self.table.rows[row as usize];
            if self.markers.is_missing(text) {
                self.has_na |= text == "NA";
            } else if node & SUPERSEDED == 0 || (self.unites_rows && node != DROPPED) {
                return Some(Cell { text, node: node & !SUPERSEDED, row });
            }
        }
    }
}

impl<'a> Cells<'a> {
    pub(super) fn new(name: String, part: Part<'a>, node_count: usize, job: &'a Job<'a>) -> Self {
        let mut markers = Markers::default();
        markers.is_literal = matches!(part.column.declared, Declared::Categorical | Declared::Tags);
        Self { name, parts: vec![part], markers, unites_rows: false, node_count, job }
    }

    pub(super) fn table(&self) -> &'a NodeTable {
        self.parts[0].table
    }

    pub(super) fn path(&self) -> &'a Path {
        &self.table().path
    }

    pub(super) fn declared(&self) -> Declared {
        self.parts[0].column.declared
    }

    fn segments(&self) -> impl Iterator<Item = (&'a NodeTable, &'a Segment)> {
        self.parts
            .iter()
            .flat_map(|&Part { table, column }| column.segments.iter().map(move |segment| (table, segment)))
    }

    pub(super) fn text_bytes(&self) -> usize {
        self.segments().map(|(_, segment)| segment.bits.map_or(segment.span.len(), |count| 2 * count)).sum()
    }

    /// Runs `work` on all segments in parallel, and returns the results in the order of the rows.
    pub(super) fn map<T: Send>(
        &self,
        work: impl Fn(&mut Scan<'_, 'a>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let segments: Vec<_> = self.segments().collect();
        segments
            .into_par_iter()
            .map(|(table, segment)| self.scan(table, segment, self.unites_rows, &work))
            .collect()
    }

    pub(super) fn scan<T>(
        &self,
        table: &'a NodeTable,
        segment: &Segment,
        unites_rows: bool,
        work: impl FnOnce(&mut Scan<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let markers = &self.markers;
        segment.open(self.job, |rest, listed, next| {
            work(&mut Scan { table, rest, listed, next, markers, unites_rows, has_na: false })
        })
    }

    /// The first cells, from which a reading is proposed before all cells confirm it.
    pub(super) fn sample(&self) -> Result<Vec<String>> {
        let mut sample = Vec::new();
        for (table, segment) in self.segments() {
            let room = SAMPLE_CELLS - sample.len();
            if room == 0 {
                break;
            }
            self.scan(table, segment, self.unites_rows, |scan| {
                sample.extend(scan.take(room).map(|cell| cell.text.to_owned()));
                Ok(())
            })?;
        }
        Ok(sample)
    }

    /// Whether two cells differ only as text, as `1.1` and `1.10` do, in a column that starts with numbers.
    pub(super) fn spells_a_number_twice(&self) -> Result<bool> {
        let sample = self.sample()?;
        if 2 * sample.iter().filter(|cell| cell.parse::<f64>().is_ok()).count() <= sample.len() {
            return Ok(false);
        }
        let _memory = self.job.budget.claim(32 * self.node_count, "comparing a column's cells")?;
        let pair = |cell: Cell<'_>| Some((cell.text.parse::<f64>().ok()?.to_bits(), hash(cell.text)));
        let mut pairs = self.map(|scan| Ok(scan.filter_map(pair).collect::<Vec<_>>()))?.concat();
        pairs.par_sort_unstable();
        Ok(pairs.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1))
    }

    /// Whether nine in ten cells or more differ from all the others.
    pub(super) fn is_unique(&self, sample: &[String]) -> Result<bool> {
        if sample.len() < LEAST_UNIQUE_CELLS || !is_mostly_distinct(sample) {
            return Ok(false);
        }
        let _memory = self.job.budget.claim(16 * self.node_count, "comparing a column's cells")?;
        let mut hashes = self.map(|scan| Ok(scan.map(|cell| hash(cell.text)).collect::<Vec<_>>()))?.concat();
        let count = hashes.len();
        hashes.par_sort_unstable();
        hashes.dedup();
        Ok(10 * hashes.len() >= 9 * count)
    }
}

pub(super) fn is_mostly_distinct(sample: &[String]) -> bool {
    3 * sample.iter().collect::<std::collections::HashSet<_>>().len() > 2 * sample.len()
}
