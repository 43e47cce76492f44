//! Parts, `top` and communities that share nothing, in each format.

use std::io::{self, ErrorKind};

use acm_report::Format;
use acm_report::overview::{Circle, Overview};
use serde_json::{Value, json};

use crate::exports::rows;
use crate::fixture::{Fixture, written};

#[test]
fn the_table_indents_parts_and_lists_only_what_they_add() {
    assert_eq!(
        written(Fixture::nested().report(), Format::Table),
        "\
5 communities; 2 are shown (paper method)
A part is indented below its community, and + marks what more it shares.

#      nodes  fitness  attribute  value     here  overall  members
1         20    0.500  (nothing)                           100, 101, 102, 103, 104, 105, 106, …
  2       10    0.500  + team     T0        100%       8%  100, 101, 102, 103, 104, 105, 106, …
    3      5    0.500    + age    20 to 21  100%       8%  100, 101, 102, 103, 104
  4       10    0.500  + team     T1        100%       8%  110, 111, 112, 113, 114, 115, 116, …
5         10    0.500  team       T2        100%       8%  120, 121, 122, 123, 124, 125, 126, …
"
    );
}

#[test]
fn a_limit_keeps_parents_before_parts() {
    let table = written(Fixture::nested().report().table_limit(1), Format::Table);
    assert!(
        table.contains("\n  2 ") && table.ends_with("… and 1 more community and 2 more parts\n"),
        "{table}"
    );
}

#[test]
fn a_description_leads_with_what_a_part_adds() {
    let fixture = Fixture::nested();
    let described = |index: usize| fixture.report().describe(&fixture.outcome.communities[index]);
    assert_eq!(described(0), "20 nodes · shares nothing");
    assert!(described(2).starts_with("5 nodes · age 20 to 21: 100% here, 8% overall · team T0"));
}

#[test]
fn a_part_without_a_further_attribute_leads_with_the_value_that_it_changes_or_sharpens() {
    let mut fixture = Fixture::nested();
    let communities = &mut fixture.outcome.communities;
    // The first part's parent now has the same team, but less of it. The other two parts have another team.
    communities[0].shared = communities[1].shared.clone();
    communities[0].shared[0].share_inside = 0.5;
    communities[2].shared[0] = communities[3].shared[0];
    let labels = Overview::new(&fixture.report()).labels;
    assert_eq!(labels[1..4], [vec!["team T0"], vec!["team T1", "age 20 to 21"], vec!["team T1"]]);
    assert!(!written(fixture.report(), Format::Table).contains("(nothing)"));
}

#[test]
fn json_and_csv_give_the_parent_s_number() {
    let fixture = Fixture::nested();
    let document: Value = serde_json::from_str(&fixture.written(Format::Json)).unwrap();
    let parents: Value =
        document["communities"].as_array().unwrap().iter().map(|one| one["parent"].clone()).collect();
    assert_eq!((parents, &document["found"]), (json!([null, 1, 2, 1, null]), &json!(5)));
    let sheet = rows(&fixture.written(Format::Communities));
    assert_eq!(
        sheet.iter().map(|row| row[7].as_str()).collect::<Vec<_>>(),
        ["parent", "", "1", "2", "1", ""]
    );
    assert_eq!(fixture.report().extent(), "2 of 5 communities and 3 parts");
}

#[test]
fn graphml_gives_each_node_its_community_and_innermost_part() {
    let xml = Fixture::nested().written(Format::GraphMl);
    assert!(xml.contains("<desc>5 communities; 2 are shown</desc>"));
    for (id, community, part) in [(100, 1, 3), (105, 1, 2), (110, 1, 4), (120, 5, 5), (130, 0, 0)] {
        let data = format!(
            r#">{id}</data><data key="community">{community}</data><data key="community_part">{part}<"#
        );
        assert!(xml.contains(&data), "{id}");
    }
}

#[test]
fn the_overview_puts_parts_inside_their_parent_and_counts_the_ties() {
    let fixture = Fixture::nested();
    let Overview { circles, labels, colours, ties, covered } = Overview::new(&fixture.report());
    let apart = |a: Circle, b: Circle| (a.centre[0] - b.centre[0]).hypot(a.centre[1] - b.centre[1]);
    for (part, parent) in [(1, 0), (2, 1), (3, 0)] {
        assert!(apart(circles[part], circles[parent]) + circles[part].radius < circles[parent].radius);
    }
    for (a, b) in [(0, 4), (1, 3)] {
        assert!(apart(circles[a], circles[b]) > circles[a].radius + circles[b].radius);
    }
    assert_eq!([circles[0].radius, circles[4].radius], [20f64.sqrt(), 10f64.sqrt()]);
    assert_eq!(ties.iter().map(|tie| (tie.ends, tie.edges)).collect::<Vec<_>>(), [([0, 4], 1), ([1, 3], 1)]);
    assert_eq!(labels.concat(), ["team T0", "age 20 to 21", "team T1", "team T2"]);
    assert_eq!((colours, covered), (vec![0, 0, 0, 0, 1], 30));
}

#[test]
fn a_part_before_its_parent_is_refused() {
    let mut fixture = Fixture::nested();
    fixture.outcome.communities.remove(0);
    let error = fixture.report().write(Format::Html, &mut io::sink()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
}
