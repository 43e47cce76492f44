//! Small loops and structures that know nothing of communities. Those for distances, weights and scales
//! are in vector instructions chosen at run time.
//!
//! Every level has the same lanes and rounds after each operation (no fused multiply-add), so all
//! give the same bits. The kernels take a *sum of squared differences* per edge, whose root is the
//! distance times √|D|; that factor cancels in `d / σ`.

pub(crate) mod arcs;
pub(crate) mod hash;
mod lanes;
pub(crate) mod node_map;
pub(crate) mod packed_codes;
pub(crate) mod positions;
pub(crate) mod prefetch;
pub(crate) mod rows;
pub(crate) mod sift;
pub(crate) mod statistics;
pub(crate) mod tally;
#[cfg(test)]
mod tests;

use fearless_simd::Level;
use fearless_simd::prelude::*;

/// Evaluates `$work` compiled for a level, with `$simd` bound to its token. Only three x86 levels are
/// compiled, since each one more adds much to the build time.
macro_rules! dispatch {
    ($level:expr, $simd:pat => $work:expr) => {{
        macro_rules! with {
            ($token:ident) => {{
                let $simd = $token;
                fearless_simd::Simd::vectorize($token, #[inline(always)] || $work)
            }};
        }
        let level: fearless_simd::Level = $level;
        #[cfg(target_arch = "x86_64")]
        match (level.as_avx512(), level.as_avx2(), level.as_sse2()) {
            (Some(avx512), _, _) => with!(avx512),
            (_, Some(avx2), _) => with!(avx2),
            (_, _, Some(sse2)) => with!(sse2),
            _ => unreachable!("SSE2 is part of x86-64"),
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(level, token => with!(token))
    }};
}
pub(crate) use dispatch;

/// Caps the vector level, to compare levels or to rule out a processor fault.
const LEVEL_VARIABLE: &str = "ACM_VECTOR_LEVEL";

/// Turns a root of summed squares into a weight: `exp((nearest - root) · rate)`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Falloff {
    /// The root that gets weight 1. Fitness does not depend on it, but underflow does.
    pub nearest: f64,
    /// `1 / (θ · σ · √|D|)`, or 0 if σ is 0.
    pub rate: f64,
}

/// Weighted sums of `root - pivot` and of its square.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    /// The sum of deviations.
    pub first: f64,
    /// The sum of squared deviations.
    pub second: f64,
}

impl std::ops::AddAssign for Moments {
    fn add_assign(&mut self, other: Self) {
        self.first += other.first;
        self.second += other.second;
    }
}

impl Moments {
    /// Adds up the `count` moments of each part, in their order.
    pub(crate) fn add_up(parts: &[Vec<Self>], count: usize) -> Vec<Self> {
        let mut totals = vec![Self::default(); count];
        parts.iter().for_each(|part| totals.iter_mut().zip(part).for_each(|(total, &part)| *total += part));
        totals
    }
}

/// The kernels at one vector level. Where they take `columns`, those have one length and are added up.
#[derive(Clone, Copy, Debug)]
pub struct Kernels(Level);

impl Kernels {
    /// The widest level that the processor has and the environment allows.
    pub fn detect() -> Self {
        let cap = std::env::var(LEVEL_VARIABLE).unwrap_or_default();
        let named = Self::available().into_iter().find(|(name, _)| *name == cap);
        named.map_or(Self(Level::new()), |(_, kernels)| kernels)
    }

    /// Says what is wrong if the environment names no level. One that the processor lacks caps nothing.
    pub(crate) fn check_environment() -> Result<(), String> {
        match std::env::var_os(LEVEL_VARIABLE).unwrap_or_default() {
            cap if ["", "portable", "avx2", "avx512"].iter().any(|name| cap == *name) => Ok(()),
            cap => {
                Err(format!("{LEVEL_VARIABLE} is {cap:?}; set it to portable, avx2 or avx512, or unset it"))
            }
        }
    }

    /// Every level that the processor has, by name.
    pub fn available() -> Vec<(&'static str, Self)> {
        let best = Level::new();
        let levels = [
            ("portable", Some(Level::baseline())),
            #[cfg(target_arch = "x86_64")]
            ("avx2", best.as_avx2().map(Level::Avx2)),
            #[cfg(target_arch = "x86_64")]
            ("avx512", best.as_avx512().map(Level::Avx512)),
        ];
        levels.into_iter().filter_map(|(name, level)| Some((name, Self(level?)))).collect()
    }

