//! Evaluates a query here, over triples that are looked up on the server as they are needed.

use super::terms::{DEFAULT_GRAPH, graph_iri, normal};
use crate::store::{Quads, evaluation_error, memory, over_union};
use crate::{Error, Result};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{
    Dataset, GraphNameRef, NamedNode, NamedNodeRef, Quad, QuadRef, Term, TermRef,
};
use oxigraph::sparql::{QueryResults, QuerySolution, SparqlEvaluator};
use rustc_hash::{FxHashMap, FxHashSet};
use spareval::{InternalQuad, QueryableDataset};
use std::cell::{OnceCell, RefCell};

/// After this many look-ups of single nodes, the rest of a property is fetched in one.
const SINGLE_LOOK_UPS: usize = 4;
/// The same for `rdf:type`, which has far more triples.
const SINGLE_LOOK_UPS_OF_TYPES: usize = 100;

/// The quads of all graphs with a subject, a predicate and an object.
pub(super) type LookUp<'a> = dyn Fn(Option<NamedNodeRef<'_>>, Option<NamedNodeRef<'_>>, Option<TermRef<'_>>) -> Quads<'a>
    + 'a;

pub(super) fn select(
    look_up: &LookUp<'_>,
    graphs: &[NamedNode],
    evaluator: SparqlEvaluator,
    query: spargebra::Query,
) -> Result<Vec<QuerySolution>> {
    let cache = Cache {
        look_up,
        graphs,
        asked: RefCell::default(),
        counts: RefCell::default(),
        quads: RefCell::default(),
        failure: OnceCell::new(),
    };
    let prepared = over_union(evaluator, query).on_queryable_dataset(&cache);
    let found = prepared
        .execute()
        .map_err(evaluation_error)
        .and_then(held_rows);
    cache.failure.get().cloned().map_or(found, Err)
}

fn held_rows(results: QueryResults<'_>) -> Result<Vec<QuerySolution>> {
    let QueryResults::Solutions(rows) = results else {
        return crate::store::rows(results);
    };
    rows.map(|row| memory::check().and(row.map_err(evaluation_error)))
        .collect()
}

struct Cache<'a, 'l> {
    look_up: &'a LookUp<'l>,
    graphs: &'a [NamedNode],
    /// How often each property has been looked up.
    counts: RefCell<FxHashMap<Option<Term>, usize>>,
    asked: RefCell<FxHashSet<[Option<Term>; 3]>>,
    quads: RefCell<Dataset>,
    /// The first error, kept here since the evaluator drops those that it meets in MINUS, EXISTS
    /// and OFFSET.
    failure: OnceCell<Error>,
}

impl Cache<'_, '_> {
    fn fetch(
        &self,
        terms: [Option<&Term>; 3],
        subject: Option<NamedNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
    ) -> Result<()> {
        let [s, p, o] = terms;
        let key = |terms: [Option<&Term>; 3]| terms.map(Option::<&Term>::cloned);
        let covering = [
            [None, p, None],
            [None; 3],
            [s, p, None],
            [None, p, o],
            terms,
        ];
        if (covering.into_iter()).any(|wider| self.asked.borrow().contains(&key(wider))) {
            return Ok(());
        }
        let mut counts = self.counts.borrow_mut();
        let count = counts.entry(p.cloned()).or_default();
        *count += 1;
        let asked = match predicate {
            Some(rdf::TYPE) if *count > SINGLE_LOOK_UPS_OF_TYPES => [None, p, None],
            Some(rdf::TYPE) if s.is_some() && o.is_some() && *count > SINGLE_LOOK_UPS => {
                [None, p, o]
            }
            Some(rdf::TYPE) | None => terms,
            Some(_) if *count > SINGLE_LOOK_UPS => [None, p, None],
            Some(_) => terms,
        };
        // Nearly every node has a type, so with the types known no more need be asked for singly.
        if p.is_none() && *count == SINGLE_LOOK_UPS_OF_TYPES {
            self.add((self.look_up)(None, Some(rdf::TYPE), None))?;
        }
        self.asked.borrow_mut().insert(key(asked));
        let object = asked[2].map(Term::as_ref);
        self.add((self.look_up)(asked[0].and(subject), predicate, object))
    }

    fn add(&self, found: Quads<'_>) -> Result<()> {
        for quad in found {
            memory::check()?;
            self.quads.borrow_mut().insert(&quad?);
        }
        Ok(())
    }

    /// The quads that match, of those known so far unless `fetches`.
    fn matching(
        &self,
        terms: [Option<&Term>; 3],
        graph: Option<Option<&Term>>,
        fetches: bool,
    ) -> Vec<Quad> {
        let (Some(subject), Some(predicate), Some(named)) =
            (iri(terms[0]), iri(terms[1]), iri(graph.flatten()))
        else {
            return Vec::new();
        };
        // After a failure the answer is lost, so the server is asked no more.
        if self.failure.get().is_some() {
            return Vec::new();
        }
        if fetches && let Err(error) = self.fetch(terms, subject, predicate) {
            self.failure.get_or_init(|| error);
            return Vec::new();
        }
        let graph = graph.map(|_| named.map_or(GraphNameRef::DefaultGraph, Into::into));
        let quads = self.quads.borrow();
        let found = quads.quads_for_pattern(
            subject.map(Into::into),
            predicate,
            terms[2].map(Term::as_ref),
            graph,
        );
        found.map(QuadRef::into_owned).collect()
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
        let (cache, terms) = (*self, [subject, predicate, object]);
        // A path asks for all about a node only to see that it exists. So what is known comes first,
        // and the server is asked only if more is wanted.
        let known = cache.matching(terms, graph, predicate.is_some());
        let wanted = predicate.is_none().then(|| {
            let given: FxHashSet<Quad> = known.iter().cloned().collect();
            let graph = graph.map(Option::<&Term>::cloned);
            (terms.map(Option::<&Term>::cloned), graph, given)
        });
        let rest = wanted.into_iter().flat_map(move |(terms, graph, given)| {
            let terms = terms.each_ref().map(Option::as_ref);
            let all = cache.matching(terms, graph.as_ref().map(Option::as_ref), true);
            all.into_iter().filter(move |quad| !given.contains(quad))
        });
        known.into_iter().chain(rest).map(internal).map(Ok)
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Term>> + use<'a, 'l> {
        let named = self.graphs.iter().filter(|graph| **graph != DEFAULT_GRAPH);
        named.map(|graph| Ok(graph.clone().into()))
    }

    fn contains_internal_graph_name(&self, name: &Term) -> Result<bool> {
        Ok(matches!(name, Term::NamedNode(name) if self.graphs.contains(name)))
    }

    fn internalize_term(&self, term: Term) -> Result<Term> {
        Ok(normal(term.as_ref()))
    }

    fn externalize_term(&self, term: Term) -> Result<Term> {
        Ok(term)
    }
}
