//! Reads a table as the edges of the network.

use std::collections::HashMap;

use super::edge_rows::{Counts, Parsed, Parser};
use super::filter::Filter;
use super::missing_ends::MissingEnds;
use super::nodes::read_nodes;
use super::roles::{EdgeHints, EdgeLayout, Listed, Shape, sideways};
use super::sample::Sample;
use super::table::{Block, Table};
use super::weights::Weights;
use super::{missing_ends, spelled, ties};
use crate::collected::Collected;
use crate::error::{ConvertError, Result, quoted};
use crate::ids::{Batch, Id, Key};
use crate::job::{Claim, Job};
use crate::nodes::NodeTable;
use crate::wording::{argument, counted, examples};
use crate::{Options, Summary};

/// Reads the main input into `collected`, and describes it in the summary's first input.
pub(crate) fn read_edges(table: &mut Table<'_>, collected: &mut Collected, job: &Job<'_>) -> Result<()> {
    let Some(columns) = sideways(&table.sample, job.options) else {
        return read_upright(table, collected, job);
    };
    let line = |edge: usize| {
        Vec::from_iter(columns.iter().map(|cells| spelled::cell(&cells[edge]))).join(",") + "\n"
    };
    let text = (0..columns[0].len()).map(line).collect();
    let note = "its long rows were read as columns, with an edge in each place; --input-format edge-list reads one edge per row";
    collected.summary.note(&collected.edges.path, note);
    read_upright(&mut spelled::table(text, table.kind.clone())?, collected, job)
}

fn read_upright(table: &mut Table<'_>, collected: &mut Collected, job: &Job<'_>) -> Result<()> {
    let (options, path) = (job.options, collected.edges.path.clone());
    let listed = Listed { interner: &collected.interner, tables: &collected.tables };
    let layout = EdgeLayout::new(&table.sample, listed, options)?;
    if matches!(layout.shape, Shape::NodeTable) {
        let remedy = "give it to --nodes beside an edge list, or name its ends with --source and --target";
        if !collected.tables.is_empty() {
            return Err(
                ConvertError::ambiguous("this looks like a node table, not like edges").remedy(remedy)
            );
        }
        collected.summary.warn(&path, format!("read as a node table; {remedy}"));
        return read_nodes(table, 0, &EdgeHints::default(), collected, job);
    }
    let parser = parser(table, &layout, listed, options)?;
    let mut warnings = layout.warnings.clone();
    warnings.extend(missing_ends::doubt(&table.sample, &layout, listed, &parser.markers.cells, options));
    let counts = read_rows(table, &parser, collected, job)?;

    let Collected { edges, edge_columns, summary, .. } = collected;
    for (&column, &tally) in parser.watched.iter().zip(&counts.tallies) {
        warnings.extend(ties::judge(&table.sample, &layout, column, tally, options)?);
    }
    if edges.len() == 0 && counts.filtered > 0 {
        return Err(parser.filter.keeps_nothing(&table.sample, layout.has_header, counts.filtered));
    }
    if let Shape::Matrix(matrix) = &layout.shape
        && counts.matrix_rows < matrix.ids.len()
    {
        let [rows, columns] = [(counts.matrix_rows, "row"), (matrix.ids.len(), "column")]
            .map(|(count, noun)| counted(count, noun));
        warnings.push(format!("the matrix has {rows} for {columns}, and each column was taken for a node; remove any that are not"));
    }
    let is_guess = options.source.is_none() && options.target.is_none() && options.edge_header.is_none();
    if is_guess && !layout.is_named && table.sample.konect.is_none() && layout.id_columns() == [0, 1] {
        warnings.extend(doubt_about_first_row(&table.sample, edges.len()));
    }
    report(table, &parser, &counts, options, summary);
    warnings.into_iter().for_each(|warning| summary.warn(&path, warning));
    edge_columns.clone_from(&layout.names);
    Ok(())
}

fn parser<'s>(
    table: &Table<'_>,
    layout: &'s EdgeLayout,
    listed: Listed<'_>,
    options: &Options,
) -> Result<Parser<'s>> {
    let (sample, weights) = (&table.sample, Weights::new(table, layout, options)?);
    let filter = Filter::new(sample, &layout.names, options)?;
    let has_columns = !layout.id_columns().is_empty();
    if (!has_columns && !filter.is_empty())
        || (options.two_mode && !matches!(layout.shape, Shape::Pairs { .. }))
    {
        let cause = format!(
            "--where and --two-mode apply to an edge list, but this was read as: {}",
            layout.describe()
        );
        return Err(ConvertError::options(cause).remedy("name the layout with --input-format"));
    }
    let widest = match &layout.shape {
        Shape::Matrix(matrix) => matrix.start + matrix.ids.len() + usize::from(matrix.has_totals),
        _ if has_columns && layout.has_header && !sample.is_spaced => layout.names.len(),
        _ => usize::MAX,
    };
    let further = layout.further_columns();
    let mut watched = ties::watched(sample, layout, &further);
    watched.retain(|&column| !filter.columns().any(|used| used == column) && !weights.uses(column));
    let header =
        sample.rows.first().filter(|_| layout.has_header && has_columns && !sample.is_typed).cloned();
    Ok(Parser {
        layout,
        header,
        widest,
        markers: MissingEnds::new(sample, layout, listed, options),
        filter,
        weights,
        watched,
    })
}

