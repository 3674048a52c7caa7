//! The parts that registers name and no product model has, each with the products that it may be.

use super::{Next, Visit, sentence};
use crate::pages::links::Links;
use crate::pages::markup::{Item, count};
use crate::pages::request::Page;
use crate::pages::risk_index::RiskIndex;
use crate::pages::served::pager::Pager;
use crate::product::{Match, Matcher};
use crate::register::Editable;
use crate::{ErrorKind, Result};
use askama::Template;
use std::collections::BTreeSet;

const PARTS_PER_PAGE: usize = 25;
const MOST_CANDIDATES: usize = 5;
const MOST_RISKS: usize = 6;
/// How many products the field for any other one suggests.
const MOST_SUGGESTIONS: usize = 2000;

#[derive(Template)]
#[template(path = "link.html")]
struct Form<'a> {
    root: &'a str,
    count: String,
    error: Option<String>,
    has_products: bool,
    parts: Vec<Part<'a>>,
    pager: Pager,
    /// The model, the name in its sheet, and the product that this stands for.
    aliases: Vec<(&'a str, &'a str, &'a str)>,
    products: Vec<&'a str>,
}

struct Part<'a> {
    model: &'a str,
    name: &'a str,
    /// Only a register can keep an alias.
    is_of_sheet: bool,
    fits_several: bool,
    risks: Vec<Item>,
    candidates: Vec<Candidate<'a>>,
    /// What the user typed as another product, if it was refused.
    typed: &'a str,
}

struct Candidate<'a> {
    /// The text that finds it.
    handle: &'a str,
    label: &'a str,
    about: String,
}

/// A text that finds just this product, and is likely to do so in its next revision too.
fn handle<'a>(risk_index: &'a RiskIndex, matcher: &Matcher<'_>, index: usize) -> &'a str {
    let product = &risk_index.risk_model.products[index];
    let mut texts = [&product.id]
        .into_iter()
        .chain(&product.tags)
        .chain([&product.name]);
    let unique =
        texts.find(|text| *text == text.trim() && matcher.find(text) == Match::Product(index));
    unique.map_or_else(
        || risk_index.permalinks.of(product.iris[0].as_str()),
        String::as_str,
    )
}

/// What to type for each of the first products that models define.
pub(super) fn product_handles(risk_index: &RiskIndex, most: usize) -> Vec<&str> {
    let products = &risk_index.risk_model.products;
    let matcher = products.matcher();
    let defined = (0..products.products.len()).filter(|it| !products.is_reference(*it));
    defined
        .take(most)
        .map(|it| handle(risk_index, &matcher, it))
        .collect()
}

fn candidates<'a>(
    risk_index: &'a RiskIndex,
    matcher: &Matcher<'a>,
    part: usize,
) -> Vec<Candidate<'a>> {
    let products = &risk_index.risk_model.products;
    let of_product = |index: usize| (index, handle(risk_index, matcher, index));
    let equal = products
        .unmatched_entry(part)
        .map_or(&[][..], |it| &it.candidates);
    let alike = matcher.alike(products[part].designation()).into_iter();
    let alike = alike.flat_map(|text| match matcher.find(text) {
        Match::Product(product) => vec![of_product(product)],
        Match::Occurrence { product, .. } => vec![(product, text)],
        Match::Several(several) => several
            .into_iter()
            .take(MOST_CANDIDATES)
            .map(of_product)
            .collect(),
        Match::Nothing => Vec::new(),
    });
    let mut seen = BTreeSet::new();
    let all = equal.iter().copied().map(of_product).chain(alike);
    let candidate = |(index, handle): (usize, &'a str)| {
        let product = &products[index];
        let id = Some(handle).filter(|it| *it != product.label() && !it.contains("://"));
        let models = product
            .models
            .iter()
            .map(|model| format!("in {}", model.name()));
        let about: Vec<String> = id
            .map(str::to_owned)
            .into_iter()
            .chain(models.take(1))
            .collect();
        Candidate {
            handle,
            label: product.label(),
            about: about.join(", "),
        }
    };
    all.filter(|it| seen.insert(it.0))
        .take(MOST_CANDIDATES)
        .map(candidate)
        .collect()
}

