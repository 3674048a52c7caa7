//! The report: one HTML file with everything in it, to print or to hand round.

use super::assets::stylesheet;
use super::links::Links;
use super::markup::{Cell, Html, Table, count, grouped};
use super::risk_index::RiskIndex;
use super::views::{Detail, Findings, Reading, View};
use crate::Result;
use crate::mapping::ModelIri;
use crate::repository::Repository;
use crate::risk::Stage;
use crate::validate::Report;
use askama::Template;

/// `steprdf validate` lists them all.
const MOST_FINDINGS: usize = 200;

pub(crate) const TITLE: &str = "Risk report";

pub(crate) struct Written {
    pub html: String,
    /// How many risks it has.
    pub risks: usize,
}

/// Where the report's styles are.
pub(super) enum Style {
    Inside,
    /// The server's Content-Security-Policy forbids styles in the page.
    At(String),
}

#[derive(Template)]
#[template(path = "report.html")]
struct Document<'a> {
    title: &'a str,
    style: Style,
    css: String,
    subject: String,
    remarks: &'a [String],
    view: View<'a>,
    /// Worst first.
    risks: &'a [usize],
    matrices: Html,
    losses: Option<Html>,
    register: Table,
    worksheet: Table,
    products: Table,
    unmatched: Table,
    untreated: Table,
    only_controlled: Table,
    /// The risks with text in columns that may hold treatments, and the headers of those.
    perhaps_treated: (Table, String),
    readings: Vec<Reading<'a>>,
    /// For each model its name, its findings, and how many of those are left out.
    findings: Vec<(String, Findings, usize)>,
}

impl<'a> Document<'a> {
    /// Made as it is written, since all at once take several times the memory of their text.
    fn detail(&self, risk: &usize) -> Result<Detail<'a>> {
        Detail::new(self.view, *risk, true)
    }
}

/// The report on some models of a repository, each with what validation found in it.
pub(crate) fn write_report(
    repository: &Repository,
    title: &str,
    models: &[(ModelIri, &Report)],
) -> Result<Written> {
    render(&RiskIndex::read(repository)?, title, models, Style::Inside)
}

pub(super) fn render(
    risk_index: &RiskIndex,
    title: &str,
    models: &[(ModelIri, &Report)],
    style: Style,
) -> Result<Written> {
    let names: Vec<String> = models.iter().map(|(model, _)| model.name()).collect();
    let included: Vec<bool> = risk_index
        .summaries
        .iter()
        .map(|summary| names.contains(&summary.model))
        .collect();
    let view = View {
        risk_index,
        links: Links::Report(&included),
    };
    let risks: Vec<usize> = risk_index
        .ranked
        .iter()
        .copied()
        .filter(|risk| included[*risk])
        .collect();
    let without_treatment = |has_controls| {
        let is_listed = |risk: &usize| {
            let summary = &risk_index.summaries[*risk];
            !summary.has_treatments
                && summary.has_controls == has_controls
                && !risk_index.may_be_treated(*risk)
        };
        view.register(
            &risks.iter().copied().filter(is_listed).collect::<Vec<_>>(),
            |_, column| column,
        )
    };
    let perhaps_treated: Vec<usize> = risks
        .iter()
        .copied()
        .filter(|it| risk_index.may_be_treated(*it))
        .collect();
    let findings = models.iter().map(|(model, report)| {
        let (shown, rest) = report
            .findings()
            .split_at(report.findings().len().min(MOST_FINDINGS));
        (
            model.name(),
            Findings::new(model, report, shown, view.links),
            rest.len(),
        )
    });
    let document = Document {
        title,
        style,
        css: stylesheet(risk_index.band_colours()),
        subject: format!(
            "{} in {} · {}",
            count(risks.len(), "risk"),
            names.join(", "),
            chrono::Utc::now().date_naive()
        ),
        remarks: &risk_index.remarks,
        view,
        risks: &risks,
        matrices: view.matrices(&risks, &|_| None)?,
        losses: view.losses(&risks, None)?,
        register: view.register(&risks, |_, column| column),
        worksheet: view.worksheet(&risks),
        products: by_product(view, &included),
        unmatched: view.unmatched_parts(|risk| included[risk]),
        untreated: without_treatment(false),
        only_controlled: without_treatment(true),
        perhaps_treated: (
            view.register(&perhaps_treated, |_, column| column),
            view.unread_columns(&perhaps_treated, |it| &it.notes.may_hold_treatments),
        ),
        readings: view.readings(&risks),
        findings: findings.collect(),
    };
    Ok(Written {
        html: Html::of(&document)?.into_string(),
        risks: risks.len(),
    })
}

/// The product with the worst risk comes first.
fn by_product(view: View<'_>, included: &[bool]) -> Table {
    let risk_index = view.risk_index;
    let own = |risks: &[usize]| -> Vec<usize> {
        risks
            .iter()
            .copied()
            .filter(|risk| included[*risk])
            .collect()
    };
    let products =
        (0..risk_index.hits.len()).map(|product| (product, own(&risk_index.risks_under(product))));
    let mut products: Vec<_> = products.filter(|(_, risks)| !risks.is_empty()).collect();
    products.sort_by_key(|(_, risks)| {
        (
            risk_index.summaries[risks[0]].rank,
            std::cmp::Reverse(risks.len()),
        )
    });
    let rows = products.into_iter().map(|(product, all)| {
        let direct = own(&risk_index.hits[product]);
        let with_parts = (all.len() > direct.len()).then(|| view.band_counts(&all, Stage::Before));
        vec![
            view.part(product).into(),
            Cell::text(grouped(direct.len() as u64)),
            direct
                .into_iter()
                .map(|risk| view.risk_chip(risk))
                .collect(),
            with_parts.unwrap_or_default(),
        ]
    });
    let columns = [
        ("Product", ""),
        ("Risks", "number"),
        ("Worst first", "chips"),
        ("With its parts", "chips"),
    ];
    Table::cards(&columns, rows).without_empty_columns()
}
