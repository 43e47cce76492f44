//! The edges whose ends are alike in every concerned attribute, among the nodes that have many of them.

use rayon::prelude::*;

use crate::kernels::arcs::{Arcs, Rows, concatenate, with_row};
use crate::kernels::hash::mix;
use crate::kernels::sift::sift;
use crate::kernels::statistics::ln;
use crate::network::columns::{Column, MISSING, widen, with_column};
use crate::network::likeness::Likeness;
use crate::parallel::{Interrupted, Labels, NO_GROUP};
use crate::robust::universe::Universe;

/// The share of the excess that admits a node which is put down to its having been selected for it.
const SELECTED_EXCESS: f64 = 0.8;

pub(super) struct Backbone {
    /// Ascending. The arcs number them by their position.
    pub nodes: Vec<u32>,
    /// What each one's values save if it is among like nodes.
    pub savings: Vec<f32>,
    pub arcs: Arcs<'static>,
    /// By node and attribute, by how many standard deviations its like neighbours exceed what admitted it.
    excesses: Vec<f32>,
    attributes: usize,
}

/// One concerned attribute.
struct Test<'t> {
    column: &'t Column<'t>,
    window: u32,
    outside_rate: f64,
    /// One over the number of nodes with a value.
    per_node: f64,
    /// By how many standard deviations a node's like neighbours must exceed those of an unlike node.
    least_excess: f64,
    /// The codes, with a guess for each that is missing; empty if none is.
    guesses: Vec<u32>,
}

/// [`with_column`] for the codes of a [`Test`].
macro_rules! with_guesses {
    ($test:expr, $codes:ident => $body:expr) => {
        match $test.guesses.as_slice() {
            [] => with_column!($test.column, $codes => $body),
            $codes => $body,
        }
    };
}

impl<'t> Test<'t> {
    fn new(universe: &Universe, column: &'t Column<'t>, likeness: &Likeness) -> Self {
        let least_excess = universe.context.settings.seed_excess / universe.concerned() as f64;
        let guess = |known: &mut Vec<u32>, node: u32| match column.code(node) {
            MISSING => {
                known.clear();
                known.extend(
                    universe
                        .arcs
                        .neighbors(node)
                        .iter()
                        .map(|&other| column.code(other))
                        .filter(|&code| code != MISSING),
                );
                known.sort_unstable();
                let commonest = || {
                    known
                        .chunk_by(|a, b| a == b)
                        .max_by_key(|run| (run.len(), mix(u64::from(run[0] ^ node))))?
                        .first()
                };
                if column.is_ordered { known.get(known.len() / 2) } else { commonest() }
                    .copied()
                    .unwrap_or(MISSING)
            }
            code => code,
        };
        let is_complete = f64::from(column.histogram.known()) > 0.5 * universe.whole.nodes;
        let nodes =
            (0..if is_complete { 0 } else { universe.len() as u32 }).into_par_iter().with_min_len(1024);
        let guesses = nodes.map_init(Vec::new, guess).collect();
        Self {
            column,
            window: likeness.window,
            outside_rate: likeness.outside_rate(),
            per_node: 1.0 / f64::from(column.histogram.known()),
            least_excess,
            guesses,
        }
    }

    #[inline(always)]
    fn code(&self, node: u32) -> u32 {
        with_guesses!(self, codes => widen(codes[node as usize]))
    }

    /// The share of all nodes that are like `node`, and by how many standard deviations its like neighbours exceed
    /// those of an unlike node; `None` unless that is enough.
    #[inline]
    fn judge(&self, universe: &Universe, node: u32) -> Option<(f64, f64)> {
        let [low, high] = self.column.around(self.code(node), self.window);
        let is_alike = |code: u32| code.wrapping_sub(low) <= high - low;
        let (mut alike, mut known, mut squares) = (0u64, 0u64, 0u64);
        with_guesses!(self, codes => with_row!(universe.arcs, node, row => for (other, weight) in row {
            let (code, weight) = (widen(codes[other as usize]), u64::from(weight));
            let weight_if_known = weight * u64::from(code != MISSING);
            alike += weight * u64::from(is_alike(code));
            (known, squares) = (known + weight_if_known, squares + weight_if_known * weight);
        }));
        let chance = f64::from(self.column.histogram.count([low, high]).saturating_sub(1)) * self.per_node;
        let usual = chance * self.outside_rate;
        let (excess, variance) = (
            alike as i64 as f64 - usual * known as i64 as f64,
            squares as i64 as f64 * usual * (1.0 - usual),
        );
        (excess > 0.0 && excess * excess >= self.least_excess * self.least_excess * variance)
            .then(|| (chance, excess / variance.sqrt().max(1e-3)))
    }
}

