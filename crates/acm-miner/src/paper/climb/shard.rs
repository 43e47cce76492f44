//! One part of a large group and of its neighbours: the nodes with one remainder by [`SHARDS`].

use super::LEAST_GAIN;
use super::tie_weights;
use crate::kernels::Falloff;
use crate::kernels::node_map::NodeMap;
use crate::kernels::sift::sift;
use crate::network::view::{Pair, View};
use crate::paper::fitness::{fitness, surplus};

pub(super) const SHARDS: usize = 64;
/// Running sums lose too many digits once the volume has shrunk by this factor, or would by one move.
pub(super) const GREATEST_SHRINKAGE: f64 = 1024.0;
/// A shard sends about this many weights at a time, which bounds the memory in transit.
const BATCH_SIZE: usize = 1 << 13;

/// Weighs edges in one subspace.
pub(super) struct Weigher<'w> {
    view: &'w View<'w>,
    subspace: &'w [u32],
    falloff: Falloff,
    least_weight: f64,
}

impl<'w> Weigher<'w> {
    pub(super) fn new(view: &'w View<'w>, subspace: &'w [u32], falloff: Falloff) -> Self {
        let mut farthest = [subspace.len() as f64];
        view.kernels.weigh(&mut farthest, falloff);
        Self { view, subspace, falloff, least_weight: farthest[0] * view.least_weight }
    }

    /// `ties` are the graph's own weights of the pairs, in pieces.
    fn weigh(&self, pairs: &[Pair], ties: impl Iterator<Item = &'w [f32]>) -> Vec<f64> {
        let mut weights = Vec::new();
        self.view.sum_squares(self.subspace, pairs, &mut weights);
        self.view.kernels.weigh(&mut weights, self.falloff);
        tie_weights::apply(&mut weights, ties);
        weights
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub members: usize,
    /// The members and all nodes that have been their neighbours.
    pub known: usize,
    inner: f64,
    pub volume: f64,
}

impl Totals {
    pub(super) fn fitness(&self) -> f64 {
        fitness(self.inner, self.volume)
    }
}

impl std::iter::Sum for Totals {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |a, b| Self {
            members: a.members + b.members,
            known: a.known + b.known,
            inner: a.inner + b.inner,
            volume: a.volume + b.volume,
        })
    }
}

/// Changes to nodes' inward weights, grouped by the shard that they are for.
#[derive(Default)]
pub(super) struct WeightUpdates {
    starts: Vec<usize>,
    keys: Vec<u32>,
    changes: Vec<f64>,
}

impl WeightUpdates {
    fn new(pairs: &[Pair], changes: &[f64]) -> Self {
        let mut starts = vec![0; SHARDS + 1];
        pairs.iter().for_each(|&[_, to]| starts[to as usize % SHARDS + 1] += 1);
        (0..SHARDS).for_each(|shard| starts[shard + 1] += starts[shard]);
        let mut cursors = starts.clone();
        let mut updates = Self { starts, keys: vec![0; pairs.len()], changes: vec![0.0; pairs.len()] };
        for (&[_, to], &change) in pairs.iter().zip(changes) {
            let cursor = &mut cursors[to as usize % SHARDS];
            (updates.keys[*cursor], updates.changes[*cursor]) = (to / SHARDS as u32, change);
            *cursor += 1;
        }
        updates
    }

    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }
}

#[derive(Clone, Copy, Default)]
struct State {
    /// The weight of its edges to members.
    inward: f64,
    /// A lower bound on its weighted degree, from the first `scanned` edges; exact if `is_weighed`.
    degree: f64,
    scanned: u32,
    is_weighed: bool,
    is_member: bool,
    /// Whether it is listed in `leavers` or `joiners`.
    is_listed: bool,
}

/// Nodes are keyed by their quotient by [`SHARDS`], and referred to by their number in `map`.
#[derive(Default)]
pub(super) struct Shard {
    index: usize,
    map: NodeMap,
    states: Vec<State>,
    /// The nodes that may gain by moving.
    leavers: Vec<u32>,
    joiners: Vec<u32>,
    /// The nodes that move in this round, until their weights are sent.
    chosen: Vec<u32>,
    totals: Totals,
}

