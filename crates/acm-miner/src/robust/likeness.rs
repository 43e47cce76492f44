//! One byte per node and concerned attribute, close when the values are alike.
//!
//! Numbers are coded by rank, so that "alike" adapts to any distribution and has a known chance.

use acm_graph::Values;

use crate::api::SharedValue;
use crate::api::concerns::{Resolved, Wanted};
use crate::kernels::hash::spread_positions;
use crate::network::background::Distribution;
use crate::network::fit::LEAST_LIFT;
use crate::paper::scale::uniform_edges;
use crate::paper::search::Search;

use crate::kernels::statistics::{binomial_surprise, ln};
use crate::network::view::View;

/// How far apart the codes of like numbers may be, from strict to loose: in about 3%, 11% and 32% of
/// random pairs.
const TOLERANCES: [u8; 3] = [4, 14, 44];
const SAMPLED_NODES: usize = 1 << 14;
/// The surprise at which an attribute counts as organising the whole network.
const ORGANISING_SURPRISE: f64 = 8.0;

/// A value that nodes hold or lack, and the share that hold it by chance.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub attribute: u32,
    pub value: SharedValue,
    pub rate: f64,
    /// What choosing the value cost, in nats.
    pub cost: f64,
}

impl Mark {
    /// Keeps the nodes that hold the value.
    pub(super) fn keep_holders(&self, view: &View, nodes: &mut Vec<u32>) {
        self.value.keep_holders(view, self.attribute, nodes);
    }
}

pub(super) struct Likeness<'s> {
    concern: &'s Resolved,
    values: &'s Values<'s>,
    distribution: Option<&'s Distribution>,
    /// By tolerance and code, the chance that a random node is alike.
    pub chances: [[f32; 256]; 3],
    /// Whether neighbours are alike more often than chance, over the whole network.
    pub organises_network: bool,
}

impl<'s> Likeness<'s> {
    pub(super) fn of_concerns(search: &'s Search) -> Vec<Self> {
        let edges = uniform_edges(search.view);
        let new = |concern: &'s Resolved| {
            let values = search.view.values(concern.attribute);
            let distribution = match values {
                Values::Numerical(column) => Some(search.background.of(concern.attribute, column)),
                _ => None,
            };
            let mut likeness =
                Self { concern, values, distribution, chances: [[0.0; 256]; 3], organises_network: false };
            likeness.measure_chances(search.view.node_count());
            let mut mixing = Mixing::default();
            for ends in edges.iter().map(|ends| ends.map(|node| likeness.code(node))) {
                mixing.add_edges(&likeness, ends[0], &ends[1..]);
                ends.into_iter().for_each(|code| mixing.add_node(code, 1));
            }
            likeness.organises_network = mixing.surprise(&likeness, f64::INFINITY) >= ORGANISING_SURPRISE;
            likeness
        };
        search.concerns.iter().map(new).collect()
    }

    fn measure_chances(&mut self, node_count: usize) {
        let mut counts = [0.0; 256];
        let sample = spread_positions(node_count, SAMPLED_NODES);
        let size = sample.len() as f64;
        sample.for_each(|node| counts[usize::from(self.code(node as u32))] += 1.0);
        for level in 0..TOLERANCES.len() {
            let near = near_totals(&counts, self.tolerance(level));
            self.chances[level] = near.map(|count| ((count + 1.0) / (size + 1.0)) as f32);
        }
    }

    /// How many tolerances are tried.
    pub(super) fn levels(&self) -> usize {
        if self.distribution.is_some() { TOLERANCES.len() } else { 1 }
    }

    /// The more values there are to be alike in, the more often luck makes a node look promising.
    #[inline]
    pub(super) fn handicap(&self) -> f64 {
        match self.values {
            Values::Binary(_) => 0.0,
            Values::Categorical(_) => 1.0,
            Values::Numerical(_) => 3.0,
        }
    }

    #[inline]
    pub(super) fn tolerance(&self, level: usize) -> u8 {
        if self.distribution.is_some() { TOLERANCES[level] } else { 0 }
    }

    /// 0 for a node that is like no other. Beyond 255 categories, some share a code.
    #[inline]
    pub(super) fn code(&self, node: u32) -> u8 {
        match (self.values, self.distribution) {
            (Values::Binary(column), _) => column.holds(node).into(),
            (Values::Categorical(column), _) => {
                column.code(node).checked_sub(1).map_or(0, |label| 1 + (label % 255) as u8)
            }
            (Values::Numerical(column), Some(distribution)) => column.get(node).map_or(0, |value| {
                let [below, through] = distribution.ranks(value).map(f32::from);
                1 + (((below + through) * 127.5 / distribution.nodes as f32) as u8).min(254)
            }),
            (Values::Numerical(_), None) => 0,
        }
    }

    /// The values that are like that of `node`, which has one, at a tolerance.
    pub(super) fn mark(&self, search: &Search, node: u32, level: usize) -> Mark {
        let share = |count: usize| count as f64 / search.view.node_count() as f64;
        let attribute = self.concern.attribute;
        let (value, rate) = match (self.values, self.distribution) {
            (Values::Categorical(column), _) => {
                (SharedValue::Category(column.code(node)), share(column.count(column.code(node))))
            }
            (Values::Numerical(column), Some(distribution)) => {
                let value = column.get(node).unwrap_or_default();
                let margin = distribution.nodes * usize::from(TOLERANCES[level]) / 255;
                let (mut low, mut high) = distribution.widen(value, value, margin);
                if let Some(Wanted::Range { low: least, high: greatest }) = self.concern.wanted {
                    (low, high) = (low.max(least), high.min(greatest));
                }
                (
                    SharedValue::Range { low, high },
                    (LEAST_LIFT * distribution.share(low, high)).clamp(share(1), 1.0),
                )
            }
            _ => (SharedValue::Held, share(search.view.attributes[attribute as usize].present)),
        };
        Mark { attribute, value, rate, cost: value.cost(rate) }
    }
}

