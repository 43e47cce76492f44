//! Attributes in which neighbours are alike beyond chance.

use rayon::prelude::*;

use super::{Suggestion, Survey, evidence};
use crate::network::columns::Column;
use crate::network::likeness::{Likeness, involved_nodes};

/// Best first.
pub(super) fn ranked(survey: &Survey) -> Vec<(Likeness, Suggestion)> {
    let (columns, monitor) = (&survey.context.columns, survey.question.monitor);
    let tried = survey.graph.attributes().len();
    monitor.begin("comparing attributes", columns.list.len() as u64);
    let judge = |attribute: u32, likeness: Likeness, involved: usize| {
        let evidence = evidence(&likeness, involved, tried)?;
        Some((likeness, survey.suggestion(vec![attribute], &likeness, likeness.surprise(), evidence)))
    };
    let of_column = |column: &Column| {
        let likeness = Likeness::best(column, &survey.ties);
        monitor.advance(1);
        judge(column.attribute, likeness, involved_nodes(column, &survey.ties, likeness.window))
    };
    let mut singles: Vec<_> =
        columns.list.par_iter().filter(|_| !monitor.is_cancelled()).filter_map(of_column).collect();
    let tags = columns.tags.attributes().iter().zip(of_tags(survey));
    singles
        .extend(tags.filter_map(|(&attribute, (likeness, involved))| judge(attribute, likeness, involved)));
    singles.sort_by(|(_, a), (_, b)| b.score.total_cmp(&a.score).then(a.attributes.cmp(&b.attributes)));
    singles
}

/// Each tag's likeness and involved nodes, in one pass whose cost follows the tags held.
fn of_tags(survey: &Survey) -> Vec<(Likeness, usize)> {
    let tags = &survey.context.columns.tags;
    let mut counts =
        vec![(Likeness { compared: survey.weight, ..Likeness::default() }, 0); tags.attributes().len()];
    if counts.is_empty() {
        return counts;
    }
    let mut arcs: Vec<([u32; 2], f64)> = survey
        .ties
        .iter()
        .flat_map(|tie| [tie.ends, [tie.ends[1], tie.ends[0]]].map(|ends| (ends, tie.weight)))
        .collect();
    arcs.par_sort_unstable_by_key(|&(ends, _)| ends);
    // By tag, the last node that held it and the last that shared it with a neighbour.
    let mut last = vec![[u32::MAX; 2]; counts.len()];
    for row in arcs.chunk_by(|a, b| a.0[0] == b.0[0]).take_while(|_| !survey.question.monitor.is_cancelled())
    {
        let (node, degree) = (row[0].0[0], row.iter().map(|&(_, weight)| weight).sum::<f64>());
        tags.for_each(node, |tag| {
            counts[tag as usize].0.ends += degree;
            last[tag as usize][0] = node;
        });
        for &([_, other], weight) in row {
            tags.for_each(other, |tag| {
                let [holder, sharer] = &mut last[tag as usize];
                if *holder == node {
                    let (likeness, involved) = &mut counts[tag as usize];
                    likeness.alike += weight / 2.0;
                    *involved += usize::from(std::mem::replace(sharer, node) != node);
                }
            });
        }
    }
    counts
        .iter_mut()
        .for_each(|(likeness, _)| likeness.expected = likeness.ends * likeness.ends / (4.0 * survey.weight));
    counts
}
