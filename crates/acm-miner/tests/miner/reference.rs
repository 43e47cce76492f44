//! Algorithm 1 of Wu and Pan, as plainly as it can be written: one thread, the whole graph reweighed at
//! every step, and every fitness summed afresh. It shares no code with the engine and reads the columns
//! as they were given, not from an `.acm` file.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use acm_graph::{Column, Network};
use acm_miner::Query;

const LEAST_GAIN: f64 = 1e-9;
const TIE: f64 = 1e-12;
const LEAST_SCALE: f64 = 1e-12;
const SWEEPS: usize = 32;

pub(crate) type Set = BTreeSet<usize>;

#[derive(Clone, Debug)]
pub(crate) struct Pair {
    pub nodes: Set,
    pub subspace: Set,
    pub fitness: f64,
}

pub(crate) struct Answer {
    pub backbone_edges: usize,
    pub seeds: usize,
    /// How many seeds lost a concerned attribute.
    pub discarded: usize,
    /// How many pairs there were before the redundant ones were removed.
    pub candidates: usize,
    pub pairs: Vec<Pair>,
}

pub(crate) fn mine(network: &Network, query: &Query) -> Answer {
    let paper = Paper::new(network, query);
    let backbone = paper.backbone();
    let seeds = paper.seeds(&backbone);
    let (mut pairs, mut visited, mut discarded) = (Vec::new(), Set::new(), 0);
    for seed in &seeds {
        if seed.is_subset(&visited) {
            continue;
        }
        let pair = paper.grow(seed.clone());
        if pair.subspace.is_superset(&paper.concerned) {
            visited.extend(&pair.nodes);
            pairs.push(pair);
        } else {
            discarded += 1;
        }
    }
    let candidates = pairs.len();
    let pairs = paper.select_diverse(pairs);
    Answer { backbone_edges: backbone.len(), seeds: seeds.len(), discarded, candidates, pairs }
}

/// A pair's fitness, and the best node move if any gains.
pub(crate) fn judge(network: &Network, query: &Query, nodes: &Set, subspace: &Set) -> (f64, Option<usize>) {
    let paper = Paper::new(network, query);
    (paper.fitness(nodes, &paper.reweigh(nodes, subspace)).unwrap(), paper.best_node_move(nodes, subspace))
}

struct Paper<'a> {
    query: &'a Query,
    concerned: Set,
    node_count: usize,
    edges: Vec<(usize, usize)>,
    /// The network's own weight of each edge.
    ties: Vec<f64>,
    /// By attribute, then by edge.
    differences: Vec<Vec<f64>>,
}

impl<'a> Paper<'a> {
    fn new(network: &Network, query: &'a Query) -> Self {
        let node_count = network.adjacency.node_count();
        let edges: Vec<_> = (0..node_count)
            .flat_map(|u| network.adjacency.neighbors(u as u32).iter().map(move |&v| (u, v as usize)))
            .filter(|(u, v)| u < v)
            .collect();
        let differences = network
            .attributes
            .iter()
            .map(|(_, column)| edges.iter().map(|&(u, v)| difference(column, u, v)).collect())
            .collect();
        let index = |wanted: &str| network.attributes.iter().position(|(name, _)| name == wanted).unwrap();
        let concerned = query.concerned.iter().map(|concern| index(&concern.attribute)).collect();
        Self {
            query,
            concerned,
            node_count,
            ties: edges.iter().map(|&(u, v)| tie(network, u, v)).collect(),
            edges,
            differences,
        }
    }

    fn backbone(&self) -> Vec<(usize, usize)> {
        let passes = |edge: usize, attribute: usize| {
            let differences = &self.differences[attribute];
            differences[edge] == 0.0 || differences[edge] < self.query.pi / 100.0 * mean(differences)
        };
        (0..self.edges.len())
            .filter(|&edge| self.concerned.iter().all(|&attribute| passes(edge, attribute)))
            .map(|edge| self.edges[edge])
            .collect()
    }

