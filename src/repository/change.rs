//! A transaction on source graphs, which ends by bringing their derived graphs up to date.

use super::links::{self, LINKS};
use super::sharing::warn_of_shared_instances;
use crate::derive::version::mark;
use crate::derive::{self, Deriver, Patch, Refresh};
use crate::mapping::{Base, ModelIri, SinkFn};
use crate::schemas::Schemas;
use crate::store::Edit;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::{
    GraphName, GraphNameRef, NamedNodeRef, NamedOrBlankNodeRef, Quad, TermRef, Triple, TripleRef,
};
use std::collections::BTreeMap;

pub(super) struct Change<'a> {
    pub edit: &'a mut dyn Edit,
    pub base: &'a Base,
    /// What was added to or removed from each model.
    changed: BTreeMap<ModelIri, Vec<Triple>>,
    /// Whether the products of the models have to be joined again.
    relinks: bool,
}

impl<'a> Change<'a> {
    pub fn new(edit: &'a mut dyn Edit, base: &'a Base) -> Self {
        Self {
            edit,
            base,
            changed: BTreeMap::new(),
            relinks: false,
        }
    }

    /// The model whose own graph this is.
    pub fn model_named_by(&self, graph: GraphNameRef<'_>) -> Option<ModelIri> {
        match graph {
            GraphNameRef::NamedNode(graph) => self.base.model_named_by(graph.as_str()),
            _ => None,
        }
    }

    pub fn is_derived(&self, graph: GraphNameRef<'_>) -> bool {
        matches!(graph, GraphNameRef::NamedNode(graph) if graph == LINKS || self.base.model_deriving(graph.as_str()).is_some())
    }

    pub fn ensure_writable(&self, graph: GraphNameRef<'_>) -> Result<()> {
        if self.is_derived(graph) {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("the graph {graph} is computed from its model and cannot be written"),
            )
            .with_hint("change the model's own graph, and this one follows"));
        }
        Ok(())
    }

    pub fn insert(&mut self, quad: Quad) -> Result<()> {
        self.ensure_writable(quad.graph_name.as_ref())?;
        self.edit.insert(quad.as_ref());
        self.note(quad);
        Ok(())
    }

    pub fn remove(&mut self, quad: Quad) {
        self.edit.remove(quad.as_ref());
        self.note(quad);
    }

    fn note(&mut self, quad: Quad) {
        if let Some(model) = self.model_named_by(quad.graph_name.as_ref()) {
            self.changed.entry(model).or_default().push(quad.into());
        }
    }

    /// Removes a graph, and its derived graph if it is a model's.
    pub fn drop_graph(&mut self, graph: &GraphName) -> Result<()> {
        self.ensure_writable(graph.as_ref())?;
        if let Some(model) = self.model_named_by(graph.as_ref()) {
            self.changed.remove(&model);
            self.relinks = true;
            self.edit.drop_graph(&model.derived_graph().into())?;
        }
        self.edit.drop_graph(graph)
    }

    pub fn finish(mut self, schemas: &Schemas, warnings: &mut Warnings) -> Result<()> {
        for (model, changed) in std::mem::take(&mut self.changed) {
            let (removed, added) =
                match derive::refresh(&model, schemas, &changed, &mut |g, s, p, o| {
                    self.triples(g, s, p, o)
                })? {
                    Refresh::Patch(Patch { removed, added }) => (removed, added),
                    Refresh::Whole => self.derive_whole(&model, schemas, warnings)?,
                };
            self.patch(&model, &removed, &added);
            if !added.is_empty() {
                // The update may have made the first STEP data of its model.
                self.patch(&model, &[], &[mark(&model)]);
            }
            let derived = removed.iter().chain(&added);
            warn_of_shared_instances(self.edit, &model, &changed, derived, warnings)?;
            self.relinks |= links::is_affected(
                self.edit,
                self.base,
                changed.iter().chain(&removed).chain(&added),
            )?;
        }
        if self.relinks {
            links::relink(self.edit, warnings)?;
        }
        Ok(())
    }

    /// Derives a model whose own graph has not changed, after the program has.
    pub fn derive_again(mut self, model: &ModelIri, schemas: &Schemas) -> Result<()> {
        let (removed, added) = self.derive_whole(model, schemas, &mut Warnings::default())?;
        self.patch(model, &removed, &added);
        Ok(())
    }

    fn patch(&mut self, model: &ModelIri, removed: &[Triple], added: &[Triple]) {
        let graph = model.derived_graph();
        for triple in removed {
            self.edit.remove(triple.as_ref().in_graph(&graph));
        }
        for triple in added {
            self.edit.insert(triple.as_ref().in_graph(&graph));
        }
    }

    fn triples(
        &self,
        graph: NamedNodeRef<'_>,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
    ) -> Result<Vec<Triple>> {
        self.edit
            .quads(subject, predicate, object, Some(graph.into()))
            .map(|quad| quad.map(Triple::from))
            .collect()
    }

    /// The triples to remove from the derived graph, and those to add after that.
    fn derive_whole(
        &self,
        model: &ModelIri,
        schemas: &Schemas,
        warnings: &mut Warnings,
    ) -> Result<(Vec<Triple>, Vec<Triple>)> {
        let mut deriver = Deriver::new(model, schemas);
        self.edit.scan(model.graph().into(), &mut deriver)?;
        let (mut fresh, mut stale) = (deriver.finish(warnings)?.into_remainder(), Vec::new());
        let mut compare = SinkFn(|triple: TripleRef<'_>| {
            stale.extend((!fresh.take(triple)).then(|| triple.into_owned()));
            Ok(())
        });
        self.edit
            .scan((&model.derived_graph()).into(), &mut compare)?;
        Ok((stale, fresh.triples().map(Triple::from).collect()))
    }
}
