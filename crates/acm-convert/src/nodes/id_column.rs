//! Checks a node table's column of ids against all the edges, and takes another if that fits better.
//!
//! A column's fit is the number of the network's nodes that it names.

use std::collections::HashSet;

use super::network::{Network, are_distinct};
use super::table::{ColumnWriter, DROPPED, Declared, IdColumn, Join, NodeTable, RawColumn};
use crate::error::{ConvertError, Result, quoted};
use crate::ids::{Id, Key, Spellings, whole_number};
use crate::job::Job;
use crate::wording::{argument, counted};
use crate::{Summary, headings};

/// Ids are looked for among this many first columns, and in the last.
const SEARCHED_COLUMNS: usize = 64;
const PREVIEWED_ROWS: u32 = 200;
/// In fewer rows than this, two columns may fit alike by chance.
const LEAST_ROWS: usize = 8;

/// Another column that names some of the nodes.
struct Rival {
    column: usize,
    fit: usize,
    /// Whether it names no node twice.
    is_distinct: bool,
    /// Whether it gives any node another row.
    differs: bool,
}

/// Leaves the best column's keys in the table's rows, or stops if two columns fit.
pub(super) fn choose(
    table: &mut NodeTable,
    network: &Network,
    spellings: &mut Spellings,
    job: &Job<'_>,
    summary: &mut Summary,
) -> Result<()> {
    let Join::Proposed(ids) = &table.join else { return Ok(()) };
    let fit = network.covered(table.keys(), spellings);
    let is_index = ids.declared == Declared::RowNames
        && table.keys().all(|key| matches!(spellings.id(key), Id::Integer(_)));
    let is_named = headings::is_id(&ids.name)
        || headings::ends_like_id(&ids.name)
        || headings::label_rank(&ids.name).is_some();
    let is_decisive =
        |rival: &Rival| rival.fit > 2 * fit && 2 * rival.fit > table.rows.len().min(network.count);

    let mut best: Option<Rival> = None;
    let last = table.columns.len().saturating_sub(1);
    for column in (0..table.columns.len()).filter(|&column| column < SEARCHED_COLUMNS || column == last) {
        let RawColumn { name, declared, .. } = &table.columns[column];
        let follows_index = is_index && column == 0;
        if matches!(declared, Declared::Binary | Declared::Tags)
            || !(follows_index || may_rival(table, column, fit, network, spellings, job)?)
        {
            continue;
        }
        let rival = measure(table, column, network, spellings, job)?;
        let is_apt = rival.is_distinct
            && !headings::is_measure(name)
            && !headings::is_unnamed(name)
            && *declared != Declared::RowNames;
        let outdoes_index = follows_index && rival.fit > fit;
        if (is_apt || outdoes_index || is_decisive(&rival))
            && best.as_ref().is_none_or(|best| rival.fit > best.fit)
        {
            best = Some(rival);
        }
    }
    let Some(rival) = best.filter(|rival| rival.fit > 0 || network.count == 0) else { return Ok(()) };

    let name = &table.columns[rival.column].name;
    let is_rival_named = headings::is_id(name) || headings::ends_like_id(name);
    let is_heir = is_index && (rival.column == 0 || is_rival_named);
    let (ours, theirs) = (if is_index { "the index".into() } else { quoted(&ids.name) }, quoted(name));
    let is_large = table.rows.len() >= LEAST_ROWS;
    if is_decisive(&rival) || (is_index && rival.fit > fit) || (is_heir && rival.fit == fit) {
        if rival.fit == fit && rival.differs {
            let doubt = format!("both {ours} and {theirs} fit the edges, and {theirs} was taken for the ids");
            let tell = if counts_rows(table, spellings) { Summary::note } else { Summary::warn };
            tell(
                summary,
                &table.path,
                format!("{doubt}; --id {} takes the other", argument(&ids.given_name())),
            );
        }
        return switch(table, rival.column, network, spellings, job, summary);
    }
    let is_close = rival.fit >= fit || (is_heir && 2 * rival.fit > fit);
    if !(rival.differs && is_close && is_large) {
        return Ok(());
    }
    let cause = format!(
        "two columns fit as ids: of the network's {}, {ours} names {fit} and {theirs} names {}",
        counted(network.count, "node"),
        rival.fit
    );
    let remedy = format!("choose with --id {} or --id {}", argument(&ids.given_name()), argument(name));
    // As in `id,student,team`, where `id` only numbers the rows.
    let is_numbering = rival.column == 0 && counts_rows(table, spellings);
    if is_named && !is_rival_named && !is_numbering && rival.fit == fit {
        summary.warn(&table.path, format!("{cause}; {ours} was taken, or {remedy}"));
        return Ok(());
    }
    Err(ConvertError::ambiguous(cause).remedy(remedy))
}

