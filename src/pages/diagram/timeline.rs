//! A timeline: one row an event, with its planned and its actual start.

use super::axis::{Axis, Tick};
use super::label::shortened;
use askama::Template;
use chrono::{Datelike, NaiveDate};

const WIDTH: f64 = 900.0;
const LEFT: f64 = 260.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 24.0;
const ROW_HEIGHT: f64 = 26.0;
const LABEL_CHARACTERS: usize = 32;

/// An event, with its starts as `xsd:date` or `xsd:dateTime` text.
pub(crate) struct TimelineEvent<'a> {
    pub label: String,
    pub planned: Option<&'a str>,
    pub actual: Option<&'a str>,
}

#[derive(Template)]
#[template(path = "timeline.html")]
pub(crate) struct Timeline {
    height: f64,
    ticks: Vec<Tick>,
    rows: Vec<Row>,
}

struct Row {
    label: String,
    y: f64,
    planned: Option<Tick>,
    actual: Option<Tick>,
}

impl Timeline {
    /// Draws the events that have a date. Gives `None` if none has.
    pub fn new(events: &[TimelineEvent<'_>]) -> Option<Self> {
        let days = events
            .iter()
            .flat_map(|event| [event.planned, event.actual]);
        let days = days.flatten().filter_map(day_number);
        let axis = Axis::spanning(days.flat_map(|day| [day - 1.0, day + 1.0]), LEFT, RIGHT)?;
        let mark = |date: Option<&str>| {
            Some(Tick {
                position: axis.position(day_number(date?)?),
                label: date?.to_owned(),
            })
        };
        let marks = events
            .iter()
            .map(|event| (event, mark(event.planned), mark(event.actual)));
        let dated = marks.filter(|(_, planned, actual)| planned.is_some() || actual.is_some());
        let rows = dated
            .enumerate()
            .map(|(index, (event, planned, actual))| Row {
                label: shortened(&event.label, LABEL_CHARACTERS),
                y: TOP + (index as f64 + 0.5) * ROW_HEIGHT,
                planned,
                actual,
            });
        let rows: Vec<Row> = rows.collect();
        let height = TOP + rows.len() as f64 * ROW_HEIGHT;
        Some(Self {
            height,
            ticks: axis.ticks(7, 1.0, date_of),
            rows,
        })
    }
}

fn day_number(date: &str) -> Option<f64> {
    let (day, _) = NaiveDate::parse_and_remainder(date, "%Y-%m-%d").ok()?;
    Some(f64::from(day.num_days_from_ce()))
}

fn date_of(day_number: f64) -> String {
    let date = NaiveDate::from_num_days_from_ce_opt(day_number as i32);
    date.map(|date| date.to_string()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn event<'a>(planned: Option<&'a str>, actual: Option<&'a str>) -> TimelineEvent<'a> {
        TimelineEvent {
            label: "test".to_owned(),
            planned,
            actual,
        }
    }

    #[test]
    fn a_late_start_lies_to_the_right_and_undated_events_get_no_row() {
        let late = event(Some("2027-03-04"), Some("2027-03-09T10:30:00+03:00"));
        let timeline = Timeline::new(&[event(None, None), late]).unwrap();
        let [
            Row {
                planned: Some(planned),
                actual: Some(actual),
                ..
            },
        ] = &timeline.rows[..]
        else {
            panic!("expected one row with two marks");
        };
        assert!(planned.position < actual.position);
        assert!(Timeline::new(&[event(None, None)]).is_none());
    }
}
