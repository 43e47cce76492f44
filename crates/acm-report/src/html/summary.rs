//! What the page needs for its header, tree, overview and heat map.

use acm_miner::{Method, SharedValue};
use serde::Serialize;

use super::detail::DRAWN_PARTS;
use super::distribution::{Bins, Distributions};
use crate::overview::{Circle, Overview};
use crate::text::{percent, printable};
use crate::{Report, describe};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Summary<'a> {
    title: Option<String>,
    method: &'static str,
    nodes: usize,
    edges: u64,
    weighted: bool,
    /// How many nodes are in any community.
    covered: usize,
    inference: Option<String>,
    unsettled: Option<String>,
    why_empty: Option<String>,
    /// The settings as the command line spells them.
    settings: String,
    version: &'static str,
    /// The concerned attributes, then the others that any subspace holds.
    attributes: Vec<Named<'a>>,
    concerned: usize,
    drawn_parts: usize,
    communities: Vec<Entry>,
    /// Two communities' indices, the edges between them, and the strength from 0 to 1.
    ties: Vec<(usize, usize, u64, f32)>,
}

#[derive(Serialize)]
struct Named<'a> {
    name: String,
    bins: Option<&'a Bins>,
}

#[derive(Serialize)]
struct Entry {
    parent: Option<usize>,
    size: usize,
    fitness: f64,
    evidence: Option<f64>,
    outliers: usize,
    label: Vec<String>,
    colour: usize,
    /// Its x, y and radius in the overview.
    circle: [f32; 3],
    /// What sets it apart comes first.
    shared: Vec<Shared>,
    /// How many of `shared` that is.
    distinctive: usize,
}

/// A place in [`Summary::attributes`], the value, the share inside, and both shares in words.
type Shared = (usize, String, f32, String, String);

pub(super) fn summary<'a>(report: &Report, distributions: &'a Distributions) -> Summary<'a> {
    let outcome = report.outcome;
    let mut places = vec![None; report.graph.attributes().len()];
    let mut attributes = Vec::new();
    let mut place = |attribute: u32| {
        *places[attribute as usize].get_or_insert_with(|| {
            let name = printable(report.attribute_name(attribute)).into_owned();
            attributes.push(Named { name, bins: distributions.bins(attribute) });
            attributes.len() - 1
        })
    };
    let concerned = outcome.concerned.iter().map(|&attribute| place(attribute) + 1).max().unwrap_or(0);
    let overview = Overview::new(report);
    let communities =
        (0..report.communities().len()).map(|index| entry(report, &overview, index, &mut place)).collect();
    Summary {
        title: report.title.map(|title| printable(title).into_owned()),
        method: outcome.query.method.name(),
        nodes: report.graph.node_count(),
        edges: report.graph.edge_count(),
        weighted: report.graph.weights().is_some(),
        covered: overview.covered,
        inference: describe::inference(report).map(|text| printable(&text).into_owned()),
        unsettled: describe::unsettled(report),
        why_empty: outcome.why_empty(),
        settings: settings(report),
        version: env!("CARGO_PKG_VERSION"),
        attributes,
        concerned,
        drawn_parts: DRAWN_PARTS,
        communities,
        ties: overview
            .ties
            .iter()
            .map(|tie| (tie.ends[0], tie.ends[1], tie.edges, rounded(tie.strength)))
            .collect(),
    }
}

fn entry(report: &Report, overview: &Overview, index: usize, mut place: impl FnMut(u32) -> usize) -> Entry {
    let (community, Circle { centre: [x, y], radius }) =
        (&report.communities()[index], overview.circles[index]);
    let (distinctive, given) = describe::distinctive_and_given(report, community);
    let shared = distinctive.iter().chain(&given).map(|shared| {
        let value = match shared.value {
            SharedValue::Held => String::new(),
            _ => printable(&describe::value(report, shared)).into_owned(),
        };
        (
            place(shared.attribute),
            value,
            rounded(shared.share_inside),
            percent(shared.share_inside),
            percent(shared.share_overall),
        )
    });
    Entry {
        parent: community.parent,
        size: community.nodes.len(),
        fitness: community.fitness,
        evidence: community.evidence,
        outliers: community.outliers.len(),
        label: overview.labels[index].clone(),
        colour: overview.colours[index],
        circle: [x, y, radius].map(rounded),
        distinctive: distinctive.len(),
        shared: shared.collect(),
    }
}

/// Three decimals keep the page short.
fn rounded(value: f64) -> f32 {
    ((value * 1000.0).round() / 1000.0) as f32
}

fn settings(report: &Report) -> String {
    let query = &report.outcome.query;
    let mut text = format!("--method {}", query.method.name());
    if query.method == Method::Paper {
        text += &format!("{} --pi {}", if query.pin_concerned { " --pin-concerned" } else { "" }, query.pi);
    }
    let scale = report.outcome.scale.name();
    text += &format!(
        " --theta {} --beta-c {} --beta-d {} --scale {scale}",
        query.theta, query.beta_c, query.beta_d
    );
    for (flag, count) in [
        ("min-seed-size", query.min_seed_size),
        ("min-size", query.min_size),
        ("top", query.top),
        ("depth", query.depth),
        ("communities", query.communities),
    ] {
        text.extend(count.map(|count| format!(" --{flag} {count}")));
    }
    text
}
