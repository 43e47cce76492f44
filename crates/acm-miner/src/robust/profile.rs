//! The values that a group shares.

use rayon::prelude::*;

use super::likeness::Mark;
use super::thresholds::Thresholds;
use crate::network::fit::{Fit, Fitter};
use crate::network::subspace;
use crate::paper::search::Search;

/// The attributes of a larger group are fitted on all threads.
const PARALLEL_NODES: usize = 4096;

/// The fits of the concerned attributes, in the query's order, and then of the further ones that are
/// typical of the group, with at least `least` surprise.
pub(super) fn profile(search: &Search, fitter: &mut Fitter, group: &[u32], least: f64) -> Vec<Fit> {
    let view = search.view;
    let is_further = |attribute: &u32| !subspace::contains(&search.concerned, *attribute);
    let is_shared =
        |fit: &Fit| fit.surprise >= least && Thresholds::is_typical(fit.holders, group.len(), fit.rate);

    let concerned = search.concerns.iter().map(|concern| concern.attribute);
    let columns = view.numerical.iter().chain(view.categorical.iter().map(|(attribute, _)| attribute));
    let columns = concerned.chain(columns.copied().filter(is_further));
    let is_kept = |fit: &Fit| !is_further(&fit.attribute) || is_shared(fit);
    let mut fits: Vec<Fit> = if group.len() < PARALLEL_NODES {
        columns.clone().for_each(|attribute| view.prefetch_values(attribute, group.iter().copied()));
        columns.map(|attribute| fitter.fit(search, attribute, group)).filter(is_kept).collect()
    } else {
        // A value that is typical of so many shows plainly in a sample, which is much quicker to fit.
        let sample: Vec<u32> = group.iter().copied().step_by(2 * group.len() / PARALLEL_NODES).collect();
        let fit = |fitter: &mut Fitter, attribute: u32| {
            let is_worthwhile =
                !is_further(&attribute) || fitter.fit(search, attribute, &sample).surprise > 0.0;
            is_worthwhile.then(|| fitter.fit(search, attribute, group)).filter(is_kept)
        };
        columns.collect::<Vec<_>>().into_par_iter().map_init(Fitter::default, fit).flatten_iter().collect()
    };
    fitter.fit_tags(search, group, group.len().div_ceil(3), |fit| {
        if is_further(&fit.attribute) && is_shared(&fit) {
            fits.push(fit);
        }
    });
    fits
}

/// Whether at least half of a group of `size` holds each concerned value of its `profile`.
pub(super) fn keeps_concerns(search: &Search, profile: &[Fit], size: usize) -> bool {
    profile[..search.concerns.len()].iter().all(|fit| 2 * fit.holders >= size && fit.surprise > 0.0)
}

impl Fit {
    /// What further members would hold.
    pub(super) fn mark(&self, search: &Search) -> Mark {
        let rate = (self.rate * (1.0 + 2.0 * self.margin())).min(1.0);
        Mark { attribute: self.attribute, value: self.widened(search), rate, cost: self.cost }
    }
}
