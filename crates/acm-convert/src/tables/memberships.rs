//! Reads a table under `--project`: pairs of a node and a group, or an incidence matrix.

use std::borrow::Cow;

use acm_graph::Strings;

use super::filter::Filter;
use super::items::{Items, doubt_about_pooling};
use super::roles::{Entry, Incidence, TwoModeLayout, TwoModeShape};
use super::sample::{ITEM_END, used_width, wrong_width};
use super::table::{Block, Table};
use crate::collected::Collected;
use crate::edges::{EdgeList, Groups, Memberships, Side};
use crate::error::{ConvertError, Result, quoted};
use crate::ids::{Batch, Id, Ids, Interner, Key, batches};
use crate::job::Job;
use crate::nodes::{ColumnWriter, Declared, NodeTable};
use crate::wording::{Skipped, counted, examples};

/// Reads the main input into `collected`, and describes it in the summary's first input.
pub(crate) fn read_memberships(
    table: &mut Table<'_>,
    collected: &mut Collected,
    job: &Job<'_>,
) -> Result<()> {
    let TwoModeLayout { shape, has_header, names } =
        TwoModeLayout::new(&table.sample, &collected.interner, job.options)?;
    let filter = Filter::new(&table.sample, &names, job.options)?;
    let items = |&column: &usize| Items::new(&table.sample, &names, column, has_header, job.options);
    let (reading, counted_columns) = match shape {
        TwoModeShape::Pairs { members, groups, counted } => {
            (Reading::Pairs { members: items(&members), groups: groups.iter().map(items).collect() }, counted)
        }
        TwoModeShape::Matrix(matrix) => (Reading::Matrix(matrix), Vec::new()),
    };
    let header = table.sample.rows.first().filter(|_| has_header && !table.sample.is_typed).cloned();
    let parser = Parser { reading, counted: counted_columns, filter, header, names, has_header };
    let left_out = read_rows(table, &parser, collected, job)?;
    if left_out.filtered > 0 && left_out.filtered == left_out.rows {
        return Err(parser.filter.keeps_nothing(&table.sample, has_header, left_out.rows));
    }
    parser.report(table, &left_out, collected);
    Ok(())
}

/// Reads the entries of an incidence matrix that is in memory, by row and column.
pub(super) fn read_entries(
    [rows, columns]: [&Ids; 2],
    interner: &Interner,
    edges: &mut EdgeList,
    job: &Job<'_>,
) -> Result<()> {
    let side = Side::of(job.options).filter(|_| edges.is_matrix && job.options.link_by.is_empty());
    let side = side.ok_or_else(|| {
        ConvertError::options(
            "--project takes the name of a column in a table, or rows or columns of a matrix",
        )
    })?;
    let [members, groups] = side.orient(rows, columns);
    batches(members.len()).try_for_each(|entries| {
        let mut chunk = Memberships::default();
        entries.for_each(|entry| chunk.push(members.get(entry), groups.get(entry)));
        edges.push_memberships(chunk, interner, job)
    })
}

struct Parser {
    reading: Reading,
    /// The columns that `--count` needs.
    counted: Vec<usize>,
    filter: Filter,
    /// The first row as it stands, if it is a header that may recur.
    header: Option<Vec<String>>,
    has_header: bool,
    names: Vec<String>,
}

enum Reading {
    Pairs { members: Items, groups: Vec<Items> },
    Matrix(Incidence),
}

/// What a block holds.
#[derive(Default)]
struct Parsed {
    /// The rows of a matrix without ids go by their number in the block, for now.
    memberships: Memberships,
    /// The nodes that have a row of the matrix, or cells to count.
    listed: Batch,
    /// For each of those nodes, its cell in each counted column.
    cells: Strings,
    /// The nodes that are in no group.
    mentioned: Batch,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    rows: u64,
    filtered: u64,
    nameless: Skipped,
}