    /// The large enough groups of label propagation, largest first.
    fn seeds(&self, backbone: &[(usize, usize)]) -> Vec<Set> {
        let mut neighbors: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &(u, v) in backbone {
            neighbors.entry(u).or_default().push(v);
            neighbors.entry(v).or_default().push(u);
        }
        let mut labels: Vec<usize> = (0..self.node_count).collect();
        for sweep in 0..SWEEPS {
            for (&node, neighbors) in &neighbors {
                let mut votes: BTreeMap<usize, usize> = BTreeMap::new();
                neighbors.iter().for_each(|&neighbor| *votes.entry(labels[neighbor]).or_default() += 1);
                let lot =
                    |label: usize| split_mix(split_mix((node as u64) << 32 | sweep as u64) ^ label as u64);
                labels[node] =
                    votes.keys().copied().max_by_key(|&label| (votes[&label], lot(label))).unwrap();
            }
        }

        let mut groups: BTreeMap<usize, Set> = BTreeMap::new();
        for &node in neighbors.keys() {
            groups.entry(labels[node]).or_default().insert(node);
        }
        let least = self.query.min_seed_size.unwrap_or(4);
        let mut seeds: Vec<Set> = groups.into_values().filter(|group| group.len() >= least).collect();
        seeds.sort_by_key(|seed| (Reverse(seed.len()), seed.first().copied()));
        seeds
    }

    fn grow(&self, mut nodes: Set) -> Pair {
        let mut subspace = self.concerned.clone();
        loop {
            let before = (nodes.clone(), subspace.clone());
            while let Some(node) = self.best_node_move(&nodes, &subspace) {
                nodes = toggled(&nodes, node);
            }
            while let Some(attribute) = self.best_attribute_move(&nodes, &subspace) {
                subspace = toggled(&subspace, attribute);
            }
            if (&nodes, &subspace) == (&before.0, &before.1) {
                let fitness = self.fitness(&nodes, &self.reweigh(&nodes, &subspace)).unwrap();
                return Pair { nodes, subspace, fitness };
            }
        }
    }

    fn best_node_move(&self, nodes: &Set, subspace: &Set) -> Option<usize> {
        let weights = self.reweigh(nodes, subspace);
        let touching = self.edges.iter().filter(|(u, v)| nodes.contains(u) || nodes.contains(v));
        let movable: Set = touching.flat_map(|&(u, v)| [u, v]).chain(nodes.iter().copied()).collect();
        steepest(self.fitness(nodes, &weights)?, movable, |node| {
            let moved = toggled(nodes, node);
            self.fitness(&moved, &weights).filter(|_| moved.len() >= 2)
        })
    }

    fn best_attribute_move(&self, nodes: &Set, subspace: &Set) -> Option<usize> {
        let fitness = |subspace: &Set| self.fitness(nodes, &self.reweigh(nodes, subspace));
        let is_pinned = |attribute: &usize| self.query.pin_concerned && self.concerned.contains(attribute);
        let movable = (0..self.differences.len()).filter(|attribute| !is_pinned(attribute)).collect();
        steepest(fitness(subspace)?, movable, |attribute| {
            let moved = toggled(subspace, attribute);
            if moved.is_empty() { None } else { fitness(&moved) }
        })
    }

    /// Equation 4 for every edge, times its own weight, and times one factor that keeps the weights at
    /// `nodes` from underflowing.
    fn reweigh(&self, nodes: &Set, subspace: &Set) -> Vec<f64> {
        let distance = |edge: usize| {
            let squares = subspace.iter().map(|&attribute| self.differences[attribute][edge].powi(2));
            (squares.sum::<f64>() / subspace.len() as f64).sqrt()
        };
        let distances: Vec<f64> = (0..self.edges.len()).map(distance).collect();
        let centre = mean(&distances);
        let scale = mean(&distances.iter().map(|d| (d - centre).powi(2)).collect::<Vec<_>>()).sqrt();
        if scale < LEAST_SCALE {
            return self.ties.clone();
        }
        let nearest = std::iter::zip(&self.edges, &distances)
            .filter(|((u, v), _)| nodes.contains(u) || nodes.contains(v))
            .fold(f64::INFINITY, |nearest, (_, &distance)| nearest.min(distance));
        let kernel = |d: f64| ((nearest - d) / (self.query.theta * scale)).min(600.0).exp();
        distances.iter().zip(&self.ties).map(|(&d, tie)| tie * kernel(d)).collect()
    }

