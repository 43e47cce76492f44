//! Dates and times, as years with a fraction: the middle of 2023 is 2023.5.

use chrono::{Datelike, NaiveDate, TimeDelta};

use crate::DateOrder;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const SECONDS_PER_DAY: i64 = 86_400;
const LONGEST_DATE: usize = 48;

/// Reads `2024-02-01`, `2024/02/01`, `01.02.2024`, `1 Feb 2024` or `Feb 1, 2024`, with an optional time
/// and offset. `order` decides about `01/02/2024`.
pub(crate) fn parse(cell: &str, order: DateOrder) -> Option<f64> {
    if cell.len() > LONGEST_DATE {
        return None;
    }
    let (date, seconds) = match cell.find(':') {
        Some(colon) => {
            let (date, _) = cell[..colon].rsplit_once(['T', ' '])?;
            (date, seconds(&cell[date.len() + 1..])?)
        }
        None => (cell, 0.0),
    };
    let mut parts = date.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty());
    let [first, second, third] = [parts.next()?, parts.next()?, parts.next()?];
    let (year, month, day) = match (month_named(first), month_named(second)) {
        _ if parts.next().is_some() => return None,
        (Some(month), _) => (third, month, second),
        (_, Some(month)) if first.len() == 4 => (first, month, third),
        (_, Some(month)) => (third, month, first),
        _ if date.trim_end_matches(',').contains([' ', ',']) => return None,
        _ if first.len() == 4 => (first, digits(second)?, third),
        // Dots never follow a leading month.
        _ if order == DateOrder::DayFirst || date.contains('.') => (third, digits(second)?, first),
        _ => (third, digits(first)?, second),
    };
    let (year, day) = (digits(year).filter(|_| year.len() == 4)?, digits(day)?);
    let date = NaiveDate::from_ymd_opt(year as i32, month.try_into().ok()?, day as u32)?;
    // An offset can move an instant into another year.
    let year =
        date.checked_add_signed(TimeDelta::days(seconds.div_euclid(SECONDS_PER_DAY as f64) as i64))?.year();
    let [start, end] = [NaiveDate::from_yo_opt(year, 1)?, NaiveDate::from_yo_opt(year + 1, 1)?];
    let elapsed = (date - start).num_seconds() as f64 + seconds;
    Some(f64::from(year) + elapsed / (end - start).num_seconds() as f64)
}

fn digits(text: &str) -> Option<i64> {
    (text.len() <= 4 && text.bytes().all(|byte| byte.is_ascii_digit())).then(|| text.parse().ok())?
}

fn month_named(word: &str) -> Option<i64> {
    let is_start =
        |month: &&str| month.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    MONTHS.iter().position(is_start).filter(|_| word.len() >= 3).map(|index| index as i64 + 1)
}

/// Seconds after midnight in UTC, from `14:30`, `2:30:05 PM` or `14:30:05.25+01:00`.
fn seconds(time: &str) -> Option<f64> {
    let end = time.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').unwrap_or(time.len());
    let mut clock = time[..end].splitn(3, ':');
    let (hour, minute) = (digits(clock.next()?)?, digits(clock.next()?)?);
    let second: f64 = clock.next().map_or(Ok(0.0), str::parse).ok()?;
    let (hour, offset) = match time[end..].trim() {
        "" | "Z" | "UTC" | "GMT" => (hour, 0),
        "AM" | "am" => (hour % 12, 0),
        "PM" | "pm" => (hour % 12 + 12, 0),
        zone => (hour, offset_minutes(zone)?),
    };
    (hour <= 24 && minute < 60 && second < 61.0)
        .then_some(((hour * 60 + minute - offset) * 60) as f64 + second)
}

/// From `+1`, `+01`, `+5:30`, `+530`, `-0800` or `UTC+2`.
fn offset_minutes(zone: &str) -> Option<i64> {
    let zone = zone.trim_start_matches("UTC").trim_start_matches("GMT");
    let amount = zone.strip_prefix(['+', '-'])?;
    let (hours, minutes) = match amount.split_once(':') {
        Some(parts) => parts,
        None if amount.len() > 2 => amount.split_at_checked(amount.len() - 2)?,
        None => (amount, "0"),
    };
    let minutes =
        60 * digits(hours).filter(|&hours| hours < 24)? + digits(minutes).filter(|&minutes| minutes < 60)?;
    Some(if zone.starts_with('-') { -minutes } else { minutes })
}
