//! Communities without a question, and a division into a given number.

use acm_graph::Network;
use acm_miner::{Community, Method, MineError, Query};
use acm_synth::AttributeKind;

use crate::networks::{KINDS, assert_blocks, benchmark, block_edges, block_values, miner, network, random};

fn mine(network: &Network, communities: Option<usize>) -> Vec<Community> {
    let mut query = Query::default();
    query.communities = communities;
    miner(network).mine(&query).unwrap().communities
}

fn plain_blocks() -> Network {
    let mut random = random(1);
    network(600, &[block_edges(600, 60, 14, &mut random), block_edges(600, 600, 4, &mut random)].concat())
}

#[test]
fn every_planted_community_comes_with_its_subspace() {
    for kind in KINDS.into_iter().chain([AttributeKind::Mixed]) {
        let benchmark = benchmark(kind, |p| (p.nodes, p.mu) = (3000, 0.6));
        let found = mine(&benchmark.network, None);
        let is_found = |planted: &&acm_synth::Planted| {
            found.iter().any(|community| {
                let common = community.nodes.iter().filter(|node| planted.nodes.contains(node)).count();
                let shared =
                    community.shared.iter().filter(|each| planted.subspace.contains(&each.attribute)).count();
                20 * common >= 19 * community.nodes.len().max(planted.nodes.len())
                    && shared == planted.subspace.len()
            })
        };
        let (right, planted) =
            (benchmark.communities.iter().filter(is_found).count(), benchmark.communities.len());
        assert!(
            20 * right >= 19 * planted.max(found.len()),
            "{kind:?}: {right} of {planted}, {} found",
            found.len()
        );
    }
}

#[test]
fn communities_that_share_nothing_are_reported_as_such() {
    let mut network = plain_blocks();
    assert_blocks(&mine(&network, None), 600, 60);
    network.attributes.push(("luck".into(), block_values(600, 1, 5, &mut random(2))));
    let found = mine(&network, None);
    assert_blocks(&found, 600, 60);
    assert!(found.iter().all(|community| community.shared.is_empty()));
}

#[test]
fn a_random_graph_has_none() {
    for (seed, degree) in [(1, 4), (2, 10), (3, 30)] {
        let mut network = network(1000, &block_edges(1000, 1000, degree, &mut random(seed)));
        network.attributes.push(("luck".into(), block_values(1000, 1, 5, &mut random(seed))));
        let outcome = miner(&network).mine(&Query::default()).unwrap();
        assert!(
            outcome.why_empty().is_some_and(|reason| reason.contains("--communities")),
            "degree {degree}"
        );
    }
}

#[test]
fn a_clustering_follows_the_edges_or_the_values_whichever_there_are() {
    assert_blocks(&mine(&plain_blocks(), Some(10)), 600, 60);
    let (mut edgeless, mut random) = (network(600, &[]), random(3));
    edgeless.attributes =
        (0..6).map(|index| (index.to_string(), block_values(600, 200, 3, &mut random))).collect();
    assert_blocks(&mine(&edgeless, Some(3)), 600, 200);
}

#[test]
fn a_clustering_has_exactly_the_groups_asked_for_and_every_node_once() {
    for (network, counts) in
        [(plain_blocks(), [1, 4, 37]), (network(9, &[]), [1, 2, 9]), (network(4, &[[0, 1]]), [2, 3, 4])]
    {
        for count in counts {
            let found = mine(&network, Some(count));
            let mut nodes: Vec<u32> = found.iter().flat_map(|community| community.nodes.clone()).collect();
            nodes.sort_unstable();
            assert_eq!((found.len(), nodes), (count, Vec::from_iter(0..network.names.len() as u32)));
        }
    }
}

#[test]
fn what_needs_or_forbids_a_question_says_so() {
    let (miner, mut query) =
        (miner(&benchmark(AttributeKind::Binary, |p| p.nodes = 500).network), Query::default());
    query.method = Method::Paper;
    assert!(matches!(miner.mine(&query), Err(MineError::NothingConcerned)));
    query = Query::new(["a0"]);
    query.communities = Some(3);
    assert!(miner.mine(&query).unwrap_err().to_string().contains("no concerned attributes"));
    query.communities = Some(501);
    assert!(matches!(miner.mine(&query), Err(MineError::InvalidParameter { parameter: "communities", .. })));
}
