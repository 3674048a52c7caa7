//! A store on any SPARQL 1.1 server.

mod catalogue;
mod client;
mod edit;
mod local;
mod query;
mod quirks;
mod read;
mod select;
mod settings;
mod terms;
mod upload;

use super::{Access, Backend, Edit, Feed, Quads};
use crate::Result;
use crate::mapping::{Base, TripleSink};
use crate::schemas::KeptSchema;
use catalogue::{Catalogue, listing};
use client::Client;
use oxigraph::model::{GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use select::{RowCheck, Select, Selector};
use settings::Settings;
use std::collections::BTreeSet;
use std::sync::{PoisonError, RwLock};
use terms::{DEFAULT_GRAPH, graph_iri};
use upload::{dropping, staging};

pub(super) struct Remote {
    selector: Selector,
    base: Base,
    is_writable: bool,
    /// The store's graphs when it was opened, with our own changes since.
    graphs: RwLock<BTreeSet<NamedNode>>,
}

impl Remote {
    pub fn open(address: &str, access: Access, base: Option<&Base>) -> Result<Self> {
        let selector = Selector::new(Client::new(Settings::new(address)?)?);
        let (base, graphs) =
            Catalogue::open(&selector, access, base).map_err(|error| error.in_file(address))?;
        Ok(Self {
            selector,
            base,
            is_writable: access != Access::Read,
            graphs: RwLock::new(graphs),
        })
    }

    fn writable(&self) -> Result<&Client> {
        if self.is_writable {
            Ok(&self.selector.client)
        } else {
            Err(super::read_only())
        }
    }

    /// The graphs that queries see. Never empty, since a query without a dataset would see all of
    /// the server's graphs.
    fn visible_graphs(&self) -> Vec<NamedNode> {
        let named = self.graphs.read().unwrap_or_else(PoisonError::into_inner);
        named
            .iter()
            .cloned()
            .chain([DEFAULT_GRAPH.into_owned()])
            .collect()
    }

    fn note<'a>(
        &self,
        dropped: impl IntoIterator<Item = &'a NamedNode>,
        created: impl IntoIterator<Item = &'a NamedNode>,
    ) {
        let mut graphs = self.graphs.write().unwrap_or_else(PoisonError::into_inner);
        for graph in dropped {
            graphs.remove(graph);
        }
        graphs.extend(created.into_iter().cloned());
    }
}

impl Backend for Remote {
    fn base(&self) -> &Base {
        &self.base
    }

    fn is_remote(&self) -> bool {
        true
    }

    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'static> {
        let graphs = graph.map_or_else(|| self.visible_graphs(), |graph| vec![graph_iri(graph)]);
        let terms = [subject.map(Into::into), predicate.map(Into::into), object];
        let row_check = if terms == [None; 3] {
            RowCheck::Counted
        } else {
            RowCheck::IfSuspect
        };
        read::as_quads(read::matching(&self.selector, &graphs, terms, row_check))
    }

    fn scan(&self, graph: GraphNameRef<'_>, sink: &mut dyn TripleSink) -> Result<()> {
        self.quads(None, None, None, Some(graph))
            .try_for_each(|quad| sink.triple(quad?.as_ref().into()))
    }

    fn query(
        &self,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<QueryResults<'static>> {
        query::run(
            &self.selector,
            &self.visible_graphs(),
            evaluator,
            query,
            RowCheck::IfSuspect,
        )
    }

    fn graphs(&self) -> Result<Vec<NamedNode>> {
        Ok(self
            .graphs
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .cloned()
            .collect())
    }

    fn count(&self, graph: GraphNameRef<'_>) -> Result<u64> {
        let graphs = [graph_iri(graph)];
        let pattern = read::quad_pattern(&graphs, &[None, None, None]).unwrap_or_default();
        self.selector.count(&Select {
            pattern: &pattern,
            dataset: &read::dataset_of(&graphs),
            base: None,
        })
    }

    fn may_repeat_triples(&self) -> bool {
        true
    }

    fn replace(&self, graphs: &[NamedNode], feed: &mut Feed<'_>) -> Result<()> {
        self.upload(graphs, true, feed)?;
        self.note([], graphs);
        Ok(())
    }

    fn remove(&self, graphs: &[NamedNode]) -> Result<()> {
        let staged: Vec<_> = graphs.iter().map(staging).collect();
        self.writable()?.update(
            &[
                listing("DELETE", graphs),
                dropping(graphs),
                dropping(&staged),
            ]
            .concat(),
        )?;
        self.note(graphs, []);
        Ok(())
    }

    fn edit(&self, work: &mut dyn FnMut(&mut dyn Edit) -> Result<()>) -> Result<()> {
        let mut edit = edit::PendingEdit::new(self);
        work(&mut edit)?;
        edit.commit()
    }

    fn kept_schemas(&self) -> Result<Vec<KeptSchema>> {
        self.read_schemas()
    }

    fn keep_schema(&self, schema: &KeptSchema) -> Result<()> {
        self.write_schema(schema)
    }
}
