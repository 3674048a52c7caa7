//! The link graph, which says how the products of different models join.
//!
//! It is computed from all models at once, so it is right in any order of import. An update
//! rewrites it in its own transaction. An import or a removal cannot, so it first marks the graph
//! as stale, and a store that is opened with that mark is linked again.

use super::Repository;
use crate::graph::named;
use crate::mapping::Base;
use crate::product::{self, Problem, Products};
use crate::store::Edit;
use crate::{Result, Warnings};
use oxigraph::model::{Literal, NamedNodeRef, Term, Triple};
use rustc_hash::FxHashSet;

pub(super) const LINKS: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:links");

fn stale_mark() -> Triple {
    Triple::new(LINKS, named("risk:stale"), Literal::from(true))
}

impl Repository {
    /// Runs a write that adds, replaces or removes a whole model, and then links the models anew.
    /// `most_models` is the greater of their numbers before and after it. If `more_follow`, the
    /// last of the writes links the models.
    pub(super) fn with_links_renewed<T>(
        &self,
        most_models: usize,
        more_follow: bool,
        write: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let mut stored = self.store.quads(None, None, None, Some(LINKS.into()));
        if most_models < 2 && stored.next().is_none() {
            return write();
        }
        drop(stored);
        self.store.edit(&mut |edit| {
            edit.insert(stale_mark().as_ref().in_graph(LINKS));
            Ok(())
        })?;
        let written = write();
        if more_follow && written.is_ok() {
            return written;
        }
        let linked = self.link_products();
        let written = written?;
        linked.map(|()| written)
    }

    /// Computes the link graph. The caller has the turn to write.
    pub(super) fn link_products(&self) -> Result<()> {
        let graph =
            product::load(|property, object| self.store.quads(None, Some(property), object, None))?;
        let links = Products::read(&graph).links();
        self.store.edit(&mut |edit| store_links(edit, &links))
    }

    /// Whether a write was cut off before the models were linked again.
    pub(super) fn links_are_stale(&self) -> Result<bool> {
        let mark = stale_mark();
        let mut marks = self.store.quads(
            Some(LINKS.into()),
            Some(mark.predicate.as_ref()),
            None,
            Some(LINKS.into()),
        );
        Ok(marks.next().transpose()?.is_some())
    }

    /// Adds what is recorded of these kinds of problems.
    pub(super) fn warn_of(&self, problems: &[Problem], warnings: &mut Warnings) -> Result<()> {
        for Problem { property, topic } in problems {
            let mut messages = Vec::new();
            for quad in self
                .store
                .quads(None, Some(named(property).as_ref()), None, None)
            {
                if let Term::Literal(message) = quad?.object {
                    messages.push(message.value().to_owned());
                }
            }
            messages.sort();
            messages.dedup();
            for message in messages {
                warnings.add(topic, || message);
            }
        }
        Ok(())
    }
}

/// Computes the link graph within a transaction that has changed products.
pub(super) fn relink(edit: &mut dyn Edit, warnings: &mut Warnings) -> Result<()> {
    let graph = product::load(|property, object| edit.quads(None, Some(property), object, None))?;
    let products = Products::read(&graph);
    warnings.append(products.problems());
    store_links(edit, &products.links())
}

/// Whether any of the triples that a transaction added or removed can change the link graph.
pub(super) fn is_affected<'a>(
    edit: &dyn Edit,
    base: &Base,
    mut changed: impl Iterator<Item = &'a Triple>,
) -> Result<bool> {
    let graphs = edit.graphs()?;
    let models = graphs
        .iter()
        .filter_map(|it| base.model_named_by(it.as_str()));
    // Ids and names only join one model to another.
    let has_joins = models.count() > 1 || graphs.iter().any(|graph| *graph == LINKS);
    let model = named("risk:model");
    Ok(changed.any(|triple| {
        product::affects_links(triple.as_ref(), || {
            let mut models = edit.quads(
                Some(triple.subject.as_ref()),
                Some(model.as_ref()),
                None,
                None,
            );
            has_joins && models.next().is_some()
        })
    }))
}

/// Writes the difference. The graph exists only while it has triples.
fn store_links(edit: &mut dyn Edit, links: &[Triple]) -> Result<()> {
    let stored = edit.quads(None, None, None, Some(LINKS.into()));
    let stored: Vec<Triple> = stored
        .map(|quad| quad.map(Triple::from))
        .collect::<Result<_>>()?;
    if links.is_empty() && !stored.is_empty() {
        return edit.drop_graph(&LINKS.into_owned().into());
    }
    let mut missing: FxHashSet<&Triple> = links.iter().collect();
    for triple in stored
        .iter()
        .filter(|triple| !missing.remove(triple))
        .collect::<Vec<_>>()
    {
        edit.remove(triple.as_ref().in_graph(LINKS));
    }
    for triple in missing {
        edit.insert(triple.as_ref().in_graph(LINKS));
    }
    Ok(())
}
