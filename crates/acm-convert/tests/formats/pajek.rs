use acm_graph::Kind;

use crate::common::{assert_malformed, attempt_nodes, read};

#[test]
fn every_kind_of_section() {
    let sections = [
        "*Edges\n1 2\n2 3 0.5 c Blue l \"a b\"",
        "*arcs :1 \"likes\"\n2 1\n*ARCS 1\n2: 3 2 1 [1-5]\n*Edges",
        "*Edgeslist\n2 1 3\n4",
        "*Arcslist\n% c\n1 2\n\n3 -2",
        "*Matrix\n0 1 0 0\n0 0\n-2.5 0\n0 0 0 0\n0 0 0 0",
    ];
    for section in sections {
        let found = read(format!("A title\n*Network x\n*Vertices 4\n{section}"));
        assert_eq!((found.ids(), found.edges()), ("1|2|3|4".into(), "1-2 2-3".into()), "{section}");
    }
}

#[test]
fn vertices_have_labels_and_attributes_but_no_drawing() {
    let found = read(
        "*Vertices 5\n3 \"the \"Boss\"\" 0.1 0.2 0.5 box ic Red team \"a b\" age 1.5\n\
         1 Ann 0.0 0.0 ellipse team \"a b\" x_fact 2 age 7 [1-3, 5]\n2 \"\" team c\n4\n*Edges\n1 2\n",
    );
    assert_eq!((found.labels(), found.attributes()), ("Ann||the \"Boss\"||".into(), vec!["age", "team"]));
    assert_eq!((found.values("team"), found.values("age")), ("a b|c|a b||".into(), "7||1.5||".into()));
}

#[test]
fn a_two_mode_matrix_joins_the_modes() {
    for matrix in ["1 0 1\n0 1 0", "0 0 1 0 1\n0 0 0 1 0\n1 0 0 0 0\n0 1 0 0 0\n1 0 0 0 0"] {
        let found = read(format!("*Vertices 5 2\n*Matrix\n{matrix}"));
        assert_eq!((found.edges(), found.values("mode")), ("1-3 1-5 2-4".into(), "1|1|2|2|2".into()));
    }
}

#[test]
fn a_project_gives_its_first_network_with_partitions_and_vectors() {
    let found = read(
        "*Network one\n*Vertices 4\n*Edges\n1 2\n*Network two\n*Vertices 2\n1 x\n*Edges\n2 1\n\
         *Partition team.clu\n*Vertices 4\n0\n7\n7\n999999998\n*Partition other\n*Vertices 2\n1\n2\n\
         *Cluster c\n1\n*Vector \"wealth\"\n*Vertices 4\n0.5\n2\n3\n4\n",
    );
    assert_eq!((found.summary.edges_read, found.attributes()), (1, vec!["team", "wealth"]));
    assert_eq!((found.kind("team"), found.values("team")), (Some(Kind::Categorical), "0|7|7|".into()));
    assert_eq!(found.values("wealth"), "0.5|2|3|4");
    found.assert_notes("\"other\", \"two\"");
}

#[test]
fn partition_and_vector_files_are_node_attributes() {
    let values = |file, name| attempt_nodes("1 2\n2 3\n", file).unwrap().values(name);
    assert_eq!(values("*Vertices 3\n2\n2\n9\n", "partition"), "2|2|9");
    assert_eq!(values("*Vertices 3\n0.5\n2\n9\n", "vector"), "0.5|2|9");
    assert_eq!(values("*Vertices 3\n0\n2.5\n9\n", "vector"), "0|2.5|9");
}

#[test]
fn errors_name_their_line() {
    assert_malformed("*Vertices 2\n*Edges\n1 3\n", 3, "vertex 3 is not among the 2");
    assert_malformed("*Vertices 2\r0 \"a\"\r", 2, "counts from 1");
    assert_malformed("*Vertices 2\r\n*Edges\r\n1\r\n", 3, "the end of the line");
    assert_malformed("*Vertices 2\n*Edgs\n1 2\n", 2, "\"Edgs\" is not a section");
    assert_malformed("*Edges\n1 2\n*Vertices 2\n", 1, "before *Vertices");
    assert_malformed("*Vertices 2\n*Matrix\n0 1\n", 3, "only 1 of its 2 rows");
    assert_malformed("*Vertices 1\n*Matrix\n0\n0\n", 4, "more than its 1 rows");
    assert_malformed("*Vertices 2\n*Vector v\n*Vertices 2\n1\n", 4, "1 values for 2 vertices");
}

#[test]
fn any_shape_is_passed_over_and_entities_are_resolved() {
    let found =
        read("*Vertices 2\n1 \"a &#34;b&#34;\" 0 0 circle team red\n2 \"R&D\" 0 0 team red\n*Edges\n1 2\n");
    assert_eq!((found.labels(), found.values("team")), ("a \"b\"|R&D".into(), "red|red".into()));
}
