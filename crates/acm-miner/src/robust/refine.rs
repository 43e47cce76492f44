//! Grows a seed into the nodes that are more likely members than not.
//!
//! Each round fits the group's values and density, then gives every member and neighbour its log-odds
//! under that fit against the network's background. Growth per round is capped so that the fit of a
//! few nodes cannot run away.

use rayon::prelude::*;

use super::COSTLY_FAILURE;
use super::likeness::Mark;
use super::profile::{keeps_concerns, profile};
use super::thresholds::Thresholds;
use crate::kernels::sift::sift;
use crate::kernels::statistics::ln;
use crate::network::fit::{Fit, Fitter};
use crate::network::links::Links;
use crate::network::view::View;
use crate::paper::search::Search;
use crate::parallel::{Interrupt, Interrupted};

/// Rounds in which the group does not grow as fast as it may.
const SETTLING_ROUNDS: usize = 4;
/// After this many rounds, one that swings between sizes must settle too.
const GROWING_ROUNDS: usize = 64;
/// Other threads are told of a group of this size, so that they do not grow it too.
const CLAIMED_NODES: usize = 256;
/// The values of more nodes than this are weighed on all threads.
const NODES_PER_TASK: usize = 1 << 13;
/// No value or edge pattern is taken to be certain.
const GREATEST_SHARE: f64 = 0.95;

#[derive(Default)]
pub(super) struct Refiner {
    pub fitter: Fitter,
    links: Links,
    odds: Vec<(f64, u32)>,
}

impl Refiner {
    /// Refines `group`, which stays ascending, admitting only nodes that hold the `required` values.
    /// Returns its profile, or `None` as soon as it dissolves, loses a concerned value, takes half the graph
    /// or fails `may_go_on`, which sees it and its profile in each round.
    pub(super) fn refine(
        &mut self,
        search: &Search,
        thresholds: &Thresholds,
        group: &mut Vec<u32>,
        required: &[Mark],
        mut may_go_on: impl FnMut(&[u32], &[Fit]) -> bool,
        interrupt: &Interrupt,
    ) -> Result<Option<Vec<Fit>>, Interrupted> {
        let mut settling = 0;
        for round in 0.. {
            interrupt.check()?;
            if group.len() < search.query.seed_size() || 2 * group.len() > search.view.node_count() {
                break;
            }
            if group.len() > CLAIMED_NODES {
                interrupt.claim(group.clone())?;
            }
            let fits = profile(search, &mut self.fitter, group, thresholds.hint());
            if round > 0 && !keeps_concerns(search, &fits, group.len()) {
                break;
            }
            if !may_go_on(group, &fits) {
                break;
            }
            // So large a group covers its seeds even if it is rejected.
            if group.len() > COSTLY_FAILURE {
                interrupt.expect_visited(group);
            }
            if settling == SETTLING_ROUNDS {
                return Ok(Some(fits));
            }
            self.weigh_edges(search, group, required);
            self.weigh_values(search, &fits[required.len()..], group.len());

            let room = group.len() * 3 / 2 + 2;
            if self.odds.len() > room {
                self.odds.select_nth_unstable_by(room, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
                self.odds.truncate(room);
            }
            settling += usize::from(self.odds.len() < room || round >= GROWING_ROUNDS);
            let mut next: Vec<u32> = self.odds.iter().map(|&(_, node)| node).collect();
            next.par_sort_unstable();
            if next == *group {
                return Ok(Some(fits));
            }
            *group = next;
        }
        Ok(None)
    }

    /// Lists the linked nodes with their prior log-odds plus those of their edges. Members are set
    /// against the other nodes that hold the `required` values, which may well be linked to them too.
    fn weigh_edges(&mut self, search: &Search, group: &[u32], required: &[Mark]) {
        let view = search.view;
        self.links
            .count_among(view, group, |ends| required.iter().for_each(|mark| mark.keep_holders(view, ends)));
        view.prefetch_degrees(self.links.nodes().iter().copied());
        let size = group.len() as f64;
        let volume = view.volume(group) as f64;
        let (inner, outer) = self.links.counts().split_at(group.len());
        let total = |counts: &[u32]| counts.iter().map(|&count| f64::from(count)).sum::<f64>();
        let eligible = required.iter().map(|mark| mark.rate).product::<f64>() * view.node_count() as f64;
        let others = (eligible - size).max(outer.len() as f64).max(size);
        let mean_degree = if required.is_empty() {
            view.arc_count() as f64 / view.node_count() as f64
        } else {
            volume / size
        };

        // The share of a member's edges that lead into the group, and the share of any other node's.
        let of_member = ((total(inner) + 1.0) / (volume + 2.0)).min(GREATEST_SHARE);
        let of_other = ((total(outer) + 1.0) / (others * mean_degree + 2.0)).min(of_member / 2.0);
        let (per_link, per_other_edge) = (ln(of_member / of_other), ln((1.0 - of_member) / (1.0 - of_other)));
        let prior = ln(size / others);

        let odds = |(&node, &links): (&u32, &u32)| {
            let links = f64::from(links);
            (links > 0.0).then(|| {
                (prior + links * per_link + (view.degree(node) as f64 - links) * per_other_edge, node)
            })
        };
        self.odds.clear();
        self.odds.extend(self.links.nodes().iter().zip(self.links.counts()).filter_map(odds));
    }

    /// Adds the log-odds of the values and keeps the nodes whose total is positive. A node is dropped,
    /// and its other values are not even read, once those could not save it.
    fn weigh_values(&mut self, search: &Search, fits: &[Fit], size: usize) {
        let terms: Vec<(Mark, f64, f64)> = (fits.iter().map(|fit| (fit.mark(search), fit.holders)))
            .filter_map(|(mark, holders)| {
                let share = ((holders as f64 + 0.5) / (size as f64 + 1.0)).min(GREATEST_SHARE);
                (share > mark.rate && mark.rate > 0.0)
                    .then(|| (mark, ln(share / mark.rate), ln((1.0 - share) / (1.0 - mark.rate))))
            })
            .collect();
        if self.odds.len() <= NODES_PER_TASK {
            return add_terms(search.view, &terms, &mut self.odds);
        }
        let parts = self.odds.par_chunks(NODES_PER_TASK).map(|part| {
            let mut part = part.to_vec();
            add_terms(search.view, &terms, &mut part);
            part
        });
        self.odds = parts.collect::<Vec<_>>().concat();
    }
}

/// Each term is a value with the log-odds of holding and of lacking it.
fn add_terms(view: &View, terms: &[(Mark, f64, f64)], odds: &mut Vec<(f64, u32)>) {
    for (index, &(mark, if_held, if_lacking)) in terms.iter().enumerate() {
        let hope: f64 = terms[index..].iter().map(|&(_, if_held, _)| if_held).sum();
        sift(odds, |(odds, _)| odds + hope > 0.0);
        let add = |(odds, _): &mut (f64, u32), holds| *odds += [if_lacking, if_held][usize::from(holds)];
        mark.value.test_each(view, mark.attribute, odds, |&(_, node)| node, add);
    }
    sift(odds, |(odds, _)| odds > 0.0);
}
