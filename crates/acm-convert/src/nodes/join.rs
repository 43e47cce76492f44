//! Settles which row of a node table describes which node: by ids, by ids with an offset, or by order.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::network::{Network, are_distinct, span};
use super::table::{DROPPED, Declared, Join, NodeTable};
use super::{id_column, long, totals};
use crate::error::{ConvertError, Result, quoted};
use crate::ids::{Id, Key, KeyMap, SMALL_IDS, Spellings};
use crate::job::Job;
use crate::wording::{argument, counted};
use crate::{Summary, headings};

/// Fewer rows than this are no evidence of an offset or a mismatch.
const LEAST_ROWS: usize = 4;

/// Renames the nodes of a matrix, which go by `first..=last`, to go by one more or one less.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    first: Key,
    last: Key,
    by: i32,
}

impl Shift {
    /// Lets the keys that the edges still hold lead to the renamed nodes.
    pub(super) fn undo(self, nodes: &mut KeyMap<u32>) {
        let moved: Vec<u32> =
            (self.first..=self.last).map(|key| nodes[key.wrapping_add_signed(self.by)]).collect();
        (self.first..).zip(moved).for_each(|(key, node)| nodes[key] = node);
    }
}

/// Leaves the keys of the network's nodes in each table's rows. The main input's own table is the first.
pub(super) fn settle(
    tables: &mut [NodeTable],
    spellings: &mut Spellings,
    linked: &mut KeyMap<AtomicBool>,
    is_numbered: bool,
    job: &Job<'_>,
    summary: &mut Summary,
) -> Result<Option<Shift>> {
    let (own, others) = tables.split_at_mut(usize::from(tables.first().is_some_and(|table| table.is_own)));
    if others.is_empty() {
        return Ok(None);
    }
    let mut own = own.first_mut();
    let network = Network::new(linked, own.as_deref(), spellings);
    let mut joiner = Joiner { network, is_numbered, spellings, job, summary };
    let (mut shift, mut may_shift) = (None, is_numbered);
    for table in others.iter_mut() {
        let path = table.path.clone();
        let offset = joiner.by_ids(table).map_err(|error| error.in_file(&path))?;
        match (offset, own.as_deref_mut()) {
            (None, _) => {}
            (Some(by), Some(own)) if may_shift && joiner.may_rename(table) => {
                shift = Some(joiner.rename(own, linked, by, table)?)
            }
            (Some(by), _) => return Err(joiner.offset_error(table, by)),
        }
        may_shift &= matches!(table.join, Join::RowOrder);
    }
    let (ordered, keyed): (Vec<_>, Vec<_>) =
        others.iter_mut().partition(|table| matches!(table.join, Join::RowOrder));
    for table in ordered {
        let path = table.path.clone();
        joiner.by_order(table, own.as_deref(), &keyed).map_err(|error| error.in_file(&path))?;
    }
    linked.grow(spellings.sizes(), AtomicBool::default);
    Ok(shift)
}

struct Joiner<'a> {
    network: Network,
    /// Whether the network's nodes have no ids but their places.
    is_numbered: bool,
    spellings: &'a mut Spellings,
    job: &'a Job<'a>,
    summary: &'a mut Summary,
}

