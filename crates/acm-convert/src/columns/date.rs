//! Dates and times, as years with a fraction: the middle of 2023 is 2023.5.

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
    let lengths = [31, days_in(year) - 337, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let month = usize::try_from(month - 1).ok()?;
    if !(1..=*lengths.get(month)?).contains(&day) {
        return None;
    }
    let elapsed = ((lengths[..month].iter().sum::<i64>() + day - 1) * SECONDS_PER_DAY) as f64 + seconds;
    let length = |year| (days_in(year) * SECONDS_PER_DAY) as f64;
    // An offset can move an instant into another year.
    let (year, elapsed) = match elapsed {
        ..0.0 => (year - 1, elapsed + length(year - 1)),
        _ if elapsed >= length(year) => (year + 1, elapsed - length(year)),
        _ => (year, elapsed),
    };
    Some(year as f64 + elapsed / length(year))
}

fn days_in(year: i64) -> i64 {
    365 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0))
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
        zone => {
            let amount = format!("{:0<4}", zone.strip_prefix(['+', '-'])?.replace(':', ""));
            let minutes = digits(&amount).map(|amount| amount / 100 * 60 + amount % 100)?;
            (hour, if zone.starts_with('-') { -minutes } else { minutes })
        }
    };
    (hour <= 24 && minute < 60 && second < 61.0)
        .then_some(((hour * 60 + minute - offset) * 60) as f64 + second)
}
