//! SPARQL Update, in one transaction with the derived graphs.

use super::change::Change;
use super::placement::{place, vocabulary_term};
use super::template::{FreshNodes, as_template, fill};
use super::{Repository, no_graph};
use crate::derive::CausalOrder;
use crate::mapping::vocabulary::{ARM, MIM, RISK, p21};
use crate::query::{PreparedUpdate, Query, Step};
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::{GraphName, NamedNode, Quad, Term};
use rustc_hash::FxHashSet;
use spargebra::GraphUpdateOperation as Operation;
use spargebra::algebra::GraphTarget;
use spargebra::term;

impl Repository {
    /// Runs an update as a whole or not at all, and refreshes the derived graphs.
    ///
    /// Where it names no graph, it deletes from every model, and inserts into the model that the
    /// subject is in or is linked with.
    pub fn update(&self, update: &Query) -> Result<Warnings> {
        self.write(|| {
            let mut prepared = self.engine().prepare_update(&self.store, update)?;
            let mut warnings = std::mem::take(&mut prepared.warnings);
            self.store.edit(&mut |edit| {
                let mut run = Run {
                    change: Change::new(edit, self.base()),
                    update: &prepared,
                    warnings: &mut warnings,
                };
                for step in prepared.steps.iter().cloned() {
                    match step {
                        Step::Copy {
                            from,
                            to,
                            needs_source,
                        } => run.copy(&graph_name(from), &graph_name(to), needs_source)?,
                        Step::Other(operation) => run.operation(operation)?,
                    }
                    prepared.ensure_not_cancelled()?;
                }
                run.change.finish(&self.schemas(), run.warnings)
            })?;
            Ok(warnings)
        })
    }
}

struct Run<'a, 'w> {
    change: Change<'a>,
    update: &'w PreparedUpdate,
    warnings: &'w mut Warnings,
}

impl Run<'_, '_> {
    fn operation(&mut self, operation: Operation) -> Result<()> {
        match operation {
            Operation::InsertData { data } => {
                let mut fresh = FreshNodes::default();
                let renew = |quad: term::Quad| {
                    let subject = fresh.term(quad.subject.into()).try_into().ok()?;
                    Some(Quad {
                        subject,
                        predicate: quad.predicate,
                        object: fresh.term(quad.object),
                        graph_name: graph_name(quad.graph_name),
                    })
                };
                self.insert(place(
                    data.into_iter().filter_map(renew).collect(),
                    &self.change,
                )?)
            }
            Operation::DeleteData { data } => {
                let quad = |quad: term::GroundQuad| {
                    Quad::new(
                        quad.subject,
                        quad.predicate,
                        quad.object,
                        graph_name(quad.graph_name),
                    )
                };
                self.delete(data.into_iter().map(quad).collect())
            }
            Operation::DeleteInsert {
                delete,
                insert,
                using,
                pattern,
            } => {
                let rows = self.update.select(self.change.edit, using, pattern)?;
                // Among several operations, one that clears the way often matches nothing.
                if rows.is_empty() && self.update.steps.len() == 1 {
                    self.warnings.add("updates", || {
                        "nothing matches the update's WHERE clause, so nothing changed; try it as a query".to_owned()
                    });
                }
                // Placed first, since the deletions may remove all that tells where a node is.
                let inserted = place(fill(&insert, &rows), &self.change)?;
                self.delete(fill(
                    &delete.into_iter().map(as_template).collect::<Vec<_>>(),
                    &rows,
                ))?;
                self.insert(inserted)
            }
            Operation::Create { silent, graph } => self.create(&graph, silent),
            Operation::Clear { silent, graph } => {
                for graph in self.drop_graphs(graph, silent)? {
                    self.change.edit.create_graph(graph.as_ref());
                }
                Ok(())
            }
            Operation::Drop { silent, graph } => self.drop_graphs(graph, silent).map(drop),
            Operation::Load { .. } => Err(Error::new(
                ErrorKind::Query,
                "LOAD was not resolved before the update began",
            )),
        }
    }

    fn copy(&mut self, from: &GraphName, to: &GraphName, needs_source: bool) -> Result<()> {
        match (from, to) {
            (GraphName::NamedNode(from), _) if !self.change.edit.graphs()?.contains(from) => {
                return if needs_source {
                    Err(no_graph(from))
                } else {
                    Ok(())
                };
            }
            (_, GraphName::NamedNode(to)) => self.create(to, true)?,
            _ => {}
        }
        let quads = self
            .change
            .edit
            .quads(None, None, None, Some(from.into()))
            .collect::<Result<Vec<_>>>()?;
        quads.into_iter().try_for_each(|quad| {
            self.change.insert(Quad {
                graph_name: to.clone(),
                ..quad
            })
        })
    }

