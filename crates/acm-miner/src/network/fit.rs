//! The value of an attribute that a group of nodes shares most tellingly.

use acm_graph::{Categorical, Numerical, Values};

use super::Question;
use crate::api::SharedValue;
use crate::api::concerns::Wanted;
use crate::kernels::statistics::binomial_surprise;

/// The shares of a group's values that a numerical range is tried with.
const RANGE_SHARES: [f64; 8] = [1.0, 0.95, 0.9, 0.85, 0.78, 0.7, 0.6, 0.5];
/// What choosing a range's two ends costs in nats, beyond the choice of its place.
const RANGE_COST: f64 = 4.0;
/// Where other communities crowd onto a few values, any range between them is somewhat commoner elsewhere
/// than in the whole network, and in a large group that alone would be significant. So a range is
/// tested against this many times its share of the network.
const LEAST_LIFT: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    pub attribute: u32,
    pub value: SharedValue,
    /// How many of the group hold the value.
    pub holders: usize,
    /// The share of nodes that hold it by chance.
    pub rate: f64,
    /// The surprise of that many holders, less what choosing the value to suit the group cost.
    pub surprise: f64,
}

/// Fits attributes to groups, in reused buffers.
#[derive(Default)]
pub(crate) struct Fitter {
    values: Vec<f64>,
    ranks: Vec<[u16; 2]>,
    codes: Vec<u32>,
    /// By category; all zero between uses.
    counts: Vec<u32>,
}

impl Fitter {
    pub(crate) fn fit(&mut self, question: &Question, attribute: u32, nodes: &[u32]) -> Fit {
        match question.view.values(attribute) {
            Values::Binary(column) => held(
                question,
                attribute,
                nodes.iter().filter(|&&node| column.holds(node)).count(),
                nodes.len(),
            ),
            Values::Categorical(column) => self.commonest_category(question, attribute, column, nodes),
            Values::Numerical(column) => self.best_range(question, attribute, column, nodes),
        }
    }

    fn commonest_category(
        &mut self,
        question: &Question,
        attribute: u32,
        column: &Categorical,
        nodes: &[u32],
    ) -> Fit {
        let labels = column.label_count();
        self.counts.resize(self.counts.len().max(labels as usize + 1), 0);
        self.codes.clear();
        self.codes.extend(nodes.iter().map(|&node| column.code(node).min(labels)));
        self.codes.iter().for_each(|&code| self.counts[code as usize] += 1);
        self.counts[0] = 0;
        let tallies = self.codes.iter().map(|&code| (std::mem::take(&mut self.counts[code as usize]), !code));
        let Some((holders @ 1.., inverted)) = tallies.max() else { return missing(attribute) };

        let rate = column.count(!inverted) as f64 / question.view.node_count() as f64;
        Fit::new(attribute, SharedValue::Category(!inverted), holders as usize, nodes.len(), rate)
    }

    /// The most surprising range that holds at least half of the group's values.
    fn best_range(&mut self, question: &Question, attribute: u32, column: &Numerical, nodes: &[u32]) -> Fit {
        let distribution = question.background.of(attribute, column);
        let (low, high) = match question.concerns.iter().find(|concern| concern.attribute == attribute) {
            Some(crate::api::concerns::Resolved { wanted: Some(Wanted::Range { low, high }), .. }) => {
                (*low, *high)
            }
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        };
        self.values.clear();
        self.values.extend(
            nodes.iter().map(|&node| column.values().get(node as usize).copied().unwrap_or(f64::NAN)),
        );
        self.values.retain(|value| (low..=high).contains(value));
        self.values.sort_unstable_by(f64::total_cmp);
        self.ranks.clear();
        self.ranks.extend(self.values.iter().map(|&value| distribution.ranks(value)));

        let (mut best, mut tried) = (missing(attribute), 0);
        for share in RANGE_SHARES {
            let count = ((share * nodes.len() as f64).ceil() as usize).min(self.values.len());
            if count == std::mem::replace(&mut tried, count) || count == 0 {
                continue;
            }
            let widths = self
                .ranks
                .iter()
                .zip(&self.ranks[count - 1..])
                .map(|(first, last)| last[1].saturating_sub(first[0]));
            let Some((width, start)) = widths.zip(0..).min() else { continue };
            let (low, high) = (self.values[start], self.values[start + count - 1]);
            let holders =
                self.values.partition_point(|&x| x <= high) - self.values.partition_point(|&x| x < low);
            let lift = if low < high { LEAST_LIFT } else { 1.0 };
            let rate = (lift * (f64::from(width) + 1.0) / distribution.nodes as f64).min(1.0);
            let fit = Fit::new(attribute, SharedValue::Range { low, high }, holders, nodes.len(), rate);
            if fit.surprise > best.surprise {
                best = fit;
            }
        }
        best
    }
}

fn held(question: &Question, attribute: u32, holders: usize, size: usize) -> Fit {
    let rate =
        question.view.attributes[attribute as usize].present as f64 / question.view.node_count() as f64;
    Fit::new(attribute, SharedValue::Held, holders, size, rate)
}

fn missing(attribute: u32) -> Fit {
    Fit { attribute, value: SharedValue::Missing, holders: 0, rate: 0.0, surprise: f64::NEG_INFINITY }
}

impl Fit {
    /// How many of `nodes` hold a value that has been chosen already.
    pub(crate) fn of_value(question: &Question, attribute: u32, value: SharedValue, nodes: &[u32]) -> Self {
        let (view, values) = (question.view, question.view.values(attribute));
        let share = |holders: usize| holders as f64 / view.node_count() as f64;
        let rate = match (value, values) {
            (SharedValue::Range { low, high }, Values::Numerical(column)) => {
                LEAST_LIFT * question.background.of(attribute, column).share(low, high)
            }
            (SharedValue::Category(code), Values::Categorical(column)) => share(column.count(code)),
            _ => share(view.attributes[attribute as usize].present),
        };
        let holders = nodes.iter().filter(|&&node| value.is_held(values, node)).count();
        Self::new(attribute, value, holders, nodes.len(), rate.min(1.0))
    }

    fn new(attribute: u32, value: SharedValue, holders: usize, size: usize, rate: f64) -> Self {
        let has_ends = matches!(value, SharedValue::Range { low, high } if low < high);
        let cost = value.cost(rate) + if has_ends { RANGE_COST } else { 0.0 };
        let surprise = binomial_surprise(holders as f64, size as f64, rate) - cost;
        Self { attribute, value, holders, rate, surprise }
    }

    /// The value, with a range extended to where further nodes like its holders would fall.
    pub(crate) fn widened(&self, question: &Question) -> SharedValue {
        let (SharedValue::Range { low, high }, Values::Numerical(column)) =
            (self.value, question.view.values(self.attribute))
        else {
            return self.value;
        };
        if low == high {
            return self.value;
        }
        let distribution = question.background.of(self.attribute, column);
        let margin = self.rate / LEAST_LIFT * distribution.nodes as f64 * self.margin();
        let (low, high) = distribution.widen(low, high, margin as usize);
        SharedValue::Range { low, high }
    }

    /// How much wider on each side [`Self::widened`] is, as a share of the rate.
    fn margin(&self) -> f64 {
        match self.value {
            SharedValue::Range { low, high } if low < high => 0.1 + 1.0 / self.holders as f64,
            _ => 0.0,
        }
    }
}
