//! Which of a node's neighbours are like it in the concerned attributes, and whether they are more than chance.

use std::hint::select_unpredictable;
use std::ops::Range;

use rayon::prelude::*;

use crate::kernels::arcs::concatenate;
use crate::kernels::hash::mix;
use crate::kernels::rows::{Keys, RowCount, Rows};
use crate::kernels::sift::sift;
use crate::kernels::tally::Tally;
use crate::network::columns::{Column, MISSING, widen, with_column};
use crate::network::likeness::Likeness;
use crate::robust::universe::Universe;

/// In arcs or nodes.
pub(super) const WORK_PER_TASK: usize = 1 << 14;

/// One concerned attribute.
pub(super) struct Test<'t> {
    column: &'t Column<'t>,
    window: u32,
    outside_rate: f64,
    /// One over the number of nodes with a value.
    per_node: f64,
    /// By how many standard deviations a node's like neighbours must exceed those of an unlike node.
    pub least_excess: f64,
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

    /// How many bits its codes need.
    fn bits(&self) -> u32 {
        u32::BITS - self.column.histogram.greatest().leading_zeros()
    }

    /// The codes that are like a node's.
    #[inline(always)]
    fn around(&self, node: u32) -> [u32; 2] {
        self.column.around(self.code(node), self.window)
    }

    /// The share of all nodes that have some `codes`, and by how many standard deviations a node's like neighbours exceed
    /// those of an unlike node; minus infinity unless that is enough.
    #[inline]
    pub(super) fn judge(
        &self,
        codes: [u32; 2],
        RowCount { wanted: alike, known, squares }: RowCount,
    ) -> (f64, f64) {
        let chance = f64::from(self.column.histogram.count(codes).saturating_sub(1)) * self.per_node;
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
    concatenate(universe.context.view.node_ranges(WORK_PER_TASK).into_par_iter().map(guess_among).collect())
}

/// All the concerned attributes.
pub(super) struct Tests<'t> {
    pub universe: &'t Universe<'t>,
    pub list: Vec<Test<'t>>,
    /// If there are several whose codes fit, each node's side by side. Then an arc costs one cache miss for all.
    joint: Option<Joint>,
}

impl<'t> Tests<'t> {
    pub(super) fn new(universe: &'t Universe<'t>, likenesses: &[Likeness]) -> Self {
        let test = |(column, likeness)| Test::new(universe, column, likeness);
        let list: Vec<Test> = universe.context.columns.list.iter().zip(likenesses).map(test).collect();
        let joint = match list.iter().map(Test::bits).sum() {
            _ if list.len() < 2 => None,
            ..=8 => Some(Joint::Bytes(join(&list, universe.len(), |all| all as u8))),
            9..=16 => Some(Joint::Shorts(join(&list, universe.len(), |all| all as u16))),
            _ => None,
        };
        Self { universe, list, joint }
    }

    /// The nodes of a range whose codes can all be shared.
    pub(super) fn shareable(&self, range: Range<u32>) -> Vec<u32> {
        let mut nodes: Vec<u32> = range.collect();
        for test in &self.list {
            with_guesses!(test, codes => sift(&mut nodes, |node| test.column.is_shareable(widen(codes[node as usize]))));
        }
        nodes
    }

    /// By test, the code at the end of each arc.
    pub(super) fn codes(&self, rows: &Rows<u8>) -> Vec<Vec<u32>> {
        let all = match &self.joint {
            Some(Joint::Bytes(joint)) => rows.look_up(joint),
            Some(Joint::Shorts(joint)) => rows.look_up(joint),
            None => {
                return self
                    .list
                    .iter()
                    .map(|test| with_guesses!(test, codes => rows.look_up(codes)))
                    .collect();
            }
        };
        let mut end = 0;
        let of_test = |test: &Test| {
            let (start, mask) = (end, (1 << test.bits()) - 1);
            end += test.bits();
            all.iter().map(|all| all >> start & mask).collect()
        };
        self.list.iter().map(of_test).collect()
    }

    /// Keeps the arcs whose `codes` are all within their row's `alike`, which both go by test.
    pub(super) fn keep_like(&self, rows: &mut Rows<u8>, codes: &[Vec<u32>], alike: &[Vec<Keys>]) {
        let (kernels, arcs) = (self.universe.kernels(), rows.targets.len() as u32);
        if codes.len() == 1 {
            return rows.keep(kernels, Some(&codes[0]), &alike[0]);
        }
        let targets = std::mem::replace(&mut rows.targets, (0..arcs).collect());
        rows.keep(kernels, Some(&codes[0]), &alike[0]);
        for (codes, alike) in codes.iter().zip(alike).skip(1) {
            rows.keep(kernels, Some(&rows.look_up(codes)), alike);
        }
        rows.rename(|arc| targets[arc as usize]);
    }

    /// By test and node, the codes that are like its own.
    pub(super) fn alike(&self, nodes: &[u32]) -> Vec<Vec<Keys>> {
        self.list
            .iter()
            .map(|test| nodes.iter().map(|&node| Keys::within(test.around(node))).collect())
            .collect()
    }

    /// The arcs from some nodes to their like.
    pub(super) fn like_rows(&self, nodes: &[u32]) -> Rows<u8> {
        let mut rows = self.universe.arcs.rows(nodes);
        let codes = self.codes(&rows);
        self.keep_like(&mut rows, &codes, &self.alike(nodes));
        rows
    }
}

/// As narrow as the codes allow.
enum Joint {
    Bytes(Vec<u8>),
    Shorts(Vec<u16>),
}

/// Each node's codes in one number, the first test's in the low bits.
fn join<C: Copy + Default + Send>(list: &[Test], nodes: usize, narrow: impl Fn(u32) -> C + Sync) -> Vec<C> {
    let mut joint = vec![C::default(); nodes];
    joint.par_chunks_mut(WORK_PER_TASK).enumerate().for_each(|(task, joint)| {
                let mut all = vec![0; joint.len()];
                for (test, bits) in list.iter().rev().map(|test| (test, test.bits())) {
                    with_guesses!(test, codes => all.iter_mut().zip(&codes[task * WORK_PER_TASK..]).for_each(|(all, &code)| *all = *all << bits | widen(code)));
                }
                joint.iter_mut().zip(all).for_each(|(slot, all)| *slot = narrow(all));
            });
    joint
}
