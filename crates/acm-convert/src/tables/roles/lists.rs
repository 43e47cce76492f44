//! Layouts in which a row is not one edge: lists of neighbours, and edges that take two rows.

use std::collections::{HashMap, HashSet};

use super::evidence::Evidence;
use crate::error::{ConvertError, Result};
use crate::headings;
use crate::tables::sample::{ITEM_END, Sample, starts_like_number, used_width};
use crate::values::split_list;

const SEPARATORS: [char; 6] = ['|', ';', ',', '\n', ' ', '/'];
/// The interactions that Cytoscape's manual suggests.
const SIF_TYPES: [&str; 9] = ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts"];
const EDGE_WORDS: [&str; 8] =
    ["edge", "link", "tie", "pair", "dyad", "relation", "connection", "interaction"];

/// The ids in a cell that lists them.
pub(in crate::tables) fn items(cell: &str, separator: char) -> Box<dyn Iterator<Item = &str> + '_> {
    match separator {
        ITEM_END => Box::new(cell.split(ITEM_END).filter(|item| !item.is_empty())),
        _ => {
            // Python writes a tuple so, and R a vector.
            let inside = cell
                .strip_prefix('c')
                .unwrap_or(cell)
                .strip_prefix('(')
                .and_then(|rest| rest.strip_suffix(')'));
            Box::new(split_list(inside.filter(|_| separator == ',').unwrap_or(cell), Some(separator)))
        }
    }
}

/// What separates the targets in a cell, if the pieces are nodes and the whole cells are not.
pub(super) fn separator(
    evidence: &Evidence<'_>,
    [source, target]: [usize; 2],
    is_asked: bool,
) -> Option<char> {
    let cells = &evidence.profile(target).values;
    if cells.iter().any(|cell| cell.ends_with(ITEM_END)) {
        return Some(ITEM_END);
    }
    let sources = &evidence.profile(source).values;
    let is_bracketed =
        !cells.is_empty() && cells.iter().all(|cell| cell.starts_with('[') && cell.ends_with(']'));
    let mut present =
        SEPARATORS.into_iter().filter(|&separator| cells.iter().any(|cell| cell.contains(separator)));
    let evident = present.clone().find(|&separator| {
        let lists: Vec<&str> = cells.iter().copied().filter(|cell| items(cell, separator).nth(1).is_some()).collect();
        let pieces: HashSet<&str> = lists.iter().flat_map(|cell| items(cell, separator)).collect();
        let listed = evidence.listed.among(pieces.iter().chain(&lists).copied());
        let is_node = |id: &&&str| sources.contains(**id) || listed.contains(**id);
        let known = pieces.iter().filter(|id| is_node(id) || cells.contains(**id)).count();
        // Beyond the sample, pieces that are spelled like the sources must do.
        let is_plain = |id: &&str| !id.contains(SEPARATORS);
        let are_like_sources = matches!(separator, '|' | ';')
            && sources.iter().all(is_plain)
            && 2 * lists.len() > cells.len()
            && (known > 0 || !evidence.sample.is_whole);
        // `1,234` is one id beside the source `1`.
        let is_list = |cell: &&str| separator != ',' || !matches!(cell.rsplit_once(','), Some((_, last)) if last.len() == 3 && starts_like_number(last));
        !evidence.profile(target).is_dated && !lists.iter().any(|cell| is_node(&cell))
            && (2 * known > pieces.len() || are_like_sources)
            && (lists.iter().any(is_list) || pieces.iter().all(|id| is_node(&id)))
    });
    let is_demanded = is_asked || (is_bracketed && !sources.iter().any(|cell| cell.starts_with('[')));
    evident.or_else(|| is_demanded.then(|| present.next().unwrap_or(',')))
}

