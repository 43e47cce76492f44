use acm_graph::{Adjacency, Column, Graph, Network, NodeNames, Value};

use super::{Planes, ScaleBuffers, Scales};
use crate::api::Scale;
use crate::kernels::Kernels;
use crate::kernels::hash::mix;
use crate::network::subspace;
use crate::network::view::View;

/// A random graph with common and rare attributes of every kind, or only the discrete ones.
fn graph(nodes: u64, edges: u64, with_numbers: bool) -> Graph {
    let draw = |stream: u64, index: u64, below: u64| mix(mix(stream) ^ index) % below;
    // Nodes 0 to 11 are a clique that holds the rare tag.
    let clique = (0..12).flat_map(|u| (0..u).map(move |v| [u, v]));
    let random = (0..edges).map(|edge| [draw(0, edge, nodes) as u32, draw(1, edge, nodes) as u32]);
    let adjacency = Adjacency::from_edges(nodes as usize, &clique.chain(random).collect::<Vec<_>>()).unwrap();
    let mut network = Network::new(NodeNames::Integers((0..nodes as i64).collect()), adjacency);
    let category = |stream, labels: u64| Column::Categorical {
        codes: (0..nodes).map(|node| draw(stream, node, labels + 1) as u32).collect(),
        labels: (0..labels).map(|label| label.to_string()).collect(),
    };
    let holders = |holds: &dyn Fn(u64) -> bool| Column::Binary {
        holders: (0..nodes).filter(|&v| holds(v)).map(|v| v as u32).collect(),
    };
    let mut columns = vec![
        category(2, 4),
        category(3, nodes / 10),
        holders(&|node| draw(4, node, 2) == 0),
        holders(&|node| node < 12),
        holders(&|node| node != 20),
    ];
    if with_numbers {
        let uniform = |node| draw(5, node, 1000) as f64;
        columns.push(Column::numerical(
            (0..nodes).map(|v| if v % 9 == 0 { f64::NAN } else { uniform(v) }).collect(),
        ));
        columns.push(Column::numerical((0..nodes).map(|v| if v == 30 { 1e7 } else { uniform(v) }).collect()));
    }
    network.attributes =
        columns.into_iter().enumerate().map(|(index, column)| (format!("a{index}"), column)).collect();
    network.to_graph().unwrap()
}

fn plain_spread(view: &View, subspace: &[u32]) -> f64 {
    let square = |attribute: u32, [u, v]: [u32; 2]| {
        let attribute = view.attributes[attribute as usize];
        match (attribute.value(u), attribute.value(v), attribute.values) {
            (Value::Number(a), Value::Number(b), acm_graph::Values::Numerical(column)) => {
                ((a - b) / (column.range().1 - column.range().0)).powi(2)
            }
            (Value::Label(a), Value::Label(b), _) if a == b => 0.0,
            (Value::Held(true), Value::Held(true), _) => 0.0,
            _ => 1.0,
        }
    };
    let edges = view.edges_from(0..view.node_count() as u32);
    let roots: Vec<f64> =
        edges.iter().map(|&edge| subspace.iter().map(|&a| square(a, edge)).sum::<f64>().sqrt()).collect();
    let mean = roots.iter().sum::<f64>() / roots.len() as f64;
    (roots.iter().map(|root| (root - mean).powi(2)).sum::<f64>() / roots.len() as f64).sqrt()
}

#[test]
fn exact_spreads_match_the_definition_by_every_route() {
    for with_numbers in [false, true] {
        let graph = graph(600, 5000, with_numbers);
        let view = View::new(&graph, Kernels::detect());
        let (scales, mut buffers) = (Scales::new(&view, Scale::Exact), ScaleBuffers::default());
        let attributes = view.attributes.len() as u32;
        for choice in (1..1u32 << attributes).step_by(3) {
            let subspace: Vec<u32> = (0..attributes).filter(|a| choice >> a & 1 == 1).collect();
            assert!(
                (scales.spread(&view, &subspace, &mut buffers) - plain_spread(&view, &subspace)).abs()
                    < 1e-11
            );
            for (attribute, spread) in (0..).zip(scales.toggled_spreads(&view, &subspace, &mut buffers)) {
                let expected = plain_spread(&view, &subspace::toggled(&subspace, attribute));
                assert!(
                    (spread - expected).abs() < 1e-11,
                    "{subspace:?} toggling {attribute}: {spread} {expected}"
                );
            }
        }
    }
}

#[test]
fn bit_planes_and_moving_levels_give_the_same_bits() {
    // Rows are patterns with large counts, single edges, and sampled edges with counts.
    for (with_numbers, scale) in [(false, Scale::Exact), (true, Scale::Exact), (true, Scale::Sampled)] {
        let graph = graph(4000, 40_000, with_numbers);
        let view = View::new(&graph, Kernels::detect());
        let spreads = |use_planes: bool| {
            let (mut scales, mut buffers) = (Scales::new(&view, scale), ScaleBuffers::default());
            scales.planes = use_planes.then(|| Planes::new(&scales.table.agreements));
            let of_choice = |choice: u32| {
                let subspace: Vec<u32> = (0..5).filter(|a| choice >> a & 1 == 1).collect();
                (
                    scales.spread(&view, &subspace, &mut buffers),
                    scales.discrete_toggles(&view, &subspace, &mut buffers),
                )
            };
            (1..32).map(of_choice).collect::<Vec<_>>()
        };
        assert_eq!(spreads(true), spreads(false));
    }
}

