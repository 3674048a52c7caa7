//! What each faulty rule would allow if it were mended. Only that much is excused.

use super::Breach;
use crate::express::{EntityId, Schema, WhereRule};
use crate::part21::Value;
use crate::validate::conformance::lookup::{InstanceRef, all_instances};
use rustc_hash::FxHashSet;

/// The entities that a rule names in its strings.
pub(super) fn listed_entities(schema: &Schema, rule: &WhereRule) -> Vec<EntityId> {
    let strings = rule.text.split('\'').skip(1).step_by(2);
    let names = strings.filter_map(|string| string.rsplit('.').next());
    names.filter_map(|name| schema.entity_named(name)).collect()
}

pub(super) fn items_are_of_listed_types(breach: &Breach) -> bool {
    let schema = breach.population.schema;
    let listed = listed_entities(schema, breach.rule);
    let is_listed = |item: InstanceRef| listed.iter().any(|id| item.is_a(&schema[*id].name));
    breach.holds(|representation| representation.members("items").all(is_listed))
}

/// Each datum has at most one usage of either kind, and none of another.
pub(super) fn datums_use_constructive_geometry(breach: &Breach) -> bool {
    const KINDS: [&str; 2] = [
        "constructive_geometry_representation",
        "tessellated_constructive_geometry_representation",
    ];
    let mut datums = all_instances(breach.population).filter(|it| it.is_a("datum"));
    datums.all(|datum| {
        let usages = datum.users("geometric_item_specific_usage", "definition");
        let used: Vec<_> = usages
            .filter_map(|it| it.get("used_representation"))
            .collect();
        let count = |kind| used.iter().filter(|it| it.is_a(kind)).count();
        KINDS.iter().all(|kind| count(kind) <= 1)
            && used.iter().all(|it| KINDS.iter().any(|kind| it.is_a(kind)))
    })
}

pub(super) fn is_subtype_of_founded_item(breach: &Breach) -> bool {
    breach.holds(|item| item.is_of_subtype("founded_item"))
}

/// The missing select is taken to hold the representations of presentation, as in the later
/// protocols, and those of shape, where AP214 exporters put associative text.
pub(super) fn is_used_for_presentation_only(breach: &Breach) -> bool {
    const PRESENTATIONS: [&str; 5] = [
        "draughting_model",
        "mechanical_design_geometric_presentation_representation",
        "presentation_representation",
        "shape_representation",
        "symbol_representation",
    ];
    breach.holds(|annotation| {
        let is_presentation = |it: &InstanceRef| PRESENTATIONS.iter().any(|kind| it.is_a(kind));
        using_representations(annotation)
            .iter()
            .all(is_presentation)
    })
}

/// The representations that hold an item, directly or through other items.
fn using_representations(item: InstanceRef) -> Vec<InstanceRef> {
    let (mut pending, mut seen) = (vec![item], FxHashSet::default());
    let mut representations = Vec::new();
    while let Some(item) = pending.pop() {
        representations.extend(item.users("representation", "items"));
        let is_item = |it: &InstanceRef| it.is_a("representation_item") || it.is_a("founded_item");
        let holders = item.all_users().filter(is_item);
        pending.extend(holders.filter(|holder| seen.insert(holder.position)));
    }
    representations
}

pub(super) fn is_no_text_occurrence(breach: &Breach) -> bool {
    breach.holds(|annotation| !annotation.is_a("annotation_text_occurrence"))
}

pub(super) fn has_one_style(breach: &Breach) -> bool {
    breach.holds(|item| matches!(item.value("styles"), Some(Value::List(all)) if all.len() == 1))
}

/// Whether the usage has a shape that a `context_dependent_shape_representation` places.
pub(super) fn has_placed_shape(breach: &Breach) -> bool {
    let is_placed = |shape: InstanceRef| {
        let placement = "context_dependent_shape_representation";
        shape
            .users(placement, "represented_product_relation")
            .next()
            .is_some()
    };
    breach.holds(|usage| {
        usage
            .users("product_definition_shape", "definition")
            .any(is_placed)
    })
}

pub(super) fn names_its_schema(breach: &Breach) -> bool {
    let schema = breach.population.schema.name();
    all_instances(breach.population).any(|instance| {
        let name = instance.value("application_interpreted_model_schema_name");
        matches!(name, Some(Value::String(name)) if name.eq_ignore_ascii_case(schema))
    })
}

/// Whether each shape that the rule blames is given only to aspects, or to relationships of two.
pub(super) fn is_shape_of_aspect<'a>(breach: &Breach<'a>) -> bool {
    let is_of_aspect = |link: InstanceRef| {
        let subject = link.get("definition").and_then(|it| it.get("definition"));
        subject.is_some_and(|it| it.is_a("shape_aspect") || it.is_a("shape_aspect_relationship"))
    };
    let links = |shape: InstanceRef<'a>| {
        shape.users("shape_definition_representation", "used_representation")
    };
    if let Some(shape) = breach.instance {
        return links(shape).all(is_of_aspect);
    }
    // AP242's rule blames no instance, so its other exemptions are tested here too.
    let is_exempt = |shape: InstanceRef<'a>| {
        shape.is_of_subtype("shape_representation")
            || shape
                .members("items")
                .all(|it| it.is_a("axis2_placement_3d"))
            || links(shape).all(is_of_aspect)
    };
    let shapes = || all_instances(breach.population).filter(|it| it.is_a("shape_representation"));
    shapes().all(is_exempt) && shapes().flat_map(links).any(is_of_aspect)
}

/// A ratio whose unit is made of one mass and one length. Exporters disagree on the exponents.
pub(super) fn is_density(breach: &Breach) -> bool {
    breach.holds(|measure| {
        let value = measure.value("value_component");
        let is_ratio = matches!(value, Some(Value::Typed(ty, _)) if ty == "POSITIVE_RATIO_MEASURE");
        let unit = measure.get("unit_component").into_iter();
        let elements = unit.flat_map(|unit| unit.members("elements"));
        let factors: Vec<_> = elements.filter_map(|it| it.get("unit")).collect();
        let has = |kind| factors.iter().any(|factor| factor.is_a(kind));
        is_ratio && factors.len() == 2 && has("mass_unit") && has("length_unit")
    })
}
