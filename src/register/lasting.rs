//! Numbers the instances of a register that replaces a stored one, so that IRIs last.
//!
//! What is still there keeps its number. Everything else is numbered above all that the stored
//! model has, so no number is ever given to something else. Since the numbers then no longer follow
//! the rows, a note keeps the order of the risks, perceptions and consequences.

use super::edit::{CHOICES, EDITS};
use super::entry::Risk;
use crate::derive::{self, CausalOrder, Deriver};
use crate::graph::Graph;
use crate::mapping::{ModelIri, SinkFn, TripleSink};
use crate::part21::{Document, Instance, Record, Value};
use crate::risk::conventions::REGISTER_CONTEXT;
use crate::risk::matching::same_things;
use crate::risk::{Identity, RiskModel};
use crate::schemas::{Choice, Schemas};
use crate::store::Store;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{NamedOrBlankNodeRef, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};

/// The id of the note's context, and the name of its item.
const ORDER: &str = "register order";

/// The id of a risk, with the ids of its perceptions and of its consequences.
type Order = Vec<(String, Vec<String>, Vec<String>)>;

/// The stored model that a register replaces.
pub(crate) struct Predecessor {
    model: ModelIri,
    risks: RiskModel,
    /// The number of each product, by its id.
    products: FxHashMap<String, u64>,
    highest_number: u64,
}

impl Predecessor {
    pub fn read(store: &Store, model: &ModelIri, schemas: &Schemas) -> Result<Self> {
        let (mut deriver, mut highest_number) = (Deriver::new(model, schemas), 0);
        let mut sink = SinkFn(|triple: TripleRef<'_>| {
            if let NamedOrBlankNodeRef::NamedNode(subject) = triple.subject {
                highest_number = highest_number.max(model.owner_id(subject.as_str()).unwrap_or(0));
            }
            deriver.triple(triple)
        });
        store.scan(model.graph().into(), &mut sink)?;
        let graph = deriver.into_graph()?;
        let products = graph
            .instances("risk:Product")
            .into_iter()
            .filter_map(|product| {
                Some((
                    product.text("risk:id")?.to_owned(),
                    model.instance_id(product.as_str())?,
                ))
            });
        Ok(Self {
            model: model.clone(),
            risks: RiskModel::of(&graph),
            products: products.collect(),
            highest_number,
        })
    }

    /// Renumbers a document as an import of a register made it.
    pub fn renumber(
        &self,
        document: &mut Document,
        schema: &Choice,
        has_generated_ids: bool,
    ) -> Result<()> {
        let new = RiskModel::of(&derive::graph_of(document, schema, CausalOrder::default())?);
        let in_document = |it: &Identity| it.iri.as_str().rsplit('/').next()?.parse::<u64>().ok();
        let same = same_things([&self.risks, &new], has_generated_ids).into_iter();
        let same = same.filter_map(|[old, new]| {
            Some((in_document(new)?, self.model.instance_id(old.iri.as_str())?))
        });
        let products =
            document
                .instances
                .iter()
                .filter_map(|instance| match &instance.records[..] {
                    [
                        Record {
                            keyword, values, ..
                        },
                    ] if keyword == "PRODUCT" => match values.first()? {
                        Value::String(id) => Some((instance.id, *self.products.get(id)?)),
                        _ => None,
                    },
                    _ => None,
                });
        // In a model of an earlier version, one cause may stand for the causes of several risks.
        let (mut kept, mut taken) = (FxHashMap::default(), FxHashSet::default());
        for (own, old) in same.chain(products) {
            if !kept.contains_key(&own) && taken.insert(old) {
                kept.insert(own, old);
            }
        }
        note_order(document, &new);
        if self
            .highest_number
            .checked_add(document.instances.len() as u64)
            .is_none_or(|it| it > i64::MAX as u64)
        {
            let message = "the stored model has used up the instance numbers";
            return Err(Error::new(ErrorKind::Limit, message)
                .with_hint("remove it, and import the file again"));
        }
        let number = |own: u64| kept.get(&own).copied().unwrap_or(self.highest_number + own);
        for instance in &mut document.instances {
            instance.id = number(instance.id);
            let values = instance.records.iter_mut().flat_map(|it| &mut it.values);
            values.for_each(|value| renumber_references(value, &number));
        }
        document.instances.sort_by_key(|instance| instance.id);
        Ok(())
    }
}

