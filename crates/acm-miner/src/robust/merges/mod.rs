//! Merges: groups become one if that raises the score, or if they have the same values and are tied to each
//! other well beyond the rate at which they are tied to unlike nodes.

mod cluster;
mod tree;

use rayon::prelude::*;

pub(super) use self::cluster::Stage;
use self::cluster::{Cluster, Link, is_like};
use self::tree::{Branch, Piece, Tree};
use super::frontier::Frontier;
use super::group::{Admission, Group};
use super::partition::Partition;
use super::score::Fit;
use crate::kernels::tally::Tally;

/// A group's edges to others.
#[derive(Default)]
struct Outlook {
    links: Vec<(u32, Link)>,
    /// The edges to groups with the same values, and those groups' volume.
    like_edges: f64,
    like_volume: f64,
}

impl Partition<'_> {
    /// Says whether any groups were merged. All must be measured.
    pub(super) fn merge(&mut self, stage: Stage) -> bool {
        // Only groups that have changed, and those that they might merge with, can have anything new to say.
        let mut outlooks: Vec<Outlook> = self.groups.iter().map(|_| Outlook::default()).collect();
        let mut is_seen = vec![false; outlooks.len()];
        let mut labels: Vec<u32> =
            self.live().filter(|(_, group)| !group.is_compared).map(|(label, _)| label).collect();
        while !labels.is_empty() {
            labels.iter().for_each(|&label| is_seen[label as usize] = true);
            let seen: Vec<Outlook> = labels
                .par_iter()
                .with_min_len(self.groups_per_task())
                .map(|&label| self.outlook(label))
                .collect();
            let mut next: Vec<u32> =
                seen.iter().flat_map(|outlook| &outlook.links).map(|&(other, _)| other).collect();
            next.retain(|&other| !std::mem::replace(&mut is_seen[other as usize], true));
            labels.iter().zip(seen).for_each(|(&label, outlook)| outlooks[label as usize] = outlook);
            labels = next;
        }
        self.groups.iter_mut().for_each(|group| group.is_compared = stage == Stage::Settled);
        let sets: Vec<Piece> = (components(&outlooks).into_par_iter())
            .flat_map_iter(|component| self.tree(&outlooks, &component).grow(stage))
            .collect();
        let admission = Admission::first(self.universe);
        for Piece { labels: set, seam } in &sets {
            let members = set
                .iter()
                .flat_map(|&label| std::mem::take(&mut self.groups[label as usize]).members)
                .collect();
            self.groups[set[0] as usize] = Group { seam: *seam, ..Group::new(members, admission) };
        }
        let mut is_merged = vec![false; self.groups.len()];
        sets.iter().for_each(|set| is_merged[set.labels[0] as usize] = true);
        self.groups
            .par_iter_mut()
            .enumerate()
            .with_min_len(16)
            .filter(|&(label, _)| is_merged[label])
            .for_each(|(label, group)| {
                group.members.par_sort_unstable();
                group.members.iter().for_each(|&node| self.labels.set(node, label as u32));
            });
        !sets.is_empty()
    }

    fn tree(&self, outlooks: &[Outlook], component: &[u32]) -> Tree<'_> {
        let leaf = |&label: &u32| {
            let (group, outlook) = (&self.groups[label as usize], &outlooks[label as usize]);
            let link = |&(other, link): &(u32, Link)| {
                let back = &outlooks[other as usize].links;
                let back = back[back.binary_search_by_key(&label, |&(other, _)| other).ok()?].1;
                Some((
                    component.binary_search(&other).ok()? as u32,
                    Link { ends: link.ends.min(back.ends), edges: link.edges.min(back.edges) },
                ))
            };
            let cluster = Cluster::of_group(self.universe, group, outlook.like_edges, outlook.like_volume);
            Branch::leaf(label, cluster, outlook.links.iter().filter_map(link).collect())
        };
        Tree { universe: self.universe, branches: component.iter().map(leaf).collect() }
    }

    fn outlook(&self, label: u32) -> Outlook {
        let (universe, group) = (self.universe, &self.groups[label as usize]);
        let mut outer = Frontier::new(universe, &self.labels, label, &group.members).outer;
        outer.iter_mut().for_each(|(node, _)| *node = self.labels.get(*node).min(self.groups.len() as u32));
        let sums = |weigh: fn(u32) -> u32| {
            Tally::with(|tally| {
                tally.reset_below(outer.len(), self.groups.len() + 1);
                tally.add(outer.iter().map(|&(other, weight)| (other, weigh(weight))));
                tally.sums().collect::<Vec<_>>()
            })
        };
        let link = |((other, weight), (_, ends)): ((u32, u32), (u32, u32))| {
            (other, Link { edges: f64::from(weight) * universe.unit, ends: ends.into() })
        };
        let links = sums(|weight| weight).into_iter().zip(sums(|_| 1)).map(link);

        let mut outlook = Outlook::default();
        for (other_label, link) in links {
            let Some(other) = self.groups.get(other_label as usize) else { continue };
            let least = universe.context.settings.least_tie * group.extent.volume.min(other.extent.volume);
            if link.edges < least {
                continue;
            }
            let is_like = is_like(universe, &group.subspace, &other.subspace);
            if is_like {
                outlook.like_edges += link.edges;
                outlook.like_volume += other.extent.volume;
            }
            // Unlike groups can gain by the score alone, if they have no different categories to share.
            let may_gain = || {
                let differs = |(a, b): (&Fit, &Fit)| {
                    a.value != b.value && !universe.context.columns.is_ordered(a.value.source)
                };
                link.edges * universe.whole.volume > group.extent.volume * other.extent.volume
                    && !group.subspace.iter().zip(&other.subspace).take(universe.concerned()).any(differs)
            };
            if is_like || may_gain() {
                outlook.links.push((other_label, link));
            }
        }
        outlook.links.sort_unstable_by_key(|&(other, _)| other);
        outlook
    }
}

/// The sets of two or more groups that links connect, each ascending.
fn components(outlooks: &[Outlook]) -> Vec<Vec<u32>> {
    let (mut is_reached, mut components) = (vec![false; outlooks.len()], Vec::new());
    for start in (0..outlooks.len()).filter(|&start| !outlooks[start].links.is_empty()) {
        if std::mem::replace(&mut is_reached[start], true) {
            continue;
        }
        let (mut component, mut next) = (vec![start as u32], 0);
        while let Some(&label) = component.get(next) {
            let others = outlooks[label as usize].links.iter().map(|&(other, _)| other);
            component
                .extend(others.filter(|&other| !std::mem::replace(&mut is_reached[other as usize], true)));
            next += 1;
        }
        component.sort_unstable();
        components.push(component);
    }
    components
}
