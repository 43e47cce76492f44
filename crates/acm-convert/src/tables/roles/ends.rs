//! Chooses the columns that hold the ends of edges, and checks that choice against the cells.

use std::collections::{BTreeMap, HashSet};

use super::evidence::Evidence;
use crate::error::{ConvertError, Result, quoted};
use crate::tables::sample::Sample;
use crate::wording::{argument, counted};
use crate::{Options, headings};

/// What stands between the ends in `ann -> bo`.
const ARROWS: [&str; 5] = ["->", "--", "<->", "<-", "\u{2192}"];
/// Stems of numbered columns in which a respondent names others.
const NOMINEE_WORDS: &str = "advice adviser advisor alter bestfriend choice colleague contact friend neighbor neighbour \
    nom nomination nominee partner peer pick";
/// Fewer rows than this are no evidence against a reading.
const LEAST_ROWS: usize = 8;

/// Each row ties the node in one column to those in others.
#[derive(Clone)]
pub(in crate::tables) struct Ends {
    pub source: usize,
    /// At least one.
    pub targets: Vec<usize>,
    pub basis: Basis,
}

/// What speaks for a choice of ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tables) enum Basis {
    Options,
    Names,
    Position,
}

impl Ends {
    fn pair([source, target]: [usize; 2], basis: Basis) -> Self {
        Self { source, targets: vec![target], basis }
    }

    /// By the options and the columns' names alone.
    pub(super) fn by_name(sample: &Sample, names: &[String], options: &Options) -> Result<Self> {
        let source =
            options.source.as_ref().map(|name| sample.chosen(names, name, "--source")).transpose()?;
        let choose = |name: &str| sample.chosen(names, name.trim(), "--target");
        let targets = options.target.as_ref().map(|list| match choose(list) {
            Err(_) if list.contains(',') => list.split(',').map(choose).collect(),
            one => one.map(|target| vec![target]),
        });
        let named = headings::named_ends(names).or_else(|| Some(headings::numbered_ends(names)?.0));
        let [first, second] = named.unwrap_or_else(|| leading(sample, names));
        let ends = match (source, targets.transpose()?) {
            (None, None) => {
                Self::pair([first, second], if named.is_some() { Basis::Names } else { Basis::Position })
            }
            (Some(source), None) => {
                Self::pair([source, if source == second { first } else { second }], Basis::Options)
            }
            (source, Some(targets)) => {
                let other =
                    || [first, second].into_iter().chain(0..).find(|column| !targets.contains(column));
                Self { source: source.or_else(other).unwrap_or(first), targets, basis: Basis::Options }
            }
        };
        if ends.targets.contains(&ends.source) {
            return Err(ConvertError::options("--source and --target name the same column"));
        }
        if ends.columns().any(|column| column >= names.len()) {
            let error = ConvertError::malformed("an edge list needs two columns");
            return Err(match sample.is_typed {
                true => error.remedy("check that this is the intended table"),
                false => error.remedy("if it has more, name what separates them with --delimiter"),
            });
        }
        Ok(ends)
    }

    pub(in crate::tables) fn columns(&self) -> impl Iterator<Item = usize> + Clone {
        std::iter::once(self.source).chain(self.targets.iter().copied())
    }

