//! Works out the header of a node table, and proposes its column of ids.

use std::collections::HashSet;

use super::header;
use super::hints::{EdgeHints, is_of_kind};
use crate::error::{ConvertError, Result};
use crate::nodes::Declared;
use crate::tables::sample::{Sample, starts_like_number};
use crate::{Options, headings};

pub(in crate::tables) struct NodeLayout {
    pub has_header: bool,
    /// Each column's name, and what its heading says about its type.
    pub columns: Vec<(String, Option<Declared>)>,
    /// Whether names were found, be it in a comment.
    pub is_named: bool,
    /// `None` if the rows are joined by their order.
    pub id: Option<usize>,
    /// Whether the user or the format has fixed that.
    pub is_settled: bool,
    pub has_numeric_ids: bool,
    /// What is put before the ids, if they are of the second kind of a two-mode network.
    pub prefix: Option<String>,
}

impl NodeLayout {
    pub(in crate::tables) fn new(sample: &Sample, hints: &EdgeHints, options: &Options) -> Result<Self> {
        if sample.rows.is_empty() {
            return Err(
                ConvertError::malformed("the file has no rows").remedy("leave it out, or export it again")
            );
        }
        let has_header = sample.is_typed
            || options.node_header.unwrap_or_else(|| header::of_nodes(sample, &hints.words, options));
        let is_commented = sample.comment.len() == sample.width()
            && (headings::is_id(&sample.comment[0]) || sample.comment[0] == "index");
        let names = match (has_header, is_commented) {
            (true, _) => sample.header.clone(),
            (false, true) => sample.comment.clone(),
            (false, false) if sample.is_spaced => (0..sample.width()).map(headings::by_position).collect(),
            (false, false) => {
                (0..sample.rows.iter().map(Vec::len).max().unwrap_or(0)).map(headings::by_position).collect()
            }
        };
        let first = usize::from(has_header);
        let neo4j_id =
            names.iter().position(|name| neo4j(name).is_some_and(|(_, kind)| kind.starts_with("ID")));
        let of_kind = hints
            .second_kind
            .as_ref()
            .and_then(|kind| names.iter().take(2).position(|name| is_of_kind(name, kind)));
        let of_kind =
            of_kind.or_else(|| headings::matches(&names, options.project.as_ref()?).first().copied());
        let id = match &options.id {
            _ if options.row_order => None,
            Some(wanted) => Some(sample.chosen(&names, wanted, "--id")?),
            None => {
                Some(neo4j_id.or(of_kind).unwrap_or_else(|| propose_id(sample, &names, first, &hints.words)))
            }
        };
        let words = id.map(|id| {
            sample.column(id, first).filter(|cell| !cell.is_empty() && !starts_like_number(cell)).count()
        });
        let kind =
            hints.second_kind.as_ref().filter(|kind| id.is_some_and(|id| is_of_kind(&names[id], kind)));
        let column = |(index, name): (usize, &String)| {
            let (name, declared) = match neo4j(name).filter(|_| neo4j_id.is_some()) {
                Some(("", "LABEL")) => ("labels", None),
                Some((name, "IGNORE")) => (name, Some(Declared::RowNames)),
                Some((name, kind)) if kind.ends_with("[]") => {
                    (name, Some(Declared::Lists(options.tag_separator.unwrap_or(';'))))
                }
                Some((name, kind)) if kind.eq_ignore_ascii_case("string") => (name, Some(Declared::Text)),
                Some(("", _)) => (name.as_str(), None),
                Some((name, _)) => (name, None),
                None if index == 0 && headings::is_unnamed(name) => (name.as_str(), Some(Declared::RowNames)),
                None => (name.as_str(), None),
            };
            let is_label = id.is_none() && (declared == Some(Declared::RowNames) || headings::is_id(name));
            let name = if name.is_empty() { headings::by_position(index) } else { name.to_owned() };
            (name, if is_label { Some(Declared::Label) } else { declared })
        };
        Ok(Self {
            has_header,
            columns: names.iter().enumerate().map(column).collect(),
            is_named: has_header || is_commented,
            id,
            is_settled: options.id.is_some() || neo4j_id.is_some() || kind.is_some(),
            has_numeric_ids: words.is_some_and(|words| words <= 1) && sample.rows.len() > 2,
            prefix: kind.map(|kind| format!("{kind}:")),
        })
    }
}

/// The name and the type in a heading of Neo4j's bulk import, such as `born:int` or `:ID(Person)`.
fn neo4j(heading: &str) -> Option<(&str, &str)> {
    let (name, kind) = heading.split(['{', '(']).next()?.rsplit_once(':')?;
    let types = "id label ignore int long float double boolean byte short char string point date localtime time \
        localdatetime datetime duration";
    types
        .split(' ')
        .any(|known| known.eq_ignore_ascii_case(kind.trim_end_matches("[]")))
        .then_some((name, kind))
}

/// The column that is named so, unless the edges plainly use another; failing both, the first that can be.
///
/// Once the edges are read, `nodes::id_column` checks this against all of them.
fn propose_id(sample: &Sample, names: &[String], first: usize, linked: &HashSet<String>) -> usize {
    let shared = |index: usize| sample.column(index, first).filter(|&cell| linked.contains(cell)).count();
    let rows = sample.rows.len() - first;
    let is_key =
        |index: &usize| headings::plain(&names[*index]).ends_with("id") && sample.is_distinct(*index, first);
    let default = headings::named_id(names).unwrap_or_else(|| {
        let after_index = headings::is_unnamed(&names[0]) && names.len() > 1;
        let candidates = [usize::from(after_index), names.len() - 1];
        candidates
            .into_iter()
            .find(is_key)
            .filter(|&key| key <= 1 || !sample.is_distinct(0, first))
            .unwrap_or(0)
    });
    if shared(default) > 0 {
        return default;
    }
    let is_linked =
        |&index: &usize| 2 * shared(index) > rows.min(linked.len()) && sample.is_distinct(index, first);
    (0..names.len()).find(is_linked).unwrap_or(default)
}
