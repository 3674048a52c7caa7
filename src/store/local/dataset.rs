//! The adapter through which oxigraph's evaluator reads a view.

use super::found::Found;
use super::loose::{Pattern, ValueQuads};
use super::value::{Value, ValueQuad};
use super::view::View;
use crate::store::{GuestGraphs, Restricted, evaluation_error, memory};
use crate::{Error, Result};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, NamedNodeRef, NamedOrBlankNode, Term};
use oxigraph::sparql::{
    QueryEvaluationError, QueryResults, QuerySolutionIter, QueryTripleIter, SparqlEvaluator,
};
use spareval::{ExpressionTerm, QueryableDataset};
use std::cell::OnceCell;
use std::rc::Rc;

/// The first error of reading. The evaluator drops those that it meets in MINUS, EXISTS and OFFSET,
/// so the answer is checked against this.
#[derive(Clone, Default)]
struct Failure(Rc<OnceCell<Error>>);

impl Failure {
    fn note<T>(&self, result: Result<T>) -> Result<T> {
        result.inspect_err(|error| {
            self.0.get_or_init(|| error.clone());
        })
    }

    fn check(&self) -> Result<()> {
        self.0.get().cloned().map_or(Ok(()), Err)
    }

    /// Ends the items with the error, in place of the first that it may have made wrong.
    fn guarding<T>(
        self,
        mut items: impl Iterator<Item = Result<T, QueryEvaluationError>>,
    ) -> impl Iterator<Item = Result<T, QueryEvaluationError>> {
        let mut has_failed = false;
        std::iter::from_fn(move || {
            let item = (!has_failed).then(|| items.next())?;
            match self.check() {
                Ok(()) => item,
                Err(error) => {
                    has_failed = true;
                    Some(Err(QueryEvaluationError::Dataset(Box::new(error))))
                }
            }
        })
    }
}

struct Dataset<'a> {
    view: View<'a>,
    guests: Vec<(Value, oxigraph::store::Store)>,
    failure: Failure,
}

impl<'a> View<'a> {
    /// Unless the query names its graphs, its default graph is the union of all.
    pub fn query(
        self,
        guests: &GuestGraphs,
        evaluator: SparqlEvaluator,
        query: spargebra::Query,
    ) -> Result<QueryResults<'a>> {
        let failure = Failure::default();
        let named =
            |(name, store): &(NamedNode, _)| (self.catalogue().value(name), Clone::clone(store));
        let dataset = Dataset {
            guests: guests.iter().map(named).collect(),
            view: self,
            failure: failure.clone(),
        };
        let results = evaluator
            .for_query(query)
            .on_queryable_dataset(dataset)
            .execute();
        failure.check()?;
        Ok(match results.map_err(evaluation_error)? {
            QueryResults::Solutions(rows) => {
                QuerySolutionIter::new(rows.variables().into(), failure.guarding(rows)).into()
            }
            QueryResults::Graph(triples) => QueryTripleIter::new(failure.guarding(triples)).into(),
            boolean @ QueryResults::Boolean(_) => boolean,
        })
    }
}

/// A look-up. The usual kind is not boxed, since a query may make millions.
#[expect(clippy::large_enum_variant)]
enum Lookup<'a> {
    Stored(Found<'a>),
    Other(ValueQuads<'a>),
}

impl<'a> View<'a> {
    fn found(&self, pattern: Pattern, is_union: bool) -> Found<'a> {
        if is_union {
            self.union(pattern)
        } else {
            self.matching(pattern)
        }
    }

    /// The quads whose subjects have one of the classes, in the same graph or union.
    fn restricted(&self, term: Value, mut pattern: Pattern, is_union: bool) -> ValueQuads<'a> {
        let property = term.iri().and_then(Restricted::of).map(|it| it.property);
        let property = NamedNodeRef::new_unchecked(property.unwrap_or_default());
        pattern.predicate = Some(self.catalogue().value(property));
        let (view, rdf_type) = (self.clone(), self.catalogue().value(rdf::TYPE));
        let if_member = move |quad: ValueQuad| {
            let classes = view.matching(Pattern {
                subject: Some(quad.subject.clone()),
                predicate: Some(rdf_type.clone()),
                object: None,
                graph: (!is_union).then(|| quad.graph_name.clone()),
            });
            let restricted = term.iri().and_then(Restricted::of);
            for class in classes {
                let class = class?.object;
                let mut wanted = restricted.into_iter().flat_map(Restricted::classes);
                if wanted.any(|wanted| Some(wanted) == class.iri()) {
                    return Ok(Some(quad));
                }
            }
            Ok(None)
        };
        let found = self.found(pattern, is_union);
        Box::new(found.filter_map(move |quad| quad.and_then(&if_member).transpose()))
    }

    /// `None` if a term of the pattern cannot stand in its place.
    fn in_guest(
        &self,
        guest: &oxigraph::store::Store,
        pattern: &Pattern,
    ) -> Option<ValueQuads<'a>> {
        let term = |value: &Option<Value>| value.as_ref().map(|it| self.catalogue().term(it));
        let subject = term(&pattern.subject).map(NamedOrBlankNode::try_from);
        let predicate = term(&pattern.predicate).map(NamedNode::try_from);
        let (subject, predicate) = (subject.transpose().ok()?, predicate.transpose().ok()?);
        let quads = guest.quads_for_pattern(
            subject.as_ref().map(Into::into),
            predicate.as_ref().map(Into::into),
            term(&pattern.object).as_ref().map(Term::as_ref),
            None,
        );
        let view = self.clone();
        Some(Box::new(
            quads.map(move |quad| Ok(view.catalogue().values(&quad?))),
        ))
    }
}