    /// Takes other columns where the cells plainly call for that.
    pub(super) fn revise(self, evidence: &Evidence<'_>, is_named: bool) -> Result<Self> {
        let names = evidence.names;
        if !is_named && self.basis != Basis::Options {
            let has_arrows = names.len() > 2 && evidence.cells(1).all(|cell| ARROWS.contains(&cell));
            return Ok(if has_arrows {
                Self::pair([0, 2], Basis::Names)
            } else {
                Self::pair([0, 1], Basis::Position)
            });
        }
        if self.basis == Basis::Options || names.len() < 3 {
            return Ok(self);
        }
        let (is_pair_named, pair) = (headings::named_ends(names).is_some(), [self.source, self.targets[0]]);
        if !is_pair_named && let Some(ends) = nominations(evidence)? {
            return Ok(ends);
        }
        let [first, second] = leading(evidence.sample, names);
        let are_ends = |[a, b]: [usize; 2]| evidence.are_alike(a, b);
        // As in `a,b,score1,score2`.
        let is_outdone = !is_pair_named
            && pair[0].min(pair[1]) > second
            && (pair
                .iter()
                .any(|&end| evidence.profile(end).is_measured || headings::is_measure(&names[end]))
                || (are_ends([first, second])
                    && !pair.iter().all(|&end| evidence.is_varied(end) && are_ends(pair))));
        // As in `id,boss,since`, where `id` is no key of the edge.
        let has_id_end = self.basis == Basis::Position
            && first == 1
            && !headings::is_unnamed(&names[0])
            && !evidence.profile(1).is_numeric
            && evidence.are_related(0, 1)
            && headings::label_rank(&names[1]).is_none()
            && !evidence.are_related(1, 2);
        Ok(match () {
            () if is_outdone => Self::pair([first, second], Basis::Position),
            () if has_id_end => Self::pair([0, 1], Basis::Names),
            () => self,
        })
    }

    /// Stops if other columns fit as well or better, or if these cannot be ends. Lesser doubt is returned.
    pub(super) fn check(&self, evidence: &Evidence<'_>) -> Result<Option<String>> {
        let [target] = self.targets[..] else { return Ok(None) };
        let pair = [self.source, target];
        if self.basis == Basis::Options || evidence.names.len() < 3 || evidence.rows() < 2 {
            return Ok(None);
        }
        let doubt = check_rivals(pair, self.basis, evidence)?;
        if self.basis == Basis::Position && evidence.rows() >= LEAST_ROWS {
            check_third_end(pair, evidence)?;
            check_unused(pair, evidence)?;
        }
        Ok(doubt)
    }
}

/// The first two columns, after any that only numbers the rows.
fn leading(sample: &Sample, names: &[String]) -> [usize; 2] {
    let is_index = |name: &String| headings::is_unnamed(name) || headings::plain(name) == "id";
    let skips = names.len() > 2 && (is_index(&names[0]) || sample.index_columns == 1);
    [usize::from(skips), usize::from(skips) + 1]
}

/// A column as a flag takes it.
fn flag_value(evidence: &Evidence<'_>, columns: &[usize]) -> String {
    let is_nameless = |&column: &usize| evidence.first == 0 || evidence.names[column].is_empty();
    if columns.iter().any(is_nameless) {
        return Vec::from_iter(columns.iter().map(|column| (column + 1).to_string())).join(",");
    }
    argument(&Vec::from_iter(columns.iter().map(|&column| evidence.names[column].as_str())).join(","))
}

fn flags(evidence: &Evidence<'_>, source: usize, targets: &[usize]) -> String {
    format!("--source {} --target {}", flag_value(evidence, &[source]), flag_value(evidence, targets))
}

fn both(evidence: &Evidence<'_>, pair: [usize; 2]) -> String {
    pair.map(|column| quoted(&evidence.names[column])).join(" and ")
}

