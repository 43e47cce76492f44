//! Works out what the rows of the main table mean.

use super::ends::{Basis, Ends};
use super::evidence::{Evidence, LEAST_NUMBERS, Listed};
use super::matrix::Matrix;
use super::{doubts, header, hints, lists};
use crate::error::{ConvertError, Result, quoted};
use crate::tables::lookalikes::Konect;
use crate::tables::sample::{ITEM_END, Sample, used_width};
use crate::{Format, Options, headings};

pub(in crate::tables) enum Shape {
    /// A node in one column, and its neighbours in others.
    Pairs {
        ends: Ends,
        /// What stands between the neighbours in one cell.
        separator: Option<char>,
        /// What is put before the second ends, if they are numbered apart from the first.
        prefix: Option<String>,
    },
    /// A node, then its neighbours.
    AdjacencyList,
    /// A node, a type of interaction, then its neighbours.
    Sif,
    Matrix(Matrix),
    /// Two rows with one key give the two ends of an edge.
    PairedRows {
        key: usize,
        node: usize,
    },
    /// No edges at all.
    NodeTable,
}

pub(in crate::tables) struct EdgeLayout {
    pub shape: Shape,
    /// Whether the sample's first row is a header.
    pub has_header: bool,
    /// The header's names, or else names by position.
    pub names: Vec<String>,
    /// Whether names were found, be it in a comment.
    pub is_named: bool,
    pub warnings: Vec<String>,
}

impl EdgeLayout {
    pub(in crate::tables) fn new(sample: &Sample, listed: Listed<'_>, options: &Options) -> Result<Self> {
        let format = options.input_format.filter(|format| format.is_layout());
        let is_chosen = options.source.is_some() || options.target.is_some();
        let is_open = format.is_none() && !is_chosen && sample.konect.is_none();
        let layout = |shape, has_header, names, is_named| Self {
            shape,
            has_header,
            names,
            is_named,
            warnings: Vec::new(),
        };
        if sample.rows.is_empty() {
            let ends = Ends { source: 0, targets: vec![1], basis: Basis::Options };
            let shape = Shape::Pairs { ends, separator: None, prefix: None };
            return Ok(layout(shape, false, (0..2).map(headings::by_position).collect(), false));
        }
        if let Some(name) = sample.other_format.filter(|_| is_open) {
            return Err(ConvertError::malformed(format!("this looks like {name}, which is not read"))
                .remedy(
                    "export it as GraphML or as an edge list; if it is one, pass --input-format edge-list",
                ));
        }
        let is_matrix = format == Some(Format::AdjacencyMatrix);
        if (is_open || is_matrix)
            && let Some(matrix) = Matrix::find(sample, is_matrix)
        {
            let has_header = matrix.has_header;
            return Ok(layout(Shape::Matrix(matrix), has_header, names(sample, has_header).0, has_header));
        }
        let is_list = matches!(format, Some(Format::AdjacencyList | Format::Sif));
        let has_header = sample.is_typed
            || options
                .edge_header
                .unwrap_or_else(|| !is_list && header::of_edges(sample, listed.interner, options));
        let (names, is_named) = names(sample, has_header);
        let evidence = Evidence::new(sample, &names, has_header, listed);
        let mut warnings = Vec::new();
        let shape = match format {
            Some(Format::AdjacencyList) => Shape::AdjacencyList,
            Some(Format::Sif) => Shape::Sif,
            _ if is_open && !is_named && lists::is_sif(&evidence) => Shape::Sif,
            _ if is_open && !has_header && lists::is_adjacency_list(sample) => {
                let guess = "its rows differ in length, so each was read as a node and its neighbours";
                warnings.push(format!("{guess}; --input-format edge-list reads one edge per row"));
                Shape::AdjacencyList
            }
            _ => by_columns(&evidence, is_named, is_open, options, &mut warnings)?,
        };
        Ok(Self { warnings, ..layout(shape, has_header, names.clone(), is_named) })
    }

