//! The drawing of one community: which nodes, which of their edges stand out, and where they lie.

use std::cmp::Reverse;

use acm_graph::Graph;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::layout;
use super::surroundings::NodeSet;

/// Each member has this many strong links, and those that other members choose.
const STRONG_LINKS: usize = 3;
/// Without weights, a drawing this sparse is clear with all of its links strong.
const CLEAR_DEGREE: usize = 8;

#[derive(Serialize)]
pub(super) struct Drawing {
    /// Places in the list: members, then the boundary.
    nodes: Vec<usize>,
    members: usize,
    /// Each node's x and y, from -500 to 500.
    points: Vec<i16>,
    /// Base64 of a bit for each node and each member before it, lowest bit first: whether they are linked.
    links: String,
    /// Likewise for the members' strong links, unless all are.
    strong: Option<String>,
}

impl Drawing {
    /// `parts` has each member of the `core`'s part, or 0 for none.
    pub(super) fn new(
        graph: &Graph,
        core: &[u32],
        parts: &[u32],
        boundary: &[u32],
        listed: &NodeSet,
    ) -> Self {
        let (members, nodes) = (NodeSet::new(core), || core.iter().chain(boundary));
        let links: Vec<Vec<usize>> = nodes().map(|&node| members.neighbors_of(graph, node)).collect();
        let strong = strong_links(graph, core, &links[..core.len()]);
        let points = layout::place(&links, strong.as_deref(), parts);
        Self {
            nodes: nodes().filter_map(|&node| listed.place(node)).collect(),
            members: core.len(),
            points: points.as_flattened().iter().map(|value| (value * 500.0).round() as i16).collect(),
            links: encode(&links, core.len()),
            strong: strong.map(|strong| encode(&strong, core.len())),
        }
    }
}

/// Each member's heaviest links or, without weights, those whose ends have the most neighbours in common
/// (by Jaccard's index). A dense community is laid out by these, and shows its shape instead of a tangle.
fn strong_links(graph: &Graph, core: &[u32], links: &[Vec<usize>]) -> Option<Vec<Vec<usize>>> {
    if graph.weights().is_none() && links.iter().map(Vec::len).sum::<usize>() <= CLEAR_DEGREE * core.len() {
        return None;
    }
    let mut rows = vec![vec![0u64; core.len().div_ceil(64)]; core.len()];
    for (row, neighbors) in rows.iter_mut().zip(links) {
        neighbors.iter().for_each(|other| row[other / 64] |= 1 << (other % 64));
    }
    let jaccard = |a: usize, b: usize| {
        let common: u32 = rows[a].iter().zip(&rows[b]).map(|(a, b)| (a & b).count_ones()).sum();
        common as f32 / ((links[a].len() + links[b].len()) as f32 - common as f32)
    };
    let weight = |a: usize, b: usize| {
        let place = graph.neighbors(core[a]).binary_search(&core[b]).ok()?;
        graph.neighbor_weights(core[a]).map(|weights| weights[place])
    };
    let mut strong = vec![Vec::new(); core.len()];
    for (member, neighbors) in links.iter().enumerate() {
        let mut ranked = neighbors.clone();
        // The bits of floats that are not negative sort as they do. Among equals the next members are taken,
        // so that a clique does not become a star.
        ranked.sort_by_cached_key(|&other| {
            let strength = [weight(member, other).unwrap_or(0.0), jaccard(member, other)].map(f32::to_bits);
            (Reverse(strength), other.wrapping_sub(member))
        });
        for &other in ranked.iter().take(STRONG_LINKS) {
            strong[member].push(other);
            strong[other].push(member);
        }
    }
    Some(strong)
}

fn encode(links: &[Vec<usize>], members: usize) -> String {
    let (mut bits, mut row_start) = (Vec::new(), 0);
    for (node, neighbors) in links.iter().enumerate() {
        let row_end = row_start + node.min(members);
        bits.resize(row_end.div_ceil(8), 0u8);
        let row = neighbors.iter().map(|member| row_start + member).filter(|&bit| bit < row_end);
        row.for_each(|bit| bits[bit / 8] |= 1 << (bit % 8));
        row_start = row_end;
    }
    BASE64_STANDARD.encode(bits)
}
