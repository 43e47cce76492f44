//! Each row of a node table reaches its own node, or the conversion stops.

use acm_convert::{Duplicates, ErrorKind};

use crate::common::assert_fails;
use crate::teams::{FROM_0, FROM_1, Naming, Teams, WORDS, assert_stops, joined, lines};
use crate::{attempt_tables, list, tables};

/// Within the sample, and far beyond it.
const SIZES: [usize; 2] = [40, 3000];

fn matrix_market(teams: &Teams) -> String {
    let header = format!(
        "%%MatrixMarket matrix coordinate pattern symmetric\n{0} {0} {1}",
        teams.size,
        teams.ties.len()
    );
    teams.per_tie(&header, |_, a, b| format!("{b} {a}"))
}

#[test]
fn row_numbers_give_way_to_the_column_of_ids() {
    for (teams, id) in
        SIZES.map(Teams::new).iter().flat_map(|teams| [FROM_0, FROM_1, WORDS].map(|id| (teams, id)))
    {
        for first in [0, 1] {
            let rows = (first..)
                .zip(&teams.shuffled)
                .map(|(row, &p)| format!("\"{row}\",{},{}", id(p), teams.team(p)));
            let found = tables(&teams.edges(id), &[&lines("\"\",pupil,team", rows)]);
            teams.assert_in(&found, id, "team");
            assert_eq!(found.summary.inputs[1].id_columns, ["pupil"]);
        }
    }
}

#[test]
fn an_index_holds_the_ids_unless_another_column_could() {
    let teams = Teams::new(40);
    let nodes =
        teams.per_person(",rank,team", |p| format!("{p},{},{}", teams.shuffled[p - 1], teams.team(p)));
    let found = tables(&teams.edges(FROM_1), &[&nodes]);
    teams.assert_in(&found, FROM_1, "team");
    assert_eq!(found.summary.warnings, [""; 0]);
}

#[test]
fn two_columns_that_fit_as_ids_stop_it() {
    for teams in SIZES.map(Teams::new) {
        for header in ["seat,team,pupil", "id,team,pupil_id", ",team,pupil"] {
            let rows = (1..).zip(&teams.shuffled).map(|(row, &p)| format!("{row},{},{p}", teams.team(p)));
            let (edges, nodes, wanted) =
                (teams.edges(FROM_1), lines(header, rows), header.rsplit(',').next().unwrap());
            assert_stops(&edges, &[&nodes], &format!("--id '{wanted}'"));
            teams.assert_in(
                &attempt_tables(&edges, &[&nodes], |options| options.id = Some(wanted.into())).unwrap(),
                FROM_1,
                "team",
            );
        }
    }
}

#[test]
fn row_numbers_under_any_name_are_not_preferred_to_the_next_column() {
    let teams = Teams::new(40);
    for (header, copies) in [("id,pupil,team", 1), (",Unnamed: 0,pupil,team", 2)] {
        let rows = (1..)
            .zip(&teams.shuffled)
            .map(|(row, &p)| format!("{}{p},{}", format!("{row},").repeat(copies), teams.team(p)));
        assert_stops(&teams.edges(FROM_1), &[&lines(header, rows)], "--id 'pupil'");
    }
}

#[test]
fn the_only_column_that_fits_holds_the_ids() {
    let (teams, id): (_, Naming) = (Teams::new(3000), |person| (7000 + 3 * person).to_string());
    let rows = (1..).zip(&teams.shuffled).map(|(row, &p)| format!("{row},{},{}", teams.team(p), id(p)));
    teams.assert_in(&tables(&teams.edges(id), &[&lines("id,team,badge", rows)]), id, "team");
}

#[test]
fn a_matrix_counts_its_nodes_as_the_table_does() {
    let teams = Teams::new(40);
    let rows = teams.shuffled.iter().map(|&p| format!("{},{}", p - 1, teams.team(p)));
    let found = tables(&matrix_market(&teams), &[&lines("id,team", rows)]);
    teams.assert_in(&found, FROM_0, "team");
    found.assert_notes("its ids count from 0");
}

#[test]
fn ids_that_fit_but_for_one_stop_it() {
    let teams = Teams::new(40);
    let [from_100, from_101]: [Naming; 2] = [|p| (99 + p).to_string(), |p| (100 + p).to_string()];
    let with_gaps = teams.nodes(|p| (p + p / 5 + 1).to_string());
    assert_stops(&teams.edges(|p| (p + p / 5).to_string()), &[&with_gaps], "--id-offset -1");
    for (ends, ids, offset) in [(FROM_1, FROM_0, 1), (FROM_0, FROM_1, -1), (from_100, from_101, -1)] {
        let (edges, nodes) = (teams.edges(ends), teams.nodes(ids));
        assert_stops(&edges, &[&nodes], &format!("--id-offset {offset}"));
        let with =
            |offset| attempt_tables(&edges, &[&nodes], |options| options.id_offset = Some(offset)).unwrap();
        teams.assert_in(&with(offset), ends, "team");
        assert_eq!(with(0).summary.unlisted_nodes, 1);
    }
}

#[test]
fn rows_without_ids_are_joined_in_order() {
    let teams = Teams::new(40);
    let bare = teams.per_person("", |p| teams.team(p).into());
    for id in [FROM_0, FROM_1] {
        teams.assert_in(&tables(&teams.edges(id), &[&bare]), id, "column1");
    }
    let aged = teams.per_person("age,team", |p| format!("{},{}", 20 + p % 7, teams.team(p)));
    let found = tables(&teams.edges(FROM_1), &[&aged]);
    teams.assert_in(&found, FROM_1, "team");
    assert!(found.values("age").starts_with("21|22|"));

    let named = teams.per_person(",team", |p| format!("cell-{p},{}", teams.team(p)));
    let found = tables(&matrix_market(&teams), &[&named]);
    teams.assert_in(&found, FROM_1, "team");
    assert!(found.labels().starts_with("cell-1|cell-2|"));
}

