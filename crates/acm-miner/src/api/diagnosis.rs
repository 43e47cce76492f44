//! Why a result is empty.

use crate::api::{Funnel, Method, Outcome, Query};

impl Outcome {
    /// For an empty result, the stage at which the candidates vanished and what to try.
    pub fn why_empty(&self) -> Option<String> {
        self.communities.is_empty().then(|| explain(&self.query, &self.funnel))
    }
}

fn explain(query: &Query, funnel: &Funnel) -> String {
    let is_paper = query.method == Method::Paper;
    let has_values = query.concerned.iter().any(|concern| concern.value.is_some());
    let place = query
        .around
        .as_ref()
        .filter(|_| is_paper)
        .map_or_else(String::new, |id| format!(" around node {id:?}"));
    let broaden = match (has_values, query.concerned.len()) {
        (true, _) => "other values or none",
        (false, 1) => "another attribute (`acm suggest` lists promising ones)",
        (false, _) => "fewer or other attributes (`acm suggest` lists promising ones)",
    };
    let Funnel { backbone_edges, seeds, candidates, matching, distinct, .. } = *funnel;

    if query.concerned.is_empty() && candidates == 0 {
        "No group of nodes is tied together beyond chance. Try --concerned with an attribute (`acm suggest` lists \
         promising ones), or --communities K to divide the nodes all the same."
            .to_owned()
    } else if seeds == 0 && backbone_edges == 0 && is_paper {
        format!(
            "The backbone is empty: no edge{place} joins nodes alike in every concerned attribute. Try {broaden}, or \
             a larger --pi for numerical attributes."
        )
    } else if seeds == 0 && is_paper {
        format!(
            "There are no seeds: the {backbone_edges} backbone edges{place} form no group of {} nodes. \
             Try a smaller --min-seed-size, a larger --pi, or {broaden}.",
            query.seed_size()
        )
    } else if seeds == 0 {
        format!(
            "There are no seeds: in no group of {} or more are neighbours alike in every concerned attribute more \
             often than chance explains. Try {broaden}.",
            query.seed_size()
        )
    } else if candidates == 0 && is_paper {
        format!(
            "All {seeds} seeds{place} lost a concerned attribute as they grew. Try --pin-concerned, or --method robust."
        )
    } else if candidates == 0 {
        format!(
            "None of {seeds} seeds{place} grew into a community that shares every concerned attribute beyond \
             chance. Try {broaden}; --method paper lists candidates without testing them."
        )
    } else if matching == 0 {
        let (lack, remedy) = match (query.around.is_some(), has_values) {
            (true, false) => ("contains that node", "another node, or no --around"),
            (true, true) => ("contains that node and has the wanted values", "no --around, or no values"),
            (false, _) => ("kept the wanted values", broaden),
        };
        format!("Of {candidates} communities found{place}, none {lack}. Try {remedy}.")
    } else {
        format!(
            "All {distinct} communities have fewer than {} nodes. Try a smaller --min-size.",
            query.min_size.unwrap_or(0)
        )
    }
}
