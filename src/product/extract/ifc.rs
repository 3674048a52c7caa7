//! The objects of an IFC file as products, with their spatial and aggregation tree.

use super::ifc_classes::{bot_class, is_product};
use super::ifc_materials::material_names;
use super::ifc_properties::PropertySets;
use super::ifc_units::Units;
use super::record::{Attribute, Record};
use super::records::Records;
use super::{Output, below};
use crate::graph::{Id, named};
use oxigraph::model::Literal;
use rustc_hash::{FxHashMap, FxHashSet};

const GLOBAL_ID: Attribute<'_> = (1, "globalid");

/// The relationships of a file, by the object that they say something about.
#[derive(Default)]
struct Relations<'g> {
    /// Each whole with a part.
    parts: Vec<(Record<'g>, Record<'g>)>,
    nested: Vec<(Record<'g>, Record<'g>)>,
    /// What is in a storey or a space counts as a product, even if an exporter wrote a type there.
    contained: FxHashSet<Id>,
    property_sets: FxHashMap<Id, Vec<Record<'g>>>,
    types: FxHashMap<Id, Vec<Record<'g>>>,
    materials: FxHashMap<Id, Vec<Record<'g>>>,
}

impl<'g> Relations<'g> {
    fn note(&mut self, class: &str, relation: Record<'g>) {
        let pairs = |whole: Attribute<'_>, parts: Attribute<'_>| {
            let (whole, parts) = (relation.get(whole), relation.all(parts));
            parts
                .into_iter()
                .filter_map(move |part| Some((whole?, part)))
        };
        let assign = |to: &mut FxHashMap<Id, Vec<Record<'g>>>, relating: &str| {
            let assigned = relation.all((6, relating));
            for object in relation.all((5, "relatedobjects")) {
                to.entry(object.node.id).or_default().extend(&assigned);
            }
        };
        match class {
            "ifcrelaggregates" => self
                .parts
                .extend(pairs((5, "relatingobject"), (6, "relatedobjects"))),
            "ifcrelnests" => self
                .nested
                .extend(pairs((5, "relatingobject"), (6, "relatedobjects"))),
            "ifcrelcontainedinspatialstructure" => {
                for (whole, part) in pairs((6, "relatingstructure"), (5, "relatedelements")) {
                    self.parts.push((whole, part));
                    self.contained.insert(part.node.id);
                }
            }
            "ifcreldefinesbyproperties" => {
                assign(&mut self.property_sets, "relatingpropertydefinition");
            }
            "ifcreldefinesbytype" => assign(&mut self.types, "relatingtype"),
            "ifcrelassociatesmaterial" => assign(&mut self.materials, "relatingmaterial"),
            _ => {}
        }
    }

    /// Nesting is mostly of ports and alignment segments. It joins the tree only for an element
    /// that would have no place there otherwise.
    fn tree(&self) -> Vec<(Record<'g>, Record<'g>)> {
        let placed: FxHashSet<Id> = self.parts.iter().map(|(_, part)| part.node.id).collect();
        let nested = self.nested.iter().filter(|(_, part)| {
            bot_class(part.class()) == Some("bot:Element") && !placed.contains(&part.node.id)
        });
        self.parts.iter().chain(nested).copied().collect()
    }
}

fn of<'a, 'g>(
    assigned: &'a FxHashMap<Id, Vec<Record<'g>>>,
    object: Record<'_>,
) -> &'a [Record<'g>] {
    assigned.get(&object.node.id).map_or(&[], Vec::as_slice)
}

pub(super) fn extract(records: &Records, out: &mut Output) {
    let mut all = records.all(|class| class.starts_with("ifc"));
    let mut relations = Relations::default();
    for (class, record) in &all {
        relations.note(class, *record);
    }
    let tree = relations.tree();
    let placed: FxHashSet<Id> = tree
        .iter()
        .flat_map(|(whole, part)| [whole.node.id, part.node.id])
        .collect();
    let mut product_classes = FxHashMap::default();
    all.retain(|(class, record)| {
        let is_rooted = || placed.contains(&record.node.id) || has_global_id(*record);
        let may_be_product = *product_classes
            .entry(*class)
            .or_insert_with(|| is_product(class));
        (may_be_product && is_rooted()) || relations.contained.contains(&record.node.id)
    });
    let project = all.iter().find(|(class, _)| *class == "ifcproject");
    let mut sets = PropertySets::new(Units::of(project.map(|(_, project)| *project)));
    for (class, object) in &all {
        describe(class, *object, out);
        let types = of(&relations.types, *object);
        let inherited: Vec<_> = types
            .iter()
            .flat_map(|kind| kind.all((6, "haspropertysets")))
            .collect();
        sets.assign(
            *object,
            of(&relations.property_sets, *object),
            &inherited,
            out,
        );
        let holders = [object].into_iter().chain(types);
        let mut materials = holders.map(|holder| material_names(of(&relations.materials, *holder)));
        let material = materials
            .find(|names| !names.is_empty())
            .unwrap_or_default();
        out.text(&object.node.iri(), "risk:material", &material.join("; "));
    }
    let products: FxHashSet<Id> = all.iter().map(|(_, object)| object.node.id).collect();
    for (whole, part) in tree {
        if products.contains(&whole.node.id) && products.contains(&part.node.id) {
            // Named for its two ends, so that a part that is listed twice is one usage.
            let number = whole
                .node
                .as_str()
                .rsplit(['/', '#'])
                .next()
                .unwrap_or_default();
            let usage = below(&part.node.iri(), format_args!("in/{number}"));
            out.add(&usage, "rdf:type", named("risk:Usage"));
            out.add(&usage, "risk:assembly", whole.node.iri());
            out.add(&usage, "risk:component", part.node.iri());
            out.add(&usage, "risk:quantity", Literal::from(1.0));
        }
    }
}

fn describe(class: &str, object: Record<'_>, out: &mut Output) {
    let iri = object.node.iri();
    out.add(&iri, "risk:globalId", Literal::from(object.text(GLOBAL_ID)));
    out.text(&iri, "risk:name", object.text((3, "name")));
    out.text(&iri, "risk:description", object.text((4, "description")));
    // An element has its Tag where a spatial element has its LongName.
    if class != "ifcproject" {
        out.text(&iri, "risk:tag", object.text((8, "tag")));
        out.text(&iri, "risk:tag", object.text((8, "longname")));
    }
    if let Some(class) = bot_class(class) {
        out.add(&iri, "rdf:type", named(class));
    }
}

/// Without the schema, only its form tells a GlobalId from the name that other records begin with.
fn has_global_id(record: Record<'_>) -> bool {
    let text = record.text(GLOBAL_ID);
    let is_digit = |letter: u8| letter.is_ascii_alphanumeric() || matches!(letter, b'_' | b'$');
    let has_form =
        text.len() == 22 && text.bytes().all(is_digit) && text.starts_with(['0', '1', '2', '3']);
    // Every product has at least seven attributes, and its second is no text.
    let is_long = || {
        record
            .node
            .number("p21:arity")
            .is_some_and(|arity| arity >= 7.0)
            || (7..=9).any(|position| record.get((position, "")).is_some())
    };
    record.get((0, GLOBAL_ID.1)).is_some()
        || (has_form && is_long() && record.text((2, "")).is_empty())
}
