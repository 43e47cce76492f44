//! Walks a JSON document to its lists of nodes and links, and hands over one record at a time.

use std::fmt;
use std::io::{BufRead, BufReader};

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::lenient::Lenient;
use super::record::Record;
use crate::error::{ConvertError, Result};
use crate::graphs::json::explain;
use crate::graphs::metered::{Meter, Metered};

const SHAPE: &str =
    r#"JSON must be as in {"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}"#;

/// What a record is, by the list that holds it.
#[derive(Clone)]
pub(super) enum Role {
    /// With its id, if the nodes are an object and not a list.
    Node(Option<String>),
    Link,
    /// Whichever its keys say.
    Either,
    /// A neighbour of the node at this place.
    Neighbor(u64),
}

#[derive(Clone)]
enum Place {
    /// An object that may hold the lists, or a list of both nodes and links.
    Graph,
    List(Role),
    Adjacency,
    Record(Role),
}

pub(super) fn walk(input: &mut dyn BufRead, mut take: impl FnMut(Role, Record) -> Result<()>) -> Result<()> {
    let meter = Meter::default();
    let mut json =
        serde_json::Deserializer::from_reader(BufReader::new(Lenient::new(Metered { input, meter: &meter })));
    let mut walker = Walker { meter: &meter, take: &mut take, refusal: None };
    let outcome =
        Step { walker: &mut walker, place: Place::Graph }.deserialize(&mut json).and_then(|()| json.end());
    outcome.map_err(|error| {
        let line = if error.is_io() { meter.line() } else { error.line() as u64 };
        walker.refusal.unwrap_or_else(|| explain(error, SHAPE)).at_line(line.max(1))
    })
}

struct Walker<'w> {
    meter: &'w Meter,
    take: &'w mut dyn FnMut(Role, Record) -> Result<()>,
    /// An error of ours, which serde's cannot carry.
    refusal: Option<ConvertError>,
}

struct Step<'s, 'w> {
    walker: &'s mut Walker<'w>,
    place: Place,
}

impl<'de> DeserializeSeed<'de> for Step<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.walker.meter.start_token();
        let Place::Record(role) = self.place else { return deserializer.deserialize_any(self) };
        let taken = (self.walker.take)(role, Record::read(deserializer)?);
        taken.map_err(|error| de::Error::custom(self.walker.refusal.insert(error)))
    }
}

/// A graph's own attributes may go by the same keys, so plain values there are passed over.
macro_rules! pass_over {
    ($($method:ident($($value:ty)?)),+) => {
        $(fn $method<E: de::Error>(self $(, _: $value)?) -> Result<(), E> { Ok(()) })+
    };
}

impl<'de> Visitor<'de> for Step<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("nodes and links")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            let place = match (&self.place, key.as_str()) {
                (Place::List(Role::Node(_)), _) => Place::Record(Role::Node(Some(key))),
                (Place::List(role), _) => Place::Record(role.clone()),
                (Place::Graph, "nodes" | "vertices") => Place::List(Role::Node(None)),
                (Place::Graph, "links" | "edges" | "relationships") => Place::List(Role::Link),
                (Place::Graph, "elements" | "graph") => Place::Graph,
                (Place::Graph, "adjacency") => Place::Adjacency,
                _ => {
                    self.walker.meter.start_token();
                    map.next_value::<IgnoredAny>()?;
                    continue;
                }
            };
            map.next_value_seed(Step { walker: self.walker, place })?;
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        for index in 0.. {
            let place = match &self.place {
                Place::List(role) | Place::Record(role) => Place::Record(role.clone()),
                Place::Adjacency => Place::List(Role::Neighbor(index)),
                Place::Graph => Place::Record(Role::Either),
            };
            if items.next_element_seed(Step { walker: self.walker, place })?.is_none() {
                break;
            }
        }
        Ok(())
    }

    pass_over!(
        visit_unit(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );
}
