//! Which cells mean "no value".

/// Missing in any column, in any letter case.
pub(crate) const MARKERS: [&str; 7] = ["NA", "N/A", "null", "NaN", "#N/A", "<NA>", "\\N"];
/// Missing among numbers, dates or truth values, though each could be a category's label.
pub(crate) const PLACEHOLDERS: [&str; 18] = [
    "-", "--", "\u{2013}", "\u{2014}", "?", ".", "none", "nil", "n.a.", "NaT", "missing", "unknown",
    "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
];

/// Whether a cell stands for no value where a number is expected.
pub(crate) fn is_blank(cell: &str) -> bool {
    let markers = Markers::default();
    markers.is_missing(cell) || markers.is_placeholder(cell)
}

#[derive(Debug, Default)]
pub(crate) struct Markers {
    /// Whether the source is typed, so that `NA` is a label like any other.
    pub is_literal: bool,
    /// Each with its value if it is a number, since `0` also stands for `0.0`.
    added: Vec<(String, Option<f64>)>,
    excepted: Vec<String>,
}

impl Markers {
    pub(crate) fn add(&mut self, marker: &str) {
        self.added.push((marker.to_owned(), marker.parse().ok()));
    }

    pub(crate) fn except(&mut self, marker: &str) {
        self.excepted.push(marker.to_owned());
    }

    #[inline]
    pub(crate) fn is_missing(&self, cell: &str) -> bool {
        let Some(first) = cell.bytes().next() else { return true };
        (matches!(first, b'N' | b'n' | b'#' | b'<' | b'\\')
            && !self.is_literal
            && self.is_among(cell, &MARKERS))
            || (!self.added.is_empty() && self.is_added(cell))
    }

    pub(crate) fn is_placeholder(&self, cell: &str) -> bool {
        !self.is_literal && self.is_among(cell, &PLACEHOLDERS)
    }

    fn is_among(&self, cell: &str, markers: &[&str]) -> bool {
        markers.iter().any(|marker| marker.eq_ignore_ascii_case(cell))
            && !self.excepted.iter().any(|kept| kept == cell)
    }

    fn is_added(&self, cell: &str) -> bool {
        let is_equal = |number: f64| cell.parse() == Ok(number);
        self.added.iter().any(|(marker, number)| marker == cell || number.is_some_and(is_equal))
    }
}
