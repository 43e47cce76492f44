//! The engine agrees with a plain [`reference`] on random graphs.

mod reference;

use acm_graph::{Adjacency, Column, Monitor, Network, NodeNames};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use self::reference::{Rates, World};
use super::frontier::{Frontier, Labelled, differences};
use super::group::{Admission, Group};
use super::moves::LEAST_GAIN;
use super::partition::Partition;
use super::universe::{Context, Universe};
use crate::api::Query;
use crate::api::concerns::Resolved;
use crate::kernels::Kernels;
use crate::kernels::tally::Tally;
use crate::network::Question;
use crate::network::background::Background;
use crate::network::columns::{Source, Value};
use crate::network::view::View;
use crate::parallel::{Labels, NO_GROUP};

const GROUPS: usize = 3;
/// The engine keeps log-odds in single precision.
const ROUNDING: f64 = 1e-4;

/// Three blocks that edges, values and labels all follow, but far from always.
fn worlds() -> impl Strategy<Value = World> {
    let node = (0..10u32, 0..10usize, prop::collection::vec((0..10usize, any::<u16>()), 0..7));
    prop::collection::vec(node, 24..72).prop_map(|nodes| {
        let mut neighbors = vec![Vec::new(); nodes.len()];
        for (u, (_, _, edges)) in nodes.iter().enumerate() {
            for &(luck, draw) in edges {
                let v = usize::from(draw) % (nodes.len() / GROUPS) * GROUPS
                    + (if luck < 8 { u } else { luck }) % GROUPS;
                if u != v && !neighbors[u].contains(&v) {
                    neighbors[u].push(v);
                    neighbors[v].push(u);
                }
            }
        }
        let code = |(node, (luck, ..)): (usize, &(u32, _, _))| {
            if *luck < 3 { *luck } else { 1 + (node % GROUPS) as u32 }
        };
        let label = |(node, (_, luck, _)): (usize, &(_, usize, _))| {
            (*luck > 1).then_some(if *luck == 2 { 0 } else { node % GROUPS })
        };
        World {
            neighbors,
            codes: nodes.iter().enumerate().map(code).collect(),
            labels: nodes.iter().enumerate().map(label).collect(),
        }
    })
}

/// Runs `check` on the world as the engine holds it, with every group open.
fn with_partition<R>(world: &World, check: impl FnOnce(Partition) -> R) -> R {
    let edges: Vec<[u32; 2]> =
        (0..).zip(&world.neighbors).flat_map(|(u, row)| row.iter().map(move |&v| [u, v as u32])).collect();
    let count = world.codes.len();
    let mut network = Network::new(
        NodeNames::Integers((0..count as i64).collect()),
        Adjacency::from_edges(count, &edges).unwrap(),
    );
    network.attributes.push((
        "x".into(),
        Column::Categorical { codes: world.codes.clone(), labels: ["a", "b", "c"].iter().collect() },
    ));
    let (graph, background, query, monitor) =
        (network.to_graph().unwrap(), Background::new(1), Query::default(), Monitor::default());
    let (view, concerns) = (View::new(&graph, Kernels::detect()), [Resolved { attribute: 0, wanted: None }]);
    let context = Context::new(&Question::new(&view, &background, &query, &concerns, &monitor)).unwrap();
    let universe = Universe::of_graph(&context, &graph);
    let groups = (0..GROUPS).map(|group| world.members(group).into_iter().map(|node| node as u32).collect());
    let mut partition = Partition::new(&universe, groups.collect());
    partition.groups.iter_mut().for_each(|group| group.admission = Admission::Open);
    check(partition)
}

/// Measures all groups, and returns the reference's rates; `None` if a group was closed or dissolved, or counts its
/// value as a joint one, which the reference does not model.
fn measure(world: &World, partition: &mut Partition) -> Option<Vec<Option<Rates>>> {
    partition.measure(&|_| true);
    let is_plain = |group: &Group| group.admission == Admission::Open && group.joint.is_none();
    partition.groups.iter().all(is_plain).then(|| (0..GROUPS).map(|group| world.rates(group)).collect())
}

