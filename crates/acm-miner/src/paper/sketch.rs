//! All numerical values of a node at one byte each, side by side.
//!
//! The file keeps attributes apart, so on a large graph each value read is a cache miss. A sketch gives
//! all of a node's in one, and bounds differences to within a 254th. Bounds rule out most moves; the
//! rest are computed exactly, so results are the same with or without a sketch.

use acm_graph::Values;
use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use rayon::prelude::*;

use crate::kernels::dispatch;
use crate::kernels::prefetch::prefetch;
use crate::network::view::{PARALLEL_PAIRS, Pair, View, least_comparable};

const LANES: usize = 16;
const STEPS: f64 = 254.0;
const MISSING: u8 = 255;
/// A difference is within this many steps of that of the bytes, rounding included.
const SLACK: f32 = 1.001;
const NODES_PER_TASK: usize = 1024;
/// With lower exponents a weight underflows in single precision.
pub(crate) const LEAST_EXPONENT: f64 = -80.0;
/// How far the straight-line power of 2 can lie above the true one, and a margin for rounding.
const OVERSHOOT: f64 = 1.062;
const ROUNDING: f64 = 1.002;

type Lanes = [u8; LANES];

pub(crate) struct Sketch {
    /// Lane groups per node.
    stride: usize,
    rows: Vec<Lanes>,
}

/// Which way the bound on a total weight goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Bound {
    Upper,
    Lower,
}

impl Sketch {
    /// Building one reads every value once, which pays if the graph outgrows the cache and the
    /// communities' surroundings cover a good part of it.
    pub(crate) fn is_worthwhile(view: &View, seed_nodes: usize) -> bool {
        view.numerical.len() >= 4 && view.outgrows_cache() && seed_nodes * 100 >= view.node_count()
    }

    pub(crate) fn new(view: &View) -> Self {
        let stride = view.numerical.len().div_ceil(LANES);
        let mut rows = vec![[0; LANES]; stride * view.node_count()];
        rows.par_chunks_mut(stride * NODES_PER_TASK).enumerate().for_each(|(task, rows)| {
            let mut bytes = [0; NODES_PER_TASK];
            for (lane, &attribute) in view.numerical.iter().enumerate() {
                let Values::Numerical(column) = view.values(attribute) else { continue };
                let (values, factor) = column.comparable();
                let least = least_comparable(column);
                view.kernels.vectorized(
                    #[inline(always)]
                    || quantize(&values[task * NODES_PER_TASK..], least, factor, &mut bytes),
                );
                let slots = rows.as_flattened_mut().chunks_exact_mut(stride * LANES);
                slots.zip(bytes).for_each(|(row, byte)| row[lane] = byte);
            }
        });
        Self { stride, rows }
    }

    #[inline]
    fn row(&self, node: u32) -> &[Lanes] {
        let start = (node as usize * self.stride).min(self.rows.len() - self.stride);
        &self.rows[start..start + self.stride]
    }

    fn prefetch(&self, pairs: &[Pair]) {
        pairs.as_flattened().iter().for_each(|&node| prefetch(&self.rows, node as usize * self.stride));
    }

    /// Adds to each pair's sum no less than its squared differences in the numerical attributes at `lanes`.
    pub(crate) fn add_greatest_squares(&self, lanes: &[usize], pairs: &[Pair], sums: &mut [f64]) {
        self.prefetch(pairs);
        for (sum, &[u, v]) in sums.iter_mut().zip(pairs) {
            let (u, v) = (self.row(u).as_flattened(), self.row(v).as_flattened());
            let steps = lanes.iter().map(|&lane| u64::from(steps_between(u[lane], v[lane])) + 1);
            *sum += steps.map(|steps| steps * steps).sum::<u64>() as f64 * ((1.0 + 1e-9) / (STEPS * STEPS));
        }
    }

    /// For each pair, the steps between its ends in every attribute.
    pub(crate) fn steps(&self, view: &View, pairs: &[Pair]) -> Steps {
        let mut rows = vec![[0; LANES]; pairs.len() * self.stride];
        let fill = |(pairs, rows): (&[Pair], &mut [Lanes])| {
            pairs.iter().for_each(|&[_, v]| prefetch(&self.rows, v as usize * self.stride));
            view.kernels.vectorized(
                #[inline(always)]
                || {
                    for (&[u, v], row) in pairs.iter().zip(rows.chunks_exact_mut(self.stride)) {
                        for ((u, v), slot) in self.row(u).iter().zip(self.row(v)).zip(row) {
                            let mut steps = [0; LANES];
                            for lane in 0..LANES {
                                steps[lane] = steps_between(u[lane], v[lane]);
                            }
                            *slot = steps;
                        }
                    }
                },
            );
        };
        if pairs.len() < PARALLEL_PAIRS {
            fill((pairs, &mut rows));
        } else {
            pairs.par_chunks(1024).zip(rows.par_chunks_mut(1024 * self.stride)).for_each(fill);
        }
        Steps { stride: self.stride, rows }
    }
}

