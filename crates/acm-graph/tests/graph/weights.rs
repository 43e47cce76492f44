use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;

use acm_graph::{Adjacency, Graph, GraphError, GraphWriter, Network, NodeNames};
use rand::RngExt;

use crate::samples::{people, random_edges, rng};

const NODES: u32 = 60;

fn graph(edges: &[[u32; 2]], weights: &[f64]) -> Result<Graph, GraphError> {
    let adjacency = Adjacency::from_weighted_edges(NODES as usize, edges, weights)?;
    Network::new(NodeNames::Integers((0..NODES.into()).collect()), adjacency).to_graph()
}

fn counts(count: usize) -> Vec<f64> {
    let mut rng = rng(2);
    (0..count).map(|_| rng.random_range(0..1000).into()).collect()
}

#[test]
fn repeats_and_opposite_arcs_add_up_and_come_back_exactly() {
    let (edges, weights) = (random_edges(NODES, 3000, 1), counts(3000));
    let mut expected = BTreeMap::new();
    for (&[u, v], &weight) in edges.iter().zip(&weights).filter(|&([u, v], &weight)| u != v && weight > 0.0) {
        *expected.entry((u, v)).or_insert(0.0) += weight;
        *expected.entry((v, u)).or_insert(0.0) += weight;
    }
    let graph = graph(&edges, &weights).unwrap();
    graph.verify().unwrap();
    let (scale, mut found) = (graph.weight_scale().unwrap(), BTreeMap::new());
    for node in 0..NODES {
        let arcs = graph.neighbors(node).iter().zip(graph.neighbor_weights(node).unwrap());
        found.extend(arcs.map(|(&other, &weight)| ((node, other), scale.original(weight))));
    }
    assert_eq!(found, expected);
    assert!((scale.mean - expected.values().sum::<f64>() / expected.len() as f64).abs() < 1e-9);
}

#[test]
fn the_unit_changes_nothing_that_is_mined() {
    let (edges, weights) = (random_edges(NODES, 3000, 1), counts(3000));
    let plain = graph(&edges, &weights).unwrap();
    for unit in [1e-300, 1e-45, 0.1, 3.0, 1e39, 1e300] {
        let scaled = graph(&edges, &weights.iter().map(|weight| weight * unit).collect::<Vec<_>>()).unwrap();
        assert_eq!(scaled.weights(), plain.weights(), "{unit}");
    }
    assert_eq!(graph(&[[0, 1], [1, 2]], &[0.3, 0.3]).unwrap().weights().unwrap(), [1.0; 4]);
}

#[test]
fn decimals_come_back_and_the_smallest_weight_stays_positive() {
    let graph = graph(&[[0, 1], [0, 2], [0, 3], [0, 4]], &[0.1, 123.456, 7e20, 1e-300]).unwrap();
    graph.verify().unwrap();
    let (stored, scale) = (graph.neighbor_weights(0).unwrap(), graph.weight_scale().unwrap());
    assert_eq!([0, 1, 2].map(|index| scale.original(stored[index])), [0.1, 123.456, 7e20]);
    assert_eq!((stored[3], scale.min), (f32::MIN_POSITIVE, 1e-300));
}

#[test]
fn a_graph_without_weights_or_without_edges_is_version_1() {
    for graph in [people().to_graph().unwrap(), graph(&[[0, 1]], &[0.0]).unwrap()] {
        assert_eq!((graph.format_version(), graph.weights(), graph.weight_scale()), (1, None, None));
    }
}

#[test]
fn impossible_weights_are_refused() {
    for weights in [&[1.0][..], &[1.0, -1.0], &[1.0, f64::NAN], &[1.0, f64::INFINITY], &[f64::MAX; 2]] {
        assert!(matches!(graph(&[[0, 1], [1, 0]], weights), Err(GraphError::Invalid { .. })), "{weights:?}");
    }
    let stream = |weights: &[f64], max| {
        let names = NodeNames::Integers(vec![1, 2]);
        let mut writer = GraphWriter::new(Cursor::new(Vec::new()), Path::new("out.acm"), &names, None)?;
        writer.neighbors(&[1, 0])?;
        writer.offsets(&[0, 1, 2])?;
        weights.iter().try_for_each(|&weight| writer.weights(&[weight], max))?;
        writer.finish()
    };
    Graph::from_bytes(stream(&[2.0, 2.0], 2.0).unwrap().get_ref()).unwrap().verify().unwrap();
    for (weights, max) in [(&[2.0][..], 2.0), (&[2.0, 2.0], 3.0), (&[2.0, 2.0], 1.0), (&[2.0, 0.0], 2.0)] {
        assert!(matches!(stream(weights, max), Err(GraphError::Invalid { .. })), "{weights:?} {max}");
    }
}
