//! The perceptions of a risk side by side.

use super::rating::{level, rating_chip};
use super::{View, label};
use crate::pages::diagram::number;
use crate::pages::markup::{Cell, Column, Item, Table};
use crate::risk::{Factor, Identity, Measure, Perception, QuantityKind, Rating, Stage};

/// More columns than this do not fit a sheet of paper, so a further table takes them.
const MOST_SIDE_BY_SIDE: usize = 4;

/// The rows that say what the bow-tie says.
const DRAWN_ROWS: [&str; 3] = ["Sources", "Event", "Consequences"];

struct Side {
    heading: Item,
    facts: Vec<(&'static str, Cell)>,
    /// The data names these, so one may have the name of a fact.
    properties: Vec<(String, Cell)>,
}

impl View<'_> {
    pub(super) fn perceptions(self, risk: usize, with_drawn_rows: bool) -> Vec<Table> {
        let risk_model = &self.risk_index.risk_model;
        let mut sides = Vec::new();
        for perception in risk_model.inherent(&risk_model.risks[risk]) {
            let before = self.side(risk, perception, &perception.before);
            let after = perception.residual.map(|residual| {
                let rating = perception.rating(Stage::After);
                let side = self.side(risk, &risk_model.perceptions[residual], rating);
                Side {
                    heading: Item::new("After treatment")
                        .linked(self.link_to(&risk_model.perceptions[residual].identity)),
                    ..side
                }
            });
            sides.push(before);
            sides.extend(after);
        }
        // What is left after a second treatment, or after that of another risk, has no pair here.
        let paired: Vec<usize> = risk_model
            .inherent(&risk_model.risks[risk])
            .filter_map(|perception| perception.residual)
            .collect();
        for index in risk_model.risks[risk]
            .perceptions
            .iter()
            .filter(|index| !paired.contains(index))
        {
            let perception = &risk_model.perceptions[*index];
            if perception.is_residual {
                let side = self.side(risk, perception, &perception.before);
                sides.push(Side {
                    heading: side.heading.noted("after treatment"),
                    ..side
                });
            }
        }
        for side in sides.iter_mut().filter(|_| !with_drawn_rows) {
            side.facts.retain(|(name, _)| !DRAWN_ROWS.contains(name));
        }
        sides.chunks(MOST_SIDE_BY_SIDE).map(table).collect()
    }

    pub(super) fn link_to(self, thing: &Identity) -> Option<String> {
        self.links
            .resource(self.risk_index.permalinks.of(thing.iri.as_str()))
    }

    fn side(self, risk: usize, perception: &Perception, rating: &Rating) -> Side {
        let risk_model = &self.risk_index.risk_model;
        let scales = self.risk_index.scales_of(risk);
        let Perception {
            identity,
            context,
            life_cycle_stage,
            ..
        } = perception;
        let names = |all: &[Measure]| Cell::texts(all.iter().map(|it| label(&it.identity)));
        let sources = perception
            .sources
            .iter()
            .map(|source| match source.product {
                Some(product) => self.part(product),
                None => Item::new(label(&source.identity)),
            });
        let consequences = risk_model
            .chain(&perception.consequences)
            .into_iter()
            .map(|index| {
                let consequence = &risk_model.consequences[index];
                Item::new(label(&consequence.identity)).noted(&consequence.severity)
            });
        let related = perception.relationships.iter().filter_map(|link| {
            let other = &risk_model.perceptions[link.other];
            let is_treatment = perception.residual == Some(link.other)
                || (perception.is_residual && other.residual.is_some());
            let item = Item::new(super::first_of(
                [&other.identity.id],
                label(&other.identity),
            ));
            let link_to_risk = other
                .risk
                .and_then(|risk| self.links.risk(self.risk_index, risk));
            (!is_treatment).then(|| {
                item.linked(link_to_risk)
                    .noted(super::detail::direction(link))
            })
        });
        let has_versions = risk_model.risks[risk].versions.len() > 1;
        let facts = [
            ("Name", Cell::text(&identity.name)),
            ("Description", Cell::text(&identity.description)),
            (
                "Version",
                Cell::texts(has_versions.then_some(&perception.version)),
            ),
            (
                "Context",
                Item::new(context)
                    .noted(if context == life_cycle_stage {
                        ""
                    } else {
                        life_cycle_stage
                    })
                    .into(),
            ),
            ("Rating", rating_chip(rating, scales).into()),
        ];
        let factors = Factor::all().map(|it| (scales.title(it), level(rating, it, scales).into()));
        let amounts = |kind| {
            let amounts = risk_model
                .amounts(perception, kind, Stage::Before)
                .into_iter();
            Cell::texts(amounts.map(|(_, it)| it.estimate.to_string()))
        };
        let expected = |kind| Cell::texts(rating.expected(kind).map(ToString::to_string));
        let frequency = perception.frequency.as_ref();
        let others = [
            (
                "Frequency",
                Cell::texts(frequency.map(|it| it.estimate.to_string())),
            ),
            ("Cost", amounts(QuantityKind::Cost)),
            ("Expected loss", expected(QuantityKind::Cost)),
            ("Delay", amounts(QuantityKind::Delay)),
            ("Expected delay", expected(QuantityKind::Delay)),
            ("Level", Cell::texts(&perception.levels)),
            ("Attitude", Cell::text(&perception.attitude)),
            (
                "Criticality",
                Cell::texts(perception.criticality.map(number)),
            ),
            ("Sources", sources.collect()),
            ("Event", Cell::text(&perception.event)),
            ("Consequences", consequences.collect()),
            ("Existing controls", names(&perception.controls)),
            ("Treatments", names(&perception.treatments)),
            ("Owner", Cell::texts(&perception.owners)),
            ("Status", Cell::texts(&perception.statuses)),
            ("Related", related.collect()),
        ];
        let properties = perception.properties.iter();
        let properties = properties.map(|it| (it.name.clone(), Cell::text(&it.value)));
        let heading =
            Item::new(super::first_of([&identity.id], "Perception")).linked(self.link_to(identity));
        let stage = if perception.residual.is_some() {
            "before treatment"
        } else {
            ""
        };
        Side {
            heading: heading.noted(stage),
            facts: facts.into_iter().chain(factors).chain(others).collect(),
            properties: properties.collect(),
        }
    }
}

/// A row for each fact that some side has.
fn table(sides: &[Side]) -> Table {
    let mut rows: Vec<(&str, Vec<Cell>)> = Vec::new();
    for (column, side) in sides.iter().enumerate() {
        let facts = side.facts.iter().map(|(name, cell)| (*name, cell));
        let properties = side.properties.iter().map(|(name, cell)| (&**name, cell));
        for (name, cell) in facts.chain(properties) {
            let row = rows
                .iter()
                .position(|(known, _)| *known == name)
                .unwrap_or_else(|| {
                    rows.push((name, vec![Cell::default(); sides.len()]));
                    rows.len() - 1
                });
            rows[row].1[column].0.extend(cell.0.iter().cloned());
        }
    }
    rows.retain(|(_, cells)| !cells.iter().all(Cell::is_empty));
    let headings = sides.iter().map(|side| Column {
        heading: side.heading.clone(),
        class: "",
        sorted: None,
    });
    let row =
        |(name, cells): (&str, Vec<Cell>)| [Cell::text(name)].into_iter().chain(cells).collect();
    Table {
        class: "facts sides",
        columns: [Column::new("", "")].into_iter().chain(headings).collect(),
        rows: rows.into_iter().map(row).collect(),
    }
}
