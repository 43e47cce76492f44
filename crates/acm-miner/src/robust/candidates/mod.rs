//! Where groups start: clusters of the edges that join like nodes.

mod alike;
mod backbone;
mod level;
mod louvain;
mod poll;
mod similarity;
mod spectrum;

use rayon::prelude::*;

use self::backbone::Backbone;
use self::level::Vertex;
use self::louvain::Cluster;
use self::spectrum::Spectrum;
use super::universe::Universe;
use crate::kernels::arcs::Arcs;
use crate::kernels::statistics::ln;
use crate::network::likeness::Likeness;
use crate::parallel::Interrupted;

/// The other attributes are consulted if one in this many of the nodes outside clear groups is in an unclear one
/// and, inside a community, if those are enough to learn weights from.
const NODES_PER_UNCLEAR: usize = 4;
const LEAST_UNCLEAR: usize = 256;
/// Attributes that say fewer nats about an edge are not worth a second clustering: in the whole graph, and in a
/// community, where faint ones only gather the holders of a value.
const LEAST_DIVERGENCE: [f64; 2] = [0.04, 0.1];
/// About this many clusters may stand out by luck. The tests deal with them.
const LUCKY_CLUSTERS: f64 = 8.0;

/// Disjoint groups of nodes, each ascending, and how many edges they were found among.
pub(super) struct Candidates {
    pub groups: Vec<Vec<u32>>,
    pub edges: u64,
}

/// With concerned attributes, clusters of the backbone. Without, clusters of all edges.
pub(super) fn find(universe: &Universe, likenesses: &[Likeness]) -> Result<Candidates, Interrupted> {
    if !universe.is_whole_graph() && spectrum::of(universe.kernels(), &universe.arcs) == Spectrum::Random {
        return Ok(Candidates { groups: Vec::new(), edges: 0 });
    }
    if universe.concerned() == 0 {
        let vertex = |node: u32| Vertex::of_node(universe.degrees[node as usize], 0.0);
        let groups = clusters(universe, &universe.arcs, |node| node, vertex, |_, _| true)?;
        return Ok(Candidates { groups, edges: universe.arcs.targets.len() as u64 / 2 });
    }
    let backbone = Backbone::new(universe, likenesses)?;
    let node = |at: u32| backbone.nodes[at as usize];
    let vertex =
        |at: u32| Vertex::of_node(universe.degrees[node(at) as usize], backbone.savings[at as usize]);
    let stands_out = |members: &[u32], rivals: usize| {
        backbone.surprise(members) > ln(rivals as f64 / LUCKY_CLUSTERS).max(universe.context.settings.margin)
    };
    let groups = clusters(universe, &backbone.arcs, node, vertex, stands_out)?;
    Ok(Candidates { groups, edges: backbone.arcs.targets.len() as u64 / 2 })
}

/// The hopeful clusters of `arcs` that stand out among so many, as the universe's `node`s. Where the arcs alone show no clear
/// group, the other attributes get their say.
fn clusters(
    universe: &Universe,
    arcs: &Arcs,
    node: impl Fn(u32) -> u32 + Sync,
    vertex: impl Fn(u32) -> Vertex + Sync,
    stands_out: impl Fn(&[u32], usize) -> bool + Sync,
) -> Result<Vec<Vec<u32>>, Interrupted> {
    let mut clusters = louvain::clusters(universe, arcs, &vertex, universe.unit)?;
    let rivals = clusters.len();
    clusters.retain(|cluster| stands_out(&cluster.members, rivals));
    let is_clear = |cluster: &Cluster| cluster.score > louvain::slack(universe, cluster.members.len());
    let count = |is_wanted: bool| {
        clusters
            .iter()
            .filter(|cluster| is_clear(cluster) == is_wanted)
            .map(|cluster| cluster.members.len())
            .sum::<usize>()
    };
    let (clear, unclear) = (count(true), count(false));
    if (universe.is_whole_graph() || unclear >= LEAST_UNCLEAR)
        && unclear * NODES_PER_UNCLEAR > arcs.node_count() - clear
    {
        let mut is_taken = vec![false; arcs.node_count()];
        let taken = clusters.iter().filter(|cluster| is_clear(cluster)).flat_map(|cluster| &cluster.members);
        taken.for_each(|&at| is_taken[at as usize] = true);
        let rest: Vec<u32> = (0..is_taken.len() as u32).filter(|&at| !is_taken[at as usize]).collect();
        let nodes = rest.iter().map(|&at| universe.node(node(at))).collect();
        let some = Universe::new(universe.context, arcs.among(universe.kernels(), &rest), Some(nodes));
        if let Some(mut others) = by_similarity(universe, &some, |at| vertex(rest[at as usize]))? {
            others
                .iter_mut()
                .flat_map(|cluster| &mut cluster.members)
                .for_each(|at| *at = rest[*at as usize]);
            clusters.retain(is_clear);
            clusters.extend(others.into_iter().filter(|cluster| stands_out(&cluster.members, rivals)));
        }
    }
    clusters.retain(|cluster| cluster.score + louvain::slack(universe, cluster.members.len()) > 0.0);
    let nodes_of = |mut cluster: Cluster| {
        cluster.members.iter_mut().for_each(|at| *at = node(*at));
        cluster.members
    };
    Ok(clusters.into_par_iter().with_min_len(256).map(nodes_of).collect())
}

/// Clusters of some of a universe's edges, each weighted by how much its ends have in common; `None` if that
/// says too little.
fn by_similarity(
    universe: &Universe,
    some: &Universe,
    vertex: impl Fn(u32) -> Vertex + Sync,
) -> Result<Option<Vec<Cluster>>, Interrupted> {
    let least = LEAST_DIVERGENCE[usize::from(!universe.is_whole_graph())];
    let Some(weights) = similarity::weights(some, least)? else { return Ok(None) };
    let arcs = Arcs {
        offsets: some.arcs.offsets.as_ref().into(),
        targets: some.arcs.targets.as_ref().into(),
        weights,
    };
    let degrees = arcs.degrees();
    let total = |degrees: &[u32]| degrees.iter().map(|&degree| u64::from(degree)).sum::<u64>() as f64;
    let factor = total(&degrees) / total(&some.degrees);
    // A node's other edges keep the mean weight.
    let weighted =
        |node: u32| vertex(node).reweighed(some.degrees[node as usize], degrees[node as usize], factor);
    louvain::clusters(universe, &arcs, weighted, universe.unit / factor).map(Some)
}