fn read_rows(
    table: &mut Table<'_>,
    parser: &Parser,
    collected: &mut Collected,
    job: &Job<'_>,
) -> Result<Tally> {
    let Collected { interner, edges, roster, tables, .. } = collected;
    let mut own = NodeTable { is_own: true, ..NodeTable::new(&edges.path, job) };
    let mut writers: Vec<_> = parser.counted.iter().map(|_| ColumnWriter::new(job)).collect();
    let (Groups { interner: group_ids, mut chunks }, mut total) = (Groups::new(job), Tally::default());
    let numbered_side = match &parser.reading {
        Reading::Matrix(Incidence { side, has_ids: false, .. }) => Some(*side),
        _ => None,
    };
    let parse = |block: Block<'_, '_>| {
        let Parsed { memberships, listed, cells, mentioned, tally } = parser.parse(block)?;
        Ok((
            memberships.keys(interner, &group_ids)?,
            [interner.keys(listed)?, interner.keys(mentioned)?],
            cells,
            tally,
        ))
    };
    let (columns, separator) = (parser.columns(), job.options.tag_separator.unwrap_or('|').to_string());
    table.scan(
        parser.has_header,
        &columns,
        job,
        parse,
        |([mut members, mut groups], [mut listed, mentioned], cells, tally), lines| {
            if let Some(side) = numbered_side {
                let (rows, ids) =
                    if side == Side::Rows { (&mut members, &*interner) } else { (&mut groups, &group_ids) };
                let keys = keys_of((1..=tally.rows).map(|row| Id::Integer((total.rows + row) as i64)), ids)?;
                rows.iter_mut().chain(&mut listed).for_each(|row| *row = keys[*row as usize]);
            }
            edges.chunks.push(job.store.put(members)?);
            chunks.push(job.store.put(groups)?);
            for (index, cell) in cells.iter().enumerate() {
                let (row, column) =
                    (own.rows.len() + index / parser.counted.len(), index % parser.counted.len());
                match cell.contains(ITEM_END) {
                    true => writers[column].text(row as u32, &cell.replace(ITEM_END, &separator))?,
                    false => writers[column].text(row as u32, cell)?,
                }
            }
            own.memory.grow(size_of::<Key>() * (listed.len() + mentioned.len()))?;
            own.rows.extend(listed);
            roster.mentioned.extend(mentioned);
            (total.rows, total.filtered) = (total.rows + tally.rows, total.filtered + tally.filtered);
            total.nameless.merge(tally.nameless, lines);
            Ok(())
        },
    )?;
    edges.groups = Some(Groups { interner: group_ids, chunks });

    if let Reading::Matrix(Incidence { side, has_ids, columns }) = &parser.reading {
        if *side == Side::Columns {
            own.rows = keys_of(columns.iter().map(|id| Id::parse(id)), interner)?;
        }
        roster.is_numbered =
            total.filtered == 0 && if *side == Side::Rows { !has_ids } else { !parser.has_header };
    }
    let finish = |(writer, &column): (ColumnWriter<'_>, &usize)| {
        writer.finish(parser.names[column].clone(), Declared::Nothing)
    };
    own.columns = writers.into_iter().zip(&parser.counted).map(finish).collect::<Result<_>>()?;
    tables.splice(..0, Some(own).filter(|own| !own.rows.is_empty()));
    Ok(total)
}

fn keys_of<'i>(ids: impl Iterator<Item = Id<'i>>, interner: &Interner) -> Result<Vec<Key>> {
    let mut batch = Batch::default();
    ids.for_each(|id| batch.push(id));
    interner.keys(batch)
}

impl Parser {
    /// The columns that are read, in order.
    fn columns(&self) -> Vec<usize> {
        let is_read = |column: &usize| match &self.reading {
            Reading::Matrix(_) => true,
            Reading::Pairs { members, groups } => {
                let own = groups.iter().chain([members]).map(|items| items.column);
                own.chain(self.counted.iter().copied())
                    .chain(self.filter.columns())
                    .any(|used| used == *column)
            }
        };
        (0..self.names.len()).filter(is_read).collect()
    }

    fn parse(&self, mut block: Block<'_, '_>) -> Result<Parsed> {
        let (mut parsed, mut cells) = (Parsed::default(), Vec::new());
        while let Some(line) = block.next(&mut cells)? {
            if self.header.as_ref().is_none_or(|header| *header != cells) {
                self.row(&cells, line, &mut parsed).map_err(|error| error.at_line(line))?;
                parsed.tally.rows += 1;
            }
        }
        Ok(parsed)
    }

