//! Tells whether whole numbers are codes, such as a dorm or a postcode, or quantities, such as an age.
//!
//! A column's name speaks first. Failing that, quantities are smooth: neighbouring values are about
//! equally common, and nodes that are linked have near values as well as equal ones. Codes are not.

use rayon::prelude::*;

use super::numerical::Numbers;
use crate::headings::{Hint, hint};
use crate::ids::EXACT_DOUBLES;

/// Up to this many values in a row, each about as likely, are more often codes than quantities.
const FEW_VALUES: usize = 12;
/// Fewer cells than this show no shape.
const LEAST_CELLS: usize = 30;
/// The share of the cells that may lie in spikes of a quantity's histogram.
const MOST_SPIKES: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Quantities,
    Codes,
    /// Codes that no two nodes share.
    Identifiers,
}

/// The meaning of a column of whole numbers, and the reason in words.
pub(super) fn meaning(name: &str, numbers: &Numbers<'_>, edges: &[[u32; 2]]) -> (Meaning, &'static str) {
    let hint = hint(name);
    if hint == Some(Hint::Quantity) {
        return (Meaning::Quantities, "whole numbers whose name suggests a quantity");
    }
    let histogram = Histogram::new(&numbers.values);
    let why_codes = match hint {
        _ if numbers.has_leading_zeros() => "whole numbers with leading zeros",
        _ if histogram.high() >= EXACT_DOUBLES => "whole numbers too long for a quantity",
        Some(Hint::Year) if histogram.has_cohorts() => "years, a few of which cover most nodes",
        Some(Hint::Year) => return (Meaning::Quantities, "years, spread widely"),
        Some(_) => "whole numbers whose name suggests codes",
        None => match histogram.why_codes(&numbers.values, edges) {
            Some(why) => why,
            None => return (Meaning::Quantities, "whole numbers, spread like a quantity"),
        },
    };
    if histogram.cells >= LEAST_CELLS && histogram.counts.len() == histogram.cells {
        return (Meaning::Identifiers, "codes, of which every node has its own");
    }
    (Meaning::Codes, why_codes)
}

/// The distinct values in ascending order, and how often each occurs. There is at least one.
struct Histogram {
    values: Vec<f64>,
    counts: Vec<u32>,
    cells: usize,
}

impl Histogram {
    fn new(by_node: &[f64]) -> Self {
        let mut values: Vec<f64> = by_node.iter().copied().filter(|value| !value.is_nan()).collect();
        values.par_sort_unstable_by(f64::total_cmp);
        let (cells, counts) =
            (values.len(), values.chunk_by(|a, b| a == b).map(|run| run.len() as u32).collect());
        values.dedup();
        Self { values, counts, cells }
    }

    fn high(&self) -> f64 {
        self.values[self.values.len() - 1]
    }

    fn share(&self, holds: impl Fn(f64) -> bool) -> f64 {
        let cells = self.values.iter().zip(&self.counts).filter(|&(&value, _)| holds(value));
        cells.map(|(_, &count)| f64::from(count)).sum::<f64>() / self.cells as f64
    }

    /// Classes of students rather than years of birth: ten values cover four fifths of the cells.
    fn has_cohorts(&self) -> bool {
        let mut counts = self.counts.clone();
        counts.sort_unstable_by(|a, b| b.cmp(a));
        2 * counts.len() <= self.cells
            && 5 * counts.iter().take(10).map(|&count| count as usize).sum::<usize>() >= 4 * self.cells
    }

    fn why_codes(&self, by_node: &[f64], edges: &[[u32; 2]]) -> Option<&'static str> {
        let (distinct, low, high) = (self.values.len(), self.values[0], self.high());
        let is_dense = high - low < 2.0 * distinct as f64;
        let is_rounded =
            self.share(|value| value != 0.0 && value % 5.0 == 0.0) > 0.6 * self.share(|value| value != 0.0);
        // Codes may use -1 for "none", but no other negative number.
        if low < -1.0 || distinct == 1 || 2 * distinct > self.cells || (is_rounded && distinct > 2) {
            None
        } else if distinct == 2 {
            Some("whole numbers with only two values")
        } else if self.links_only_equals(by_node, edges) {
            Some("whole numbers that linked nodes share exactly or not at all")
        } else if self.cells >= LEAST_CELLS && self.falls_from_zero() {
            None
        } else if distinct <= FEW_VALUES && is_dense && low <= 1.0 {
            Some("a few whole numbers, counted from 0 or 1")
        } else if low >= 1000.0
            && high < 10.0 * low
            && high - low > 50.0 * distinct as f64
            && 4 * distinct <= self.cells
        {
            Some("scattered whole numbers of one length, like postcodes")
        } else {
            (self.spikes() > MOST_SPIKES)
                .then_some("whole numbers whose frequencies jump about, as those of codes do")
        }
    }

    /// As counts of rare things do.
    fn falls_from_zero(&self) -> bool {
        let (first, last) = (self.counts[0], self.counts[self.counts.len() - 1]);
        let falls = |pair: &[u32]| f64::from(pair[1]) <= f64::from(pair[0]) + 2.0 * f64::from(pair[0]).sqrt();
        self.values[0] == 0.0
            && self.counts.len() > 3
            && first > 10 * last
            && self.counts[1..].windows(2).all(falls)
    }

    /// The share of the cells by which values tower over both neighbours beyond chance, the highest aside.
    fn spikes(&self) -> f64 {
        let excess = |run: &[u32]| {
            let [count, beside] = [run[1], run[0].max(run[2])].map(f64::from);
            (count - beside - 2.0 * (count + beside).sqrt()).max(0.0)
        };
        let (sum, highest) =
            self.counts.windows(3).map(excess).fold((0.0, 0.0), |(sum, max), e| (sum + e, e.max(max)));
        (sum - highest) / self.cells as f64
    }

    /// Whether edges join equal values far more often than chance does, but next values hardly more.
    fn links_only_equals(&self, by_node: &[f64], edges: &[[u32; 2]]) -> bool {
        const LEAST_EQUAL_EDGES: f64 = 50.0;
        let rank =
            |node: u32| self.values.binary_search_by(|value| value.total_cmp(&by_node[node as usize])).ok();
        let (mut linked, mut equal, mut next) = (0.0, 0.0, 0.0);
        for gap in edges.iter().filter_map(|&[u, v]| Some(rank(u)?.abs_diff(rank(v)?))) {
            linked += 1.0;
            equal += f64::from(gap == 0);
            next += f64::from(gap == 1);
        }
        let share = |count: u32| f64::from(count) / self.cells as f64;
        let equal_by_chance: f64 = self.counts.iter().map(|&count| share(count) * share(count)).sum();
        let next_by_chance: f64 =
            self.counts.windows(2).map(|pair| 2.0 * share(pair[0]) * share(pair[1])).sum();
        let [equal_lift, next_lift] =
            [equal / equal_by_chance, next / next_by_chance].map(|lift| lift / linked - 1.0);
        equal >= LEAST_EQUAL_EDGES && equal_lift >= 1.0 && next_lift < equal_lift / 5.0
    }
}
