//! The units that a stored model declares for its bare numbers.

use super::ifc_units::Units;
use super::records::Records;
use super::units::Unit;
use crate::Result;
use crate::mapping::ModelIri;
use crate::query::{Engine, Query};
use crate::store::Store;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, Term};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// The classes of units that say how a unit is defined, and not what it measures.
const FORMS: [&str; 5] = [
    "si",
    "named",
    "derived",
    "conversion_based",
    "context_dependent",
];

/// Each kind of quantity with the symbol of a unit, such as `("planeangle", "rad")`. The parts of an
/// assembly may differ in their units. `classes` are those that the model has instances of.
pub(crate) fn declared_units<'c>(
    engine: &Engine,
    store: &Store,
    model: &ModelIri,
    mut classes: impl Iterator<Item = &'c NamedNode>,
) -> Result<BTreeSet<(String, String)>> {
    let mut units = match classes.find(|class| class.as_str().ends_with("#ifcproject")) {
        Some(project) => of_project(store, model, project)?,
        None => of_contexts(engine, store, model)?,
    };
    units.retain(|(kind, symbol)| !kind.is_empty() && !symbol.is_empty());
    Ok(units)
}

fn of_contexts(
    engine: &Engine,
    store: &Store,
    model: &ModelIri,
) -> Result<BTreeSet<(String, String)>> {
    let query = Query::new(include_str!("../../../queries/pages/units.rq"));
    let query = query
        .param("model", &model.graph().to_string())
        .without_entailment();
    let rows = engine.run(store, &query)?.rows()?;
    let units = rows.iter().filter_map(|row| {
        let (Term::NamedNode(class), Term::Literal(name)) = (row.get("class")?, row.get("name")?)
        else {
            return None;
        };
        let kind = class.as_str().rsplit('#').next()?.strip_suffix("_unit")?;
        (!FORMS.contains(&kind)).then(|| (kind.replace('_', ""), Unit::named(name.value()).symbol))
    });
    Ok(units.collect())
}

/// Copies the project and what it refers to, which is a few hundred records, and reads that.
fn of_project(
    store: &Store,
    model: &ModelIri,
    class: &NamedNode,
) -> Result<BTreeSet<(String, String)>> {
    let graph = Some(model.graph().into());
    let projects = store.quads(None, Some(rdf::TYPE), Some(class.as_ref().into()), graph);
    let mut waiting = projects
        .map(|quad| Ok(quad?.subject))
        .collect::<Result<Vec<_>>>()?;
    let (mut records, mut seen) = (Records::default(), FxHashSet::default());
    while let Some(node) = waiting.pop() {
        for quad in store.quads(Some(node.as_ref()), None, None, graph) {
            let quad = quad?;
            records.triple(quad.as_ref().into());
            if let Term::NamedNode(next) = quad.object
                && model.owner_id(next.as_str()).is_some()
                && seen.insert(next.clone())
            {
                waiting.push(next.into());
            }
        }
    }
    let projects = records.all(|class| class == "ifcproject").into_iter();
    Ok(projects
        .flat_map(|(_, project)| Units::of(Some(project)).into_symbols())
        .collect())
}
