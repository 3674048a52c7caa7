//! The choice of a schema, and the bundled schemas against the real long forms.

use super::*;
use crate::express::{EntityId, Named, Type, TypeKind};

fn kept(name: &str) -> KeptSchema {
    KeptSchema {
        name: name.to_owned(),
        text: format!("SCHEMA {name}; ENTITY thing; END_ENTITY; END_SCHEMA;"),
    }
}

#[test]
fn file_schema_picks_the_schema() {
    let schemas = Schemas::default().with_kept(
        [
            "automotive_design",
            "ifc4_add2_tc1",
            "ifc4x3",
            "ifc4x3_add2",
        ]
        .map(kept)
        .into(),
    );
    let cases: [(&[&str], &str, Origin, &str); 10] = [
        (
            &["Risk_Definition_MIM { 1 0 10303 1786 2 1 2 }"],
            "steprdf_risk_mim",
            Origin::Bundled,
            "mim",
        ),
        (
            &["EVENT_ARM", "PROBABILITY_ARM"],
            "steprdf_risk_arm",
            Origin::Bundled,
            "arm",
        ),
        (
            &["SOME_EXTENSION", "EVENT_MIM"],
            "steprdf_risk_mim",
            Origin::Fallback,
            "mim",
        ),
        (
            &["AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF"],
            "steprdf_risk_arm",
            Origin::Fallback,
            "arm",
        ),
        (
            &["CONFIG_CONTROL_DESIGN"],
            "steprdf_risk_mim",
            Origin::Fallback,
            "mim",
        ),
        (
            &["AUTOMOTIVE_DESIGN_CC2"],
            "automotive_design",
            Origin::Kept,
            "mim",
        ),
        (&["IFC4"], "ifc4_add2_tc1", Origin::Kept, "ifc4_add2_tc1"),
        (&["IFC4X3"], "ifc4x3", Origin::Kept, "ifc4x3"),
        (&["IFC2X3"], "ifc2x3", Origin::Missing, "ifc2x3"),
        (&["AP239"], "ap239", Origin::Missing, "ap239"),
    ];
    for (names, name, origin, prefix) in cases {
        let choice = schemas.choose(names).unwrap();
        assert_eq!(
            (
                choice.name.as_str(),
                choice.origin,
                choice.namespace.prefix()
            ),
            (name, origin, prefix)
        );
    }
    assert!(schemas.choose(&["EVENT_MIM", "EVENT_ARM"]).is_err());
}

#[test]
fn everything_bundled_is_described() {
    for schema in [bundled_mim(), bundled_arm()] {
        for entity in schema.entity_ids().map(|id| &schema[id]) {
            assert!(entity.description.is_some(), "{}", entity.name);
            for attribute in entity.attributes.iter().map(|id| &schema[*id]) {
                let is_new = attribute.redeclares.is_none() || attribute.renamed;
                assert!(
                    attribute.description.is_some() || !is_new,
                    "{}.{}",
                    entity.name,
                    attribute.name
                );
            }
            assert!(
                entity
                    .where_rules
                    .iter()
                    .all(|rule| rule.description.is_some()),
                "{}",
                entity.name
            );
        }
        assert!(schema.type_ids().all(|id| schema[id].description.is_some()));
    }
}

#[test]
fn short_names_are_unique_and_tell_zero_from_the_letter() {
    let mim = bundled_mim();
    for (id, short) in mim
        .entity_ids()
        .filter_map(|id| Some((id, mim[id].short_name.as_ref()?)))
    {
        assert_eq!(mim.entity_named(short), Some(id), "{short}");
    }
    let names =
        ["RSK0", "RSP0", "RECO"].map(|short| mim[mim.entity_named(short).unwrap()].name.as_str());
    assert_eq!(
        names,
        [
            "risk_control",
            "risk_perception_relationship",
            "risk_perception_characterized_object"
        ]
    );
}

/// Each slot as "entity.attribute", whether it may be `$` or is `*`, and its type.
fn slots(schema: &Schema, entity: EntityId) -> Vec<(String, bool, bool, &Type)> {
    let describe = |slot: crate::express::Slot| {
        let first = &schema[slot.attribute];
        let name = format!("{}.{}", schema[first.owner].name, first.name).to_lowercase();
        (
            name,
            slot.optional,
            slot.derived,
            &schema[slot.effective].ty,
        )
    };
    schema.slots(entity).into_iter().map(describe).collect()
}

/// Whether the real type is ours, or a select that a later edition put around it.
fn is_same_type(ours: (&Schema, &Type), real: (&Schema, &Type)) -> bool {
    let spelled = ours.0.spell(ours.1);
    let is_widened = |select: crate::express::TypeId| {
        let is_ours = |member: &Named| real.0.name_of(*member).eq_ignore_ascii_case(&spelled);
        matches!(real.0[select].kind, TypeKind::Select(_))
            && real.0.select_leaves(select).iter().any(is_ours)
    };
    real.0.spell(real.1).eq_ignore_ascii_case(&spelled)
        || matches!(real.1, Type::Defined(select) if is_widened(*select))
}

/// Compares every entity that both have, and gives the names of the others.
fn compare(ours: &Schema, real_file: &str) -> Option<Vec<String>> {
    let path = crate::express::tests::published_schemas()?.join(real_file);
    let real = Schemas::from_paths(&[path])
        .unwrap()
        .given()
        .unwrap()
        .unwrap();
    let (mut absent, mut faults) = (Vec::new(), Vec::new());
    for id in ours.entity_ids() {
        let name = &ours[id].name;
        let Some(real_id) = real.entity_named(name) else {
            absent.push(name.clone());
            continue;
        };
        let (own_slots, real_slots) = (slots(ours, id), slots(&real, real_id));
        if own_slots.len() != real_slots.len() {
            faults.push(format!(
                "{name} has {} slots, not {}",
                own_slots.len(),
                real_slots.len()
            ));
        }
        for (a, b) in own_slots.iter().zip(&real_slots) {
            if (&a.0, a.1, a.2) != (&b.0, b.1, b.2) || !is_same_type((ours, a.3), (&real, b.3)) {
                faults.push(format!(
                    "{name}: {} : {} against {} : {}",
                    a.0,
                    ours.spell(a.3),
                    b.0,
                    real.spell(b.3)
                ));
            }
        }
    }
    assert_eq!(faults, [""; 0]);
    Some(absent)
}

#[test]
fn the_mim_has_the_slots_of_ap242() {
    if let Some(absent) = compare(&bundled_mim(), "ap242e4.exp") {
        assert_eq!(absent, ["probability_generator"]);
    }
}

#[test]
fn the_arm_has_the_slots_of_ap233() {
    if let Some(absent) = compare(&bundled_arm(), "ap233-arm.exp") {
        assert_eq!(
            absent,
            [
                "Product_category",
                "Product_category_assignment",
                "Product_category_hierarchy"
            ]
        );
    }
}
