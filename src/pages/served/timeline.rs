//! The events in order of time.

use super::Visit;
use super::pager::Pager;
use crate::Result;
use crate::pages::diagram::{Timeline, TimelineEvent, number};
use crate::pages::markup::{Cell, Item, Table, count};
use crate::pages::request::Page;
use crate::pages::views::label;
use crate::risk::Event;
use askama::Template;

const EVENTS_PER_PAGE: usize = 50;

#[derive(Template)]
#[template(path = "events.html")]
struct Events {
    count: String,
    diagram: Option<Timeline>,
    table: Table,
    pager: Pager,
}

pub(super) fn page(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let all = &risk_index.risk_model.events;
    let mut events: Vec<&Event> = all.iter().collect();
    // With its Z, a whole second would come after its fractions.
    events.sort_by_key(|&event| {
        (
            event.instant.is_empty(),
            event.instant.trim_end_matches('Z'),
        )
    });
    let (shown, pager) = Pager::over(&events, EVENTS_PER_PAGE, visit.request);
    let named = |event: &Event| {
        Item::new(label(&event.identity)).linked(visit.site.resource(event.identity.iri.as_str()))
    };
    let row = |event: &&Event| {
        let base = event.base.map(|base| {
            named(&all[base]).noted(event.offset_seconds.map(offset).unwrap_or_default())
        });
        let problem =
            (!event.date_problem.is_empty()).then(|| format!("no date: {}", event.date_problem));
        vec![
            Cell::text(&event.identity.id),
            named(event).into(),
            Cell::text(event.planned_start.replace('T', " ")),
            Cell::text(event.actual_start.replace('T', " ")),
            [
                Item::new(&event.status),
                Item::new(problem.unwrap_or_default()).styled("chip warning"),
            ]
            .into_iter()
            .collect(),
            base.into_iter().collect(),
            event
                .realized_by
                .iter()
                .map(|other| named(&all[*other]))
                .collect(),
        ]
    };
    let columns = [
        ("Id", "tight"),
        ("Event", "wide"),
        ("Planned start", "tight"),
        ("Actual start", "tight"),
        ("Status", ""),
        ("Counted from", ""),
        ("Realized by", ""),
    ];
    let marks: Vec<TimelineEvent<'_>> = shown.iter().map(|event| mark(event)).collect();
    let content = Events {
        count: count(events.len(), "event"),
        diagram: Timeline::new(&marks),
        table: Table::cards(&columns, shown.iter().map(row)).without_empty_columns(),
        pager,
    };
    visit.framed("/timeline", "Timeline", None, &content)
}

fn mark(event: &Event) -> TimelineEvent<'_> {
    let [planned, actual] = [&event.planned_start, &event.actual_start]
        .map(|date| Some(&**date).filter(|date| !date.is_empty()));
    TimelineEvent {
        label: label(&event.identity).to_owned(),
        planned,
        actual,
    }
}

/// Writes a duration in the largest unit that it is a whole number of.
fn offset(seconds: f64) -> String {
    let units = [(86_400.0, "d"), (3_600.0, "h"), (60.0, "min")];
    let (size, unit) = units
        .into_iter()
        .find(|(size, _)| seconds % size == 0.0)
        .unwrap_or((1.0, "s"));
    format!(
        "{}{} {unit}",
        if seconds < 0.0 { '−' } else { '+' },
        number(seconds.abs() / size)
    )
}
