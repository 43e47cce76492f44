//! Merges: groups become one if that raises the score, or if they have the same values and are tied to each
//! other well beyond the rate at which they are tied to unlike nodes.

mod cluster;
mod tree;

use rayon::prelude::*;

pub(super) use self::cluster::Stage;
use self::cluster::{BOUNDARY_SHARE, Cluster, Link, Match, compare};
use self::tree::{Branch, Piece, Tree};
use super::group::{Admission, Group};
use super::partition::Partition;
use super::score::{Extent, Fit};
use crate::kernels::tally::Tally;

/// A group's edges to others.
#[derive(Clone, Default)]
pub(super) struct Outlook {
    links: Vec<(u32, Link)>,
    /// The edges to groups with the same values, and those groups' volume.
    like_edges: f64,
    like_volume: f64,
}

impl Partition<'_> {
    /// Says whether any groups were merged. Those that have changed must be measured.
    pub(super) fn merge(&mut self, stage: Stage) -> bool {
        let changed: Vec<u32> =
            self.live().filter(|(_, group)| group.is_uncompared(stage)).map(|(label, _)| label).collect();
        self.renew_outlooks(&changed);
        let starts = if stage == Stage::Merged { changed } else { (0..self.groups.len() as u32).collect() };
        let sets: Vec<Piece> = (self.components(&starts).into_par_iter())
            .flat_map_iter(|component| self.tree(&component).grow(stage))
            .collect();
        for Piece { labels: set, seam } in &sets {
            let largest =
                set.iter().map(|&label| &self.groups[label as usize]).max_by_key(|group| group.members.len());
            let was_swamped = largest.is_some_and(|group| group.was_swamped);
            let admission = if was_swamped { Admission::Closed } else { Admission::first(self.universe) };
            let frontier = set
                .iter()
                .filter_map(|&label| self.groups[label as usize].frontier.take())
                .max_by_key(|frontier| frontier.members.len());
            let members = set
                .iter()
                .flat_map(|&label| std::mem::take(&mut self.groups[label as usize]).members)
                .collect();
            self.groups[set[0] as usize] =
                Group { seam: *seam, was_swamped, frontier, ..Group::new(members, admission) };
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

    /// Counts the links of the `changed` groups, and then of those at their other ends.
    fn renew_outlooks(&mut self, changed: &[u32]) {
        let mut is_kept: Vec<bool> = self.groups.iter().map(|group| !group.members.is_empty()).collect();
        changed.iter().for_each(|&label| is_kept[label as usize] = false);
        self.groups
            .iter_mut()
            .for_each(|group| group.outlook.links.retain(|&(other, _)| is_kept[other as usize]));
        self.count_links(changed);
        changed.iter().for_each(|&label| self.groups[label as usize].uncompared = 0);
        let ends = changed
            .iter()
            .flat_map(|&label| &self.groups[label as usize].outlook.links)
            .map(|&(other, _)| other);
        let others: Vec<u32> = ends.filter(|&other| std::mem::take(&mut is_kept[other as usize])).collect();
        self.count_links(&others);
    }

    fn count_links(&mut self, labels: &[u32]) {
        let outlooks =
            labels.par_iter().with_min_len(self.groups_per_task()).map(|&label| self.outlook(label));
        for (&label, outlook) in labels.iter().zip(outlooks.collect::<Vec<_>>()) {
            self.groups[label as usize].outlook = outlook;
        }
    }

    /// The sets of two or more groups that links connect to one of `starts`, each ascending.
    fn components(&self, starts: &[u32]) -> Vec<Vec<u32>> {
        let links = |label: u32| &self.groups[label as usize].outlook.links;
        let (mut is_reached, mut components) = (vec![false; self.groups.len()], Vec::new());
        for &start in starts.iter().filter(|&&start| !links(start).is_empty()) {
            if std::mem::replace(&mut is_reached[start as usize], true) {
                continue;
            }
            let (mut component, mut next) = (vec![start], 0);
            while let Some(&label) = component.get(next) {
                let others = links(label).iter().map(|&(other, _)| other);
                component.extend(
                    others.filter(|&other| !std::mem::replace(&mut is_reached[other as usize], true)),
                );
                next += 1;
            }
            component.sort_unstable();
            components.push(component);
        }
        components
    }

    fn tree(&self, component: &[u32]) -> Tree<'_> {
        let leaf = |&label: &u32| {
            let group = &self.groups[label as usize];
            let outlook = &group.outlook;
            let link = |&(other, link): &(u32, Link)| {
                let back = &self.groups[other as usize].outlook.links;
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

    /// A group's links to the others, with the ends counted on their side. One that admits a single category can only
    /// merge with its like, so the edges to other nodes are left out.
    fn links(&self, label: u32) -> Vec<(u32, Link)> {
        let (universe, group) = (self.universe, &self.groups[label as usize]);
        let wanted = group.required().filter(|value| !universe.context.columns.is_ordered(value.source));
        let (outer, nowhere) = (&self.frontier(label, wanted).outer, self.groups.len() as u32);
        let mut labels = self.labels.get_all(&outer.targets);
        labels.iter_mut().for_each(|label| *label = nowhere.min(*label));
        Tally::with(|edges| {
            Tally::with(|ends| {
                edges.reset_below(labels.len(), self.groups.len() + 1);
                ends.reset_below(labels.len(), self.groups.len() + 1);
                edges.add_all(&labels, &outer.weights);
                ends.add_all::<u8>(&labels, &[]);
                let link = |((label, weight), (_, ends)): ((u32, u32), (u32, u32))| {
                    (label, Link { edges: f64::from(weight) * universe.unit, ends: ends.into() })
                };
                edges.sums().zip(ends.sums()).map(link).collect()
            })
        })
    }

    fn outlook(&self, label: u32) -> Outlook {
        let (universe, group) = (self.universe, &self.groups[label as usize]);
        let links = self.links(label);
        let mut outlook = Outlook::default();
        for (other_label, link) in links {
            let Some(other) = self.groups.get(other_label as usize) else { continue };
            let least = |Extent { volume, inner, .. }| {
                (universe.context.settings.least_tie * volume).min(BOUNDARY_SHARE * (volume - inner))
            };
            let least = least(group.extent).min(least(other.extent));
            if link.edges < least {
                continue;
            }
            let is_like = compare(universe, &group.subspace, &other.subspace) > Match::Unlike;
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
