//! The RDF namespace of a schema's terms.

use super::names::{self, Layer};
use crate::express::Schema;
use crate::mapping::Namespace;

/// Where a schema's terms live. One with the product entities of the MIM is a MIM, whatever its name.
pub(crate) fn namespace_of(schema: &Schema) -> Namespace {
    let name = names::plain(schema.name());
    let entities = [
        "application_context",
        "product_context",
        "product_definition_formation",
    ];
    if names::layer(&name).is_none()
        && entities
            .iter()
            .all(|entity| schema.entity_named(entity).is_some())
    {
        return Namespace::mim();
    }
    name_namespace(&name)
}

pub(super) fn name_namespace(name: &str) -> Namespace {
    names::layer(name).map_or_else(|| Namespace::of_other_schema(name), layer_namespace)
}

pub(super) fn layer_namespace(layer: Layer) -> Namespace {
    match layer {
        Layer::Mim => Namespace::mim(),
        Layer::Arm => Namespace::arm(),
    }
}
