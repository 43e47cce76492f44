//! Finds ids that are another spelling of one id: `1.0` for `1`, or an accent stored apart from its letter.
//!
//! Leading zeros and letter case always tell ids apart.

use std::borrow::Cow;

use super::interner::Spellings;
use super::key::{Id, Key};
use crate::dictionary::composed;
use crate::error::Result;

/// Doubles above this have lost their last digits.
pub(crate) const EXACT_DOUBLES: f64 = (1u64 << 53) as f64;

/// The integer behind what a spreadsheet, pandas or R made of it: `12.0`, `12,0`, `1e+05` or `1,234`.
pub(crate) fn whole_number(text: &str) -> Option<i64> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if !matches!(unsigned.as_bytes(), [b'1'..=b'9', ..] | [b'0'] | [b'0', b'.' | b',', ..]) {
        return None;
    }
    let mut groups = unsigned.split(',');
    if groups.next().is_some_and(|first| first.len() <= 3 && first != "0")
        && groups.all(|group| group.len() == 3)
        && let Ok(number) = text.replace(',', "").parse()
    {
        return Some(number);
    }
    let (integer, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    if !fraction.is_empty()
        && fraction.bytes().all(|digit| digit == b'0')
        && let Ok(number) = integer.parse()
    {
        return Some(number);
    }
    // `2E10` may well be a code, so an exponent counts only beside a point or a sign.
    let value: f64 = text.contains(['.', '+']).then(|| text.parse().ok())??;
    (text.contains(['e', 'E']) && value.fract() == 0.0 && value.abs() < EXACT_DOUBLES).then_some(value as i64)
}

/// Pairs of an id's key and the key of its plain spelling.
#[derive(Default)]
pub(crate) struct Aliases {
    pub numbers: Vec<[Key; 2]>,
    pub accents: Vec<[Key; 2]>,
    /// Whether every id is a whole number in some spelling.
    pub all_whole: bool,
}

pub(crate) fn aliases(spellings: &mut Spellings) -> Result<Aliases> {
    let mut aliases = Aliases { all_whole: true, ..Aliases::default() };
    let (mut numbers, mut has_fractions) = (Vec::new(), false);
    for (key, text) in spellings.texts() {
        if let Some(number) = whole_number(text) {
            numbers.push((key, number));
            continue;
        }
        aliases.all_whole = false;
        has_fractions |= is_fraction(text);
        if let Cow::Owned(joined) = composed(text) {
            aliases.accents.extend(spellings.find(Id::Text(&joined)).map(|plain| [key, plain]));
        }
    }
    // Beside `1.5`, an id `1.0` is a name such as a version or a section.
    if !has_fractions {
        for (key, number) in numbers {
            aliases.numbers.push([key, spellings.add(Id::Integer(number))?]);
        }
    }
    Ok(aliases)
}

fn is_fraction(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once('.').is_some_and(|(integer, fraction)| is_digits(integer) && is_digits(fraction))
}

/// What is left of an id without the differences that are often mistakes.
pub(crate) fn loosely(id: Id<'_>) -> String {
    id.to_string().trim_start_matches('0').replace(|c: char| c == '.' || c.is_whitespace(), "").to_lowercase()
}
