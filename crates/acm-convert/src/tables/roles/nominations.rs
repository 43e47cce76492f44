//! Recognises a survey in which each respondent names several others.

use std::collections::{BTreeMap, HashSet};

use super::evidence::{Evidence, SEARCHED_COLUMNS};
use crate::error::{ConvertError, Result};
use crate::headings;

/// Stems of numbered columns in which a respondent names others.
const NOMINEE_WORDS: &str = "advice adviser advisor alter bestfriend choice colleague contact friend neighbor neighbour \
    nom nomination nominee partner peer pick";
/// Stems of the two ends of an edge list.
const NODE_WORDS: &str = "actor author end gene id n node person protein user v vertex";

/// The column of respondents, and those such as `friend1` and `friend2` in which they name others.
pub(super) fn nominations(evidence: &Evidence<'_>) -> Result<Option<(usize, Vec<usize>)>> {
    let mut questions: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for column in evidence.candidates() {
        let name = headings::plain(&evidence.names[column]);
        let name = name.strip_suffix("id").or_else(|| name.strip_suffix("name")).unwrap_or(&name);
        let mut stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        if stem == name {
            stem = name.strip_suffix(|c| ('a'..='j').contains(&c)).unwrap_or(name);
        }
        if stem.len() < name.len() && !stem.is_empty() && !headings::is_by_position(name) {
            questions.entry(stem.to_owned()).or_default().push(column);
        }
    }
    let mut found =
        questions.iter().filter(|(_, columns)| columns.len() > 1).filter_map(|(stem, columns)| {
            let is_worded = NOMINEE_WORDS.split(' ').any(|word| stem.ends_with(word));
            // An id after two numbered columns is that of an edge.
            let end = if is_worded || columns.len() > 2 { evidence.names.len() } else { columns[0] };
            let others = (0..end.min(SEARCHED_COLUMNS)).filter(|column| !columns.contains(column));
            // An index comes last, since it may only number the rows.
            let (indices, named): (Vec<_>, Vec<_>) =
                others.partition(|&column| headings::is_unnamed(&evidence.names[column]));
            let source = named
                .into_iter()
                .chain(indices)
                .find(|&source| nominates(evidence, source, columns, is_worded))?;
            Some((source, columns.clone()))
        });
    match (found.next(), found.next()) {
        (Some(one), Some(other)) => {
            let [one, other] = [one, other].map(|(source, targets)| evidence.flags(source, &targets));
            Err(ConvertError::ambiguous("the respondents name others in answer to more than one question")
                .remedy(format!("choose with {one} or with {other}, or list the columns of both")))
        }
        (one, _) => Ok(one),
    }
}

fn nominates(evidence: &Evidence<'_>, source: usize, columns: &[usize], is_worded: bool) -> bool {
    let respondents = evidence.profile(source);
    let nominees: HashSet<&str> =
        columns.iter().flat_map(|&column| &evidence.profile(column).values).copied().collect();
    let answering = nominees.intersection(&respondents.values).count();
    let are_people = 2 * answering > nominees.len()
        || (evidence.is_known(source) && evidence.is_known(columns[0]))
        || (is_worded
            && !evidence.sample.is_whole
            && respondents.is_numeric == evidence.profile(columns[0]).is_numeric);
    // Two numbered columns after a key of numbers are an edge list, unless their name says otherwise.
    let is_survey = match columns.len() {
        2 if respondents.is_numeric => is_worded && 2 * nominees.len() >= respondents.values.len(),
        _ => is_worded || !respondents.is_numeric || 3 * nominees.len() >= respondents.values.len(),
    };
    let has_one_row_each = 2 * respondents.values.len() > evidence.rows();
    !respondents.is_measured
        && !headings::is_measure(&evidence.names[source])
        && are_people
        && is_survey
        && (has_one_row_each || (is_worded && columns.len() > 2))
}

/// In `id,x1,x2`, `id` may count the edges or name a respondent. Stops if it has just the nodes of a node table.
pub(super) fn check_two_nominees(pair: [usize; 2], evidence: &Evidence<'_>) -> Result<Option<String>> {
    let stem = headings::numbered_ends(evidence.names).map(|(_, stem)| stem).unwrap_or_default();
    let is_respondent = |&column: &usize| {
        column < pair[0]
            && evidence.is_key(column)
            && evidence.is_varied(column)
            && nominates(evidence, column, &pair, true)
    };
    let found = evidence.candidates().find(is_respondent);
    let Some(source) =
        found.filter(|_| evidence.sample.is_whole && !NODE_WORDS.split(' ').any(|word| word == stem))
    else {
        return Ok(None);
    };
    let cause =
        format!("{} may be the ends of an edge, or two nodes that a respondent names", evidence.both(pair));
    let remedy = format!(
        "choose with {} or with {}",
        evidence.flags(pair[0], &pair[1..]),
        evidence.flags(source, &pair)
    );
    if evidence.is_known(source)
        && evidence.listed.tables.iter().any(|table| table.rows.len() == evidence.rows())
    {
        return Err(ConvertError::ambiguous(cause).remedy(remedy));
    }
    Ok(Some(format!("{cause}, and were taken for the former; {remedy}")))
}
