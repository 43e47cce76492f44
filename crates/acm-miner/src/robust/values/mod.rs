//! The values that a group shares: the best of each attribute, and the subspace of those that add to the score.

mod ranges;

use super::score::{Count, Fit, following};
use super::universe::{Sample, Universe};
use crate::kernels::hash::spread_positions;
use crate::kernels::prefetch::prefetch;
use crate::kernels::rows::Rows;
use crate::kernels::statistics::{binomial_surprise, ln};
use crate::kernels::tally::Tally;
use crate::network::columns::{Column, MISSING, Source, Value, widen, with_column};
use crate::network::tags::count_holders;

/// Larger groups are judged by a sample of this many members.
const SAMPLED_MEMBERS: usize = 2048;
const PREFETCHED_MEMBERS: usize = 128;
/// What choosing a range's width costs in nats, beyond the choice of its place.
pub(super) const RANGE_COST: f64 = 2.5;
/// Where other groups crowd onto a few numbers, any range between them is somewhat commoner elsewhere than
/// overall. So a range is judged against this many times its share of the other nodes.
const RANGE_LIFT: f64 = 1.5;
/// A share among few nodes is drawn towards the overall one, as if that had been seen on this many.
const PRIOR_NODES: f64 = 4.0;

/// Fits values to one group.
pub(crate) struct Fitter<'f> {
    universe: &'f Universe<'f>,
    members: &'f [u32],
    /// The graph's numbers for the sampled members.
    sampled: Vec<u32>,
    /// How many members each of those stands for.
    scale: f64,
}

impl<'f> Fitter<'f> {
    pub(crate) fn new(universe: &'f Universe<'f>, members: &'f [u32]) -> Self {
        let sampled: Vec<u32> = match members.len() {
            ..=SAMPLED_MEMBERS => universe.numbers_in_graph(members).into_owned(),
            all => spread_positions(all, SAMPLED_MEMBERS).map(|at| universe.node(members[at])).collect(),
        };
        Self { universe, members, scale: members.len() as f64 / sampled.len().max(1) as f64, sampled }
    }

    /// The best value of each concerned attribute; `None` if the members have none of one. Each must lie
    /// within its entry of `bounds`, if there is one.
    pub(crate) fn concerned(&self, bounds: &[[u32; 2]]) -> Option<Vec<Fit>> {
        (0..self.universe.concerned() as u32)
            .map(|index| self.best_of(index, bounds.get(index as usize).copied()))
            .collect()
    }

    /// The `concerned` values as one, which a node holds if it has them all. It is counted against the other nodes
    /// that do, since attributes can go together.
    pub(crate) fn joint(&self, concerned: &[Fit]) -> Option<Fit> {
        let (first, nodes, size) = (concerned.first()?, self.universe.whole.nodes, self.members.len() as f64);
        let mut holders = Rows::<u8>::of_one(self.sampled.clone(), Vec::new());
        concerned.iter().for_each(|fit| self.universe.keep_holders(&mut holders, fit.value));
        let inside = self.scaled(holders.targets.len() as u32, self.sampled.len() as u32);
        let elsewhere =
            |fit: &Fit| (fit.overall.holders - fit.inside.holders).max(0.0) / (nodes - size).max(1.0);
        let mut outside = concerned.iter().map(elsewhere).product::<f64>();
        if concerned.len() > 1 {
            let sample = self.universe.sample();
            let others = sample.without(self.members);
            let holders = concerned
                .iter()
                .fold(others.clone(), |set, fit| set.intersect(&sample.holding(self.universe, fit.value)));
            outside = (holders.len() + 1.0) / (others.len() + 1.0 / outside);
        }
        let overall = Count { holders: inside.holders + outside * (nodes - size), known: nodes };
        Some(Fit { inside, overall, cost: concerned.iter().map(|fit| fit.cost).sum(), ..*first })
    }

