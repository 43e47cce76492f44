//! A result together with its graph.

use std::io::{self, Write};

use acm_graph::{Attribute, Graph};
use acm_miner::{Community, Outcome};

use crate::text::{counted, thousands};
use crate::{Format, csv, describe, graphml, html, json, parquet, table};

/// An [`Outcome`] that is ready to be written. Communities are numbered from 1, in the outcome's order.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Report<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) outcome: &'a Outcome,
    pub(crate) title: Option<&'a str>,
    pub(crate) styled: bool,
    pub(crate) table_limit: usize,
    pub(crate) members_only: bool,
}

impl<'a> Report<'a> {
    /// A report of an outcome that was mined from `graph`.
    pub fn new(graph: &'a Graph, outcome: &'a Outcome) -> Self {
        Self { graph, outcome, title: None, styled: false, table_limit: usize::MAX, members_only: false }
    }

    /// Names the network at the top of the HTML page.
    pub fn title(self, title: &'a str) -> Self {
        Self { title: Some(title), ..self }
    }

    /// Whether the table may use a terminal's bold type.
    #[doc(hidden)]
    pub fn styled(self, styled: bool) -> Self {
        Self { styled, ..self }
    }

    /// Ends the table after this many communities and as many parts, saying how many more there are.
    #[doc(hidden)]
    pub fn table_limit(self, table_limit: usize) -> Self {
        Self { table_limit, ..self }
    }

    /// Whether GraphML leaves out the nodes that are neither a member nor an outlier of any community.
    pub fn members_only(self, members_only: bool) -> Self {
        Self { members_only, ..self }
    }

    /// A community in one line: `23 nodes · dorm 169: 96% here, 4% overall`.
    pub fn describe(&self, community: &Community) -> String {
        describe::community(self, community)
    }

    /// What a reader must be told and not every format can say: which attributes were inferred from example
    /// nodes, that a search did not come to rest, and why nothing was found.
    #[doc(hidden)]
    pub fn notes(&self) -> Vec<String> {
        let notes = [describe::inference(self), describe::unsettled(self), self.outcome.why_empty()];
        notes.into_iter().flatten().collect()
    }

    /// What writing this format changes of the user's ids and names, and what else could mislead its reader.
    #[doc(hidden)]
    pub fn cautions(&self, format: Format) -> Vec<String> {
        match format {
            Format::Members => csv::caution(self).into_iter().collect(),
            Format::GraphMl => graphml::cautions(self),
            _ => Vec::new(),
        }
    }

    /// How much is written: `2 of 13 communities and 5 parts`.
    #[doc(hidden)]
    pub fn extent(&self) -> String {
        let shown = self.top_level_count();
        let found = self.outcome.found.max(shown);
        let mut text = counted(found as u64, "community", "communities");
        if shown < found {
            text = format!("{} of {text}", thousands(shown as u64));
        }
        match self.communities().len() - shown {
            0 => text,
            parts => format!("{text} and {}", counted(parts as u64, "part", "parts")),
        }
    }

    /// Writes the report in many small pieces, so `out` should be buffered. Runs on the caller's rayon pool.
    ///
    /// # Errors
    ///
    /// Those of `out`, or [`io::ErrorKind::InvalidInput`] if the outcome names nodes or attributes that the
    /// graph lacks, or has a part before its parent.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.check()?;
        match format {
            Format::Table => table::write(self, out),
            Format::Json => json::write(self, None, json::Layout::Lines, out).and_then(|()| writeln!(out)),
            Format::JsonLines => {
                json::write(self, None, json::Layout::OneLine, out).and_then(|()| writeln!(out))
            }
            Format::Members => csv::Sheet::Members.write(self, out),
            Format::Communities => csv::Sheet::Communities.write(self, out),
            Format::MembersParquet => parquet::write_members(self, out),
            Format::CommunitiesParquet => parquet::write_communities(self, out),
            Format::GraphMl => graphml::write(self, out),
            Format::Html => html::write(self, out),
        }
    }

    fn check(&self) -> io::Result<()> {
        let has_node = |&node: &u32| (node as usize) < self.graph.node_count();
        let has_attribute = |&index: &u32| self.attribute(index).is_some();
        let fits = |community: &Community| {
            community.nodes.iter().chain(&community.outliers).all(has_node)
                && community.shared.iter().all(|shared| has_attribute(&shared.attribute))
        };
        let follows_parent =
            |(index, one): (usize, &Community)| one.parent.is_none_or(|parent| parent < index);
        let fault =
            if !(self.outcome.concerned.iter().all(has_attribute) && self.communities().iter().all(fits)) {
                "the outcome was mined from another graph"
            } else if !self.communities().iter().enumerate().all(follows_parent) {
                "the outcome has a part that does not follow its parent"
            } else {
                return Ok(());
            };
        Err(io::Error::new(io::ErrorKind::InvalidInput, fault))
    }

    pub(crate) fn top_level_count(&self) -> usize {
        self.communities().iter().filter(|community| community.parent.is_none()).count()
    }

    /// The names of a community's attributes.
    pub(crate) fn subspace(&self, community: &Community) -> Vec<&'a str> {
        community.shared.iter().map(|shared| self.attribute_name(shared.attribute)).collect()
    }

    pub(crate) fn communities(&self) -> &'a [Community] {
        &self.outcome.communities
    }

    pub(crate) fn attribute(&self, index: u32) -> Option<Attribute<'a>> {
        self.graph.attribute(index)
    }

    pub(crate) fn attribute_name(&self, index: u32) -> &'a str {
        self.attribute(index).map_or("", |attribute| attribute.name)
    }

    /// What people call a node: its label, or else its id.
    pub(crate) fn node_text(&self, node: u32) -> String {
        self.graph.label(node).map_or_else(|| self.graph.name(node).to_string(), str::to_owned)
    }
}
