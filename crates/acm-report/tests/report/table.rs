use acm_miner::{Method, Query};
use acm_report::Format;

use crate::fixture::{Fixture, written};

#[test]
fn a_description_names_each_value_with_both_shares() {
    let fixture = Fixture::asked(&Query::new(["team", "age", "remote"]));
    assert_eq!(
        fixture.report().describe(&fixture.outcome.communities[0]),
        "10 nodes · team T0: 100% here, 8% overall · age 20 to 21: 100% here, 8% overall · remote: 100% here, 8% overall"
    );
    let fixture = Fixture::asked(&Query::new(["remote", "team"]));
    assert!(fixture.report().describe(&fixture.outcome.communities[0]).starts_with("10 nodes · team T0"));
}

#[test]
fn a_community_has_a_row_for_each_attribute() {
    let mut query = Query::new(["team", "remote", "age"]);
    (query.method, query.pin_concerned) = (Method::Paper, true);
    let fixture = Fixture::asked(&query);
    assert_eq!(
        fixture.written(Format::Table),
        "\
1 community shares team, remote and age (paper method)

#  nodes  fitness  attribute  value     here  overall  members
1     10    1.000  team       T0        100%       8%  100, 101, 102, 103, 104, 105, 106,
                   remote     yes       100%       8%  107, 108, 109
                   age        20 to 21  100%       8%
"
    );
}

#[test]
fn a_limit_says_what_it_left_out() {
    let table = written(Fixture::plain().report().table_limit(2), Format::Table);
    assert!(
        table.starts_with("12 communities share team") && table.ends_with("… and 10 more communities\n"),
        "{table}"
    );
    assert!(table.contains("\n2 ") && !table.contains("\n3 "), "{table}");
}

#[test]
fn only_a_styled_table_is_bold() {
    let fixture = Fixture::plain();
    let styled = written(fixture.report().styled(true), Format::Table);
    assert!(styled.starts_with("\u{1b}[1m"));
    assert_eq!(styled.replace("\u{1b}[1m", "").replace("\u{1b}[0m", ""), fixture.written(Format::Table));
}

#[test]
fn a_note_tells_what_was_inferred_and_where_the_examples_are() {
    let mut query = Query::default();
    query.like = ["150", "151", "152", "153", "154"].map(String::from).into();
    let fixture = Fixture::asked(&query);
    let note = &fixture.report().notes()[0];
    assert!(note.starts_with("Inferred from 5 example nodes: ") && note.contains("team"), "{note}");
    assert!(
        note.ends_with(&format!("Community {} holds 5 of them.", fixture.community_of(50) + 1)),
        "{note}"
    );
}

#[test]
fn outliers_are_the_last_members_to_be_named() {
    let mut fixture = Fixture::plain();
    let community = &mut fixture.outcome.communities[0];
    (community.nodes, community.outliers) = (vec![0, 1, 2], vec![0]);
    assert!(fixture.written(Format::Table).contains("101, 102, 100\n"));
}