    /// Whether enough members follow each of the `concerned` values: both of all members, and of those that
    /// lack none of the other values.
    pub(crate) fn follows(&self, concerned: &[Fit]) -> bool {
        let context = self.universe.context;
        let codes: Vec<Vec<u32>> =
            concerned.iter().map(|fit| context.codes(fit.value.source, &self.sampled)).collect();
        let is_lacked = |fit: &Fit, code: u32| u32::from((code != MISSING) & !fit.value.covers(code));
        let mut lacked = vec![0; self.sampled.len()];
        for (fit, codes) in concerned.iter().zip(&codes) {
            lacked.iter_mut().zip(codes).for_each(|(lacked, &code)| *lacked += is_lacked(fit, code));
        }
        concerned.iter().zip(&codes).all(|(fit, codes)| {
            let if_relevant = codes
                .iter()
                .zip(&lacked)
                .map(|(&code, &lacked)| if lacked == is_lacked(fit, code) { code } else { MISSING });
            [count(fit.value, codes.iter().copied()), count(fit.value, if_relevant)].into_iter().all(
                |[holders, known]| {
                    following(Count { holders: holders.into(), known: known.into() }.share(), fit.chance())
                        >= context.settings.least_following
                },
            )
        })
    }

    /// How many members hold a given value now.
    pub(crate) fn recount(&self, fit: &Fit) -> Fit {
        let [holders, known] =
            count(fit.value, self.universe.context.codes(fit.value.source, &self.sampled).into_iter());
        Fit { inside: self.scaled(holders, known), ..*fit }
    }

    /// The further values that are shared, each judged by itself, most telling first.
    pub(crate) fn further(&self) -> Vec<Fit> {
        let columns = &self.universe.context.columns;
        let further = columns.concerned as u32..columns.list.len() as u32;
        for column in
            columns.list[columns.concerned..].iter().filter(|_| self.universe.context.view.outgrows_cache())
        {
            with_column!(column, codes => self.sampled.iter().take(PREFETCHED_MEMBERS).for_each(|&node| prefetch(codes, node as usize)));
        }
        let mut fits: Vec<Fit> = further.filter_map(|index| self.best_of(index, None)).collect();
        if !columns.tags.attributes().is_empty() {
            let size = self.sampled.len() as u32;
            let least = (self.universe.context.settings.least_following * f64::from(size)).max(2.0) as u32;
            Tally::with(|tally| {
                count_holders(self.universe.kernels(), &columns.tags, &self.sampled, tally);
                let common = tally.sums().filter(|&(tag, holders)| {
                    holders >= least && !columns.is_concerned(columns.attribute(Source::Tag(tag)))
                });
                fits.extend(common.map(|(tag, holders)| self.fit(Value::of_tag(tag), holders, size)));
            });
        }
        // A value is named by pointing to one of a node's values.
        let choice = ln(self.universe.values_per_node().max(1.0));
        fits.iter_mut().for_each(|fit| fit.cost += choice);
        self.ranked(fits)
    }

