//! Notices when the ids of edges and tables do not fit each other.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::table::NodeTable;
use crate::Summary;
use crate::dictionary::twins;
use crate::error::{ConvertError, Result, quoted};
use crate::ids::{Id, Key, KeyMap, Spellings, loosely};
use crate::wording::{counted, examples};

/// How many ids of each side are searched for near misses.
const COMPARED_IDS: usize = 100_000;
/// Words among numbers are suspect while there is at most one in this many ids.
const IDS_PER_ODD_ONE: usize = 10;

pub(super) struct Census<'a> {
    pub spellings: &'a Spellings,
    /// Whether an edge names each key.
    pub linked: &'a KeyMap<AtomicBool>,
    pub edges_path: &'a Path,
}

impl Census<'_> {
    fn is_linked(&self, key: Key) -> bool {
        self.linked[key].load(Relaxed)
    }

    fn examples(&self, keys: &[Key]) -> String {
        examples(keys.iter().map(|&key| self.spellings.id(key).to_string()))
    }

    /// Refuses a table that is about none of the main input's nodes, of which `own` have a row there.
    pub(super) fn check_overlap(
        &self,
        table: &NodeTable,
        own: &[Key],
        is_own: impl Fn(Key) -> bool,
    ) -> Result<()> {
        if table.keys().next().is_none() || table.keys().any(|key| self.is_linked(key) || is_own(key)) {
            return Ok(());
        }
        let mut others = own.to_vec();
        if others.is_empty() {
            others.extend(self.linked.keys().filter(|&key| self.is_linked(key)));
            others.sort_unstable_by_key(|&key| self.spellings.id(key));
        }
        if others.is_empty() {
            return Ok(());
        }
        let listed: Vec<Key> = table.keys().take(COMPARED_IDS).collect();
        let cause = format!(
            "none of its ids ({}) is among those of {} ({})",
            self.examples(&listed),
            self.edges_path.display(),
            self.examples(&others)
        );
        let remedy = (self.near_miss(&listed, &others)).unwrap_or_else(|| {
            "name the right columns with --id, --source and --target, or pass --row-order if it has a row \
                 for each node in order"
                .into()
        });
        Err(ConvertError::malformed(cause).remedy(remedy).in_file(&table.path))
    }

    pub(super) fn report_unlisted(&self, listed: &[Key], unlisted: &[Key], summary: &mut Summary) {
        if unlisted.is_empty() {
            return;
        }
        let (count, shown) = (counted(unlisted.len(), "node"), self.examples(unlisted));
        let unlinked: Vec<Key> =
            listed.iter().copied().filter(|&key| !self.is_linked(key)).take(COMPARED_IDS).collect();
        let hint = self.near_miss(&unlinked, unlisted).map(|hint| format!("; {hint}")).unwrap_or_default();
        let warning = format!("{count} in no node table, kept with missing values: {shown}{hint}");
        summary.warn(self.edges_path, warning);
    }

    /// Points out a few words among numbers, which tend to be stray headers or totals.
    pub(super) fn report_odd_ids(&self, all: &[Key], summary: &mut Summary) {
        let most = (all.len() + IDS_PER_ODD_ONE / 2) / IDS_PER_ODD_ONE;
        let is_word = |&key: &Key| matches!(self.spellings.id(key), Id::Text(text) if !text.bytes().any(|b| b.is_ascii_digit()));
        let is_integer = |&&key: &&Key| matches!(self.spellings.id(key), Id::Integer(_));
        if all.iter().filter(|key| !is_integer(key)).nth(most).is_none() {
            let words: Vec<Key> = all.iter().copied().filter(is_word).collect();
            if !words.is_empty() {
                let shown = self.examples(&words);
                summary.warnings.push(format!("most ids are numbers; check that these are nodes: {shown}"));
            }
        }
    }

    /// Without a table to compare with, points out ids that differ only as slips of typing do.
    pub(super) fn report_twins(&self, all: &[Key], summary: &mut Summary) {
        // Integers come first, and most large graphs have nothing else.
        let texts = all.iter().rev().map_while(|&key| match self.spellings.id(key) {
            Id::Text(text) => Some(text),
            Id::Integer(_) => None,
        });
        if let Some([a, b]) = twins(texts) {
            summary.warn(self.edges_path, distinct(a, b));
        }
    }

    fn near_miss(&self, listed: &[Key], linked: &[Key]) -> Option<String> {
        let id = |&key: &Key| self.spellings.id(key);
        let listed: HashMap<_, _> =
            listed.iter().take(COMPARED_IDS).map(|k| (loosely(id(k)), id(k))).collect();
        let pair =
            linked.iter().take(COMPARED_IDS).find_map(|k| Some([id(k), *listed.get(&loosely(id(k)))?]))?;
        Some(distinct(&pair[0].to_string(), &pair[1].to_string()))
    }
}

fn distinct(a: &str, b: &str) -> String {
    format!("ids are names, so {} is not {}: spell them alike if they are one node", quoted(a), quoted(b))
}
