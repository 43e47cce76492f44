//! Seeds without a threshold on the values: nodes with surprisingly many like neighbours.
//!
//! Each concerned attribute must surprise in its own right, among the neighbours that are alike in the others.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::u8x64;
use rayon::prelude::*;

use super::likeness::Likeness;
use crate::kernels::dispatch;
use crate::kernels::prefetch::prefetch;
use crate::kernels::sift::sift;
use crate::kernels::statistics::binomial_surprise;
use crate::paper::search::Search;

const ARCS_PER_TASK: usize = 1 << 14;
const LANES: usize = 64;
/// A seed need only be promising: what grows from it is tested afresh.
const LEAST_SURPRISE: f64 = 1.0;

/// The codes of two attributes lie side by side, so that one cache miss gives both.
type CodePair = [u8; 2];

#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub center: u32,
    /// The index of the tolerance at which it is most surprising.
    pub level: u8,
    surprise: f32,
}

/// The seeds, most surprising first, and the number of edges between like nodes at the strictest tolerance.
pub(super) fn find(search: &Search, likenesses: &[Likeness]) -> (Vec<Seed>, u64) {
    let view = search.view;
    let code_pair =
        |pair: &[Likeness], node: u32| [0, 1].map(|lane| pair.get(lane).map_or(0, |like| like.code(node)));
    let (mut seeds, like_arcs) = match search.around {
        Some(node) => {
            let centers = [node].into_iter().chain(view.neighbors(node).iter().copied());
            scan(search, likenesses, centers.collect(), |pair, nodes, codes| {
                codes.extend(nodes.iter().map(|&node| code_pair(&likenesses[2 * pair..], node)));
            })
        }
        None => {
            let nodes = || (0..view.node_count() as u32).into_par_iter().with_min_len(4096);
            let tables: Vec<Vec<CodePair>> = likenesses
                .chunks(2)
                .map(|pair| nodes().map(|node| code_pair(pair, node)).collect())
                .collect();
            let look_up = |pair: usize, nodes: &[u32], codes: &mut Vec<CodePair>| {
                let table = tables[pair].as_slice();
                for run in nodes.chunks(256) {
                    if view.outgrows_cache() {
                        run.iter().for_each(|&node| prefetch(table, node as usize));
                    }
                    codes.extend(
                        run.iter().map(|&node| table.get(node as usize).copied().unwrap_or_default()),
                    );
                }
            };
            let ranges = view.node_ranges(ARCS_PER_TASK).into_par_iter();
            let (parts, counts): (Vec<_>, Vec<u64>) = ranges
                .filter(|_| !search.monitor.is_cancelled())
                .map(|centers| scan(search, likenesses, centers.collect(), look_up))
                .unzip();
            (parts.concat(), counts.iter().sum())
        }
    };
    seeds.par_sort_unstable_by(|a, b| b.surprise.total_cmp(&a.surprise).then(a.center.cmp(&b.center)));
    (seeds, like_arcs.div_ceil(2))
}

/// `look_up` appends some nodes' codes in a pair of attributes.
fn scan(
    search: &Search,
    likenesses: &[Likeness],
    mut centers: Vec<u32>,
    look_up: impl Fn(usize, &[u32], &mut Vec<CodePair>),
) -> (Vec<Seed>, u64) {
    let view = search.view;
    let codes_of = |nodes: &[u32]| -> Vec<Vec<u8>> {
        let (mut columns, mut pairs) = (Vec::new(), Vec::with_capacity(nodes.len() + LANES));
        for index in 0..likenesses.len() {
            if index % 2 == 0 {
                pairs.clear();
                look_up(index / 2, nodes, &mut pairs);
                // A vector can then be loaded at any node.
                pairs.extend([[0; 2]; LANES]);
            }
            columns.push(
                pairs.iter().map(|&pair| (u16::from_le_bytes(pair) >> (index % 2 * 8)) as u8).collect(),
            );
        }
        columns
    };
    let (own, mut positions) = (codes_of(&centers), 0..);
    sift(&mut centers, |center| {
        let position = positions.next().unwrap_or_default();
        own.iter().fold(search.is_wanted(center), |has_all, codes| has_all & (codes[position] != 0))
    });
    // Looking all neighbours up at once lets the cache misses overlap.
    let mut ends = Vec::with_capacity(view.volume(&centers));
    centers.iter().for_each(|&center| ends.extend_from_slice(view.neighbors(center)));
    let (own, around) = (codes_of(&centers), codes_of(&ends));

    let levels = likenesses.iter().map(Likeness::levels).max().unwrap_or(1);
    let mut tally = Tally {
        likenesses,
        levels,
        own: vec![0; likenesses.len()],
        masks: vec![[0; 3]; likenesses.len()],
        alike: [0; 3],
        alike_in_others: vec![[0; 3]; likenesses.len()],
    };
    let (mut seeds, mut like_arcs) = (Vec::new(), 0);
    let least_alike = search.query.seed_size().saturating_sub(1);
    let mut first = 0;
    dispatch!(view.kernels.level(), simd => for (position, &center) in centers.iter().enumerate() {
        tally.own.iter_mut().zip(&own).for_each(|(own, codes)| *own = codes[position]);
        let neighbors = first..first + view.degree(center);
        first = neighbors.end;
        tally.count(simd, &around, neighbors);
        like_arcs += u64::from(tally.alike[0]);
        // An example is tried whatever its surprise.
        let mut least = if search.examples.contains(&center) { f64::MIN_POSITIVE } else { LEAST_SURPRISE };
        let mut best = None;
        for level in (0..levels).filter(|&level| tally.alike[level] as usize >= least_alike) {
            if let Some(surprise) = tally.surprise(level, least) {
                (least, best) = (surprise, Some(Seed { center, level: level as u8, surprise: surprise as f32 }));
            }
        }
        seeds.extend(best);
    });
    (seeds, like_arcs)
}

