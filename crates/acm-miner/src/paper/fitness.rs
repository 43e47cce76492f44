//! The subspace fitness and its change under a node move, as Wu and Pan define them.
//!
//! The weights are those of their equation 4, which [`Falloff`](crate::kernels::Falloff) evaluates.

/// Equation 3: the share of the members' `volume` that is `inner`. An inner edge counts at both ends.
#[inline(always)]
pub(crate) fn fitness(inner: f64, volume: f64) -> f64 {
    if volume > 0.0 { (inner / volume).clamp(0.0, 1.0) } else { 0.0 }
}

/// [`fitness`] from the weights of the inner edges and of the boundary, each edge counted once.
#[inline(always)]
pub(crate) fn fitness_of_edges([inner, boundary]: [f64; 2]) -> f64 {
    fitness(2.0 * inner, 2.0 * inner + boundary)
}

/// What a node with this weighted `degree`, `inward` of it to members, adds to equation 3 by joining, times
/// the volume after the move. Leaving adds the negative. The paper's formula for Δf omits the 2.
#[inline(always)]
pub(crate) fn surplus(fitness: f64, inward: f64, degree: f64) -> f64 {
    2.0 * inward - fitness * degree
}
