//! JSON of the form `{"id": ["tag", ...], ...}`, where every distinct tag is a binary attribute.

use std::collections::HashMap;
use std::fmt;
use std::io::{self, BufRead, BufReader};

use acm_graph::Strings;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::metered::{Meter, Metered};
use super::{Cells, Contents, Edges, Field, Ids, damaged};
use crate::dictionary::natural_order;
use crate::error::{ConvertError, Result};
use crate::limits::{ATTRIBUTES, NODES};

pub(crate) const READER: super::Reader = super::Reader {
    name: "JSON",
    recognises: |head, _| recognises(head),
    naming: super::Naming::Fixed,
    read,
};

const SHAPE: &str = r#"JSON must give each node's tags, as in {"ann": ["jazz", "folk"], "bo": []}"#;

/// Whether `head` starts like a JSON object or like a list of objects.
pub(super) fn recognises(head: &[u8]) -> bool {
    // JSON with a comment or a Markdown fence should get JSON's error, not that of a table.
    let lines = head
        .split(|&byte| byte == b'\n')
        .skip_while(|line| line.starts_with(b"//") || line.starts_with(b"```"));
    let mut marks = lines.flatten().filter(|byte| !byte.is_ascii_whitespace());
    matches!((marks.next(), marks.next()), (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{')))
}

fn read(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    if edges.are_wanted() {
        return Err(ConvertError::options("this JSON has no lists of nodes and links, so it is no network")
            .remedy(
                "give the nodes' tags with --nodes, or pass --input-format node-link if the lists come late",
            ));
    }
    let meter = Meter::default();
    let mut table = Table {
        meter: &meter,
        ids: Strings::default(),
        fields: Vec::new(),
        by_tag: HashMap::new(),
        refusal: None,
    };
    let mut json = serde_json::Deserializer::from_reader(BufReader::new(Metered { input, meter: &meter }));
    if let Err(error) = json.deserialize_map(&mut table).and_then(|()| json.end()) {
        let line = if error.is_io() { meter.line() } else { error.line() as u64 };
        return Err(table.refusal.unwrap_or_else(|| explain(error, SHAPE)).at_line(line));
    }
    // In the order that the same tags have when a cell lists them.
    table.fields.sort_by(|a, b| natural_order(&a.name, &b.name));
    Ok(Contents::new(Ids::Text(table.ids), table.fields, Vec::new()))
}

/// `shape` says what was expected.
pub(super) fn explain(error: serde_json::Error, shape: &str) -> ConvertError {
    const SHOWN_CHARS: usize = 160;
    if error.is_io() {
        return io::Error::from(error).into();
    }
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let cause = format!("column {}: {}", error.column(), cause.chars().take(SHOWN_CHARS).collect::<String>());
    if error.is_eof() { damaged(cause) } else { ConvertError::malformed(cause).remedy(shape) }
}

struct Table<'m> {
    meter: &'m Meter,
    ids: Strings,
    fields: Vec<Field>,
    by_tag: HashMap<String, usize>,
    /// A limit that was passed, which serde's errors cannot carry.
    refusal: Option<ConvertError>,
}

impl Table<'_> {
    fn within<E: de::Error>(&mut self, checked: Result<usize>) -> Result<usize, E> {
        checked.map_err(|error| E::custom(self.refusal.insert(error)))
    }

    /// Gives a tag to the last node.
    fn hold<E: de::Error>(&mut self, tag: &str) -> Result<(), E> {
        let (tag, row) = (tag.trim(), self.ids.len() as u32 - 1);
        if tag.is_empty() {
            return Ok(());
        }
        let index = match self.by_tag.get(tag) {
            Some(&index) => index,
            None => {
                let index = self.within(ATTRIBUTES.check(self.fields.len() as u64 + 1))? - 1;
                self.by_tag.insert(tag.to_owned(), index);
                self.fields.push(Field { name: tag.to_owned(), rows: Vec::new(), cells: Cells::Held });
                index
            }
        };
        let rows = &mut self.fields[index].rows;
        if rows.last() != Some(&row) {
            rows.push(row);
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for &mut Table<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object whose keys are node ids")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut nodes: A) -> Result<(), A::Error> {
        while let Some(id) = nodes.next_key::<String>()? {
            self.within(NODES.check(self.ids.len() as u64 + 1))?;
            self.ids.push(&id);
            nodes.next_value_seed(Tags { table: self, is_item: false })?;
        }
        Ok(())
    }
}

/// A node's list, or one item of it. A lone tag counts as a list of one, and `null` as none.
struct Tags<'t, 'm> {
    table: &'t mut Table<'m>,
    is_item: bool,
}

impl<'de> DeserializeSeed<'de> for Tags<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.table.meter.start_token();
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Tags<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if self.is_item { "text or a whole number as a tag" } else { "a list of tags" })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        if self.is_item {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        }
        while items.next_element_seed(Tags { table: self.table, is_item: true })?.is_some() {}
        Ok(())
    }

    fn visit_str<E: de::Error>(self, tag: &str) -> Result<(), E> {
        self.table.hold(tag)
    }

    fn visit_u64<E: de::Error>(self, tag: u64) -> Result<(), E> {
        self.table.hold(&tag.to_string())
    }

    fn visit_i64<E: de::Error>(self, tag: i64) -> Result<(), E> {
        self.table.hold(&tag.to_string())
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        Ok(())
    }
}