#[inline(always)]
fn quantize(values: &[f64], least: f64, factor: f64, bytes: &mut [u8]) {
    // Adding 2⁵² leaves the nearest integer in the low bits, which vectorises where a cast does not.
    const ROUNDER: f64 = (1u64 << 52) as f64;
    for (byte, value) in bytes.iter_mut().zip(values) {
        let scaled = (value - least) * factor * STEPS;
        *byte = (if scaled < STEPS + 0.25 { scaled } else { MISSING.into() } + ROUNDER).to_bits() as u8;
    }
}

/// [`MISSING`] if either is, which is a full step more than the greatest difference.
#[inline(always)]
fn steps_between(a: u8, b: u8) -> u8 {
    if a.max(b) == MISSING { MISSING } else { a.abs_diff(b) }
}

/// The sketched differences along some edges.
pub(crate) struct Steps {
    stride: usize,
    rows: Vec<Lanes>,
}

impl Steps {
    /// For every numerical attribute at once, a bound on the total weight `Σ exp(-rate · root)` after
    /// toggling it. `sums` are the exact sums of squares of a few thousand edges from `first` on,
    /// each of which is counted `counts` times or once.
    pub(crate) fn bounds(
        &self,
        view: &View,
        first: usize,
        sums: &[f64],
        counts: Option<&[f64]>,
        toggles: &[Toggle],
        bound: Bound,
    ) -> Vec<f64> {
        let factor = if bound == Bound::Upper { ROUNDING } else { 1.0 / (OVERSHOOT * ROUNDING) };
        let of_group = |(group, toggles): (usize, &[Toggle])| {
            let rows = &self.rows[first * self.stride + group..];
            dispatch!(view.kernels.level(), simd => match toggles.len() {
                ..=4 => rough_totals::<_, 4>(simd, rows, self.stride, sums, counts, toggles, bound),
                5..=8 => rough_totals::<_, 8>(simd, rows, self.stride, sums, counts, toggles, bound),
                _ => rough_totals::<_, LANES>(simd, rows, self.stride, sums, counts, toggles, bound),
            })
        };
        toggles.chunks(LANES).enumerate().flat_map(of_group).map(|rough| f64::from(rough) * factor).collect()
    }
}

/// Toggling one numerical attribute.
#[derive(Clone, Copy, Default)]
pub(crate) struct Toggle {
    pub removes: bool,
    pub rate: f64,
}

/// An edge takes `WIDTH` lanes, so that a few attributes fill a vector with several edges.
#[inline(always)]
fn rough_totals<S: Simd, const WIDTH: usize>(
    simd: S,
    rows: &[Lanes],
    stride: usize,
    sums: &[f64],
    counts: Option<&[f64]>,
    toggles: &[Toggle],
    bound: Bound,
) -> [f32; LANES] {
    let (mut slack, mut factor, mut slope) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
    for (lane, toggle) in (0..LANES).filter_map(|lane| Some((lane, toggles.get(lane % WIDTH)?))) {
        // A weight is greatest when the least is added to its sum, or the most is taken away.
        slack[lane] = if (bound == Bound::Upper) == toggle.removes { SLACK } else { -SLACK };
        factor[lane] = (if toggle.removes { -1.0 } else { 1.0 } / (STEPS * STEPS)) as f32;
        slope[lane] = (-toggle.rate * std::f64::consts::LOG2_E * f64::from(1 << 23)) as f32;
    }
    let (slack, factor, slope) =
        (f32x16::load_array(simd, slack), f32x16::load_array(simd, factor), f32x16::load_array(simd, slope));
    // Covers the rounding of a sum from which nearly all is taken away.
    let nudge = if bound == Bound::Upper { 1.0 - 1e-6 } else { 1.0 + 1e-6 };
    let mut totals = f32x16::splat(simd, 0.0);
    // The last vector is filled up with the last edge, and those lanes are left out.
    let (per_vector, mut last) = (LANES / WIDTH, f32x16::splat(simd, 0.0));
    for first in (0..sums.len()).step_by(per_vector) {
        let (mut bytes, mut bases) = ([0; LANES], [0.0; LANES]);
        for part in 0..per_vector {
            let edge = (first + part).min(sums.len() - 1);
            bytes[part * WIDTH..][..WIDTH].copy_from_slice(&rows[edge * stride][..WIDTH]);
            bases[part * WIDTH..][..WIDTH].fill((sums[edge] * nudge) as f32);
        }
        let mut steps = [0.0; LANES];
        for lane in 0..LANES {
            steps[lane] = f32::from(bytes[lane]);
        }
        let steps = (f32x16::load_array(simd, steps) + slack).max(0.0);
        let root = (steps * steps * factor + f32x16::load_array(simd, bases)).max(0.0).sqrt();
        // Read as a float, the integer (y + 127) · 2²³ is 2^y, joined by straight lines between whole y.
        let power: i32x16<S> = (root * slope + (127 << 23) as f32).to_int();
        let mut weights = power.bitcast::<f32x16<S>>();
        if let Some(counts) = counts {
            let mut factors = [0.0; LANES];
            for part in 0..per_vector {
                factors[part * WIDTH..][..WIDTH].fill(counts[(first + part).min(sums.len() - 1)] as f32);
            }
            weights *= f32x16::load_array(simd, factors);
        }
        totals += std::mem::replace(&mut last, weights);
    }
    let (totals, last, mut by_toggle) = (totals.to_array(), last.to_array(), [0.0; LANES]);
    let used = (sums.len().saturating_sub(1) % per_vector + 1) * WIDTH;
    for lane in 0..LANES {
        by_toggle[lane % WIDTH] += totals[lane] + if lane < used { last[lane] } else { 0.0 };
    }
    by_toggle
}