#[test]
fn a_sample_keeps_rare_attributes() {
    let graph = graph(60_000, 600_000, true);
    let view = View::new(&graph, Kernels::detect());
    let (scales, mut buffers) = (Scales::new(&view, Scale::Sampled), ScaleBuffers::default());
    for subspace in (0..7).map(|attribute| vec![attribute]).chain([vec![1, 3], vec![3, 6], vec![0, 2, 5]]) {
        let ratio = scales.spread(&view, &subspace, &mut buffers) / plain_spread(&view, &subspace);
        assert!((ratio - 1.0).abs() < 0.04, "{subspace:?}: {ratio}");
    }
}

#[test]
fn single_precision_is_close_and_the_same_by_every_route() {
    // So few edges are all in the sample.
    let graph = graph(600, 5000, true);
    let view = View::new(&graph, Kernels::detect());
    let (fresh, mut buffers) = (|| Scales::new(&view, Scale::Sampled), ScaleBuffers::default());
    for subspace in [vec![5], vec![6], vec![0, 5], vec![5, 6], vec![1, 2, 6], vec![0, 3, 5, 6]] {
        let toggled = fresh().toggled_spreads(&view, &subspace, &mut buffers);
        for attribute in [5, 6].into_iter().filter(|&attribute| subspace != [attribute]) {
            let result = subspace::toggled(&subspace, attribute);
            assert_eq!(toggled[attribute as usize], fresh().spread(&view, &result, &mut buffers));
            assert!(
                (toggled[attribute as usize] / plain_spread(&view, &result) - 1.0).abs() < 1e-4,
                "{result:?}"
            );
        }
    }
}

#[test]
fn a_table_large_enough_for_flags_matches_the_definition() {
    let graph = graph(4000, 40_000, true);
    let view = View::new(&graph, Kernels::detect());
    let (scales, mut buffers) = (Scales::new(&view, Scale::Exact), ScaleBuffers::default());
    let subspace = [0, 1, 2, 5];
    for (attribute, spread) in (0..).zip(scales.toggled_spreads(&view, &subspace, &mut buffers)) {
        assert!((spread - plain_spread(&view, &subspace::toggled(&subspace, attribute))).abs() < 1e-11);
    }
}

#[test]
fn planes_of_the_attributes_in_focus_match_the_definition() {
    let graph = graph(4000, 40_000, true);
    for focus in [vec![0, 1, 3, 4], vec![2, 3], vec![3]] {
        let view = View::new(&graph, Kernels::detect());
        view.focus_on(focus.clone());
        let (scales, mut buffers) = (Scales::new(&view, Scale::Exact), ScaleBuffers::default());
        assert!(scales.table.agreements.counts.is_empty(), "the edges were listed");
        for subspace in focus.chunks(1).chain(focus.windows(2)).chain([focus.as_slice()]) {
            assert!(
                (scales.spread(&view, subspace, &mut buffers) - plain_spread(&view, subspace)).abs() < 1e-10
            );
        }
    }
}

#[test]
fn a_share_of_the_nodes_is_enough_for_an_attribute_that_is_not_very_rare() {
    // Three million edges, of which one in eighty agrees.
    let (nodes, near) = (30_000, 100);
    let edges: Vec<[u32; 2]> =
        (0..nodes * near).map(|edge| [edge / near, (edge / near + 1 + edge % near) % nodes]).collect();
    let mut network = Network::new(
        NodeNames::Integers((0..nodes.into()).collect()),
        Adjacency::from_edges(nodes as usize, &edges).unwrap(),
    );
    let codes: Vec<u32> = (0..nodes).map(|node| 1 + (mix(node.into()) % 80) as u32).collect();
    let share = edges.iter().filter(|&&[u, v]| codes[u as usize] == codes[v as usize]).count() as f64
        / edges.len() as f64;
    network.attributes.push((
        "a".into(),
        Column::Categorical { codes, labels: (0..80).map(|label| label.to_string()).collect() },
    ));
    let graph = network.to_graph().unwrap();
    let view = View::new(&graph, Kernels::detect());
    view.focus_on(vec![0]);
    let counts = super::sample::sampled_edges(&view).1.unwrap();
    assert!(counts.iter().all(|count| count % 2.0 == 0.0), "all nodes were searched");
    let spread = Scales::new(&view, Scale::Sampled).spread(&view, &[0], &mut ScaleBuffers::default());
    assert!((spread / (share * (1.0 - share)).sqrt() - 1.0).abs() < 0.04, "{spread}");
}