/// One node's like neighbours, by tolerance.
struct Tally<'t> {
    likenesses: &'t [Likeness<'t>],
    levels: usize,
    own: Vec<u8>,
    /// By attribute, a bit for each like one among 64 neighbours.
    masks: Vec<[u64; 3]>,
    alike: [u32; 3],
    /// By attribute, the neighbours that are alike in all the other attributes.
    alike_in_others: Vec<[u32; 3]>,
}

impl Tally<'_> {
    #[inline(always)]
    fn count<S: Simd>(&mut self, simd: S, columns: &[Vec<u8>], neighbors: Range<usize>) {
        self.alike = [0; 3];
        self.alike_in_others.fill([0; 3]);
        for start in neighbors.clone().step_by(LANES) {
            // The neighbours unlike in no attribute, and in at most one.
            let everyone = u64::MAX >> LANES.saturating_sub(neighbors.end - start);
            let (mut in_all, mut in_most) = ([everyone; 3], [everyone; 3]);
            for (index, likeness) in self.likenesses.iter().enumerate() {
                let codes = u8x64::from_slice(simd, &columns[index][start..start + LANES]);
                for level in 0..self.levels {
                    let (own, tolerance) = (self.own[index], likeness.tolerance(level));
                    let (low, high) = (own.saturating_sub(tolerance).max(1), own.saturating_add(tolerance));
                    let mask = (codes - low).simd_le(high - low).to_bitmask();
                    self.masks[index][level] = mask;
                    in_most[level] = in_all[level] | (in_most[level] & mask);
                    in_all[level] &= mask;
                }
            }
            for level in 0..self.levels {
                self.alike[level] += in_all[level].count_ones();
                for (counts, masks) in self.alike_in_others.iter_mut().zip(&self.masks) {
                    counts[level] += (in_all[level] | (in_most[level] & !masks[level])).count_ones();
                }
            }
        }
    }

    /// The least of the attributes' surprises, if that reaches `least`.
    #[inline(always)]
    fn surprise(&self, level: usize, least: f64) -> Option<f64> {
        let hits = f64::from(self.alike[level]);
        let test = |index: usize| {
            let likeness = &self.likenesses[index];
            let chance = f64::from(likeness.chances[level][usize::from(self.own[index])]);
            let handicap = likeness.handicap();
            (f64::from(self.alike_in_others[index][level]), chance, handicap)
        };
        // Pearson's χ² is at least the surprise and needs no logarithm.
        let may_reach = |(trials, chance, handicap): (f64, f64, f64)| {
            let excess = hits - trials * chance;
            excess > 0.0 && excess * excess >= (least + handicap) * trials * chance * (1.0 - chance)
        };
        let tests = || (0..self.own.len()).map(test);
        if !tests().all(may_reach) {
            return None;
        }
        let surprises =
            tests().map(|(trials, chance, handicap)| binomial_surprise(hits, trials, chance) - handicap);
        Some(surprises.fold(f64::INFINITY, f64::min)).filter(|&surprise| surprise >= least)
    }
}
