use std::fs;

use serde_json::json;

use crate::common::Sandbox;

#[test]
fn it_describes_the_graph_and_each_kind_of_attribute() {
    let sandbox = Sandbox::new();
    sandbox.write("edges.csv", "source,target\na,b\nb,c\n");
    sandbox.write("nodes.csv", "id,age,town,runs\na,1.5,Oslo,yes\nb,,Oslo,no\nc,7,Rome,no\nd,3,,no\n");
    sandbox.run("acm-convert edges.csv --nodes nodes.csv -o g.acm").expect(0);
    sandbox.run("acm info g.acm").expect(0).prints("1.5 to 7").prints("2 categories: Oslo (50%), Rome (25%)");

    let info = sandbox.run("acm info g.acm --verify --format json").json();
    assert_eq!(["nodes", "edges", "max_degree", "isolated_nodes"].map(|field| &info[field]), [4, 2, 2, 1]);
    let towns = json!([{"label": "Oslo", "nodes": 2}, {"label": "Rome", "nodes": 1}]);
    let expected = json!([
        {"name": "age", "kind": "numerical", "present": 3, "min": 1.5, "max": 7.0, "scaling": "linear"},
        {"name": "town", "kind": "categorical", "present": 3, "categories": 2, "commonest": towns},
        {"name": "runs", "kind": "binary", "present": 1},
    ]);
    assert_eq!(info["attributes"], expected);
}

#[test]
fn only_verify_and_mining_read_the_body() {
    let sandbox = Sandbox::company();
    let mut bytes = fs::read(sandbox.path("company.acm")).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    sandbox.write("company.acm", bytes);
    sandbox.run("acm info company.acm").expect(0).prints("480");
    for line in ["acm info company.acm --verify", "acm mine company.acm -c office", "acm suggest company.acm"]
    {
        assert_eq!(sandbox.run(line).expect(1).says("company.acm: damaged").stdout, "");
    }
}

#[test]
fn a_missing_or_truncated_file_is_named() {
    let sandbox = Sandbox::company();
    sandbox.write("cut.acm", &fs::read(sandbox.path("company.acm")).unwrap()[..1000]);
    sandbox.run("acm info cut.acm").expect(1).says("cut.acm: truncated");
    sandbox.run("acm info nowhere.acm").expect(1).says("nowhere.acm");
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    let sandbox = Sandbox::company();
    sandbox.run("acm info company.acm -o info.csv").expect(2).says("only a table or JSON");
    assert!(!sandbox.path("info.csv").exists());
    sandbox.run("acm info company.acm -o info.csv --format JSON").expect(0);
    assert!(sandbox.read("info.csv").starts_with('{'));
}

#[test]
fn weights_are_shown_in_the_unit_of_the_input() {
    let sandbox = Sandbox::new();
    sandbox.shell("printf 'a,b,2\\nb,c,7\\nb,a,1\\n' | acm-convert - --weight 3 -o g.acm").expect(0);
    sandbox.run("acm info g.acm --verify").expect(0).prints("weights     3 to 7, mean 5").prints("version 2");
    sandbox.run("acm info g.acm --format json").expect(0).prints("\"mean\": 5.0");
}
