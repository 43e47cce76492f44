//! Columns of numbers or dates.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use acm_graph::{Column, Scaling};

use super::cells::{Cells, Witness};
use super::reading::Reading;
use crate::DateOrder;
use crate::error::{ConvertError, Result, quoted};
use crate::values::{Unit, parse_date, parse_number};
use crate::wording::{counted, thousands};

/// A column stays numerical with one stray word, or one in this many cells.
const CELLS_PER_STRAY: usize = 20;
/// A tail is heavy if this share of the values lies in the lowest hundredth of the range.
const CROWDED_SHARE: f64 = 0.9;

/// One way to read a cell as a number.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Syntax {
    Number { decimal: char, unit: Unit },
    Date(DateOrder),
}

/// A column as one syntax reads it.
pub(super) struct Numbers<'a> {
    /// By node; NaN where missing.
    pub values: Vec<f64>,
    syntax: Syntax,
    tally: Tally<'a>,
}

#[derive(Default)]
struct Tally<'a> {
    numbers: usize,
    strays: Found<'a>,
    infinities: Found<'a>,
    has_fractions: bool,
    has_leading_zeros: bool,
    /// A cell that the other decimal mark or date order would read differently.
    doubtful: Option<Witness<'a>>,
    /// Whether some cell rules out the other decimal mark or date order.
    is_confirmed: bool,
}

#[derive(Default)]
struct Found<'a> {
    count: usize,
    first: Option<Witness<'a>>,
}

impl<'a> Found<'a> {
    fn add(&mut self, witness: impl FnOnce() -> Witness<'a>) {
        self.count += 1;
        self.first.get_or_insert_with(witness);
    }

    fn merge(self, later: Self) -> Self {
        Self { count: self.count + later.count, first: self.first.or(later.first) }
    }

    /// `"abc" on line 7 and 2 more cells are`.
    fn subject(&self) -> Option<String> {
        let first = self.first.as_ref()?.describe();
        Some(match self.count - 1 {
            0 => format!("{first} is"),
            more => format!("{first} and {} are", counted(more, "more cell")),
        })
    }
}

impl Syntax {
    #[inline]
    fn parse(&self, cell: &str) -> Option<f64> {
        match self {
            Self::Number { decimal, unit } if unit.is_none() => parse_number(cell, *decimal),
            Self::Number { decimal, unit } => unit.parse(cell, *decimal),
            Self::Date(order) => parse_date(cell, *order),
        }
    }

    /// The same with the other decimal mark or date order.
    fn rival(&self) -> Self {
        match self {
            Self::Number { decimal, unit } => {
                Self::Number { decimal: if *decimal == '.' { ',' } else { '.' }, unit: unit.clone() }
            }
            Self::Date(DateOrder::DayFirst) => Self::Date(DateOrder::MonthFirst),
            Self::Date(DateOrder::MonthFirst) => Self::Date(DateOrder::DayFirst),
        }
    }

    fn is_settled(&self, cells: &Cells<'_>) -> bool {
        match self {
            Self::Number { .. } => cells.job.options.decimal.is_some(),
            Self::Date(_) => cells.job.options.date_order.is_some(),
        }
    }
}

/// The syntaxes to try in order, if any reads at least half of the sample.
pub(super) fn syntaxes(cells: &Cells<'_>, sample: &[String]) -> Vec<Syntax> {
    let sample: Vec<&String> = sample.iter().filter(|cell| !cells.markers.is_placeholder(cell)).collect();
    let options = cells.job.options;
    let decimal = options.decimal.or(cells.table().decimal).unwrap_or('.');
    let unit = sample.get(sample.len() / 2).map(|cell| Unit::of(cell)).unwrap_or_default();
    let families = [
        Syntax::Number { decimal, unit: Unit::default() },
        Syntax::Number { decimal, unit },
        Syntax::Date(options.date_order.unwrap_or(DateOrder::DayFirst)),
    ];
    let with_rival = |syntax: Syntax| match syntax.is_settled(cells) {
        true => vec![syntax],
        false => vec![syntax.clone(), syntax.rival()],
    };
    let reads_half = |family: &Vec<Syntax>| {
        let count =
            sample.iter().filter(|cell| family.iter().any(|syntax| syntax.parse(cell).is_some())).count();
        count > 0 && 2 * count >= sample.len()
    };
    families.into_iter().map(with_rival).find(reads_half).unwrap_or_default()
}

