//! Seeded networks: benchmarks, and small ones with loose groups and awkward attributes.

use acm_graph::{Adjacency, Column, Monitor, Network, NodeNames};
use acm_miner::{Community, Miner};
use acm_synth::{AttributeKind, Benchmark, Parameters, generate};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) type Random = Xoshiro256PlusPlus;

pub(crate) fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub(crate) const KINDS: [AttributeKind; 3] =
    [AttributeKind::Numerical, AttributeKind::Binary, AttributeKind::Categorical];

/// The paper's benchmark, at its defaults but for `adjust`.
pub(crate) fn benchmark(kind: AttributeKind, adjust: impl FnOnce(&mut Parameters)) -> Benchmark {
    let mut parameters = Parameters::default();
    parameters.kind = kind;
    adjust(&mut parameters);
    generate(&parameters, &Monitor::default()).unwrap()
}

pub(crate) fn miner(network: &Network) -> Miner {
    Miner::new(network.to_graph().unwrap())
}

/// What an attribute looks like.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flavor {
    /// Real numbers, close together in some groups.
    Numerical,
    /// A few whole numbers, so that many distances tie.
    Rating,
    Categorical,
    Binary,
    /// Held by one group at most, which makes σ tiny.
    SparseBinary,
    /// Differs by the same on every edge, which makes σ zero.
    Constant,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub groups: usize,
    pub attributes: usize,
    /// Each attribute takes one of these.
    pub flavors: &'static [Flavor],
    /// The share of values that are missing.
    pub missing: f64,
    /// The share of nodes that get no edges.
    pub isolated: f64,
}

impl Recipe {
    pub(crate) fn of(flavors: &'static [Flavor]) -> Self {
        Self { groups: 6, attributes: 6, flavors, missing: 0.0, isolated: 0.0 }
    }

    /// Its attributes are named `a0`, `a1` and so on.
    pub(crate) fn build(&self, random: &mut Random) -> Network {
        let mut groups: Vec<usize> =
            (0..self.groups).flat_map(|group| vec![group; random.random_range(4..14)]).collect();
        groups.shuffle(random);
        let mut network = network(groups.len(), &self.edges(&groups, random));
        for index in 0..self.attributes {
            let flavor = *self.flavors.choose(random).unwrap();
            network.attributes.push((format!("a{index}"), self.column(flavor, &groups, random)));
        }
        network
    }

    fn edges(&self, groups: &[usize], random: &mut Random) -> Vec<[u32; 2]> {
        let linked: Vec<u32> =
            (0..groups.len() as u32).filter(|_| !random.random_bool(self.isolated)).collect();
        let mut members = vec![Vec::new(); self.groups];
        let (density, strays) = (random.random_range(0.4..0.9), random.random_range(0..3));
        let mut edges = Vec::new();
        for &node in &linked {
            let earlier = &mut members[groups[node as usize]];
            edges.extend(earlier.iter().filter(|_| random.random_bool(density)).map(|&peer| [peer, node]));
            earlier.push(node);
            edges.extend((0..strays).map(|_| [node, *linked.choose(random).unwrap()]));
        }
        edges
    }

