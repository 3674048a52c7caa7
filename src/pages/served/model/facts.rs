//! The table at the top of a model's page.

use super::header::{Header, lacks_any_schema};
use crate::Result;
use crate::mapping::ModelIri;
use crate::pages::markup::{Cell, Item, Table, grouped};
use crate::pages::served::Visit;
use crate::pages::views::View;
use crate::product::extract::declared_units;
use crate::repository::{Model, Statistics};
use crate::risk::Stage;

/// The kinds of quantity whose units are shown, with their names. An IFC project declares dozens.
const QUANTITIES: [(&str, &str); 7] = [
    ("length", "length"),
    ("area", "area"),
    ("volume", "volume"),
    ("planeangle", "angle"),
    ("mass", "mass"),
    ("time", "time"),
    ("monetary", "money"),
];

pub(super) fn facts(
    visit: &Visit<'_>,
    view: View<'_>,
    model: &Model,
    header: &Header<'_>,
    statistics: &Statistics,
    risks: &[usize],
) -> Result<Table> {
    let repository = visit.repository;
    // The header of a register's model is ours, and says nothing of the sheet.
    let is_sheet = view.risk_index.readings.contains_key(&model.name);
    let fields = |names: &[&str]| -> Result<Cell> {
        let mut texts = Vec::new();
        for name in names.iter().filter(|_| !is_sheet) {
            texts.extend(header.texts(name)?);
        }
        texts.dedup();
        Ok(Cell::texts(texts))
    };
    let classes = statistics.classes.iter().map(|(class, _)| class);
    let iri = ModelIri::new(header.graph.into_owned());
    let declared = declared_units(&repository.engine(), &repository.store(), &iri, classes)?;
    let units = QUANTITIES.iter().filter_map(|(kind, name)| {
        let symbols = declared.iter().filter(|(other, _)| other == kind);
        let symbols = Vec::from_iter(symbols.map(|(_, symbol)| symbol.as_str()));
        (!symbols.is_empty()).then(|| format!("{name}: {}", symbols.join(" and ")))
    });
    let schema = match model.schema.as_deref() {
        None => "none, as it is plain RDF",
        Some(_) if lacks_any_schema(statistics) => "none",
        Some(name) => name,
    };
    let size = Item::new(format!("{} triples", grouped(model.triples)));
    let triples = format!("{}?triples=true", visit.site.resource(&model.iri));
    let facts = [
        ("File", Cell::texts(&model.file)),
        ("Description", fields(&["file_description.description"])?),
        (
            "Exporter",
            fields(&[
                "file_name.originating_system",
                "file_name.preprocessor_version",
            ])?,
        ),
        ("Written", fields(&["file_name.time_stamp"])?),
        (
            "Author",
            fields(&["file_name.author", "file_name.organization"])?,
        ),
        (
            "Schema of the file",
            fields(&["file_schema.schema_identifiers"])?,
        ),
        ("Schema in use", Cell::text(schema)),
        ("Units", Cell::text(Vec::from_iter(units).join(", "))),
        ("Risks", view.band_counts(risks, Stage::Before)),
        (
            "Size",
            size.noted(if model.partial {
                "geometry skipped"
            } else {
                ""
            })
            .into(),
        ),
        ("Data", Item::new(&model.iri).linked(triples).into()),
    ];
    Ok(Table::facts(
        facts.map(|(name, cell)| (Item::new(name), cell)),
    ))
}
