//! The edges whose ends are alike in every concerned attribute, among the nodes that have many of them.

use std::hint::select_unpredictable;
use std::ops::Range;

use rayon::prelude::*;

use crate::kernels::arcs::{Arcs, concatenate};
use crate::kernels::hash::mix;
use crate::kernels::rows::{Keys, RowCount, Rows};
use crate::kernels::sift::sift;
use crate::kernels::statistics::ln;
use crate::kernels::tally::Tally;
use crate::network::columns::{Column, MISSING, widen, with_column};
use crate::network::likeness::Likeness;
use crate::parallel::Interrupted;
use crate::robust::universe::Universe;

/// The share of the excess that admits a node which is put down to its having been selected for it.
const SELECTED_EXCESS: f64 = 0.8;
const ARCS_PER_TASK: usize = 1 << 14;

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
        let is_complete = f64::from(column.histogram.known()) > 0.5 * universe.whole.nodes;
        let guesses = if is_complete { Vec::new() } else { guesses(universe, column) };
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

    /// The codes that are like a node's.
    #[inline(always)]
    fn around(&self, node: u32) -> [u32; 2] {
        self.column.around(self.code(node), self.window)
    }

    /// The code at the end of each arc of some nodes' `rows`, and by row the codes that are like its own.
    fn compare(&self, nodes: &[u32], rows: &Rows<u8>) -> (Vec<u32>, Vec<Keys>) {
        let codes = with_guesses!(self, codes => rows.look_up(|other| widen(codes[other as usize])));
        (codes, nodes.iter().map(|&node| Keys::within(self.around(node))).collect())
    }

    /// The share of all nodes that are like `node`, and by how many standard deviations its like neighbours exceed
    /// those of an unlike node; minus infinity unless that is enough.
    #[inline]
    fn judge(&self, node: u32, RowCount { wanted: alike, known, squares }: RowCount) -> (f64, f64) {
        let chance =
            f64::from(self.column.histogram.count(self.around(node)).saturating_sub(1)) * self.per_node;
        let usual = chance * self.outside_rate;
        let (excess, variance) = (
            alike as i64 as f64 - usual * known as i64 as f64,
            squares as i64 as f64 * usual * (1.0 - usual),
        );
        let is_enough =
            (excess > 0.0) & (excess * excess >= self.least_excess * self.least_excess * variance);
        (chance, select_unpredictable(is_enough, excess / variance.sqrt().max(1e-3), f64::NEG_INFINITY))
    }
}

/// Every node's code, or where that is missing the median or the commonest of its neighbours'.
fn guesses(universe: &Universe, column: &Column) -> Vec<u32> {
    let guess_among = |range: Range<u32>| {
        let mut codes: Vec<u32> = range.clone().map(|node| column.code(node)).collect();
        let mut missing: Vec<u32> = range.clone().collect();
        sift(&mut missing, |node| column.code(node) == MISSING);
        let mut rows = universe.arcs.rows(&missing);
        with_column!(column, codes => rows.rename(|other| widen(codes[other as usize])));
        rows.keep(universe.kernels(), None, &[Keys::except(MISSING)]);
        Tally::with(|tally| {
            for (row, &node) in missing.iter().enumerate() {
                let span = rows.span(row..row + 1);
                let known = &mut rows.targets[span];
                codes[(node - range.start) as usize] = if column.is_ordered && !known.is_empty() {
                    *known.select_nth_unstable(known.len() / 2).1
                } else {
                    tally.reset_below(known.len(), column.code_count());
                    tally.add_all::<u8>(known, &[]);
                    let rank =
                        |(code, count): (u32, u32)| u64::from(count) << 32 | mix((code ^ node).into()) >> 32;
                    tally.sums().max_by_key(|&entry| rank(entry)).map_or(MISSING, |(code, _)| code)
                };
            }
        });
        codes
    };
    concatenate(universe.context.view.node_ranges(ARCS_PER_TASK).into_par_iter().map(guess_among).collect())
}

