use std::fs;
use std::io::{Cursor, Write};

use acm_convert::{ErrorKind, Input, Options, convert, convert_to_file};
use acm_graph::Monitor;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::common::{assert_fails, attempt, read};
use crate::parquet::{PAIRS, file, whole};

pub(crate) fn zip<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Has the directory declare another size for the last file.
pub(crate) fn declaring(mut zip: Vec<u8>, bytes: u32) -> Vec<u8> {
    let entry = zip.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
    zip[entry + 24..entry + 28].copy_from_slice(&bytes.to_le_bytes());
    zip
}

const NODES: &str = "id,age\n1,30\n2,41\n";

#[test]
fn the_only_file_or_those_called_edges_and_nodes_are_taken() {
    assert_eq!(
        read(zip(&[("README.md", "hello"), ("__MACOSX/._a", ""), ("data/a.txt", "1 2\n")])).edges(),
        "1-2"
    );
    assert_eq!(read(zip(&[("a.parquet", file(PAIRS, &[whole(&[1]), whole(&[2])]))])).edges(), "1-2");
    let both = read(zip(&[("club_nodes.csv", NODES), ("club_edges.csv", "1,2\n"), ("other.csv", "3,4\n")]));
    assert_eq!((both.edges(), both.values("age")), ("1-2".into(), "30|41".into()));
    assert_fails(
        attempt(zip(&[("a.csv", "1,2\n"), ("b.csv", NODES)])),
        ErrorKind::Ambiguous,
        None,
        "'<input>/a.csv'",
    );
}

#[test]
fn a_path_may_lead_into_an_archive_which_no_output_replaces() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("club.zip");
    fs::write(&path, zip(&[("in/a.csv", "1,2\n"), ("in/b.csv", NODES)])).unwrap();
    let (input, monitor, mut options) =
        (Input::Path(path.join("in/a.csv")), Monitor::default(), Options::default());
    assert_eq!(convert_to_file(&input, &path, &options, &monitor).unwrap_err().kind(), ErrorKind::Options);
    options.nodes.push(Input::Path(path.join("b.csv")));
    assert_eq!(convert(&input, &options, &monitor).unwrap().1.attributes, 1);
    let absent = convert(&Input::Path(path.join("c.csv")), &options, &monitor).unwrap_err();
    assert!(absent.to_string().contains("it has \"in/a.csv\""), "{absent}");
}

#[test]
fn false_sizes_damage_and_nesting_are_refused() {
    let whole = zip(&[("a.csv", "1,2\n".repeat(100))]);
    assert_fails(attempt(declaring(whole.clone(), 4_000_000_000)), ErrorKind::Limit, None, "unpack it first");
    assert_fails(attempt(declaring(whole.clone(), 40)), ErrorKind::Malformed, None, "size or checksum");
    assert_fails(attempt(zip(&[("a.zip", &whole)])), ErrorKind::Malformed, None, "inside a ZIP");
    for at in 4..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= 0x55;
        assert!(attempt(changed).map_or(true, |found| found.summary.edges_read == 100), "{at}");
    }
}
