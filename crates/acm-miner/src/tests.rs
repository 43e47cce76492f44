//! The fast paths that depend on the processor or on the size of the graph change no result.

use acm_graph::{Graph, Monitor};
use acm_synth::{AttributeKind, Parameters, generate};

use crate::Miner;
use crate::api::{Community, Method, Query};
use crate::kernels::Kernels;
use crate::network::view::View;
use crate::paper::sketch::Sketch;

pub(crate) fn benchmark(kind: AttributeKind) -> Graph {
    let mut parameters = Parameters::default();
    (parameters.kind, parameters.nodes, parameters.attributes) = (kind, 1200, 12);
    (parameters.mu, parameters.noise) = (0.5, 0.002);
    generate(&parameters, &Monitor::default()).unwrap().network.to_graph().unwrap()
}

fn both_methods(miner: &Miner) -> [Vec<Community>; 2] {
    [Method::Paper, Method::Robust].map(|method| {
        let query = Query { method, pin_concerned: true, ..Query::new(["a0", "a1"]) };
        let communities = miner.mine(&query).unwrap().communities;
        assert!(!communities.is_empty());
        communities
    })
}

#[test]
fn every_vector_level_gives_the_same_bits() {
    for kind in [AttributeKind::Numerical, AttributeKind::Categorical, AttributeKind::Mixed] {
        let graph = benchmark(kind);
        let expected = both_methods(&Miner::new(graph.clone()));
        for (name, kernels) in Kernels::available() {
            assert!(
                both_methods(&Miner::with_kernels(graph.clone(), kernels)) == expected,
                "{name}, {kind:?}"
            );
        }
    }
}

/// Asserts that a miner which `divert` has sent down another path finds what a plain one does.
fn assert_path_changes_nothing(divert: impl Fn(&mut Miner)) {
    for kind in [AttributeKind::Numerical, AttributeKind::Mixed] {
        let graph = benchmark(kind);
        let mut diverted = Miner::new(graph.clone());
        divert(&mut diverted);
        assert!(both_methods(&diverted) == both_methods(&Miner::new(graph)), "{kind:?}");
    }
}

#[test]
fn a_sketch_gives_the_same_bits() {
    assert_path_changes_nothing(|miner| {
        miner.sketch.get_or_init(|| Sketch::new(&View::new(miner.graph(), Kernels::detect())));
    });
}

#[test]
fn the_paths_for_graphs_that_outgrow_the_cache_find_the_same() {
    assert_path_changes_nothing(|miner| miner.cached_nodes = 0);
}

#[test]
fn screening_attribute_moves_by_a_sample_finds_the_same() {
    assert_path_changes_nothing(|miner| miner.unscreened_edges = 0);
}
