//! Numbers the nodes: the tables' rows in order, then the ids that only edges name, in ascending order.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use acm_graph::{NodeNames, Strings};
use rayon::prelude::*;

use super::checks::Census;
use super::counts;
use super::join::{self, Shift};
use super::table::{DROPPED, NodeTable};
use crate::Summary;
use crate::edges::EdgeList;
use crate::error::{Result, quoted};
use crate::ids::{self, Aliases, Id, Interner, Key, KeyMap, Spellings};
use crate::job::{Claim, Job};
use crate::limits;
use crate::wording::counted;

const UNNUMBERED: u32 = u32::MAX;
const PURPOSE: &str = "numbering the nodes";

pub(crate) struct Numbering {
    pub names: (NodeNames, Claim),
    /// The node of each key.
    pub nodes: (KeyMap<u32>, Claim),
}

/// What the main input says about its nodes, besides its edges and its own table.
#[derive(Default)]
pub(crate) struct Roster {
    /// Nodes that it names outside any edge.
    pub mentioned: Vec<Key>,
    /// Whether its nodes have no ids but their places, as in a matrix.
    pub is_numbered: bool,
}

/// Also replaces the keys in each table's rows by nodes.
pub(crate) fn number(
    interner: Interner,
    tables: &mut [NodeTable],
    edges: &EdgeList,
    roster: &Roster,
    job: &Job<'_>,
    summary: &mut Summary,
) -> Result<Numbering> {
    job.monitor.begin(PURPOSE, 0);
    let mut spellings = interner.freeze();
    let aliases = ids::aliases(&mut spellings)?;
    let sizes = spellings.sizes();
    let key_count: usize = sizes.iter().sum();
    let nodes_memory = job.budget.claim(4 * key_count, PURPOSE)?;
    let scratch = job.budget.claim(3 * key_count + 48 * aliases.numbers.len(), PURPOSE)?;

    let mut linked = KeyMap::new(sizes, || AtomicBool::new(false));
    edges.for_each_chunk(job, |keys| {
        // Writing only when needed keeps the cache lines shared between cores.
        keys.iter()
            .filter(|&&key| !linked[key].load(Relaxed))
            .for_each(|&key| linked[key].store(true, Relaxed));
    })?;
    roster.mentioned.iter().for_each(|&key| linked[key].store(true, Relaxed));
    let merged = merge_spellings(aliases, tables, &linked, &spellings, summary);
    let shift = join::settle(tables, &mut spellings, &mut linked, roster.is_numbered, job, summary)?;
    nodes_memory.grow(4 * (spellings.sizes().iter().sum::<usize>() - key_count))?;

    let mut nodes = KeyMap::new(spellings.sizes(), || UNNUMBERED);
    let mut order: Vec<Key> = Vec::new();
    let census = Census { spellings: &spellings, linked: &linked, edges_path: &edges.path };
    let own_rows = tables.iter().find(|table| table.is_own).map_or(0, |table| table.rows.len());
    for table in tables.iter_mut() {
        if !table.is_own {
            census.check_overlap(table, &order[..own_rows.min(order.len())], |key| {
                (nodes[key] as usize) < own_rows
            })?;
        }
        scratch.grow(8 * table.rows.len())?;
        let known = order.len();
        for row in table.rows.iter_mut().filter(|row| **row != DROPPED) {
            let node = &mut nodes[*row];
            if *node == UNNUMBERED {
                *node = order.len() as u32;
                order.push(*row);
            }
            *row = *node;
        }
        if counts::is_counted(table, job.options) {
            continue;
        }
        table.settle_rows(known, order.len(), job.options.duplicates, |node| {
            spellings.id(order[node as usize]).to_string()
        })?;
    }

    let listed = order.len();
    let is_unlisted = |&key: &Key| linked[key].load(Relaxed) && nodes[key] == UNNUMBERED;
    let unlisted_count = linked.keys().filter(is_unlisted).count();
    limits::NODES.check((listed + unlisted_count) as u64)?;
    scratch.grow(4 * unlisted_count)?;
    order.reserve_exact(unlisted_count);
    order.extend(linked.keys().filter(is_unlisted));
    sort_by_id(&mut order[listed..], &spellings, job)?;
    (listed..order.len()).for_each(|node| nodes[order[node]] = node as u32);
    merged.iter().for_each(|&[alias, plain]| nodes[alias] = nodes[plain]);
    shift.into_iter().for_each(|shift: Shift| shift.undo(&mut nodes));

    summary.nodes = order.len() as u64;
    if tables.iter().any(|table| !table.is_own || !table.columns.is_empty()) {
        summary.unlisted_nodes = unlisted_count as u64;
        census.report_unlisted(&order[..listed], &order[listed..], summary);
    } else {
        census.report_twins(&order, summary);
    }
    census.report_odd_ids(&order, summary);
    Ok(Numbering { names: names(&order, &spellings, job)?, nodes: (nodes, nodes_memory) })
}

