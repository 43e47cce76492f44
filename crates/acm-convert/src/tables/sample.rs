//! The first rows of a table, from which its layout is worked out.

use std::collections::{BTreeMap, HashSet};

use super::lookalikes::Konect;
use crate::error::{ConvertError, Result, quoted};
use crate::headings;
use crate::wording::counted;

pub(super) const SAMPLE_ROWS: usize = 1000;
pub(super) const SAMPLE_CELLS: usize = 200_000;
/// Stands between the items of a typed list when it is spelled as one cell.
pub(super) const ITEM_END: char = '\u{1f}';

#[derive(Default)]
pub(super) struct Sample {
    /// From the header or, without one, the first row of data. No row is empty.
    pub rows: Vec<Vec<String>>,
    /// The first row as column names, with a nameless column in front if the rows have names, as R's do.
    pub header: Vec<String>,
    /// The cells of the comment just above the rows, which may be a header.
    pub comment: Vec<String>,
    /// The rows above them that were skipped.
    pub titles: Vec<Vec<String>>,
    /// Whether there are no other rows.
    pub is_whole: bool,
    /// Whether the source names its columns apart from the data, so that the first row is a header for sure.
    pub is_typed: bool,
    /// How many of the first columns are the index of a typed source, which positions do not count.
    pub index_columns: usize,
    /// Whether runs of spaces separate the cells, so that none can be empty.
    pub is_spaced: bool,
    pub konect: Option<Konect>,
    /// The format that is not read and that this looks like.
    pub other_format: Option<&'static str>,
}

impl Sample {
    /// The commonest number of cells in a row.
    pub(super) fn width(&self) -> usize {
        commonest(self.rows.iter().map(Vec::len)).0
    }

    /// One column's cells from row `first` on.
    pub(super) fn column(&self, index: usize, first: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().skip(first).map(move |row| row.get(index).map_or("", String::as_str))
    }

    pub(super) fn is_distinct(&self, index: usize, first: usize) -> bool {
        let mut seen = HashSet::new();
        self.column(index, first).all(|cell| !cell.is_empty() && seen.insert(cell))
    }

    /// Whether the first row has a word above a column of numbers.
    pub(super) fn has_word_above_numbers(&self, index: usize) -> bool {
        let mut below = self.column(index, 1).filter(|cell| !cell.is_empty()).peekable();
        self.column(index, 0).next().is_some_and(|top| !top.is_empty() && !starts_like_number(top))
            && below.peek().is_some()
            && below.all(starts_like_number)
    }

    /// The column that the user has named, or counted from 1.
    pub(super) fn chosen(&self, names: &[String], wanted: &str, flag: &str) -> Result<usize> {
        let position = wanted.parse().ok().filter(|position| (1..=names.len()).contains(position));
        (headings::matches(names, wanted).first().copied())
            .or(position.map(|position| (position - 1 + self.index_columns) % names.len()))
            .ok_or_else(|| headings::unknown_column(names, wanted, flag))
    }

    pub(super) fn titles_note(&self) -> Option<String> {
        let first = quoted(self.titles.first()?.join(" ").trim());
        Some(format!("{} above the table skipped: {first}", counted(self.titles.len(), "line")))
    }
}

/// Whether a cell starts as a number or a date does, and as few column names do.
pub(super) fn starts_like_number(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
}

/// How many cells there are, not counting empty ones at the end.
pub(super) fn used_width(cells: &[impl AsRef<str>]) -> usize {
    cells.iter().rposition(|cell| !cell.as_ref().is_empty()).map_or(0, |last| last + 1)
}

/// The commonest value, the greater of a tie, and how often it occurs.
pub(super) fn commonest(values: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).unwrap_or_default()
}

pub(super) fn wrong_width(found: usize, expected: usize) -> ConvertError {
    ConvertError::malformed(format!(
        "this row has {}, but the table has {expected}",
        counted(found, "column")
    ))
    .remedy("put quotes around a value that contains the delimiter, or name the delimiter with --delimiter")
}
