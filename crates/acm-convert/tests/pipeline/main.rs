//! Delimited text, ids, attribute kinds and the building of the graph.

#[allow(dead_code, reason = "shared with the tests of the other formats")]
#[path = "../formats/common.rs"]
mod common;

mod dialects;
mod edges;
mod evidence;
mod filters;
mod ids;
mod in_memory;
mod joins;
mod kinds;
mod layouts;
mod lookalikes;
mod real_data;
mod safety;
mod scale;
mod tags;
mod teams;
mod two_mode;
mod values;
mod weights;

use acm_convert::{ConvertError, Input, Options};

use self::common::{Read, attempt_with};

/// Converts an edge list and node tables with the options that `set` sets.
fn attempt_tables(edges: &str, nodes: &[&str], set: impl FnOnce(&mut Options)) -> Result<Read, ConvertError> {
    let mut options = Options::default();
    options.nodes.extend(nodes.iter().map(|table| Input::Bytes(table.as_bytes().to_vec())));
    set(&mut options);
    attempt_with(edges, &options)
}

#[track_caller]
fn tables(edges: &str, nodes: &[&str]) -> Read {
    attempt_tables(edges, nodes, |_| {}).unwrap()
}

/// Converts a table of one column besides the ids 1, 2, ..., whose cells are separated by ` / ` here.
fn attempt_column(name: &str, cells: &str, set: impl FnOnce(&mut Options)) -> Result<Read, ConvertError> {
    let rows: String = (1..).zip(cells.split(" / ")).map(|(id, cell)| format!("{id},\"{cell}\"\n")).collect();
    attempt_tables("1,2\n", &[&format!("id,\"{name}\"\n{rows}")], set)
}

#[track_caller]
fn column(name: &str, cells: &str) -> Read {
    attempt_column(name, cells, |_| {}).unwrap()
}

fn list(names: &str) -> Vec<String> {
    names.split(',').map(str::to_owned).collect()
}

impl Read {
    fn ids_in_order(&self) -> String {
        Vec::from_iter((0..self.graph.node_count() as u32).map(|node| self.graph.name(node).to_string()))
            .join("|")
    }

    fn attributes_in_order(&self) -> String {
        Vec::from_iter(self.graph.attributes().map(|attribute| attribute.name)).join("|")
    }
}
