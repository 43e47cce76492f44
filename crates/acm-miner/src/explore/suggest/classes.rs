//! Any attribute as a class per node, so that all kinds are judged alike.

use acm_graph::{Attribute, Categorical, Values};

use crate::kernels::hash::spread_positions;

/// The class of a node that has a value but agrees with no other: it lacks a binary attribute.
pub(super) const ALONE: u64 = 0;
/// A numerical attribute is cut into this many classes of equal size, as far as ties allow.
const BINS: usize = 10;
const SAMPLED_VALUES: usize = 1 << 14;

pub(super) enum Classes<'g> {
    Labels(Categorical<'g>),
    /// From 1, with 0 for missing.
    Bins(Vec<u8>),
    /// One bit per node.
    Holders(Vec<u64>),
}

impl<'g> Classes<'g> {
    pub(super) fn of(attribute: Attribute<'g>, node_count: usize) -> Self {
        match attribute.values {
            Values::Categorical(column) => Self::Labels(column),
            Values::Numerical(column) => Self::Bins(bins(column.values())),
            Values::Binary(column) => Self::Holders(bits(node_count, |node| column.holds(node as u32))),
        }
    }

    /// A class below 2³², or `None` if the value is missing.
    #[inline]
    pub(super) fn get(&self, node: u32) -> Option<u64> {
        let present = |class: u64| (class != 0).then_some(class);
        match self {
            Self::Labels(column) => present(column.code(node).into()),
            Self::Bins(bins) => present(bins[node as usize].into()),
            Self::Holders(words) => Some(words[node as usize / 64] >> (node % 64) & 1),
        }
    }

    /// The class of `node` in this attribute and `other` at once.
    #[inline]
    pub(super) fn joint(&self, other: &Self, node: u32) -> Option<u64> {
        let (first, second) = (self.get(node)?, other.get(node)?);
        Some(if first == ALONE || second == ALONE { ALONE } else { first << 32 | second })
    }

    #[inline]
    pub(super) fn agree(&self, u: u32, v: u32) -> bool {
        self.get(u).is_some_and(|class| class != ALONE && self.get(v) == Some(class))
    }
}

/// Packs `bit(0)` to `bit(count - 1)` into words.
pub(super) fn bits(count: usize, bit: impl Fn(usize) -> bool) -> Vec<u64> {
    let word = |first: usize| {
        (first..count.min(first + 64)).fold(0, |word, at| word | u64::from(bit(at)) << (at - first))
    };
    (0..count).step_by(64).map(word).collect()
}

fn bins(values: &[f64]) -> Vec<u8> {
    let present: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    let mut sample: Vec<f64> =
        spread_positions(present.len(), SAMPLED_VALUES).map(|at| present[at]).collect();
    sample.sort_unstable_by(f64::total_cmp);

    // A run of ties goes whole into the bin of its middle, so a very common value has a bin to itself.
    let (mut starts, mut below, mut previous) = (Vec::new(), 0, None);
    for ties in sample.chunk_by(|a, b| a == b) {
        let bin = (below + ties.len() / 2) * BINS / sample.len();
        if previous.replace(bin).is_some_and(|previous| previous != bin) {
            starts.push(ties[0]);
        }
        below += ties.len();
    }
    let bin = |value: f64| 1 + starts.iter().filter(|&&start| start <= value).count() as u8;
    values.iter().map(|&value| if value.is_nan() { 0 } else { bin(value) }).collect()
}
