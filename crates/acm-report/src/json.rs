//! The JSON document. `docs/output.md` describes its fields.

use std::io::{self, Write};

use acm_graph::{Graph, NodeName};
use acm_miner::{Community, SharedAttribute, SharedValue};
use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use crate::chunks::write_in_order;
use crate::text::harmless_json;
use crate::{Report, describe};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// A line for each field and each community.
    Lines,
    OneLine,
}

/// Writes the document without a final newline. `query` is its line in a file of queries.
pub(crate) fn write(
    report: &Report,
    query: Option<&str>,
    layout: Layout,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (outcome, asked, funnel) = (report.outcome, &report.outcome.query, report.outcome.funnel);
    let names =
        |indices: &[u32]| indices.iter().map(|&index| report.attribute_name(index)).collect::<Vec<_>>();
    let values =
        asked.concerned.iter().filter_map(|concern| Some((&concern.attribute, concern.value.as_ref()?)));
    let mut object = Object::open(out, layout)?;
    if let Some(query) = query {
        object.field("query", query)?;
    }
    object.field("method", asked.method.name())?;
    object.field("pin_concerned", asked.pin_concerned)?;
    object.field("concerned", names(&outcome.concerned))?;
    object.field("values", Pairs(values.collect()))?;
    object.field("like", &asked.like)?;
    object.field("inferred", names(&outcome.inferred))?;
    object.field("around", &asked.around)?;
    object.field("min_seed_size", asked.min_seed_size)?;
    object.field("pi", asked.pi)?;
    object.field("theta", asked.theta)?;
    object.field("beta_c", asked.beta_c)?;
    object.field("beta_d", asked.beta_d)?;
    object.field("scale", outcome.scale.name())?;
    object.field("min_size", asked.min_size)?;
    object.field("top", asked.top)?;
    object.field("depth", asked.depth)?;
    object.field("requested_communities", asked.communities)?;
    object.field("weighted", report.graph.weights().is_some())?;
    object.field(
        "graph",
        Pairs(vec![("nodes", report.graph.node_count() as u64), ("edges", report.graph.edge_count())]),
    )?;
    let stages = vec![
        ("backbone_edges", funnel.backbone_edges),
        ("seeds", funnel.seeds as u64),
        ("candidates", funnel.candidates as u64),
        ("matching", funnel.matching as u64),
        ("distinct", funnel.distinct as u64),
        ("unsettled", funnel.unsettled as u64),
    ];
    object.field("funnel", Pairs(stages))?;
    object.field("why_empty", outcome.why_empty())?;
    object.field("found", outcome.found)?;
    object.communities(report)?;
    object.close()
}

/// What stands in for the document of a query that failed.
pub(crate) fn write_error(query: &str, error: &str, layout: Layout, out: &mut dyn Write) -> io::Result<()> {
    let mut object = Object::open(out, layout)?;
    object.field("query", query)?;
    object.field("error", error)?;
    object.close()
}

/// Writes compact JSON that is also harmless in a terminal and inside a `<script>` element.
pub(crate) fn write_value(out: impl Write, value: impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Harmless))?)
}

struct Harmless;

impl Formatter for Harmless {
    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        out.write_all(harmless_json(fragment).as_bytes())
    }
}

/// The outermost object, written by hand so that its communities can be rendered in parallel.
struct Object<'a> {
    out: &'a mut dyn Write,
    layout: Layout,
    is_empty: bool,
}

impl Layout {
    fn line_break(self, depth: usize) -> &'static str {
        if self == Self::Lines { &"\n    "[..=2 * depth] } else { "" }
    }
}

impl<'a> Object<'a> {
    fn open(out: &'a mut dyn Write, layout: Layout) -> io::Result<Self> {
        out.write_all(b"{")?;
        Ok(Self { out, layout, is_empty: true })
    }

    fn key(&mut self, key: &str) -> io::Result<()> {
        let comma = if std::mem::take(&mut self.is_empty) { "" } else { "," };
        let space = if self.layout == Layout::Lines { " " } else { "" };
        write!(self.out, "{comma}{}\"{key}\":{space}", self.layout.line_break(1))
    }

