use acm_convert::ErrorKind;

use crate::common::{assert_fails, assert_malformed, attempt, attempt_nodes, read};

#[test]
fn every_dialect_gives_the_same_network() {
    let files = [
        r#"{"directed": false, "graph": {"nodes": 3}, "nodes": [{"age": 30, "id": "a"}, {"age": 41.5, "id": "b"}, {"age": NaN, "id": "c"}],
            "edges": [{"weight": -Infinity, "source": "a", "target": "b"}, {"weight": -2, "source": "b", "target": "c"}]}"#,
        r#"{"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}], "nodes": [{"id": "a", "age": 30}, {"id": "b", "age": 41.5}, {"id": "c"}]}"#,
        r#"{"nodes": [{"name": "a", "age": 30}, {"name": "b", "age": 41.5}, {"name": "c", "age": null}], "links": [["a", "b"], ["b", "c"]]}"#,
        r#"{"nodes": [{"id": "a", "age": 30, "vx": 0.1, "x": 5}, {"id": "b", "age": 41.5}, {"id": "c"}],
            "links": [{"source": {"id": "a"}, "target": {"id": "b"}}, {"source": {"id": "b"}, "target": {"id": "c"}}]}"#,
        r#"{"data": {}, "elements": {"nodes": [{"data": {"id": "a", "age": 30}, "position": {"x": 1}}, {"data": {"id": "b", "age": 41.5}}, {"data": {"id": "c"}}],
            "edges": [{"data": {"id": "e", "source": "a", "target": "b"}}, {"data": {"source": "b", "target": "c"}}]}}"#,
        r#"[{"data": {"id": "a", "age": 30}}, {"data": {"source": "a", "target": "b"}}, {"data": {"id": "b", "age": 41.5}},
            {"data": {"id": "c"}}, {"data": {"source": "b", "target": "c"}}]"#,
        r#"{"nodes": [{"key": "a", "attributes": {"age": 30}}, {"key": "b", "attributes": {"age": 41.5}}, {"key": "c"}],
            "edges": [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]}"#,
        r#"{"graph": {"nodes": {"a": {"metadata": {"age": 30}}, "b": {"metadata": {"age": 41.5}}, "c": {}},
            "edges": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]}}"#,
        r#"{"nodes": [{"id": "a", "age": 30}, {"id": "b", "age": 41.5}, {"id": "c"}], "adjacency": [[{"id": "b"}], [{"id": "c"}], []]}"#,
    ];
    let expected = attempt_nodes("a b\nb c\n", "id,age\na,30\nb,41.5\nc,\n").unwrap().graph;
    for file in files {
        assert!(read(file).graph.as_bytes() == expected.as_bytes(), "{file}\n{}", read(file).summary);
    }
}

#[test]
fn values_keep_their_types() {
    let nodes = r#"[{"id": 1, "in": true, "likes": ["tea", "NaN -I"], "home": {"city": "Ely"}, "at": [0.5, 1], "v": "1.1"},
        {"id": 2, "in": false, "likes": [], "home": {"city": "Ely"}, "at": [1, 2], "v": "1.10"}]"#;
    let found = attempt_nodes("1 2\n", nodes).unwrap();
    assert_eq!(found.attributes(), ["NaN -I", "home.city", "in", "tea", "v"]);
    assert_eq!((found.values("in"), found.values("v")), ("+|-".into(), "1.1|1.10".into()));
    assert_eq!(
        read(r#"{"nodes": [{"id": [0, 1]}], "links": [{"source": [0, 1], "target": [0, 2]}]}"#).edges(),
        "(0, 1)-(0, 2)"
    );
}

#[test]
fn faults_are_named() {
    assert_malformed("{\"nodes\": [{\"id\": 1}],\n\"links\": [{\"source\": 1}]}", 2, "this link has no");
    assert_malformed("{\"nodes\": [{\"id\": 1}],\n\"links\": [{\"sou", 2, "cut short");
    assert_malformed("{\"nodes\": [{\"id\": Nope}]}", 1, "JSON must be");
    assert_malformed(format!("{{\"nodes\": [{{\"id\": {}", "[".repeat(9999)), 1, "recursion limit");
    assert_fails(
        attempt(r#"{"nodes": [{"id": 1}, {"x": 2}]}"#),
        ErrorKind::Malformed,
        None,
        "node 2 of the list",
    );
}
