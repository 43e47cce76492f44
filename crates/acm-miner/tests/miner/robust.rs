//! What the robust method promises, and the questions that narrow a query.

use acm_graph::{Adjacency, Column, Monitor, Network, NodeNames, Value};
use acm_miner::{Community, Concern, Method, MineError, Query, SharedValue};
use acm_synth::{AttributeKind, Benchmark, Group, Parameters, evaluate};

use crate::networks::{KINDS, Recipe, benchmark, miner, random};
use crate::paper::MIXED;
use crate::reference::{Set, judge};

const CONCERNED: [&str; 2] = ["a0", "a1"];

type Adjustment = fn(&mut Parameters);

fn mine(network: &Network, query: &Query) -> Vec<Community> {
    miner(network).mine(query).unwrap().communities
}

/// The means of Q, precision and subspace F1 over three graphs.
fn scores(kind: AttributeKind, adjust: Adjustment) -> [f64; 3] {
    let mut means = [0.0; 3];
    for seed in 1..=3 {
        let benchmark = benchmark(kind, |parameters| {
            parameters.seed = seed;
            adjust(parameters);
        });
        let group = |community: &Community| {
            let names = community.shared.iter().map(|shared| format!("a{}", shared.attribute));
            Group::new(community.nodes.iter().map(u32::to_string), names)
        };
        let found: Vec<Group> = mine(&benchmark.network, &Query::new(CONCERNED)).iter().map(group).collect();
        let score = evaluate(&benchmark.truth(), &found, &CONCERNED);
        for (mean, score) in means.iter_mut().zip([score.q, score.precision, score.subspace_f1]) {
            *mean += score.unwrap() / 3.0;
        }
    }
    means
}

#[test]
fn finds_the_planted_communities_and_no_others() {
    let settings: [(Adjustment, f64); 4] = [
        (|_| (), 0.98),
        (|p| p.mu = 0.6, 0.95),
        (|p| p.similarity = 0.7, 0.95),
        (|p| (p.noise, p.density) = (0.05, 0.5), 0.95),
    ];
    for (index, (adjust, least)) in settings.into_iter().enumerate() {
        for kind in KINDS {
            let scores = scores(kind, adjust);
            assert!(scores.iter().all(|&score| score >= least), "setting {index}, {kind:?}: {scores:?}");
        }
    }
}

#[test]
fn finds_nothing_where_nothing_is_planted() {
    for (kind, seed) in KINDS.into_iter().flat_map(|kind| (1..=4).map(move |seed| (kind, seed))) {
        let miner = miner(&benchmark(kind, |p| (p.subspace_size, p.seed) = (0, seed)).network);
        for concerned in [&CONCERNED[..], &["a2"]] {
            let outcome = miner.mine(&Query::new(concerned.iter().copied())).unwrap();
            assert!(outcome.why_empty().is_some_and(|reason| reason.contains("chance")), "{kind:?} {seed}");
        }
    }
}

fn is_connected(network: &Network, nodes: &[u32]) -> bool {
    let mut reached = vec![nodes[0]];
    let mut next = 0;
    while let Some(&node) = reached.get(next) {
        let fresh =
            network.adjacency.neighbors(node).iter().filter(|v| nodes.contains(v) && !reached.contains(v));
        reached.extend(fresh.copied().collect::<Vec<_>>());
        next += 1;
    }
    reached.len() == nodes.len()
}

#[test]
fn communities_are_connected_and_have_their_true_fitness_and_shares() {
    let mut checked = 0;
    for seed in 0..6 {
        let network = Recipe { groups: 25, missing: 0.05, ..Recipe::of(MIXED) }.build(&mut random(seed));
        let (graph, query) = (network.to_graph().unwrap(), Query::new([&*format!("a{}", seed % 3)]));
        let communities = mine(&network, &query);
        assert!(
            communities
                .iter()
                .filter(|each| each.parent.is_none())
                .is_sorted_by(|a, b| a.evidence >= b.evidence)
        );
        for community in communities {
            let nodes: Set = community.nodes.iter().map(|&node| node as usize).collect();
            let subspace: Set = community.shared.iter().map(|shared| shared.attribute as usize).collect();
            let (fitness, _) = judge(&network, &query, &nodes, &subspace);
            assert!((fitness - community.fitness).abs() < 1e-9);
            assert!(is_connected(&network, &community.nodes) && community.evidence > Some(0.0));
            assert!(
                community.shared[0].attribute == seed as u32 % 3 && community.shared[0].share_inside >= 0.25
            );

            for shared in &community.shared {
                let attribute = graph.attribute(shared.attribute).unwrap();
                let holds = |node: &u32| match (
                    shared.value,
                    attribute.value(*node),
                    &network.attributes[attribute.index as usize].1,
                ) {
                    (SharedValue::Range { low, high }, Value::Number(x), _) => (low..=high).contains(&x),
                    (SharedValue::Category(code), _, Column::Categorical { codes, .. }) => {
                        codes[*node as usize] == code
                    }
                    (_, value, _) => value == Value::Held(true),
                };
                let share = |nodes: &[u32]| {
                    nodes.iter().filter(|node| holds(node)).count() as f64 / nodes.len() as f64
                };
                assert_eq!(shared.share_inside, share(&community.nodes));
                assert_eq!(shared.share_overall, share(&Vec::from_iter(0..graph.node_count() as u32)));
                assert!(shared.share_inside > shared.share_overall);
            }
            checked += 1;
        }
    }
    assert!(checked > 20, "only {checked} communities were checked");
}

