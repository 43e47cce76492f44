//! Columns of labels.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use acm_graph::{Column, Strings};

use super::cells::Cells;
use super::reading::Reading;
use crate::dictionary::{Dictionary, composed, twins};
use crate::error::{Result, quoted};
use crate::ids::whole_number;
use crate::job::{Claim, lock};
use crate::wording::thousands;

/// A dictionary that segments fill in parallel. Its numbers depend on their timing, so sort before use.
pub(super) struct SharedDictionary {
    dictionary: Mutex<Dictionary>,
    memory: Claim,
}

impl SharedDictionary {
    pub(super) fn new(cells: &Cells<'_>) -> Self {
        Self { dictionary: Mutex::default(), memory: cells.job.budget.open("a column's distinct values") }
    }

    /// Adds one segment's strings, and returns their numbers here.
    pub(super) fn merge(&self, local: &Dictionary) -> Result<Vec<u32>> {
        // Room for a tidied copy, the sorted copy and the writer's check.
        const COPIES: usize = 4;
        let mut dictionary = lock(&self.dictionary);
        let bytes_before = dictionary.bytes();
        let numbers = local.iter().map(|text| dictionary.intern(&composed(text))).collect();
        self.memory.grow(COPIES * (dictionary.bytes() - bytes_before)).map(|()| numbers)
    }

    pub(super) fn take(&self) -> Dictionary {
        std::mem::take(&mut lock(&self.dictionary))
    }
}

pub(super) fn read(cells: &Cells<'_>, why: &str) -> Result<Reading> {
    let (shared, codes) =
        (SharedDictionary::new(cells), Vec::from_iter((0..cells.node_count).map(|_| AtomicU32::new(0))));
    let has_na = cells.map(|scan| {
        let mut local = Dictionary::default();
        let found: Vec<_> = scan.map(|cell| (cell.node, local.intern(cell.text))).collect();
        let numbers = shared.merge(&local)?;
        found
            .into_iter()
            .for_each(|(node, number)| codes[node as usize].store(numbers[number as usize] + 1, Relaxed));
        Ok(scan.has_na)
    })?;
    let (labels, final_codes) = tidy(&shared.take(), cells);
    let codes = codes.into_iter().map(|code| final_codes[code.into_inner() as usize]).collect();

    let mut warnings =
        Vec::from_iter(twins(labels.iter()).map(|[a, b]| {
            format!("has both {} and {}, which stay different categories", quoted(a), quoted(b))
        }));
    let is_abbreviation =
        |label: &str| label.len() == 2 && label.bytes().all(|byte| byte.is_ascii_uppercase());
    if has_na.contains(&true) && !labels.is_empty() && labels.iter().all(is_abbreviation) {
        warnings.push(
            "has no value where it says \"NA\"; if that is a code like the others, pass --not-missing NA"
                .into(),
        );
    }
    let count = thousands(labels.len() as u64);
    let reason = format!("{why}; {count} {}", if labels.len() == 1 { "category" } else { "categories" });
    Ok(Reading { warnings, ..Reading::attribute(Column::Categorical { codes, labels }, reason) })
}

/// The labels in natural order, and the code of each number in `found` plus 1.
///
/// If all are whole numbers they are spelled plainly, since pandas writes `12.0` once a cell is missing.
fn tidy(found: &Dictionary, cells: &Cells<'_>) -> (Strings, Vec<u32>) {
    let is_zero_led = |label: &str| label.starts_with('0') && label.bytes().all(|byte| byte.is_ascii_digit());
    let is_number = |label: &str| whole_number(label).is_some() || is_zero_led(label);
    let is_numeric = !cells.markers.is_literal
        && found.iter().any(is_number)
        && found.iter().all(|label| is_number(label) || cells.markers.is_placeholder(label));
    let (mut tidied, mut digits) = (Dictionary::default(), itoa::Buffer::new());
    let numbers: Vec<Option<u32>> = (found.iter())
        .map(|label| match whole_number(label).filter(|_| is_numeric) {
            Some(number) => Some(tidied.intern(digits.format(number))),
            None => (!is_numeric || is_number(label)).then(|| tidied.intern(label)),
        })
        .collect();
    let (order, mut codes) = (tidied.sorted(), vec![0; tidied.len()]);
    (1..).zip(&order).for_each(|(code, &number)| codes[number as usize] = code);
    let final_codes = numbers.into_iter().map(|number| number.map_or(0, |number| codes[number as usize]));
    (
        order.into_iter().map(|number| tidied.get(number)).collect(),
        std::iter::once(0).chain(final_codes).collect(),
    )
}
