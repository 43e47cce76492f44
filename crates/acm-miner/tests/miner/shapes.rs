//! The robust method on networks unlike the paper's benchmark.

use acm_graph::{Adjacency, Column, Network};
use acm_miner::{Community, Query};
use rand::RngExt;

use crate::networks::{assert_blocks, block_edges, block_values, miner, network, random};

fn mine(network: &Network, concerned: &[&str]) -> Vec<Community> {
    miner(network).mine(&Query::new(concerned.iter().copied())).unwrap().communities
}

/// Blocks of `size` that share `x`, with a fifth of the edges anywhere.
fn blocks(nodes: u32, size: u32, count: u32) -> Network {
    let mut random = random(1);
    let edges = [block_edges(nodes, size, 16, &mut random), block_edges(nodes, nodes, 4, &mut random)];
    let mut network = network(nodes as usize, &edges.concat());
    network.attributes.push(("x".into(), block_values(nodes, size, count, &mut random)));
    network
}

#[test]
fn large_sparse_blocks_are_found_whole() {
    assert_blocks(&mine(&blocks(1000, 500, 2), &["x"]), 1000, 500);
}

#[test]
fn unrelated_groups_with_one_value_stay_apart() {
    assert_blocks(&mine(&blocks(2000, 50, 4), &["x"]), 2000, 50);
}

#[test]
fn a_stretch_of_a_ring_is_one_community() {
    let edges: Vec<_> =
        (0..1200).flat_map(|node| (1..=4).map(move |step| [node, (node + step) % 1200])).collect();
    let mut network = network(1200, &edges);
    network.attributes.push(("x".into(), block_values(1200, 300, 4, &mut random(1))));
    assert_blocks(&mine(&network, &["x"]), 1200, 300);
}

#[test]
fn teams_are_parts_of_their_divisions_if_they_add_a_value() {
    let mut random = random(2);
    let edges =
        [(40, 10), (400, 10), (1600, 2)].map(|(size, degree)| block_edges(1600, size, degree, &mut random));
    let mut network = network(1600, &edges.concat());
    network.attributes.push(("division".into(), block_values(1600, 400, 4, &mut random)));
    assert_blocks(&mine(&network, &["division"]), 1600, 400);

    network.attributes.push(("team".into(), block_values(1600, 40, 10, &mut random)));
    let found = mine(&network, &["division"]);
    assert_blocks(found.iter().filter(|each| each.parent.is_none()), 1600, 400);
    assert_blocks(found.iter().filter(|each| each.parent.is_some()), 1600, 40);
    for (part, parent) in found.iter().filter_map(|each| Some((each, &found[each.parent?]))) {
        assert!(part.nodes.iter().all(|node| parent.nodes.contains(node)) && part.shared.len() == 2);
    }
    let mut query = Query::new(["division"]);
    query.depth = Some(1);
    assert_eq!(miner(&network).mine(&query).unwrap().communities.len(), 4);
}

#[test]
fn a_bystander_in_the_query_and_shared_zeros_give_nothing() {
    let (mut network, mut random) = (blocks(2000, 500, 4), random(3));
    network.attributes.push(("luck".into(), block_values(2000, 1, 5, &mut random)));
    let count =
        |node| if node >= 500 && random.random_bool(0.3) { random.random_range(1.0..9.0) } else { 0.0 };
    network.attributes.push(("count".into(), Column::numerical((0..2000).map(count).collect())));
    assert_eq!(mine(&network, &["x", "luck"]), []);
    assert!(
        mine(&network, &["count"]).iter().all(|community| community.nodes[community.nodes.len() / 2] >= 500)
    );
}

#[test]
fn groups_that_show_only_in_the_weights_are_found_whatever_their_unit() {
    let edges: Vec<[u32; 2]> = (0..120).flat_map(|u| (0..u).map(move |v| [u, v])).collect();
    let mine_with = |weight: &dyn Fn(f64, bool) -> f64| {
        let mut random = random(4);
        let weights: Vec<f64> =
            edges.iter().map(|&[u, v]| weight(random.random(), u / 30 == v / 30)).collect();
        let mut network = network(120, &[]);
        network.adjacency = Adjacency::from_weighted_edges(120, &edges, &weights).unwrap();
        network.attributes.push(("x".into(), block_values(120, 30, 4, &mut random)));
        mine(&network, &["x"])
    };
    let planted = |luck: f64, is_inside: bool| (4.0 * luck + 2.0 * f64::from(is_inside)).exp();
    let found = mine_with(&planted);
    assert_blocks(&found, 120, 30);
    let scaled = mine_with(&|luck, is_inside| 1e6 * planted(luck, is_inside));
    assert!(found.iter().map(|each| &each.nodes).eq(scaled.iter().map(|each| &each.nodes)));
    assert_eq!(mine_with(&|luck, _| (12.0 * luck).exp()), []);
}