#[cfg(test)]
mod tests {
    use acm_graph::{Adjacency, Column, Network, NodeNames, Scaling};

    use super::*;
    use crate::kernels::Kernels;
    use crate::kernels::hash::mix;

    #[test]
    fn bounds_hold_and_are_close_at_every_vector_level() {
        check_bounds(19, 3000, 1);
        check_bounds(23, 2999, 1 << 40);
        check_bounds(20, 3001, 9);
    }

    fn check_bounds(attributes: u64, edges: u64, greatest_count: u64) {
        let nodes = 1500u64;
        let mut network = Network::new(
            NodeNames::Integers((0..nodes as i64).collect()),
            Adjacency::from_edges(1500, &[]).unwrap(),
        );
        for attribute in 0..attributes {
            let value = |node| match mix(node * 100 + attribute) % 5000 {
                draw if draw < 40 * attribute => f64::NAN,
                draw => draw as f64 - 70.0,
            };
            let scaling = if attribute == 3 { Scaling::Rank } else { Scaling::Linear };
            network.attributes.push((
                attribute.to_string(),
                Column::Numerical { values: (0..nodes).map(value).collect(), scaling },
            ));
        }
        let graph = network.to_graph().unwrap();
        let pairs: Vec<Pair> =
            (0..edges).map(|pair| [2 * pair, 2 * pair + 1].map(|draw| (mix(draw) % nodes) as u32)).collect();
        let subspace = [1, 3, 17];
        for (_, kernels) in Kernels::available() {
            let view = View::new(&graph, kernels);
            let sketch = Sketch::new(&view);
            let sums_in = |subspace: &[u32]| {
                let mut sums = Vec::new();
                view.sum_squares(subspace, &pairs, &mut sums);
                sums
            };
            let (sums, mut greatest) = (sums_in(&subspace), vec![0.0; pairs.len()]);
            sketch.add_greatest_squares(&[1, 3, 17], &pairs, &mut greatest);
            assert!(
                sums.iter().zip(greatest).all(|(&sum, greatest)| sum <= greatest && greatest < sum + 0.05)
            );

            let toggles: Vec<_> = (0..attributes as u32)
                .map(|a| Toggle { removes: subspace.contains(&a), rate: 5.0 })
                .collect();
            let steps = sketch.steps(&view, &pairs);
            let counts: Vec<f64> = (0..edges).map(|edge| (1 + mix(edge) % greatest_count) as f64).collect();
            let given = (greatest_count > 1).then_some(counts.as_slice());
            let [upper, lower] = [Bound::Upper, Bound::Lower]
                .map(|bound| steps.bounds(&view, 0, &sums, given, &toggles, bound));
            for attribute in 0..attributes as usize {
                let toggled = sums_in(&crate::network::subspace::toggled(&subspace, attribute as u32));
                let exact: f64 =
                    toggled.iter().zip(&counts).map(|(sum, count)| count * (-5.0 * sum.sqrt()).exp()).sum();
                assert!(
                    lower[attribute] <= exact
                        && exact <= upper[attribute]
                        && upper[attribute] < 1.4 * lower[attribute]
                );
            }
        }
    }
}
