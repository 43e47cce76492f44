//! Weights for the edges by how much their ends have in common, for a search that was given no attribute.
//!
//! Each attribute counts as far as neighbours are alike in it beyond chance, and tags by the cosine of their
//! rarities. The sum is then turned into a weight by how much commoner it is along edges than between random
//! nodes. So attributes that say nothing about the edges change nothing.

use rayon::prelude::*;

use crate::kernels::arcs::concatenate;
use crate::kernels::statistics::ln;
use crate::network::columns::Column;
use crate::network::likeness::{Likeness, Tie};
use crate::parallel::Interrupted;
use crate::robust::universe::Universe;

const SAMPLED_EDGES: usize = 1 << 13;
/// Fewer nodes have too few edges to learn weights from.
const LEAST_NODES: usize = 32;
const LANES: usize = 16;
/// Sums are ranked into this many classes, each with one weight.
const CLASSES: usize = 16;
/// Log-odds are kept as whole numbers of this many steps to the nat.
const STEPS: f64 = 8.0;

type Lanes = [u16; LANES];

/// A weight for each arc; `None` if the attributes say fewer nats than `least_divergence` about an edge.
pub(super) fn weights(universe: &Universe, least_divergence: f64) -> Result<Option<Vec<u8>>, Interrupted> {
    if universe.len() < LEAST_NODES {
        return Ok(None);
    }
    let ties = universe.ties(SAMPLED_EDGES.min(4 * universe.len()));
    // Random pairs with the same degrees: each edge's first end with another's second, and the reverse.
    let other = |index: usize| {
        ties[(crate::kernels::hash::mix(index as u64) % ties.len() as u64) as usize].ends[index % 2]
    };
    let strangers: Vec<Tie> = ties
        .iter()
        .enumerate()
        .map(|(index, tie)| Tie { ends: [tie.ends[index / 2 % 2], other(index)], weight: 1.0 })
        .filter(|tie| tie.ends[0] != tie.ends[1])
        .collect();
    let (table, tags) = (Table::new(universe, &ties), TagRows::new(universe, &ties, &strangers));
    if table.is_none() && tags.is_none() {
        return Ok(None);
    }
    let sums = [0, 1].map(|side| {
        let sum = |(at, &Tie { ends: [u, v], .. }): (usize, &Tie)| {
            table.as_ref().map_or(0.0, |table| table.compare(u, v))
                + tags.as_ref().map_or(0.0, |tags| tags.factor * tags.cosines[side][at])
        };
        [&ties, &strangers][side].iter().enumerate().map(sum).collect()
    });
    let scale = Calibration::new(&ties, &strangers, &sums);

    if scale.divergence < least_divergence {
        return Ok(None);
    }
    let arcs = &universe.arcs;
    let nodes: Vec<u32> = (0..universe.len() as u32).collect();
    let weigh = |own: &mut Vec<f32>, run: &[u32]| {
        let (mut weights, mut sums) = (Vec::new(), Vec::new());
        for &node in run.iter().filter(|_| universe.context.check().is_ok()) {
            let neighbors = arcs.neighbors(node);
            sums.clear();
            match &table {
                Some(table) => sums.extend(neighbors.iter().map(|&other| table.compare(node, other))),
                None => sums.resize(neighbors.len(), 0.0),
            }
            tags.as_ref().inspect(|tags| tags.add(node, neighbors, own, &mut sums));
            let strength = |arc: usize| arcs.weights.get(arc).map_or(16, |&strength| u32::from(strength));
            weights.extend(
                arcs.span(node)
                    .zip(&sums)
                    .map(|(arc, &sum)| (scale.weight(sum) * strength(arc) / 16).clamp(1, 255) as u8),
            );
        }
        weights
    };
    let weights = concatenate(arcs.runs(&nodes).into_par_iter().map_init(Vec::new, weigh).collect());
    universe.context.check().map(|()| Some(weights))
}

/// Each node's codes in the attributes that organise the edges, side by side.
struct Table {
    /// 0 where a node has no value that can be shared.
    rows: Vec<Lanes>,
    windows: Vec<Lanes>,
    /// What being alike adds to the log-odds of an edge.
    steps: Vec<Lanes>,
}

