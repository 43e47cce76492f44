//! A reading that the cells contradict stops, and one that they allow goes through.

use acm_convert::Format;

use crate::attempt_tables;
use crate::common::read;
use crate::teams::{FROM_1, Teams, WORDS, assert_stops, joined, lines, with_ends};

fn dyads(teams: &Teams, header: &str, [yes, no]: [&str; 2]) -> String {
    let pairs = (1..=teams.size).flat_map(|a| (a + 1..=teams.size).map(move |b| (a, b)));
    lines(header, pairs.map(|(a, b)| format!("{a},{b},{}", if teams.is_tied(a, b) { yes } else { no })))
}

#[test]
fn rows_that_deny_their_tie_stop_it() {
    for teams in [40, 120].map(Teams::new) {
        let styles = [
            ("ego,alter,tie", ["1", "0"]),
            ("a,b,kennt", ["ja", "nein"]),
            ("i,j,advice", ["TRUE", "FALSE"]),
            ("", ["2.5", "0.0"]),
            ("from,to,met", ["1", ""]),
            ("from,to,tie", ["close", "none"]),
        ];
        for (header, answers) in styles {
            let (text, name) =
                (dyads(&teams, header, answers), header.rsplit_once(',').map_or("column3", |(_, name)| name));
            assert_stops(&text, &[], &format!("--where '{name}!=0'"));
            let kept = attempt_tables(&text, &[&teams.nodes(FROM_1)], |options| {
                options.r#where = vec![format!("{name}!=0")]
            });
            teams.assert_in(&kept.unwrap(), FROM_1, "team");
        }
    }
}

#[test]
fn zeros_count_however_late_they_come() {
    let teams = Teams::new(3000);
    for name in ["weight", "label", "is_friend"] {
        let text =
            teams.per_tie(&format!("source,target,{name}"), |_, a, b| format!("{a},{b},1")) + "1,3000,0\n";
        assert_stops(&(text.clone() + &"2,3,1\n".repeat(9)), &[], "1 of its");
        let all =
            attempt_tables(&text, &[], |options| options.input_format = Some(Format::EdgeList)).unwrap();
        assert_eq!(all.summary.edges_read as usize, teams.ties.len() + 1);
        all.assert_notes("became edges like the others");
    }
}

#[test]
fn what_may_be_meant_is_counted_in_a_warning() {
    let teams = Teams::new(40);
    let with = |name: &str, values: [&str; 2]| {
        teams.assert_reads(
            &teams.per_tie(&format!("from,to,{name}"), |n, a, b| {
                format!("{a},{b},{}", values[usize::from(n <= 30)])
            }),
            FROM_1,
        )
    };
    with("weight", ["3", "-2"]).assert_notes("30 of its");
    with("sign", ["1", "-1"]).assert_notes("--where 'sign>0'");
    with("stops", ["1", "0"]).assert_notes("--where 'stops!=0'");
    for name in ["time", "key", "layer", "reciprocal"] {
        assert_eq!(with(name, ["1", "0"]).summary.warnings, [""; 0], "{name}");
    }
}

#[test]
fn ends_in_other_columns_stop_it() {
    let teams = Teams::new(40);
    let dated = teams
        .per_tie("when,who,whom", |n, a, b| format!("2024-03-{:02},{},{}", 1 + n % 28, WORDS(a), WORDS(b)));
    assert_stops(&dated, &[], "--source 'who' --target 'whom'");
    teams.assert_in(&with_ends(&dated, &[&teams.nodes(WORDS)], "who", "whom").unwrap(), WORDS, "team");
    assert_stops(
        &teams.per_tie("", |n, a, b| format!("{} {a} {b}", 31_000 + 20 * n)),
        &[],
        "--source 2 --target 3",
    );
    assert_stops(&teams.per_tie("", |n, a, b| format!("{n} {a} {b}")), &[], "--source 2 --target 3");
    assert_stops(
        &teams.per_tie("n,a,b", |n, a, b| format!("{},{a},{b}", 1 + n % 4)),
        &[],
        "--source 'a' --target 'b'",
    );
    let spans = teams.per_tie("from,to,person_a,person_b", |n, a, b| {
        format!("2020-01-{:02},2021-01-01,{a},{b}", 1 + n % 28)
    });
    assert_stops(&spans, &[], "--source 'person_a' --target 'person_b'");
}

