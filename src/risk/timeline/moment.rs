//! A date, or a date with a time, and how it moves by an offset.

use super::offset::Offset;
use crate::graph::Node;
use chrono::{Datelike, Months, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};
use oxigraph::model::Literal;
use oxigraph::model::vocab::xsd;

/// The farthest from UTC that XML Schema lets a zone be, in minutes.
const WIDEST_ZONE: i64 = 14 * 60;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Moment {
    Day(NaiveDate),
    /// A local time, with its zone in minutes ahead of UTC if that is known.
    Time(NaiveDateTime, Option<i64>),
}

impl Moment {
    /// Reads an ARM `Calendar_date` or `Date_time`; none if there is no such day or time.
    pub fn read(node: Node<'_>) -> Option<Self> {
        let Some(time) = node.get("arm:date_time.time_component") else {
            return day(node).map(Self::Day);
        };
        let part = |name| time.number(name).unwrap_or(0.0);
        let hour = time.number("arm:local_time.hour_component")?;
        let clock = NaiveTime::from_hms_opt(
            whole(hour)?,
            whole(part("arm:local_time.minute_component"))?,
            0,
        )?;
        let seconds = Some(part("arm:local_time.second_component"))
            .filter(|seconds| (0.0..=60.0).contains(seconds))?;
        let local = day(node.get("arm:date_time.date_component")?)?
            .and_time(clock)
            .checked_add_signed(span(seconds)?)?;
        match time.get("arm:local_time.zone").map(zone) {
            Some(None) => None,
            Some(Some(zone)) if zone.abs() > WIDEST_ZONE => {
                Some(Self::Time(Self::Time(local, Some(zone)).in_utc()?, Some(0)))
            }
            zone => Some(Self::Time(local, zone.flatten())),
        }
    }

    /// A day stays a day as long as it moves by whole days.
    pub fn moved_by(self, offset: Offset) -> Option<Self> {
        let start = self.local();
        let end = match offset {
            Offset::Seconds(seconds) => start.checked_add_signed(span(seconds)?),
            Offset::Months(months) if months < 0 => {
                start.checked_sub_months(Months::new(months.unsigned_abs()))
            }
            Offset::Months(months) => start.checked_add_months(Months::new(months.unsigned_abs())),
        }?;
        Some(match self {
            Self::Day(_) if end.time() == NaiveTime::MIN => Self::Day(end.date()),
            Self::Day(_) => Self::Time(end, None),
            Self::Time(_, zone) => Self::Time(end, zone),
        })
    }

    fn local(self) -> NaiveDateTime {
        match self {
            Self::Day(day) => day.and_time(NaiveTime::MIN),
            Self::Time(local, _) => local,
        }
    }

    fn in_utc(self) -> Option<NaiveDateTime> {
        match self {
            Self::Time(local, Some(zone)) => {
                local.checked_sub_signed(TimeDelta::try_minutes(zone)?)
            }
            _ => Some(self.local()),
        }
    }

    /// The start as a time in UTC, by which days and times of any zone can be put in order.
    pub fn instant(self) -> Option<Self> {
        Some(Self::Time(self.in_utc()?, Some(0)))
    }

    pub fn literal(self) -> Literal {
        let local = self.local();
        let sign = if local.year() < 0 { "-" } else { "" };
        let day = format!(
            "{sign}{:04}-{:02}-{:02}",
            local.year().abs(),
            local.month(),
            local.day()
        );
        let Self::Time(_, zone) = self else {
            return Literal::new_typed_literal(day, xsd::DATE);
        };
        let fraction = format!(".{:09}", local.nanosecond());
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        let zone = match zone {
            None => String::new(),
            Some(0) => "Z".to_owned(),
            Some(minutes) => format!(
                "{}{:02}:{:02}",
                if minutes < 0 { '-' } else { '+' },
                minutes.abs() / 60,
                minutes.abs() % 60
            ),
        };
        let text = format!(
            "{day}T{:02}:{:02}:{:02}{fraction}{zone}",
            local.hour(),
            local.minute(),
            local.second()
        );
        Literal::new_typed_literal(text, xsd::DATE_TIME)
    }
}

fn whole(number: f64) -> Option<u32> {
    (number.fract() == 0.0 && (0.0..1e6).contains(&number)).then_some(number as u32)
}

/// Seconds, to the microsecond.
fn span(seconds: f64) -> Option<TimeDelta> {
    (seconds.abs() < 9e12).then(|| TimeDelta::microseconds((seconds * 1e6).round() as i64))
}

fn day(date: Node<'_>) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(
        date.text("arm:calendar_date.year_component")?
            .parse()
            .ok()?,
        whole(date.number("arm:calendar_date.month_component")?)?,
        whole(date.number("arm:calendar_date.day_component")?)?,
    )
}

fn zone(offset: Node<'_>) -> Option<i64> {
    let hours = whole(offset.number("arm:time_offset.hour_offset")?).filter(|hours| *hours < 24)?;
    let minutes = whole(
        offset
            .number("arm:time_offset.minute_offset")
            .unwrap_or(0.0),
    )
    .filter(|minutes| *minutes < 60)?;
    let behind = offset.text("arm:time_offset.sense")?.ends_with(".behind");
    Some(i64::from(hours * 60 + minutes) * if behind { -1 } else { 1 })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn moved(day: (i32, u32, u32), offset: Offset) -> Option<String> {
        let start = Moment::Day(NaiveDate::from_ymd_opt(day.0, day.1, day.2)?);
        Some(start.moved_by(offset)?.literal().value().to_owned())
    }

    #[test]
    fn a_day_gains_a_time_only_when_it_moves_by_part_of_a_day() {
        assert_eq!(
            moved((2028, 3, 1), Offset::Seconds(-86_400.0)).unwrap(),
            "2028-02-29"
        );
        assert_eq!(
            moved((2027, 3, 1), Offset::Seconds(-5_400.25)).unwrap(),
            "2027-02-28T22:29:59.75"
        );
        assert_eq!(
            moved((2027, 3, 31), Offset::Months(-1)).unwrap(),
            "2027-02-28"
        );
    }

    #[test]
    fn an_offset_past_the_calendar_gives_no_date() {
        for seconds in [f64::NAN, f64::INFINITY, 1e300, 8.9e12] {
            assert_eq!(moved((2027, 3, 1), Offset::Seconds(seconds)), None);
        }
        assert_eq!(moved((2027, 3, 1), Offset::Months(i32::MIN)), None);
    }
}