/// The best reading of a column that looks like numbers or dates, which may have any number of strays.
pub(super) fn attempt<'a>(cells: &Cells<'a>, sample: &[String]) -> Result<Option<Numbers<'a>>> {
    let mut best: Option<Numbers<'_>> = None;
    for syntax in syntaxes(cells, sample) {
        if best.as_ref().is_none_or(|best| best.tally.strays.count > 0) {
            let numbers = Numbers::read(cells, syntax)?;
            best = best.into_iter().chain([numbers]).min_by_key(|numbers| numbers.tally.strays.count);
        }
    }
    best.iter().filter(|best| best.has_few_strays()).try_for_each(|best| best.refuse_doubt(cells))?;
    Ok(best)
}

/// A column that the user or the source has called numerical.
pub(super) fn demand<'a>(cells: &Cells<'a>) -> Result<Numbers<'a>> {
    let plain = Syntax::Number { decimal: cells.job.options.decimal.unwrap_or('.'), unit: Unit::default() };
    let numbers = attempt(cells, &cells.sample()?)?.map_or_else(|| Numbers::read(cells, plain), Ok)?;
    match &numbers.tally.strays.first {
        Some(stray) if !numbers.has_few_strays() => {
            let mut cause =
                format!("{} in column {} is not a number", quoted(&stray.text), quoted(&cells.name));
            if numbers.tally.strays.count > 1 {
                cause += &format!(", nor are {} more", thousands(numbers.tally.strays.count as u64 - 1));
            }
            let remedy = "name such cells with --missing, or make the column --categorical";
            Err(stray.blame(ConvertError::malformed(cause).remedy(remedy)))
        }
        _ => Ok(numbers),
    }
}

impl<'a> Numbers<'a> {
    fn read(cells: &Cells<'a>, syntax: Syntax) -> Result<Self> {
        let values: Vec<_> = (0..cells.node_count).map(|_| AtomicU64::new(f64::NAN.to_bits())).collect();
        let (rival, is_date) = (syntax.rival(), matches!(syntax, Syntax::Date(_)));
        let tallies = cells.map(|scan| {
            let mut tally = Tally::default();
            while let Some(cell) = scan.next() {
                match syntax.parse(cell.text) {
                    Some(value) if value.is_finite() => {
                        // Adding 0 turns -0 into 0.
                        values[cell.node as usize].store((value + 0.0).to_bits(), Relaxed);
                        tally.numbers += 1;
                        tally.has_fractions = tally.has_fractions || value.fract() != 0.0;
                        tally.has_leading_zeros |= matches!(cell.text.as_bytes(), [b'0', b'0'..=b'9', ..]);
                        if !tally.is_confirmed && (is_date || cell.text.contains(['.', ','])) {
                            match rival.parse(cell.text) {
                                None => tally.is_confirmed = true,
                                Some(other) if other == value => {}
                                Some(_) => drop(tally.doubtful.get_or_insert_with(|| scan.witness(cell))),
                            }
                        }
                    }
                    Some(value) if value.is_infinite() => tally.infinities.add(|| scan.witness(cell)),
                    None if !cells.markers.is_placeholder(cell.text) => {
                        tally.strays.add(|| scan.witness(cell))
                    }
                    _ => {}
                }
            }
            Ok(tally)
        })?;
        let tally = tallies.into_iter().fold(Tally::default(), |all, later| Tally {
            numbers: all.numbers + later.numbers,
            strays: all.strays.merge(later.strays),
            infinities: all.infinities.merge(later.infinities),
            has_fractions: all.has_fractions || later.has_fractions,
            has_leading_zeros: all.has_leading_zeros || later.has_leading_zeros,
            doubtful: all.doubtful.or(later.doubtful),
            is_confirmed: all.is_confirmed || later.is_confirmed,
        });
        Ok(Self {
            values: values.into_iter().map(|bits| f64::from_bits(bits.into_inner())).collect(),
            syntax,
            tally,
        })
    }

