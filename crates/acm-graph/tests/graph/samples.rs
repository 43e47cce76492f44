//! Networks for the tests, and two ways of reading everything in a graph.

use acm_graph::{Adjacency, Column, Graph, Network, NodeName, NodeNames, Scaling, Value, Values};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Text ids out of order, labels, every kind of attribute, and tags as bits. A golden file holds it.
pub(crate) fn people() -> Network {
    let names = NodeNames::Text(["zoë", "007", "ann", "7", "李"].into_iter().collect());
    let edges = [[0, 1], [0, 2], [1, 2], [2, 3]];
    let mut network = Network::new(names, Adjacency::from_edges(5, &edges).unwrap());
    network.labels = Some(["Zoë", "", "Ann", "Seven", "Li"].into_iter().collect());
    let ranked = Column::Numerical { values: vec![5.0, 1e6, 5.0, f64::NAN, 0.0], scaling: Scaling::Rank };
    let dorm =
        Column::Categorical { codes: vec![1, 2, 0, 1, 1], labels: ["north", "süd"].into_iter().collect() };
    network.attributes = vec![
        ("age".into(), Column::numerical(vec![31.0, f64::NAN, 27.5, -4.0, 60.0])),
        ("jazz".into(), Column::Binary { holders: vec![0, 2] }),
        ("dorm".into(), dorm),
        ("fans".into(), ranked),
        ("folk".into(), Column::Binary { holders: vec![2, 3, 4] }),
    ];
    network
}

/// Integer ids in order, and so many sparse tags that they are stored as lists. A golden file holds it.
pub(crate) fn papers() -> Network {
    let adjacency = Adjacency::from_edges(4, &[[0, 3], [1, 3]]).unwrap();
    let mut network = Network::new(NodeNames::Integers(vec![-2, 7, 10, 1 << 40]), adjacency);
    let holders = |tag| match tag {
        0 => vec![0, 3],
        96 => vec![1, 3],
        _ => vec![],
    };
    network.attributes =
        (0..97).map(|tag| (format!("w{tag}"), Column::Binary { holders: holders(tag) })).collect();
    network
}

/// Weights, some of them added up. A golden file holds it.
pub(crate) fn routes() -> Network {
    let (edges, weights) = ([[0, 1], [2, 1], [1, 0], [0, 2], [2, 3]], [1.5, 8.0, 0.5, 0.25, 0.0]);
    let adjacency = Adjacency::from_weighted_edges(4, &edges, &weights).unwrap();
    let mut network =
        Network::new(NodeNames::Text(["AMS", "BER", "CDG", "DUB"].into_iter().collect()), adjacency);
    network.attributes.push(("hub".into(), Column::Binary { holders: vec![0, 2] }));
    network
}

pub(crate) fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// With repeats and loops.
pub(crate) fn random_edges(nodes: u32, count: usize, seed: u64) -> Vec<[u32; 2]> {
    let mut rng = rng(seed);
    (0..count).map(|_| [rng.random_range(0..nodes), rng.random_range(0..nodes)]).collect()
}

pub(crate) fn random_network(nodes: u32, edges: usize) -> Network {
    let adjacency = Adjacency::from_edges(nodes as usize, &random_edges(nodes, edges, 1)).unwrap();
    Network::new(NodeNames::Integers((0..nodes.into()).collect()), adjacency)
}

pub(crate) fn bytes_of(network: &Network) -> Vec<u8> {
    network.to_graph().unwrap().as_bytes().to_vec()
}

/// Asserts that `graph` is valid and says exactly what `network` does.
pub(crate) fn assert_holds(graph: &Graph, network: &Network) {
    graph.verify().unwrap();
    assert_eq!(graph.node_count(), network.names.len());
    assert_eq!(graph.edge_count(), network.adjacency.edge_count());
    let nodes = 0..graph.node_count() as u32;
    for node in nodes.clone() {
        let name = match &network.names {
            NodeNames::Integers(ids) => NodeName::Integer(ids[node as usize]),
            NodeNames::Text(ids) => NodeName::Text(ids.get(node as usize).unwrap()),
            other => panic!("unknown ids {other:?}"),
        };
        assert_eq!(graph.name(node), name);
        assert_eq!(graph.find_node(&name.to_string()), Some(node));
        let label = network.labels.as_ref().and_then(|labels| labels.get(node as usize));
        assert_eq!(graph.label(node), label.filter(|label| !label.is_empty()));
        assert_eq!(graph.neighbors(node), network.adjacency.neighbors(node));
    }
    assert_eq!(graph.attributes().len(), network.attributes.len());
    for (attribute, (name, column)) in graph.attributes().zip(&network.attributes) {
        assert_eq!((attribute.name, attribute.kind()), (name.as_str(), column.kind()));
        assert_eq!(graph.find_attribute(name).unwrap().index, attribute.index);
        let mut present = 0;
        for node in nodes.clone() {
            let expected = value_of(column, node);
            assert_eq!(attribute.value(node), expected, "{name} of node {node}");
            present += usize::from(!matches!(expected, Value::Missing | Value::Held(false)));
        }
        assert_eq!(attribute.present, present);
    }
}

fn value_of(column: &Column, node: u32) -> Value<'_> {
    match column {
        Column::Numerical { values, .. } if values[node as usize].is_nan() => Value::Missing,
        Column::Numerical { values, .. } => Value::Number(values[node as usize]),
        Column::Categorical { codes, labels } => match codes[node as usize] {
            0 => Value::Missing,
            code => Value::Label(labels.get(code as usize - 1).unwrap()),
        },
        Column::Binary { holders } => Value::Held(holders.binary_search(&node).is_ok()),
        other => panic!("unknown column {other:?}"),
    }
}

/// Calls every accessor, also for nodes that do not exist, on a graph whose body may be anything.
pub(crate) fn touch_everything(graph: &Graph) {
    let (nodes, tags) = ((0..=graph.node_count() as u32).chain([u32::MAX]), graph.tags());
    let assert_known = |tag: u32| assert!((tag as usize) < tags.attributes().len());
    for node in nodes.clone() {
        let found = graph.find_node(&graph.name(node).to_string());
        assert!(found.is_none_or(|found| (found as usize) < graph.node_count()));
        std::hint::black_box((graph.label(node), graph.neighbor_weights(node)));
        tags.for_each(node, assert_known);
        graph.neighbors(node).iter().for_each(|&other| tags.for_each_shared(node, other, assert_known));
    }
    for attribute in graph.attributes() {
        for node in nodes.clone() {
            std::hint::black_box(attribute.value(node));
            if let Values::Categorical(column) = attribute.values {
                std::hint::black_box((column.count(column.code(node)), column.find_label("north")));
            }
        }
        if let Values::Numerical(column) = attribute.values {
            assert_eq!(column.comparable().0.len(), graph.node_count());
        }
    }
}
