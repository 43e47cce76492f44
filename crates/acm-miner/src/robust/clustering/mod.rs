//! Divides all nodes into a given number of groups.
//!
//! The score's moves only find the nearest optimum, so they need a good start. One comes from the nodes' own values,
//! and one from the average over each node's wider neighbourhood, which is better where nodes have few. Both are
//! refined, and the better score wins.

mod embedding;
mod features;
mod means;
mod mixture;

use rayon::prelude::*;

use self::embedding::Embedding;
use self::features::Features;
use self::mixture::Mixture;
use super::score;
use super::search::Found;
use super::universe::Universe;
use super::values::Fitter;
use crate::parallel::Interrupted;

/// How many steps along the edges the values are averaged over, in the second start.
const SMOOTHING: usize = 8;
/// An embedding has this many dimensions for each group, within these bounds.
const DIMENSIONS_PER_GROUP: usize = 2;
const DIMENSIONS: [usize; 2] = [8, 48];

/// Exactly `count` groups, which is from 1 to the number of nodes. The `communities` help to start them.
pub(super) fn divide(
    universe: &Universe,
    communities: &[Found],
    count: usize,
) -> Result<Vec<Found>, Interrupted> {
    let values = Features::of_values(universe);
    let described = values.with_communities(communities);
    let dimensions = (DIMENSIONS_PER_GROUP * count).clamp(DIMENSIONS[0], DIMENSIONS[1]);
    let refined = |steps: usize| {
        let embedding = Embedding::new(universe, &described, dimensions, steps)?;
        let centres = means::centres(universe.context, &embedding, communities, count)?;
        let mut mixture = Mixture::new(universe, &values, &embedding, &centres);
        Ok((mixture.refine()?, mixture.labels()))
    };
    let [first, second] = [refined(0)?, refined(SMOOTHING)?];
    let (_, labels) = if second.0 > first.0 { second } else { first };

    let mut groups = vec![Vec::new(); count];
    (0..).zip(&labels).for_each(|(node, &label)| groups[label as usize].push(node));
    let describe = |members: Vec<u32>| {
        let fitter = Fitter::new(universe, &members);
        let subspace = fitter.subspace(&[], fitter.further());
        let label = labels[members[0] as usize];
        let extent = universe.extent(&members, |node| labels[node as usize] == label);
        Found {
            evidence: score::score(extent, universe.whole, &subspace),
            subspace,
            members,
            tied: Vec::new(),
        }
    };
    Ok(groups.into_par_iter().map(describe).collect())
}
