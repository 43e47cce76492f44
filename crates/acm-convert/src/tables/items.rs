//! The values in a cell of two-mode data: none, one, or the items of a list.

use std::collections::HashSet;

use super::sample::{ITEM_END, Sample};
use crate::dictionary::composed;
use crate::error::quoted;
use crate::ids::Id;
use crate::values::{MARKERS, is_blank, split_list};
use crate::{Options, headings};

/// Reads the cells of one column.
pub(super) struct Items {
    pub column: usize,
    name: String,
    separator: char,
    /// Whether the sample has a list.
    has_lists: bool,
    /// Whether the sample has commas that may separate items, and were not taken to.
    has_doubtful_commas: bool,
    /// From `--missing` and `--not-missing`.
    markers: Vec<String>,
    kept: Vec<String>,
}

impl Items {
    pub(super) fn new(
        sample: &Sample,
        names: &[String],
        column: usize,
        has_header: bool,
        options: &Options,
    ) -> Self {
        let cells: HashSet<&str> =
            sample.column(column, has_header.into()).filter(|cell| !cell.is_empty()).collect();
        let with = |mark: char| cells.iter().filter(|cell| cell.contains(mark)).count();
        let lengths: HashSet<usize> = cells.iter().map(|cell| cell.matches(',').count()).collect();
        let may_be_commas = lengths.len() > 1 && 5 * with(',') >= cells.len();
        // `Smith, Ann` and `Austin, TX` have a comma too, but their pieces are no values by themselves.
        let pieces_recur = || {
            let lists = cells.iter().filter(|cell| cell.contains(','));
            4 * lists
                .filter(|cell| split_list(cell, Some(',')).next().is_some_and(|first| cells.contains(first)))
                .count()
                >= with(',')
        };
        let is_bracketed = !cells.is_empty()
            && cells.iter().all(|cell| cell.starts_with(['[', '{']) && cell.ends_with([']', '}']));
        let separator = match options.tag_separator {
            _ if with(ITEM_END) > 0 => ITEM_END,
            Some(separator) => separator,
            None if with('|') > 0 => '|',
            None if with(';') > 0 && 20 * with(';') >= cells.len() => ';',
            None if is_bracketed || (may_be_commas && (lengths.len() > 3 || pieces_recur())) => ',',
            // A bar is seldom anything else, should one come later.
            None => '|',
        };
        let own = |list: &[String]| -> Vec<String> {
            let marker = |entry: &String| match entry.rsplit_once('=').filter(|(name, _)| !name.is_empty()) {
                Some((name, marker)) => {
                    headings::matches(names, name.trim()).contains(&column).then(|| marker.trim().to_owned())
                }
                None => Some(entry.trim().to_owned()),
            };
            list.iter().filter_map(marker).collect()
        };
        let has_lists = with(separator) > 0;
        Self {
            column,
            name: names[column].clone(),
            separator,
            has_lists,
            has_doubtful_commas: !has_lists
                && options.tag_separator.is_none()
                && 5 * with(',') >= cells.len().max(1),
            markers: own(&options.missing),
            kept: own(&options.not_missing),
        }
    }

    /// The ids of nodes in a cell.
    #[inline]
    pub(super) fn nodes<'c>(&self, cell: &'c str) -> impl Iterator<Item = &'c str> {
        self.split(cell).filter(|item| self.is_value(item, |item| MARKERS.contains(&item)))
    }

    /// Visits the groups in a cell. Words such as `unknown` tie nothing together.
    #[inline]
    pub(super) fn for_each_group(&self, cell: &str, mut visit: impl FnMut(Id<'_>)) {
        for item in self.split(cell).filter(|item| self.is_value(item, is_blank)) {
            // A column of whole numbers with a gap is written as floats.
            match item.strip_suffix(".0").map(Id::parse) {
                Some(whole @ Id::Integer(_)) => visit(whole),
                _ => visit(Id::parse(&composed(item))),
            }
        }
    }

    #[inline]
    fn split<'c>(&self, cell: &'c str) -> impl Iterator<Item = &'c str> + use<'c> {
        let is_list =
            cell.contains(self.separator) || (self.separator == ',' && cell.starts_with(['[', '{']));
        let separator = self.separator;
        let (typed, text) = if separator == ITEM_END { (cell, "") } else { ("", cell) };
        let typed =
            (!typed.is_empty()).then(|| typed.split(ITEM_END).map(str::trim).filter(|item| !item.is_empty()));
        typed.into_iter().flatten().chain(split_list(text, is_list.then_some(separator)))
    }

    #[inline]
    fn is_value(&self, item: &str, looks_missing: impl Fn(&str) -> bool) -> bool {
        let is_among = |list: &[String]| list.iter().any(|entry| entry == item);
        !is_among(&self.markers)
            && (item.starts_with(|first: char| first.is_ascii_digit())
                || !looks_missing(item)
                || is_among(&self.kept))
    }

    /// For the summary: `"cast"`, or `the items of "cast" (split at "|")`.
    pub(super) fn describe(&self) -> String {
        match (self.has_lists, self.separator) {
            (true, ITEM_END) => format!("the items of {}", quoted(&self.name)),
            (true, separator) => format!("the items of {} (split at \"{separator}\")", quoted(&self.name)),
            (false, _) => quoted(&self.name),
        }
    }

    pub(super) fn doubt(&self) -> Option<String> {
        self.has_doubtful_commas.then(|| {
            format!(
                "the cells of {} were taken whole; if their commas separate items, pass --tag-separator ,",
                quoted(&self.name)
            )
        })
    }
}

/// A warning if columns with unlike names hold the same numbers, which may then be codes of unlike things.
pub(super) fn doubt_about_pooling(sample: &Sample, columns: &[Items], has_header: bool) -> Option<String> {
    let stem = |items: &Items| headings::plain(&items.name).replace(|c: char| c.is_ascii_digit(), "");
    let numbers = |items: &Items| -> HashSet<i64> {
        sample
            .column(items.column, has_header.into())
            .filter(|cell| items.is_value(cell, is_blank))
            .filter_map(|cell| cell.parse().ok())
            .collect()
    };
    let mut pairs =
        columns.iter().enumerate().flat_map(|(index, a)| columns[..index].iter().map(move |b| (b, a)));
    let (a, b) = pairs.find(|(a, b)| stem(a) != stem(b) && !numbers(a).is_disjoint(&numbers(b)))?;
    Some(format!(
        "a number in {} and the same number in {} were taken for one value; if they are unrelated, spell them apart",
        quoted(&a.name),
        quoted(&b.name)
    ))
}