/// A stretch of the backbone, whose arcs still lead to the graph's nodes.
#[derive(Default)]
struct Seeds {
    nodes: Vec<u32>,
    savings: Vec<f32>,
    excesses: Vec<f32>,
    rows: Rows<u8>,
}

impl Seeds {
    /// Adds a node with shareable values, if it passes the tests. `like` is scratch space.
    #[inline]
    fn consider(&mut self, universe: &Universe, tests: &[Test], node: u32, like: &mut Vec<u32>) {
        let chance = tests.iter().try_fold(1.0, |all, test| {
            let (chance, excess) = test.judge(universe, node)?;
            self.excesses.push((excess - SELECTED_EXCESS * test.least_excess) as f32);
            Some(all * chance)
        });
        let (neighbors, weights) = (universe.arcs.neighbors(node), universe.arcs.row_weights(node));
        like.clear();
        if chance.is_some() {
            like.extend(0..neighbors.len() as u32);
            for test in tests {
                let [low, high] = test.column.around(test.code(node), test.window);
                with_guesses!(test, codes => sift(like, |at| widen(codes[neighbors[at as usize] as usize]).wrapping_sub(low) <= high - low));
            }
        }
        if let Some(chance) = chance.filter(|_| !like.is_empty()) {
            self.nodes.push(node);
            self.savings.push(-ln(chance.max(1.0 / universe.whole.nodes)) as f32);
            self.rows.targets.extend(like.iter().map(|&at| neighbors[at as usize]));
            self.rows.weights.extend(like.iter().map_while(|&at| weights.get(at as usize)));
            self.rows.end_row();
        }
        self.excesses.truncate(self.nodes.len() * tests.len());
    }
}

impl Backbone {
    /// The universe is the whole graph.
    pub(super) fn new(universe: &Universe, likenesses: &[Likeness]) -> Result<Self, Interrupted> {
        let context = universe.context;
        let test = |(column, likeness)| Test::new(universe, column, likeness);
        let tests: Vec<Test> = context.columns.list.iter().zip(likenesses).map(test).collect();
        let seeds_among = |range: std::ops::Range<u32>| {
            let mut nodes: Vec<u32> = range.collect();
            for test in &tests {
                with_guesses!(test, codes => sift(&mut nodes, |node| test.column.is_shareable(widen(codes[node as usize]))));
            }
            let (mut seeds, mut like) = (Seeds::default(), Vec::new());
            universe.arcs.visit(&nodes, |node| seeds.consider(universe, &tests, node, &mut like));
            ((seeds.nodes, seeds.rows), (seeds.savings, seeds.excesses))
        };
        let ranges = context.view.node_ranges(1 << 16).into_par_iter().filter(|_| context.check().is_ok());
        let ((nodes, mut rows), (savings, excesses)): ((Vec<_>, Vec<_>), (Vec<_>, Vec<_>)) =
            ranges.map(seeds_among).unzip();
        context.check()?;
        let (nodes, savings, excesses) = (concatenate(nodes), concatenate(savings), concatenate(excesses));

        let positions = Labels::new(universe.len(), |_| NO_GROUP);
        nodes
            .par_iter()
            .enumerate()
            .with_min_len(1 << 14)
            .for_each(|(position, &node)| positions.set(node, position as u32));
        rows.par_iter_mut().for_each(|rows| rows.renumber(positions.reader(), nodes.len()));
        Ok(Self { nodes, savings, arcs: Arcs::of_rows(rows), excesses, attributes: tests.len() })
    }

    /// The nats by which some of its nodes' like neighbours exceed what admitted them, in the attribute where they
    /// do so least. For the chance holders of a value in a dense region it is small.
    pub(super) fn surprise(&self, members: &[u32]) -> f64 {
        let sum = |attribute: usize| {
            members
                .iter()
                .map(|&at| f64::from(self.excesses[at as usize * self.attributes + attribute]))
                .sum()
        };
        let least = (0..self.attributes).map(sum).fold(f64::INFINITY, f64::min);
        least * least / (2 * members.len()) as f64
    }
}
