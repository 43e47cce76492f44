//! Names the nodes of a graph file by their label or an attribute.
//!
//! NetworkX's GML and Pajek files and igraph's GraphML files number the nodes afresh, and keep the names
//! that their author knows in `label` or `name`.

use std::collections::{HashMap, HashSet};

use acm_graph::Strings;

use super::{Cells, Contents, EdgeSink, Ids};
use crate::error::{ConvertError, Result, quoted};

/// Edges that wait for the nodes' new names: each one's source and then its target, and their weights.
#[derive(Default)]
pub(super) struct HeldEdges(Strings, Vec<(f64, bool)>);

impl EdgeSink for HeldEdges {
    fn integers(&mut self, edges: &[[i64; 2]]) -> Result<()> {
        edges.as_flattened().iter().for_each(|&id| self.0.push(itoa::Buffer::new().format(id)));
        Ok(())
    }

    fn text(&mut self, source: &str, target: &str) -> Result<()> {
        self.0.push(source);
        self.0.push(target);
        Ok(())
    }

    fn weight(&mut self, weight: f64, is_entry: bool) {
        self.1.push((weight, is_entry));
    }
}

/// Takes the ids from `column`, if there is one of that name, and passes the edges on under them.
pub(super) fn rename(
    contents: &mut Contents,
    column: &str,
    edges: &HeldEdges,
    sink: Option<&mut dyn EdgeSink>,
) -> Result<()> {
    let old = spelled(&contents.ids);
    let refuse = |id: &str, fault: &str| {
        ConvertError::malformed(format!("node {} {fault} {}", quoted(id), quoted(column)))
            .remedy("give --id an attribute that tells all nodes apart")
    };
    let new = take_column(contents, column, old.len());
    let (mut renamed, mut taken) = (HashMap::new(), HashSet::new());
    for (old, new) in old.iter().zip(new.iter().flat_map(Strings::iter)) {
        match renamed.insert(old, new) {
            _ if new.is_empty() => return Err(refuse(old, "has no")),
            Some(earlier) if earlier != new => return Err(refuse(old, "has more than one")),
            None if !taken.insert(new) => return Err(refuse(old, "is not the only one with its")),
            _ => {}
        }
    }
    if let Some(sink) = sink {
        edges.1.iter().for_each(|&(weight, is_entry)| sink.weight(weight, is_entry));
        let mut ends = edges.0.iter().map(|end| match new {
            Some(_) => renamed.get(end).copied().ok_or_else(|| refuse(end, "has no")),
            None => Ok(end),
        });
        while let Some((source, target)) = ends.next().zip(ends.next()) {
            sink.text(source?, target?)?;
        }
    }
    if let Some(new) = new {
        contents.ids = Ids::Text(new);
        contents.notes.push(format!("nodes are named by {}", quoted(column)));
    }
    Ok(())
}

/// Says so if the labels are numbers other than the ids, since a node table could then match the wrong nodes.
pub(super) fn note_numeric_labels(contents: &mut Contents) {
    let Some(labels) = &contents.labels else { return };
    if labels.iter().all(|label| label.parse::<i64>().is_ok()) && *labels != spelled(&contents.ids) {
        contents
            .notes
            .push("nodes are named by their ids; pass --id label to use the numbers in their labels".into());
    }
}

fn spelled(ids: &Ids) -> Strings {
    match ids {
        Ids::Integers(ids) => ids.iter().map(i64::to_string).collect(),
        Ids::Text(ids) => ids.clone(),
    }
}

/// Removes a column that can hold ids, and returns its cell, or empty text, for each row.
fn take_column(contents: &mut Contents, name: &str, row_count: usize) -> Option<Strings> {
    let Some(index) = contents.fields.iter().position(|field| field.name.eq_ignore_ascii_case(name)) else {
        return contents.labels.take_if(|_| name.eq_ignore_ascii_case("label"));
    };
    let cells = match &contents.fields[index].cells {
        Cells::Text(cells) => cells.clone(),
        Cells::Integers(cells) | Cells::Codes(cells) => cells.iter().map(i64::to_string).collect(),
        Cells::Reals(cells) => cells.iter().map(f64::to_string).collect(),
        Cells::Held | Cells::Tags(_) => return None,
    };
    Some(super::nodes::dense(&contents.fields.remove(index).rows, &cells, row_count))
}
