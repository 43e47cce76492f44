//! Ties from shared values, and counts from long tables.

use std::fmt::Write;

use acm_convert::{ConvertError, ErrorKind, Options};
use acm_graph::Kind;

use crate::common::{Read, assert_fails};
use crate::scale::convert_every_way_with;
use crate::{attempt_tables, list};

/// Ann and Bo share two papers, and each shares one with Cy. Di wrote alone.
const TIES: &str = "ann-bo:2 ann-cy:1 bo-cy:1";
const PAIRS: &str = "paper,author\n1,ann\n1,bo\n2,ann\n2,bo\n2,cy\n2,cy\n3,di\n,bo\nNA,di\nNA,cy\n";
const LONG: &str =
    "paper,author,venue,pages\n1,ann,KDD,9\n1,bo,KDD,9\n2,ann,KDD,3\n2,bo,KDD,3\n2,cy,KDD,3\n3,di,WWW,5\n";

fn tie(
    input: &str,
    project: &str,
    link_by: &str,
    set: impl FnOnce(&mut Options),
) -> Result<Read, ConvertError> {
    attempt_tables(input, &[], |options| {
        options.project = Some(project.to_owned()).filter(|name| !name.is_empty());
        options.link_by = if link_by.is_empty() { Vec::new() } else { list(link_by) };
        options.weight_by_count = true;
        set(options);
    })
}

#[test]
fn every_layout_gives_the_same_ties() {
    let cases = [
        (PAIRS, "author", ""),
        (LONG, "author", "paper"),
        ("ann 1\nbo 1\nann 2\nbo 2\ncy 2\ndi 3\n", "1", ""),
        (",paper,author\n0,p,ann\n1,p,bo\n2,q,ann\n3,q,bo\n4,q,cy\n5,r,di\n", "author", ""),
        ("title,authors\nOn A,ann; bo\nOn B,bo; cy; ann\nOn C,di\n", "authors", ""),
        ("title,authors\nA,\"['ann', 'bo']\"\nB,\"['bo', 'cy', 'ann']\"\nC,['di']\n", "authors", ""),
        (",p,q,r\nann,1,1,0\nbo,1,2,0\ncy,0,1,\ndi,0,0,1\n", "rows", ""),
        ("author,p,q,r\nann,1,1,0\nbo,x,1,0\ncy,0,1,\ndi,0,0,1\n", "author", ""),
        ("paper,ann,bo,cy,di\n1,1,1,0,0\n2,1,1,1,0\n3,0,0,0,1\n", "columns", ""),
        ("ann,bo,cy,di\n1,1,0,0\n1,1,1,0\n0,0,0,1\n", "columns", ""),
        ("name,papers\nann,p|q\nbo,q|p|p\ncy,q\ndi,r\n", "", "papers"),
        ("name,papers\nann,\"p, q\"\nbo,\"q, p\"\ncy,q\ndi,unknown\n", "", "papers"),
        ("id,paper1,paper2\nann,1,2.0\nbo,2,1.0\ncy,2,\ndi,3,\n", "", "paper1,paper2"),
        ("id,paper\nann,p\nann,q\nbo,p\nbo,q\ncy,q\ndi,r\n", "", "paper"),
    ];
    for (input, project, link_by) in cases {
        let found = tie(input, project, link_by, |_| {}).unwrap_or_else(|error| panic!("{input}: {error}"));
        assert_eq!((found.ids(), found.weights()), ("ann|bo|cy|di".into(), TIES.into()), "{input}");
        assert_eq!((found.attributes(), found.summary.warnings.clone()), (vec![], vec![]), "{input}");
    }
    let unweighted = tie(PAIRS, "author", "", |options| options.weight_by_count = false).unwrap();
    assert_eq!((unweighted.edges(), unweighted.graph.format_version()), ("ann-bo ann-cy bo-cy".into(), 1));
}

#[test]
fn a_matrix_without_ids_is_projected_either_way() {
    let market = "%%MatrixMarket matrix coordinate pattern general\n4 3 6\n1 1\n1 2\n2 1\n2 2\n3 2\n4 3\n";
    for input in [market, "1 1 0\n1 1 0\n0 1 0\n0 0 1\n"] {
        let [rows, columns] = ["rows", "columns"].map(|side| tie(input, side, "", |_| {}).unwrap());
        assert_eq!((rows.ids(), rows.weights()), ("1|2|3|4".into(), "1-2:2 1-3:1 2-3:1".into()));
        assert_eq!((columns.ids(), columns.weights()), ("1|2|3".into(), "1-2:2".into()));
    }
    assert_fails(tie(market, "author", "", |_| {}), ErrorKind::Options, None, "--project rows");
}

