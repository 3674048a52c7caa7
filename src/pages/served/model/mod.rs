//! The page of one model: what it is, what it holds, and whether it is sound.

mod facts;
mod header;

use super::Visit;
use super::results::Terms;
use super::terms::instances_query;
use super::validation::validated;
use crate::Result;
use crate::mapping::ModelIri;
use crate::mapping::vocabulary::{P21, prov};
use crate::pages::links::Links;
use crate::pages::markup::{Cell, Item, Table, count, grouped};
use crate::pages::request::Page;
use crate::pages::views::{Findings, Reading, View};
use crate::repository::{Model, Statistics};
use crate::risk::Stage;
use askama::Template;
use header::{Header, MissingSchema};
use std::collections::BTreeSet;

const MOST_PRODUCTS: usize = 10;
const MOST_CLASSES: usize = 20;
const MOST_FINDINGS: usize = 5;
/// A larger model is validated only on request, so that its page stays quick.
const MOST_TRIPLES_TO_VALIDATE: u64 = 200_000;

#[derive(Template)]
#[template(path = "model.html")]
struct ModelPage<'a> {
    model: &'a Model,
    pages: Vec<Item>,
    downloads: Vec<Item>,
    missing_schema: Option<MissingSchema>,
    facts: Table,
    products: Table,
    more_products: usize,
    /// `None` for a model that is too large. The error says why it could not be validated.
    findings: Option<Result<Findings, String>>,
    all_findings: Item,
    readings: Vec<Reading<'a>>,
    classes: Table,
    class_count: String,
    all_terms: Item,
}

pub(super) fn page(visit: &Visit<'_>) -> Result<Page> {
    let name = visit.request.get("name").or(visit.request.get("model"));
    of(visit, &visit.repository.model(name.unwrap_or_default())?)
}

pub(super) fn of(visit: &Visit<'_>, iri: &ModelIri) -> Result<Page> {
    let Visit {
        repository, site, ..
    } = *visit;
    let models = visit
        .pages
        .models
        .get(repository, "", || repository.models())?;
    let model = models.iter().find(|model| model.iri == iri.as_str());
    let model = model
        .ok_or_else(|| super::not_found(format!("there is no model named '{}'", iri.name())))?;
    let risk_index = visit.risk_index()?;
    let view = visit.view(&risk_index);
    let is_its_own = |risk: &usize| risk_index.summaries[*risk].model == model.name;
    let risks = Vec::from_iter(risk_index.ranked.iter().copied().filter(is_its_own));
    let statistics = repository.statistics(iri.graph())?;
    let header = Header {
        repository,
        graph: iri.graph(),
    };
    let file_schema = header.texts("file_schema.schema_identifiers")?;
    let link =
        |name: &str, path| Item::new(name).linked(site.page(path, &[("model", &model.name)]));
    let pages = [
        ("Risks", "/risks"),
        ("Matrix", "/matrix"),
        ("Report", "/report"),
    ];
    let pages = pages.into_iter().filter(|_| !risks.is_empty());
    let tops = top_products(view, visit, iri);
    let (classes, class_count) = classes(visit, iri, &statistics)?;
    let (findings, finding_count) = findings(visit, model);
    let content = ModelPage {
        model,
        pages: pages
            .map(|(name, path)| link(name, path).styled("button"))
            .collect(),
        downloads: downloads(visit, model, !risks.is_empty()),
        missing_schema: MissingSchema::of(model, &file_schema, &statistics, &repository.schemas()),
        facts: facts::facts(visit, view, model, &header, &statistics, &risks)?,
        more_products: tops.len().saturating_sub(MOST_PRODUCTS),
        products: Table::cards(
            &[
                ("Product", "wide"),
                ("Different parts", "number"),
                ("Risks", "chips"),
            ],
            tops.iter()
                .take(MOST_PRODUCTS)
                .map(|top| product_row(view, *top)),
        )
        .without_empty_columns(),
        all_findings: match finding_count {
            _ if findings.is_none() => link("Validate it now", "/findings"),
            0..=MOST_FINDINGS => link("Open the findings", "/findings"),
            many => link(&format!("All {}", count(many, "finding")), "/findings"),
        },
        findings,
        readings: view.readings(&risks),
        classes,
        class_count,
        all_terms: link("All terms", "/terms"),
    };
    visit.framed("/", &model.name, Some(&risk_index), &content)
}

