//! The mark by which a derived graph says which version of the program derived it.

use crate::mapping::ModelIri;
use crate::mapping::vocabulary::DERIVED_BY;
use oxigraph::model::{Literal, Triple};

/// `build.rs` fingerprints the rules and the code, so no change to them can go unmarked.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("STEPRDF_DERIVATION"));

/// The mark of this program. Plain RDF, from which nothing is derived, gets none.
pub(crate) fn mark(model: &ModelIri) -> Triple {
    Triple::new(model.derived_graph(), DERIVED_BY, Literal::from(VERSION))
}
