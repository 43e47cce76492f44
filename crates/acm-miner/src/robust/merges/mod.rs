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
use crate::kernels::arcs::with_row;
use crate::kernels::sift::sift_map;
use crate::parallel::NO_GROUP;

/// A group's edges to others.
#[derive(Clone, Default)]
pub(super) struct Outlook {
    links: Vec<(u32, Link)>,
    /// The edges to groups with the same values, and those groups' volume.
    like_edges: f64,
    like_volume: f64,
}

/// The edges to one group so far, the members that they start from, and the last of those.
#[derive(Clone, Default)]
struct Cell {
    weight: u64,
    ends: u32,
    last: u32,
}

impl Partition<'_> {
    /// Says whether any groups were merged. Those that have changed must be measured.
    pub(super) fn merge(&mut self, stage: Stage) -> bool {
        let changed: Vec<u32> =
            self.live().filter(|(_, group)| group.is_uncompared(stage)).map(|(label, _)| label).collect();
        let outlooks = changed.par_iter().with_min_len(self.groups_per_task());
        let outlooks: Vec<Outlook> =
            outlooks.map_init(Vec::new, |cells, &label| self.outlook(label, cells)).collect();
        self.renew_outlooks(&changed, outlooks, stage);
        let starts = if stage == Stage::Merged { changed } else { (0..self.groups.len() as u32).collect() };
        let sets: Vec<Piece> = (self.components(&starts).into_par_iter())
            .flat_map_iter(|component| self.tree(&component).grow(stage))
            .collect();
        for Piece { labels: set, seam } in &sets {
            let largest =
                set.iter().map(|&label| &self.groups[label as usize]).max_by_key(|group| group.members.len());
            let was_swamped = largest.is_some_and(|group| group.was_swamped);
            let admission = if was_swamped { Admission::Closed } else { Admission::first(self.universe) };
            let members = set
                .iter()
                .flat_map(|&label| std::mem::take(&mut self.groups[label as usize]).members)
                .collect();
            self.groups[set[0] as usize] =
                Group { seam: *seam, was_swamped, ..Group::new(members, admission) };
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

    /// Gives the `changed` groups their new outlooks, and the others their links to those.
    fn renew_outlooks(&mut self, changed: &[u32], outlooks: Vec<Outlook>, stage: Stage) {
        let is_kept: Vec<bool> = self
            .groups
            .iter()
            .map(|group| !group.members.is_empty() && !group.is_uncompared(stage))
            .collect();
        self.groups
            .iter_mut()
            .for_each(|group| group.outlook.links.retain(|&(other, _)| is_kept[other as usize]));
        for (&label, outlook) in changed.iter().zip(outlooks) {
            for &(other, link) in outlook.links.iter().filter(|&&(other, _)| is_kept[other as usize]) {
                let links = &mut self.groups[other as usize].outlook.links;
                links.insert(links.partition_point(|&(third, _)| third < label), (label, link));
            }
            let group = &mut self.groups[label as usize];
            (group.outlook, group.uncompared) = (outlook, 0);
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

    /// The group's links to every other, with the ends counted on its own side. `cells` is scratch space.
    fn links(&self, own: u32, members: &[u32], cells: &mut Vec<Cell>) -> Vec<(u32, Link)> {
        let (arcs, label_of) = (&self.universe.arcs, self.labels.reader());
        let count = |cells: &mut Vec<Cell>, run: &[u32]| {
            cells.resize(self.groups.len(), Cell::default());
            // The arcs that lead to other groups, in three loops that each do one thing without a branch.
            let mut ends: Vec<(u32, u32, u32)> =
                Vec::with_capacity(run.iter().map(|&member| arcs.span(member).len()).sum());
            arcs.visit(run, |member| with_row!(arcs, member, row => ends.extend(row.map(|(other, weight)| (other, member, weight)))));
            sift_map(&mut ends, |(other, member, weight)| {
                let label = label_of(other);
                ((label, member, weight), (label != own) & (label != NO_GROUP))
            });
            let (mut used, mut count) = (vec![0; ends.len()], 0);
            for (label, member, weight) in ends {
                let cell = &mut cells[label as usize];
                used[count] = label;
                count += usize::from(cell.weight == 0);
                let is_new_end = (cell.weight == 0) | (cell.last != member);
                *cell = Cell {
                    weight: cell.weight + u64::from(weight),
                    ends: cell.ends + u32::from(is_new_end),
                    last: member,
                };
            }
            let link = |&label: &u32| {
                let Cell { weight, ends, .. } = std::mem::take(&mut cells[label as usize]);
                (label, Link { edges: weight as f64 * self.universe.unit, ends: ends.into() })
            };
            used[..count].iter().map(link).collect::<Vec<_>>()
        };
        let runs = arcs.runs(members);
        if runs.len() == 1 {
            return count(cells, members);
        }
        let mut links = runs.into_par_iter().map_init(Vec::new, count).collect::<Vec<_>>().concat();
        links.sort_by_key(|&(label, _)| label);
        links
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().fold(Link::default(), |sum, &(_, link)| sum.plus(link))))
            .collect()
    }

    fn outlook(&self, label: u32, cells: &mut Vec<Cell>) -> Outlook {
        let (universe, group) = (self.universe, &self.groups[label as usize]);
        let links = self.links(label, &group.members, cells);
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
