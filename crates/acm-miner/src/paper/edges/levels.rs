//! In a subspace of categorical and binary attributes an edge's distance depends only on its *level*:
//! how many of them it agrees in. Counting edges by level replaces weighing them one by one.

use super::Agreements;
use crate::network::subspace;

/// Edge counts by level, for a subspace and for every subspace one attribute away from it.
///
/// Moving to another subspace touches only the rows that agree in the attributes that change.
pub(crate) struct Levels {
    subspace: Vec<u32>,
    row_levels: Vec<u32>,
    totals: Vec<u64>,
    /// By level, then attribute: the edges that agree in that attribute.
    agreeing: Vec<Vec<u64>>,
}

impl Levels {
    /// Starts at the empty subspace.
    pub(crate) fn new(rows: &Agreements) -> Self {
        let agreeing = |attribute| rows.rows_of(attribute).iter().map(|&row| rows.counts[row as usize]).sum();
        Self {
            subspace: Vec::new(),
            row_levels: vec![0; rows.counts.len()],
            totals: vec![rows.counts.iter().sum()],
            agreeing: vec![(0..rows.attribute_count() as u32).map(agreeing).collect()],
        }
    }

    /// Counts that were made another way. They know no rows, so they cannot be moved.
    pub(crate) fn fixed(subspace: &[u32], totals: Vec<u64>, agreeing: Vec<Vec<u64>>) -> Self {
        Self { subspace: subspace.to_vec(), row_levels: Vec::new(), totals, agreeing }
    }

    pub(crate) fn move_to(&mut self, rows: &Agreements, target: &[u32]) {
        let previous = std::mem::replace(&mut self.subspace, target.to_vec());
        previous
            .iter()
            .filter(|&&old| !subspace::contains(target, old))
            .for_each(|&old| self.shift(rows, old, -1));
        target
            .iter()
            .filter(|&&new| !subspace::contains(&previous, new))
            .for_each(|&new| self.shift(rows, new, 1));
    }

    fn shift(&mut self, rows: &Agreements, attribute: u32, step: i32) {
        for &row in rows.rows_of(attribute) {
            let (level, count) = (&mut self.row_levels[row as usize], rows.counts[row as usize]);
            let from = *level as usize;
            *level = level.wrapping_add_signed(step);
            let to = *level as usize;
            if to == self.totals.len() {
                self.totals.push(0);
                self.agreeing.push(vec![0; rows.attribute_count()]);
            }
            self.totals[from] -= count;
            self.totals[to] += count;
            let Ok([from, to]) = self.agreeing.get_disjoint_mut([from, to]) else { continue };
            for &other in rows.attributes_of(row as usize) {
                from[other as usize] -= count;
                to[other as usize] += count;
            }
        }
    }

    /// One more than the highest level that an edge has, or gets by one more attribute.
    pub(crate) fn span(&self) -> usize {
        self.totals.iter().rposition(|&total| total > 0).map_or(1, |highest| highest + 2)
    }

    /// Fills `histogram`, of [`Self::span`] or more entries, with the edges per level after a toggle.
    #[inline]
    pub(crate) fn histogram(&self, toggle: Option<u32>, histogram: &mut [u64]) {
        histogram.fill(0);
        let removed = toggle.is_some_and(|attribute| subspace::contains(&self.subspace, attribute));
        for (level, (&total, agreeing)) in self.totals.iter().zip(&self.agreeing).enumerate() {
            let moved = toggle.map_or(0, |attribute| agreeing[attribute as usize]);
            if total > 0 {
                histogram[level] += total - moved;
            }
            if moved > 0 {
                histogram[if removed { level - 1 } else { level + 1 }] += moved;
            }
        }
    }
}

impl Agreements {
    /// The edges per level in one subspace. `row_levels` is scratch space, all zero before and after.
    pub(crate) fn histogram(&self, subspace: &[u32], total: u64, row_levels: &mut Vec<u32>) -> Vec<u64> {
        row_levels.resize(self.counts.len(), 0);
        let rows = || subspace.iter().flat_map(|&attribute| self.rows_of(attribute));
        rows().for_each(|&row| row_levels[row as usize] += 1);
        let mut histogram = vec![0; subspace.len() + 1];
        // A row's later visits find level 0, which is set afterwards.
        rows().for_each(|&row| {
            histogram[std::mem::take(&mut row_levels[row as usize]) as usize] += self.counts[row as usize];
        });
        histogram[0] = total - histogram[1..].iter().sum::<u64>();
        histogram
    }
}
