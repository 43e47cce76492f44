//! Every format, read back and compared with the outcome that it was written from.

mod exports;
mod fixture;
mod json;
mod page;
mod parts;
mod table;

use std::io::{self, ErrorKind};

use acm_graph::{Adjacency, Network, NodeNames};
use acm_report::{Format, Report};
use fixture::Fixture;

#[test]
fn no_format_lets_an_escape_through() {
    let fixture = Fixture::hostile();
    for &format in Format::ALL {
        let text = fixture.written(format);
        assert!(!text.contains(['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}', '\r', '\0']), "{}", format.name());
    }
}

#[test]
fn every_format_is_the_same_at_any_thread_count() {
    let fixture = Fixture::hostile();
    for &format in Format::ALL {
        let written = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| fixture.written(format))
        };
        assert!(written(1) == written(5), "{}", format.name());
    }
}

#[test]
fn every_format_passes_on_a_failed_write() {
    let fixture = Fixture::plain();
    for &format in Format::ALL.iter().chain(Format::BINARY) {
        let mut room = Vec::new();
        fixture.report().write(format, &mut room).unwrap();
        room.pop();
        let error = fixture.report().write(format, &mut room.as_mut_slice()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WriteZero, "{}", format.name());
    }
}

#[test]
fn an_outcome_of_another_graph_is_refused() {
    let (fixture, adjacency) = (Fixture::plain(), Adjacency::from_edges(2, &[[0, 1]]).unwrap());
    let other = Network::new(NodeNames::Integers(vec![1, 2]), adjacency).to_graph().unwrap();
    let report = Report::new(&other, &fixture.outcome);
    for &format in Format::ALL {
        assert_eq!(report.write(format, &mut io::sink()).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn a_search_that_did_not_settle_is_told() {
    let mut fixture = Fixture::plain();
    for (count, is_told) in [(0, false), (2, true)] {
        fixture.outcome.funnel.unsettled = count;
        for format in [Format::Table, Format::Html] {
            assert_eq!(fixture.written(format).contains("reached the limit on rounds"), is_told);
        }
        assert!(fixture.written(Format::JsonLines).contains(&format!("\"unsettled\":{count}")));
    }
}
