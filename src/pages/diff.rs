//! The differences between two revisions as one HTML file, or as a part of an upload's preview.

use super::assets::stylesheet;
use super::links::Site;
use super::markup::{Cell, Html, Item, Table};
use crate::Result;
use crate::diff::{Diff, FieldChange, Section};
use askama::Template;

/// How many instances of each list are shown, unless all are asked for. A preview shows no more
/// risks or products either.
const MOST_INSTANCES: usize = 200;

#[derive(Template)]
#[template(path = "diff.html")]
struct Document<'a> {
    diff: &'a Diff,
    css: String,
    changes: Html,
}

#[derive(Template)]
#[template(path = "changes.html")]
struct Changes<'a> {
    diff: &'a Diff,
    /// Other things follow on the page, so the instances are folded away.
    is_brief: bool,
    review: Table,
    sections: Vec<Part>,
}

/// The risks, the products or the instances.
struct Part {
    title: &'static str,
    totals: String,
    table: Table,
    left_out: usize,
}

impl Part {
    /// Each row is the kind of difference, then the cells of an entry.
    fn new<T>(
        title: &'static str,
        section: &Section<T>,
        most: usize,
        columns: &[(&str, &'static str)],
        cells: impl Fn(&T) -> Vec<Cell>,
    ) -> Self {
        let lists = section.lists();
        let entries = lists
            .iter()
            .flat_map(|(kind, list)| list.iter().take(most).map(|it| (*kind, it)));
        let rows = entries.map(|(kind, entry)| {
            [vec![Item::new(kind).styled("chip").into()], cells(entry)].concat()
        });
        let columns = [&[("Difference", "tight")], columns].concat();
        Self {
            title,
            totals: section.totals(),
            table: Table::cards(&columns, rows).without_empty_columns(),
            left_out: lists.iter().map(|it| it.1.len().saturating_sub(most)).sum(),
        }
    }
}

fn changes(changes: &[FieldChange]) -> Cell {
    Cell::texts(changes.iter().map(FieldChange::to_string))
}

impl Diff {
    /// The differences as one HTML page that needs no other file. `all` is as in [`Self::text`].
    pub fn html(&self, all: bool) -> Result<String> {
        let document = Document {
            diff: self,
            css: stylesheet([]),
            changes: render(self, all, None)?,
        };
        Ok(Html::of(&document)?.into_string())
    }
}

/// The differences within a page of the server.
pub(super) fn in_page(diff: &Diff, site: Site<'_>) -> Result<Html> {
    render(diff, false, Some(site))
}

pub(super) fn review_table(diff: &Diff, site: Option<Site<'_>>) -> Table {
    let review = diff.review.iter().map(|it| {
        let link = site.map(|site| site.page("/risk", &[("id", &it.risk_id)]));
        vec![
            Item::new(&it.risk_id).linked(link).into(),
            Cell::text(&it.name),
            Cell::texts(&it.rating),
            Cell::text(&it.reason),
        ]
    });
    let review_columns = [
        ("Risk", "tight"),
        ("Name", ""),
        ("Rating", "tight"),
        ("Reason", "wide"),
    ];
    Table::cards(&review_columns, review).without_empty_columns()
}

fn render(diff: &Diff, all: bool, site: Option<Site<'_>>) -> Result<Html> {
    let risk_columns = [
        ("Risk", "tight"),
        ("Name", ""),
        ("Old rating", "tight"),
        ("New rating", "tight"),
        ("Changes", "wide"),
    ];
    let product_columns = [
        ("Product", ""),
        ("Name", ""),
        ("In", ""),
        ("Changes", "wide"),
    ];
    let instance_columns = [
        ("Number", "tight"),
        ("Instance", "wide"),
        ("Product", ""),
        ("Changes", "wide"),
    ];
    let most_instances = if all { usize::MAX } else { MOST_INSTANCES };
    let most_others = site.map_or(usize::MAX, |_| MOST_INSTANCES);
    let mut sections = vec![
        Part::new("Risks", &diff.risks, most_others, &risk_columns, |it| {
            vec![
                Cell::text(&it.id),
                Cell::text(&it.name),
                Cell::texts(&it.old_rating),
                Cell::texts(&it.new_rating),
                changes(&it.changes),
            ]
        }),
        Part::new(
            "Products",
            &diff.products,
            most_others,
            &product_columns,
            |it| {
                let name = Some(&it.name).filter(|name| **name != it.id);
                vec![
                    Cell::text(&it.id),
                    Cell::texts(name),
                    Cell::texts(&it.parents),
                    changes(&it.changes),
                ]
            },
        ),
        Part::new(
            "Instances",
            &diff.instances,
            most_instances,
            &instance_columns,
            |it| {
                let what = if it.changes.is_empty() {
                    &it.text
                } else {
                    &it.entity
                };
                vec![
                    Cell::text(it.numbers()),
                    Cell::text(what),
                    Cell::texts(&it.product),
                    changes(&it.changes),
                ]
            },
        ),
    ];
    sections.retain(|part| !part.table.is_empty());
    Html::of(&Changes {
        diff,
        is_brief: site.is_some(),
        review: review_table(diff, site),
        sections,
    })
}