    /// Adds `(gap · factor)²` to each sum, or 1 where the gap is NaN.
    pub fn add_squares(self, gaps: &[f64], factor: f64, sums: &mut [f64]) {
        dispatch!(self.0, _ => lanes::add_squares(gaps, factor, sums));
    }

    /// [`Self::add_squares`] of the gaps between pairs of `values`.
    pub fn add_squares_between(self, values: &[f64], pairs: &[[u32; 2]], factor: f64, sums: &mut [f64]) {
        dispatch!(self.0, _ => lanes::add_squares_between(values, pairs, factor, sums));
    }

    /// Replaces sums of squares by weights.
    pub fn weigh(self, sums: &mut [f64], falloff: Falloff) {
        dispatch!(self.0, simd => lanes::weigh(simd, sums, falloff));
    }

    /// Replaces each exponent by its power of e.
    pub fn exp(self, exponents: &mut [f64]) {
        dispatch!(self.0, simd => lanes::exp_all(simd, exponents));
    }

    /// The sum of the edges' weights.
    pub fn total_weight(self, columns: &[&[f64]], falloff: Falloff) -> f64 {
        dispatch!(self.0, simd => lanes::total_weight(simd, columns, falloff))
    }

    /// [`Self::total_weight`], each edge counted `counts` times.
    pub(crate) fn counted_weight(self, columns: &[&[f64]], counts: &[f64], falloff: Falloff) -> f64 {
        dispatch!(self.0, simd => lanes::counted_weight(simd, columns, counts, falloff))
    }

    /// The least root; infinite without edges.
    pub fn least_root(self, columns: &[&[f64]]) -> f64 {
        dispatch!(self.0, simd => lanes::least_sum(simd, columns)).sqrt()
    }

    /// The moments of the roots around `pivot`, each edge counted `counts` times or once.
    pub fn moments(self, columns: &[&[f64]], counts: Option<&[f64]>, pivot: f64) -> Moments {
        dispatch!(self.0, simd => lanes::moments(simd, columns, counts, pivot))
    }

    /// Adds each of `singles` to its sum.
    pub fn add_singles(self, singles: &[f32], sums: &mut [f64]) {
        dispatch!(self.0, _ => lanes::add_singles(singles, sums));
    }

    /// [`Self::moments`] of `sums + sign · squares`, in single precision.
    pub fn single_moments(
        self,
        sums: &[f64],
        squares: &[f32],
        sign: f64,
        counts: Option<&[f32]>,
        pivot: f32,
    ) -> Moments {
        dispatch!(self.0, simd => lanes::single_moments(simd, sums, squares, sign, counts, pivot))
    }

    /// Sets a bit of `words`, which are 0 and enough, for each of `codes` that is in an inclusive range.
    pub(crate) fn mark_range(self, codes: &[u16], range: [u16; 2], words: &mut [u64]) {
        dispatch!(self.0, simd => lanes::mark_range(simd, codes, range, words));
    }

    /// The least and the greatest item of some lists.
    pub(crate) fn bounds(self, lists: &[&[u32]]) -> [u32; 2] {
        dispatch!(self.0, _ => {
            let (mut least, mut most) = (u32::MAX, 0);
            for &list in lists {
                for &item in list {
                    (least, most) = (least.min(item), most.max(item));
                }
            }
            [least, most]
        })
    }

    /// Sets a bit of `words`, which are enough, for each of `items` that has a given `bit`.
    pub(crate) fn mark_bit(self, items: &[u32], bit: u32, words: &mut [u64]) {
        dispatch!(self.0, simd => for (word, start) in words.iter_mut().zip((0..items.len()).step_by(64)) {
            let mut lacking = 0;
            for lane in [0, 16, 32, 48] {
                lacking |= (rows::load(simd, items, start + lane) & (1 << bit)).simd_eq(0).to_bitmask() << lane;
            }
            *word = !lacking;
        });
    }

    /// How many bits are set in both.
    pub(crate) fn count_common(self, a: &[u64], b: &[u64]) -> u32 {
        dispatch!(self.0, _ => {
            let mut count = 0;
            for (a, b) in a.iter().zip(b) {
                count += u64::from((a & b).count_ones());
            }
            count as u32
        })
    }

    pub(crate) fn level(self) -> Level {
        self.0
    }

    /// Runs `work` compiled for this level, so that its `#[inline(always)]` loops are vectorised.
    #[inline(always)]
    pub fn vectorized<R>(self, work: impl FnOnce() -> R) -> R {
        dispatch!(self.0, _ => work())
    }
}