    /// Those that are shared, most telling first.
    fn ranked(&self, mut fits: Vec<Fit>) -> Vec<Fit> {
        fits.retain(|fit| self.is_shared(fit));
        let mut ranked: Vec<(f64, Fit)> = fits.into_iter().map(|fit| (fit.saving(), fit)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.value.source.cmp(&b.1.value.source)));
        ranked.into_iter().map(|(_, fit)| fit).collect()
    }

    /// The `concerned` values, and each further one that still adds to the score given those before it.
    ///
    /// A value is implied by an earlier one as far as the two go together outside the group.
    pub(crate) fn subspace(&self, concerned: &[Fit], further: Vec<Fit>) -> Vec<Fit> {
        let further = self.ranked(further);
        if concerned.len() + further.len() < 2 {
            return [concerned, &further].concat();
        }
        let sample: &Sample = self.universe.sample();
        let others = sample.without(self.members);
        let (mut subspace, mut holder_sets) = (Vec::new(), Vec::new());
        for (position, mut fit) in concerned.iter().copied().chain(further).enumerate() {
            let known = sample.known(self.universe, fit.value.source);
            let holders = sample.holding(self.universe, fit.value).intersect(&others);
            let counts = holder_sets
                .iter()
                .map(|earlier| Count { holders: holders.common(earlier), known: known.common(earlier) });
            fit.implied =
                fit.implied.max(implied(fit.outside(), counts, self.universe.context.settings.margin));
            if position < concerned.len() || self.is_shared(&fit) {
                subspace.push(fit);
                holder_sets.push(holders);
            }
        }
        subspace
    }

    fn is_shared(&self, fit: &Fit) -> bool {
        let settings = &self.universe.context.settings;
        fit.following() >= settings.least_following && fit.saving() > settings.margin
    }

    fn scaled(&self, holders: u32, known: u32) -> Count {
        Count { holders: f64::from(holders) * self.scale, known: f64::from(known) * self.scale }
    }

    /// Some node had to be first to have a value, so one holder is no surprise.
    fn fit(&self, value: Value, holders: u32, known: u32) -> Fit {
        let overall = self.universe.count(value);
        let width = if value.low < value.high { RANGE_COST } else { 0.0 };
        let cost = width - ln(overall.share().max(f64::MIN_POSITIVE));
        Fit { value, inside: self.scaled(holders, known), overall, implied: 0.0, cost }
    }

    fn best_of(&self, index: u32, bounds: Option<[u32; 2]>) -> Option<Fit> {
        let column = &self.universe.context.columns.list[index as usize];
        let bounds = bounds.unwrap_or(column.shareable);
        match column.is_ordered {
            true => self.best_range(index, column, bounds),
            false => self.best_category(index, column, bounds),
        }
    }

    /// The category with the most holders beyond chance.
    fn best_category(&self, index: u32, column: &Column, [least, most]: [u32; 2]) -> Option<Fit> {
        let is_further = index as usize >= self.universe.concerned();
        let (code, holders, known) = Tally::with(|tally| {
            tally.reset_below(self.sampled.len(), column.code_count());
            with_column!(column, codes => tally.add(self.sampled.iter().map(|&node| (widen(codes[node as usize]), 1))));
            let known = self.sampled.len() as u32 - tally.get(MISSING);
            let commonest = tally.sums().map(|(code, holders)| holders * u32::from(code != MISSING)).max()?;
            if is_further
                && f64::from(commonest)
                    < (self.universe.context.settings.least_following * f64::from(known)).max(2.0)
            {
                return None;
            }
            let histogram = self.universe.histogram(index);
            // The excess over chance, times the universe's nodes that have a value.
            let excess = |&(code, holders): &(u32, u32)| {
                let expected = i64::from(known) * i64::from(histogram.count([code, code]));
                (i64::from(holders) * i64::from(histogram.known()) - expected, !code)
            };
            let (code, holders) =
                tally.sums().filter(|&(code, _)| (least..=most).contains(&code)).max_by_key(excess)?;
            Some((code, holders, known))
        })?;
        Some(self.fit(Value { source: Source::Column(index), low: code, high: code }, holders, known))
    }
}

/// How many of some codes are the value's, and how many are not missing.
fn count(value: Value, codes: impl Iterator<Item = u32>) -> [u32; 2] {
    codes.fold([0; 2], |[holders, known], code| {
        [holders + u32::from(value.covers(code)), known + u32::from(code != MISSING)]
    })
}

/// The chance of a value that a share `outside` of other nodes hold, for a node with several earlier values.
/// `counts` has the value's holders among the other nodes with each of those.
///
/// The earlier value that raises the odds most counts in full. Others that raise them significantly count half,
/// since they overlap.
fn implied(outside: f64, counts: impl Iterator<Item = Count>, margin: f64) -> f64 {
    let outside = outside.clamp(1e-12, 1.0 - 1e-12);
    let (mut most, mut sum) = (0.0f64, 0.0);
    for Count { holders, known } in counts {
        let given = shrunk(holders, known, outside);
        let lift = ln(given / (1.0 - given) * (1.0 - outside) / outside);
        if binomial_surprise(holders, known, RANGE_LIFT * outside) > margin {
            sum += lift;
        }
        most = most.max(lift);
    }
    let odds = outside / (1.0 - outside) * libm::exp((most + (sum - most).max(0.0) / 2.0).min(64.0));
    odds / (1.0 + odds)
}

/// The share of `holders` among `known` nodes, drawn towards `prior`.
pub(super) fn shrunk(holders: f64, known: f64, prior: f64) -> f64 {
    (holders + PRIOR_NODES * prior) / (known + PRIOR_NODES)
}
