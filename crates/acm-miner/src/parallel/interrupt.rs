//! What the work on one seed learns of, and tells, the work on the others.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use acm_graph::Monitor;
use crossbeam::utils::CachePadded;

use super::visited::Visited;
use crate::api::MineError;
use crate::kernels::hash::spread_positions;

/// A claim gives way if so many of a sample of its nodes are in an earlier one.
const SAMPLED_NODES: usize = 32;
const CONTESTED_NODES: usize = 8;

/// The work on a seed was abandoned: the query was cancelled, or other seeds have the same ground.
#[derive(Debug)]
pub(crate) struct Interrupted;

impl From<Interrupted> for MineError {
    fn from(_: Interrupted) -> Self {
        Self::Cancelled
    }
}

pub(super) struct SharedState<'b> {
    monitor: &'b Monitor,
    /// How many seeds are settled.
    pub committed: CachePadded<AtomicUsize>,
    /// The nodes that will probably be visited.
    pub expected: Visited,
    /// The nodes of the committed large groups.
    pub explored: Visited,
    /// By seed, the nodes of uncommitted large groups, ascending.
    claims: Mutex<BTreeMap<usize, Vec<u32>>>,
}

impl<'b> SharedState<'b> {
    pub(super) fn new(monitor: &'b Monitor, node_count: usize) -> Self {
        let (expected, explored) = (Visited::new(node_count), Visited::new(node_count));
        Self { monitor, committed: CachePadded::default(), expected, explored, claims: Mutex::default() }
    }

    fn claims(&self) -> MutexGuard<'_, BTreeMap<usize, Vec<u32>>> {
        self.claims.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The link between the work on one seed and the schedule.
pub(crate) struct Interrupt<'s> {
    shared: &'s SharedState<'s>,
    seed: usize,
    waypoint: OnceLock<Vec<u32>>,
}

impl<'s> Interrupt<'s> {
    pub(super) fn new(shared: &'s SharedState<'s>, seed: usize) -> Self {
        Self { shared, seed, waypoint: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Interrupted> {
        let is_needed =
            !self.shared.monitor.is_cancelled() && self.shared.committed.load(Relaxed) <= self.seed;
        if is_needed { Ok(()) } else { Err(Interrupted) }
    }

    /// Announces a large group, or gives way to an earlier seed that is growing the same one. The seed is
    /// then grown again in its turn if it is still needed, so this changes no result.
    pub(crate) fn claim(&self, nodes: Vec<u32>) -> Result<(), Interrupted> {
        self.give_way(&nodes)?;
        self.shared.claims().insert(self.seed, nodes);
        Ok(())
    }

    /// Notes the members at the point where a climb first becomes costly. If, in the seed's turn, most of
    /// them are in a large group that was explored, the seed yields nothing.
    pub(crate) fn pass_through(&self, members: impl FnOnce() -> Vec<u32>) -> Result<(), Interrupted> {
        if self.waypoint.get().is_some() {
            return Ok(());
        }
        let nodes = self.waypoint.get_or_init(members);
        if self.shared.explored.contains_most(nodes) { Err(Interrupted) } else { self.give_way(nodes) }
    }

    fn give_way(&self, nodes: &[u32]) -> Result<(), Interrupted> {
        let sample: Vec<u32> = spread_positions(nodes.len(), SAMPLED_NODES).map(|at| nodes[at]).collect();
        let is_contested = |claimed: &Vec<u32>| {
            sample.iter().filter(|node| claimed.binary_search(node).is_ok()).count() >= CONTESTED_NODES
        };
        let mut claims = self.shared.claims();
        *claims = claims.split_off(&self.shared.committed.load(Relaxed));
        match claims.range(..self.seed).any(|(_, claimed)| is_contested(claimed)) {
            true => Err(Interrupted),
            false => Ok(()),
        }
    }

    /// Returns the waypoint, if any, and withdraws the claim of work that is not complete.
    pub(super) fn finish(self, is_complete: bool) -> Vec<u32> {
        if !is_complete {
            self.shared.claims().remove(&self.seed);
        }
        self.waypoint.into_inner().unwrap_or_default()
    }
}