impl Table {
    fn new(universe: &Universe, ties: &[Tie]) -> Option<Self> {
        let columns = &universe.context.columns;
        let (further, ties) = (&columns.list[columns.concerned..], universe.in_graph(ties));
        let least = universe.context.settings.margin + ln(further.len().max(1) as f64) + 2.0;
        let telling: Vec<(&Column, Likeness)> = (further.par_iter())
            .map(|column| (column, Likeness::best(column, &ties)))
            .filter(|(_, likeness)| likeness.surprise() > least)
            .collect();
        let stride = Some(telling.len().div_ceil(LANES)).filter(|&stride| stride > 0)?;
        let (mut windows, mut steps) = (vec![[0; LANES]; stride], vec![[0; LANES]; stride]);
        for (lane, (_, likeness)) in telling.iter().enumerate() {
            let log_odds = |alike: f64| ln((alike + 0.5) / (likeness.compared - alike + 0.5));
            windows.as_flattened_mut()[lane] = likeness.window as u16;
            steps.as_flattened_mut()[lane] =
                (STEPS * (log_odds(likeness.alike) - log_odds(likeness.expected))).ceil() as u16;
        }
        let mut rows = vec![[0; LANES]; stride * universe.len()];
        rows.par_chunks_mut(stride).enumerate().with_min_len(1024).for_each(|(node, row)| {
            for (slot, (column, _)) in row.as_flattened_mut().iter_mut().zip(&telling) {
                let code = column.code(universe.node(node as u32));
                *slot =
                    if column.is_shareable(code) { ((code - 1) % u32::from(u16::MAX) + 1) as u16 } else { 0 };
            }
        });
        Some(Self { rows, windows, steps })
    }

    #[inline]
    fn compare(&self, u: u32, v: u32) -> f32 {
        let stride = self.steps.len();
        let mut sum = 0;
        for group in 0..stride {
            let (a, b) = (&self.rows[u as usize * stride + group], &self.rows[v as usize * stride + group]);
            let (windows, steps) = (&self.windows[group], &self.steps[group]);
            let lanes: Lanes = std::array::from_fn(|lane| {
                let is_alike = (a[lane].abs_diff(b[lane]) <= windows[lane]) & (a[lane] != 0) & (b[lane] != 0);
                if is_alike { steps[lane] } else { 0 }
            });
            sum += u32::from(lanes.iter().fold(0u16, |sum, &step| sum.wrapping_add(step)));
        }
        sum as f32 / STEPS as f32
    }
}

/// The square of each tag's rarity in the graph, `ln(nodes / holders)`.
struct Rarities<'r>(&'r [f32]);

impl Rarities<'_> {
    fn inverse_length(&self, universe: &Universe, node: u32) -> f32 {
        let mut sum = 0.0;
        universe.context.columns.tags.for_each(universe.node(node), |tag| sum += self.0[tag as usize]);
        if sum > 0.0 { 1.0 / sum.sqrt() } else { 0.0 }
    }

    /// `inverse_length` knows the two nodes.
    fn cosine(&self, universe: &Universe, [u, v]: [u32; 2], inverse_length: impl Fn(u32) -> f32) -> f32 {
        let mut sum = 0.0;
        universe
            .context
            .columns
            .tags
            .for_each_shared(universe.node(u), universe.node(v), |tag| sum += self.0[tag as usize]);
        sum * (inverse_length(u) * inverse_length(v))
    }
}

struct TagRows<'t> {
    universe: &'t Universe<'t>,
    rarities: Rarities<'t>,
    inverse_lengths: Vec<f32>,
    /// Of the sampled edges, and of the strangers.
    cosines: [Vec<f32>; 2],
    /// What a cosine of 1 adds to the log-odds of an edge.
    factor: f32,
}

