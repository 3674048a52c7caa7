//! Brings a derived graph up to date after parts of an assembly have been renamed, without reading
//! the assembly.

use super::refresh::Lookup;
use super::rerate::Patch;
use crate::Result;
use crate::graph::named;
use crate::mapping::ModelIri;
use crate::product::names::is_placeholder;
use oxigraph::model::vocab::xsd;
use oxigraph::model::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxHashSet;

/// The properties that copy a product's name.
const COPIES: [&str; 3] = ["arm:product.name", "risk:name", "rdfs:label"];

/// `None` if anything else has changed, or if more than its copies depends on a name.
pub(super) fn patch(
    model: &ModelIri,
    changed: &[Triple],
    read: &mut Lookup<'_>,
) -> Result<Option<Patch>> {
    let (own, derived) = (model.graph().into_owned(), model.derived_graph());
    let mut find =
        |graph: &NamedNode, subject: Option<&NamedOrBlankNode>, property, object: Option<&Term>| {
            let (subject, object) = (subject.map(Into::into), object.map(Into::into));
            read(
                graph.as_ref(),
                subject,
                Some(named(property).as_ref()),
                object,
            )
        };
    // The message about a cycle has the names of its parts.
    let name = named("mim:product.name");
    if changed.iter().any(|it| it.predicate != name)
        || !find(&derived, None, "risk:cycle", None)?.is_empty()
    {
        return Ok(None);
    }
    let (mut removed, mut added) = (Vec::new(), Vec::new());
    let kind = Literal::from("product").into();
    for product in FxHashSet::from_iter(changed.iter().map(|triple| &triple.subject)) {
        let old = find(&derived, Some(product), COPIES[0], None)?;
        let new = find(&own, Some(product), "mim:product.name", None)?;
        let (Some(old), Some(new)) = (real_name(&old), real_name(&new)) else {
            return Ok(None);
        };
        // A part has the name of the stock that it is made from as its material.
        if find(&derived, Some(product), "risk:kind", Some(&kind))?.is_empty()
            || !find(&derived, None, "risk:material", Some(old))?.is_empty()
        {
            return Ok(None);
        }
        for (triples, name) in [(&mut removed, old), (&mut added, new)] {
            triples.extend(COPIES.map(|it| Triple::new(product.clone(), named(it), name.clone())));
        }
    }
    Ok(Some(Patch { removed, added }))
}

/// The only name, unless it is a placeholder: the usages of such a product have names of their own.
fn real_name(triples: &[Triple]) -> Option<&Term> {
    let [Triple { object, .. }] = triples else {
        return None;
    };
    let is_real = |name: &Literal| name.datatype() == xsd::STRING && !is_placeholder(name.value());
    matches!(object, Term::Literal(name) if is_real(name)).then_some(object)
}
