//! All that is known of one risk.

use super::{View, label};
use crate::Result;
use crate::pages::diagram::{DistributionPlot, PlotStyle, number};
use crate::pages::markup::{Cell, Html, Item, Table};
use crate::risk::{Perception, Relationship, Stage};
use askama::Template;

#[derive(Template)]
#[template(path = "detail.html")]
pub(in crate::pages) struct Detail<'a> {
    /// In the report it is a section among many, with no headings inside.
    is_brief: bool,
    anchor: String,
    id: &'a str,
    name: &'a str,
    description: &'a str,
    before: Item,
    after: Option<Item>,
    tags: Vec<Item>,
    bow_tie: Html,
    perceptions: Vec<Table>,
    derivations: Vec<Derivation>,
    facts: Table,
}

/// A probability with the distribution that it comes from.
struct Derivation {
    title: String,
    plot: Option<DistributionPlot>,
    facts: Table,
}

impl<'a> Detail<'a> {
    fn heading_level(&self) -> u8 {
        if self.is_brief { 3 } else { 1 }
    }

    pub fn new(view: View<'a>, index: usize, is_brief: bool) -> Result<Self> {
        let View { risk_index, links } = view;
        let risk = &risk_index.risk_model.risks[index];
        let name = label(&risk.identity);
        let chip = |stage| view.rating_chip(index, stage);
        let tag = |key, value: &String| {
            Item::new(format!("{key}: {value}"))
                .styled("chip")
                .linked(links.page("/risks", &[(key, value)]))
        };
        let mut tags: Vec<Item> = risk
            .categories
            .iter()
            .map(|category| tag("category", category))
            .collect();
        tags.extend(risk.owners.iter().map(|owner| tag("owner", owner)));
        let bow_tie = view.bow_tie(index);
        let perceptions = risk
            .perceptions
            .iter()
            .map(|index| &risk_index.risk_model.perceptions[*index]);
        Ok(Self {
            is_brief,
            anchor: format!("risk-{index}"),
            id: &risk.identity.id,
            name,
            description: if risk.identity.description == name {
                ""
            } else {
                &risk.identity.description
            },
            before: chip(Stage::Before),
            after: Some(chip(Stage::After)).filter(|chip| {
                risk_index.rating(index, Stage::After).is_some() && !chip.text.is_empty()
            }),
            tags,
            perceptions: view.perceptions(index, !is_brief || !bow_tie.shows_everything()),
            bow_tie: Html::of(&bow_tie.drawn(format!("Bow-tie of {name}")))?,
            derivations: perceptions.filter_map(Derivation::of).collect(),
            facts: facts(view, index, is_brief),
        })
    }
}

fn facts(view: View<'_>, index: usize, is_brief: bool) -> Table {
    let View { risk_index, links } = view;
    let (risk, summary) = (
        &risk_index.risk_model.risks[index],
        &risk_index.summaries[index],
    );
    let versions = risk
        .versions
        .iter()
        .filter(|_| !is_brief || risk.versions.len() > 1)
        .map(|version| {
            let item = Item::new(super::first_of([&version.id], "(no id)"));
            item.noted(&version.description)
                .linked(links.resource(version.iri.as_str()))
        });
    let related = risk.relationships.iter().map(|link| {
        let other = &risk_index.risk_model.risks[link.other].identity;
        Item::new(format!("{} {}", other.id, label(other)))
            .noted(direction(link))
            .linked(links.risk(risk_index, link.other))
    });
    let products = summary
        .products
        .iter()
        .filter(|_| !is_brief)
        .map(|product| view.part(*product));
    let model =
        Item::new(&summary.model).linked(links.page("/risks", &[("model", &summary.model)]));
    let iri = risk_index.permalinks.of(risk.identity.iri.as_str());
    let facts = [
        ("Versions", versions.collect()),
        ("Related risks", related.collect()),
        ("Products hit", products.collect()),
        ("Model", Cell::from_iter((!is_brief).then_some(model))),
        (
            "Data",
            Cell::from_iter(links.resource(iri).map(|link| Item::new(iri).linked(link))),
        ),
    ];
    Table::facts(facts.map(|(name, cell)| (Item::new(name), cell)))
}

/// The relation, with an arrow that says which end is the relating one.
pub(super) fn direction(link: &Relationship) -> String {
    let relation = super::first_of([&link.relation], "related");
    if link.outgoing {
        format!("this → {relation}")
    } else {
        format!("{relation} → this")
    }
}

impl Derivation {
    fn of(perception: &Perception) -> Option<Self> {
        let probability = perception.probability.as_ref()?;
        let distribution = probability.distribution.as_ref()?;
        let title = format!(
            "The distribution behind {}",
            super::first_of([&perception.identity.id], "the probability")
        );
        let style = if distribution.is_discrete() {
            PlotStyle::Bars
        } else {
            PlotStyle::Curve
        };
        let bounds = [probability.lower_bound, probability.upper_bound];
        let range = match bounds.map(|bound| bound.filter(|bound| bound.is_finite()).map(number)) {
            [Some(lower), Some(upper)] if lower == upper => format!("exactly {lower}"),
            [Some(lower), Some(upper)] => format!("from {lower} to {upper}"),
            [Some(lower), None] => format!("{lower} or more"),
            [None, Some(upper)] => format!("up to {upper}"),
            [None, None] => String::new(),
        };
        let parameters = distribution
            .parameters
            .iter()
            .map(|(name, value)| format!("{name} = {}", number(*value)));
        let check = Item::new(&probability.check).styled(match &*probability.check {
            "agrees" => "chip good",
            "differs" => "chip violation",
            _ => "chip",
        });
        let facts = [
            (
                "Distribution",
                Item::new(&distribution.family)
                    .noted(&distribution.name)
                    .into(),
            ),
            ("Parameters", Cell::texts(parameters)),
            ("Values that count", Cell::text(range)),
            (
                "Stated",
                Item::new(probability.value.map(number).unwrap_or_default())
                    .noted(&probability.label)
                    .into(),
            ),
            ("Computed", Cell::texts(probability.computed.map(number))),
            ("Check", check.noted(&probability.note).into()),
        ];
        Some(Self {
            plot: DistributionPlot::new(title.clone(), style, &distribution.curve(), bounds),
            title,
            facts: Table::facts(facts.map(|(name, cell)| (Item::new(name), cell))),
        })
    }
}