fn read_rows(
    table: &mut Table<'_>,
    parser: &Parser<'_>,
    collected: &mut Collected,
    job: &Job<'_>,
) -> Result<Counts> {
    let Collected { interner, edges, roster, tables, .. } = collected;
    let (layout, mut own) = (parser.layout, NodeTable { is_own: true, ..NodeTable::new(&edges.path, job) });
    let keys_of = |ids: &mut dyn Iterator<Item = &String>| {
        let mut batch = Batch::default();
        ids.for_each(|id| batch.push(Id::parse(id)));
        interner.keys(batch)
    };
    let mut row_keys = None;
    match &layout.shape {
        Shape::Matrix(matrix) if !matrix.has_side => {
            (row_keys, roster.is_numbered) = (Some(keys_of(&mut matrix.ids.iter())?), matrix.is_numbered);
        }
        // Nodes without neighbours at the top were taken for titles.
        Shape::Sif => roster.mentioned = keys_of(&mut table.sample.titles.iter().flatten())?,
        _ => {}
    }
    let mut columns: Vec<usize> = match layout.shape {
        Shape::Pairs { .. } => layout.id_columns(),
        Shape::PairedRows { key, node } => vec![key, node],
        _ => (0..layout.names.len()).collect(),
    };
    columns.extend(parser.filter.columns().chain(parser.watched.iter().copied()));
    columns.extend(parser.weights.column().map(|column| column.index));
    columns.sort_unstable();
    columns.dedup();

    let (mut total, mut halves) = (Counts::default(), Halves::new(job));
    let parse = |block: Block<'_, '_>| {
        let Parsed { ends, edge_keys, weights, listed, mentioned, counts } = parser.parse(block)?;
        Ok((
            [interner.keys(ends)?, interner.keys(listed)?, interner.keys(mentioned)?],
            edge_keys,
            weights,
            counts,
        ))
    };
    table.scan(
        layout.has_header,
        &columns,
        job,
        parse,
        |([mut ends, listed, mentioned], edge_keys, weights, counts), lines| {
            if let Some(keys) = &row_keys {
                let keys = keys
                    .get(total.matrix_rows..total.matrix_rows + counts.matrix_rows)
                    .ok_or_else(|| not_square("more", keys.len()))?;
                ends.iter_mut().step_by(2).for_each(|row| *row = keys[*row as usize]);
            } else if matches!(layout.shape, Shape::PairedRows { .. }) {
                ends = halves.pair(edge_keys.iter().zip(ends))?;
            }
            edges.push(ends, weights, job)?;
            own.memory.grow(size_of::<Key>() * (listed.len() + mentioned.len()))?;
            own.rows.extend(listed);
            roster.mentioned.extend(mentioned);
            total.merge(counts, lines);
            Ok(())
        },
    )?;
    halves.finish()?;
    edges.is_matrix = matches!(layout.shape, Shape::Matrix(_));
    if let Some(keys) = row_keys {
        if total.matrix_rows < keys.len() {
            return Err(not_square("fewer", keys.len()));
        }
        own.rows = keys;
    }
    tables.splice(..0, Some(own).filter(|own| !own.rows.is_empty()));
    Ok(total)
}

fn not_square(comparison: &str, columns: usize) -> ConvertError {
    ConvertError::malformed(format!(
        "the matrix has {comparison} rows than its {}",
        counted(columns, "column")
    ))
    .remedy("if its rows are nodes' attributes, give it with --nodes")
}

/// Joins the two rows of each edge, wherever they are.
struct Halves {
    /// By the edge's key, its first end, or nothing once it has both.
    seen: HashMap<String, Option<Key>>,
    memory: Claim,
}

impl Halves {
    const REMEDY: &str = "give each edge two rows, or pass --input-format edge-list if a row is an edge";

    fn new(job: &Job<'_>) -> Self {
        Self { seen: HashMap::new(), memory: job.budget.open("pairing the rows") }
    }

