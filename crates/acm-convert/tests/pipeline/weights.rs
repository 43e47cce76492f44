//! Weights from every kind of file.

use std::fmt::Write;

use acm_convert::{ConvertError, ErrorKind, Options};
use acm_graph::{Adjacency, Network, NodeNames};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::attempt_tables;
use crate::common::{Read, assert_fails, read};
use crate::scale::convert_every_way_with;

impl Read {
    /// `a-b:2 b-c:0.5`
    pub(crate) fn weights(&self) -> String {
        let (graph, mut edges) = (&self.graph, Vec::new());
        let scale = graph.weight_scale().unwrap_or_else(|| panic!("no weights in\n{}", self.summary));
        for node in 0..graph.node_count() as u32 {
            let arcs = graph.neighbors(node).iter().zip(graph.neighbor_weights(node).unwrap());
            edges.extend(arcs.map(|(&other, &weight)| (graph.name(node), graph.name(other), weight)));
        }
        edges.retain(|(u, v, _)| u < v);
        edges.sort_by_key(|&(u, v, _)| (u, v));
        Vec::from_iter(edges.iter().map(|(u, v, weight)| format!("{u}-{v}:{}", scale.original(*weight))))
            .join(" ")
    }
}

fn weighted(input: &str, name: &str) -> Result<Read, ConvertError> {
    attempt_tables(input, &[], |options| options.weight = Some(name.into()))
}

const GRAPHML: &str = r#"<graphml><key id="d0" for="edge" attr.name="weight"><default>3</default></key><graph>
    <edge source="1" target="2"><data key="d0">1.5</data></edge><edge source="2" target="1"><data key="d0">1</data></edge>
    <edge source="2" target="3"/></graph></graphml>"#;

#[test]
fn every_format_gives_the_same_weights_and_names_the_flag_without_it() {
    let inputs = [
        "source,target,weight\n1,2,2\n2,3,3\n2,1,0.5\n3,3,9\n1,3,0\n",
        "day;Weight;from;to\nMon;2,5;1;2\nTue;3;3;2\n",
        "1 2 2.5\n2 3 3e0\n",
        "% sym weighted\n1 2 2.5 1001\n2 3 3 1002\n",
        "1 2 {'day': 4, 'weight': 2.5}\n2 3 {'weight': np.float64(3.0)}\n",
        ",1,2,3\n1,0,2.5,0\n2,2.5,0,3\n3,0,3,0\n",
        ",1,2,3\n1,0,2,0\n2,0.5,0,3\n3,,0,0\n",
        GRAPHML,
        r#"<gexf><graph><edges><edge source="1" target="2" weight="1.5"/><edge source="1" target="2"/>
           <edge source="2" target="3"><attvalues><attvalue for="weight" value="3"/></attvalues></edge></edges></graph></gexf>"#,
        "graph [ edge [ source 1 target 2 weight 2.5 ] edge [ weight 3 source 2 target 3 ] ]",
        r#"{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}],
            "links": [{"source": 1, "target": 2, "weight": 2.5}, {"weight": 3, "source": 3, "target": 2}]}"#,
        "*Vertices 3\n*Arcs\n1 2 1.5\n2 3 3 c Blue\n*Arcslist\n2 1\n",
        "*Vertices 3\n*Matrix\n0 2.5 0\n2.5 0 3\n0 3 0\n",
        "3 2 001\n2 2.5\n1 2.5 3 3\n2 3\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2.5\n3 2 3\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 5\n2 1 2.5\n1 2 2\n1 2 0.5\n3 2 3\n2 3 3\n",
    ];
    for (index, input) in inputs.into_iter().enumerate() {
        let found = weighted(input, "weight").unwrap_or_else(|error| panic!("{input}: {error}"));
        assert_eq!(found.weights(), "1-2:2.5 2-3:3", "{input}");
        // The first has a tie of 0, which stops a conversion that would ignore it.
        if index > 0 {
            let plain = read(input);
            assert_eq!(plain.graph.format_version(), 1);
            plain.assert_notes("--weight");
        }
    }
}

