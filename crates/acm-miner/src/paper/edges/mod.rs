//! Sets of edges laid out so that many subspaces can be tried on them: the graph's edges for the
//! scale, and a community's for its fitness.

mod agreements;
mod levels;
mod patterns;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

pub(crate) use self::agreements::Agreements;
pub(crate) use self::levels::Levels;
use crate::network::subspace;
use crate::network::view::{PARALLEL_PAIRS, Pair, View};

/// Numerical differences are kept if they fit in this many values, and otherwise computed on each use.
const KEPT_VALUES: usize = 1 << 25;
/// Flags are quicker than a list of the rows that agree if at least one in this many does.
const ROWS_PER_FLAGGED: usize = 16;
/// Edges per block: a subspace's columns of one block fit in the second-level cache.
const BLOCK: usize = 4096;

pub(crate) struct EdgeTable {
    pairs: Vec<Pair>,
    /// How many edges, or units of weight, each pair stands for, unless all stand for the same number.
    counts: Option<Vec<f64>>,
    /// By numerical attribute, then by block.
    squares: Vec<OnceLock<Vec<f64>>>,
    /// In a large table, by attribute: 1 for each row that agrees in it, if many do.
    flags: Vec<OnceLock<Vec<u8>>>,
    pub agreements: Agreements,
}

impl EdgeTable {
    pub(crate) fn new(view: &View, mut pairs: Vec<Pair>, counts: Option<Vec<f64>>) -> Self {
        let agreements = Agreements::new(view, &pairs, counts.as_deref());
        if view.numerical.is_empty() {
            pairs = Vec::new();
        }
        let fits = pairs.len().saturating_mul(view.numerical.len()) <= KEPT_VALUES;
        let kept = if fits { view.numerical.len() * pairs.len().div_ceil(BLOCK) } else { 0 };
        let flags =
            vec![OnceLock::new(); if pairs.len() < PARALLEL_PAIRS { 0 } else { view.attributes.len() }];
        Self { pairs, counts, flags, squares: (0..kept).map(|_| OnceLock::new()).collect(), agreements }
    }

    /// The table of all the graph's edges.
    pub(crate) fn of_graph(view: &View) -> Self {
        match Agreements::of_graph(view) {
            Some(agreements) => {
                Self { pairs: Vec::new(), counts: None, squares: Vec::new(), flags: Vec::new(), agreements }
            }
            None => Self::new(view, view.all_edges(), None),
        }
    }

    /// Empty if the graph has no numerical attribute.
    pub(crate) fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    pub(crate) fn counts(&self) -> Option<&[f64]> {
        self.counts.as_deref()
    }

    /// For each of `rows`, how many of these categorical and binary attributes it does not agree in.
    pub(crate) fn mismatches(&self, view: &View, attributes: &[u32], rows: Range<usize>) -> Vec<f64> {
        let mut counts = vec![attributes.len() as i32; rows.len()];
        view.kernels.vectorized(
            #[inline(always)]
            || {
                for &attribute in attributes {
                    if let Some(flags) = self.flags(attribute) {
                        for (count, &flag) in counts.iter_mut().zip(&flags[rows.clone()]) {
                            *count -= i32::from(flag);
                        }
                        continue;
                    }
                    let agreeing = self.agreements.rows_of(attribute);
                    let from_here = &agreeing[agreeing.partition_point(|&row| (row as usize) < rows.start)..];
                    for &row in from_here.iter().take_while(|&&row| (row as usize) < rows.end) {
                        counts[row as usize - rows.start] -= 1;
                    }
                }
                counts.iter().map(|&count| f64::from(count)).collect()
            },
        )
    }

    fn flags(&self, attribute: u32) -> Option<&[u8]> {
        let agreeing = self.agreements.rows_of(attribute);
        let kept = self
            .flags
            .get(attribute as usize)
            .filter(|_| agreeing.len() * ROWS_PER_FLAGGED >= self.pairs.len())?;
        Some(kept.get_or_init(|| {
            let mut flags = vec![0; self.pairs.len()];
            agreeing.iter().for_each(|&row| flags[row as usize] = 1);
            flags
        }))
    }

    /// The places, by block, for a numerical attribute's squares; none if they are not kept.
    fn kept(&self, view: &View, attribute: u32) -> &[OnceLock<Vec<f64>>] {
        let first = view.numerical.partition_point(|&other| other < attribute) * self.block_count();
        self.squares.get(first..first + self.block_count()).unwrap_or_default()
    }

    pub(crate) fn lacks(&self, view: &View, attribute: u32) -> bool {
        self.kept(view, attribute).iter().any(|kept| kept.get().is_none())
    }

    /// Takes an attribute's squares from `fill`, which has a quicker way to those of some rows.
    pub(crate) fn provide(&self, view: &View, attribute: u32, fill: impl Fn(Range<usize>, &mut Vec<f64>)) {
        for (index, kept) in self.kept(view, attribute).iter().enumerate() {
            kept.get_or_init(|| {
                let mut squares = Vec::new();
                fill(self.rows(index), &mut squares);
                squares
            });
        }
    }

