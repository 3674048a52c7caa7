//! The form that adds, changes or removes one risk.

use super::link::product_handles;
use super::wording::in_form_words;
use super::{Choice, Next, Visit, sentence};
use crate::Result;
use crate::pages::markup::{Cell, Table};
use crate::pages::request::Page;
use crate::pages::served::not_found;
use crate::register::{Control, Draft, Editable, Fault, Field, Saved};
use askama::Template;
use askama::filters::HtmlSafe;
use std::sync::Arc;

/// How many products a field suggests.
const MOST_PARTS: usize = 500;

#[derive(Template)]
#[template(path = "edit.html")]
struct Form<'a> {
    title: &'a str,
    address: String,
    back: String,
    model: &'a str,
    draft: &'a Draft,
    remarks: &'a Remarks,
    /// Each fault with the id of its field's control, if it has one.
    faults: Vec<(Option<String>, String)>,
    id_fault: Option<String>,
    of_risk: Vec<Input>,
    rows: Vec<Vec<Input>>,
    parts: Vec<&'a str>,
}

/// Why the form is shown again.
#[derive(Default)]
struct Remarks {
    /// `None` if nothing is wrong.
    status: Option<u16>,
    headline: &'static str,
    faults: Vec<Fault>,
    /// The digest of the doubts that another Save accepts.
    accepts: String,
    /// What is stored now beside what was typed.
    differences: Option<Table>,
    /// Another Save overrides what the headline says.
    can_override: bool,
    has_new_row: bool,
}

#[derive(Template)]
#[template(path = "input.html")]
struct Input {
    id: String,
    field: Field,
    options: Vec<Choice>,
    fault: Option<String>,
    has_focus: bool,
}

impl HtmlSafe for Input {}

impl Input {
    fn height(&self) -> usize {
        let lines = self
            .field
            .value
            .lines()
            .map(|line| line.chars().count() / 40 + 1);
        lines.sum::<usize>().clamp(2, 10)
    }

    fn class(&self) -> &'static str {
        match self.field.control {
            Control::Text | Control::Parts => "field long",
            _ => "field",
        }
    }
}

fn editable(visit: &Visit<'_>, model: &str) -> Result<Arc<Editable>> {
    let repository = visit.repository;
    let cache = &visit.pages.editables;
    cache.get(repository, model, || repository.editable(model))
}

fn risk_address(visit: &Visit<'_>, model: &str, id: &str, done: &str) -> Result<String> {
    let permalink = visit.repository.base().model(model)?.below("risk", id);
    Ok(match permalink {
        Some(iri) => visit
            .site
            .page("/risk", &[("iri", iri.as_str()), ("done", done)]),
        None => visit
            .site
            .page("/risks", &[("model", model), ("done", done)]),
    })
}

pub(super) fn show(visit: &Visit<'_>) -> Result<Next> {
    let model = visit.required("model")?;
    let editable = editable(visit, model)?;
    let draft = match visit.request.get("id") {
        Some(id) => editable
            .draft(id)?
            .ok_or_else(|| not_found(format!("'{model}' has no risk '{id}'")))?,
        None => editable.new_draft(),
    };
    page(visit, model, &editable, &draft, &Remarks::default())
}

pub(super) fn take(visit: &Visit<'_>) -> Result<Next> {
    let (model, request) = (visit.required("model")?, visit.request);
    let (fields, action) = (request.parameters, request.get("action"));
    let (accepted, mut remarks) = (
        request.get("accepts").unwrap_or_default(),
        Remarks::default(),
    );
    let change = |editable: &mut Editable| {
        let draft = editable.typed_draft(fields)?;
        let saved = match action {
            Some("remove") => editable.remove(&draft),
            _ => editable.save(&draft, accepted)?,
        };
        Ok((saved, draft.id))
    };
    let saved = match action {
        Some("add-row") => None,
        _ => Some(
            (visit.repository).edit_register(model, change, |it| matches!(it.0, Saved::Done))?,
        ),
    };
    match &saved {
        Some((Saved::Done, _)) if action == Some("remove") => {
            let list = [("model", model), ("done", "removed")];
            return Ok(Next::Redirect(visit.site.page("/risks", &list)));
        }
        Some((Saved::Done, id)) => {
            return risk_address(visit, model, id, "saved").map(Next::Redirect);
        }
        Some((Saved::Unchanged, id)) => {
            return risk_address(visit, model, id, "unchanged").map(Next::Redirect);
        }
        _ => {}
    }
    let editable = editable(visit, model)?;
    let mut draft = editable.typed_draft(fields)?;
    match saved.map(|it| it.0) {
        Some(Saved::Refused(fault)) => {
            (remarks.status, remarks.headline) = (Some(422), "Nothing is saved yet.");
            remarks.faults.push(fault);
        }
        Some(Saved::Doubtful { doubts, digest }) => {
            remarks.headline =
                "Nothing is saved yet. Check this, then correct it or save it anyway.";
            (remarks.status, remarks.can_override) = (Some(422), true);
            (remarks.faults, remarks.accepts) = (doubts, digest);
        }
        Some(_) => remarks = overtaken(&editable, &mut draft)?,
        None => {
            editable.add_row(&mut draft);
            remarks.has_new_row = true;
        }
    }
    page(visit, model, &editable, &draft, &remarks)
}

