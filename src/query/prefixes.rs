//! The prefixes that a query may use without declaring them.

use crate::Result;
use crate::mapping::Namespace;
use crate::mapping::vocabulary::{PREFIXES, p21};
use crate::schemas::Schemas;
use crate::store::Store;
use oxigraph::model::Term;
use std::collections::BTreeSet;

/// Stands for the IFC schema in use, whichever edition that is.
pub(super) const IFC: &str = "ifc";

pub(super) fn fixed(prefix: &str) -> Option<&'static str> {
    PREFIXES
        .iter()
        .find(|(name, _)| *name == prefix)
        .map(|(_, iri)| *iri)
}

/// The namespaces that the models use, in order of their names.
pub(super) fn namespaces_in_use(store: &Store) -> Result<BTreeSet<Namespace>> {
    let mut namespaces = BTreeSet::new();
    for quad in store.quads(None, Some(p21::NAMESPACE), None, None) {
        if let Term::Literal(iri) = quad?.object {
            namespaces.extend(Namespace::split(iri.value()).map(|(namespace, _)| namespace));
        }
    }
    Ok(namespaces)
}

/// The editions of IFC among the namespaces, the one that `ifc:` stands for first.
pub(super) fn ifc_editions(namespaces: &BTreeSet<Namespace>) -> Vec<&Namespace> {
    namespaces
        .iter()
        .rev()
        .filter(|namespace| namespace.prefix().starts_with(IFC))
        .collect()
}

/// The namespace of a prefix that is a schema's name.
pub(super) fn of_schema(
    prefix: &str,
    in_use: &BTreeSet<Namespace>,
    schemas: &Schemas,
) -> Option<Namespace> {
    let used = in_use.iter().find(|namespace| namespace.prefix() == prefix);
    let used = used.or_else(|| {
        ifc_editions(in_use)
            .first()
            .copied()
            .filter(|_| prefix == IFC)
    });
    used.cloned().or_else(|| {
        let schema = schemas.named(prefix).ok()?;
        Some(crate::schemas::namespace_of(&schema))
    })
}

/// Every prefix with its IRI: the fixed ones, then those of the models' schemas.
pub(super) fn all(store: &Store) -> Result<Vec<(String, String)>> {
    let in_use = namespaces_in_use(store)?;
    let ifc = ifc_editions(&in_use)
        .first()
        .map(|namespace| (IFC, namespace.as_str()));
    let of_schemas = in_use
        .iter()
        .map(|namespace| (namespace.prefix(), namespace.as_str()));
    let added = ifc
        .into_iter()
        .chain(of_schemas)
        .filter(|(prefix, _)| fixed(prefix).is_none());
    let prefixes = PREFIXES.iter().copied().chain(added);
    Ok(prefixes
        .map(|(prefix, iri)| (prefix.to_owned(), iri.to_owned()))
        .collect())
}

/// The IRI as a prefixed name, if a prefix covers it.
pub(super) fn shorten(iri: &str, prefixes: &[(String, String)]) -> String {
    let short = |(prefix, namespace): &(String, String)| {
        Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?))
    };
    prefixes
        .iter()
        .find_map(short)
        .unwrap_or_else(|| iri.to_owned())
}
