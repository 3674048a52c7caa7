//! A store on a SPARQL server, which is right or fails.
//!
//! Servers cut answers short, round numbers, misread queries and confuse values. So reads are
//! counted (`select`), a server gets only the queries whose probes it passes (`probes`, `query`),
//! and what is written is read back (`switch`, `values`).

mod authentication;
mod catalogue;
mod client;
mod doubles;
mod edit;
mod journal;
mod local;
mod local_plan;
mod needs;
mod operations;
mod probes;
mod query;
mod read;
mod request;
mod response;
mod schemas;
mod select;
mod settings;
mod stored;
mod switch;
mod terms;
mod upload;
mod values;
mod verify;
mod watch;

use super::{Access, Backend, Changes, Edit, Feed, Quads};
use crate::Result;
use crate::mapping::{Base, TripleSink};
use crate::schemas::KeptSchema;
use catalogue::{Catalogue, REVISION, STORE, listing};
use client::{Client, Resend};
use oxigraph::model::{GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use read::View;
use select::{RowCheck, Selector};
use settings::Settings;
use std::sync::{Arc, OnceLock};
use upload::Listing;
use watch::Watch;

/// How often a read is begun, when models are replaced under it.
const READINGS: usize = 4;

pub(super) struct Remote {
    selector: Selector,
    base: Base,
    is_writable: bool,
    watch: Watch,
    confuses_values: OnceLock<bool>,
}

impl Remote {
    pub fn open(address: &str, access: Access, base: Option<&Base>) -> Result<Self> {
        let selector = Selector::new(Client::new(Settings::new(address)?)?);
        let base =
            Catalogue::open(&selector, access, base).map_err(|error| error.in_file(address))?;
        Ok(Self {
            selector,
            base,
            is_writable: access != Access::Read,
            watch: Watch::default(),
            confuses_values: OnceLock::new(),
        })
    }

    fn writable(&self) -> Result<&Client> {
        if self.is_writable {
            Ok(&self.selector.client)
        } else {
            Err(super::read_only())
        }
    }

    fn catalogue(&self) -> Result<Arc<Catalogue>> {
        self.watch.catalogue(&self.selector, &self.base)
    }

    /// Reads again if a graph has changed places with its backup meanwhile.
    fn read<T>(&self, work: impl Fn(View<'_>) -> Result<T>) -> Result<T> {
        for _ in 0..READINGS {
            let catalogue = self.catalogue()?;
            let found = work(View {
                selector: &self.selector,
                catalogue: &catalogue,
            });
            match self.catalogue() {
                Ok(now) if now.switch != catalogue.switch => {}
                checked => return found.and_then(|found| checked.map(|_| found)),
            }
        }
        let error = (self.selector.client).fault("models were replaced while they were being read");
        Err(error.with_hint("try again when the imports have finished"))
    }

    /// The number of quads in a graph, or in all.
    fn count_in(&self, graph: Option<GraphNameRef<'_>>) -> Result<u64> {
        self.read(|view| read::count(view.selector, &view.places(&view.graphs(graph))))
    }

    /// Sends operations that must not run twice, since a late copy could undo later writes.
    fn write_once(&self, mut operations: Vec<String>) -> Result<()> {
        let revision = catalogue::new_mark();
        let text = revision.to_string();
        operations.extend(catalogue::renewing(REVISION, revision));
        let sent = self.writable()?.update(&operations, Resend::IfNotRun);
        self.watch.expire();
        match sent {
            Err(failure) if failure.is_uncertain() => {
                let revisions = catalogue::values(&self.selector, STORE, REVISION);
                let hint = "the server may still make the change; look before you repeat it";
                match revisions.is_ok_and(|revisions| revisions.contains(&text)) {
                    true => Ok(()),
                    false => Err(failure.error.with_hint(hint)),
                }
            }
            sent => Ok(sent?),
        }
    }
}

impl Backend for Remote {
    fn base(&self) -> &Base {
        &self.base
    }

    fn is_remote(&self) -> bool {
        true
    }

    fn changes(&self) -> Changes {
        // A server that cannot be reached fails the read that follows.
        let _ = self.catalogue();
        self.watch.changes()
    }

    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'static> {
        let terms = [subject.map(Into::into), predicate.map(Into::into), object];
        let row_check = if terms == [None; 3] {
            RowCheck::Counted
        } else {
            RowCheck::IfSuspect
        };
        read::as_quads(self.read(|view| view.matching(&view.graphs(graph), terms, row_check)))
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
        self.read(|view| query::run(view, evaluator.clone(), query.clone(), RowCheck::IfSuspect))
    }

    fn graphs(&self) -> Result<Vec<NamedNode>> {
        Ok(self.catalogue()?.graphs.iter().cloned().collect())
    }

    fn count(&self, graph: GraphNameRef<'_>) -> Result<u64> {
        self.count_in(Some(graph))
    }

    fn may_repeat_triples(&self) -> bool {
        true
    }

    fn replace(&self, graphs: &[NamedNode], feed: &mut Feed<'_>) -> Result<()> {
        let listing = Listing {
            added: graphs.to_vec(),
            removed: Vec::new(),
        };
        self.upload(graphs, &listing, feed)
    }

    fn remove(&self, graphs: &[NamedNode]) -> Result<()> {
        self.writable()?;
        self.settle(graphs, &graphs.iter().cloned().collect())?;
        self.write_once([listing("DELETE", graphs), operations::dropping(graphs)].concat())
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
