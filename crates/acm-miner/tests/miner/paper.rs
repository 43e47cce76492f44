//! The engine's `paper` method agrees with the plain reference on seeded random graphs.

use acm_graph::{Adjacency, Column, Network};
use acm_miner::{Method, Query};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::networks::Flavor::{self, Binary, Categorical, Constant, Numerical, Rating, SparseBinary};
use crate::networks::{Random, Recipe, miner, network, random};
use crate::reference::{self, Answer, Set};

const CASES: u64 = 100;
pub(crate) const MIXED: &[Flavor] = &[Numerical, Rating, Categorical, Binary];

pub(crate) fn paper_query(concerned: &[&str]) -> Query {
    let mut query = Query::new(concerned.iter().copied());
    query.method = Method::Paper;
    query
}

fn random_query(network: &Network, random: &mut Random) -> Query {
    let mut names: Vec<&str> = network.attributes.iter().map(|(name, _)| name.as_str()).collect();
    names.shuffle(random);
    let mut query = paper_query(&names[..*[1, 1, 2, 2, 3].choose(random).unwrap()]);
    query.pin_concerned = random.random_bool(0.5);
    query.min_seed_size = *[None, Some(2), Some(3)].choose(random).unwrap();
    query.pi = *[1.0, 1.0, 1.0, 0.0, 23.0, 317.0].choose(random).unwrap();
    query.theta = *[1.0, 1.0, 0.4, 3.0].choose(random).unwrap();
    query.beta_c = *[0.5, 0.5, 0.0, 0.1, 1.0].choose(random).unwrap();
    query.beta_d = *[0.5, 0.5, 0.0, 0.3, 1.0].choose(random).unwrap();
    query
}

/// Asserts that the engine gives the reference's answer, and returns it.
fn compare(network: &Network, query: &Query, case: &str) -> Answer {
    let expected = reference::mine(network, query);
    let outcome = miner(network).mine(query).unwrap();
    let funnel = outcome.funnel;
    assert_eq!(funnel.backbone_edges as usize, expected.backbone_edges, "backbone of {case}: {query:?}");
    assert_eq!(funnel.seeds, expected.seeds, "seeds of {case}: {query:?}");

    let found: Vec<(Set, Set)> = outcome
        .communities
        .iter()
        .map(|community| {
            let subspace = community.shared.iter().map(|shared| shared.attribute as usize);
            (community.nodes.iter().map(|&node| node as usize).collect(), subspace.collect())
        })
        .collect();
    let pairs: Vec<_> =
        expected.pairs.iter().map(|pair| (pair.nodes.clone(), pair.subspace.clone())).collect();
    assert_eq!(found, pairs, "communities of {case}: {query:?}");
    assert_eq!(funnel.candidates, expected.candidates, "candidates of {case}: {query:?}");
    for (community, pair) in outcome.communities.iter().zip(&expected.pairs) {
        let (found, expected) = (community.fitness, pair.fitness);
        assert!((found - expected).abs() < 1e-9, "fitness of {case} is {found}, not {expected}: {query:?}");
    }
    expected
}

fn compare_many(recipe: Recipe) -> Vec<Answer> {
    compare_changed(recipe, |_, _| ())
}

fn compare_changed(recipe: Recipe, change: fn(&mut Network, &mut Random)) -> Vec<Answer> {
    let case = |seed| {
        let mut random = random(seed);
        let mut network = recipe.build(&mut random);
        change(&mut network, &mut random);
        compare(&network, &random_query(&network, &mut random), &format!("seed {seed} of {recipe:?}"))
    };
    let answers: Vec<Answer> = (0..CASES).map(case).collect();
    let answered = answers.iter().filter(|answer| !answer.pairs.is_empty()).count();
    assert!(3 * answered >= answers.len(), "only {answered} cases have a community to compare");
    answers
}

#[test]
fn numerical_attributes() {
    compare_many(Recipe::of(&[Numerical]));
}

#[test]
fn numerical_attributes_with_ties() {
    compare_many(Recipe::of(&[Rating]));
}

#[test]
fn categorical_attributes() {
    compare_many(Recipe::of(&[Categorical]));
}

#[test]
fn binary_attributes() {
    compare_many(Recipe::of(&[Binary]));
}

#[test]
fn mixed_attributes_through_every_branch_of_the_algorithm() {
    let answers = compare_many(Recipe::of(MIXED));
    let occurs = |branch: fn(&Answer) -> bool| answers.iter().any(branch);
    assert!(occurs(|answer| answer.discarded > 0), "no seed lost a concerned attribute");
    assert!(occurs(|answer| answer.discarded + answer.candidates < answer.seeds), "no seed was skipped");
    assert!(occurs(|answer| answer.pairs.len() < answer.candidates), "no pair was redundant");
    assert!(occurs(|answer| answer.pairs.iter().any(|pair| pair.subspace.len() > 3)), "no subspace grew");
}

