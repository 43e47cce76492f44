//! Climbs with a large group by moving many nodes at a time, on all threads.
//!
//! If each of some nodes gains by joining alone, they gain by joining together, since the edges among
//! them only add to the inner weight; the same goes for leaving. So rounds of joining and of leaving
//! raise the fitness, and end where no single move does.
//!
//! Nodes are dealt to a fixed number of shards. Each decides for its own nodes and sends the weights of
//! their edges to the others, which add them up in shard order. No result depends on the threads.

use rayon::prelude::*;

use super::ascent::{Ascent, MOVES_PER_NODE, SAFE_VOLUMES, Stop};
use super::shard::{GREATEST_SHRINKAGE, SHARDS, Shard, Totals, Weigher, WeightUpdates};
use crate::kernels::Falloff;
use crate::network::view::View;
use crate::parallel::Interrupted;

/// A round adds at most one node for this many members, so that the steepest moves still come first.
const MEMBERS_PER_JOINER: usize = 4;
/// Work on fewer nodes than this stays on one thread.
const PARALLEL_NODES: usize = 256;

pub(super) fn climb(
    view: &View,
    nodes: &mut Vec<u32>,
    falloff: Falloff,
    ascent: Ascent,
) -> Result<Stop, Interrupted> {
    let weigher = Weigher::new(view, ascent.subspace, falloff);
    let shards = (0..SHARDS).into_par_iter().map(|index| Shard::new(view, index, nodes)).collect();
    let mut group = Group { weigher, shards, totals: Totals::default() };
    let stop = group.climb(ascent)?;
    *nodes = group.members();
    Ok(stop)
}

struct Group<'g> {
    weigher: Weigher<'g>,
    shards: Vec<Shard>,
    totals: Totals,
}

impl Group<'_> {
    fn climb(&mut self, ascent: Ascent) -> Result<Stop, Interrupted> {
        let mut moves = self.flip_chosen();
        // Members are reviewed, and other threads told of them, whenever a good part has changed.
        let (mut reviewed_at, mut peak) = (0, 0.0f64);
        let mut is_joining = false;
        let mut idle_rounds = 0;
        loop {
            ascent.interrupt.check()?;
            let totals = self.totals;
            peak = peak.max(totals.volume);
            if totals.members > ascent.most {
                return Ok(Stop::TooLarge);
            }
            if !SAFE_VOLUMES.contains(&totals.volume) || totals.volume * GREATEST_SHRINKAGE < peak {
                return Ok(Stop::Unsuited);
            }
            if idle_rounds >= 2 && moves == reviewed_at || moves > MOVES_PER_NODE * totals.known {
                let heaviest = self.shards.iter().map(Shard::heaviest_member).fold(0.0, f64::max);
                let is_accurate = (totals.volume - heaviest) * GREATEST_SHRINKAGE > totals.volume;
                return Ok(if is_accurate { Stop::Optimum(totals.fitness()) } else { Stop::Unsuited });
            }
            if idle_rounds >= 2 || moves - reviewed_at > totals.members / 8 {
                ascent.interrupt.claim(self.members())?;
                self.shards.par_iter_mut().for_each(Shard::review_members);
                (reviewed_at, idle_rounds) = (moves, 0);
            }

            let quota = (totals.members / (MEMBERS_PER_JOINER * SHARDS)).max(1);
            let pending = self.shards.iter().map(Shard::pending).sum();
            let weigher = &self.weigher;
            map_shards(&mut self.shards, pending, |shard| match is_joining {
                true => shard.choose_joiners(weigher, totals, quota),
                false => shard.choose_leavers(totals),
            });
            let moved = self.flip_chosen();
            moves += moved;
            idle_rounds = if moved == 0 { idle_rounds + 1 } else { 0 };
            is_joining = !is_joining;
        }
    }

    /// Moves the nodes that the shards have chosen, and returns their number.
    fn flip_chosen(&mut self) -> usize {
        let chosen = self.shards.iter_mut().map(Shard::flip_chosen).sum();
        while self.shards.iter().any(Shard::has_updates) {
            let weigher = &self.weigher;
            let mut updates: Vec<WeightUpdates> =
                map_shards(&mut self.shards, chosen, |shard| shard.send(weigher));
            updates.retain(|updates| !updates.is_empty());
            map_shards(&mut self.shards, updates.iter().map(WeightUpdates::len).sum(), |shard| {
                shard.receive(&updates)
            });
        }
        self.totals = self.shards.iter().map(Shard::totals).sum();
        chosen
    }

    fn members(&self) -> Vec<u32> {
        let mut members: Vec<u32> = self.shards.par_iter().flat_map_iter(Shard::members).collect();
        members.par_sort_unstable();
        members
    }
}

fn map_shards<T: Send>(shards: &mut [Shard], nodes: usize, work: impl Fn(&mut Shard) -> T + Sync) -> Vec<T> {
    match nodes < PARALLEL_NODES {
        true => shards.iter_mut().map(work).collect(),
        false => shards.par_iter_mut().with_max_len(1).map(&work).collect(),
    }
}
