//! The main input's nodes, against which a node table's ids are measured.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::table::NodeTable;
use crate::ids::{Id, Key, KeyMap, Spellings, whole_number};

pub(super) struct Network {
    members: KeyMap<bool>,
    pub count: usize,
    /// From the lowest id to the highest, if all are integers.
    pub span: Option<RangeInclusive<i64>>,
}

impl Network {
    pub(super) fn new(linked: &KeyMap<AtomicBool>, own: Option<&NodeTable>, spellings: &Spellings) -> Self {
        let mut members = KeyMap::new(spellings.sizes(), || false);
        linked.keys().for_each(|key| members[key] = linked[key].load(Relaxed));
        own.into_iter().flat_map(NodeTable::keys).for_each(|key| members[key] = true);
        let keys = || members.keys().filter(|&key| members[key]);
        Self { count: keys().count(), span: span(keys(), spellings), members }
    }

    pub(super) fn has(&self, key: Key) -> bool {
        self.members.get(key) == Some(&true)
    }

    /// The node that a cell names.
    pub(super) fn find(&self, cell: &str, spellings: &Spellings) -> Option<Key> {
        let find = |id| spellings.find(id).filter(|&key| self.has(key));
        find(Id::parse(cell)).or_else(|| find(Id::Integer(whole_number(cell)?)))
    }

    /// How many of its nodes are among `keys`.
    pub(super) fn covered(&self, keys: impl Iterator<Item = Key>, spellings: &Spellings) -> usize {
        let mut seen = KeyMap::new(spellings.sizes(), || false);
        keys.filter(|&key| self.has(key) && !std::mem::replace(&mut seen[key], true)).count()
    }
}

/// From the lowest id to the highest, if there are any and all are integers.
pub(super) fn span(
    mut keys: impl Iterator<Item = Key>,
    spellings: &Spellings,
) -> Option<RangeInclusive<i64>> {
    let (low, high) = keys.try_fold((i64::MAX, i64::MIN), |(low, high), key| match spellings.id(key) {
        Id::Integer(id) => Some((low.min(id), high.max(id))),
        Id::Text(_) => None,
    })?;
    (low <= high).then_some(low..=high)
}

pub(super) fn are_distinct(mut keys: impl Iterator<Item = Key>, spellings: &Spellings) -> bool {
    let mut seen = KeyMap::new(spellings.sizes(), || false);
    keys.all(|key| !std::mem::replace(&mut seen[key], true))
}