impl<'t> TagRows<'t> {
    fn new(universe: &'t Universe<'t>, ties: &[Tie], strangers: &[Tie]) -> Option<Self> {
        let rarities = Rarities(Some(universe.context.rarities()).filter(|rarities| !rarities.is_empty())?);
        let nodes = (0..universe.len() as u32).into_par_iter().with_min_len(1024);
        let inverse_lengths: Vec<f32> = nodes.map(|node| rarities.inverse_length(universe, node)).collect();
        let cosine = |tie: &Tie| rarities.cosine(universe, tie.ends, |node| inverse_lengths[node as usize]);
        let cosines =
            [ties, strangers].map(|ties| ties.par_iter().with_min_len(256).map(cosine).collect::<Vec<f32>>());
        let moments = |ties: &[Tie], cosines: &[f32]| {
            let total: f64 = ties.iter().map(|tie| tie.weight).sum();
            let mean = |power: i32| {
                ties.iter()
                    .zip(cosines)
                    .map(|(tie, &cosine)| tie.weight * f64::from(cosine).powi(power))
                    .sum::<f64>()
                    / total
            };
            (mean(1), mean(2) - mean(1) * mean(1))
        };
        let ((mean, variance), (chance, chance_variance)) =
            (moments(ties, &cosines[0]), moments(strangers, &cosines[1]));
        let (gap, variance) = (mean - chance, (variance + chance_variance) / 2.0 + 1e-6);
        let surprise = gap * gap / (4.0 * variance) * ties.len() as f64;
        if !(gap > 0.0 && surprise > 2.0 * universe.context.settings.margin) {
            return None;
        }
        Some(Self { universe, rarities, inverse_lengths, cosines, factor: (gap / variance) as f32 })
    }

    /// Adds what the tags say of a node's edges to `sums`. `own` is all zeros before and after.
    fn add(&self, node: u32, neighbors: &[u32], own: &mut Vec<f32>, sums: &mut [f32]) {
        let (tags, in_graph) = (&self.universe.context.columns.tags, self.universe.node(node));
        own.resize(self.rarities.0.len(), 0.0);
        tags.for_each(in_graph, |tag| own[tag as usize] = self.rarities.0[tag as usize]);
        for (sum, &other) in sums.iter_mut().zip(neighbors) {
            let mut shared = 0.0;
            tags.for_each(self.universe.node(other), |tag| shared += own[tag as usize]);
            *sum += self.factor
                * (shared * (self.inverse_lengths[node as usize] * self.inverse_lengths[other as usize]));
        }
        tags.for_each(in_graph, |tag| own[tag as usize] = 0.0);
    }
}

/// Turns a sum into a weight.
struct Calibration {
    /// A sum's class is the number of these that it exceeds.
    marks: [f32; CLASSES],
    weights: [u32; CLASSES + 1],
    /// How many nats the class of an edge says for its being one, on average.
    divergence: f64,
}

impl Calibration {
    fn new(ties: &[Tie], strangers: &[Tie], sums: &[Vec<f32>; 2]) -> Self {
        let mut sorted = sums[0].clone();
        sorted.sort_unstable_by(f32::total_cmp);
        let marks = std::array::from_fn(|class| sorted[class * sorted.len() / CLASSES]);
        let mut scale = Self { marks, weights: [0; CLASSES + 1], divergence: 0.0 };
        let [along, apart] = [(ties, &sums[0]), (strangers, &sums[1])].map(|(ties, sums)| {
            let mut counts = [1.0; CLASSES + 1];
            ties.iter().zip(sums).for_each(|(tie, &sum)| counts[scale.class(sum)] += tie.weight);
            let total: f64 = counts.iter().sum();
            counts.map(|count| count / total)
        });
        scale.divergence = along.iter().zip(&apart).map(|(along, apart)| along * ln(along / apart)).sum();
        scale.weights =
            std::array::from_fn(|class| (STEPS * ln(1.0 + along[class] / apart[class])).round() as u32);
        scale
    }

    #[inline]
    fn class(&self, sum: f32) -> usize {
        self.marks.iter().map(|&mark| u32::from(sum > mark)).sum::<u32>() as usize
    }

    #[inline]
    fn weight(&self, sum: f32) -> u32 {
        self.weights[self.class(sum)]
    }
}
