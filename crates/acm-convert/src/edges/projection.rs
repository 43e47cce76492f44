//! One-mode projection: two nodes are tied if they are in a group together.
//!
//! This is Gustavson's row-by-row product of the incidence matrix with its transpose. A node's neighbours
//! are merged from its groups' members, so each list comes out whole and in order, and no edge is kept or
//! sorted globally. Memory is 8 bytes per membership, and time is the sum of the groups' squared sizes.

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use super::lists::Lists;
use crate::error::Result;
use crate::job::{Claim, Job, lock};

const PURPOSE: &str = "the groups of the projection";
/// A task ends after this many steps, which also bounds the neighbours that it holds.
const STEPS_PER_TASK: usize = 1 << 16;
/// Up to this many members, sorting them is quicker than counting them in an array of all nodes.
const MOST_SORTED: usize = 128;
/// A node that reaches one in this many finds its neighbours by a scan of the counts, not by sorting.
const NODES_PER_SCANNED: usize = 16;

/// Lists of numbers, one after another.
struct Rows {
    /// Where each list starts, then the end.
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Rows {
    /// A counting sort of the `(row, item)` pairs that `visit` gives alike on each of two calls.
    fn collect(
        row_count: usize,
        visit: impl Fn(&mut dyn FnMut(&[u32], &[u32])) -> Result<()>,
    ) -> Result<Self> {
        let mut starts = vec![0; row_count + 2];
        visit(&mut |rows, _| rows.iter().for_each(|&row| starts[row as usize + 2] += 1))?;
        (2..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut items = vec![0; starts[row_count + 1]];
        visit(&mut |rows, new_items| {
            for (&row, &item) in rows.iter().zip(new_items) {
                let cursor = &mut starts[row as usize + 1];
                items[*cursor] = item;
                *cursor += 1;
            }
        })?;
        starts.pop();
        Ok(Self { starts, items })
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn get(&self, row: usize) -> &[u32] {
        &self.items[self.starts[row]..self.starts[row + 1]]
    }

    /// Sorts each list and drops its repeats.
    fn make_distinct(&mut self) {
        let (mut rest, mut parts) = (self.items.as_mut_slice(), Vec::new());
        for first in (0..self.starts.len() - 1).step_by(1024) {
            let starts = &self.starts[first..self.starts.len().min(first + 1025)];
            parts.extend(
                rest.split_off_mut(..starts[starts.len() - 1] - starts[0]).map(|items| (starts, items)),
            );
        }
        parts.into_par_iter().for_each(|(starts, items)| {
            starts
                .windows(2)
                .for_each(|ends| items[ends[0] - starts[0]..ends[1] - starts[0]].sort_unstable());
        });
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.starts[1..] {
            let mut previous = u32::MAX;
            for index in start..*end {
                let item = self.items[index];
                self.items[kept] = item;
                kept += usize::from(item != previous);
                previous = item;
            }
            start = std::mem::replace(end, kept);
        }
        self.items.truncate(kept);
    }
}

/// Which nodes are in which group.
pub(super) struct Incidence {
    members: Rows,
    node_count: usize,
    memory: Claim,
}

impl Incidence {
    /// `visit` hands its argument `count` memberships, piece by piece, as groups and their members.
    pub(super) fn new(
        [node_count, group_count, count]: [usize; 3],
        job: &Job<'_>,
        visit: impl Fn(&mut dyn FnMut(&[u32], &[u32])) -> Result<()>,
    ) -> Result<Self> {
        let memory = job.budget.claim(4 * count + 8 * group_count, PURPOSE)?;
        let mut members = Rows::collect(group_count, visit)?;
        members.make_distinct();
        Ok(Self { members, node_count, memory })
    }

    /// The number of distinct members of each group.
    pub(super) fn sizes(&self) -> impl Iterator<Item = usize> + Clone {
        self.members.starts.windows(2).map(|ends| ends[1] - ends[0])
    }

    /// Hands `write` the neighbour lists from the groups of at most `max_group` members, in order. If
    /// `is_weighted`, an edge's weight is the number of groups that its ends share.
    pub(super) fn project(
        &self,
        max_group: usize,
        is_weighted: bool,
        job: &Job<'_>,
        write: impl FnMut(Lists) -> Result<()> + Send,
    ) -> Result<()> {
        // A worker has its counts, and up to three lists that may each name every node.
        let in_hand = 4 * self.node_count + 3 * 12 * self.members.items.len().min(self.node_count);
        self.memory
            .grow(4 * self.members.items.len() + 8 * self.node_count + in_hand * job.budget.workers())?;
        let groups = Rows::collect(self.node_count, |add| {
            let mut repeated = Vec::new();
            for (group, size) in self.sizes().enumerate().filter(|(_, size)| (2..=max_group).contains(size)) {
                repeated.clear();
                repeated.resize(size, group as u32);
                add(self.members.get(group), &repeated);
            }
            Ok(())
        })?;
        let idle_counts = Mutex::new(Vec::<Vec<u32>>::new());
        let work = |nodes: Range<usize>| {
            // In loops of their own, the cache misses of all these groups overlap.
            let own = &groups.items[groups.starts[nodes.start]..groups.starts[nodes.end]];
            let members: Vec<&[u32]> = own.iter().map(|&group| self.members.get(group as usize)).collect();
            std::hint::black_box(members.iter().fold(0, |any, list| any | list[0] | list[list.len() - 1]));

            let mut counts = lock(&idle_counts).pop().unwrap_or_default();
            let mut lists = Lists { neighbors: Vec::with_capacity(2 * STEPS_PER_TASK), ..Lists::default() };
            lists.weights.reserve(if is_weighted { 2 * STEPS_PER_TASK } else { 0 });
            let mut rest = members.as_slice();
            for node in nodes {
                let (own, first) =
                    (rest.split_off(..groups.get(node).len()).unwrap_or_default(), lists.neighbors.len());
                if own.iter().map(|list| list.len()).sum::<usize>() <= MOST_SORTED {
                    merge_by_sorting(node as u32, own, is_weighted, &mut lists);
                } else {
                    counts.resize(self.node_count, 0);
                    merge_by_counting(node, own, &mut counts, is_weighted, &mut lists);
                }
                lists.degrees.push((lists.neighbors.len() - first) as u32);
            }
            lock(&idle_counts).push(counts);
            // The weights are kept until all neighbours are written. Under a cap they wait on the disk, and buffers
            // of one size let the allocator reuse them.
            if job.budget.cap().is_none() {
                lists.weights.shrink_to_fit();
            }
            lists
        };
        job.in_order(self.tasks(&groups), work, write)
    }

    fn tasks<'t>(&'t self, groups: &'t Rows) -> impl Iterator<Item = Range<usize>> + Send + 't {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (first, mut steps) = (next, 0);
            while next < groups.len() && steps < STEPS_PER_TASK {
                let sizes = groups.get(next).iter().map(|&group| self.members.get(group as usize).len());
                (next, steps) = (next + 1, steps + 1 + sizes.sum::<usize>());
            }
            (first < next).then_some(first..next)
        })
    }
}

/// Adds a node's neighbours to `lists`, given the members of its groups.
fn merge_by_sorting(node: u32, groups: &[&[u32]], is_weighted: bool, lists: &mut Lists) {
    let (mut members, mut count) = ([0; MOST_SORTED], 0);
    for &member in groups.iter().copied().flatten() {
        (members[count], count) = (member, count + 1);
    }
    members[..count].sort_unstable();
    for repeats in members[..count].chunk_by(|a, b| a == b).filter(|repeats| repeats[0] != node) {
        lists.neighbors.push(repeats[0]);
        if is_weighted {
            lists.weights.push(repeats.len() as f64);
        }
    }
}

/// The same for many members. `counts` has a 0 for every node, before and after.
fn merge_by_counting(
    node: usize,
    groups: &[&[u32]],
    counts: &mut [u32],
    is_weighted: bool,
    lists: &mut Lists,
) {
    let (first, neighbors) = (lists.neighbors.len(), &mut lists.neighbors);
    // As if seen already, so that the node does not list itself.
    counts[node] = 1;
    for &members in groups {
        let mut kept = neighbors.len();
        neighbors.resize(kept + members.len(), 0);
        for &member in members {
            neighbors[kept] = member;
            kept += usize::from(counts[member as usize] == 0);
            counts[member as usize] += 1;
        }
        neighbors.truncate(kept);
    }
    counts[node] = 0;
    let list = &mut neighbors[first..];
    if groups.len() > 1 && list.len() * NODES_PER_SCANNED > counts.len() {
        let counted = (0..).zip(counts.iter()).filter(|&(_, &count)| count > 0);
        list.iter_mut().zip(counted).for_each(|(slot, (neighbor, _))| *slot = neighbor);
    } else {
        list.sort_unstable();
    }
    if is_weighted {
        lists.weights.extend(list.iter().map(|&neighbor| f64::from(counts[neighbor as usize])));
    }
    list.iter().for_each(|&neighbor| counts[neighbor as usize] = 0);
}

/// No fewer than the edges that groups of these sizes make among `node_count` nodes.
pub(super) fn most_edges(sizes: impl Iterator<Item = usize>, node_count: usize) -> u64 {
    let pairs = |size: usize| size as u64 * size.saturating_sub(1) as u64 / 2;
    sizes.map(pairs).fold(0, u64::saturating_add).min(pairs(node_count))
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use acm_graph::Monitor;
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::Options;

    type Arcs = Vec<((u32, u32), f64)>;

    /// Every pair of every group, one by one.
    fn reference(groups: &[u32], members: &[u32], max_group: usize) -> Arcs {
        let mut sets: BTreeMap<u32, BTreeSet<u32>> = BTreeMap::new();
        groups
            .iter()
            .zip(members)
            .for_each(|(&group, &member)| _ = sets.entry(group).or_default().insert(member));
        let mut arcs = BTreeMap::new();
        for set in sets.values().filter(|set| set.len() <= max_group) {
            for (&u, &v) in set.iter().flat_map(|u| set.iter().map(move |v| (u, v))).filter(|(u, v)| u != v) {
                *arcs.entry((u, v)).or_insert(0.0) += 1.0;
            }
        }
        arcs.into_iter().collect()
    }

    #[test]
    fn the_kernel_agrees_with_the_reference_and_stays_within_the_estimate() {
        let (options, monitor) = (Options::default(), Monitor::default());
        let job = Job::new(&options, &monitor, ".".as_ref()).unwrap();
        // Empty, tiny, dense, sparse, and enough steps for several tasks.
        for sizes in [[3, 2, 0], [1, 1, 5], [30, 40, 900], [5000, 2500, 7000], [400, 9, 2500]] {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
            let mut draws = |bound: usize| -> Vec<u32> {
                (0..sizes[2]).map(|_| rng.random_range(0..bound as u32)).collect()
            };
            let (members, groups) = (draws(sizes[0]), draws(sizes[1]));
            let incidence = Incidence::new(sizes, &job, |add| {
                groups
                    .chunks(100)
                    .zip(members.chunks(100))
                    .for_each(|(groups, members)| add(groups, members));
                Ok(())
            })
            .unwrap();
            for max_group in [3, usize::MAX] {
                let (mut arcs, mut nodes) = (Arcs::new(), 0..);
                let write = |lists: Lists| {
                    let degrees = lists.degrees.iter().zip(&mut nodes);
                    let sources =
                        degrees.flat_map(|(&degree, node)| std::iter::repeat_n(node, degree as usize));
                    arcs.extend(sources.zip(lists.neighbors).zip(lists.weights));
                    Ok(())
                };
                incidence.project(max_group, true, &job, write).unwrap();
                assert!(arcs == reference(&groups, &members, max_group), "{sizes:?} up to {max_group}");
                assert_eq!(nodes.next(), Some(sizes[0] as u32));
                let kept = incidence.sizes().filter(|&size| size <= max_group);
                assert!(arcs.len() as u64 <= 2 * most_edges(kept, sizes[0]));
            }
        }
    }
}
