//! `acm evaluate`.

use serde_json::json;

use crate::common::Sandbox;

/// Two planted communities, and a result that finds the one sharing `x` and something false.
fn example() -> Sandbox {
    let sandbox = Sandbox::new();
    let planted =
        json!([{"nodes": [1, 2], "subspace": ["x", "y", "z"]}, {"nodes": [3, 4], "subspace": ["y"]}]);
    sandbox.write("truth.json", json!({"communities": planted}).to_string());
    let found = json!([{"nodes": ["2", "1"], "subspace": ["x"]}, {"nodes": ["8", "9"], "subspace": ["x"]}]);
    sandbox.write("result.json", json!({"concerned": ["x"], "communities": found}).to_string());
    sandbox
}

#[test]
fn the_scores_come_as_a_table_or_json() {
    let sandbox = example();
    sandbox.run("acm evaluate result.json --truth truth.json").expect(0).prints("precision    0.5000");
    let expected =
        json!({"concerned": ["x"], "planted": 1, "found": 2, "q": 1.0, "precision": 0.5, "subspace_f1": 0.5});
    assert_eq!(sandbox.run("acm evaluate result.json --truth truth.json --format json").json(), expected);
}

#[test]
fn the_concerned_attributes_can_be_replaced() {
    let sandbox = example();
    let run =
        |names| sandbox.run(&format!("acm evaluate result.json --truth truth.json -c {names}")).expect(0);
    run("''").prints("planted      2").prints("Q            0.5000");
    run("x,w").says("no community of truth.json shares x and w").prints("Q            undefined");
}

#[test]
fn parts_count_only_on_request() {
    let sandbox = example();
    let found = json!([{"nodes": [1, 2, 3, 4], "parent": null}, {"nodes": [1, 2], "parent": 1}]);
    sandbox.write("result.json", json!({"communities": found}).to_string());
    sandbox.run("acm evaluate result.json --truth truth.json").prints("found        1");
    sandbox.run("acm evaluate result.json --truth truth.json --parts").prints("found        2");
}

#[test]
fn a_wrong_file_is_explained_and_no_input_is_overwritten() {
    let sandbox = example();
    sandbox.write("table.txt", "12 communities");
    sandbox
        .run("acm evaluate table.txt --truth truth.json")
        .expect(1)
        .says("table.txt")
        .says("expected JSON");
    sandbox.run("acm evaluate result.json --truth absent.json").expect(1).says("absent.json");
    sandbox.run("acm evaluate result.json --truth truth.json -o truth.json").expect(2).says("is an input");
}

#[test]
#[cfg(unix)]
fn a_mined_benchmark_is_scored_from_a_pipe() {
    let script = "acm generate -o b.acm
        acm mine b.acm --concerned a0,a1 --format json | acm evaluate - --truth b.truth.json --format json";
    let score = Sandbox::new().shell(script).expect(0).json();
    for name in ["q", "precision", "subspace_f1"] {
        assert!(score[name].as_f64().unwrap() > 0.95, "{score}");
    }
}
