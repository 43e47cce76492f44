//! Suggestions name what organises a network, and nothing else.

use acm_graph::{Column, Monitor, Network};
use acm_miner::{MineError, Query, Suggestion};
use acm_synth::AttributeKind;
use rand::RngExt;

use crate::networks::{KINDS, Recipe, benchmark, miner, network, random, shuffle_rows};
use crate::paper::MIXED;

fn names(network: &Network, suggestions: &[Suggestion]) -> Vec<String> {
    let name = |suggestion: &Suggestion| {
        let mut names: Vec<_> =
            suggestion.attributes.iter().map(|&at| &*network.attributes[at as usize].0).collect();
        names.sort_unstable();
        names.join("+")
    };
    suggestions.iter().map(name).collect()
}

fn categories(codes: impl Iterator<Item = u32>) -> Column {
    let codes: Vec<u32> = codes.collect();
    Column::Categorical {
        labels: (0..*codes.iter().max().unwrap()).map(|code| code.to_string()).collect(),
        codes,
    }
}

/// 100 cliques of 12 nodes: node `v` is in clique `v / 12`.
fn cliques() -> Network {
    network(1200, &(0..1200).flat_map(|v| (v / 12 * 12..v).map(move |u| [u, v])).collect::<Vec<_>>())
}

#[test]
fn the_figures_are_those_worked_out_by_hand() {
    let mut network = cliques();
    let quarter = |node: u32| node / 300;
    network.attributes = vec![
        ("label".into(), categories((0..1200).map(|node| 1 + quarter(node)))),
        ("number".into(), Column::numerical((0..1200).map(|node| f64::from(quarter(node)).exp()).collect())),
        ("held".into(), Column::Binary { holders: (0..300).collect() }),
    ];
    let figures: Vec<_> = (miner(&network).suggest(3).unwrap().singles.into_iter())
        .map(|each| (each.attributes, each.agreeing_edges, each.observed, each.expected, each.lift))
        .collect();
    assert_eq!(
        figures,
        [
            (vec![0], 6600, 1.0, 0.25, 4.0),
            (vec![1], 6600, 1.0, 0.25, 4.0),
            (vec![2], 1650, 0.25, 0.0625, 4.0)
        ]
    );
}

#[test]
fn planted_attributes_of_every_kind_are_told_from_random_ones() {
    for kind in KINDS.into_iter().chain([AttributeKind::Mixed]) {
        let mut network =
            benchmark(kind, |p| (p.nodes, p.attributes, p.subspace_size) = (2000, 6, 2)).network;
        let random = benchmark(kind, |p| (p.nodes, p.subspace_size) = (2000, 0)).network.attributes;
        network
            .attributes
            .extend(random.into_iter().map(|(name, column)| (format!("random {name}"), column)));

        let suggestions = miner(&network).suggest(usize::MAX).unwrap();
        let mut singles = names(&network, &suggestions.singles);
        singles.sort();
        assert_eq!(singles, ["a0", "a1", "a2", "a3", "a4", "a5"], "{kind:?}");
        assert!(!suggestions.pairs.is_empty(), "{kind:?}");
        for list in [&suggestions.singles, &suggestions.pairs] {
            assert!(list.is_sorted_by(|a, b| a.score >= b.score));
            assert!(list.iter().all(|each| each.lift > 1.0 && each.evidence > 0.0));
        }
        let best = miner(&network).suggest(2).unwrap();
        assert_eq!((&*best.singles, &*best.pairs), (&suggestions.singles[..2], &suggestions.pairs[..2]));
    }
}

#[test]
fn listed_pairs_are_nearly_all_planted_and_most_planted_ones_are_listed() {
    for kind in KINDS.into_iter().chain([AttributeKind::Mixed]) {
        let benchmark = benchmark(kind, |p| (p.nodes, p.attributes, p.subspace_size) = (2000, 14, 3));
        let is_planted = |pair: &[u32]| {
            benchmark.communities.iter().any(|planted| pair.iter().all(|at| planted.subspace.contains(at)))
        };
        let planted =
            (0..14).flat_map(|a| (0..a).map(move |b| [a, b])).filter(|pair| is_planted(pair)).count();
        let pairs = miner(&benchmark.network).suggest(usize::MAX).unwrap().pairs;
        let right = pairs.iter().filter(|pair| is_planted(&pair.attributes)).count();
        let case = format!("{kind:?}: {right} of {} are among the {planted} planted", pairs.len());
        assert!(20 * right >= 19 * pairs.len() && 2 * right > planted, "{case}");
    }
}

