//! The styles of edge lists, and what the summary counts.

use acm_convert::{ErrorKind, Format};

use crate::common::{assert_fails, assert_malformed, attempt, read};
use crate::{attempt_tables, tables};

#[test]
fn common_styles_need_no_flags() {
    let styles = [
        "1 2\n2 3\n",
        "  1   2 \n2\t3\n",
        "# Directed graph: x.txt\n#Nodes: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "% sym unweighted\n% 2 3 3\n1 2 1 1167609600\n2 3 1 1167609700\n",
        "1 2 {'weight': 3, 'kind': 'a b'}\n2 3 {'weight': 1, 'kind': 'c'}\n",
        "1 2 0,5\n2 3 1,5\n",
        "1,2\n2,3,0.5\n",
        "Source,Target,Type\n1,2,Directed\n2,3,Directed\n",
        "weight,TO,From\n9,2,1\n9,3,2\n",
        "Id,start_time,end_time,:START_ID,:END_ID\n7,0,5,1,2\n8,0,5,2,3\n",
        "#source,target\n1,2\n2,3\n",
        "# weight,source,target\n9,1,2\n9,2,3\n",
        "who knows\n1 2\n2 3\n",
        "A small friendship network\n1 2\n2 3\n",
        "time,user_a,user_b\n9,1,2\n9,2,3\n",
        "1.000000000000000000e+00 2.000000000000000000e+00\n2.000000000000000000e+00 3.000000000000000000e+00\n",
    ];
    for style in styles {
        assert_eq!(
            attempt(style).unwrap_or_else(|error| panic!("{style}{error}")).edges(),
            "1-2 2-3",
            "{style}"
        );
    }
}

#[test]
fn a_header_above_text_ids_is_told_from_an_edge() {
    for header in ["from,to", "node1,node2", "GeneA,GeneB", "person,friend", "a,b,weight"] {
        let weight = if header.ends_with("weight") { ",1" } else { "" };
        assert_eq!(read(format!("{header}\nx,y{weight}\ny,z{weight}\n")).edges(), "x-y y-z", "{header}");
    }
    assert_eq!(read("a,b\nc,d\n").edges(), "a-b c-d");
    assert_eq!(read("user1,user2\nuser3,user4\n").edges(), "user1-user2 user3-user4");
    assert_eq!(read("head,tail\ntail,fur\nhead,ear\n").ids(), "ear|fur|head|tail");
    assert_eq!(tables("wer,wen\nx,y\n", &["id\nx\ny\n"]).edges(), "x-y");
}

#[test]
fn flags_settle_headers_and_columns() {
    let edges = |text, set| attempt_tables(text, &[], set).unwrap().edges();
    let cases: [(_, fn(&mut acm_convert::Options), _); 4] = [
        ("from,to\nx,y\n", |options| options.edge_header = Some(false), "from-to x-y"),
        ("a,b\nx,y\n", |options| options.edge_header = Some(true), "x-y"),
        (
            "a,b,c\nx,y,z\n",
            |options| (options.source, options.target) = (Some("C".into()), Some("a".into())),
            "x-z",
        ),
        ("x\tlikes\ty\n", |options| options.target = Some("3".into()), "x-y"),
    ];
    cases.into_iter().for_each(|(text, set, expected)| assert_eq!(edges(text, set), expected));
    let outcome =
        attempt_tables("source,target\n1,2\n", &[], |options| options.source = Some("sorce".into()));
    assert_fails(outcome, ErrorKind::Options, None, "did you mean \"source\"");
}

#[test]
fn a_third_column_is_said_to_be_ignored() {
    read("source,target,weight\n1,2,0.5\n").assert_notes("1 further column ignored (\"weight\")");
    read("1 2 1167609600\n").assert_notes("1 further column ignored");
    read("buyer,item,price\n1,2,3\n").assert_notes("--source and --target choose others");
}

#[test]
fn the_summary_accounts_for_every_edge() {
    let summary = tables("1,2\n2,1\n1,2\n1,2\n2,3\n4,4\n", &["id\n1\n2\n4\n5\n"]).summary;
    let edges =
        [summary.edges_read, summary.edges, summary.reciprocal_edges, summary.repeated_edges, summary.loops];
    assert_eq!(edges, [6, 2, 1, 2, 1]);
    assert_eq!([summary.nodes, summary.isolated_nodes, summary.unlisted_nodes], [5, 2, 1]);
    assert!(summary.to_string().contains("2 (6 read; 1 reciprocal and 2 repeated merged, 1 loop dropped)"));
}

#[test]
fn a_row_without_both_ends_is_never_passed_over_in_silence() {
    assert_malformed("1 2\n1 3\n4\n", 3, "lacks an end");
    let read = read("source,target\n1,2\n3,\n,4\n");
    assert_eq!(read.ids(), "1|2");
    read.assert_notes("2 rows with an empty end skipped, first on line 3");
}

#[test]
fn adjacency_lists_and_matrices_are_recognised() {
    let list = read("a;b\nb;c;d\ne\n");
    assert_eq!((list.ids(), list.edges()), ("a|b|c|d|e".into(), "a-b b-c b-d".into()));
    let forced =
        attempt_tables("1 2 3\n2 3 4\n", &[], |options| options.input_format = Some(Format::AdjacencyList));
    assert_eq!(forced.unwrap().edges(), "1-2 1-3 2-3 2-4");
    let matrix = read(",a,b,c\na,0,2.5,0.0\nb,1,0,\nc,0,0,0\n");
    assert_eq!((matrix.ids(), matrix.edges()), ("a|b|c".into(), "a-b".into()));
    assert_eq!(read("0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n").edges(), "1-2 2-3 3-4");
}

#[test]
fn swapped_files_are_noticed() {
    let outcome = attempt_tables("id,age,dorm\n1,20,3\n2,21,3\n", &["source,target\n1,2\n"], |_| {});
    assert_fails(outcome, ErrorKind::Ambiguous, None, "looks like a node table");
}

#[test]
fn nodes_without_any_edges_are_a_graph_but_nothing_at_all_is_not() {
    let read = tables("source,target\n", &["id,age\n1,20\n"]);
    assert_eq!((read.graph.node_count(), read.graph.edge_count()), (1, 0));
    for nothing in ["", "\n\n", "# only this\n", "source,target\n"] {
        assert_fails(attempt(nothing), ErrorKind::Malformed, None, "no edges");
    }
}
