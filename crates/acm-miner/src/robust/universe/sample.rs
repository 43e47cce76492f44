//! A fixed sample of a universe's nodes, for asking how often values go together.

use std::sync::OnceLock;

use super::Universe;
use crate::kernels::Kernels;
use crate::kernels::hash::mix;
use crate::kernels::node_map::NodeMap;
use crate::network::columns::{Columns, Source, Value};

const SAMPLED_NODES: usize = 1 << 14;
/// Sets by code pay for themselves from this many sampled nodes, and for up to this many codes.
const MANY_NODES: usize = 1 << 12;
const FEW_CODES: usize = 512;

pub(crate) struct Sample {
    /// One node of every `stride`.
    nodes: Vec<u32>,
    stride: usize,
    columns: Vec<OnceLock<Coded>>,
    /// If tags are stored as bits, by word of their rows, that word of each sampled node. Else the holders.
    tag_words: Vec<OnceLock<Vec<u32>>>,
    holders: OnceLock<Holders>,
    kernels: Kernels,
}

/// The sampled nodes' values in one column.
#[derive(Clone)]
enum Coded {
    /// The low half of each one's code.
    Listed(Vec<u16>),
    /// For a large sample with few codes: by code, the set of those with a lower one.
    Below(Vec<u64>),
}

/// The positions of each tag's holders.
struct Holders {
    tags: NodeMap,
    /// By number in the map, where its positions start, and then their total.
    starts: Vec<u32>,
    positions: Vec<u16>,
}

/// A set of sampled nodes.
#[derive(Clone)]
pub(crate) struct Subset(Vec<u64>, Kernels);

impl Subset {
    pub(crate) fn len(&self) -> f64 {
        self.common(self)
    }

    /// Whether it has the node at a position of the sample.
    pub(super) fn contains(&self, position: u32) -> bool {
        self.0[position as usize / 64] >> (position % 64) & 1 == 1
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
    pub(super) fn new(node_count: usize, columns: &Columns, kernels: Kernels) -> Self {
        let stride = node_count.div_ceil(SAMPLED_NODES).max(1);
        let nodes =
            (0..node_count / stride).map(|at| (at * stride + mix(at as u64) as usize % stride) as u32);
        Self {
            nodes: nodes.collect(),
            stride,
            columns: vec![OnceLock::new(); columns.list.len()],
            tag_words: vec![OnceLock::new(); columns.tags.bit_rows().map_or(0, |(words, _)| words)],
            holders: OnceLock::new(),
            kernels,
        }
    }

    /// Whether the sample of so many nodes is all of them, in their order.
    pub(super) fn has_all(node_count: usize) -> bool {
        node_count <= SAMPLED_NODES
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
                match self.columns[index as usize].get_or_init(|| self.code(universe, value.source)) {
                    Coded::Listed(codes) => {
                        self.kernels.mark_range(codes, [value.low as u16, value.high as u16], &mut words)
                    }
                    Coded::Below(sets) => {
                        let length = words.len();
                        let below = |code: usize| &sets[(code * length).min(sets.len() - length)..][..length];
                        let sets = below(value.high as usize + 1).iter().zip(below(value.low as usize));
                        words
                            .iter_mut()
                            .zip(sets)
                            .for_each(|(word, (through, before))| *word = through & !before);
                    }
                }
            }
            Source::Tag(tag) if let Some((length, bits)) = universe.context.columns.tags.bit_rows() => {
                let read = || {
                    self.nodes
                        .iter()
                        .map(|&node| bits[universe.node(node) as usize * length + tag as usize / 32])
                        .collect()
                };
                self.kernels.mark_bit(
                    self.tag_words[tag as usize / 32].get_or_init(read),
                    tag % 32,
                    &mut words,
                );
            }
            Source::Tag(tag) => {
                let Holders { tags, starts, positions } =
                    self.holders.get_or_init(|| self.list_holders(universe));
                let span =
                    tags.get(tag).map_or(0..0, |number| starts[number] as usize..starts[number + 1] as usize);
                // They are in order, so a word is built in a register rather than read back for each bit.
                let (mut last, mut word) = (0, 0);
                for &at in &positions[span] {
                    word = std::hint::select_unpredictable(
                        std::mem::replace(&mut last, at / 64) == at / 64,
                        word,
                        0,
                    ) | 1 << (at % 64);
                    words[usize::from(at / 64)] = word;
                }
            }
        }
        Subset(words, self.kernels)
    }

    fn code(&self, universe: &Universe, source: Source) -> Coded {
        let (codes, length) = (universe.codes(source, &self.nodes), self.nodes.len() / 64 + 1);
        let greatest = codes.iter().copied().max().unwrap_or(0) as usize;
        if codes.len() < MANY_NODES || greatest > FEW_CODES {
            return Coded::Listed(codes.into_iter().map(|code| code as u16).collect());
        }
        let mut sets = vec![0; (greatest + 2) * length];
        codes
            .iter()
            .enumerate()
            .for_each(|(at, &code)| sets[(code as usize + 1) * length + at / 64] |= 1 << (at % 64));
        (length..sets.len()).for_each(|word| sets[word] |= sets[word - length]);
        Coded::Below(sets)
    }

    fn list_holders(&self, universe: &Universe) -> Holders {
        let (all, mut held, mut ends) = (&universe.context.columns.tags, Vec::new(), Vec::new());
        let (mut tags, mut numbers) = (NodeMap::default(), Vec::new());
        tags.reset(all.attributes().len(), &[]);
        for &node in &self.nodes {
            held.clear();
            all.for_each(universe.node(node), |tag| held.push(tag));
            tags.insert_all(&held, |number| numbers.push(number));
            ends.push(numbers.len());
        }
        let mut starts = vec![0; tags.nodes().len() + 1];
        numbers.iter().for_each(|&number| starts[number as usize] += 1);
        (1..starts.len()).for_each(|number| starts[number] += starts[number - 1]);
        let (mut positions, mut first) = (vec![0; numbers.len()], 0);
        for (at, end) in (0..).zip(ends) {
            for &number in &numbers[std::mem::replace(&mut first, end)..end] {
                starts[number as usize] -= 1;
                positions[starts[number as usize] as usize] = at;
            }
        }
        Holders { tags, starts, positions }
    }
}

