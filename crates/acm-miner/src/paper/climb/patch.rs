//! A copy of the part of the graph that one seed's climbs have reached.
//!
//! The climbs read the same few hundred nodes again and again. In the file each lies on a page of its
//! own for every attribute; here they are numbered and side by side.

use acm_graph::Values;
use rustc_hash::FxHashMap;

use crate::kernels::node_map::NodeMap;
use crate::network::view::{Pair, View, least_comparable};

const UNLISTED: usize = usize::MAX;

/// Nodes are referred to by their number in `map`.
#[derive(Default)]
pub(crate) struct Patch {
    pub(super) map: NodeMap,
    pub(super) degrees: Vec<u32>,
    /// Where each node's neighbours start in `ends`.
    starts: Vec<usize>,
    ends: Vec<u32>,
    /// By attribute, the values of the first so many nodes. Labels are whole numbers, and a value that
    /// agrees with nothing is NaN, so that all kinds differ by their gap, up to 1.
    columns: FxHashMap<u32, Vec<f64>>,
}

impl Patch {
    /// Each seed starts with this, or its rounding would depend on the seeds before it.
    pub(crate) fn clear(&mut self, view: &View) {
        self.map.reset(view.node_count(), &[]);
        self.degrees.clear();
        self.starts.clear();
        self.ends.clear();
        self.columns.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.degrees.len()
    }

    #[inline]
    pub(super) fn node(&self, number: u32) -> u32 {
        self.map.nodes()[number as usize]
    }

    /// The numbers of a group's members, whose neighbours are then listed.
    pub(super) fn enter(&mut self, view: &View, nodes: &[u32]) -> Vec<u32> {
        // What an abandoned climb left would else be carried along.
        if self.len() > 2 * view.volume(nodes) + 1024 {
            self.clear(view);
        }
        let mut numbers = Vec::with_capacity(nodes.len());
        self.map.insert_all(nodes, |number| numbers.push(number));
        self.starts.resize(self.map.nodes().len(), UNLISTED);
        self.list(view, &numbers);
        numbers
    }

    /// Numbers and lists these nodes' neighbours.
    pub(super) fn list(&mut self, view: &View, numbers: &[u32]) {
        for &number in numbers {
            if self.starts[number as usize] == UNLISTED {
                let neighbors = view.neighbors(self.node(number));
                let start = self.ends.len();
                self.starts[number as usize] = start;
                self.ends.resize(start + neighbors.len(), 0);
                let mut slots = self.ends[start..].iter_mut();
                self.map.insert_all(neighbors, |end| _ = slots.next().map(|slot| *slot = end));
            }
        }
        let newcomers = &self.map.nodes()[self.len()..];
        view.prefetch_degrees(newcomers.iter().copied());
        self.degrees.extend(newcomers.iter().map(|&node| view.degree(node) as u32));
        self.starts.resize(self.len(), UNLISTED);
    }

    /// The neighbours of a node that has been listed.
    #[inline]
    pub(super) fn neighbors(&self, number: u32) -> &[u32] {
        &self.ends[self.starts[number as usize]..][..self.degrees[number as usize] as usize]
    }

    /// Copies the values of these attributes that are not here yet.
    pub(super) fn load(&mut self, view: &View, attributes: &[u32]) {
        let nodes = self.map.nodes();
        for &attribute in attributes {
            let loaded = self.columns.get(&attribute).map_or(0, Vec::len);
            view.prefetch_values(attribute, nodes[loaded..].iter().copied());
        }
        for &attribute in attributes {
            let column = self.columns.entry(attribute).or_default();
            let missing = nodes[column.len()..].iter();
            let number = |code: u32| std::hint::select_unpredictable(code == 0, f64::NAN, code.into());
            match view.values(attribute) {
                Values::Numerical(values) => {
                    let values = values.comparable().0;
                    column.extend(missing.map(|&v| values.get(v as usize).copied().unwrap_or(f64::NAN)));
                }
                Values::Categorical(values) => column.extend(missing.map(|&v| number(values.code(v)))),
                Values::Binary(values) => column.extend(missing.map(|&v| number(values.holds(v).into()))),
            }
        }
    }

    /// [`View::sum_squares`] of numbered pairs, in attributes that have been loaded.
    pub(super) fn sum_squares(&self, view: &View, subspace: &[u32], pairs: &[Pair], sums: &mut Vec<f64>) {
        sums.clear();
        sums.resize(pairs.len(), 0.0);
        for attribute in subspace {
            let factor = match view.values(*attribute) {
                Values::Numerical(values) => values.comparable().1,
                _ => 1.0,
            };
            view.kernels.add_squares_between(&self.columns[attribute], pairs, factor, sums);
        }
    }

    /// For each node from `first` on, the greatest sum of squares that it can have with any other.
    pub(super) fn greatest_squares(&self, view: &View, subspace: &[u32], first: usize, sums: &mut Vec<f64>) {
        sums.clear();
        sums.resize(self.len() - first, 0.0);
        for attribute in subspace {
            let is_complete = view.attributes[*attribute as usize].present == view.node_count();
            match view.values(*attribute) {
                Values::Numerical(column) if is_complete => {
                    let (least, factor) = (least_comparable(column), column.comparable().1);
                    let values = &self.columns[attribute][first..];
                    view.kernels.vectorized(
                        #[inline(always)]
                        || {
                            for (sum, value) in sums.iter_mut().zip(values) {
                                // The margin covers rounding.
                                let reach = ((value - least) * factor - 0.5).abs() + 0.500_001;
                                *sum += if reach < 1.0 { reach * reach } else { 1.0 };
                            }
                        },
                    );
                }
                _ => sums.iter_mut().for_each(|sum| *sum += 1.0),
            }
        }
    }
}
