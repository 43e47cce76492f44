//! Communities of thousands of nodes, which move in bulk and are grown by all threads together.

use acm_graph::Network;
use acm_miner::{Community, Method, Query};
use acm_synth::{AttributeKind, Benchmark};

use crate::networks::{benchmark, miner, random};
use crate::paper::{add_weights, paper_query};
use crate::reference::{difference, tie};
use crate::robust::ring;
use crate::threads::assert_repeatable;

/// Five communities with hubs, each of which shares two of the six attributes.
fn with_hubs(kind: AttributeKind) -> Benchmark {
    benchmark(kind, |p| {
        (p.nodes, p.min_community, p.max_community) = (22_000, 4200, Some(4600));
        (p.mean_degree, p.max_degree, p.attributes, p.subspace_size) = (8.0, 2000, 6, 2);
    })
}

/// A community's fitness, and the greatest gain of moving one node, straight from the definitions.
fn fitness_and_best_gain(network: &Network, community: &Community) -> (f64, f64) {
    let count = network.names.len();
    let columns: Vec<_> =
        community.shared.iter().map(|a| &network.attributes[a.attribute as usize].1).collect();
    let arcs = |u: usize| network.adjacency.neighbors(u as u32).iter().map(move |&v| (u, v as usize));
    let distance = |(u, v)| columns.iter().map(|column| difference(column, u, v).powi(2)).sum::<f64>().sqrt();
    let distances: Vec<f64> = (0..count).flat_map(arcs).map(distance).collect();
    let mean = distances.iter().sum::<f64>() / distances.len() as f64;
    let scale = (distances.iter().map(|d| (d - mean).powi(2)).sum::<f64>() / distances.len() as f64).sqrt();

    let is_member = |node: usize| community.nodes.binary_search(&(node as u32)).is_ok();
    let (mut inward, mut degree) = (vec![0.0; count], vec![0.0; count]);
    for ((u, v), distance) in (0..count).flat_map(arcs).zip(distances) {
        let weight = tie(network, u, v) * (-distance / scale).exp();
        degree[u] += weight;
        inward[u] += if is_member(v) { weight } else { 0.0 };
    }
    let total = |values: &[f64]| community.nodes.iter().map(|&node| values[node as usize]).sum::<f64>();
    let (inner, volume) = (total(&inward), total(&degree));
    let after_move = |node: usize| {
        let sign = if is_member(node) { -1.0 } else { 1.0 };
        (inner + sign * 2.0 * inward[node]) / (volume + sign * degree[node])
    };
    (inner / volume, (0..count).map(after_move).fold(0.0, f64::max) - inner / volume)
}

#[test]
fn large_communities_have_their_true_fitness_and_are_the_same_at_any_thread_count() {
    let benchmark = with_hubs(AttributeKind::Categorical);
    let planted = &benchmark.communities[0];
    for method in [Method::Robust, Method::Paper] {
        let names: Vec<String> = planted.subspace.iter().map(|attribute| format!("a{attribute}")).collect();
        let mut query = Query::new(names.iter().map(String::as_str));
        (query.method, query.pin_concerned, query.min_seed_size) = (method, true, Some(8));
        let found = assert_repeatable(&benchmark.network, |miner| miner.mine(&query).unwrap().communities);

        let common = |found: &&Community| {
            found.nodes.iter().filter(|v| planted.nodes.binary_search(v).is_ok()).count()
        };
        let best = found.iter().max_by_key(common).unwrap();
        assert!(10 * common(&best) >= 9 * best.nodes.len().max(planted.nodes.len()), "{method:?}");
        let (fitness, gain) = fitness_and_best_gain(&benchmark.network, best);
        assert!(
            (fitness - best.fitness).abs() < 1e-9 && (method == Method::Robust || gain < 1.001e-9),
            "{method:?}: {fitness} {gain}"
        );
    }
}

#[test]
fn large_communities_of_a_weighted_graph_are_optima() {
    let mut benchmark = with_hubs(AttributeKind::Categorical);
    add_weights(&mut benchmark.network, &mut random(1));
    let [first, second] = [0, 1].map(|at| format!("a{}", benchmark.communities[0].subspace[at]));
    let mut query = paper_query(&[&first, &second]);
    (query.pin_concerned, query.min_seed_size) = (true, Some(8));
    let found = assert_repeatable(&benchmark.network, |miner| miner.mine(&query).unwrap().communities);
    let largest = found.iter().max_by_key(|community| community.nodes.len()).unwrap();
    let (fitness, gain) = fitness_and_best_gain(&benchmark.network, largest);
    assert!(largest.nodes.len() > 2048 && (fitness - largest.fitness).abs() < 1e-9 && gain < 1.001e-9);
}

/// Most of these seeds lie in a community that lacks one of the two attributes.
#[test]
fn seeds_in_a_large_group_that_is_discarded_give_the_same_at_any_thread_count() {
    let benchmark = with_hubs(AttributeKind::Numerical);
    let subspace = &benchmark.communities[0].subspace;
    let other = (0..6).find(|attribute| !subspace.contains(attribute)).unwrap();
    let mut query = Query::new([&*format!("a{}", subspace[0]), &*format!("a{other}")]);
    (query.method, query.pi) = (Method::Paper, 3.0);
    let (_, funnel) = assert_repeatable(&benchmark.network, |miner| {
        let outcome = miner.mine(&query).unwrap();
        (outcome.communities, outcome.funnel)
    });
    assert!(funnel.seeds > 20 && funnel.candidates < funnel.seeds, "{funnel:?}");
}

/// Every move along the band gains, so the climb is long enough to leave the exact order of moves.
#[test]
fn a_very_long_climb_still_ends_at_the_optimum() {
    let network = ring(40_000, 2, std::iter::empty(), (0..15_000).collect());
    let mut query = Query::new(["a0"]);
    query.method = Method::Paper;
    let found = miner(&network).mine(&query).unwrap().communities;
    assert_eq!(found.len(), 1);
    assert!(found[0].nodes.starts_with(&Vec::from_iter(0..15_000)));
    assert!(fitness_and_best_gain(&network, &found[0]).1 < 1.001e-9);
}
