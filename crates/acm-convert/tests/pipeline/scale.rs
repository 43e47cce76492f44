//! Inputs of many blocks, runs and buckets against a plain reference, on any threads and under a cap.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use acm_convert::{ErrorKind, Options};
use acm_graph::Value;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::attempt_tables;
use crate::common::{Read, assert_fails, assert_malformed};

const CAP: u64 = 64 << 20;

fn convert_every_way(edges: &str, nodes: &[&str]) -> Read {
    convert_every_way_with(edges, nodes, |_| {})
}

/// Converts on one thread, on five, and under a cap, and checks that the results are the same.
pub(crate) fn convert_every_way_with(edges: &str, nodes: &[&str], set: fn(&mut Options)) -> Read {
    let [first, others @ ..] = [(1, None), (5, None), (2, Some(CAP))].map(|(threads, memory)| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let set = |options: &mut Options| {
            options.memory = memory;
            set(options);
        };
        pool.install(|| attempt_tables(edges, nodes, set)).unwrap()
    });
    for other in others {
        assert!(other.graph.as_bytes() == first.graph.as_bytes());
        assert_eq!(other.summary, first.summary);
    }
    first
}

#[test]
fn edges_agree_with_a_plain_reference() {
    let spellings: [fn(u32) -> String; 3] = [
        |node| (node * 3).to_string(),
        |node| (999_999_937 - node * 7919).to_string(),
        |node| if node % 3 == 0 { node.to_string() } else { format!("\"user, {node}\"") },
    ];
    for (seed, spell) in (0..).zip(spellings) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut pairs = Vec::from_iter((0..120_000).map(|_| [0; 2].map(|_| random.random_range(0..3000u32))));
        pairs[..60_000].sort_unstable();
        let text: String = pairs.iter().map(|&[u, v]| format!("{},{}\n", spell(u), spell(v))).collect();
        let Read { graph, summary } = convert_every_way(&text, &[]);

        let arcs = BTreeSet::from_iter(pairs.iter().copied().filter(|[u, v]| u != v));
        let nodes =
            Vec::from_iter((0..3000).map(|node| graph.find_node(spell(node).trim_matches('"')).unwrap()));
        let mut lists: BTreeMap<u32, BTreeSet<u32>> = BTreeMap::new();
        for [u, v] in arcs.iter().flat_map(|&[u, v]| [[u, v], [v, u]]) {
            lists.entry(nodes[u as usize]).or_default().insert(nodes[v as usize]);
        }
        assert!(lists.iter().all(|(&node, list)| graph.neighbors(node).iter().eq(list)));
        let reciprocal = arcs.iter().filter(|&&[u, v]| u < v && arcs.contains(&[v, u])).count();
        let loops = pairs.iter().filter(|[u, v]| u == v).count();
        let counts = [summary.nodes, summary.reciprocal_edges, summary.loops, summary.repeated_edges];
        assert_eq!(
            counts.map(|count| count as usize),
            [3000, reciprocal, loops, pairs.len() - loops - arcs.len()]
        );
    }
}

#[test]
fn a_bucket_of_hubs_is_sorted_in_parts() {
    let (hubs, leaves) = (22, 50_000);
    let mut text = String::new();
    (0..hubs * leaves).for_each(|edge| writeln!(text, "{} {}", hubs + edge / hubs, edge % hubs).unwrap());
    let graph = convert_every_way(&text, &[]).graph;
    assert!((0..hubs).all(|hub| graph.neighbors(hub).iter().copied().eq(hubs..hubs + leaves)));
    assert!((hubs..hubs + leaves).all(|leaf| graph.neighbors(leaf).iter().copied().eq(0..hubs)));
}

/// Rows of two lines each, so that blocks would end inside quotes if they could.
fn long_table(rows: u32) -> String {
    let row = |node: u32| {
        format!(
            "n{node},Person {node},{}.5,\"line {}\r\n\"\"two\"\", too\",t{}|u{},{}\r\n",
            node % 977,
            node % 300,
            node % 7,
            node % 11,
            node % 2
        )
    };
    format!("id,name,score,note,tags,flag\r\n{}", String::from_iter((0..rows).rev().map(row)))
}

#[test]
fn cells_reach_their_nodes_across_blocks() {
    let graph = convert_every_way("n1,n2\nn1,x\n", &[&long_table(40_000)]).graph;
    for number in 0..40_000 {
        let node = 39_999 - number;
        let value = |name: &str| graph.find_attribute(name).unwrap().value(node);
        assert_eq!(graph.label(node), Some(format!("Person {number}").as_str()));
        assert_eq!(value("score"), Value::Number(f64::from(number % 977) + 0.5));
        assert_eq!(value("note"), Value::Label(&format!("line {}\n\"two\", too", number % 300)));
        assert_eq!([value("t3"), value("flag")], [number % 7 == 3, number % 2 == 1].map(Value::Held));
    }
}

#[test]
fn the_first_fault_is_reported_with_its_line_in_any_block() {
    let edges = "100 200\r\n".repeat(150_000);
    assert_malformed(format!("{edges}7\r\n{edges}8\r\n"), 150_001, "\"7\" lacks an end");
    let nodes = long_table(30_000) + "n5,Person 5,99\r\n";
    assert_fails(
        attempt_tables("n1,n2\n", &[&nodes], |_| {}),
        ErrorKind::Ambiguous,
        Some(60_002),
        "on line 59990",
    );
}

#[test]
fn a_cap_that_is_too_small_is_refused() {
    let refusal = |edges, cap| attempt_tables(edges, &[], |options| options.memory = Some(cap)).unwrap_err();
    assert!(refusal("1 2\n", 1 << 20).to_string().contains("at least 64M"));
    let edges: String =
        (0..400_000).map(|node| format!("a-node-with-a-rather-long-name-{node} {node}\n")).collect();
    let error = refusal(&edges, CAP);
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("try --memory"), "{error}");
}
