//! The graph of the clusters of one of Louvain's levels, and its connected pieces.

use rayon::prelude::*;

use crate::kernels::arcs::{Arcs, with_row};

const FIRST_ARCS: usize = 3;
/// The root of a cluster that has stopped growing.
const STOPPED: u32 = u32::MAX;

/// A node, or a cluster of the level before.
#[derive(Clone, Copy, Default)]
pub(super) struct Vertex {
    pub volume: u64,
    pub nodes: u32,
    /// What its nodes' values save.
    pub saving: f32,
}

impl Vertex {
    /// With edges that weighed `before` weighing `after`, and the others multiplied by `factor`.
    pub(super) fn reweighed(self, before: u32, after: u32, factor: f64) -> Self {
        let others = self.volume.saturating_sub(before.into()) as f64 * factor;
        Self { volume: u64::from(after) + others as u64, ..self }
    }

    pub(super) fn join(self, other: Self) -> Self {
        Self {
            volume: self.volume + other.volume,
            nodes: self.nodes + other.nodes,
            saving: self.saving + other.saving,
        }
    }

    pub(super) fn of_node(degree: u32, saving: f32) -> Self {
        Self { volume: degree.into(), nodes: 1, saving }
    }
}

pub(super) struct Level {
    pub vertices: Vec<Vertex>,
    /// The weight inside each, counted at both ends.
    pub inner: Vec<u64>,
    pub scores: Vec<f64>,
    /// Those with a positive score have no arcs of their own.
    pub arcs: Arcs<'static, u32>,
}

/// Numbered by their first vertex.
pub(super) struct Pieces {
    pub of_vertex: Vec<u32>,
    /// Each piece as one cluster, and the weight inside it.
    pub sums: Vec<(Vertex, u64)>,
}

impl Level {
    pub(super) fn is_growing(&self, vertex: u32) -> bool {
        self.scores[vertex as usize] <= 0.0
    }

    /// The connected pieces of the clusters that are still growing.
    ///
    /// A few arcs of each vertex join nearly all of a piece (Sutton, Ben-Nun and Barak 2018). All threads then look for the
    /// arcs that still join two.
    pub(super) fn pieces(&self) -> Pieces {
        let all = 0..self.vertices.len() as u32;
        let mut forest = Forest(all.clone().collect());
        for vertex in all.clone() {
            let others = self.arcs.neighbors(vertex).iter().take(FIRST_ARCS);
            others.filter(|&&other| self.is_growing(other)).for_each(|&other| forest.join(vertex, other));
        }
        let roots: Vec<u32> = all
            .clone()
            .map(|vertex| if self.is_growing(vertex) { forest.root(vertex) } else { STOPPED })
            .collect();
        let survey = |vertex: u32| {
            let (mut weight, mut is_bridge, own) = (0, false, roots[vertex as usize]);
            with_row!(self.arcs, vertex, row => for (other, more) in row {
                let root = roots[other as usize];
                weight += u64::from(if root == STOPPED { 0 } else { more });
                is_bridge |= (root != STOPPED) & (root != own);
            });
            (weight, is_bridge)
        };
        let surveys: Vec<(u64, bool)> = all.clone().into_par_iter().with_min_len(256).map(survey).collect();
        for vertex in all.clone().filter(|&vertex| surveys[vertex as usize].1) {
            let is_apart =
                |&&other: &&u32| ![STOPPED, roots[vertex as usize]].contains(&roots[other as usize]);
            self.arcs.neighbors(vertex).iter().filter(is_apart).for_each(|&other| forest.join(vertex, other));
        }

        let mut pieces = Pieces { of_vertex: Vec::with_capacity(all.len()), sums: Vec::new() };
        for (at, vertex) in all.enumerate() {
            let piece = pieces.of_vertex.get(forest.root(vertex) as usize).copied().unwrap_or_else(|| {
                pieces.sums.push(Default::default());
                pieces.sums.len() as u32 - 1
            });
            let (sum, inner) = &mut pieces.sums[piece as usize];
            (*sum, *inner) = (sum.join(self.vertices[at]), *inner + self.inner[at] + surveys[at].0);
            pieces.of_vertex.push(piece);
        }
        pieces
    }
}

/// Each vertex's parent. A tree's root is its least vertex.
struct Forest(Vec<u32>);

impl Forest {
    fn root(&mut self, mut vertex: u32) -> u32 {
        while self.0[vertex as usize] != vertex {
            self.0[vertex as usize] = self.0[self.0[vertex as usize] as usize];
            vertex = self.0[vertex as usize];
        }
        vertex
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b) as usize] = a.min(b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::hash::mix;
    use crate::kernels::rows::Rows;

    #[test]
    fn pieces_are_those_that_spreading_the_least_label_finds() {
        for seed in 0..20 {
            let is_growing = |vertex: u32| !vertex.is_multiple_of(7);
            // Two kinds of vertices in each of five pieces, with few arcs between the kinds.
            let is_tied = |u: u32, v: u32| {
                let draw = mix(seed << 20 | u64::from(u.min(v) << 10 | u.max(v)));
                u != v && u % 5 == v % 5 && draw.is_multiple_of(if u / 60 == v / 60 { 2 } else { 90 })
            };
            let (mut rows, mut least, mut arcs) = (Rows::default(), Vec::from_iter(0..120), 0);
            for u in 0..120 {
                rows.targets.extend((0..120).rev().filter(|&v| is_growing(u) && is_tied(u, v)));
                rows.end_row();
            }
            for round in 0..20 {
                for (u, v) in (0..120 * 120)
                    .map(|pair| (pair / 120, pair % 120))
                    .filter(|&(u, v)| is_growing(u) && is_growing(v) && is_tied(u, v))
                {
                    least[u as usize] = least[u as usize].min(least[v as usize]);
                    arcs += u64::from(round == 0);
                }
            }
            let scores = (0..120).map(|vertex| if is_growing(vertex) { -1.0 } else { 1.0 }).collect();
            let level = Level {
                vertices: vec![Vertex::default(); 120],
                inner: vec![0; 120],
                scores,
                arcs: Arcs::of_rows(vec![rows]),
            };
            let Pieces { of_vertex, sums } = level.pieces();
            assert!(
                (0..120).all(|u| (0..120).all(|v| (least[u] == least[v]) == (of_vertex[u] == of_vertex[v])))
            );
            assert_eq!(sums.iter().map(|&(_, inner)| inner).sum::<u64>(), arcs);
        }
    }
}