    fn field(&mut self, key: &str, value: impl Serialize) -> io::Result<()> {
        self.key(key)?;
        write_value(&mut *self.out, value)
    }

    fn communities(&mut self, report: &Report) -> io::Result<()> {
        let (communities, layout) = (report.communities(), self.layout);
        self.key("communities")?;
        self.out.write_all(b"[")?;
        write_in_order(self.out, communities.len(), |index, buffer| {
            write!(buffer, "{}{}", if index == 0 { "" } else { "," }, layout.line_break(2))?;
            write_value(buffer, CommunityJson::new(report, index, &communities[index]))
        })?;
        write!(self.out, "{}]", if communities.is_empty() { "" } else { layout.line_break(1) })
    }

    fn close(self) -> io::Result<()> {
        write!(self.out, "{}}}", self.layout.line_break(0))
    }
}

/// An object whose keys keep their order.
struct Pairs<K, V>(Vec<(K, V)>);

impl<K: Serialize, V: Serialize> Serialize for Pairs<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

#[derive(Serialize)]
struct CommunityJson<'a> {
    community: usize,
    parent: Option<usize>,
    size: usize,
    fitness: f64,
    evidence: Option<f64>,
    subspace: Vec<&'a str>,
    shared: Vec<SharedJson<'a>>,
    nodes: Ids<'a>,
    outliers: Ids<'a>,
}

impl<'a> CommunityJson<'a> {
    fn new(report: &Report<'a>, index: usize, community: &'a Community) -> Self {
        Self {
            community: index + 1,
            parent: community.parent.map(|parent| parent + 1),
            size: community.nodes.len(),
            fitness: community.fitness,
            evidence: community.evidence,
            subspace: report.subspace(community),
            shared: community.shared.iter().map(|shared| SharedJson::new(report, shared)).collect(),
            nodes: Ids(report.graph, &community.nodes),
            outliers: Ids(report.graph, &community.outliers),
        }
    }
}

#[derive(Serialize)]
struct SharedJson<'a> {
    attribute: &'a str,
    kind: &'static str,
    value: ValueJson<'a>,
    share_inside: f64,
    share_overall: f64,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ValueJson<'a> {
    Held(bool),
    Label(&'a str),
    Range([f64; 2]),
    Missing,
}

impl<'a> SharedJson<'a> {
    fn new(report: &Report<'a>, shared: &SharedAttribute) -> Self {
        Self {
            attribute: report.attribute_name(shared.attribute),
            kind: report.attribute(shared.attribute).map_or("", |attribute| attribute.kind().name()),
            value: match shared.value {
                SharedValue::Held => ValueJson::Held(true),
                SharedValue::Category(code) => {
                    ValueJson::Label(describe::category(report, shared.attribute, code))
                }
                SharedValue::Range { low, high } => ValueJson::Range([low, high]),
                _ => ValueJson::Missing,
            },
            share_inside: shared.share_inside,
            share_overall: shared.share_overall,
        }
    }
}

/// Nodes as a list of their ids, which are strings even if they look like numbers.
struct Ids<'a>(&'a Graph, &'a [u32]);

impl Serialize for Ids<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.1.iter().map(|&node| Id(self.0.name(node))))
    }
}

struct Id<'a>(NodeName<'a>);

impl Serialize for Id<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            NodeName::Integer(id) => serializer.serialize_str(itoa::Buffer::new().format(id)),
            NodeName::Text(id) => serializer.serialize_str(id),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hostile_text_is_escaped_and_reads_back() {
        let text = "é</script><!--\u{1b}[2J\u{7f}\u{9b}\u{202e}\"\n";
        let mut json = Vec::new();
        write_value(&mut json, text).unwrap();
        let json = String::from_utf8(json).unwrap();
        assert!(!json.contains('<') && crate::text::printable(&json) == json, "{json}");
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), text);
    }
}