/// Decides which aliases hold, and rewrites the tables and `linked` to the plain spellings.
fn merge_spellings(
    aliases: Aliases,
    tables: &mut [NodeTable],
    linked: &KeyMap<AtomicBool>,
    spellings: &Spellings,
    summary: &mut Summary,
) -> Vec<[Key; 2]> {
    let Aliases { mut numbers, mut accents, all_whole } = aliases;
    if numbers.is_empty() && accents.is_empty() {
        return Vec::new();
    }
    let mut listed = KeyMap::new(spellings.sizes(), || false);
    for table in tables.iter() {
        let mut here = KeyMap::new(spellings.sizes(), || false);
        table.keys().for_each(|key| (here[key], listed[key]) = (true, true));
        // A table that lists both spellings means two nodes.
        for pairs in [&mut numbers, &mut accents] {
            if pairs.iter().any(|&[alias, plain]| here[alias] && here[plain]) {
                pairs.clear();
            }
        }
    }
    numbers.retain(|&[_, plain]| all_whole || listed[plain] || linked[plain].load(Relaxed));
    numbers.append(&mut accents);
    let mut merged = numbers;
    if let Some(&[alias, plain]) = merged.iter().min_by_key(|&&[alias, _]| spellings.id(alias)) {
        let [alias, plain] = [alias, plain].map(|key| quoted(&spellings.id(key).to_string()));
        let count = counted(merged.len(), "id");
        summary.notes.push(format!("{count} taken in a plainer spelling, such as {alias} as {plain}"));
    }
    merged.sort_unstable();
    for &[alias, plain] in &merged {
        linked[plain].fetch_or(linked[alias].swap(false, Relaxed), Relaxed);
    }
    for key in tables.iter_mut().flat_map(|table| &mut table.rows) {
        if let Ok(found) = merged.binary_search_by_key(key, |pair| pair[0]) {
            *key = merged[found][1];
        }
    }
    merged
}

/// Sorts by the ids' first bytes, kept beside the keys, so that few comparisons leave the cache.
fn sort_by_id(keys: &mut [Key], spellings: &Spellings, job: &Job<'_>) -> Result<()> {
    if keys.is_sorted_by_key(|&key| spellings.id(key)) {
        return Ok(());
    }
    let _memory = job.budget.claim(16 * keys.len(), PURPOSE)?;
    let first_text = keys.iter().find_map(|&key| match spellings.id(key) {
        Id::Text(text) => Some(text.as_bytes()),
        Id::Integer(_) => None,
    });
    let first_text = first_text.unwrap_or_default();
    let common = keys.iter().fold(first_text.len(), |common, &key| match spellings.id(key) {
        Id::Text(text) => text.bytes().zip(&first_text[..common]).take_while(|(a, b)| a == *b).count(),
        Id::Integer(_) => common,
    });
    let prefix = |key| match spellings.id(key) {
        Id::Integer(id) => (false, id.cast_unsigned() ^ (1 << 63)),
        Id::Text(text) => {
            let bytes = text.as_bytes()[common..].iter().chain(&[0; 8]).take(8);
            (true, bytes.fold(0, |prefix, &byte| prefix << 8 | u64::from(byte)))
        }
    };
    let entry = |&key: &Key| {
        let (is_text, prefix) = prefix(key);
        (is_text, prefix, key)
    };
    let mut entries: Vec<_> = keys.par_iter().map(entry).collect();
    entries.par_sort_unstable_by(|a, b| {
        (a.0, a.1).cmp(&(b.0, b.1)).then_with(|| spellings.id(a.2).cmp(&spellings.id(b.2)))
    });
    keys.iter_mut().zip(entries).for_each(|(key, entry)| *key = entry.2);
    Ok(())
}

fn names(order: &[Key], spellings: &Spellings, job: &Job<'_>) -> Result<(NodeNames, Claim)> {
    // 8 bytes for each name or its end, and 4 for the writer's search order.
    let memory = job.budget.claim(12 * order.len(), "the nodes' ids")?;
    let ids = || order.iter().map(|&key| spellings.id(key));
    let integer = |id| if let Id::Integer(id) = id { Some(id) } else { None };
    if ids().all(|id| integer(id).is_some()) {
        let mut integers = Vec::with_capacity(order.len());
        integers.extend(ids().filter_map(integer));
        return Ok((NodeNames::Integers(integers), memory));
    }
    let mut digits = itoa::Buffer::new();
    let text_bytes = ids().map(|id| id.spell(&mut digits).len()).sum();
    memory.grow(text_bytes)?;
    let mut texts = Strings::with_capacity(order.len(), text_bytes);
    ids().for_each(|id| texts.push(id.spell(&mut digits)));
    Ok((NodeNames::Text(texts), memory))
}
