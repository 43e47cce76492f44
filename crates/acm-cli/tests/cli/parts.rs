//! Parts, no question and clusterings, on towns whose clubs are planted.

use std::collections::BTreeSet;
use std::ops::Range;

use serde_json::Value;

use crate::common::Sandbox;

const TOWNS: u64 = 6;
const TOWN: u64 = 48;
const CLUB: u64 = 12;
const NODES: u64 = TOWNS * TOWN;

/// A club is a clique, each member has friends in the town's other clubs, and one road leads to the next town.
fn towns() -> Sandbox {
    let clubs = (0..NODES).flat_map(|u| (u / CLUB * CLUB..u).map(move |v| (u, v)));
    let friends = (0..NODES).flat_map(|u| [12, 13, 25].map(|step| (u, u / TOWN * TOWN + (u + step) % TOWN)));
    let roads = (0..TOWNS).map(|town| (town * TOWN, (town * TOWN + TOWN + 1) % NODES));
    let edges: String = clubs.chain(friends).chain(roads).map(|(u, v)| format!("{u},{v}\n")).collect();
    let nodes: String = (0..NODES).map(|u| format!("{u},town {},club {}\n", u / TOWN, u / CLUB)).collect();
    let sandbox = Sandbox::new();
    sandbox.write("edges.csv", format!("source,target\n{edges}"));
    sandbox.write("nodes.csv", format!("id,town,club\n{nodes}"));
    sandbox.run("acm-convert edges.csv --nodes nodes.csv -o towns.acm").expect(0);
    sandbox
}

fn mine(sandbox: &Sandbox, arguments: &str) -> Vec<Value> {
    let result = sandbox.run(&format!("acm mine {arguments} --format json")).expect(0).json();
    result["communities"].as_array().unwrap().clone()
}

fn members(community: &Value) -> Vec<u64> {
    community["nodes"].as_array().unwrap().iter().map(|id| id.as_str().unwrap().parse().unwrap()).collect()
}

fn groups<'a>(communities: impl IntoIterator<Item = &'a Value>) -> BTreeSet<Vec<u64>> {
    communities.into_iter().map(members).collect()
}

fn blocks(nodes: Range<u64>, size: u64) -> BTreeSet<Vec<u64>> {
    nodes.step_by(size as usize).map(|start| (start..start + size).collect()).collect()
}

#[test]
fn clubs_are_the_parts_of_their_towns_unless_the_depth_is_one() {
    let sandbox = towns();
    let all = mine(&sandbox, "towns.acm -c town");
    let top_level = || all.iter().filter(|one| one["parent"].is_null());
    assert_eq!(groups(top_level()), blocks(0..NODES, TOWN));
    for town in top_level() {
        let start = members(town)[0];
        let parts = || all.iter().filter(|one| one["parent"] == town["community"]);
        assert_eq!(groups(parts()), blocks(start..start + TOWN, CLUB));
        assert!(parts().all(|part| part["subspace"][0] == "town" && part["subspace"][1] == "club"));
    }
    assert_eq!(groups(&mine(&sandbox, "towns.acm -c town --depth 1")), blocks(0..NODES, TOWN));
}

#[test]
fn the_table_and_the_sheet_show_whose_part_each_is() {
    let sandbox = towns();
    let run = |options| sandbox.run(&format!("acm mine towns.acm -c town --top 1 {options}")).expect(0);
    let table = run("").prints("6 communities share town; 1 is shown").stdout;
    assert_eq!(table.lines().filter(|line| line.starts_with("  ") && line.contains("+ club")).count(), 4);
    let sheet = run("--format communities").says("1 of 6 communities and 4 parts").stdout;
    let parents: Vec<_> = sheet.lines().map(|line| line.rsplit(',').next().unwrap()).collect();
    assert_eq!(parents, ["parent", "", "1", "1", "1", "1"]);
}

#[test]
fn a_node_or_a_value_leads_to_its_town_and_clubs() {
    let sandbox = towns();
    let around: Vec<_> = mine(&sandbox, "towns.acm -c town --around 61").iter().map(members).collect();
    assert_eq!(around, [Vec::from_iter(48..96), Vec::from_iter(60..72)]);
    assert_eq!(groups(&mine(&sandbox, "towns.acm -c 'town=town 1' --depth 1")), blocks(48..96, TOWN));
}

#[test]
fn without_a_question_every_club_is_found_with_its_name() {
    let all = mine(&towns(), "towns.acm");
    let clubs = all.iter().filter(|one| one["subspace"].as_array().unwrap().contains(&"club".into()));
    assert_eq!(groups(clubs), blocks(0..NODES, CLUB));
}

#[test]
fn without_attributes_communities_share_nothing() {
    let sandbox = Sandbox::cliques("", "club");
    let all = mine(&sandbox, "edges.csv");
    assert_eq!(groups(&all), blocks(0..64, 8));
    assert!(all.iter().all(|one| one["subspace"].as_array().unwrap().is_empty()));
    sandbox.run("acm mine edges.csv").expect(0).prints("8 communities (robust").prints("(nothing)");
}

#[test]
fn a_clustering_has_exactly_so_many_groups_and_parts_only_on_request() {
    let sandbox = towns();
    assert_eq!(groups(&mine(&sandbox, "towns.acm --communities 6")), blocks(0..NODES, TOWN));
    assert!(mine(&sandbox, "towns.acm --communities 6 --depth 2").iter().any(|one| !one["parent"].is_null()));
    let five = mine(&sandbox, "towns.acm --communities 5");
    let mut covered: Vec<u64> = five.iter().flat_map(members).collect();
    covered.sort_unstable();
    assert_eq!((five.len(), covered), (5, (0..NODES).collect()));
}
