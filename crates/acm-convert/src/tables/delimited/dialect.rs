//! What separates cells.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dialect {
    /// A space stands for any run of spaces and tabs.
    pub delimiter: u8,
    pub quotes: bool,
    /// Whether rows start with numbers, so that one that starts with `#` is no hashtag.
    pub has_numeric_ids: bool,
}

impl Dialect {
    #[inline]
    pub(super) fn is_spaced(self) -> bool {
        self.delimiter == b' '
    }

    #[inline]
    pub(super) fn separates(self, byte: u8) -> bool {
        byte == self.delimiter || (byte == b'\t' && self.is_spaced())
    }

    #[inline]
    pub(super) fn ends_cell(self, byte: u8) -> bool {
        self.separates(byte) || byte == b'\n' || byte == b'\r'
    }

    /// Whether a byte may stand between a delimiter and a quote.
    #[inline]
    pub(super) fn is_padding(self, byte: u8) -> bool {
        (byte == b' ' || byte == b'\t') && !self.separates(byte)
    }

    /// Whether a line that starts with `#`, `%` or a backtick is a comment, rather than a row whose id starts so.
    pub(super) fn is_comment(self, line: &str) -> bool {
        let bytes = line.as_bytes();
        if bytes[0] == b'`' {
            // The fence around a table that was copied from Markdown.
            return line.starts_with("```");
        }
        bytes.get(1).is_none_or(|&next| next == b' ' || next == bytes[0])
            || !bytes.iter().any(|&byte| self.separates(byte))
            || (self.has_numeric_ids && matches!(self.delimiter, b' ' | b'\t'))
    }

    pub(super) fn name(self) -> String {
        match self.delimiter {
            b',' => "comma-separated".into(),
            b';' => "semicolon-separated".into(),
            b'\t' => "tab-separated".into(),
            b' ' => "space-separated".into(),
            other => format!("separated by {}", char::from(other)),
        }
    }
}
