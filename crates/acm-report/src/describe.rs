//! Results in words.

use std::borrow::Cow;
use std::cmp::Reverse;

use acm_graph::Values;
use acm_miner::{Community, SharedAttribute, SharedValue};

use crate::Report;
use crate::text::{counted, listed, number, percent, printable, shorten, thousands};

/// A one-line description names at most this many attributes, or all the concerned ones.
const DESCRIBED_ATTRIBUTES: usize = 4;
const LABELLED_ATTRIBUTES: usize = 6;
const NAME_CHARS: usize = 60;

pub(crate) fn community(report: &Report, community: &Community) -> String {
    let mut pieces = vec![counted(community.nodes.len() as u64, "node", "nodes")];
    let named = DESCRIBED_ATTRIBUTES.max(report.outcome.concerned.len());
    let (distinctive, given) = distinctive_and_given(report, community);
    for shared in distinctive.iter().chain(&given).take(named) {
        let (inside, overall) = (percent(shared.share_inside), percent(shared.share_overall));
        pieces.push(format!("{}: {inside} here, {overall} overall", phrase(report, shared)));
    }
    match community.shared.len() {
        0 => pieces.push("shares nothing".into()),
        count if count > named => pieces.push(format!("{} more", count - named)),
        _ => {}
    }
    printable(&pieces.join(" · ")).into_owned()
}

/// Divides the subspace into what sets the community apart, and what it was bound to share: its parent's
/// attributes or, at the top level, the values that the query fixed.
pub(crate) fn distinctive_and_given<'c>(
    report: &Report,
    community: &'c Community,
) -> (Vec<&'c SharedAttribute>, Vec<&'c SharedAttribute>) {
    let outcome = report.outcome;
    let Some(parent) = community.parent.and_then(|index| outcome.communities.get(index)) else {
        return community.shared.iter().partition(|shared| {
            let mut concerns = outcome.concerned.iter().zip(&outcome.query.concerned);
            !concerns.any(|(&attribute, concern)| {
                attribute == shared.attribute
                    && (concern.value.is_some() || shared.value == SharedValue::Held)
            })
        });
    };
    let inherited =
        |shared: &SharedAttribute| parent.shared.iter().find(|one| one.attribute == shared.attribute);
    let is_changed =
        |shared: &SharedAttribute| inherited(shared).is_none_or(|theirs| theirs.value != shared.value);
    // A range always shifts a little from parent to part, so that counts only if nothing else has changed.
    let is_new = |shared: &SharedAttribute| match shared.value {
        SharedValue::Range { .. } => inherited(shared).is_none(),
        _ => is_changed(shared),
    };
    let rise = |shared: &SharedAttribute| {
        inherited(shared).map_or(0.0, |theirs| shared.share_inside - theirs.share_inside)
    };
    let greatest_rise = community.shared.iter().map(rise).fold(f64::MIN_POSITIVE, f64::max);
    let has_risen_most = |shared: &SharedAttribute| rise(shared) == greatest_rise;
    let tests: [&dyn Fn(&SharedAttribute) -> bool; 3] = [&is_new, &is_changed, &has_risen_most];
    let sets_apart = tests.into_iter().find(|test| community.shared.iter().any(test));
    community.shared.iter().partition(|shared| sets_apart.is_some_and(|test| test(shared)))
}

/// What sets a community apart, a value to an entry: `Berlin`, `dorm 169`, `quantum`.
pub(crate) fn label(report: &Report, community: &Community) -> Vec<String> {
    let (distinctive, given) = distinctive_and_given(report, community);
    let named = if distinctive.is_empty() { given } else { distinctive };
    let brief = |shared: &SharedAttribute| match value(report, shared) {
        name if matches!(shared.value, SharedValue::Category(_)) && is_a_name(&name) => {
            shorten(&name, NAME_CHARS).into_owned()
        }
        _ => phrase(report, shared),
    };
    let mut label: Vec<String> = named
        .into_iter()
        .take(LABELLED_ATTRIBUTES)
        .map(|shared| printable(&brief(shared)).into_owned())
        .collect();
    label.dedup();
    label
}

/// Whether a category says enough without its attribute, as `Berlin` does and `169`, `B` and `high` do not.
fn is_a_name(category: &str) -> bool {
    const ANSWERS: [&str; 10] =
        ["yes", "no", "true", "false", "low", "medium", "high", "none", "other", "unknown"];
    category.chars().filter(|character| character.is_alphabetic()).count() >= 2
        && !ANSWERS.iter().any(|answer| answer.eq_ignore_ascii_case(category))
}

