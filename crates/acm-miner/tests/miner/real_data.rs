//! The paper's own networks, from the folder that `ACM_DATA` names.

use std::path::PathBuf;

use acm_convert::{Input, Options, convert};
use acm_graph::{Column, Graph, Monitor, Values};
use acm_miner::{Miner, Query};

use crate::networks::{network, random, shuffle_rows};
use crate::paper::paper_query;

fn load(folder: &str, nodes: &str, kinds: impl FnOnce(&mut Options) -> &mut Vec<String>) -> Miner {
    let folder = PathBuf::from(std::env::var_os("ACM_DATA").expect("ACM_DATA is not set")).join(folder);
    let mut options = Options::default();
    options.nodes.push(Input::Path(folder.join(nodes)));
    kinds(&mut options).push("*".into());
    Miner::new(convert(&Input::Path(folder.join("edges.csv.gz")), &options, &Monitor::default()).unwrap().0)
}

fn harvard() -> Miner {
    load("harvard", "nodes.csv", |options| &mut options.categorical)
}

fn hep_th() -> Miner {
    load("hep-th", "nodes.csv.gz", |options| &mut options.binary)
}

#[test]
#[ignore = "needs ACM_DATA"]
fn harvard_has_about_as_many_communities_as_the_paper_reports() {
    let mut query = paper_query(&["major", "dorm"]);
    query.min_seed_size = Some(7);
    let communities = harvard().mine(&query).unwrap().communities;
    let members: usize = communities.iter().map(|community| community.nodes.len()).sum();
    let mean_size = members as f64 / communities.len() as f64;
    assert!((200..=280).contains(&communities.len()), "{} communities", communities.len());
    assert!((12.0..=18.0).contains(&mean_size), "mean size {mean_size}");
}

#[test]
#[ignore = "needs ACM_DATA"]
fn hep_th_does_too_but_only_with_the_concerned_attributes_pinned() {
    let (miner, mut query) = (hep_th(), paper_query(&["quantum", "gravity"]));
    query.min_seed_size = Some(4);
    let unpinned = miner.mine(&query).unwrap().communities.len();
    query.pin_concerned = true;
    let pinned = miner.mine(&query).unwrap().communities.len();
    assert!((30..=55).contains(&pinned) && unpinned < 30, "{pinned} with the pin, {unpinned} without");
}

#[test]
#[ignore = "needs ACM_DATA"]
fn suggestions_are_the_known_ones_and_lead_to_communities() {
    for (miner, known) in [(harvard(), ["year", "dorm"]), (hep_th(), ["black", "brane"])] {
        let name = |attribute: &u32| miner.graph().attribute(*attribute).unwrap().name;
        let suggestions = miner.suggest(5).unwrap();
        let singles: Vec<&str> = suggestions.singles.iter().map(|each| name(&each.attributes[0])).collect();
        assert!(known.iter().all(|attribute| singles.contains(attribute)), "{singles:?}");
        for suggestion in suggestions.singles.iter().take(2).chain(&suggestions.pairs[..2]) {
            let query = Query::new(suggestion.attributes.iter().map(name));
            assert!(!miner.mine(&query).unwrap().communities.is_empty(), "{:?}", query.concerned);
        }
    }
}

#[test]
#[ignore = "needs ACM_DATA"]
fn the_papers_queries_find_many_communities_and_none_once_the_rows_are_shuffled() {
    for (miner, concerned, least) in
        [(harvard(), ["major", "dorm"], 80), (hep_th(), ["quantum", "gravity"], 15)]
    {
        let query = Query::new(concerned);
        let found = miner.mine(&query).unwrap().communities.len();
        assert!(found >= least, "{concerned:?}: {found}");
        for seed in 0..3 {
            let shuffled = Miner::new(with_shuffled_nodes(miner.graph(), seed));
            assert_eq!(shuffled.mine(&query).unwrap().communities, [], "{concerned:?}, seed {seed}");
        }
    }
}

/// The same rows of attributes, on the same edges between other nodes.
fn with_shuffled_nodes(graph: &Graph, seed: u64) -> Graph {
    let nodes = 0..graph.node_count() as u32;
    let edges: Vec<[u32; 2]> =
        nodes.clone().flat_map(|u| graph.neighbors(u).iter().map(move |&v| [u, v])).collect();
    let mut shuffled = network(graph.node_count(), &edges);
    for attribute in graph.attributes() {
        let column = match attribute.values {
            Values::Binary(column) => {
                Column::Binary { holders: nodes.clone().filter(|&node| column.holds(node)).collect() }
            }
            Values::Categorical(column) => Column::Categorical {
                codes: nodes.clone().map(|node| column.code(node)).collect(),
                labels: (0..column.label_count()).map(|code| code.to_string()).collect(),
            },
            Values::Numerical(column) => Column::numerical(column.values().to_vec()),
        };
        shuffled.attributes.push((attribute.name.to_owned(), column));
    }
    shuffle_rows(&mut shuffled, &mut random(seed));
    shuffled.to_graph().unwrap()
}
