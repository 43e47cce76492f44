//! Pairs of attributes in which each adds to the other.

use rayon::prelude::*;

use super::{Suggestion, Survey, evidence};
use crate::api::concerns::Resolved;
use crate::kernels::statistics::binomial_surprise;
use crate::network::columns::{Column, column};
use crate::network::likeness::{Likeness, Tie, involved_nodes};

/// Pairs are drawn from this many of the best attributes.
const MOST_ATTRIBUTES: usize = 96;
/// This many of the most promising pairs are examined.
const MOST_PAIRS: usize = 192;
/// The weaker attribute must add this many nats per edge, or the pair says the same as the stronger one.
const LEAST_SCORE: f64 = 1e-4;

/// A number's classes are eighths of its ranks.
const RANKS_PER_CLASS: u32 = 32;

/// An attribute that beats chance by itself.
struct Member<'g> {
    column: Column<'g>,
    alone: Likeness,
    /// One bit for each edge of the survey.
    agreeing: Vec<u64>,
}

/// The pairs among `singles`; both best first.
pub(super) fn ranked<'s>(
    survey: &'s Survey,
    singles: &[(Likeness, Suggestion)],
) -> impl Iterator<Item = Suggestion> + use<'s> {
    let question = survey.question;
    let member = |(alone, single): &(Likeness, Suggestion)| {
        let column = column(
            question.view,
            question.background,
            &Resolved { attribute: single.attributes[0], wanted: None },
        );
        let word = |ties: &[Tie]| {
            ties.iter()
                .rev()
                .fold(0, |word, tie| word << 1 | u64::from(column.are_alike(tie.ends, alone.window)))
        };
        Member { agreeing: survey.ties.chunks(64).map(word).collect(), column, alone: *alone }
    };
    let members: Vec<Member> = singles[..singles.len().min(MOST_ATTRIBUTES)].par_iter().map(member).collect();

    let pairs: Vec<[usize; 2]> =
        (0..members.len()).flat_map(|a| (a + 1..members.len()).map(move |b| [a, b])).collect();
    let tried = pairs.len();
    let mut promising =
        best_first(survey, pairs, |[a, b]| Some((promise(survey, &members[a], &members[b]), 0.0)));
    promising.truncate(MOST_PAIRS);

    question.monitor.begin("comparing pairs", promising.len() as u64);
    let examined = best_first(survey, promising.into_iter().map(|(_, pair)| pair).collect(), |pair| {
        question.monitor.advance(1);
        let [a, b] = pair.map(|index| &members[index]);
        let (first, second) = (addition(survey, a, b, tried)?, addition(survey, b, a, tried)?);
        Some((first.0.min(second.0), first.1.min(second.1)))
            .filter(|&(nats, _)| nats >= LEAST_SCORE * survey.weight)
    });
    examined.into_iter().map(move |((nats, evidence), pair)| {
        let pair = pair.map(|index| &members[index]);
        let both = Likeness::joint(pair.map(|member| (&member.column, member.alone.window)), &survey.ties);
        survey.suggestion(pair.map(|member| member.column.attribute).into(), &both, nats, evidence)
    })
}

/// The pairs that have a score and evidence, by their score.
fn best_first(
    survey: &Survey,
    pairs: Vec<[usize; 2]>,
    judge: impl Fn([usize; 2]) -> Option<(f64, f64)> + Sync,
) -> Vec<((f64, f64), [usize; 2])> {
    let wanted = pairs.into_par_iter().filter(|_| !survey.question.monitor.is_cancelled());
    let mut judged: Vec<_> = wanted.filter_map(|pair| Some((judge(pair)?, pair))).collect();
    judged.sort_by(|((a, _), _), ((b, _), _)| b.total_cmp(a));
    judged
}

/// A quick estimate of the lesser [`addition`], which takes chance to be what it is along all edges.
fn promise(survey: &Survey, a: &Member, b: &Member) -> f64 {
    let both: u32 = a.agreeing.iter().zip(&b.agreeing).map(|(a, b)| (a & b).count_ones()).sum();
    let beside = |given: &Member, added: &Member| {
        let compared = given.alone.alike / survey.weight * survey.ties.len() as f64;
        binomial_surprise(both.into(), compared.max(both.into()), added.alone.expected / survey.weight)
    };
    beside(a, b).min(beside(b, a))
}

/// What `added` says about the edges that agree on `given`, in nats, and the evidence that it matters there.
/// For the first, chance keeps each edge within its class of `given`, so a mere copy of that attribute adds nothing.
fn addition(survey: &Survey, given: &Member, added: &Member, tried: usize) -> Option<(f64, f64)> {
    let mut ties = Vec::new();
    for (mut word, block) in given.agreeing.iter().copied().zip(survey.ties.chunks(64)) {
        while word != 0 {
            ties.push(block[word.trailing_zeros() as usize]);
            word &= word - 1;
        }
    }
    let class = |tie: &Tie| {
        given.column.code(tie.ends[0]) / if given.column.is_ordered { RANKS_PER_CLASS } else { 1 }
    };
    ties.sort_by_cached_key(class);
    let classes = ties.chunk_by(|a, b| class(a) == class(b));
    let likeness = classes
        .map(|ties| Likeness::within(&added.column, ties, added.alone.window))
        .fold(Likeness::default(), Likeness::plus);
    let overall = Likeness::within(&added.column, &ties, added.alone.window);
    let involved = involved_nodes(&added.column, &ties, added.alone.window);
    Some((likeness.surprise(), evidence(&overall, involved, tried)?))
}
