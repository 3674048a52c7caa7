//! The register, the page of one risk, the matrix and the losses.

use super::filter::{Filter, FilterForm};
use super::pager::Pager;
use super::{Visit, not_found};
use crate::Result;
use crate::pages::markup::{Column, Html, Item, Table, count, grouped};
use crate::pages::request::{Page, PageRequest};
use crate::pages::views::{Detail, RegisterColumn, label};
use crate::risk::Factor;
use askama::Template;

pub(super) const RISKS_PER_PAGE: usize = 50;

/// The register, the matrix or the losses, under the form that filters it.
#[derive(Template)]
#[template(path = "risks.html")]
struct Filtered<'a> {
    title: &'static str,
    root: &'a str,
    has_risks: bool,
    count: String,
    /// The same risks in the list, or from there in the matrix.
    other_view: Item,
    /// For an FMEA, the way from the ranked list to the worksheet or back.
    other_layout: Option<Item>,
    /// The way to add a risk, where it is clear to which register.
    add: Option<Item>,
    form: FilterForm<'a>,
    table: Option<(Table, Pager)>,
    matrices: Option<Html>,
    /// Inside it, `None` where no risk has an amount.
    losses: Option<Option<Html>>,
}

#[derive(Template)]
#[template(path = "risk.html")]
struct OneRisk<'a> {
    detail: Detail<'a>,
    queries: Vec<Item>,
    edit: Option<Item>,
}

impl<'a> Filtered<'a> {
    fn new(visit: &Visit<'a>, filter: &Filter<'a>, risks: &[usize], total: usize) -> Self {
        let (title, other_name, other_path) = match visit.request.path {
            "/matrix" => ("Risk matrix", "Show as a list", "/risks"),
            "/losses" => ("Cost and delay", "Show as a list", "/risks"),
            _ => ("Risk register", "Show in the matrix", "/matrix"),
        };
        let other = PageRequest {
            path: other_path,
            ..*visit.request
        };
        Self {
            title,
            root: visit.request.root,
            has_risks: total > 0,
            count: if risks.len() == total {
                count(total, "risk")
            } else {
                format!(
                    "{} of {}",
                    grouped(risks.len() as u64),
                    count(total, "risk")
                )
            },
            other_view: Item::new(other_name)
                .styled("button")
                .linked(other.changed(&[])),
            other_layout: None,
            form: filter.form(risks, visit.view(filter.risk_index)),
            add: None,
            table: None,
            matrices: None,
            losses: None,
        }
    }
}

pub(super) fn register(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let filter = Filter::new(&risk_index, visit.request);
    let mut risks = filter.risks();
    filter.sort(&mut risks);
    let (shown, pager) = Pager::over(&risks, RISKS_PER_PAGE, visit.request);
    let view = visit.view(&risk_index);
    let is_fmea = !risks.is_empty() && risks.iter().all(|risk| view.is_fmea(*risk));
    let is_worksheet = is_fmea && visit.request.get("view") != Some("list");
    let table = if is_worksheet {
        view.worksheet(shown)
    } else {
        view.register(shown, |which, column| {
            sorting(visit, filter.order(), which, column)
        })
    };
    let mut content = Filtered::new(visit, &filter, &risks, risk_index.ranked.len());
    let (name, layout) = if is_worksheet {
        ("One row a failure mode", "list")
    } else {
        ("One row a cause", "")
    };
    let other_layout = Item::new(name)
        .styled("button")
        .linked(visit.request.changed(&[("view", layout)]));
    let chosen = visit.request.get("model");
    let registers = risk_index
        .readings
        .keys()
        .filter(|it| chosen.is_none_or(|chosen| chosen == *it));
    if let ([model], true) = (&registers.collect::<Vec<_>>()[..], visit.request.writable) {
        let link = visit.site.page("/edit", &[("model", model)]);
        content.add = Some(Item::new("Add a risk").styled("button").linked(link));
    }
    content.other_layout = is_fmea.then_some(other_layout);
    content.table = (!risks.is_empty()).then_some((table, pager));
    visit.framed("/risks", content.title, Some(&risk_index), &content)
}

