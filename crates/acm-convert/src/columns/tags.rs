//! Columns whose cells list tags, as in `Action|Sci-Fi` or `['Action', 'Sci-Fi']`.

use std::collections::HashSet;

use super::categorical::SharedDictionary;
use super::cells::Cells;
use super::reading::{Outcome, Reading};
use crate::dictionary::Dictionary;
use crate::error::Result;
use crate::job::Claim;
use crate::nodes::Declared;
use crate::values::{bracketed, split_list};
use crate::wording::counted;
use crate::{Use, limits};

const SEPARATORS: [char; 3] = ['|', ';', ','];
/// Items that are longer than this on average are clauses of prose.
const LONGEST_MEAN_TAG: usize = 32;

/// The separator of a column that the user or the source has called tags.
pub(super) fn chosen_separator(cells: &Cells<'_>) -> Result<Option<char>> {
    if cells.declared() == Declared::Tags {
        return Ok(None);
    }
    if let Some(separator) = cells.job.options.tag_separator {
        return Ok(Some(separator));
    }
    if let Declared::Lists(separator) = cells.declared() {
        return Ok(Some(separator));
    }
    let uses = cells.map(|scan| {
        Ok(scan.fold([0usize; 3], |uses, cell| {
            std::array::from_fn(|i| uses[i] + usize::from(cell.text.contains(SEPARATORS[i])))
        }))
    })?;
    let commonest = (0..SEPARATORS.len()).max_by_key(|&index| {
        let count: usize = uses.iter().map(|uses| uses[index]).sum();
        // A bar is seldom anything else, whereas a tag may well contain a comma.
        (count > 0 && index == 0, count)
    });
    // Where nodes take a row for each tag, a comma or a semicolon is part of the tag.
    let table = cells.table();
    let is_long = cells.unites_rows && 10 * table.repeats.len() > table.rows.len();
    let is_whole = is_long && !cells.sample()?.iter().all(|cell| bracketed(cell).is_some());
    let has_bars = uses.iter().any(|uses| uses[0] > 0);
    Ok(commonest.map(|index| SEPARATORS[index]).filter(|_| has_bars || !is_whole))
}

/// The separator of cells that are plainly lists: their items are short and recur in other combinations.
pub(super) fn evident_separator(cells: &Cells<'_>, sample: &[String]) -> Option<char> {
    let distinct: HashSet<&str> = sample.iter().map(String::as_str).collect();
    let is_bracketed = distinct.iter().all(|cell| bracketed(cell).is_some());
    let chosen = cells.job.options.tag_separator;
    let separators = chosen.map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
    separators.into_iter().find(|&separator| {
        let lists: Vec<Vec<&str>> =
            distinct.iter().map(|cell| split_list(cell, Some(separator)).collect()).collect();
        let (count, tags) =
            (lists.iter().map(Vec::len).sum::<usize>(), lists.iter().flatten().collect::<HashSet<_>>());
        let (several, is_short) = (
            lists.iter().filter(|list| list.len() > 1).count(),
            tags.iter().map(|tag| tag.len()).sum::<usize>() <= LONGEST_MEAN_TAG * tags.len(),
        );
        // `Austin, TX` has a comma too, but always the same number, and a new town in most cells.
        let varies = lists.iter().any(|list| list.len() != lists[0].len());
        let is_evident = match separator {
            _ if is_bracketed || chosen.is_some() => true,
            '|' => 5 * several >= lists.len(),
            ';' => 5 * several >= lists.len() && tags.len() < count && (varies || tags.len() <= lists.len()),
            _ => {
                5 * several >= lists.len()
                    && varies
                    && (tags.len() <= lists.len() || 3 * tags.len() <= count)
                    && tags.len() < count
            }
        };
        is_short && is_evident && (several > 0 || (is_bracketed && separator == ','))
    })
}

pub(super) fn read(cells: &Cells<'_>, separator: Option<char>) -> Result<Reading> {
    let (shared, memory) = (SharedDictionary::new(cells), cells.job.budget.open("the tags"));
    let held = cells.map(|scan| {
        let (mut local, mut held) = (Dictionary::default(), Vec::new());
        for cell in scan {
            held.extend(split_list(cell.text, separator).map(|tag| [local.intern(tag), cell.node]));
        }
        let numbers = shared.merge(&local)?;
        limits::ATTRIBUTES.check(numbers.iter().max().map_or(0, |&last| last.into()))?;
        held.iter_mut().for_each(|[tag, _]| *tag = numbers[*tag as usize]);
        claim_pairs(&memory, held)
    })?;
    let names = shared.take();
    let mut holders = group(held, names.len());
    let named = |tag: u32| (names.get(tag).to_owned(), std::mem::take(&mut holders[tag as usize]));
    let tags: Vec<_> = names.sorted().into_iter().map(named).collect();
    let lists = separator.map_or("lists".into(), |separator| format!("lists separated by \"{separator}\""));
    let reason = format!("{lists}; {}", counted(tags.len(), "binary attribute"));
    Ok(Reading::new(Outcome::Many(Use::Tags, tags, memory), reason))
}

/// Accounts for `[tag, node]` pairs and the lists that [`group`] makes of them.
pub(super) fn claim_pairs(memory: &Claim, mut held: Vec<[u32; 2]>) -> Result<Vec<[u32; 2]>> {
    held.shrink_to_fit();
    memory.grow(16 * held.len()).map(|()| held)
}

/// Each tag's holders in ascending order, from `[tag, node]` pairs.
pub(super) fn group(held: Vec<Vec<[u32; 2]>>, tag_count: usize) -> Vec<Vec<u32>> {
    let mut holders = vec![Vec::new(); tag_count];
    held.into_iter().flatten().for_each(|[tag, node]| holders[tag as usize].push(node));
    for nodes in &mut holders {
        nodes.sort_unstable();
        nodes.dedup();
    }
    holders
}
