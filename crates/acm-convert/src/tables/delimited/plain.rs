//! A fast path for the rows of an edge list that start with two plain integers.

use super::dialect::Dialect;
use super::rows::Rows;

impl<'t> Rows<'t> {
    /// Takes the next row if it starts so and has at most `widest` cells. Returns its ends, and the text from
    /// the delimiter after them on.
    #[inline]
    pub(in crate::tables) fn next_plain(&mut self, widest: usize) -> Option<([i64; 2], &'t [u8])> {
        let bytes = &self.text.as_bytes()[self.position..];
        let (ends, rest, length) = plain_edge(bytes, self.dialect, widest)?;
        (self.position, self.lines) = (self.position + length, self.lines + 1);
        Some((ends, rest))
    }

    /// The cell of such a row that is the `index`-th after its ends.
    #[inline]
    pub(in crate::tables) fn further_cell(&self, rest: &'t [u8], index: usize) -> &'t [u8] {
        let dialect = self.dialect;
        let cells = rest.get(1..).unwrap_or_default().split(|&byte| dialect.separates(byte));
        cells
            .filter(|cell| !(dialect.is_spaced() && cell.is_empty()))
            .nth(index)
            .unwrap_or_default()
            .trim_ascii()
    }
}

/// The ends, further text and length of a row that starts with two plain integers, which [`Rows`] would read alike.
#[inline]
fn plain_edge(bytes: &[u8], dialect: Dialect, widest: usize) -> Option<([i64; 2], &[u8], usize)> {
    let (source, gap) = plain_integer(bytes)?;
    if !dialect.separates(bytes[gap]) {
        return None;
    }
    let (target, digits) = plain_integer(&bytes[gap + 1..])?;
    let (mut end, mut width) = (gap + 1 + digits, 2);
    if dialect.separates(bytes[end]) {
        while let byte = *bytes.get(end)?
            && !matches!(byte, b'\n' | b'\r' | b'"')
        {
            (end, width) = (end + 1, width + usize::from(byte == dialect.delimiter));
        }
    }
    let rest = &bytes[gap + 1 + digits..end];
    match bytes[end..] {
        _ if width > widest => None,
        [b'\n', ..] => Some(([source, target], rest, end + 1)),
        [b'\r', b'\n', ..] => Some(([source, target], rest, end + 2)),
        _ => None,
    }
}

/// The value and length of up to 15 leading digits without a leading zero, read eight at a time.
#[inline]
fn plain_integer(bytes: &[u8]) -> Option<(i64, usize)> {
    const POWERS: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];
    let (words, _) = bytes.first_chunk::<16>()?.as_chunks::<8>();
    let (mut value, mut length) = leading_digits(words[0]);
    if length == 8 {
        let (low, more) = leading_digits(words[1]);
        (value, length) = (value * POWERS.get(more)? + low, 8 + more);
    }
    (length == 1 || (length > 1 && bytes[0] != b'0')).then_some((value as i64, length))
}

#[inline]
fn leading_digits(word: [u8; 8]) -> (u64, usize) {
    const EACH: u64 = u64::MAX / 0xff;
    let digits = u64::from_le_bytes(word) ^ (u64::from(b'0') * EACH);
    // Adding 0x76 sets the top bit of each byte above 9. Carries only spoil bytes after the first such.
    let length = ((digits.wrapping_add(0x76 * EACH) | digits) & (0x80 * EACH)).trailing_zeros() / 8;
    let digits = digits.unbounded_shl(64 - 8 * length);
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    ((fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff, length as usize)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::ids::Id;

    #[test]
    fn plain_edges_are_read_as_the_general_reader_reads_them() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let digits = ["", "0", "7", "10", "9999", "1234567", "98765432"];
        let marks = [",", ",", " ", "\t", "\n", "\n", "\r\n", "\r", "\"", "é", "/", ":", "-"];
        let mut taken = 0;
        for _ in 0..100_000 {
            let mut pick = |pieces: &[&'static str]| pieces[random.random_range(0..pieces.len())];
            let mut text: String =
                (0..3).flat_map(|_| [pick(&digits), pick(&digits), pick(&marks)]).collect();
            text.push_str(&"\n".repeat(16));
            let delimiter = b", \t"[random.random_range(0..3)];
            let dialect = Dialect { delimiter, quotes: true, has_numeric_ids: true };
            let Some((ends, rest, length)) = plain_edge(text.as_bytes(), dialect, usize::MAX) else {
                continue;
            };
            let (mut rows, mut cells) = (Rows::new(&text, dialect), Vec::new());
            rows.next(&mut cells).unwrap();
            assert_eq!([Id::parse(&cells[0]), Id::parse(&cells[1])], ends.map(Id::Integer), "{text:?}");
            assert_eq!(rows.position, length, "{text:?}");
            assert_eq!(
                rows.further_cell(rest, 0),
                cells.get(2).map_or("", |cell| cell).as_bytes(),
                "{text:?}"
            );
            taken += 1;
        }
        assert!(taken > 1000);
    }
}
