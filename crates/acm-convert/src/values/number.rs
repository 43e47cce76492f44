//! Numbers as people and spreadsheets write them.

const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];
const CURRENCIES: [char; 7] = ['$', '€', '£', '¥', '₹', '₩', '₽'];
const LONGEST_NUMBER: usize = 400;

/// Reads a number whose decimal mark is `decimal`, and whose other mark groups thousands.
#[inline]
pub(crate) fn parse(cell: &str, decimal: char) -> Option<f64> {
    if (decimal == '.' || !cell.contains('.'))
        && let Ok(number) = cell.parse()
    {
        return Some(number);
    }
    parse_formatted(cell, decimal)
}

fn parse_formatted(cell: &str, decimal: char) -> Option<f64> {
    if cell.len() > LONGEST_NUMBER {
        return None;
    }
    let narrow = |c: char| match c {
        '\u{2212}' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    };
    let cell: String = cell.chars().map(narrow).collect();
    let in_brackets = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let negative = in_brackets.or(cell.strip_prefix('-')).or(cell.strip_suffix('-'));
    let unsigned = negative.or(cell.strip_prefix('+')).unwrap_or(&cell);
    let (integer, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));

    let other_mark = if decimal == '.' { ',' } else { '.' };
    let groups: Vec<&str> = integer.split(|c| c == other_mark || GROUP_MARKS.contains(&c)).collect();
    let is_digits = |group: &&str| group.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = matches!(groups[0].as_bytes(), [b'1'..=b'9', rest @ ..] if rest.len() < 3)
        && groups[1..].iter().all(|group| group.len() == 3);
    if !groups.iter().all(is_digits) || !(groups.len() == 1 || is_grouped) {
        return None;
    }
    let number: f64 = format!("{}.{fraction}", groups.concat()).parse().ok()?;
    Some(if negative.is_some() { -number } else { number })
}

/// The decimal mark that some of a table's cells need and next to none contradict.
pub(crate) fn evident_decimal<'c>(cells: impl Iterator<Item = &'c String>) -> Option<char> {
    let (mut points, mut commas) = (0, 0);
    for cell in cells.filter(|cell| cell.contains(['.', ','])) {
        match (parse(cell, '.'), parse(cell, ',')) {
            (Some(_), None) => points += 1,
            (None, Some(_)) => commas += 1,
            _ => {}
        }
    }
    (points > 10 * commas).then_some('.').or((commas > 10 * points).then_some(','))
}

/// A currency before a number, or a currency, percent sign or word after it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Unit {
    prefix: String,
    suffix: String,
}

impl Unit {
    pub(crate) fn of(cell: &str) -> Self {
        const LONGEST_WORD: usize = 8;
        let prefix =
            cell.trim_start_matches('-').matches(CURRENCIES).next().filter(|_| !cell.ends_with(CURRENCIES));
        let suffix = cell.rsplit(|c: char| c.is_ascii_digit()).next().unwrap_or_default();
        let word = suffix.trim_start();
        let is_word = word != suffix
            && word.len() <= LONGEST_WORD
            && word.starts_with(|c: char| c.is_alphabetic() || c == '°');
        let is_unit = suffix != cell && (is_word || word == "%" || word.starts_with(CURRENCIES));
        Self {
            prefix: prefix.unwrap_or_default().into(),
            suffix: if is_unit { word.into() } else { String::new() },
        }
    }

    pub(crate) fn is_none(&self) -> bool {
        self.prefix.is_empty() && self.suffix.is_empty()
    }

    /// Reads a number with this unit or without any.
    pub(crate) fn parse(&self, cell: &str, decimal: char) -> Option<f64> {
        let (sign, unsigned) = cell.strip_prefix('-').map_or((1.0, cell), |rest| (-1.0, rest));
        Some(sign * parse(self.strip(unsigned), decimal)?)
    }

    fn strip<'c>(&self, cell: &'c str) -> &'c str {
        let cell = cell.strip_prefix(&self.prefix).unwrap_or(cell);
        cell.strip_suffix(&self.suffix).unwrap_or(cell).trim()
    }
}
