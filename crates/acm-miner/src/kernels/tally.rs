//! Adds up weights by key, in a table that stays in the first-level cache however many keys there could be.

use std::cell::Cell;

const LEAST_BITS: u32 = 9;
/// A cell for each of this many keys fits in the second-level cache.
const DIRECT_KEYS: usize = 1 << 15;

thread_local! {
    static SPARE: Cell<Vec<Tally>> = const { Cell::new(Vec::new()) };
}

#[derive(Default)]
pub(crate) struct Tally {
    /// An open-addressing table of `(key, sum)`, a quarter full at most. A sum of 0 marks a free cell.
    cells: Vec<(u32, u32)>,
    bits: u32,
    /// Whether each key is the index of its cell.
    is_direct: bool,
    /// The cells in use, in the order of their first weight. Entries from `count` on are scratch space.
    used: Vec<u32>,
    count: usize,
}

impl Tally {
    /// Lends `work` one of this thread's tallies.
    pub(crate) fn with<R>(work: impl FnOnce(&mut Self) -> R) -> R {
        let mut spare = SPARE.take();
        let mut tally = spare.pop().unwrap_or_default();
        SPARE.set(spare);
        let result = work(&mut tally);
        let mut spare = SPARE.take();
        spare.push(tally);
        SPARE.set(spare);
        result
    }

    /// Forgets all sums, and makes room for `keys` distinct keys.
    #[inline]
    pub(crate) fn reset(&mut self, keys: usize) {
        self.reset_below(keys, usize::MAX);
    }

    /// The same, for keys that are all below `bound`.
    #[inline]
    pub(crate) fn reset_below(&mut self, keys: usize, bound: usize) {
        self.used[..self.count].iter().for_each(|&cell| self.cells[cell as usize].1 = 0);
        self.count = 0;
        let keys = keys.min(bound);
        self.bits = (4 * keys).next_power_of_two().trailing_zeros().clamp(LEAST_BITS, 32);
        self.is_direct = bound <= DIRECT_KEYS.max(16 << self.bits);
        let cells = if self.is_direct { bound } else { 1 << self.bits };
        if self.cells.len() < cells {
            self.cells.resize(cells, (0, 0));
        }
        if self.used.len() <= keys {
            self.used.resize(keys + 1, 0);
        }
    }

    /// Adds positive weights. Whether a key is new is as good as random, so nothing branches on it.
    #[inline(always)]
    pub(crate) fn add(&mut self, entries: impl Iterator<Item = (u32, u32)>) {
        let (cells, used, bits) = (self.cells.as_mut_slice(), self.used.as_mut_slice(), self.bits);
        let mut count = self.count;
        let mut add = |cells: &mut [(u32, u32)], cell: usize, key: u32, weight: u32| {
            let sum = cells[cell].1;
            cells[cell] = (key, sum.saturating_add(weight));
            used[count] = cell as u32;
            count += usize::from(sum == 0);
        };
        if self.is_direct {
            for (key, weight) in entries {
                add(cells, key as usize, key, weight);
            }
        } else {
            for (key, weight) in entries {
                let cell = cell_of(cells, bits, key);
                add(cells, cell, key, weight);
            }
        }
        self.count = count;
    }

    /// Adds `keys` with their `weights`, or with 1 each if there are none.
    #[inline]
    pub(crate) fn add_all<W: Copy + Into<u32>>(&mut self, keys: &[u32], weights: &[W]) {
        match weights {
            [] => self.add(keys.iter().map(|&key| (key, 1))),
            _ => self.add(keys.iter().zip(weights).map(|(&key, &weight)| (key, weight.into()))),
        }
    }

    #[inline]
    pub(crate) fn get(&self, key: u32) -> u32 {
        let cell = if self.is_direct { key as usize } else { cell_of(&self.cells, self.bits, key) };
        self.cells.get(cell).map_or(0, |&(_, sum)| sum)
    }

    /// `(key, sum)`, in the order of each key's first weight.
    #[inline]
    pub(crate) fn sums(&self) -> impl ExactSizeIterator<Item = (u32, u32)> {
        self.used[..self.count].iter().map(|&cell| self.cells[cell as usize])
    }
}

/// The cell of a table of 2^`bits` that holds `key`, or the free one where it belongs.
#[inline(always)]
pub(super) fn cell_of(cells: &[(u32, u32)], bits: u32, key: u32) -> usize {
    let mut cell = (u64::from(key).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits)) as usize;
    // One product rather than two tests, which would branch on whether the key is there.
    while u64::from(cells[cell].1) * u64::from(cells[cell].0 ^ key) != 0 {
        cell = (cell + 1) & ((1 << bits) - 1);
    }
    cell
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::Tally;
    use crate::kernels::hash::mix;

    #[test]
    fn adds_up_like_a_map_through_growth_and_reuse() {
        let mut tally = Tally::default();
        for (keys, bound) in [(3, 1 << 32), (5000, 1 << 32), (40, 40), (5000, 6000), (1, 1 << 32)] {
            let entries =
                (0..3 * keys).map(|draw| ((mix(mix(draw) % keys) % bound) as u32, 1 + draw as u32 % 7));
            let mut plain = BTreeMap::new();
            entries.clone().for_each(|(key, weight)| *plain.entry(key).or_insert(0) += weight);
            tally.reset_below(keys as usize, bound as usize);
            tally.add(entries);
            assert_eq!(tally.sums().collect::<BTreeMap<_, _>>(), plain);
            assert!(plain.iter().all(|(&key, &sum)| tally.get(key) == sum));
        }
    }
}
