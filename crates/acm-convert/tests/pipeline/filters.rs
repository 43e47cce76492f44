//! `--where`.

use acm_convert::{ConvertError, ErrorKind};

use crate::attempt_tables;
use crate::common::{Read, assert_fails};

const EDGES: &str = "from,to,Combined Score,kind,sent,seen\n\
    a,b,700,reply,2023-12-31,yes\nb,c,699.5,post,2024-01-01,no\nc,d,1e3,\"x, y\",2024-06-01 10:00,TRUE\nd,e,NA,post,,\n";

fn attempt(conditions: &[&str]) -> Result<Read, ConvertError> {
    attempt_tables(EDGES, &[], |options| {
        options.r#where = conditions.iter().map(|&text| text.to_owned()).collect()
    })
}

#[test]
fn rows_are_kept_by_numbers_dates_and_text() {
    let cases: [(&[&str], _); 10] = [
        (&["combined_score>=700"], "a-b c-d"),
        (&["3 < 700"], "b-c"),
        (&["Combined Score == 1000.0"], "c-d"),
        (&["Combined Score!=700"], "b-c c-d"),
        (&["kind!=post"], "a-b c-d"),
        (&["kind='x, y'"], "c-d"),
        (&["sent>=2024-01-01"], "b-c c-d"),
        (&["sent!=", "kind=post"], "b-c"),
        (&["seen=true"], "a-b c-d"),
        (&["from!=a", "to!=e"], "b-c c-d"),
    ];
    for (conditions, edges) in cases {
        assert_eq!(attempt(conditions).unwrap().edges(), edges, "{conditions:?}");
    }
    attempt(&["kind=post"]).unwrap().assert_notes("2 rows left out by --where");
}

#[test]
fn conditions_that_cannot_hold_are_explained() {
    let cases = [
        ("kind", "compares nothing"),
        ("knd=post", "did you mean"),
        ("kind>post", "a number or a date"),
        ("kind=Post", "keeps none"),
    ];
    for (condition, words) in cases {
        assert_fails(attempt(&[condition]), ErrorKind::Options, None, words);
    }
    assert_fails(attempt(&["kind>1"]), ErrorKind::Malformed, Some(2), "cannot be compared");
    let graph =
        attempt_tables("graph [ node [ id 1 ] ]", &[], |options| options.r#where = vec!["x=1".into()]);
    assert_fails(graph, ErrorKind::Options, None, "a table of edges");
}