impl Shard {
    /// Its part of `nodes` is chosen to join.
    pub(super) fn new(view: &View, index: usize, nodes: &[u32]) -> Self {
        let own = nodes.iter().filter(|&&node| node as usize % SHARDS == index);
        let keys: Vec<u32> = own.map(|node| node / SHARDS as u32).collect();
        let (states, chosen) = (vec![State::default(); keys.len()], (0..keys.len() as u32).collect());
        let mut shard = Self { index, states, chosen, ..Self::default() };
        shard.map.reset(view.node_count().div_ceil(SHARDS), &keys);
        shard
    }

    fn node(&self, number: u32) -> u32 {
        self.map.nodes()[number as usize] * SHARDS as u32 + self.index as u32
    }

    pub(super) fn members(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.states).filter(|(_, state)| state.is_member).map(|(number, _)| self.node(number))
    }

    pub(super) fn heaviest_member(&self) -> f64 {
        self.states.iter().filter(|state| state.is_member).map(|state| state.degree).fold(0.0, f64::max)
    }

    pub(super) fn totals(&self) -> Totals {
        Totals { known: self.states.len(), ..self.totals }
    }

    pub(super) fn pending(&self) -> usize {
        self.leavers.len() + self.joiners.len()
    }

    /// Lists all members: as the fitness rises, one can come to gain by leaving without being touched.
    pub(super) fn review_members(&mut self) {
        for (number, state) in (0..).zip(&mut self.states).filter(|(_, state)| state.is_member) {
            if !std::mem::replace(&mut state.is_listed, true) {
                self.leavers.push(number);
            }
        }
    }

    pub(super) fn choose_leavers(&mut self, totals: Totals) {
        let fitness = totals.fitness();
        for number in self.leavers.drain(..) {
            let state = &mut self.states[number as usize];
            let rest = (totals.volume - state.degree).max(totals.volume / GREATEST_SHRINKAGE);
            state.is_listed = false;
            if -surplus(fitness, state.inward, state.degree) > LEAST_GAIN * rest {
                self.chosen.push(number);
            }
        }
    }

    /// Chooses up to `quota` of the nodes that gain most. It looks at those with the best bounds first,
    /// and at twice as many whenever too few hold up.
    pub(super) fn choose_joiners(&mut self, weigher: &Weigher, totals: Totals, quota: usize) {
        let fitness = totals.fitness();
        let gain = |state: &State| {
            let degree = state.degree.max(state.inward);
            surplus(fitness, state.inward, degree) / (totals.volume + degree)
        };
        let best_first = |a: &(f64, u32), b: &(f64, u32)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        let mut looked_at = quota;
        let mut best = loop {
            // Fitness only rises, so a node that cannot gain is dropped until it gets another link.
            let states = &mut self.states;
            sift(&mut self.joiners, |number| {
                let state = &mut states[number as usize];
                state.is_listed = gain(state) > LEAST_GAIN;
                state.is_listed
            });
            let mut best: Vec<_> = self.joiners.iter().map(|&n| (gain(&states[n as usize]), n)).collect();
            let mut least = LEAST_GAIN;
            let is_all = best.len() <= looked_at;
            if !is_all {
                least = least.max(best.select_nth_unstable_by(looked_at, best_first).1.0 / 2.0);
                best.truncate(looked_at);
            }
            self.weigh_while(weigher, best.iter().map(|&(_, n)| n).collect(), |state| gain(state) > least);
            best.iter_mut().for_each(|entry| entry.0 = gain(&self.states[entry.1 as usize]));
            best.retain(|&(gain, _)| gain > least);
            if is_all || 2 * best.len() >= quota {
                break best;
            }
            looked_at *= 2;
        };
        best.sort_unstable_by(best_first);
        self.chosen.extend(best.iter().take(quota).map(|&(_, number)| number));
        self.chosen.iter().for_each(|&number| self.states[number as usize].is_listed = false);
        self.joiners.retain(|&number| self.states[number as usize].is_listed);
    }

    /// Weighs these nodes' edges in growing batches, until each has none left or fails `is_open`.
    fn weigh_while(&mut self, weigher: &Weigher, mut numbers: Vec<u32>, is_open: impl Fn(&State) -> bool) {
        let mut batch: usize = 4;
        loop {
            numbers.retain(|&n| !self.states[n as usize].is_weighed && is_open(&self.states[n as usize]));
            if numbers.is_empty() {
                return;
            }
            for numbers in numbers.chunks(256) {
                self.weigh_next(weigher, numbers, batch);
            }
            batch = batch.saturating_mul(4);
        }
    }

    fn weigh_next(&mut self, weigher: &Weigher, numbers: &[u32], count: usize) {
        let nodes: Vec<u32> = numbers.iter().map(|&number| self.node(number)).collect();
        weigher.view.prefetch_neighbors(&nodes);
        let mut pairs = Vec::new();
        for (&number, &node) in numbers.iter().zip(&nodes) {
            let rest = &weigher.view.neighbors(node)[self.states[number as usize].scanned as usize..];
            pairs.extend(rest.iter().take(count).map(|&other| [node, other]));
        }
        let ties = numbers.iter().zip(&nodes).map(|(&number, &node)| {
            let rest = weigher
                .view
                .weights(node)
                .get(self.states[number as usize].scanned as usize..)
                .unwrap_or_default();
            &rest[..count.min(rest.len())]
        });
        let weights = weigher.weigh(&pairs, ties);
        let mut weights = weights.iter();
        for (&number, &node) in numbers.iter().zip(&nodes) {
            let state = &mut self.states[number as usize];
            let rest = weigher.view.degree(node) - state.scanned as usize;
            let taken = rest.min(count);
            // The edges that are not yet weighed count at the least weight.
            let floors = if state.scanned == 0 { (rest - taken) as f64 } else { -(taken as f64) };
            state.degree += weights.by_ref().take(taken).sum::<f64>() + floors * weigher.least_weight;
            state.scanned += taken as u32;
            state.is_weighed = taken == rest;
        }
    }

    /// Changes the chosen nodes' membership, and returns their number. Their updates are still to be sent.
    pub(super) fn flip_chosen(&mut self) -> usize {
        for &number in &self.chosen {
            let state = &mut self.states[number as usize];
            state.is_member = !state.is_member;
            let sign = if state.is_member { 1 } else { -1 };
            self.totals.members = self.totals.members.wrapping_add_signed(sign);
            self.totals.inner += sign as f64 * state.inward;
        }
        self.chosen.len()
    }

    pub(super) fn has_updates(&self) -> bool {
        !self.chosen.is_empty()
    }

    /// Weighs the edges of some of the nodes that have moved.
    pub(super) fn send(&mut self, weigher: &Weigher) -> WeightUpdates {
        let (mut senders, mut nodes, mut arcs) = (Vec::new(), Vec::new(), 0);
        while let Some(number) = self.chosen.pop_if(|_| arcs < BATCH_SIZE) {
            senders.push(number);
            nodes.push(self.node(number));
            arcs += weigher.view.degree(self.node(number));
        }
        if senders.is_empty() {
            return WeightUpdates::default();
        }
        weigher.view.prefetch_neighbors(&nodes);
        let mut pairs = Vec::with_capacity(arcs);
        for &node in &nodes {
            pairs.extend(weigher.view.neighbors(node).iter().map(|&other| [node, other]));
        }
        let mut changes = weigher.weigh(&pairs, nodes.iter().map(|&node| weigher.view.weights(node)));
        let mut first = 0;
        for (number, node) in senders.into_iter().zip(nodes) {
            let own = &mut changes[first..first + weigher.view.degree(node)];
            let state = &mut self.states[number as usize];
            (state.degree, state.is_weighed) = (own.iter().sum(), true);
            let sign = if state.is_member { 1.0 } else { -1.0 };
            self.totals.volume += sign * state.degree;
            own.iter_mut().for_each(|change| *change *= sign);
            first += own.len();
            if !state.is_member && !std::mem::replace(&mut state.is_listed, true) {
                self.joiners.push(number);
            }
        }
        WeightUpdates::new(&pairs, &changes)
    }

    pub(super) fn receive(&mut self, updates: &[WeightUpdates]) {
        let mut numbers = Vec::new();
        for updates in updates {
            let own = updates.starts[self.index]..updates.starts[self.index + 1];
            numbers.clear();
            self.map.insert_all(&updates.keys[own.clone()], |number| numbers.push(number));
            self.states.resize(self.map.nodes().len(), State::default());
            for (&number, &change) in numbers.iter().zip(&updates.changes[own]) {
                let state = &mut self.states[number as usize];
                state.inward += change;
                self.totals.inner += change * f64::from(u8::from(state.is_member));
                // A member is tempted by losing a link, and any other node by gaining one.
                if !state.is_listed & (state.is_member == (change < 0.0)) {
                    state.is_listed = true;
                    if state.is_member { &mut self.leavers } else { &mut self.joiners }.push(number);
                }
            }
        }
    }
}
