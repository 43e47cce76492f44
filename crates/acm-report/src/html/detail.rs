//! What the page shows of the selected community.

use acm_graph::{Attribute, Graph, Value, Values};
use acm_miner::{Community, SharedAttribute, SharedValue};
use serde::{Serialize, Serializer};

use super::centrality::Inside;
use super::distribution::{CHARTED_ATTRIBUTES, Distribution, Distributions};
use super::drawing::Drawing;
use super::surroundings::{NodeSet, boundary, core};
use crate::Report;
use crate::describe::{digits_to_resolve, distinctive_and_given};
use crate::text::{number, printable, shorten};

/// The table of members has a column for this many attributes, or for all the concerned ones.
const TABULATED_ATTRIBUTES: usize = 5;
/// The members that all communities together should list.
const ALL_LISTED: usize = 1_000_000;
/// The most central members, which are always drawn and named.
const NAMED_MEMBERS: usize = 8;
/// The drawing has a colour for this many parts.
pub(super) const DRAWN_PARTS: usize = 8;
const LABEL_CHARS: usize = 200;
const VALUE_CHARS: usize = 40;

/// How much of a community goes into the page, so that thousands of them still make a page that opens quickly.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    listed: usize,
    drawn: usize,
    boundary: usize,
}

impl Limits {
    /// The limits of each community, by its index.
    pub(super) fn of(communities: &[Community]) -> impl Fn(usize) -> Self {
        let total = |limit: usize| communities.iter().map(|one| one.nodes.len().min(limit)).sum::<usize>();
        let listed =
            [5000, 2000, 1000, 500].into_iter().find(|&limit| total(limit) <= ALL_LISTED).unwrap_or(200);
        move |index| match index {
            ..500 => Self { listed, drawn: 200, boundary: communities[index].nodes.len().clamp(16, 48) },
            _ => Self { listed, drawn: 60, boundary: 16 },
        }
    }
}

/// The listed nodes are the members, most central first, and then outliers and boundary nodes that are not.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Detail {
    inner_edges: usize,
    boundary_edges: usize,
    /// For each listed node, its edges to members.
    inside: Vec<usize>,
    /// The weight of those edges, if the graph has weights.
    weights: Option<Vec<String>>,
    degrees: Vec<usize>,
    /// For each listed member, the first of the community's own parts that holds it, from 1; else 0.
    parts: Vec<u32>,
    /// Places in the list.
    outliers: Vec<usize>,
    /// For each of the first attributes, in the summary's order, a cell for each listed node.
    cells: Vec<Vec<Cell>>,
    drawing: Drawing,
    distributions: Vec<Distribution>,
}

/// The ids and labels of the listed nodes, which the page searches without parsing the rest.
#[derive(Serialize)]
pub(super) struct Names {
    /// How many of them are members.
    members: usize,
    ids: Vec<String>,
    labels: Vec<String>,
}

/// `parts` are the indices of the community's own.
pub(super) fn detail(
    report: &Report,
    community: &Community,
    parts: &[usize],
    limits: Limits,
    distributions: &Distributions,
) -> (Names, Detail) {
    let graph = report.graph;
    let (central_first, inside) = by_centrality(graph, &community.nodes);
    let members = NodeSet::new(&central_first);
    let mut part_of = vec![0; central_first.len()];
    for (position, &part) in parts.iter().enumerate().rev() {
        let places = report.communities()[part].nodes.iter().filter_map(|&node| members.place(node));
        places.for_each(|place| part_of[place] = position as u32 + 1);
    }
    let drawn_part: Vec<u32> =
        part_of.iter().map(|&part| if part as usize > DRAWN_PARTS { 0 } else { part }).collect();
    let core = core(graph, &members, &drawn_part, NAMED_MEMBERS, limits.drawn);
    let boundary = boundary(graph, &members, &core, &community.outliers, limits.boundary);

    let inside_of = |node: &u32| {
        members.place(*node).map_or_else(|| Inside::of(graph, &members, *node), |place| inside[place])
    };
    let picked = |of: &[u32], nodes: &[u32]| -> Vec<u32> {
        nodes.iter().filter_map(|&node| Some(of[members.place(node)?])).collect()
    };
    let (inner_outliers, outer_outliers): (Vec<u32>, Vec<u32>) =
        community.outliers.iter().partition(|&&node| members.place(node).is_some());
    let mut listed = shortlist(&core, &[&inner_outliers, &community.nodes], limits.listed, inside_of);
    let member_count = listed.len();
    listed.extend(shortlist(&boundary, &[&outer_outliers], limits.listed, inside_of));
    let places = NodeSet::new(&listed);

    let (distinctive, given) = distinctive_and_given(report, community);
    let subspace = || {
        distinctive
            .iter()
            .chain(&given)
            .filter_map(|&shared| Some((report.attribute(shared.attribute)?, shared)))
    };
    let column =
        |(attribute, shared)| listed.iter().map(|&node| Cell::new(&attribute, shared, node)).collect();
    let chart = |(attribute, shared)| distributions.of(&attribute, shared, &community.nodes);
    let inner_ends: usize = inside.iter().map(|inside| inside.edges).sum();
    let volume: usize = community.nodes.iter().map(|&node| graph.neighbors(node).len()).sum();
    let detail = Detail {
        inner_edges: inner_ends / 2,
        boundary_edges: volume - inner_ends,
        inside: listed.iter().map(|node| inside_of(node).edges).collect(),
        weights: graph
            .weights()
            .map(|_| listed.iter().map(|node| number(inside_of(node).weight, 3)).collect()),
        parts: picked(&part_of, &listed),
        degrees: listed.iter().map(|&node| graph.neighbors(node).len()).collect(),
        outliers: community.outliers.iter().filter_map(|&node| places.place(node)).collect(),
        cells: subspace()
            .take(TABULATED_ATTRIBUTES.max(report.outcome.concerned.len()))
            .map(column)
            .collect(),
        drawing: Drawing::new(graph, &core, &picked(&drawn_part, &core), &boundary, &places),
        distributions: subspace().take(CHARTED_ATTRIBUTES).map(chart).collect(),
    };
    (Names::new(graph, &listed, member_count), detail)
}

