//! Every node's values as a list of features: a tag, a category, or a stretch of a number's ranks.

use crate::kernels::arcs::Arcs;
use crate::kernels::rows::Rows;
use crate::network::columns::{Column, TOP_RANK};
use crate::robust::search::Found;
use crate::robust::universe::Universe;

/// A number's ranks are cut into this many stretches.
const STRETCHES: u32 = 8;

pub(super) struct Features {
    /// From each node to its features.
    pub of_node: Arcs<'static>,
    /// By feature, how many nodes have it.
    pub holders: Vec<u32>,
}

impl Features {
    /// The values that two nodes or more have.
    pub(super) fn of_values(universe: &Universe) -> Self {
        let columns = &universe.context.columns;
        let class = |column: &Column, code: u32| {
            if column.is_ordered { code * STRETCHES / (TOP_RANK + 1) } else { code }
        };
        let mut next = columns.tags.attributes().len() as u32;
        let mut first_of = |column: &Column| {
            let after = next + class(column, column.shareable[1]) + 1;
            std::mem::replace(&mut next, after)
        };
        let firsts: Vec<u32> = columns.list.iter().map(&mut first_of).collect();
        let all = Self::of_lists(universe.len(), |node, list| {
            columns.tags.for_each(node, |tag| list.push(tag));
            for (column, first) in columns.list.iter().zip(&firsts) {
                let code = Some(column.code(node)).filter(|&code| column.is_shareable(code));
                list.extend(code.map(|code| first + class(column, code)));
            }
        });
        Self::of_lists(universe.len(), |node, list| {
            list.extend(
                all.of_node.neighbors(node).iter().filter(|&&feature| all.holders[feature as usize] > 1),
            );
        })
    }

    /// With one more feature for each community, and one for each node that would else have none.
    pub(super) fn with_communities(&self, communities: &[Found]) -> Self {
        let mut memberships = vec![None; self.of_node.node_count()];
        for (feature, community) in (self.holders.len() as u32..).zip(communities) {
            community.members.iter().for_each(|&node| memberships[node as usize] = Some(feature));
        }
        let mut own = (self.holders.len() + communities.len()) as u32..;
        Self::of_lists(memberships.len(), |node, list| {
            let values = self.of_node.neighbors(node);
            list.extend(values);
            list.extend(
                memberships[node as usize].or_else(|| if values.is_empty() { own.next() } else { None }),
            );
        })
    }

    fn of_lists(node_count: usize, mut append: impl FnMut(u32, &mut Vec<u32>)) -> Self {
        let mut rows = Rows::default();
        for node in 0..node_count as u32 {
            append(node, &mut rows.targets);
            rows.end_row();
        }
        let mut holders = vec![0; rows.targets.iter().max().map_or(0, |&last| last as usize + 1)];
        rows.targets.iter().for_each(|&feature| holders[feature as usize] += 1);
        Self { of_node: Arcs::of_rows(vec![rows]), holders }
    }

    /// From each feature to its holders.
    pub(super) fn transposed(&self) -> Arcs<'static> {
        let mut offsets = vec![0; self.holders.len() + 1];
        (0..self.holders.len()).for_each(|at| offsets[at + 1] = offsets[at] + u64::from(self.holders[at]));
        let (mut cursors, mut targets) = (offsets.clone(), vec![0; self.of_node.targets.len()]);
        for node in 0..self.of_node.node_count() as u32 {
            for &feature in self.of_node.neighbors(node) {
                targets[cursors[feature as usize] as usize] = node;
                cursors[feature as usize] += 1;
            }
        }
        Arcs { offsets: offsets.into(), targets: targets.into(), weights: Vec::new() }
    }
}
