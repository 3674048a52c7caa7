//! The *loose* quads, which are those in oxigraph, as a view reads them.
//!
//! Any graph may say something about a packed instance, so every look-up must ask oxigraph too, and
//! that costs many times a look-up in a pack. A property that is asked for often is therefore
//! copied into memory, once a copy costs no more than the look-ups so far did.

use super::catalogue::{Catalogue, RESERVED};
use super::value::{Value, ValueQuad};
use crate::Result;
use crate::store::{Quads, embedded};
use oxigraph::model::{
    GraphName, GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad,
    Term, TermRef,
};
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;

/// Reading this many quads in a row takes about as long as one look-up.
const QUADS_A_LOOKUP: usize = 2;
const FIRST_ATTEMPT: usize = 4;
/// The most quads that one view copies.
const MOST_COPIED: usize = 200_000;

/// One state of oxigraph, with the store's own triples in plain sight.
pub(super) trait Oxigraph<'a> {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'a>;

    fn graphs(&self) -> Result<Vec<NamedOrBlankNode>>;

    fn has_graph(&self, graph: &NamedOrBlankNode) -> Result<bool>;
}

/// `None` matches anything. As a graph, `Some(None)` is the default graph.
#[derive(Clone, Default)]
pub(super) struct Pattern {
    pub subject: Option<Value>,
    pub predicate: Option<Value>,
    pub object: Option<Value>,
    pub graph: Option<Option<Value>>,
}

impl Pattern {
    fn matches(&self, quad: &ValueQuad) -> bool {
        self.object.as_ref().is_none_or(|it| *it == quad.object)
            && self.graph.as_ref().is_none_or(|it| *it == quad.graph_name)
    }
}

pub(super) type ValueQuads<'a> = Box<dyn Iterator<Item = Result<ValueQuad>> + 'a>;
type Index = FxHashMap<Value, Rc<Vec<Rc<ValueQuad>>>>;

/// What a view knows of the loose quads of one property, or of all properties.
#[derive(Default)]
pub(super) struct Property {
    lookups: Cell<usize>,
    /// The quads by subject and by object.
    copy: OnceCell<[Index; 2]>,
}

pub(super) struct Loose<'a> {
    pub oxigraph: Box<dyn Oxigraph<'a> + 'a>,
    catalogue: Arc<Catalogue>,
    room: Cell<usize>,
    has_one_model: Cell<Option<bool>>,
}

pub(super) fn is_reserved(property: NamedNodeRef<'_>) -> bool {
    property.as_str().starts_with(RESERVED)
}

impl<'a> Loose<'a> {
    pub fn new(catalogue: Arc<Catalogue>, oxigraph: impl Oxigraph<'a> + 'a) -> Self {
        Self {
            oxigraph: Box::new(oxigraph),
            catalogue,
            room: Cell::new(MOST_COPIED),
            has_one_model: Cell::default(),
        }
    }

    /// `property` belongs to the pattern's predicate. `None` stands for no quads.
    pub fn matching(&self, property: &Property, pattern: &Pattern) -> Option<ValueQuads<'a>> {
        let (index, key) = match (&pattern.subject, &pattern.object) {
            (Some(subject), _) => (0, subject),
            (None, Some(object)) => (1, object),
            (None, None) => return self.stored(pattern),
        };
        if property.copy.get().is_none() {
            let lookups = property.lookups.get() + 1;
            property.lookups.set(lookups);
            if lookups >= FIRST_ATTEMPT && lookups.is_power_of_two() {
                self.try_to_copy(property, pattern, lookups * QUADS_A_LOOKUP);
            }
        }
        let Some(copy) = property.copy.get() else {
            return self.stored(pattern);
        };
        let (quads, pattern) = (Rc::clone(copy[index].get(key)?), pattern.clone());
        Some(Box::new((0..quads.len()).filter_map(move |place| {
            let quad = &*quads[place];
            pattern.matches(quad).then(|| {
                Ok(ValueQuad {
                    subject: quad.subject.clone(),
                    predicate: quad.predicate.clone(),
                    object: quad.object.clone(),
                    graph_name: quad.graph_name.clone(),
                })
            })
        })))
    }

    /// Whether a graph whose name sorts earlier has the triple too. Of a triple's quads, exactly
    /// one is in no such graph.
    pub fn is_in_lesser_graph(&self, quad: &ValueQuad) -> Result<bool> {
        if self.has_one_model.get().is_none() {
            let default = Some(GraphNameRef::DefaultGraph);
            let mut unnamed = self.oxigraph.quads(None, None, None, default);
            let is_one = embedded::is_one_model(&self.oxigraph.graphs()?);
            (self.has_one_model).set(Some(is_one && unnamed.next().is_none()));
        }
        if self.has_one_model.get() == Some(true) {
            return Ok(false);
        }
        let triple = Pattern {
            subject: Some(quad.subject.clone()),
            predicate: Some(quad.predicate.clone()),
            object: Some(quad.object.clone()),
            graph: None,
        };
        let name = |quad: &ValueQuad| {
            let graph = quad.graph_name.as_ref();
            graph.map(|graph| self.catalogue.term(graph).to_string())
        };
        for other in self.stored(&triple).into_iter().flatten() {
            let other = other?;
            if other.graph_name != quad.graph_name && name(&other) < name(quad) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives up if there are more quads than `most`, or if one cannot be read.
    fn try_to_copy(&self, property: &Property, pattern: &Pattern, most: usize) {
        if most > self.room.get() {
            return;
        }
        let all = Pattern {
            predicate: pattern.predicate.clone(),
            ..Pattern::default()
        };
        let quads = self.stored(&all).into_iter().flatten().take(most + 1);
        let quads = quads.collect::<Result<Vec<_>>>().ok();
        let Some(quads) = quads.filter(|quads| quads.len() <= most) else {
            return;
        };
        self.room.set(self.room.get() - quads.len());
        let mut copy = <[Index; 2]>::default();
        for quad in quads.into_iter().map(Rc::new) {
            for (index, key) in copy.iter_mut().zip([&quad.subject, &quad.object]) {
                Rc::make_mut(index.entry(key.clone()).or_default()).push(Rc::clone(&quad));
            }
        }
        property.copy.get_or_init(|| copy);
    }

    /// Asks oxigraph. The store's own triples are found only by their property.
    fn stored(&self, pattern: &Pattern) -> Option<ValueQuads<'a>> {
        let catalogue = Arc::clone(&self.catalogue);
        let term = |value: &Option<Value>| value.as_ref().map(|value| catalogue.term(value));
        let subject = term(&pattern.subject).map(NamedOrBlankNode::try_from);
        let predicate = term(&pattern.predicate).map(NamedNode::try_from);
        let (subject, predicate) = (subject.transpose().ok()?, predicate.transpose().ok()?);
        let graph: Option<GraphName> = match &pattern.graph {
            Some(graph) => Some(catalogue.graph_name(graph.as_ref())?),
            None => None,
        };
        let quads = self.oxigraph.quads(
            subject.as_ref().map(Into::into),
            predicate.as_ref().map(Into::into),
            term(&pattern.object).as_ref().map(Term::as_ref),
            graph.as_ref().map(Into::into),
        );
        let is_hidden =
            move |quad: &Quad| predicate.is_none() && is_reserved((&quad.predicate).into());
        let quads = quads.filter(move |quad| !quad.as_ref().is_ok_and(&is_hidden));
        Some(Box::new(
            quads.map(move |quad| Ok(catalogue.values(&quad?))),
        ))
    }
}
