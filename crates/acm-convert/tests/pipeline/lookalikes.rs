//! Text that splits into rows like an edge list, but means something else.

use std::fs;

use acm_convert::{ErrorKind, Format, Input};

use crate::common::{assert_fails, attempt, read};
use crate::{attempt_tables, tables};

#[test]
fn the_sides_of_a_bipartite_konect_network_stay_apart() {
    let found = read(format!("% bip unweighted\n% 4 2 3\n{}", "1 1\n1 2\n2 2\n2 3\n".repeat(3)));
    assert_eq!((found.edges(), found.summary.loops), ("1-r1 1-r2 2-r2 2-r3".into(), 0));
    found.assert_notes("bipartite");
    assert_eq!(read("% bip and bop are the two who made this\n1 2\n").edges(), "1-2");
}

#[test]
fn konect_rows_of_any_length_are_single_edges() {
    assert_eq!(read("% asym positive\n1 2\n2 3 4\n3 1 1 1234567\n").edges(), "1-2 1-3 2-3");
}

#[test]
fn a_konect_attribute_has_a_line_for_each_node() {
    let edges = "% sym unweighted\n1 2\n2 3\n3 4\n";
    assert_eq!(tables(edges, &["1\n2\n\n2\n"]).values("column1"), "1|2||2");
    assert_eq!(tables(edges, &["id\n4\n5\n"]).ids(), "1|2|3|4|5");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ent.blogs.blog.side");
    fs::write(&path, "left\nright\n\"left\"\nright\n\n").unwrap();
    let found = attempt_tables(edges, &[], |options| options.nodes.push(Input::Path(path))).unwrap();
    assert_eq!(found.values("side"), "left|right|left|right");
}

#[test]
fn other_graph_formats_are_refused_by_name() {
    let files = [
        ("DIMACS", "c a comment\np edge 3 2\ne 1 2\ne 2 3\n"),
        ("DOT", "digraph {\n a -> b\n b -> c\n}\n"),
        ("DOT", "// made up\ngraph G\n{\n a -- b;\n}\n"),
        ("GDF", "nodedef>name VARCHAR,label VARCHAR\na,A\nedgedef>node1 VARCHAR,node2 VARCHAR\na,a\n"),
        ("UCINET", "DL n=3\nformat=edgelist1\ndata:\n1 2\n"),
        ("LEDA", "LEDA.GRAPH\nstring\nint\n-1\n"),
    ];
    files.into_iter().for_each(|(name, file)| assert_fails(attempt(file), ErrorKind::Malformed, None, name));
    assert_eq!(read("graph tree {'weight': 2}\ntree leaf {'weight': 1}\n").edges(), "graph-tree leaf-tree");
    let forced = attempt_tables("p edge 3 2\n", &[], |options| options.input_format = Some(Format::EdgeList));
    assert_eq!(forced.unwrap().edges(), "edge-p");
}

#[test]
fn an_arrow_is_no_node() {
    assert_eq!(read("a -> b\nb -> c\nc -- d\n").edges(), "a-b b-c c-d");
}

#[test]
fn ends_in_other_columns_are_pointed_out() {
    let dated = attempt("a likes b 2020\nb likes c 2021\nc knows a 2020\n");
    assert_fails(dated, ErrorKind::Ambiguous, None, "--source 1 --target 3");
    read("31220 1 2\n31240 2 3\n31260 3 1\n").assert_notes("--source 2 --target 3");
    for weighted in ["1 5 1\n1 6 1\n1 7 2\n", "1 2 3\n2 3 1\n3 1 2\n", "ann jazz 5\nbo folk 5\n"] {
        assert_eq!(read(weighted).summary.warnings, [""; 0], "{weighted}");
    }
}

#[test]
fn a_first_row_of_counts_is_pointed_out() {
    for counts in ["5 3", "5 5 3"] {
        let text = format!("{counts}\n1 2\n2 4\n2 5\n");
        read(&text).assert_notes("--edge-header yes");
        let skipped = attempt_tables(&text, &[], |options| options.edge_header = Some(true)).unwrap();
        assert_eq!(skipped.edges(), "1-2 2-4 2-5");
    }
    assert_eq!(read("4 3\n1 2\n2 4\n2 5\n").summary.warnings, [""; 0]);
}
