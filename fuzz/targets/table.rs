//! Delimited text, as edges and as a node table. The first byte chooses the options.
#![no_main]

use acm_convert::{DateOrder, Duplicates, Format, Input, Options};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, text)) = data.split_first() else { return };
    let mut options = Options::default();
    let all = || vec!["*".to_owned()];
    match choice % 16 {
        1 => options.numerical = all(),
        2 => options.binary = all(),
        3 => options.categorical = all(),
        4 => options.tags = all(),
        5 => options.keywords = vec![("text".into(), 3)],
        6 => options.log = all(),
        7 => options.rank = all(),
        8 => options.duplicates = Duplicates::Last,
        9 => options.no_quotes = true,
        10 => options.decimal = Some(','),
        11 => options.date_order = Some(DateOrder::DayFirst),
        12 => options.missing = vec!["0".into()],
        13 => options.input_format = Some(Format::AdjacencyList),
        14 => options.input_format = Some(Format::AdjacencyMatrix),
        15 => {
            options.nodes.push(Input::Bytes(text.to_vec()));
            return acm_fuzz::check_conversion(b"% sym unweighted\n1 2\n2 3\n", &options);
        }
        _ => {}
    }
    match choice >> 5 {
        0 if choice & 16 != 0 => match text.len() % 6 {
            1 => options.weight = Some("3".into()),
            2 => (options.project, options.weight_by_count) = (Some("2".into()), true),
            3 => options.project = Some("rows".into()),
            4 => options.link_by = vec!["2".into()],
            5 => (options.project, options.count) = (Some("2".into()), vec!["column3".into()]),
            _ => {}
        },
        1 => options.r#where = vec!["3>0".into()],
        2 => options.two_mode = true,
        3 => options.row_order = true,
        4 => options.id_offset = Some(-1),
        5 => {
            options.input_format =
                Some([Format::TargetLists, Format::PairedRows, Format::Sif][text.len() % 3])
        }
        6 | 7 => {
            // The edges, then a form feed, then their node table.
            let mut halves = text.splitn(2, |&byte| byte == 0x0C);
            let edges = halves.next().unwrap_or_default();
            options.nodes.extend(halves.map(|nodes| Input::Bytes(nodes.to_vec())));
            return acm_fuzz::check_conversion(edges, &options);
        }
        _ => {}
    }
    if choice & 16 == 0 && options.input_format.is_none() {
        acm_fuzz::check_as_nodes(text, options);
    } else {
        acm_fuzz::check_conversion(text, &options);
    }
});