/// A survey with a row for each respondent, who names others in columns such as `friend1` and `friend2`.
fn nominations(evidence: &Evidence<'_>) -> Result<Option<Ends>> {
    let mut questions: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for column in evidence.candidates() {
        let name = headings::plain(&evidence.names[column]);
        let name = name.strip_suffix("id").unwrap_or(&name);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        if stem.len() < name.len() && !stem.is_empty() && !headings::is_by_position(name) {
            questions.entry(stem.to_owned()).or_default().push(column);
        }
    }
    let mut found =
        questions.iter().filter(|(_, columns)| columns.len() > 1).filter_map(|(stem, columns)| {
            let is_worded = NOMINEE_WORDS.split(' ').any(|word| stem.ends_with(word));
            let others =
                (0..evidence.names.len().min(columns[0] + 1)).filter(|column| !columns.contains(column));
            // An index comes last, since it may only number the rows.
            let (indices, named): (Vec<_>, Vec<_>) =
                others.partition(|&column| headings::is_unnamed(&evidence.names[column]));
            let source = named
                .into_iter()
                .chain(indices)
                .find(|&source| nominates(evidence, source, columns, is_worded))?;
            Some(Ends { source, targets: columns.clone(), basis: Basis::Names })
        });
    match (found.next(), found.next()) {
        (Some(one), Some(other)) => {
            let [one, other] = [one, other].map(|ends| flags(evidence, ends.source, &ends.targets));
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
        && (has_one_row_each || columns.len() > 2)
}

/// Looks for two columns that name the same nodes, if those chosen do not.
fn check_rivals(pair: [usize; 2], basis: Basis, evidence: &Evidence<'_>) -> Result<Option<String>> {
    let is_measured = pair.iter().any(|&end| evidence.profile(end).is_measured);
    let is_unknown = evidence.listed.is_telling() && !pair.iter().any(|&end| evidence.is_known(end));
    let is_suspect = match basis {
        Basis::Position => !evidence.are_related(pair[0], pair[1]),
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
        is_other && evidence.are_alike(a, b) && (is_involved || is_measured || are_known())
    };
    let rivals = pairs.filter(is_rival);
    let Some([a, b]) = rivals.min_by_key(|&[a, b]| !(evidence.is_varied(a) && evidence.is_varied(b))) else {
        return Ok(None);
    };
    let cause = format!(
        "{} were taken for the ends of the edges, but {} have more ids in common",
        both(evidence, pair),
        both(evidence, [a, b])
    );
    let remedy = format!("{} takes those", flags(evidence, a, &[b]));
    // In `user item count`, small counts match the first users.
    let may_be_counts =
        a == pair[0] && evidence.profile(b).is_numeric && evidence.is_varied(pair[1]) && !is_measured;
    if may_be_counts || !(is_measured || (evidence.is_varied(a) && evidence.is_varied(b))) {
        return Ok(Some(format!("{cause}; {remedy}")));
    }
    Err(ConvertError::ambiguous(cause)
        .remedy(format!("{remedy}, and {} confirms these", flags(evidence, pair[0], &pair[1..]))))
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
        both(evidence, [source, target])
    );
    Err(ConvertError::ambiguous(cause).remedy(format!(
        "name the ends, as in {} or {}, or tie each row's node to all with {}",
        flags(evidence, source, &[target]),
        flags(evidence, target, &[third]),
        flags(evidence, source, &[&[target], &further[..]].concat()),
    )))
}

/// Stops if the table is mostly something else, as a matrix or a node table is.
fn check_unused(pair: [usize; 2], evidence: &Evidence<'_>) -> Result<()> {
    const FEW_EDGES: usize = 4;
    let (rows, unused) = (evidence.rows(), evidence.candidates().count().saturating_sub(2));
    let edges: HashSet<_> = evidence.cells(pair[0]).zip(evidence.cells(pair[1])).collect();
    let is_mostly_unused = unused > 2;
    let is_flag =
        |end: usize| evidence.profile(end).values.iter().all(|cell| matches!(cell.parse(), Ok(0.0 | 1.0)));
    let cause = if edges.len() <= FEW_EDGES
        && rows >= 4 * edges.len()
        && (is_mostly_unused || evidence.sample.is_whole)
    {
        format!(
            "its first {} give only {} between {}",
            counted(rows, "row"),
            counted(edges.len(), "edge"),
            both(evidence, pair)
        )
    } else if let Some(end) = pair.into_iter().find(|&end| {
        let is_measured = evidence.profile(end).is_measured
            && (is_mostly_unused || !evidence.are_related(pair[0], pair[1]));
        is_measured
            || (is_mostly_unused
                && (is_flag(end) || (evidence.is_key(pair[0]) && 4 * evidence.distinct(end) <= rows)))
    }) {
        let unused = counted(evidence.names.len() - 2, "column");
        format!("{} does not look like ids, and {unused} would go unused", quoted(&evidence.names[end]))
    } else {
        return Ok(());
    };
    Err(ConvertError::ambiguous(cause).remedy(
        "name the ends with --source and --target, or the layout with --input-format; a table of attributes goes with --nodes",
    ))
}