fn downloads(visit: &Visit<'_>, model: &Model, has_risks: bool) -> Vec<Item> {
    let step = (model.schema.is_some() && !model.partial).then_some(("STEP", "stp"));
    let sheets = [("Excel", "xlsx"), ("CSV", "csv")]
        .into_iter()
        .filter(|_| has_risks);
    let formats = step.into_iter().chain([("Turtle", "ttl")]).chain(sheets);
    let download = |(name, format)| {
        let parameters = [
            ("graph", model.iri.as_str()),
            ("format", format),
            ("download", "true"),
        ];
        Item::new(name).linked(visit.site.page("/store", &parameters))
    };
    formats.map(download).collect()
}

/// The model's products that nothing in it uses, each with the number of products below it, the
/// largest first.
fn top_products(view: View<'_>, visit: &Visit<'_>, model: &ModelIri) -> Vec<(usize, usize)> {
    let all = &view.risk_index.risk_model.products;
    let is_own = |definition: &usize| {
        let mut iris = all.definitions[*definition].iris.iter();
        iris.any(|iri| visit.site.base.model_of(iri.as_str()).as_ref() == Some(model))
    };
    let unused =
        (0..all.definitions.len()).filter(|it| !all.definitions[*it].users.iter().any(is_own));
    // A cycle has no unused member, and `roots` picks one.
    let tops = unused.chain(all.roots()).filter(is_own);
    let products = BTreeSet::from_iter(tops.map(|top| all.definitions[top].product));
    let with_parts = |product: usize| {
        let below = all.parts_of(&all[product].definitions).into_iter();
        let below = below.filter(|part| *part != product && all[*part].occurrence_of.is_none());
        (product, BTreeSet::from_iter(below).len())
    };
    let mut tops = Vec::from_iter(products.into_iter().map(with_parts));
    tops.sort_by_key(|(_, parts)| std::cmp::Reverse(*parts));
    tops
}

fn product_row(view: View<'_>, (product, parts): (usize, usize)) -> Vec<Cell> {
    vec![
        view.part(product).into(),
        Cell::texts((parts > 0).then(|| grouped(parts as u64))),
        view.band_counts(&view.risk_index.risks_under(product), Stage::Before),
    ]
}

/// The first findings, and how many there are.
fn findings(visit: &Visit<'_>, model: &Model) -> (Option<Result<Findings, String>>, usize) {
    if model.triples > MOST_TRIPLES_TO_VALIDATE {
        return (None, 0);
    }
    match validated(visit, &model.name) {
        Ok((iri, report)) => {
            let all = report.findings();
            let first = &all[..all.len().min(MOST_FINDINGS)];
            let findings = Findings::new(&iri, &report, first, Links::Site(visit.site));
            (Some(Ok(findings.without_details())), all.len())
        }
        Err(error) => (Some(Err(error.to_string())), 0),
    }
}

/// The most frequent classes, and how many there are.
fn classes(
    visit: &Visit<'_>,
    model: &ModelIri,
    statistics: &Statistics,
) -> Result<(Table, String)> {
    let terms = Terms::new(visit)?;
    // These two describe the file itself.
    let classes = statistics.classes.iter();
    let classes = Vec::from_iter(
        classes.filter(|(class, _)| !class.as_str().starts_with(P21) && *class != prov::ENTITY),
    );
    let rows = classes.iter().take(MOST_CLASSES).map(|(class, instances)| {
        let query = instances_query(&terms.in_sparql(class.as_str()), Some(model));
        let item = Item::new(terms.short(class.as_str()))
            .linked(visit.site.page("/query", &[("query", &query)]));
        vec![item.into(), Cell::text(grouped(*instances))]
    });
    let table = Table {
        class: "counts",
        ..Table::cards(&[("Class", "wide"), ("Instances", "number")], rows)
    };
    let count = match classes.len() {
        0..=MOST_CLASSES => String::new(),
        many => format!(
            "the {MOST_CLASSES} most frequent of {}",
            grouped(many as u64)
        ),
    };
    Ok((table, count))
}
