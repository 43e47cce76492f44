//! A query in terms of one graph.

use acm_graph::Monitor;

use super::background::Background;
use super::subspace;
use super::view::View;
use crate::api::Query;
use crate::api::concerns::Resolved;

pub(crate) struct Question<'q> {
    pub view: &'q View<'q>,
    pub query: &'q Query,
    /// In the query's order.
    pub concerns: &'q [Resolved],
    /// The concerned attributes as a subspace.
    pub concerned: Vec<u32>,
    /// The node that communities must contain.
    pub around: Option<u32>,
    pub examples: &'q [u32],
    pub background: &'q Background,
    pub monitor: &'q Monitor,
}

impl<'q> Question<'q> {
    /// One that names no node.
    pub(crate) fn new(
        view: &'q View<'q>,
        background: &'q Background,
        query: &'q Query,
        concerns: &'q [Resolved],
        monitor: &'q Monitor,
    ) -> Self {
        let concerned = subspace::sorted(concerns.iter().map(|concern| concern.attribute));
        Self { view, query, concerns, concerned, around: None, examples: &[], background, monitor }
    }

    /// Whether `node` has every value that the query asks for.
    #[inline]
    pub(crate) fn is_wanted(&self, node: u32) -> bool {
        self.concerns.iter().all(|concern| {
            concern
                .wanted
                .as_ref()
                .is_none_or(|wanted| wanted.value().is_held(self.view.values(concern.attribute), node))
        })
    }
}