fn place_of(label: u32) -> Option<usize> {
    (label != NO_GROUP).then_some(label as usize)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn scores_and_odds_are_those_of_the_definitions(world in worlds()) {
        with_partition(&world, |mut partition| {
            let rates = measure(&world, &mut partition).ok_or(TestCaseError::reject("not plain"))?;
            for (index, (group, rates)) in partition.groups.iter().zip(rates.iter().flatten()).enumerate() {
                let universe = partition.universe;
                prop_assert_eq!(group.subspace[0].value.low, rates.category);
                prop_assert!((group.score(universe) - rates.score).abs() < 1e-8);
                let links = |node: u32| world.links(node as usize, index) as u32;
                let (nodes, gate) = (0..universe.len() as u32, group.odds.gate(true));
                let mut offers = Vec::new();
                for node in nodes.clone() {
                    let odds = group.odds.of(universe, node, links(node), false, f32::NEG_INFINITY).unwrap();
                    prop_assert!((f64::from(odds) - world.odds(node as usize, index, rates)).abs() < ROUNDING);
                    let passes = gate.passes(links(node), universe.degrees[node as usize] as f32, world.codes[node as usize]);
                    prop_assert!(passes || odds < 0.0);
                    offers.extend((odds >= 0.0 && links(node) > 0).then_some((node, odds)));
                }
                let bids = group.odds.bids(universe, &Vec::from_iter(nodes.clone()), &Vec::from_iter(nodes.map(links)), false);
                prop_assert_eq!(Vec::from_iter(bids.nodes.into_iter().zip(bids.odds)), offers);
            }
            Ok(())
        })?;
    }

    #[test]
    fn every_node_that_would_gain_gets_a_turn_and_takes_the_best_place(world in worlds()) {
        with_partition(&world, |mut partition| {
            let rates = measure(&world, &mut partition).ok_or(TestCaseError::reject("not plain"))?;
            let mut world = world.clone();
            let gain = |world: &World, node: usize, place: Option<usize>| {
                let places = world.places(node, &rates);
                let here = places.iter().find(|&&(other, _)| other == place).map_or(-1.0, |&(_, odds)| odds);
                places.iter().map(|&(_, odds)| odds - here).fold(0.0, f64::max)
            };
            for (node, &place) in world.labels.iter().enumerate() {
                prop_assert!(partition.disturbed.contains(node as u32) || gain(&world, node, place) < 2.0 * f64::from(LEAST_GAIN));
            }
            // Until a node moves, the offers that it has had are enough to choose by.
            for node in 0..world.labels.len() as u32 {
                let groups: Vec<u32> = partition.universe.arcs.neighbors(node).iter().map(|&other| partition.labels.get(other)).collect();
                let choice = partition.answer_offer(node, &groups);
                prop_assert!(choice.is_some() || world.labels[node as usize].is_some());
                prop_assert!(choice.is_none_or(|choice| gain(&world, node as usize, place_of(choice.best.group)) <= f64::from(LEAST_GAIN) + ROUNDING));
            }
            // One sequential sweep, in which each move changes what the next node sees.
            for node in 0..world.labels.len() {
                let choice = Tally::with(|tally| partition.choose(node as u32, &partition.gates(), tally, &mut Vec::new())).best;
                prop_assert!(gain(&world, node, place_of(choice.group)) <= f64::from(LEAST_GAIN) + ROUNDING);
                partition.labels.set(node as u32, choice.group);
                world.labels[node] = place_of(choice.group);
            }
            Ok(())
        })?;
    }

    #[test]
    fn every_way_to_count_links_agrees_with_a_plain_count(world in worlds(), wanted in 0..4u32) {
        with_partition(&world, |partition| {
            let (universe, members) = (partition.universe, &partition.groups[0].members);
            let links = |node: u32| world.links(node as usize, 0) as u32;
            let wanted = (wanted > 0).then_some(Value { source: Source::Column(0), low: wanted, high: wanted });
            let is_listed = |&node: &u32| !members.contains(&node) && links(node) > 0 && wanted.is_none_or(|value| value.covers(world.codes[node as usize]));
            let check = |frontier: Frontier| {
                let mut outer: Vec<(u32, u32)> = frontier.outer.targets.into_iter().zip(frontier.outer.weights).collect();
                outer.sort_unstable();
                assert_eq!(outer, Vec::from_iter((0..universe.len() as u32).filter(is_listed).map(|node| (node, links(node)))));
                assert_eq!(frontier.inner, Vec::from_iter(members.iter().map(|&node| links(node))));
            };
            let group = Labelled { labels: &partition.labels, label: 0, members };
            check(Frontier::new(universe, group, wanted, None));
            check(Frontier::from_all_nodes(universe, group).restricted(universe, wanted));

            // The same group when every fifth node was on the other side.
            let was_member = |node: u32| members.contains(&node) != node.is_multiple_of(5);
            let (labels, before) = (Labels::new(universe.len(), |node| u32::from(!was_member(node))), Vec::from_iter((0..universe.len() as u32).filter(|&node| was_member(node))));
            let [joined, left] = differences(members, &before);
            for earlier in [None, wanted] {
                let earlier = Frontier::new(universe, Labelled { labels: &labels, label: 0, members: &before }, earlier, None);
                check(earlier.follow(universe, group, wanted, [&joined, &left]));
            }
        });
    }

    #[test]
    fn a_group_keeps_its_largest_connected_piece(world in worlds()) {
        with_partition(&world, |mut partition| {
            partition.split_pieces(None);
            for (index, group) in partition.groups.iter().enumerate() {
                let (pieces, kept) = (world.pieces(index), Vec::from_iter(group.members.iter().map(|&node| node as usize)));
                assert!(pieces.is_empty() || pieces.contains(&kept) && pieces.iter().all(|piece| piece.len() <= kept.len()));
            }
        });
    }
}
