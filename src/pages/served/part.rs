//! The page of one part: where it is used, its risks, its parts and its properties.

use super::assembly::{TOPS_PER_PAGE, entries, listing};
use super::bill::{Bill, text_of};
use super::pager::Pager;
use super::risks::RISKS_PER_PAGE;
use super::tree::{Entry, Tree};
use super::{Visit, not_found};
use crate::pages::diagram::number;
use crate::pages::markup::{Cell, Item, Table, count};
use crate::pages::request::Page;
use crate::pages::risk_index::RiskIndex;
use crate::pages::views::View;
use crate::product::{Definition, Product};
use crate::{Query, Result};
use askama::Template;
use std::collections::BTreeSet;

#[derive(Template)]
#[template(path = "part.html")]
struct Part<'a> {
    name: &'a str,
    id: &'a str,
    query: String,
    facts: Table,
    count: String,
    bands: Cell,
    risks: Table,
    /// The register with all of them, if they are more than the table has.
    all_risks: Option<String>,
    /// The page with their cost and delay, if they have any.
    losses: Option<String>,
    caused: Table,
    /// The tree of each version, with its heading.
    components: Vec<(String, Tree)>,
    pager: Pager,
    bill: Option<Bill>,
    /// Each set of properties, with its heading.
    properties: Vec<(String, Table)>,
}

pub(super) fn page(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let (view, all) = (visit.view(&risk_index), &risk_index.risk_model.products);
    let key = visit.request.get("iri").or(visit.request.get("id"));
    let key = key.unwrap_or_default();
    let index = match all.named(key)[..] {
        [] => return Err(not_found(format!("no product has the id or IRI '{key}'"))),
        [index] => index,
        ref several => {
            let tops = Vec::from_iter(several.iter().flat_map(|index| entries(all, *index)));
            return listing(visit, &risk_index, key, &tops);
        }
    };
    let product = &all[index];
    let is_unique = all.with_id(&product.id).eq([index]) && !product.id.is_empty();
    let key = if is_unique {
        &product.id
    } else {
        product.iris[0].as_str()
    };
    let query = |name| {
        visit
            .site
            .page("/query", &[("name", name), ("product", key)])
    };
    let risks = risk_index.risks_under(index);
    let (components, pager) = components(visit, view, product);
    let name = view.part(index).text;
    let content = Part {
        name: &name,
        id: if name == product.id { "" } else { &product.id },
        query: query("risks-of-product"),
        facts: facts(visit, view, index),
        count: count(risks.len(), "risk"),
        bands: view.band_counts(&risks, crate::risk::Stage::Before),
        risks: view.register(&risks[..risks.len().min(RISKS_PER_PAGE)], |_, column| {
            column
        }),
        all_risks: (risks.len() > RISKS_PER_PAGE)
            .then(|| visit.site.page("/risks", &[("product", key)])),
        losses: (view.has_amounts(&risks)).then(|| visit.site.page("/losses", &[("product", key)])),
        caused: view.register(&caused_by(&risk_index, index), |_, column| column),
        components,
        pager,
        bill: Bill::of(visit, view, index, key)?,
        properties: properties(visit, product)?,
    };
    visit.framed("/assembly", &name, Some(&risk_index), &content)
}

