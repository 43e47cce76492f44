//! Algorithm 1 of Wu and Pan (arXiv 1705.03592).

mod backbone;
mod climb;
mod column_pair;
mod edges;
pub(crate) mod evaluate;
mod fitness;
mod propagation;
pub(crate) mod scale;
pub(crate) mod search;
pub(crate) mod sketch;

use rayon::prelude::*;

use crate::answer::describe::Describer;
use crate::answer::{Candidate, select};
use crate::api::{Funnel, MineError};
use crate::network::subspace;
use crate::paper::climb::{Ascent, climb_attributes, climb_nodes};
use crate::paper::search::{Search, Workspace};
use crate::parallel::Timer;
use crate::parallel::{Growth, Interrupt, Interrupted, Visited, grow_seeds};

/// Each round raises the fitness, so only a damaged file can need this many.
const MAX_ROUNDS: usize = 1000;
/// A seed that has lost a concerned attribute is given up beyond this size.
const LOST_NODES: usize = 1024;
/// A larger group is climbed through only once. It holds many seeds that it does not cover, or none if
/// it is discarded, and each would take as long again.
const EXPLORED_NODES: usize = 4096;

/// The communities that the question asks for, and how many there were before its `top`.
pub(crate) fn find(
    search: &Search,
    funnel: &mut Funnel,
    timer: &mut Timer,
) -> Result<(Vec<Candidate>, usize), MineError> {
    timer.begin("backbone", "finding the backbone")?;
    let edges = match search.around {
        Some(node) => backbone::backbone_around(search, node, propagation::SMALL_COMPONENT),
        None => backbone::backbone(search),
    };
    funnel.backbone_edges = edges.len() as u64;

    timer.begin("seeds", "finding seeds")?;
    let mut seeds = propagation::groups(edges, search.query.seed_size(), search.monitor)?;
    if search.examples.len() >= 2 {
        seeds.push(search.examples.to_vec());
    }
    funnel.seeds = seeds.len();

    timer.begin("growth", "growing seeds")?;
    search.prepare_sketch(seeds.iter().map(Vec::len).sum());
    let is_covered = |seed: &Vec<u32>, visited: &Visited| seed.iter().all(|&node| visited.contains(node));
    let grow = |seed: &Vec<u32>, workspace: &mut Workspace, interrupt: &Interrupt| {
        grow(search, seed, workspace, interrupt)
    };
    let candidates = grow_seeds(&seeds, search.view.node_count(), search.monitor, is_covered, grow)?;

    timer.begin("selection", "selecting communities")?;
    funnel.candidates = candidates.len();
    let matching = (candidates.into_par_iter())
        .map_init(Describer::default, |describer, candidate| {
            describer.matches(search, &candidate).then_some(candidate)
        })
        .flatten_iter()
        .collect();
    Ok(select::choose(matching, search, funnel))
}

fn grow(
    search: &Search,
    seed: &[u32],
    workspace: &mut Workspace,
    interrupt: &Interrupt,
) -> Result<Growth<Candidate>, Interrupted> {
    workspace.frontier.patch.clear(search.view);
    let pinned = if search.query.pin_concerned { search.concerned.as_slice() } else { &[] };
    let (mut nodes, mut subspace, mut fitness) = (seed.to_vec(), search.concerned.clone(), None);
    let mut explored = Vec::new();
    let keeps_concerns = |subspace: &[u32]| search.concerned.iter().all(|&a| subspace::contains(subspace, a));
    for round in 0..MAX_ROUNDS {
        let (before, rate) = (nodes.clone(), search.rate(&subspace, &mut workspace.scales));
        let most = if keeps_concerns(&subspace) { usize::MAX } else { LOST_NODES };
        let ascent = Ascent { subspace: &subspace, rate, most, interrupt };
        let reached = if nodes.len() > most {
            None
        } else {
            climb_nodes(search, &mut workspace.frontier, &mut nodes, ascent)?
        };
        if nodes.len() > EXPLORED_NODES {
            explored.extend_from_slice(&nodes);
        }
        fitness = reached;
        // Each climb ends at its own optimum, so one without a move ends both.
        if fitness.is_none()
            || (round > 0 && nodes == before)
            || !climb_attributes(search, workspace, &nodes, &mut subspace, pinned, interrupt)?
        {
            break;
        }
    }
    let Some(fitness) = fitness.filter(|_| keeps_concerns(&subspace)) else {
        return Ok(Growth { found: None, visited: Vec::new(), explored });
    };
    let visited = nodes.clone();
    Ok(Growth {
        found: Some(Candidate { nodes, subspace, fitness, ..Candidate::default() }),
        visited,
        explored,
    })
}