pub(super) fn show(visit: &Visit<'_>, error: Option<String>) -> Result<Next> {
    let (risk_index, request) = (&*visit.risk_index()?, visit.request);
    let products = &risk_index.risk_model.products;
    let model_of = |risk: &usize| risk_index.summaries[*risk].model.as_str();
    let mut unmatched = Vec::new();
    for entry in &products.unmatched {
        let models = BTreeSet::from_iter(risk_index.hits[entry.product].iter().map(model_of));
        unmatched.extend(models.into_iter().map(|model| (model, entry)));
    }
    unmatched.sort_by_key(|(_, entry)| entry.suggestion.is_none());
    let (shown, pager) = Pager::over(&unmatched, PARTS_PER_PAGE, request);
    let matcher = products.matcher();
    let parts = shown.iter().map(|&(model, entry)| {
        let name = products[entry.product].designation();
        let risks = risk_index.hits[entry.product]
            .iter()
            .filter(|it| model_of(it) == model);
        let risk = |risk: &usize| {
            let identity = &risk_index.risk_model.risks[*risk].identity;
            let link = Links::Site(visit.site).risk(risk_index, *risk);
            Item::new(format!("{} {}", identity.id, identity.name)).linked(link)
        };
        let more = risks.clone().count().saturating_sub(MOST_RISKS);
        let more = (more > 0).then(|| Item::new(format!("and {more} more")));
        let is_sent = request.get("model") == Some(model) && request.get("part") == Some(name);
        Part {
            model,
            name,
            is_of_sheet: risk_index.readings.contains_key(model),
            fits_several: !entry.candidates.is_empty(),
            risks: risks.take(MOST_RISKS).map(risk).chain(more).collect(),
            candidates: candidates(risk_index, &matcher, entry.product),
            typed: request
                .get("product")
                .filter(|_| is_sent)
                .unwrap_or_default(),
        }
    });
    let aliases = risk_index.readings.iter().flat_map(|(model, reading)| {
        let aliases = reading.notes.aliases.iter();
        aliases.map(|(name, id)| (model.as_str(), name.as_str(), id.as_str()))
    });
    let suggestions = product_handles(risk_index, MOST_SUGGESTIONS);
    let status = if error.is_some() { 422 } else { 200 };
    let form = Form {
        root: visit.site.root,
        count: count(unmatched.len(), "unmatched part"),
        error,
        has_products: !suggestions.is_empty(),
        parts: parts.collect(),
        pager,
        aliases: aliases.collect(),
        products: suggestions,
    };
    let page = visit.framed("/assembly", "Link parts", None, &form)?;
    Ok(Next::Page(Page { status, ..page }))
}

pub(super) fn take(visit: &Visit<'_>) -> Result<Next> {
    let (model, part) = (visit.required("model")?, visit.required("part")?);
    let risk_index = visit.risk_index()?;
    let matcher = risk_index.risk_model.products.matcher();
    let typed = visit.request.get("product").unwrap_or_default().trim();
    let product = match matcher.find(typed) {
        _ if visit.request.get("action") == Some("unlink") => None,
        Match::Product(product) => Some(handle(&risk_index, &matcher, product)),
        Match::Occurrence { .. } => Some(typed),
        Match::Several(several) => {
            let count = several.len();
            return show(
                visit,
                Some(format!(
                    "'{typed}' fits {count} products. Give the id of one."
                )),
            );
        }
        Match::Nothing => {
            return show(
                visit,
                Some(format!("No product has the id, tag or name '{typed}'.")),
            );
        }
    };
    let change = |editable: &mut Editable| match product {
        Some(product) => editable.link(part, product),
        None => editable.unlink(part),
    };
    match visit.repository.edit_register(model, change, |()| true) {
        Err(error) if error.kind() == ErrorKind::Conflict => {
            show(visit, Some(sentence(error.message())))
        }
        Err(error) => Err(error),
        Ok(()) => {
            let done = if product.is_some() {
                "linked"
            } else {
                "unlinked"
            };
            Ok(Next::Redirect(visit.site.page("/link", &[("done", done)])))
        }
    }
}
