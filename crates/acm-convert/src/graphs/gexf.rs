//! GEXF 1.0 to 1.3 (gexf.net). A dynamic graph is read as the union of all its times.

use std::collections::HashMap;
use std::io::BufRead;

use super::nodes::{Declared, Nodes};
use super::xml::{Element, Xml};
use super::{Contents, Edges};
use crate::error::Result;
use crate::limits::ATTRIBUTES;
use crate::wording::Mentions;

pub(crate) const READER: super::Reader = super::Reader {
    name: "GEXF",
    recognises: |head, _| super::xml::root_name(head).is_some_and(|root| root == "gexf"),
    naming: super::Naming::Replaceable,
    read,
};

/// What becomes of the values of a node attribute.
#[derive(Clone, Copy)]
enum Use {
    Value(usize),
    List(usize),
    Ignored,
}

struct Reader<'a, 's> {
    edges: &'a mut Edges<'s>,
    nodes: Nodes,
    node_attributes: HashMap<String, Use>,
    edge_titles: HashMap<String, String>,
    default_weight: Option<String>,
    ignored_lists: Mentions,
    is_dynamic: bool,
}

fn read(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    let mut reader = Reader {
        edges,
        nodes: Nodes::default(),
        node_attributes: HashMap::new(),
        edge_titles: HashMap::new(),
        default_weight: None,
        ignored_lists: Mentions::default(),
        is_dynamic: false,
    };
    Xml::parse(input, "gexf", |xml| reader.children(xml, None))?;
    let mut notes = Vec::from_iter(reader.ignored_lists.note("lists of fractions or flags are ignored"));
    if reader.is_dynamic {
        notes.push("times are ignored: every node and edge that ever exists is kept".into());
    }
    reader.nodes.finish(notes)
}

impl Reader<'_, '_> {
    /// Reads what the current element holds, inside the node at `row` if any. Nodes can hold nodes and edges.
    fn children(&mut self, xml: &mut Xml, row: Option<u32>) -> Result<()> {
        while let Some(element) = xml.child()? {
            match (element.name(), row) {
                ("graph", _) => {
                    self.is_dynamic |= element.attribute("mode")?.is_some_and(|mode| mode == "dynamic");
                    self.children(xml, None)?;
                }
                ("nodes" | "edges", _) => self.children(xml, None)?,
                ("attributes", _) => self.attributes(xml, &element)?,
                ("node", _) => self.node(xml, &element)?,
                ("edge", _) => self.edge(xml, &element)?,
                ("attvalues", Some(_)) => self.children(xml, row)?,
                ("attvalue", Some(row)) => {
                    self.node_value(row, &element)?;
                    xml.skip()?;
                }
                _ => xml.skip()?,
            }
        }
        Ok(())
    }

    fn attributes(&mut self, xml: &mut Xml, attributes: &Element) -> Result<()> {
        let class = attributes.attribute("class")?.unwrap_or("node".into()).to_ascii_lowercase();
        while let Some(element) = xml.child()? {
            if element.name() != "attribute" {
                xml.skip()?;
                continue;
            }
            ATTRIBUTES.check((self.node_attributes.len() + self.edge_titles.len()) as u64 + 1)?;
            let id = element.required("id")?;
            let title = element.attribute("title")?.filter(|title| !title.trim().is_empty());
            let title = title.as_deref().unwrap_or(&id).trim();
            let mut usage = Use::Ignored;
            if class == "node" {
                usage = self.declare(title, &element.attribute("type")?.unwrap_or_default())?;
                self.node_attributes.insert(id.to_string(), usage);
            } else {
                self.edge_titles.insert(id.to_string(), title.to_owned());
            }
            while let Some(child) = xml.child()? {
                match (child.name(), usage) {
                    ("default", Use::Value(column)) => {
                        self.nodes.columns.set_default(column, vec![xml.text()?])
                    }
                    ("default", Use::List(column)) => {
                        self.nodes.columns.set_default(column, items(&xml.text()?))
                    }
                    ("default", _) if class != "node" && self.edges.is_weight(title) => {
                        self.default_weight = Some(xml.text()?)
                    }
                    _ => xml.skip()?,
                }
            }
        }
        Ok(())
    }

