//! Recognises an edge list that lies on its side: a long row of first ends above one of second ends.

use std::collections::HashSet;

use crate::tables::sample::{Sample, starts_like_number, used_width};
use crate::{Options, headings};

/// Shorter rows may be two edges with their further columns.
const LEAST_EDGES: usize = 8;
/// Rows with fewer different cells are flags or codes.
const LEAST_NODES: usize = 4;

/// The rows that are really columns: two of ends, and perhaps one of weights.
pub(in crate::tables) fn sideways<'s>(sample: &'s Sample, options: &Options) -> Option<Vec<&'s [String]>> {
    let is_open = options.input_format.is_none() && options.source.is_none() && options.target.is_none();
    let top = sample.header.get(1..).filter(|_| is_open && sample.is_whole)?;
    // As pandas, R and Polars head the columns of a bare array.
    let counts = |first: usize| {
        let digits = top.iter().map(|name| name.trim_start_matches(|c: char| !c.is_ascii_digit()));
        (first..).zip(digits).all(|(number, digits)| digits == number.to_string())
    };
    let has_header = sample.rows.len() > 2 && (0..=2).any(counts);
    let rows = &sample.rows[usize::from(has_header)..];
    let has_index = has_header && headings::is_unnamed(&sample.header[0]) && starts_like_number(&rows[0][0]);
    let rows: Vec<&[String]> =
        rows.iter().map(|row| row.get(has_index.into()..used_width(row))).collect::<Option<_>>()?;
    let ([sources, targets] | [sources, targets, _]) = rows[..] else { return None };
    let [ours, theirs] = [sources, targets].map(HashSet::<&String>::from_iter);
    let are_ends = ours.union(&theirs).count() >= LEAST_NODES
        && !ours.is_disjoint(&theirs)
        && ours.len().min(theirs.len()) < sources.len()
        && sources.iter().zip(targets).filter(|(source, target)| source == target).count()
            < sources.len() / 4;
    (are_ends && sources.len() >= LEAST_EDGES && rows.iter().all(|row| row.len() == sources.len()))
        .then_some(rows)
}
