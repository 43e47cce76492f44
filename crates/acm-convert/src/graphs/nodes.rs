//! Gathers the nodes of the formats that list each with its attributes: GraphML, GEXF, GML and Pajek.

use std::collections::{HashMap, HashSet};

use acm_graph::Strings;

use super::contents::check_implied;
use super::{Cells, Contents, Field, Ids};
use crate::error::Result;
use crate::limits::{ATTRIBUTES, NODES};
use crate::wording::Mentions;

/// The attribute that names nodes for people, unless its values turn out to be classes.
const LABEL: &str = "label";

/// What a file says about an attribute's values. Values that contradict it make the attribute text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Declared {
    Text,
    Number,
    Boolean,
    /// Each value is one item of the node's list.
    Tags,
}

impl Declared {
    /// From a type of GraphML or GEXF.
    pub(super) fn from_xml(name: &str) -> Self {
        match name.to_ascii_lowercase().as_str() {
            "boolean" | "bool" => Self::Boolean,
            "int" | "integer" | "long" | "short" | "byte" | "float" | "double" | "bigdecimal" => Self::Number,
            _ => Self::Text,
        }
    }
}

struct Column {
    name: String,
    declared: Declared,
    /// For nodes without a value: one value, or the items of a list.
    default: Vec<String>,
    rows: Vec<u32>,
    values: Strings,
}

/// The nodes' labels and attributes, whose values may come in any order.
#[derive(Default)]
pub(super) struct Columns {
    columns: Vec<Column>,
    by_name: HashMap<String, usize>,
    labelled_rows: Vec<u32>,
    labels: Strings,
    /// Whether igraph wrote the file, which spells a missing string as Python does.
    pub is_from_igraph: bool,
    /// The attributes in which it has.
    nones: Mentions,
}

impl Columns {
    /// The index of the column of this name, which NetworkX declares once for each type in it.
    pub(super) fn declare(&mut self, name: &str, declared: Declared) -> Result<usize> {
        let Some(&index) = self.by_name.get(name) else {
            let index = ATTRIBUTES.check(self.columns.len() as u64 + 1)? - 1;
            let (name, values) = (name.to_owned(), Strings::default());
            self.by_name.insert(name.clone(), index);
            self.columns.push(Column { name, declared, default: Vec::new(), rows: Vec::new(), values });
            return Ok(index);
        };
        let known = &mut self.columns[index].declared;
        if *known != declared {
            *known =
                if [*known, declared].contains(&Declared::Tags) { Declared::Tags } else { Declared::Text };
        }
        Ok(index)
    }

    pub(super) fn set_default(&mut self, column: usize, values: Vec<String>) {
        self.columns[column].default = values.iter().map(|value| value.trim().to_owned()).collect();
    }

    /// Gives a node a value. Empty text is a missing value, which the default does not replace.
    pub(super) fn set(&mut self, row: u32, column: usize, value: &str) {
        let (column, is_none) = (&mut self.columns[column], self.is_from_igraph && value == "None");
        if is_none {
            self.nones.add(&column.name);
        }
        column.rows.push(row);
        column.values.push(if is_none { "" } else { value.trim() });
    }

    /// Gives a node a label, where the format keeps those apart from attributes. Its first one counts.
    pub(super) fn set_label(&mut self, row: u32, label: &str) {
        if !label.trim().is_empty() {
            self.labelled_rows.push(row);
            self.labels.push(label.trim());
        }
    }

    /// Whether the value that was last given to a column is this node's.
    pub(super) fn was_just_set(&self, row: u32, column: usize) -> bool {
        self.columns[column].rows.last() == Some(&row)
    }

    /// Drops the values so far of those of these columns that exist.
    pub(super) fn discard(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) {
        for index in names.into_iter().filter_map(|name| self.by_name.get(name.as_ref())) {
            let column = &mut self.columns[*index];
            (column.default, column.rows, column.values) = Default::default();
        }
    }

    /// The table of `row_count` nodes with these ids.
    pub(super) fn finish(self, ids: Ids, row_count: usize, mut notes: Vec<String>) -> Result<Contents> {
        let given: usize = self.columns.iter().map(|column| column.rows.len()).sum();
        let per_row: u64 = self.columns.iter().map(Column::implied_cells_per_row).sum();
        check_implied(
            per_row.saturating_mul(row_count as u64),
            (given + row_count) as u64,
            "attribute values",
            "give such sparse attributes as lists of tags",
        )?;
        let mut labels =
            (!self.labels.is_empty()).then(|| dense(&self.labelled_rows, &self.labels, row_count));
        let (mut fields, mut repeated) = (Vec::new(), Mentions::default());
        for column in self.columns {
            let (rows, values) = column.cells_by_row(row_count as u32, &mut repeated);
            if labels.is_none() && column.name.eq_ignore_ascii_case(LABEL) && are_names(&rows, &values) {
                labels = Some(dense(&rows, &values, row_count));
            } else if !rows.is_empty() {
                fields.push(typed(column.name, column.declared, rows, values));
            }
        }
        notes.extend(repeated.note("of a node's several values for one attribute, the last is kept"));
        notes.extend(self.nones.note("\"None\" is taken for a missing value, as igraph writes one, in"));
        Ok(Contents { labels, ..Contents::new(ids, fields, notes) })
    }
}

