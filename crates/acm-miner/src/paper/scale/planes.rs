//! Agreements as one bit plane per attribute, so that edges are counted by level with popcounts.
//!
//! Where rows agree in many attributes, this is several times quicker than moving [`Levels`] row by row.

use crate::kernels::Kernels;
use crate::paper::edges::{Agreements, Levels};

const WORDS: usize = 32;
const ROWS_PER_BLOCK: usize = 64 * WORDS;
/// Rough costs in one unit: a plane of a block against all its levels, and [`Levels`] updating one count
/// in each of the two or so attributes by which it moves.
const PLANE_COST: usize = 2 * WORDS;
const UPDATE_COST: usize = 4;

type Plane = [u64; WORDS];

pub(super) struct Planes {
    blocks: Vec<Block>,
    attribute_count: usize,
}

/// Rows that each stand for `weight` edges. A row is in one block for each binary digit of its count.
struct Block {
    weight: u64,
    occupied: Plane,
    by_attribute: Vec<Plane>,
}

impl Planes {
    /// `None` where moving [`Levels`] is cheaper: with few rows, or with sparse attributes.
    pub(super) fn if_quicker(rows: &Agreements) -> Option<Self> {
        let attributes = rows.attribute_count();
        let digits: usize = rows.counts.iter().map(|count| count.count_ones() as usize).sum();
        let weights = rows.counts.iter().fold(0, |all, count| all | count).count_ones() as usize;
        let plane_cost = (digits / ROWS_PER_BLOCK + weights) * attributes * PLANE_COST;
        let updates =
            (0..rows.counts.len()).map(|row| rows.attributes_of(row).len()).map(|held| held * (held + 2));
        (plane_cost * attributes < UPDATE_COST * updates.sum::<usize>()).then(|| Self::new(rows))
    }

    pub(super) fn new(rows: &Agreements) -> Self {
        let mut by_digit = vec![Vec::new(); u64::BITS as usize];
        for (row, mut count) in rows.counts.iter().copied().enumerate() {
            while count != 0 {
                by_digit[count.trailing_zeros() as usize].push(row);
                count &= count - 1;
            }
        }
        let blocks = by_digit.iter().enumerate().flat_map(|(digit, members)| {
            members.chunks(ROWS_PER_BLOCK).map(move |members| Block::new(rows, members, 1 << digit))
        });
        Self { blocks: blocks.collect(), attribute_count: rows.attribute_count() }
    }

    /// The edges per level in one subspace.
    pub(super) fn histogram(&self, kernels: Kernels, subspace: &[u32]) -> Vec<u64> {
        self.count(kernels, subspace, 0).0
    }

    /// What [`Levels`] holds after moving to `subspace`.
    pub(super) fn levels(&self, kernels: Kernels, subspace: &[u32]) -> Levels {
        let (totals, agreeing) = self.count(kernels, subspace, self.attribute_count);
        Levels::fixed(subspace, totals, agreeing)
    }

    /// By level: all edges, and those that agree in each of the first so many `attributes`.
    fn count(&self, kernels: Kernels, subspace: &[u32], attributes: usize) -> (Vec<u64>, Vec<Vec<u64>>) {
        let mut totals = vec![0; subspace.len() + 1];
        let mut agreeing = vec![vec![0; attributes]; totals.len()];
        let mut masks = vec![[0; WORDS]; totals.len()];
        kernels.vectorized(
            #[inline(always)]
            || {
                for block in &self.blocks {
                    block.split_by_level(subspace, &mut masks);
                    for (level, mask) in masks.iter().enumerate() {
                        let rows = common_bits(mask, mask);
                        if rows == 0 {
                            continue;
                        }
                        totals[level] += block.weight * rows;
                        for (count, plane) in agreeing[level].iter_mut().zip(&block.by_attribute) {
                            *count += block.weight * common_bits(mask, plane);
                        }
                    }
                }
            },
        );
        (totals, agreeing)
    }
}

impl Block {
    fn new(rows: &Agreements, members: &[usize], weight: u64) -> Self {
        let (mut occupied, mut by_attribute) = ([0; WORDS], vec![[0; WORDS]; rows.attribute_count()]);
        for (position, &row) in members.iter().enumerate() {
            let (word, bit) = (position / 64, 1 << (position % 64));
            occupied[word] |= bit;
            rows.attributes_of(row)
                .iter()
                .for_each(|&attribute| by_attribute[attribute as usize][word] |= bit);
        }
        Self { weight, occupied, by_attribute }
    }

    /// Sets `masks[level]` to the rows that agree in exactly that many attributes of `subspace`.
    #[inline(always)]
    fn split_by_level(&self, subspace: &[u32], masks: &mut [Plane]) {
        masks.fill([0; WORDS]);
        masks[0] = self.occupied;
        for (highest, &attribute) in subspace.iter().enumerate() {
            let plane = &self.by_attribute[attribute as usize];
            for level in (0..=highest).rev() {
                let Ok([from, to]) = masks.get_disjoint_mut([level, level + 1]) else { continue };
                for ((from, to), agrees) in from.iter_mut().zip(to).zip(plane) {
                    *to |= *from & agrees;
                    *from &= !agrees;
                }
            }
        }
    }
}

#[inline(always)]
fn common_bits(a: &Plane, b: &Plane) -> u64 {
    let mut count = 0;
    for (a, b) in a.iter().zip(b) {
        count += u64::from((a & b).count_ones());
    }
    count
}