    #[inline]
    fn row(&self, cells: &[Cow<'_, str>], line: u64, parsed: &mut Parsed) -> Result<()> {
        if used_width(cells) > self.names.len() {
            return Err(wrong_width(used_width(cells), self.names.len()));
        }
        if !self.filter.keeps(cells)? {
            parsed.tally.filtered += 1;
            return Ok(());
        }
        let (members, groups) = match &self.reading {
            Reading::Matrix(matrix) => return matrix_row(matrix, cells, parsed),
            Reading::Pairs { members, groups } => (members, groups),
        };
        let cell = |column: usize| cells.get(column).map_or("", AsRef::as_ref);
        let mut is_nameless = true;
        for member in members.nodes(cell(members.column)).map(Id::parse) {
            let before = parsed.memberships.len();
            for items in groups {
                items.for_each_group(cell(items.column), |group| parsed.memberships.push(member, group));
            }
            if !self.counted.is_empty() {
                parsed.listed.push(member);
                self.counted.iter().for_each(|&column| parsed.cells.push(cell(column)));
            } else if parsed.memberships.len() == before {
                parsed.mentioned.push(member);
            }
            is_nameless = false;
        }
        if is_nameless {
            parsed.tally.nameless.add(line);
        }
        Ok(())
    }

    fn report(&self, table: &Table<'_>, tally: &Tally, collected: &mut Collected) {
        let (Collected { edges, edge_columns, summary, .. }, rows) = (collected, counted(tally.rows, "row"));
        let header = if self.has_header { "" } else { "no header, " };
        let mut warnings = Vec::from_iter(tally.nameless.describe("row", " without a node", table.unit()));
        let input = &mut summary.inputs[0];
        input.description = match &self.reading {
            Reading::Matrix(Incidence { side, has_ids, columns }) => {
                let [nodes, groups] = side.orient("row", "column");
                let (ids, width) =
                    (if *has_ids { "" } else { " without ids" }, counted(columns.len(), "column"));
                format!(
                    "{} incidence matrix, {header}{rows}{ids} and {width}, with {nodes}s tied by a shared {groups}",
                    table.kind
                )
            }
            Reading::Pairs { members, groups } => {
                input.id_columns.push(self.names[members.column].clone());
                warnings.extend(groups.iter().chain([members]).filter_map(Items::doubt));
                warnings.extend(doubt_about_pooling(&table.sample, groups, self.has_header));
                let (nodes, shared) =
                    (members.describe(), Vec::from_iter(groups.iter().map(Items::describe)).join(", "));
                format!(
                    "{} two-mode table, {header}{rows}, with {nodes} as nodes, tied by {shared}",
                    table.kind
                )
            }
        };
        let read = self.columns();
        let ignored: Vec<_> = (table.sample.index_columns..self.names.len())
            .filter(|column| read.binary_search(column).is_err())
            .map(|column| &self.names[column])
            .collect();
        let notes = [
            table.sample.titles_note(),
            (!self.filter.is_empty())
                .then(|| format!("{} left out by --where", counted(tally.filtered, "row"))),
            (!ignored.is_empty()).then(|| {
                let (count, shown) = (counted(ignored.len(), "further column"), examples(&ignored));
                format!("{count} ignored ({shown}); --count makes attributes of one")
            }),
        ];
        notes.into_iter().flatten().for_each(|note| summary.note(&edges.path, note));
        warnings.into_iter().for_each(|warning| summary.warn(&edges.path, warning));
        edge_columns.clone_from(&self.names);
    }
}

fn matrix_row(matrix: &Incidence, cells: &[Cow<'_, str>], parsed: &mut Parsed) -> Result<()> {
    let row = match cells.first().filter(|_| matrix.has_ids) {
        Some(id) if id.is_empty() => {
            return Err(ConvertError::malformed("the row has no id").remedy("give it one"));
        }
        Some(id) => Id::parse(id),
        None => Id::Integer(parsed.tally.rows as i64),
    };
    if matrix.side == Side::Rows {
        parsed.listed.push(row);
    }
    for (column, cell) in matrix.columns.iter().zip(cells.iter().skip(matrix.has_ids.into())) {
        match Entry::parse(cell) {
            Some(Entry::Missing | Entry::Value(0.0)) => {}
            Some(Entry::Value(_)) => {
                let [member, group] = matrix.side.orient(row, Id::parse(column));
                parsed.memberships.push(member, group);
            }
            None => {
                let cause = format!("the matrix entry {} is not a number", quoted(cell));
                return Err(ConvertError::malformed(cause).remedy(
                    "write 0 or 1; if this is a table of pairs, give --project the name of a column",
                ));
            }
        }
    }
    Ok(())
}
