//! The edges whose ends are alike in every concerned attribute, among the nodes that have many of them.

use std::ops::Range;

use rayon::prelude::*;

use super::alike::{Tests, WORK_PER_TASK};
use crate::kernels::arcs::{Arcs, concatenate};
use crate::kernels::rows::{Keys, Rows};
use crate::kernels::sift::sift;
use crate::kernels::statistics::ln;
use crate::network::likeness::Likeness;
use crate::parallel::Interrupted;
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

/// A stretch of the backbone's nodes.
struct Seeds {
    nodes: Vec<u32>,
    savings: Vec<f32>,
    excesses: Vec<f32>,
    /// Their arcs to their like, if those were needed to choose them.
    rows: Option<Rows<u8>>,
}

impl Seeds {
    /// The nodes of a range that have shareable values and pass the tests.
    fn among(tests: &Tests, range: Range<u32>) -> Self {
        let (universe, count) = (tests.universe, tests.list.len());
        let nodes = tests.shareable(range);
        let mut rows = universe.arcs.rows(&nodes);
        let (codes, mut alike) = (tests.codes(&rows), tests.alike(&nodes));
        let (mut chances, mut excesses) = (vec![1.0; nodes.len()], vec![0.0; nodes.len() * count]);
        let mut passed: Vec<usize> = (0..nodes.len()).collect();
        for (index, test) in tests.list.iter().enumerate() {
            let counts = rows.count(universe.kernels(), &codes[index], &alike[index]);
            sift(&mut passed, |row| {
                let (chance, excess) = test.judge(alike[index][row].bounds(), counts[row]);
                chances[row] *= chance;
                excesses[row * count + index] = (excess - SELECTED_EXCESS * test.least_excess) as f32;
                excess > 0.0
            });
        }
        // Each of several tests may have been passed by other neighbours.
        let rows = (count > 1).then(|| {
            // No code is like those of the nodes that failed.
            let first = std::mem::replace(&mut alike[0], vec![Keys::within([u32::MAX; 2]); nodes.len()]);
            passed.iter().for_each(|&row| alike[0][row] = first[row]);
            tests.keep_like(&mut rows, &codes, &alike);
            sift(&mut passed, |row| !rows.span(row..row + 1).is_empty());
            rows.drop_empty();
            rows
        });
        Self {
            nodes: passed.iter().map(|&row| nodes[row]).collect(),
            savings: passed
                .iter()
                .map(|&row| -ln(chances[row].max(1.0 / universe.whole.nodes)) as f32)
                .collect(),
            excesses: passed.iter().flat_map(|&row| &excesses[row * count..][..count]).copied().collect(),
            rows,
        }
    }
}

impl Backbone {
    /// The universe is the whole graph.
    pub(super) fn new(universe: &Universe, likenesses: &[Likeness]) -> Result<Self, Interrupted> {
        let context = universe.context;
        let tests = Tests::new(universe, likenesses);
        let seeds_among = |range: Range<u32>| {
            let seeds = Seeds::among(&tests, range);
            ((seeds.nodes, seeds.rows), (seeds.savings, seeds.excesses))
        };
        let ranges =
            context.view.node_ranges(WORK_PER_TASK).into_par_iter().filter(|_| context.check().is_ok());
        let ((runs, rows), (savings, excesses)): ((Vec<_>, Vec<_>), (Vec<_>, Vec<_>)) =
            ranges.map(seeds_among).unzip();
        context.check()?;
        let (nodes, savings, excesses) = (runs.concat(), concatenate(savings), concatenate(excesses));
        let rows_of = |task: usize| match context.check() {
            Ok(()) => rows[task].clone().unwrap_or_else(|| tests.like_rows(&runs[task])),
            Err(Interrupted) => Rows::default(),
        };
        let arcs =
            Arcs::induced(universe.kernels(), &nodes, runs.len(), universe.arcs.count(&nodes), rows_of);
        context.check()?;
        Ok(Self { nodes, savings, arcs, excesses, attributes: tests.list.len() })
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
