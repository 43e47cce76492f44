//! Climbs one node at a time, always by the steepest move.

use super::Steepest;
use super::ascent::{Ascent, COSTLY_ARCS, MOVES_PER_NODE, SAFE_VOLUMES, Stop};
use super::frontier::Frontier;
use super::gain_bounds::GainBounds;
use crate::kernels::sift::sift;
use crate::network::view::View;
use crate::paper::fitness::{fitness, surplus};
use crate::paper::search::Search;
use crate::paper::sketch::Sketch;
use crate::parallel::Interrupted;

/// Comparing every move with every other is quadratic. This many comparisons of members take a community
/// of two thousand nodes or so.
const MOST_COMPARISONS: usize = 1 << 21;
/// A large graph can have thousands of such climbs, and allows each about five hundred nodes.
const MOST_COMPARISONS_IF_LARGE: usize = 1 << 17;
/// With more neighbours, as when a hub is a member, each single move is too costly.
const MOST_NEIGHBORS: usize = 1 << 15;
/// A smaller volume has underflowed and counts as none.
const LEAST_VOLUME: f64 = 1e-280;

pub(super) fn climb(
    search: &Search,
    frontier: &mut Frontier,
    nodes: &mut Vec<u32>,
    ascent: Ascent,
) -> Result<Stop, Interrupted> {
    let view = search.view;
    let mut arcs = view.volume(nodes);
    let mut climb = Climb::new(search, frontier);
    climb.start(nodes, ascent);
    let most_comparisons = if view.outgrows_cache() { MOST_COMPARISONS_IF_LARGE } else { MOST_COMPARISONS };
    let mut moves = 0;
    let stop = loop {
        ascent.interrupt.check()?;
        let Some(number) =
            climb.steepest_move().filter(|_| moves <= MOVES_PER_NODE * climb.frontier.degrees.len())
        else {
            break Stop::Optimum(climb.fitness);
        };
        climb.flip(number);
        moves += 1;
        let degree = view.degree(climb.frontier.patch.node(number as u32));
        arcs = if climb.frontier.degrees[number].is_member { arcs + degree } else { arcs - degree };
        if arcs > COSTLY_ARCS {
            ascent.interrupt.pass_through(|| climb.members())?;
        }
        if climb.frontier.members.len() > ascent.most {
            break Stop::TooLarge;
        }
        if !SAFE_VOLUMES.contains(&climb.volume) {
            climb.start(&climb.members(), ascent);
        } else if climb.comparisons > most_comparisons
            || climb.frontier.degrees.len().min(arcs) > MOST_NEIGHBORS
        {
            break Stop::Unsuited;
        }
    };
    *nodes = climb.members();
    Ok(stop)
}

struct Climb<'c> {
    view: &'c View<'c>,
    sketch: Option<&'c Sketch>,
    frontier: &'c mut Frontier,
    inner: f64,
    volume: f64,
    fitness: f64,
    comparisons: usize,
    steepest: Steepest,
    /// Candidates that could be the steepest, for all that is known of their edges.
    undecided: Vec<u32>,
    /// Joining gains times the volume. Fitness only rises, so they fall unless a node gets another link.
    gain_bounds: GainBounds,
}

impl<'c> Climb<'c> {
    fn new(search: &'c Search<'c>, frontier: &'c mut Frontier) -> Self {
        let (steepest, undecided, gain_bounds) = Default::default();
        Self {
            view: search.view,
            sketch: search.sketch(),
            frontier,
            inner: 0.0,
            volume: 0.0,
            fitness: 0.0,
            comparisons: 0,
            steepest,
            undecided,
            gain_bounds,
        }
    }

    fn start(&mut self, nodes: &[u32], ascent: Ascent) {
        self.frontier.start(self.view, nodes, ascent.subspace, ascent.rate);
        self.add_up();
        self.gain_bounds.clear();
        self.gain_bounds.make_room(self.frontier.degrees.len());
        (0..self.frontier.degrees.len() as u32).for_each(|number| _ = self.reassess(number));
    }

