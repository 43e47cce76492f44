//! The graph's attributes as GraphML keys that Gephi and Cytoscape import without loss.

use std::collections::HashSet;

use acm_graph::Kind;

use crate::Report;
use crate::text::{counted, listed};

/// The keys that describe the result, with their types.
pub(super) const OWN_KEYS: [(&str, &str); 5] = [
    ("label", "string"),
    ("community", "int"),
    ("community_part", "int"),
    ("communities", "string"),
    ("outlier_of", "string"),
];
/// Gephi's `ImporterGraphML` makes these a node's label, place, size or colour instead of a column.
const TAKEN_BY_GEPHI: &[&str] = &["d3", "x", "y", "z", "xpos", "ypos", "size", "color", "r", "g", "b"];
/// Cytoscape's own columns. It keeps the node's id in `name`.
const TAKEN_BY_CYTOSCAPE: &[&str] = &["name", "shared name", "suid", "selected"];
/// igraph keeps the node's id here.
const TAKEN_BY_IGRAPH: &[&str] = &["id"];

/// Cytoscape ignores a key's default, so `false` is written out: for this many binary attributes, or for
/// as many as fill this many cells. Thousands of sparse tags would otherwise make up the whole file.
const LEAST_SPELLED_OUT: usize = 64;
const SPELLED_OUT_CELLS: usize = 1 << 20;
const RENAMINGS_TOLD: usize = 5;

/// Each attribute's name in the file. One that is taken gets trailing underscores.
pub(super) fn names(report: &Report) -> Vec<String> {
    // Importers trim names, and Cytoscape's columns ignore letter case.
    let folded = |name: &str| name.trim().to_lowercase();
    let reserved = [&OWN_KEYS.map(|(name, _)| name), TAKEN_BY_GEPHI, TAKEN_BY_CYTOSCAPE, TAKEN_BY_IGRAPH];
    let mut taken: HashSet<String> = reserved.concat().into_iter().map(folded).collect();
    let mut names: Vec<String> = report.graph.attributes().map(|one| one.name.to_owned()).collect();
    let clashing: Vec<&mut String> = names.iter_mut().filter(|name| !taken.insert(folded(name))).collect();
    for name in clashing {
        while !taken.insert(folded(name)) {
            name.push('_');
        }
    }
    names
}

/// The binary attributes whose `false` is written out, ascending, and how many others there are.
/// Those that communities share are taken first.
pub(super) fn spelled_out(report: &Report) -> (Vec<u32>, usize) {
    let shared: HashSet<u32> =
        report.communities().iter().flat_map(|one| &one.shared).map(|shared| shared.attribute).collect();
    let binary = report.graph.attributes().filter(|attribute| attribute.kind() == Kind::Binary);
    let mut chosen: Vec<u32> = binary.map(|attribute| attribute.index).collect();
    let room = LEAST_SPELLED_OUT.max(SPELLED_OUT_CELLS / report.graph.node_count().max(1));
    let others = chosen.len().saturating_sub(room);
    chosen.sort_by_key(|index| !shared.contains(index));
    chosen.truncate(room);
    chosen.sort_unstable();
    (chosen, others)
}

/// Where the file differs from what a reader would assume.
pub(crate) fn cautions(report: &Report) -> Vec<String> {
    let pairs = report.graph.attributes().map(|attribute| attribute.name).zip(names(report));
    let mut renamed: Vec<String> =
        pairs.filter(|(old, new)| old != new).map(|(old, new)| format!("{old:?} is {new:?}")).collect();
    if renamed.len() > RENAMINGS_TOLD + 1 {
        let others = renamed.drain(RENAMINGS_TOLD..).count();
        renamed.push(format!("{others} more are renamed likewise"));
    }
    let mut cautions = Vec::new();
    if !renamed.is_empty() {
        cautions.push(format!("in the GraphML {}, so that no importer drops a column", listed(renamed)));
    }
    if let (_, others @ 1..) = spelled_out(report) {
        cautions.push(format!(
            "to keep the GraphML small, false is left to the default for {}; Cytoscape shows it as blank",
            counted(others as u64, "binary attribute", "binary attributes")
        ));
    }
    cautions
}
