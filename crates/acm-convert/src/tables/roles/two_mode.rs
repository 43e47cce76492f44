//! The roles of the columns under `--project` and `--link-by`.

use std::collections::HashSet;

use super::edge_layout::names;
use super::header;
use super::hints::EdgeHints;
use super::matrix::Entry;
use super::node_layout::NodeLayout;
use crate::edges::Side;
use crate::error::{ConvertError, Result, quoted};
use crate::ids::Interner;
use crate::nodes::counted_columns;
use crate::tables::filter::Filter;
use crate::tables::sample::{Sample, starts_like_number};
use crate::wording::{argument, examples};
use crate::{Options, headings};

/// A table under `--project`.
pub(in crate::tables) struct TwoModeLayout {
    pub shape: TwoModeShape,
    pub has_header: bool,
    pub names: Vec<String>,
}

pub(in crate::tables) enum TwoModeShape {
    /// Each row puts the nodes in one column into the groups in others.
    Pairs {
        members: usize,
        groups: Vec<usize>,
        counted: Vec<usize>,
    },
    Matrix(Incidence),
}

/// An incidence matrix: an entry other than 0 says that its row and its column go together.
pub(in crate::tables) struct Incidence {
    pub side: Side,
    /// Whether the first column holds the rows' ids. If not, they are numbered from 1.
    pub has_ids: bool,
    /// The id of each further column.
    pub columns: Vec<String>,
}

impl TwoModeLayout {
    pub(in crate::tables) fn new(sample: &Sample, interner: &Interner, options: &Options) -> Result<Self> {
        let wanted = options.project.as_deref().unwrap_or_default();
        if sample.width() < 2 {
            return Err(ConvertError::malformed("--project needs a table of two or more columns")
                .remedy("if it has more, name what separates them with --delimiter"));
        }
        let side = Side::of(options).filter(|_| headings::matches(&sample.header, wanted).is_empty());
        if let Some(side) = side.filter(|_| options.link_by.is_empty()) {
            return Ok(Self::matrix(sample, side, options));
        }
        let has_header = sample.is_typed
            || options.edge_header.unwrap_or_else(|| {
                options
                    .link_by
                    .iter()
                    .map(String::as_str)
                    .chain([wanted])
                    .any(|name| !headings::is_position(name))
                    || header::of_edges(sample, interner, options)
            });
        let names = names(sample, has_header).0;
        let members = sample.chosen(&names, wanted, "--project")?;
        let counted = counted_columns(&names, options);
        let mut groups = link_columns(sample, &names, options)?;
        if groups.contains(&members) {
            return Err(ConvertError::options("--project and --link-by name the same column"));
        }
        if groups.is_empty() {
            groups.extend((0..names.len()).filter(|&column| column != members));
            let filter = Filter::new(sample, &names, options)?;
            let is_index =
                |column: usize| column < sample.index_columns || headings::is_unnamed(&names[column]);
            let is_free = |&column: &usize| {
                !is_index(column) && !counted.contains(&column) && filter.columns().all(|used| used != column)
            };
            if groups.len() > 1 && groups.iter().any(is_free) {
                groups.retain(is_free);
            }
        }
        if groups.len() > 1 && options.link_by.is_empty() {
            let is_flag = |cell| matches!(Entry::parse(cell), Some(Entry::Missing | Entry::Value(0.0 | 1.0)));
            if members == 0 && groups.iter().all(|&column| sample.column(column, 1).all(is_flag)) {
                return Ok(Self::matrix(sample, Side::Rows, options));
            }
            let others = examples(groups.iter().map(|&column| &names[column]));
            let cause = format!("the values of {} could be tied by any of {others}", quoted(&names[members]));
            return Err(ConvertError::ambiguous(cause).remedy(format!(
                "name the column, as in --link-by {}, or pass --project rows if this is an incidence matrix",
                argument(&names[groups[0]])
            )));
        }
        Ok(Self { shape: TwoModeShape::Pairs { members, groups, counted }, has_header, names })
    }

