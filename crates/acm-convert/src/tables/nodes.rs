//! Reads a table as the attributes of nodes.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::delimited::{Delimited, Rows};
use super::roles::{EdgeHints, NodeLayout};
use super::sample::{Sample, used_width, wrong_width};
use super::table::{Block, Body, Table};
use crate::Summary;
use crate::collected::Collected;
use crate::error::{Result, quoted};
use crate::ids::{Batch, Id, Interner};
use crate::job::Job;
use crate::limits;
use crate::nodes::{CELL_END, DROPPED, Declared, IdColumn, Join, NodeTable, RawColumn, Segment, SegmentRows};
use crate::values::evident_decimal;
use crate::wording::{Skipped, counted};

/// Adds a node table to `collected`, and describes it in the summary's input number `input`.
pub(crate) fn read_nodes(
    table: &mut Table<'_>,
    input: usize,
    hints: &EdgeHints,
    collected: &mut Collected,
    job: &Job<'_>,
) -> Result<()> {
    let Collected { interner, tables, summary, .. } = collected;
    let layout = NodeLayout::new(&table.sample, hints, job.options)?;
    let path: &Path = &summary.inputs[input].path.clone();
    let mut nodes = read_cells(table, &layout, path, interner, job, summary)?;

    let ids = layout.id.map(|position| {
        let RawColumn { name, declared, .. } = nodes.columns.remove(position);
        IdColumn { name, declared, position, input }
    });
    let join =
        ids.as_ref().map_or("in the nodes' order".into(), |ids| format!("ids in {}", quoted(&ids.name)));
    let (header, rows) =
        (if layout.is_named { "" } else { "no header, " }, counted(nodes.keys().count(), "row"));
    summary.inputs[input].description = format!("{} node table, {header}{rows}, {join}", table.kind);
    summary.inputs[input].id_columns.extend(ids.iter().map(IdColumn::given_name));
    let skip = usize::from(layout.id != Some(0) && has_default_index(&table.sample));
    nodes.columns.drain(..skip);
    nodes.join = match ids {
        None => Join::RowOrder,
        Some(_) if layout.is_settled => Join::Settled,
        Some(ids) => Join::Proposed(IdColumn { position: ids.position - skip, ..ids }),
    };
    tables.push(nodes);
    Ok(())
}

/// Reads all rows, with their ids if the layout has a column of them.
pub(super) fn read_cells(
    table: &mut Table<'_>,
    layout: &NodeLayout,
    path: &Path,
    interner: &Interner,
    job: &Job<'_>,
    summary: &mut Summary,
) -> Result<NodeTable> {
    let unit = table.unit();
    let mut nodes = NodeTable { doubtful_marks: table.doubtful_marks(), ..NodeTable::new(path, job) };
    let mut notes = Vec::from_iter(table.sample.titles_note());
    let left_out = match &mut table.body {
        Body::Text(text) => read_text(text, &table.sample, layout, &mut nodes, interner, job)?,
        Body::Typed(columns) => {
            notes.extend(columns.note());
            read_typed(table, layout, &mut nodes, interner, job)?
        }
    };
    notes.extend(left_out.comments.describe("comment", "", unit));
    notes.extend(left_out.headers.describe("repeated header", "", unit));
    notes.extend(left_out.totals.describe("row", " of totals", unit));
    notes.into_iter().for_each(|note| summary.note(path, note));
    left_out
        .nameless
        .describe("row", " without an id", unit)
        .into_iter()
        .for_each(|text| summary.warn(path, text));
    if nodes.rows.is_empty() {
        summary.warn(path, "there are no rows below the header");
    }
    Ok(nodes)
}

/// Whether it starts with the row numbers that every pandas frame has, whose owner never sees them as a column.
pub(super) fn has_default_index(sample: &Sample) -> bool {
    sample.index_columns == 1
        && sample.header[0].is_empty()
        && sample.column(0, 1).zip(0..).all(|(cell, row)| cell.parse() == Ok(row))
}

#[derive(Default)]
struct LeftOut {
    comments: Skipped,
    headers: Skipped,
    totals: Skipped,
    nameless: Skipped,
}

fn push_id(ids: &mut Batch, id: &str, layout: &NodeLayout) {
    match &layout.prefix {
        Some(prefix) => ids.push(Id::Text(&format!("{prefix}{id}"))),
        None => ids.push(Id::parse(id)),
    }
}

