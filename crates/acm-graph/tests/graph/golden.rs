//! Files of each version, which every release must read. They are never written again.

use std::collections::BTreeSet;

use acm_graph::Graph;

use crate::raw::{GRAPH, RawFile};
use crate::samples::{assert_holds, bytes_of, papers, people, routes};

const PEOPLE: &[u8] = include_bytes!("../golden/people-v1.acm");
const PAPERS: &[u8] = include_bytes!("../golden/papers-v1.acm");
const ROUTES: &[u8] = include_bytes!("../golden/routes-v2.acm");

#[test]
fn they_are_read_and_written_as_ever() {
    for (file, version, network) in [(PEOPLE, 1, people()), (PAPERS, 1, papers()), (ROUTES, 2, routes())] {
        let graph = Graph::from_bytes(file).unwrap();
        assert_eq!(graph.format_version(), version);
        assert_holds(&graph, &network);
        assert!(bytes_of(&network) == file);
    }
}

#[test]
fn they_hold_every_section() {
    let sections = [PEOPLE, PAPERS, ROUTES].into_iter().flat_map(|file| RawFile::parse(file).sections);
    let ids: BTreeSet<String> = sections.map(|section| section.id.escape_ascii().to_string()).collect();
    let expected = "CCNT CODE LEND LTXT NBRS NEND NINT NORD NTXT OFFS SCAL TBIT TLST TOFF VALS WGTS WSCL";
    assert_eq!(Vec::from_iter(ids).join(" "), expected);
}

#[test]
fn they_follow_the_specification() {
    let (mut people, mut papers) = (RawFile::parse(PEOPLE), RawFile::parse(PAPERS));
    assert!(people.to_bytes() == PEOPLE && papers.to_bytes() == PAPERS);
    assert_eq!(people.names, b"agejazzdormfansfolk");
    assert_eq!(people.attributes[2][..16], [1, 0, 1, 0, 4, 0, 0, 0, 4, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!(people.attributes[3][..2], [0, 2]);
    assert_eq!(people.attributes[0][16..], [(-4f64).to_le_bytes(), 60f64.to_le_bytes()].concat());
    assert_eq!(people.items::<u64>(b"OFFS", GRAPH), [0, 2, 4, 7, 8, 8]);
    assert_eq!(people.items::<u32>(b"NBRS", GRAPH), [1, 2, 0, 2, 0, 1, 3, 2]);
    assert_eq!(people.items::<u64>(b"NEND", GRAPH), [4, 7, 10, 11, 14]);
    assert_eq!(people.items::<u32>(b"NORD", GRAPH), [1, 3, 2, 0, 4]);
    assert_eq!(people.items::<u32>(b"TBIT", GRAPH), [0b01, 0, 0b11, 0b10, 0b10]);
    assert_eq!(people.items::<u32>(b"CCNT", 2), [1, 3, 1]);
    assert_eq!(people.items::<f64>(b"SCAL", 3)[..3], [0.5, 1.0, 0.5]);
    assert_eq!(papers.items::<u64>(b"TOFF", GRAPH), [0, 1, 2, 2, 4]);
    assert_eq!(papers.items::<u32>(b"TLST", GRAPH), [0, 96, 0, 96]);
}

#[test]
fn weights_follow_the_specification() {
    let mut routes = RawFile::parse(ROUTES);
    assert!(routes.to_bytes() == ROUTES);
    assert_eq!(routes.items::<u32>(b"NBRS", GRAPH), [1, 2, 0, 2, 0, 1]);
    assert_eq!(routes.items::<f32>(b"WGTS", GRAPH), [0.25, 0.03125, 0.25, 1.0, 0.03125, 1.0]);
    assert_eq!(routes.items::<f64>(b"WSCL", GRAPH), [0.25, 8.0, 10.25 / 3.0]);
}