    /// Equation 3, or `None` if the nodes have no volume.
    fn fitness(&self, nodes: &Set, weights: &[f64]) -> Option<f64> {
        let mut inside = vec![0.0; self.node_count];
        nodes.iter().for_each(|&node| inside[node] = 1.0);
        let (mut inner_volume, mut volume) = (0.0, 0.0);
        for (&(u, v), weight) in self.edges.iter().zip(weights) {
            inner_volume += 2.0 * inside[u] * inside[v] * weight;
            volume += (inside[u] + inside[v]) * weight;
        }
        (volume > 0.0).then(|| inner_volume / volume)
    }

    fn select_diverse(&self, mut pairs: Vec<Pair>) -> Vec<Pair> {
        pairs.sort_by_key(|pair| Reverse((pair.fitness / LEAST_GAIN).round() as i64));
        let mut diverse: Vec<Pair> = Vec::new();
        for pair in pairs {
            let is_redundant = diverse.iter().any(|kept| {
                jaccard(&pair.nodes, &kept.nodes) >= self.query.beta_c
                    && jaccard(&pair.subspace, &kept.subspace) >= self.query.beta_d
            });
            if !is_redundant {
                diverse.push(pair);
            }
        }
        diverse
    }
}

/// The weight of the edge between two nodes.
pub(crate) fn tie(network: &Network, u: usize, v: usize) -> f64 {
    let place = network.adjacency.neighbors(u as u32).binary_search(&(v as u32)).unwrap();
    network.adjacency.neighbor_weights(u as u32).map_or(1.0, |weights| weights[place])
}

pub(crate) fn difference(column: &Column, u: usize, v: usize) -> f64 {
    let unless = |alike: bool| if alike { 0.0 } else { 1.0 };
    match column {
        Column::Numerical { values, .. } if values[u].is_nan() || values[v].is_nan() => 1.0,
        Column::Numerical { values, .. } => {
            let min = values.iter().copied().fold(f64::INFINITY, f64::min);
            let max = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            if max > min { (values[u] - values[v]).abs() / (max - min) } else { 0.0 }
        }
        Column::Categorical { codes, .. } => unless(codes[u] == codes[v] && codes[u] != 0),
        Column::Binary { holders } => unless(holders.contains(&(u as u32)) && holders.contains(&(v as u32))),
        _ => unreachable!("there are three kinds"),
    }
}

/// The lowest of the moves that gain most over `current`, if that is enough.
fn steepest(current: f64, moves: Set, fitness_after: impl Fn(usize) -> Option<f64>) -> Option<usize> {
    let gains: Vec<_> = moves.into_iter().filter_map(|at| Some((at, fitness_after(at)? - current))).collect();
    let best = gains.iter().map(|&(_, gain)| gain).fold(0.0, f64::max);
    gains.into_iter().find(|&(_, gain)| best > LEAST_GAIN && gain >= best - TIE).map(|(at, _)| at)
}

fn toggled(set: &Set, item: usize) -> Set {
    set ^ &Set::from([item])
}

fn jaccard(a: &Set, b: &Set) -> f64 {
    (a & b).len() as f64 / (a | b).len() as f64
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The fixed stand-in for the lots that label propagation draws.
fn split_mix(seed: u64) -> u64 {
    let mut value = seed.wrapping_add(0x9E37_79B9_7F4A_7C15);
    value = (value ^ (value >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    value = (value ^ (value >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ (value >> 31)
}