    fn rows(&self, block: usize) -> Range<usize> {
        block * BLOCK..self.pairs.len().min((block + 1) * BLOCK)
    }

    fn block_count(&self) -> usize {
        self.pairs.len().div_ceil(BLOCK)
    }

    /// Maps the edges block by block. Only graphs with numerical attributes need and have blocks.
    pub(crate) fn map_blocks<T: Send>(
        &self,
        view: &View,
        subspace: &[u32],
        work: impl Fn(&Block) -> T + Sync,
    ) -> Vec<T> {
        let of_block = |index| work(&self.block(view, index, subspace));
        if self.pairs.len() < PARALLEL_PAIRS {
            (0..self.block_count()).map(of_block).collect()
        } else {
            (0..self.block_count()).into_par_iter().map(of_block).collect()
        }
    }

    pub(crate) fn block<'t>(&'t self, view: &'t View, index: usize, subspace: &'t [u32]) -> Block<'t> {
        let rows = self.rows(index);
        let mut block = Block { table: self, view, rows, subspace, mismatches: None, numerical: Vec::new() };
        let (numerical, discrete): (Vec<u32>, Vec<u32>) =
            subspace.iter().partition(|&&a| view.is_numerical(a));
        block.numerical =
            numerical.into_iter().map(|attribute| (attribute, block.squares(attribute))).collect();
        block.mismatches =
            (!discrete.is_empty()).then(|| self.mismatches(view, &discrete, block.rows.clone()));
        block
    }
}

/// The squared differences of a block of edges in one subspace.
pub(crate) struct Block<'t> {
    table: &'t EdgeTable,
    view: &'t View<'t>,
    pub rows: Range<usize>,
    subspace: &'t [u32],
    /// The categorical and binary attributes together, whose sum is exact.
    mismatches: Option<Vec<f64>>,
    numerical: Vec<(u32, Cow<'t, [f64]>)>,
}

impl<'t> Block<'t> {
    pub(crate) fn counts(&self) -> Option<&'t [f64]> {
        self.table.counts.as_ref().map(|counts| &counts[self.rows.clone()])
    }

    /// Calls `kernel` with columns that add up to the sums of squares after toggling an attribute.
    ///
    /// Their order depends only on the resulting subspace, so rounding does not depend on how it was reached.
    pub(crate) fn with_columns<R>(&self, toggle: Option<u32>, kernel: impl FnOnce(&[&[f64]]) -> R) -> R {
        let kept = self.numerical.iter().filter(|(attribute, _)| Some(*attribute) != toggle);
        let mut columns: Vec<&[f64]> = Vec::with_capacity(self.numerical.len() + 2);
        columns.extend(self.mismatches.as_deref());
        let first_numerical = columns.len();
        columns.extend(kept.map(|(_, squares)| squares.as_ref()));

        let changed: Cow<[f64]>;
        match toggle.map(|attribute| (attribute, subspace::contains(self.subspace, attribute))) {
            Some((attribute, removed)) if !self.view.is_numerical(attribute) => {
                let mut mismatches = self.table.mismatches(self.view, &[attribute], self.rows.clone());
                let sign = if removed { -1.0 } else { 1.0 };
                mismatches
                    .iter_mut()
                    .zip(self.mismatches.iter().flatten())
                    .for_each(|(own, all)| *own = all + sign * *own);
                changed = Cow::Owned(mismatches);
                columns.splice(..first_numerical, [changed.as_ref()]);
            }
            Some((attribute, false)) => {
                changed = self.squares(attribute);
                let position = self.numerical.partition_point(|(other, _)| *other < attribute);
                columns.insert(first_numerical + position, &changed);
            }
            _ => {}
        }
        kernel(&columns)
    }

    /// The sums of squares in the subspace itself.
    pub(crate) fn sums(&self) -> Vec<f64> {
        let mut sums = self.mismatches.clone().unwrap_or_else(|| vec![0.0; self.rows.len()]);
        self.view.kernels.vectorized(
            #[inline(always)]
            || {
                for (_, squares) in &self.numerical {
                    for (sum, square) in sums.iter_mut().zip(squares.iter()) {
                        *sum += square;
                    }
                }
            },
        );
        sums
    }

    fn squares(&self, attribute: u32) -> Cow<'t, [f64]> {
        let compute = || {
            let mut squares = Vec::new();
            self.view.sum_squares(&[attribute], &self.table.pairs[self.rows.clone()], &mut squares);
            squares
        };
        match self.table.kept(self.view, attribute).get(self.rows.start / BLOCK) {
            Some(kept) => Cow::Borrowed(kept.get_or_init(compute)),
            None => Cow::Owned(compute()),
        }
    }
}
