//! The graph as one query sees it, and the differences between its nodes.

use std::sync::OnceLock;

use acm_graph::{Attribute, Categorical, Graph, Numerical, Tags, Values};
use rayon::prelude::*;

use super::focus::Focus;
use crate::kernels::Kernels;
use crate::kernels::packed_codes::PackedCodes;
use crate::kernels::prefetch::prefetch;

/// Two nodes, usually the ends of an edge.
pub(crate) type Pair = [u32; 2];

/// Where a binary attribute is: the words in a node's row, the rows, and its bit in each.
pub(crate) type BitPlace<'b> = (usize, &'b [u32], usize);

/// Pairs are gathered in runs whose intermediate values stay in the first-level cache.
const RUN: usize = 256;
/// From about this many nodes on, reading a node's data is usually a cache miss.
pub(crate) const CACHED_NODES: usize = 1 << 17;
/// Work on fewer pairs than this is not worth sharing between threads.
pub(crate) const PARALLEL_PAIRS: usize = 1 << 15;

pub(crate) struct View<'g> {
    pub attributes: Vec<Attribute<'g>>,
    /// The indices of the numerical attributes.
    pub numerical: Vec<u32>,
    pub categorical: Vec<(u32, Categorical<'g>)>,
    pub tags: Tags<'g>,
    pub kernels: Kernels,
    pub cached_nodes: usize,
    offsets: &'g [u64],
    arcs: &'g [u32],
    /// Parallel to `arcs`, as shares of the greatest.
    weights: Option<&'g [f32]>,
    /// No edge's weight is less; 1 if the graph is unweighted.
    pub least_weight: f64,
    pub packed_codes: OnceLock<Option<PackedCodes>>,
    focus: OnceLock<Focus>,
}

/// Some bits of one `word` in each node's row of so many `words`.
struct Mask<'m> {
    words: usize,
    bits: &'m [u32],
    word: usize,
    mask: u32,
}

/// Evaluates `$body` with `$codes` bound to the slice of a column's codes, whatever its width.
macro_rules! with_codes {
    ($column:expr, $codes:ident => $body:expr) => {
        match $column.codes() {
            acm_graph::Codes::U8($codes) => $body,
            acm_graph::Codes::U16($codes) => $body,
            acm_graph::Codes::U32($codes) => $body,
        }
    };
}
pub(crate) use with_codes;

/// Where a column's comparable values start: after scaling by logarithm or rank, at 0.
pub(crate) fn least_comparable(column: &Numerical) -> f64 {
    if std::ptr::eq(column.comparable().0, column.values()) { column.range().0 } else { 0.0 }
}

impl<'g> View<'g> {
    pub(crate) fn new(graph: &'g Graph, kernels: Kernels) -> Self {
        let attributes: Vec<Attribute> = graph.attributes().collect();
        let (mut numerical, mut categorical) = (Vec::new(), Vec::new());
        for attribute in &attributes {
            match attribute.values {
                Values::Numerical(_) => numerical.push(attribute.index),
                Values::Categorical(column) => categorical.push((attribute.index, column)),
                Values::Binary(_) => {}
            }
        }
        let (offsets, arcs) = graph.adjacency();
        Self {
            attributes,
            numerical,
            categorical,
            tags: graph.tags(),
            kernels,
            cached_nodes: CACHED_NODES,
            offsets,
            arcs,
            weights: graph.weights(),
            least_weight: graph.weight_scale().map_or(1.0, |scale| ((scale.min / scale.max) as f32).into()),
            packed_codes: OnceLock::new(),
            focus: OnceLock::new(),
        }
    }

    /// From now on limits the search for agreements to some ascending `attributes`, which spares it most of the tags.
    pub(crate) fn focus_on(&self, attributes: Vec<u32>) {
        if !(self.categorical.is_empty() && self.tags.bit_rows().is_some_and(|(words, _)| words == 1)) {
            _ = self.focus.set(Focus::new(self, attributes));
        }
    }

    pub(crate) fn focused_attributes(&self) -> Option<&[u32]> {
        self.focus.get().map(|focus| focus.attributes.as_slice())
    }

