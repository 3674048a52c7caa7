//! What validation found in one model.

use crate::mapping::ModelIri;
use crate::pages::links::Links;
use crate::pages::markup::{Cell, Item, Table, grouped};
use crate::validate::{Finding, NotEvaluated, Report};
use askama::Template;

/// A schema can have hundreds of rules that could not be evaluated.
const MOST_UNCHECKED: usize = 50;

#[derive(Template)]
#[template(path = "findings.html")]
pub(in crate::pages) struct Findings {
    verdict: Item,
    remarks: Vec<String>,
    findings: Table,
    unchecked: Table,
    more_unchecked: usize,
}

impl Findings {
    /// `shown` is the part of the report's findings to list.
    pub fn new(model: &ModelIri, report: &Report, shown: &[Finding], links: Links<'_>) -> Self {
        let place = |instance: Option<u64>, line: Option<u64>| -> Cell {
            let instance = instance.map(|id| {
                Item::new(format!("#{id}")).linked(links.resource(model.instance(id).as_str()))
            });
            instance
                .into_iter()
                .chain(line.map(|line| Item::new(format!("line {line}"))))
                .collect()
        };
        let finding = |finding: &Finding| {
            let severity = finding.severity.to_string();
            let excerpt = finding
                .excerpt
                .iter()
                .map(|text| Item::new(text).styled("code"));
            let focus = finding.focus.iter().filter(|_| finding.instance.is_none());
            let details =
                excerpt.chain(focus.map(|node| Item::new(node.to_string()).styled("code")));
            let source = finding
                .clause
                .clone()
                .unwrap_or_else(|| finding.kind.to_string());
            vec![
                Item::new(&severity)
                    .styled(&format!("chip {severity}"))
                    .into(),
                [Item::new(&finding.message)]
                    .into_iter()
                    .chain(details)
                    .collect(),
                place(finding.instance, finding.line),
                Cell::from_iter([Item::new(&finding.rule), Item::new(source).styled("muted")]),
            ]
        };
        let unchecked = |check: &NotEvaluated| {
            let times = Cell::text(grouped(check.count));
            vec![
                Cell::text(&check.rule),
                Cell::text(&check.reason),
                times,
                place(check.instance, check.line),
            ]
        };
        let (verdict, class) = match (report.conforms(), report.not_evaluated().is_empty()) {
            (false, _) => ("Does not conform", "chip violation"),
            (true, true) => ("Conforms", "chip good"),
            (true, false) => ("No violation found", "chip"),
        };
        let finding_columns = [
            ("Severity", "tight"),
            ("Finding", "wide"),
            ("Place", "tight"),
            ("Rule", ""),
        ];
        let unchecked_columns = [
            ("Rule", ""),
            ("Reason", "wide"),
            ("Times", "number"),
            ("First at", "tight"),
        ];
        let mut remarks = report.warnings().messages();
        remarks.retain(|remark| {
            report
                .not_evaluated()
                .iter()
                .all(|check| check.reason != *remark)
        });
        let listed = report.not_evaluated().iter().take(MOST_UNCHECKED);
        Self {
            verdict: Item::new(verdict).styled(class).noted(report.summary()),
            remarks,
            findings: Table::cards(&finding_columns, shown.iter().map(finding))
                .without_empty_columns(),
            unchecked: Table::cards(&unchecked_columns, listed.map(unchecked))
                .without_empty_columns(),
            more_unchecked: report.not_evaluated().len().saturating_sub(MOST_UNCHECKED),
        }
    }

    /// Leaves out the list of checks that were not made. The verdict still counts them.
    pub fn without_details(mut self) -> Self {
        self.unchecked.rows.clear();
        self
    }
}
