//! When two values of an attribute count as alike, and how much more often neighbours' are than chance.

use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Column, MISSING, TOP_RANK};
use crate::kernels::statistics::binomial_surprise;

/// Numbers are alike if their ranks differ by at most one of these.
const WINDOWS: [u32; 11] = [0, 1, 2, 4, 8, 16, 32, 48, 64, 96, TOP_RANK];

/// An edge between two nodes of the graph, and how many edges it counts as.
#[derive(Clone, Copy)]
pub(crate) struct Tie {
    pub ends: [u32; 2],
    pub weight: f64,
}

/// Counts over some edges. Those with a missing value at either end say nothing, and are left out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Likeness {
    /// By how much the codes of like nodes may differ.
    pub window: u32,
    pub compared: f64,
    /// The edge ends with a value that can be shared.
    pub ends: f64,
    pub alike: f64,
    /// How many would be alike if the edges were rewired at random, keeping every node's degree.
    pub expected: f64,
}

impl Likeness {
    /// With the window that is most surprising.
    pub(crate) fn best(column: &Column, ties: &[Tie]) -> Self {
        let windows = if column.is_ordered { WINDOWS.as_slice() } else { &[0] };
        let all = Self::of_windows(column, ties, windows).into_iter();
        all.max_by(|a, b| a.surprise().total_cmp(&b.surprise())).unwrap_or_default()
    }

    pub(crate) fn within(column: &Column, ties: &[Tie], window: u32) -> Self {
        Self::of_windows(column, ties, &[window])[0]
    }

    fn of_windows(column: &Column, ties: &[Tie], windows: &[u32]) -> Vec<Self> {
        let (mut compared, mut by_gap) = (0.0, [0.0; TOP_RANK as usize + 2]);
        // The edge ends by code, in an array if the codes are small.
        let is_small = column.shareable[1] <= 4096;
        let mut by_code = vec![0.0; if is_small { column.shareable[1] as usize + 1 } else { 0 }];
        let mut ends: Vec<(u32, f64)> = Vec::new();
        for tie in ties {
            let codes = tie.ends.map(|node| column.code(node));
            if codes.contains(&MISSING) {
                continue;
            }
            compared += tie.weight;
            let shareable = codes.into_iter().filter(|&code| column.is_shareable(code));
            if shareable.clone().count() == 2 {
                by_gap[codes[0].abs_diff(codes[1]).min(TOP_RANK + 1) as usize] += tie.weight;
            }
            match is_small {
                true => shareable.for_each(|code| by_code[code as usize] += tie.weight),
                false => ends.extend(shareable.map(|code| (code, tie.weight))),
            }
        }
        ends.sort_by_key(|&(code, _)| code);
        by_code.extend(ends.chunk_by(|a, b| a.0 == b.0).map(|run| run.iter().map(|end| end.1).sum::<f64>()));
        let below = running_sums(by_code.iter().copied());

        let of_window = |&window: &u32| {
            let reach = window as usize;
            let near = |code: usize| {
                below[(code + reach + 1).min(by_code.len())] - below[code.saturating_sub(reach)]
            };
            let pairs: f64 = by_code.iter().enumerate().map(|(code, volume)| volume * near(code)).sum();
            let expected = if compared > 0.0 { pairs / (4.0 * compared) } else { 0.0 };
            Self {
                window,
                compared,
                ends: below[by_code.len()],
                alike: by_gap[..=reach].iter().sum(),
                expected,
            }
        };
        windows.iter().map(of_window).collect()
    }

    /// In two attributes at once, each with its window.
    pub(crate) fn joint(columns: [(&Column, u32); 2], ties: &[Tie]) -> Self {
        let (mut joint, mut volumes) = (Self::default(), FxHashMap::<[u32; 2], f64>::default());
        for tie in ties {
            let ends = tie.ends.map(|node| columns.map(|(column, _)| column.code(node)));
            if ends.as_flattened().contains(&MISSING) {
                continue;
            }
            joint.compared += tie.weight;
            if columns.iter().all(|(column, window)| column.are_alike(tie.ends, *window)) {
                joint.alike += tie.weight;
            }
            let is_shareable =
                |codes: &[u32; 2]| columns[0].0.is_shareable(codes[0]) && columns[1].0.is_shareable(codes[1]);
            ends.into_iter()
                .filter(is_shareable)
                .for_each(|codes| *volumes.entry(codes).or_default() += tie.weight);
        }
        let mut cells: Vec<([u32; 2], f64)> = volumes.into_iter().collect();
        cells.sort_unstable_by_key(|&(codes, _)| codes);
        let below = running_sums(cells.iter().map(|&(_, volume)| volume));
        for &(codes, volume) in &cells {
            let [[least, most], [low, high]] =
                [0, 1].map(|at| columns[at].0.around(codes[at], columns[at].1));
            for first in least..=most {
                let start = cells.partition_point(|cell| cell.0 < [first, low]);
                let end = cells.partition_point(|cell| cell.0 <= [first, high]);
                joint.expected += volume * (below[end] - below[start]) / (4.0 * joint.compared);
            }
        }
        Self { ends: below[cells.len()], ..joint }
    }

    /// Along two sets of edges, each rewired within itself.
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            window: other.window,
            compared: self.compared + other.compared,
            ends: self.ends + other.ends,
            alike: self.alike + other.alike,
            expected: self.expected + other.expected,
        }
    }

    /// How often a value's holders are tied to unlike nodes, as a share of what their degrees would give.
    pub(crate) fn outside_rate(&self) -> f64 {
        ((self.ends - 2.0 * self.alike + 1.0) / (self.ends - 2.0 * self.expected + 1.0)).clamp(0.0, 1.0)
    }

    /// The nats by which likeness exceeds chance, were the edges independent.
    pub(crate) fn surprise(&self) -> f64 {
        binomial_surprise(self.alike, self.compared, self.expected / self.compared.max(f64::MIN_POSITIVE))
    }

    /// The edges are not independent: one node's lucky value makes all its edges into a clump alike. So the surprise
    /// is divided by the excess of like edges at each of the nodes that are `involved` in any.
    pub(crate) fn evidence(&self, involved: usize) -> f64 {
        self.surprise() / (2.0 * (self.alike - self.expected) / involved as f64).max(1.0)
    }
}

/// How many nodes are at one of the `ties` whose ends are alike.
pub(crate) fn involved_nodes(column: &Column, ties: &[Tie], window: u32) -> usize {
    let alike = ties.iter().map(|tie| tie.ends).filter(|&ends| column.are_alike(ends, window));
    alike.flatten().collect::<FxHashSet<u32>>().len()
}

/// From 0 to the total.
fn running_sums(terms: impl Iterator<Item = f64>) -> Vec<f64> {
    let add = |sum: &mut f64, term| {
        *sum += term;
        Some(*sum)
    };
    std::iter::once(0.0).chain(terms.scan(0.0, add)).collect()
}
