//! Files that break a rule although their checksums agree, as a faulty writer would leave them.

use acm_graph::{Graph, GraphError, Network};

use crate::raw::{GRAPH, RawFile, directory_offset, read, seal, write};
use crate::samples::{bytes_of, papers, people, random_network, routes, touch_everything};

// The attributes of `people`.
const AGE: u32 = 0;
const JAZZ: u32 = 1;
const DORM: u32 = 2;
const FANS: u32 = 3;

type Change = fn(&mut RawFile);

#[derive(Debug, PartialEq)]
enum Stage {
    Open,
    Check,
    Verify,
}

#[track_caller]
fn assert_caught(file: &[u8], stage: &Stage, words: &str) {
    let outcome = Graph::from_bytes(file).map_err(|error| (Stage::Open, error)).and_then(|graph| {
        touch_everything(&graph);
        graph.check().map_err(|error| (Stage::Check, error))?;
        graph.verify().map_err(|error| (Stage::Verify, error))
    });
    match outcome {
        Err((found, GraphError::Damaged { detail, .. })) if found == *stage && detail.contains(words) => {}
        other => panic!("expected {words:?} from {stage:?}, not {other:?}"),
    }
}

fn assert_all_caught(network: &Network, stage: Stage, cases: &[(&str, Change)]) {
    for (words, change) in cases {
        let mut raw = RawFile::parse(&bytes_of(network));
        change(&mut raw);
        assert_caught(&raw.to_bytes(), &stage, words);
    }
}

#[test]
fn open_checks_the_directory() {
    let cases: &[(&str, Change)] = &[
        ("impossible values", |raw| raw.version = 0),
        ("impossible values", |raw| raw.node_count = u32::MAX),
        ("NBRS has 32 bytes", |raw| raw.edge_count = u64::MAX),
        ("OFFS is missing", |raw| raw.sections.retain(|section| &section.id != b"OFFS")),
        ("NTXT is missing", |raw| raw.sections.retain(|section| &section.id != b"NTXT")),
        ("TOFF is missing", |raw| raw.sections.retain(|section| &section.id != b"TBIT")),
        ("SCAL is missing", |raw| raw.sections.retain(|section| &section.id != b"SCAL")),
        ("repeated", |raw| raw.sections.push(raw.sections[0].clone())),
        ("VALS has 39 bytes, not 40", |raw| raw.section(b"VALS", AGE).truncate(39)),
        ("CCNT has 8 bytes, not 12", |raw| raw.section(b"CCNT", DORM).truncate(8)),
        ("impossible description", |raw| raw.attributes[AGE as usize][0] = 3),
        ("impossible description", |raw| raw.attributes[AGE as usize][1] = 3),
        ("impossible description", |raw| raw.attributes[DORM as usize][2] = 3),
        ("impossible description", |raw| write(&mut raw.attributes[JAZZ as usize], 8, 6u64)),
        ("impossible description", |raw| write(&mut raw.attributes[AGE as usize], 16, f64::NAN)),
        ("not UTF-8", |raw| raw.names[0] = 0xFF),
        ("shorter than its counts", |raw| raw.names.truncate(5)),
    ];
    assert_all_caught(&people(), Stage::Open, cases);
}

#[test]
fn open_checks_the_places_of_sections() {
    let file = bytes_of(&people());
    let second_offset = directory_offset(&file) + 24 + 8;
    for offset in [0, 64, read::<u64>(&file, second_offset) + 8, file.len() as u64, u64::MAX - 63] {
        let mut changed = file.clone();
        write(&mut changed, second_offset, offset);
        seal(&mut changed);
        assert_caught(&changed, &Stage::Open, "misplaced");
    }
}

#[test]
fn check_bounds_the_edges() {
    let cases: &[(&str, Change)] = &[
        ("does not exist", |raw| raw.set(b"NBRS", GRAPH, 0, 5u32)),
        ("does not exist", |raw| raw.set(b"NBRS", GRAPH, 7, u32::MAX)),
        ("offsets", |raw| raw.set(b"OFFS", GRAPH, 0, 1u64)),
        ("offsets", |raw| raw.set(b"OFFS", GRAPH, 2, u64::MAX)),
        ("offsets", |raw| raw.set(b"OFFS", GRAPH, 5, 9u64)),
    ];
    assert_all_caught(&people(), Stage::Check, cases);
    let in_a_later_block: Change = |raw| raw.set(b"NBRS", GRAPH, 400_000, 5000u32);
    assert_all_caught(&random_network(5000, 300_000), Stage::Check, &[("does not exist", in_a_later_block)]);
}

