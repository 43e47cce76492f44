//! One JSON object as a flat list of keys and values, in the file's order.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::graphs::nodes::Declared;

/// Keys under which Cytoscape, Graphology, Neo4j and the JSON Graph Format keep the attributes.
const WRAPPERS: [&str; 4] = ["data", "attributes", "properties", "metadata"];
const LONGEST_KEY: usize = 1024;

/// A list gives an entry for each item, and a nested object keys such as `home.city`. A null gives none.
#[derive(Default)]
pub(super) struct Record {
    pub entries: Vec<Entry>,
    /// Whether it has Cytoscape's `data`, beside which everything only says how to draw it.
    pub has_data: bool,
}

pub(super) struct Entry {
    pub key: String,
    pub declared: Declared,
    pub text: String,
    pub is_wrapped: bool,
}

impl Record {
    pub(super) fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut record = Self::default();
        Value { record: &mut record, key: "", is_item: false }.deserialize(deserializer)?;
        Ok(record)
    }

    /// The value of a key as an id. NetworkX writes a tuple as a list.
    pub(super) fn id(&self, key: &str) -> Option<String> {
        let mut entries = self.entries.iter().filter(|entry| entry.key == key).peekable();
        match entries.peek()? {
            first if first.declared != Declared::Tags => Some(first.text.clone()),
            _ => Some(format!("({})", Vec::from_iter(entries.map(|entry| entry.text.as_str())).join(", "))),
        }
    }
}

struct Value<'r> {
    record: &'r mut Record,
    key: &'r str,
    is_item: bool,
}

impl Value<'_> {
    fn push<E>(self, declared: Declared, text: impl ToString) -> Result<(), E> {
        let declared = if self.is_item { Declared::Tags } else { declared };
        self.record.entries.push(Entry {
            key: self.key.to_owned(),
            declared,
            text: text.to_string(),
            is_wrapped: false,
        });
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Value<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if self.key.len() > LONGEST_KEY
            || self.record.entries.len() as u64 > crate::limits::ATTRIBUTES.max / 10
        {
            return Err(de::Error::custom(
                "a node or link is beyond the limit of 100,000 values and 1,024 bytes in a key",
            ));
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Value<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("any value")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(name) = map.next_key::<String>()? {
            let is_wrapper = self.key.is_empty() && WRAPPERS.contains(&name.as_str());
            let key = if self.key.is_empty() { name } else { format!("{}.{name}", self.key) };
            let first = self.record.entries.len();
            map.next_value_seed(Value { record: self.record, key: &key, is_item: self.is_item })?;
            for entry in self.record.entries[first..]
                .iter_mut()
                .filter(|entry| is_wrapper && entry.key.len() > key.len())
            {
                (entry.key, entry.is_wrapped) = (entry.key.split_off(key.len() + 1), true);
                self.record.has_data |= key == "data" && ["id", "source"].contains(&entry.key.as_str());
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(Value { record: self.record, key: self.key, is_item: true })?.is_some()
        {
        }
        Ok(())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.push(Declared::Text, text)
    }

    fn visit_bool<E: de::Error>(self, flag: bool) -> Result<(), E> {
        self.push(Declared::Boolean, flag)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<(), E> {
        self.push(Declared::Number, number)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<(), E> {
        self.push(Declared::Number, number)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<(), E> {
        self.push(Declared::Number, crate::field::spell_real(number))
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        Ok(())
    }
}