impl<'a> Dataset<'a> {
    fn guest(&self, name: &Value) -> Option<&oxigraph::store::Store> {
        let found = self.guests.iter().find(|(guest, _)| guest == name);
        found.map(|(_, store)| store)
    }

    fn look_up(&self, pattern: Pattern, is_union: bool) -> Lookup<'a> {
        let graph = pattern.graph.as_ref().and_then(Option::as_ref);
        if let Some(guest) = graph.and_then(|name| self.guest(name)) {
            let quads = self.view.in_guest(guest, &pattern);
            return Lookup::Other(Box::new(quads.into_iter().flatten()));
        }
        let is_in_any_graph = !is_union && pattern.graph.is_none();
        let guests = self.guests.iter().filter(|_| is_in_any_graph);
        let in_guests: Vec<_> = guests
            .filter_map(|(_, guest)| self.view.in_guest(guest, &pattern))
            .collect();
        match &pattern.predicate {
            Some(term) if term.iri().and_then(Restricted::of).is_some() => {
                Lookup::Other(self.view.restricted(term.clone(), pattern, is_union))
            }
            _ if in_guests.is_empty() => Lookup::Stored(self.view.found(pattern, is_union)),
            _ => {
                let stored = self.view.matching(pattern);
                Lookup::Other(Box::new(stored.chain(in_guests.into_iter().flatten())))
            }
        }
    }
}

impl<'a> QueryableDataset<'a> for Dataset<'a> {
    type InternalTerm = Value;
    type Error = Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Value>,
        predicate: Option<&Value>,
        object: Option<&Value>,
        graph_name: Option<Option<&Value>>,
    ) -> impl Iterator<Item = Result<ValueQuad>> + use<'a> {
        let failure = self.failure.clone();
        let pattern = Pattern {
            subject: subject.cloned(),
            predicate: predicate.cloned(),
            object: object.cloned(),
            graph: graph_name.flatten().cloned().map(Some),
        };
        let mut lookup = self.look_up(pattern, graph_name == Some(None));
        // After a failure all look-ups are empty, so that the evaluator soon comes to an end.
        std::iter::from_fn(move || {
            failure.check().ok()?;
            let quad = match &mut lookup {
                Lookup::Stored(found) => found.next(),
                Lookup::Other(quads) => quads.next(),
            };
            let quad = quad?.and_then(|quad| memory::check().map(|()| quad));
            Some(failure.note(quad))
        })
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Value>> + use<'a> {
        let value = |graph| Ok(self.view.catalogue().value(graph));
        let graphs: Vec<_> = match self.failure.note(self.view.graphs()) {
            Ok(graphs) => {
                let guests = self.guests.iter().map(|(name, _)| Ok(name.clone()));
                graphs.iter().map(value).chain(guests).collect()
            }
            Err(error) => vec![Err(error)],
        };
        graphs.into_iter()
    }

    fn contains_internal_graph_name(&self, name: &Value) -> Result<bool> {
        if self.guest(name).is_some() {
            return Ok(true);
        }
        let Ok(name) = self.view.catalogue().term(name).try_into() else {
            return Ok(false);
        };
        self.failure
            .note(self.view.0.loose.oxigraph.has_graph(&name))
    }

    fn internalize_term(&self, term: Term) -> Result<Value> {
        Ok(self.view.catalogue().value(&term))
    }

    fn externalize_term(&self, value: Value) -> Result<Term> {
        Ok(self.view.catalogue().term(&value))
    }

    fn externalize_expression_term(&self, value: Value) -> Result<ExpressionTerm> {
        Ok(self.view.catalogue().expression_term(&value))
    }

    fn internalize_expression_term(&self, term: ExpressionTerm) -> Result<Value> {
        Ok(self.view.catalogue().value_of_expression(term))
    }
}
