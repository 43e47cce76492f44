//! The network in which groups are sought: the whole graph for communities, and a community for its parts.

mod sample;
mod strengths;

use std::borrow::Cow;
use std::sync::OnceLock;

use acm_graph::{Graph, Monitor};

pub(super) use self::sample::Sample;
use super::score::{Count, Extent};
use super::settings::Settings;
use crate::api::MineError;
use crate::kernels::Kernels;
use crate::kernels::arcs::{Arcs, Weight, with_row};
use crate::kernels::hash::spread_positions;
use crate::kernels::prefetch::gather;
use crate::kernels::rows::{Keys, Rows};
use crate::kernels::statistics::ln;
use crate::kernels::tally::Tally;
use crate::network::Question;
use crate::network::columns::{Columns, Histogram, LACKED, Source, Value, widen, with_column};
use crate::network::likeness::Tie;
use crate::network::tags::{count_holders, find_in_lists};
use crate::network::view::View;
use crate::parallel::Interrupted;

/// For this many nodes, marking all the holders of a tag is quicker than searching each node's list.
const MANY_LOOK_UPS: usize = 256;

/// What all the universes of one query share.
pub(crate) struct Context<'c> {
    pub view: &'c View<'c>,
    pub columns: Columns<'c>,
    pub settings: Settings,
    /// The fewest nodes in a group.
    pub least_size: usize,
    pub monitor: &'c Monitor,
    rarities: OnceLock<Vec<f32>>,
}

impl<'c> Context<'c> {
    pub(crate) fn new(question: &Question<'c>) -> Result<Self, MineError> {
        Ok(Self {
            view: question.view,
            columns: Columns::new(question.view, question.background, question.concerns),
            settings: Settings::from_environment()?,
            least_size: question.query.seed_size(),
            monitor: question.monitor,
            rarities: OnceLock::new(),
        })
    }

    /// By tag, the square of its rarity `ln(nodes / holders)`; 0 for one that is concerned or that nobody shares.
    pub(super) fn rarities(&self) -> &[f32] {
        let rarity = |&attribute: &u32| match self.view.attributes[attribute as usize].present {
            holders @ 2.. if !self.columns.is_concerned(attribute) => {
                ln(self.view.node_count() as f64 / holders as f64).powi(2) as f32
            }
            _ => 0.0,
        };
        self.rarities.get_or_init(|| self.columns.tags.attributes().iter().map(rarity).collect())
    }

    /// The codes of many of the graph's nodes.
    pub(super) fn codes(&self, source: Source, nodes: &[u32]) -> Vec<u32> {
        match source {
            Source::Column(index) => {
                with_column!(self.columns.list[index as usize], codes => gather(codes, nodes, |&code| widen(code)))
            }
            Source::Tag(tag) if let Some(lists) = self.columns.tags.list_rows() => {
                let mut codes = nodes.to_vec();
                find_in_lists(self.view.kernels, lists, tag, &mut codes);
                codes
            }
            Source::Tag(tag) => {
                let (words, bits) = self.columns.tags.bit_rows().unwrap_or_default();
                nodes
                    .iter()
                    .map(|&node| LACKED - (bits[node as usize * words + tag as usize / 32] >> (tag % 32) & 1))
                    .collect()
            }
        }
    }

    pub(crate) fn check(&self) -> Result<(), Interrupted> {
        if self.monitor.is_cancelled() { Err(Interrupted) } else { Ok(()) }
    }
}

/// Its nodes are numbered from 0, in the graph's order.
pub(crate) struct Universe<'u> {
    pub context: &'u Context<'u>,
    pub arcs: Arcs<'u>,
    /// The sum of each node's weights.
    pub degrees: Vec<u32>,
    /// How many edges' worth of evidence a weight of 1 is.
    pub unit: f64,
    pub whole: Extent,
    /// The graph's number for each node; `None` for the whole graph.
    nodes: Option<Vec<u32>>,
    histograms: Vec<OnceLock<Histogram>>,
    tags: OnceLock<TagCounts>,
    sample: OnceLock<Sample>,
}

struct TagCounts {
    /// `None` for the whole graph, which knows them.
    holders: Option<Tally>,
    total: f64,
}

impl<'u> Universe<'u> {
    pub(crate) fn of_graph(context: &'u Context<'u>, graph: &'u Graph) -> Self {
        let (offsets, targets) = graph.adjacency();
        let weights = graph.weights().map(strengths::of_weights).unwrap_or_default();
        Self::new(
            context,
            Arcs { offsets: Cow::Borrowed(offsets), targets: Cow::Borrowed(targets), weights },
            None,
        )
    }

    /// The universe of some ascending `members`.
    pub(super) fn of_members(&self, members: &[u32]) -> Self {
        let arcs = self.arcs.among(self.kernels(), members);
        Self::new(self.context, arcs, Some(members.iter().map(|&member| self.node(member)).collect()))
    }

