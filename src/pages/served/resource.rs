//! A dereferenced instance, model or term: what it says, and what refers to it.

use super::Visit;
use super::pager::Pager;
use super::results::Terms;
use crate::Result;
use crate::mapping::vocabulary::{RISK, p21};
use crate::pages::markup::{Cell, Item, Table, count};
use crate::pages::request::Page;
use crate::query::Description;
use crate::store::Store;
use askama::Template;
use oxigraph::model::vocab::{rdf, rdfs};
use oxigraph::model::{NamedNode, NamedNodeRef, Term, TermRef, Triple};
use std::collections::BTreeMap;

/// How deep blank nodes are spelt out, as the restrictions of a class need.
const MOST_NESTING: usize = 3;
/// How many statements of blank nodes go into one value.
const MOST_NESTED_STATEMENTS: usize = 400;

#[derive(Template)]
#[template(path = "resource.html")]
struct Resource<'a> {
    title: &'a str,
    iri: &'a str,
    pages: Vec<Item>,
    formats: Vec<Item>,
    outgoing: Table,
    incoming: Table,
    pager: Pager,
}

struct Reader<'a> {
    terms: Terms<'a>,
    triples: &'a [Triple],
    store: Store,
    name: NamedNode,
}

pub(in crate::pages) fn page(
    visit: &Visit<'_>,
    iri: NamedNodeRef<'_>,
    description: &Description,
) -> Result<Page> {
    let wants_triples = ["triples", "page"]
        .iter()
        .any(|name| visit.request.get(name).is_some());
    if let Some(model) = visit.site.base.model_named_by(iri.as_str())
        && !wants_triples
        && visit.repository.model_iris()?.contains(&model)
    {
        return super::model::of(visit, &model);
    }
    let reader = Reader {
        terms: Terms::new(visit)?,
        triples: &description.triples,
        store: visit.repository.store(),
        name: NamedNode::new_unchecked(format!("{RISK}name")),
    };
    let is_own = |triple: &&Triple| triple.subject.as_ref() == iri.into();
    let own = description.triples.iter().filter(is_own);
    let others = description
        .triples
        .iter()
        .filter(|triple| !is_own(triple) && triple.object.as_ref() == iri.into());
    let named = own.clone().find_map(|triple| match &triple.object {
        Term::Literal(name) if triple.predicate == reader.name => Some(name.value().to_owned()),
        _ => None,
    });
    let title = named.unwrap_or_else(|| reader.terms.short(iri.as_str()));
    let (request, number) = (visit.request, visit.request.page_number());
    let format = |(name, format)| Item::new(name).linked(request.changed(&[("format", format)]));
    let content = Resource {
        title: &title,
        iri: iri.as_str(),
        pages: friendlier_pages(visit, iri, own.clone()),
        formats: [
            ("Turtle", "ttl"),
            ("JSON-LD", "jsonld"),
            ("N-Triples", "nt"),
        ]
        .map(format)
        .into(),
        outgoing: reader
            .by_property(own.map(|triple| (&triple.predicate, triple.object.as_ref())))?,
        incoming: reader.by_property(
            others.map(|triple| (&triple.predicate, triple.subject.as_ref().into())),
        )?,
        pager: Pager::at(number, description.more, format!("Page {number}"), request),
    };
    visit.framed("", &title, None, &content)
}

/// The page of the risk or the part that the resource is or belongs to, and its model.
fn friendlier_pages<'t>(
    visit: &Visit<'_>,
    iri: NamedNodeRef<'_>,
    own: impl Iterator<Item = &'t Triple>,
) -> Vec<Item> {
    let site = visit.site;
    let button = |name: &str, link: String| Item::new(name).styled("button").linked(link);
    let pages = own.filter_map(|triple| {
        let Term::NamedNode(object) = &triple.object else {
            return None;
        };
        let term = if triple.predicate == rdf::TYPE {
            object
        } else {
            &triple.predicate
        };
        let (name, path, target) = match term.as_str().strip_prefix(RISK)? {
            "Risk" => ("Show the risk", "/risk", iri.as_str()),
            "ofRisk" => ("Show the risk", "/risk", object.as_str()),
            "Product" => ("Show the part", "/part", iri.as_str()),
            "ofProduct" => ("Show the part", "/part", object.as_str()),
            _ => return None,
        };
        Some(button(name, site.page(path, &[("iri", target)])))
    });
    let mut pages: Vec<Item> = pages.collect();
    let model = site.base.model_of(iri.as_str());
    pages.extend(model.map(|model| {
        let name = if model.graph() == iri {
            "Show the model"
        } else {
            "Its model"
        };
        button(name, site.resource(model.as_str()))
    }));
    pages
}

