use std::sync::Arc;

use acm_convert::{Input, Options, convert};
use acm_graph::Monitor;
use parquet::basic::{Compression, Encoding};
use parquet::column::writer::ColumnWriter;
use parquet::data_type::{ByteArray, FixedLenByteArray};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder, WriterVersion};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::common::{attempt, attempt_nodes, attempt_with, read};

/// The values that are there, to be written as whatever type the schema gives their column.
#[derive(Clone)]
pub(crate) enum Values {
    Whole(Vec<i64>),
    Real(Vec<f64>),
    Bytes(Vec<Vec<u8>>),
}

/// Values with their definition and repetition levels, which are empty where the schema has none.
#[derive(Clone)]
pub(crate) struct Leaf(pub Values, pub Vec<i16>, pub Vec<i16>);

pub(crate) fn whole(values: &[i64]) -> Leaf {
    Leaf(Values::Whole(values.to_vec()), vec![], vec![])
}

fn real(values: &[f64]) -> Leaf {
    Leaf(Values::Real(values.to_vec()), vec![], vec![])
}

pub(crate) fn text<T: AsRef<[u8]>>(values: impl IntoIterator<Item = T>) -> Leaf {
    Leaf(Values::Bytes(values.into_iter().map(|value| value.as_ref().to_vec()).collect()), vec![], vec![])
}

impl Leaf {
    fn levels(self, definition: &[i16], repetition: &[i16]) -> Self {
        Self(self.0, definition.to_vec(), repetition.to_vec())
    }

    fn write(&self, writer: &mut ColumnWriter) {
        fn each<T, U>(values: &[T], convert: impl Fn(&T) -> U) -> Vec<U> {
            values.iter().map(convert).collect()
        }
        let [d, r] = [&self.1, &self.2].map(|levels| Some(&levels[..]).filter(|levels| !levels.is_empty()));
        match (writer, &self.0) {
            (ColumnWriter::BoolColumnWriter(w), Values::Whole(v)) => {
                w.write_batch(&each(v, |&x| x != 0), d, r)
            }
            (ColumnWriter::Int32ColumnWriter(w), Values::Whole(v)) => {
                w.write_batch(&each(v, |&x| x as i32), d, r)
            }
            (ColumnWriter::Int64ColumnWriter(w), Values::Whole(v)) => w.write_batch(v, d, r),
            (ColumnWriter::FloatColumnWriter(w), Values::Real(v)) => {
                w.write_batch(&each(v, |&x| x as f32), d, r)
            }
            (ColumnWriter::DoubleColumnWriter(w), Values::Real(v)) => w.write_batch(v, d, r),
            (ColumnWriter::ByteArrayColumnWriter(w), Values::Bytes(v)) => {
                w.write_batch(&each(v, |x| ByteArray::from(x.clone())), d, r)
            }
            (ColumnWriter::FixedLenByteArrayColumnWriter(w), Values::Bytes(v)) => {
                w.write_batch(&each(v, |x| FixedLenByteArray::from(x.clone())), d, r)
            }
            _ => panic!("the values do not fit the schema"),
        }
        .unwrap();
    }
}