fn renumber_references(value: &mut Value, number: &impl Fn(u64) -> u64) {
    match value {
        Value::Reference(id) => *id = number(*id),
        Value::List(members) => members
            .iter_mut()
            .for_each(|it| renumber_references(it, number)),
        Value::Typed(_, inner) => renumber_references(inner, number),
        _ => {}
    }
}

/// The note comes last, so a model's highest number is never one that it kept.
fn note_order(document: &mut Document, model: &RiskModel) {
    let order: Order = model
        .risks
        .iter()
        .map(|risk| {
            let perceptions = risk
                .perceptions
                .iter()
                .map(|it| &model.perceptions[*it].identity);
            let consequences = risk
                .consequences
                .iter()
                .map(|it| &model.consequences[*it].identity);
            let id = |it: &Identity| it.id.clone();
            (
                id(&risk.identity),
                perceptions.map(id).collect(),
                consequences.map(id).collect(),
            )
        })
        .collect();
    let text = |text: &str| Value::String(text.to_owned());
    let mut add = |keyword, values| {
        let id = document.instances.len() as u64 + 1;
        document
            .instances
            .push(Instance::simple(id, Record::new(keyword, values)));
        Value::Reference(id)
    };
    let json = serde_json::json!(order).to_string();
    let item = add(
        "DESCRIPTIVE_REPRESENTATION_ITEM",
        vec![text(ORDER), text(&json)],
    );
    let context = add(
        "REPRESENTATION_CONTEXT",
        vec![text(ORDER), text(REGISTER_CONTEXT)],
    );
    add(
        "REPRESENTATION",
        vec![text(ORDER), Value::List(vec![item]), context],
    );
}

/// Whether an instance is part of a note that a file of the same register does not have.
pub(crate) fn is_store_note(instance: &Instance) -> bool {
    let first = instance
        .records
        .first()
        .filter(|it| it.keyword.contains("REPRESENTATION"));
    matches!(first.and_then(|it| it.values.first()), Some(Value::String(name)) if [ORDER, EDITS, CHOICES].contains(&name.as_str()))
}

/// Puts risks, perceptions and consequences back in the order of the rows. Those that the note does
/// not list, such as those that an update added, come last.
pub(super) fn restore_order(graph: &Graph, risks: &mut [Risk]) {
    let Some(order) = super::export::notes::text_of(graph, ORDER) else {
        return;
    };
    let order: Order = serde_json::from_str(order).unwrap_or_default();
    let risk_places = places(order.iter().map(|(id, ..)| id));
    let place =
        |places: &FxHashMap<&str, usize>, id: &str| places.get(id).copied().unwrap_or(usize::MAX);
    risks.sort_by_key(|risk| place(&risk_places, &risk.id));
    for risk in risks {
        let Some((_, perceptions, consequences)) = order.get(place(&risk_places, &risk.id)) else {
            continue;
        };
        let (perceptions, consequences) = (places(perceptions.iter()), places(consequences.iter()));
        risk.perceptions
            .sort_by_key(|it| place(&perceptions, &it.id));
        for perception in &mut risk.perceptions {
            perception
                .consequences
                .sort_by_key(|it| place(&consequences, &it.id));
        }
    }
}

fn places<'a>(
    ids: impl DoubleEndedIterator<Item = &'a String> + ExactSizeIterator,
) -> FxHashMap<&'a str, usize> {
    ids.enumerate()
        .rev()
        .map(|(place, id)| (id.as_str(), place))
        .collect()
}
