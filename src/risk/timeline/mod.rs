//! Dates as XSD values, and the starts of relative events.

mod moment;
mod offset;

pub(crate) use offset::{seconds_in, seconds_named};

use super::ComputedFact;
use crate::graph::{Graph, Id, Node};
use moment::Moment;
use offset::Offset;
use oxigraph::model::Literal;
use rustc_hash::FxHashMap;

/// The shortcut of each start, and the scratch property that leads to the date which states it.
const STARTS: [(&str, &str); 2] = [
    ("risk:actualStart", "scratch:actual"),
    ("risk:plannedStart", "scratch:planned"),
];

/// The start of an event, or why it has none. An event that is not relative needs no reason.
type Start = Result<Moment, Option<&'static str>>;

/// Gives every valid date and time its `risk:value`.
pub(crate) fn date_values(graph: &Graph) -> Vec<ComputedFact> {
    let dates = ["arm:calendar_date", "arm:date_time"]
        .into_iter()
        .flat_map(|class| graph.instances(class));
    dates
        .filter_map(|date| Some((date.id, "risk:value", Moment::read(date)?.literal().into())))
        .collect()
}

/// Gives every event its starts, which a relative event takes from its base unless it states its own.
pub(crate) fn resolve_events(graph: &Graph) -> Vec<ComputedFact> {
    let mut values: Vec<ComputedFact> = Vec::new();
    let mut resolvers = STARTS.map(|(_, stated_by)| Resolver {
        stated_by,
        known: FxHashMap::default(),
    });
    for event in graph.instances("risk:Event") {
        let starts = resolvers.each_mut().map(|resolver| resolver.start(event));
        for ((shortcut, _), start) in STARTS.into_iter().zip(starts) {
            values.extend(
                start
                    .ok()
                    .map(|moment| (event.id, shortcut, moment.literal().into())),
            );
        }
        let instant = starts
            .into_iter()
            .flatten()
            .next()
            .and_then(Moment::instant);
        values.extend(instant.map(|instant| (event.id, "risk:instant", instant.literal().into())));
        values.extend(
            problem(starts)
                .map(|problem| (event.id, "risk:dateProblem", Literal::from(problem).into())),
        );
        if let Some(Offset::Seconds(seconds)) = offset(event) {
            values.push((event.id, "risk:offset", Literal::from(seconds).into()));
        }
    }
    values
}

const CYCLE: &str = "cycle";
const UNDATED_BASE: &str = "undated base";
const UNKNOWN_UNIT: &str = "unknown unit";
const INVALID_DATE: &str = "invalid date";

/// A base with one start of the two is dated, and so is a cycle in which an event states a date.
fn problem(starts: [Start; 2]) -> Option<&'static str> {
    let is_dated = starts.iter().any(Result::is_ok);
    let found = |problem: &&str| starts.contains(&Err(Some(*problem)));
    let always = [INVALID_DATE, UNKNOWN_UNIT].into_iter().find(found);
    always.or([CYCLE, UNDATED_BASE]
        .into_iter()
        .find(found)
        .filter(|_| !is_dated))
}

fn offset(event: Node<'_>) -> Option<Offset> {
    Offset::read(event.get("arm:relative_event.offset")?)
}

struct Resolver {
    stated_by: &'static str,
    known: FxHashMap<Id, Start>,
}

impl Resolver {
    fn start(&mut self, event: Node<'_>) -> Start {
        let mut relative_events = Vec::new();
        let mut current = event;
        let mut start = loop {
            if let Some(known) = self.known.get(&current.id) {
                break *known;
            }
            match (current.get(self.stated_by), current.get("risk:baseEvent")) {
                (Some(date), _) => break Moment::read(date).ok_or(Some(INVALID_DATE)),
                (None, None) => break Err(None),
                (None, Some(base)) => {
                    // Met again before it is resolved, the event is in a cycle.
                    self.known.insert(current.id, Err(Some(CYCLE)));
                    relative_events.push(current);
                    current = base;
                }
            }
        };
        for relative in relative_events.into_iter().rev() {
            start = match start {
                Ok(base) => offset(relative)
                    .ok_or(UNKNOWN_UNIT)
                    .and_then(|offset| base.moved_by(offset).ok_or(INVALID_DATE)),
                Err(Some(CYCLE)) => Err(CYCLE),
                Err(_) => Err(UNDATED_BASE),
            }
            .map_err(Some);
            self.known.insert(relative.id, start);
        }
        start
    }
}
