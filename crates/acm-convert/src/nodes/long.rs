//! Turns a table of `id,key,value` into one with a row for each node and a column for each key.

use acm_graph::Strings;

use super::counts;
use super::network::are_distinct;
use super::table::{ColumnWriter, DROPPED, Declared, NodeTable, RawColumn};
use crate::dictionary::{Dictionary, composed, twins};
use crate::error::{Result, quoted};
use crate::ids::{KeyMap, Spellings};
use crate::job::Job;
use crate::wording::counted;
use crate::{Duplicates, Options, Summary, headings, limits};

const KEY_NAMES: &str = "attr attribute attributename attrname feature field item key measure name parameter property \
    question trait var variable";
const VALUE_NAMES: &str = "answer attributevalue attrvalue response val value values";
/// Among more columns than this, those names may be anything.
const MOST_COLUMNS: usize = 6;
/// The cell and its place in a column.
const BYTES_PER_ROW: usize = 32;

/// Does so if nodes recur and two of the other columns are named like keys and values, or hold such.
pub(super) fn widen(
    table: &mut NodeTable,
    spellings: &Spellings,
    job: &Job<'_>,
    summary: &mut Summary,
) -> Result<()> {
    let Some([keys, values]) = columns(table, job)? else { return Ok(()) };
    if counts::is_counted(table, job.options) || are_distinct(table.keys(), spellings) {
        return Ok(());
    }
    let is_other = |&(index, column): &(usize, &RawColumn)| {
        index != keys && index != values && column.declared != Declared::RowNames
    };
    let others: Vec<&RawColumn> =
        table.columns.iter().enumerate().filter(is_other).map(|(_, column)| column).collect();
    let (keys, values) = (&table.columns[keys], &table.columns[values]);
    let text_bytes: usize = others
        .iter()
        .chain([&values])
        .flat_map(|column| &column.segments)
        .map(|segment| segment.span.len())
        .sum();
    let _memory = job.budget.claim(
        BYTES_PER_ROW * table.rows.len() * (1 + others.len()) + text_bytes,
        "a table of keys and values",
    )?;

    let (mut wide_row, mut rows, mut lines) =
        (KeyMap::new(spellings.sizes(), || DROPPED), Vec::new(), Vec::new());
    for (row, &key) in (0..).zip(&table.rows).filter(|&(_, &key)| key != DROPPED) {
        if wide_row[key] == DROPPED {
            wide_row[key] = rows.len() as u32;
            lines.extend(table.line_of(row).map(|line| (rows.len() as u32, line)));
            rows.push(key);
        }
    }
    let (mut names, mut column_of) = (Dictionary::default(), vec![None; table.rows.len()]);
    let fixed: Vec<u32> = others.iter().map(|column| names.intern(&column.name)).collect();
    keys.visit(job, |row, name| {
        column_of[row as usize] = (!name.is_empty()).then(|| names.intern(&composed(name)));
        limits::ATTRIBUTES.check(names.len() as u64).map(|_| true)
    })?;
    let (mut texts, mut entries) = (Strings::default(), vec![Vec::new(); names.len()]);
    for (cells, fixed) in others.into_iter().zip(fixed.into_iter().map(Some)).chain([(values, None)]) {
        cells.visit(job, |row, value| {
            let key = table.rows[row as usize];
            if let Some(column) =
                fixed.or(column_of[row as usize]).filter(|_| key != DROPPED && !value.is_empty())
            {
                entries[column as usize].push((wide_row[key], texts.len()));
                texts.push(value);
            }
            Ok(true)
        })?;
    }

    if let Some([one, other]) = twins(names.iter()).map(|pair| pair.map(quoted)) {
        summary.warn(
            &table.path,
            format!("it has both {one} and {other} as keys, which stay different columns"),
        );
    }
    let mut columns = Vec::new();
    for (name, mut cells) in names.iter().zip(entries) {
        let text = |index: usize| texts.get(index).unwrap_or_default();
        let duplicates = job.options.duplicates;
        if duplicates == Duplicates::Last {
            cells.reverse();
        }
        cells.sort_by_key(|&(row, _)| row);
        cells.dedup_by(|a, b| a.0 == b.0 && (duplicates != Duplicates::Refuse || text(a.1) == text(b.1)));
        let has_several = cells.windows(2).any(|pair| pair[0].0 == pair[1].0);
        if has_several && headings::matches(&job.options.tags, name).is_empty() {
            let doubt = format!("some nodes have several values of {}, which became tags", quoted(name));
            summary.warn(&table.path, format!("{doubt}; --duplicates first or last keeps one"));
        }
        let mut column = ColumnWriter::new(job);
        cells.into_iter().try_for_each(|(row, index)| column.text(row, text(index)))?;
        columns.push(
            column.finish(name.to_owned(), if has_several { Declared::Tags } else { Declared::Nothing })?,
        );
    }
    let [keys, values] = [keys, values].map(|column| quoted(&column.name));
    summary.note(
        &table.path,
        format!("{} named in {keys}, with values in {values}", counted(columns.len(), "column")),
    );
    (table.rows, table.lines, table.columns) = (rows, lines, columns);
    Ok(())
}

