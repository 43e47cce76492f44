//! Whether some groups are one, judged from their counts alone.

use crate::kernels::statistics::{ln, poisson_surprise};
use crate::network::columns::Value;
use crate::robust::group::{Group, PLACING_VALUES, Seam};
use crate::robust::score::{self, Count, Extent, Fit};
use crate::robust::universe::Universe;

/// A link with this share of a group's boundary is more than a stray few of its outer edges, and may be a seam.
pub(super) const BOUNDARY_SHARE: f64 = 0.08;
/// An inner seam says nothing about groups of more than this many times the volume that it joined.
const SEAM_SCALE: f64 = 16.0;
/// The nats a member that two ranges may lose as one and still be the same value.
const RANGE_LOSS: f64 = 0.2;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    /// Groups may still hold a few nodes of another, whose edges look like ties, so only the plainest count.
    Candidates,
    Settled,
    /// Only the groups that have changed since can have anything new to say.
    Merged,
}

/// The edges between two groups.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub edges: f64,
    /// The nodes that they end at, on the side where those are fewer. One node's edges are one tie.
    pub ends: f64,
}

impl Link {
    pub(super) fn plus(self, other: Self) -> Self {
        Self { edges: self.edges + other.edges, ends: self.ends + other.ends }
    }
}

/// One or more groups. Its *pieces* are those of them that are so far taken to be separate.
#[derive(Clone, Default)]
pub(super) struct Cluster {
    pub extent: Extent,
    pub subspace: Vec<Fit>,
    /// Whether all the pieces have the same values.
    pub is_alike: bool,
    pub seam: Seam,
    pieces: f64,
    /// The sum of the pieces' hopeful scores, as far as those are positive.
    scores: f64,
    /// The sum of the logarithms of their volumes.
    logarithms: f64,
    /// The edges between different pieces, and how many there would be at the outside rate.
    between: Link,
    expected: f64,
    /// The edges to unlike nodes, and how many the degrees would give.
    unlike: f64,
    expected_unlike: f64,
}

impl Cluster {
    /// One group, which has `like_edges` to like groups of `like_volume` in all.
    pub(super) fn of_group(universe: &Universe, group: &Group, like_edges: f64, like_volume: f64) -> Self {
        let Extent { volume, inner, .. } = group.extent;
        let compared = if universe.concerned() > 0 {
            universe.concerned()
        } else {
            group.subspace.len().min(PLACING_VALUES)
        };
        let cluster = Self {
            extent: group.extent,
            subspace: group.subspace[..compared].to_vec(),
            is_alike: true,
            seam: group.seam,
            unlike: (volume - inner - like_edges).max(0.0),
            expected_unlike: volume * (1.0 - (volume + like_volume) / universe.whole.volume).max(0.0),
            ..Self::default()
        };
        cluster.into_one_piece(universe)
    }

    /// The union with a cluster to which it has this `link`: as one piece if that is better, and else with the
    /// pieces of both.
    pub(super) fn join(&self, universe: &Universe, other: &Self, link: Link, stage: Stage) -> Self {
        let smaller = if self.extent.volume <= other.extent.volume { self.extent } else { other.extent };
        let seam = Seam { volume: smaller.volume, conductance: link.edges / smaller.volume };
        let rate = self.outside_rate().min(other.outside_rate());
        let union = Self {
            extent: self.extent.join(other.extent, link.edges),
            subspace: joint_subspace(universe, self, other),
            is_alike: self.compare(universe, other) > Match::Unlike,
            seam: self.seam.more_even(other.seam).more_even(seam),
            pieces: self.pieces + other.pieces,
            scores: self.scores + other.scores,
            logarithms: self.logarithms + other.logarithms,
            between: self.between.plus(other.between).plus(link),
            expected: self.expected
                + other.expected
                + rate * self.extent.volume * other.extent.volume / universe.whole.volume,
            unlike: self.unlike + other.unlike,
            expected_unlike: self.expected_unlike + other.expected_unlike,
        };
        let tolerance =
            || libm::pow(1.0 - smaller.inner / smaller.volume, universe.context.settings.seam_tolerance);
        let is_like_inner = |inner: Seam| {
            inner.volume * SEAM_SCALE > smaller.volume && seam.conductance >= tolerance() * inner.conductance
        };
        let is_no_border = || {
            union.pieces == 2.0
                && link.edges >= BOUNDARY_SHARE * (smaller.volume - smaller.inner)
                && (is_like_inner(self.seam) || is_like_inner(other.seam))
        };
        let is_one = match stage {
            Stage::Candidates => {
                union.is_alike && union.tie_score(universe) > universe.context.settings.margin
            }
            Stage::Settled | Stage::Merged => {
                union.hopeful_score(universe) > union.scores
                    || union.is_alike && (is_no_border() || union.tie_score(universe) > 0.0)
            }
        };
        if is_one { union.into_one_piece(universe) } else { union }
    }

    pub(super) fn is_one_piece(&self) -> bool {
        self.pieces == 1.0
    }

    pub(super) fn compare(&self, universe: &Universe, other: &Self) -> Match {
        if self.is_alike && other.is_alike {
            compare(universe, &self.subspace, &other.subspace)
        } else {
            Match::Unlike
        }
    }

    fn into_one_piece(self, universe: &Universe) -> Self {
        let (scores, logarithms) = (self.hopeful_score(universe).max(0.0), ln(self.extent.volume));
        Self {
            is_alike: true,
            pieces: 1.0,
            scores,
            logarithms,
            between: Link::default(),
            expected: 0.0,
            ..self
        }
    }

