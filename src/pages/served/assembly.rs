//! The assemblies with the risks of each part, and the page of one part.

use super::pager::Pager;
use super::risks::RISKS_PER_PAGE;
use super::tree::Tree;
use super::{Visit, not_found};
use crate::Result;
use crate::pages::markup::{Cell, Item, Table, count};
use crate::pages::request::Page;
use askama::Template;

const TOPS_PER_PAGE: usize = 200;

#[derive(Template)]
#[template(path = "assembly.html")]
struct Assemblies<'a> {
    action: String,
    search: &'a str,
    count: String,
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
    caused: Table,
    components: Option<(Tree, Pager)>,
}

pub(super) fn page(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let products = &risk_index.risk_model.products;
    let search = visit.request.get("q").unwrap_or_default();
    let is_loose = |index: &usize| {
        products[*index].components.is_empty() && risk_index.users[*index].is_empty()
    };
    let tops: Vec<usize> = if search.is_empty() {
        risk_index
            .roots
            .iter()
            .copied()
            .chain((0..products.len()).filter(is_loose))
            .collect()
    } else {
        let wanted = search.trim().to_lowercase();
        let fits = |index: &usize| {
            [&products[*index].id, &products[*index].name]
                .iter()
                .any(|text| text.to_lowercase().contains(&wanted))
        };
        (0..products.len()).filter(fits).collect()
    };
    let (shown, pager) = Pager::over(&tops, TOPS_PER_PAGE, visit.request);
    let (loose, placed): (Vec<usize>, Vec<usize>) = shown.iter().partition(|index| is_loose(index));
    let lists = [("", placed), ("In no assembly", loose)]
        .into_iter()
        .filter(|(_, tops)| !tops.is_empty());
    let tree = |tops: Vec<usize>| {
        let tops: Vec<_> = tops.into_iter().map(|top| (top, 1.0)).collect();
        Tree::new(visit.view(&risk_index), &tops, None)
    };
    let content = Assemblies {
        action: visit.site.page("/assembly", &[]),
        search,
        count: count(products.len(), "product"),
        lists: lists.map(|(heading, tops)| (heading, tree(tops))).collect(),
        pager,
    };
    visit.framed("/assembly", "Assembly", Some(&risk_index), &content)
}

pub(super) fn part(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let view = visit.view(&risk_index);
    let key = visit.request.get("iri").or(visit.request.get("id"));
    let index = key.and_then(|key| risk_index.product(key));
    let index = index.ok_or_else(|| {
        not_found(format!(
            "no product has the id or IRI '{}'",
            key.unwrap_or_default()
        ))
    })?;
    let product = &risk_index.risk_model.products[index];
    let key = if product.id.is_empty() {
        product.iris[0].as_str()
    } else {
        &product.id
    };
    let models = product.iris.iter().map(|iri| {
        let model = visit.site.base.model_of(iri.as_str());
        Item::new(model.map_or_else(|| iri.as_str().to_owned(), |model| model.name()))
            .linked(visit.site.resource(iri.as_str()))
    });
    let users = risk_index.users[index].iter().map(|user| view.part(*user));
    let risks = risk_index.risks_under(index);
    let is_its_source = |risk: &usize| {
        let perceptions = risk_index
            .risk_model
            .inherent(&risk_index.risk_model.risks[*risk]);
        perceptions
            .flat_map(|perception| &perception.sources)
            .any(|source| source.product == Some(index))
    };
    let caused: Vec<usize> = risk_index
        .ranked
        .iter()
        .copied()
        .filter(is_its_source)
        .take(RISKS_PER_PAGE)
        .collect();
    let (components, pager) = Pager::over(&product.components, TOPS_PER_PAGE, visit.request);
    let name = view.part(index).text;
    let content = Part {
        name: &name,
        id: if name == product.id { "" } else { &product.id },
        query: visit
            .site
            .page("/query", &[("name", "risks-of-product"), ("product", key)]),
        facts: Table::facts([
            (Item::new("Used in"), users.collect()),
            (Item::new("Models"), models.collect()),
        ]),
        count: count(risks.len(), "risk"),
        bands: view.band_counts(&risks, crate::risk::Stage::Before),
        risks: view.register(&risks[..risks.len().min(RISKS_PER_PAGE)], |_, column| {
            column
        }),
        all_risks: (risks.len() > RISKS_PER_PAGE)
            .then(|| visit.site.page("/risks", &[("product", key)])),
        caused: view.register(&caused, |_, column| column),
        components: (!components.is_empty())
            .then(|| (Tree::new(view, components, Some(index)), pager)),
    };
    visit.framed("/assembly", &name, Some(&risk_index), &content)
}
