//! Recognises an adjacency matrix, with or without ids along its top and down its side.

use std::collections::HashSet;

use crate::headings;
use crate::tables::sample::{Sample, starts_like_number, used_width};
use crate::values::{is_blank, truth};

/// A smaller square of numbers may as well be a short edge list.
const LEAST_SIDE: usize = 4;

pub(in crate::tables) struct Matrix {
    /// The node of each column of entries.
    pub ids: Vec<String>,
    pub has_header: bool,
    /// The first column of entries.
    pub start: usize,
    /// Whether the first column holds each row's node. If not, row `i` is the node of column `i`.
    pub has_side: bool,
    /// Whether the file gives no ids at all.
    pub is_numbered: bool,
    /// Whether a column of totals follows the entries. A row of totals may then end the matrix.
    pub has_totals: bool,
}

/// What a cell of a matrix, or of a column of ties, says about its pair.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::tables) enum Entry {
    Missing,
    Value(f64),
}

impl Entry {
    #[inline]
    pub(in crate::tables) fn parse(cell: &str) -> Option<Self> {
        match cell {
            "0" => return Some(Self::Value(0.0)),
            "" => return Some(Self::Missing),
            "1" | "x" | "X" => return Some(Self::Value(1.0)),
            _ => {}
        }
        let number = cell
            .parse()
            .or_else(|_| cell.replace(',', ".").parse())
            .ok()
            .filter(|number: &f64| !number.is_nan());
        (number.or_else(|| truth(cell).map(f64::from)).map(Self::Value))
            .or_else(|| is_blank(cell).then_some(Self::Missing))
    }
}

impl Matrix {
    /// With `is_asked`, the user has said that it is a matrix, and only its labels are in question.
    pub(super) fn find(sample: &Sample, is_asked: bool) -> Option<Self> {
        let found = Self::labelled(sample)
            .or_else(|| Self::unlabelled(sample, is_asked))
            .or_else(|| Self::ragged(sample));
        let top = || sample.header[1..used_width(&sample.header).max(1)].to_vec();
        found.or_else(|| is_asked.then(|| Self::with_side(top(), true)))
    }

    fn with_side(ids: Vec<String>, has_header: bool) -> Self {
        Self { ids, has_header, start: 1, has_side: true, is_numbered: false, has_totals: false }
    }

    /// Ids down the side, and along the top the same ids, other names for them, or nothing.
    fn labelled(sample: &Sample) -> Option<Self> {
        let (header, below) = (&sample.header, &sample.rows[1..]);
        if below.len() < 2 || !below.iter().all(|row| are_entries(&row[1..])) || !sample.is_distinct(0, 1) {
            return None;
        }
        let side = |first| Vec::from_iter(sample.column(0, first).map(str::to_owned));
        let lacks_corner = below.iter().all(|row| row.len() == header.len() + 1);
        let top = &header[usize::from(!lacks_corner)..used_width(header).max(1)];
        // R puts an X before a name that is a number.
        let unprefixed =
            || top.iter().map(|id| Some(id.strip_prefix('X')?.to_owned())).collect::<Option<Vec<_>>>();
        let has_corner = lacks_corner || !starts_like_number(&header[0]);
        for ids in [Some(top.to_vec()), unprefixed()].into_iter().flatten().filter(|_| has_corner) {
            let known: HashSet<&String> = ids.iter().collect();
            let is_in_order =
                below.len() <= ids.len() && below.iter().zip(&ids).all(|(row, id)| row[0] == *id);
            if is_in_order || (below.len() >= LEAST_SIDE && below.iter().all(|row| known.contains(&row[0]))) {
                let has_totals = ids.last().is_some_and(|id| headings::is_total(id))
                    && below.iter().all(|row| ends_in_sum(row));
                let ids = ids[..ids.len() - usize::from(has_totals)].to_vec();
                return Some(Self { has_totals, ..Self::with_side(ids, true) });
            }
        }
        let is_renamed = |((number, top), side): ((usize, &String), &Vec<String>)| {
            let digits = top.trim_start_matches(['V', 'X']);
            headings::plain(top) == headings::plain(&side[0])
                || digits == number.to_string()
                || digits == (number + 1).to_string()
        };
        if sample.is_whole
            && has_corner
            && top.len() == below.len()
            && top.len() >= LEAST_SIDE
            && top.iter().enumerate().zip(below).all(is_renamed)
        {
            return Some(Self::with_side(side(1), true));
        }
        let rows = &sample.rows;
        let is_square = sample.is_whole
            && !sample.is_typed
            && rows.len() >= LEAST_SIDE
            && rows.iter().all(|row| row.len() == rows.len() + 1);
        (is_square && sample.is_distinct(0, 0) && looks_like_ties(rows, 1, rows.len()))
            .then(|| Self::with_side(side(0), false))
    }

