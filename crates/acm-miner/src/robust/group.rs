//! One group, and how it is measured.

use super::frontier::Frontier;
use super::merges::{Outlook, Stage};
use super::odds::{EdgeOdds, Odds};
use super::score::{self, Extent, Fit};
use super::universe::Universe;
use super::values::Fitter;
use crate::network::columns::{Column, Value};

/// Only the most telling further values place nodes. More would mostly repeat them.
pub(super) const PLACING_VALUES: usize = 8;
/// This many are kept, from which the subspace is chosen in the end.
const KEPT_VALUES: usize = 32;
/// The further values are chosen afresh once one member in this many has changed.
const MEMBERS_PER_RESELECTION: usize = 4;
/// Its links to other groups are counted afresh once one member in this many has changed.
const MEMBERS_PER_COMPARISON: usize = 8;

/// A group is measured again once this share of its members has changed. The share grows with each measurement, so
/// that a few nodes cannot for ever tip the rates that then tip them back.
const FIRST_SHARE: f64 = 1.0 / 128.0;
const SHARE_GROWTH: f64 = 3.0;
const GREATEST_SHARE: f64 = 0.25;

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
    /// Whether it has been swamped, and so stays closed.
    pub was_swamped: bool,
    /// If it is open, the other nodes that its edges alone would make members.
    pub tied: Vec<u32>,
    pub measurements: u32,
    /// The most even of the merges that made it.
    pub seam: Seam,
    pub odds: Odds,
    /// As it was last measured, if that is worth keeping.
    pub frontier: Option<Frontier>,
    /// Whether it is known to be connected.
    pub is_connected: bool,
    /// Its links to other groups, as they were last counted, and how much it has changed since.
    pub outlook: Outlook,
    pub uncompared: usize,
    /// How many members have come or gone since the group was measured, and since its values were chosen.
    pub unmeasured: usize,
    pub unselected: usize,
}

impl Group {
    pub(super) fn new(members: Vec<u32>, admission: Admission) -> Self {
        Self {
            unmeasured: members.len(),
            unselected: members.len(),
            uncompared: members.len(),
            members,
            admission,
            ..Self::default()
        }
    }

    pub(super) fn note_changes(&mut self, joined: usize, left: usize) {
        self.unmeasured += joined + left;
        self.unselected += joined + left;
        // A stray member's edges look like a tie to its own group, so its leaving matters most.
        self.uncompared += joined + MEMBERS_PER_COMPARISON * left;
        self.is_connected &= left == 0;
    }

    /// Whether it has changed enough to be tried for merges again. Once all have settled, that takes much more.
    pub(super) fn is_uncompared(&self, stage: Stage) -> bool {
        let factor = if stage == Stage::Merged { 1 } else { MEMBERS_PER_COMPARISON };
        self.uncompared * factor >= self.members.len().max(1)
    }

    /// Whether enough members have changed for its rates to be measured again.
    pub(super) fn is_due(&self) -> bool {
        let share = FIRST_SHARE * SHARE_GROWTH.powi(self.measurements.min(8) as i32);
        // Past the greatest share it is the count that grows, so that small groups come to rest too.
        self.unmeasured as f64
            > (share.min(GREATEST_SHARE) * self.extent.nodes).max(share / GREATEST_SHARE - 1.0)
    }

    /// The value that a node needs to be admitted.
    pub(super) fn required(&self) -> Option<Value> {
        self.subspace.first().filter(|_| self.admission == Admission::Closed).map(|fit| fit.value)
    }

    pub(super) fn score(&self, universe: &Universe) -> f64 {
        score::structure(self.extent, universe.whole) + self.saving(universe)
    }

    /// What the values that place its nodes save.
    pub(super) fn saving(&self, universe: &Universe) -> f64 {
        let (concerned, further) = self.subspace.split_at(universe.concerned());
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
        let (extent, correlation) = frontier.measure(universe);
        let edges = EdgeOdds::new(universe, extent, correlation);
        self.extent = extent;
        let concerned = universe.concerned();
        if self.admission == Admission::Undecided && !self.admit(universe, frontier, edges) {
            self.choose_further(universe, fitter);
            if self.subspace.len() == concerned || !self.admit(universe, frontier, edges) {
                self.admission = Admission::Closed;
            }
        }
        if self.admission == Admission::Open && self.unselected * MEMBERS_PER_RESELECTION > self.members.len()
        {
            self.choose_further(universe, fitter);
        } else if self.admission == Admission::Open {
            self.subspace[concerned..].iter_mut().for_each(|fit| *fit = fitter.recount(fit));
        }
        let is_open = self.admission == Admission::Open;
        if !is_open {
            self.subspace.truncate(concerned);
        }
        let apart: f64 = self.subspace[..concerned].iter().map(Fit::saving).sum();
        self.joint = fitter
            .joint(&self.subspace[..concerned])
            .filter(|joint| !is_open || concerned > 1 && joint.saving() > apart);
        let placing = &self.subspace[..self.subspace.len().min(concerned + PLACING_VALUES)];
        self.odds = Odds::new(universe, edges, placing, self.joint.as_ref(), is_open);
        (self.unmeasured, self.measurements) = (0, self.measurements + 1);
    }

    fn choose_further(&mut self, universe: &Universe, fitter: &Fitter) {
        self.subspace.truncate(universe.concerned());
        self.subspace.extend(fitter.further().into_iter().take(KEPT_VALUES));
        self.unselected = 0;
    }

    /// Decides the admission, and says so, if edges and the further values so far pick out most of the members: the
    /// group is open if the nodes that they pick share its concerned values.
    fn admit(&mut self, universe: &Universe, frontier: &Frontier, edges: EdgeOdds) -> bool {
        let (concerned, further) = self.subspace.split_at(universe.concerned());
        let odds = Odds::new(universe, edges, &further[..further.len().min(PLACING_VALUES)], None, true);
        let mut picked = odds.bids(universe, &self.members, &frontier.inner, true).nodes;
        if 2 * picked.len() < self.members.len() {
            return false;
        }
        self.admission = Admission::Closed;
        picked.extend(odds.bids(universe, &frontier.outer.targets, &frontier.outer.weights, true).nodes);
        if Fitter::new(universe, &picked).follows(concerned) {
            let widened = |(fit, column): (&Fit, &Column)| {
                let reach = (fit.value.high - fit.value.low) / 2;
                [column.around(fit.value.low, reach)[0], column.around(fit.value.high, reach)[1]]
            };
            self.bounds = concerned.iter().zip(&universe.context.columns.list).map(widened).collect();
            (self.admission, self.core) = (Admission::Open, self.members.clone());
        }
        true
    }
}