fn read_typed(
    table: &mut Table<'_>,
    layout: &NodeLayout,
    nodes: &mut NodeTable,
    interner: &Interner,
    job: &Job<'_>,
) -> Result<LeftOut> {
    let mut left_out = LeftOut::default();
    let parse = |mut block: Block<'_, '_>| {
        let (mut ids, mut cells, mut nameless) = (Batch::default(), Vec::new(), Vec::new());
        while let Some(row) = block.next(&mut cells)? {
            let id = layout.id.map_or("0", |id| &cells[id]);
            nameless.extend(id.is_empty().then_some(row));
            push_id(&mut ids, if id.is_empty() { "0" } else { id }, layout);
        }
        Ok((interner.keys(ids)?, nameless))
    };
    table.scan(true, layout.id.as_slice(), job, parse, |(mut keys, nameless), before| {
        limits::NODES.check(before + keys.len() as u64)?;
        nodes.memory.grow(4 * keys.len())?;
        for row in nameless {
            keys[row as usize - 1] = DROPPED;
            left_out.nameless.add(before + row);
        }
        nodes.rows.extend(keys);
        Ok(())
    })?;
    let Body::Typed(columns) = &table.body else { return Ok(left_out) };
    let spell = |(index, (name, declared)): (usize, &(String, Option<Declared>))| {
        let segments =
            if layout.id == Some(index) { Vec::new() } else { columns.spell(index, job)?.segments };
        Ok(RawColumn { name: name.clone(), declared: declared.unwrap_or(columns.declared(index)), segments })
    };
    nodes.decimal = Some('.')
        .filter(|_| !(0..layout.columns.len()).any(|index| columns.declared(index) == Declared::Text));
    nodes.columns = layout
        .columns
        .par_iter()
        .enumerate()
        .map(spell)
        .collect::<Vec<_>>()
        .into_iter()
        .collect::<Result<_>>()?;
    Ok(left_out)
}

/// Turns each block of rows into one segment per column.
fn read_text(
    text: &mut Delimited<'_>,
    sample: &Sample,
    layout: &NodeLayout,
    nodes: &mut NodeTable,
    interner: &Interner,
    job: &Job<'_>,
) -> Result<LeftOut> {
    nodes.decimal = evident_decimal(sample.rows.iter().flatten());
    nodes.columns.extend(layout.columns.iter().map(|(name, declared)| RawColumn {
        name: name.clone(),
        declared: declared.unwrap_or(Declared::Nothing),
        segments: Vec::new(),
    }));
    let mut left_out = LeftOut::default();
    let parse = |rows: &mut Rows<'_>| {
        let mut block = TextBlock::parse(rows, sample, layout)?;
        let keys = interner.keys(std::mem::take(&mut block.ids))?;
        let lengths: Vec<usize> = block.columns.iter().map(String::len).collect();
        let cells = job.store.put(std::mem::take(&mut block.columns).concat().into_bytes())?;
        Ok((block, keys, Arc::new(cells), lengths))
    };
    text.parse(layout.has_header, job, parse, |(block, keys, cells, lengths), lines| {
        let first = nodes.rows.len() as u32;
        limits::NODES.check((nodes.rows.len() + keys.len()) as u64)?;
        nodes.memory.grow(4 * keys.len() + 16 * block.lines.len() + size_of::<Segment>() * lengths.len())?;
        nodes.rows.extend(keys);
        nodes.lines.extend(block.lines.iter().map(|&(row, line)| (first + row, lines + line)));
        nodes.columns.iter_mut().zip(lengths).fold(0, |start, (column, length)| {
            let (text, rows) = (cells.clone(), SegmentRows::From(first));
            column.segments.push(Segment { text, span: start..start + length, rows, bits: None });
            start + length
        });
        left_out.comments.merge(block.left_out.comments, lines);
        left_out.headers.merge(block.left_out.headers, lines);
        left_out.totals.merge(block.left_out.totals, lines);
        left_out.nameless.merge(block.left_out.nameless, lines);
        Ok(())
    })?;
    Ok(left_out)
}

#[derive(Default)]
struct TextBlock {
    ids: Batch,
    columns: Vec<String>,
    lines: Vec<(u32, u64)>,
    left_out: LeftOut,
}

impl TextBlock {
    fn parse(rows: &mut Rows<'_>, sample: &Sample, layout: &NodeLayout) -> Result<Self> {
        let (width, bytes) = (layout.columns.len(), rows.text.len());
        let columns = (0..width).map(|_| String::with_capacity(bytes / width)).collect();
        let mut block = Self { columns, ..Self::default() };
        let (mut cells, mut next_line) = (Vec::new(), 0);
        while let Some(start) = rows.next(&mut cells)? {
            let id = layout.id.map_or("0", |id| cells.get(id).map_or("", AsRef::as_ref));
            if layout.has_header && sample.rows[0] == cells {
                block.left_out.headers.add(start.line);
            } else if layout.has_numeric_ids && id.eq_ignore_ascii_case("total") {
                block.left_out.totals.add(start.line);
            } else if used_width(&cells) > width || (sample.is_spaced && cells.len() < width) {
                // Where spaces separate, nothing tells which cell a short row lacks.
                return Err(wrong_width(used_width(&cells), width).at_line(start.line));
            } else if id.is_empty() {
                block.left_out.nameless.add(start.line);
            } else {
                if start.line != next_line {
                    block.lines.push((block.ids.len() as u32, start.line));
                }
                next_line = start.line + 1;
                push_id(&mut block.ids, id, layout);
                limits::check_padding(bytes, block.ids.len() * width)
                    .map_err(|error| error.at_line(start.line))?;
                layout.id.into_iter().for_each(|id| cells[id] = "".into());
                cells.resize(width, "".into());
                for (column, cell) in block.columns.iter_mut().zip(&cells) {
                    column.push_str(cell);
                    column.push(CELL_END);
                }
            }
        }
        block.left_out.comments = rows.comments;
        Ok(block)
    }
}
