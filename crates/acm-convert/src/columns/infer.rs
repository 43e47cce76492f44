//! Reads a column in its role, and decides the kind of one that has none.

use acm_graph::{Column, Kind, Scaling};

use super::cells::Cells;
use super::codes::{self, Meaning};
use super::numerical::{self, Numbers};
use super::reading::{Outcome, Reading};
use super::{Planned, Role, binary, categorical, keywords, tags, vectors};
use crate::Use;
use crate::error::Result;

impl Planned<'_> {
    pub(super) fn read(&self, edges: &[[u32; 2]]) -> Result<Reading> {
        let (cells, scaling) = (&self.cells, self.scaling.unwrap_or_default());
        let mut reading = match self.role {
            Role::Infer => infer(cells, scaling, edges)?,
            Role::Attribute(Kind::Numerical, why) => numerical::demand(cells)?.into_reading(scaling, why),
            Role::Attribute(Kind::Binary, why) => binary::reading(binary::demand(cells)?, why),
            Role::Attribute(Kind::Categorical, why) => categorical::read(cells, why)?,
            Role::Tags => match vectors::attempt(cells, &cells.sample()?)? {
                Some(reading) => reading,
                None => tags::read(cells, tags::chosen_separator(cells)?)?,
            },
            Role::Keywords(count) => keywords::read(cells, count)?,
            Role::Names => Reading::ignored("names of single nodes; --label shows them"),
            Role::Label => Reading::new(Outcome::Nothing(Use::Label), "shown beside the ids"),
            Role::Ignore(why) => Reading::ignored(why),
        };
        if let Outcome::Attribute(column) = &reading.outcome
            && is_constant(column, cells.node_count)
        {
            reading.warnings.push("is constant, so it cannot tell nodes apart".into());
        }
        Ok(reading)
    }
}

fn infer(cells: &Cells<'_>, scaling: Scaling, edges: &[[u32; 2]]) -> Result<Reading> {
    let sample = cells.sample()?;
    if sample.is_empty() {
        return Ok(Reading::ignored("empty"));
    }
    if let Some(holders) = binary::attempt(cells, &sample)? {
        return Ok(binary::reading(holders, binary::REASON));
    }
    if vectors::are_measurements(&sample) {
        return Ok(Reading::ignored("lists of fractions; give each number a column of its own"));
    }
    if let Some(reading) = vectors::attempt(cells, &sample)? {
        return Ok(reading);
    }
    let doubt = match numerical::attempt(cells, &sample)? {
        Some(numbers) if numbers.has_few_strays() => return from_numbers(cells, numbers, scaling, edges),
        Some(numbers) => numbers.strays_in_words(),
        None => None,
    };
    if let Some(separator) = tags::evident_separator(cells, &sample) {
        return tags::read(cells, Some(separator));
    }
    let mut reading = if cells.is_unique(&sample)? {
        let is_prose = sample.iter().map(|cell| cell.matches(' ').count()).sum::<usize>() > 4 * sample.len();
        Reading::ignored(match is_prose {
            true => "free text; --keywords makes attributes of its words",
            false => "nearly every node has its own value",
        })
    } else {
        categorical::read(cells, "text")?
    };
    let remedy = "if it is numerical, name the words with --missing";
    reading.warnings.extend(doubt.map(|strays| format!("is mostly numbers, but {strays}; {remedy}")));
    Ok(reading)
}

fn from_numbers(
    cells: &Cells<'_>,
    numbers: Numbers<'_>,
    scaling: Scaling,
    edges: &[[u32; 2]],
) -> Result<Reading> {
    if let Some(why) = numbers.why_quantities() {
        return Ok(numbers.into_reading(scaling, why));
    }
    if numbers.values.iter().all(|&value| value == 0.0 || value == 1.0 || value.is_nan()) {
        let holders = (0..).zip(&numbers.values).filter(|&(_, &value)| value == 1.0).map(|(node, _)| node);
        let reading = binary::reading(holders.collect(), binary::REASON);
        return Ok(Reading { warnings: numbers.warnings(), ..reading });
    }
    match codes::meaning(&cells.name, &numbers, edges) {
        (Meaning::Quantities, why) => Ok(numbers.into_reading(scaling, why)),
        (Meaning::Identifiers, why) => Ok(Reading::ignored(why)),
        (Meaning::Codes, why) => {
            let strays = numbers.strays_in_words().map(|strays| format!("is read as codes, though {strays}"));
            drop(numbers);
            let mut reading = categorical::read(cells, why)?;
            reading.warnings.extend(strays);
            Ok(reading)
        }
    }
}

/// Whether the sample suggests none of numbers, dates and lists.
pub(super) fn is_plain_text(cells: &Cells<'_>, sample: &[String]) -> bool {
    numerical::syntaxes(cells, sample).is_empty()
        && !vectors::are_flags(sample)
        && !vectors::are_measurements(sample)
        && tags::evident_separator(cells, sample).is_none()
}

fn is_constant(column: &Column, node_count: usize) -> bool {
    node_count > 1
        && match column {
            Column::Numerical { values, .. } => {
                let mut present = values.iter().filter(|value| !value.is_nan());
                present.next().is_some_and(|first| present.all(|value| value == first))
            }
            Column::Categorical { codes, .. } => codes.iter().all(|&code| code == 1),
            Column::Binary { holders } => holders.len() == node_count,
            _ => false,
        }
}
