//! From the node tables' columns to attributes.
//!
//! A [`Plan`] gives each column a role from the options. Columns are then read a few at a time, so that
//! memory does not grow with their number.

mod binary;
mod categorical;
mod cells;
mod codes;
mod infer;
mod keywords;
mod labels;
mod numerical;
mod reading;
mod repeats;
mod roles;
mod tags;
mod vectors;

use std::collections::{HashMap, HashSet};

use acm_graph::{Column, Scaling};
use rayon::prelude::*;

use self::cells::{Cells, Part};
use self::reading::{Outcome, Reading};
use self::roles::Role;
use crate::dictionary::composed;
use crate::error::{Result, quoted};
use crate::job::Job;
use crate::nodes::NodeTable;
use crate::{ColumnSummary, Summary, Use, limits};

/// What one column takes per node while it is inferred and written.
const BYTES_PER_VALUE: usize = 32;
/// Columns are read together until they have this many values, or there is one for each worker.
const VALUES_PER_BATCH: usize = 1 << 20;
const PURPOSE: &str = "building the attributes";

pub(crate) struct Plan<'a> {
    columns: Vec<Planned<'a>>,
    node_count: usize,
    job: &'a Job<'a>,
}

struct Planned<'a> {
    cells: Cells<'a>,
    role: Role,
    /// From `--log` or `--rank`.
    scaling: Option<Scaling>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(
        tables: &'a [NodeTable],
        edge_columns: &[String],
        node_count: usize,
        job: &'a Job<'a>,
        summary: &mut Summary,
    ) -> Result<Self> {
        let mut plan = Self { columns: Vec::new(), node_count, job };
        plan.gather(tables, summary);
        plan.assign_roles(edge_columns)?;
        plan.check_repeats(tables, summary)?;
        Ok(plan)
    }

    /// Columns of one name are one column if their tables list different nodes, and are renamed if not.
    fn gather(&mut self, tables: &'a [NodeTable], summary: &mut Summary) {
        let mut by_name: HashMap<String, usize> = HashMap::new();
        for table in tables {
            for column in &table.columns {
                let (part, given) = (Part { table, column }, composed(&column.name));
                let mut name = given.to_string();
                if let Some(&earlier) = by_name.get(&name) {
                    let parts = &mut self.columns[earlier].cells.parts;
                    let is_another = |other: &Part<'_>| !std::ptr::eq(other.table, table);
                    if table.has_only_new_nodes && parts.iter().all(is_another) {
                        parts.push(part);
                        continue;
                    }
                    name = unused(&name, self.columns.len() + 1, |name| by_name.contains_key(name));
                    summary.note(
                        &table.path,
                        format!("a second column {} is called {}", quoted(&given), quoted(&name)),
                    );
                }
                by_name.insert(name.clone(), self.columns.len());
                let cells = Cells::new(name, part, self.node_count, self.job);
                self.columns.push(Planned { cells, role: Role::Infer, scaling: None });
            }
        }
    }

    /// Hands each attribute to `write`. `edges` are a sample, which helps to tell codes from quantities.
    pub(crate) fn build(
        self,
        edges: &[[u32; 2]],
        summary: &mut Summary,
        mut write: impl FnMut(&str, &Column) -> Result<()>,
    ) -> Result<()> {
        let (job, column_bytes) = (self.job, BYTES_PER_VALUE * self.node_count.max(1));
        job.monitor.begin(PURPOSE, self.columns.len() as u64);
        let wanted = job.budget.workers().max(VALUES_PER_BATCH / self.node_count.max(1));
        // Half of what is available stays free for labels and tags, whose size is not known yet.
        let batch_size = wanted.min(job.budget.available() / 2 / column_bytes).max(1);
        let attributes = self.columns.iter().filter(|column| column.role.may_be_attribute());
        let mut taken: HashSet<String> = attributes.map(|column| column.cells.name.clone()).collect();
        let kept_by_writer = job.budget.open("the binary attributes");

        for batch in self.columns.chunks(batch_size) {
            let _memory = job.budget.claim(batch.len() * column_bytes, PURPOSE)?;
            let readings: Vec<_> = batch.par_iter().map(|column| column.read(edges)).collect();
            for (Planned { cells, .. }, reading) in batch.iter().zip(readings) {
                let path = cells.path();
                let Reading { outcome, reason, warnings } = reading.map_err(|error| error.in_file(path))?;
                let mut add = |name: &str, column: &Column| {
                    if let Column::Binary { holders } = column {
                        kept_by_writer.grow((4 * holders.len()).min(self.node_count / 8))?;
                    }
                    summary.attributes += 1;
                    limits::ATTRIBUTES.check(summary.attributes).map_err(|error| error.in_file(path))?;
                    write(name, column)
                };
                let used_as = match outcome {
                    Outcome::Attribute(column) => {
                        add(&cells.name, &column).map(|()| Use::Attribute(column.kind()))?
                    }
                    Outcome::Many(used_as, tags, _memory) => {
                        taken.remove(&cells.name);
                        for (mut name, holders) in tags {
                            if taken.contains(&name) {
                                name =
                                    unused(&format!("{}:{name}", cells.name), 2, |name| taken.contains(name));
                            }
                            add(&name, &Column::Binary { holders })?;
                            taken.insert(name);
                        }
                        used_as
                    }
                    Outcome::Nothing(used_as) => used_as,
                };
                warnings.iter().for_each(|warning| {
                    summary.warn(path, format!("column {} {warning}", quoted(&cells.name)))
                });
                summary.columns.push(ColumnSummary { name: cells.name.clone(), used_as, reason });
                job.monitor.advance(1);
            }
        }
        Ok(())
    }
}

/// `name`, or else `name_N` with N from `first` on.
fn unused(name: &str, first: usize, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (first..).map(|number| format!("{name}_{number}"));
    std::iter::once(name.to_owned()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}
