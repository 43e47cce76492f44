//! Reads a table under `--link-by`: a row for each node, some of whose columns make the ties.

use super::filter::Filter;
use super::items::{Items, doubt_about_pooling};
use super::nodes::{has_default_index, read_cells};
use super::roles::LinkedLayout;
use super::table::Table;
use crate::collected::Collected;
use crate::edges::{EdgeList, Groups};
use crate::error::{Result, quoted};
use crate::ids::{BATCH_ROWS, Batch, Id, Interner, Key};
use crate::job::Job;
use crate::nodes::{CELL_END, DROPPED, Declared, NodeTable, RawColumn, Segment, counted_columns};
use crate::wording::counted;
use crate::{Options, headings};

/// Reads the main input into `collected`, and describes it in the summary's first input.
pub(crate) fn read_linked(table: &mut Table<'_>, collected: &mut Collected, job: &Job<'_>) -> Result<()> {
    let Collected { interner, edges, edge_columns, tables, summary, .. } = collected;
    let (options, path) = (job.options, edges.path.clone());
    let layout = LinkedLayout::new(&table.sample, options)?;
    let (names, has_header) = (&layout.names, layout.cells.has_header);
    let filter = Filter::new(&table.sample, names, options)?;
    let groups: Vec<Items> = layout
        .groups
        .iter()
        .map(|&column| Items::new(&table.sample, names, column, has_header, options))
        .collect();
    // Until they have ids, the rows get keys that no node table must see.
    let mut nodes = read_cells(table, &layout.cells, &path, &Interner::new(&job.budget), job, summary)?;
    let rows = nodes.rows.len();

    drop_unwanted(&mut nodes, &filter, job)?;
    let kept = nodes.keys().count();
    if !filter.is_empty() {
        if kept == 0 {
            return Err(filter.keeps_nothing(&table.sample, has_header, rows as u64));
        }
        summary.note(&path, format!("{} left out by --where", counted(rows - kept, "row")));
    }
    let id = name_rows(&mut nodes, &layout, interner, job)?;
    if nodes.keys().count() < kept {
        summary.warn(&path, format!("{} without an id skipped", counted(kept - nodes.keys().count(), "row")));
    }
    edges.groups = Some(Groups::new(job));
    groups.iter().try_for_each(|items| add_memberships(&nodes, items, edges, job))?;

    let ids = id.map_or("numbered from 1 (--id names a column instead)".into(), |id| {
        format!("ids in {}", quoted(&names[id]))
    });
    let shared = Vec::from_iter(groups.iter().map(Items::describe)).join(", ");
    summary.inputs[0].description =
        format!("{} node table, {}, {ids}, tied by {shared}", table.kind, counted(rows, "row"));
    let is_index = |id: usize| nodes.columns[id].declared == Declared::RowNames;
    summary.inputs[0]
        .id_columns
        .extend(id.map(|id| if is_index(id) { String::new() } else { names[id].clone() }));
    let doubts =
        groups.iter().filter_map(Items::doubt).chain(doubt_about_pooling(&table.sample, &groups, has_header));
    doubts.for_each(|doubt| summary.warn(&path, doubt));

    let counted = counted_columns(names, options);
    let is_spent = |column: usize| {
        let is_used = Some(column) == id
            || layout.groups.contains(&column)
            || (column == 0 && has_default_index(&table.sample));
        is_used && !is_asked_for(&names[column], options) && !counted.contains(&column)
    };
    let mut columns = 0..;
    nodes.columns.retain(|_| !columns.next().is_some_and(is_spent));
    edge_columns.clone_from(names);
    tables.insert(0, NodeTable { is_own: true, ..nodes });
    Ok(())
}

/// Whether an option says what is to become of a column.
fn is_asked_for(name: &str, options: &Options) -> bool {
    let Options { numerical, binary, categorical, tags, ignore, log, rank, label, .. } = options;
    let mut asked =
        [numerical, binary, categorical, tags, ignore, log, rank].into_iter().flatten().chain(label);
    asked.any(|wanted| !headings::matches(&[name], wanted).is_empty())
}