/// The members, most central first, and their edges inside.
fn by_centrality(graph: &Graph, nodes: &[u32]) -> (Vec<u32>, Vec<Inside>) {
    let members = NodeSet::new(nodes);
    let mut ranked: Vec<_> = nodes.iter().map(|&node| (node, Inside::of(graph, &members, node))).collect();
    ranked.sort_unstable_by_key(|&(node, inside)| inside.rank(node));
    ranked.into_iter().unzip()
}

/// The `drawn` nodes and, up to `limit`, those of each group in turn; most central first.
fn shortlist(drawn: &[u32], groups: &[&[u32]], limit: usize, inside: impl Fn(&u32) -> Inside) -> Vec<u32> {
    let rank = |node: &u32| inside(node).rank(*node);
    let mut list = drawn.to_vec();
    for group in groups {
        let taken = NodeSet::new(&list);
        let mut rest: Vec<u32> = group.iter().copied().filter(|&node| taken.place(node).is_none()).collect();
        rest.sort_by_cached_key(rank);
        rest.truncate(limit.saturating_sub(list.len()));
        list.extend(rest);
    }
    list.sort_by_cached_key(rank);
    list
}

impl Names {
    fn new(graph: &Graph, nodes: &[u32], members: usize) -> Self {
        let shown = |text: &str| printable(&shorten(text, LABEL_CHARS)).into_owned();
        let has_labels = nodes.iter().any(|&node| graph.label(node).is_some());
        let labelled = if has_labels { nodes } else { &[] };
        Self {
            members,
            ids: nodes.iter().map(|&node| shown(&graph.name(node).to_string())).collect(),
            labels: labelled.iter().map(|&node| shown(graph.label(node).unwrap_or_default())).collect(),
        }
    }
}

/// A node's value beside the shared one: `1` in JSON, `0`, or text.
enum Cell {
    Shared,
    Absent,
    Other(String),
}

impl Cell {
    fn new(attribute: &Attribute, shared: &SharedAttribute, node: u32) -> Self {
        let is_category =
            |code| matches!(attribute.values, Values::Categorical(column) if column.code(node) == code);
        match (attribute.value(node), shared.value) {
            (Value::Held(true), _) => Self::Shared,
            (Value::Missing | Value::Held(false), _) => Self::Absent,
            (Value::Label(_), SharedValue::Category(code)) if is_category(code) => Self::Shared,
            (Value::Label(label), _) => Self::Other(printable(&shorten(label, VALUE_CHARS)).into_owned()),
            (Value::Number(value), SharedValue::Range { low, high }) if (low..=high).contains(&value) => {
                Self::Shared
            }
            (Value::Number(value), SharedValue::Range { low, high }) => {
                // Enough digits to show that it lies outside the range.
                Self::Other(number(value, digits_to_resolve(value.min(high), value.max(low))))
            }
            (Value::Number(value), _) => Self::Other(number(value, 4)),
        }
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Shared => serializer.serialize_u8(1),
            Self::Absent => serializer.serialize_u8(0),
            Self::Other(text) => serializer.serialize_str(text),
        }
    }
}
