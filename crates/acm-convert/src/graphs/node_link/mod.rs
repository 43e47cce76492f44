//! JSON with lists of nodes and links, as NetworkX, D3, Cytoscape, Graphology and vis.js write it.

mod lenient;
mod record;
mod walk;

use std::collections::HashSet;
use std::io::BufRead;

use acm_graph::Strings;

use self::record::Record;
use self::walk::{Role, walk};
use super::nodes::{Columns, Declared};
use super::{Contents, Edges, Ids, Naming, Reader, json, malformed};
use crate::error::{ConvertError, Result};
use crate::limits::NODES;
use crate::wording::Mentions;

pub(crate) const READER: Reader =
    Reader { name: "node-link JSON", recognises, naming: Naming::Replaceable, read };

const END_KEYS: [[&str; 2]; 5] =
    [["source", "target"], ["from", "to"], ["src", "dst"], ["start", "end"], ["sourceID", "targetID"]];
const ID_KEYS: [&str; 3] = ["id", "key", ""];
/// What D3's simulation adds to a node, and Cytoscape to its data.
const D3_STATE: [&str; 7] = ["index", "x", "y", "vx", "vy", "fx", "fy"];
const CYTOSCAPE_STATE: [&str; 4] = ["SUID", "selected", "shared_name", "id_original"];

/// A list of objects, or an object with such a list under a telling key. Lists of tags hold no objects.
fn recognises(head: &[u8], _: bool) -> bool {
    let marks: Vec<u8> = head.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let has = |text: String| memchr::memmem::find(&marks, text.as_bytes()).is_some();
    let has_list = |key: &str| {
        has(format!("\"{key}\":[{{")) || has(format!("\"{key}\":{{")) || has(format!("\"{key}\":[["))
    };
    let is_bare = has("\"nodes\":[".into()) && (has("\"links\":[".into()) || has("\"edges\":[".into()));
    json::recognises(head)
        && (marks.starts_with(b"[{")
            || is_bare
            || ["nodes", "vertices", "links", "edges", "elements"].into_iter().any(has_list))
}

#[derive(Default)]
struct Graph {
    /// Empty for a node without one.
    ids: Strings,
    names: Strings,
    columns: Columns,
    /// Each link's source and then its target, held since the nodes may come later.
    ends: Strings,
    /// Whether each link's source is a place among the nodes, as in a list of neighbours.
    is_adjacency: bool,
    has_named_ends: bool,
    vectors: Mentions,
}

fn read(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    let mut graph = Graph::default();
    walk(input, |role, record| match role {
        Role::Node(id) => graph.node(id, &record),
        Role::Link => graph.link(&record, edges),
        Role::Either if ends(&record).is_some() => graph.link(&record, edges),
        // NetworkX once wrote a graph's own attributes as a list of pairs.
        Role::Either if record.entries.iter().all(|entry| entry.key.is_empty()) => Ok(()),
        Role::Either => graph.node(None, &record),
        Role::Neighbor(place) => {
            graph.is_adjacency = true;
            graph.ends.push(&place.to_string());
            graph.ends.push(&record.id("id").ok_or_else(|| malformed("this neighbour has no \"id\""))?);
            edges.may_mirror = true;
            let weight = record.entries.iter().find(|entry| entry.key != "id" && edges.keeps(&entry.key));
            edges.weigh(weight.map(|entry| entry.text.as_str()))
        }
    })?;
    graph.finish(edges)
}

