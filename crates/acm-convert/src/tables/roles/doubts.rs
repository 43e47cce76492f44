//! Checks a choice of ends against the cells.

use std::collections::HashSet;

use super::ends::{Basis, Ends};
use super::evidence::Evidence;
use super::nominations::check_two_nominees;
use crate::error::{ConvertError, Result, quoted};
use crate::wording::counted;

/// Fewer rows than this are no evidence against a reading.
const LEAST_ROWS: usize = 8;
/// In a few rows without a header, this many columns are not the further ones of an edge list.
const MANY_COLUMNS: usize = 16;
const NAME_THE_LAYOUT: &str = "name the ends with --source and --target, or the layout with --input-format; a table of attributes goes with --nodes";

/// Stops if other columns fit as well or better, or if these cannot be ends. Lesser doubt is returned.
pub(super) fn check(ends: &Ends, evidence: &Evidence<'_>) -> Result<Option<String>> {
    let [target] = ends.targets[..] else { return Ok(None) };
    let pair = [ends.source, target];
    let (rows, columns) = (evidence.rows(), evidence.names.len());
    if evidence.first == 0 && ends.basis == Basis::Position && rows < LEAST_ROWS && columns >= MANY_COLUMNS {
        let cause = format!("of its {}, all but two would go unused", counted(columns, "column"));
        return Err(ConvertError::ambiguous(cause).remedy(NAME_THE_LAYOUT));
    }
    if ends.basis == Basis::Options || columns < 3 || rows < 2 {
        return Ok(None);
    }
    let mut doubt = check_rivals(pair, ends.basis, evidence)?;
    if ends.basis != Basis::Names && rows >= LEAST_ROWS {
        check_third_end(pair, evidence)?;
        check_unused(pair, ends.basis, evidence)?;
    }
    if ends.basis == Basis::Numbering {
        doubt = check_two_nominees(pair, evidence)?.or(doubt);
    }
    Ok(doubt)
}

/// An end that holds dates, or fractions where the other does not. Ids such as `0704.0001` come in pairs.
fn measured_end(pair: [usize; 2], evidence: &Evidence<'_>) -> Option<usize> {
    let are_alike = pair.iter().all(|&end| evidence.profile(end).is_measured);
    pair.into_iter().find(|&end| {
        let profile = evidence.profile(end);
        (profile.is_dated || (profile.is_measured && !are_alike)) && !evidence.is_known(end)
    })
}

/// Looks for two columns that name the same nodes, if those chosen do not.
fn check_rivals(pair: [usize; 2], basis: Basis, evidence: &Evidence<'_>) -> Result<Option<String>> {
    let is_measured = measured_end(pair, evidence).is_some();
    let is_unknown = evidence.listed.is_telling() && !pair.iter().any(|&end| evidence.is_known(end));
    let is_suspect = match basis {
        Basis::Position => {
            // A few small numbers are among any ids.
            let is_count = |&end: &usize| {
                !evidence.is_varied(end) && (evidence.sample.is_whole || !evidence.may_hold_ids(end))
            };
            !evidence.are_related(pair[0], pair[1])
                || (pair.iter().any(is_count) && !evidence.are_alike(pair[0], pair[1]))
        }
        _ => is_measured || is_unknown,
    };
    if !is_suspect {
        return Ok(None);
    }
    let pairs = evidence
        .candidates()
        .flat_map(|a| evidence.candidates().filter(move |&b| b > a).map(move |b| [a, b]));
    let is_rival = |&[a, b]: &[usize; 2]| {
        let is_involved = pair.contains(&a) != pair.contains(&b);
        let are_known = || evidence.is_known(a) && evidence.is_known(b);
        let is_other = !(pair.contains(&a) && pair.contains(&b));
        // Among numbers, weaker evidence counts only against an end that looks like none.
        let is_unfit = |&end: &usize| {
            end != a
                && end != b
                && (!evidence.may_hold_ids(end) || !evidence.is_varied(end) || evidence.is_key(end))
        };
        let may_be_alike =
            || evidence.may_be_alike(a, b) && (!evidence.profile(a).is_numeric || pair.iter().any(is_unfit));
        is_other
            && (evidence.are_alike(a, b) || may_be_alike())
            && (is_involved || is_measured || are_known())
    };
    let rivals = pairs.filter(is_rival);
    let Some([a, b]) = rivals.min_by_key(|&[a, b]| !(evidence.is_varied(a) && evidence.is_varied(b))) else {
        return Ok(None);
    };
    let cause = format!(
        "{} were taken for the ends of the edges, but {} have more ids in common",
        evidence.both(pair),
        evidence.both([a, b])
    );
    let remedy = format!("{} takes those", evidence.flags(a, &[b]));
    // In `user item count`, small counts match the first users.
    let may_be_counts = a == pair[0]
        && evidence.profile(b).is_numeric
        && evidence.is_varied(pair[1])
        && !is_measured
        && !are_synonyms(pair, evidence);
    if may_be_counts || !(is_measured || (evidence.is_varied(a) && evidence.is_varied(b))) {
        return Ok(Some(format!("{cause}; {remedy}")));
    }
    Err(ConvertError::ambiguous(cause)
        .remedy(format!("{remedy}, and {} confirms these", evidence.flags(pair[0], &pair[1..]))))
}