/// The columns of keys and of values.
fn columns(table: &NodeTable, job: &Job<'_>) -> Result<Option<[usize; 2]>> {
    let data = Vec::from_iter(
        (0..table.columns.len()).filter(|&index| table.columns[index].declared != Declared::RowNames),
    );
    let name = |index: usize| &table.columns[index].name;
    let is_among = |list: &str, index| list.split(' ').any(|word| word == headings::plain(name(index)));
    let find = |list: &str| data.iter().copied().find(|&index| is_among(list, index));
    let [keys, values] = match (&data[..], find(KEY_NAMES), find(VALUE_NAMES)) {
        (&[first, second], _, values) => {
            if values == Some(first) {
                [second, first]
            } else {
                [first, second]
            }
        }
        (_, Some(keys), Some(values))
            if data.len() <= MOST_COLUMNS && job.options.duplicates == Duplicates::Refuse =>
        {
            [keys, values]
        }
        _ => return Ok(None),
    };
    let Options { numerical, binary, categorical, tags, ignore, .. } = job.options;
    let is_asked = [numerical, binary, categorical, tags, ignore]
        .into_iter()
        .any(|list| [keys, values].into_iter().any(|index| !headings::matches(list, name(index)).is_empty()));
    let is_named = is_among(KEY_NAMES, keys) && is_among(VALUE_NAMES, values);
    let is_hinted =
        is_among(KEY_NAMES, keys) || is_among(VALUE_NAMES, values) || headings::is_by_position(name(keys));
    let may_be = job.options.duplicates == Duplicates::Refuse;
    let is_long =
        !is_asked && (is_named || (may_be && are_keys(&table.columns[keys], &table.rows, is_hinted, job)?));
    Ok(is_long.then_some([keys, values]))
}

/// Whether the cells are a few words, of which most nodes have several and none has one twice. Without a
/// hint from the headings, the nodes must have nearly all.
fn are_keys(column: &RawColumn, rows: &[u32], is_hinted: bool, job: &Job<'_>) -> Result<bool> {
    let (mut names, mut pairs, mut are_words) = (Dictionary::default(), Vec::new(), true);
    column.visit(job, |row, name| {
        pairs.push((rows[row as usize], names.intern(name)));
        are_words = name.starts_with(char::is_alphabetic) && 3 * names.len() <= rows.len();
        Ok(are_words)
    })?;
    pairs.sort_unstable();
    let nodes = pairs.chunk_by(|a, b| a.0 == b.0).count();
    let is_full = 10 * pairs.len() >= 9 * nodes * names.len();
    Ok(are_words
        && (is_hinted || is_full)
        && pairs.is_sorted_by(|a, b| a < b)
        && 2 * pairs.len() >= 3 * nodes)
}
