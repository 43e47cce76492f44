//! A batch of neighbour lists, side by side.
//!
//! Work on a batch goes in flat passes: one loop looks up a key for every arc, so that its cache misses overlap, and
//! vector instructions then count or keep the arcs by their keys.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::arcs::Weight;
use super::prefetch::gather;
use super::sift::sift;
use super::{Kernels, dispatch};

const LANES: usize = 16;

/// The keys from `low` up to `high`, going round through 0 if `high` is lower.
#[derive(Clone, Copy)]
pub(crate) struct Keys {
    low: u32,
    width: u32,
}

impl Keys {
    pub(crate) fn within([low, high]: [u32; 2]) -> Self {
        Self { low, width: high.wrapping_sub(low) }
    }

    pub(crate) fn except(key: u32) -> Self {
        Self::within([key.wrapping_add(1), key.wrapping_sub(1)])
    }

    pub(crate) fn bounds(self) -> [u32; 2] {
        [self.low, self.low.wrapping_add(self.width)]
    }

    #[inline(always)]
    fn contains(self, key: u32) -> bool {
        key.wrapping_sub(self.low) <= self.width
    }
}

/// Weights within one row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RowCount {
    /// Of the arcs with a wanted key, and of those whose key is not 0.
    pub wanted: u64,
    pub known: u64,
    /// The sum of the squares of the latter.
    pub squares: u64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rows<W> {
    pub targets: Vec<u32>,
    /// Beside the targets; empty if all are 1.
    pub weights: Vec<W>,
    pub(super) ends: Vec<usize>,
}

impl<W: Copy> Rows<W> {
    pub(crate) fn of_one(targets: Vec<u32>, weights: Vec<W>) -> Self {
        Self { ends: vec![targets.len()], targets, weights }
    }

    pub(crate) fn end_row(&mut self) {
        self.ends.push(self.targets.len());
    }

    pub(crate) fn with_weights<V>(self, weights: Vec<V>) -> Rows<V> {
        Rows { targets: self.targets, weights, ends: self.ends }
    }

    /// Makes one long row of all.
    pub(crate) fn joined(self) -> Self {
        Self::of_one(self.targets, self.weights)
    }

    /// Joins consecutive rows, given how many rows there are up to the end of each new one, which is never 0.
    pub(crate) fn group(&mut self, counts: impl Iterator<Item = usize>) {
        self.ends = counts.map(|count| self.ends[count - 1]).collect();
    }

    /// Drops the rows without arcs, and frees the spare room.
    pub(crate) fn drop_empty(&mut self) {
        let mut start = 0;
        sift(&mut self.ends, |end| std::mem::replace(&mut start, end) < end);
        self.shrink();
    }

    /// Frees the spare room. An allocator may keep that when asked to shrink a block in place.
    pub(crate) fn shrink(&mut self) {
        self.targets = self.targets.clone();
        self.weights = self.weights.clone();
    }

    /// The arcs of some consecutive rows.
    #[inline]
    pub(crate) fn span(&self, rows: Range<usize>) -> Range<usize> {
        let start = |row: usize| row.checked_sub(1).map_or(0, |before| self.ends[before]);
        start(rows.start)..start(rows.end)
    }

    /// The weights of some arcs; empty if all are 1.
    #[inline]
    pub(crate) fn weights_of(&self, arcs: Range<usize>) -> &[W] {
        self.weights.get(arcs).unwrap_or_default()
    }

    /// Each arc's key, from a table by target.
    pub(crate) fn look_up<K: Copy + Into<u32>>(&self, table: &[K]) -> Vec<u32> {
        gather(table, &self.targets, |&key| key.into())
    }

    /// Replaces each target.
    #[inline(always)]
    pub(crate) fn rename(&mut self, name_of: impl Fn(u32) -> u32) {
        self.targets.iter_mut().for_each(|target| *target = name_of(*target));
    }

    /// Keeps the arcs whose key, or else whose target, is in its row's entry of `wanted`. The last entry serves all
    /// further rows.
    pub(crate) fn keep(&mut self, kernels: Kernels, keys: Option<&[u32]>, wanted: &[Keys]) {
        if self.weights.is_empty() {
            let keys = keys.unwrap_or(&self.targets);
            self.targets = keep_unweighted(kernels, &self.targets, keys, &mut self.ends, wanted);
            return;
        }
        let (targets, weights) = (self.targets.as_mut_slice(), self.weights.as_mut_slice());
        let (mut start, mut kept) = (0, 0);
        for (row, end) in self.ends.iter_mut().enumerate() {
            let wanted = wanted[row.min(wanted.len() - 1)];
            for arc in std::mem::replace(&mut start, *end)..*end {
                let key = keys.map_or(targets[arc], |keys| keys[arc]);
                (targets[kept], weights[kept]) = (targets[arc], weights[arc]);
                kept += usize::from(wanted.contains(key));
            }
            *end = kept;
        }
        self.targets.truncate(kept);
        self.weights.truncate(kept);
    }
}

