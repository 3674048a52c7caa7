//! Copies out of a store just the triples that [`Products`](super::Products) is read from.

use crate::Result;
use crate::derive::PERMALINK;
use crate::graph::{Graph, named};
use crate::store::Quads;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, NamedNodeRef, TermRef, TripleRef};
use std::sync::LazyLock;

/// Properties that only products, their trees and the risks' references to them have.
static OF_PRODUCTS: LazyLock<Vec<NamedNode>> = LazyLock::new(|| {
    let names = "risk:model risk:hasShapes risk:globalId risk:tag risk:definitionOf risk:versionId \
        risk:material risk:massKg risk:parent risk:child risk:quantity risk:occurrenceName \
        risk:impactedProduct risk:source p21:fromInstance p21:toModel p21:toInstance";
    names.split_whitespace().map(named).collect()
});

/// Properties that risks and other objects have too.
static SHARED: LazyLock<[NamedNode; 3]> =
    LazyLock::new(|| ["risk:id", "risk:name", PERMALINK].map(named));

/// External references point to a view, and the tree is made of versions.
pub(super) const VERSION_OF_VIEW: &str = "arm:product_view_definition.defined_version";

/// `quads` gives the quads of all graphs with a predicate and, if given, an object.
pub(crate) fn load<'a>(
    quads: impl Fn(NamedNodeRef<'_>, Option<TermRef<'_>>) -> Quads<'a>,
) -> Result<Graph> {
    let mut graph = Graph::default();
    let mut copy = |predicate: NamedNodeRef<'_>, object: Option<TermRef<'_>>| -> Result<bool> {
        let mut found = false;
        for quad in quads(predicate, object) {
            let fact = graph.fact(quad?.as_ref().into());
            graph.add(fact);
            found = true;
        }
        Ok(found)
    };
    if copy(rdf::TYPE, Some(named("risk:Product").as_ref().into()))? {
        let external = named("p21:fromInstance");
        for property in OF_PRODUCTS.iter().chain(&*SHARED) {
            if copy(property.as_ref(), None)? && *property == external {
                copy(named(VERSION_OF_VIEW).as_ref(), None)?;
            }
        }
    }
    Ok(graph)
}

/// Whether adding or removing the triple can change how models are joined. `is_product` is asked
/// about its subject only if that decides.
pub(crate) fn affects_links(triple: TripleRef<'_>, is_product: impl FnOnce() -> bool) -> bool {
    let is_in = |terms: &[NamedNode]| terms.iter().any(|term| *term == triple.predicate);
    is_in(&OF_PRODUCTS) || (is_in(&*SHARED) && is_product())
}
