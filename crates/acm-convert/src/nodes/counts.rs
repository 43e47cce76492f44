//! `--count`: turns a table with many rows for each node into a numerical attribute for each value.

use acm_graph::Scaling;

use super::table::{ColumnWriter, DROPPED, Declared, NodeTable, RawColumn};
use crate::dictionary::{Dictionary, composed};
use crate::error::{ConvertError, Result, quoted};
use crate::job::Job;
use crate::values::{is_blank, parse_number, split_list};
use crate::wording::{counted, examples, thousands};
use crate::{Options, Summary, headings, limits};

/// Every node gets a number for every value, at 8 bytes each in the file.
const MAX_NUMBERS: usize = 250_000_000;
/// A row's value, node and amount, with room to grow.
const BYTES_PER_ROW: usize = 32;

/// The columns of one entry of `--count`: that of the values, and that of the amounts if it has one.
fn find(entry: &str, names: &[impl AsRef<str>]) -> Option<(usize, Option<usize>)> {
    let find = |wanted: &str| headings::matches(names, wanted.trim()).first().copied();
    match entry.rsplit_once('=').filter(|_| find(entry).is_none()) {
        Some((values, amounts)) => Some((find(values)?, Some(find(amounts)?))),
        None => Some((find(entry)?, None)),
    }
}

/// Those of a table's columns that `--count` uses, in order.
pub(crate) fn counted_columns(names: &[impl AsRef<str>], options: &Options) -> Vec<usize> {
    let found = options.count.iter().filter_map(|entry| find(entry, names));
    let mut columns: Vec<usize> =
        found.flat_map(|(values, amounts)| amounts.into_iter().chain([values])).collect();
    columns.sort_unstable();
    columns.dedup();
    columns
}

fn names(table: &NodeTable) -> Vec<&str> {
    table.columns.iter().map(|column| column.name.as_str()).collect()
}

/// Whether a table's rows are to be counted, so that nodes may recur in it.
pub(super) fn is_counted(table: &NodeTable, options: &Options) -> bool {
    !options.count.is_empty() && !counted_columns(&names(table), options).is_empty()
}

/// Replaces each counted table, whose rows are nodes by now, by one with a row for every node.
pub(crate) fn count_values(
    tables: &mut [NodeTable],
    node_count: usize,
    job: &Job<'_>,
    summary: &mut Summary,
) -> Result<()> {
    let options = job.options;
    if let Some(entry) =
        options.count.iter().find(|entry| tables.iter().all(|table| find(entry, &names(table)).is_none()))
    {
        let known: Vec<&str> = tables.iter().flat_map(names).collect();
        let unknown = entry.split('=').find(|part| headings::matches(&known, part.trim()).is_empty());
        return Err(headings::unknown_column(&known, unknown.unwrap_or(entry), "--count"));
    }
    for table in tables.iter_mut().filter(|table| is_counted(table, options)) {
        let (names, mut columns) = (names(table), Vec::<RawColumn>::new());
        for (values, amounts) in options.count.iter().filter_map(|entry| find(entry, &names)) {
            let mut added =
                count(table, values, amounts, node_count, job).map_err(|error| error.in_file(&table.path))?;
            let measure = amounts
                .map_or("number of rows".into(), |amounts| format!("sum of {}", quoted(names[amounts])));
            let (count, name) = (counted(added.len(), "attribute"), quoted(names[values]));
            summary.note(&table.path, format!("{count} from {name}: each node's {measure} with that value"));
            if added.iter().any(|new| columns.iter().any(|old| old.name == new.name)) {
                added.iter_mut().for_each(|new| new.name = format!("{}:{}", names[values], new.name));
            }
            columns.extend(added);
        }
        let used = counted_columns(&names, options);
        let is_ignored =
            |column: &usize| !used.contains(column) && table.columns[*column].declared != Declared::RowNames;
        let ignored: Vec<&str> = (0..names.len()).filter(is_ignored).map(|column| names[column]).collect();
        if !ignored.is_empty() {
            let (count, shown) = (counted(ignored.len(), "further column"), examples(&ignored));
            summary.note(&table.path, format!("{count} ignored ({shown}), since its rows are counted"));
        }
        table.memory.grow(4 * node_count)?;
        (table.rows, table.columns, table.lines) = ((0..node_count as u32).collect(), columns, Vec::new());
        (table.decimal, table.doubtful_marks, table.has_only_new_nodes) = (Some('.'), &[], false);
    }
    Ok(())
}