#[test]
fn a_table_that_is_mostly_something_else_stops_it() {
    let teams = Teams::new(40);
    let flags = |p: usize| joined((0..12).map(|bit| (p * 37) >> (bit % 7) & 1), ",");
    let events = format!("who,{}", joined((1..=12).map(|number| format!("event{number}")), ","));
    assert_stops(&teams.per_person(&events, |p| format!("{},{}", WORDS(p), flags(p))), &[], "--input-format");
    assert_stops(&teams.per_person("", flags), &[], "--input-format");
    assert_stops(&teams.per_person("", |p| format!("{},{}", WORDS(p), flags(p))), &[], "would go unused");
    assert_stops(
        &teams.per_person("who,height,weight", |p| format!("{p},1.{p}5,{}", 50 + p)),
        &[],
        "does not look like ids",
    );
}

#[test]
fn further_columns_that_say_nothing_against_the_ends_need_no_flag() {
    let teams = Teams::new(40);
    type Rest = fn(usize) -> String;
    let styles: [(&str, Rest); 6] = [
        ("", |n| format!("{}", 1 + n % 30)),
        ("", |n| format!("1,{},0.{n},x,{n}", 1_600_000_000 + n)),
        ("u,v,day", |n| format!("{}", n % 30)),
        ("a,b,score1,score2", |n| format!("0.{n},0.{n}1")),
        ("source,target,cc", |n| format!("{}", 1 + n % 40)),
        ("a,b,kind,note,length,width", |n| format!("x{},hello {n},{n}.5,2", n % 3)),
    ];
    for (header, rest) in styles {
        let text = teams.per_tie(header, |n, a, b| format!("{a},{b},{}", rest(n)));
        assert_eq!(read(&text).edges(), teams.assert_reads(&text, FROM_1).edges());
    }
}

#[test]
fn ids_with_a_point_are_no_measurements() {
    let text = lines("", (1..50).map(|n| format!("0704.{n:04} 0801.{n:04} 1")));
    assert_eq!(read(text).graph.edge_count(), 49);
}

#[test]
fn ends_in_other_columns_stop_it_though_the_sample_has_few_of_the_nodes() {
    let teams = Teams::new(3000);
    type Row = fn(usize, usize, usize) -> String;
    let styles: [(&str, Row, &str); 4] = [
        (
            "year,seller,buyer",
            |n, a, b| format!("{},{},{}", 2000 + n % 20, WORDS(a), WORDS(b)),
            "'seller' --target 'buyer'",
        ),
        ("t,i,j", |n, a, b| format!("{},{a},{b}", 90_000 + 20 * n), "'i' --target 'j'"),
        ("", |n, a, b| format!("{},{},{}", WORDS(a), n % 2, WORDS(b)), "1 --target 3"),
        (
            "a,a_name,b,b_name",
            |_, a, b| format!("{a},{},{b},{}", WORDS(a), WORDS(b)),
            "'a_name' --target 'b_name'",
        ),
    ];
    for (header, row, flags) in styles {
        assert_stops(&teams.per_tie(header, row), &[], &format!("--source {flags}"));
    }
    let plays = teams.per_tie("", |n, a, b| format!("{},{b},{}", 50_000 + a, 1 + n % 90));
    assert_eq!(read(plays).graph.edge_count() as usize, teams.ties.len());
}

#[test]
fn a_complete_graph_and_a_hub_called_na_are_pointed_out() {
    let teams = Teams::new(40);
    read(dyads(&teams, "from,to,how_often", ["weekly", "never"])).assert_notes("every pair of nodes is tied");
    read(teams.edges(WORDS).replace("p01", "NA")).assert_notes("--missing 'NA'");
}

#[test]
fn numbered_types_of_relation_deny_nothing() {
    let teams = Teams::new(40);
    teams.assert_reads(&teams.per_tie("head,relation,tail", |n, a, b| format!("{a},{},{b}", n % 3)), FROM_1);
}