#[test]
fn each_stage_checks_its_part_of_the_weights() {
    let cases: &[(&str, Change)] = &[
        ("WGTS is missing", |raw| raw.sections.retain(|section| &section.id != b"WGTS")),
        ("WGTS has 20 bytes, not 24", |raw| raw.section(b"WGTS", GRAPH).truncate(20)),
        ("impossible scale", |raw| raw.set(b"WSCL", GRAPH, 1, f64::INFINITY)),
        ("impossible scale", |raw| raw.set(b"WSCL", GRAPH, 0, 0.0)),
    ];
    assert_all_caught(&routes(), Stage::Open, cases);
    let cases: &[(&str, Change)] = &[
        ("impossible weight", |raw| raw.set(b"WGTS", GRAPH, 0, 0f32)),
        ("impossible weight", |raw| raw.set(b"WGTS", GRAPH, 2, 1.5f32)),
        ("impossible weight", |raw| raw.set(b"WGTS", GRAPH, 5, f32::NAN)),
    ];
    assert_all_caught(&routes(), Stage::Check, cases);
    let cases: &[(&str, Change)] = &[
        ("its other end", |raw| raw.set(b"WGTS", GRAPH, 0, 0.5f32)),
        ("contradict their scale", |raw| raw.set(b"WSCL", GRAPH, 0, 1.0)),
    ];
    assert_all_caught(&routes(), Stage::Verify, cases);
}

#[test]
fn verify_checks_edges_and_ids() {
    let cases: &[(&str, Change)] = &[
        ("edges of node 0", |raw| raw.set(b"NBRS", GRAPH, 0, [2u32, 1])),
        ("edges of node 0", |raw| raw.set(b"NBRS", GRAPH, 0, [1u32, 1])),
        ("edges of node 0", |raw| raw.set(b"NBRS", GRAPH, 0, 0u32)),
        ("edges of node 0", |raw| raw.set(b"NBRS", GRAPH, 1, 4u32)),
        ("ids are not valid text", |raw| raw.set(b"NTXT", GRAPH, 0, 0xFFu8)),
        ("ids are not valid text", |raw| raw.set(b"NEND", GRAPH, 0, 3u64)),
        ("ids are not valid text", |raw| raw.set(b"NEND", GRAPH, 1, u64::MAX)),
        ("ids are not valid text", |raw| raw.section(b"NTXT", GRAPH).push(b'x')),
        ("labels are not valid text", |raw| raw.set(b"LEND", GRAPH, 2, 0u64)),
        ("wrongly indexed", |raw| raw.set(b"NORD", GRAPH, 0, 5u32)),
        ("wrongly indexed", |raw| raw.set(b"NORD", GRAPH, 0, [3u32, 1])),
        ("wrongly indexed", |raw| raw.sections.retain(|section| &section.id != b"NORD")),
    ];
    assert_all_caught(&people(), Stage::Verify, cases);
    assert_all_caught(&papers(), Stage::Verify, &[("repeated", |raw| raw.set(b"NINT", GRAPH, 2, 7i64))]);
}

#[test]
fn verify_checks_attributes() {
    let cases: &[(&str, Change)] = &[
        ("same name", |raw| raw.names[3..7].copy_from_slice(b"dorm")),
        ("\"age\"", |raw| raw.set(b"VALS", AGE, 0, 61.0)),
        ("\"age\"", |raw| raw.set(b"VALS", AGE, 0, f64::INFINITY)),
        ("\"age\"", |raw| raw.set(b"VALS", AGE, 0, f64::NAN)),
        ("\"fans\"", |raw| raw.set(b"SCAL", FANS, 0, 1.5)),
        ("\"fans\"", |raw| raw.set(b"SCAL", FANS, 0, f64::NAN)),
        ("\"fans\"", |raw| raw.set(b"SCAL", FANS, 3, 0.5)),
        ("\"dorm\"", |raw| raw.set(b"CODE", DORM, 0, 3u8)),
        ("\"dorm\"", |raw| raw.set(b"CODE", DORM, 0, 2u8)),
        ("\"dorm\"", |raw| raw.set(b"CCNT", DORM, 0, u32::MAX)),
        ("\"dorm\"", |raw| raw.set(b"LTXT", DORM, 0, 0xFFu8)),
        ("\"dorm\"", |raw| {
            *raw.section(b"LTXT", DORM) = b"northnorth".to_vec();
            raw.set(b"LEND", DORM, 1, 10u64);
        }),
        ("\"jazz\"", |raw| raw.set(b"TBIT", GRAPH, 1, 0b001u32)),
        ("unsorted or unknown", |raw| raw.set(b"TBIT", GRAPH, 1, 0b100u32)),
    ];
    assert_all_caught(&people(), Stage::Verify, cases);
    let cases: &[(&str, Change)] = &[
        ("unsorted or unknown", |raw| raw.set(b"TLST", GRAPH, 0, 97u32)),
        ("unsorted or unknown", |raw| raw.set(b"TLST", GRAPH, 1, [96u32, 0])),
        ("unsorted or unknown", |raw| raw.set(b"TOFF", GRAPH, 1, u64::MAX)),
        ("unsorted or unknown", |raw| raw.section(b"TLST", GRAPH).extend([0; 4])),
    ];
    assert_all_caught(&papers(), Stage::Verify, cases);
}