#[test]
fn the_best_suggestions_lead_to_communities() {
    for kind in KINDS {
        let network = benchmark(kind, |p| p.nodes = 2000).network;
        let miner = miner(&network);
        let suggestions = miner.suggest(3).unwrap();
        assert_eq!((suggestions.singles.len(), suggestions.pairs.len()), (3, 3));
        for name in names(&network, &[suggestions.singles, suggestions.pairs].concat()) {
            let outcome = miner.mine(&Query::new(name.split('+'))).unwrap();
            assert!(!outcome.communities.is_empty(), "{name} of {kind:?}");
        }
    }
}

#[test]
fn a_pair_needs_both_attributes_and_a_copy_adds_nothing() {
    let (mut network, mut random) = (cliques(), random(3));
    let mut shared_by = |cliques: std::ops::Range<usize>| {
        let values: Vec<u32> = (0..100).map(|_| random.random_range(1..=8)).collect();
        let code = |node: usize| {
            if cliques.contains(&(node / 12)) { values[node / 12] } else { random.random_range(1..=8) }
        };
        categories((0..1200).map(code))
    };
    let (first, partner, elsewhere, bystander) =
        (shared_by(0..50), shared_by(0..50), shared_by(50..100), shared_by(0..0));
    let columns = [("a", first.clone()), ("copy", first), ("b", partner), ("c", elsewhere), ("d", bystander)];
    network.attributes = columns.into_iter().map(|(name, column)| (name.into(), column)).collect();
    assert_eq!(names(&network, &miner(&network).suggest(10).unwrap().pairs), ["a+b", "b+copy"]);
}

#[test]
fn shuffled_attributes_suggest_nothing() {
    let small = (0..200).map(|seed| Recipe { attributes: 30, ..Recipe::of(MIXED) }.build(&mut random(seed)));
    let sparse = benchmark(AttributeKind::Binary, |p| {
        (p.nodes, p.attributes, p.density, p.mu) = (600, 2000, 0.005, 0.05);
    });
    let networks =
        small.chain(KINDS.map(|kind| benchmark(kind, |p| p.nodes = 2000).network)).chain([sparse.network]);
    let mut false_alarms = Vec::new();
    for (seed, mut network) in networks.enumerate() {
        shuffle_rows(&mut network, &mut random(seed as u64));
        false_alarms.extend(miner(&network).suggest(1).unwrap().singles.pop().map(|_| seed));
    }
    // At the promised rate of 1 in 200, three are already unlikely.
    assert!(false_alarms.len() < 3 && false_alarms.iter().all(|&seed| seed < 200), "{false_alarms:?}");
}

#[test]
fn neither_hubs_nor_clustered_gaps_count_as_agreement() {
    let mut random = random(5);
    let end = |random: &mut crate::networks::Random| {
        let nodes = if random.random_bool(0.5) { 300 } else { 6000 };
        random.random_range(0..nodes)
    };
    let mut hubs =
        network(6000, &(0..20_000).map(|_| [end(&mut random), end(&mut random)]).collect::<Vec<_>>());
    hubs.attributes.push(("hub".into(), Column::Binary { holders: (0..300).collect() }));
    assert_eq!(miner(&hubs).suggest(1).unwrap().singles, []);

    let mut gaps = cliques();
    let code = |node| if node < 600 { 0 } else { random.random_range(1..=2) };
    gaps.attributes.push(("half missing".into(), categories((0..1200).map(code))));
    assert_eq!(miner(&gaps).suggest(1).unwrap().singles, []);
}

#[test]
fn a_sample_of_a_large_graph_gives_nearly_the_exact_figures() {
    let edges: Vec<_> = (0..80_000).flat_map(|v| (v / 40 * 40..v).map(move |u| [u, v])).collect();
    let mut network = network(80_000, &edges);
    network.attributes.push(("rare".into(), Column::Binary { holders: (40_000..40_080).collect() }));
    network
        .attributes
        .push(("half".into(), categories((0..80_000).map(|node| 1 + node / 20 % 2 + node / 40_000 * 2))));
    let singles = miner(&network).suggest(2).unwrap().singles;
    assert_eq!(names(&network, &singles), ["half", "rare"]);
    assert!(
        (singles[0].observed - 380.0 / 780.0).abs() < 0.002 && (singles[0].expected - 0.25).abs() < 0.002
    );
    assert!(singles[1].agreeing_edges.abs_diff(1560) < 100);
}

#[test]
fn empty_graphs_bad_limits_and_cancellation() {
    let edgeless = Recipe { isolated: 1.0, ..Recipe::of(MIXED) }.build(&mut random(1));
    for network in [network(0, &[]), cliques(), edgeless] {
        assert_eq!(miner(&network).suggest(5).unwrap(), Default::default());
    }
    let (miner, monitor) = (miner(&Recipe::of(MIXED).build(&mut random(1))), Monitor::default());
    assert!(matches!(miner.suggest(0), Err(MineError::InvalidParameter { parameter: "top", .. })));
    monitor.cancel();
    assert!(matches!(miner.suggest_monitored(5, &monitor), Err(MineError::Cancelled)));
}