fn drop_unwanted(nodes: &mut NodeTable, filter: &Filter, job: &Job<'_>) -> Result<()> {
    for (condition, column) in filter.columns().enumerate() {
        // A typed column leaves out its missing cells, or those that are 0.
        let column = &nodes.columns[column];
        let mut are_kept =
            vec![
                filter.meets(condition, if column.declared == Declared::Binary { "0" } else { "" })?;
                nodes.rows.len()
            ];
        column.visit(job, |row, cell| {
            are_kept[row as usize] = nodes.rows[row as usize] != DROPPED
                && filter.meets(condition, cell).map_err(|error| nodes.blame(row, error))?;
            Ok(true)
        })?;
        nodes
            .rows
            .iter_mut()
            .zip(are_kept)
            .filter(|(_, is_kept)| !is_kept)
            .for_each(|(key, _)| *key = DROPPED);
    }
    Ok(())
}

/// Gives the rows their keys, and returns the column that those came from. Failing one, they are numbered.
fn name_rows(
    nodes: &mut NodeTable,
    layout: &LinkedLayout,
    interner: &Interner,
    job: &Job<'_>,
) -> Result<Option<usize>> {
    let _memory = job.budget.claim(8 * nodes.rows.len(), "the nodes' ids")?;
    if let Some(id) = layout.id {
        let keys = keys_by_row(&nodes.columns[id], &nodes.rows, interner, job)?;
        let is_key = || {
            let mut distinct: Vec<Key> = keys.iter().copied().filter(|&key| key != DROPPED).collect();
            distinct.sort_unstable();
            distinct.dedup();
            distinct.len() == nodes.keys().count()
        };
        if !layout.is_id_guessed || is_key() {
            nodes.rows = keys;
            return Ok(Some(id));
        }
    }
    for (first, rows) in (1..).step_by(BATCH_ROWS).zip(nodes.rows.chunks_mut(BATCH_ROWS)) {
        let mut numbers = Batch::default();
        (first..).take(rows.len()).for_each(|number| numbers.push(Id::Integer(number)));
        rows.iter_mut()
            .zip(interner.keys(numbers)?)
            .filter(|(row, _)| **row != DROPPED)
            .for_each(|(row, key)| *row = key);
    }
    Ok(None)
}

fn keys_by_row(column: &RawColumn, rows: &[Key], interner: &Interner, job: &Job<'_>) -> Result<Vec<Key>> {
    let mut keys = vec![DROPPED; rows.len()];
    let push = |cell: &str, ids: &mut Batch| ids.push(Id::parse(cell));
    for_each_batch(column, rows, interner, job, push, |owners, own| {
        owners.into_iter().zip(own).for_each(|(row, key)| keys[row as usize] = key);
        Ok(())
    })?;
    Ok(keys)
}

fn add_memberships(nodes: &NodeTable, items: &Items, edges: &mut EdgeList, job: &Job<'_>) -> Result<()> {
    let Some(Groups { interner, chunks }) = &mut edges.groups else { return Ok(()) };
    let column = &nodes.columns[items.column];
    let push = |cell: &str, ids: &mut Batch| match column.declared {
        Declared::Tags => ids.push(Id::parse(cell)),
        _ => items.for_each_group(cell, |group| ids.push(group)),
    };
    for_each_batch(column, &nodes.rows, interner, job, push, |owners, groups| {
        edges.chunks.push(job.store.put(owners.into_iter().map(|row| nodes.rows[row as usize]).collect())?);
        chunks.push(job.store.put(groups)?);
        Ok(())
    })
}

/// Lets `push` make ids of the filled cells in the rows that are kept, on all threads, and hands `consume`
/// their rows and their keys.
fn for_each_batch(
    column: &RawColumn,
    rows: &[Key],
    interner: &Interner,
    job: &Job<'_>,
    push: impl Fn(&str, &mut Batch) + Sync,
    mut consume: impl FnMut(Vec<u32>, Vec<Key>) -> Result<()> + Send,
) -> Result<()> {
    let work = |segment: &Segment| {
        let (mut owners, mut ids) = (Vec::new(), Batch::default());
        segment.open(job, |text, listed, first| {
            for (index, cell) in (first..).zip(text.split_terminator(CELL_END)) {
                let row = listed.map_or(index, |rows| rows[index as usize]);
                if rows[row as usize] != DROPPED && !cell.is_empty() {
                    push(cell, &mut ids);
                    owners.resize(ids.len(), row);
                }
            }
            Ok(())
        })?;
        Ok((owners, interner.keys(ids)?))
    };
    job.in_order(column.segments.iter(), work, |batch: Result<_>| {
        batch.and_then(|(owners, keys)| consume(owners, keys))
    })
}