    fn column(&self, flavor: Flavor, groups: &[usize], random: &mut Random) -> Column {
        // A draw from 0 to 1 for each node, which in some groups is nearly the same for most members.
        let centres: Vec<Option<f64>> =
            (0..self.groups).map(|_| random.random_bool(0.7).then(|| random.random())).collect();
        let mut draw = |group: usize| match centres[group] {
            _ if random.random_bool(self.missing) => f64::NAN,
            Some(centre) if random.random_bool(0.9) => 0.999 * centre + 0.001 * random.random::<f64>(),
            _ => random.random(),
        };
        let draws: Vec<f64> = groups.iter().map(|&group| draw(group)).collect();

        let numbers = |number: fn(f64) -> f64| Column::numerical(draws.iter().copied().map(number).collect());
        let holders = |holds: &dyn Fn(usize) -> bool| Column::Binary {
            holders: (0..groups.len()).filter(|&node| holds(node)).map(|node| node as u32).collect(),
        };
        let categories = |count: u32| {
            let code = |draw: f64| if draw.is_nan() { 0 } else { 1 + (draw * f64::from(count)) as u32 };
            let labels = (1..=count).map(|code| format!("c{code}")).collect();
            Column::Categorical { codes: draws.iter().copied().map(code).collect(), labels }
        };
        match flavor {
            Flavor::Numerical => numbers(|draw| 250.0 * draw - 40.0),
            Flavor::Rating => numbers(|draw| (5.0 * draw).floor()),
            Flavor::Categorical => categories(random.random_range(2..7)),
            Flavor::Binary => holders(&|node| draws[node] < 0.55),
            Flavor::SparseBinary => {
                let (group, share) = (random.random_range(0..2), random.random_range(0.2..1.0));
                holders(&|node| groups[node] == group && draws[node] < share)
            }
            Flavor::Constant => match random.random_range(0..5) {
                0 => numbers(|_| 7.0),
                1 => numbers(|_| f64::NAN),
                2 => categories(1),
                3 => holders(&|_| true),
                _ => holders(&|_| false),
            },
        }
    }
}

/// A network without attributes whose ids are its node indices.
pub(crate) fn network(node_count: usize, edges: &[[u32; 2]]) -> Network {
    let names = NodeNames::Integers((0..node_count as i64).collect());
    Network::new(names, Adjacency::from_edges(node_count, edges).unwrap())
}

/// Deals the attribute rows out to other nodes, which keeps how the attributes go together.
pub(crate) fn shuffle_rows(network: &mut Network, random: &mut Random) {
    let mut rows: Vec<usize> = (0..network.names.len()).collect();
    rows.shuffle(random);
    for (_, column) in &mut network.attributes {
        match column {
            Column::Numerical { values, .. } => *values = rows.iter().map(|&row| values[row]).collect(),
            Column::Categorical { codes, .. } => *codes = rows.iter().map(|&row| codes[row]).collect(),
            Column::Binary { holders } => {
                let holds = |node: &u32| holders.binary_search(&(rows[*node as usize] as u32)).is_ok();
                *holders = (0..rows.len() as u32).filter(holds).collect();
            }
            _ => unreachable!("there are three kinds"),
        }
    }
}

/// Random edges inside each block of `size` consecutive nodes, so that a node gets about `degree` of them.
pub(crate) fn block_edges(nodes: u32, size: u32, degree: u32, random: &mut Random) -> Vec<[u32; 2]> {
    let edge = |index: u32| [index % nodes, index % nodes / size * size + random.random_range(0..size)];
    (0..nodes * degree / 2).map(edge).collect()
}

/// A category for each block of `size` consecutive nodes, out of `count`, which nine nodes in ten take.
pub(crate) fn block_values(nodes: u32, size: u32, count: u32, random: &mut Random) -> Column {
    let code = |node: u32| {
        1 + if random.random_bool(0.9) { node / size % count } else { random.random_range(0..count) }
    };
    Column::Categorical {
        codes: (0..nodes).map(code).collect(),
        labels: (0..count).map(|code| code.to_string()).collect(),
    }
}

/// Asserts that `found` are the blocks of `size` consecutive nodes, but for one node in twenty.
pub(crate) fn assert_blocks<'c>(found: impl IntoIterator<Item = &'c Community>, nodes: u32, size: u32) {
    let block = |community: &Community| {
        let block = community.nodes[community.nodes.len() / 2] / size;
        let right = community.nodes.iter().filter(|&&node| node / size == block).count();
        assert!(
            20 * right >= 19 * community.nodes.len().max(size as usize),
            "{right} of {}",
            community.nodes.len()
        );
        block
    };
    let mut blocks: Vec<u32> = found.into_iter().map(block).collect();
    blocks.sort_unstable();
    assert_eq!(blocks, Vec::from_iter(0..nodes / size));
}
