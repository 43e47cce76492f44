//! The spellings of yes and no.

const YES: [&str; 11] = ["true", "yes", "y", "t", "1.0", "1,0", "ja", "wahr", "oui", "vrai", "verdadero"];
const NO: [&str; 11] = ["false", "no", "n", "f", "0.0", "0,0", "nein", "falsch", "non", "faux", "falso"];

#[inline]
pub(crate) fn truth(cell: &str) -> Option<bool> {
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    match cell {
        "0" => Some(false),
        "1" => Some(true),
        _ => (is_among(&YES).then_some(true)).or_else(|| is_among(&NO).then_some(false)),
    }
}
