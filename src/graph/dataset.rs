//! Lets SPARQL read the graph.

use super::{Fact, Graph, Id};
use oxigraph::model::Term;
use spareval::{InternalQuad, QueryableDataset};
use std::convert::Infallible;
use std::iter::empty;
use std::rc::Rc;

/// A term of the graph, or one that a query has made.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Known(Id),
    Made(Rc<Term>),
}

type Facts<'a> = Box<dyn Iterator<Item = Fact> + 'a>;

impl Graph {
    fn matching(&self, subject: Option<Id>, predicate: Id, object: Option<Id>) -> Facts<'_> {
        match (subject, object) {
            (Some(s), Some(o)) => {
                let fact = [s, predicate, o];
                Box::new(self.has(fact).then_some(fact).into_iter())
            }
            (Some(s), None) => Box::new(self.objects(s, predicate).map(move |o| [s, predicate, o])),
            (None, Some(o)) => {
                Box::new(self.subjects(predicate, o).map(move |s| [s, predicate, o]))
            }
            (None, None) => Box::new(self.pairs(predicate).map(move |(s, o)| [s, predicate, o])),
        }
    }
}

impl<'a> QueryableDataset<'a> for &'a Graph {
    type InternalTerm = Key;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Key>,
        predicate: Option<&Key>,
        object: Option<&Key>,
        graph_name: Option<Option<&Key>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Key>, Infallible>> + use<'a> {
        let graph = *self;
        // `None` for a term that no triple can have.
        let known = |key: Option<&Key>| match key {
            None => Some(None),
            Some(Key::Known(id)) => Some(Some(*id)),
            Some(Key::Made(_)) => None,
        };
        let facts: Facts<'a> = match (known(subject), known(predicate), known(object), graph_name) {
            (Some(s), Some(Some(p)), Some(o), Some(None)) => graph.matching(s, p, o),
            (Some(s), Some(None), Some(o), Some(None)) => Box::new(
                graph
                    .predicates()
                    .flat_map(move |p| graph.matching(s, p, o)),
            ),
            _ => Box::new(empty()),
        };
        facts.map(|[subject, predicate, object]| {
            Ok(InternalQuad {
                subject: Key::Known(subject),
                predicate: Key::Known(predicate),
                object: Key::Known(object),
                graph_name: None,
            })
        })
    }

    fn internalize_term(&self, term: Term) -> Result<Key, Infallible> {
        Ok(self
            .find(term.as_ref())
            .map_or_else(|| Key::Made(Rc::new(term)), Key::Known))
    }

    fn externalize_term(&self, key: Key) -> Result<Term, Infallible> {
        Ok(match key {
            Key::Known(id) => self.term(id).clone(),
            Key::Made(term) => Rc::unwrap_or_clone(term),
        })
    }
}