/// The keys of a link's ends, and their values. D3 puts the nodes themselves there once it has run.
fn ends(record: &Record) -> Option<([&'static str; 2], [String; 2])> {
    let end = |key: &str| {
        record
            .id(key)
            .or_else(|| ["id", "index"].into_iter().find_map(|inner| record.id(&format!("{key}.{inner}"))))
    };
    END_KEYS.into_iter().find_map(|keys| Some((keys, [end(keys[0])?, end(keys[1])?])))
}

impl Graph {
    fn node(&mut self, id: Option<String>, record: &Record) -> Result<()> {
        let row = NODES.check(self.ids.len() as u64 + 1)? as u32 - 1;
        let keyed = ID_KEYS.into_iter().find_map(|key| Some((key, record.id(key)?)));
        let (id_key, id) = id.map(|id| ("id", id)).or(keyed).unwrap_or_default();
        self.ids.push(&id);
        self.names.push(&record.id("name").or_else(|| record.id("label")).unwrap_or_default());
        let has = |key: &str| record.entries.iter().any(|entry| entry.key == key);
        let state: &[&str] = if has("vx") {
            &D3_STATE
        } else if has("SUID") {
            &CYTOSCAPE_STATE
        } else {
            &[]
        };
        // NetworkX's `cytoscape_data` repeats the node as its value.
        let is_echo = |key: &str, text: &str| record.has_data && key == "value" && text == id;
        for list in record.entries.chunk_by(|a, b| a.key == b.key) {
            let (key, first) = (list[0].key.as_str(), &list[0]);
            if key == id_key
                || key.is_empty()
                || state.contains(&key)
                || (record.has_data && !first.is_wrapped)
                || is_echo(key, &first.text)
            {
                continue;
            }
            if first.declared == Declared::Tags
                && list.iter().any(|item| item.text.parse::<f64>().is_ok_and(|number| number.fract() != 0.0))
            {
                self.vectors.add(key);
                continue;
            }
            let column = self.columns.declare(key, first.declared)?;
            list.iter().for_each(|item| self.columns.set(row, column, &item.text));
        }
        Ok(())
    }

    fn link(&mut self, record: &Record, edges: &mut Edges) -> Result<()> {
        let pair = || match &record.entries[..] {
            [source, target, ..] if source.key.is_empty() && target.key.is_empty() => {
                Some((["", ""], [source.text.clone(), target.text.clone()]))
            }
            _ => None,
        };
        let (keys, ids) = ends(record)
            .or_else(pair)
            .filter(|(_, ids)| !ids.contains(&String::new()))
            .ok_or_else(|| malformed("this link has no \"source\" and \"target\""))?;
        ids.iter().for_each(|id| self.ends.push(id));
        // A bare list has its weight in third place.
        let mut weight = record.entries.get(2).filter(|entry| entry.key.is_empty());
        for entry in &record.entries {
            let key = entry.key.split('.').next().unwrap_or_default();
            if keys.contains(&entry.key.as_str()) {
                self.has_named_ends |= entry.declared == Declared::Text;
            } else if !keys.contains(&key) && (entry.is_wrapped || !record.has_data) && edges.keeps(key) {
                weight = Some(entry);
            }
        }
        edges.weigh(weight.map(|entry| entry.text.as_str()))
    }

    fn finish(mut self, edges: &mut Edges) -> Result<Contents> {
        let count = self.ids.len();
        if count == 0 && self.ends.is_empty() {
            return Err(ConvertError::malformed("this JSON has neither nodes nor links")
                .remedy("give the nodes' tags with --nodes"));
        }
        let place = |end: &str| end.parse::<usize>().ok().filter(|&place| place < count);
        let are_places = !self.has_named_ends && self.ends.iter().all(|end| place(end).is_some());
        let mut notes = Vec::from_iter(self.vectors.note("lists of fractions are ignored"));
        let nameless = self.ids.iter().position(str::is_empty);
        if let Some(nameless) = nameless {
            let is_named = self.names.iter().all(|name| !name.is_empty());
            if self.ids.iter().any(|id| !id.is_empty()) || !(are_places || is_named) {
                return Err(malformed(format!("node {} of the list has no \"id\"", nameless + 1)));
            }
            if is_named && (!are_places || self.ends.is_empty()) {
                self.ids = std::mem::take(&mut self.names);
            } else {
                self.ids = (0..count).map(|place| place.to_string()).collect();
            }
        }
        // In D3 before version 4 and NetworkX before 2, links count the nodes, whatever their ids.
        let ids: HashSet<&str> = self.ids.iter().collect();
        let by_place = are_places
            && !self.is_adjacency
            && self.ends.iter().any(|end| !ids.contains(end))
            && (self.ends.iter().all(|end| !ids.contains(end))
                || self.ends.iter().filter(|end| !ids.contains(end)).all(|end| end == "0"));
        notes.extend(
            by_place.then(|| "its links give the nodes' places in their list, counted from 0".to_owned()),
        );
        let id = |end, is_place: bool| {
            place(end).filter(|_| is_place).and_then(|place| self.ids.get(place)).unwrap_or(end)
        };
        let mut ends = self.ends.iter();
        while let Some((source, target)) = ends.next().zip(ends.next()) {
            edges.named(id(source, by_place || self.is_adjacency), id(target, by_place))?;
        }
        drop(ends);
        self.columns.discard(self.vectors.names());
        self.columns.finish(Ids::Text(self.ids), count, notes)
    }
}
