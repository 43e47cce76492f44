//! Steepest ascent of the subspace fitness, by nodes and by attributes.

mod ascent;
mod attributes;
mod bulk;
mod exact;
mod frontier;
mod gain_bounds;
mod nodes;
mod patch;
mod shard;
mod tie_weights;
mod trials;

pub(crate) use self::ascent::Ascent;
pub(crate) use self::attributes::climb_attributes;
pub(crate) use self::frontier::Frontier;
pub(crate) use self::nodes::climb_nodes;

/// A move is taken only if it gains more than this.
const LEAST_GAIN: f64 = 1e-9;
/// Gains this close are equal but for rounding, and the lowest index wins.
const TIE: f64 = 1e-12;

/// Finds the steepest of the moves offered to it.
#[derive(Default)]
struct Steepest {
    best: f64,
    /// `(index, gain)` of the moves that were as good as the best when offered.
    contenders: Vec<(u32, f64)>,
}

impl Steepest {
    fn reset(&mut self) {
        self.best = 0.0;
        self.contenders.clear();
    }

    /// Whether a move with this gain could still win.
    #[inline]
    fn admits(&self, gain: f64) -> bool {
        (gain > LEAST_GAIN) & (gain >= self.best - TIE)
    }

    /// A little less than any gain that it admits.
    fn least(&self) -> f64 {
        LEAST_GAIN.max(self.best) - 2.0 * TIE
    }

    #[inline]
    fn offer(&mut self, index: u32, gain: f64) {
        if self.admits(gain) {
            self.best = self.best.max(gain);
            self.contenders.push((index, gain));
        }
    }

    fn winner(&self) -> Option<u32> {
        self.contenders.iter().filter(|&&(_, gain)| self.admits(gain)).map(|&(index, _)| index).min()
    }
}