    fn refuse_doubt(&self, cells: &Cells<'_>) -> Result<()> {
        let is_open = !self.tally.is_confirmed && !self.syntax.is_settled(cells);
        let Some(cell) = self.tally.doubtful.as_ref().filter(|_| is_open) else { return Ok(()) };
        let table = cells.table();
        let (readings, remedy) = match self.syntax {
            Syntax::Date(_) => {
                ("start with the day or with the month", "say which with --date-order dmy or mdy")
            }
            Syntax::Number { .. } if table.decimal.is_none() && cell.text.contains(table.doubtful_marks) => (
                "have a decimal mark or a thousands separator",
                "name the decimal mark with --decimal . or --decimal ,",
            ),
            Syntax::Number { .. } => return Ok(()),
        };
        let cause = format!("{} in column {} may {readings}", quoted(&cell.text), quoted(&cells.name));
        Err(cell.blame(ConvertError::ambiguous(format!("{cause}, and no other cell tells")).remedy(remedy)))
    }

    pub(super) fn has_few_strays(&self) -> bool {
        let Tally { numbers, strays, .. } = &self.tally;
        strays.count == 0 || (*numbers > strays.count && strays.count <= 1.max(numbers / CELLS_PER_STRAY))
    }

    pub(super) fn has_leading_zeros(&self) -> bool {
        self.tally.has_leading_zeros
    }

    /// Why these cannot be codes, if they cannot.
    pub(super) fn why_quantities(&self) -> Option<&'static str> {
        match &self.syntax {
            _ if self.tally.numbers == 0 => Some("numbers, though none is finite"),
            Syntax::Date(_) => Some("dates, as years with a fraction"),
            Syntax::Number { unit, .. } if !unit.is_none() => Some("numbers with a unit"),
            Syntax::Number { .. } if self.tally.has_fractions => Some("numbers with fractions"),
            Syntax::Number { .. } => None,
        }
    }

    /// `"abc" on line 7 is not a number`.
    pub(super) fn strays_in_words(&self) -> Option<String> {
        let what = if matches!(self.syntax, Syntax::Date(_)) { "a date" } else { "a number" };
        Some(format!("{} not {what}", self.tally.strays.subject()?))
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let infinities = self.tally.infinities.subject().map(|subject| format!("{subject} infinite"));
        let faults = self.strays_in_words().into_iter().chain(infinities);
        faults.map(|fault| format!("has no value where {fault}")).collect()
    }

    pub(super) fn into_reading(self, scaling: Scaling, why: &str) -> Reading {
        let mut reason = why.to_owned();
        if matches!(self.syntax, Syntax::Number { decimal: ',', .. }) && self.tally.has_fractions {
            reason += ", with a decimal comma";
        }
        if scaling != Scaling::Linear {
            reason += &format!("; {} scale", scaling.name());
        } else if self.has_heavy_tail() {
            reason += "; a few large values dwarf the rest, so consider --log or --rank";
        }
        let warnings = self.warnings();
        Reading { warnings, ..Reading::attribute(Column::Numerical { values: self.values, scaling }, reason) }
    }

    fn has_heavy_tail(&self) -> bool {
        let (low, high) =
            self.values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| {
                (if value < low { value } else { low }, if value > high { value } else { high })
            });
        let crowded = self.values.iter().filter(|&&value| value < low + (high - low) / 100.0).count();
        crowded as f64 > CROWDED_SHARE * self.tally.numbers as f64
    }
}