/// One column for each value, in which a node without such a row has 0.
fn count(
    table: &NodeTable,
    values: usize,
    amounts: Option<usize>,
    node_count: usize,
    job: &Job<'_>,
) -> Result<Vec<RawColumn>> {
    let memory = job.budget.claim(BYTES_PER_ROW * table.rows.len(), "counting the rows")?;
    let amounts = amounts.map(|column| read_amounts(table, &table.columns[column], job)).transpose()?;
    let (column, mut names, mut entries) = (&table.columns[values], Dictionary::default(), Vec::new());
    let separator = job.options.tag_separator.unwrap_or('|');
    column.visit(job, |row, cell| {
        let node = table.rows[row as usize];
        let amount = amounts.as_ref().map_or(1.0, |amounts| amounts[row as usize]);
        let items = split_list(cell, cell.contains(separator).then_some(separator));
        for value in items.filter(|value| node != DROPPED && !is_missing(value, &column.name, job.options)) {
            entries.push((names.intern(&composed(value)), node, amount));
        }
        limits::ATTRIBUTES.check(names.len() as u64).map(|_| true)
    })?;
    memory.grow(names.bytes())?;
    if names.len().saturating_mul(node_count) > MAX_NUMBERS {
        let (values, nodes) = (counted(names.len(), "value"), counted(node_count, "node"));
        let limit = thousands(MAX_NUMBERS as u64);
        let cause = format!(
            "{values} of {} for each of {nodes} are more than the limit of {limit} counts",
            quoted(&column.name)
        );
        return Err(
            ConvertError::limit(cause).remedy("keep only whether a node has each, with --nodes and --tags")
        );
    }
    entries.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
    let spell = |value: u32| {
        let mut rest = &entries[entries.partition_point(|entry| entry.0 < value)..];
        let mut writer = ColumnWriter::new(job);
        for node in 0..node_count as u32 {
            let own;
            (own, rest) =
                rest.split_at(rest.iter().take_while(|entry| (entry.0, entry.1) == (value, node)).count());
            match own {
                [] => writer.integer(node, 0)?,
                _ => writer.real(node, own.iter().map(|entry| entry.2).sum())?,
            }
        }
        writer.finish(names.get(value).to_owned(), Declared::Numerical(Scaling::Linear))
    };
    names.sorted().into_iter().map(spell).collect()
}

fn is_missing(value: &str, column: &str, options: &Options) -> bool {
    let names_it = |entry: &String| {
        entry == value
            || entry.rsplit_once('=').is_some_and(|(name, marker)| marker == value && name == column)
    };
    options.missing.iter().any(names_it) || (is_blank(value) && !options.not_missing.iter().any(names_it))
}

/// By row. A missing amount adds nothing.
fn read_amounts(table: &NodeTable, column: &RawColumn, job: &Job<'_>) -> Result<Vec<f64>> {
    let (mut amounts, decimal) =
        (vec![0.0; table.rows.len()], job.options.decimal.or(table.decimal).unwrap_or('.'));
    column.visit(job, |row, cell| {
        if !is_blank(cell) && table.rows[row as usize] != DROPPED {
            amounts[row as usize] =
                parse_number(cell, decimal).filter(|amount| amount.is_finite()).ok_or_else(|| {
                    let cause =
                        format!("{} in column {} cannot be added up", quoted(cell), quoted(&column.name));
                    table.blame(
                        row,
                        ConvertError::malformed(cause)
                            .remedy("correct it, or name the decimal mark with --decimal"),
                    )
                })?;
        }
        Ok(true)
    })?;
    Ok(amounts)
}
