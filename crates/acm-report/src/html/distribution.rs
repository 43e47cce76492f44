//! A community's values of one attribute beside the whole network's.

use std::cmp::Reverse;

use acm_graph::{Attribute, Categorical, Numerical, Scaling, Values};
use acm_miner::{SharedAttribute, SharedValue};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::Report;
use crate::describe::digits_to_resolve;
use crate::text::{number, printable, shorten};

/// The page charts this many attributes of a subspace.
pub(super) const CHARTED_ATTRIBUTES: usize = 12;
const BINS: usize = 32;
const CATEGORIES_SHOWN: usize = 4;
const LABEL_CHARS: usize = 60;

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Distribution {
    /// Labels with their counts inside and overall; the shared one first.
    Bars { bars: Vec<(String, usize, usize)> },
    /// The members in each of the attribute's [`Bins`] that has any, and the bins of the shared range.
    Histogram { bins: Vec<(usize, usize)>, shared: Option<[usize; 2]> },
}

/// The whole network's histogram of each numerical attribute that is shared, by attribute.
pub(super) struct Distributions(FxHashMap<u32, Bins>);

impl Distributions {
    pub(super) fn new(report: &Report) -> Self {
        let charted = report.communities().iter().flat_map(|one| &one.shared);
        let mut attributes: Vec<u32> = charted.map(|shared| shared.attribute).collect();
        attributes.sort_unstable();
        attributes.dedup();
        let bins = |index: u32| match report.attribute(index)?.values {
            Values::Numerical(column) => Some((index, Bins::new(&column))),
            _ => None,
        };
        Self(attributes.into_par_iter().filter_map(bins).collect())
    }

    pub(super) fn bins(&self, attribute: u32) -> Option<&Bins> {
        self.0.get(&attribute)
    }

    pub(super) fn of(
        &self,
        attribute: &Attribute,
        shared: &SharedAttribute,
        members: &[u32],
    ) -> Distribution {
        match attribute.values {
            Values::Binary(column) => {
                let holders = members.iter().filter(|&&node| column.holds(node)).count();
                Distribution::Bars { bars: vec![("yes".into(), holders, attribute.present)] }
            }
            Values::Categorical(column) => {
                Distribution::Bars { bars: bars(&column, attribute.present, shared.value, members) }
            }
            Values::Numerical(column) => self.0[&attribute.index].histogram(&column, shared.value, members),
        }
    }
}

fn bars(
    column: &Categorical,
    present: usize,
    shared: SharedValue,
    members: &[u32],
) -> Vec<(String, usize, usize)> {
    let mut counts: FxHashMap<u32, usize> = FxHashMap::default();
    members.iter().for_each(|&node| *counts.entry(column.code(node)).or_default() += 1);
    let missing = counts.remove(&0).unwrap_or(0);
    let mut ranked: Vec<(u32, usize)> = counts.into_iter().collect();
    ranked
        .sort_unstable_by_key(|&(code, count)| (shared != SharedValue::Category(code), Reverse(count), code));

    let (mut others_inside, mut others_overall) = (members.len() - missing, present);
    let mut bars = Vec::new();
    for &(code, count) in ranked.iter().take(CATEGORIES_SHOWN) {
        let label = shorten(column.label(code).unwrap_or_default(), LABEL_CHARS);
        bars.push((printable(&label).into_owned(), count, column.count(code)));
        others_inside -= count;
        others_overall = others_overall.saturating_sub(column.count(code));
    }
    if others_overall > 0 {
        bars.push(("(others)".into(), others_inside, others_overall));
    }
    if missing > 0 {
        bars.push(("(missing)".into(), missing, column.count(0)));
    }
    bars
}

/// Intervals that cover a numerical attribute, with the number of nodes in each.
#[derive(Serialize)]
pub(super) struct Bins {
    /// Where each interval but the first begins.
    #[serde(skip)]
    starts: Vec<f64>,
    /// Each interval's least and greatest value.
    ranges: Vec<[String; 2]>,
    counts: Vec<usize>,
    logarithmic: bool,
}

