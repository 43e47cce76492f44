//! A fixed sample of a universe's nodes, for asking how often values go together.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::Universe;
use crate::kernels::Kernels;
use crate::kernels::hash::mix;
use crate::network::columns::{Source, Value};

const SAMPLED_NODES: usize = 1 << 14;

pub(crate) struct Sample {
    /// One node of every `stride`.
    nodes: Vec<u32>,
    stride: usize,
    /// By column, the low half of each sampled node's code.
    codes: Vec<OnceLock<Vec<u16>>>,
    /// By tag, the positions of its holders.
    holders: OnceLock<FxHashMap<u32, Holders>>,
    kernels: Kernels,
}

#[derive(Default)]
struct Holders {
    positions: Vec<u16>,
    /// The same as bits, kept if they are many.
    words: OnceLock<Vec<u64>>,
}

/// A set of sampled nodes.
#[derive(Clone)]
pub(crate) struct Subset(Vec<u64>, Kernels);

impl Subset {
    pub(crate) fn len(&self) -> f64 {
        self.common(self)
    }

    pub(crate) fn common(&self, other: &Self) -> f64 {
        self.1.count_common(&self.0, &other.0).into()
    }

    pub(crate) fn intersect(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= b);
        self
    }
}

impl Sample {
    pub(super) fn new(node_count: usize, columns: usize, kernels: Kernels) -> Self {
        let stride = node_count.div_ceil(SAMPLED_NODES).max(1);
        let nodes =
            (0..node_count / stride).map(|at| (at * stride + mix(at as u64) as usize % stride) as u32);
        Self {
            nodes: nodes.collect(),
            stride,
            codes: vec![OnceLock::new(); columns],
            holders: OnceLock::new(),
            kernels,
        }
    }

    /// The sampled nodes but for `members`.
    pub(crate) fn without(&self, members: &[u32]) -> Subset {
        let mut words = vec![u64::MAX; self.nodes.len() / 64];
        words.push((1 << (self.nodes.len() % 64)) - 1);
        for &member in members {
            let at = member as usize / self.stride;
            if self.nodes.get(at) == Some(&member) {
                words[at / 64] &= !(1 << (at % 64));
            }
        }
        Subset(words, self.kernels)
    }

    /// The sampled nodes that have a value of this attribute.
    pub(crate) fn known(&self, universe: &Universe, source: Source) -> Subset {
        match source {
            Source::Column(_) => self.holding(universe, Value { source, low: 1, high: u16::MAX.into() }),
            Source::Tag(_) => self.without(&[]),
        }
    }

    pub(crate) fn holding(&self, universe: &Universe, value: Value) -> Subset {
        let mut words = vec![0; self.nodes.len() / 64 + 1];
        match value.source {
            Source::Column(index) => {
                let read =
                    || self.nodes.iter().map(|&node| universe.code(value.source, node) as u16).collect();
                let codes = self.codes[index as usize].get_or_init(read);
                self.kernels.mark_range(codes, [value.low as u16, value.high as u16], &mut words);
            }
            Source::Tag(tag) => {
                let Some(holders) = self.holders.get_or_init(|| self.list_holders(universe)).get(&tag) else {
                    return Subset(words, self.kernels);
                };
                let mark = |mut words: Vec<u64>| {
                    holders.positions.iter().for_each(|&at| words[usize::from(at / 64)] |= 1 << (at % 64));
                    words
                };
                words = if holders.positions.len() > words.len() {
                    holders.words.get_or_init(|| mark(words)).clone()
                } else {
                    mark(words)
                };
            }
        }
        Subset(words, self.kernels)
    }

    fn list_holders(&self, universe: &Universe) -> FxHashMap<u32, Holders> {
        let mut holders: FxHashMap<u32, Holders> = FxHashMap::default();
        for (at, &node) in (0..).zip(&self.nodes) {
            universe
                .context
                .columns
                .tags
                .for_each(universe.node(node), |tag| holders.entry(tag).or_default().positions.push(at));
        }
        holders
    }
}