#[test]
fn missing_values() {
    compare_many(Recipe { missing: 0.2, ..Recipe::of(MIXED) });
}

#[test]
fn very_sparse_binary_attributes() {
    compare_many(Recipe { groups: 10, attributes: 8, ..Recipe::of(&[SparseBinary, SparseBinary, Binary]) });
}

#[test]
fn more_attributes_than_a_word_or_a_vector_holds() {
    let flavors = &[SparseBinary, SparseBinary, Binary, Numerical, Categorical];
    compare_many(Recipe { groups: 3, attributes: 70, ..Recipe::of(flavors) });
}

#[test]
fn a_scale_of_zero() {
    compare_many(Recipe::of(&[Constant]));
    compare_many(Recipe::of(&[Constant, Constant, Numerical, Categorical, Binary]));
}

#[test]
fn isolated_nodes() {
    compare_many(Recipe { isolated: 0.25, ..Recipe::of(MIXED) });
}

/// Gives the edges weights, the first of them in ascending order `first` and the others by `draw`.
fn set_weights(network: &mut Network, first: f64, draw: impl FnMut() -> f64) {
    let adjacency = &network.adjacency;
    let arcs =
        (0..adjacency.node_count() as u32).flat_map(|u| adjacency.neighbors(u).iter().map(move |&v| [u, v]));
    let edges: Vec<[u32; 2]> = arcs.filter(|[u, v]| u < v).collect();
    let weights: Vec<f64> =
        [first].into_iter().chain(std::iter::repeat_with(draw)).take(edges.len()).collect();
    network.adjacency = Adjacency::from_weighted_edges(adjacency.node_count(), &edges, &weights).unwrap();
}

/// Whole numbers over three decades. The greatest is a power of 2, so the file stores them exactly.
pub(crate) fn add_weights(network: &mut Network, random: &mut Random) {
    set_weights(network, 1024.0, || 1024f64.powf(random.random::<f64>().powi(2)).floor());
}

#[test]
fn weights_multiply_the_kernel() {
    for flavors in [&[Numerical], &[Binary], MIXED, &[Constant, Categorical]] {
        compare_changed(Recipe::of(flavors), add_weights);
    }
}

#[test]
fn equal_weights_and_another_unit_change_nothing() {
    for seed in 0..CASES / 4 {
        let mut network = Recipe::of(MIXED).build(&mut random(seed));
        let query = random_query(&network, &mut random(seed));
        let mine = |network: &Network| miner(network).mine(&query).unwrap().communities;
        let unweighted = mine(&network);
        set_weights(&mut network, 0.3, || 0.3);
        assert_eq!(mine(&network), unweighted);
        let [plain, tiny, huge] = [1.0, 1e-200, 7e250].map(|unit| {
            let mut random = random(seed);
            set_weights(&mut network, unit, || unit * random.random_range(0.1..50.0));
            mine(&network)
        });
        assert!(plain == tiny && plain == huge, "seed {seed}");
    }
}

#[test]
fn no_edges_at_all() {
    for seed in 0..10 {
        let mut random = random(seed);
        let network = Recipe { isolated: 1.0, ..Recipe::of(MIXED) }.build(&mut random);
        assert!(compare(&network, &random_query(&network, &mut random), "no edges").pairs.is_empty());
    }
}

#[test]
fn two_cliques_and_a_bridge_have_the_fitness_worked_out_by_hand() {
    let clique = |first: u32| (first..first + 4).flat_map(move |u| (first..u).map(move |v| [u, v]));
    let mut network = network(8, &clique(0).chain(clique(4)).chain([[3, 4]]).collect::<Vec<_>>());
    let side =
        Column::Categorical { codes: vec![1, 1, 1, 1, 2, 2, 2, 2], labels: ["l", "r"].iter().collect() };
    network.attributes.push(("side".into(), side));

    // One edge in 13 has distance 1, so σ = √12 / 13.
    let bridge = (-13.0 / 12.0_f64.sqrt()).exp();
    let pairs = compare(&network, &paper_query(&["side"]), "two cliques").pairs;
    assert_eq!(pairs.len(), 2);
    for (pair, first) in pairs.iter().zip([0, 4]) {
        assert_eq!(pair.nodes, (first..first + 4).collect());
        assert!((pair.fitness - 12.0 / (12.0 + bridge)).abs() < 1e-12);
    }
}
