use acm_convert::ErrorKind;

use crate::common::{assert_fails, assert_malformed, attempt_nodes, read};

fn file(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% a comment\n\n{body}")
}

#[test]
fn every_layout_field_and_symmetry() {
    let files = [
        file("coordinate pattern symmetric", "4 4 2\n2 1\n3 2\n"),
        file("Coordinate Integer General", " 4  4  3\n1\t2 1\n\n2 1 1\n2 3 -4"),
        file("coordinate real skew-symmetric", "4 4 2\n2 1 .5\n3 2 1.D-3\n"),
        file("coordinate complex hermitian", "4 4 3\n2 1 0 1\n3 2 1 0\n4 1 0 0\n"),
        file("coordinate pattern general", "4 4 2\n2 1\n3 2\n").replace(' ', "\u{a0}"),
        file("array integer general", "4 4\n0\n1\n0\n0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n"),
        file("array real symmetric", "4 4\n0 1 0 0\n0 1 0\n0 0\n0\n"),
        file("array real skew-symmetric", "4 4\n1 0 0\n1 0\n0\n"),
        "%MatrixMarket matrix coordinate pattern symmetric \n4 4 2\n2 1\n3 2\n".into(),
    ];
    for file in files {
        let found = read(&file);
        assert_eq!((found.ids(), found.edges()), ("1|2|3|4".into(), "1-2 2-3".into()), "{file}");
    }
}

#[test]
fn stored_zeros_and_weights_are_noted() {
    let found = read(file("coordinate real general", "3 3 3\n1 2 0.0\n2 3 2.5\n3 3 1\n"));
    assert_eq!((found.edges(), found.summary.loops), ("2-3".into(), 1));
    found.assert_notes("and so no edges: 1");
    found.assert_notes("\"weight\"");
}

#[test]
fn attributes_are_zero_where_nothing_is_stored() {
    let matrices = [
        file("coordinate real general", "3 2 5\n3 1 1\n1 1 0.5\n1 1 0.5\n2 1 0\n2 2 0.25\n"),
        file("array real general", "3 2\n1\n0\n1\n0\n0.25\n0\n"),
    ];
    for matrix in matrices {
        let found = attempt_nodes("1 2\n2 3\n", matrix).unwrap();
        assert_eq!((found.values("column1"), found.values("column2")), ("+|-|+".into(), "0|0.25|0".into()));
    }
}

#[test]
fn rows_count_from_0_if_the_edges_do() {
    let beside = |edges| attempt_nodes(edges, file("array real general", "3 1\n0.5\n1.5\n2.5\n")).unwrap();
    let found = beside("0 1\n1 2\n");
    assert_eq!((found.ids(), found.values("column1")), ("0|1|2".into(), "0.5|1.5|2.5".into()));
    found.assert_notes("its first row is node 0");
    assert_eq!(beside("0 3\n").values("column1"), "|0.5|1.5|2.5");
    beside("1 2\n").assert_notes("its first row is taken for node 1");
}

#[test]
fn symmetric_attributes_are_mirrored() {
    let found = attempt_nodes("1 2\n", file("coordinate real skew-symmetric", "2 2 1\n2 1 0.5\n")).unwrap();
    assert_eq!((found.values("column1"), found.values("column2")), ("0|0.5".into(), "-0.5|0".into()));
}

#[test]
fn errors_name_their_line() {
    let pattern = |body| file("coordinate pattern general", body);
    assert_malformed(pattern("3 3 2\n1 2\n"), 5, "only 1 of the 2 entries");
    assert_malformed(pattern("3 3 1\n1 2\n2 3\n"), 6, "more entries than the 1");
    assert_malformed(pattern("3 3 1\n0 2\n"), 5, "counts from 1");
    assert_malformed(pattern("3 3 1\n1 4\n"), 5, "column 4 is not among the 3");
    assert_malformed(pattern("3 3 1\n1 x\n"), 5, "found \"x\"");
    assert_malformed(pattern("3 3\n"), 4, "the number of entries");
    assert_malformed(pattern("3 2 0\n"), 4, "--nodes");
    assert_malformed(file("coordinate real general", "3 3 1\n1 2\n"), 5, "expected a value");
    assert_malformed(file("array real general", "2 2\n1\n0\n1\n"), 7, "only 3 of the 4");
    assert_malformed(file("coordinate real lower", "3 3 0\n"), 1, "\"lower\" in place of general or");
    let surplus = attempt_nodes("1 2\n", pattern("2 1 1\n2 1 5\n"));
    assert_fails(surplus, ErrorKind::Malformed, Some(5), "\"5\" follows a whole entry");
}

#[test]
fn repeated_entries_add_up() {
    let found =
        attempt_nodes("1 2\n", file("coordinate real general", "2 1 3\n2 1 3\n1 1 0.5\n2 1 4\n")).unwrap();
    assert_eq!(found.values("column1"), "0.5|7");
    assert_eq!(read(file("coordinate real general", "3 3 3\n1 2 3\n2 3 -1\n1 2 -3\n")).edges(), "2-3");
}
