//! GraphML: the network with its attributes and each node's communities.

mod keys;

use std::io::{self, Write};

use acm_graph::{Attribute, Graph, Kind, NodeName, Value};
use acm_miner::Community;

pub(crate) use self::keys::cautions;
use crate::chunks::write_in_order;
use crate::memberships::Memberships;
use crate::text::exportable;
use crate::{Report, describe};

const NODES_PER_PIECE: usize = 64;

const PROLOGUE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://graphml.graphdrawing.org/xmlns http://graphml.graphdrawing.org/xmlns/1.0/graphml.xsd">
"#;

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let export = Export::new(report);
    let node_count = report.graph.node_count();
    let pieces = node_count.div_ceil(NODES_PER_PIECE);
    let nodes_of = |piece: usize| {
        let nodes = piece * NODES_PER_PIECE..node_count.min((piece + 1) * NODES_PER_PIECE);
        nodes.map(|node| node as u32).filter(|&node| export.includes(node))
    };
    out.write_all(PROLOGUE.as_bytes())?;
    write_keys(report, out)?;
    writeln!(out, r#"  <graph id="G" edgedefault="undirected">"#)?;
    writeln!(out, "    <desc>{}</desc>", escape(&describe::headline(report)))?;
    write_in_order(out, pieces, |piece, out| {
        nodes_of(piece).try_for_each(|node| export.write_node(node, out))
    })?;
    write_in_order(out, pieces, |piece, out| {
        nodes_of(piece).try_for_each(|node| export.write_edges(node, out))
    })?;
    writeln!(out, "  </graph>\n</graphml>")
}

fn write_keys(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for (name, value_type) in keys::OWN_KEYS {
        writeln!(out, r#"  <key id="{name}" for="node" attr.name="{name}" attr.type="{value_type}"/>"#)?;
    }
    if report.graph.weights().is_some() {
        writeln!(out, r#"  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>"#)?;
    }
    for (attribute, name) in report.graph.attributes().zip(keys::names(report)) {
        let (value_type, end) = match attribute.kind() {
            Kind::Numerical => ("double", "/>"),
            Kind::Categorical => ("string", "/>"),
            Kind::Binary => ("boolean", "><default>false</default></key>"),
        };
        let (index, name) = (attribute.index, escape(&name));
        writeln!(out, r#"  <key id="a{index}" for="node" attr.name="{name}" attr.type="{value_type}"{end}"#)?;
    }
    Ok(())
}

struct Export<'a> {
    graph: &'a Graph,
    /// The binary attributes are left out: a node lists those it holds.
    columns: Vec<Attribute<'a>>,
    /// The binary attributes that a node also lists if it lacks them.
    spelled_out: Vec<u32>,
    communities: &'a [Community],
    members: Memberships,
    outliers: Memberships,
    members_only: bool,
}

impl<'a> Export<'a> {
    fn new(report: &Report<'a>) -> Self {
        Self {
            graph: report.graph,
            columns: report.graph.attributes().filter(|attribute| attribute.kind() != Kind::Binary).collect(),
            spelled_out: keys::spelled_out(report).0,
            communities: report.communities(),
            members: Memberships::new(report, |community| &community.nodes),
            outliers: Memberships::new(report, |community| &community.outliers),
            members_only: report.members_only,
        }
    }

    fn includes(&self, node: u32) -> bool {
        !self.members_only || !self.members.of(node).is_empty() || !self.outliers.of(node).is_empty()
    }

    fn id(&self, node: u32) -> String {
        match self.graph.name(node) {
            NodeName::Integer(id) => id.to_string(),
            NodeName::Text(id) => escape(id),
        }
    }

    fn write_node(&self, node: u32, out: &mut Vec<u8>) -> io::Result<()> {
        let id = self.id(node);
        let label = self.graph.label(node).map_or_else(|| id.clone(), escape);
        write!(out, r#"    <node id="{id}"><data key="label">{label}</data>"#)?;
        let best = self.members.of(node).first().map(|&index| index as usize);
        // In tree order, the first of a community's parts that holds the node comes next in the node's list.
        let part = self.members.of(node).iter().map(|&index| index as usize).reduce(|deepest, next| {
            if self.communities[next].parent == Some(deepest) { next } else { deepest }
        });
        for (key, index) in [("community", best), ("community_part", part)] {
            write!(out, r#"<data key="{key}">{}</data>"#, index.map_or(0, |index| index + 1))?;
        }
        for (key, lists) in [("communities", &self.members), ("outlier_of", &self.outliers)] {
            let numbers: Vec<String> = lists.of(node).iter().map(|index| (index + 1).to_string()).collect();
            if !numbers.is_empty() {
                write!(out, r#"<data key="{key}">{}</data>"#, numbers.join("|"))?;
            }
        }
        for attribute in &self.columns {
            let index = attribute.index;
            match attribute.value(node) {
                Value::Number(number) => write!(out, r#"<data key="a{index}">{number:?}</data>"#)?,
                Value::Label(label) => write!(out, r#"<data key="a{index}">{}</data>"#, escape(label))?,
                Value::Missing | Value::Held(_) => {}
            }
        }
        let (tags, mut held) = (self.graph.tags(), Vec::new());
        tags.for_each(node, |tag| held.push(tags.attributes()[tag as usize]));
        held.iter().try_for_each(|index| write!(out, r#"<data key="a{index}">true</data>"#))?;
        held.sort_unstable();
        let mut lacked = self.spelled_out.iter().filter(|index| held.binary_search(index).is_err());
        lacked.try_for_each(|index| write!(out, r#"<data key="a{index}">false</data>"#))?;
        writeln!(out, "</node>")
    }

    fn write_edges(&self, node: u32, out: &mut Vec<u8>) -> io::Result<()> {
        let source = self.id(node);
        let (neighbors, weights) =
            (self.graph.neighbors(node), self.graph.neighbor_weights(node).zip(self.graph.weight_scale()));
        for (place, &other) in neighbors.iter().enumerate() {
            if other > node && self.includes(other) {
                write!(out, r#"    <edge source="{source}" target="{}""#, self.id(other))?;
                match &weights {
                    Some((weights, scale)) => writeln!(
                        out,
                        r#"><data key="weight">{:?}</data></edge>"#,
                        scale.original(weights[place])
                    ),
                    None => writeln!(out, "/>"),
                }?;
            }
        }
        Ok(())
    }
}

/// Text that is safe in an element and in a quoted XML attribute.
fn escape(text: &str) -> String {
    // Parsers would turn a literal tab or newline in an attribute into a space.
    quick_xml::escape::escape(exportable(text)).replace('\t', "&#9;").replace('\n', "&#10;")
}
