//! What the main input's first rows tell the readers of the node tables.

use std::collections::HashSet;

use super::ends::Ends;
use crate::tables::table::Table;
use crate::{Options, headings};

#[derive(Default)]
pub(crate) struct EdgeHints {
    /// The sampled cells that are not numbers. If this is an edge list, its ids are among them.
    pub(in crate::tables) words: HashSet<String>,
    pub is_konect: bool,
    /// The kind of node at the second end, if it is numbered apart from the first.
    pub(in crate::tables) second_kind: Option<String>,
}

impl EdgeHints {
    pub(crate) fn of(table: &Table<'_>, options: &Options) -> Self {
        let sample = &table.sample;
        let cells = sample.rows.iter().skip(1).flatten();
        let ends = Ends::by_name(sample, &sample.header, options).ok();
        Self {
            words: cells.filter(|cell| !cell.is_empty() && cell.parse::<f64>().is_err()).cloned().collect(),
            is_konect: sample.konect.is_some(),
            second_kind: ends.and_then(|ends| second_kind(&sample.header, &ends, options)),
        }
    }
}

/// The space of ids in a Neo4j heading such as `:END_ID(Movie)`.
pub(super) fn id_space(name: &str) -> Option<&str> {
    name.split_once("ID(").filter(|(before, _)| before.contains(':'))?.1.split(')').next()
}

/// What the second ends are, if the user or Neo4j's headings say that they differ from the first.
pub(super) fn second_kind(names: &[String], ends: &Ends, options: &Options) -> Option<String> {
    let (source, target) = (&names[ends.source], &names[ends.targets[0]]);
    match [source, target].map(|name| id_space(name)) {
        [Some(first), Some(second)] if first != second => Some(second.to_owned()),
        _ => options.two_mode.then(|| target.clone()),
    }
}

/// Whether a node table's column of ids is named after this kind.
pub(super) fn is_of_kind(name: &str, kind: &str) -> bool {
    headings::plain(id_space(name).unwrap_or(name)) == headings::plain(kind)
}
