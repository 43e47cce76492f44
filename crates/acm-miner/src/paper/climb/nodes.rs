//! The paper's ADJUST_COMMUNITY: moves nodes while that raises the fitness.

use super::ascent::{Ascent, COSTLY_ARCS, Stop};
use super::{Frontier, bulk, exact};
use crate::kernels::Falloff;
use crate::paper::search::Search;
use crate::parallel::Interrupted;

/// A group that starts with more members moves in bulk from the first.
const BULK_MEMBERS: usize = 2048;
/// With exponents above this, no volume is too small even if the nearest edge is taken to be at 0.
const SAFE_EXPONENT: f64 = -60.0;
/// The two ways hand over only when weights lie extremely far apart, and the fitness rises each time.
const MAX_HANDOVERS: usize = 64;

/// Climbs from `nodes`, which end up ascending, and returns their fitness unless they became too many.
pub(crate) fn climb_nodes(
    search: &Search,
    frontier: &mut Frontier,
    nodes: &mut Vec<u32>,
    ascent: Ascent,
) -> Result<Option<f64>, Interrupted> {
    search.view.prefetch_neighbors(nodes);
    if search.view.volume(nodes) > COSTLY_ARCS {
        ascent.interrupt.pass_through(|| nodes.clone())?;
    }
    let farthest = (ascent.subspace.len() as f64).sqrt();
    let mut in_bulk = nodes.len() > BULK_MEMBERS && -farthest * ascent.rate > SAFE_EXPONENT;
    let mut falloff = Falloff { nearest: 0.0, rate: ascent.rate };
    for _ in 0..MAX_HANDOVERS {
        let stop = match in_bulk {
            true => bulk::climb(search.view, nodes, falloff, ascent)?,
            false => exact::climb(search, frontier, nodes, ascent)?,
        };
        match stop {
            Stop::Optimum(fitness) => return Ok(Some(fitness)),
            Stop::TooLarge => break,
            Stop::Unsuited => (in_bulk, falloff) = (!in_bulk, frontier.falloff),
        }
    }
    Ok(None)
}