/// Makes the heading a link that sorts by its column, or turns the order round.
fn sorting(
    visit: &Visit<'_>,
    order: (RegisterColumn, bool),
    which: RegisterColumn,
    column: Column,
) -> Column {
    use RegisterColumn::{Expected, Factor, Rating, Residual};
    let is_descending = (order.0 == which).then_some(order.1);
    let descends_next = is_descending.map_or(
        matches!(which, Factor(_) | Expected(_) | Rating | Residual),
        |now| !now,
    );
    let key = format!(
        "{}{}",
        if descends_next { "-" } else { "" },
        which.description().0
    );
    Column {
        heading: column
            .heading
            .linked(visit.request.changed(&[("sort", &key)])),
        sorted: is_descending.map(|now| if now { "descending" } else { "ascending" }),
        ..column
    }
}

pub(super) fn matrix(visit: &Visit<'_>) -> Result<Page> {
    // A cell's link sets these, so with others in force its number would not match its list.
    let mut parameters = visit.request.parameters.to_vec();
    parameters.retain(|(name, _)| name != "stage" && Factor::of_property(name).is_none());
    let request = PageRequest {
        parameters: &parameters,
        ..*visit.request
    };
    let visit = &Visit::new(visit.pages, visit.repository, &request);
    let risk_index = visit.risk_index()?;
    let filter = Filter::new(&risk_index, visit.request);
    let risks = filter.risks();
    let mut content = Filtered::new(visit, &filter, &risks, risk_index.ranked.len());
    let list = PageRequest {
        path: "/risks",
        ..*visit.request
    };
    if !risks.is_empty() {
        content.matrices = Some(
            visit
                .view(&risk_index)
                .matrices(&risks, &|cell| Some(list.changed(cell)))?,
        );
    }
    visit.framed("/matrix", content.title, Some(&risk_index), &content)
}

pub(super) fn losses(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let filter = Filter::new(&risk_index, visit.request);
    let risks = filter.risks();
    let mut content = Filtered::new(visit, &filter, &risks, risk_index.ranked.len());
    if !risks.is_empty() {
        let view = visit.view(&risk_index);
        content.losses = Some(view.losses(&risks, visit.request.get("product"))?);
    }
    visit.framed("/losses", content.title, Some(&risk_index), &content)
}

/// By IRI, or by an id of its own or of a part. An id that several risks have gives their list.
pub(super) fn one(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let risks = &risk_index.risk_model.risks;
    let index = match visit.request.get("iri") {
        Some(iri) => {
            let found = risks
                .iter()
                .position(|risk| risk.identity.iri.as_str() == risk_index.permalinks.resolve(iri));
            found.ok_or_else(|| not_found(format!("no risk has the IRI {iri}")))?
        }
        None => match Filter::new(&risk_index, visit.request).risks()[..] {
            [] => return Err(not_found("no risk fits this address".to_owned())),
            [only] => only,
            _ => {
                let list = PageRequest {
                    path: "/risks",
                    ..*visit.request
                };
                return register(&Visit::new(visit.pages, visit.repository, &list));
            }
        },
    };
    let identity = &risks[index].identity;
    let query = |name: &str| {
        Item::new(name).styled("chip").linked(
            visit
                .site
                .page("/query", &[("name", name), ("risk", identity.iri.as_str())]),
        )
    };
    let for_one_risk = crate::query::catalogue()
        .iter()
        .filter(|query| query.parameters.iter().any(|it| it.name == "risk"));
    let model = &risk_index.summaries[index].model;
    let edit = visit
        .site
        .page("/edit", &[("model", model), ("id", &identity.id)]);
    let is_editable = visit.request.writable && risk_index.readings.contains_key(model);
    let content = OneRisk {
        edit: is_editable.then(|| Item::new("Edit").styled("button").linked(edit)),
        detail: Detail::new(visit.view(&risk_index), index, false)?,
        queries: for_one_risk
            .map(|bundled| query(bundled.name).titled(bundled.purpose))
            .collect(),
    };
    visit.framed(
        "/risks",
        format!("{} {}", identity.id, label(identity)).trim(),
        Some(&risk_index),
        &content,
    )
}
