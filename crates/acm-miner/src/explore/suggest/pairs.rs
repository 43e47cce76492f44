//! Pairs of attributes in which neither is a bystander.

use rayon::prelude::*;

use super::classes::{Classes, bits};
use super::tally::Tally;
use super::{Suggestion, Survey};
use crate::api::MineError;
use crate::network::view::Pair;

/// Pairs are drawn from this many of the best attributes.
const MOST_ATTRIBUTES: usize = 128;
/// This many of the most promising pairs are examined.
const MOST_PAIRS: usize = 192;
/// An attribute is a bystander if, along its partner's agreeing edges, it is within this many nats per
/// edge of chance. On a large graph even a trifling departure would be significant.
const BYSTANDER_DIVERGENCE: f64 = 0.01;

/// An attribute that beats chance by itself.
struct Member<'g> {
    attribute: u32,
    alone: Tally,
    classes: Classes<'g>,
    /// One bit for each edge of the survey.
    agreeing: Vec<u64>,
}

impl Member<'_> {
    /// The share of the compared edges that agree.
    fn agreement(&self) -> f64 {
        self.alone.agreeing / self.alone.compared
    }

    /// The chance that an edge agrees where no group shares the attribute.
    fn luck(&self) -> f64 {
        let Classes::Holders(_) = self.classes else { return self.alone.chance() };
        // Its groups make a binary attribute commoner than it is elsewhere, so ask those who lack it
        // how many of their neighbours hold it.
        let holding = self.alone.chance().sqrt();
        let elsewhere = (holding - self.agreement()) / (1.0 - holding);
        (elsewhere * elsewhere).max(1.0 / self.alone.compared)
    }

    /// The chance that an edge which agrees on `given` agrees on this too, if no group shares both: by
    /// luck, or because it lies in one of this attribute's groups and agrees on `given` by luck.
    fn chance_beside(&self, given: &Self) -> f64 {
        self.luck() + (self.agreement() - self.luck()) * given.luck() / given.agreement()
    }
}

/// The best `top` pairs among `singles`, which are ordered best first.
pub(super) fn best(
    survey: &Survey<'_>,
    singles: &[(Tally, Suggestion)],
    top: usize,
) -> Result<Vec<Suggestion>, MineError> {
    let Survey { graph, edges, monitor } = survey;
    let members: Vec<Member<'_>> = singles[..singles.len().min(MOST_ATTRIBUTES)]
        .par_iter()
        .filter(|_| !monitor.is_cancelled())
        .filter_map(|&(alone, ref single)| {
            let attribute = single.attributes[0];
            let classes = Classes::of(graph.attribute(attribute)?, graph.node_count());
            let agreeing = bits(edges.len(), |edge| classes.agree(edges[edge][0], edges[edge][1]));
            Some(Member { attribute, alone, classes, agreeing })
        })
        .collect();

    let pairs: Vec<[&Member<'_>; 2]> = (0..members.len())
        .flat_map(|first| (first + 1..members.len()).map(move |second| [first, second]))
        .map(|pair| pair.map(|index| &members[index]))
        .collect();
    let tried = pairs.len() as f64;
    let mut promising = ranked(survey, &pairs, |[a, b]| Some(promise(a, b)).filter(|&nats| nats > 0.0));
    promising.truncate(MOST_PAIRS);

    monitor.begin("comparing pairs", promising.len() as u64);
    let promising: Vec<_> = promising.into_iter().map(|(_, pair)| pair).collect();
    let examined = ranked(survey, &promising, |[a, b]| {
        monitor.advance(1);
        Some(addition(survey, a, b, tried)?.min(addition(survey, b, a, tried)?))
    });

    let describe = |&(nats, [a, b]): &(f64, [&Member<'_>; 2])| {
        let joint = survey.tally(edges, |_| 0, |node| a.classes.joint(&b.classes, node));
        survey.suggestion(vec![a.attribute, b.attribute], joint, nats, tried)
    };
    let mut best = Vec::new();
    for batch in examined.chunks(top) {
        if best.len() < top {
            best.par_extend(batch.par_iter().filter(|_| !monitor.is_cancelled()).filter_map(describe));
        }
    }
    best.truncate(top);
    survey.check_cancelled().map(|()| best)
}

/// The items that have a score, best first and otherwise in their order.
fn ranked<T: Copy + Send + Sync>(
    survey: &Survey<'_>,
    items: &[T],
    score: impl Fn(T) -> Option<f64> + Sync,
) -> Vec<(f64, T)> {
    let wanted = items.par_iter().filter(|_| !survey.monitor.is_cancelled());
    let mut scored: Vec<_> = wanted.filter_map(|&item| Some((score(item)?, item))).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored
}

/// A quick estimate of how far the pair is from having a bystander, in nats.
fn promise(a: &Member<'_>, b: &Member<'_>) -> f64 {
    let both: u32 = a.agreeing.iter().zip(&b.agreeing).map(|(a, b)| (a & b).count_ones()).sum();
    let edges = (64 * a.agreeing.len()) as f64;
    let beside = |given: &Member<'_>, added: &Member<'_>| {
        let compared = given.alone.agreeing;
        let expected = compared * added.alone.compared / edges * added.chance_beside(given);
        Tally { compared, agreeing: both.into(), expected, nodes: 0.0 }.divergence()
    };
    beside(a, b).min(beside(b, a))
}

/// What `added` says about the edges that agree on `given`, in nats; `None` if it is a bystander there.
///
/// Chance keeps each edge within its class of `given`, so a mere copy of that attribute adds nothing.
fn addition(survey: &Survey<'_>, given: &Member<'_>, added: &Member<'_>, tried: f64) -> Option<f64> {
    let mut edges: Vec<Pair> = Vec::with_capacity(given.alone.agreeing as usize);
    for (mut word, block) in given.agreeing.iter().copied().zip(survey.edges.chunks(64)) {
        while word != 0 {
            edges.push(block[word.trailing_zeros() as usize]);
            word &= word - 1;
        }
    }
    let stratum = |node| given.classes.get(node).unwrap_or_default();
    let within = survey.tally(&edges, stratum, |node| added.classes.get(node));
    let against = |chance: f64| Tally { expected: within.compared * chance, ..within };
    let takes_part = against(added.luck()).divergence() >= BYSTANDER_DIVERGENCE * within.compared;
    let is_shared = against(added.chance_beside(given)).is_significant(tried);
    (takes_part && is_shared).then(|| within.divergence())
}
