//! The weighted degrees of a community's members and neighbours, kept up to date as nodes move.
//!
//! A neighbour's edges that lead elsewhere are weighed only as far as needed to rule it out, which for
//! most is one or two, and for many none.

use super::patch::Patch;
use super::tie_weights;
use crate::kernels::Falloff;
use crate::kernels::prefetch::prefetch;
use crate::kernels::sift::sift;
use crate::network::view::{Pair, View};
use crate::paper::sketch::Sketch;

/// What is known of one node's edges.
#[derive(Clone, Copy)]
pub(super) struct WeightedDegree {
    /// The weight of its edges to members.
    pub inward: f64,
    /// The weight of those of its other edges that were weighed; if `is_rough`, a lower bound.
    pub outward: f64,
    /// How many of its other edges were not.
    pub unweighed: u32,
    /// None of its edges weighs less.
    pub least_weight: f64,
    /// How many of its neighbours were gone through, and the id that the rest start from.
    scanned: u32,
    next_id: u32,
    is_rough: bool,
    pub is_member: bool,
}

/// One thread's climbing state. Nodes are referred to by their number in the patch.
#[derive(Default)]
pub(crate) struct Frontier {
    pub patch: Patch,
    pub(super) degrees: Vec<WeightedDegree>,
    pub(super) members: Vec<u32>,

    pub(super) falloff: Falloff,
    subspace: Vec<u32>,
    /// The subspace again: its numerical attributes' lanes in a sketch, and its other attributes.
    lanes: Vec<usize>,
    discrete: Vec<u32>,
    pairs: Vec<Pair>,
    numbers: Vec<u32>,
    weights: Vec<f64>,
    least_weights: Vec<f64>,
    /// The graph's own weights of the scanned `pairs`, if it has any.
    ties: Vec<f32>,
}

impl Frontier {
    pub(super) fn start(&mut self, view: &View, nodes: &[u32], subspace: &[u32], rate: f64) {
        subspace.clone_into(&mut self.subspace);
        self.lanes.clear();
        self.discrete.clear();
        for &attribute in subspace {
            match view.numerical.binary_search(&attribute) {
                Ok(lane) => self.lanes.push(lane),
                Err(_) => self.discrete.push(attribute),
            }
        }
        let members = self.patch.enter(view, nodes);
        self.degrees.clear();
        self.list_edges(view, &members);
        let nearest = view.kernels.least_root(&[&self.weights]).min((subspace.len() as f64).sqrt());
        self.falloff = Falloff { nearest, rate };
        self.weigh_listed(view, &members);
        members.iter().for_each(|&number| self.degrees[number as usize].weigh_fully(true));

        let mut weights = self.weights.iter();
        for &member in &members {
            let mut outward = 0.0;
            for (&number, &weight) in self.patch.neighbors(member).iter().zip(&mut weights) {
                let weights = &mut self.degrees[number as usize];
                weights.inward += weight;
                weights.unweighed = weights.unweighed.saturating_sub(1);

                outward += weight * f64::from(u8::from(!weights.is_member));
            }
            self.degrees[member as usize].outward = outward;
        }
        self.members = members;
        if view.outgrows_cache() {
            self.weigh_likely_joiners(view);
        }
    }

    /// Weighs the neighbours that have a good part of their edges inside. One by one, each would wait for
    /// its own cache misses.
    fn weigh_likely_joiners(&mut self, view: &View) {
        let mut likely: Vec<u32> = (0..self.degrees.len() as u32).collect();
        sift(&mut likely, |number| {
            let (degree, weights) = (self.patch.degrees[number as usize], &self.degrees[number as usize]);
            !weights.is_member & (degree - weights.unweighed >= (degree / 3).max(2))
        });
        view.prefetch_neighbors(&likely.iter().map(|&number| self.patch.node(number)).collect::<Vec<_>>());
        self.weigh_edges(view, &likely);
        let mut weights = self.weights.iter();
        for number in likely {
            let edges = self.patch.neighbors(number).iter().zip(&mut weights);
            let outer = edges.map(|(&other, weight)| {
                weight * f64::from(u8::from(!self.degrees[other as usize].is_member))
            });
            self.degrees[number as usize].outward = outer.sum();
            self.degrees[number as usize].weigh_fully(false);
        }
    }

