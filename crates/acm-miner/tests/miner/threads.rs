//! Results are the same, to the last bit, at any thread count.

use std::fmt::Debug;

use acm_graph::Network;
use acm_miner::{Method, Miner, Query, Scale};
use acm_synth::AttributeKind;

use crate::networks::{KINDS, Recipe, benchmark, miner, random};
use crate::paper::MIXED;

/// Runs `ask` on a fresh miner at each thread count, and returns the one answer.
pub(crate) fn assert_repeatable<T: Debug + PartialEq + Send>(
    network: &Network,
    ask: impl Fn(&Miner) -> T + Sync,
) -> T {
    let answer = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| ask(&miner(network)))
    };
    let sequential = answer(1);
    for threads in [2, 3, 16] {
        assert!(answer(threads) == sequential, "{threads} threads differ from one");
    }
    sequential
}

fn assert_mining_repeatable(network: &Network, mut query: Query) {
    for method in [Method::Paper, Method::Robust] {
        query.method = method;
        let (communities, ..) = assert_repeatable(network, |miner| {
            let outcome = miner.mine(&query).unwrap();
            (outcome.communities, outcome.funnel, outcome.concerned)
        });
        assert!(!communities.is_empty(), "nothing to compare for {query:?}");
    }
}

#[test]
fn benchmarks_of_every_kind() {
    for kind in KINDS.into_iter().chain([AttributeKind::Mixed]) {
        let network = benchmark(kind, |p| (p.nodes, p.attributes) = (2000, 10)).network;
        assert_mining_repeatable(&network, Query::new(["a0", "a1"]));
    }
}

#[test]
fn many_seeds_that_grow_over_each_other() {
    let network = Recipe { groups: 300, missing: 0.1, ..Recipe::of(MIXED) }.build(&mut random(4));
    let mut query = Query::new(["a0"]);
    query.min_seed_size = Some(2);
    assert_mining_repeatable(&network, query);
}

#[test]
fn a_giant_backbone_and_a_sampled_scale() {
    let network = benchmark(AttributeKind::Binary, |p| (p.nodes, p.density) = (8000, 0.5)).network;
    let mut query = Query::new(["a0"]);
    query.scale = Scale::Sampled;
    assert_mining_repeatable(&network, query);
}

#[test]
fn queries_by_example_and_around_a_node() {
    let benchmark = benchmark(AttributeKind::Mixed, |p| p.nodes = 2000);
    let planted = &benchmark.communities[0];
    let mut like = Query::default();
    like.like = planted.nodes[..6].iter().map(u32::to_string).collect();
    assert_mining_repeatable(&benchmark.network, like);

    let mut around = Query::new([&*format!("a{}", planted.subspace[0])]);
    around.around = Some(planted.nodes[0].to_string());
    assert_mining_repeatable(&benchmark.network, around);
}

#[test]
fn no_query_and_a_clustering() {
    let network = benchmark(AttributeKind::Mixed, |p| (p.nodes, p.mu) = (4000, 0.7)).network;
    for communities in [None, Some(12)] {
        let mut query = Query::default();
        query.communities = communities;
        assert!(assert_repeatable(&network, |miner| miner.mine(&query).unwrap().communities).len() >= 12);
    }
}

#[test]
fn suggestions() {
    let network = benchmark(AttributeKind::Mixed, |_| ()).network;
    assert_eq!(assert_repeatable(&network, |miner| miner.suggest(6).unwrap()).pairs.len(), 6);
}

#[test]
fn queries_that_share_a_miner_do_not_affect_each_other() {
    let network = benchmark(AttributeKind::Mixed, |p| p.nodes = 2000).network;
    let queries = [["a0", "a1"], ["a1", "a2"], ["a2", "a0"]].into_iter().flat_map(|concerned| {
        [(Method::Paper, 1.0), (Method::Robust, 1.0), (Method::Paper, 2.0)].map(|(method, theta)| {
            let mut query = Query::new(concerned);
            (query.method, query.theta) = (method, theta);
            query
        })
    });
    let (shared, network) = (&miner(&network), &network);
    std::thread::scope(|scope| {
        for query in queries {
            let mine = move |miner: &Miner| miner.mine(&query).unwrap().communities;
            scope.spawn(move || assert!(mine(shared) == mine(&miner(network))));
        }
    });
}
