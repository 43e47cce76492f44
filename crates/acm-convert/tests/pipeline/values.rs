//! Numbers, dates and missing values.

use acm_convert::{DateOrder, ErrorKind};
use acm_graph::Kind;

use crate::common::{assert_fails, attempt_nodes};
use crate::{attempt_column, attempt_tables, column, list, tables};

#[test]
fn one_stray_word_leaves_a_column_numerical_and_is_named() {
    let read = column("age", "31 / 27 / forty / 52");
    assert_eq!((read.kind("age"), read.values("age")), (Some(Kind::Numerical), "31|27||52".into()));
    read.assert_notes("\"forty\" on line 4 is not a number");
}

#[test]
fn many_words_make_categories_with_a_warning_until_they_are_named() {
    let cells = "31 / n.k. / 27 / n.k. / 52";
    let read = column("age", cells);
    assert_eq!(read.kind("age"), Some(Kind::Categorical));
    read.assert_notes("--missing");
    assert_eq!(
        attempt_column("age", cells, |options| options.missing = list("n.k.")).unwrap().values("age"),
        "31||27||52"
    );
}

#[test]
fn nan_and_infinity_are_missing() {
    let read = column("x", "1.5 / NaN / inf / -Infinity / 1e999 / -0.0");
    assert_eq!(read.values("x"), "1.5|||||0");
    read.assert_notes("\"inf\" on line 4 and 2 more cells are infinite");
}

#[test]
fn further_markers_apply_to_all_columns_or_one() {
    let nodes = "id,dorm,posts\n1,0.0,0\n2,4.0,7\n";
    for (markers, posts) in [("0", "|7"), ("Dorm=0", "0|7")] {
        let read = attempt_tables("1,2\n", &[nodes], |options| options.missing = list(markers)).unwrap();
        assert_eq!([read.values("dorm"), read.values("posts")], ["|4", posts]);
    }
}

#[test]
fn na_among_country_codes_is_pointed_out_and_can_be_kept() {
    column("country", "ZA / NA / ZA").assert_notes("--not-missing NA");
    let kept = attempt_column("country", "ZA / NA / ZA", |options| options.not_missing = list("NA")).unwrap();
    assert_eq!(kept.values("country"), "ZA|NA|ZA");
}

#[test]
fn labels_that_are_nearly_alike_are_pointed_out() {
    assert_eq!(column("diet", "none / vegan / - / vegan").values("diet"), "none|vegan|-|vegan");
    column("color", "red / Red / blue").assert_notes("both \"Red\" and \"red\"");
}

#[test]
fn units_and_groups_of_digits_are_read() {
    for (cells, values) in [
        ("$1,200 / -$3.50 / $7", "1200|-3.5|7"),
        ("12% / 7.5%", "12|7.5"),
        ("70 kg / 81.5 kg / 64", "70|81.5|64"),
        ("1,234 / 12", "1234|12"),
        ("1.234,5 € / 7 €", "1234.5|7"),
        ("1'234'567 / １２", "1234567|12"),
    ] {
        assert_eq!(column("size", cells).values("size"), values);
    }
    column("size", "70 kg / 81 kg / 90 kg / 150 lb").assert_notes("\"150 lb\"");
}

#[test]
fn a_doubtful_mark_is_settled_by_other_cells_or_refused() {
    let nodes = "id;size\n1;12\n2;1.234\n";
    assert_fails(attempt_nodes("1,2", nodes), ErrorKind::Ambiguous, Some(3), "--decimal");
    for (mark, values) in [('.', "12|1.234"), (',', "12|1234")] {
        assert_eq!(
            attempt_tables("1,2", &[nodes], |options| options.decimal = Some(mark)).unwrap().values("size"),
            values
        );
    }
    assert_eq!(tables("1,2", &["id;size;x\n1;12;0,5\n2;1.234;1\n"]).values("size"), "12|1234");
    assert_eq!(tables("1,2", &["id;size\n1;0,125\n2;1,234\n"]).values("size"), "0.125|1.234");
    assert_eq!(tables("1,2", &["id\tsize\n1\t12\n2\t1.234\n"]).values("size"), "12|1.234");
}

#[test]
fn dates_in_any_spelling_are_the_same_years() {
    for cells in [
        "2023-07-02T12:00:00Z / 2020-01-01 / 2024-07-02",
        "2023/07/02 17:30+05:30 / 2019-12-31 19:00:00.0-0500 / 2024/7/2",
        "02.07.2023 12:00 / 01.01.2020 / 2.7.2024",
        "2 July 2023 12:00 PM / Jan 1, 2020 12:00 AM / 02-Jul-2024",
        "02/07/2023 12:00 / 31/12/2019 24:00 / 02/07/2024",
        "7/2/2023 12:00 / 12/31/2019 24:00 / 7/2/2024",
    ] {
        assert_eq!(column("joined", cells).values("joined"), "2023.5|2020|2024.5", "{cells}");
    }
    column("joined", "2023-01-31 / 2023-02-28 / 2023-02-29")
        .assert_notes("\"2023-02-29\" on line 4 is not a date");
}

#[test]
fn dates_that_could_be_either_way_round_are_refused() {
    let cells = "01/01/2020 / 02/07/2024";
    assert_fails(attempt_column("joined", cells, |_| {}), ErrorKind::Ambiguous, Some(3), "--date-order");
    let read = attempt_column("joined", cells, |options| options.date_order = Some(DateOrder::DayFirst));
    assert_eq!(read.unwrap().values("joined"), "2020|2024.5");
}

#[test]
fn an_offset_of_one_digit_is_hours() {
    let same = [
        "2024-03-01 06:30+5:30",
        "2024-03-01 06:30+0530",
        "2024-03-01 02:00+1",
        "2024-03-01T02:00:00+01",
        "2024-02-29 23:00-2",
    ];
    let values = column("seen", &format!("2024-03-01 01:00 / {}", same.join(" / "))).values("seen");
    assert_eq!(values.split('|').collect::<std::collections::HashSet<_>>().len(), 1, "{values}");
}