    fn insert(&mut self, quads: Vec<Quad>) -> Result<()> {
        let mut checked = FxHashSet::default();
        for quad in &quads {
            let term = vocabulary_term(quad);
            let is_of_a_view = term.starts_with(ARM)
                || (term.starts_with(RISK) && CausalOrder::of(quad.as_ref().into()).is_none());
            if is_of_a_view && checked.insert((&quad.graph_name, term)) {
                self.ensure_not_derived(term, &quad.graph_name)?;
            }
        }
        quads
            .into_iter()
            .try_for_each(|quad| self.change.insert(quad))
    }

    /// Such a triple would show in queries and be missing from exports.
    fn ensure_not_derived(&self, term: &str, graph: &GraphName) -> Result<()> {
        let mut namespaces =
            self.change
                .edit
                .quads(None, Some(p21::NAMESPACE), None, Some(graph.into()));
        let prefix = match namespaces.next().transpose()?.map(|quad| quad.object) {
            Some(Term::Literal(namespace)) if namespace.value() == MIM => "mim:",
            Some(Term::Literal(namespace))
                if namespace.value() == ARM && !term.starts_with(ARM) =>
            {
                "arm:"
            }
            _ => return Ok(()),
        };
        Err(Error::new(
            ErrorKind::Usage,
            format!("<{term}> is derived in the model {graph}, and cannot be written"),
        )
        .with_hint(format!(
            "change the {prefix} triples that it is derived from"
        )))
    }

    fn delete(&mut self, quads: Vec<Quad>) -> Result<()> {
        let mut stored = Vec::new();
        for quad in quads {
            if !quad.graph_name.is_default_graph() {
                stored.push(quad);
                continue;
            }
            let Quad {
                subject,
                predicate,
                object,
                ..
            } = &quad;
            for found in self.change.edit.quads(
                Some(subject.into()),
                Some(predicate.into()),
                Some(object.into()),
                None,
            ) {
                stored.push(found?);
            }
        }
        let (derived, own): (Vec<_>, Vec<_>) = stored
            .into_iter()
            .partition(|quad| self.change.is_derived(quad.graph_name.as_ref()));
        // Deleting all about a node meets its derived triples too, and they go with their source.
        let subjects: FxHashSet<_> = own.iter().map(|quad| &quad.subject).collect();
        for quad in derived
            .iter()
            .filter(|quad| !subjects.contains(&quad.subject))
        {
            self.warnings.add("derived triples", || {
                format!(
                    "{} of {} is derived, and stays until what it is derived from changes",
                    quad.predicate, quad.subject
                )
            });
        }
        own.into_iter().for_each(|quad| self.change.remove(quad));
        Ok(())
    }

    fn create(&mut self, graph: &NamedNode, silent: bool) -> Result<()> {
        self.change.ensure_writable(graph.into())?;
        if !silent && self.change.edit.graphs()?.contains(graph) {
            return Err(Error::new(
                ErrorKind::Conflict,
                format!("the graph {graph} exists already"),
            ));
        }
        self.change.edit.create_graph(graph.as_ref());
        Ok(())
    }

    /// Gives the named graphs that it dropped.
    fn drop_graphs(&mut self, target: GraphTarget, silent: bool) -> Result<Vec<NamedNode>> {
        let mut graphs = self.change.edit.graphs()?;
        match &target {
            GraphTarget::NamedNode(named) if !silent && !graphs.contains(named) => {
                return Err(no_graph(named));
            }
            GraphTarget::NamedNode(named) => graphs.retain(|graph| graph == named),
            GraphTarget::DefaultGraph => graphs.clear(),
            GraphTarget::NamedGraphs | GraphTarget::AllGraphs => {
                graphs.retain(|graph| !self.change.is_derived(graph.into()));
            }
        }
        if matches!(target, GraphTarget::DefaultGraph | GraphTarget::AllGraphs) {
            self.change.drop_graph(&GraphName::DefaultGraph)?;
        }
        graphs
            .iter()
            .try_for_each(|graph| self.change.drop_graph(&graph.clone().into()))?;
        Ok(graphs)
    }
}

fn graph_name(name: term::GraphName) -> GraphName {
    match name {
        term::GraphName::NamedNode(graph) => graph.into(),
        term::GraphName::DefaultGraph => GraphName::DefaultGraph,
    }
}
