//! Which categorical and binary attributes each edge agrees in, indexed both ways.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::network::view::{PARALLEL_PAIRS, Pair, View};

/// Up to this many attributes, patterns are counted in an array rather than a map.
const DIRECT_ATTRIBUTES: usize = 10;

/// A row is an edge or, where no numerical attribute tells edges apart, all edges with one pattern.
pub(crate) struct Agreements {
    /// How many edges each row stands for.
    pub counts: Vec<u64>,
    by_row: Lists,
    by_attribute: Lists,
}

#[derive(Default)]
struct Lists {
    ends: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    #[inline]
    fn get(&self, index: usize) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.items[start..self.ends[index]]
    }

    fn transposed(&self, item_count: usize) -> Self {
        let mut ends = vec![0; item_count];
        self.items.iter().for_each(|&item| ends[item as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut items = vec![0; total];
        for index in 0..self.ends.len() {
            for &item in self.get(index) {
                items[ends[item as usize]] = index as u32;
                ends[item as usize] += 1;
            }
        }
        Self { ends, items }
    }
}

impl Agreements {
    pub(super) fn new(view: &View, pairs: &[Pair], counts: Option<&[f64]>) -> Self {
        let count = |row: usize| counts.map_or(1, |counts| counts[row] as u64);
        if Self::has_patterns(view) {
            Self::of_patterns(
                view,
                map_parts(pairs, |first, pairs| count_patterns(view, pairs, (first..).map(count))),
            )
        } else if view.numerical.len() == view.attributes.len() {
            Self::of_rows(view, Lists::default(), Vec::new())
        } else {
            Self::of_rows(view, rows_by_edge(view, pairs), (0..pairs.len()).map(count).collect())
        }
    }

    /// Of all the graph's edges without listing them, if its rows are patterns.
    pub(super) fn of_graph(view: &View) -> Option<Self> {
        Self::has_patterns(view).then(|| {
            let ranges = view.node_ranges(PARALLEL_PAIRS / 2).into_par_iter();
            let parts =
                ranges.map(|nodes| count_patterns(view, &view.edges_from(nodes), std::iter::repeat(1)));
            Self::of_patterns(view, parts.collect())
        })
    }

    pub(crate) fn has_patterns(view: &View) -> bool {
        view.numerical.is_empty() && view.attributes.len() <= 64
    }

    fn of_patterns(view: &View, parts: Vec<Vec<(u64, u64)>>) -> Self {
        let patterns: Vec<_> = match <[_; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => merge(parts.into_iter().flatten()).collect(),
        };
        let mut rows = Lists::default();
        for &(mut pattern, _) in &patterns {
            while pattern != 0 {
                rows.items.push(pattern.trailing_zeros());
                pattern &= pattern - 1;
            }
            rows.ends.push(rows.items.len());
        }
        Self::of_rows(view, rows, patterns.into_iter().map(|(_, count)| count).collect())
    }

    fn of_rows(view: &View, by_row: Lists, counts: Vec<u64>) -> Self {
        Self { counts, by_attribute: by_row.transposed(view.attributes.len()), by_row }
    }

    #[inline]
    pub(crate) fn attributes_of(&self, row: usize) -> &[u32] {
        self.by_row.get(row)
    }

    /// The rows that agree in `attribute`, ascending.
    #[inline]
    pub(crate) fn rows_of(&self, attribute: u32) -> &[u32] {
        self.by_attribute.get(attribute as usize)
    }

    pub(crate) fn attribute_count(&self) -> usize {
        self.by_attribute.ends.len()
    }
}

/// Maps parts of `pairs`, with the index of each part's first pair; in parallel if there are several.
fn map_parts<T: Send>(pairs: &[Pair], work: impl Fn(usize, &[Pair]) -> T + Sync) -> Vec<T> {
    if pairs.len() <= PARALLEL_PAIRS {
        return vec![work(0, pairs)];
    }
    pairs
        .par_chunks(PARALLEL_PAIRS)
        .enumerate()
        .map(|(index, part)| work(index * PARALLEL_PAIRS, part))
        .collect()
}

fn rows_by_edge(view: &View, pairs: &[Pair]) -> Lists {
    let parts = map_parts(pairs, |_, pairs| {
        let mut rows = Lists::default();
        for &pair in pairs {
            view.for_each_shared(pair, |attribute| rows.items.push(attribute));
            rows.ends.push(rows.items.len());
        }
        rows
    });
    let mut rows = Lists::default();
    rows.items.reserve(parts.iter().map(|part| part.items.len()).sum());
    rows.ends.reserve(pairs.len());
    for part in parts {
        rows.ends.extend(part.ends.iter().map(|end| end + rows.items.len()));
        rows.items.extend(part.items);
    }
    rows
}

/// Each pattern among `pairs`, with the sum of its pairs' `counts`.
fn count_patterns(view: &View, pairs: &[Pair], counts: impl Iterator<Item = u64>) -> Vec<(u64, u64)> {
    let counted = view.patterns(pairs).into_iter().zip(counts);
    if view.attributes.len() > DIRECT_ATTRIBUTES {
        return merge(counted).collect();
    }
    let mut totals = vec![0; 1 << view.attributes.len()];
    counted.for_each(|(pattern, count)| totals[pattern as usize] += count);
    (0..).zip(totals).filter(|&(_, total)| total > 0).collect()
}

fn merge(counted: impl Iterator<Item = (u64, u64)>) -> impl Iterator<Item = (u64, u64)> {
    let mut totals = FxHashMap::with_capacity_and_hasher(counted.size_hint().0 / 2, Default::default());
    counted.for_each(|(pattern, count)| *totals.entry(pattern).or_insert(0) += count);
    totals.into_iter()
}