    /// Lists the sums of squares of these nodes' edges.
    fn list_edges(&mut self, view: &View, numbers: &[u32]) {
        self.patch.list(view, numbers);
        self.patch.load(view, &self.subspace);
        self.pairs.clear();
        for &number in numbers {
            self.pairs.extend(self.patch.neighbors(number).iter().map(|&other| [number, other]));
        }
        self.patch.sum_squares(view, &self.subspace, &self.pairs, &mut self.weights);
    }

    /// Lists the weights of these nodes' edges, and starts to track their far ends.
    fn weigh_edges(&mut self, view: &View, numbers: &[u32]) {
        self.list_edges(view, numbers);
        self.weigh_listed(view, numbers);
    }

    /// Turns the sums of squares that were listed for these nodes into weights.
    fn weigh_listed(&mut self, view: &View, numbers: &[u32]) {
        view.kernels.weigh(&mut self.weights, self.falloff);
        tie_weights::apply(
            &mut self.weights,
            numbers.iter().map(|&number| view.weights(self.patch.node(number))),
        );
        self.meet_newcomers(view);
    }

    /// Starts to track the nodes that are new to the patch.
    fn meet_newcomers(&mut self, view: &View) {
        let first = self.degrees.len();
        if first < self.patch.len() {
            self.patch.greatest_squares(view, &self.subspace, first, &mut self.least_weights);
            view.kernels.weigh(&mut self.least_weights, self.falloff);
            let newcomers = self.patch.degrees[first..].iter().zip(&self.least_weights);
            self.degrees.extend(newcomers.map(|(&unweighed, &least_weight)| WeightedDegree {
                unweighed,
                least_weight: least_weight * view.least_weight,
                ..WeightedDegree::STRANGER
            }));
        }
    }

    /// Lets a node join or leave.
    pub(super) fn flip(&mut self, view: &View, number: usize) {
        let (node, joins) = (self.patch.node(number as u32), !self.degrees[number].is_member);
        self.weigh_edges(view, &[number as u32]);

        let (mut inward, mut outward) = (0.0, 0.0);
        for edge in 0..self.pairs.len() {
            let (other, weight) = (self.pairs[edge][1] as usize, self.weights[edge]);
            let inner = weight * f64::from(u8::from(self.degrees[other].is_member));
            inward += inner;
            outward += weight - inner;
            if joins {
                self.degrees[other].link(node, weight);
            } else {
                self.degrees[other].unlink(node, weight);
            }
        }
        let weights = &mut self.degrees[number];
        (weights.inward, weights.outward) = (inward, outward);
        weights.weigh_fully(joins);
        if joins {
            self.members.push(number as u32);
        } else {
            self.members.retain(|&member| member as usize != number);
        }
    }

    /// Weighs up to `count` more edges of each of these nodes, all in one batch so that the cache
    /// misses overlap. With a sketch it only bounds them, until a node has none left.
    pub(super) fn weigh_more(&mut self, view: &View, sketch: Option<&Sketch>, numbers: &[u32], count: usize) {
        if view.outgrows_cache() {
            for &number in numbers {
                let (node, scanned) =
                    (self.patch.node(number), self.degrees[number as usize].scanned as usize);
                prefetch(view.neighbors(node), scanned);
                if view.is_weighted() {
                    prefetch(view.weights(node), scanned);
                }
            }
        }
        let sketch = sketch.filter(|_| !self.lanes.is_empty());
        let mut exhausted = Vec::new();
        self.pairs.clear();
        self.numbers.clear();
        for &number in numbers {
            let weights = &mut self.degrees[number as usize];
            if weights.unweighed == 0 {
                exhausted.push(number);
            } else {
                weights.is_rough |= sketch.is_some();
                self.scan(view, number, count);
            }
        }
        self.add_outward(view, sketch);

        for number in exhausted {
            let WeightedDegree { inward, least_weight, .. } = self.degrees[number as usize];
            self.degrees[number as usize] =
                WeightedDegree { inward, least_weight, ..WeightedDegree::STRANGER };
            self.scan(view, number, usize::MAX);
        }
        if !self.pairs.is_empty() {
            self.add_outward(view, None);
        }
    }

