//! Evaluates a query here, over triples that are looked up on the server as they are needed.

use super::terms::{graph_iri, normal};
use crate::store::{Quads, evaluation_error, over_union, rows};
use crate::{Error, Result};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{Dataset, GraphNameRef, NamedNodeRef, Quad, QuadRef, Term, TermRef};
use oxigraph::sparql::{QuerySolution, SparqlEvaluator};
use rustc_hash::FxHashSet;
use spareval::{InternalQuad, QueryableDataset};
use std::cell::{OnceCell, RefCell};

/// The quads of all graphs with a subject, a predicate and an object.
pub(super) type LookUp<'a> = dyn Fn(Option<NamedNodeRef<'_>>, Option<NamedNodeRef<'_>>, Option<TermRef<'_>>) -> Quads<'a>
    + 'a;

pub(super) fn select(
    look_up: &LookUp<'_>,
    evaluator: SparqlEvaluator,
    query: spargebra::Query,
) -> Result<Vec<QuerySolution>> {
    let cache = Cache {
        look_up,
        asked: RefCell::default(),
        quads: RefCell::default(),
        failure: OnceCell::new(),
    };
    let prepared = over_union(evaluator, query).on_queryable_dataset(&cache);
    let found = prepared.execute().map_err(evaluation_error).and_then(rows);
    cache.failure.get().cloned().map_or(found, Err)
}

struct Cache<'a, 'l> {
    look_up: &'a LookUp<'l>,
    asked: RefCell<FxHashSet<[Option<Term>; 3]>>,
    quads: RefCell<Dataset>,
    /// The first error, kept here since the evaluator drops those that it meets in MINUS, EXISTS
    /// and OFFSET.
    failure: OnceCell<Error>,
}

impl Cache<'_, '_> {
    fn matching(
        &self,
        terms: [Option<&Term>; 3],
        graph: Option<Option<&Term>>,
    ) -> Result<Vec<Quad>> {
        let (Some(subject), Some(predicate), Some(named)) =
            (iri(terms[0]), iri(terms[1]), iri(graph.flatten()))
        else {
            return Ok(Vec::new());
        };
        // Fetching a whole property at once saves a request for each node. `rdf:type` has too many
        // triples for that.
        let asked = match predicate {
            Some(property) if property != rdf::TYPE => [None, terms[1], None],
            _ => terms,
        };
        if self
            .asked
            .borrow_mut()
            .insert(asked.map(|term| term.cloned()))
        {
            let found =
                (self.look_up)(asked[0].and(subject), predicate, asked[2].map(Term::as_ref));
            self.quads
                .borrow_mut()
                .extend(found.collect::<Result<Vec<_>>>()?);
        }
        let graph = graph.map(|_| named.map_or(GraphNameRef::DefaultGraph, Into::into));
        let quads = self.quads.borrow();
        let found = quads.quads_for_pattern(
            subject.map(Into::into),
            predicate,
            terms[2].map(Term::as_ref),
            graph,
        );
        Ok(found.map(QuadRef::into_owned).collect())
    }
}

/// The outer `None` is a term that is no IRI, and so matches nothing.
fn iri(term: Option<&Term>) -> Option<Option<NamedNodeRef<'_>>> {
    match term {
        Some(Term::NamedNode(iri)) => Some(Some(iri.as_ref())),
        Some(_) => None,
        None => Some(None),
    }
}

impl<'a, 'l> QueryableDataset<'a> for &'a Cache<'a, 'l> {
    type InternalTerm = Term;
    type Error = Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Term>,
        predicate: Option<&Term>,
        object: Option<&Term>,
        graph: Option<Option<&Term>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Term>>> + use<'a, 'l> {
        let internal = |quad: Quad| InternalQuad {
            subject: quad.subject.into(),
            predicate: quad.predicate.into(),
            object: quad.object,
            graph_name: (!quad.graph_name.is_default_graph())
                .then(|| graph_iri(quad.graph_name.as_ref()).into()),
        };
        // After a failure the answer is lost, so the server is asked no more.
        let found = match self.failure.get() {
            None => self.matching([subject, predicate, object], graph),
            Some(_) => Ok(Vec::new()),
        };
        let quads = found.unwrap_or_else(|error| {
            self.failure.get_or_init(|| error);
            Vec::new()
        });
        quads.into_iter().map(internal).map(Ok)
    }

    fn internalize_term(&self, term: Term) -> Result<Term> {
        Ok(normal(term.as_ref()))
    }

    fn externalize_term(&self, term: Term) -> Result<Term> {
        Ok(term)
    }
}
