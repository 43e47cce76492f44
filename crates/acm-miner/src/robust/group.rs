//! One group, and how it is measured.

use super::frontier::Frontier;
use super::odds::{EdgeOdds, Odds};
use super::score::{self, Extent, Fit};
use super::universe::Universe;
use super::values::Fitter;
use crate::network::columns::Column;

/// Only the most telling further values place nodes. More would mostly repeat them.
pub(super) const PLACING_VALUES: usize = 8;
/// This many are kept, from which the subspace is chosen in the end.
const KEPT_VALUES: usize = 32;
/// The further values are chosen afresh once one member in this many has changed.
const MEMBERS_PER_RESELECTION: usize = 4;

/// Who may be a member, given the concerned values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Admission {
    /// To be decided when the group is measured.
    #[default]
    Undecided,
    /// Any node whose edges vouch for it.
    Open,
    /// Only holders: the others would swamp them, so the group is a part of something that lacks the values.
    Closed,
}

impl Admission {
    pub(super) fn first(universe: &Universe) -> Self {
        if universe.concerned() == 0 { Self::Open } else { Self::Undecided }
    }
}

/// Where two groups were merged.
#[derive(Clone, Copy, Default)]
pub(super) struct Seam {
    /// The volume of the smaller side; 0 if there is no seam.
    pub volume: f64,
    /// The share of that volume that crosses over.
    pub conductance: f64,
}

impl Seam {
    pub(super) fn more_even(self, other: Self) -> Self {
        if other.volume > self.volume { other } else { self }
    }
}

#[derive(Clone, Default)]
pub(super) struct Group {
    /// Ascending; empty once the group is dissolved.
    pub members: Vec<u32>,
    pub extent: Extent,
    /// The concerned values, then the further ones.
    pub subspace: Vec<Fit>,
    /// The concerned values as one, if only holders of them all may join or if that saves more.
    pub joint: Option<Fit>,
    pub admission: Admission,
    /// The members when it was opened, to which it returns if others swamp them.
    pub core: Vec<u32>,
    /// The codes within which its concerned values have had to stay since, or it could drift to any others.
    pub bounds: Vec<[u32; 2]>,
    /// The most even of the merges that made it.
    pub seam: Seam,
    pub odds: Odds,
    /// Whether it is known to be connected, and whether it has been tried for merges as it is.
    pub is_connected: bool,
    pub is_compared: bool,
    /// How many members have come or gone since the group was measured, and since its values were chosen.
    pub unmeasured: usize,
    pub unselected: usize,
}

impl Group {
    pub(super) fn new(members: Vec<u32>, admission: Admission) -> Self {
        Self { unmeasured: members.len(), unselected: members.len(), members, admission, ..Self::default() }
    }

    pub(super) fn note_changes(&mut self, count: usize) {
        (self.unmeasured, self.unselected) = (self.unmeasured + count, self.unselected + count);
        self.is_compared = false;
    }

    pub(super) fn score(&self, universe: &Universe) -> f64 {
        score::structure(self.extent, universe.whole) + self.saving(universe, &self.subspace)
    }

    /// What the values of a `subspace` of this group save.
    pub(super) fn saving(&self, universe: &Universe, subspace: &[Fit]) -> f64 {
        let (concerned, further) = subspace.split_at(universe.concerned());
        let concerned = if self.joint.is_some() { self.joint.as_slice() } else { concerned };
        concerned.iter().chain(further.iter().take(PLACING_VALUES)).map(Fit::saving).sum()
    }

    /// Whether enough members follow each concerned value.
    pub(super) fn shares_concerned(&self, universe: &Universe) -> bool {
        Fitter::new(universe, &self.members).follows(&self.subspace[..universe.concerned()])
    }

    /// Fits the concerned values. Says whether the group may go on: not if it is open and has ceased to share them.
    pub(super) fn fit_concerned(&mut self, universe: &Universe, fitter: &Fitter) -> bool {
        let Some(concerned) = fitter.concerned(&self.bounds) else {
            self.subspace.clear();
            return self.admission != Admission::Open;
        };
        let is_shared = self.admission != Admission::Open || fitter.follows(&concerned);
        self.subspace.splice(..universe.concerned().min(self.subspace.len()), concerned);
        is_shared
    }

    /// Brings the rest up to date, once the concerned values are fitted.
    pub(super) fn measure(&mut self, universe: &Universe, fitter: &Fitter, frontier: &Frontier) {
        let (extent, correlation) = frontier.measure(universe, &self.members);
        let edges = EdgeOdds::new(universe, extent, correlation);
        self.extent = extent;
        if self.admission == Admission::Undecided {
            self.admit(universe, frontier, &edges);
        }
        let (concerned, is_open) = (universe.concerned(), self.admission == Admission::Open);
        let apart: f64 = self.subspace[..concerned].iter().map(Fit::saving).sum();
        self.joint =
            fitter.joint(&self.subspace[..concerned]).filter(|joint| !is_open || joint.saving() > apart);
        if is_open && self.unselected * MEMBERS_PER_RESELECTION > self.members.len() {
            self.subspace.truncate(concerned);
            self.subspace.extend(fitter.further().into_iter().take(KEPT_VALUES));
            self.unselected = 0;
        } else {
            self.subspace[concerned..].iter_mut().for_each(|fit| *fit = fitter.recount(fit));
        }
        let placing = &self.subspace[..self.subspace.len().min(concerned + PLACING_VALUES)];
        self.odds = Odds::new(universe, edges, placing, self.joint.as_ref(), is_open);
        self.unmeasured = 0;
    }

    /// Opens the group if edges alone pick out most of its members, and the nodes that they pick share its values.
    fn admit(&mut self, universe: &Universe, frontier: &Frontier, edges: &EdgeOdds) {
        let is_picked = |&(node, links): &(u32, u32)| edges.of(links, universe.degrees[node as usize]) > 0.0;
        let members = self.members.iter().copied().zip(frontier.inner.iter().copied());
        let mut picked: Vec<u32> = members.filter(is_picked).map(|(node, _)| node).collect();
        self.admission = Admission::Closed;
        if 2 * picked.len() < self.members.len() {
            return;
        }
        picked.extend(frontier.outer.iter().copied().filter(is_picked).map(|(node, _)| node));
        if Fitter::new(universe, &picked).follows(&self.subspace) {
            let widened = |(fit, column): (&Fit, &Column)| {
                let reach = (fit.value.high - fit.value.low) / 2;
                [column.around(fit.value.low, reach)[0], column.around(fit.value.high, reach)[1]]
            };
            self.bounds = self.subspace.iter().zip(&universe.context.columns.list).map(widened).collect();
            (self.admission, self.core) = (Admission::Open, self.members.clone());
        }
    }
}