/// In a table with a row for each node, the column of ids and the one that lists other nodes.
pub(super) fn column_of_lists(evidence: &Evidence<'_>) -> Result<Option<[usize; 2]>> {
    let lists_nodes = |&[source, column]: &[usize; 2]| {
        separator(evidence, [source, column], false).is_some_and(|separator| {
            let nodes = &evidence.profile(source).values;
            let pieces: HashSet<&str> =
                evidence.cells(column).flat_map(|cell| items(cell, separator)).collect();
            // Numbered tags are among the ids too, but only among the first.
            2 * pieces.intersection(nodes).count() > pieces.len().max(nodes.len())
        })
    };
    let keys = evidence.candidates().take(2).filter(|&column| evidence.is_key(column));
    let mut found = keys
        .flat_map(|source| {
            evidence.candidates().filter(move |&column| column != source).map(move |column| [source, column])
        })
        .filter(lists_nodes);
    match (found.next(), found.next()) {
        (Some(one), Some(other)) => {
            let [one, other] = [one, other].map(|[source, target]| evidence.flags(source, &[target]));
            Err(ConvertError::ambiguous("more than one column lists other nodes")
                .remedy(format!("choose with {one} or with {other}")))
        }
        (one, _) => Ok(one),
    }
}

/// Rows of many lengths that each start with another node.
pub(super) fn is_adjacency_list(sample: &Sample) -> bool {
    let widths: HashSet<usize> = sample.rows.iter().map(|row| used_width(row)).collect();
    let is_data =
        |cell: &String| cell.starts_with(['{', '#']) || (starts_like_number(cell) && cell.contains('.'));
    let has_data = sample.rows.iter().any(|row| row.iter().skip(2).any(is_data));
    widths.len() >= 3 && !has_data && sample.is_distinct(0, 0)
}

/// Rows of a node, one of a few words that are no nodes, and further nodes.
pub(super) fn is_sif(evidence: &Evidence<'_>) -> bool {
    let widths: HashSet<usize> = evidence.sample.rows.iter().map(|row| used_width(row)).collect();
    // A fourth cell in every row is a weight or a time.
    if evidence.names.len() < 3 || widths.contains(&2) || (widths.len() == 1 && !widths.contains(&3)) {
        return false;
    }
    let (types, targets) = (evidence.profile(1), evidence.profile(2));
    let are_types = !types.values.is_empty()
        && types.values.iter().all(|cell| cell.starts_with(char::is_alphabetic))
        && evidence.shared(0, 1) + evidence.shared(1, 2) == 0
        && !evidence.is_known(1);
    let is_usual = types.values.iter().all(|cell| SIF_TYPES.contains(cell));
    let are_nodes = match targets.is_numeric {
        true => evidence.are_alike(0, 2) && (evidence.is_varied(2) || types.values.len() == 1),
        false => evidence.shared(0, 2) > 0 || evidence.is_known(2),
    };
    are_types && !targets.is_measured && (is_usual || (are_nodes && types.values.len() < types.filled.max(2)))
}

/// The column of an edge's key and that of its nodes, if each key has two rows and is no node itself.
pub(super) fn paired_rows(evidence: &Evidence<'_>) -> Option<[usize; 2]> {
    const LEAST_ROWS: usize = 6;
    let pairs_up = |&column: &usize| {
        let mut counts: HashMap<&str, usize> = HashMap::new();
        evidence.cells(column).for_each(|cell| *counts.entry(cell).or_default() += 1);
        // The sample may end between two rows, or before any second one.
        let odd = counts.values().filter(|&&count| count != 2).count();
        counts.values().all(|&count| count <= 2)
            && odd <= usize::from(!evidence.sample.is_whole)
            && counts.len() > odd
    };
    let key = evidence.candidates().take(3).find(pairs_up).filter(|_| evidence.rows() >= LEAST_ROWS)?;
    let others = || {
        evidence.candidates().filter(|&column| {
            column != key
                && evidence.distinct(column) > 2
                && (evidence.may_hold_ids(column) || evidence.names[column] == "value")
        })
    };
    let node = others().find(|&column| evidence.is_known(column)).or_else(|| others().next())?;
    let name = headings::plain(&evidence.names[key]);
    let is_called_so = EDGE_WORDS.iter().any(|word| name.starts_with(word));
    let has_roles = evidence.candidates().any(|column| {
        let roles: Vec<String> =
            evidence.profile(column).values.iter().map(|&role| role.to_owned()).collect();
        roles.len() == 2 && headings::named_ends(&roles).is_some()
    });
    let is_no_node = evidence.is_known(node) && !evidence.is_known(key);
    let has_other_end = others()
        .any(|column| column != node && evidence.is_varied(column) && evidence.are_alike(node, column));
    ((is_called_so || has_roles || (is_no_node && evidence.rows() > 2 * LEAST_ROWS)) && !has_other_end)
        .then_some([key, node])
}