fn facts(visit: &Visit<'_>, view: View<'_>, index: usize) -> Table {
    let all = &view.risk_index.risk_model.products;
    let product = &all[index];
    let definitions = || {
        product
            .definitions
            .iter()
            .map(|index| &all.definitions[*index])
    };
    let distinct = |text: fn(&Definition) -> String| {
        let texts = definitions().map(text).filter(|text| !text.is_empty());
        Cell::texts(BTreeSet::from_iter(texts))
    };
    let users = definitions().flat_map(|definition| &definition.users);
    let users = BTreeSet::from_iter(users.map(|user| all.definitions[*user].product));
    let models = product.iris.iter().map(|iri| {
        let model = visit.site.base.model_of(iri.as_str());
        Item::new(model.map_or_else(|| iri.as_str().to_owned(), |model| model.name()))
            .linked(visit.site.resource(iri.as_str()))
    });
    let candidates = all
        .unmatched_entry(index)
        .into_iter()
        .flat_map(|entry| &entry.candidates);
    let facts = [
        (
            "An occurrence of",
            product
                .occurrence_of
                .map(|whole| view.part(whole))
                .into_iter()
                .collect(),
        ),
        (
            "May be",
            candidates
                .take(TOPS_PER_PAGE)
                .map(|other| view.part(*other))
                .collect(),
        ),
        (
            "Also called",
            Cell::texts(BTreeSet::from_iter(&product.tags)),
        ),
        ("Version", distinct(|definition| definition.version.clone())),
        (
            "Material",
            distinct(|definition| definition.material.clone()),
        ),
        (
            "Mass",
            distinct(|definition| {
                definition
                    .mass_kg
                    .map(|mass| format!("{} kg", number(mass)))
                    .unwrap_or_default()
            }),
        ),
        (
            "Used in",
            users.into_iter().map(|user| view.part(user)).collect(),
        ),
        ("Models", models.collect()),
    ];
    Table::facts(facts.map(|(name, cell)| (Item::new(name), cell)))
}

/// The worst risks that have the product as a source.
fn caused_by(risk_index: &RiskIndex, product: usize) -> Vec<usize> {
    let risk_model = &risk_index.risk_model;
    let is_its_source = |risk: &usize| {
        let perceptions = risk_model.inherent(&risk_model.risks[*risk]);
        let mut sources = perceptions.flat_map(|perception| &perception.sources);
        sources.any(|source| source.product == Some(product))
    };
    let caused = risk_index.ranked.iter().copied().filter(is_its_source);
    caused.take(RISKS_PER_PAGE).collect()
}

fn components(
    visit: &Visit<'_>,
    view: View<'_>,
    product: &Product,
) -> (Vec<(String, Tree)>, Pager) {
    let definitions = &view.risk_index.risk_model.products.definitions;
    let of_version = |parent: &usize| {
        let parent = *parent;
        definitions[parent]
            .components
            .iter()
            .map(move |used| (parent, used))
    };
    let all = Vec::from_iter(product.definitions.iter().flat_map(of_version));
    let (shown, pager) = Pager::over(&all, TOPS_PER_PAGE, visit.request);
    let trees = shown.chunk_by(|a, b| a.0 == b.0).map(|parts| {
        let version = &definitions[parts[0].0].version;
        let heading = if product.definitions.len() > 1 && !version.is_empty() {
            format!("Parts of version {version}")
        } else {
            "Parts".to_owned()
        };
        let entries = parts
            .iter()
            .map(|(parent, used)| Entry::Component(*parent, used));
        (heading, Tree::new(view, &Vec::from_iter(entries)))
    });
    (trees.collect(), pager)
}

fn properties(visit: &Visit<'_>, product: &Product) -> Result<Vec<(String, Table)>> {
    if product.definitions.is_empty() {
        return Ok(Vec::new());
    }
    let query = Query::bundled("properties")?.param("product", &product.iris[0].to_string());
    let rows = visit
        .repository
        .query(&query.under(visit.request.controls))?
        .rows()?;
    let heading = |row| {
        let version = Some(text_of(row, "version_id"))
            .filter(|it| product.definitions.len() > 1 && !it.is_empty());
        let parts = [
            Some(text_of(row, "set")),
            version.map(|it| format!("version {it}")),
        ];
        Vec::from_iter(parts.into_iter().flatten().filter(|it| !it.is_empty())).join(", ")
    };
    let fact = |row| {
        let value = match text_of(row, "value") {
            value if value.trim().is_empty() => Item::new("(no value)").styled("muted"),
            value => Item::new(value).noted(text_of(row, "unit")),
        };
        (Item::new(text_of(row, "name")), value.into())
    };
    let rows = Vec::from_iter(rows.iter().map(|row| (heading(row), row)));
    let sets = rows.chunk_by(|a, b| a.0 == b.0).map(|set| {
        let table = Table::facts(set.iter().map(|(_, row)| fact(row)));
        (
            set[0].0.clone(),
            Table {
                class: "facts pairs",
                ..table
            },
        )
    });
    Ok(sets.collect())
}
