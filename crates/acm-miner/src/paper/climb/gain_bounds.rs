//! For each node near a community, an upper bound on what its joining could gain.
//!
//! A move changes few of them, and only the highest matter. So they are kept in blocks that know a bound
//! on their greatest, and most blocks are passed over.

const BLOCK: usize = 32;

#[derive(Default)]
pub(super) struct GainBounds {
    blocks: Vec<[f64; BLOCK]>,
    /// No less than each block's greatest.
    peaks: Vec<f64>,
}

impl GainBounds {
    pub(super) fn clear(&mut self) {
        self.blocks.clear();
        self.peaks.clear();
    }

    /// Nodes that are new cannot gain.
    pub(super) fn make_room(&mut self, nodes: usize) {
        self.blocks.resize(nodes.div_ceil(BLOCK), [0.0; BLOCK]);
        self.peaks.resize(self.blocks.len(), 0.0);
    }

    #[inline]
    pub(super) fn set(&mut self, number: u32, bound: f64) {
        let block = number as usize / BLOCK;
        self.blocks[block][number as usize % BLOCK] = bound;
        self.peaks[block] = greater(self.peaks[block], bound);
    }

    /// A node with the highest bound, if that is at least `least`.
    pub(super) fn highest(&mut self, least: f64) -> Option<u32> {
        let (mut highest, mut found) = (least, None);
        for (index, (block, peak)) in self.blocks.iter().zip(&mut self.peaks).enumerate() {
            if *peak >= highest {
                *peak = greatest(block);
                if *peak >= highest {
                    (highest, found) = (peak.next_up(), Some(index));
                }
            }
        }
        let index = found?;
        let position = self.blocks[index].iter().position(|&bound| bound == self.peaks[index])?;
        Some((index * BLOCK + position) as u32)
    }

    /// Lists the nodes whose bound is at least `least`.
    pub(super) fn list(&self, least: f64, numbers: &mut Vec<u32>) {
        numbers.clear();
        for (index, block) in self.blocks.iter().enumerate().filter(|&(index, _)| self.peaks[index] >= least)
        {
            let mut bits = (0..BLOCK).fold(0u32, |bits, at| bits | u32::from(block[at] >= least) << at);
            while bits != 0 {
                numbers.push((index * BLOCK) as u32 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
    }
}

/// Unlike `f64::max`, this is one instruction.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

fn greatest(block: &[f64; BLOCK]) -> f64 {
    let mut lanes = [0.0; 8];
    for chunk in block.as_chunks::<8>().0 {
        for lane in 0..8 {
            lanes[lane] = greater(lanes[lane], chunk[lane]);
        }
    }
    lanes.into_iter().fold(0.0, greater)
}