    /// The columns that hold ids, where the layout has such.
    pub(in crate::tables) fn id_columns(&self) -> Vec<usize> {
        match &self.shape {
            Shape::Pairs { ends, .. } => ends.columns().collect(),
            Shape::PairedRows { node, .. } => vec![*node],
            _ => Vec::new(),
        }
    }

    /// The columns that the shape leaves over.
    pub(in crate::tables) fn further_columns(&self) -> Vec<usize> {
        let used = match &self.shape {
            Shape::Pairs { ends, .. } => ends.columns().collect(),
            Shape::PairedRows { key, node } => vec![*key, *node],
            _ => return Vec::new(),
        };
        (0..self.names.len())
            .filter(|column| !used.contains(column) && !headings::is_unnamed(&self.names[*column]))
            .collect()
    }

    /// For the summary.
    pub(in crate::tables) fn describe(&self) -> String {
        let (name, header) =
            (|&column: &usize| quoted(&self.names[column]), if self.is_named { "" } else { "no header, " });
        match &self.shape {
            Shape::Pairs { ends, separator, .. } => {
                let (source, targets) =
                    (name(&ends.source), Vec::from_iter(ends.targets.iter().map(name)).join(", "));
                match separator {
                    None if ends.targets.len() == 1 => {
                        format!("edge list, {header}ends {source} and {targets}")
                    }
                    None => format!("table of nominations, {header}from {source} to each of {targets}"),
                    Some(ITEM_END) => format!("edge list, {header}from {source} to each item of {targets}"),
                    Some(separator) => {
                        format!(
                            "edge list, {header}from {source} to each item of {targets}, split at {}",
                            quoted(&separator.to_string())
                        )
                    }
                }
            }
            Shape::AdjacencyList => "adjacency list".into(),
            Shape::Sif => "SIF, with the types of interaction ignored".into(),
            Shape::Matrix(matrix) => {
                let ids = if matrix.is_numbered { " without ids" } else { "" };
                format!("adjacency matrix{ids}, with an edge for each entry that is not 0")
            }
            Shape::PairedRows { key, node } => {
                format!("edge list, {header}two rows for each {}, ends in {}", name(key), name(node))
            }
            Shape::NodeTable => "node table".into(),
        }
    }
}

/// The columns' names, and whether they are more than positions.
pub(super) fn names(sample: &Sample, has_header: bool) -> (Vec<String>, bool) {
    if has_header {
        (sample.header.clone(), true)
    } else if sample.comment.len() == sample.width() && headings::named_ends(&sample.comment).is_some() {
        (sample.comment.clone(), true)
    } else {
        let widest = sample.rows.iter().map(|row| used_width(row)).max().unwrap_or(0);
        ((0..widest).map(headings::by_position).collect(), false)
    }
}

