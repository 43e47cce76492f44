//! What a query finds. Nodes and attributes are indices into the mined graph.

use std::time::Duration;

use crate::api::{Query, Scale};

/// The answer to a [`Query`]. All but [`Outcome::timings`] is the same in every run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The query as it was run: with inferred attributes and the seed size filled in, and
    /// `pin_concerned` set if the method pins.
    pub query: Query,
    /// The concerned attributes, in the order of `query.concerned`.
    pub concerned: Vec<u32>,
    /// Those of them that were inferred from example nodes.
    pub inferred: Vec<u32>,
    /// The scale that was used: never [`Scale::Auto`].
    pub scale: Scale,
    /// Best first: by evidence for the robust method, by fitness for the paper's. Each is followed by its
    /// parts, in the same order.
    pub communities: Vec<Community>,
    /// How many communities there were, parts aside, before [`Query::top`] cut the list.
    pub found: usize,
    /// How many candidates passed each stage.
    pub funnel: Funnel,
    /// Each phase's name and wall time, in order.
    pub timings: Vec<(&'static str, Duration)>,
}

/// A group of nodes and the attributes that define it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Community {
    /// Its members, ascending.
    pub nodes: Vec<u32>,
    /// The index in [`Outcome::communities`] of the community that it is a part of.
    pub parent: Option<usize>,
    /// Its subspace, with the values: the concerned attributes in the query's order, then the others, most
    /// telling first.
    pub shared: Vec<SharedAttribute>,
    /// Subspace fitness: the share of the members' edge weight that stays inside.
    pub fitness: f64,
    /// For the robust method, by how many nats the community beats chance.
    pub evidence: Option<f64>,
    /// Nodes, members or not, whose edges tie them into it but which do not share its values; ascending.
    pub outliers: Vec<u32>,
}

/// One attribute of a community's subspace.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SharedAttribute {
    /// The attribute's index.
    pub attribute: u32,
    /// The value that the members share.
    pub value: SharedValue,
    /// The share of members that hold the value, from 0 to 1.
    pub share_inside: f64,
    /// The share of all nodes that hold it.
    pub share_overall: f64,
}

/// The value that a community shares.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SharedValue {
    /// Holding a binary attribute.
    Held,
    /// A category, by its code.
    Category(u32),
    /// An inclusive range of a numerical attribute, in original units.
    Range {
        /// The least value.
        low: f64,
        /// The greatest value.
        high: f64,
    },
    /// No member has a value. Only the paper's method keeps such an attribute.
    Missing,
}

/// How many candidates passed each stage of a query.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Funnel {
    /// Edges whose ends are alike in all concerned attributes.
    pub backbone_edges: u64,
    /// Groups in the backbone that are large enough.
    pub seeds: usize,
    /// Seeds that grew into a community that kept its concerned attributes and, for the robust
    /// method, beat chance.
    pub candidates: usize,
    /// Candidates that have the wanted values and contain the wanted node.
    pub matching: usize,
    /// Those left after removing redundant ones; `min_size` and `top` apply after this.
    pub distinct: usize,
    /// Searches that reached their limit on rounds while nodes were still moving.
    pub unsettled: usize,
}
