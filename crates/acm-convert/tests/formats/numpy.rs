use acm_convert::{ErrorKind, Options};

use crate::archive::zip;
use crate::common::{assert_fails, attempt, attempt_nodes, attempt_with, read};

pub(crate) fn npy(dtype: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn bytes(shape: &str, data: &[u8]) -> Vec<u8> {
    npy("|i1", shape, data)
}

fn sparse(format: &str, shape: Vec<u8>, parts: [(&str, &[u8]); 3]) -> Vec<u8> {
    let mut files = vec![("format.npy", npy("|S3", "", format.as_bytes())), ("shape.npy", shape)];
    files.extend(parts.map(|(name, data)| (name, bytes(&format!("{},", data.len()), data))));
    zip(&files)
}

#[test]
fn matrices_and_pairs_give_the_same_edges() {
    let reals = [0.0, 2.5, f64::NAN, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0].map(f64::to_be_bytes).concat();
    let square = || bytes("2,", &[3, 3]);
    let files = [
        npy("|b1", "3, 3", &[0, 1, 0, 1, 0, 1, 0, 1, 0]),
        npy(">f8", "3, 3", &reals),
        bytes("3, 2", &[0, 1, 1, 2, 2, 1]),
        bytes("2, 3", &[0, 1, 2, 1, 2, 1]),
        sparse(
            "csr",
            square(),
            [("indptr.npy", &[0, 1, 2, 2]), ("indices.npy", &[1, 2]), ("data.npy", &[1, 1])],
        ),
        // The entries at (0, 2) add up to 0.
        sparse(
            "coo",
            square(),
            [("row.npy", &[0, 0, 1, 0]), ("col.npy", &[2, 1, 2, 2]), ("data.npy", &[1, 1, 1, 255])],
        ),
    ];
    files.iter().for_each(|file| assert_eq!(read(file).edges(), "0-1 1-2"));
}

#[test]
fn arrays_with_a_row_for_each_node_are_attributes() {
    let found = read(zip(&[
        ("edge_index.npy", bytes("2, 2", &[0, 1, 1, 2])),
        ("x.npy", bytes("4, 2", &[1, 0, 0, 0, 1, 1, 0, 0])),
        ("team.npy", npy("|S2", "4,", b"abc\0abc\0")),
        ("meta.npy", npy("|O", "", b"a pickle")),
    ]));
    assert_eq!(
        (found.edges(), found.values("x1"), found.values("team")),
        ("0-1 1-2".into(), "+|-|+|-".into(), "ab|c|ab|c".into())
    );
    found.assert_notes("ignored: \"meta\"");
    for edges in ["0 1\n", "1 2\n"] {
        assert_eq!(attempt_nodes(edges, bytes("2, 2", &[1, 0, 1, 1])).unwrap().values("column2"), "-|+");
    }
}

#[test]
fn false_sizes_and_pickles_are_refused() {
    let fails = |file: Vec<u8>, kind, words| assert_fails(attempt(file), kind, None, words);
    fails(bytes("90000000, 90000000", &[1]), ErrorKind::Malformed, "only 1 of the next");
    fails(bytes("99999999999, 99999999999", &[1]), ErrorKind::Malformed, "makes no sense");
    fails(npy("|O", "", b"a pickle"), ErrorKind::Malformed, "save_npz");
    fails(bytes("3, 4", &[1; 12]), ErrorKind::Malformed, "no array is clearly the network");
    let one: [(&str, &[u8]); 3] = [("row.npy", &[0]), ("col.npy", &[5]), ("data.npy", &[1])];
    fails(sparse("coo", bytes("2,", &[3, 3]), one), ErrorKind::Malformed, "do not fit");
    fails(
        sparse("coo", npy("<i4", "2,", &[90_000_000i32; 2].map(i32::to_le_bytes).concat()), one),
        ErrorKind::Limit,
        "stand for",
    );
}

#[test]
fn an_array_beside_the_pairs_may_hold_their_weights() {
    let file =
        zip(&[("edges.npy", bytes("3, 2", &[0, 1, 1, 2, 2, 3])), ("calls.npy", bytes("3,", &[2, 7, 4]))]);
    let mut options = Options::default();
    options.weight = Some("calls".into());
    attempt_with(file, &options).unwrap().assert_notes("the weights run from 2 to 7");
}