    /// How often it is tied to unlike nodes, as a share of what the degrees would give.
    fn outside_rate(&self) -> f64 {
        ((self.unlike + 1.0) / (self.expected_unlike + 1.0)).min(1.0)
    }

    /// The score as one group, with the slack that any candidate has.
    fn hopeful_score(&self, universe: &Universe) -> f64 {
        score::score(self.extent, universe.whole, &self.subspace) + score::SLACK * self.extent.nodes
    }

    /// The score one level up: the edges between the pieces against the outside rate, less naming the pieces
    /// among all that have the values.
    fn tie_score(&self, universe: &Universe) -> f64 {
        let settings = &universe.context.settings;
        let surprise = poisson_surprise(self.between.edges, settings.tie_lift * self.expected);
        let independence = (self.between.ends / self.between.edges).min(1.0);
        let holders: f64 = defining(universe, &self.subspace).iter().map(|fit| fit.overall.share()).product();
        let others = (holders * universe.whole.volume - self.extent.volume).max(0.0)
            / libm::exp(self.logarithms / self.pieces);
        surprise * independence - score::naming(self.pieces, self.pieces + others) - settings.margin
    }
}

/// The values that make a group what it is: the concerned ones, or else its most telling.
fn defining<'s>(universe: &Universe, subspace: &'s [Fit]) -> &'s [Fit] {
    &subspace[..universe.concerned().max(1).min(subspace.len())]
}

/// How well each of two groups has the values that define the other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    Unlike,
    /// Little is lost by using one range for both.
    Near,
    Same,
}

pub(super) fn compare(universe: &Universe, a: &[Fit], b: &[Fit]) -> Match {
    let of_values = |a: &Fit, b: &Fit| {
        if a.value == b.value {
            return Match::Same;
        } else if a.value.source != b.value.source || a.value.low > b.value.high || b.value.low > a.value.high
        {
            return Match::Unlike;
        }
        let allowance = universe.context.settings.margin + RANGE_LOSS * a.inside.known.min(b.inside.known);
        match a.saving() + b.saving() - joint_fit(universe, a, b).saving() {
            loss if loss < 0.0 => Match::Same,
            loss if loss < allowance => Match::Near,
            _ => Match::Unlike,
        }
    };
    let of_all = |a: &[Fit], b: &[Fit]| {
        let best = |a: &Fit| b.iter().map(|b| of_values(a, b)).max().unwrap_or(Match::Unlike);
        defining(universe, a).iter().map(best).min().unwrap_or(Match::Unlike)
    };
    if universe.concerned() > 0 { of_all(a, b) } else { of_all(a, b).min(of_all(b, a)) }
}

/// One value for two groups' values of an attribute: the range that covers both, or either one's own.
fn joint_fit(universe: &Universe, a: &Fit, b: &Fit) -> Fit {
    let with = |fit: &Fit, holders: f64| Fit {
        inside: Count { holders, known: a.inside.known + b.inside.known },
        ..*fit
    };
    if a.value == b.value {
        return with(a, a.inside.holders + b.inside.holders);
    }
    let hull = Value { low: a.value.low.min(b.value.low), high: a.value.high.max(b.value.high), ..a.value };
    let both =
        with(&Fit { value: hull, overall: universe.count(hull), ..*a }, a.inside.holders + b.inside.holders);
    // The other group's holders are taken to be spread evenly over its range.
    let common = universe
        .count(Value { low: a.value.low.max(b.value.low), high: a.value.high.min(b.value.high), ..a.value })
        .holders;
    let own = |fit: &Fit, other: &Fit| {
        with(fit, fit.inside.holders + other.inside.holders * common / other.overall.holders.max(1.0))
    };
    [own(a, b), own(b, a)]
        .into_iter()
        .fold(both, |best, fit| if fit.saving() > best.saving() { fit } else { best })
}

/// The values that two clusters would share as one, estimated from their counts.
fn joint_subspace(universe: &Universe, a: &Cluster, b: &Cluster) -> Vec<Fit> {
    let (larger, smaller) = if a.extent.nodes >= b.extent.nodes { (a, b) } else { (b, a) };
    let joint = |fit: &Fit, other: &Cluster| {
        let is_ordered = universe.context.columns.is_ordered(fit.value.source);
        let is_partner =
            |own: &&Fit| own.value == fit.value || is_ordered && own.value.source == fit.value.source;
        if let Some(partner) = other.subspace.iter().find(is_partner) {
            return joint_fit(universe, fit, partner);
        }
        let known = other.extent.nodes * fit.overall.known / universe.whole.nodes;
        Fit {
            inside: Count {
                holders: fit.inside.holders + known * fit.outside(),
                known: fit.inside.known + known,
            },
            ..*fit
        }
    };
    let mut subspace: Vec<Fit> = larger.subspace.iter().map(|fit| joint(fit, smaller)).collect();
    if universe.concerned() == 0 {
        let is_new = |fit: &&Fit| larger.subspace.iter().all(|own| own.value.source != fit.value.source);
        subspace.extend(smaller.subspace.iter().filter(is_new).map(|fit| joint(fit, larger)));
        subspace
            .retain(|fit| fit.following() >= universe.context.settings.least_following && fit.saving() > 0.0);
    }
    subspace
}
