//! From a permalink to the instance that it stands for today.

use super::Repository;
use crate::Result;
use crate::derive::PERMALINK;
use crate::graph::named;
use crate::query::Query;
use oxigraph::model::{NamedNode, NamedNodeRef, NamedOrBlankNode};

impl Repository {
    /// `None` if the IRI is no permalink.
    pub(crate) fn instance_at(&self, permalink: NamedNodeRef<'_>) -> Result<Option<NamedNode>> {
        let property = named(PERMALINK);
        let store = self.store();
        let mut quads = store.quads(None, Some(property.as_ref()), Some(permalink.into()), None);
        Ok(match quads.next().transpose()?.map(|quad| quad.subject) {
            Some(NamedOrBlankNode::NamedNode(instance)) => Some(instance),
            _ => None,
        })
    }

    /// The parameters of a bundled query name instances. A user's own query may mean the link.
    pub(super) fn resolve_permalinks(&self, query: &mut Query) -> Result<()> {
        if query.bundled_name().is_none() {
            return Ok(());
        }
        for (_, value) in query.parameters_mut() {
            let Ok(iri) = NamedNodeRef::new(value.trim_matches(['<', '>'])) else {
                continue;
            };
            if let Some(instance) = self.instance_at(iri)? {
                *value = instance.to_string();
            }
        }
        Ok(())
    }
}