    fn declare(&mut self, title: &str, kind: &str) -> Result<Use> {
        Ok(match kind.to_ascii_lowercase().strip_prefix("list") {
            None => Use::Value(self.nodes.columns.declare(title, Declared::from_xml(kind))?),
            Some("float" | "double" | "bigdecimal" | "boolean") => {
                self.ignored_lists.add(title);
                Use::Ignored
            }
            Some(_) => Use::List(self.nodes.columns.declare(title, Declared::Tags)?),
        })
    }

    fn node(&mut self, xml: &mut Xml, node: &Element) -> Result<()> {
        let row = self.nodes.add(&node.required("id")?, xml.line())?;
        if let Some(label) = node.attribute("label")? {
            self.nodes.columns.set_label(row, &label);
        }
        self.children(xml, Some(row))
    }

    fn node_value(&mut self, row: u32, element: &Element) -> Result<()> {
        let id = attribute_id(element)?;
        let usage = match self.node_attributes.get(&*id) {
            Some(&usage) => usage,
            None => Use::Value(self.nodes.columns.declare(&id, Declared::Text)?),
        };
        let value = element.attribute("value")?.unwrap_or_default();
        match usage {
            Use::Value(column) => self.nodes.columns.set(row, column, &value),
            Use::List(column) => {
                items(&value).iter().for_each(|item| self.nodes.columns.set(row, column, item))
            }
            Use::Ignored => {}
        }
        Ok(())
    }

    fn edge(&mut self, xml: &mut Xml, edge: &Element) -> Result<()> {
        let (source, target, line) = (edge.required("source")?, edge.required("target")?, xml.line());
        let mut weight = edge.attribute("weight")?.filter(|_| self.edges.keeps("weight")).map(Into::into);
        self.edge_values(xml, &mut weight)?;
        // The format's own weight is 1 where it is left out.
        let default = self.default_weight.as_deref().or(self.edges.is_weight("weight").then_some("1"));
        self.edges.weigh(weight.as_deref().or(default)).map_err(|error| error.at_line(line))?;
        self.edges.named(&source, &target)
    }

    fn edge_values(&mut self, xml: &mut Xml, weight: &mut Option<String>) -> Result<()> {
        while let Some(element) = xml.child()? {
            if element.name() == "attvalue" {
                let id = attribute_id(&element)?;
                if self.edges.keeps(self.edge_titles.get(&*id).map_or(&id, String::as_str)) {
                    *weight = element.attribute("value")?.map(Into::into);
                }
            }
            self.edge_values(xml, weight)?;
        }
        Ok(())
    }
}

/// Which attribute an `<attvalue>` is for. GEXF 1.0 says so with `id`.
fn attribute_id(element: &Element) -> Result<std::borrow::Cow<'_, str>> {
    element.required("for").or_else(|error| element.attribute("id")?.ok_or(error))
}

/// The items of `[a, 'b, c']` (GEXF 1.3), or of `a|b`, `a;b` or `a,b` (earlier). An empty list has one empty item.
fn items(list: &str) -> Vec<String> {
    let Some(inner) = list.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
        let separator = ['|', ';'].into_iter().find(|&separator| list.contains(separator)).unwrap_or(',');
        return list.split(separator).map(str::to_owned).collect();
    };
    let (mut items, mut item, mut quote) = (Vec::new(), String::new(), None);
    let mut characters = inner.chars();
    while let Some(character) = characters.next() {
        match (character, quote) {
            ('\\', Some(_)) => item.extend(characters.next()),
            (_, Some(open)) if character == open => quote = None,
            ('"' | '\'', None) if item.is_empty() => quote = Some(character),
            (',', None) => items.push(std::mem::take(&mut item)),
            (_, None) if item.is_empty() && character.is_whitespace() => {}
            _ => item.push(character),
        }
    }
    items.push(item);
    items
}
