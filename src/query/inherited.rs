//! Attributes that a query names after a subtype, such as `ifc:ifcwall.name`.
//!
//! The store has an attribute only under the entity that first declares it, here
//! `ifc:ifcroot.name`. Which entity that is can differ between the editions of a schema.

use super::known_terms::KnownTerms;
use crate::graph::{Hierarchies, Renamed};
use crate::mapping::Namespace;
use oxigraph::model::NamedNode;

/// For a RENAMED or an inherited attribute: its stored property, and the class that the name implies.
pub(super) fn stored_as(hierarchies: &Hierarchies, property: &NamedNode) -> Option<Renamed> {
    hierarchies
        .renamed(property)
        .or_else(|| inherited(hierarchies, property))
}

pub(super) fn is_inherited(hierarchies: &Hierarchies, property: &NamedNode) -> bool {
    inherited(hierarchies, property).is_some()
}

fn inherited(hierarchies: &Hierarchies, property: &NamedNode) -> Option<Renamed> {
    let (namespace, name) = Namespace::split(property.as_str())?;
    let (entity, _) = name.split_once('.')?;
    // Schemas share a namespace, and one of them may declare what another inherits.
    let is_declared = KnownTerms::beside(property.as_str(), hierarchies)
        .meaning(name)
        .is_some();
    // EXPRESS ignores case, but IRIs do not, and ours are in lower case.
    if is_declared || name.contains(|c: char| c.is_ascii_uppercase()) {
        return None;
    }
    Some(Renamed {
        original: hierarchies.schemas().original_property(property)?,
        entity: namespace.class(entity),
    })
}