fn planted_with_both(benchmark: &Benchmark) -> &acm_synth::Planted {
    benchmark.communities.iter().find(|planted| planted.subspace.starts_with(&[0, 1])).unwrap()
}

#[test]
fn around_finds_the_community_of_a_node() {
    for (kind, method) in KINDS.into_iter().flat_map(|kind| [(kind, Method::Robust), (kind, Method::Paper)]) {
        let benchmark = benchmark(kind, |_| ());
        let planted = planted_with_both(&benchmark);
        let mut query = Query::new(CONCERNED);
        (query.method, query.around) = (method, Some(planted.nodes[7].to_string()));
        let found = mine(&benchmark.network, &query);
        assert!(found.iter().all(|community| community.nodes.contains(&planted.nodes[7])));
        let common =
            |community: &Community| community.nodes.iter().filter(|v| planted.nodes.contains(v)).count();
        assert!(found.iter().any(|community| 10 * common(community) >= 9 * community.nodes.len().max(planted.nodes.len())));
    }
}

#[test]
fn a_value_keeps_the_communities_that_share_it() {
    let network = benchmark(AttributeKind::Mixed, |_| ()).network;
    let all = mine(&network, &Query::new(["a0"]));
    let is_inside = |community: &&Community| matches!(community.shared[0].value, SharedValue::Range { low, high } if low >= 0.2 && high <= 0.5);
    let mut expected: Vec<_> =
        all.iter().filter(is_inside).map(|community| community.nodes.clone()).collect();
    let narrowed = mine(&network, &Query::new([Concern::with_value("a0", "0.2..0.5")]));
    let mut found: Vec<_> = narrowed.iter().map(|community| community.nodes.clone()).collect();
    expected.sort();
    found.sort();
    assert!(expected.len() > 2 && expected.len() < all.len());
    assert_eq!(found, expected);
}

/// A ring of `size` nodes, each linked to the next `reach`, with one binary attribute.
pub(crate) fn ring(
    size: u32,
    reach: u32,
    more: impl Iterator<Item = [u32; 2]>,
    holders: Vec<u32>,
) -> Network {
    let edges = (0..size).flat_map(|node| (1..=reach).map(move |step| [node, (node + step) % size]));
    let adjacency = Adjacency::from_edges(size as usize, &edges.chain(more).collect::<Vec<_>>()).unwrap();
    let mut network = Network::new(NodeNames::Integers((0..size.into()).collect()), adjacency);
    network.attributes.push(("a0".into(), Column::Binary { holders }));
    network
}

#[test]
fn a_node_that_is_tied_in_without_the_value_is_an_outlier() {
    let clique = (0..13).flat_map(|u| (0..u).map(move |v| [u, v]));
    let chords = (0..500).flat_map(|node| [7, 31].map(|factor| [node, (node * factor + 103) % 500]));
    let found = mine(
        &ring(500, 1, clique.chain(chords), (0..13).filter(|&node| node != 5).collect()),
        &Query::new(["a0"]),
    );
    assert_eq!(found.len(), 1);
    assert_eq!(found[0].outliers, [5]);
}

#[test]
fn a_cancelled_query_leaves_the_miner_usable() {
    let (miner, monitor) = (miner(&benchmark(AttributeKind::Binary, |_| ()).network), Monitor::default());
    monitor.cancel();
    assert!(matches!(miner.mine_monitored(&Query::new(CONCERNED), &monitor), Err(MineError::Cancelled)));
    assert!(!miner.mine(&Query::new(CONCERNED)).unwrap().communities.is_empty());
}

#[test]
fn a_small_network_of_two_halves_is_evidence_enough() {
    // In each half of 16, a node has six neighbours; four edges join the halves.
    let inner = (0..32).flat_map(|node| [1, 3, 7].map(|step| [node, node / 16 * 16 + (node + step) % 16]));
    let edges: Vec<[u32; 2]> = inner.chain((0..4).map(|node| [4 * node, 16 + 4 * node])).collect();
    let mut network = crate::networks::network(32, &edges);
    let side = Column::Categorical {
        codes: (0..32).map(|node| 1 + node / 16).collect(),
        labels: ["l", "r"].iter().collect(),
    };
    network.attributes.push(("side".into(), side));
    let found: Vec<_> =
        mine(&network, &Query::new(["side"])).into_iter().map(|community| community.nodes).collect();
    assert_eq!(found, [Vec::from_iter(0..16), Vec::from_iter(16..32)]);
}