    /// Lists a node's next `count` edges, but for those to members.
    #[inline]
    fn scan(&mut self, view: &View, number: u32, count: usize) {
        let (node, scanned) = (self.patch.node(number), self.degrees[number as usize].scanned as usize);
        let rest = view.neighbors(node).get(scanned..).unwrap_or_default();
        let batch = &rest[..count.min(rest.len())];
        let before = self.pairs.len();
        let ties = view.weights(node).get(scanned..).unwrap_or_default();
        for (index, &other) in batch.iter().enumerate() {
            // For a stranger this looks at the node itself, which is no member either.
            let known = self.patch.map.rank(other).checked_sub(1).unwrap_or(number);
            if !self.degrees[known as usize].is_member {
                self.pairs.push([node, other]);
                self.numbers.push(number);
                if let Some(&tie) = ties.get(index) {
                    self.ties.push(tie);
                }
            }
        }
        let weights = &mut self.degrees[number as usize];
        weights.scanned += batch.len() as u32;
        (weights.next_id, weights.unweighed) = match rest.get(batch.len()) {
            Some(&next) => (next, weights.unweighed.saturating_sub((self.pairs.len() - before) as u32)),
            None => (u32::MAX, 0),
        };
    }

    /// Weighs the listed edges, or bounds them by the sketch, and empties the list.
    fn add_outward(&mut self, view: &View, sketch: Option<&Sketch>) {
        view.sum_squares(
            if sketch.is_some() { &self.discrete } else { &self.subspace },
            &self.pairs,
            &mut self.weights,
        );
        sketch.inspect(|sketch| sketch.add_greatest_squares(&self.lanes, &self.pairs, &mut self.weights));
        view.kernels.weigh(&mut self.weights, self.falloff);
        tie_weights::apply(&mut self.weights, [self.ties.as_slice()]);
        self.ties.clear();
        for (number, weight) in self.numbers.drain(..).zip(&self.weights) {
            self.degrees[number as usize].outward += weight;
        }
        self.pairs.clear();
    }
}

impl WeightedDegree {
    const STRANGER: Self = Self {
        inward: 0.0,
        outward: 0.0,
        unweighed: 0,
        least_weight: 0.0,
        scanned: 0,
        next_id: 0,
        is_rough: false,
        is_member: false,
    };

    /// Notes that all its edges are weighed exactly, as a member's always are.
    #[inline]
    fn weigh_fully(&mut self, is_member: bool) {
        (self.unweighed, self.scanned, self.next_id) = (0, u32::MAX, u32::MAX);
        (self.is_rough, self.is_member) = (false, is_member);
    }

    /// Whether the weighted degree is known exactly.
    #[inline]
    pub(super) fn is_exact(&self) -> bool {
        (self.unweighed == 0) & !self.is_rough
    }

    #[inline]
    fn link(&mut self, new_member: u32, weight: f64) {
        let was_weighed = new_member < self.next_id;
        self.inward += weight;
        self.outward = (self.outward - weight * f64::from(u8::from(was_weighed))).max(0.0);
        self.unweighed = self.unweighed.saturating_sub((!was_weighed).into());
    }

    #[inline]
    fn unlink(&mut self, former_member: u32, weight: f64) {
        let was_weighed = former_member < self.next_id;
        self.inward = (self.inward - weight).max(0.0);
        self.outward += weight * f64::from(u8::from(was_weighed));
        self.unweighed = self.unweighed.saturating_add((!was_weighed).into());
    }
}