/// Whether a column's first cells all differ, and name nodes not much less often than the ids beside them.
fn may_rival(
    table: &NodeTable,
    column: usize,
    fit: usize,
    network: &Network,
    spellings: &Spellings,
    job: &Job<'_>,
) -> Result<bool> {
    let (mut seen, mut is_distinct, mut ours, mut theirs) = (HashSet::new(), true, 0, 0);
    table.columns[column].visit(job, |row, cell| {
        is_distinct = cell.is_empty() || seen.insert(cell.to_owned());
        ours += usize::from(network.has(table.rows[row as usize]));
        theirs += usize::from(network.find(cell, spellings).is_some());
        Ok(is_distinct && row < PREVIEWED_ROWS)
    })?;
    Ok(is_distinct && (fit == 0 || (theirs > 0 && 2 * theirs >= ours)))
}

fn measure(
    table: &NodeTable,
    column: usize,
    network: &Network,
    spellings: &Spellings,
    job: &Job<'_>,
) -> Result<Rival> {
    let _memory = job.budget.claim(8 * table.rows.len(), "comparing columns of ids")?;
    let (mut named, mut differs) = (Vec::<Key>::new(), false);
    table.columns[column].visit(job, |row, cell| {
        if let Some(key) = network.find(cell, spellings) {
            differs |= key != table.rows[row as usize];
            named.push(key);
        }
        Ok(true)
    })?;
    let keys = || named.iter().copied();
    Ok(Rival {
        column,
        fit: network.covered(keys(), spellings),
        is_distinct: are_distinct(keys(), spellings),
        differs,
    })
}

/// Whether the ids are just the rows' numbers.
fn counts_rows(table: &NodeTable, spellings: &Spellings) -> bool {
    [0, 1]
        .into_iter()
        .any(|first| (first..).zip(table.keys()).all(|(row, key)| spellings.id(key) == Id::Integer(row)))
}

fn switch(
    table: &mut NodeTable,
    column: usize,
    network: &Network,
    spellings: &mut Spellings,
    job: &Job<'_>,
    summary: &mut Summary,
) -> Result<()> {
    let Join::Proposed(old) = &table.join else { return Ok(()) };
    let (old, new) = (old.clone(), table.columns.remove(column));
    let position = column + usize::from(column >= old.position);
    let mut rows = vec![DROPPED; table.rows.len()];
    new.visit(job, |row, cell| {
        if !cell.is_empty() {
            let id =
                whole_number(cell).filter(|_| network.span.is_some()).map_or(Id::parse(cell), Id::Integer);
            rows[row as usize] = network.find(cell, spellings).map_or_else(|| spellings.add(id), Ok)?;
        }
        Ok(true)
    })?;
    if old.declared != Declared::RowNames {
        let restored = restore(table, &old, spellings, job)?;
        table.columns.insert(old.position - usize::from(position < old.position), restored);
    }
    let nameless = rows.iter().filter(|&&key| key == DROPPED).count();
    if nameless > 0 {
        summary.warn(&table.path, format!("{} without an id skipped", counted(nameless, "row")));
    }
    let ids = IdColumn { name: new.name, declared: new.declared, position, input: old.input };
    let input = &mut summary.inputs[old.input];
    let [before, after] = [&old, &ids].map(|ids| format!("ids in {}", quoted(&ids.name)));
    (input.description, input.id_columns) =
        (input.description.replacen(&before, &after, 1), vec![ids.given_name()]);
    (table.rows, table.join) = (rows, Join::Proposed(ids));
    Ok(())
}

/// The ids as a column like the others.
pub(super) fn restore(
    table: &NodeTable,
    ids: &IdColumn,
    spellings: &Spellings,
    job: &Job<'_>,
) -> Result<RawColumn> {
    let (mut column, mut digits) = (ColumnWriter::new(job), itoa::Buffer::new());
    for (row, &key) in (0..).zip(&table.rows).filter(|&(_, &key)| key != DROPPED) {
        column.text(row, spellings.id(key).spell(&mut digits))?;
    }
    column.finish(ids.name.clone(), ids.declared)
}
