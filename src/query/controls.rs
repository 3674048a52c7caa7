//! The limits and the extensions under which a query runs.

use super::network::AllowedHost;
use crate::Result;
use oxigraph::model::{NamedNode, Term};
use oxigraph::sparql::CancellationToken;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

/// What a front end decides for every query that it runs.
#[derive(Clone, Default)]
pub(crate) struct Controls {
    pub cancellation: CancellationToken,
    /// The hosts that SERVICE and LOAD may call.
    pub allowed_hosts: Vec<AllowedHost>,
    /// SPARQL functions that a higher layer supplies.
    pub functions: Vec<(NamedNode, Arc<CustomFunction>)>,
}

// Callers may hold a `Query` across `catch_unwind`. Its functions only read the store, so a panic
// leaves nothing half changed.
impl UnwindSafe for Controls {}
impl RefUnwindSafe for Controls {}

/// `None` leaves the result unbound. An error ends the query.
type CustomFunction = dyn Fn(&[Term]) -> Result<Option<Term>> + Send + Sync;
