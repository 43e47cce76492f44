//! What a user is told about a community: its shared values and its outliers.

use acm_graph::Values;

use super::Candidate;
use crate::api::concerns::Wanted;
use crate::api::{Community, SharedAttribute, SharedValue};
use crate::kernels::sift::sift;
use crate::network::Question;
use crate::network::fit::{Fit, Fitter};
use crate::network::links::Links;
use crate::network::subspace;
use crate::network::view::View;

#[derive(Default)]
pub(crate) struct Describer {
    fitter: Fitter,
    links: Links,
}

impl Describer {
    /// Whether a candidate contains the wanted node and has the wanted values.
    pub(crate) fn matches(&mut self, question: &Question, candidate: &Candidate) -> bool {
        let has_value = |(attribute, wanted): (u32, &Wanted)| {
            let fit = self.fitter.fit(question, attribute, &candidate.nodes);
            let is_the_value = matches!(wanted, Wanted::Range { .. }) || fit.value == wanted.value();
            is_the_value && 2 * fit.holders >= candidate.nodes.len()
        };
        let mut wanted = question.concerns.iter().filter_map(|c| Some((c.attribute, c.wanted.as_ref()?)));
        question.around.is_none_or(|node| candidate.nodes.binary_search(&node).is_ok())
            && wanted.all(has_value)
    }

    pub(crate) fn describe(
        &mut self,
        question: &Question,
        candidate: Candidate,
        parent: Option<usize>,
    ) -> Community {
        let Candidate { nodes, subspace, values, tied, fitness, evidence, .. } = candidate;
        subspace
            .iter()
            .for_each(|&attribute| question.view.prefetch_values(attribute, nodes.iter().copied()));
        let fits = match values {
            Some(values) => values
                .into_iter()
                .map(|(attribute, value)| Fit::of_value(question, attribute, value, &nodes))
                .collect(),
            None => self.best_values(question, &subspace, &nodes),
        };
        let tied = tied.unwrap_or_else(|| self.tied_in(question.view, &nodes));
        let outliers = outliers(question, nodes.iter().copied().chain(tied), &fits);
        let shared = fits.iter().map(|fit| shared_attribute(question, fit, nodes.len())).collect();
        Community { nodes, parent, shared, fitness, evidence, outliers }
    }

    fn best_values(&mut self, question: &Question, subspace: &[u32], nodes: &[u32]) -> Vec<Fit> {
        let further = subspace.iter().copied().filter(|&a| !subspace::contains(&question.concerned, a));
        let attributes = question.concerns.iter().map(|concern| concern.attribute).chain(further);
        let mut fits: Vec<Fit> =
            attributes.map(|attribute| self.fitter.fit(question, attribute, nodes)).collect();
        fits[question.concerns.len()..].sort_by(|a, b| b.surprise.total_cmp(&a.surprise));
        fits
    }

    /// The neighbours with two or more edges into a community, if those are most of their edges, or match the
    /// median member's in number and in share.
    fn tied_in(&mut self, view: &View, members: &[u32]) -> Vec<u32> {
        self.links.count(view, members);
        let (usual_count, usual_share) = self.links.usual(view, members.len());
        let mut tied = Vec::new();
        self.links.with_at_least(2, members.len(), &mut tied);
        sift(&mut tied, |index| {
            let share = self.links.share(view, index as usize);
            (share > 0.5) | ((self.links.counts()[index as usize] >= usual_count) & (share >= usual_share))
        });
        tied.into_iter().map(|index| self.links.nodes()[index as usize]).collect()
    }
}

/// Those of the `tied` nodes that lack a concerned value, if there is any, and at least half of all the values.
fn outliers(question: &Question, tied: impl Iterator<Item = u32>, fits: &[Fit]) -> Vec<u32> {
    let values: Vec<SharedValue> = fits.iter().map(|fit| fit.widened(question)).collect();
    let differs = |&node: &u32| {
        let lacks =
            |(fit, value): &(&Fit, &SharedValue)| !value.is_held(question.view.values(fit.attribute), node);
        let pairs = || fits.iter().zip(&values);
        (question.concerns.is_empty() || pairs().take(question.concerns.len()).any(|pair| lacks(&pair)))
            && 2 * pairs().filter(lacks).count() >= fits.len().max(1)
    };
    let mut outliers: Vec<u32> = tied.filter(differs).collect();
    outliers.sort_unstable();
    outliers
}

fn shared_attribute(question: &Question, fit: &Fit, size: usize) -> SharedAttribute {
    let share_overall = match (fit.value, question.view.values(fit.attribute)) {
        (SharedValue::Range { low, high }, Values::Numerical(column)) => {
            // A sample may miss a narrow range, but the members are in it.
            let members = fit.holders as f64 / question.view.node_count() as f64;
            question.background.of(fit.attribute, column).share(low, high).max(members)
        }
        _ => fit.rate,
    };
    let share_inside = fit.holders as f64 / size as f64;
    SharedAttribute { attribute: fit.attribute, value: fit.value, share_inside, share_overall }
}