impl Column {
    /// Flags and tags stay sparse; other columns end up with a cell for every node.
    fn implied_cells_per_row(&self) -> u64 {
        let is_sparse = matches!(self.declared, Declared::Boolean | Declared::Tags) || self.rows.is_empty();
        let defaults: usize = self.default.iter().map(|value| 1 + value.len() / 8).sum();
        defaults.max(usize::from(!is_sparse)) as u64
    }

    /// The values that are not missing, in row order and with defaults filled in.
    fn cells_by_row(&self, row_count: u32, repeated: &mut Mentions) -> (Vec<u32>, Strings) {
        let mut given: Vec<(u32, &str)> = self.rows.iter().copied().zip(self.values.iter()).collect();
        given.sort_by_key(|&(row, _)| row);
        let (mut rows, mut values) = (Vec::new(), Strings::default());
        let mut push = |row: u32, value: &str| {
            if !value.is_empty() {
                rows.push(row);
                values.push(value);
            }
        };
        let defaults = |rows: std::ops::Range<u32>| {
            let rows = if self.default.is_empty() { 0..0 } else { rows };
            rows.flat_map(|row| self.default.iter().map(move |value| (row, value)))
        };
        let mut next_row = 0;
        for mut cells in given.chunk_by(|a, b| a.0 == b.0) {
            defaults(next_row..cells[0].0).for_each(|(row, value)| push(row, value));
            next_row = cells[0].0 + 1;
            if self.declared != Declared::Tags {
                if cells.iter().any(|cell| cell != &cells[0]) {
                    repeated.add(&self.name);
                }
                cells = &cells[cells.len() - 1..];
            }
            cells.iter().for_each(|&(row, value)| push(row, value));
        }
        defaults(next_row..row_count).for_each(|(row, value)| push(row, value));
        (rows, values)
    }
}

/// Whether most values differ, unlike the class labels of data for machine learning.
fn are_names(rows: &[u32], values: &Strings) -> bool {
    rows.is_sorted_by(|a, b| a < b) && 2 * values.iter().collect::<HashSet<_>>().len() > values.len()
}

/// Each row's first value, or empty text.
pub(super) fn dense(rows: &[u32], values: &Strings, row_count: usize) -> Strings {
    let mut by_row = vec![None; row_count];
    for (&row, value) in rows.iter().zip(values.iter()) {
        by_row[row as usize].get_or_insert(value);
    }
    by_row.into_iter().map(Option::unwrap_or_default).collect()
}

fn typed(name: String, declared: Declared, mut rows: Vec<u32>, values: Strings) -> Field {
    fn all<T>(values: &Strings, parse: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
        values.iter().map(parse).collect()
    }
    let cells = match declared {
        Declared::Tags => return Field { name, rows, cells: Cells::Tags(values) },
        Declared::Text => None,
        Declared::Number => (all(&values, |value| value.parse().ok()).map(Cells::Integers))
            .or_else(|| all(&values, |value| value.parse().ok()).map(Cells::Reals)),
        Declared::Boolean => all(&values, boolean).map(|flags| {
            let mut flags = flags.into_iter();
            rows.retain(|_| flags.next() == Some(true));
            Cells::Held
        }),
    };
    Field { name, rows, cells: cells.unwrap_or(Cells::Text(values)) }
}

fn boolean(value: &str) -> Option<bool> {
    let is = |word: &str| value.eq_ignore_ascii_case(word);
    (is("true") || is("1")).then_some(true).or((is("false") || is("0")).then_some(false))
}

/// Nodes with ids of their own, in the file's order.
#[derive(Default)]
pub(super) struct Nodes {
    ids: Strings,
    lines: Vec<u64>,
    pub columns: Columns,
}

impl Nodes {
    /// The row that the next node will have.
    pub(super) fn next_row(&self) -> u32 {
        self.lines.len() as u32
    }

    /// Adds a node and returns its row.
    pub(super) fn add(&mut self, id: &str, line: u64) -> Result<u32> {
        let row = NODES.check(self.lines.len() as u64 + 1)? - 1;
        self.ids.push(id);
        self.lines.push(line);
        Ok(row as u32)
    }

    pub(super) fn finish(self, notes: Vec<String>) -> Result<Contents> {
        let contents = self.columns.finish(Ids::Text(self.ids), self.lines.len(), notes)?;
        Ok(Contents { lines: self.lines, ..contents })
    }
}
