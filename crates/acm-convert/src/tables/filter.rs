//! The conditions of `--where`.

use std::cmp::Ordering;

use super::sample::Sample;
use crate::error::{ConvertError, Result, quoted};
use crate::values::{is_blank, parse_date, parse_number, truth};
use crate::wording::{counted, examples};
use crate::{DateOrder, Options};

/// Longer signs first, so that `>=` is not taken for `>`.
const SIGNS: [(&str, &[Ordering]); 7] = [
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    ("!=", &[Ordering::Less, Ordering::Greater]),
    ("==", &[Ordering::Equal]),
    ("=", &[Ordering::Equal]),
    (">", &[Ordering::Greater]),
    ("<", &[Ordering::Less]),
];

/// Keeps the rows that meet all conditions.
pub(super) struct Filter {
    conditions: Vec<Condition>,
    decimal: Option<char>,
    date_order: Option<DateOrder>,
}

struct Condition {
    column: usize,
    name: String,
    /// How a cell may compare with the value.
    accepted: &'static [Ordering],
    is_ranking: bool,
    text: String,
    value: Value,
}

#[derive(Clone, Copy)]
enum Value {
    /// Yes and no count as 1 and 0.
    Number(f64),
    Date(f64),
    Text,
}

impl Filter {
    pub(super) fn new(sample: &Sample, names: &[String], options: &Options) -> Result<Self> {
        let mut filter =
            Self { conditions: Vec::new(), decimal: options.decimal, date_order: options.date_order };
        for condition in &options.r#where {
            let refuse = |fault: &str| {
                ConvertError::options(format!("--where {} {fault}", quoted(condition)))
                    .remedy("write a column, one of = != < <= > >=, and a value, as in 'score>=700'")
            };
            let sign_at = |at: usize| {
                SIGNS.iter().find(|(sign, _)| condition[at..].starts_with(sign)).map(|sign| (at, sign))
            };
            let (at, &(sign, accepted)) = condition
                .char_indices()
                .find_map(|(at, _)| sign_at(at))
                .ok_or_else(|| refuse("compares nothing"))?;
            let column = sample.chosen(names, unquoted(&condition[..at]), "--where")?;
            let text = unquoted(&condition[at + sign.len()..]);
            let value = (filter.number(text).map(Value::Number))
                .or(filter.date(text)?.map(Value::Date))
                .unwrap_or(Value::Text);
            let is_ranking = sign.starts_with(['<', '>']);
            if is_ranking && matches!(value, Value::Text) {
                return Err(refuse("needs a number or a date"));
            }
            filter.conditions.push(Condition {
                column,
                name: names[column].clone(),
                accepted,
                is_ranking,
                text: text.to_owned(),
                value,
            });
        }
        Ok(filter)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.conditions.is_empty()
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.conditions.iter().map(|condition| condition.column)
    }

    pub(super) fn keeps(&self, cells: &[impl AsRef<str>]) -> Result<bool> {
        for (index, condition) in self.conditions.iter().enumerate() {
            if !self.meets(index, cells.get(condition.column).map_or("", AsRef::as_ref))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a cell meets the condition at `index`. A missing value meets no comparison with a number or
    /// a date.
    pub(super) fn meets(&self, index: usize, cell: &str) -> Result<bool> {
        let condition = &self.conditions[index];
        let order = match condition.value {
            Value::Number(value) => self.number(cell).and_then(|number| number.partial_cmp(&value)),
            Value::Date(value) => self.date(cell)?.and_then(|date| date.partial_cmp(&value)),
            Value::Text => Some(cell.cmp(&condition.text)),
        };
        let order = match order {
            Some(order) => order,
            None if is_blank(cell) => return Ok(false),
            None if !condition.is_ranking => cell.cmp(&condition.text),
            None => {
                let cause = format!(
                    "{} in column {} cannot be compared with {}",
                    quoted(cell),
                    quoted(&condition.name),
                    quoted(&condition.text)
                );
                return Err(ConvertError::malformed(cause)
                    .remedy("correct it, or leave it out by an earlier --where with !="));
            }
        };
        Ok(condition.accepted.contains(&order))
    }

    /// The error for conditions that none of a table's `rows` meet.
    pub(super) fn keeps_nothing(&self, sample: &Sample, has_header: bool, rows: u64) -> ConvertError {
        let error = ConvertError::options(format!("--where keeps none of its {}", counted(rows, "row")));
        let Some(Condition { column, name, .. }) = self.conditions.first() else { return error };
        error.remedy(format!(
            "{} holds {}",
            quoted(name),
            examples(sample.column(*column, has_header.into()))
        ))
    }

    fn number(&self, text: &str) -> Option<f64> {
        let number = match self.decimal {
            Some(mark) => parse_number(text, mark).or_else(|| text.parse().ok()),
            None => parse_number(text, '.').or_else(|| parse_number(text, ',')),
        };
        // `F` and `N` are as often labels, which equal only themselves.
        number
            .filter(|number| !number.is_nan())
            .or_else(|| truth(text).filter(|_| text.len() > 1).map(f64::from))
    }

    fn date(&self, text: &str) -> Result<Option<f64>> {
        if let Some(order) = self.date_order {
            return Ok(parse_date(text, order));
        }
        match [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| parse_date(text, order)) {
            [Some(one), Some(other)] if one != other => {
                let cause = format!("{} may start with the day or with the month", quoted(text));
                Err(ConvertError::ambiguous(cause).remedy("say which with --date-order dmy or mdy"))
            }
            [one, other] => Ok(one.or(other)),
        }
    }
}

fn unquoted(text: &str) -> &str {
    let text = text.trim();
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}
