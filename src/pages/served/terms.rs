//! The prefixes, classes and properties of the store: as lists to browse, and for completion.

use super::Visit;
use super::pager::Pager;
use super::results::Terms;
use crate::Result;
use crate::mapping::ModelIri;
use crate::pages::markup::{Cell, Item, Table, grouped};
use crate::pages::request::Page;
use crate::pages::search::Search;
use crate::pages::term_index::{TermIndex, UsedTerm};
use askama::Template;
use std::sync::Arc;

const TERMS_PER_PAGE: usize = 100;

#[derive(Template)]
#[template(path = "terms.html")]
struct TermsPage<'a> {
    root: &'a str,
    kind: &'a str,
    search: &'a str,
    /// The name of each model, and whether it is chosen.
    models: Vec<(String, bool)>,
    tabs: Vec<Item>,
    table: Table,
    pager: Pager,
}

fn term_index(visit: &Visit<'_>, model: Option<&ModelIri>) -> Result<Arc<TermIndex>> {
    let repository = visit.repository;
    visit
        .pages
        .terms
        .get(repository, model.map_or("", ModelIri::as_str), || {
            let graphs = match model {
                Some(model) => vec![model.graph().into_owned(), model.derived_graph()],
                None => repository.store().graphs()?,
            };
            TermIndex::read(repository, &graphs)
        })
}

pub(super) fn page(visit: &Visit<'_>) -> Result<Page> {
    let Visit {
        request,
        repository,
        site,
        ..
    } = *visit;
    let model = request
        .get("model")
        .map(|name| repository.model(name))
        .transpose()?;
    let (index, terms) = (term_index(visit, model.as_ref())?, Terms::new(visit)?);
    let typed = request.get("q").unwrap_or_default();
    let mut search = Search::new(typed);
    let [classes, properties] = [&index.classes, &index.properties].map(|all| {
        let named = all
            .iter()
            .map(|term| (terms.in_sparql(term.iri.as_str()), term));
        Vec::from_iter(
            named.filter(|(name, term)| search.finds(&format!("{name} {}", term.meaning()))),
        )
    });
    let prefixes = terms.prefixes.iter();
    let prefixes =
        Vec::from_iter(prefixes.filter(|(prefix, iri)| search.finds(&format!("{prefix}: {iri}"))));
    let listed = |all: &[(String, &UsedTerm)],
                  headings: [&str; 2],
                  query: fn(&str, Option<&ModelIri>) -> String| {
        let (shown, pager) = Pager::over(all, TERMS_PER_PAGE, request);
        let rows = shown.iter().map(|(name, term)| {
            let example = site.page("/query", &[("query", &query(name, model.as_ref()))]);
            let uses = match term.uses {
                0 => Item::new("in subtypes").styled("muted"),
                uses => Item::new(grouped(uses)),
            };
            vec![
                Item::new(name)
                    .titled(term.iri.as_str())
                    .linked(example)
                    .into(),
                uses.into(),
                Cell::text(term.meaning()),
            ]
        });
        let columns = [
            (headings[0], "wide"),
            (headings[1], "number"),
            ("Meaning", ""),
        ];
        let table = Table::cards(&columns, rows).without_empty_columns();
        (
            Table {
                class: "cards terms",
                ..table
            },
            pager,
        )
    };
    let (kind, (table, pager)) = match request.get("kind") {
        Some(kind @ "properties") => (
            kind,
            listed(&properties, ["Property", "Triples"], values_query),
        ),
        Some(kind @ "prefixes") => {
            let (shown, pager) = Pager::over(&prefixes, TERMS_PER_PAGE, request);
            let rows = shown.iter().map(|(prefix, iri)| {
                vec![
                    Cell::text(format!("{prefix}:")),
                    Item::new(iri).styled("code").into(),
                ]
            });
            (
                kind,
                (
                    Table::cards(&[("Prefix", "tight"), ("Namespace", "wide")], rows),
                    pager,
                ),
            )
        }
        _ => (
            "classes",
            listed(&classes, ["Class", "Instances"], instances_query),
        ),
    };
    let tab = |(name, count): (&str, usize)| {
        let key = name.to_lowercase();
        let item = Item::new(format!("{name}: {}", grouped(count as u64)));
        item.styled(if key == kind { "chip chosen" } else { "chip" })
            .linked(request.changed(&[("kind", &key)]))
    };
    let models = repository.model_iris()?;
    let content = TermsPage {
        root: site.root,
        kind,
        search: typed,
        models: models
            .iter()
            .map(|it| (it.name(), Some(it) == model.as_ref()))
            .collect(),
        tabs: [
            ("Classes", classes.len()),
            ("Properties", properties.len()),
            ("Prefixes", prefixes.len()),
        ]
        .map(tab)
        .into(),
        table,
        pager,
    };
    visit.framed("/query", "Terms", None, &content)
}

/// What `completion.js` offers. Each term is its IRI, its number of uses and its meaning.
pub(super) fn json(visit: &Visit<'_>) -> Result<Page> {
    let index = term_index(visit, None)?;
    let [classes, properties] = [&index.classes, &index.properties].map(|all| {
        Vec::from_iter(
            all.iter()
                .map(|term| (term.iri.as_str(), term.uses, term.meaning())),
        )
    });
    let prefixes = Terms::new(visit)?.prefixes;
    let terms =
        serde_json::json!({ "prefixes": prefixes, "classes": classes, "properties": properties });
    Ok(Page {
        content_type: "application/json",
        ..Page::html(terms.to_string())
    })
}

/// A query to start from, for a class as SPARQL spells it.
pub(super) fn instances_query(class: &str, model: Option<&ModelIri>) -> String {
    let pattern = within(model, &format!("?instance a {class}"));
    format!(
        "SELECT DISTINCT ?instance ?name\nWHERE {{\n{pattern}\n  OPTIONAL {{ ?instance risk:name ?name }}\n}}"
    )
}

fn values_query(property: &str, model: Option<&ModelIri>) -> String {
    let pattern = within(model, &format!("?subject {property} ?value"));
    format!("SELECT ?subject ?value\nWHERE {{\n{pattern}\n}}")
}

fn within(model: Option<&ModelIri>, pattern: &str) -> String {
    let Some(model) = model else {
        return format!("  {pattern} .");
    };
    format!(
        "  {{ GRAPH {} {{ {pattern} }} }}\n  UNION {{ GRAPH {} {{ {pattern} }} }}",
        model.graph(),
        model.derived_graph()
    )
}