/// The arcs from some nodes to their like.
fn like_rows(universe: &Universe, tests: &[Test], nodes: &[u32]) -> Rows<u8> {
    let mut rows = universe.arcs.rows(nodes);
    for test in tests {
        let (codes, alike) = test.compare(nodes, &rows);
        rows.keep(universe.kernels(), Some(&codes), &alike);
    }
    rows
}

/// A stretch of the backbone's nodes.
#[derive(Default)]
struct Seeds {
    nodes: Vec<u32>,
    savings: Vec<f32>,
    excesses: Vec<f32>,
    /// They have this many arcs to their like at most.
    arcs: usize,
}

impl Seeds {
    /// The nodes of a range that have shareable values and pass the tests.
    fn among(universe: &Universe, tests: &[Test], range: Range<u32>) -> Self {
        let (first, kernels) = (range.start, universe.kernels());
        let (mut chances, mut excesses) = (vec![1.0; range.len()], vec![0.0; range.len() * tests.len()]);
        let mut nodes: Vec<u32> = range.collect();
        for test in tests {
            with_guesses!(test, codes => sift(&mut nodes, |node| test.column.is_shareable(widen(codes[node as usize]))));
        }
        let mut arcs = 0;
        for (index, test) in tests.iter().enumerate() {
            let rows = universe.arcs.rows(&nodes);
            let (codes, alike) = test.compare(&nodes, &rows);
            let counts = rows.count(kernels, &codes, &alike);
            arcs = rows.targets.len().min(counts.iter().map(|count| count.wanted as usize).sum());
            let mut counts = counts.into_iter();
            sift(&mut nodes, |node| {
                let ((chance, excess), at) =
                    (test.judge(node, counts.next().unwrap_or_default()), (node - first) as usize);
                chances[at] *= chance;
                excesses[at * tests.len() + index] = (excess - SELECTED_EXCESS * test.least_excess) as f32;
                excess > 0.0
            });
        }
        if tests.len() > 1 {
            // Each test may have been passed by other neighbours.
            let (rows, mut row) = (like_rows(universe, tests, &nodes), 0);
            arcs = rows.targets.len();
            sift(&mut nodes, |_| {
                row += 1;
                !rows.span(row - 1..row).is_empty()
            });
        }
        let places = nodes.iter().map(|&node| (node - first) as usize);
        let savings =
            places.clone().map(|at| -ln(chances[at].max(1.0 / universe.whole.nodes)) as f32).collect();
        let excesses = places.flat_map(|at| &excesses[at * tests.len()..][..tests.len()]).copied().collect();
        Self { nodes, savings, excesses, arcs }
    }
}

impl Backbone {
    /// The universe is the whole graph.
    pub(super) fn new(universe: &Universe, likenesses: &[Likeness]) -> Result<Self, Interrupted> {
        let context = universe.context;
        let test = |(column, likeness)| Test::new(universe, column, likeness);
        let tests: Vec<Test> = context.columns.list.iter().zip(likenesses).map(test).collect();
        let seeds_among = |range: Range<u32>| {
            let seeds = Seeds::among(universe, &tests, range);
            ((seeds.nodes, seeds.arcs), (seeds.savings, seeds.excesses))
        };
        let ranges =
            context.view.node_ranges(ARCS_PER_TASK).into_par_iter().filter(|_| context.check().is_ok());
        let ((nodes, counts), (savings, excesses)): ((Vec<_>, Vec<usize>), (Vec<_>, Vec<_>)) =
            ranges.map(seeds_among).unzip();
        context.check()?;
        let (nodes, savings, excesses) = (concatenate(nodes), concatenate(savings), concatenate(excesses));
        let (runs, most) = (universe.arcs.runs(&nodes), counts.iter().sum());
        let arcs =
            Arcs::of_runs(universe.kernels(), &nodes, &runs, most, |run| like_rows(universe, &tests, run));
        Ok(Self { nodes, savings, arcs, excesses, attributes: tests.len() })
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