    fn matrix(sample: &Sample, side: Side, options: &Options) -> Self {
        let top = &sample.header;
        let is_word = |cell: &str| Entry::parse(cell).is_none();
        let are_numbers_apart = top.len() > 2 && top.iter().collect::<HashSet<_>>().len() == top.len();
        let is_header = top[0].is_empty() || top[1..].iter().any(|cell| is_word(cell));
        let has_header = sample.is_typed
            || options.edge_header.unwrap_or(is_header || (are_numbers_apart && !is_word(&top[0])));
        let first = usize::from(has_header);
        let has_ids = sample.index_columns > 0
            || sample.column(0, first).any(is_word)
            || (has_header && (headings::is_unnamed(&top[0]) || headings::is_id(&top[0])))
            || (sample.rows.len() > first + 2 && sample.is_distinct(0, first));
        let names =
            if has_header { top.clone() } else { (0..sample.width()).map(headings::by_position).collect() };
        let columns = match has_header {
            true => names[has_ids.into()..].to_vec(),
            false => (1..=names.len() - usize::from(has_ids)).map(|number| number.to_string()).collect(),
        };
        Self { shape: TwoModeShape::Matrix(Incidence { side, has_ids, columns }), has_header, names }
    }
}

/// A table under `--link-by` alone, which has a row for each node.
pub(in crate::tables) struct LinkedLayout {
    /// It has no column of ids, so that every column can be read as cells first.
    pub cells: NodeLayout,
    pub names: Vec<String>,
    pub groups: Vec<usize>,
    pub id: Option<usize>,
    /// Whether the ids are only a guess, which a repeat or a gap refutes.
    pub is_id_guessed: bool,
}

impl LinkedLayout {
    pub(in crate::tables) fn new(sample: &Sample, options: &Options) -> Result<Self> {
        let is_named = options.link_by.iter().any(|wanted| !headings::is_position(wanted)).then_some(true);
        let node_header = options.edge_header.or(is_named).or(options.node_header);
        let as_nodes = Options { node_header, id: None, row_order: false, ..options.clone() };
        let cells = NodeLayout {
            id: None,
            has_numeric_ids: false,
            ..NodeLayout::new(sample, &EdgeHints::default(), &as_nodes)?
        };
        let names: Vec<String> = cells.columns.iter().map(|(name, _)| name.clone()).collect();
        let groups = link_columns(sample, &names, options)?;
        let asked = options.id.as_ref().map(|wanted| sample.chosen(&names, wanted, "--id")).transpose()?;
        let settled = asked.or(headings::named_id(&names).filter(|column| !groups.contains(column)));
        let first = usize::from(cells.has_header);
        let may_be_ids = |&column: &usize| {
            let is_index = column == 0 && cells.has_header && headings::is_unnamed(&sample.header[0]);
            !groups.contains(&column)
                && sample.is_distinct(column, first)
                && (is_index
                    || headings::ends_like_id(&names[column])
                    || !sample.column(column, first).all(starts_like_number))
        };
        // Row numbers in front give way to a column of names.
        let is_numbered = sample.column(0, first).all(starts_like_number)
            && sample.header.first().is_some_and(|name| headings::is_unnamed(name));
        let guessed = (0..names.len().min(1 + usize::from(is_numbered))).rev().find(may_be_ids);
        Ok(Self { cells, names, groups, id: settled.or(guessed), is_id_guessed: settled.is_none() })
    }
}

fn link_columns(sample: &Sample, names: &[String], options: &Options) -> Result<Vec<usize>> {
    let choose = |wanted: &str| sample.chosen(names, wanted.trim(), "--link-by");
    // A name with a comma in it has been taken for a list.
    let whole = headings::matches(names, &options.link_by.join(","));
    let mut columns = match whole.first().filter(|_| options.link_by.len() > 1) {
        Some(&column) => vec![column],
        None => options.link_by.iter().map(|wanted| choose(wanted)).collect::<Result<_>>()?,
    };
    columns.sort_unstable();
    columns.dedup();
    Ok(columns)
}
