//! What the two ways of climbing by nodes have in common.

use crate::parallel::Interrupt;

/// From this many edges at the members on, a climb is worth checking against those of other seeds.
pub(super) const COSTLY_ARCS: usize = 1 << 13;
/// When the volume leaves this range, the weights are recomputed around the nearest edge.
pub(super) const SAFE_VOLUMES: std::ops::Range<f64> = 1e-30..1e30;
/// Fitness rises with every move, so only a damaged file can need this many moves per node.
pub(super) const MOVES_PER_NODE: usize = 64;

/// What a climb by nodes is asked to do.
#[derive(Clone, Copy)]
pub(crate) struct Ascent<'a> {
    pub subspace: &'a [u32],
    pub rate: f64,
    /// The climb is given up with more members than this.
    pub most: usize,
    pub interrupt: &'a Interrupt<'a>,
}

/// Why one way of climbing stopped.
pub(super) enum Stop {
    /// No move gains; with the fitness.
    Optimum(f64),
    TooLarge,
    /// The other way should go on.
    Unsuited,
}