impl<W: Weight> Rows<W> {
    /// The total weight of some arcs.
    #[inline]
    pub(crate) fn weight(&self, arcs: Range<usize>) -> u64 {
        match self.weights_of(arcs.clone()) {
            [] => arcs.len() as u64,
            weights => weights.iter().map(|&weight| u64::from(weight.into())).sum(),
        }
    }

    /// Counts each row's arcs by their `keys`, with that row's entry of `wanted`.
    pub(crate) fn count(&self, kernels: Kernels, keys: &[u32], wanted: &[Keys]) -> Vec<RowCount> {
        if self.weights.is_empty() {
            return count_unweighted(kernels, keys, &self.ends, wanted);
        }
        let count = |(row, wanted): (usize, &Keys)| {
            let (span, mut count) = (self.span(row..row + 1), RowCount::default());
            for (&key, &weight) in keys[span.clone()].iter().zip(&self.weights[span]) {
                let weight = u64::from(weight.into());
                let known = weight * u64::from(key != 0);
                count.wanted += weight * u64::from(wanted.contains(key));
                (count.known, count.squares) = (count.known + known, count.squares + known * weight);
            }
            count
        };
        wanted.iter().enumerate().map(count).collect()
    }
}

/// The sixteen items from `start`, with zeros beyond the last.
#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, items: &[u32], start: usize) -> u32x16<S> {
    match items.get(start..start + LANES) {
        Some(lanes) => u32x16::from_slice(simd, lanes),
        None => u32x16::load_array(simd, tail(&items[start.min(items.len())..])),
    }
}

#[inline(never)]
fn tail(items: &[u32]) -> [u32; LANES] {
    let mut lanes = [0; LANES];
    lanes[..items.len()].copy_from_slice(items);
    lanes
}

/// The numbers of the lanes.
#[inline(always)]
pub(crate) fn lane_numbers<S: Simd>(simd: S) -> u32x16<S> {
    u32x16::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15])
}

fn count_unweighted(kernels: Kernels, keys: &[u32], ends: &[usize], wanted: &[Keys]) -> Vec<RowCount> {
    let mut counts = vec![RowCount::default(); ends.len()];
    dispatch!(kernels.level(), simd => {
        let mut start = 0;
        for ((&end, wanted), count) in ends.iter().zip(wanted).zip(&mut counts) {
            let (mut found, mut known) = (0, 0);
            while start < end {
                // Two vectors a step, so that most rows take one and the loop's end is foreseen.
                let (mut are_wanted, mut are_zero) = (0, 0);
                for half in [0, LANES] {
                    let keys = load(simd, keys, start + half);
                    are_wanted |= (keys - wanted.low).simd_le(wanted.width).to_bitmask() << half;
                    are_zero |= keys.simd_eq(0).to_bitmask() << half;
                }
                let own = (1u64 << (end - start).min(2 * LANES)) - 1;
                found += u64::from((are_wanted & own).count_ones());
                known += u64::from((!are_zero & own).count_ones());
                start += 2 * LANES;
            }
            (start, *count) = (end, RowCount { wanted: found, known, squares: known });
        }
    });
    counts
}

fn keep_unweighted(
    kernels: Kernels,
    targets: &[u32],
    keys: &[u32],
    ends: &mut [usize],
    wanted: &[Keys],
) -> Vec<u32> {
    let mut kept = vec![0; targets.len() + LANES];
    let count = dispatch!(kernels.level(), simd => {
        let (mut start, mut count) = (0, 0);
        for (row, end) in ends.iter_mut().enumerate() {
            let wanted = wanted[row.min(wanted.len() - 1)];
            while start < *end {
                let is_kept = (load(simd, keys, start) - wanted.low).simd_le(wanted.width)
                    & lane_numbers(simd).simd_lt((*end - start).min(LANES) as u32);
                load(simd, targets, start).compress(is_kept).store_slice(&mut kept[count..count + LANES]);
                count += is_kept.to_bitmask().count_ones() as usize;
                start += LANES;
            }
            start = std::mem::replace(end, count);
        }
        count
    });
    kept.truncate(count);
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::hash::mix;

    #[test]
    fn vectors_count_and_keep_what_the_plain_loops_do() {
        let mut rows = Rows::<u8>::default();
        for row in 0..200 {
            rows.targets.extend((0..mix(row) % 70).map(|arc| mix(row << 8 | arc) as u32));
            rows.end_row();
        }
        let keys = Vec::from_iter(rows.targets.iter().map(|target| target % 7));
        let range =
            |row: u32| if row.is_multiple_of(2) { Keys::except(row % 7) } else { Keys::within([row % 3, 4]) };
        let wanted: Vec<Keys> = (0..200).map(range).collect();
        for (name, kernels) in Kernels::available() {
            let (mut tuned, mut plain) =
                (rows.clone(), Rows { weights: vec![1; keys.len()], ..rows.clone() });
            assert_eq!(tuned.count(kernels, &keys, &wanted), plain.count(kernels, &keys, &wanted), "{name}");
            tuned.keep(kernels, Some(&keys), &wanted);
            plain.keep(kernels, Some(&keys), &wanted);
            assert!((1..keys.len()).contains(&tuned.targets.len()));
            assert_eq!((tuned.targets, tuned.ends), (plain.targets, plain.ends), "{name}");
        }
    }
}
