//! The pages that validate models: the findings, and the report.

use super::pager::Pager;
use super::{Visit, stylesheet};
use crate::Result;
use crate::mapping::ModelIri;
use crate::pages::links::Links;
use crate::pages::markup::Item;
use crate::pages::report::{self, Style};
use crate::pages::request::Page;
use crate::pages::views::Findings;
use crate::validate::Report;
use askama::Template;
use std::sync::Arc;

const FINDINGS_PER_PAGE: usize = 100;

#[derive(Template)]
#[template(path = "validation.html")]
struct Validation {
    /// Each model, as a link to its findings.
    models: Vec<Item>,
    findings: Option<(Findings, Pager)>,
}

/// One model at a time, as a large one takes a while.
pub(super) fn findings(visit: &Visit<'_>) -> Result<Page> {
    let names = model_names(visit)?;
    let chosen = visit
        .request
        .get("model")
        .or(names.first().map(String::as_str));
    let tab = |name: &String| {
        let item = Item::new(name).styled(if Some(&**name) == chosen {
            "chip chosen"
        } else {
            "chip"
        });
        item.linked(visit.site.page("/findings", &[("model", name)]))
    };
    let mut content = Validation {
        models: names.iter().map(tab).collect(),
        findings: None,
    };
    if let Some(name) = chosen {
        let (model, report) = validated(visit, name)?;
        let (shown, pager) = Pager::over(report.findings(), FINDINGS_PER_PAGE, visit.request);
        content.findings = Some((
            Findings::new(&model, &report, shown, Links::Site(visit.site)),
            pager,
        ));
    }
    visit.framed("/findings", "Findings", None, &content)
}

/// `/report` is to look at, and `/report.html`, which has its styles inside, is to save.
pub(super) fn report(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let names = model_names(visit)?;
    let has_risks = |name: &&str| {
        risk_index
            .summaries
            .iter()
            .any(|summary| summary.model == *name)
    };
    let asked: Vec<&str> = visit.request.all("model").collect();
    let chosen = if asked.is_empty() {
        names.iter().map(String::as_str).filter(has_risks).collect()
    } else {
        asked
    };
    let reports = chosen
        .iter()
        .map(|name| validated(visit, name))
        .collect::<Result<Vec<_>>>()?;
    let models: Vec<_> = reports
        .iter()
        .map(|(model, report)| (model.clone(), &**report))
        .collect();
    let style = match visit.request.path {
        "/report" => Style::At(stylesheet(visit.request.root, Some(&risk_index))),
        _ => Style::Inside,
    };
    Ok(Page::html(
        report::render(&risk_index, report::TITLE, &models, style)?.html,
    ))
}

fn model_names(visit: &Visit<'_>) -> Result<Vec<String>> {
    Ok(visit
        .repository
        .model_iris()?
        .iter()
        .map(ModelIri::name)
        .collect())
}

pub(super) fn validated(visit: &Visit<'_>, name: &str) -> Result<(ModelIri, Arc<Report>)> {
    let Visit {
        pages, repository, ..
    } = visit;
    let model = repository.model(name)?;
    let report = pages.findings.get(repository, model.as_str(), || {
        repository.validate(name, None)
    })?;
    Ok((model, report))
}
