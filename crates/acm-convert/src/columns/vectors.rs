//! Columns whose cells are vectors of 0 and 1, such as `0,1,0,0` or `[0 1 0 0]`: a binary attribute per place.

use super::cells::Cells;
use super::reading::{Outcome, Reading};
use super::tags::{claim_pairs, group};
use crate::error::{ConvertError, Result, quoted};
use crate::nodes::Declared;
use crate::values::{bracketed, truth};
use crate::wording::counted;
use crate::{Use, limits};

/// `0,1` is a number with a decimal comma, and `0|1` two tags.
const LEAST_LENGTH: usize = 3;
/// Without anything between them, fewer digits than this are more likely a code.
const LEAST_BARE_LENGTH: usize = 16;

fn items(cell: &str) -> impl Iterator<Item = &str> {
    let inside = bracketed(cell).or_else(|| cell.strip_prefix('(')?.strip_suffix(')')).unwrap_or(cell);
    inside.split([',', ';', '|', ' ', '\n']).filter(|item| !item.is_empty())
}

fn flag(item: &str) -> Option<bool> {
    // NumPy prints a float as `1.`, and a single letter is more likely a tag than a truth value.
    truth(item.strip_suffix('.').unwrap_or(item)).filter(|_| item.len() > 1 || item.starts_with(['0', '1']))
}

fn flags(cell: &str) -> Option<Vec<bool>> {
    if cell.len() >= LEAST_BARE_LENGTH && cell.bytes().all(|byte| matches!(byte, b'0' | b'1')) {
        return Some(cell.bytes().map(|byte| byte == b'1').collect());
    }
    items(cell).map(flag).collect()
}

/// Whether all cells are vectors of one length.
pub(super) fn are_flags(sample: &[String]) -> bool {
    let length =
        |cell: &String| flags(cell).map(|flags| flags.len()).filter(|&length| length >= LEAST_LENGTH);
    sample.first().and_then(length).is_some_and(|first| sample.iter().all(|cell| length(cell) == Some(first)))
}

/// Whether the cells are positions or embeddings, whose every number would become a tag.
pub(super) fn are_measurements(sample: &[String]) -> bool {
    let length = sample.first().map_or(0, |cell| items(cell).count());
    let is_vector = |cell: &String| {
        (length >= LEAST_LENGTH || bracketed(cell).is_some())
            && items(cell).count() == length
            && items(cell).all(|item| item.parse::<f64>().is_ok())
    };
    let fractions =
        |cell: &String| items(cell).filter(|item| item.contains('.') && flag(item).is_none()).count();
    length > 1 && sample.iter().all(is_vector) && sample.iter().any(|cell| fractions(cell) > 1)
}

pub(super) fn attempt(cells: &Cells<'_>, sample: &[String]) -> Result<Option<Reading>> {
    let found = match cells.declared() {
        Declared::Tags if !sample.is_empty() && sample.iter().all(|item| flag(item).is_some()) => {
            from_items(cells)?
        }
        Declared::Tags => None,
        _ if are_flags(sample) => Some(from_cells(cells, flags(&sample[0]).map_or(0, |flags| flags.len()))?),
        _ => None,
    };
    let Some((length, held)) = found else { return Ok(None) };
    limits::ATTRIBUTES.check(length as u64)?;
    let memory = cells.job.budget.open("the vectors");
    let held = held.into_iter().map(|pairs| claim_pairs(&memory, pairs)).collect::<Result<_>>()?;
    let names = (1..=length).map(|place| format!("{}{place}", cells.name));
    let reason = format!("vectors of 0 and 1; {}", counted(length, "binary attribute"));
    Ok(Some(Reading::new(Outcome::Many(Use::Tags, names.zip(group(held, length)).collect(), memory), reason)))
}

/// The vectors' length, and `[place, node]` for each 1, by segment.
type Ones = (usize, Vec<Vec<[u32; 2]>>);

fn from_cells(cells: &Cells<'_>, length: usize) -> Result<Ones> {
    let held = cells.map(|scan| {
        let mut held = Vec::new();
        while let Some(cell) = scan.next() {
            let Some(flags) = flags(cell.text).filter(|flags| flags.len() == length) else {
                let cause = format!(
                    "{} in column {} is not {length} times 0 or 1",
                    quoted(cell.text),
                    quoted(&cells.name)
                );
                let error = ConvertError::malformed(cause)
                    .remedy("correct it, or leave the column out with --ignore");
                return Err(scan.witness(cell).blame(error));
            };
            held.extend(
                (0..).zip(flags).filter(|&(_, is_held)| is_held).map(|(place, _)| [place, cell.node]),
            );
        }
        Ok(held)
    })?;
    Ok((length, held))
}

/// A typed list has a cell for each item, and may run on from one segment into the next.
fn from_items(cells: &Cells<'_>) -> Result<Option<Ones>> {
    let (mut lengths, mut held, mut are_flags) = (vec![0; cells.node_count], Vec::new(), true);
    for part in &cells.parts {
        for segment in &part.column.segments {
            cells.scan(part.table, segment, false, |scan| {
                for cell in scan {
                    let place = &mut lengths[cell.node as usize];
                    are_flags &= flag(cell.text).is_some();
                    held.extend((flag(cell.text) == Some(true)).then_some([*place, cell.node]));
                    *place += 1;
                }
                Ok(())
            })?;
        }
    }
    let length = lengths.iter().copied().max().unwrap_or(0);
    let is_even = lengths.iter().all(|&other| other == 0 || other == length);
    Ok((are_flags && is_even && length as usize >= LEAST_LENGTH).then(|| (length as usize, vec![held])))
}
