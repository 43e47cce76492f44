//! Adds up weights by key, in a table whose used part stays in the cache however many keys there could be.

use std::cell::Cell;

const LEAST_BITS: u32 = 9;
/// Up to this many keys each get a cell of their own.
const DIRECT_KEYS: usize = 1 << 18;

thread_local! {
    static SPARE: Cell<Vec<Tally>> = const { Cell::new(Vec::new()) };
}

#[derive(Default)]
pub(crate) struct Tally {
    /// An open-addressing table of `(key, sum)`, a quarter full at most. A sum of 0 marks a free cell.
    cells: Vec<(u32, u32)>,
    bits: u32,
    /// Used instead if each key, less the `least`, is the index of its cell.
    sums: Vec<u32>,
    least: u32,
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

    /// A tally to keep, which takes no more room than its `entries` need.
    pub(crate) fn compact(entries: impl ExactSizeIterator<Item = (u32, u32)>) -> Self {
        let mut tally = Self::default();
        tally.reset(entries.len());
        tally.add(entries);
        tally
    }

    /// Forgets all sums, and makes room for `keys` distinct keys.
    #[inline]
    pub(crate) fn reset(&mut self, keys: usize) {
        self.reset_below(keys, usize::MAX);
    }

    /// The same, for keys that are all below `bound`.
    #[inline]
    pub(crate) fn reset_below(&mut self, keys: usize, bound: usize) {
        self.reset_within(keys, 0, bound);
    }

    /// The same, for keys that are all from `least` to below `least + bound`.
    #[inline]
    pub(crate) fn reset_within(&mut self, keys: usize, least: u32, bound: usize) {
        match self.is_direct {
            true => self.used[..self.count].iter().for_each(|&key| self.sums[key as usize] = 0),
            false => self.used[..self.count].iter().for_each(|&cell| self.cells[cell as usize].1 = 0),
        }
        (self.count, self.least) = (0, least);
        let keys = keys.min(bound);
        self.bits = (4 * keys).next_power_of_two().trailing_zeros().clamp(LEAST_BITS, 32);
        self.is_direct = bound <= DIRECT_KEYS.max(16 << self.bits);
        if self.is_direct && self.sums.len() <= bound {
            self.sums = vec![0; (bound + 1).next_power_of_two().min(bound + DIRECT_KEYS)];
        } else if !self.is_direct && self.cells.len() < 1 << self.bits {
            self.cells.resize(1 << self.bits, (0, 0));
        }
        if self.used.len() <= keys {
            self.used.resize(keys + 1, 0);
        }
    }

    /// Adds positive weights. Whether a key is new is as good as random, so nothing branches on it.
    #[inline(always)]
    pub(crate) fn add(&mut self, entries: impl Iterator<Item = (u32, u32)>) {
        let (used, mut count) = (self.used.as_mut_slice(), self.count);
        let mut add = |sum: &mut u32, cell: u32, weight: u32| {
            used[count] = cell;
            count += usize::from(*sum == 0);
            *sum = sum.saturating_add(weight);
        };
        if self.is_direct {
            let (sums, least) = (self.sums.as_mut_slice(), self.least);
            entries.for_each(|(key, weight)| add(&mut sums[(key - least) as usize], key - least, weight));
        } else {
            let (cells, bits) = (self.cells.as_mut_slice(), self.bits);
            for (key, weight) in entries {
                let cell = cell_of(cells, bits, key);
                cells[cell].0 = key;
                add(&mut cells[cell].1, cell as u32, weight);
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

    /// Takes away what [`Self::add_all`] adds, from the keys that are there. Sums can then be listed, 0 included, but
    /// no longer added to or looked up.
    pub(crate) fn subtract_all<W: Copy + Into<u32>>(&mut self, keys: &[u32], weights: &[W]) {
        let weight = |at: usize| weights.get(at).map_or(1, |&weight| weight.into());
        let subtract = |sum: &mut u32, at: usize| *sum = sum.saturating_sub(weight(at));
        if self.is_direct {
            keys.iter()
                .enumerate()
                .for_each(|(at, &key)| subtract(&mut self.sums[(key - self.least) as usize], at));
        } else {
            // A sum that has fallen to 0 would end the search for a later key.
            let cells: Vec<usize> = keys.iter().map(|&key| cell_of(&self.cells, self.bits, key)).collect();
            cells.into_iter().enumerate().for_each(|(at, cell)| subtract(&mut self.cells[cell].1, at));
        }
    }

    /// [`Self::sums`] from a position on, as the keys and their sums.
    pub(crate) fn columns_from(&self, start: usize) -> (Vec<u32>, Vec<u32>) {
        let used = &self.used[start..self.count];
        match self.is_direct {
            true => (
                used.iter().map(|&cell| cell + self.least).collect(),
                used.iter().map(|&key| self.sums[key as usize]).collect(),
            ),
            false => used.iter().map(|&cell| self.cells[cell as usize]).unzip(),
        }
    }

    #[inline]
    pub(crate) fn get(&self, key: u32) -> u32 {
        match self.is_direct {
            true => self.sums.get(key.wrapping_sub(self.least) as usize).copied().unwrap_or(0),
            false => self.cells[cell_of(&self.cells, self.bits, key)].1,
        }
    }

    /// Replaces each key by its sum.
    pub(crate) fn get_all(&self, keys: &mut [u32]) {
        if self.is_direct {
            // The last cell is never used, and answers for all keys beyond it.
            let (sums, least) = (self.sums.as_slice(), self.least);
            keys.iter_mut()
                .for_each(|key| *key = sums[(key.wrapping_sub(least) as usize).min(sums.len() - 1)]);
        } else {
            let (cells, bits) = (self.cells.as_slice(), self.bits);
            keys.iter_mut().for_each(|key| *key = cells[cell_of(cells, bits, *key)].1);
        }
    }

    /// `(key, sum)`, in the order of each key's first weight.
    #[inline]
    pub(crate) fn sums(&self) -> impl ExactSizeIterator<Item = (u32, u32)> {
        self.used[..self.count].iter().map(|&cell| match self.is_direct {
            true => (cell + self.least, self.sums[cell as usize]),
            false => self.cells[cell as usize],
        })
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

            let mut asked: Vec<u32> = plain.keys().flat_map(|&key| [key, !key]).collect();
            let sums: Vec<u32> = asked.iter().map(|key| plain.get(key).copied().unwrap_or(0)).collect();
            tally.get_all(&mut asked);
            assert_eq!(asked, sums);

            let (lost, weights): (Vec<u32>, Vec<u32>) = plain.iter().step_by(2).unzip();
            tally.subtract_all(&lost, &weights);
            plain.values_mut().step_by(2).for_each(|sum| *sum = 0);
            let (keys, sums) = tally.columns_from(0);
            assert_eq!(keys.into_iter().zip(sums).collect::<BTreeMap<_, _>>(), plain);
        }
    }
}