/// An attribute with its shared value: `dorm 169`, `age 20 to 24`, or just `quantum` for a binary one.
fn phrase(report: &Report, shared: &SharedAttribute) -> String {
    let name = shorten(report.attribute_name(shared.attribute), NAME_CHARS);
    match shared.value {
        SharedValue::Held => name.into_owned(),
        _ => format!("{name} {}", shorten(&value(report, shared), NAME_CHARS)),
    }
}

pub(crate) fn value<'a>(report: &Report<'a>, shared: &SharedAttribute) -> Cow<'a, str> {
    match shared.value {
        SharedValue::Held => "yes".into(),
        SharedValue::Category(code) => category(report, shared.attribute, code).into(),
        SharedValue::Range { low, high } => range(low, high).into(),
        _ => "missing".into(),
    }
}

pub(crate) fn category<'a>(report: &Report<'a>, attribute: u32, code: u32) -> &'a str {
    match report.attribute(attribute).map(|attribute| attribute.values) {
        Some(Values::Categorical(column)) => column.label(code).unwrap_or_default(),
        _ => "",
    }
}

fn range(low: f64, high: f64) -> String {
    if low == high {
        return number(low, 6);
    }
    let digits = digits_to_resolve(low, high);
    format!("{} to {}", number(low, digits), number(high, digits))
}

/// How many significant digits, three at least, tell two numbers apart.
pub(crate) fn digits_to_resolve(low: f64, high: f64) -> usize {
    let magnitude = |value: f64| libm::log10(value).floor();
    let lost = magnitude(low.abs().max(high.abs())) - magnitude(high - low);
    if lost.is_finite() { (lost + 1.0).clamp(3.0, 17.0) as usize } else { 6 }
}

/// For a query with example nodes, which attributes came from them and where they ended up.
pub(crate) fn inference(report: &Report) -> Option<String> {
    let outcome = report.outcome;
    let mut examples: Vec<u32> =
        outcome.query.like.iter().filter_map(|id| report.graph.find_node(id)).collect();
    examples.sort_unstable();
    examples.dedup();
    if examples.is_empty() {
        return None;
    }
    let names = outcome.inferred.iter().map(|&index| report.attribute_name(index).to_owned());
    let names = match (&outcome.inferred[..], &outcome.concerned[..]) {
        ([], []) => "no attribute, so all communities were sought".into(),
        ([], _) => "no further attribute".into(),
        _ => listed(names.collect()),
    };
    let held = |one: &Community| examples.iter().filter(|node| one.nodes.binary_search(node).is_ok()).count();
    let best = report.communities().iter().map(held).zip(1..).min_by_key(|&(held, _)| Reverse(held));
    let home = match best {
        Some((held @ 1.., number)) => format!(" Community {number} holds {held} of them."),
        Some(_) => " No community listed here holds any of them.".into(),
        None => String::new(),
    };
    Some(format!(
        "Inferred from {}: {names}.{home}",
        counted(examples.len() as u64, "example node", "example nodes")
    ))
}

pub(crate) fn unsettled(report: &Report) -> Option<String> {
    let count = report.outcome.funnel.unsettled;
    let searches = counted(count as u64, "search", "searches");
    (count > 0).then(|| format!("{searches} reached the limit on rounds, so a few nodes may be misplaced."))
}

/// `239 communities share major and dorm`, or without a question `12 communities`; then how many `top` kept.
pub(crate) fn headline(report: &Report) -> String {
    let (query, shown) = (&report.outcome.query, report.top_level_count());
    let found = report.outcome.found.max(shown);
    let (mut text, verb) = match found {
        0 => ("No community".into(), "shares"),
        1 => ("1 community".into(), "shares"),
        count => (format!("{} communities", thousands(count as u64)), "share"),
    };
    if !query.concerned.is_empty() {
        text += &format!(" {verb} {}", listed(query.concerned.iter().map(ToString::to_string).collect()));
    }
    if let Some(id) = &query.around {
        text += &format!("{} around node {id}", if query.concerned.is_empty() { "" } else { "," });
    }
    if shown < found {
        text += &format!("; {} shown", counted(shown as u64, "is", "are"));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_keeps_its_ends_apart() {
        assert_eq!(range(20.0, 24.0), "20 to 24");
        assert_eq!(range(0.41213, 0.41787), "0.412 to 0.418");
        assert_eq!(range(1000.001, 1000.004), "1000.001 to 1000.004");
        assert_eq!(range(-1e308, 1e308), "-1e308 to 1e308");
        assert_eq!(range(2008.0, 2008.0), "2008");
    }
}