    fn unlabelled(sample: &Sample, is_asked: bool) -> Option<Self> {
        let (rows, start) = (&sample.rows, sample.index_columns.min(1));
        let top = sample.rows[0].get(start..)?;
        // A delimiter may end each line.
        let has_last = rows.iter().any(|row| row.last().is_some_and(|cell| !cell.is_empty()));
        let (width, top) = (top.len(), &top[..top.len().saturating_sub(usize::from(!has_last))]);
        let side = top.len();
        let is_square = |rows: &[Vec<String>]| {
            (if sample.is_whole { rows.len() == side } else { rows.len() <= side })
                && rows.iter().all(|row| row.len() == start + width && are_entries(&row[start..]))
                && (is_asked || looks_like_ties(rows, start, side))
        };
        let counts = |first: usize| (first..).zip(top).all(|(number, id)| *id == number.to_string());
        let are_names = top.iter().collect::<HashSet<_>>().len() == side
            && top.iter().all(|id| !id.is_empty())
            && (sample.is_whole || sample.is_typed || counts(0) || counts(1) || !are_entries(top));
        if are_names && (is_asked || headings::named_ends(top).is_none()) && is_square(&rows[1..]) {
            // R and Polars call the columns of a bare matrix V1, V2, ... and column_0, column_1, ...
            let is_bare = ["V1", "column_0", "column_1"].contains(&top[0].as_str());
            let ids = if is_bare { numbers(side) } else { top.to_vec() };
            return Some(Self {
                ids,
                has_header: true,
                start,
                has_side: false,
                is_numbered: is_bare,
                has_totals: false,
            });
        }
        (!sample.is_typed && is_square(rows)).then(|| Self::bare(side, false))
    }

    /// No ids, and rows that leave out their last cells or stand below their count.
    fn ragged(sample: &Sample) -> Option<Self> {
        let has_count = sample.rows[0] == [(sample.rows.len() - 1).to_string()];
        let rows = &sample.rows[usize::from(has_count)..];
        let (side, widest) = (rows.len(), rows.iter().map(Vec::len).max()?);
        let is_triangle =
            (1..).zip(rows).all(|(length, row)| row.len() == length && row.last() == rows[0].last());
        let is_flag =
            |cell: &String| matches!(Entry::parse(cell), Some(Entry::Missing | Entry::Value(0.0 | 1.0)));
        let is_matrix = is_triangle || rows.iter().flatten().all(is_flag) || looks_like_ties(rows, 0, side);
        let is_square = sample.is_whole && !sample.is_typed && side >= LEAST_SIDE && widest == side;
        (is_square && is_matrix && rows.iter().all(|row| are_entries(row)))
            .then(|| Self::bare(side, has_count))
    }

    fn bare(side: usize, has_header: bool) -> Self {
        Self {
            ids: numbers(side),
            has_header,
            start: 0,
            has_side: false,
            is_numbered: true,
            has_totals: false,
        }
    }
}

fn numbers(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

fn ends_in_sum(row: &[String]) -> bool {
    let number =
        |cell: &String| if let Some(Entry::Value(number)) = Entry::parse(cell) { number } else { 0.0 };
    let Some((total, entries)) = row[1..].split_last() else { return false };
    total.is_empty()
        || (entries.iter().map(number).sum::<f64>() - number(total)).abs() <= 1e-3 * number(total).abs()
}

fn are_entries(cells: &[String]) -> bool {
    cells.iter().all(|cell| Entry::parse(cell).is_some())
}

/// Whether the entries, from column `start` on, are all 0 and 1, have one value on the diagonal, or mirror it.
fn looks_like_ties(rows: &[Vec<String>], start: usize, side: usize) -> bool {
    let entry = |row: usize, column: usize| rows[row].get(start + column).and_then(|cell| Entry::parse(cell));
    let places = || (0..rows.len()).flat_map(|row| (0..side).map(move |column| (row, column)));
    let are_flags = places()
        .all(|(row, column)| matches!(entry(row, column), Some(Entry::Missing | Entry::Value(0.0 | 1.0))));
    let has_diagonal = (1..rows.len()).all(|row| entry(row, row) == entry(0, 0));
    let is_symmetric = places()
        .filter(|&(_, column)| column < rows.len())
        .all(|(row, column)| entry(row, column) == entry(column, row));
    match side {
        ..3 => false,
        3 => are_flags && has_diagonal,
        _ => {
            rows.len() > 1
                && places().all(|(row, column)| entry(row, column).is_some())
                && (are_flags || has_diagonal || is_symmetric)
        }
    }
}
