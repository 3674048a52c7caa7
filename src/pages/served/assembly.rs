//! The assemblies with the risks of each part, and the page of one part.

use super::pager::Pager;
use super::risks::RISKS_PER_PAGE;
use super::tree::{Entry, Tree};
use super::{Visit, not_found};
use crate::pages::diagram::number;
use crate::pages::markup::{Cell, Item, Table, count};
use crate::pages::request::Page;
use crate::pages::risk_index::RiskIndex;
use crate::pages::search::Search;
use crate::pages::views::View;
use crate::product::{Definition, Product, Products};
use crate::{Query, Result};
use askama::Template;
use oxigraph::model::Term;
use std::collections::BTreeSet;

const TOPS_PER_PAGE: usize = 200;
const MOST_FOUND: usize = 8;

#[derive(Template)]
#[template(path = "assembly.html")]
struct Assemblies<'a> {
    action: String,
    search: &'a str,
    count: String,
    unmatched: Table,
    /// Each list with its heading.
    lists: Vec<(&'static str, Tree)>,
    pager: Pager,
}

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
    bom: String,
    properties: Table,
}

pub(super) fn page(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let all = &risk_index.risk_model.products;
    let search = visit.request.get("q").unwrap_or_default();
    let mut wanted = Search::new(search);
    let indexes = 0..all.products.len();
    let tops = if wanted.is_empty() {
        let loose = indexes.filter(|index| all[*index].occurrence_of.is_none());
        let loose = loose.flat_map(|index| entries(all, index));
        let roots = all.roots().into_iter().map(Entry::Definition);
        Vec::from_iter(roots.chain(loose.filter(|entry| is_loose(all, entry))))
    } else {
        let found = wanted.products(all);
        Vec::from_iter(found.into_iter().flat_map(|index| entries(all, index)))
    };
    listing(visit, &risk_index, search, &tops)
}

/// The first parts that a search finds, and a link to them all if there are more.
pub(super) fn found_parts(view: View<'_>, search: &str) -> Vec<Item> {
    let found = Search::new(search).products(&view.risk_index.risk_model.products);
    let all = (found.len() > MOST_FOUND).then(|| {
        Item::new(format!("All {}", count(found.len(), "part")))
            .linked(view.links.page("/assembly", &[("q", search)]))
    });
    let first = found.iter().take(MOST_FOUND);
    first
        .map(|product| view.part(*product))
        .chain(all)
        .collect()
}

fn listing(
    visit: &Visit<'_>,
    risk_index: &RiskIndex,
    search: &str,
    tops: &[Entry<'_>],
) -> Result<Page> {
    let (view, all) = (visit.view(risk_index), &risk_index.risk_model.products);
    let (shown, pager) = Pager::over(tops, TOPS_PER_PAGE, visit.request);
    let (loose, placed): (Vec<_>, Vec<_>) = shown.iter().partition(|entry| is_loose(all, entry));
    let lists = [("", placed), ("In no assembly", loose)].into_iter();
    let lists = lists.filter(|(_, tops)| !tops.is_empty());
    let products = all.products.iter().filter(|it| it.occurrence_of.is_none());
    let content = Assemblies {
        action: visit.site.page("/assembly", &[]),
        search,
        count: count(products.count(), "product"),
        unmatched: view.unmatched_parts(|_| search.is_empty()),
        lists: lists
            .map(|(heading, tops)| (heading, Tree::new(view, &tops)))
            .collect(),
        pager,
    };
    visit.framed("/assembly", "Assembly", Some(risk_index), &content)
}

/// A row for each version of the product.
fn entries(all: &Products, product: usize) -> Vec<Entry<'static>> {
    match &all[product].definitions[..] {
        [] => vec![Entry::Named(product)],
        definitions => definitions.iter().copied().map(Entry::Definition).collect(),
    }
}

fn is_loose(all: &Products, entry: &Entry<'_>) -> bool {
    match entry {
        Entry::Named(_) => true,
        Entry::Definition(index) => {
            all.definitions[*index].components.is_empty()
                && all.definitions[*index].users.is_empty()
        }
        Entry::Component(..) => false,
    }
}

pub(super) fn part(visit: &Visit<'_>) -> Result<Page> {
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
        bom: query("bom"),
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

fn properties(visit: &Visit<'_>, product: &Product) -> Result<Table> {
    let mut rows = Vec::new();
    if !product.definitions.is_empty() {
        let query = Query::bundled("properties")?.param("product", &product.iris[0].to_string());
        rows = visit
            .repository
            .query(&query.under(visit.request.controls))?
            .rows()?;
    }
    let has_versions = product.definitions.len() > 1;
    let cells = rows.iter().map(|row| {
        let cell = |column| match row.get(column) {
            Some(Term::Literal(text)) if has_versions || column != "version_id" => {
                Cell::text(text.value())
            }
            _ => Cell::default(),
        };
        Vec::from(["name", "value", "unit", "set", "version_id"].map(cell))
    });
    let columns = ["Name", "Value", "Unit", "Set", "Version"].map(|heading| (heading, ""));
    Ok(Table::cards(&columns, cells).without_empty_columns())
}