impl Joiner<'_> {
    /// Returns by how much the table's ids exceed the network's, if they fit but for that.
    fn by_ids(&mut self, table: &mut NodeTable) -> Result<Option<i32>> {
        if matches!(table.join, Join::RowOrder) {
            return Ok(None);
        }
        let (job, given_offset) = (self.job, self.job.options.id_offset);
        if given_offset.is_none() {
            id_column::choose(table, &self.network, self.spellings, job, self.summary)?;
        }
        totals::drop_rows(table, &self.network, self.spellings, job, self.summary)?;
        let mut offset = None;
        if let Some(by) = given_offset {
            self.add_offset(table, by)?;
        } else if self.lacks_ids(table) {
            return self.give_up_ids(table).map(|()| None);
        } else {
            offset = self.offset(table);
            if offset.is_none() {
                self.refuse_mismatch(table)?;
            }
        }
        long::widen(table, self.spellings, job, self.summary)?;
        Ok(offset)
    }

    fn add_offset(&mut self, table: &mut NodeTable, by: i64) -> Result<()> {
        for key in table.rows.iter_mut().filter(|key| **key != DROPPED && by != 0) {
            let moved = match self.spellings.id(*key) {
                Id::Integer(id) => id.checked_add(by),
                Id::Text(_) => None,
            };
            let id = moved.ok_or_else(|| {
                let cause = format!(
                    "--id-offset cannot be added to {}",
                    quoted(&self.spellings.id(*key).to_string())
                );
                ConvertError::options(cause).remedy("name a column of whole numbers with --id")
            })?;
            *key = self.spellings.add(Id::Integer(id))?;
        }
        Ok(())
    }

    /// Whether one side would hold all ids of the other if it were moved by one, though neither does now.
    fn offset(&self, table: &NodeTable) -> Option<i32> {
        let (network, spellings) = (&self.network, &*self.spellings);
        let fit = network.covered(table.keys(), spellings);
        span(table.keys(), spellings).zip(network.span.as_ref()).filter(|_| fit < network.count)?;
        let mut seen = KeyMap::new(spellings.sizes(), || false);
        let count = table.keys().filter(|&key| !std::mem::replace(&mut seen[key], true)).count();
        let whole = count.min(network.count);
        let is_evident = whole >= LEAST_ROWS || (self.is_numbered && count == network.count);
        let moved = |key: Key, by: i32| match spellings.id(key) {
            Id::Integer(id) => spellings.find(Id::Integer(id.checked_sub(by.into())?)),
            Id::Text(_) => None,
        };
        [-1, 1]
            .into_iter()
            .filter(|_| is_evident && fit < whole && 2 * whole > network.count)
            .find(|&by| network.covered(table.keys().filter_map(|key| moved(key, by)), spellings) == whole)
    }

    /// Whether the table has just the nodes of a matrix, counted from 0 or 1.
    fn may_rename(&self, table: &NodeTable) -> bool {
        let last = self.network.count as i64 - 1;
        last < i64::from(SMALL_IDS) - 2
            && span(table.keys(), self.spellings)
                .is_some_and(|ids| ids == (0..=last) || ids == (1..=last + 1))
    }

    fn offset_error(&self, table: &NodeTable, by: i32) -> ConvertError {
        let side = if by < 0 { "below" } else { "above" };
        ConvertError::ambiguous(format!("its ids seem to be one {side} those of the edges, as when one file counts from 0 and the other from 1"))
        .remedy(format!(
            "pass --id-offset {} to align them, or --id-offset 0 if they are right as they are",
            -by
        ))
        .in_file(&table.path)
    }

    /// Gives a matrix's nodes the ids that `table` has for them.
    fn rename(
        &mut self,
        own: &mut NodeTable,
        linked: &mut KeyMap<AtomicBool>,
        by: i32,
        table: &NodeTable,
    ) -> Result<Shift> {
        let shift = Shift { first: own.rows[0], last: own.rows[own.rows.len() - 1], by };
        let was_linked: Vec<bool> = own.rows.iter().map(|&key| linked[key].swap(false, Relaxed)).collect();
        linked.grow(self.spellings.sizes(), AtomicBool::default);
        for (key, is_linked) in own.rows.iter_mut().zip(was_linked) {
            // Small integers are their own keys.
            *key = key.wrapping_add_signed(by);
            linked[*key].store(is_linked, Relaxed);
        }
        self.network = Network::new(linked, Some(own), self.spellings);
        let first = own.rows[0];
        self.summary.note(
            &table.path,
            format!("its ids count from {first}, so the first node of the network is {first}"),
        );
        Ok(shift)
    }

    /// Whether the table has a row for each node, and order is all that can join them.
    fn lacks_ids(&self, table: &NodeTable) -> bool {
        let Join::Proposed(ids) = &table.join else { return false };
        let (rows, network) = (table.rows.len(), &self.network);
        let counts_nodes = network.span.as_ref().is_some_and(|span| {
            matches!(span.start(), 0 | 1) && span.end() - span.start() == rows as i64 - 1
        });
        let is_attribute = || {
            !headings::is_id(&ids.name)
                && !headings::ends_like_id(&ids.name)
                && self.job.options.tags.is_empty()
                && !are_distinct(table.keys(), self.spellings)
        };
        counts_nodes
            && 2 * network.covered(table.keys(), self.spellings) < network.count
            && (self.is_numbered || is_attribute())
    }

    fn give_up_ids(&mut self, table: &mut NodeTable) -> Result<()> {
        let Join::Proposed(ids) = std::mem::replace(&mut table.join, Join::RowOrder) else { return Ok(()) };
        let mut column = id_column::restore(table, &ids, self.spellings, self.job)?;
        if ids.declared == Declared::RowNames || headings::is_id(&ids.name) {
            column.declared = Declared::Label;
        }
        table.columns.insert(ids.position.min(table.columns.len()), column);
        let input = &mut self.summary.inputs[ids.input];
        input.description =
            input.description.replacen(&format!("ids in {}", quoted(&ids.name)), "in the nodes' order", 1);
        input.id_columns.clear();
        let guess =
            "no column names the nodes, and there is a row for each, so the rows were joined in order";
        self.summary
            .warn(&table.path, format!("{guess}; --row-order confirms that, and --id names a column"));
        Ok(())
    }

    /// Stops where the two sides have only a few ids in common, as unrelated numbers do.
    fn refuse_mismatch(&self, table: &NodeTable) -> Result<()> {
        const SHARE: usize = 4;
        let Join::Proposed(ids) = &table.join else { return Ok(()) };
        let fit = self.network.covered(table.keys(), self.spellings);
        let known_rows = table.keys().filter(|&key| self.network.has(key)).count();
        let is_foreign = SHARE * known_rows < table.rows.len();
        // With nothing beside them, repeated ids would only be merged.
        let collapses = table.columns.is_empty() && SHARE * fit < table.rows.len() && known_rows > 2 * fit;
        if fit == 0 || SHARE * fit >= self.network.count || !(is_foreign || collapses) {
            return Ok(());
        }
        let cause = format!(
            "its {} name only {fit} of the network's {} in column {}",
            counted(table.rows.len(), "row"),
            counted(self.network.count, "node"),
            quoted(&ids.name)
        );
        Err(ConvertError::ambiguous(cause).remedy(format!(
            "name the right columns with --id, --source and --target, pass --row-order if it has a row for each \
             node in order, or confirm with --id {}",
            argument(&ids.given_name())
        )))
    }

    /// Row `i` is the main input's `i`-th node, or else node `i`, counted from 0 if the other inputs do.
    fn by_order(
        &mut self,
        table: &mut NodeTable,
        own: Option<&NodeTable>,
        keyed: &[&mut NodeTable],
    ) -> Result<()> {
        let rows = table.rows.len();
        let mismatch = |nodes: String| {
            ConvertError::malformed(format!("it has {}, but the network has {nodes}", counted(rows, "row")))
                .remedy("give it a row for each node, say whether it has a header with --node-header, or join by ids")
        };
        let is_asked = self.job.options.row_order;
        match (own, &self.network.span) {
            (Some(own), span)
                if own.rows.len() == rows && (is_asked || self.is_numbered || span.is_none()) =>
            {
                table.rows.clone_from(&own.rows);
                return Ok(());
            }
            (Some(own), _) if is_asked => return Err(mismatch(counted(own.rows.len(), "node"))),
            (None, None) if is_asked && self.network.count > 0 => {
                return Err(ConvertError::options(
                    "--row-order needs edges between numbered nodes, but these have names",
                )
                .remedy("give the node table a column of ids"));
            }
            _ => {}
        }
        let is_named = |id: usize| {
            let key = self.spellings.find(Id::Integer(id as i64));
            key.is_some_and(|key| {
                self.network.has(key) || keyed.iter().any(|table| table.rows.contains(&key))
            })
        };
        let first = match (is_named(0), is_named(rows)) {
            (true, false) => {
                self.summary.note(&table.path, "its first row is node 0, since the network counts from 0");
                0
            }
            (false, false) => {
                let doubt =
                    "its first row is taken for node 1; if it is node 0, add the edge \"0 0\" to say so";
                self.summary.warn(&table.path, doubt);
                1
            }
            (_, true) => 1,
        };
        if let Some(span) = self.network.span.as_ref().filter(|_| is_asked)
            && (*span.start() < first || *span.end() >= first + rows as i64)
        {
            return Err(mismatch(format!("the nodes {} to {}", span.start(), span.end())));
        }
        table.rows =
            (first..).take(rows).map(|id| self.spellings.add(Id::Integer(id))).collect::<Result<_>>()?;
        Ok(())
    }
}
