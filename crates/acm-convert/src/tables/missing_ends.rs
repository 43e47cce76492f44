//! Which cells in a column of ends name no node.

use std::collections::{BTreeSet, HashSet};

use super::roles::{EdgeLayout, Listed, Shape};
use super::sample::Sample;
use crate::error::quoted;
use crate::ids::whole_number;
use crate::values::{MARKERS, PLACEHOLDERS};
use crate::wording::argument;
use crate::{Options, headings};

/// The cells that stand for a missing end.
pub(super) struct MissingEnds {
    pub cells: Vec<String>,
    /// Whether one of them starts with each byte. Every id is looked up, and this turns most away.
    initials: [bool; 256],
}

impl MissingEnds {
    pub(super) fn new(sample: &Sample, layout: &EdgeLayout, listed: Listed<'_>, options: &Options) -> Self {
        let (cells, mut initials) = (markers(sample, layout, listed, options), [false; 256]);
        cells
            .iter()
            .filter_map(|cell| cell.bytes().next())
            .for_each(|first| initials[usize::from(first)] = true);
        Self { cells, initials }
    }

    #[inline(always)]
    pub(super) fn contains(&self, cell: &str) -> bool {
        cell.bytes().next().is_some_and(|first| self.initials[usize::from(first)])
            && self.cells.iter().any(|marker| marker == cell)
    }
}

/// An id that a node table lists is never one of these.
fn markers(sample: &Sample, layout: &EdgeLayout, listed: Listed<'_>, options: &Options) -> Vec<String> {
    let columns = layout.id_columns();
    let names: Vec<&String> = columns.iter().map(|&column| &layout.names[column]).collect();
    let given = |list: &'_ [String], is_named: bool| -> Vec<String> {
        let own = |entry: &String| match entry.rsplit_once('=').filter(|(name, _)| !name.is_empty()) {
            Some((name, marker)) => (is_named && !headings::matches(&names, name.trim()).is_empty())
                .then(|| marker.trim().to_owned()),
            None => (!is_named).then(|| entry.trim().to_owned()),
        };
        list.iter().filter_map(own).collect()
    };
    let mut markers = given(&options.missing, false);
    if matches!(layout.shape, Shape::Matrix(_)) {
        return markers;
    }
    // Rows that are joined by their order list no ids, though node 0 may be among them.
    markers.retain(|marker| !listed.has_rows_without_ids() || whole_number(marker).is_none());
    // `NA` is an id like any other, unless a node table or ids that are all numbers say otherwise.
    let usual = || MARKERS.into_iter().chain(["n/a", "nan", "NULL", "None", "#REF!", "#VALUE!", "#DIV/0!"]);
    let mut ids = ends(sample, layout);
    let is_number = |id: &str| whole_number(id).is_some();
    let are_numbers = ids.clone().any(is_number)
        && ids.all(|id| {
            id.is_empty() || is_number(id) || usual().chain(PLACEHOLDERS).any(|marker| marker == id)
        });
    let is_survey = columns.len() > 2;
    if !columns.is_empty() && (listed.is_telling() || are_numbers || is_survey) {
        let kept = [given(&options.not_missing, false), given(&options.not_missing, true)].concat();
        let found = usual()
            .chain(PLACEHOLDERS.into_iter().filter(|_| are_numbers || is_survey))
            .chain(codes_for_nobody(sample, layout, &columns));
        markers.extend(found.map(str::to_owned).filter(|marker| !kept.contains(marker)));
    }
    let nodes = listed.among(markers.iter().map(String::as_str));
    markers
        .iter()
        .filter(|marker| !nodes.contains(marker.as_str()))
        .cloned()
        .chain(given(&options.missing, true))
        .collect()
}

/// A warning if a cell such as `NA` ties several edges together as a node.
pub(super) fn doubt(
    sample: &Sample,
    layout: &EdgeLayout,
    listed: Listed<'_>,
    markers: &[String],
    options: &Options,
) -> Option<String> {
    const LEAST_EDGES: usize = 3;
    let is_settled =
        |marker: &str| markers.iter().chain(&options.not_missing).any(|given| given.ends_with(marker));
    let is_hub = |marker: &&str| {
        !is_settled(marker) && ends(sample, layout).filter(|id| id == marker).count() >= LEAST_EDGES
    };
    let hub = MARKERS.into_iter().find(is_hub).filter(|_| !listed.is_telling())?;
    Some(format!(
        "{} was taken for a node; if it stands for none, pass --missing {}",
        quoted(hub),
        argument(hub)
    ))
}

fn ends<'s>(sample: &'s Sample, layout: &EdgeLayout) -> impl Iterator<Item = &'s str> + Clone {
    let first = usize::from(layout.has_header);
    layout.id_columns().into_iter().flat_map(move |column| sample.column(column, first))
}

/// Codes such as 0, -99 and 999 that are no respondent, and that one respondent gives for several nominees.
fn codes_for_nobody<'s>(sample: &'s Sample, layout: &EdgeLayout, columns: &[usize]) -> BTreeSet<&'s str> {
    let first = usize::from(layout.has_header);
    let respondents: HashSet<&str> = sample.column(columns[0], first).collect();
    let is_code = |cell: &&str| {
        whole_number(cell).is_some_and(|number| number <= 0 || cell.bytes().all(|digit| digit == b'9'))
            && !respondents.contains(cell)
    };
    let repeated = |row: &'s Vec<String>| {
        let mut seen = HashSet::new();
        let nominees = columns[1..].iter().filter_map(|&column| Some(row.get(column)?.as_str()));
        nominees.filter(is_code).filter(move |&code| !seen.insert(code))
    };
    sample.rows.iter().skip(first).flat_map(repeated).collect()
}
