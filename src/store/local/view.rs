//! The packs and oxigraph as one set of quads.

use super::catalogue::{Catalogue, REMOVED, RESERVED};
use super::loose::{Loose, Oxigraph, Pattern, Property};
use super::translator::Translator;
use super::value::{Value, ValueQuad};
use crate::graph::packed::{Row, text_hash};
use crate::store::Quads;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{
    GraphNameRef, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, QuadRef, TermRef,
};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

/// Where the quads of one property, or of all properties, may be.
pub(super) struct Route {
    /// The packs whose summaries allow the property.
    pub packs: Vec<usize>,
    pub is_type: bool,
    pub is_reserved: bool,
    pub loose: Property,
    /// The property that marks triples of this one as removed.
    removed: OnceCell<(Value, Property)>,
}

pub(super) struct Parts<'a> {
    catalogue: Arc<Catalogue>,
    pub loose: Loose<'a>,
    pub translator: RefCell<Translator>,
    routes: RefCell<FxHashMap<Option<Value>, Rc<Route>>>,
    /// The names of the packed graphs that have been met.
    names: RefCell<FxHashMap<usize, Value>>,
}

/// One state of the store, for one thread. Clones share what it has learnt.
#[derive(Clone)]
pub(super) struct View<'a>(pub(super) Rc<Parts<'a>>);

impl<'a> View<'a> {
    pub fn new(catalogue: Arc<Catalogue>, oxigraph: impl Oxigraph<'a> + 'a) -> Self {
        Self(Rc::new(Parts {
            loose: Loose::new(Arc::clone(&catalogue), oxigraph),
            translator: RefCell::new(Translator::new(Arc::clone(&catalogue))),
            catalogue,
            routes: RefCell::default(),
            names: RefCell::default(),
        }))
    }

    pub fn catalogue(&self) -> &Catalogue {
        &self.0.catalogue
    }

    pub fn graphs(&self) -> Result<Vec<NamedOrBlankNode>> {
        self.0.loose.oxigraph.graphs()
    }

    pub fn quads(
        self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
        graph: Option<GraphNameRef<'_>>,
    ) -> Quads<'a> {
        let catalogue = self.catalogue();
        let found = self.matching(Pattern {
            subject: subject.map(|it| catalogue.value(it)),
            predicate: predicate.map(|it| catalogue.value(it)),
            object: object.map(|it| catalogue.value(it)),
            graph: graph.map(|it| catalogue.graph_value(it)),
        });
        let malformed = || Error::new(ErrorKind::Store, "the store holds a malformed triple");
        Box::new(found.map(move |quad| self.catalogue().quad(&quad?).ok_or_else(malformed)))
    }

    /// The row of a quad's triple, if the pack has it. It may have been removed since.
    pub fn row_in(&self, pack: usize, quad: QuadRef<'_>) -> Result<Option<Row>> {
        let terms: [TermRef<'_>; 3] = [quad.subject.into(), quad.predicate.into(), quad.object];
        let values = terms.map(|term| self.catalogue().value(term));
        let Some(row) = self
            .0
            .translator
            .borrow_mut()
            .row(pack, values.each_ref())?
        else {
            return Ok(None);
        };
        let graph = &self.catalogue().graphs[pack];
        let rows = graph
            .pack()?
            .matching(Some(row.subject), Some(row.predicate), Some(row.object));
        let found = rows.and_then(|mut rows| rows.next_row());
        found.map_err(|error| graph.blame(error))
    }

    pub fn route(&self, predicate: &Option<Value>) -> Rc<Route> {
        if let Some(route) = self.0.routes.borrow().get(predicate) {
            return Rc::clone(route);
        }
        let catalogue = self.catalogue();
        let hash = predicate
            .as_ref()
            .map(|it| text_hash(&catalogue.packed(it)));
        let may_have =
            |pack: &usize| hash.is_none_or(|it| catalogue.graphs[*pack].file.summary.may_use(it));
        let iri = predicate.as_ref().and_then(Value::iri).unwrap_or_default();
        let route = Rc::new(Route {
            packs: (0..catalogue.graphs.len()).filter(may_have).collect(),
            is_type: iri == rdf::TYPE.as_str(),
            is_reserved: iri.starts_with(RESERVED),
            loose: Property::default(),
            removed: OnceCell::new(),
        });
        let mut routes = self.0.routes.borrow_mut();
        Rc::clone(routes.entry(predicate.clone()).or_insert(route))
    }

    pub fn name_of(&self, pack: usize) -> Value {
        let (mut names, catalogue) = (self.0.names.borrow_mut(), self.catalogue());
        let name = || catalogue.value(&catalogue.graphs[pack].name);
        names.entry(pack).or_insert_with(name).clone()
    }

    pub fn is_removed(&self, quad: &ValueQuad) -> Result<bool> {
        let route = self.route(&Some(quad.predicate.clone()));
        let (mark, marks) = route.removed.get_or_init(|| {
            let packed = self.catalogue().packed(&quad.predicate);
            let mark = ["<", REMOVED, &packed[1..]].concat();
            (Value::Text(mark.into()), Property::default())
        });
        let pattern = Pattern {
            subject: Some(quad.subject.clone()),
            predicate: Some(mark.clone()),
            object: Some(quad.object.clone()),
            graph: Some(quad.graph_name.clone()),
        };
        let found = self.0.loose.matching(marks, &pattern);
        Ok(found.and_then(|mut it| it.next()).transpose()?.is_some())
    }
}