/// For each code, the total of those within `tolerance`; code 0 is near none.
fn near_totals(totals: &[f64; 256], tolerance: u8) -> [f64; 256] {
    let mut through = [0.0; 256];
    (1..256).for_each(|code| through[code] = through[code - 1] + totals[code]);
    std::array::from_fn(|code| match code as u8 {
        0 => 0.0,
        code => {
            through[usize::from(code.saturating_add(tolerance))]
                - through[usize::from(code.saturating_sub(tolerance).saturating_sub(1))]
        }
    })
}

/// Compares how many of some edges join like nodes with how many would if their ends were paired at random.
pub(super) struct Mixing {
    edges: f64,
    alike: [f64; 3],
    /// By code, the edge ends.
    ends: [f64; 256],
    /// Pairs of ends at one node, which cannot become edges: at nodes that have a code, and at all.
    loops: [f64; 2],
}

impl Default for Mixing {
    fn default() -> Self {
        Self { edges: 0.0, alike: [0.0; 3], ends: [0.0; 256], loops: [0.0; 2] }
    }
}

impl Mixing {
    /// Counts the edges from a node with code `own` to nodes with the codes `others`.
    #[inline]
    pub(super) fn add_edges(&mut self, likeness: &Likeness, own: u8, others: &[u8]) {
        self.edges += others.len() as f64;
        for level in (0..likeness.levels()).filter(|_| own != 0) {
            let tolerance = likeness.tolerance(level);
            let alike =
                others.iter().map(|&other| u32::from((other != 0) & (own.abs_diff(other) <= tolerance)));
            self.alike[level] += f64::from(alike.sum::<u32>());
        }
    }

    /// Counts a node that is an end of `degree` of the edges.
    #[inline]
    pub(super) fn add_node(&mut self, code: u8, degree: u32) {
        let degree = f64::from(degree);
        self.ends[usize::from(code)] += degree;
        self.loops[0] += if code == 0 { 0.0 } else { degree * degree };
        self.loops[1] += degree * degree;
    }

    /// More edges than `counted_edges` count as that many.
    pub(super) fn surprise(&self, likeness: &Likeness, counted_edges: f64) -> f64 {
        let all_ends: f64 = self.ends.iter().sum();
        let at_level = |level: usize| {
            let near = near_totals(&self.ends, likeness.tolerance(level));
            let like_pairs: f64 = self.ends.iter().zip(near).map(|(ends, near)| ends * near).sum();
            let chance = (like_pairs - self.loops[0]) / (all_ends * all_ends - self.loops[1]).max(1.0);
            binomial_surprise(self.alike[level], self.edges, chance) * (counted_edges / self.edges).min(1.0)
        };
        (0..likeness.levels()).map(at_level).fold(0.0, f64::max) - ln(likeness.levels() as f64)
    }
}
