//! Agreements as one bit plane per attribute, so that edges are counted by level with popcounts.
//!
//! Where rows agree in many attributes, this is several times quicker than moving [`Levels`] row by row.

use acm_graph::Values;
use rayon::prelude::*;

use crate::kernels::Kernels;
use crate::kernels::sift::sift;
use crate::network::view::{BitPlace, PARALLEL_PAIRS, Pair, View};
use crate::paper::edges::{Agreements, Levels};

const WORDS: usize = 32;
const ROWS_PER_BLOCK: usize = 64 * WORDS;
/// Rough costs in one unit: a plane of a block against all its levels, and [`Levels`] updating one count
/// in each of the two or so attributes by which it moves.
const PLANE_COST: usize = 2 * WORDS;
const UPDATE_COST: usize = 4;
/// The planes of every edge are made if they take this many bits at most, twice over.
const MOST_BITS: usize = 1 << 30;

type Plane = [u64; WORDS];

pub(super) struct Planes {
    blocks: Vec<Block>,
    attribute_count: usize,
    /// The attribute of each plane, ascending, unless every attribute has one.
    attributes: Option<Vec<u32>>,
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
        Self { blocks: blocks.collect(), attribute_count: rows.attribute_count(), attributes: None }
    }

    /// Of every edge, in the attributes in focus, straight from the nodes' values. That is good for
    /// [histograms](Self::histogram) alone. `None` unless those attributes are few and none is a number.
    pub(super) fn of_focus(view: &View) -> Option<Self> {
        let attributes = view.focused_attributes()?;
        let places: Vec<_> = attributes.iter().map(|&attribute| view.bit_of(attribute)).collect();
        let is_quick = |(&attribute, place): (&u32, &Option<_>)| {
            place.is_some() || matches!(view.values(attribute), Values::Categorical(_))
        };
        if attributes.len() * view.arc_count() > MOST_BITS || !attributes.iter().zip(&places).all(is_quick) {
            return None;
        }
        let block = |pairs: &[Pair]| {
            let (mut common, mut at_hand) = (vec![1; pairs.len()], None);
            let mut occupied = [0; WORDS];
            view.kernels.mark_bit(&common, 0, &mut occupied);
            let plane = |(&attribute, place): (&u32, &Option<BitPlace>)| {
                match *place {
                    Some((words, bits, bit)) if at_hand.replace(bit / 32) != Some(bit / 32) => {
                        let word = |node: u32| bits[node as usize * words + bit / 32];
                        common
                            .iter_mut()
                            .zip(pairs)
                            .for_each(|(common, &[u, v])| *common = word(u) & word(v));
                    }
                    Some(_) => {}
                    None => {
                        at_hand = None;
                        view.for_each_agreement(attribute, pairs, &mut common, |common, agrees| {
                            *common = agrees.into()
                        });
                    }
                }
                let mut plane = [0; WORDS];
                view.kernels.mark_bit(&common, place.map_or(0, |(.., bit)| bit as u32 % 32), &mut plane);
                plane
            };
            Block { weight: 1, occupied, by_attribute: attributes.iter().zip(&places).map(plane).collect() }
        };
        let holders = view.holders_in_focus().filter(|_| places.iter().all(Option::is_some));
        let blocks_of = |nodes| {
            let mut edges = view.edges_from(nodes);
            holders
                .as_ref()
                .inspect(|holds| sift(&mut edges, |[u, v]| holds[u as usize] & holds[v as usize]));
            edges.chunks(ROWS_PER_BLOCK).map(block).collect::<Vec<_>>()
        };
        let blocks = view.node_ranges(PARALLEL_PAIRS).into_par_iter().flat_map_iter(blocks_of).collect();
        Some(Self { blocks, attribute_count: attributes.len(), attributes: Some(attributes.to_vec()) })
    }

    /// The edges per level in one subspace. Of the `total`, those that are in no block agree in nothing.
    pub(super) fn histogram(&self, kernels: Kernels, subspace: &[u32], total: u64) -> Vec<u64> {
        let plane_of = |attribute: &u32| {
            self.attributes
                .as_ref()
                .map_or(*attribute, |all| all.partition_point(|other| other < attribute) as u32)
        };
        let mut histogram = self.count(kernels, &subspace.iter().map(plane_of).collect::<Vec<_>>(), 0).0;
        histogram[0] = total - histogram[1..].iter().sum::<u64>();
        histogram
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
                    let levels = block.split_by_level(subspace, &mut masks);
                    for (level, mask) in masks[..levels].iter().enumerate() {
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

    /// Sets `masks[level]` to the rows that agree in exactly that many attributes of `subspace`, and returns how many
    /// levels it has set. No row is at a higher one.
    #[inline(always)]
    fn split_by_level(&self, subspace: &[u32], masks: &mut [Plane]) -> usize {
        masks[0] = self.occupied;
        let mut levels = 1;
        for &attribute in subspace {
            let plane = &self.by_attribute[attribute as usize];
            if common_bits(plane, plane) == 0 {
                continue;
            }
            masks[levels] = [0; WORDS];
            for level in (0..levels).rev() {
                let Ok([from, to]) = masks.get_disjoint_mut([level, level + 1]) else { continue };
                for ((from, to), agrees) in from.iter_mut().zip(to).zip(plane) {
                    *to |= *from & agrees;
                    *from &= !agrees;
                }
            }
            levels += usize::from(common_bits(&masks[levels], &masks[levels]) > 0);
        }
        levels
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
