//! What the sampled cells say about a column: whether they could be ids, and of the same nodes as another's.

use std::cell::OnceCell;
use std::collections::HashSet;

use crate::error::quoted;
use crate::ids::{Id, Interner, Key, whole_number};
use crate::nodes::{Join, NodeTable};
use crate::tables::sample::Sample;
use crate::values::{is_blank, parse_date, parse_number};
use crate::wording::argument;
use crate::{DateOrder, headings};

/// Ends are looked for among this many first columns.
pub(super) const SEARCHED_COLUMNS: usize = 64;
/// Fewer different numbers than this match ids by chance, as ratings and counts do.
pub(super) const LEAST_NUMBERS: usize = 12;

/// The ids that the node tables list.
#[derive(Clone, Copy)]
pub(in crate::tables) struct Listed<'a> {
    pub interner: &'a Interner,
    pub tables: &'a [NodeTable],
}

impl Listed<'_> {
    /// Whether there are node tables, and all have ids.
    pub(in crate::tables) fn is_telling(self) -> bool {
        !self.tables.is_empty() && !self.has_rows_without_ids()
    }

    pub(in crate::tables) fn has_rows_without_ids(self) -> bool {
        self.tables.iter().any(|table| matches!(table.join, Join::RowOrder))
    }

    /// Those of `cells` that are listed.
    pub(in crate::tables) fn among<'c>(self, cells: impl Iterator<Item = &'c str>) -> HashSet<&'c str> {
        if !self.is_telling() {
            return HashSet::new();
        }
        let key = |cell| self.interner.find(whole_number(cell).map_or(Id::parse(cell), Id::Integer));
        let keyed: Vec<(&str, Key)> = cells.filter_map(|cell| Some((cell, key(cell)?))).collect();
        let mut absent: hashbrown::HashSet<Key, foldhash::fast::RandomState> =
            keyed.iter().map(|&(_, key)| key).collect();
        for key in self.tables.iter().flat_map(NodeTable::keys) {
            if absent.is_empty() {
                break;
            }
            absent.remove(&key);
        }
        keyed.into_iter().filter(|(_, key)| !absent.contains(key)).map(|(cell, _)| cell).collect()
    }
}

/// One column of the sample.
pub(super) struct Profile<'s> {
    pub values: HashSet<&'s str>,
    /// How many cells hold a value.
    pub filled: usize,
    /// Whether most values are fractions or dates.
    pub is_measured: bool,
    pub is_dated: bool,
    /// Whether most values are whole numbers.
    pub is_numeric: bool,
}

pub(super) struct Evidence<'s> {
    pub sample: &'s Sample,
    pub names: &'s [String],
    /// The sample's first row of data.
    pub first: usize,
    pub listed: Listed<'s>,
    profiles: Vec<OnceCell<Profile<'s>>>,
    known: OnceCell<HashSet<&'s str>>,
}

impl<'s> Evidence<'s> {
    pub(super) fn new(sample: &'s Sample, names: &'s [String], has_header: bool, listed: Listed<'s>) -> Self {
        let profiles = names.iter().map(|_| OnceCell::new()).collect();
        Self { sample, names, first: usize::from(has_header), listed, profiles, known: OnceCell::new() }
    }

    pub(super) fn rows(&self) -> usize {
        self.sample.rows.len().saturating_sub(self.first)
    }

    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &'s str> + Clone + use<'s> {
        self.sample.column(column, self.first)
    }