/// Bases the draft on the risk as it is now, and shows the user where the two differ.
fn overtaken(editable: &Editable, draft: &mut Draft) -> Result<Remarks> {
    let mut remarks = Remarks {
        status: Some(409),
        can_override: true,
        ..Remarks::default()
    };
    let Some(stored) = editable.draft(&draft.id)? else {
        remarks.headline = "Nothing is saved: this risk was removed while you were editing it. What you typed is below, and saving it adds the risk again.";
        draft.version.clear();
        return Ok(remarks);
    };
    remarks.headline = "Nothing is saved: this risk has changed since you began. What you typed is below, and saving it overwrites what is stored now.";
    draft.version.clone_from(&stored.version);
    let rows = editable.differences(&stored, draft).into_iter();
    let rows = rows.map(|cells| {
        cells
            .map(|it| Cell::text(if it.is_empty() { "(empty)" } else { &it }))
            .into()
    });
    let table = Table::cards(
        &[("Field", "wide"), ("Stored now", ""), ("You typed", "")],
        rows,
    );
    remarks.differences = Some(table).filter(|table| !table.is_empty());
    Ok(remarks)
}

fn page(
    visit: &Visit<'_>,
    model: &str,
    editable: &Editable,
    draft: &Draft,
    remarks: &Remarks,
) -> Result<Next> {
    // Advice on how to read the whole sheet is no help with one cell.
    let text = |fault: &Fault| {
        let clauses = fault
            .message
            .split("; ")
            .filter(|it| !it.contains(" --") && !it.starts_with("--"));
        let advice = if fault.message.contains("--date-order") {
            "; write it as 2027-03-04"
        } else {
            ""
        };
        sentence(&in_form_words(
            &(clauses.collect::<Vec<_>>().join("; ") + advice),
        ))
    };
    let fault_at = |name: &str| {
        remarks
            .faults
            .iter()
            .find(|it| it.field.as_deref() == Some(name))
    };
    let mut number = 0;
    let mut input = |field: Field| {
        number += 1;
        let options = match &field.control {
            Control::Steps(steps) => Choice::list(steps.iter().cloned(), &field.value),
            _ => Vec::new(),
        };
        let fault = fault_at(&field.name).map(text);
        Input {
            id: format!("field-{number}"),
            field,
            options,
            fault,
            has_focus: false,
        }
    };
    let (of_risk, rows) = editable.fields(draft);
    let of_risk: Vec<Input> = of_risk.into_iter().map(&mut input).collect();
    let rows = rows
        .into_iter()
        .map(|row| row.into_iter().map(&mut input).collect());
    let mut rows: Vec<Vec<Input>> = rows.collect();
    if let Some(first) = rows.last_mut().and_then(|row| row.first_mut()) {
        first.has_focus = remarks.has_new_row;
    }
    let summarize = |fault: &Fault| {
        let mut inputs = of_risk.iter().chain(rows.iter().flatten());
        match inputs.find(|it| Some(&it.field.name) == fault.field.as_ref()) {
            Some(input) => (
                Some(input.id.clone()),
                format!("{}: {}", input.field.label, text(fault)),
            ),
            None => (None, text(fault)),
        }
    };
    let faults = remarks.faults.iter().map(summarize).collect();
    let (title, back) = match draft.is_new() {
        true => (
            format!("Add a risk to {model}"),
            visit.site.page("/risks", &[("model", model)]),
        ),
        false => (
            format!("Edit {}", draft.id),
            risk_address(visit, model, &draft.id, "")?,
        ),
    };
    let risk_index = visit.risk_index()?;
    let form = Form {
        title: &title,
        address: visit.site.page("/edit", &[]),
        back,
        model,
        draft,
        remarks,
        faults,
        id_fault: fault_at("id").map(text),
        of_risk,
        rows,
        parts: product_handles(&risk_index, MOST_PARTS),
    };
    let page = visit.framed("/risks", &title, None, &form)?;
    let status = remarks.status.unwrap_or(page.status);
    Ok(Next::Page(Page { status, ..page }))
}