fn distinct_edges([source, target]: [usize; 2], evidence: &Evidence<'_>) -> usize {
    evidence.cells(source).zip(evidence.cells(target)).collect::<HashSet<_>>().len()
}

/// Whether each value of one column recurs with the same value of the other, as an id and its name do.
fn are_synonyms(pair: [usize; 2], evidence: &Evidence<'_>) -> bool {
    let edges = distinct_edges(pair, evidence);
    edges < evidence.rows() && pair.iter().all(|&end| evidence.distinct(end) == edges)
}

/// Stops if further columns name the same nodes as the two that position has chosen.
fn check_third_end([source, target]: [usize; 2], evidence: &Evidence<'_>) -> Result<()> {
    let is_end = |&column: &usize| {
        column != source
            && column != target
            && evidence.is_varied(column)
            && evidence.are_alike(target, column)
            && (!evidence.profile(column).is_numeric || evidence.is_key(source))
            && evidence.cells(column).ne(evidence.cells(target))
    };
    let further: Vec<usize> = evidence.candidates().filter(is_end).collect();
    let Some(&third) = further.first().filter(|_| evidence.are_related(source, target)) else {
        return Ok(());
    };
    let cause = format!(
        "{} names the same nodes as {}",
        quoted(&evidence.names[third]),
        evidence.both([source, target])
    );
    Err(ConvertError::ambiguous(cause).remedy(format!(
        "name the ends, as in {} or {}, or tie each row's node to all with {}",
        evidence.flags(source, &[target]),
        evidence.flags(target, &[third]),
        evidence.flags(source, &[&[target], &further[..]].concat()),
    )))
}

/// Stops if the table is mostly something else, as a matrix or a node table is.
fn check_unused(pair: [usize; 2], basis: Basis, evidence: &Evidence<'_>) -> Result<()> {
    const FEW_EDGES: usize = 4;
    let (rows, unused) = (evidence.rows(), evidence.candidates().count().saturating_sub(2));
    let edges = distinct_edges(pair, evidence);
    let is_mostly_unused = unused > 2;
    // In a long list that is sorted, the first sources may well be 0 and 1.
    let is_flag = |end: usize| {
        end == pair[1]
            && evidence.profile(end).values.iter().all(|cell| matches!(cell.parse(), Ok(0.0 | 1.0)))
    };
    let are_related = evidence.are_related(pair[0], pair[1]);
    // As the second column of a node table does.
    let is_attribute = |end: usize| {
        basis == Basis::Position
            && evidence.is_key(pair[0])
            && 4 * evidence.distinct(end) <= rows
            && (evidence.profile(end).is_numeric || !are_related)
    };
    let is_unknown =
        |end: usize| evidence.sample.is_whole && evidence.listed.is_telling() && !evidence.is_known(end);
    let unfit = (measured_end(pair, evidence).filter(|_| is_mostly_unused || !are_related)).or_else(|| {
        pair.into_iter().find(|&end| {
            (is_mostly_unused && is_flag(end)) || ((is_mostly_unused || is_unknown(end)) && is_attribute(end))
        })
    });
    let collapses = edges <= FEW_EDGES && rows >= 4 * edges;
    let cause = if collapses && (is_mostly_unused || (evidence.sample.is_whole && basis == Basis::Position)) {
        format!(
            "its first {} give only {} between {}",
            counted(rows, "row"),
            counted(edges, "edge"),
            evidence.both(pair)
        )
    } else if let Some(end) = unfit {
        let unused = counted(evidence.names.len() - 2, "column");
        format!("{} does not look like ids, and {unused} would go unused", quoted(&evidence.names[end]))
    } else {
        return Ok(());
    };
    Err(ConvertError::ambiguous(cause).remedy(NAME_THE_LAYOUT))
}
