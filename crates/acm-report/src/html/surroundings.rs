//! Which of a community's members and neighbours to draw. A hub costs no more than the community's size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use acm_graph::Graph;
use rustc_hash::FxHashMap;

/// The search for the boundary reads no more of any member's neighbours.
const NEIGHBORS_READ: usize = 2048;

/// Nodes, each with its place in a list.
pub(super) struct NodeSet<'a> {
    nodes: &'a [u32],
    places: FxHashMap<u32, usize>,
}

impl<'a> NodeSet<'a> {
    pub(super) fn new(nodes: &'a [u32]) -> Self {
        Self { nodes, places: nodes.iter().enumerate().map(|(place, &node)| (node, place)).collect() }
    }

    pub(super) fn place(&self, node: u32) -> Option<usize> {
        self.places.get(&node).copied()
    }

    /// Visits `node`'s neighbours in the set, from whichever side is shorter, with each one's place in the
    /// set and among the neighbours.
    pub(super) fn for_each_neighbor(&self, graph: &Graph, node: u32, mut visit: impl FnMut(usize, usize)) {
        let neighbors = graph.neighbors(node);
        if neighbors.len() <= 8 * self.nodes.len() {
            for (edge, &other) in neighbors.iter().enumerate() {
                self.place(other).into_iter().for_each(|place| visit(place, edge));
            }
        } else {
            for (place, other) in self.nodes.iter().enumerate() {
                neighbors.binary_search(other).into_iter().for_each(|edge| visit(place, edge));
            }
        }
    }

    /// The places of `node`'s neighbours in the set.
    pub(super) fn neighbors_of(&self, graph: &Graph, node: u32) -> Vec<usize> {
        let mut places = Vec::new();
        self.for_each_neighbor(graph, node, |place, _| places.push(place));
        places
    }
}

/// Up to `limit` of the members, given most central first. They hang together if the community does: after
/// the `named` first ones, each next has the most edges to those before it.
///
/// `parts` has each member's part, from 0 for none. So that all show, each gets about its share of the limit.
pub(super) fn core(graph: &Graph, members: &NodeSet, parts: &[u32], named: usize, limit: usize) -> Vec<u32> {
    const TAKEN: usize = usize::MAX;
    let count = parts.len();
    let mut room = vec![0; parts.iter().max().map_or(0, |&last| last as usize + 1)];
    parts.iter().for_each(|&part| room[part as usize] += 1);
    // Shares go by the root of the size, or a small part would be a dot or two beside a large one.
    let total: f64 = room.iter().map(|&size| f64::from(size).sqrt()).sum();
    if count > limit {
        room.iter_mut()
            .for_each(|size| *size = (f64::from(*size).sqrt() / total * limit as f64).ceil() as u32);
    }

    let mut ties: Vec<usize> = (0..count).map(|place| if place < named { count } else { 0 }).collect();
    let mut queue: BinaryHeap<_> = (0..count).map(|place| (ties[place], Reverse(place))).collect();
    let mut core = Vec::new();
    while core.len() < limit
        && let Some((_, Reverse(place))) = queue.pop()
    {
        let room = &mut room[parts[place] as usize];
        if std::mem::replace(&mut ties[place], TAKEN) == TAKEN || (*room == 0 && place >= named) {
            continue;
        }
        *room = room.saturating_sub(1);
        core.push(members.nodes[place]);
        for other in members.neighbors_of(graph, members.nodes[place]) {
            if ties[other] != TAKEN {
                ties[other] += 1;
                queue.push((ties[other], Reverse(other)));
            }
        }
    }
    core
}

/// Up to `limit` neighbours of the `core` that are not members: its `outliers`, then the most tied.
pub(super) fn boundary(
    graph: &Graph,
    members: &NodeSet,
    core: &[u32],
    outliers: &[u32],
    limit: usize,
) -> Vec<u32> {
    let mut ties: FxHashMap<u32, u32> = FxHashMap::default();
    for &member in core {
        let neighbors = graph.neighbors(member).iter().take(NEIGHBORS_READ);
        neighbors
            .filter(|&&node| members.place(node).is_none())
            .for_each(|&node| *ties.entry(node).or_default() += 1);
    }
    let mut ranked: Vec<_> = ties
        .into_iter()
        .map(|(node, ties)| (outliers.binary_search(&node).is_err(), Reverse(ties), node))
        .collect();
    if ranked.len() > limit {
        ranked.select_nth_unstable(limit);
        ranked.truncate(limit);
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, _, node)| node).collect()
}

#[cfg(test)]
mod tests {
    use acm_graph::{Adjacency, Network, NodeNames};

    use super::*;

    fn graph(node_count: usize, edges: &[[u32; 2]]) -> Graph {
        let names = NodeNames::Integers((0..node_count as i64).collect());
        Network::new(names, Adjacency::from_edges(node_count, edges).unwrap()).to_graph().unwrap()
    }

    #[test]
    fn a_hub_has_the_same_neighbours_from_either_side() {
        let graph = graph(100, &(1..90).map(|leaf| [0, leaf]).collect::<Vec<_>>());
        assert_eq!(NodeSet::new(&[0, 5, 95, 7]).neighbors_of(&graph, 0), [1, 3]);
        assert_eq!(NodeSet::new(&[0, 5, 95, 7]).neighbors_of(&graph, 5), [0]);
    }

    #[test]
    fn the_core_is_connected_and_outliers_lead_the_boundary() {
        // Two stars joined by the path 0-3-4; 8 has two edges into them, 9 and 10 one each.
        let graph = graph(
            11,
            &[[0, 1], [0, 2], [0, 3], [3, 4], [4, 5], [4, 6], [4, 7], [8, 0], [8, 4], [9, 3], [10, 3]],
        );
        let members = NodeSet::new(&[4, 0, 3, 1, 2, 5, 6, 7]);
        assert_eq!(core(&graph, &members, &[0, 1, 1, 2, 2, 1, 1, 1], 1, 4), [4, 3, 0, 1]);
        assert_eq!(core(&graph, &members, &[0; 8], 2, 2), [4, 0]);
        let core = core(&graph, &members, &[0; 8], 1, 3);
        assert_eq!(core, [4, 3, 0]);
        assert_eq!(boundary(&graph, &members, &core, &[10], 2), [10, 8]);
    }
}
