//! The packs and oxigraph as one set of quads.

use super::catalogue::{Catalogue, REMOVED, RESERVED};
use super::loose::{Loose, Oxigraph, Pattern, Property, ValueQuads};
use super::translator::Translator;
use super::value::{Value, ValueQuad};
use crate::graph::packed::{Matches, Row, text_hash};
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
struct Route {
    /// The packs whose summaries allow the property.
    packs: Vec<usize>,
    is_type: bool,
    is_reserved: bool,
    loose: Property,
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

    pub fn matching(&self, pattern: Pattern) -> Found<'a> {
        let route = self.route(&pattern.predicate);
        let candidates = match &pattern.graph {
            None => 0..route.packs.len(),
            Some(graph) => {
                let place = graph.as_ref().and_then(|graph| {
                    let name = self.catalogue().packed(graph);
                    let pack = self.catalogue().named(name.strip_prefix('<')?)?;
                    route.packs.binary_search(&pack).ok()
                });
                place.map_or(0..0, |place| place..place + 1)
            }
        };
        let class = match &pattern.object {
            Some(Value::Text(class)) if route.is_type && pattern.subject.is_none() => {
                Some(text_hash(class))
            }
            _ => None,
        };
        Found {
            view: self.clone(),
            stage: Stage::Between,
            candidates,
            class,
            route,
            pattern,
        }
    }

    fn route(&self, predicate: &Option<Value>) -> Rc<Route> {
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

    fn name_of(&self, pack: usize) -> Value {
        let (mut names, catalogue) = (self.0.names.borrow_mut(), self.catalogue());
        let name = || catalogue.value(&catalogue.graphs[pack].name);
        names.entry(pack).or_insert_with(name).clone()
    }

    fn is_removed(&self, quad: &ValueQuad) -> Result<bool> {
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

enum Stage<'a> {
    Between,
    /// In the pack at this place of the catalogue, whose graph has this name.
    Packed(usize, Value, Matches),
    Loose(ValueQuads<'a>),
    Done,
}

/// The quads that match a pattern: those of each pack, and then the loose ones.
pub(super) struct Found<'a> {
    view: View<'a>,
    pattern: Pattern,
    route: Rc<Route>,
    /// The places in the route of the packs that are still to be read.
    candidates: std::ops::Range<usize>,
    /// The hash of the class whose members are asked for.
    class: Option<u32>,
    stage: Stage<'a>,
}

impl<'a> Found<'a> {
    /// Tells from the catalogue alone, so that most packs are never opened.
    fn may_be_in(&self, pack: usize) -> bool {
        let catalogue = self.view.catalogue();
        let summary = &catalogue.graphs[pack].file.summary;
        let may_name = |term: &Option<Value>| match term {
            Some(Value::Instance { model, .. }) => {
                catalogue.models[pack] == Some(*model) || summary.names_other_models
            }
            Some(Value::Text(text)) => {
                let iri = text.strip_prefix('<').unwrap_or_default();
                summary.names_other_models || !catalogue.is_foreign(pack, iri)
            }
            _ => true,
        };
        may_name(&self.pattern.subject)
            && may_name(&self.pattern.object)
            && self.class.is_none_or(|class| summary.may_use(class))
    }

    fn rows_in(&self, pack: usize) -> Result<Option<Matches>> {
        let mut translator = self.view.0.translator.borrow_mut();
        let (mut subject, mut predicate, mut object) = (None, None, None);
        for (key, value) in [
            (&mut subject, &self.pattern.subject),
            (&mut object, &self.pattern.object),
        ] {
            if let Some(value) = value {
                *key = translator.key(pack, value)?;
                if key.is_none() {
                    return Ok(None);
                }
            }
        }
        if let Some(value) = &self.pattern.predicate {
            predicate = translator.predicate_id(pack, value)?;
            if predicate.is_none() {
                return Ok(None);
            }
        }
        let graph = &self.view.catalogue().graphs[pack];
        let rows = graph.pack()?.matching(subject, predicate, object);
        rows.map(Some).map_err(|error| graph.blame(error))
    }

    fn next_stage(&mut self) -> Result<Stage<'a>> {
        if self.route.is_reserved {
            return Ok(Stage::Done);
        }
        while let Some(place) = self.candidates.next() {
            let pack = self.route.packs[place];
            if self.may_be_in(pack)
                && let Some(rows) = self.rows_in(pack)?
            {
                return Ok(Stage::Packed(pack, self.view.name_of(pack), rows));
            }
        }
        let loose = self.view.0.loose.matching(&self.route.loose, &self.pattern);
        Ok(loose.map_or(Stage::Done, Stage::Loose))
    }

    fn advance(&mut self) -> Result<Option<ValueQuad>> {
        loop {
            let (pack, name, rows) = match &mut self.stage {
                Stage::Between => {
                    self.stage = self.next_stage()?;
                    continue;
                }
                Stage::Packed(pack, name, rows) => (*pack, name, rows),
                Stage::Loose(quads) => return quads.next().transpose(),
                Stage::Done => return Ok(None),
            };
            let graph = &self.view.catalogue().graphs[pack];
            let Some(row) = rows.next_row().map_err(|error| graph.blame(error))? else {
                self.stage = Stage::Between;
                continue;
            };
            let (mut translator, given) = (self.view.0.translator.borrow_mut(), &self.pattern);
            let quad = ValueQuad {
                subject: or_else(&given.subject, || translator.value(pack, row.subject))?,
                predicate: or_else(&given.predicate, || {
                    translator.predicate(pack, row.predicate)
                })?,
                object: or_else(&given.object, || translator.value(pack, row.object))?,
                graph_name: Some(name.clone()),
            };
            drop(translator);
            if !graph.has_removals || !self.view.is_removed(&quad)? {
                return Ok(Some(quad));
            }
        }
    }
}

fn or_else(given: &Option<Value>, read: impl FnOnce() -> Result<Value>) -> Result<Value> {
    given.clone().map_or_else(read, Ok)
}

impl Iterator for Found<'_> {
    type Item = Result<ValueQuad>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.advance();
        next.inspect_err(|_| self.stage = Stage::Done).transpose()
    }
}