impl Bins {
    fn new(column: &Numerical) -> Self {
        let (min, max) = column.range();
        let values = || column.values().iter().copied().filter(|value| !value.is_nan());
        let is_whole = max.abs().max(min.abs()) < 1e15 && values().all(|value| value.trunc() == value);
        // Attributes are scaled by log or rank because their tails are heavy.
        let logarithmic = column.scaling() != Scaling::Linear;
        let mut starts = starts(min, max, is_whole, logarithmic);
        starts.dedup();
        starts.retain(|&start| min < start && start <= max);

        let ends = starts.iter().map(|&start| if is_whole { start - 1.0 } else { start }).chain([max]);
        let range =
            |(low, high): (f64, f64)| [low, high].map(|end| number(end, digits_to_resolve(low, high)));
        let ranges = [min].into_iter().chain(starts.iter().copied()).zip(ends).map(range).collect();
        let mut bins = Self { counts: vec![0; starts.len() + 1], starts, ranges, logarithmic };
        for value in values() {
            let bin = bins.find(value);
            bins.counts[bin] += 1;
        }
        bins
    }

    fn find(&self, value: f64) -> usize {
        self.starts.partition_point(|&start| start <= value)
    }

    fn histogram(&self, column: &Numerical, shared: SharedValue, members: &[u32]) -> Distribution {
        let mut counts = vec![0; self.counts.len()];
        members.iter().filter_map(|&node| column.get(node)).for_each(|value| counts[self.find(value)] += 1);
        Distribution::Histogram {
            bins: counts.into_iter().enumerate().filter(|&(_, count)| count > 0).collect(),
            shared: match shared {
                SharedValue::Range { low, high } => Some([self.find(low), self.find(high)]),
                _ => None,
            },
        }
    }
}

/// Whole numbers get bins of one whole width, which spares the chart a comb of false peaks.
fn starts(min: f64, max: f64, is_whole: bool, logarithmic: bool) -> Vec<f64> {
    let squash = |value: f64| libm::log1p(value.abs()).copysign(value);
    let start = |bin: usize| {
        let fraction = bin as f64 / BINS as f64;
        let between = |low: f64, high: f64| low * (1.0 - fraction) + high * fraction;
        if logarithmic {
            let squashed = between(squash(min), squash(max));
            let start = libm::expm1(squashed.abs()).copysign(squashed);
            if is_whole { start.ceil() } else { start }
        } else if is_whole {
            min + bin as f64 * ((max - min + 1.0) / BINS as f64).ceil()
        } else {
            between(min, max)
        }
    };
    (1..BINS).map(start).collect()
}

#[cfg(test)]
mod tests {
    use acm_graph::{Adjacency, Column, Network, NodeNames};

    use super::*;

    fn bins(values: &[f64], scaling: Scaling) -> Bins {
        let names = NodeNames::Integers((0..values.len() as i64).collect());
        let mut network = Network::new(names, Adjacency::from_edges(values.len(), &[]).unwrap());
        network.attributes.push(("x".into(), Column::Numerical { values: values.to_vec(), scaling }));
        let graph = network.to_graph().unwrap();
        let Values::Numerical(column) = graph.attribute(0).unwrap().values else { unreachable!() };
        Bins::new(&column)
    }

    #[test]
    fn a_few_whole_numbers_get_a_bin_each() {
        let years = bins(&[2006.0, 2008.0, 2008.0, f64::NAN], Scaling::Linear);
        assert_eq!(years.counts, [1, 0, 2]);
        assert_eq!(years.ranges[2], ["2008", "2008"]);
    }

    #[test]
    fn every_value_falls_in_a_bin() {
        let columns: [&[f64]; 5] =
            [&[0.5; 3], &[-1e308, 0.1, 1e308], &[0.0, 3.0, 1e6], &[1e-300, 2e-300], &[f64::NAN]];
        for (values, scaling) in columns.iter().flat_map(|c| [(c, Scaling::Linear), (c, Scaling::Log)]) {
            let bins = bins(values, scaling);
            assert_eq!(
                bins.counts.iter().sum::<usize>(),
                values.iter().filter(|value| !value.is_nan()).count()
            );
            assert!(bins.counts.len() <= BINS && bins.counts.len() == bins.ranges.len());
        }
    }
}