#[cfg(test)]
mod tests {
    use acm_graph::{Adjacency, Column, Monitor, Network, NodeNames};

    use super::*;
    use crate::api::Query;
    use crate::network::Question;
    use crate::network::background::Background;
    use crate::network::view::View;
    use crate::robust::universe::Context;

    #[test]
    fn the_holders_of_a_value_are_those_of_a_plain_look_at_each_node() {
        // Listed and ranked codes, tags as bits and as lists, and samples of all and of some nodes.
        for (nodes, tags, one_in) in [(300, 3, 2), (5000, 400, 300), (17_000, 40, 3)] {
            let mut network = Network::new(
                NodeNames::Integers((0..nodes.into()).collect()),
                Adjacency::from_edges(nodes as usize, &[]).unwrap(),
            );
            let draw = |stream: u64, node: u32, below: u64| mix(stream << 32 | u64::from(node)) % below;
            let codes = (0..nodes).map(|node| draw(999, node, 8) as u32).collect();
            network.attributes.push((
                "kind".into(),
                Column::Categorical { codes, labels: (0..9).map(|label| label.to_string()).collect() },
            ));
            for tag in 0..tags {
                let holders = (0..nodes).filter(|&node| draw(tag, node, one_in) == 0).collect();
                network.attributes.push((tag.to_string(), Column::Binary { holders }));
            }
            let (graph, background, query, monitor) =
                (network.to_graph().unwrap(), Background::new(401), Query::default(), Monitor::default());
            let view = View::new(&graph, Kernels::detect());
            let context = Context::new(&Question::new(&view, &background, &query, &[], &monitor)).unwrap();
            let universe = Universe::of_graph(&context, &graph);
            let ranges = [[1, 1], [3, 5], [7, 9], [9, 9]].map(|[low, high]| Value {
                source: Source::Column(0),
                low,
                high,
            });
            for value in ranges.into_iter().chain([0, tags as u32 - 1].map(Value::of_tag)) {
                let (sample, holders) = (universe.sample(), universe.sample().holding(&universe, value));
                let plain: Vec<u32> =
                    sample.nodes.iter().map(|&node| universe.code(value.source, node)).collect();
                assert!(
                    (0..).zip(&plain).all(|(at, &code)| holders.contains(at) == value.covers(code)),
                    "{value:?}"
                );
                assert_eq!(holders.len(), plain.iter().filter(|&&code| value.covers(code)).count() as f64);
                assert_eq!(universe.codes(value.source, &sample.nodes), plain);
            }
        }
    }
}
