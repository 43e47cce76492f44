//! CSV and GraphML. `tests/test_graphml.py` reads the latter with igraph and NetworkX.

use acm_miner::Query;
use acm_report::Format;
use quick_xml::Reader;
use quick_xml::events::Event;

use crate::fixture::{Fixture, NODES, TEAM_SIZE, TEAMS, written};

pub(crate) fn rows(text: &str) -> Vec<Vec<String>> {
    let records = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes()).into_records();
    records.map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

/// How many elements of this name a well-formed document has.
fn count_elements(xml: &str, name: &str) -> usize {
    let (mut reader, mut count) = (Reader::from_str(xml), 0);
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                assert!(tag.attributes().all(|attribute| attribute.is_ok()));
                count += usize::from(tag.name().as_ref() == name);
            }
            Event::Eof => return count,
            _ => {}
        }
    }
}

#[test]
fn the_members_sheet_lists_every_membership() {
    let fixture = Fixture::plain();
    let mut expected = vec![vec!["node".to_owned(), "community".to_owned()]];
    for (community, number) in fixture.outcome.communities.iter().zip(1..) {
        expected.extend(fixture.ids(&community.nodes).into_iter().map(|id| vec![id, format!("{number}")]));
    }
    assert_eq!(rows(&fixture.written(Format::Members)), expected);
}

#[test]
fn the_communities_sheet_has_a_row_for_each() {
    let fixture = Fixture::asked(&Query::new(["team", "age"]));
    let (rows, first) = (rows(&fixture.written(Format::Communities)), &fixture.outcome.communities[0]);
    assert_eq!(rows.len(), 1 + TEAMS as usize);
    assert_eq!(
        rows[0],
        ["community", "size", "fitness", "evidence", "outliers", "subspace", "description", "parent"]
    );
    assert_eq!([&rows[1][0], &rows[1][1]], ["1", "10"]);
    assert_eq!([rows[1][2].parse().ok(), rows[1][3].parse().ok()], [Some(first.fitness), first.evidence]);
    assert!(rows[1][5].starts_with("team|age"));
    assert_eq!(rows[1][6], fixture.report().describe(first));
}

#[test]
fn no_cell_is_a_formula() {
    let fixture = Fixture::hostile();
    let cells =
        [Format::Members, Format::Communities].map(|format| rows(&fixture.written(format))).concat().concat();
    assert!(cells.iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
    for id in ["'=cmd()|' /C calc'!A01", "say \"hi\", & 'bye'2", "two\nlines\tand\\ra tab4"] {
        assert!(cells.iter().any(|cell| cell == id), "{id}");
    }
}

#[test]
fn graphml_holds_the_whole_network_whatever_its_names() {
    let fixture = Fixture::hostile();
    let xml = fixture.written(Format::GraphMl);
    assert_eq!(count_elements(&xml, "node"), NODES as usize);
    assert_eq!(count_elements(&xml, "edge") as u64, fixture.graph.edge_count());
    assert_eq!(count_elements(&xml, "script") + count_elements(&xml, "img"), 0);
    assert!(xml.contains(r#"attr.name="community_" attr.type="boolean""#));
}

#[test]
fn a_changed_id_is_told() {
    let cautions =
        |prefix| Fixture::named(prefix, ["team", "age", "remote"]).report().cautions(Format::Members);
    assert!(cautions("@")[0].contains("such as @0 to '@0; write .parquet"));
    assert!(cautions("n").is_empty());
}

#[test]
fn graphml_avoids_the_names_that_importers_take() {
    for (names, written) in [
        (["Name", "size", "size_"], ["Name_", "size__", "size_"]),
        (["team", "Team", " r"], ["team", "Team_", " r_"]),
    ] {
        let fixture = Fixture::named("n", names);
        let xml = fixture.written(Format::GraphMl);
        for (index, name) in written.iter().enumerate() {
            assert!(xml.contains(&format!(r#"<key id="a{index}" for="node" attr.name="{name}""#)), "{name}");
        }
        assert!(fixture.report().cautions(Format::GraphMl)[0].contains(written[1]));
        assert_eq!(xml.matches(r#"<data key="a2">false</data>"#).count() as u32, NODES - TEAM_SIZE);
    }
}

#[test]
fn graphml_has_the_weights_in_their_own_unit() {
    let xml = Fixture::weighted().written(Format::GraphMl);
    assert!(xml.contains(r#"<edge source="3" target="4"><data key="weight">3.5</data></edge>"#));
    assert!(!Fixture::plain().written(Format::GraphMl).contains("weight"));
}

#[test]
fn graphml_can_keep_to_the_members() {
    let xml = written(Fixture::asked(&Query::new(["remote"])).report().members_only(true), Format::GraphMl);
    assert_eq!(count_elements(&xml, "node") as u32, TEAM_SIZE);
    assert_eq!(count_elements(&xml, "edge") as u32, TEAM_SIZE * (TEAM_SIZE - 1) / 2);
}
