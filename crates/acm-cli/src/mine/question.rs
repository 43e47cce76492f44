//! The options that make up a query, on the command line and in a file of queries.

use acm_graph::Graph;
use acm_miner::{Concern, Method, MineError, Query, Scale};
use clap::builder::{PossibleValue, TypedValueParser};

use crate::Failure;
use crate::choices::one_of;

const QUESTION: &str = "Question";
const METHOD: &str = "Method";

/// Nothing here has a default, so that a file's line overrides only what it names.
#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct QueryArgs {
    /// Attributes that every community must share, each with a value if you like: major=56,dorm or age=20..30 [default: none, which finds all communities]
    #[arg(short, long, value_name = "ATTRIBUTES", help_heading = QUESTION)]
    pub(super) concerned: Vec<String>,

    /// Infer the concerned attributes from these example nodes
    #[arg(long, value_name = "ID,ID,...", help_heading = QUESTION)]
    like: Vec<String>,

    /// Find only the communities that contain this node
    #[arg(long, value_name = "ID", help_heading = QUESTION)]
    around: Option<String>,

    /// Keep only the N best communities, with their parts
    #[arg(long, value_name = "N", help_heading = QUESTION)]
    top: Option<usize>,

    /// Leave out communities of fewer than N nodes
    #[arg(long, value_name = "N", help_heading = QUESTION)]
    min_size: Option<usize>,

    /// List N levels: 1 is the communities without their parts [default: all; 1 for a clustering]
    #[arg(long, value_name = "N", help_heading = QUESTION)]
    depth: Option<usize>,

    /// Divide all nodes into exactly K groups, as a clustering; takes no attributes, examples or other method
    #[arg(long, value_name = "K", help_heading = QUESTION)]
    communities: Option<usize>,

    /// How communities are found and judged [default: robust]
    #[arg(long, value_parser = methods(), help_heading = METHOD)]
    method: Option<Method>,

    /// Forbid the paper's method to drop a concerned attribute; the robust one never does
    #[arg(long, help_heading = METHOD)]
    pin_concerned: bool,

    /// Fewest nodes in a seed [default: 3, or 4 for the paper's method]
    #[arg(long, value_name = "N", help_heading = METHOD)]
    min_seed_size: Option<usize>,

    /// For the paper's method, seeds use edges that differ by under X% of the mean difference [default: 1]
    #[arg(long, value_name = "X", help_heading = METHOD)]
    pi: Option<f64>,

    /// Width of the kernel that turns distances into edge weights [default: 1]
    #[arg(long, value_name = "X", help_heading = METHOD)]
    theta: Option<f64>,

    /// Overlap of nodes (Jaccard index) from which two communities can be redundant [default: 0.5]
    #[arg(long, value_name = "X", help_heading = METHOD)]
    beta_c: Option<f64>,

    /// Overlap of subspaces that they must also reach [default: 0.5]
    #[arg(long, value_name = "X", help_heading = METHOD)]
    beta_d: Option<f64>,

    /// Which edges a subspace's scale is computed from [default: auto]
    #[arg(long, value_parser = scales(), help_heading = METHOD)]
    scale: Option<Scale>,
}

fn methods() -> impl TypedValueParser<Value = Method> {
    let choices = [
        (Method::Robust, "reports only what beats chance, and needs no tuning"),
        (Method::Paper, "the algorithm of Wu and Pan, as published"),
    ];
    one_of(choices.map(|(method, help)| (method, PossibleValue::new(method.name()).help(help))))
}

fn scales() -> impl TypedValueParser<Value = Scale> {
    let choices = [
        (Scale::Auto, "exact up to 1,048,576 edges, sampled above"),
        (Scale::Exact, "all edges"),
        (Scale::Sampled, "a fixed sample of edges"),
    ];
    one_of(choices.map(|(scale, help)| (scale, PossibleValue::new(scale.name()).help(help))))
}

impl QueryArgs {
    /// `base` with the options that were given.
    pub(super) fn applied_to(&self, base: &Query, graph: &Graph) -> Result<Query, MineError> {
        let mut query = base.clone();
        if !self.concerned.is_empty() {
            let lists: Result<Vec<_>, _> =
                self.concerned.iter().map(|list| Concern::parse_list(list, graph)).collect();
            query.concerned = lists?.concat();
        }
        if !self.like.is_empty() {
            query.like =
                self.like.iter().flat_map(|list| split_ids(list, graph)).map(str::to_owned).collect();
        }
        query.around = self.around.clone().or(query.around);
        query.top = self.top.or(query.top);
        query.min_size = self.min_size.or(query.min_size);
        query.depth = self.depth.or(query.depth);
        query.communities = self.communities.or(query.communities);
        query.method = self.method.unwrap_or(query.method);
        query.pin_concerned |= self.pin_concerned;
        query.min_seed_size = self.min_seed_size.or(query.min_seed_size);
        query.pi = self.pi.unwrap_or(query.pi);
        query.theta = self.theta.unwrap_or(query.theta);
        query.beta_c = self.beta_c.unwrap_or(query.beta_c);
        query.beta_d = self.beta_d.unwrap_or(query.beta_d);
        query.scale = self.scale.unwrap_or(query.scale);
        Ok(query)
    }
}

/// A list that is itself an id, commas and all, stays whole.
fn split_ids<'a>(list: &'a str, graph: &Graph) -> Vec<&'a str> {
    let exists = |id: &str| graph.find_node(id).is_some();
    if exists(list) {
        return vec![list];
    }
    list.split(',').map(|id| if exists(id) { id } else { id.trim() }).filter(|id| !id.is_empty()).collect()
}

/// The miner's error in the command line's terms, with what to do next.
pub(crate) fn explain(error: MineError, graph: &Graph) -> Failure {
    match &error {
        MineError::Cancelled => Failure::Interrupted,
        MineError::Graph(_) => Failure::file(error),
        MineError::InvalidParameter { parameter, value, expected, .. } => {
            Failure::out_of_range(parameter, *value, expected)
        }
        MineError::UnknownAttribute { .. } if graph.attributes().len() == 0 => {
            Failure::usage(format!("{error}\nThe graph has no attributes; give its node table with --nodes."))
        }
        MineError::UnknownAttribute { .. } => {
            Failure::usage(format!("{error}\n`acm info` lists the attributes."))
        }
        MineError::UnknownNode { id, .. } => {
            let has_label =
                |&node: &u32| graph.label(node).is_some_and(|label| label.eq_ignore_ascii_case(id));
            match (0..graph.node_count() as u32).find(has_label).map(|node| graph.name(node).to_string()) {
                Some(real_id) => Failure::usage(format!("{error}; it is the label of node {real_id:?}")),
                None => Failure::usage(error),
            }
        }
        _ => Failure::usage(error),
    }
}