#[test]
fn one_table_holds_the_ties_and_the_attributes() {
    let films = "colour,lead,second,genres,score\nyes,Al,Bea,War|Drama,7.5\nyes,Bea,Al,Drama,8.1\nno,Al,,War,3\nyes,Cas,Bea,,6.5\nno,Al,,War,\n";
    let good = |options: &mut Options| (options.r#where, options.tags) = (list("score>=6.5"), list("genres"));
    let found = tie(films, "", "lead,second", good).unwrap();
    assert_eq!((found.weights(), found.values("score")), ("1-2:2 1-4:1 2-4:1".into(), "7.5|8.1|6.5".into()));
    assert_eq!((found.values("War"), found.kind("lead")), ("+|-|-".into(), None));
    let kept = tie(films, "", "lead", |options| options.categorical = list("lead")).unwrap();
    assert_eq!(kept.kind("lead"), Some(Kind::Categorical));
    let none = tie(films, "", "lead", |options| options.r#where = list("score>9"));
    assert_fails(none, ErrorKind::Options, None, "keeps none");
}

#[test]
fn what_is_in_doubt_is_said() {
    assert_fails(tie(LONG, "author", "", |_| {}), ErrorKind::Ambiguous, None, "--link-by 'paper'");
    assert_fails(tie(PAIRS, "autor", "", |_| {}), ErrorKind::Options, None, "author");
    let names = tie("id,boss\n1,\"Li, Ann\"\n2,\"Li, Bo\"\n3,\"Li, Ann\"\n", "", "boss", |_| {}).unwrap();
    assert_eq!(names.edges(), "1-3");
    names.assert_notes("--tag-separator ,");
    tie("id,school,firm\na,1,2\nb,2,3\n", "", "school,firm", |_| {})
        .unwrap()
        .assert_notes("taken for one value");
}

#[test]
fn a_huge_group_stops_the_conversion_until_it_is_left_out() {
    let mut text = "person,club\n".to_owned();
    (0..30_000).for_each(|person| writeln!(text, "{person},everyone\n{person},{}", person / 3).unwrap());
    let refusal = tie(&text, "person", "", |_| {});
    let message = refusal.as_ref().unwrap_err().to_string();
    assert!(message.contains("449,985,000 edges") && message.contains("--max-group 3,"), "{message}");
    assert_fails(refusal, ErrorKind::Limit, None, "\"everyone\" is shared by 30,000 nodes");
    let settings: [fn(&mut Options); 2] =
        [|options| options.max_group = Some(3), |options| options.missing = list("club=everyone")];
    for set in settings {
        assert_eq!(tie(&text, "person", "", set).unwrap().summary.edges, 30_000);
    }
    assert_fails(
        tie(PAIRS, "author", "", |options| options.max_edges = Some(3)),
        ErrorKind::Limit,
        None,
        "\"2\"",
    );
}

#[test]
fn counts_become_numbers_and_nodes_without_a_row_have_zero() {
    let found = tie(LONG, "author", "paper", |options| options.count = list("venue")).unwrap();
    assert_eq!([found.weights(), found.values("KDD"), found.values("WWW")], [TIES, "2|2|1|0", "0|0|0|1"]);
    assert_eq!(found.kind("WWW"), Some(Kind::Numerical));
    let count = |entry: &str| {
        attempt_tables("ann,bo\nbo,cy\ncy,eve\n", &[LONG], |options| {
            (options.id, options.count) = (Some("author".into()), list(entry))
        })
    };
    assert_eq!(count("venue").unwrap().values("KDD"), "2|2|1|0|0");
    assert_eq!(count("venue=pages").unwrap().values("KDD"), "12|12|3|0|0");
    assert_fails(count("paper=venue"), ErrorKind::Malformed, Some(2), "cannot be added up");
    assert!(count("venue=page5").unwrap_err().to_string().contains("page5"));
}

#[test]
fn many_blocks_give_the_same_on_any_threads_under_a_cap_and_from_either_layout() {
    let groups = |person: u64| [person / 4, 100_000 + person * 7919 % 20_011];
    let (mut pairs, mut table) = ("id,group\n".to_owned(), "id,groups\n".to_owned());
    for (person, [a, b]) in (0..60_000).map(|person| (person, groups(person))) {
        writeln!(pairs, "{person},group {a}\n{person},group {b}").unwrap();
        writeln!(table, "{person},group {a}|group {b}").unwrap();
    }
    let projected = convert_every_way_with(&pairs, &[], |options| {
        (options.project, options.weight_by_count) = (Some("id".into()), true)
    });
    let linked = convert_every_way_with(&table, &[], |options| {
        (options.link_by, options.weight_by_count) = (list("groups"), true)
    });
    assert!(projected.graph.as_bytes() == linked.graph.as_bytes());
    assert_eq!(projected.graph.neighbors(1), [0, 2, 3, 20_012, 40_023]);
}