#[test]
fn weights_follow_their_edges_when_the_nodes_are_renamed() {
    let input = r#"graph [ node [ id 1 label "b" ] node [ id 2 label "a" ] node [ id 3 label "c" ]
        edge [ source 1 target 2 value 4 ] edge [ source 1 target 3 value 5 ] ]"#;
    let set =
        |options: &mut Options| (options.weight, options.id) = (Some("value".into()), Some("label".into()));
    assert_eq!(attempt_tables(input, &[], set).unwrap().weights(), "a-b:4 b-c:5");
}

#[test]
fn rows_can_be_counted() {
    let log = "from,to,sent\na,b,Mon\nb,a,Tue\na,b,Tue\nb,c,Wed\nc,c,Wed\n";
    let found = attempt_tables(log, &[], |options| options.weight_by_count = true).unwrap();
    assert_eq!(found.weights(), "a-b:3 b-c:1");
    let summary = found.summary;
    assert_eq!(
        [summary.edges_read, summary.reciprocal_edges, summary.repeated_edges, summary.loops],
        [5, 1, 1, 1]
    );
}

#[test]
fn an_impossible_weight_is_named_with_its_line_and_the_remedy_works() {
    let filler = "1,2,1\n".repeat(9);
    let cases = [
        ("-2", "-2 is negative"),
        ("inf", "infinite"),
        ("", "missing"),
        ("NA", "missing"),
        ("1e999", "infinite"),
    ];
    for ((cell, words), ends) in cases.into_iter().flat_map(|case| [(case, "7,8"), (case, "a,b")]) {
        let input = format!("source,target,w\n1,2,1\n{ends},{cell}\n{filler}");
        assert_fails(weighted(&input, "w"), ErrorKind::Malformed, Some(3), words);
        let message = weighted(&input, "w").unwrap_err().to_string();
        let condition = message.rsplit('\'').nth(1).unwrap().to_owned();
        let set =
            |options: &mut Options| (options.weight, options.r#where) = (Some("w".into()), vec![condition]);
        assert_eq!(attempt_tables(&input, &[], set).unwrap().weights(), "1-2:10");
    }
    assert_fails(weighted("source,target,w\n1,2,high\n", "w"), ErrorKind::Malformed, Some(2), "not a number");
    assert_fails(weighted("source\ttarget\tw\n1\t2\t1,500\n", "w"), ErrorKind::Ambiguous, None, "--decimal");
    assert_fails(weighted("source,target,w\n1,2,1e308\n2,1,1e308\n", "w"), ErrorKind::Limit, None, "add up");
    assert_fails(weighted("source,target,w\n1,2,1\n", "source"), ErrorKind::Options, None, "both the weight");
    assert_fails(
        weighted(&GRAPHML.replace(">1<", ">-1<"), "weight"),
        ErrorKind::Malformed,
        Some(2),
        "negative",
    );
    assert_fails(weighted(GRAPHML, "strength"), ErrorKind::Malformed, Some(2), "--weight: \"weight\"");
    assert_fails(
        weighted("*Vertices 2\n*Edges\n1 2 -1\n", "weight"),
        ErrorKind::Malformed,
        Some(3),
        "negative",
    );
}

#[test]
fn many_weights_agree_with_the_plain_sum_on_any_threads_and_under_a_cap() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    // Most edges start at a few hubs, whose bucket is sorted in parts.
    let mut draw = |edge: u32| {
        [random.random_range(0..if edge.is_multiple_of(8) { 4000 } else { 20 }), random.random_range(0..4000)]
    };
    let edges = Vec::from_iter((0..320_000).map(&mut draw));
    let weights = Vec::from_iter(edges.iter().map(|_| f64::from(random.random_range(0..400)) / 8.0));
    let mut text = String::new();
    edges.iter().zip(&weights).for_each(|([u, v], weight)| writeln!(text, "{u},{v},{weight}").unwrap());
    let found = convert_every_way_with(&text, &[], |options| options.weight = Some("3".into()));
    let adjacency = Adjacency::from_weighted_edges(4000, &edges, &weights).unwrap();
    let expected = Network::new(NodeNames::Integers((0..4000).collect()), adjacency).to_graph().unwrap();
    assert!(found.graph.as_bytes() == expected.as_bytes());
}