#[test]
fn in_doubt_row_order_takes_a_flag_and_the_right_count() {
    let teams = Teams::new(40);
    let nodes = teams.per_person("name,team", |p| format!("cell-{p},{}", teams.team(p)));
    let in_order =
        |edges: &str, nodes: &str| attempt_tables(edges, &[nodes], |options| options.row_order = true);
    assert_fails(
        attempt_tables(&teams.edges(FROM_0), &[&nodes], |_| {}),
        ErrorKind::Malformed,
        None,
        "--row-order",
    );
    teams.assert_in(&in_order(&teams.edges(FROM_0), &nodes).unwrap(), FROM_0, "team");
    let short = joined(nodes.lines().take(30), "\n");
    assert_fails(in_order(&teams.edges(FROM_0), &short), ErrorKind::Malformed, None, "29 rows");
    assert_fails(in_order(&matrix_market(&teams), &short), ErrorKind::Malformed, None, "40 nodes");
    assert_fails(in_order(&teams.edges(WORDS), &nodes), ErrorKind::Options, None, "numbered nodes");
}

#[test]
fn a_few_ids_in_common_are_chance_but_part_of_the_nodes_is_not() {
    let teams = Teams::new(40);
    assert_stops(&teams.edges(FROM_1), &[&teams.nodes(|p| (9 * p).to_string())], "name only 4 of");
    let found = tables(&teams.edges(FROM_1), &[&joined(teams.nodes(FROM_1).lines().take(5), "\n")]);
    assert_eq!(found.summary.unlisted_nodes, 36);
}

#[test]
fn totals_are_no_nodes_unless_an_edge_names_them() {
    let teams = Teams::new(40);
    let nodes = teams.per_person("id,team,pay", |p| format!("{},{},{p}", WORDS(p), teams.team(p)));
    for foot in [
        "Total,,820",
        "Grand Total,,1",
        "Total (40):,,",
        "Yhteensä,,820",
        "Sum,,820\nAverage,,20.5",
        "Average pay,,20.5",
    ] {
        let found = tables(&teams.edges(WORDS), &[&format!("{nodes}{foot}\n")]);
        teams.assert_in(&found, WORDS, "team");
        found.assert_notes("of totals skipped");
    }
    teams.assert_in(
        &tables(&teams.edges(WORDS), &[&nodes.replace("p21", "amber Total,,210\np21")]),
        WORDS,
        "team",
    );
    assert_eq!(tables("Shell,Total\n", &["id,pay\nShell,5\nTotal,7\n"]).values("pay"), "5|7");
    assert_eq!(tables(&teams.edges(WORDS), &[&format!("{nodes}loner,,41\n")]).graph.node_count(), 41);
}

#[test]
fn keys_and_values_become_columns() {
    let teams = Teams::new(40);
    for header in ["id,key,value", "person,variable,value", "node,attribute,setting", "wer,merkmal,wert", ""]
    {
        let melted = teams.per_person(header, |p| format!("{},team,{}", WORDS(p), teams.team(p)))
            + &teams.per_person("", |p| format!("{},age,{p}.5", WORDS(p)));
        let found = tables(&teams.edges(WORDS), &[&melted]);
        teams.assert_in(&found, WORDS, "team");
        assert!(found.values("age").starts_with("1.5|2.5|"), "{header}");
    }
    let named = tables("1,2\n", &["id,sex,variable,value\n1,f,age,30\n2,m,age,41\n1,f,town,Ely\n"]);
    assert_eq!(["sex", "age", "town"].map(|name| named.values(name)), ["f|m", "30|41", "Ely|"]);
    let several = "id,key,value\n1,likes,tea\n1,likes,jam\n2,likes,tea\n";
    assert_eq!(tables("1,2\n", &[several]).values("jam"), "+|-");
    let last = attempt_tables("1,2\n", &[several], |options| options.duplicates = Duplicates::Last).unwrap();
    assert_eq!(last.values("likes"), "jam|tea");
}

#[test]
fn a_row_for_each_tag_keeps_its_commas() {
    let nodes = "id\tterm\n1\tgrowth, slow\n1\trepair; fast\n2\tgrowth, slow\n2\tgrowth\n";
    let found = attempt_tables("1,2\n", &[nodes], |options| options.tags = list("term")).unwrap();
    assert_eq!(found.attributes(), ["growth", "growth, slow", "repair; fast"]);
}

#[test]
fn vectors_of_0_and_1_give_an_attribute_for_each_place() {
    for cells in [
        ["0,1,1", "1,0,1"],
        ["[0 1 1]", "[1 0 1]"],
        ["[0.0, 1.0, 1.0]", "[1.0, 0.0, 1.0]"],
        ["0|1|1", "1|0|1"],
    ] {
        let found = tables("1,2\n", &[&format!("id\tword\n1\t{}\n2\t{}\n", cells[0], cells[1])]);
        assert_eq!(
            ["word1", "word2", "word3"].map(|name| found.values(name)),
            ["-|+", "+|-", "+|+"],
            "{cells:?}"
        );
    }
    assert_eq!(tables("1,2\n", &["id\tat\n1\t[0.5, 0.25]\n2\t[0.75, 0.5]\n"]).attributes(), [""; 0]);
}
