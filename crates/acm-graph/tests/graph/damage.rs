//! Accidents, which checksums catch, and files of other kinds and versions.

use acm_graph::{Graph, GraphError};

use crate::raw::{GRAPH, RawFile, Section, directory_offset, seal, write};
use crate::samples::{assert_holds, bytes_of, papers, people, random_network, touch_everything};

#[test]
fn every_truncation_is_named_as_one() {
    for file in [bytes_of(&people()), bytes_of(&papers())] {
        for length in 1..file.len() {
            let error = Graph::from_bytes(&file[..length]).unwrap_err();
            assert!(
                matches!(error, GraphError::Truncated { actual, .. } if actual == length as u64),
                "{error}"
            );
        }
    }
}

#[test]
fn every_changed_byte_is_found_and_nothing_panics_before() {
    for file in [bytes_of(&people()), bytes_of(&papers())] {
        let body = 64..directory_offset(&file);
        for (at, mask) in (0..file.len()).flat_map(|at| [(at, 0x01), (at, 0x80), (at, 0xFF)]) {
            let mut changed = file.clone();
            changed[at] ^= mask;
            let opened = Graph::from_bytes(&changed);
            assert_eq!(opened.is_ok(), body.contains(&at), "opening reads all but the body; byte {at}");
            if let Ok(graph) = opened {
                touch_everything(&graph);
                assert!(matches!(graph.check(), Err(GraphError::Damaged { .. })), "byte {at}");
                assert!(graph.verify().is_err());
            }
        }
    }
}

#[test]
fn nothing_panics_when_the_checksums_agree_with_a_changed_header_or_directory() {
    let file = bytes_of(&people());
    for (at, mask) in
        (0..48).chain(directory_offset(&file)..file.len()).flat_map(|at| [(at, 1), (at, 64), (at, 255)])
    {
        let mut changed = file.clone();
        changed[at] ^= mask;
        seal(&mut changed);
        if let Ok(graph) = Graph::from_bytes(&changed) {
            // Only a lower attribute count leaves a header that can describe the rest.
            assert!(at >= 44, "byte {at} of the header went unnoticed");
            touch_everything(&graph);
            let _ = graph.verify();
        }
    }
}

#[test]
fn damage_is_located_in_any_block() {
    let file = bytes_of(&random_network(5000, 300_000));
    let end = directory_offset(&file);
    assert!(end > 2 << 20);
    for (at, block) in [(64, 0), (63 + (1 << 20), 0), (64 + (1 << 20), 1), (end - 1, 2)] {
        let mut changed = file.clone();
        changed[at] ^= 1;
        let message = Graph::from_bytes(&changed).unwrap().check().unwrap_err().to_string();
        assert!(message.contains(&format!("bytes {} to", 64 + (block << 20))), "{message}");
    }
}

#[test]
fn foreign_files_are_named_with_their_path() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges.csv");
    let as_text: Vec<u8> = bytes_of(&people()).into_iter().filter(|&byte| byte != b'\r').collect();
    for contents in [&b""[..], b"1,2\n", &[0; 4096], b"\x89PNG\r\n\x1a\n", &as_text] {
        std::fs::write(&path, contents).unwrap();
        let error = Graph::open(&path).unwrap_err();
        assert!(matches!(&error, GraphError::Foreign { path: named } if *named == path), "{error}");
    }
    for path in [folder.path(), &folder.path().join("absent.acm")] {
        assert!(matches!(Graph::open(path), Err(GraphError::Io { path: named, .. }) if named == path));
    }
}

#[test]
fn a_newer_version_is_named_whatever_follows_it() {
    let mut file = bytes_of(&people());
    write(&mut file, 8, 3u32);
    file[12..].fill(0xAB);
    let error = Graph::from_bytes(&file).unwrap_err();
    assert!(matches!(error, GraphError::Newer { found: 3, supported: 2, .. }), "{error}");
}

#[test]
fn bytes_after_the_end_are_refused() {
    let file = [bytes_of(&people()), b"\n".to_vec()].concat();
    assert!(Graph::from_bytes(&file).unwrap_err().to_string().contains("follow its end"));
}

#[test]
fn unknown_sections_and_another_order_make_no_difference() {
    let mut raw = RawFile::parse(&bytes_of(&people()));
    raw.sections.reverse();
    for (position, id, owner) in [(0, *b"NEW1", GRAPH), (5, *b"NEW1", 2), (9, *b"mine", 77)] {
        raw.sections.insert(position, Section { id, owner, bytes: vec![0xEE; 100] });
    }
    raw.names.extend(b"more directory");
    assert_holds(&Graph::from_bytes(&raw.to_bytes()).unwrap(), &people());
}
