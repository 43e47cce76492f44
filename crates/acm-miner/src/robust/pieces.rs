//! Splits groups into their connected pieces.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use rayon::prelude::*;

use super::group::{Admission, Group};
use super::merges::Stage;
use super::partition::Partition;
use crate::kernels::sift::sift;
use crate::parallel::NO_GROUP;

/// A node has been reached by a search, and is known to be in the first member's piece.
const REACHED: u8 = 1;
const JOINED: u8 = 2;
/// The search from the first member follows this many arcs for each member at most.
const ARCS_PER_MEMBER: usize = 4;

impl Partition<'_> {
    /// Leaves each group its largest connected piece. Before a `stage` of merges that is done only for groups that have
    /// changed much, and the other pieces become groups too.
    pub(super) fn split_pieces(&mut self, stage: Option<Stage>) {
        let is_due =
            |group: &Group| !group.is_connected && stage.is_none_or(|stage| group.is_uncompared(stage));
        let states: Vec<AtomicU8> =
            std::iter::repeat_with(AtomicU8::default).take(self.universe.len()).collect();
        let split: Vec<(u32, Vec<Vec<u32>>)> = self
            .live()
            .filter(|(_, group)| is_due(group))
            .filter_map(|(label, group)| Some((label, self.pieces(label, group, &states)?)))
            .collect();
        self.groups.iter_mut().for_each(|group| group.is_connected |= is_due(group));
        for (label, mut pieces) in split {
            pieces.sort_by_key(Vec::len);
            let group = &mut self.groups[label as usize];
            let before = group.members.len();
            group.members = pieces.pop().unwrap_or_default();
            group.note_changes(0, before - group.members.len());
            group.is_connected = true;
            for piece in pieces {
                let is_kept = stage.is_some() && piece.len() >= self.universe.context.least_size;
                let label = if is_kept { self.groups.len() as u32 } else { NO_GROUP };
                self.release(&piece);
                piece.iter().for_each(|&node| self.labels.set(node, label));
                self.groups.extend(is_kept.then(|| Group {
                    is_connected: true,
                    ..Group::new(piece, Admission::first(self.universe))
                }));
            }
        }
    }

    /// A group's connected pieces, each ascending, unless it is connected.
    ///
    /// A search from each of the remaining members stops as soon as it meets the first member's piece, which most do within a few edges.
    fn pieces(&self, label: u32, group: &Group, states: &[AtomicU8]) -> Option<Vec<Vec<u32>>> {
        let (arcs, label_of) = (&self.universe.arcs, self.labels.reader());
        let (state, set) = (
            |node: u32| states[node as usize].load(Relaxed),
            |node: u32, state: u8| states[node as usize].store(state, Relaxed),
        );
        let (mut pieces, mut piece) = (Vec::new(), Vec::new());
        // In a dense group, a few members' edges reach most of the others.
        let (mut reached, mut next, mut budget) =
            (vec![group.members[0]], 0, ARCS_PER_MEMBER * group.members.len());
        set(reached[0], JOINED);
        while let Some(&node) =
            reached.get(next).filter(|_| budget > 0 && reached.len() < group.members.len())
        {
            let (neighbors, mut count) = (arcs.neighbors(node), reached.len());
            reached.resize(count + neighbors.len(), 0);
            for &other in neighbors {
                reached[count] = other;
                count += usize::from((label_of(other) == label) & (state(other) == 0));
            }
            let first = reached.len() - neighbors.len();
            reached.truncate(count);
            reached[first..].iter().for_each(|&other| set(other, JOINED));
            (next, budget) = (next + 1, budget.saturating_sub(neighbors.len()));
        }
        let mut rest = group.members.clone();
        sift(&mut rest, |member| state(member) == 0);
        arcs.visit(&rest, |start| {
            if state(start) != 0 {
                return;
            }
            piece.clear();
            piece.push(start);
            set(start, REACHED);
            let (mut next, mut has_met) = (0, false);
            while next < piece.len() && !has_met {
                let neighbors = arcs.neighbors(piece[next]);
                has_met =
                    neighbors.iter().any(|&other| (label_of(other) == label) & (state(other) == JOINED));
                for &other in neighbors.iter().take_while(|_| !has_met) {
                    if label_of(other) == label && state(other) == 0 {
                        set(other, REACHED);
                        piece.push(other);
                    }
                }
                next += 1;
            }
            if has_met {
                piece.iter().for_each(|&node| set(node, JOINED));
            } else {
                piece.sort_unstable();
                pieces.push(piece.clone());
            }
        });
        let first = || group.members.iter().copied().filter(|&member| state(member) == JOINED).collect();
        (!pieces.is_empty()).then(|| std::iter::once(first()).chain(pieces).collect())
    }
}
