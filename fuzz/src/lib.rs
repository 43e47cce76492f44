//! What the fuzz targets share. A target fails by panicking, hanging or running out of memory.

use std::io::{Cursor, Write};
use std::sync::Once;

use acm_convert::{Format, Input, Options, convert};
use acm_graph::{Graph, Monitor, Value};
use acm_miner::{Concern, Method, Miner, Query, Scale};
use acm_report::Report;

/// Keeps all work on the fuzzer's thread, so that an input always takes the same path.
pub fn on_one_thread() {
    static POOL: Once = Once::new();
    POOL.call_once(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap()
    });
}

/// Converts `input`, which must give either a valid graph or an error that is safe to print.
pub fn check_conversion(input: &[u8], options: &Options) {
    on_one_thread();
    let shown = match convert(&Input::Bytes(input.to_vec()), options, &Monitor::default()) {
        Ok((graph, summary)) => {
            graph.verify().unwrap();
            let merged = summary.reciprocal_edges + summary.repeated_edges + summary.loops;
            assert_eq!(summary.edges_read, graph.edge_count() + merged);
            format!("{summary}{}", summary.warnings.concat())
        }
        Err(error) => error.to_string(),
    };
    assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
}

/// Converts `data` as the node attributes of a small network.
pub fn check_as_nodes(data: &[u8], mut options: Options) {
    options.nodes.push(Input::Bytes(data.to_vec()));
    check_conversion(b"source,target\n1,2\n2,3\n3,a\n", &options);
}

/// Converts `data` as a network of this format, and as node attributes of whatever format it seems to have.
pub fn check_format(data: &[u8], format: Format) {
    let mut options = Options::default();
    options.input_format = Some(format);
    options.id = (data.len() % 4 == 0).then(|| "label".into());
    options.weight = (data.len() % 3 == 0).then(|| "weight".into());
    check_conversion(data, &options);
    check_as_nodes(data, Options::default());
}

/// Converts `data`, in whatever format it seems to have, as a network and as node attributes.
pub fn check_either(data: &[u8]) {
    check_conversion(data, &Options::default());
    check_as_nodes(data, Options::default());
}

/// A ZIP of the files in `data`, where the byte 0x1E ends each name and each file.
pub fn pack(data: &[u8]) -> Vec<u8> {
    let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let (mut writer, mut pieces) =
        (zip::ZipWriter::new(Cursor::new(Vec::new())), data.split(|&byte| byte == 0x1E));
    while let Some((name, file)) = pieces.next().zip(pieces.next()) {
        if name.len() < 100 && writer.start_file(String::from_utf8_lossy(name), options).is_ok() {
            writer.write_all(file).unwrap();
        }
    }
    writer.finish().unwrap().into_inner()
}

/// Asks one question, chosen by the bits of `choice`, with both methods and writes every kind of report.
pub fn check_mining(graph: &Graph, choice: u16) {
    let is_set = |bit: u32| choice >> bit & 1 == 1;
    let node = u32::from(choice >> 12);
    let miner = Miner::new(graph.clone());
    let mut query = Query::default();
    for attribute in graph.attributes().take(5).filter(|attribute| is_set(attribute.index)) {
        query.concerned.push(match attribute.value(node) {
            Value::Label(label) if is_set(5) => Concern::with_value(attribute.name, label),
            Value::Number(number) if is_set(5) => Concern::with_value(attribute.name, format!("{number}..")),
            _ => Concern::new(attribute.name),
        });
    }
    if query.concerned.is_empty() {
        let _ = miner.suggest(3);
        query.like = (node..node + 3).map(|node| graph.name(node).to_string()).collect();
    }
    query.around = is_set(6).then(|| graph.name(node).to_string());
    query.pin_concerned = is_set(7);
    query.scale = if is_set(8) { Scale::Sampled } else { Scale::Auto };
    query.min_seed_size = is_set(9).then_some(2);
    query.pi = if is_set(10) { 100.0 } else { query.pi };
    for method in [Method::Paper, Method::Robust] {
        query.method = method;
        let Ok(outcome) = miner.mine(&query) else { continue };
        let report = Report::new(graph, &outcome);
        for &format in acm_report::Format::ALL {
            report.write(format, &mut std::io::sink()).unwrap();
        }
    }
}
