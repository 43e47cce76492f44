//! The data in the HTML page. `page/tests` runs the page itself in a browser.

use acm_report::Format;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::fixture::{Fixture, written};

fn embedded(page: &str, id: &str) -> Vec<Value> {
    let (_, element) = page.split_once(&format!(r#"<script id="{id}""#)).unwrap();
    let (text, _) = element.split_once('>').unwrap().1.split_once("</script>").unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn hostile_names_add_no_markup() {
    let page = written(Fixture::hostile().report().title("</title><script>"), Format::Html);
    assert_eq!(page.matches('<').count(), Fixture::plain().written(Format::Html).matches('<').count());
}

#[test]
fn the_drawing_has_exactly_the_edges_at_the_members() {
    let fixture = Fixture::plain();
    let lines = embedded(&fixture.written(Format::Html), "details");
    assert_eq!(lines.len(), 2 * fixture.outcome.communities.len());
    let index = fixture.community_of(0);
    let (names, detail) = (&lines[2 * index], &lines[2 * index + 1]);
    assert_eq!([&detail["innerEdges"], &detail["boundaryEdges"]], [45, 2]);

    let drawing = &detail["drawing"];
    let node = |place: &Value| fixture.graph.find_node(names["ids"][place.as_u64()? as usize].as_str()?);
    let nodes: Vec<u32> =
        drawing["nodes"].as_array().unwrap().iter().map(|place| node(place).unwrap()).collect();
    assert_eq!((nodes.len(), &drawing["members"]), (12, &json!(10)));
    let bits = BASE64_STANDARD.decode(drawing["links"].as_str().unwrap()).unwrap();
    let pairs = (0..12).flat_map(|later| (0..later.min(10)).map(move |earlier| (later, earlier)));
    for (bit, (a, b)) in pairs.enumerate() {
        assert_eq!(
            bits[bit / 8] >> (bit % 8) & 1 == 1,
            fixture.graph.neighbors(nodes[a]).contains(&nodes[b])
        );
    }
}

#[test]
fn distributions_count_the_members_and_the_network() {
    let fixture = Fixture::plain();
    let lines = embedded(&fixture.written(Format::Html), "details");
    let team = &lines[2 * fixture.community_of(0) + 1]["distributions"][0];
    assert_eq!(team["bars"], json!([["T0", 10, 10], ["(others)", 0, 109]]));
}

#[test]
fn the_most_central_member_has_the_most_weight_inside() {
    let fixture = Fixture::weighted();
    let (lines, index) = (embedded(&fixture.written(Format::Html), "details"), fixture.community_of(15));
    assert_eq!([&lines[2 * index]["ids"][0], &lines[2 * index + 1]["weights"][0]], ["19", "148"]);
}
