//! The SHACL namespace.

use oxigraph::model::NamedNode;

pub(crate) const SH: &str = "http://www.w3.org/ns/shacl#";

/// A term of SHACL, by its local name.
pub(crate) fn sh(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{SH}{name}"))
}

/// What a shape may have besides the parameters that make a constraint each.
pub(super) const OTHER_PROPERTIES: &[&str] = &[
    "ask",
    "deactivated",
    "declare",
    "defaultValue",
    "description",
    "flags",
    "group",
    "ignoredProperties",
    "labelTemplate",
    "message",
    "name",
    "optional",
    "order",
    "path",
    "prefixes",
    "qualifiedValueShape",
    "qualifiedValueShapesDisjoint",
    "select",
    "severity",
    "target",
    "targetClass",
    "targetNode",
    "targetObjectsOf",
    "targetSubjectsOf",
];