    /// The columns that may hold ends, without an index that only numbers the rows.
    pub(super) fn candidates(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.names.len().min(SEARCHED_COLUMNS))
            .filter(|&column| !headings::is_unnamed(&self.names[column]))
    }

    pub(super) fn profile(&self, column: usize) -> &Profile<'s> {
        self.profiles[column].get_or_init(|| {
            let cells = self.cells(column).filter(|cell| !is_blank(cell));
            let values: HashSet<&str> = cells.clone().collect();
            let mostly = |holds: &dyn Fn(&str) -> bool| {
                2 * values.iter().filter(|cell| holds(cell)).count() > values.len()
            };
            let is_fraction =
                |cell: &str| parse_number(cell, '.').is_some_and(|number| number.fract() != 0.0);
            let is_date = |cell: &str| {
                [DateOrder::DayFirst, DateOrder::MonthFirst]
                    .into_iter()
                    .any(|order| parse_date(cell, order).is_some())
            };
            let is_dated = mostly(&is_date);
            Profile {
                filled: cells.count(),
                is_measured: is_dated || mostly(&is_fraction),
                is_dated,
                is_numeric: mostly(&|cell| whole_number(cell).is_some()),
                values,
            }
        })
    }

    pub(super) fn distinct(&self, column: usize) -> usize {
        self.profile(column).values.len()
    }

    /// Whether each row has another value, as in a table with a row for each node.
    pub(super) fn is_key(&self, column: usize) -> bool {
        self.distinct(column) == self.rows()
    }

    pub(super) fn shared(&self, a: usize, b: usize) -> usize {
        self.profile(a).values.intersection(&self.profile(b).values).count()
    }

    /// Whether the node tables list most of a column's values.
    pub(super) fn is_known(&self, column: usize) -> bool {
        let known = self.known.get_or_init(|| {
            self.listed
                .among((0..self.names.len().min(SEARCHED_COLUMNS)).flat_map(|column| self.cells(column)))
        });
        let values = &self.profile(column).values;
        2 * values.iter().filter(|value| known.contains(*value)).count() > values.len()
    }

    /// Whether neither its name nor its values speak against ids.
    pub(super) fn may_hold_ids(&self, column: usize) -> bool {
        let (name, profile) = (&self.names[column], self.profile(column));
        let is_number =
            headings::is_measure(name) || headings::is_circumstance(name) || headings::tells_ties(name);
        let is_number = is_number && !headings::ends_like_id(name) && profile.is_numeric;
        profile.values.len() > 1 && !profile.is_measured && !is_number
    }

    /// Whether it has words, or too many numbers to match ids by chance.
    pub(super) fn is_varied(&self, column: usize) -> bool {
        !self.profile(column).is_numeric || self.distinct(column) >= LEAST_NUMBERS
    }

    /// Whether two columns seem to name the same nodes.
    pub(super) fn are_alike(&self, a: usize, b: usize) -> bool {
        let share_ids = || 3 * self.shared(a, b) >= self.distinct(a).max(self.distinct(b));
        let are_known = || [a, b].into_iter().all(|column| self.is_varied(column) && self.is_known(column));
        self.may_hold_ids(a) && self.may_hold_ids(b) && (share_ids() || are_known())
    }

    /// The same for a sample of a large network, in which two columns of ends meet only now and then.
    pub(super) fn may_be_alike(&self, a: usize, b: usize) -> bool {
        let is_numeric = self.profile(a).is_numeric;
        let fits = |column: usize| {
            self.may_hold_ids(column)
                && self.distinct(column) >= LEAST_NUMBERS
                && self.profile(column).is_numeric == is_numeric
        };
        // Counts meet small ids too, but take fewer values.
        let are_spread = !is_numeric || 4 * self.distinct(b) >= self.rows();
        !self.sample.is_whole && fits(a) && fits(b) && are_spread && self.are_related(a, b)
    }

    /// `--source` and `--target` for these columns.
    pub(super) fn flags(&self, source: usize, targets: &[usize]) -> String {
        let value = |columns: &[usize]| match columns
            .iter()
            .any(|&column| self.first == 0 || self.names[column].is_empty())
        {
            true => Vec::from_iter(columns.iter().map(|column| (column + 1).to_string())).join(","),
            false => {
                argument(&Vec::from_iter(columns.iter().map(|&column| self.names[column].as_str())).join(","))
            }
        };
        format!("--source {} --target {}", value(&[source]), value(targets))
    }

    pub(super) fn both(&self, pair: [usize; 2]) -> String {
        pair.map(|column| quoted(&self.names[column])).join(" and ")
    }

    /// Whether anything at all says that two columns name the same nodes.
    pub(super) fn are_related(&self, a: usize, b: usize) -> bool {
        const LEAST_SHARED_PERCENT: usize = 5;
        100 * self.shared(a, b) > LEAST_SHARED_PERCENT * self.distinct(a).min(self.distinct(b))
            || (self.is_known(a) && self.is_known(b))
    }
}