    fn flip(&mut self, number: usize) {
        self.frontier.flip(self.view, number);
        self.add_up();
        self.gain_bounds.make_room(self.frontier.degrees.len());
        self.reassess(number as u32);
        for edge in 0..self.frontier.patch.degrees[number] as usize {
            self.reassess(self.frontier.patch.neighbors(number as u32)[edge]);
        }
    }

    fn members(&self) -> Vec<u32> {
        let mut nodes: Vec<u32> =
            self.frontier.members.iter().map(|&number| self.frontier.patch.node(number)).collect();
        nodes.sort_unstable();
        nodes
    }

    /// Recomputes the totals: running sums of weights that lie far apart would cancel.
    fn add_up(&mut self) {
        (self.inner, self.volume) = self.totals_without(usize::MAX);
        self.fitness = fitness(self.inner, self.volume);
    }

    fn totals_without(&self, left_out: usize) -> (f64, f64) {
        let others = self.frontier.members.iter().filter(|&&number| number as usize != left_out);
        others
            .map(|&number| &self.frontier.degrees[number as usize])
            .fold((0.0, 0.0), |(inner, volume), weights| {
                (inner + weights.inward, volume + (weights.inward + weights.outward))
            })
    }

    /// Renews a node's bound, and returns its gain by joining: exact if all its edges are weighed, else an
    /// upper bound. A member has none.
    #[inline(always)]
    fn reassess(&mut self, number: u32) -> f64 {
        let weights = &self.frontier.degrees[number as usize];
        let degree = weights.inward + weights.outward + f64::from(weights.unweighed) * weights.least_weight;
        let surplus = surplus(self.fitness, weights.inward, degree) * f64::from(u8::from(!weights.is_member));
        self.gain_bounds.set(number, surplus);
        surplus / (self.volume + degree)
    }

    #[inline]
    fn leaving_gain(&self, number: usize) -> f64 {
        let weights = &self.frontier.degrees[number];
        let degree = weights.inward + weights.outward;
        if degree <= 0.5 * self.volume {
            return -surplus(self.fitness, weights.inward, degree) / (self.volume - degree);
        }
        let (inner, volume) = self.totals_without(number);
        if volume > LEAST_VOLUME { (inner - weights.inward) / volume - self.fitness } else { 0.0 }
    }

    fn steepest_move(&mut self) -> Option<usize> {
        self.comparisons += self.frontier.members.len();
        self.steepest.reset();
        if self.frontier.members.len() > 2 {
            for &number in &self.frontier.members {
                let weights = &self.frontier.degrees[number as usize];
                // Only a member whose own share is below the fitness can gain; the margin covers rounding.
                if 1.5 * weights.inward < self.fitness * (weights.inward + weights.outward) {
                    let gain = self.leaving_gain(number as usize);
                    self.steepest.offer(self.frontier.patch.node(number), gain);
                }
            }
        }

        // The most promising goes first and alone: if it holds up, it rules out most of the rest.
        let least_surplus = |climb: &Self| (climb.steepest.least() * climb.volume).max(f64::MIN_POSITIVE);
        if let Some(favourite) = self.gain_bounds.highest(least_surplus(self)) {
            self.undecided.clear();
            self.undecided.push(favourite);
            self.decide(32);
            self.gain_bounds.list(least_surplus(self), &mut self.undecided);
            self.decide(2);
        }
        self.steepest.winner().and_then(|node| self.frontier.patch.map.get(node))
    }

    /// Weighs the undecided candidates' edges in doubling batches until each is exact or ruled out.
    fn decide(&mut self, mut batch: usize) {
        let mut undecided = std::mem::take(&mut self.undecided);
        loop {
            sift(&mut undecided, |number| {
                let (gain, is_exact) =
                    (self.reassess(number), self.frontier.degrees[number as usize].is_exact());
                if is_exact {
                    self.steepest.offer(self.frontier.patch.node(number), gain);
                }
                !is_exact & self.steepest.admits(gain)
            });
            if undecided.is_empty() {
                break;
            }
            self.frontier.weigh_more(self.view, self.sketch, &undecided, batch);
            batch = batch.saturating_mul(2);
        }
        self.undecided = undecided;
    }
}