    fn pair<'k>(&mut self, rows: impl Iterator<Item = (&'k str, Key)>) -> Result<Vec<Key>> {
        const ENTRY_BYTES: usize = 96;
        let mut ends = Vec::new();
        for (key, node) in rows {
            match self.seen.get_mut(key).map(Option::take) {
                Some(Some(first)) => ends.extend([first, node]),
                Some(None) => {
                    let cause = format!("the edge {} has more than two rows", quoted(key));
                    return Err(ConvertError::malformed(cause).remedy(Self::REMEDY));
                }
                None => {
                    self.memory.grow(ENTRY_BYTES + key.len())?;
                    self.seen.insert(key.to_owned(), Some(node));
                }
            }
        }
        Ok(ends)
    }

    fn finish(self) -> Result<()> {
        let lone = self.seen.iter().filter(|(_, first)| first.is_some()).map(|(key, _)| key).min();
        lone.map_or(Ok(()), |key| {
            Err(ConvertError::malformed(format!("the edge {} has only one end", quoted(key)))
                .remedy(Self::REMEDY))
        })
    }
}

fn report(table: &Table<'_>, parser: &Parser<'_>, counts: &Counts, options: &Options, summary: &mut Summary) {
    let (layout, unit, path) = (parser.layout, table.unit(), summary.inputs[0].path.clone());
    summary.inputs[0].description = format!("{} {}", table.kind, layout.describe());
    summary.inputs[0].id_columns =
        layout.id_columns().into_iter().map(|column| layout.names[column].clone()).collect();

    let is_used =
        |column: &usize| parser.filter.columns().any(|used| used == *column) || parser.weights.uses(*column);
    let ignored: Vec<&String> = layout
        .further_columns()
        .into_iter()
        .filter(|column| !is_used(column))
        .map(|column| &layout.names[column])
        .collect();
    let notes = [
        table.sample.titles_note().filter(|_| !matches!(layout.shape, Shape::Sif)),
        counts.comments.describe("comment", "", unit),
        counts.headers.describe("repeated header", "", unit),
        (!parser.filter.is_empty())
            .then(|| format!("{} left out by --where", counted(counts.filtered, "row"))),
        (counts.missing_entries > 0)
            .then(|| format!("{} taken for no edge", counted(counts.missing_entries, "missing value"))),
        (!ignored.is_empty()).then(|| {
            let (count, shown) = (counted(ignored.len(), "further column"), examples(&ignored));
            let hint = if matches!(parser.weights, Weights::None) {
                "; --weight keeps one as the edges' weight"
            } else {
                ""
            };
            format!("{count} ignored ({shown}){hint}")
        }),
        matches!(&layout.shape, Shape::Matrix(matrix) if matrix.has_totals)
            .then(|| "its totals are left out".into()),
        counts.has_unused_values.then(|| "the entries' values are ignored; --weight value keeps them".into()),
        match &layout.shape {
            Shape::Pairs { prefix: Some(prefix), .. } => Some(format!(
                "it is bipartite, so the nodes of its second column are called {prefix}1, {prefix}2, ..."
            )),
            _ => None,
        },
    ];
    notes.into_iter().flatten().for_each(|note| summary.note(&path, note));
    let hint =
        counts.marker.as_ref().filter(|marker| !options.missing.iter().any(|given| given.ends_with(*marker)));
    let hint = hint.map(|marker| {
        format!("{} counts as empty, unless you pass --not-missing {}", quoted(marker), argument(marker))
    });
    match (counts.incomplete.describe("row", " with an empty end", unit), hint) {
        (Some(skipped), Some(hint)) => summary.warn(&path, format!("{skipped}; {hint}")),
        (Some(skipped), None) => summary.warn(&path, skipped),
        (None, Some(hint)) => summary.note(&path, hint),
        (None, None) => {}
    }
}

/// A warning if the first of `rows` rows counts the nodes and the other rows, as `3 2` or `3 3 2` may.
fn doubt_about_first_row(sample: &Sample, rows: usize) -> Option<String> {
    const LEAST_EDGES: u64 = 3;
    let number = |cell: &str| cell.parse::<u64>().ok();
    let first: Vec<u64> = sample.rows.first()?.iter().map(|cell| number(cell)).collect::<Option<_>>()?;
    let ([nodes, edges] | [nodes, _, edges]) = first[..] else { return None };
    let mut ids = sample.column(0, 1).chain(sample.column(1, 1));
    (edges >= LEAST_EDGES
        && edges == rows.saturating_sub(1) as u64
        && ids.all(|id| number(id).is_some_and(|id| id <= nodes)))
    .then(|| "the first row was read as an edge; if it counts nodes and edges, pass --edge-header yes".into())
}
