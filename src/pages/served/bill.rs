//! The bill of materials on a part's page. Its rows are those of the `bom` query.

use super::Visit;
use crate::mapping::vocabulary::RDF_JSON;
use crate::pages::markup::{Cell, Item, Table, count};
use crate::pages::views::View;
use crate::sheet::cell::number_text;
use crate::text::natural_order;
use crate::{Query, Result};
use oxigraph::model::Term;
use oxigraph::model::vocab::xsd;
use oxigraph::sparql::QuerySolution;
use rustc_hash::FxHashMap;

const MOST_ROWS: usize = 100;
/// The bill of a larger assembly is worked out only on request, so that its page stays quick.
const MOST_PARTS: usize = 5000;

pub(super) struct Bill {
    pub count: String,
    /// Empty for an assembly that is too large.
    pub table: Table,
    pub is_cut: bool,
    pub links: Vec<Item>,
}

impl Bill {
    /// `None` for a product with no parts. `key` names the product in a query.
    pub fn of(
        visit: &Visit<'_>,
        view: View<'_>,
        product: usize,
        key: &str,
    ) -> Result<Option<Self>> {
        let all = &view.risk_index.risk_model.products;
        let versions = &all[product].definitions;
        if versions
            .iter()
            .all(|it| all.definitions[*it].components.is_empty())
        {
            return Ok(None);
        }
        let parts = all.parts_of(versions);
        let mut rows = Vec::new();
        if parts.len() <= MOST_PARTS {
            let query = Query::bundled("bom")?.param("product", &all[product].iris[0].to_string());
            rows = visit
                .repository
                .query(&query.under(visit.request.controls))?
                .rows()?;
        }
        // The query sorts by id, which in a building is a random GlobalId.
        rows.sort_by(|a, b| {
            let by = |column| natural_order(&text_of(a, column), &text_of(b, column));
            by("version_id").then_with(|| by("name"))
        });
        // The rows have no IRIs. An id and a name that several parts share lead to their list.
        let mut by_names = FxHashMap::default();
        for part in parts
            .iter()
            .copied()
            .filter(|it| all[*it].occurrence_of.is_none())
        {
            let (id, name) = (&all[part].id, &all[part].name);
            let names = (id.clone(), if name.is_empty() { id } else { name }.clone());
            let known = by_names.entry(names).or_insert(Some(part));
            known.take_if(|other| *other != part);
        }
        let cells = |row: &QuerySolution| {
            let names = (text_of(row, "component_id"), text_of(row, "name"));
            let part = by_names.get(&names).copied().flatten();
            let item = match part {
                Some(part) => view.part(part),
                None => Item::new(if names.1.is_empty() {
                    "(unnamed)"
                } else {
                    &names.1
                })
                .linked(
                    (!names.0.is_empty()).then(|| visit.site.page("/part", &[("id", &names.0)])),
                ),
            };
            let has_versions = part.is_some_and(|part| all[part].definitions.len() > 1);
            let only_if =
                |is_shown: bool, column| Cell::texts(is_shown.then(|| text_of(row, column)));
            let quantity = match text_of(row, "quantity") {
                none if none.is_empty() => {
                    Item::new("not known").titled("It is in or below a cycle")
                }
                quantity => Item::new(quantity),
            };
            vec![
                only_if(versions.len() > 1, "version_id"),
                item.into(),
                only_if(has_versions, "component_version_id"),
                quantity.into(),
                Cell::text(text_of(row, "material")),
                Cell::text(text_of(row, "mass_kg")),
            ]
        };
        let columns = [
            ("In version", "tight"),
            ("Part", "wide"),
            ("Version", "tight"),
            ("Quantity", "number"),
            ("Material", ""),
            ("Mass of one, kg", "number"),
        ];
        let site = visit.site;
        let download = [("product", key), ("format", "xlsx"), ("download", "true")];
        Ok(Some(Self {
            count: if rows.is_empty() {
                String::new()
            } else {
                count(rows.len(), "row")
            },
            table: Table::cards(&columns, rows.iter().take(MOST_ROWS).map(cells))
                .without_empty_columns(),
            is_cut: rows.len() > MOST_ROWS,
            links: vec![
                Item::new("As a query")
                    .linked(site.page("/query", &[("name", "bom"), ("product", key)])),
                Item::new("Excel").linked(site.page("/queries/bom", &download)),
            ],
        }))
    }
}

/// A literal of the row for a reader; empty if there is none. Reals keep ten digits, since
/// exporters write 1800 as 1799.99999999997.
pub(super) fn text_of(row: &QuerySolution, column: &str) -> String {
    let Some(Term::Literal(literal)) = row.get(column) else {
        return String::new();
    };
    let real = |value: f64| number_text(format!("{value:.9e}").parse().unwrap_or(value));
    let text = literal.value();
    let shown = match literal.datatype() {
        xsd::DOUBLE => text.parse().ok().map(real),
        RDF_JSON => serde_json::from_str::<Vec<f64>>(text)
            .ok()
            .map(|all| Vec::from_iter(all.into_iter().map(real)).join(", ")),
        _ => None,
    };
    shown.unwrap_or_else(|| text.to_owned())
}
