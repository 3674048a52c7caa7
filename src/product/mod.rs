//! Product trees, quantities and properties, and the match of the part that a risk names.
//!
//! Say a register names the part `Pawl`, and a CAD file has a winch with two of `WN-120 Pawl`.
//!
//! 1. Each model is derived alone. [`extract`] and `queries/shortcuts/products.ru` give its
//!    products, one *definition* for each version, and the usages between definitions. The
//!    register's `Pawl` has no definition, so it is only a reference.
//! 2. [`Products::read`] takes those triples from all models and joins them: [`identity`] merges
//!    what several models define alike, and [`matching`] finds `WN-120` for the reference.
//! 3. [`Products::links`] states the outcome as triples, such as `Pawl risk:resolvesTo WN-120`.
//!    The repository stores them, so that SPARQL sees the same products as the pages do.

pub(crate) mod extract;
mod identity;
mod links;
mod load;
mod matching;
mod merge;
mod model;
pub(crate) mod names;
mod read;
mod references;
mod totals;
mod tree;

pub(crate) use links::{CONFLICTS, CYCLES, Problem, UNMATCHED};
pub(crate) use load::{affects_links, load};
pub(crate) use matching::{Match, Matcher};
pub(crate) use model::{Component, Definition, Product, Products};
pub(crate) use read::properties;
pub(crate) use totals::Totals;