/// The shapes in which certain columns hold the ids. `is_open` says that nothing has fixed the shape.
fn by_columns(
    evidence: &Evidence<'_>,
    is_named: bool,
    is_open: bool,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Shape> {
    let (sample, names) = (evidence.sample, evidence.names);
    let ends = Ends::by_name(sample, names, options)?;
    let is_paired = options.input_format == Some(Format::PairedRows);
    if (is_paired || (is_open && ends.basis == Basis::Position))
        && ends.basis != Basis::Options
        && let Some([key, node]) = lists::paired_rows(evidence)
    {
        return Ok(Shape::PairedRows { key, node });
    }
    if is_paired {
        return Ok(Shape::PairedRows { key: ends.source, node: ends.targets[0] });
    }
    let is_plain = options.input_format == Some(Format::EdgeList);
    let ends = if is_plain && is_named { ends } else { ends.revise(evidence, is_named)? };
    let pair = [ends.source, ends.targets[0]];
    let separator = match options.input_format {
        Some(Format::TargetLists) => {
            let found = lists::separator(evidence, pair, true);
            found.filter(|&found| found == ITEM_END).or(options.tag_separator).or(found)
        }
        _ => lists::separator(evidence, pair, false).filter(|&found| found == ITEM_END || !is_plain),
    };
    let is_simple = ends.targets.len() == 1 && separator.is_none();
    if is_open && evidence.first == 1 && ends.basis == Basis::Position && is_node_table(evidence) {
        return Ok(Shape::NodeTable);
    }
    let doubt = if is_open && is_simple { doubts::check(&ends, evidence)? } else { None };
    let has_others = evidence.candidates().any(|column| !pair.contains(&column));
    // As in `ann 1 bo`, where the sample is too small a part for the ends to meet.
    let is_passed_over = |column: usize| {
        column > pair[1]
            && !evidence.profile(column).is_numeric
            && evidence.distinct(column) > evidence.rows() / 4
            && evidence.may_hold_ids(column)
    };
    let is_unsure = is_named
        || (is_open
            && !sample.is_whole
            && evidence.distinct(pair[1]) < LEAST_NUMBERS
            && evidence.candidates().any(is_passed_over));
    let by_position = (is_unsure && is_simple && ends.basis == Basis::Position && has_others).then(|| {
        let [source, target] = pair.map(|end| quoted(&names[end]));
        format!("took {source} and {target} for the ends of the edges; --source and --target choose others")
    });
    warnings.extend(doubt.or(by_position));
    let prefix = match hints::second_kind(names, &ends, options) {
        Some(kind) => Some(format!("{kind}:")),
        None => (sample.konect == Some(Konect::Bipartite)).then(|| "r".to_owned()),
    };
    if prefix.is_none() && is_named && is_simple {
        warnings.extend(doubt_about_kinds(evidence, pair));
    }
    Ok(Shape::Pairs { ends, separator, prefix })
}

fn is_node_table(evidence: &Evidence<'_>) -> bool {
    let start = usize::from(headings::is_unnamed(&evidence.names[0]));
    let names = &evidence.names[start..];
    let has_label = names.get(1).is_some_and(|name| headings::label_rank(name).is_some());
    let is_keyed = names.len() > 2 && !headings::plain(&names[1]).ends_with("id") && evidence.is_key(start);
    let has_ends =
        names.len() > 2 && evidence.is_varied(start + 1) && evidence.are_alike(start + 1, start + 2);
    names.first().is_some_and(|name| headings::plain(name) == "id") && !has_ends && (has_label || is_keyed)
}

/// A warning if the ends are named like two kinds of node, as authors and papers are, and their numbers meet.
fn doubt_about_kinds(evidence: &Evidence<'_>, [source, target]: [usize; 2]) -> Option<String> {
    let (names, pair) = (evidence.names, [source, target]);
    let stem = |end: usize| headings::plain(&names[end]).trim_end_matches("id").to_owned();
    let is_one_kind = headings::named_ends(&pair.map(|end| names[end].clone())).is_some()
        || headings::numbered_ends(&pair.map(|end| names[end].clone())).is_some();
    let has_loops = evidence.cells(source).zip(evidence.cells(target)).any(|(a, b)| a == b);
    let differ = headings::thing(&names[source]) != headings::thing(&names[target])
        || (has_loops
            && pair.iter().all(|&end| stem(end).len() > 2 && !headings::is_by_position(&names[end])));
    let are_numbers = pair.iter().all(|&end| evidence.profile(end).is_numeric);
    let span = |end: usize| {
        let numbers = evidence.profile(end).values.iter().filter_map(|cell| cell.parse::<i64>().ok());
        Some([numbers.clone().min()?, numbers.max()?])
    };
    let [ours, theirs] = [span(source)?, span(target)?];
    let meet = evidence.shared(source, target) > 0
        || (!evidence.sample.is_whole && ours[0] <= theirs[1] && theirs[0] <= ours[1].saturating_mul(2));
    (are_numbers && differ && meet && !is_one_kind).then(|| {
        let [source, target] = pair.map(|end| quoted(&names[end]));
        format!("a number in {source} and the same number in {target} were taken for one node; if they are two kinds of node, pass --two-mode")
    })
}