pub(crate) fn file_with(properties: WriterPropertiesBuilder, schema: &str, groups: &[&[Leaf]]) -> Vec<u8> {
    let schema = Arc::new(parse_message_type(&format!("message m {{ {schema} }}")).unwrap());
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties.build())).unwrap();
    for leaves in groups {
        let mut group = writer.next_row_group().unwrap();
        for leaf in *leaves {
            let mut column = group.next_column().unwrap().unwrap();
            leaf.write(column.untyped());
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

pub(crate) fn file(schema: &str, leaves: &[Leaf]) -> Vec<u8> {
    file_with(WriterProperties::builder(), schema, &[leaves])
}

pub(crate) const PAIRS: &str = "required int64 source; required int64 target;";

#[test]
fn every_codec_page_version_and_encoding() {
    let (sources, targets): (Vec<i64>, Vec<String>) =
        (0..3000).map(|i| (i / 7, format!("node{}", i * i % 501))).unzip();
    let rows = sources.iter().zip(&targets).map(|(source, target)| format!("{source},{target}\n"));
    let expected = read(format!("source,target\n{}", rows.collect::<String>())).graph;
    let leaves = [whole(&sources), text(&targets).levels(&[1; 3000], &[])];
    let codecs = ["uncompressed", "snappy", "gzip(1)", "brotli(1)", "zstd(1)", "lz4", "lz4_raw"];
    let encodings = [
        None,
        Some(Encoding::PLAIN),
        Some(Encoding::DELTA_LENGTH_BYTE_ARRAY),
        Some(Encoding::DELTA_BYTE_ARRAY),
    ];
    for (codec, encoding) in codecs.into_iter().flat_map(|codec| encodings.map(|encoding| (codec, encoding)))
    {
        for version in [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0] {
            let properties = WriterProperties::builder()
                .set_compression(codec.parse::<Compression>().unwrap())
                .set_writer_version(version)
                .set_data_page_row_count_limit(1000)
                .set_dictionary_enabled(encoding.is_none())
                .set_column_encoding("target".into(), encoding.unwrap_or(Encoding::PLAIN));
            let file =
                file_with(properties, "required int32 source; optional binary target (STRING);", &[&leaves]);
            assert!(read(file).graph.as_bytes() == expected.as_bytes(), "{codec}, {encoding:?}, {version:?}");
        }
    }
}

#[test]
fn row_groups_and_batches_from_a_file() {
    let group = |rows: std::ops::Range<i64>| {
        [whole(&Vec::from_iter(rows.clone())), whole(&Vec::from_iter(rows.map(|i| i + 1)))]
    };
    let groups: [&[Leaf]; 3] = [&group(0..70_000), &group(0..0), &group(70_000..70_010)];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges.data");
    std::fs::write(&path, file_with(WriterProperties::builder(), PAIRS, &groups)).unwrap();
    let (graph, _) = convert(&Input::Path(path), &Options::default(), &Monitor::default()).unwrap();
    assert_eq!((graph.node_count(), graph.edge_count()), (70_011, 70_010));
    assert!((1..70_010).all(|node| graph.neighbors(node) == [node - 1, node + 1]));
}

#[test]
fn columns_are_chosen_by_name() {
    let leaves = [real(&[0.5, 1.5]), whole(&[2, 3]), whole(&[1, 2]), whole(&[8, 9])];
    let file =
        file("required double weight; required int32 To; required int64 From; required int32 via;", &leaves);
    assert_eq!(read(&file).edges(), "1-2 2-3");
    read(&file).assert_notes("weight");
    let mut options = Options::default();
    options.target = Some("via".into());
    options.source = Some("From".into());
    assert_eq!(attempt_with(&file, &options).unwrap().edges(), "1-8 2-9");
}

#[test]
fn ids_of_every_type() {
    let edges = |kind: &str, leaf| {
        read(file(&format!("required int32 source; required {kind};"), &[whole(&[1, 2]), leaf])).edges()
    };
    assert_eq!(edges("double target", real(&[2.0, 3.0])), "1-2 2-3");
    assert_eq!(edges("binary target (STRING)", text(["2", "007"])), "007-2 1-2");
    assert_eq!(edges("int32 target (INTEGER(32,false))", whole(&[2, -1])), "1-2 2-4294967295");
    assert_eq!(edges("int64 target (INTEGER(64,false))", whole(&[2, -1])), "1-2 18446744073709551615-2");
    assert_eq!(
        edges("fixed_len_byte_array(2) target (DECIMAL(4,0))", text([[1, 0], [255, 254]])),
        "-2-2 1-256"
    );
    let uuid = "abababab-abab-abab-abab-abababababab";
    assert_eq!(
        edges("fixed_len_byte_array(16) target (UUID)", text([[0xAB; 16]; 2])),
        format!("1-{uuid} 2-{uuid}")
    );
}

#[test]
fn a_node_table_equals_its_csv() {
    let schema = "required int64 id; optional float score; optional boolean member; optional binary team (STRING);
        required int32 price (DECIMAL(5,2)); required int32 born (DATE); required int64 seen (TIMESTAMP(NANOS,true));
        required fixed_len_byte_array(2) half (FLOAT16); optional group home { optional double x; }
        optional group likes (LIST) { repeated group list { optional binary element (STRING); } }
        required int64 __index_level_0__;";
    let leaves = [
        whole(&[3, 1, 2, 4]),
        real(&[0.1, f64::NAN, 2.5]).levels(&[1, 0, 1, 1], &[]),
        whole(&[1, 0, 1]).levels(&[1, 1, 0, 1], &[]),
        text(["a", "b", "a"]).levels(&[1, 1, 1, 0], &[]),
        whole(&[199, -5, 1000, 1]),
        whole(&[0, 19_000, -1, 31]),
        whole(&[0, 3_600_000_000_000, 86_400_000_000_000, 1_000_000_000]),
        text([[0, 0x38], [0, 0x3C], [0, 0xC0], [0, 0]]),
        real(&[1.5, 2.5]).levels(&[2, 0, 1, 2], &[]),
        text(["jazz", "folk", "jazz", "folk"]).levels(&[3, 3, 1, 0, 3, 2, 3], &[0, 1, 0, 0, 0, 1, 1]),
        whole(&[5, 6, 7, 8]),
    ];
    let csv = "id,score,member,team,price,born,seen,half,home.x,likes\n\
        3,0.1,true,a,1.99,1970-01-01,1970-01-01,0.5,1.5,jazz|folk\n\
        1,,false,b,-0.05,2022-01-08,1970-01-01 01:00:00,1,,\n\
        2,,false,a,10,1969-12-31,1970-01-02,-2,,\n\
        4,2.5,true,,0.01,1970-02-01,1970-01-01 00:00:01,0,2.5,jazz|folk\n";
    let [found, expected] =
        [file(schema, &leaves), csv.into()].map(|nodes| attempt_nodes("1 2\n3 4\n", nodes).unwrap());
    assert_eq!((found.attributes(), found.attributes().len()), (expected.attributes(), 10));
    for name in found.attributes() {
        assert_eq!(
            (found.kind(name), found.values(name)),
            (expected.kind(name), expected.values(name)),
            "{name}"
        );
    }
}

#[test]
fn a_pandas_index_holds_the_ids_though_it_comes_last() {
    for index in ["person", "__index_level_0__"] {
        let pandas = KeyValue::new("pandas".into(), format!(r#"{{"index_columns": ["{index}"]}}"#));
        let properties = WriterProperties::builder().set_key_value_metadata(Some(vec![pandas]));
        let schema = format!("required double age; required binary {index};");
        let nodes = file_with(properties, &schema, &[&[real(&[0.5, 2.5]), text(["b", "a"])]]);
        assert_eq!(attempt_nodes("a b\n", nodes).unwrap().values("age"), "2.5|0.5");
    }
}

#[test]
fn a_pandas_index_of_consecutive_ids_is_in_no_column() {
    let nodes = |name: &str, stop: i64| {
        let index = format!(r#"{{"kind": "range", "name": {name}, "start": 3, "stop": {stop}, "step": -1}}"#);
        let pandas = KeyValue::new("pandas".into(), format!(r#"{{"index_columns": [{index}]}}"#));
        let properties = WriterProperties::builder().set_key_value_metadata(Some(vec![pandas]));
        let leaves = [whole(&[1, 3, 2]), real(&[0.5, 1.5, 2.5])];
        let file = file_with(properties, "required int32 age; required double x;", &[&leaves]);
        attempt_nodes("1 2\n2 3\n", file).unwrap()
    };
    for name in ["\"id\"", "\"person\""] {
        assert_eq!(
            (nodes(name, 0).values("age"), nodes(name, 0).values("x")),
            ("2|3|1".into(), "2.5|1.5|0.5".into())
        );
    }
    // Metadata from before some rows were dropped.
    assert_eq!(nodes("\"id\"", -5).values("x"), "0.5|2.5|1.5");
}

#[test]
fn decimals_are_exact_at_any_width() {
    let values = |kind: &str, leaf| {
        let nodes = file(&format!("required int32 id; required {kind};"), &[whole(&[1, 2]), leaf]);
        attempt_nodes("1 2\n", nodes).unwrap().values("price")
    };
    let narrow = [123_457, -1_000_003].map(|value| (value * 10i128.pow(30)).to_be_bytes());
    assert_eq!(values("fixed_len_byte_array(16) price (DECIMAL(38,30))", text(narrow)), "123457|-1000003");
    // 2 and -3 with 38 decimal places, which take more than 128 bits with a sign.
    let wide = [(0i128, 2 * 10u128.pow(38)), (-1, (3 * 10u128.pow(38)).wrapping_neg())];
    let wide = wide.map(|(high, low)| [high.to_be_bytes(), low.to_be_bytes()].concat());
    assert_eq!(values("fixed_len_byte_array(32) price (DECIMAL(76,38))", text(wide)), "2|-3");
}

#[test]
fn a_node_table_in_place_of_edges_is_pointed_out() {
    let leaves = [whole(&[1]), whole(&[30]), whole(&[7])];
    let nodes = file("required int32 id; required int32 age; required int32 dorm;", &leaves);
    read(nodes).assert_notes("read as a node table");
}

#[test]
fn maps_and_vectors_are_noted() {
    let schema = "required int32 id; repeated double embedding;
        required group extra (MAP) { repeated group key_value { required int32 key; required int32 value; } }";
    let pair = whole(&[1]).levels(&[1], &[0]);
    let nodes = file(schema, &[whole(&[1]), real(&[0.5]).levels(&[1], &[0]), pair.clone(), pair]);
    attempt_nodes("1 2\n", nodes).unwrap().assert_notes("ignored: \"embedding\", \"extra\"");
}

#[test]
fn rows_without_ids_are_named() {
    let warns = |kind: &str, leaf, row| {
        let found = read(file(&format!("required int32 source; {kind} target;"), &[whole(&[1, 2, 3]), leaf]));
        found.assert_notes(&format!("1 row with an empty end skipped, on row {row}"));
        assert_eq!(found.summary.edges_read, 2);
    };
    warns("optional int64", whole(&[2, 3]).levels(&[1, 0, 1], &[]), 2);
    warns("required double", real(&[1.0, 2.0, f64::NAN]), 3);
    warns("required binary", text(["", "a", "b"]), 1);
}

#[test]
fn damage_never_panics_and_no_truncation_passes() {
    let leaves = [whole(&[1, 2, 2]), text(["a", "b", "a"]).levels(&[1; 3], &[])];
    let file = file("required int64 source; optional binary target (STRING);", &leaves);
    for at in 8..file.len() {
        assert!(attempt(&file[..at]).is_err());
        let mut changed = file.clone();
        changed[at] ^= 0x55;
        // Nothing guards the values, so some changes give another graph.
        if let Err(error) = attempt(changed) {
            assert!(error.path().is_some(), "{error}");
        }
    }
}

#[test]
fn damaged_pages_are_refused_before_a_decoder_can_panic() {
    let words = || text(["jazz", "jam", "folk", "jazz"]);
    let columns = [
        ("binary", words(), None),
        ("binary", words(), Some(Encoding::PLAIN)),
        ("binary", words(), Some(Encoding::DELTA_LENGTH_BYTE_ARRAY)),
        ("binary", words(), Some(Encoding::DELTA_BYTE_ARRAY)),
        ("int32", whole(&[5, 1, 9, 5]), Some(Encoding::DELTA_BINARY_PACKED)),
        ("int32", whole(&[5, 1, 9, 5]), Some(Encoding::BYTE_STREAM_SPLIT)),
    ];
    let versions = [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0].into_iter().cycle();
    for ((kind, leaf, encoding), version) in columns.into_iter().zip(versions) {
        let properties = WriterProperties::builder()
            .set_writer_version(version)
            .set_dictionary_enabled(encoding.is_none())
            .set_column_encoding("tag".into(), encoding.unwrap_or(Encoding::PLAIN));
        let leaves = [leaf.levels(&[1, 1, 0, 1, 1], &[0, 1, 0, 0, 0]), whole(&[1, 2, 3, 4])];
        let file = file_with(properties, &format!("repeated {kind} tag; required int32 id;"), &[&leaves]);
        assert_eq!(attempt_nodes("1 2\n", &file).unwrap().attributes().len(), 3);
        // The first column's pages. 0x10 names the encoding that needs a dictionary.
        for at in 4..80 {
            for damage in [&[0x10][..], &[file[at] ^ 2], &[0xFF; 11]] {
                let mut changed = file.clone();
                changed[at..at + damage.len()].copy_from_slice(damage);
                let message = attempt_nodes("1 2\n", changed).err().map(|error| error.to_string());
                let has_panicked = message.is_some_and(|message| message.contains("decoder gave up"));
                assert!(!has_panicked, "{encoding:?}, {version:?}: {damage:?} at {at}");
            }
        }
    }
}

#[test]
fn text_that_starts_like_parquet_is_text() {
    assert_eq!(read("PAR1,PAR2\nPAR2,PAR3\nPAR3,PAR1\n").graph.edge_count(), 3);
}

#[test]
fn text_and_bytes_keep_what_tells_them_apart() {
    let versions = |cells: [&str; 2]| {
        let nodes = file("required int32 id; required binary v (STRING);", &[whole(&[1, 2]), text(cells)]);
        attempt_nodes("1 2\n", nodes).unwrap().values("v")
    };
    assert_eq!([versions(["1.1", "1.10"]), versions(["1.50", "2.50"])], ["1.1|1.10", "1.5|2.5"]);
    let ids = file("required binary a; required binary b;", &[text(["k", "\tk"]), text([" k", "k\n"])]);
    assert_eq!(read(ids).graph.node_count(), 4);
}
