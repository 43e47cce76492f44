//! Grows seeds on all threads with the result of a sequential loop.
//!
//! Growing a seed is a pure function. Workers take seeds ahead of time; results are committed, and
//! their nodes marked as visited, strictly in seed order. The visited set only grows, so a seed that a
//! worker finds covered would be covered in its turn too. A seed that only uncommitted work covers is
//! put off, and grown after all if it is still uncovered in its turn.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use acm_graph::Monitor;
use crossbeam::queue::SegQueue;
use crossbeam::utils::CachePadded;

use super::interrupt::{Interrupt, Interrupted, SharedState};
use super::visited::Visited;

/// What became of one seed.
pub(crate) struct Growth<T> {
    pub found: Option<T>,
    /// The nodes that need no further seed.
    pub visited: Vec<u32>,
    /// The nodes of a group so large that later seeds must not climb through it again.
    pub explored: Vec<u32>,
}

/// The work on one seed, whether or not it came to an end.
struct Attempt<T> {
    growth: Option<Growth<T>>,
    /// See [`Interrupt::pass_through`].
    waypoint: Vec<u32>,
}

/// Grows, in effect in order, each seed that earlier ones leave uncovered. Each thread has one `W`.
pub(crate) fn grow_seeds<S: Sync, W: Default, T: Send>(
    seeds: &[S],
    node_count: usize,
    monitor: &Monitor,
    is_covered: impl Fn(&S, &Visited) -> bool + Sync,
    grow: impl Fn(&S, &mut W, &Interrupt) -> Result<Growth<T>, Interrupted> + Sync,
) -> Result<Vec<T>, Interrupted> {
    monitor.begin("growing seeds", seeds.len() as u64);
    let (visited, shared) = (Visited::new(node_count), SharedState::new(monitor, node_count));
    let (ahead, committed) = (CachePadded::new(AtomicUsize::new(0)), &shared.committed);
    let is_taken: Vec<AtomicBool> = seeds.iter().map(|_| AtomicBool::new(false)).collect();
    let arrivals = SegQueue::new();
    let ledger = Mutex::new((BTreeMap::new(), Vec::new()));

    let commit = |(waiting, found): &mut (BTreeMap<usize, Attempt<T>>, Vec<T>)| {
        waiting.extend(std::iter::from_fn(|| arrivals.pop()));
        let first = committed.load(Relaxed);
        let (mut next, mut must_regrow) = (first, false);
        while let Some(seed) = seeds.get(next) {
            if !is_covered(seed, &visited) {
                let Some(attempt) = waiting.remove(&next) else { break };
                if !shared.explored.contains_most(&attempt.waypoint) {
                    let Some(growth) = attempt.growth else {
                        must_regrow = true;
                        break;
                    };
                    visited.insert(&growth.visited);
                    shared.explored.insert(&growth.explored);
                    found.extend(growth.found);
                }
            }
            next += 1;
        }
        *waiting = waiting.split_off(&next);
        committed.store(next, Relaxed);
        if must_regrow {
            is_taken[next].store(false, Relaxed);
        }
        monitor.advance((next - first) as u64);
    };
    // The seed that the commit waits for, if nobody has it, or else the next promising one.
    let claim = || {
        let take = |seed: usize| is_taken.get(seed).is_some_and(|taken| !taken.swap(true, Relaxed));
        let mut seed = committed.load(Relaxed);
        while !take(seed) {
            let advance = |from: usize| {
                seed = (from..seeds.len()).find(|&index| !is_covered(&seeds[index], &shared.expected))?;
                Some(seed + 1)
            };
            if ahead.fetch_update(Relaxed, Relaxed, advance).is_err() {
                ahead.store(seeds.len(), Relaxed);
                return None;
            }
        }
        Some(seed).filter(|_| !monitor.is_cancelled())
    };
    let work = || {
        let mut workspace = W::default();
        while let Some(seed) = claim() {
            let interrupt = Interrupt::new(&shared, seed);
            let growth = grow(&seeds[seed], &mut workspace, &interrupt).ok();
            growth.as_ref().inspect(|growth| shared.expected.insert(&growth.visited));
            arrivals.push((seed, Attempt { waypoint: interrupt.finish(growth.is_some()), growth }));
            if let Ok(mut ledger) = ledger.try_lock() {
                commit(&mut ledger);
            }
        }
    };
    // One loop per thread, which no other can steal; threads that run out of seeds help with the
    // parallel parts of large ones. Nobody waits, so the last results may need another round.
    while committed.load(Relaxed) < seeds.len() && !monitor.is_cancelled() {
        rayon::broadcast(|_| work());
        commit(&mut ledger.lock().unwrap_or_else(PoisonError::into_inner));
    }
    let (_, found) = ledger.into_inner().unwrap_or_else(PoisonError::into_inner);
    if monitor.is_cancelled() { Err(Interrupted) } else { Ok(found) }
}
