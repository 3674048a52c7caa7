//! How a sheet was read, and what the report therefore cannot know.

use super::View;
use crate::pages::markup::{Cell, Item, Table};
use crate::pages::sheet_readings::SheetReading;
use crate::risk::Scales;
use askama::Template;
use std::collections::BTreeSet;

#[derive(Template)]
#[template(path = "reading.html")]
pub(in crate::pages) struct Reading<'a> {
    model: &'a str,
    assumptions: &'a [String],
    columns: Table,
    scales: Table,
}

impl<'a> View<'a> {
    fn reading_of(self, risk: usize) -> Option<&'a SheetReading> {
        self.risk_index
            .readings
            .get(&self.risk_index.summaries[risk].model)
    }

    /// One for each sheet that these risks came from.
    pub fn readings(self, risks: &[usize]) -> Vec<Reading<'a>> {
        let mut seen = BTreeSet::new();
        let model = |risk: usize| self.risk_index.summaries[risk].model.as_str();
        let firsts = risks
            .iter()
            .copied()
            .filter(|risk| seen.insert(model(*risk)));
        let reading = |risk| {
            Some(Reading::new(
                model(risk),
                self.reading_of(risk)?,
                self.risk_index.scales_of(risk),
            ))
        };
        firsts.filter_map(reading).collect()
    }

    /// "'Notes', 'Comments'": the columns of these risks' sheets that `pick` gives.
    pub fn unread_columns(self, risks: &[usize], pick: fn(&SheetReading) -> &[String]) -> String {
        let readings = risks.iter().filter_map(|risk| self.reading_of(*risk));
        let headers: BTreeSet<&String> = readings.flat_map(pick).collect();
        let quoted: Vec<String> = headers.iter().map(|header| format!("'{header}'")).collect();
        quoted.join(", ")
    }
}

impl<'a> Reading<'a> {
    fn new(model: &'a str, reading: &'a SheetReading, scales: &Scales) -> Self {
        let mut roles: Vec<(&str, Vec<&str>)> = Vec::new();
        for (header, role) in &reading.columns {
            match roles.iter_mut().find(|(known, _)| known == role) {
                Some((_, headers)) => headers.push(header),
                None => roles.push((role, vec![header])),
            }
        }
        let columns = roles.into_iter().map(|(role, headers)| {
            let role = if role == "property" {
                "kept as text"
            } else {
                role
            };
            (
                Item::new(role.replace('_', " ")),
                Cell::text(headers.join(" · ")),
            )
        });
        let is_used = |key: &str| reading.columns.iter().any(|(_, role)| role.ends_with(key));
        let used = scales
            .iter()
            .filter(|(factor, _)| is_used(factor.names().key));
        let rows = used.map(|(factor, scale)| {
            let steps: Vec<String> = match scale.range {
                Some((mildest, worst)) => vec![format!("{mildest} to {worst}")],
                None if factor.is_verdict() => scale.steps.clone(),
                None => (1..=scale.size()).map(|step| scale.label(step)).collect(),
            };
            let evidence = Cell::texts(reading.notes.evidence.get(&factor));
            vec![
                Cell::text(scales.title(factor)),
                Cell::text(in_order(&steps)),
                evidence,
            ]
        });
        let headings = [
            ("Scale", "tight"),
            ("From the mildest to the worst", "wide"),
            ("Found", ""),
        ];
        Self {
            model,
            assumptions: &reading.notes.assumptions,
            columns: Table::facts(columns),
            scales: Table::cards(&headings, rows).without_empty_columns(),
        }
    }
}

/// "Rare < Likely", with a long count such as 0 to 100 cut short.
fn in_order(steps: &[String]) -> String {
    let number = |step: &String| step.parse::<i32>().ok();
    let counts = |pair: &[String]| {
        number(&pair[0])
            .zip(number(&pair[1]))
            .is_some_and(|(a, b)| a.abs_diff(b) == 1)
    };
    match steps {
        [first, second, .., last] if steps.len() > 12 && steps.windows(2).all(counts) => {
            format!("{first} < {second} < … < {last}")
        }
        _ => steps.join(" < "),
    }
}
