use acm_convert::{ErrorKind, Options};

use crate::archive::{declaring, zip};
use crate::common::{assert_fails, attempt, attempt_nodes, attempt_with, read};

/// Each sheet is given as comma-separated text.
pub(crate) fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let cell = |row: usize, (column, text): (u8, &str)| match (char::from(column), text.parse::<f64>()) {
        _ if text.is_empty() => String::new(),
        (column, Ok(_)) => format!("<c r='{column}{row}'><v>{text}</v></c>"),
        (column, Err(_)) => format!("<c r='{column}{row}' t='inlineStr'><is><t>{text}</t></is></c>"),
    };
    let row = |(row, line): (usize, &str)| {
        format!(
            "<row r='{row}'>{}</row>",
            String::from_iter((b'A'..).zip(line.split(',')).map(|each| cell(row, each)))
        )
    };
    let each = |entry: fn(usize, &str) -> String| {
        String::from_iter(sheets.iter().enumerate().map(|(index, sheet)| entry(index, sheet.0)))
    };
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut files = vec![
        (
            "_rels/.rels".to_owned(),
            format!(
                "<Relationships><Relationship Id='r' Type='{kind}/officeDocument' Target='xl/workbook.xml'/></Relationships>"
            ),
        ),
        (
            "xl/workbook.xml".into(),
            format!(
                "<workbook xmlns:r='{kind}'><sheets>{}</sheets></workbook>",
                each(|index, name| format!("<sheet name='{name}' r:id='r{index}'/>"))
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!(
                "<Relationships>{}</Relationships>",
                each(|index, _| format!(
                    "<Relationship Id='r{index}' Type='KIND/worksheet' Target='worksheets/{index}.xml'/>"
                ))
                .replace("KIND", kind)
            ),
        ),
    ];
    for (index, (_, text)) in sheets.iter().enumerate() {
        let rows = String::from_iter((1..).zip(text.lines()).map(row));
        files.push((
            format!("xl/worksheets/{index}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    zip(&Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), text))))
}

pub(crate) fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><table:table table:name='Sheet1'>{rows}</table:table></office:document-content>"
    );
    zip(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ])
}

const EDGES: &str = "from,to\nann,bo\nbo,#cy\n";
const NODES: &str = "who,age\nann,30\nbo,41.5\n#cy,\n";

#[test]
fn sheets_are_found_by_name_or_content_and_read_as_csv_is() {
    let expected = attempt_nodes(EDGES, NODES).unwrap().graph;
    let titled = ",,\n,Our club\n\n,from,to\n,ann,bo\n,bo,#cy\n";
    let books = [
        xlsx(&[("Group Edges", "a,b\nx,y"), ("Vertices", NODES), ("Edges", EDGES)]),
        xlsx(&[("Notes", "About this file"), ("Sheet2", NODES), ("Sheet3", titled), ("Empty", "")]),
    ];
    for book in books {
        assert!(read(&book).graph.as_bytes() == expected.as_bytes());
        read(&book).assert_notes("other sheets ignored");
    }
    assert!(
        attempt_nodes(EDGES, xlsx(&[("A", EDGES), ("B", NODES)])).unwrap().graph.as_bytes()
            == expected.as_bytes()
    );
}

#[test]
fn sheets_in_doubt_are_named() {
    let book = xlsx(&[("2023", EDGES), ("2024", "from,to\nann,dee"), ("Staff", NODES)]);
    assert_fails(attempt(&book), ErrorKind::Ambiguous, None, "--edge-sheet '2023'");
    let mut options = Options::default();
    (options.edge_sheet, options.node_sheet) = (Some("2024".into()), Some("3".into()));
    let found = attempt_with(&book, &options).unwrap();
    assert_eq!((found.edges(), found.values("age")), ("ann-dee".into(), "|30|41.5|".into()));
    options.edge_sheet = Some("2025".into());
    assert_fails(attempt_with(&book, &options), ErrorKind::Options, None, "those are \"2023\"");
}

#[test]
fn an_error_names_the_sheet_and_its_row() {
    let error = attempt(xlsx(&[("Edges", EDGES), ("Nodes", "id,age\nann,1\n\nann,2")])).unwrap_err();
    assert!(error.to_string().starts_with("<input>[Nodes]: line 4"), "{error}");
}

#[test]
fn a_workbook_that_unpacks_hugely_is_refused() {
    let row = |rows: u32, columns: u32| {
        let cell = format!(
            "<table:table-cell table:number-columns-repeated='{columns}' office:value-type='float' office:value='7'/>"
        );
        ods(&format!("<table:table-row table:number-rows-repeated='{rows}'>{cell}</table:table-row>"))
    };
    assert_eq!(read(row(3, 2)).summary.loops, 3);
    assert_fails(attempt(row(1_000_000, 90)), ErrorKind::Limit, None, "save its sheets as CSV");
    let book = xlsx(&[("Edges", EDGES)]);
    assert_fails(attempt(declaring(book.clone(), 1 << 30)), ErrorKind::Limit, None, "save its sheets as CSV");
    assert_fails(attempt(declaring(book, 10)), ErrorKind::Malformed, None, "size or checksum");
}
