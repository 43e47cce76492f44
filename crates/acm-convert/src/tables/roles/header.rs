//! Tells whether the first row of a text is a header.

use std::collections::HashSet;

use crate::ids::Interner;
use crate::tables::sample::{Sample, starts_like_number};
use crate::{Options, headings};

/// Fewer rows than this may all have digits by chance.
const LEAST_CODES: usize = 8;
/// A column with no more values than this does not start with another, unless that is its name.
const FEW_VALUES: usize = 2;
/// Words that head a column of ids far more often than they are ids.
const HEADING_WORDS: [&str; 16] = [
    "id",
    "node",
    "name",
    "user",
    "person",
    "friend",
    "member",
    "author",
    "coauthor",
    "actor",
    "contact",
    "neighbor",
    "neighbour",
    "weight",
    "type",
    "label",
];

/// The `interner` holds the node tables' ids.
pub(super) fn of_edges(sample: &Sample, interner: &Interner, options: &Options) -> bool {
    let first = &sample.header[..];
    let cells = &sample.rows[0];
    let others = || sample.rows.iter().filter(|row| *row != cells);
    let recurs = |cell: &String| others().any(|row| row.iter().take(2).any(|other| other == cell));
    let conditions =
        options.r#where.iter().filter_map(|condition| condition.split(['<', '>', '=', '!']).next());
    let targets = options.target.iter().flat_map(|names| names.split(',').chain([names.as_str()]));
    // NetworkX writes `{'weight': 4}` behind every edge.
    let weight = options.weight.as_deref().filter(|_| !cells.iter().any(|cell| cell.starts_with('{')));
    let mut asked = options.source.as_deref().into_iter().chain(weight).chain(targets).chain(conditions);
    let is_asked = asked.any(|name| !starts_like_number(name) && !headings::matches(first, name).is_empty());
    if is_asked || (first[0].is_empty() && first.len() > 2) {
        return true;
    }
    let pair = &cells[..cells.len().min(2)];
    if pair.iter().all(|cell| interner.knows_text(cell)) {
        return false;
    }
    if let Some(ends) = headings::named_ends(first) {
        return !ends.iter().all(|&end| recurs(&first[end]));
    }
    if pair.iter().any(|cell| starts_like_number(cell) || recurs(cell) || interner.knows_text(cell)) {
        return false;
    }
    let is_all_words = !cells.iter().any(|cell| starts_like_number(cell));
    let is_numbered = headings::numbered_ends(first).is_some_and(|(_, stem)| {
        let is_alike = |cell: &str| headings::plain(cell).starts_with(&stem);
        let is_word = stem.len() > 3 || ["id", "v"].contains(&stem.as_str());
        is_word && sample.rows.len() > 1 && !sample.column(0, 1).chain(sample.column(1, 1)).any(is_alike)
    });
    let known = sample.column(0, 1).chain(sample.column(1, 1)).filter(|id| interner.knows_text(id)).count();
    let is_heading = |cell: &String| HEADING_WORDS.contains(&headings::plain(cell).trim_end_matches('s'));
    // As `who,whom` above `p01,p02`.
    let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    let is_above_codes = sample.rows.len() > LEAST_CODES
        && !pair.iter().any(|cell| has_digit(cell))
        && sample.column(0, 1).chain(sample.column(1, 1)).all(|id| id.is_empty() || has_digit(id));
    let is_odd_one_out = sample.rows.len() > 2 * LEAST_CODES
        && (sample.column(0, 1).all(|id| interner.knows_text(id))
            || (0..cells.len()).any(|index| {
                let values: HashSet<&str> = sample.column(index, 1).collect();
                values.len() <= FEW_VALUES
                    && !values.contains(cells[index].as_str())
                    && !values.contains("")
                    && cells.len() > 2
            }));
    is_all_words
        && (is_numbered
            || is_above_codes
            || is_odd_one_out
            || (0..cells.len()).any(|index| sample.has_word_above_numbers(index))
            || (known > 0 && known == 2 * (sample.rows.len() - 1))
            || headings::is_id(&first[0])
            || first.iter().filter(|cell| is_heading(cell)).count() >= 2)
}

/// `linked` are some words of the edge list.
pub(super) fn of_nodes(sample: &Sample, linked: &HashSet<String>, options: &Options) -> bool {
    let (first, names) = (&sample.rows[0], &sample.header);
    let is_asked = |name: &String| !starts_like_number(name) && !headings::matches(names, name).is_empty();
    // What pandas calls the columns of a bare array.
    let is_counting =
        first.len() > 2 && first.iter().enumerate().all(|(index, cell)| *cell == index.to_string());
    if options.id.as_ref().is_some_and(is_asked) || names[0].is_empty() || is_counting {
        return true;
    }
    if starts_like_number(&first[0]) && first[0].parse::<f64>().is_ok() || linked.contains(&first[0]) {
        return false;
    }
    let recurs =
        |index: usize| !first[index].is_empty() && sample.column(index, 1).any(|cell| cell == first[index]);
    names.iter().any(|name| headings::is_id(name))
        || (0..first.len()).any(|index| sample.has_word_above_numbers(index))
        || !(0..first.len()).any(|index| starts_like_number(&first[index]) || recurs(index))
}
