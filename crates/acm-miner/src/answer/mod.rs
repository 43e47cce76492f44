//! From a method's candidates to the communities that a user is told about.

pub(crate) mod describe;
pub(crate) mod select;

/// A community as a method found it.
pub(crate) struct Candidate {
    pub nodes: Vec<u32>,
    pub subspace: Vec<u32>,
    pub fitness: f64,
    pub evidence: Option<f64>,
}
