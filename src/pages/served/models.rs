//! The models, with their downloads, and the form that uploads one.

use super::Visit;
use crate::Result;
use crate::pages::markup::{Cell, Item, count, grouped};
use crate::pages::request::Page;
use crate::repository::Model;
use crate::risk::Stage;
use askama::Template;

#[derive(Template)]
#[template(path = "models.html")]
struct Models<'a> {
    root: &'a str,
    is_writable: bool,
    count: String,
    has_risks: bool,
    cards: Vec<Card>,
}

struct Card {
    name: String,
    link: String,
    about: String,
    bands: Cell,
    pages: Vec<Item>,
    changes: Vec<Item>,
    downloads: Vec<Item>,
}

pub(super) fn page(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let site = visit.site;
    let mut cards = Vec::new();
    let models = visit
        .pages
        .models
        .get(visit.repository, "", || visit.repository.models())?;
    for model in models.iter() {
        let iri = &model.iri;
        let is_its_own = |risk: &usize| risk_index.summaries[*risk].model == model.name;
        let risks: Vec<usize> = risk_index
            .ranked
            .iter()
            .copied()
            .filter(is_its_own)
            .collect();
        let page =
            |name: &str, path| Item::new(name).linked(site.page(path, &[("model", &model.name)]));
        let download = |(name, format): (&str, &str)| {
            Item::new(name).linked(site.page(
                "/store",
                &[
                    ("graph", iri.as_str()),
                    ("format", format),
                    ("download", "true"),
                ],
            ))
        };
        let mut pages = vec![page("Findings", "/findings")];
        let mut formats = vec![("STEP", "stp"), ("Turtle", "ttl")];
        if !risks.is_empty() {
            let of_risks = [
                page(&count(risks.len(), "risk"), "/risks"),
                page("Matrix", "/matrix"),
                page("Report", "/report"),
            ];
            pages.splice(0..0, of_risks);
            formats.extend([("Excel", "xlsx"), ("CSV", "csv")]);
        }
        let reading = risk_index
            .readings
            .get(&model.name)
            .filter(|_| visit.request.writable);
        let mut changes = Vec::from_iter(reading.map(|_| page("Add a risk", "/edit")));
        if reading.is_some_and(|it| !it.notes.aliases.is_empty()) {
            changes.push(Item::new("Aliases").linked(site.page("/link", &[])));
        }
        cards.push(Card {
            link: site.resource(iri.as_str()),
            about: about(model),
            bands: visit.view(&risk_index).band_counts(&risks, Stage::Before),
            pages,
            changes,
            downloads: formats.into_iter().map(download).collect(),
            name: model.name.clone(),
        });
    }
    let content = Models {
        root: site.root,
        is_writable: visit.request.writable,
        count: count(cards.len(), "model"),
        has_risks: !risk_index.ranked.is_empty(),
        cards,
    };
    visit.framed("/", "Models", Some(&risk_index), &content)
}

fn about(model: &Model) -> String {
    let size = format!("{} triples", grouped(model.triples));
    let partial = model.partial.then(|| "geometry skipped".to_owned());
    let facts = [
        model.file.clone(),
        model.schema.clone(),
        Some(size),
        partial,
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
