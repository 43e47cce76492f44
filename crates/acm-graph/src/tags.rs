//! The binary attributes, stored by node because mining asks what two neighbours both hold.

use crate::adjacency::row;

/// Which binary attributes each node holds. A *tag* is an attribute's position among the binary ones.
#[derive(Clone, Copy, Debug)]
pub struct Tags<'g> {
    pub(crate) rows: Rows<'g>,
    pub(crate) attributes: &'g [u32],
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Rows<'g> {
    Bits { words: usize, bits: &'g [u32] },
    Lists { offsets: &'g [u64], tags: &'g [u32] },
}

impl<'g> Tags<'g> {
    /// For each tag, the index of its attribute.
    pub fn attributes(&self) -> &'g [u32] {
        self.attributes
    }

    /// `(words, bits)` if the tags are stored as bits: node `v` holds tag `t` if bit `t % 32` of
    /// `bits[v * words + t / 32]` is set.
    pub fn bit_rows(&self) -> Option<(usize, &'g [u32])> {
        match self.rows {
            Rows::Bits { words, bits } => Some((words, bits)),
            Rows::Lists { .. } => None,
        }
    }

    /// `(offsets, tags)` if the tags are stored as lists: node `v` holds the ascending
    /// `tags[offsets[v]..offsets[v + 1]]`. Only [`Graph::check`](crate::Graph::check) vouches for those bounds.
    pub fn list_rows(&self) -> Option<(&'g [u64], &'g [u32])> {
        match self.rows {
            Rows::Bits { .. } => None,
            Rows::Lists { offsets, tags } => Some((offsets, tags)),
        }
    }

    /// Whether `node` holds `tag`.
    #[inline]
    pub fn holds(&self, node: u32, tag: u32) -> bool {
        match self.rows {
            Rows::Bits { words, bits } => bit_row(bits, words, node)
                .get(tag as usize / 32)
                .is_some_and(|word| word >> (tag % 32) & 1 == 1),
            Rows::Lists { offsets, tags } => row(offsets, tags, node).binary_search(&tag).is_ok(),
        }
    }

    /// Visits the tags of `node` in ascending order.
    #[inline]
    pub fn for_each(&self, node: u32, visit: impl FnMut(u32)) {
        let mut visit = self.known(visit);
        match self.rows {
            Rows::Bits { words, bits } => for_each_bit(bit_row(bits, words, node).iter().copied(), visit),
            Rows::Lists { offsets, tags } => row(offsets, tags, node).iter().for_each(|&tag| visit(tag)),
        }
    }

    /// Visits the tags that both `u` and `v` hold, in ascending order.
    #[inline]
    pub fn for_each_shared(&self, u: u32, v: u32, visit: impl FnMut(u32)) {
        let mut visit = self.known(visit);
        match self.rows {
            Rows::Bits { words, bits } => {
                let pairs = bit_row(bits, words, u).iter().zip(bit_row(bits, words, v));
                for_each_bit(pairs.map(|(a, b)| a & b), visit);
            }
            Rows::Lists { offsets, tags } => {
                let (a, b) = (row(offsets, tags, u), row(offsets, tags, v));
                let (mut i, mut j) = (0, 0);
                while let (Some(&x), Some(&y)) = (a.get(i), b.get(j)) {
                    if x == y {
                        visit(x);
                    }
                    i += usize::from(x <= y);
                    j += usize::from(y <= x);
                }
            }
        }
    }

    /// Shields callers from the tags that only a damaged file has.
    #[inline]
    fn known(&self, mut visit: impl FnMut(u32)) -> impl FnMut(u32) {
        let count = self.attributes.len();
        move |tag| {
            if (tag as usize) < count {
                visit(tag);
            }
        }
    }
}

#[inline]
fn bit_row(bits: &[u32], words: usize, node: u32) -> &[u32] {
    bits.get(node as usize * words..(node as usize + 1) * words).unwrap_or_default()
}

#[inline]
pub(crate) fn for_each_bit(words: impl Iterator<Item = u32>, mut visit: impl FnMut(u32)) {
    for (index, mut word) in words.enumerate() {
        while word != 0 {
            visit(index as u32 * 32 + word.trailing_zeros());
            word &= word - 1;
        }
    }
}