    /// By node, whether it holds any binary attribute in focus.
    pub(crate) fn holders_in_focus(&self) -> Option<Vec<bool>> {
        let focus = self.focus.get()?;
        Some(
            (0..self.node_count() as u32)
                .map(|node| focus.signature(node).iter().any(|&word| word != 0))
                .collect(),
        )
    }

    pub(crate) fn is_in_focus(&self, attribute: u32) -> bool {
        self.focus.get().is_none_or(|focus| focus.contains(attribute))
    }

    /// `None` unless it is binary and stored as bits.
    pub(crate) fn bit_of(&self, attribute: u32) -> Option<BitPlace<'_>> {
        let Values::Binary(column) = self.values(attribute) else { return None };
        let ((words, bits), bit) =
            match self.focus.get().and_then(|focus| focus.bit_rows().zip(focus.bit_of(attribute))) {
                Some(place) => place,
                None => (self.tags.bit_rows()?, column.tag() as usize),
            };
        Some((words, bits, bit))
    }

    pub(crate) fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Twice the number of edges.
    pub(crate) fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    #[inline]
    pub(crate) fn neighbors(&self, node: u32) -> &'g [u32] {
        match self.offsets.get(node as usize..node as usize + 2) {
            Some(&[start, end]) => self.arcs.get(start as usize..end as usize).unwrap_or_default(),
            _ => &[],
        }
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    /// The weights of the edges to a node's neighbours; empty if the graph is unweighted.
    #[inline]
    pub(crate) fn weights(&self, node: u32) -> &'g [f32] {
        let Some(weights) = self.weights else { return &[] };
        match self.offsets.get(node as usize..node as usize + 2) {
            Some(&[start, end]) => weights.get(start as usize..end as usize).unwrap_or_default(),
            _ => &[],
        }
    }

    #[inline]
    pub(crate) fn degree(&self, node: u32) -> usize {
        self.neighbors(node).len()
    }

    /// The number of edge ends at `nodes`.
    pub(crate) fn volume(&self, nodes: &[u32]) -> usize {
        nodes.iter().map(|&node| self.degree(node)).sum()
    }

    pub(crate) fn outgrows_cache(&self) -> bool {
        self.node_count() > self.cached_nodes
    }

    /// Announces that these nodes' degrees will be read.
    pub(crate) fn prefetch_degrees(&self, nodes: impl Iterator<Item = u32>) {
        if self.outgrows_cache() {
            nodes.for_each(|node| prefetch(self.offsets, node as usize));
        }
    }

    /// Announces that these nodes' neighbours will be read.
    pub(crate) fn prefetch_neighbors(&self, nodes: &[u32]) {
        self.prefetch_degrees(nodes.iter().copied());
        for &node in nodes.iter().filter(|_| self.outgrows_cache()) {
            let neighbors = self.neighbors(node);
            (0..neighbors.len().min(48)).step_by(16).for_each(|index| prefetch(neighbors, index));
            prefetch(neighbors, neighbors.len().saturating_sub(1));
            if self.is_weighted() {
                (0..neighbors.len().min(48))
                    .step_by(16)
                    .for_each(|index| prefetch(self.weights(node), index));
            }
        }
    }

    /// Announces that these nodes' values of an attribute will be read.
    #[inline]
    pub(crate) fn prefetch_values(&self, attribute: u32, nodes: impl Iterator<Item = u32>) {
        if !self.outgrows_cache() {
            return;
        }
        match (self.values(attribute), self.tags.bit_rows()) {
            (Values::Numerical(column), _) => {
                nodes.for_each(|node| prefetch(column.comparable().0, node as usize))
            }
            (Values::Categorical(column), _) => {
                with_codes!(column, codes => nodes.for_each(|node| prefetch(codes, node as usize)))
            }
            (Values::Binary(column), Some((words, bits))) => {
                nodes.for_each(|node| prefetch(bits, node as usize * words + column.tag() as usize / 32));
            }
            (Values::Binary(_), None) => {}
        }
    }

    /// The neighbour lists of `nodes`, one after another.
    pub(crate) fn list_neighbors(&self, nodes: &[u32], ends: &mut Vec<u32>) {
        self.prefetch_neighbors(nodes);
        ends.clear();
        nodes.iter().for_each(|&node| ends.extend_from_slice(self.neighbors(node)));
    }

    /// The neighbours above `node`, so that each edge is seen once.
    #[inline]
    pub(crate) fn later_neighbors(&self, node: u32) -> &'g [u32] {
        let neighbors = self.neighbors(node);
        &neighbors[neighbors.partition_point(|&other| other <= node)..]
    }

    /// The arc at a position of the adjacency, as (source, target).
    pub(crate) fn arc(&self, position: usize) -> Pair {
        let source = self.offsets.partition_point(|&offset| offset <= position as u64).saturating_sub(1);
        [source as u32, self.arcs[position]]
    }

    /// Consecutive ranges of nodes with about `arcs` arcs each. They do not depend on the thread
    /// count, so neither do sums taken range by range.
    pub(crate) fn node_ranges(&self, arcs: usize) -> Vec<std::ops::Range<u32>> {
        // A node counts as one more arc, so that isolated ones are shared out too.
        let reaches = |work: usize| {
            let (mut low, mut high) = (0, self.node_count());
            while low < high {
                let middle = low.midpoint(high);
                let is_before = self.offsets[middle].saturating_add(middle as u64) < work as u64;
                (low, high) = if is_before { (middle + 1, high) } else { (low, middle) };
            }
            low as u32
        };
        let count = (self.arc_count() + self.node_count()).div_ceil(arcs);
        let starts: Vec<u32> =
            (0..count + 1).into_par_iter().with_min_len(256).map(|index| reaches(index * arcs)).collect();
        starts.windows(2).map(|ends| ends[0]..ends[1]).filter(|range| !range.is_empty()).collect()
    }

    /// The edges whose lower end is among `nodes`.
    pub(crate) fn edges_from(&self, nodes: std::ops::Range<u32>) -> Vec<Pair> {
        let arcs = self.offsets[nodes.end as usize].saturating_sub(self.offsets[nodes.start as usize]);
        let mut edges = Vec::with_capacity((arcs as usize).min(self.arcs.len()));
        nodes.for_each(|node| edges.extend(self.later_neighbors(node).iter().map(|&other| [node, other])));
        edges
    }

    pub(crate) fn all_edges(&self) -> Vec<Pair> {
        let ranges = self.node_ranges(PARALLEL_PAIRS).into_par_iter();
        ranges.map(|nodes| self.edges_from(nodes)).collect::<Vec<_>>().concat()
    }

    #[inline]
    pub(crate) fn values(&self, attribute: u32) -> &Values<'g> {
        &self.attributes[attribute as usize].values
    }

    pub(crate) fn is_numerical(&self, attribute: u32) -> bool {
        matches!(self.values(attribute), Values::Numerical(_))
    }

    /// Each pair's sum of squared differences over `subspace`.
    pub(crate) fn sum_squares(&self, subspace: &[u32], pairs: &[Pair], sums: &mut Vec<f64>) {
        sums.clear();
        sums.resize(pairs.len(), 0.0);
        if subspace.is_empty() {
            return;
        }
        let masks = self.tag_masks(subspace);
        let fill = |(pairs, sums): (&[Pair], &mut [f64])| {
            if let Some(masks) = &masks {
                sums.fill(subspace.len() as f64);
                for &Mask { words, bits, word, mask } in masks {
                    let held = |node: u32| bits.get(node as usize * words + word).copied().unwrap_or(0);
                    self.kernels.vectorized(
                        #[inline(always)]
                        || {
                            for (sum, &[u, v]) in sums.iter_mut().zip(pairs) {
                                *sum -= f64::from((held(u) & held(v) & mask).count_ones());
                            }
                        },
                    );
                }
                return;
            }
            subspace
                .iter()
                .for_each(|&attribute| self.prefetch_values(attribute, pairs.iter().map(|&[_, v]| v)));
            let mut gaps = [0.0; RUN];
            subspace.iter().for_each(|&attribute| self.add_squares(attribute, pairs, &mut gaps, sums));
        };
        if pairs.len() < PARALLEL_PAIRS {
            pairs.chunks(RUN).zip(sums.chunks_mut(RUN)).for_each(fill);
        } else {
            pairs.par_chunks(RUN).zip(sums.par_chunks_mut(RUN)).with_min_len(8).for_each(fill);
        }
    }

    /// A subspace of binary attributes alone, as the words of a row of tags and their bits in each.
    fn tag_masks(&self, subspace: &[u32]) -> Option<Vec<Mask<'_>>> {
        let mut masks: Vec<Mask> = Vec::new();
        for &attribute in subspace {
            let (words, bits, bit) = self.bit_of(attribute)?;
            let (word, mask) = (bit / 32, 1 << (bit % 32));
            match masks.last_mut() {
                Some(last) if last.word == word && std::ptr::eq(last.bits, bits) => last.mask |= mask,
                _ => masks.push(Mask { words, bits, word, mask }),
            }
        }
        Some(masks)
    }

    /// Adds one attribute's squared difference to the sums of at most [`RUN`] pairs.
    fn add_squares(&self, attribute: u32, pairs: &[Pair], gaps: &mut [f64; RUN], sums: &mut [f64]) {
        if let Values::Numerical(column) = self.values(attribute) {
            let (values, factor) = column.comparable();
            let value = |node: u32| values.get(node as usize).copied().unwrap_or(f64::NAN);
            gaps.iter_mut().zip(pairs).for_each(|(gap, &[u, v])| *gap = value(u) - value(v));
            self.kernels.add_squares(gaps, factor, sums);
        } else {
            self.for_each_agreement(attribute, pairs, sums, |sum, agrees| {
                *sum += f64::from(u8::from(!agrees))
            });
        }
    }

    /// Tells `record` for each pair whether its difference in a categorical or binary attribute is 0.
    #[inline]
    pub(crate) fn for_each_agreement<T>(
        &self,
        attribute: u32,
        pairs: &[Pair],
        records: &mut [T],
        record: impl Fn(&mut T, bool),
    ) {
        let rows = records.iter_mut().zip(pairs);
        match self.values(attribute) {
            Values::Numerical(_) => {}
            Values::Categorical(column) => with_codes!(column, codes => {
                let code = |node: u32| codes.get(node as usize).copied().unwrap_or(0);
                rows.for_each(|(row, &[u, v])| record(row, (code(u) == code(v)) & (code(u) != 0)));
            }),
            Values::Binary(column) => match self.bit_of(attribute) {
                Some((words, bits, bit)) => {
                    let (word, bit) = (bit / 32, bit % 32);
                    let held = |node: u32| bits.get(node as usize * words + word).copied().unwrap_or(0);
                    rows.for_each(|(row, &[u, v])| record(row, (held(u) & held(v)) >> bit & 1 == 1));
                }
                None => rows.for_each(|(row, &[u, v])| record(row, column.holds(u) && column.holds(v))),
            },
        }
    }

    /// Visits the categorical and binary attributes in which a pair's difference is 0.
    #[inline]
    pub(crate) fn for_each_shared(&self, [u, v]: Pair, mut visit: impl FnMut(u32)) {
        let compare = |(attribute, column): &(u32, Categorical)| {
            if column.code(u) == column.code(v) && column.code(u) != 0 {
                visit(*attribute);
            }
        };
        match self.focus.get() {
            Some(focus) => focus.categorical.iter().map(|&index| &self.categorical[index]).for_each(compare),
            None => self.categorical.iter().for_each(compare),
        }
        self.for_each_shared_tag([u, v], visit);
    }

    /// [`Self::for_each_shared`] for the binary attributes alone.
    #[inline]
    pub(crate) fn for_each_shared_tag(&self, [u, v]: Pair, mut visit: impl FnMut(u32)) {
        match self.focus.get() {
            Some(focus) => focus.for_each_shared(u, v, visit),
            None => self.tags.for_each_shared(u, v, |tag| visit(self.tags.attributes()[tag as usize])),
        }
    }
}
