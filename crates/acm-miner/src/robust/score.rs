//! The score: how many nats are saved in describing the network by knowing a group.
//!
//! ```text
//! score = edges + values − naming
//! ```
//!
//! The first two terms are log-likelihood ratios of a group that differs from the rest against one that does
//! not. The last is what it costs to say who the members are. `docs/method.md` has a worked example.

use crate::kernels::statistics::ln;
use crate::network::columns::Value;

/// The nats a node by which a group may fall short while it has yet to gain its missing members. Naming `k` of `n`
/// nodes costs `ln(n/k)` each for roughly where they are, and about 1 more for exactly which.
pub(crate) const SLACK: f64 = 1.0;

/// The size of a group, or of the whole universe.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Extent {
    pub nodes: f64,
    /// The edge ends at the members.
    pub volume: f64,
    /// Those whose other end is a member too.
    pub inner: f64,
}

impl Extent {
    /// The union with a group to which it has `between` edges.
    pub(crate) fn join(self, other: Self, between: f64) -> Self {
        let inner = self.inner + other.inner + 2.0 * between;
        Self { nodes: self.nodes + other.nodes, volume: self.volume + other.volume, inner }
    }
}

/// The log-likelihood ratio against independence in a table of two by two, in which `both` of `total` things
/// have two properties that `first` and `second` of them have. It is 0 unless they go together.
pub(crate) fn association(both: f64, first: f64, second: f64, total: f64) -> f64 {
    if both * total <= first * second {
        return 0.0;
    }
    let cell = |observed: f64, row: f64, column: f64| match observed > 0.0 && row * column > 0.0 {
        true => observed * ln(observed * total / (row * column)),
        false => 0.0,
    };
    cell(both, first, second)
        + cell(first - both, first, total - second)
        + cell(second - both, total - first, second)
        + cell(total - first - second + both, total - first, total - second)
}

/// What the edges save, against the configuration model. Each edge has two ends.
pub(crate) fn edges(group: Extent, whole: Extent) -> f64 {
    association(group.inner, group.volume, group.volume, whole.volume) / 2.0
}

/// The cost of saying which `chosen` of `all` things are meant.
pub(crate) fn naming(chosen: f64, all: f64) -> f64 {
    association(chosen, chosen, chosen, all)
}

/// The score without the values.
pub(crate) fn structure(group: Extent, whole: Extent) -> f64 {
    edges(group, whole) - naming(group.nodes, whole.nodes)
}

pub(crate) fn score(group: Extent, whole: Extent, subspace: &[Fit]) -> f64 {
    structure(group, whole) + subspace.iter().map(Fit::saving).sum::<f64>()
}

/// Of some nodes, those that hold a value and those whose value is not missing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Count {
    pub holders: f64,
    pub known: f64,
}

impl Count {
    pub(crate) fn share(self) -> f64 {
        if self.known > 0.0 { self.holders / self.known } else { 0.0 }
    }
}

/// A value that a group may share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fit {
    pub value: Value,
    pub inside: Count,
    /// In the whole universe.
    pub overall: Count,
    /// The share of members that would hold it because of the values before it in the subspace; 0 if none do.
    pub implied: f64,
    /// What choosing the value cost.
    pub cost: f64,
}

impl Fit {
    /// The share of other nodes that hold it, drawn towards the overall share if they are few.
    pub(crate) fn outside(&self) -> f64 {
        let (holders, known) =
            (self.overall.holders - self.inside.holders, self.overall.known - self.inside.known);
        ((holders.max(0.0) + self.overall.share()) / (known.max(0.0) + 1.0)).min(1.0)
    }

    /// Of the members that would lack the value by chance, the share that hold it.
    pub(crate) fn following(&self) -> f64 {
        following(self.inside.share(), self.chance())
    }

    /// The share of members that would hold it by chance.
    pub(crate) fn chance(&self) -> f64 {
        self.outside().max(self.implied)
    }

    /// The value's term of the score.
    pub(crate) fn saving(&self) -> f64 {
        let Self { inside, overall, implied, cost, .. } = *self;
        let holders = overall.holders.max(inside.holders).max(implied * overall.known);
        association(inside.holders, inside.known, holders, overall.known.max(inside.known)) - cost
    }
}

pub(crate) fn following(share: f64, chance: f64) -> f64 {
    if chance < 1.0 { (share - chance) / (1.0 - chance) } else { 0.0 }
}