/// What a thing is comes first, then the shortcuts.
fn rank(property: &NamedNode) -> usize {
    let first = [rdf::TYPE, rdfs::LABEL, rdfs::COMMENT];
    first
        .iter()
        .position(|first| property == first)
        .unwrap_or_else(|| first.len() + usize::from(!property.as_str().starts_with(RISK)))
}

impl Reader<'_> {
    /// One row for each property.
    fn by_property<'t>(
        &self,
        statements: impl Iterator<Item = (&'t NamedNode, TermRef<'t>)>,
    ) -> Result<Table> {
        let mut rows = BTreeMap::<_, Vec<TermRef<'_>>>::new();
        for (property, value) in statements {
            rows.entry((rank(property), property))
                .or_default()
                .push(value);
        }
        let mut facts = Vec::new();
        for ((_, property), values) in rows {
            if *property == p21::LAYOUT {
                let layouts = Item::new(count(values.len(), "record layout"))
                    .noted("for export; the downloads have them");
                facts.push((self.terms.item(property.as_ref().into()), layouts.into()));
                continue;
            }
            let mut items = values
                .into_iter()
                .map(|value| self.value(value))
                .collect::<Result<Vec<Item>>>()?;
            items.sort_by(|a, b| crate::text::natural_order(&a.text, &b.text));
            facts.push((self.terms.item(property.as_ref().into()), Cell(items)));
        }
        Ok(Table {
            class: "facts triples",
            ..Table::facts(facts)
        })
    }

    fn value(&self, value: TermRef<'_>) -> Result<Item> {
        Ok(match value {
            TermRef::NamedNode(node) => self.terms.item(value).noted(self.caption(node)?),
            TermRef::BlankNode(_) => {
                Item::new(self.spelt_out(value, 0, &mut { MOST_NESTED_STATEMENTS })).styled("code")
            }
            TermRef::Literal(literal) if literal.value().is_empty() => {
                Item::new("(empty)").styled("muted")
            }
            TermRef::Literal(_) => self.terms.item(value),
        })
    }

    /// An instance's number says nothing, so its name or its class goes with it.
    fn caption(&self, node: NamedNodeRef<'_>) -> Result<String> {
        // A request for each would be too slow.
        if self.store.is_remote() {
            return Ok(String::new());
        }
        for property in [self.name.as_ref(), rdf::TYPE] {
            let values = self
                .store
                .quads(Some(node.into()), Some(property), None, None);
            let texts = values.map(|quad| Ok(self.terms.item(quad?.object.as_ref()).text));
            // Of the classes, that of the file's own schema is the one to know.
            let texts = texts.collect::<Result<Vec<String>>>()?;
            if let Some(text) = texts
                .into_iter()
                .min_by_key(|text| (text.starts_with("risk:"), text.starts_with("arm:")))
            {
                return Ok(text);
            }
        }
        Ok(String::new())
    }

    /// A blank node or a list much as Turtle has it.
    fn spelt_out(&self, node: TermRef<'_>, depth: usize, budget: &mut usize) -> String {
        if !node.is_blank_node() {
            return self.terms.item(node).text;
        }
        let about = |node| {
            self.triples
                .iter()
                .filter(move |triple| TermRef::from(triple.subject.as_ref()) == node)
        };
        let (mut parts, mut cell, mut is_list) = (Vec::new(), Some(node), false);
        while let Some(current) = cell.take() {
            for triple in about(current) {
                if depth >= MOST_NESTING || *budget == 0 {
                    parts.push("…".to_owned());
                    cell = None;
                    break;
                }
                *budget -= 1;
                if triple.predicate == rdf::REST {
                    (cell, is_list) = (Some(triple.object.as_ref()), true);
                    continue;
                }
                let value = self.spelt_out(triple.object.as_ref(), depth + 1, budget);
                let property = self.terms.short(triple.predicate.as_str());
                parts.push(if triple.predicate == rdf::FIRST {
                    value
                } else {
                    format!("{property} {value}")
                });
            }
        }
        if is_list {
            format!("( {} )", parts.join(" "))
        } else {
            format!("[ {} ]", parts.join(" ; "))
        }
    }
}
