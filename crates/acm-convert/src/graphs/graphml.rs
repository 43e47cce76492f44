//! GraphML (graphml.graphdrawing.org), with the labels of yEd's extension.

use std::collections::HashMap;
use std::io::BufRead;

use super::nodes::{Declared, Nodes};
use super::xml::{Element, Xml};
use super::{Contents, Edges};
use crate::error::Result;
use crate::limits::ATTRIBUTES;

/// It takes any XML, so as to explain that the rest is not a network.
pub(crate) const READER: super::Reader = super::Reader {
    name: "GraphML",
    recognises: |head, _| super::xml::root_name(head).is_some(),
    naming: super::Naming::Replaceable,
    read,
};

/// Gephi exports a node's position, size and colour as attributes with these ids.
const GEPHI_DRAWING: [&str; 7] = ["x", "y", "size", "r", "g", "b", "z"];

struct Reader<'a, 's> {
    edges: &'a mut Edges<'s>,
    nodes: Nodes,
    /// The column of each key that nodes may use; `None` where the data is not an attribute.
    node_keys: HashMap<String, Option<usize>>,
    /// The attribute name of each key that edges may use.
    edge_keys: HashMap<String, Option<String>>,
    default_weight: Option<String>,
    hyperedges: u64,
    /// Pointers to graphs in other files.
    locators: u64,
}

fn read(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    let mut reader = Reader {
        edges,
        nodes: Nodes::default(),
        node_keys: HashMap::new(),
        edge_keys: HashMap::new(),
        default_weight: None,
        hyperedges: 0,
        locators: 0,
    };
    let mut graphs = 0u64;
    Xml::parse(input, "graphml", |xml| {
        while let Some(element) = xml.child()? {
            graphs += u64::from(element.name() == "graph");
            match element.name() {
                "key" => reader.key(xml, &element)?,
                "graph" if graphs == 1 => reader.graph(xml)?,
                _ => xml.skip()?,
            }
        }
        Ok(())
    })?;

    let mut notes = Vec::new();
    if graphs > 1 {
        notes.push(format!("only the first of its {graphs} graphs is read"));
    }
    if reader.hyperedges > 0 {
        notes.push(format!("hyperedges are ignored: {}", reader.hyperedges));
    }
    if reader.locators > 0 {
        notes.push(format!(
            "graphs in other files, to which a <locator> points, are not read: {}",
            reader.locators
        ));
    }
    if GEPHI_DRAWING[..6].iter().all(|&id| reader.node_keys.contains_key(id)) {
        reader.nodes.columns.discard(GEPHI_DRAWING);
        notes.push("Gephi's positions, sizes and colours (x, y, size, r, g, b) are ignored".into());
    }
    reader.nodes.finish(notes)
}

impl Reader<'_, '_> {
    fn key(&mut self, xml: &mut Xml, key: &Element) -> Result<()> {
        ATTRIBUTES.check(self.node_keys.len() as u64 + 1)?;
        let id = key.required("id")?;
        let domain = key.attribute("for")?.unwrap_or("all".into());
        let name = key.attribute("attr.name")?.filter(|name| !name.trim().is_empty());
        let name = name.as_deref().unwrap_or(&id).trim();
        let is_drawing = key.attribute("yfiles.type")?.or(key.attribute("y:attr.uri")?).is_some();

        let mut column = None;
        if matches!(&*domain, "node" | "all") && !is_drawing {
            let declared = Declared::from_xml(&key.attribute("attr.type")?.unwrap_or_default());
            self.nodes.columns.is_from_igraph |= id.strip_prefix("v_") == Some(name);
            column = Some(self.nodes.columns.declare(name, declared)?);
        }
        // Gephi's samples give one id to a key for nodes and a key for edges.
        let known = self.node_keys.entry(id.to_string()).or_default();
        *known = column.or(*known);
        let is_for_edges = matches!(&*domain, "edge" | "all");
        if is_for_edges {
            self.edge_keys.insert(id.to_string(), (!is_drawing).then(|| name.to_owned()));
        }
        while let Some(child) = xml.child()? {
            let is_weight = is_for_edges && self.edges.is_weight(name);
            if child.name() != "default" || (column.is_none() && !is_weight) {
                xml.skip()?;
                continue;
            }
            let default = xml.text()?;
            if is_weight {
                self.default_weight = Some(default.clone());
            }
            if let Some(column) = column {
                self.nodes.columns.set_default(column, vec![default]);
            }
        }
        Ok(())
    }

    /// A nested graph adds its nodes and edges to the one network.
    fn graph(&mut self, xml: &mut Xml) -> Result<()> {
        while let Some(element) = xml.child()? {
            match element.name() {
                "node" => self.node(xml, &element)?,
                "edge" => self.edge(xml, &element)?,
                "key" => self.key(xml, &element)?,
                name => {
                    self.hyperedges += u64::from(name == "hyperedge");
                    self.locators += u64::from(name == "locator");
                    xml.skip()?;
                }
            }
        }
        Ok(())
    }

    fn node(&mut self, xml: &mut Xml, node: &Element) -> Result<()> {
        let row = self.nodes.add(&node.required("id")?, xml.line())?;
        while let Some(element) = xml.child()? {
            match element.name() {
                "data" => self.node_data(xml, row, &element.required("key")?)?,
                "graph" => self.graph(xml)?,
                name => {
                    self.locators += u64::from(name == "locator");
                    xml.skip()?;
                }
            }
        }
        Ok(())
    }

    fn node_data(&mut self, xml: &mut Xml, row: u32, key: &str) -> Result<()> {
        let (mut value, mut is_markup) = (String::new(), false);
        while let Some(element) = xml.advance(Some(&mut value))? {
            is_markup = true;
            self.find_drawn_label(xml, row, &element)?;
        }
        let column = match self.node_keys.get(key) {
            _ if is_markup => None,
            Some(&column) => column,
            // Neo4j leaves its keys undeclared.
            None => Some(self.nodes.columns.declare(key, Declared::Text)?),
        };
        column.into_iter().for_each(|column| self.nodes.columns.set(row, column, &value));
        Ok(())
    }

    /// Searches yEd's description of a node's shape for the first text on it.
    fn find_drawn_label(&mut self, xml: &mut Xml, row: u32, element: &Element) -> Result<()> {
        if matches!(element.name(), "NodeLabel" | "Label.Text") {
            self.nodes.columns.set_label(row, &xml.text()?);
            return Ok(());
        }
        while let Some(child) = xml.child()? {
            self.find_drawn_label(xml, row, &child)?;
        }
        Ok(())
    }

    fn edge(&mut self, xml: &mut Xml, edge: &Element) -> Result<()> {
        let (source, target, line) = (edge.required("source")?, edge.required("target")?, xml.line());
        let mut weight = None;
        while let Some(element) = xml.child()? {
            if element.name() == "graph" {
                self.graph(xml)?;
                continue;
            }
            if let Some(key) = element.attribute("key")?
                && let Some(name) = self.edge_keys.get(&*key).map_or(Some(&*key), Option::as_deref)
                && self.edges.keeps(name)
            {
                weight = Some(xml.text()?);
                continue;
            }
            xml.skip()?;
        }
        self.edges
            .weigh(weight.as_deref().or(self.default_weight.as_deref()))
            .map_err(|error| error.at_line(line))?;
        self.edges.named(&source, &target)
    }
}
