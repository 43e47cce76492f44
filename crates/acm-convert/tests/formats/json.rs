use acm_convert::ErrorKind;

use crate::common::{assert_fails, attempt, attempt_nodes};

const EDGES: &str = "1 2\n2 3\n";

#[test]
fn each_tag_is_a_binary_attribute() {
    let json = r#" {"1": ["R&B", "a, \"b\"", "R&B", 7], "2": ["\u674e", " R&B", null, ""], "3": [], "4": null, "5": 7}"#;
    let found = attempt_nodes(EDGES, json).unwrap();
    assert_eq!((found.ids(), found.attributes()), ("1|2|3|4|5".into(), vec!["7", "R&B", "a, \"b\"", "李"]));
    assert_eq!((found.values("R&B"), found.values("7")), ("+|+|-|-|-".into(), "+|-|-|-|+".into()));
}

#[test]
fn thousands_of_sparse_tags_stay_small() {
    let nodes = Vec::from_iter((1..=5000).map(|id| format!("\"{id}\": [{}, {}]", id, id % 5000 + 1)));
    let graph = attempt_nodes(EDGES, format!("{{{}}}", nodes.join(","))).unwrap().graph;
    assert_eq!(graph.attributes().len(), 5000);
    assert!(graph.as_bytes().len() < 5000 * 5000 / 8 / 5);
}

#[test]
fn other_shapes_are_explained() {
    let cases = [
        ("{\"1\": [\"a\"],\n\"2\": {\"age\": 3}}", 2, "expected a list of tags"),
        ("{\"1\": [[\"a\"]]}", 1, "as a tag"),
        ("{\"1\": [0.5]}", 1, "as a tag"),
        ("// tags\n{\"1\": []}", 1, "JSON must give"),
        ("{\"1\": []}\n{\"2\": []}", 2, "trailing characters"),
        ("{\"1\": [],\n\n\"2\": [\"a", 3, "cut short"),
    ];
    for (json, line, words) in cases {
        assert_fails(attempt_nodes(EDGES, json), ErrorKind::Malformed, Some(line), words);
    }
    assert_fails(attempt("{\"1\": []}"), ErrorKind::Options, None, "--nodes");
}
