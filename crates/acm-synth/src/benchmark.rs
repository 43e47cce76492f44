//! A generated graph with its ground truth.

use acm_graph::{Adjacency, Monitor, Network, NodeNames};
use rayon::prelude::*;

use crate::error::proceed;
use crate::plan::Plan;
use crate::random::{Purpose, Stream};
use crate::{Group, Parameters, SynthError, attributes, inner, outer};

/// A generated network and the communities planted in it. A node's id is its index.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Benchmark {
    /// The settings that made it, with `max_community` filled in.
    pub parameters: Parameters,
    /// The graph and its attributes; see [`Network::save`] and [`Network::to_graph`].
    pub network: Network,
    /// The communities. Every node is in exactly one.
    pub communities: Vec<Planted>,
    /// The share of the edges that really run between communities.
    pub realised_mu: f64,
}

/// A planted community, by indices into the graph.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Planted {
    /// Its members, ascending.
    pub nodes: Vec<u32>,
    /// The attributes that they share, ascending.
    pub subspace: Vec<u32>,
}

impl Benchmark {
    /// The planted communities by name, as [`evaluate`](crate::evaluate) takes them.
    pub fn truth(&self) -> Vec<Group> {
        self.communities.par_iter().map(Planted::named).collect()
    }
}

impl Planted {
    pub(crate) fn named(&self) -> Group {
        Group::new(self.nodes.iter().map(u32::to_string), self.subspace.iter().copied().map(attributes::name))
    }
}

/// Generates a benchmark on the current rayon pool.
///
/// # Errors
///
/// [`SynthError::InvalidParameter`] if no graph fits the parameters, or [`SynthError::Cancelled`].
pub fn generate(parameters: &Parameters, monitor: &Monitor) -> Result<Benchmark, SynthError> {
    parameters.validate()?;
    monitor.begin("drawing degrees and communities", 0);
    let plan = Plan::draw(parameters);
    let (adjacency, realised_mu) = draw_edges(parameters, &plan, monitor)?;

    let communities: Vec<_> = (plan.members.into_par_iter().enumerate())
        .map(|(index, mut nodes)| {
            nodes.sort_unstable();
            Planted { nodes, subspace: attributes::draw_subspace(parameters, index) }
        })
        .collect();
    monitor.begin("drawing attributes", parameters.attributes as u64);
    let mut network = Network::new(NodeNames::Integers((0..parameters.nodes as i64).collect()), adjacency);
    network.attributes = (0..parameters.attributes)
        .into_par_iter()
        .map(|attribute| {
            proceed(monitor)?;
            let column = attributes::draw_column(parameters, attribute, &communities, &plan.community_of);
            monitor.advance(1);
            Ok((attributes::name(attribute as u32), column))
        })
        .collect::<Result<_, SynthError>>()?;

    let parameters = Parameters { max_community: Some(parameters.largest_community()), ..parameters.clone() };
    Ok(Benchmark { parameters, network, communities, realised_mu })
}

/// The edges, and the share of them between communities.
fn draw_edges(
    parameters: &Parameters,
    plan: &Plan,
    monitor: &Monitor,
) -> Result<(Adjacency, f64), SynthError> {
    monitor.begin("linking within communities", parameters.nodes as u64);
    let wirings = (plan.members.par_iter().enumerate())
        .map(|(index, members)| {
            proceed(monitor)?;
            let degrees: Vec<_> = members.iter().map(|&node| plan.degrees[node as usize]).collect();
            let mut stream = Stream::new(parameters.seed, Purpose::InnerEdges, &[index]);
            let mut wiring = inner::wire(&degrees, parameters.max_degree, &mut stream);
            wiring.edges.as_flattened_mut().iter_mut().for_each(|end| *end = members[*end as usize]);
            monitor.advance(members.len() as u64);
            Ok(wiring)
        })
        .collect::<Result<Vec<_>, SynthError>>()?;

    monitor.begin("linking between communities", 0);
    let mut outer_degrees = vec![0; parameters.nodes];
    for (members, wiring) in plan.members.iter().zip(&wirings) {
        members.iter().zip(&wiring.outer).for_each(|(&node, &degree)| outer_degrees[node as usize] = degree);
    }
    let mut edges = outer::wire(&outer_degrees, &plan.community_of, parameters.seed);
    let between = edges.len();
    proceed(monitor)?;

    monitor.begin("sorting edges", 0);
    edges.reserve_exact(wirings.iter().map(|wiring| wiring.edges.len()).sum());
    wirings.into_iter().for_each(|wiring| edges.extend(wiring.edges));
    let realised_mu = between as f64 / edges.len().max(1) as f64;
    Ok((Adjacency::from_edges(parameters.nodes, &edges)?, realised_mu))
}