    pub(super) fn new(context: &'u Context<'u>, arcs: Arcs<'u>, nodes: Option<Vec<u32>>) -> Self {
        let (degrees, unit) = (arcs.degrees(), strengths::unit(&arcs));
        let volume = degrees.iter().map(|&degree| u64::from(degree)).sum::<u64>() as f64 * unit;
        let whole = Extent { nodes: degrees.len() as f64, volume, inner: volume };
        let histograms = context.columns.list.iter().map(|_| OnceLock::new()).collect();
        Self {
            context,
            arcs,
            degrees,
            unit,
            whole,
            nodes,
            histograms,
            tags: OnceLock::new(),
            sample: OnceLock::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.degrees.len()
    }

    pub(super) fn kernels(&self) -> Kernels {
        self.context.view.kernels
    }

    pub(super) fn is_whole_graph(&self) -> bool {
        self.nodes.is_none()
    }

    /// How many attributes, the first so many columns, every group must share.
    pub(super) fn concerned(&self) -> usize {
        if self.is_whole_graph() { self.context.columns.concerned } else { 0 }
    }

    /// The graph's number for a node.
    #[inline(always)]
    pub(crate) fn node(&self, node: u32) -> u32 {
        self.nodes.as_ref().map_or(node, |nodes| nodes[node as usize])
    }

    #[inline(always)]
    pub(super) fn code(&self, source: Source, node: u32) -> u32 {
        self.context.columns.code(source, self.node(node))
    }

    /// The codes of many nodes.
    pub(super) fn codes(&self, source: Source, nodes: &[u32]) -> Vec<u32> {
        if let Source::Tag(tag) = source
            && self.context.columns.tags.list_rows().is_some()
            && nodes.len() >= MANY_LOOK_UPS
            && Sample::has_all(self.len())
        {
            let holders = self.sample().holding(self, Value::of_tag(tag));
            return nodes.iter().map(|&node| LACKED - u32::from(holders.contains(node))).collect();
        }
        self.context.codes(source, self.numbers_in_graph(nodes).as_ref())
    }

    pub(super) fn numbers_in_graph<'n>(&self, nodes: &'n [u32]) -> Cow<'n, [u32]> {
        match &self.nodes {
            None => nodes.into(),
            Some(in_graph) => nodes.iter().map(|&node| in_graph[node as usize]).collect(),
        }
    }

    /// Keeps the arcs that lead to a holder of a value.
    pub(super) fn keep_holders<W: Weight>(&self, rows: &mut Rows<W>, value: Value) {
        let codes = self.codes(value.source, &rows.targets);
        rows.keep(self.kernels(), Some(&codes), &[Keys::within([value.low, value.high])]);
    }

    pub(super) fn histogram(&self, index: u32) -> &Histogram {
        let column = &self.context.columns.list[index as usize];
        let Some(nodes) = &self.nodes else { return &column.histogram };
        self.histograms[index as usize].get_or_init(|| {
            Histogram::of_codes(with_column!(column, codes => nodes.iter().map(|&node| widen(codes[node as usize])).collect()))
        })
    }

    pub(crate) fn count(&self, value: Value) -> Count {
        match value.source {
            Source::Column(index) => {
                let histogram = self.histogram(index);
                Count {
                    holders: histogram.count([value.low, value.high]).into(),
                    known: histogram.known().into(),
                }
            }
            Source::Tag(tag) => {
                let holders = match &self.tag_counts().holders {
                    Some(holders) => holders.get(tag).into(),
                    None => self.holders_in_graph(tag) as f64,
                };
                Count { holders, known: self.whole.nodes }
            }
        }
    }

    /// How many values that could be shared a node has, on average.
    pub(super) fn values_per_node(&self) -> f64 {
        let columns = &self.context.columns;
        (columns.list.len() - columns.concerned) as f64 + self.tag_counts().total / self.whole.nodes
    }

    pub(super) fn holders_in_graph(&self, tag: u32) -> usize {
        self.context.view.attributes[self.context.columns.attribute(Source::Tag(tag)) as usize].present
    }

    fn tag_counts(&self) -> &TagCounts {
        self.tags.get_or_init(|| {
            let tags = &self.context.columns.tags;
            let Some(nodes) = &self.nodes else {
                let total =
                    (0..tags.attributes().len() as u32).map(|tag| self.holders_in_graph(tag) as f64).sum();
                return TagCounts { holders: None, total };
            };
            Tally::with(|tally| {
                let total = count_holders(self.kernels(), tags, nodes, tally) as f64;
                TagCounts { holders: Some(Tally::compact(tally.sums())), total }
            })
        })
    }

    pub(super) fn sample(&self) -> &Sample {
        self.sample.get_or_init(|| Sample::new(self.len(), &self.context.columns, self.kernels()))
    }

    /// The extent of `members`, whom `is_member` must know.
    pub(super) fn extent(&self, members: &[u32], is_member: impl Fn(u32) -> bool) -> Extent {
        let inner = |&node: &u32| with_row!(self.arcs, node, row => row.filter(|&(other, _)| is_member(other)).map(|(_, weight)| f64::from(weight)).sum::<f64>());
        let volume: f64 = members.iter().map(|&node| f64::from(self.degrees[node as usize])).sum();
        Extent {
            nodes: members.len() as f64,
            volume: volume * self.unit,
            inner: members.iter().map(inner).sum::<f64>() * self.unit,
        }
    }

    /// All edges, or a fixed sample of about `most`.
    pub(crate) fn ties(&self, most: usize) -> Vec<Tie> {
        let arcs = &self.arcs;
        let mut source = 0;
        let tie = |arc: usize| {
            if arcs.span(source).end <= arc {
                source = if arcs.span(source + 1).end > arc { source + 1 } else { arcs.source(arc) };
            }
            let (target, weight) = (arcs.targets[arc], f64::from(arcs.weight(arc)) * self.unit);
            (source < target).then_some(Tie { ends: [source, target], weight })
        };
        spread_positions(arcs.targets.len(), 2 * most).filter_map(tie).collect()
    }

    /// The same edges between the graph's numbers for their ends.
    pub(super) fn in_graph(&self, ties: &[Tie]) -> Vec<Tie> {
        ties.iter().map(|tie| Tie { ends: tie.ends.map(|node| self.node(node)), ..*tie }).collect()
    }
}
